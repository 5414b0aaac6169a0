//! How far a campaign has got, for a script, the terminal and the station.

use serde::{Deserialize, Serialize};

use super::results::{Outcome, Results, Row, Standing};
use super::schedule::{Planned, sort_for_the_chamber};
use super::{Campaign, FORMAT};
use crate::order::Order;
use crate::verdict::conditions::Conditions;
use crate::verdict::{Verdict, requirements};

#[derive(Serialize)]
pub(crate) struct Status {
    format: u32,
    pub title: String,
    pub verdict: Verdict,
    pub simulated: bool,
    pub tally: String,
    /// How far the review and the issues have got.
    pub standing: String,
    reviewed: bool,
    pub issues: u32,
    pub samples: Vec<SampleStatus>,
    pub tests: Vec<TestStatus>,
    pub grid: Grid,
}

#[derive(Serialize)]
pub(crate) struct SampleStatus {
    pub id: String,
    pub modification: u32,
    pub firmware: Option<String>,
    pub open_tests: usize,
    /// With the soaks, and without the time that a person takes.
    pub seconds_left: f64,
    /// How much of that the endurance runs take.
    pub endurance_seconds_left: f64,
}

/// One result, or one test that has none.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct TestStatus {
    pub requirements: Vec<String>,
    pub scenario: String,
    pub procedure: String,
    pub sample: String,
    pub temperature_c: Option<f64>,
    pub supply_v: Option<f64>,
    pub verdict: Verdict,
    pub reason: Option<String>,
    pub modification: u32,
    /// A modification, or a later try after an inconclusive one, has taken its place.
    pub superseded: bool,
    pub set_aside: bool,
    pub sitting: Option<u32>,
}

#[derive(Serialize)]
pub(crate) struct Grid {
    pub columns: Vec<Column>,
    pub rows: Vec<GridRow>,
}

#[derive(Clone, PartialEq, Serialize)]
pub(crate) struct Column {
    pub sample: String,
    pub condition: String,
}

#[derive(Serialize)]
pub(crate) struct GridRow {
    pub id: String,
    pub title: String,
    /// Nothing where the plan has no test.
    pub cells: Vec<Option<Verdict>>,
}

impl TestStatus {
    pub fn stands(&self) -> bool {
        !self.superseded && !self.set_aside
    }

    /// Such as "T.001-signal (The signal meets C/S T.001) on sample 1 at -20 °C".
    pub fn in_words(&self) -> String {
        let held = Conditions { temperature_c: self.temperature_c, supply_v: self.supply_v };
        let at = if held.is_empty() { String::new() } else { format!(" at {held}") };
        format!("{} ({}) on sample {}{at}", self.requirements.join(", "), self.scenario, self.sample)
    }
}

pub(super) fn title_of(id: &str) -> String {
    requirements().iter().find(|one| one.id == id).map(|one| one.title.clone()).unwrap_or_default()
}

fn column_of(planned: &Planned) -> Column {
    let condition = planned.held.temperature_c.map_or("room".into(), |c| format!("{c} °C"));
    Column { sample: planned.test.sample.clone(), condition }
}

impl Results {
    /// Each requirement that has a test of its own, in the plan's order.
    pub(super) fn ids(&self) -> Vec<&String> {
        let mut ids = Vec::new();
        for id in self.rows.iter().flat_map(|row| &row.planned.requirements) {
            ids.extend((!ids.contains(&id)).then_some(id));
        }
        ids
    }

    /// A requirement's own tests, and those that it calls up.
    pub(super) fn under<'a>(&'a self, id: &'a str) -> impl Iterator<Item = &'a Row> + Clone {
        self.rows.iter().filter(move |row| row.counts() && row.planned.ids().any(|own| own == id))
    }

    fn grid(&self, samples: &[SampleStatus]) -> Grid {
        let mut planned: Vec<&Planned> = self.rows.iter().map(|row| &row.planned).collect();
        let key =
            |one: &Planned| (samples.iter().position(|sample| sample.id == one.test.sample), one.held.temperature_c);
        planned.order_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        let mut columns: Vec<Column> = planned.into_iter().map(column_of).collect();
        columns.dedup();
        let cell = |id: &str, column: &Column| {
            self.under(id).filter(|row| column_of(&row.planned) == *column).map(Row::verdict).max()
        };
        let row = |id: &String| GridRow {
            id: id.clone(),
            title: title_of(id),
            cells: columns.iter().map(|column| cell(id, column)).collect(),
        };
        Grid { rows: self.ids().into_iter().map(row).collect(), columns }
    }
}

impl Campaign {
    fn test_statuses(&self, row: &Row) -> Vec<TestStatus> {
        let Planned { test, held, .. } = &row.planned;
        let open = TestStatus {
            requirements: row.planned.requirements.clone(),
            scenario: test.scenario.name.clone(),
            procedure: row.planned.procedure.clone(),
            sample: test.sample.clone(),
            temperature_c: held.temperature_c,
            supply_v: held.supply_v,
            verdict: Verdict::NotRun,
            reason: row.obstacle.clone(),
            modification: self.modifications(&test.sample).count() as u32,
            superseded: false,
            set_aside: false,
            sitting: None,
        };
        let decided = |outcome: &Outcome| TestStatus {
            verdict: outcome.record.verdict,
            reason: outcome.record.reason.clone(),
            modification: outcome.modification,
            superseded: matches!(outcome.standing, Standing::Superseded(_) | Standing::Replaced),
            set_aside: matches!(outcome.standing, Standing::SetAside { .. }),
            sitting: Some(outcome.sitting),
            ..open.clone()
        };
        let is_waiting = row.is_in_the_plan && row.standing().next().is_none();
        row.outcomes.iter().map(decided).chain(is_waiting.then(|| open.clone())).collect()
    }

    pub fn status(&self, results: &Results) -> Status {
        let sample = |(sample, schedule): (&super::plan::Sample, &super::schedule::Schedule)| {
            let rows = results.rows.iter().filter(|row| row.planned.test.sample == sample.id && row.is_open());
            let mut open: Vec<Planned> = rows.map(|row| row.planned.clone()).collect();
            sort_for_the_chamber(&mut open, schedule.rig.conditions.room_c);
            let seconds = |tests: &[Planned]| if tests.is_empty() { 0.0 } else { schedule.seconds(tests).round() };
            let (open_tests, seconds_left) = (open.len(), seconds(&open));
            open.retain(|one| !one.is_endurance);
            SampleStatus {
                id: sample.id.clone(),
                modification: self.modifications(&sample.id).count() as u32,
                firmware: self.firmware(&sample.id).map(String::from),
                open_tests,
                seconds_left,
                endurance_seconds_left: seconds_left - seconds(&open),
            }
        };
        let samples: Vec<SampleStatus> = self.plan.samples.iter().zip(&results.schedules).map(sample).collect();
        Status {
            format: FORMAT,
            title: self.plan.title.clone(),
            verdict: results.verdict(),
            simulated: results.is_simulated(),
            tally: results.tally(),
            standing: self.standing_in_words(),
            reviewed: self.valid_review().is_some(),
            issues: self.log.issues().count() as u32,
            tests: results.rows.iter().flat_map(|row| self.test_statuses(row)).collect(),
            grid: results.grid(&samples),
            samples,
        }
    }
}
