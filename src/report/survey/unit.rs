//! One unit's section of a survey's record.

use std::path::Path;

use crate::report::compose::tables;
use crate::report::document::attachment;
use crate::report::document::{Block, Cell, Document};
use crate::ship::ItemKind;
use crate::text::printable;
use crate::verdict::history::History;
use crate::verdict::record::{Identity, Scenario};
use crate::verdict::survey::{Survey, Try};
use crate::verdict::{Measurement, Verdict, words};

/// What it called itself on the air.
pub(super) fn identities<'a>(scenarios: impl IntoIterator<Item = &'a Scenario>) -> Vec<&'a Identity> {
    let mut heard: Vec<&Identity> = scenarios.into_iter().flat_map(|scenario| &scenario.identities).collect();
    heard.sort();
    heard.dedup();
    heard
}

/// `scenarios` are all of one unit's.
pub(super) fn section(
    document: &mut Document,
    survey: Option<&Survey>,
    history: &History,
    scenarios: &[Scenario],
    folder: &Path,
) {
    let Some(title) = scenarios.first().map(|scenario| &scenario.feature) else { return };
    let mut units = survey.into_iter().flat_map(|survey| survey.items.iter().zip(survey.ship.items()));
    let unit = units.find(|(surveyed, _)| surveyed.title == *title);
    document.blocks.push(Block::Heading {
        text: printable(title),
        level: 3,
        anchor: unit.map(|(surveyed, _)| surveyed.id.to_string()).unwrap_or_default(),
        verdict: Some(Verdict::worst(scenarios.iter().map(|scenario| scenario.verdict))),
    });
    let heard: Vec<String> = identities(scenarios).into_iter().map(Identity::to_string).collect();
    let declared = unit.iter().flat_map(|(_, (_, item))| item.facts()).map(|fact| (fact.label, fact.value));
    let standard = unit.and_then(|(surveyed, _)| surveyed.standard.clone()).unwrap_or_default();
    let id = unit.map(|(surveyed, _)| surveyed.id);
    let tested = history.tested.iter().find(|tested| Some(tested.item) == id).map(|tested| tested.in_words());
    let others =
        [("Heard on the air", heard.join(", ")), ("Standard", standard), ("Surveyed", tested.unwrap_or_default())];
    document.paired_facts(declared.chain(others));
    document.table(&[("Check", 7.0), ("Basis", 1.8), ("Result", 1.5)], scenarios.iter().map(check_row));
    let measurements = scenarios.iter().flat_map(|scenario| &scenario.measurements);
    document.table(
        &[("Quantity", 3.2), ("Value ± 95 %", 2.5), ("Limit", 3.1), ("Result", 1.5)],
        measurements.map(measurement_row),
    );
    // A beacon's decoded message belongs to its annual test. A call's is in its unit's own report.
    for scenario in scenarios.iter().filter(|_| {
        unit.is_some_and(|(surveyed, _)| matches!(surveyed.id.item_kind(), ItemKind::Epirb | ItemKind::Plb))
    }) {
        tables(document, scenario);
    }
    let earlier = unit.iter().flat_map(|(surveyed, _)| &surveyed.earlier);
    document.table(&[("Other try", 2.3), ("What was found", 6.5), ("Result", 1.5)], earlier.map(try_row));
    let mut attached: Vec<&String> =
        scenarios.iter().flat_map(|scenario| &scenario.checks).filter_map(|check| check.attachment.as_ref()).collect();
    attached.dedup();
    document.blocks.extend(attached.into_iter().filter_map(|path| attachment(folder, path)));
    if id.is_some() {
        super::history::notes(document, history, id, folder);
    }
}

fn check_row(scenario: &Scenario) -> Vec<Cell> {
    let checks = scenario.checks.iter().filter(|check| check.verdict != Verdict::NotRun).map(|check| check.attested);
    let attested: Vec<bool> = checks.chain(scenario.measurements.iter().map(|one| one.attested)).collect();
    let basis = match (attested.contains(&false), attested.contains(&true)) {
        (true, true) => "measured, attested",
        (true, false) => "measured",
        (false, true) => "attested",
        (false, false) => "",
    };
    let observed = scenario.checks.iter().filter(|check| !check.attested && check.verdict == Verdict::Pass);
    let mut notes: Vec<&str> = (scenario.reason.iter())
        .chain(observed.map(|check| &check.detail))
        .chain(scenario.checks.iter().filter_map(|check| check.note.as_ref()))
        .map(String::as_str)
        .collect();
    notes.dedup();
    vec![Cell::from(scenario.name.as_str()).with_small(&notes.join(". ")), basis.into(), scenario.verdict.into()]
}

fn measurement_row(measurement: &Measurement) -> Vec<Cell> {
    let source = format!("{}{}", measurement.source, if measurement.provisional { ", provisional" } else { "" });
    vec![
        Cell::from(measurement.label.as_str()).with_small(if measurement.attested {
            "entered by the surveyor"
        } else {
            ""
        }),
        words::value(measurement).into(),
        Cell::from(words::limit(measurement)).with_small(&source),
        measurement.verdict.into(),
    ]
}

fn try_row(earlier: &Try) -> Vec<Cell> {
    vec![super::history::minute(earlier.started).into(), earlier.reasons.join(". ").into(), earlier.verdict.into()]
}
