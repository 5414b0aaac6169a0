//! The AIS frame: training, flags, bit stuffing, the check sequence and NRZI.

use super::AisMessage;

const FLAG: [bool; 8] = [false, true, true, true, true, true, true, false];
const FCS: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_SDLC);
pub(crate) const TRAINING_BITS: usize = 24;
/// A header and its check sequence.
const FEWEST_OCTETS: usize = 7;
/// Five slots.
const MOST_OCTETS: usize = 160;

/// A frame between two flags.
pub(crate) struct Frame {
    pub message: AisMessage,
    pub checks: bool,
    /// The indices of its levels, from the opening flag to the end of the closing one.
    pub span: std::ops::Range<usize>,
}

fn frame_bits(message: &AisMessage) -> Vec<bool> {
    let mut octets = message.octets();
    octets.extend(FCS.checksum(&octets).to_le_bytes());
    let mut bits: Vec<bool> = (0..TRAINING_BITS).map(|index| index % 2 == 1).chain(FLAG).collect();
    let mut ones = 0;
    for bit in octets.iter().flat_map(|octet| (0..8).map(move |shift| octet >> shift & 1 == 1)) {
        bits.push(bit);
        ones = if bit { ones + 1 } else { 0 };
        if ones == 5 {
            bits.push(false);
            ones = 0;
        }
    }
    bits.extend(FLAG);
    bits
}

/// The levels on air. A zero flips the level and a one keeps it, so polarity does not matter.
pub(crate) fn levels(message: &AisMessage) -> Vec<bool> {
    let mut level = false;
    let encode = |bit: bool| {
        level ^= !bit;
        level
    };
    frame_bits(message).into_iter().map(encode).collect()
}

/// Every frame of a plausible length in a run of levels.
pub(crate) fn frames(levels: &[bool]) -> Vec<Frame> {
    let bits: Vec<bool> = levels.windows(2).map(|pair| pair[0] == pair[1]).collect();
    let flags: Vec<usize> =
        bits.windows(8).enumerate().filter(|(_, window)| *window == FLAG).map(|(at, _)| at).collect();
    let frame = |pair: &[usize]| {
        let octets = unstuff(bits.get(pair[0] + 8..pair[1])?)?;
        let (data, sequence) = octets.split_at(octets.len() - 2);
        let checks = FCS.checksum(data).to_le_bytes() == sequence;
        Some(Frame { message: AisMessage::from_octets(data), checks, span: pair[0] + 1..pair[1] + 9 })
    };
    flags.windows(2).filter_map(frame).collect()
}

fn unstuff(stuffed: &[bool]) -> Option<Vec<u8>> {
    let (mut bits, mut ones) = (Vec::with_capacity(stuffed.len()), 0);
    for &bit in stuffed {
        match (ones, bit) {
            (5, true) => return None,
            (5, false) => {}
            _ => bits.push(bit),
        }
        ones = if bit { ones + 1 } else { 0 };
    }
    let whole = bits.len() % 8 == 0 && (FEWEST_OCTETS..=MOST_OCTETS).contains(&(bits.len() / 8));
    whole
        .then(|| bits.chunks(8).map(|octet| octet.iter().rev().fold(0, |sum, &bit| sum << 1 | u8::from(bit))).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::protocol::seeded())]
        #[test]
        fn frames_survive_either_polarity(octets in prop::collection::vec(any::<u8>(), 5..60), inverted: bool) {
            let message = AisMessage::from_octets(&octets);
            let found = frames(&levels(&message).iter().map(|level| level ^ inverted).collect::<Vec<_>>());
            prop_assert!(found.len() == 1 && found[0].checks && found[0].message == message);
        }

        #[test]
        fn one_wrong_level_never_checks(octets in prop::collection::vec(any::<u8>(), 21), place in 34..200usize) {
            let mut sent = levels(&AisMessage::from_octets(&octets));
            sent[place] ^= true;
            prop_assert!(frames(&sent).iter().all(|frame| !frame.checks));
        }
    }
}
