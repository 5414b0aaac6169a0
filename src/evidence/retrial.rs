//! An earlier journal in place of the equipment, for steps that now know something else about the unit.
//!
//! Unlike a replay, it lets the steps take another way through what was heard. Where they need more than was stored,
//! the scenario is not run.

use std::collections::{BTreeMap, VecDeque};
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use super::journal::JOURNAL;
use super::replay::is_same;
use crate::bench::equipment::{Command, Equipment, Input, Outcome};
use crate::bench::{Answer, Question, Stop};
use crate::operator::Answers;
use crate::protocol::dsc::Call;

const SLACK_S: f64 = 0.01;

type Entry = (Command, Outcome);

#[derive(Default)]
pub(crate) struct Retrial {
    /// The entries of each scenario that has not begun yet, by its name.
    scenarios: BTreeMap<String, VecDeque<Entry>>,
    /// What is left of the scenario under way.
    entries: VecDeque<Entry>,
    /// The last value that each question had then.
    answered: BTreeMap<String, String>,
    answers: Answers,
    /// The rig's own calls that the steps no longer send. If they were heard, they would be taken for the unit's.
    unsent: Vec<Call>,
    now_s: f64,
}

/// The entries whose lines start in one of those ways. A journal that is cut off gives what it has.
fn entries(evidence: &Path, starts: &'static [&str]) -> impl Iterator<Item = Entry> + use<> {
    let lines = File::open(evidence.join(JOURNAL)).into_iter().flat_map(|file| BufReader::new(file).lines());
    let wanted = lines.map_while(Result::ok).filter(|line| starts.iter().any(|start| line.starts_with(start)));
    wanted.map_while(|line| serde_json::from_str(&line).ok())
}

/// Each question that a run put and did not break off, once, with the name of its scenario.
pub(crate) fn questions_in(evidence: &Path) -> Vec<(String, Question)> {
    let (mut scenario, mut asked) = (String::new(), Vec::<(String, Question)>::new());
    for (command, outcome) in entries(evidence, &["[{\"Begin\"", "[{\"Ask\""]) {
        match command {
            Command::Begin(name) => scenario = name,
            Command::Ask(question) if outcome.stop.is_none() => {
                asked.retain(|(_, earlier)| earlier.key != question.key);
                asked.push((scenario.clone(), question));
            }
            _ => {}
        }
    }
    asked
}

fn is_passive((command, _): &Entry) -> bool {
    matches!(command, Command::Wait { .. } | Command::Ask(_))
}

impl Retrial {
    /// `answers` take the place of those that were given then. With no evidence, it has only those.
    pub fn new(evidence: Option<&Path>, answers: Answers) -> Self {
        let (mut retrial, mut scenario) = (Self { answers, ..Self::default() }, String::new());
        for (command, outcome) in evidence.into_iter().flat_map(|evidence| entries(evidence, &[""])) {
            match (&command, &outcome.answer) {
                (Command::Begin(name), _) => scenario.clone_from(name),
                (Command::Ask(question), Some(answer)) => {
                    retrial.answered.insert(question.key.clone(), answer.value.clone());
                }
                _ => {}
            }
            retrial.scenarios.entry(scenario.clone()).or_default().push_back((command, outcome));
        }
        retrial
    }

    fn idle(&self) -> Outcome {
        Outcome { began_s: self.now_s, ended_s: self.now_s, ..Outcome::default() }
    }

    fn beyond_the_journal(&self) -> Outcome {
        let reason = "the stored signals do not reach far enough to judge this again; repeat the item";
        Outcome { stop: Some(Stop::NotRun(reason.into())), ..self.idle() }
    }

    /// The entry at a place, with all that was heard on the way to it and whatever ended the run there.
    fn play_to(&mut self, place: usize) -> Outcome {
        for (at, (command, _)) in self.entries.iter().enumerate().take(place + 1) {
            if let Command::Transmit { call, .. } = command {
                self.unsent.retain(|unsent| unsent != call);
                self.unsent.extend((at < place).then(|| call.clone()));
            }
        }
        let played = self.entries.drain(..=place).map(|(_, outcome)| outcome);
        let joined = played.reduce(|mut before, mut after| {
            before.inputs.append(&mut after.inputs);
            Outcome { inputs: before.inputs, stop: before.stop.filter(Stop::ends_the_run).or(after.stop), ..after }
        });
        let mut outcome = joined.unwrap_or_default();
        let is_unsent = |call: &Call| self.unsent.iter().any(|unsent| unsent.symbols == call.symbols);
        outcome.inputs.retain(|input| !matches!(input, Input::Heard(heard) if heard.call().is_some_and(is_unsent)));
        outcome
    }

