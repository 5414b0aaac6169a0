//! The unit's console and a user's own roles, as steps use them.

use super::equipment::Command;
use super::{Bench, Moment, Need, Rig, Stop, Timeline};

pub(super) const TO_THE_CONSOLE: &str = "console to unit";
/// Older lines are dropped from a scenario's timeline. The evidence has them all.
const MOST_LINES: usize = 20_000;

/// What a step needs, to have the operator or a script do what has this key.
pub fn operator_need(rig: &Rig, key: &str) -> Need {
    if rig.is_scripted(key) { Need::Alert } else { Need::Person }
}

impl Timeline {
    /// What the unit's console has printed since a time, each line with when it came.
    pub fn console(&self, from_s: f64) -> &[(f64, String)] {
        &self.console[self.console.partition_point(|line| line.0 < from_s)..]
    }

    /// Whether a line of the console only repeats one that a step sent, perhaps after a prompt.
    pub fn is_echo(&self, line: &str) -> bool {
        let mut sent = self.actions.iter().filter(|action| action.lane == TO_THE_CONSOLE && !action.label.is_empty());
        sent.any(|action| {
            line.strip_suffix(&action.label)
                .is_some_and(|prompt| prompt.is_empty() || prompt.trim_end().ends_with(['>', '$', '#']))
        })
    }

    /// The first line that showed a crash.
    pub(crate) fn crash(&self) -> Option<&String> {
        self.crash.as_ref()
    }

    pub(super) fn add_console_line(&mut self, at_s: f64, text: String, is_crash: bool) {
        if is_crash {
            self.crash.get_or_insert(text.clone());
        }
        if self.console.len() == MOST_LINES {
            self.console.drain(..MOST_LINES / 2);
        }
        self.console.push((at_s, text));
    }

    /// Whether the unit has been heard, or has written to its NMEA port.
    pub(crate) fn shows_life(&self) -> bool {
        self.heard().any(|heard| heard.content != crate::signal::Content::Energy) || !self.lines.is_empty()
    }
}

impl Bench {
    /// Sends one line to the unit's console. To the guard, that could start an alert.
    pub fn tell_console(&mut self, line: &str) -> Result<Moment, Stop> {
        self.act(Command::Console(line.into()))
    }

    /// Switches a role that the rig file names itself. To the guard, on could start an alert.
    pub fn switch_own(&mut self, name: &str, on: bool) -> Result<Moment, Stop> {
        self.act(Command::Own { name: name.into(), on, seconds: None })
    }

    /// Holds such a role on for a time.
    pub fn press_own(&mut self, name: &str, seconds: f64) -> Result<Moment, Stop> {
        self.act(Command::Own { name: name.into(), on: true, seconds: Some(seconds) })
    }

    pub(crate) fn prepare(&mut self) -> Result<(), Stop> {
        self.act(Command::Prepare).map(drop)
    }
}
