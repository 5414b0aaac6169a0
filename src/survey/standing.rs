//! Which result stands for each of a unit's checks, and what became of the failures that do not.

use super::tries::{Tries, Try};
use crate::bench::Question;
use crate::operator::Answer;
use crate::ship::ItemId;
use crate::verdict::history::{Fate, Finding};
use crate::verdict::record::Scenario;
use crate::verdict::{Verdict, survey, words};

/// A failure counts at once, and only a pass in a complete try ends it.
fn replaces(new: Verdict, is_complete: bool, old: Verdict) -> bool {
    match (old, new) {
        (_, Verdict::Fail) | (Verdict::NotRun | Verdict::Error, _) => true,
        (_, Verdict::Pass) => is_complete,
        (Verdict::Pass | Verdict::Inconclusive, Verdict::Inconclusive) => true,
        _ => false,
    }
}

pub(super) struct Standing<'a> {
    tries: &'a Tries,
    /// Each with the try that it is from.
    pub scenarios: Vec<(&'a Scenario, &'a Try)>,
}

impl<'a> Standing<'a> {
    pub fn of(tries: &'a Tries) -> Self {
        let mut scenarios: Vec<(&Scenario, &Try)> = Vec::new();
        for test in tries.tests() {
            let is_complete = tries.is_complete(test);
            let is_replaced_by_omission = |old: &Scenario| {
                is_complete
                    && [Verdict::NotRun, Verdict::Error].contains(&old.verdict)
                    && test.scenario(&old.name).is_none()
            };
            scenarios.retain(|(old, _)| !is_replaced_by_omission(old));
            for new in &test.run.scenarios {
                match scenarios.iter_mut().find(|(old, _)| old.name == new.name) {
                    Some(old) if replaces(new.verdict, is_complete, old.0.verdict) => *old = (new, test),
                    Some(_) => {}
                    // A later try that was stopped adds nothing but what it found to a unit that is done.
                    None if !is_complete && tries.is_done() && !test.run.sent_real_alert => {
                        scenarios.extend((new.verdict == Verdict::Fail).then_some((new, test)))
                    }
                    None => scenarios.push((new, test)),
                }
            }
        }
        Self { tries, scenarios }
    }

    fn named(&self, name: &str) -> Option<(&'a Scenario, &'a Try)> {
        self.scenarios.iter().find(|(scenario, _)| scenario.name == name).copied()
    }

    /// The tries that some result is from, oldest first.
    pub fn sources(&self) -> Vec<&'a Try> {
        self.tries.tests().filter(|test| self.scenarios.iter().any(|(_, from)| from.number == test.number)).collect()
    }

    /// Each question of the results that stand, with the try that put it and what it was told.
    pub fn answers(&self) -> Vec<(&'a Question, &'a Try, Option<Answer>)> {
        let mut found: Vec<(&Question, &Try, Option<Answer>)> = Vec::new();
        for test in self.tries.tests() {
            // A try that was stopped may not have got to every question.
            let is_behind = |from: &Try| test.test < from.test && !self.tries.is_complete(from);
            let stands =
                |name: &str| self.named(name).is_none_or(|(_, from)| from.test == test.test || is_behind(from));
            for (_, question) in test.asked.iter().filter(|(scenario, _)| stands(scenario)) {
                let entry = (question, test, test.answers.get(question));
                match found.iter_mut().find(|(known, ..)| known.key == question.key) {
                    Some(known) => *known = entry,
                    None => found.push(entry),
                }
            }
        }
        found
    }

    /// The tries beside the latest that stands, less those that a correction only repeated.
    pub fn other_tries(&self) -> Vec<survey::Try> {
        let outline = |one: &'a Try| one.run.scenarios.iter().map(|scenario| (scenario.verdict, &scenario.reason));
        let latest = self.sources().last().map(|one| one.number);
        let is_listed = |one: &&'a Try| {
            let next = self.tries.0.iter().find(|next| next.test == one.test && next.number > one.number);
            Some(one.number) != latest && next.is_none_or(|next| outline(next).ne(outline(one)))
        };
        let listed = |one: &Try| survey::Try {
            started: one.made(),
            verdict: Verdict::worst(one.run.scenarios.iter().map(|scenario| scenario.verdict)),
            reasons: one.run.scenarios.iter().filter_map(|scenario| scenario.reason.clone()).collect(),
        };
        self.tries.0.iter().filter(is_listed).map(listed).collect()
    }

    /// What became of a failure in a try, and the try that put it right.
    fn fate(&self, name: &str, failure: &Failure, failed: &'a Try) -> (Fate, Option<&'a Try>) {
        let is_gone = |one: &Try| one.scenario(name).is_none_or(|scenario| failure.is_gone_in(scenario));
        let first_without = |test: usize| {
            self.tries.0.iter().find(|one| one.test == test && one.number > failed.number && is_gone(one))
        };
        match self.named(name) {
            Some((_, from)) if !is_gone(from) => (Fate::Open, None),
            _ if is_gone(self.tries.current(failed)) => (Fate::Corrected, first_without(failed.test)),
            Some((_, from)) if !self.tries.is_complete(from) => (Fate::Open, None),
            standing => {
                let by = standing.map(|(_, from)| first_without(from.test).unwrap_or(from));
                (if by.is_some_and(Try::is_correction) { Fate::Corrected } else { Fate::Repaired }, by)
            }
        }
    }

    /// Every failure but those that stand. With no `item` the unit has been removed, and then none stands.
    /// `folder` is the unit's, from the survey's.
    pub fn findings(&self, item: Option<ItemId>, title: &str, folder: &str) -> Vec<Finding> {
        let standing = self.scenarios.iter().filter(|_| item.is_some());
        let failures_of = |(scenario, from): &(&'a Scenario, &'a Try)| {
            Failure::all_in(scenario, from).into_iter().map(|failure| (&scenario.name, failure.text))
        };
        let (mut listed, mut findings): (Vec<_>, Vec<Finding>) = (standing.flat_map(failures_of).collect(), Vec::new());
        for (one, failed) in
            self.tries.0.iter().flat_map(|one| one.run.scenarios.iter().map(move |failed| (one, failed)))
        {
            let first = findings.len();
            for failure in Failure::all_in(failed, one) {
                if listed.contains(&(&failed.name, failure.text.clone())) {
                    continue;
                }
                listed.push((&failed.name, failure.text.clone()));
                let (fate, by) = self.fate(&failed.name, &failure, one);
                let fate = if fate == Fate::Open && item.is_none() { Fate::Removed } else { fate };
                let finding = Finding {
                    item,
                    title: title.into(),
                    check: failed.name.clone(),
                    found: one.run.heading.started,
                    reason: failure.text,
                    notes: failure.note.into_iter().cloned().collect(),
                    photos: failure.photo.iter().map(|path| format!("{folder}/{}{path}", one.place)).collect(),
                    fate,
                    put_right: by.map(Try::made),
                };
                match findings[first..].iter_mut().find(|other| other.fate == fate) {
                    Some(other) => {
                        other.reason += &format!(". {}", finding.reason);
                        other.notes.extend(finding.notes);
                        other.photos.extend(finding.photos);
                    }
                    None => findings.push(finding),
                }
            }
        }
        findings
    }
}

