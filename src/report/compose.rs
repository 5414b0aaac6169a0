//! The test report of a run, with the contents that ISO/IEC 17025 clause 7.8 asks for.

use std::path::Path;

use super::coverage::Covered;
use super::document::attachment;
use super::document::{Block, Cell, Document};
use super::headline::{stated, tally, unit_name};
use super::{plot, timeline};
use crate::order::Order;
use crate::text::printable;
use crate::verdict::record::{Coverage, RequirementRow, Run, Scenario};
use crate::verdict::{DecisionRule, Measurement, Method, Omission, Verdict, words};

pub(crate) const DISCLAIMER: &str = "The results relate only to the item tested. What is marked as attested was stated by the operator, and not measured. This report supports a type approval, but does not grant one.";

pub(super) fn report(run: &Run, folder: &Path) -> Document {
    let id = format!("{}   {}", run.heading.lab.report_number, run.heading.id);
    let mut document = Document::new(&format!("Test report: {}", unit_name(run)), id.trim(), run.simulated);
    super::opening::opening(&mut document, run);
    document.blocks.push(Block::Contents);
    let selected = |row: &&RequirementRow| row.verdict.is_some();
    details(&mut document, run);
    document.section(run.verdict == Verdict::Pass, |document| {
        document.heading(2, "Requirements");
        let (passed, others): (Vec<_>, Vec<_>) =
            run.requirements.iter().filter(selected).partition(|row| row.verdict == Some(Verdict::Pass));
        let columns = [("Id", 2.2), ("What must hold", 5.0), ("Basis", 1.7), ("Verdict", 1.4)];
        let has_both = !others.is_empty() && !passed.is_empty();
        document.table(&columns, others.into_iter().map(|row| requirement(run, row)));
        document.section(has_both, |document| {
            if has_both {
                document.heading(4, "Those that passed");
            }
            document.table(&columns, passed.into_iter().map(|row| requirement(run, row)));
        });
    });
    scenarios(&mut document, run, folder);
    if !run.limits.is_empty() {
        document.heading(2, "Limits that were changed or are provisional");
        let row = |limit: &crate::verdict::Limit| {
            let status = match (&limit.replaces, limit.changed) {
                (Some(ours), _) => {
                    format!("{} by the laboratory, in place of {ours}", if limit.loosened { "LOOSENED" } else { "Set" })
                }
                (None, true) => "Confirmed by the laboratory".into(),
                (None, false) => "Provisional: not checked against the document; breaking it is inconclusive".into(),
            };
            vec![
                Cell::from(limit.label.as_str()).with_small(&limit.key),
                words::bounds(limit).into(),
                limit.source.as_str().into(),
                status.into(),
            ]
        };
        document
            .table(&[("Limit", 3.0), ("Figures", 2.0), ("Source", 2.5), ("Status", 3.0)], run.limits.iter().map(row));
    }
    let left_out = |row: &RequirementRow| {
        let status = if row.coverage == Coverage::NotApplicable { "Does not apply" } else { "Not selected" };
        let reason = row
            .reason
            .as_ref()
            .filter(|reason| Omission::stored(reason) != Omission::NotSelected)
            .map_or(String::new(), |reason| format!(": {reason}"));
        vec![
            row.id.as_str().into(),
            Cell::from(row.title.as_str()).with_small(&row.scenarios.join("; ")),
            format!("{status}{reason}").into(),
        ]
    };
    let is_own = |row: &&RequirementRow| {
        !row.reason.as_deref().is_some_and(|reason| Omission::stored(reason).is_for_other_units())
    };
    for (title, applies) in
        [("Requirements that this run did not cover", true), ("Requirements that do not apply", false)]
    {
        let rows = run
            .requirements
            .iter()
            .filter(|row| !selected(row) && (row.coverage != Coverage::NotApplicable) == applies);
        let rows: Vec<_> = rows.filter(is_own).map(left_out).collect();
        if !rows.is_empty() {
            document.section(true, |document| {
                document.heading(2, title);
                document.table(&[("Id", 2.2), ("What must hold, and its scenarios", 5.0), ("Why", 3.1)], rows);
            });
        }
    }
    let lab = &run.heading.lab;
    document.blocks.push(Block::Signatures {
        result: printable(&format!("{}: {}. {}.", unit_name(run), run.verdict.to_string().to_uppercase(), tally(run))),
        roles: vec![
            ("Tested by".into(), printable(&lab.tested_by)),
            ("Authorised by".into(), printable(&lab.authorised_by)),
        ],
    });
    document.paragraph("End of the report.");
    document
}

