//! The first-generation coding protocols (C/S T.001 Annex A).

use serde::Serialize;

use crate::protocol::Bits;

/// Bit 26 and the protocol code after the country.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Protocol {
    Orbitography,
    AviationUser,
    MaritimeUser,
    SerialUser,
    NationalUser,
    SgbReserved,
    RadioCallSignUser,
    TestUser,
    Spare,
    StdLocEpirbMmsi,
    #[serde(rename = "std_loc_elt_24bit")]
    StdLocEltAddress,
    StdLocEltSerial,
    StdLocEltOperator,
    StdLocEpirbSerial,
    StdLocPlbSerial,
    NatLocElt,
    #[serde(rename = "elt_dt_loc")]
    EltDt,
    NatLocEpirb,
    NatLocPlb,
    StdLocSsas,
    #[serde(rename = "rls_loc")]
    Rls,
    StdLocTest,
    NatLocTest,
}

use Protocol::*;

const USER: [Protocol; 8] =
    [Orbitography, AviationUser, MaritimeUser, SerialUser, NationalUser, SgbReserved, RadioCallSignUser, TestUser];
const LOCATION: [Protocol; 16] = [
    Spare,
    Spare,
    StdLocEpirbMmsi,
    StdLocEltAddress,
    StdLocEltSerial,
    StdLocEltOperator,
    StdLocEpirbSerial,
    StdLocPlbSerial,
    NatLocElt,
    EltDt,
    NatLocEpirb,
    NatLocPlb,
    StdLocSsas,
    Rls,
    StdLocTest,
    NatLocTest,
];

/// How a protocol carries its position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    None,
    User,
    Standard,
    National,
    ReturnLink,
}

impl Protocol {
    pub(super) fn of(bits: &Bits) -> Self {
        if bits.bit(26) { USER[bits.get(37, 39) as usize] } else { LOCATION[bits.get(37, 40) as usize] }
    }

    pub(super) fn in_words(self) -> &'static str {
        match self {
            Orbitography => "orbitography",
            AviationUser => "aviation user",
            MaritimeUser => "maritime user",
            SerialUser => "serial user",
            NationalUser => "national user",
            SgbReserved => "reserved for the second generation",
            RadioCallSignUser => "radio call sign user",
            TestUser => "test user",
            Spare => "spare",
            StdLocEpirbMmsi => "standard location, EPIRB with MMSI",
            StdLocEltAddress => "standard location, ELT with aircraft address",
            StdLocEltSerial => "standard location, ELT with serial number",
            StdLocEltOperator => "standard location, ELT with aircraft operator",
            StdLocEpirbSerial => "standard location, EPIRB with serial number",
            StdLocPlbSerial => "standard location, PLB with serial number",
            NatLocElt => "national location, ELT",
            EltDt => "location, distress-tracking ELT",
            NatLocEpirb => "national location, EPIRB",
            NatLocPlb => "national location, PLB",
            StdLocSsas => "standard location, ship security alert",
            Rls => "return link location",
            StdLocTest => "standard location, test",
            NatLocTest => "national location, test",
        }
    }

    pub(super) fn layout(self) -> Layout {
        match self {
            Orbitography | NationalUser | Spare => Layout::None,
            AviationUser | MaritimeUser | SerialUser | SgbReserved | RadioCallSignUser | TestUser => Layout::User,
            NatLocElt | NatLocEpirb | NatLocPlb | NatLocTest => Layout::National,
            Rls | EltDt => Layout::ReturnLink,
            _ => Layout::Standard,
        }
    }

    pub(super) fn has_device_code(self) -> bool {
        matches!(self, AviationUser | MaritimeUser | SerialUser | RadioCallSignUser)
    }

    pub(super) fn source_bit(self) -> Option<usize> {
        match self.layout() {
            Layout::Standard | Layout::National => Some(111),
            Layout::User | Layout::ReturnLink if self != EltDt => Some(107),
            _ => None,
        }
    }

    pub(super) fn homer_bit(self) -> Option<usize> {
        self.source_bit().filter(|_| self.layout() != Layout::User).map(|source| source + 1)
    }
}

pub(super) fn is_cancellation(bits: &Bits) -> bool {
    Protocol::of(bits) == EltDt && bits.get(67, 75) == 0b1_1111_1010 && bits.get(76, 85) == 0b11_1111_1010
}
