//! The journal of an earlier run in place of the equipment. Stored samples are decoded and measured afresh.

use std::cell::Cell;
use std::fs::File;
use std::io;
use std::io::{BufRead, BufReader, Lines};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::journal::{JOURNAL, segment_path};
use crate::bench::Stop;
use crate::bench::equipment::{Command, Equipment, Heard, Input, Outcome};
use crate::recording::sigmf;
use crate::signal::{Content, Segment, Transmission};

/// How many transmissions were decoded again, and how many had no stored samples.
pub(crate) type Tally = Rc<Cell<(usize, usize)>>;

pub(crate) struct Replay {
    evidence: PathBuf,
    lines: Lines<BufReader<File>>,
    next: Option<(Command, Outcome)>,
    decoded: Option<(u64, Arc<Segment>, Vec<Transmission>)>,
    now_s: f64,
    tally: Tally,
}

impl Replay {
    pub fn open(evidence: &Path, tally: Tally) -> io::Result<Self> {
        let lines = BufReader::new(File::open(evidence.join(JOURNAL))?).lines();
        let mut replay = Self { evidence: evidence.into(), lines, next: None, decoded: None, now_s: 0.0, tally };
        replay.advance();
        Ok(replay)
    }

    fn advance(&mut self) -> Option<(Command, Outcome)> {
        let following = self.lines.next().and_then(|line| serde_json::from_str(&line.ok()?).ok());
        std::mem::replace(&mut self.next, following)
    }

    fn decode_again(&mut self, heard: &mut Heard) -> Result<(), Stop> {
        let (path, (again, as_stored)) = (segment_path(&self.evidence, heard.evidence), self.tally.get());
        if !path.exists() {
            self.tally.set((again, as_stored + 1));
            return Ok(());
        }
        self.tally.set((again + 1, as_stored));
        if self.decoded.as_ref().is_none_or(|(number, ..)| *number != heard.evidence) {
            let segment =
                sigmf::restore(&path).map_err(|problem| Stop::Trouble(format!("{}: {problem}", path.display())))?;
            let transmissions = segment.analyse();
            self.decoded = Some((heard.evidence, Arc::new(segment), transmissions));
        }
        if let Some((_, segment, transmissions)) = &self.decoded {
            let same = transmissions.iter().find(|found| (found.start_s - heard.start_s).abs() < 0.01);
            // Speech has no sharp start, and a stored one may begin at a click.
            let is_its_speech = |found: &&Transmission| {
                matches!(found.content, Content::Voice(_)) && (heard.start_s..heard.end_s).contains(&found.start_s)
            };
            let found = same.or_else(|| transmissions.iter().find(is_its_speech)).cloned();
            *heard.transmission_mut() =
                found.unwrap_or(Transmission::new(heard.channel, heard.start_s, heard.end_s, Content::Energy));
            heard.segment = Some(Arc::clone(segment));
        }
        Ok(())
    }
}

/// Another processor may round a measured time differently, so times are compared loosely.
pub(super) fn is_same(recorded: &Command, asked: &Command) -> bool {
    match (recorded, asked) {
        (Command::Wait { until_s: a, settle: x }, Command::Wait { until_s: b, settle: y }) => {
            (a - b).abs() < 0.01 && x == y
        }
        (Command::Transmit { call: a, channel: x, .. }, Command::Transmit { call: b, channel: y, .. }) => {
            a == b && x == y
        }
        (Command::Broadcast { sequence: a, channel: x, .. }, Command::Broadcast { sequence: b, channel: y, .. }) => {
            a == b && x == y
        }
        (Command::Pulse { role: a, seconds: x, .. }, Command::Pulse { role: b, seconds: y, .. }) => {
            a == b && (x - y).abs() < 1e-6
        }
        (Command::End { .. }, Command::End { .. }) => true,
        _ => recorded == asked,
    }
}

impl Equipment for Replay {
    fn perform(&mut self, command: &Command) -> Outcome {
        // After steps have gone another way, the teardown finds the journal's place again.
        while matches!(command, Command::End { .. })
            && self
                .next
                .as_ref()
                .is_some_and(|(recorded, _)| !matches!(recorded, Command::End { .. } | Command::Begin(_)))
        {
            self.advance();
        }
        let fits = self.next.as_ref().is_some_and(|(recorded, _)| is_same(recorded, command));
        let Some((_, mut outcome)) = fits.then(|| self.advance()).flatten() else {
            let is_teardown = matches!(command, Command::Safe | Command::Rest | Command::End { .. });
            let stop = if self.next.is_none() {
                Stop::Interrupted
            } else {
                Stop::Trouble("the steps no longer follow the stored journal".into())
            };
            return Outcome {
                began_s: self.now_s,
                ended_s: self.now_s,
                stop: (!is_teardown).then_some(stop),
                ..Outcome::default()
            };
        };
        self.now_s = outcome.ended_s;
        for input in &mut outcome.inputs {
            if let Input::Heard(heard) = input {
                outcome.stop = outcome.stop.take().or(self.decode_again(heard).err());
            }
        }
        if let Some(attachment) = outcome.answer.as_mut().and_then(|answer| answer.attachment.as_mut()) {
            *attachment = self.evidence.join("attachments").join(attachment.file_name().unwrap_or_default());
        }
        outcome
    }
}
