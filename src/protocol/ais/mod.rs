//! AIS messages (ITU-R M.1371): what locating devices and ships send in full, and the header of the rest.
//!
//! ```text
//! all: 1-6 type | 7-8 repeat | 9-38 identity                14: 39-40 spare | six-bit text to the end
//! 1: 39-42 status | 43-50 turn | 51-60 speed | 61 accuracy | 62-89 longitude | 90-116 latitude | 117-128 course
//!    129-137 heading | 138-143 time stamp | 144-148 | 149 RAIM | 150-151 sync | 152-154 time-out | 155-168 sub-message
//! ```

pub(crate) mod hdlc;
mod length;
mod ship;
mod words;

use serde::{Deserialize, Serialize};

pub use self::ship::{Motion, Particulars, Size};
pub use self::words::{ship_type_name, status_name};
use super::beacon::BeaconId;
use super::{Bits, Mmsi, Position};

const STEPS_PER_DEGREE: f64 = 600_000.0;

/// The navigational status of a locating device in distress.
pub const STATUS_ACTIVE: u8 = 14;
/// The navigational status of a locating device under test.
pub const STATUS_TEST: u8 = 15;

/// One AIS message, without its frame.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct AisMessage(pub(crate) Bits);

/// What a locating device puts in message 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PositionReport {
    pub status: u8,
    pub position: Option<Position>,
    /// The UTC second of the fix; 60 to 63 say that there is no current one.
    pub time_stamp: u8,
    pub slot_timeout: u8,
}

impl AisMessage {
    pub(crate) fn from_octets(octets: &[u8]) -> Self {
        let mut bits = Bits::default();
        for &octet in octets {
            bits.push(octet.into(), 8);
        }
        Self(bits)
    }

    pub(crate) fn octets(&self) -> Vec<u8> {
        (0..self.0.len().div_ceil(8)).map(|index| self.0.get(8 * index + 1, 8 * index + 8) as u8).collect()
    }

    fn header(kind: u64, mmsi: Mmsi, length: usize) -> Bits {
        let mut bits = Bits::zeros(length);
        bits.set(1, 6, kind);
        bits.set(9, 38, mmsi.0.into());
        bits
    }

    pub(crate) fn with_report(mmsi: Mmsi, report: PositionReport) -> Self {
        let mut bits = Self::header(1, mmsi, 168);
        let Position { lat, lon } = report.position.unwrap_or(Position { lat: 91.0, lon: 181.0 });
        let steps = |degrees: f64| (degrees * STEPS_PER_DEGREE).round() as i64 as u64;
        bits.set(39, 60, (u64::from(report.status) << 8 | 0x80) << 10 | 1023);
        bits.set(62, 89, steps(lon));
        bits.set(90, 116, steps(lat));
        bits.set(117, 137, 3600 << 9 | 511);
        bits.set(138, 143, report.time_stamp.into());
        bits.set(150, 151, if report.time_stamp < 60 { 0 } else { 3 });
        bits.set(152, 154, report.slot_timeout.into());
        Self(bits)
    }

    pub(crate) fn with_text(mmsi: Mmsi, text: &str) -> Self {
        let mut bits = Self::header(14, mmsi, 40);
        for byte in text.bytes() {
            bits.push(u64::from(byte & 0x3F), 6);
        }
        Self(bits.slice(1, bits.len().next_multiple_of(8)))
    }

    /// The data octets, message bit 0 first.
    pub fn hex(&self) -> String {
        Self::from_octets(&self.octets()).0.to_hex()
    }

    /// The message number.
    pub fn kind(&self) -> u8 {
        self.0.get(1, 6) as u8
    }

    /// The sender.
    pub fn mmsi(&self) -> Mmsi {
        Mmsi(self.0.get(9, 38) as u32)
    }

    /// Six-bit text, without padding.
    fn characters(&self, first: usize, count: usize) -> String {
        let codes = (0..count).map(|index| self.0.get(first + 6 * index, first + 6 * index + 5) as u8);
        let text: String = codes.take_while(|&v| v != 0).map(|v| char::from(if v < 32 { v + 64 } else { v })).collect();
        text.trim().to_owned()
    }

    /// The text of message 14, without padding.
    pub fn text(&self) -> Option<String> {
        (self.kind() == 14).then(|| self.characters(41, self.0.len().saturating_sub(40) / 6))
    }

    /// The 15- or 23-hex ID in the text of message 14, whatever stands around it.
    pub fn beacon_id(&self) -> Option<BeaconId> {
        self.text()?.split(|c: char| !c.is_ascii_hexdigit()).find_map(|run| run.parse().ok())
    }

    /// The contents of message 1, 2 or 3.
    pub fn report(&self) -> Option<PositionReport> {
        let degrees = |first, last| self.0.get_signed(first, last) as f64 / STEPS_PER_DEGREE;
        (matches!(self.kind(), 1..=3) && self.0.len() >= 168).then(|| PositionReport {
            status: self.0.get(39, 42) as u8,
            position: Position::checked(degrees(90, 116), degrees(62, 89)),
            time_stamp: self.0.get(138, 143) as u8,
            slot_timeout: self.0.get(152, 154) as u8,
        })
    }

    /// Whether a receiver would show a locating device in distress.
    pub fn is_active(&self) -> bool {
        self.report().is_some_and(|report| report.status == STATUS_ACTIVE)
            || self.text().is_some_and(|text| text.split(' ').nth(1) == Some("ACTIVE"))
    }

    /// Whether the sender is an AIS-SART, a man-overboard device or an EPIRB.
    pub fn is_locating_device(&self) -> bool {
        matches!(self.mmsi().0 / 1_000_000, 970 | 972 | 974)
    }
}
