//! The tables that both the report and a spreadsheet get.

use super::tests_in_detail::link;
use super::{Report, distinct};
use crate::campaign::grid::title_of;
use crate::campaign::log::Event;
use crate::campaign::results::{Outcome, Row, Standing};
use crate::campaign::schedule::Planned;
use crate::report::document::{Cell, Document};
use crate::report::{ReportError, exports};
use crate::verdict::conditions::{Conditions, ROOM_C};
use crate::verdict::{Measurement, Verdict, words};

pub(super) struct Sheet {
    /// Each with its share of a page.
    pub columns: Vec<(&'static str, f32)>,
    pub rows: Vec<Vec<Cell>>,
}

impl Sheet {
    pub fn show(&self, document: &mut Document) {
        document.table(&self.columns, self.rows.clone());
    }

    /// Each row ends with the report that it is from, so that one which is copied out cannot lose that.
    pub fn csv(&self, report: &str) -> Result<Vec<u8>, ReportError> {
        let text = |cell: &Cell| {
            if cell.small.is_empty() { cell.text.clone() } else { format!("{} ({})", cell.text, cell.small) }
        };
        let heading = self.columns.iter().map(|column| column.0).chain(["Report"]).map(String::from).collect();
        let rows = self.rows.iter().map(|row| row.iter().map(text).chain([report.into()]).collect());
        exports::spreadsheet(std::iter::once(heading).chain(rows))
    }
}

/// Only a result that stands is shown in its colour.
pub(super) fn verdict_cell(outcome: &Outcome) -> Cell {
    match outcome.standing {
        Standing::Stands => outcome.record.verdict.into(),
        Standing::SetAside { .. } => format!("{}, set aside", outcome.record.verdict).into(),
        _ => format!("{}, superseded", outcome.record.verdict).into(),
    }
}

pub(super) fn standing(outcome: &Outcome) -> String {
    match &outcome.standing {
        Standing::Stands => String::new(),
        Standing::Superseded(number) => format!("Superseded by modification {number}."),
        Standing::SetAside { by, reason } => format!("Set aside by {by}: {reason}"),
        Standing::Replaced => "Superseded by a later try.".into(),
    }
}

/// Such as "sample 1, state 0, -20.1 °C". A result has its conditions as they were measured.
pub(super) fn subject(row: &Row, outcome: Option<&Outcome>) -> String {
    let measured = outcome.map(|one| Conditions::measured_in(&one.record)).unwrap_or_default();
    let parts = [
        format!("sample {}", row.planned.test.sample),
        outcome.map_or(String::new(), |one| format!("state {}", one.modification)),
        measured.or(row.planned.held).to_string(),
    ];
    distinct(parts).join(", ")
}

/// Minimum, ambient, maximum, or a stress.
fn column_of(planned: &Planned) -> usize {
    match planned.held.temperature_c {
        _ if planned.is_stressed => 3,
        Some(c) if c < ROOM_C.0 => 0,
        Some(c) if c > ROOM_C.1 => 2,
        _ => 1,
    }
}

fn summary_cell(rows: &[&Row]) -> Cell {
    let Some(verdict) = rows.iter().map(|row| row.verdict()).max() else { return Cell::default() };
    let temperatures = distinct(
        rows.iter()
            .filter(|row| !row.planned.is_stressed)
            .filter_map(|row| Some(format!("{} °C", row.planned.held.temperature_c?))),
    );
    let outcomes = || rows.iter().flat_map(|row| &row.outcomes);
    let states = distinct(rows.iter().flat_map(|row| row.standing()).map(|one| one.modification.to_string()));
    let had_failed = outcomes().any(|one| one.standing != Standing::Stands && one.record.verdict == Verdict::Fail);
    let notes = [
        temperatures.join(", "),
        if states.iter().all(|state| state == "0") { String::new() } else { format!("state {}", states.join(", ")) },
        if had_failed { "failed before".into() } else { String::new() },
    ];
    let cell = if verdict == Verdict::NotRun { Cell { text: "open".into(), ..verdict.into() } } else { verdict.into() };
    cell.with_small(&distinct(notes).join("; "))
}

impl Report<'_> {
    pub(super) fn sheets(&self) -> [(&'static str, Sheet); 8] {
        [
            ("summary", self.summary()),
            ("temperatures", self.values_side_by_side()),
            ("samples", self.sample_table()),
            ("modifications", self.modifications()),
            ("instruments", self.instruments()),
            ("not-covered", self.not_covered()),
            ("tests", self.every_result()),
            ("measurements", self.every_measurement()),
        ]
    }

    pub(super) fn summary(&self) -> Sheet {
        let row = |id: &String| {
            let rows = self.results.under(id);
            let cell = |column| {
                summary_cell(&rows.clone().filter(|row| column_of(&row.planned) == column).collect::<Vec<_>>())
            };
            let own = rows.clone().filter(|row| row.planned.requirements.contains(id));
            let samples = distinct(own.map(|row| row.planned.test.sample.clone())).join(", ");
            let subject = [Cell::from(id.as_str()).linked(link(id)), Cell::from(title_of(id)), samples.into()];
            subject.into_iter().chain((0..4).map(cell)).collect()
        };
        let columns = vec![
            ("Requirement", 2.9),
            ("What must hold", 4.6),
            ("Sample", 1.1),
            ("Minimum", 1.7),
            ("Ambient", 1.7),
            ("Maximum", 1.7),
            ("Stressed", 1.7),
        ];
        Sheet { columns, rows: self.results.ids().into_iter().map(row).collect() }
    }

    /// The worst value of each quantity that one test has measured at more than one temperature.
    pub(super) fn values_side_by_side(&self) -> Sheet {
        let mut quantities: Vec<(_, &Row, [Option<&Measurement>; 3])> = Vec::new();
        for row in self.results.rows.iter().filter(|row| !row.planned.is_stressed) {
            for one in row.standing().flat_map(|outcome| &outcome.record.measurements).filter(|one| !one.is_condition())
            {
                let key = (&row.planned.test.sample, &row.planned.test.scenario.name, &one.limit, &one.label);
                let place = quantities.iter().position(|other| other.0 == key).unwrap_or(quantities.len());
                quantities.extend((place == quantities.len()).then_some((key, row, [None; 3])));
                let worst = &mut quantities[place].2[column_of(&row.planned)];
                *worst = worst.filter(|worst| !one.is_worse_than(worst)).or(Some(one));
            }
        }
        let value = |one: &Measurement| match one.verdict {
            Verdict::Pass => words::value(one).into(),
            verdict => Cell::from(verdict).with_small(&words::value(one)),
        };
        let line = |(_, row, values): (_, &Row, [Option<&Measurement>; 3])| {
            let any = values.iter().flatten().nth(1)?;
            let subject = [
                row.planned.requirements.first()?.clone(),
                any.label.clone(),
                row.planned.test.sample.clone(),
                words::limit(any),
            ];
            Some(
                subject
                    .into_iter()
                    .map(Cell::from)
                    .chain(values.map(|one| one.map(value).unwrap_or_default()))
                    .collect(),
            )
        };
        let columns = vec![
            ("Requirement", 2.1),
            ("Measured", 3.3),
            ("Sample", 1.2),
            ("Limit", 2.6),
            ("Minimum", 2.6),
            ("Ambient", 2.6),
            ("Maximum", 2.6),
        ];
        Sheet { columns, rows: quantities.into_iter().filter_map(line).collect() }
    }

    pub(super) fn sample_table(&self) -> Sheet {
        let row = |sample: &crate::campaign::plan::Sample| {
            let (details, sittings) = (self.campaign.details.of(&sample.id), || {
                self.results.sittings.iter().map(|sat| &sat.began).filter(|one| one.sample == sample.id)
            });
            let serial = Some(details.serial)
                .filter(|text| !text.is_empty())
                .unwrap_or(distinct(sittings().map(|one| one.serial.clone())).join(", "));
            let heard =
                distinct(sittings().filter(|one| one.was_heard).flat_map(|one| one.identity.clone())).join(", ");
            let supplied =
                sittings().find(|one| one.modification == 0).map(|one| one.firmware.clone()).unwrap_or_default();
            let stated = |text: String| Cell::from(if text.is_empty() { "not stated".into() } else { text });
            vec![
                sample.id.as_str().into(),
                distinct([sample.purpose.clone(), details.description]).join(". ").into(),
                stated(serial),
                if heard.is_empty() { "none yet".into() } else { heard.into() },
                stated(supplied),
                self.campaign.modifications(&sample.id).count().to_string().into(),
            ]
        };
        let columns = vec![
            ("Sample", 0.9),
            ("What it is", 3.6),
            ("Serial number", 1.4),
            ("Identity, as decoded", 2.9),
            ("Firmware as supplied", 1.4),
            ("State now", 0.8),
        ];
        Sheet { columns, rows: self.campaign.plan.samples.iter().map(row).collect() }
    }

    pub(super) fn modifications(&self) -> Sheet {
        let (mut rows, mut states) = (Vec::new(), std::collections::BTreeMap::new());
        for entry in &self.campaign.log.entries {
            let Event::Modified(one) = &entry.event else { continue };
            let state: &mut u32 = states.entry(&one.sample).or_default();
            *state += 1;
            let own = self.results.rows.iter().filter(|row| row.planned.test.sample == one.sample);
            let kept = own.flat_map(Row::standing).filter(|outcome| outcome.modification < *state).count();
            rows.push(vec![
                one.sample.as_str().into(),
                state.to_string().into(),
                Cell::from(entry.time.date_naive().to_string()).with_small(&one.by),
                one.note.as_str().into(),
                one.firmware.as_deref().unwrap_or("unchanged").into(),
                Cell::from(one.repeat.join(", "))
                    .with_small(&format!("results of earlier states that still stand: {kept}")),
            ]);
        }
        Sheet {
            columns: vec![
                ("Sample", 0.9),
                ("State", 0.7),
                ("Date", 1.4),
                ("What was done", 4.0),
                ("Firmware", 1.3),
                ("Reopened", 2.6),
            ],
            rows,
        }
    }

    pub(super) fn instruments(&self) -> Sheet {
        let row = |line: String| {
            let used = self
                .results
                .sittings
                .iter()
                .filter(|sat| sat.run.iter().any(|run| run.heading.equipment.contains(&line)));
            let sittings: Vec<String> = used.map(|sat| sat.began.number.to_string()).collect();
            vec![line.into(), sittings.join(", ").into()]
        };
        let rows = distinct(self.runs().flat_map(|run| run.heading.equipment.clone())).into_iter().map(row).collect();
        Sheet { columns: vec![("Instrument or device", 8.5), ("Sittings", 1.8)], rows }
    }

    pub(super) fn sitting_table(&self) -> Sheet {
        let row = |sat: &crate::campaign::results::Sat| {
            let (began, heading) = (&sat.began, sat.run.as_ref().map(|run| run.heading.clone()).unwrap_or_default());
            let results = self
                .results
                .rows
                .iter()
                .flat_map(|row| &row.outcomes)
                .filter(|one| one.sitting == began.number)
                .count();
            let end = if sat.run.as_ref().is_none_or(|run| run.incomplete) { "; it did not finish" } else { "" };
            vec![
                began.number.to_string().into(),
                sat.time.format("%Y-%m-%d %H:%M UTC").to_string().into(),
                Cell::from(format!("{}, state {}", began.sample, began.modification)).with_small(&began.firmware),
                Cell::from(heading.bench).with_small(
                    &distinct([heading.lab.tested_by, heading.lab.conditions, heading.containment]).join("; "),
                ),
                Cell::from(format!("Results: {results} of {} tests{end}", began.tests.len()))
                    .with_small(&sat.run.iter().flat_map(|run| run.remarks.clone()).collect::<Vec<_>>().join(" ")),
            ]
        };
        let columns = vec![
            ("Sitting", 0.8),
            ("Began", 1.5),
            ("Sample", 1.3),
            ("Bench and tester", 2.2),
            ("What came of it", 5.0),
        ];
        Sheet { columns, rows: self.results.sittings.iter().map(row).collect() }
    }

    /// The cells with which a spreadsheet names a result.
    fn naming(row: &Row, outcome: Option<&Outcome>) -> Vec<Cell> {
        let (planned, figure) =
            (&row.planned, |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default());
        let held = outcome.map(|one| Conditions::measured_in(&one.record)).unwrap_or_default().or(planned.held);
        let texts = [
            planned.requirements.join(" "),
            planned.test.scenario.name.clone(),
            planned.procedure.clone(),
            planned.test.sample.clone(),
            figure(held.temperature_c),
            figure(held.supply_v),
            figure(outcome.map(|one| one.modification.into())),
            figure(outcome.map(|one| one.sitting.into())),
            outcome.map_or("open".into(), |one| {
                Some(standing(one)).filter(|text| !text.is_empty()).unwrap_or("stands".into())
            }),
        ];
        texts.map(Cell::from).into()
    }

    fn named(more: &[&'static str], rows: Vec<Vec<Cell>>) -> Sheet {
        let first = [
            "Requirements",
            "Scenario",
            "Procedure",
            "Sample",
            "Temperature (°C)",
            "Supply (V)",
            "State",
            "Sitting",
            "Standing",
        ];
        Sheet { columns: first.iter().chain(more).map(|name| (*name, 1.0)).collect(), rows }
    }

    fn every_result(&self) -> Sheet {
        let mut rows = Vec::new();
        for row in &self.results.rows {
            for one in &row.outcomes {
                let reason = one.record.reason.clone().unwrap_or_default();
                rows.push([Self::naming(row, Some(one)), vec![one.record.verdict.into(), reason.into()]].concat());
            }
            if row.counts() && row.verdict() == Verdict::NotRun {
                let reason = row.obstacle.clone().unwrap_or_default();
                rows.push([Self::naming(row, None), vec![Verdict::NotRun.into(), reason.into()]].concat());
            }
        }
        Self::named(&["Verdict", "Reason"], rows)
    }

    fn every_measurement(&self) -> Sheet {
        let mut rows = Vec::new();
        for (row, outcome) in self.results.rows.iter().flat_map(|row| row.outcomes.iter().map(move |one| (row, one))) {
            for one in &outcome.record.measurements {
                let numbers = [Some(one.value), Some(one.uncertainty), one.low, one.high]
                    .map(|number| number.map(|number| number.to_string()).unwrap_or_default());
                let basis = if one.attested { "attested" } else { "measured" };
                let texts =
                    [one.label.clone(), one.unit.clone(), one.source.clone(), basis.into(), one.verdict.to_string()];
                rows.push(
                    Self::naming(row, Some(outcome))
                        .into_iter()
                        .chain(texts.into_iter().chain(numbers).map(Cell::from))
                        .collect(),
                );
            }
        }
        Self::named(&["Quantity", "Unit", "Source", "Basis", "Verdict", "Value", "Uncertainty", "Low", "High"], rows)
    }
}