/// One thing that failed in a scenario.
struct Failure<'a> {
    text: String,
    note: Option<&'a String>,
    photo: Option<&'a String>,
    /// The words of the question whose answer it is.
    question: Option<&'a str>,
}

impl<'a> Failure<'a> {
    fn all_in(scenario: &'a Scenario, one: &'a Try) -> Vec<Self> {
        if scenario.verdict != Verdict::Fail {
            return Vec::new();
        }
        let plain = |text| Self { text, note: None, photo: None, question: None };
        let mut all = Vec::new();
        for check in scenario.checks.iter().filter(|check| check.verdict == Verdict::Fail) {
            let asked = one.asked.iter().map(|(_, question)| question.text.as_str());
            let question = asked.into_iter().find(|text| check.attested && check.detail.starts_with(text));
            all.push(Self {
                text: check.detail.clone(),
                note: check.note.as_ref(),
                photo: check.attachment.as_ref(),
                question,
            });
        }
        all.extend(
            scenario.measurements.iter().filter(|one| one.verdict == Verdict::Fail).map(words::finding).map(plain),
        );
        if all.is_empty() { vec![plain(scenario.reason.clone().unwrap_or_default())] } else { all }
    }

    /// Whether another result of its scenario shows that it is no longer so.
    fn is_gone_in(&self, scenario: &Scenario) -> bool {
        let mut passed = scenario.checks.iter().filter(|check| check.verdict == Verdict::Pass);
        scenario.verdict == Verdict::Pass
            || self.question.is_some_and(|text| passed.any(|check| check.detail.starts_with(text)))
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Error, Fail, Inconclusive, NotRun, Pass};
    use super::*;

    #[rstest::rstest]
    #[case::a_repair(Fail, Pass, true, true)]
    #[case::a_repair_that_was_stopped(Fail, Pass, false, false)]
    #[case::a_repeat_that_was_skipped(Fail, NotRun, true, false)]
    #[case::a_repeat_that_could_not_tell(Fail, Inconclusive, true, false)]
    #[case::a_bench_that_broke(Pass, Error, false, false)]
    #[case::a_new_failure(Pass, Fail, false, true)]
    #[case::a_new_doubt(Pass, Inconclusive, false, true)]
    #[case::a_first_result(NotRun, Pass, false, true)]
    fn a_result_stands_until_a_try_decides_otherwise(
        #[case] old: Verdict,
        #[case] new: Verdict,
        #[case] is_complete: bool,
        #[case] expected: bool,
    ) {
        assert_eq!(replaces(new, is_complete, old), expected);
    }
}
