//! The second-generation message (C/S T.018 section 3).
//!
//! ```text
//! 1-16 certificate | 17-30 serial | 31-40 country | 41 homer | 42 RLS | 43 test | 44-66 latitude | 67-90 longitude
//! 91-137 vessel | 138-140 beacon type | 141-154 ones | 155-202 rotating field | 203-250 BCH
//! ```

use serde::{Deserialize, Serialize};

use super::bch::BCH_SGB;
use super::{BeaconId, broken, sgb_fields};
use crate::protocol::position::signed;
use crate::protocol::{Bits, Fields, Position};

const NO_LATITUDE: u64 = 0x7F << 15 | 0b000_0011_1110_0000;
const NO_LONGITUDE: u64 = 0xFF << 15 | 0b111_1100_0001_1111;
const STEPS_PER_DEGREE: f64 = 32768.0;
const CANCELLATION_FIELD: u64 = 15;

/// A second-generation message: 250 bits, or 202 where it was printed without parity.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SgbMessage {
    sent: Bits,
    bits: Bits,
    /// Only the spreading code says so; it is not among the bits.
    self_test: bool,
    corrections: Option<usize>,
}

impl SgbMessage {
    pub(crate) fn received(sent: Bits, self_test: bool) -> Self {
        let mut bits = sent.clone();
        let corrections = if bits.len() == 250 { BCH_SGB.correct(&mut bits.0) } else { Some(0) };
        Self { sent, bits, self_test, corrections }
    }

    /// The bits of an EPIRB with a homer, with rotating field 0. The fix comes with its age in minutes.
    pub(crate) fn encode(id: &BeaconId, fix: Option<(Position, u64)>, active_h: u64) -> Bits {
        let mut bits = id.as_second_generation_frame();
        bits.set(41, 41, 1);
        let steps =
            |degrees: f64, width| u64::from(degrees < 0.0) << width | (degrees.abs() * STEPS_PER_DEGREE).round() as u64;
        bits.set(44, 66, fix.map_or(NO_LATITUDE, |(position, _)| steps(position.lat, 22)));
        bits.set(67, 90, fix.map_or(NO_LONGITUDE, |(position, _)| steps(position.lon, 23)));
        bits.set(138, 154, 0b001 << 14 | 0x3FFF);
        bits.set(159, 164, active_h.min(63));
        bits.set(165, 175, fix.map_or(2047, |(_, age_min)| age_min.min(2046)));
        bits.set(176, 193, if fix.is_some() { 25 << 8 | 0x11 } else { u64::MAX });
        bits.set(194, 200, 0b01_101 << 2 | if fix.is_some() { 0b10 } else { 0b00 });
        Self::protect(&mut bits);
        bits
    }

    pub(crate) fn protect(bits: &mut Bits) {
        BCH_SGB.protect(bits, 1, 202);
    }

    /// Whether the message withdraws an alert.
    pub fn is_cancellation(&self) -> bool {
        self.bits.get(155, 158) == CANCELLATION_FIELD
    }

    /// Whether the beacon calls itself an EPIRB.
    pub fn is_epirb(&self) -> bool {
        self.bits.get(138, 140) == 0b001
    }

    /// Whether the beacon calls itself a PLB.
    pub fn is_plb(&self) -> bool {
        self.bits.get(138, 140) == 0b010
    }

    pub(crate) fn sent_hex(&self) -> String {
        Bits(vec![self.self_test, false]).then(&self.sent).to_hex()
    }

    pub(super) fn hex(&self) -> String {
        Bits(vec![self.self_test, false]).then(&self.bits).to_hex()
    }

    pub(super) fn id(&self) -> BeaconId {
        let bits = &self.bits;
        let mut id = Bits::default();
        let parts = [(1, 1), (bits.get(31, 40), 10), (0b101, 3), (bits.get(1, 30), 30), (bits.get(43, 43), 1)];
        for (value, width) in parts {
            id.push(value, width);
        }
        BeaconId(id.then(&bits.slice(91, 137)))
    }

    pub(super) fn self_test(&self) -> Option<bool> {
        Some(self.self_test)
    }

    pub(super) fn position(&self) -> Option<Position> {
        self.corrections?;
        let degrees = |flag, last| signed(self.bits.get(flag + 1, last) as f64 / STEPS_PER_DEGREE, self.bits.bit(flag));
        Position::checked(degrees(44, 66), degrees(67, 90))
    }

    /// The message has no source flag, so any position counts.
    pub(super) fn has_internal_fix(&self) -> bool {
        self.position().is_some()
    }

    pub(super) fn declares_homer(&self) -> Option<bool> {
        Some(self.bits.bit(41))
    }

    pub(super) fn corrected_bits(&self) -> usize {
        self.corrections.unwrap_or(0)
    }

    pub(crate) fn damage(&self) -> Option<&'static str> {
        self.corrections.is_none().then_some("the message fails its BCH check")
    }

    pub(super) fn fields(&self) -> Fields {
        let mut fields = Fields::default();
        if self.bits.len() == 250 {
            fields.add("bch_ok", self.corrections == Some(0));
        }
        sgb_fields::identity(&self.bits, true, &mut fields);
        fields.add("hex15", self.id().short());
        sgb_fields::status(&self.bits, &mut fields);
        if self.position().is_none() {
            fields.add("has_gnss", !self.bits.bit(44));
        }
        fields
    }

    pub(super) fn problems(&self) -> Vec<String> {
        if let Some(damage) = self.damage() {
            return vec![damage.into()];
        }
        let bits = &self.bits;
        let defaulted =
            bits.get(45, 66) == NO_LATITUDE && bits.get(68, 90) == NO_LONGITUDE && bits.bit(44) == bits.bit(67);
        let rules = broken([
            (self.corrected_bits() > 0, "the check bits do not match the message as sent"),
            (self.position().is_none() && !defaulted, "the position is neither on the globe nor the default"),
            (matches!(bits.get(138, 140), 4..=6), "the beacon type is spare"),
            (!bits.all(141, 154, !self.is_cancellation()), "bits 141 to 154 must be ones, or zeros in a cancellation"),
        ]);
        rules.chain(self.id().problems()).chain(sgb_fields::rotating_problems(bits)).collect()
    }
}
