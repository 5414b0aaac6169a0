//! Joining the parts of an AIS message. Parts of two messages are never joined: each comes whole, or neither does.

use super::sentence::Sentence;
use crate::protocol::Bits;
use crate::protocol::ais::AisMessage;

const MOST_UNFINISHED: usize = 64;
/// A first part that is this many sentences old has probably lost its rest.
const STALE_SENTENCES: u64 = 20;
/// After this many, a busy receiver has used its sequence number again.
pub(super) const LONGEST_WAIT_SENTENCES: u64 = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(super) enum PartError {
    #[error("the part numbers are missing")]
    Unnumbered,
    #[error("an earlier part of this message is missing or damaged")]
    Orphan,
    #[error("two unfinished messages share this sequence number, so it may be a part of either")]
    Contested,
    #[error("the payload has a character outside the six-bit set")]
    Character,
    #[error("the message is shorter than its header")]
    Headless,
}

/// What the parts of one message have in common.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Key {
    /// The receiver and the group that a TAG block names.
    origin: [Option<String>; 2],
    address: [String; 2],
    count: usize,
    sequence: Option<String>,
    channel: Option<String>,
}

#[derive(Debug)]
struct Unfinished {
    key: Key,
    bits: Bits,
    parts: usize,
    /// The number of the sentence that began it.
    begun: u64,
    is_damaged: bool,
    is_contested: bool,
    /// It is stale, and another has taken its key. Its rest may yet come.
    is_given_up: bool,
}

/// What a sentence came to.
pub(super) enum Joined {
    Unfinished,
    Whole(AisMessage),
    /// It is whole, unless a spare part with this key follows.
    Probable(AisMessage, Key),
}

#[derive(Debug, Default)]
pub(super) struct Joiner {
    unfinished: Vec<Unfinished>,
}

impl Key {
    pub fn of(sentence: &Sentence, piece: &str) -> Self {
        let block = piece.split('\\').nth(1).and_then(|block| block.split('*').next()).unwrap_or_default();
        let tag = |name: &str| block.split(',').find_map(|field| field.strip_prefix(name));
        // Only the first sentence of a group names its source.
        let group = tag("g:").and_then(|group| group.rsplit('-').next());
        Self {
            origin: [group, tag("s:").filter(|_| group.is_none())].map(|text| text.map(String::from)),
            address: [sentence.talker.clone(), sentence.formatter.clone()],
            count: digit(sentence, 1).unwrap_or_default(),
            sequence: sentence.field(3).map(String::from),
            channel: sentence.field(4).map(String::from),
        }
    }

    /// Some receivers put a TAG block on the first part alone.
    fn continues(&self, first: &Self) -> bool {
        let is_untagged = self.origin == [None, None];
        (is_untagged || self.origin == first.origin)
            && (&self.address, self.count, &self.sequence, &self.channel)
                == (&first.address, first.count, &first.sequence, &first.channel)
    }
}

fn digit(sentence: &Sentence, field: usize) -> Option<usize> {
    sentence.field(field).and_then(|text| text.parse().ok()).filter(|number| *number < 10)
}

fn payload(sentence: &Sentence) -> Result<Bits, PartError> {
    let mut bits = Bits::default();
    for byte in sentence.field(5).unwrap_or_default().bytes() {
        match byte {
            48..=87 => bits.push(u64::from(byte - 48), 6),
            96..=119 => bits.push(u64::from(byte - 56), 6),
            _ => return Err(PartError::Character),
        }
    }
    Ok(bits)
}

fn message(bits: &Bits, last: &Sentence) -> Result<AisMessage, PartError> {
    let length = bits.len().checked_sub(digit(last, 6).unwrap_or(0)).filter(|length| *length >= 38);
    Ok(AisMessage(bits.slice(1, length.ok_or(PartError::Headless)?)))
}

impl Joiner {
    /// `number` counts every sentence on the link.
    pub fn push(&mut self, sentence: &Sentence, key: &Key, number: u64) -> Result<Joined, PartError> {
        let (count, part) = digit(sentence, 1).zip(digit(sentence, 2)).ok_or(PartError::Unnumbered)?;
        self.unfinished.retain(|one| number - one.begun <= LONGEST_WAIT_SENTENCES);
        let bits = payload(sentence);
        match part {
            1 if count <= 1 => message(&bits?, sentence).map(Joined::Whole),
            1 => {
                let is_damaged = sentence.damage.is_some() || bits.is_err();
                self.begin(key, bits.clone().unwrap_or_default(), is_damaged, number);
                bits.map(|_| Joined::Unfinished)
            }
            _ => self.extend(sentence, key, part, bits),
        }
    }

    fn begin(&mut self, key: &Key, bits: Bits, is_damaged: bool, number: u64) {
        let mut is_contested = false;
        for rival in self.unfinished.iter_mut().filter(|one| one.key == *key) {
            rival.is_given_up |= number - rival.begun > STALE_SENTENCES;
            // Two receivers that hear one message give the same first part.
            rival.is_contested |= rival.bits != bits;
            is_contested |= rival.is_contested && !rival.is_given_up;
        }
        if self.unfinished.len() == MOST_UNFINISHED {
            self.unfinished.remove(0);
        }
        let key = key.clone();
        self.unfinished.push(Unfinished {
            key,
            bits,
            parts: 1,
            begun: number,
            is_damaged,
            is_contested,
            is_given_up: false,
        });
    }

