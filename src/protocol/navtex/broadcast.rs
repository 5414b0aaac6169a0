//! A message to be sent, with any damage that a test asks for.

use serde::{Deserialize, Serialize};

use super::code::{self, ALPHA, BITS, LETTERS, PHASING, SPOILT};
use super::{CLOSING, NavtexMessage, OPENING, REPEAT_SLOTS};

/// 10 s of phasing, and 2 s of idling.
const PHASING_PAIRS: usize = 72;
const IDLE_PAIRS: usize = 15;

/// A message that cannot be sent.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum BroadcastError {
    #[error("{0:?} is not two capitals and two digits")]
    Id(String),
    #[error("NAVTEX has no {0:?}")]
    Character(char),
    #[error("a text cannot hold ZCZC or NNNN")]
    Framing,
}

/// Which of a character's two copies are spoilt.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Copies {
    First,
    Second,
    Both,
}

/// One whole emission of one message.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Broadcast {
    id: String,
    body: String,
    /// Places in the whole text.
    spoilt: Vec<(usize, Copies)>,
}

impl Broadcast {
    /// `id` is the station, subject and serial, such as `XA00`.
    pub fn new(id: &str, body: &str) -> Result<Self, BroadcastError> {
        let broadcast = Self { id: id.into(), body: body.into(), spoilt: Vec::new() };
        if (NavtexMessage { text: broadcast.text() }).id() != Some(id) {
            Err(BroadcastError::Id(id.into()))
        } else if let Some(character) = body.chars().find(|character| code::encode(*character).is_none()) {
            Err(BroadcastError::Character(character))
        } else if body.contains(OPENING) || body.contains(CLOSING) {
            Err(BroadcastError::Framing)
        } else {
            Ok(broadcast)
        }
    }

    /// Its station, subject and serial.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Its text, as it is meant.
    pub fn body(&self) -> &str {
        &self.body
    }

    fn head(&self) -> String {
        format!("\r\n{OPENING} {}\r\n", self.id)
    }

    fn text(&self) -> String {
        format!("{}{}\r\n{CLOSING}\r\n\n", self.head(), self.body)
    }

    /// Spoils so many in a hundred of its text's characters, evenly. Only letters and digits are spoilt, as a lost shift
    /// would garble others with no asterisk.
    pub fn spoiling(mut self, percent: usize, copies: Copies) -> Self {
        let first = self.head().len();
        let places: Vec<usize> =
            self.body.match_indices(|c: char| c.is_ascii_alphanumeric()).map(|(at, _)| first + at).collect();
        let count = (self.body.len() * percent).div_ceil(100).min(places.len());
        self.spoilt.extend((0..count).map(|index| (places[(2 * index + 1) * places.len() / (2 * count)], copies)));
        self
    }

    /// Spoils both copies of the letter of its subject.
    pub fn spoiling_subject(mut self) -> Self {
        self.spoilt.push((self.head().len() - "A00\r\n".len(), Copies::Both));
        self
    }

    /// As it seems to a receiver that heeds only one of the copies.
    pub(crate) fn heeding_only(mut self, heeded: Copies) -> Self {
        for (_, copies) in self.spoilt.iter_mut().filter(|(_, copies)| *copies == heeded) {
            *copies = Copies::Both;
        }
        self
    }

    /// Its text as a receiver should print it.
    pub fn printed_body(&self) -> String {
        let is_lost = |at: usize| self.spoilt.contains(&(self.head().len() + at, Copies::Both));
        self.body.char_indices().map(|(at, character)| if is_lost(at) { '*' } else { character }).collect()
    }

    /// Whether no receiver will remember it in place of a real warning, and no reader take it for one.
    pub(crate) fn is_harmless(&self) -> bool {
        self.id.ends_with("00") && self.body.starts_with("TEST") && self.spoilt.is_empty()
    }

    /// The signal in each slot.
    pub(crate) fn slots(&self) -> Vec<u8> {
        let (mut pairs, mut shift) = (vec![PHASING; PHASING_PAIRS], None);
        for (at, character) in self.text().char_indices() {
            let Some((signal, needed)) = code::encode(character) else { continue };
            if needed.is_some() && needed != shift {
                shift = needed;
                pairs.push((needed.unwrap_or(LETTERS), needed.unwrap_or(LETTERS)));
            }
            pairs.push(match self.spoilt.iter().find(|(place, _)| *place == at) {
                Some((_, Copies::First)) => (SPOILT, signal),
                Some((_, Copies::Second)) => (signal, SPOILT),
                Some((_, Copies::Both)) => (SPOILT, SPOILT),
                None => (signal, signal),
            });
        }
        pairs.extend([(ALPHA, ALPHA); IDLE_PAIRS]);
        let second = |at: usize| at.checked_sub(REPEAT_SLOTS / 2).map_or(ALPHA, |earlier| pairs[earlier].1);
        pairs.iter().enumerate().flat_map(|(at, (first, _))| [*first, second(at)]).collect()
    }

    /// Whether each bit is Y, the lower tone.
    pub(crate) fn air_bits(&self) -> Vec<bool> {
        self.slots().into_iter().flat_map(|signal| (0..BITS).map(move |bit| signal >> bit & 1 == 0)).collect()
    }
}
