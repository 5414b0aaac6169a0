//! Every result that a sitting has given, and which of them stand.

use chrono::{DateTime, Utc};

use super::Campaign;
use super::details::plain;
use super::log::{Began, Event};
use super::schedule::{Planned, Schedule, Test};
use super::sitting::TESTS;
use crate::bench::Rig;
use crate::job::{Failure, rigs};
use crate::report::folder::{self, EVIDENCE, RESULTS};
use crate::report::{ReportError, manifest};
use crate::verdict::Verdict;
use crate::verdict::record::{Identity, Omitted, Run, Scenario};

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Standing {
    Stands,
    /// By the modification of that number.
    Superseded(u32),
    SetAside {
        by: String,
        reason: String,
    },
    /// It was inconclusive, and a later try took its place.
    Replaced,
}

pub(super) struct Outcome {
    pub sitting: u32,
    pub time: DateTime<Utc>,
    pub modification: u32,
    pub record: Scenario,
    pub standing: Standing,
    /// Doing the test again does not clear it.
    is_binding: bool,
}

/// One test, with all that has come of it.
pub(super) struct Row {
    pub planned: Planned,
    pub is_in_the_plan: bool,
    /// In order.
    pub outcomes: Vec<Outcome>,
    /// Why the latest try gave no result.
    pub obstacle: Option<String>,
}

pub(super) struct Sat {
    pub began: Began,
    pub time: DateTime<Utc>,
    /// Without its scenarios. Nothing if it was cut off before its first.
    pub run: Option<Run>,
}

pub(crate) struct Results {
    pub(super) rows: Vec<Row>,
    pub(super) sittings: Vec<Sat>,
    /// One for each sample, in the plan's order.
    pub(super) schedules: Vec<Schedule>,
    /// Those that turned out on the bench not to apply.
    pub(super) inapplicable: Vec<Omitted>,
}

impl Row {
    pub fn standing(&self) -> impl Iterator<Item = &Outcome> {
        self.outcomes.iter().filter(|outcome| outcome.standing == Standing::Stands)
    }

    pub fn verdict(&self) -> Verdict {
        Verdict::worst(self.standing().map(|outcome| outcome.record.verdict))
    }

    /// Whether a sitting could still decide it.
    pub fn is_open(&self) -> bool {
        self.is_in_the_plan && self.verdict() != Verdict::Pass && !self.standing().any(|outcome| outcome.is_binding)
    }

    /// One that has left the plan counts only while a result of it stands.
    pub fn counts(&self) -> bool {
        self.is_in_the_plan || self.standing().next().is_some()
    }
}

/// The hex IDs and MMSIs that were decoded in a scenario.
pub(super) fn heard_in(scenario: &Scenario) -> impl Iterator<Item = String> {
    scenario.identities.iter().filter_map(|identity| match identity {
        Identity::HexId(text) | Identity::Mmsi(text) => Some(plain(text)),
        Identity::AisId(_) => None,
    })
}

/// Why a pass may be another unit's.
fn doubt(began: &Began, scenario: &Scenario, was_identified: bool) -> Option<String> {
    let heard: Vec<String> = heard_in(scenario).collect();
    let is_measured =
        scenario.checks.iter().any(|check| !check.attested) || scenario.measurements.iter().any(|one| !one.attested);
    match &began.identity {
        Some(own) if !heard.is_empty() && !heard.contains(own) => {
            Some(format!("the unit called itself {}, and sample {} is {own}", heard.join(" and "), began.sample))
        }
        _ => (is_measured && !was_identified).then(|| "the sample's identity was never decoded in this sitting".into()),
    }
}