/// Under their features. A page shows only the title of one that passed, until it is opened.
fn scenarios(document: &mut Document, run: &Run, folder: &Path) {
    let mut all: Vec<(usize, &Scenario)> = run.scenarios.iter().enumerate().collect();
    all.order_by_key(|(_, one)| run.scenarios.iter().position(|first| first.feature == one.feature));
    for group in all.chunk_by(|a, b| a.1.feature == b.1.feature) {
        let (index, first) = group[0];
        document.blocks.push(Block::Heading {
            text: printable(if first.feature.is_empty() { "Scenarios" } else { &first.feature }),
            level: 2,
            anchor: format!("feature-{index}"),
            verdict: group.iter().map(|(_, scenario)| scenario.verdict).max(),
        });
        for (index, one) in group {
            document.section(one.verdict == Verdict::Pass, |document| scenario(document, run, *index, one, folder));
        }
    }
}

fn requirement(run: &Run, row: &RequirementRow) -> Vec<Cell> {
    let first = run
        .scenarios
        .iter()
        .position(|scenario| scenario.requirements.contains(&row.id) && Some(scenario.verdict) == row.verdict)
        .unwrap_or_default();
    let basis = match row.method {
        Some(Method::Measured) => "measured",
        Some(Method::Conditioned) => "attested, then measured",
        Some(Method::Inspected) => "attested",
        None => "",
    };
    let partial = row
        .reason
        .as_ref()
        .filter(|_| row.coverage == Coverage::Partial)
        .map_or(String::new(), |reason| format!(". One is left out: {reason}"));
    let verdict =
        row.verdict.map(Cell::from).unwrap_or_default().with_small(if partial.is_empty() { "" } else { "in part" });
    vec![
        Cell::from(row.id.as_str()).linked(format!("#scenario-{first}")),
        Cell::from(row.title.as_str()).with_small(&(row.scenarios.join("; ") + &partial)),
        basis.into(),
        verdict,
    ]
}

pub(crate) fn rule_in_words(rule: DecisionRule) -> &'static str {
    match rule {
        DecisionRule::Guarded => {
            "Guarded: a value passes if its whole 95 % interval is inside the limit, fails if the interval is wholly outside, and is otherwise inconclusive."
        }
        DecisionRule::Simple => {
            "Simple acceptance: the value alone is judged, and is inconclusive if its 95 % uncertainty is over the cap for that limit."
        }
    }
}

fn details(document: &mut Document, run: &Run) {
    let (heading, lab) = (&run.heading, &run.heading.lab);
    let time = |time: chrono::DateTime<chrono::Utc>| time.format("%Y-%m-%d %H:%M:%S UTC").to_string();
    document.heading(2, "Details of the test");
    document.facts([
        ("Report number", lab.report_number.clone()),
        ("Run", heading.id.clone()),
        (
            "Laboratory",
            stated(
                &[lab.name.as_str(), &lab.address]
                    .into_iter()
                    .filter(|part| !part.is_empty())
                    .collect::<Vec<_>>()
                    .join(", "),
            ),
        ),
        ("Place of testing", stated(if lab.location.is_empty() { &lab.address } else { &lab.location })),
        ("Customer", stated(&lab.customer)),
        ("Item, as declared", format!("{} ({})", unit_name(run), heading.kind)),
        ("Firmware", heading.firmware.clone()),
        ("Identity, as declared", heading.identity.clone()),
        ("Received", stated(&lab.received)),
        ("Tested", time(heading.started)),
        ("Ended", heading.finished.map(time).unwrap_or_default()),
        ("Ambient conditions", stated(&lab.conditions)),
        ("Standard", heading.profile.clone()),
        (
            "Method",
            format!(
                "Conducted tests by {}. Each scenario lists its steps, and each limit its clause.",
                heading.program
            ),
        ),
        ("Decision rule", rule_in_words(run.decision_rule).into()),
        ("Bench", heading.bench.clone()),
        ("Containment", heading.containment.clone()),
        ("Equipment", heading.equipment.join("\n")),
        ("Shard", heading.shard.map(|(shard, shards)| format!("{shard} of {shards}")).unwrap_or_default()),
    ]);
    document.paragraph(DISCLAIMER);
}

fn measurement_row(measurement: &Measurement) -> Vec<Cell> {
    let worst = (measurement.worst_of > 1).then(|| format!("worst of {}", measurement.worst_of));
    let about: Vec<String> = worst.into_iter().chain(measurement.note.clone()).collect();
    vec![
        Cell::from(if measurement.label.is_empty() { &measurement.name } else { &measurement.label }.as_str())
            .with_small(&about.join("; ")),
        Cell::from(words::value(measurement)).with_small(&words::budget(measurement)),
        Cell::from(words::limit(measurement)).with_small(&format!(
            "{}{}",
            measurement.source,
            if measurement.provisional { ", provisional" } else { "" }
        )),
        words::margin(measurement).into(),
        measurement.verdict.into(),
    ]
}

