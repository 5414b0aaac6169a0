//! The first-generation frame (C/S T.001 section 3).
//!
//! ```text
//! 1-15 ones | 16-24 frame sync | 25 long | 26 user | 27-36 country | 37-85 rest of PDF-1 | 86-106 BCH-1
//! short: 107-112 unprotected          long: 107-132 PDF-2 | 133-144 BCH-2
//! ```

use serde::{Deserialize, Serialize};

use super::bch::{BCH_1, BCH_2};
use super::fgb_protocol::Protocol;
use super::{BeaconId, broken, fgb_fields, fgb_position};
use crate::protocol::{Bits, Fields, Position};

pub(crate) const NORMAL_SYNC: u64 = 0xFF_FE2F;
pub(crate) const SELF_TEST_SYNC: u64 = 0xFF_FED0;

/// A first-generation message of 112 or 144 bits.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FgbMessage {
    sent: Bits,
    bits: Bits,
    /// Printed messages often begin at bit 25.
    has_sync: bool,
    first_corrections: Option<usize>,
    second_corrections: Option<usize>,
}

impl FgbMessage {
    /// Takes bits from bit 1, as they were received.
    pub(crate) fn received(sent: Bits) -> Self {
        let sent = sent.slice(1, if sent.len() >= 144 { 144 } else { 112 });
        let mut bits = sent.clone();
        let self_test = (bits.get(17, 24) ^ (SELF_TEST_SYNC & 0xFF)).count_ones() < 4;
        bits.set(1, 24, if self_test { SELF_TEST_SYNC } else { NORMAL_SYNC });
        let first_corrections = BCH_1.correct(&mut bits.0[24..106]);
        let protected = bits.len() == 144 && bits.bit(25) && Protocol::of(&bits) != Protocol::Orbitography;
        let second_corrections = if protected { BCH_2.correct(&mut bits.0[106..]) } else { Some(0) };
        Self { sent, bits, has_sync: true, first_corrections, second_corrections }
    }

    pub(super) fn from_printed(printed: Bits) -> Self {
        let has_sync = matches!(printed.len(), 112 | 144);
        let mut bits = printed;
        if !has_sync {
            let mut sync = Bits::default();
            sync.push(NORMAL_SYNC, 24);
            bits = sync.then(&bits);
        }
        // Ground stations pad a missing second field.
        let padded = bits.all(113, 144, true) || bits.all(113, 144, false);
        Self { has_sync, ..Self::received(if padded { bits.slice(1, 112) } else { bits }) }
    }

    /// The bits of a long message with an internal position source and a homer, for a location-protocol ID.
    pub(crate) fn encode(id: &BeaconId, position: Option<Position>, self_test: bool) -> Bits {
        let mut bits = id.as_first_generation_frame();
        bits.set(1, 25, (if self_test { SELF_TEST_SYNC } else { NORMAL_SYNC }) << 1 | 1);
        fgb_position::write(&mut bits, position);
        Self::protect(&mut bits);
        bits
    }

    pub(crate) fn protect(bits: &mut Bits) {
        BCH_1.protect(bits, 25, 85);
        BCH_2.protect(bits, 107, 132);
    }

    /// Whether the format flag promises 144 bits.
    pub(crate) fn is_flagged_long(&self) -> bool {
        self.bits.bit(25)
    }

    /// Whether its synchronisation or its length is wrong. No check code covers either.
    pub(crate) fn is_misframed(&self) -> bool {
        self.sent.get(1, 24) != self.bits.get(1, 24) || self.is_flagged_long() != self.is_long()
    }

    /// Whether 144 bits were sent.
    pub fn is_long(&self) -> bool {
        self.bits.len() == 144
    }

    /// Whether the position has the four-minute resolution of the user-location protocols.
    pub fn is_user_protocol(&self) -> bool {
        self.bits.bit(26)
    }

    pub(crate) fn protocol(&self) -> Protocol {
        Protocol::of(&self.bits)
    }

    pub(crate) fn sent_hex(&self) -> String {
        self.printed(&self.sent)
    }

    fn printed(&self, bits: &Bits) -> String {
        bits.slice(if self.has_sync { 1 } else { 25 }, bits.len()).to_hex()
    }

    pub(super) fn hex(&self) -> String {
        self.printed(&self.bits)
    }

    pub(super) fn id(&self) -> BeaconId {
        let mut bits = self.bits.clone();
        fgb_position::write_default_coarse(&mut bits);
        BeaconId(bits.slice(26, 85))
    }

    pub(super) fn self_test(&self) -> Option<bool> {
        self.has_sync.then(|| self.bits.get(1, 24) == SELF_TEST_SYNC)
    }

    pub(super) fn position(&self) -> Option<Position> {
        self.first_corrections?;
        fgb_position::read(&self.trusted_bits())
    }

    /// The message without a second field that failed its check or that the format flag disowns.
    fn trusted_bits(&self) -> Bits {
        let whole = self.second_corrections.is_some() && self.is_flagged_long();
        if whole { self.bits.clone() } else { self.bits.slice(1, 112) }
    }

    pub(super) fn has_internal_fix(&self) -> bool {
        self.position().is_some() && self.protocol().source_bit().is_none_or(|bit| self.bits.bit(bit))
    }

    pub(super) fn declares_homer(&self) -> Option<bool> {
        let by_device_code = self.protocol().has_device_code().then(|| self.bits.get(84, 85) == 0b01);
        self.protocol().homer_bit().map(|bit| self.bits.bit(bit)).or(by_device_code)
    }

    pub(crate) fn corrected_bits(&self) -> usize {
        self.first_corrections.unwrap_or(0) + self.second_corrections.unwrap_or(0)
    }

    pub(crate) fn damage(&self) -> Option<&'static str> {
        match (self.first_corrections, self.second_corrections) {
            (None, _) => Some("the first protected field fails its BCH check"),
            (_, None) => Some("the second protected field fails its BCH check"),
            _ => None,
        }
    }

    pub(super) fn fields(&self) -> Fields {
        let mut fields = Fields::default();
        fields.add_coded(("format_flag", "length"), self.bits.get(25, 25), &["short", "long"]);
        fields.add("bch1_ok", self.first_corrections == Some(0));
        if self.is_long() {
            fields.add("bch2_ok", BCH_2.correct(&mut self.sent.0[106..].to_vec()) == Some(0));
        }
        fgb_fields::identity(&self.bits, &mut fields);
        fgb_fields::supplement(&self.trusted_bits(), &mut fields);
        fields
    }

    pub(super) fn problems(&self) -> Vec<String> {
        if let Some(damage) = self.damage() {
            return vec![damage.into()];
        }
        let (bits, protocol) = (&self.bits, self.protocol());
        let may_stop_early = self.self_test() == Some(true) && protocol != Protocol::EltDt;
        let float_free = protocol == Protocol::SerialUser && bits.get(40, 42) == 0b010;
        let rules = broken([
            (self.sent.get(1, 24) != bits.get(1, 24), "the bit or frame synchronisation is wrong"),
            (self.corrected_bits() > 0, "the check bits do not match the message as sent"),
            (!bits.bit(25) && !bits.bit(26), "the short location format is no longer allowed"),
            (bits.bit(25) && !self.is_long() && self.has_sync && !may_stop_early, "a long message stops at bit 112"),
            (!bits.bit(25) && self.is_long(), "a short message runs on past bit 112"),
            (float_free && !bits.bit(25) && !bits.bit(108), "a float-free beacon must flag automatic activation"),
        ]);
        rules.chain(self.id().problems()).chain(fgb_position::problems(&self.trusted_bits())).collect()
    }
}