    fn wait(&mut self, command: &Command, until_s: f64) -> Outcome {
        if self.entries.front().is_some_and(|(stored, _)| is_same(stored, command)) {
            return self.play_to(0);
        }
        let is_due = |(_, outcome): &Entry| {
            outcome.inputs.iter().any(|input| match input {
                Input::Heard(heard) => heard.at_s <= until_s,
                Input::Line { at_s, .. } => *at_s <= until_s,
                _ => false,
            })
        };
        let passive = self.entries.iter().take_while(|entry| is_passive(entry)).count();
        let mut listening = self.entries.iter().take(passive);
        if listening.any(|entry| is_due(entry) || entry.1.ended_s <= until_s || entry.1.stop.is_some()) {
            return Outcome { completed: false, answer: None, ..self.play_to(0) };
        }
        let is_covered = passive > 0 || until_s <= self.now_s + SLACK_S;
        if is_covered && !self.entries.iter().any(is_due) {
            Outcome { completed: true, ended_s: until_s.max(self.now_s), ..self.idle() }
        } else {
            self.beyond_the_journal()
        }
    }

    fn ask(&mut self, question: &Question) -> Outcome {
        let is_it = |(stored, _): &Entry| matches!(stored, Command::Ask(stored) if stored.key == question.key);
        let place = self.entries.iter().take_while(|entry| is_passive(entry)).position(is_it);
        let mut outcome = match place {
            Some(place) => self.play_to(place),
            None => self.idle(),
        };
        let now = self.answers.entry(&question.key).cloned();
        outcome.answer = match outcome.answer.take() {
            // Of a question that was put several times, only the last answer can be changed.
            Some(then) if self.answered.get(&question.key) != Some(&then.value) => {
                Some(Answer { attachment: None, ..then })
            }
            Some(_) => now.or(Some(Answer::skip())),
            None if place.is_some() => now,
            None => now.or(Some(Answer::skip())),
        };
        outcome
    }
}

impl Equipment for Retrial {
    fn perform(&mut self, command: &Command) -> Outcome {
        if let Command::Begin(name) = command {
            self.entries = self.scenarios.remove(name).unwrap_or_default();
        }
        let outcome = match command {
            Command::Wait { until_s, .. } => self.wait(command, *until_s),
            Command::Ask(question) => self.ask(question),
            _ => match self.entries.iter().position(|(stored, _)| is_same(stored, command)) {
                Some(place) => self.play_to(place),
                None if matches!(command, Command::Begin(_) | Command::Safe | Command::End { .. }) => self.idle(),
                None => self.beyond_the_journal(),
            },
        };
        self.now_s = self.now_s.max(outcome.ended_s);
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// It listened for 60 s, and a line came after 20 s.
    fn stored() -> Retrial {
        let wait = Command::Wait { until_s: 60.0, settle: true };
        let inputs = vec![Input::Line { at_s: 20.0, text: String::new() }];
        let outcomes = [
            Outcome { ended_s: 20.0, inputs, ..Outcome::default() },
            Outcome { began_s: 20.0, ended_s: 60.0, completed: true, ..Outcome::default() },
        ];
        Retrial { entries: outcomes.map(|outcome| (wait.clone(), outcome)).into(), ..Retrial::default() }
    }

    #[rstest::rstest]
    #[case(10.0, 0, true)]
    #[case(30.0, 1, true)]
    #[case(60.0, 1, true)]
    #[case(61.0, 1, false)]
    fn a_wait_is_complete_only_within_what_was_listened_to(
        #[case] until_s: f64,
        #[case] lines: usize,
        #[case] is_complete: bool,
    ) {
        let (mut retrial, mut heard) = (stored(), 0);
        let last = loop {
            let outcome = retrial.perform(&Command::Wait { until_s, settle: true });
            heard += outcome.inputs.len();
            if outcome.completed || outcome.stop.is_some() {
                break outcome;
            }
        };
        assert_eq!((heard, last.completed, last.stop.is_none()), (lines, is_complete, is_complete));
    }

    #[test]
    fn what_was_never_done_to_the_unit_is_not_made_up() {
        let press = Command::Pulse { role: crate::bench::Role::SelfTest, seconds: 1.0, purpose: String::new() };
        assert!(matches!(stored().perform(&press).stop, Some(Stop::NotRun(_))));
    }
}