    fn extend(
        &mut self,
        sentence: &Sentence,
        key: &Key,
        part: usize,
        bits: Result<Bits, PartError>,
    ) -> Result<Joined, PartError> {
        let awaits = |one: &Unfinished| key.continues(&one.key) && one.parts + 1 == part && !one.is_given_up;
        let at = self.unfinished.iter().position(awaits).ok_or(PartError::Orphan)?;
        let mut own = self.unfinished.remove(at);
        for rival in self.unfinished.iter_mut().filter(|one| awaits(one) && one.bits != own.bits) {
            (rival.is_contested, own.is_contested) = (true, true);
        }
        let problem = match &bits {
            Err(error) => Some(*error),
            Ok(_) if own.is_contested => Some(PartError::Contested),
            Ok(_) => own.is_damaged.then_some(PartError::Orphan),
        };
        own.bits.0.extend(bits.unwrap_or_default().0);
        if part < key.count {
            let is_damaged = problem.is_some() || sentence.damage.is_some();
            self.unfinished.push(Unfinished { parts: part, is_damaged, ..own });
            return problem.map_or(Ok(Joined::Unfinished), Err);
        }
        let whole = problem.map_or_else(|| message(&own.bits, sentence), Err)?;
        let has_supplanted = self.unfinished.iter().any(|one| one.is_given_up && key.continues(&one.key));
        Ok(if has_supplanted { Joined::Probable(whole, key.clone()) } else { Joined::Whole(whole) })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rstest::rstest;

    use super::super::log::ais_sentences;
    use super::super::{Meaning, compose, read_log};
    use crate::protocol::Mmsi;
    use crate::protocol::ais::{AisMessage, Particulars};

    fn ship(letter: char) -> AisMessage {
        let text = Some(letter.to_string().repeat(20));
        let particulars = Particulars { name: text.clone(), destination: text, ..Particulars::default() };
        AisMessage::with_particulars(Mmsi(201_000_000 + u32::from(letter)), &particulars)
    }

    /// `A1` is the first part of ship A, `A1?` the same damaged, `A1x` the same from receiver x, and `-` 30 other sentences.
    fn ships_read(script: &str) -> String {
        let lines = |word: &str| {
            let Some(letter) = word.chars().next().filter(char::is_ascii_uppercase) else {
                return vec![compose("IIHDG,170.0,,,,"); 30];
            };
            let line = ais_sentences("VDM", &ship(letter)).remove(usize::from(word.contains('2')));
            vec![match &word[2..] {
                "" => line,
                "?" => line.replacen(",5", ",6", 1),
                source => format!("\\s:{source}*00\\{line}"),
            }]
        };
        let lines: Vec<String> = script.split(' ').flat_map(lines).collect();
        let letter = |message| ('A'..='C').find(|letter| ship(*letter) == message).unwrap_or('!');
        let whole = read_log(lines.iter().map(String::as_str)).into_iter().filter(|entry| entry.damage.is_none());
        whole
            .filter_map(|entry| if let Meaning::Ais(message) = entry.meaning { Some(letter(message)) } else { None })
            .collect()
    }

    #[rstest]
    #[case::in_turn("A1 A2 B1 B2", "AB")]
    #[case::interleaved("A1 B1 A2 B2 C1 C2", "C")]
    #[case::nested("A1 B1 B2 A2", "")]
    #[case::one_rest_of_two("A1 B1 A2", "")]
    #[case::rival_damaged("A1 B1? B2 A2", "")]
    #[case::from_two_receivers("A1x B1y A2x B2y", "AB")]
    #[case::tagged_once("A1x A2", "A")]
    #[case::both_tagged_once("A1x B1y B2 A2", "")]
    #[case::heard_twice("A1 A1 A2 A2", "AA")]
    #[case::rest_lost_long_ago("A1 - B1 B2", "B")]
    #[case::rest_very_late("A1 - B1 A2 B2", "")]
    #[case::others_between("A1 - A2", "A")]
    #[case::both_halves_lost("A1 - - - - B2", "")]
    fn each_comes_whole_or_not_at_all(#[case] script: &str, #[case] expected: &str) {
        assert_eq!(ships_read(script), expected);
    }

    proptest! {
        #![proptest_config(crate::protocol::seeded())]
        #[test]
        fn no_order_makes_a_message_that_nobody_sent(order in Just(vec!['A', 'A', 'B', 'B', 'C', 'C', '-']).prop_shuffle()) {
            let word = |(at, letter): (usize, &char)| format!("{letter}{}", 1 + usize::from(order[..at].contains(letter)));
            let script: Vec<String> = order.iter().enumerate().map(word).collect();
            prop_assert!(!ships_read(&script.join(" ")).contains('!'), "{script:?}");
        }
    }
}