/// The result that a record is, with whether it binds, or else why it is none.
fn as_a_result(began: &Began, record: Scenario, was_identified: bool) -> Result<(Scenario, bool), String> {
    let open = |reason: String| Scenario { verdict: Verdict::Inconclusive, reason: Some(reason), ..record.clone() };
    match (record.verdict, record.failures().next()) {
        // Stopping a test as it fails must not wipe that out.
        (Verdict::Error | Verdict::NotRun, Some(found)) => {
            Ok((open(format!("It was cut short after finding this: {found}")), true))
        }
        (Verdict::Error | Verdict::NotRun, None) => Err(record.reason.clone().unwrap_or_default()),
        (Verdict::Pass, _) => Ok((doubt(began, &record, was_identified).map_or(record.clone(), open), false)),
        (verdict, _) => Ok((record.clone(), verdict == Verdict::Fail)),
    }
}

impl Campaign {
    fn record_of(&self, sitting: u32) -> Result<Option<Run>, Failure> {
        let (name, folder) = (format!("{TESTS}/{RESULTS}"), self.sitting_folder(sitting));
        let path = folder.join(&name);
        let found = path.exists().then(|| manifest::hash(&path)).transpose()?;
        let sealed = self.log.sealed(sitting).map(|sealed| sealed.hashes.iter().find(|(own, _)| *own == name));
        if sealed.is_some_and(|sealed| sealed.map(|(_, hash)| hash) != found.as_ref()) {
            let problem = "it is not as its sitting left it; restore it from a copy".into();
            return Err(ReportError::Invalid { path, problem }.into());
        }
        Ok(found.map(|_| folder::load(&folder.join(TESTS))).transpose()?)
    }

    /// That of its latest sitting, which says what options it has.
    fn rig_of(&self, sample: &str) -> Result<Rig, Failure> {
        let file = |began: &Began| self.sitting_folder(began.number).join(TESTS).join(EVIDENCE).join("rig.yaml");
        match self.sittings().rev().filter(|began| began.sample == sample).map(file).find(|file| file.exists()) {
            Some(file) => Ok(Rig::load(&file)?),
            None => rigs::find(&self.plan.like),
        }
    }

    pub fn results(&self) -> Result<Results, Failure> {
        self.results_with(None)
    }

    /// The same, with one sample on a bench that it has not yet been on.
    pub(super) fn results_with(&self, benched: Option<(&str, &Rig)>) -> Result<Results, Failure> {
        let schedule = |id: &str| match benched.filter(|(sample, _)| *sample == id) {
            Some((_, rig)) => Schedule::of(&self.plan, id, rig.clone()),
            None => Schedule::of(&self.plan, id, self.rig_of(id)?),
        };
        let schedules: Vec<Schedule> =
            self.plan.samples.iter().map(|one| schedule(&one.id)).collect::<Result<_, _>>()?;
        let row = |planned: &Planned| Row {
            planned: planned.clone(),
            is_in_the_plan: true,
            outcomes: vec![],
            obstacle: None,
        };
        let rows = schedules.iter().flat_map(|schedule| &schedule.tests).map(row).collect();
        let mut results = Results { rows, sittings: Vec::new(), schedules, inapplicable: Vec::new() };
        let mut states = std::collections::BTreeMap::new();
        for entry in &self.log.entries {
            match &entry.event {
                Event::Began(began) => results.enter(began, entry.time, self.record_of(began.number)?),
                Event::Modified(modification) => {
                    let state: &mut u32 = states.entry(&modification.sample).or_default();
                    *state += 1;
                    let is_named =
                        |one: &Planned| one.test.sample == modification.sample && one.answers_to(&modification.repeat);
                    results.retire(|planned, _| is_named(planned), &Standing::Superseded(*state));
                }
                Event::SetAside(aside) => results.retire(
                    |planned, outcome| aside.results.contains(&(outcome.sitting, planned.test.clone())),
                    &Standing::SetAside { by: aside.by.clone(), reason: aside.reason.clone() },
                ),
                _ => {}
            }
        }
        results.rows.retain(|row| row.is_in_the_plan || !row.outcomes.is_empty());
        Ok(results)
    }
}

