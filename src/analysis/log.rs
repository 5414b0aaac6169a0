//! Explaining text: NMEA 0183 sentences, NMEA 2000 logs, and beacons' messages and IDs in hex.

use std::fmt;

use super::Event;
use super::bus_log::BusLog;
use crate::protocol::beacon::{BeaconError, BeaconMessage};
use crate::protocol::nmea::{Entry, Framer, Interpreter};
use crate::protocol::nmea2000::read_line;
use crate::text::Saved;

/// Text in which nothing can be explained.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Unexplained {
    #[error("it is empty")]
    Empty,
    #[error("line {line}: it is no NMEA sentence and no frame of NMEA 2000, and {cause}")]
    Unknown { line: usize, cause: BeaconError },
}

/// What became of every part of a text.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    good: usize,
    damaged: usize,
    hex: usize,
    bus_messages: usize,
    /// Frames of NMEA 2000.
    unknown_frames: usize,
    broken_frames: usize,
    other_lines: usize,
    comments: usize,
    /// Time stamps, TAG blocks and rubbish.
    stray_characters: usize,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed = |counts: &[(&str, usize)]| {
            let present = counts.iter().filter(|(_, count)| *count > 0).map(|(name, count)| format!("{name} {count}"));
            Some(present.collect::<Vec<_>>().join(", ")).filter(|list| !list.is_empty()).unwrap_or("nothing".into())
        };
        let read = [
            ("good sentences", self.good),
            ("damaged sentences", self.damaged),
            ("hex messages", self.hex),
            ("NMEA 2000 messages", self.bus_messages),
        ];
        let skipped = [
            ("lines with no sentence", self.other_lines),
            ("comments", self.comments),
            ("frames of other PGNs", self.unknown_frames),
            ("pieces of NMEA 2000 messages", self.broken_frames),
            ("characters outside sentences", self.stray_characters),
        ];
        write!(f, "Read: {}. Skipped: {}.", listed(&read), listed(&skipped))
    }
}

fn hex_event(line: &str) -> Result<Event, BeaconError> {
    let text = line.trim().trim_start_matches("0x");
    text.parse()
        .map(|id| Event::of_id(&id))
        .or_else(|_| BeaconMessage::from_hex(text).map(|message| Event::of_message(&message)))
}

/// Gives an event for each sentence or message, wherever it lies, and for each line that holds none.
pub(crate) fn explain_text(saved: &Saved, found: &mut dyn FnMut(Event)) -> Result<Tally, Unexplained> {
    let framer = Framer::for_text_saved_as(saved.encoding);
    let text = saved.text.replace('\u{FEFF}', "").replace("\r\n", "\n");
    let is_blank = |c: char| c.is_whitespace() || c.is_control();
    let is_comment = |line: &str| line.trim_start().starts_with('#') && !framer.holds_good_sentence(line);
    let lines = || (1..).zip(text.split(['\n', '\r'])).filter(|(_, line)| !line.is_empty());
    let telling = || lines().filter(|(_, line)| !line.chars().all(is_blank) && !is_comment(line));
    if !telling().any(|(_, line)| framer.find(line).is_some() || hex_event(line).is_ok() || read_line(line).is_some()) {
        let cause = telling()
            .next()
            .and_then(|(line, text)| Some(Unexplained::Unknown { line, cause: hex_event(text).err()? }));
        return Err(cause.unwrap_or(Unexplained::Empty));
    }
    let (mut interpreter, mut tally, mut bus) = (Interpreter::new(framer), Tally::default(), BusLog::default());
    let mut give = |entries: Vec<Entry>, other: Option<Event>, tally: &mut Tally| {
        for entry in entries {
            match (&entry.formatter, &entry.damage) {
                (None, _) => tally.other_lines += 1,
                (_, Some(_)) => tally.damaged += 1,
                (_, None) => tally.good += 1,
            }
            found(Event::of_sentence(entry));
        }
        other.into_iter().for_each(&mut *found);
    };
    for (_, line) in lines() {
        if is_comment(line) {
            tally.comments += 1;
        } else if line.chars().all(is_blank) {
            tally.stray_characters += line.trim().chars().count();
        } else if let Ok(event) = hex_event(line.trim_matches(is_blank)) {
            tally.hex += 1;
            give(interpreter.finish(), Some(event), &mut tally);
        } else if let Some(piece) = read_line(line) {
            give(Vec::new(), bus.push(piece, line), &mut tally);
        } else {
            for piece in framer.pieces(line) {
                tally.stray_characters += framer.stray_characters(piece);
                give(interpreter.push(piece), None, &mut tally);
            }
        }
    }
    give(interpreter.finish(), None, &mut tally);
    let (unknown_frames, broken_frames) = bus.skipped();
    Ok(Tally { bus_messages: bus.messages, unknown_frames, broken_frames, ..tally })
}