/// Its measurements and checks, with what was attested apart.
pub(crate) fn findings(document: &mut Document, scenario: &Scenario) {
    for attested in [false, true] {
        let (quantity, value, finding) = if attested {
            ("Entered by the operator", "Value", "Attested by the operator")
        } else {
            ("Measured", "Value ± 95 %, and its budget", "Observed")
        };
        let measurements =
            scenario.measurements.iter().filter(|measurement| measurement.attested == attested).map(measurement_row);
        document.marked_table(
            &[(quantity, 3.2), (value, 2.2), ("Limit", 2.5), ("Margin", 1.1), ("Verdict", 1.4)],
            measurements,
            attested,
        );
        let checks = scenario.checks.iter().filter(|check| check.attested == attested);
        let rows = checks.map(|check| {
            vec![
                Cell::from(check.detail.as_str()).with_small(check.note.as_deref().unwrap_or_default()),
                check.verdict.into(),
            ]
        });
        document.marked_table(&[(finding, 8.7), ("Verdict", 1.6)], rows, attested);
    }
}

fn scenario(document: &mut Document, run: &Run, index: usize, scenario: &Scenario, folder: &Path) {
    document.blocks.push(Block::Heading {
        text: printable(&scenario.name),
        level: 3,
        anchor: format!("scenario-{index}"),
        verdict: Some(scenario.verdict),
    });
    let duration = if scenario.duration_s >= 2.0 { words::duration(scenario.duration_s) } else { String::new() };
    let about: Vec<String> = [scenario.requirements.join(", "), scenario.place.clone(), duration]
        .into_iter()
        .filter(|part| !part.is_empty())
        .collect();
    document.paragraph(&about.join(" · "));
    if let Some(reason) = &scenario.reason {
        document.paragraph(reason);
    }
    if scenario.steps.iter().any(|step| step.verdict != Verdict::NotRun) {
        let outcome = |verdict| if verdict == Verdict::Pass { "done".into() } else { Cell::from(verdict) };
        document.table(
            &[("Step", 8.7), ("Outcome", 1.6)],
            scenario.steps.iter().map(|step| vec![step.text.as_str().into(), outcome(step.verdict)]),
        );
    }
    findings(document, scenario);
    document.blocks.extend(scenario.checks.iter().filter_map(|check| attachment(folder, check.attachment.as_ref()?)));
    // One that shared an activation took less of the bench's time than it shows.
    let shown_s = scenario.events.iter().map(|event| event.end_s).fold(scenario.duration_s, f64::max);
    if run.heading.kind.ends_with("dsc") {
        document.plot("Presses, calls and sentences", timeline::ladder(&scenario.events));
    } else {
        document.plot("Timeline", timeline::lanes(&scenario.events, shown_s));
    }
    for figure in &scenario.figures {
        document.plot(&figure.title, plot::figure(figure, &[]));
    }
    tables(document, scenario);
    document.blocks.extend(
        scenario.clips.iter().map(|clip| Block::Audio { title: printable(&clip.title), wav: clip.wav.clone() }),
    );
}

pub(super) fn tables(document: &mut Document, scenario: &Scenario) {
    for table in &scenario.tables {
        let Some((heading, rows)) = table.rows.split_first().filter(|(_, rows)| !rows.is_empty()) else { continue };
        let longest = |column: usize| {
            table
                .rows
                .iter()
                .filter_map(|row| row.get(column))
                .map(|text| text.chars().count())
                .max()
                .unwrap_or(0)
                .clamp(12, 50) as f32
        };
        document.heading(4, &table.title);
        let columns: Vec<(&str, f32)> =
            heading.iter().enumerate().map(|(column, name)| (name.as_str(), longest(column))).collect();
        document.table(&columns, rows.iter().map(|row| row.iter().map(|text| text.as_str().into()).collect()));
    }
}

/// A page that links to the report of each of several runs.
pub(super) fn index(runs: &[(String, Run)]) -> Document {
    let mut document = Document::new("Test reports", "", runs.iter().any(|(_, run)| run.simulated));
    let verdict = Verdict::worst(runs.iter().map(|(_, run)| run.verdict));
    document.blocks.push(Block::Banner {
        verdict,
        headline: verdict.to_string().to_uppercase(),
        detail: format!("{} benches.", runs.len()),
    });
    let row = |(name, run): &(String, Run)| {
        vec![
            Cell::from(name.as_str()).linked(format!("./{name}/report.html")),
            unit_name(run).into(),
            Cell::from(tally(run)).with_small(&Covered::by(run).headline()),
            run.verdict.into(),
        ]
    };
    document.table(&[("Report", 2.0), ("Unit", 4.0), ("Result", 3.0), ("Verdict", 1.4)], runs.iter().map(row));
    document
}