impl Results {
    fn row(&mut self, planned: &Planned) -> &mut Row {
        let place = self.rows.iter().position(|row| row.planned.test == planned.test).unwrap_or_else(|| {
            self.rows.push(Row { planned: planned.clone(), is_in_the_plan: false, outcomes: vec![], obstacle: None });
            self.rows.len() - 1
        });
        &mut self.rows[place]
    }

    fn enter(&mut self, began: &Began, time: DateTime<Utc>, mut run: Option<Run>) {
        let mut records = run.as_mut().map(|run| std::mem::take(&mut run.scenarios)).unwrap_or_default();
        let is_own = |heard: String| began.identity.as_ref().is_some_and(|own| *own == heard);
        let was_identified = began.was_heard || records.iter().flat_map(heard_in).any(is_own);
        for planned in &began.tests {
            let (title, listed) = (planned.test.scenario.title(), &planned.test.scenario);
            let place = records.iter().position(|one| one.name == title && one.feature == listed.feature);
            let is_learnt = |one: &&Omitted| {
                !one.applies
                    && one.name == title
                    && one.requirements.iter().all(|id| planned.ids().any(|own| own == id))
            };
            let inapplicable = run.iter().flat_map(|run| &run.omitted).find(is_learnt).filter(|_| place.is_none());
            self.inapplicable.extend(inapplicable.cloned());
            let row = self.row(planned);
            row.is_in_the_plan &= inapplicable.is_none();
            match place.map(|place| as_a_result(began, records.remove(place), was_identified)) {
                Some(Ok((record, is_binding))) => {
                    let is_open = |one: &&mut Outcome| {
                        one.standing == Standing::Stands
                            && one.record.verdict == Verdict::Inconclusive
                            && !one.is_binding
                    };
                    row.outcomes.iter_mut().filter(is_open).for_each(|one| one.standing = Standing::Replaced);
                    let (sitting, modification) = (began.number, began.modification);
                    row.outcomes.push(Outcome {
                        sitting,
                        time,
                        modification,
                        record,
                        standing: Standing::Stands,
                        is_binding,
                    });
                    row.obstacle = None;
                }
                Some(Err(obstacle)) => row.obstacle = Some(obstacle),
                None => {}
            }
        }
        self.sittings.push(Sat { began: began.clone(), time, run });
    }

    fn retire(&mut self, is_meant: impl Fn(&Planned, &Outcome) -> bool, standing: &Standing) {
        for Row { planned, outcomes, .. } in &mut self.rows {
            let meant = outcomes.iter_mut().filter(|one| one.standing == Standing::Stands && is_meant(planned, one));
            meant.for_each(|outcome| outcome.standing = standing.clone());
        }
    }

    pub fn verdict(&self) -> Verdict {
        self.verdict_of(|_| true)
    }

    pub(super) fn verdict_of(&self, is_wanted: impl Fn(&Test) -> bool) -> Verdict {
        Verdict::worst(self.rows.iter().filter(|row| row.counts() && is_wanted(&row.planned.test)).map(Row::verdict))
    }

    pub fn is_simulated(&self) -> bool {
        self.sittings.iter().flat_map(|sat| &sat.run).any(|run| run.simulated)
    }

    /// Such as "98 tests: 1 failed, 12 open, 85 passed".
    pub fn tally(&self) -> String {
        use Verdict::{Fail, Inconclusive, NotRun, Pass};
        let verdicts: Vec<Verdict> = self.rows.iter().filter(|row| row.counts()).map(Row::verdict).collect();
        let part = |(verdict, word): (Verdict, &str)| {
            let count = verdicts.iter().filter(|own| **own == verdict).count();
            (count > 0).then(|| format!("{count} {word}"))
        };
        let words = [(Fail, "failed"), (Inconclusive, "inconclusive"), (NotRun, "still open"), (Pass, "passed")];
        let total = format!("{} test{}", verdicts.len(), if verdicts.len() == 1 { "" } else { "s" });
        format!("{total}: {}", words.into_iter().filter_map(part).collect::<Vec<_>>().join(", "))
    }
}
