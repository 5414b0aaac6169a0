//! The short record of a survey, to be signed.

use super::compose::banner;
use super::document::{Block, Cell, Document};
use crate::verdict::Verdict;
use crate::verdict::record::{Run, Scenario};

pub(super) fn record(run: &Run) -> Document {
    // The page with the signatures must say what they are for.
    let name = run.heading.survey.first().and_then(|(_, ship)| ship.split(',').next());
    let ship: String = name.unwrap_or_default().chars().take(50).collect();
    let id = format!("{ship}: {}   {}", run.verdict.to_string().to_uppercase(), run.heading.id);
    let mut document = Document::new("Record of a GMDSS survey", &id, run.simulated);
    banner(&mut document, run, None);
    let (due, facts): (Vec<_>, Vec<_>) = run
        .heading
        .survey
        .iter()
        .map(|(name, value)| (name.as_str(), value.clone()))
        .partition(|(name, _)| name.starts_with("Next"));
    document.facts(facts);
    let row = |scenario: &Scenario| {
        let basis = match (
            scenario.checks.iter().any(|check| !check.attested && check.verdict != Verdict::NotRun),
            scenario.checks.iter().any(|check| check.attested),
        ) {
            (true, true) => "measured, attested",
            (true, false) => "measured",
            (false, true) => "attested",
            (false, false) => "",
        };
        let identities = scenario.checks.iter().filter(|check| {
            check.verdict == Verdict::Pass
                && (check.detail.contains("as on its label") || check.detail.contains("sends the ship's"))
        });
        let notes = scenario
            .reason
            .iter()
            .chain(identities.map(|check| &check.detail))
            .chain(scenario.checks.iter().filter_map(|check| check.note.as_ref()))
            .cloned()
            .collect::<Vec<_>>()
            .join(". ");
        vec![
            scenario.feature.as_str().into(),
            Cell::from(scenario.name.as_str()).with_small(&notes),
            basis.into(),
            scenario.verdict.into(),
        ]
    };
    document
        .table(&[("Equipment", 2.0), ("Check", 5.0), ("Basis", 1.9), ("Result", 1.4)], run.scenarios.iter().map(row));
    if !due.is_empty() {
        document.heading(4, "Due dates");
        document.facts(due);
    }
    for remark in &run.remarks {
        document.paragraph(remark);
    }
    document.paragraph(
        "Only self-tests and test calls were used. What is attested was seen by the surveyor, and not measured.",
    );
    let surveyor = crate::text::printable(&run.heading.lab.tested_by);
    document
        .blocks
        .push(Block::Signatures { roles: vec![("Surveyor".into(), surveyor), ("Master".into(), String::new())] });
    document
}
