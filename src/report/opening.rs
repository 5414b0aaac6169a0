//! The first page of a test report: the verdict, the unit and the lab, what did not pass, and the tightest margins.

use super::coverage::Covered;
use super::document::{Cell, Document};
use super::headline::{banner, stated, unit_name};
use crate::order::Order;
use crate::verdict::record::{Run, Scenario};
use crate::verdict::{Measurement, Verdict, words};

const MARGINS_SHOWN: usize = 6;

pub(super) fn opening(document: &mut Document, run: &Run) {
    // A recording is judged against limits, and claims no requirement.
    let has_requirements = run.requirements.iter().any(|row| !row.scenarios.is_empty());
    banner(document, run, has_requirements.then(|| Covered::by(run)).as_ref());
    let (heading, lab) = (&run.heading, &run.heading.lab);
    document.paired_facts([
        ("Unit", unit_name(run)),
        ("Laboratory", stated(&lab.name)),
        ("Identity", heading.identity.clone()),
        ("Tested", heading.started.format("%Y-%m-%d").to_string()),
        ("Firmware", heading.firmware.clone()),
        ("Customer", lab.customer.clone()),
    ]);
    shortfalls(document, run);
    let row = |(index, scenario, measurement): (usize, &Scenario, &Measurement)| {
        vec![
            Cell::from(measurement.label.as_str()).with_small(&scenario.name).linked(format!("#scenario-{index}")),
            words::value(measurement).into(),
            words::limit(measurement).into(),
            words::margin(measurement).into(),
        ]
    };
    let columns = [("Tightest margins among the passes", 3.9), ("Value ± 95 %", 2.3), ("Limit", 2.4), ("Margin", 1.7)];
    document.table(&columns, tightest(run).into_iter().map(row));
    for remark in &run.remarks {
        document.paragraph(remark);
    }
}

/// Everything that stands in the way of a pass, worst first.
fn shortfalls(document: &mut Document, run: &Run) {
    let mut troubled: Vec<(usize, &Scenario)> =
        run.scenarios.iter().enumerate().filter(|(_, scenario)| scenario.verdict != Verdict::Pass).collect();
    troubled.order_by_key(|(_, scenario)| (scenario.verdict != Verdict::Fail, std::cmp::Reverse(scenario.verdict)));
    let row = |(index, scenario): (usize, &Scenario)| {
        let subject = Cell::from(scenario.requirements.join(", "))
            .with_small(&scenario.name)
            .linked(format!("#scenario-{index}"));
        vec![scenario.verdict.into(), subject, scenario.reason.clone().unwrap_or_default().into()]
    };
    document.table(
        &[("Verdict", 1.4), ("Requirement and scenario", 3.2), ("Why it did not pass", 5.7)],
        troubled.into_iter().map(row),
    );
}

/// Its margin as a share of half of its range, or of its one limit. A level in decibels is taken as a power.
pub(crate) fn room(measurement: &Measurement) -> Option<f64> {
    let margin = measurement.margin()?;
    let share = match (measurement.low, measurement.high) {
        (Some(low), Some(high)) => 2.0 * margin / (high - low),
        _ if measurement.unit.starts_with("dB") => 1.0 - 10f64.powf(-margin / 10.0),
        (low, high) => margin / low.or(high)?.abs(),
    };
    share.is_finite().then_some(share)
}

/// One of each quantity. A count has no uncertainty, and often lies on its limit by design, so counts are left out.
fn tightest(run: &Run) -> Vec<(usize, &Scenario, &Measurement)> {
    let mut ranked = Vec::new();
    for (index, scenario) in run.scenarios.iter().enumerate() {
        let passes = scenario.measurements.iter().filter(|one| one.verdict == Verdict::Pass && one.uncertainty > 0.0);
        let passes = passes.filter(|one| !one.is_condition());
        ranked.extend(passes.filter_map(|one| Some((room(one)?, (index, scenario, one)))));
    }
    ranked.order_by(|a, b| a.0.total_cmp(&b.0));
    let mut shown: Vec<(usize, &Scenario, &Measurement)> = Vec::new();
    for (_, entry) in ranked {
        if shown.len() < MARGINS_SHOWN && shown.iter().all(|other| other.2.limit != entry.2.limit) {
            shown.push(entry);
        }
    }
    shown
}
