//! The 15-hex and 23-hex identities printed on a beacon's label.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::fgb_protocol::Protocol;
use super::{BeaconError, baudot, broken, fgb_fields, sgb_fields};
use crate::protocol::{Bits, Fields, Mmsi};

/// A beacon's identity: 60 bits for the first generation, 92 for the second.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(into = "String", try_from = "String")]
pub struct BeaconId(pub(super) Bits);

/// The ship that an identity names.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Vessel {
    Mmsi(Mmsi),
    CallSign(String),
}

impl BeaconId {
    pub(crate) fn of(bits: Bits) -> Self {
        Self(bits)
    }

    /// Whether it is a 23-hex ID, or the first 15 digits of one.
    pub fn is_second_generation(&self) -> bool {
        self.0.len() == 92 || self.0.bit(1) && self.0.get(12, 14) == 0b101
    }

    /// The 15-hex form.
    pub fn short(&self) -> Self {
        Self(self.0.slice(1, 60))
    }

    /// Whether both name one beacon, where either may be the 15-hex form of a 23-hex ID.
    pub fn matches(&self, other: &Self) -> bool {
        self.0.0.iter().zip(&other.0.0).all(|(a, b)| a == b)
    }

    /// The country code.
    pub fn country(&self) -> u32 {
        self.0.get(2, 11) as u32
    }

    pub(super) fn as_first_generation_frame(&self) -> Bits {
        Bits::zeros(25).then(&self.0).slice(1, 144)
    }

    /// The ID's bits in their places in a message.
    pub(super) fn as_second_generation_frame(&self) -> Bits {
        let mut bits = Bits::zeros(250);
        bits.set(1, 30, self.0.get(15, 44));
        bits.set(31, 40, self.0.get(2, 11));
        bits.set(43, 43, self.0.get(45, 45));
        bits.set(91, 137, self.0.get(46, 92));
        bits
    }

    /// Whether it has a first-generation user protocol, whose ID does not show whether the beacon sends a position.
    pub(crate) fn is_user_protocol(&self) -> bool {
        !self.is_second_generation() && self.0.bit(1)
    }

    /// Whether the ground system discards this beacon's alerts as tests.
    pub fn is_test_protocol(&self) -> bool {
        if self.is_second_generation() {
            return self.0.bit(45);
        }
        let bits = self.as_first_generation_frame();
        match Protocol::of(&bits) {
            Protocol::TestUser | Protocol::StdLocTest | Protocol::NatLocTest => true,
            Protocol::Rls => bits.get(41, 42) == 0b11,
            Protocol::EltDt => bits.all(43, 66, false) || bits.all(43, 66, true),
            _ => false,
        }
    }

    /// Whether a first-generation ID is coded as an EPIRB may be, or for testing. A second-generation message
    /// gives the type of beacon outside its ID.
    pub fn suits_an_epirb(&self) -> bool {
        use Protocol::*;
        let bits = self.as_first_generation_frame();
        let protocol_suits = match Protocol::of(&bits) {
            MaritimeUser | RadioCallSignUser | StdLocEpirbMmsi | StdLocEpirbSerial | NatLocEpirb => true,
            SerialUser => matches!(bits.get(40, 42), 0b010 | 0b100),
            Rls => bits.get(41, 42) == 0b01 || bits.get(41, 46) == 0b00_1111,
            _ => false,
        };
        self.suits(protocol_suits)
    }

    /// The same for a personal locator beacon.
    pub fn suits_a_plb(&self) -> bool {
        let bits = self.as_first_generation_frame();
        self.suits(match Protocol::of(&bits) {
            Protocol::StdLocPlbSerial | Protocol::NatLocPlb => true,
            Protocol::SerialUser => bits.get(40, 42) == 0b110,
            Protocol::Rls => bits.get(41, 42) == 0b10,
            _ => false,
        })
    }

    fn suits(&self, protocol_suits: bool) -> bool {
        let names_an_aircraft =
            matches!(self.fields().get("vessel_id_type").and_then(|kind| kind.as_u64()), Some(3..=5));
        self.is_test_protocol() || if self.is_second_generation() { !names_an_aircraft } else { protocol_suits }
    }

    /// The ship, where the coding names one.
    pub fn vessel(&self) -> Option<Vessel> {
        let fields = self.fields();
        let text = |name| fields.get(name).and_then(|value| value.as_str());
        let ending = text("mmsi6").or(text("mmsi6_or_call_sign"));
        let from_ending =
            ending.and_then(|digits| format!("{:03}{digits}", self.country()).replace(' ', "_").parse().ok());
        let mmsi = from_ending.or_else(|| text("mmsi")?.parse().ok());
        let call_sign = text("call_sign").or(text("mmsi6_or_call_sign"));
        mmsi.map(Vessel::Mmsi).or(call_sign.map(|sign| Vessel::CallSign(sign.trim().into())))
    }

    /// The type approval certificate's number, where the coding has one.
    pub fn certificate(&self) -> Option<u64> {
        let fields = self.fields();
        let number = fields.get("tac")?.as_u64()?;
        // A return-link coding may hold a national number instead, and its test type drops the thousands.
        let is_other =
            fields.get("rls_type").is_some_and(|kind| kind == "test" || (920..=949).contains(&(number % 1000)));
        (!is_other).then_some(number)
    }

    /// The minute past the hour at which a return-link beacon listens.
    fn moffset(&self) -> u16 {
        // Leading zeros leave a CRC with a zero start unchanged, so the 60 bits may be padded to whole bytes.
        crc::Crc::<u16>::new(&crc::CRC_16_UMTS).checksum(&self.0.get(1, 60).to_be_bytes()) % 60
    }

