//! Every try of one unit, as its folder keeps them. A try is only ever added.
//!
//! A try is a test, or a correction: the signals of an earlier test, judged again.

use std::path::{Path, PathBuf};

use chrono::{DateTime, Utc};

use super::notebook::ANSWERS;
use crate::bench::Question;
use crate::bench::safety::aboard::Overrides;
use crate::evidence::retrial;
use crate::job::{Failure, Setup};
use crate::operator::Answers;
use crate::report::folder::{self, EARLIER, EVIDENCE, Held, RESULTS, SETUP};
use crate::verdict::record::{Run, Scenario};
use crate::verdict::{Verdict, words};

pub(super) struct Try {
    /// From 1. The latest keeps its number when it moves to `earlier`.
    pub number: usize,
    /// The number of the test whose signals it judges, which is its own unless it is a correction.
    pub test: usize,
    pub folder: PathBuf,
    /// Its folder from the unit's, with a slash after it. Empty for the latest.
    pub place: String,
    pub run: Run,
    /// What it was told of the ship and the unit.
    pub told: Option<Overrides>,
    pub answers: Answers,
    /// Each with the name of its scenario.
    pub asked: Vec<(String, Question)>,
}

/// What a scenario found before it was stopped is still so, and a unit whose test sent a real alert has failed.
fn as_found(scenario: &mut Scenario, sent_real_alert: bool) {
    let checks =
        scenario.checks.iter().filter(|check| check.verdict == Verdict::Fail).map(|check| check.detail.clone());
    let measurements = scenario.measurements.iter().filter(|one| one.verdict == Verdict::Fail).map(words::finding);
    let alert = sent_real_alert.then(|| "It sent a real alert during its test, and was not tested again".to_owned());
    let failures: Vec<String> = alert.into_iter().chain(checks).chain(measurements).collect();
    if scenario.verdict == Verdict::Error && !failures.is_empty() {
        scenario.verdict = Verdict::Fail;
        scenario.reason = Some(failures.join(". "));
    }
}

impl Try {
    /// Nothing for one that was cut off before it had a result, or for a correction that did not end.
    fn load(number: usize, part: &Path, place: String) -> Result<Option<Self>, Failure> {
        let (folder, evidence) = (part.join(&place), part.join(&place).join(EVIDENCE));
        let Some(mut run) = folder.join(RESULTS).exists().then(|| folder::load(&folder)).transpose()? else {
            return Ok(None);
        };
        let setup: Option<Setup> = folder::load_json(&evidence.join(SETUP)).ok().flatten();
        let (corrects, told) = setup.map_or((None, None), |setup| (setup.corrects, setup.survey));
        if corrects.is_some() && run.heading.finished.is_none() {
            return Ok(None);
        }
        run.scenarios.iter_mut().for_each(|scenario| as_found(scenario, run.sent_real_alert));
        let filed = Some(evidence.join(ANSWERS)).filter(|path| path.exists());
        let answers = filed.as_deref().map(Answers::load_filed).transpose()?.unwrap_or_default();
        let asked = retrial::questions_in(&evidence);
        Ok(Some(Self { number, test: corrects.unwrap_or(number), folder, place, run, told, answers, asked }))
    }

    pub fn is_correction(&self) -> bool {
        self.test != self.number
    }

    pub fn made(&self) -> DateTime<Utc> {
        let heading = &self.run.heading;
        heading.finished.filter(|_| self.is_correction()).unwrap_or(heading.started)
    }

    pub fn scenario(&self, name: &str) -> Option<&Scenario> {
        self.run.scenarios.iter().find(|scenario| scenario.name == name)
    }
}

/// Oldest first.
#[derive(Default)]
pub(super) struct Tries(pub Vec<Try>);

impl Tries {
    pub fn load(part: &Path) -> Result<Self, Failure> {
        if part.exists() { Self::read(&Held::take(part)?) } else { Ok(Self::default()) }
    }

    pub fn read(part: &Held) -> Result<Self, Failure> {
        folder::seal_if_open(part)?;
        let shelves = (1..).map(|number| format!("{EARLIER}/{number}/")).take_while(|shelf| part.join(shelf).exists());
        let places = (1..).zip(shelves.chain([String::new()]));
        let tries = places.map(|(number, place)| Try::load(number, part, place)).collect::<Result<Vec<_>, _>>()?;
        Ok(Self(tries.into_iter().flatten().collect()))
    }

    pub fn numbered(&self, number: usize) -> Option<&Try> {
        self.0.iter().find(|one| one.number == number)
    }

    /// The latest judgement of the test that a try belongs to.
    pub fn current<'a>(&'a self, of: &'a Try) -> &'a Try {
        self.0.iter().rfind(|one| one.test == of.test).unwrap_or(of)
    }

    /// Each test as it is judged now, oldest first.
    pub fn tests(&self) -> impl DoubleEndedIterator<Item = &Try> {
        self.0.iter().filter(|one| !one.is_correction()).map(|test| self.current(test))
    }

    /// Whether its test was neither stopped nor spoilt by the bench.
    pub fn is_complete(&self, one: &Try) -> bool {
        self.numbered(one.test).is_some_and(|test| test.run.verdict != Verdict::Error)
    }

    /// Whether it sent a real alert during a test, as another could too.
    pub fn is_condemned(&self) -> bool {
        self.0.iter().any(|one| one.run.sent_real_alert)
    }

    pub fn is_done(&self) -> bool {
        self.is_condemned() || self.0.iter().any(|one| self.is_complete(one))
    }
}
