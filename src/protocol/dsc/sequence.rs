//! Calls as a source puts them on the air: several in a row, or with characters spoilt on purpose.

use serde::{Deserialize, Serialize};

use super::Call;
use super::framing::{self, CHARACTER_BITS, FIRST_FORMAT_SLOT};

/// A character's second copy comes this many slots after its first.
const SECOND_COPY_SLOTS: usize = 5;

/// Calls that are sent without a gap.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sequence {
    pub(crate) calls: Vec<Call>,
    /// These slots of each call hold ten zeros, which is no character.
    lost_slots: Vec<usize>,
}

impl Sequence {
    /// The calls as they are.
    pub fn of(calls: Vec<Call>) -> Self {
        Self { calls, lost_slots: Vec::new() }
    }

    /// The same, with the first copy of a symbol spoilt. Symbols count from 0, which is the first format.
    pub fn losing_first_copy(mut self, symbol: usize) -> Self {
        self.lost_slots.push(FIRST_FORMAT_SLOT + 2 * symbol);
        self
    }

    /// The same, with the second copy of a symbol spoilt.
    pub fn losing_second_copy(mut self, symbol: usize) -> Self {
        self.lost_slots.push(FIRST_FORMAT_SLOT + 2 * symbol + SECOND_COPY_SLOTS);
        self
    }

    /// The same, with both copies of a symbol spoilt.
    pub fn losing(self, symbol: usize) -> Self {
        self.losing_first_copy(symbol).losing_second_copy(symbol)
    }

    /// Whether nothing in it is spoilt.
    pub(crate) fn is_intact(&self) -> bool {
        self.lost_slots.is_empty() && self.calls.iter().all(|call| call.damage().is_none())
    }

    pub(crate) fn air_bits(&self, on_vhf: bool) -> Vec<bool> {
        let mut all = Vec::new();
        for call in &self.calls {
            let dots = call.required_dots(on_vhf);
            let mut bits = framing::air_bits(call, dots);
            for (slot, character) in bits[dots..].chunks_mut(CHARACTER_BITS).enumerate() {
                if self.lost_slots.contains(&slot) {
                    character.fill(false);
                }
            }
            all.extend(bits);
        }
        all
    }

    /// How long it takes to send.
    pub fn duration_s(&self, on_vhf: bool) -> f64 {
        self.air_bits(on_vhf).len() as f64 / if on_vhf { 1200.0 } else { 100.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::framing::{SoftCall, formats_read};
    use super::*;
    use crate::protocol::Mmsi;

    /// The check character cannot vouch for a guess, as one guess in 128 satisfies it.
    #[test]
    fn no_two_lost_symbols_give_a_valid_call() {
        let call = Call::alert(Mmsi(235_123_456), 107, None, true);
        for (first, second) in (2..16).flat_map(|first| (first + 1..17).map(move |second| (first, second))) {
            let bits = Sequence::of(vec![call.clone()]).losing(first).losing(second).air_bits(true).split_off(20);
            let soft: Vec<f32> = bits.iter().map(|bit| if *bit { 1.0 } else { -1.0 }).collect();
            assert_eq!(SoftCall(&soft).decode().damage(), Some("a symbol is unreadable in both of its copies"));
        }
    }

    #[rstest::rstest]
    #[case::one_copy_each(|calls: Sequence| calls.losing_first_copy(3).losing_second_copy(5).losing_first_copy(0), true, 2)]
    #[case::one_format(|calls: Sequence| calls.losing(0), true, 1)]
    #[case::both_copies(|calls: Sequence| calls.losing(3), false, 2)]
    fn what_is_left_of_a_spoilt_call(
        #[case] spoil: fn(Sequence) -> Sequence,
        #[case] is_read: bool,
        #[case] formats: usize,
    ) {
        let call = Call::alert(Mmsi(235_123_456), 107, None, true);
        let bits = spoil(Sequence::of(vec![call.clone()])).air_bits(true).split_off(20);
        let soft: Vec<f32> = bits.iter().map(|bit| if *bit { 1.0 } else { -1.0 }).collect();
        assert_eq!((SoftCall(&soft).decode() == call, formats_read(&bits, &call)), (is_read, formats));
    }
}