    /// Every field of the identity.
    pub fn fields(&self) -> Fields {
        let mut fields = Fields::default();
        if self.is_second_generation() {
            sgb_fields::identity(&self.as_second_generation_frame(), self.0.len() == 92, &mut fields);
        } else {
            fgb_fields::identity(&self.as_first_generation_frame(), &mut fields);
        }
        fields.add("test_protocol", self.is_test_protocol());
        if self.is_second_generation() || fields.get("rls_type").is_some() {
            fields.add("moffset", self.moffset());
        }
        fields
    }

    /// Every way in which the identity is miscoded.
    pub fn problems(&self) -> Vec<String> {
        let unreadable = self.fields().in_words().iter().any(|(_, value)| value.contains('?'));
        let mut problems: Vec<String> = broken([
            (!(201..=775).contains(&self.country()), "the country code is outside 201 to 775"),
            (unreadable, "a character of the identity is not in the Baudot table"),
        ])
        .collect();
        if self.0.len() == 92 {
            problems.extend(broken([(!self.0.bit(1) || self.0.get(12, 14) != 0b101, "the ID's fixed bits are wrong")]));
            problems.extend(sgb_fields::vessel_problems(&self.as_second_generation_frame()));
        } else if !self.is_second_generation() {
            problems.extend(first_generation_problems(&self.as_first_generation_frame()));
        }
        problems
    }
}

fn first_generation_problems(bits: &Bits) -> impl Iterator<Item = String> {
    use Protocol::*;
    let protocol = Protocol::of(bits);
    let mut defaulted = bits.clone();
    super::fgb_position::write_default_coarse(&mut defaulted);
    let numbered = matches!(protocol, MaritimeUser | RadioCallSignUser);
    let serialised = matches!(protocol, StdLocEpirbSerial | StdLocPlbSerial | StdLocEltSerial);
    let mmsi_ending = match protocol {
        StdLocEpirbMmsi | StdLocSsas => bits.get(41, 60),
        Rls if bits.all(43, 46, true) => bits.get(47, 66),
        _ => 0,
    };
    broken([
        (protocol == Spare || protocol == SerialUser && bits.bit(40) && bits.bit(42), "the protocol code is spare"),
        (defaulted != *bits, "the ID's position bits are not at their defaults"),
        (numbered && bits.get(82, 83) != 0, "spare bits 82 and 83 are not zero"),
        (numbered && baudot::text(bits, 76, 1).contains([' ', '-', '/']), "the beacon number is no letter or digit"),
        (serialised && (bits.get(41, 50) == 0 || bits.get(51, 64) == 0), "the certificate or serial number is zero"),
        (mmsi_ending > 999_999, "the MMSI's ending has more than six digits"),
        (protocol == StdLocSsas && bits.get(61, 64) != 0, "bits 61 to 64 of a ship security ID are not zero"),
    ])
}

impl FromStr for BeaconId {
    type Err = BeaconError;

    fn from_str(text: &str) -> Result<Self, BeaconError> {
        let bits = Bits::from_hex(text)?;
        if matches!(bits.len(), 60 | 92) { Ok(Self(bits)) } else { Err(BeaconError::IdLength(bits.len() / 4)) }
    }
}

impl TryFrom<String> for BeaconId {
    type Error = BeaconError;

    fn try_from(text: String) -> Result<Self, BeaconError> {
        text.parse()
    }
}

impl From<BeaconId> for String {
    fn from(id: BeaconId) -> Self {
        id.0.to_hex()
    }
}

impl fmt::Display for BeaconId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.to_hex())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case::t001_annex_b3("193bf ce031 bfdff", 52)]
    #[case::t018_appendix_f("9934039823D8000", 7)]
    fn moffset_of_the_worked_examples(#[case] id: &str, #[case] minute: u16) {
        assert_eq!(id.parse::<BeaconId>().unwrap().moffset(), minute);
    }

    /// Each has the protocol flag, country 366, and then the bits that are given.
    #[rstest::rstest]
    #[case::standard_plb(0, "0111", false, true)]
    #[case::standard_epirb(0, "0110", true, false)]
    #[case::national_plb(0, "1011", false, true)]
    #[case::national_epirb(0, "1010", true, false)]
    #[case::return_link_plb(0, "110110", false, true)]
    #[case::return_link_epirb(0, "110101", true, false)]
    #[case::serial_plb(1, "011110", false, true)]
    #[case::serial_epirb(1, "011010", true, false)]
    #[case::serial_elt(1, "011000", false, false)]
    #[case::test(0, "1110", true, true)]
    fn a_protocol_suits_one_kind(#[case] flag: u8, #[case] code: &str, #[case] epirb: bool, #[case] plb: bool) {
        let id = BeaconId(Bits(format!("{flag}{:010b}{code:0<49}", 366).chars().map(|bit| bit == '1').collect()));
        assert_eq!((id.suits_an_epirb(), id.suits_a_plb()), (epirb, plb));
    }

    #[test]
    fn a_ship_coded_beacon_is_no_test_protocol() {
        let id: BeaconId = "1D643C4800FFBFF".parse().unwrap();
        assert_eq!(id.vessel(), Some(Vessel::Mmsi(Mmsi(235_123_456))));
        assert!(!id.is_test_protocol());
        assert!("1D7C3C4800FFBFF".parse::<BeaconId>().unwrap().is_test_protocol());
    }
}
