//! NMEA 2000, as far as a DSC radio needs it. The layouts are those of the canboat project's database, which was
//! reverse-engineered. We have not read the standard.
//!
//! ```text
//! identifier: 28-26 priority | 25-24 page | 23-16 PF | 15-8 PS, which is the destination if PF < 240 | 7-0 source
//! fast packet: byte 0 is a sequence (3 bits) and an index (5). Frame 0 then has the length and 6 bytes; the rest have 7
//! ```

mod fix;
mod forms;
mod meaning;
mod node;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub(crate) use self::fix::{from_sentence, to_sentence};
pub(crate) use self::forms::{Gateway, Piece, read_line};
pub(crate) use self::meaning::{Explainer, alert_messages, call_message};
pub(crate) use self::node::{Function, Node};

const EVERYONE: u8 = 255;
const LONGEST_MESSAGE: usize = 223;
const REQUEST: u32 = 59_904;
const ACKNOWLEDGEMENT: u32 = 59_392;
const ADDRESS_CLAIM: u32 = 60_928;
const ALERT: u32 = 126_983;
const ALERT_TEXT: u32 = 126_985;
const SYSTEM_TIME: u32 = 126_992;
const PRODUCT: u32 = 126_996;
const POSITION: u32 = 129_025;
const COURSE: u32 = 129_026;
const GNSS_FIX: u32 = 129_029;
const AIS_CLASS_A: u32 = 129_038;
const AIS_CLASS_B: u32 = 129_039;
const RADIO: u32 = 129_799;
const AIS_SAFETY: u32 = 129_802;
const DSC_CALL: u32 = 129_808;

/// Those that we know: each with its name, and whether it is a fast packet. Nothing in a frame says that.
const KNOWN: [(u32, &str, bool); 19] = [
    (ACKNOWLEDGEMENT, "acknowledgement", false),
    (REQUEST, "request", false),
    (ADDRESS_CLAIM, "address claim", false),
    (ALERT, "alert", true),
    (126_984, "response to an alert", true),
    (ALERT_TEXT, "alert's text", true),
    (SYSTEM_TIME, "system time", false),
    (PRODUCT, "product information", true),
    (POSITION, "position", false),
    (COURSE, "course and speed", false),
    (GNSS_FIX, "GNSS fix", true),
    (AIS_CLASS_A, "AIS class A position", true),
    (AIS_CLASS_B, "AIS class B position", true),
    (129_794, "AIS class A static data", true),
    (RADIO, "radio's frequency and power", true),
    (AIS_SAFETY, "AIS safety message", true),
    (DSC_CALL, "DSC call", true),
    (129_809, "AIS class B name", true),
    (129_810, "AIS class B static data", true),
];

fn known(pgn: u32) -> Option<(&'static str, bool)> {
    KNOWN.iter().find(|one| one.0 == pgn).map(|one| (one.1, one.2))
}

/// A whole message, or one frame of one.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Message {
    pub priority: u8,
    pub pgn: u32,
    pub source: u8,
    pub destination: u8,
    pub data: Vec<u8>,
}

impl Message {
    /// Its source is filled in by the node that sends it.
    fn broadcast(priority: u8, pgn: u32, parts: &[&[u8]]) -> Self {
        Self { priority, pgn, source: 0, destination: EVERYONE, data: parts.concat() }
    }

    fn of_frame(identifier: u32, data: Vec<u8>) -> Self {
        let [top, format, specific, source] = identifier.to_be_bytes();
        let (low, destination) = if format < 240 { (0, specific) } else { (specific, EVERYONE) };
        Self { priority: top >> 2 & 7, pgn: u32::from_be_bytes([0, top & 3, format, low]), source, destination, data }
    }

    pub fn is_claim(&self) -> bool {
        self.pgn == ADDRESS_CLAIM
    }

    fn identifier(&self) -> u32 {
        let [_, page, format, low] = self.pgn.to_be_bytes();
        u32::from_be_bytes([
            self.priority << 2 | page,
            format,
            if format < 240 { self.destination } else { low },
            self.source,
        ])
    }

    fn frames(&self, sequence: u8) -> Vec<Self> {
        if !known(self.pgn).is_some_and(|(_, is_fast)| is_fast) {
            return vec![self.clone()];
        }
        let data = &self.data[..self.data.len().min(LONGEST_MESSAGE)];
        let frame = |(index, part): (u8, &[u8])| {
            let mut data = [&[sequence << 5 | index], part].concat();
            data.resize(8, 0xFF);
            Self { data, ..self.clone() }
        };
        (0..).zip([&[data.len() as u8], data].concat().chunks(7)).map(frame).collect()
    }

    /// So many bytes from a place on, unless the message ends before them.
    fn bytes<const N: usize>(&self, at: usize) -> Option<[u8; N]> {
        self.data.get(at..at + N)?.try_into().ok()
    }

    fn byte(&self, at: usize) -> Option<u8> {
        self.data.get(at).copied()
    }
}

/// Joins the frames of fast packets, for each source and PGN.
#[derive(Default)]
pub(crate) struct Assembler {
    /// The next frame's first byte, the length, and what has come.
    partial: BTreeMap<(u8, u32), (u8, usize, Vec<u8>)>,
    /// Frames that were of an unknown PGN, or of a message with a gap.
    pub unknown: usize,
    pub broken: usize,
}

impl Assembler {
    pub fn push(&mut self, piece: Piece) -> Option<Message> {
        let frame = match piece {
            Piece::Whole(message) => return Some(message),
            Piece::Frame(frame) => frame,
        };
        match known(frame.pgn) {
            Some((_, false)) => return Some(frame),
            Some((_, true)) => {}
            None => {
                self.unknown += 1;
                return None;
            }
        }
        let (key, earlier) = ((frame.source, frame.pgn), self.partial.remove(&(frame.source, frame.pgn)));
        let (first, length, mut data) = match (&frame.data[..], earlier) {
            ([first, length, rest @ ..], earlier) if first & 31 == 0 && usize::from(*length) <= LONGEST_MESSAGE => {
                self.broken += usize::from(earlier.is_some());
                (*first, usize::from(*length), rest.to_vec())
            }
            ([first, rest @ ..], Some((next, length, data))) if *first == next => {
                (*first, length, [&data, rest].concat())
            }
            _ => {
                self.broken += 1;
                return None;
            }
        };
        if data.len() >= length {
            data.truncate(length);
            return Some(Message { data, ..frame });
        }
        // Only the last frame may be short.
        match frame.data.len() {
            8 => drop(self.partial.insert(key, (first.wrapping_add(1), length, data))),
            _ => self.broken += 1,
        }
        None
    }

    /// How many messages were begun, and not ended.
    pub fn unfinished(&self) -> usize {
        self.partial.len()
    }
}
