//! Explaining a log of NMEA 2000.

use super::Event;
use crate::protocol::nmea2000::{Assembler, Explainer, Piece};

/// The messages in the lines of a log, and how many there were of each sort.
#[derive(Default)]
pub(super) struct BusLog {
    assembler: Assembler,
    explainer: Explainer,
    pub messages: usize,
}

impl BusLog {
    /// Nothing until a message is whole.
    pub fn push(&mut self, piece: Piece, line: &str) -> Option<Event> {
        let message = self.assembler.push(piece)?;
        self.messages += 1;
        let entry = self.explainer.explain(&message, line.trim());
        let headline = entry.formatter.clone().unwrap_or_default();
        let mut event = Event::of_sentence(entry);
        (event.signal, event.headline) = ("nmea2000", headline);
        Some(event)
    }

    /// The frames of PGNs that we do not know, and the frames and messages that were not whole.
    pub fn skipped(&self) -> (usize, usize) {
        (self.assembler.unknown, self.assembler.broken + self.assembler.unfinished())
    }
}
