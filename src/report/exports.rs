//! The results for other programs: JUnit for a CI system, and CSV for a spreadsheet.

use serde_json::json;

use super::{ReportError, headline, html};
use crate::text::printable;
use crate::verdict::record::{CONSOLE_TABLE, Run, Scenario};
use crate::verdict::{Verdict, words};

/// JUnit has no inconclusive, and a job must not turn green on one, so that is an error.
fn element(verdict: Verdict) -> Option<&'static str> {
    match verdict {
        Verdict::Pass => None,
        Verdict::Fail => Some("failure"),
        Verdict::NotRun => Some("skipped"),
        Verdict::Inconclusive | Verdict::Error => Some("error"),
    }
}

/// All that a reader of this file alone needs: each finding that did not pass, the steps, and the console's last lines.
fn why(scenario: &Scenario) -> Vec<String> {
    let measured = scenario.measurements.iter().filter(|one| one.verdict != Verdict::Pass).map(words::finding);
    let checks =
        scenario.checks.iter().filter(|check| check.verdict != Verdict::Pass).map(|check| check.detail.clone());
    let mut lines: Vec<String> = measured.chain(checks).collect();
    if lines.is_empty() {
        lines.extend(scenario.reason.clone());
    }
    let taken = scenario.steps.iter().filter(|step| step.verdict != Verdict::NotRun);
    lines.extend(taken.map(|step| {
        format!(
            "    {}: {}",
            step.text,
            if step.verdict == Verdict::Pass { "done".into() } else { step.verdict.to_string() }
        )
    }));
    for table in scenario.tables.iter().filter(|table| table.title == CONSOLE_TABLE) {
        lines.push(format!("{CONSOLE_TABLE}:"));
        lines.extend(table.rows.iter().skip(1).map(|row| format!("    {}", row.join("  "))));
    }
    lines
}

pub(super) fn junit(run: &Run) -> Result<String, ReportError> {
    let case = |scenario: &Scenario| {
        let findings: Vec<String> = scenario
            .measurements
            .iter()
            .map(words::finding)
            .chain(scenario.checks.iter().map(|check| check.detail.clone()))
            .collect();
        json!({
            "class": printable(&Some(scenario.requirements.join(" ")).filter(|ids| !ids.is_empty()).unwrap_or(scenario.feature.clone())),
            "name": printable(&scenario.name),
            "seconds": format!("{:.3}", scenario.duration_s),
            "verdict": scenario.verdict,
            "element": element(scenario.verdict),
            "reason": printable(scenario.reason.as_deref().unwrap_or_default()),
            "why": printable(&why(scenario).join("\n")),
            "findings": printable(&findings.join("\n")),
        })
    };
    let count = |wanted| run.scenarios.iter().filter(|scenario| element(scenario.verdict) == Some(wanted)).count();
    let values = json!({
        "name": printable(&format!("{}{}", headline::unit_name(run), if run.simulated { " (simulated)" } else { "" })),
        "started": run.heading.started.format("%Y-%m-%dT%H:%M:%S").to_string(),
        "failures": count("failure"),
        "errors": count("error"),
        "skipped": count("skipped"),
        "cases": run.scenarios.iter().map(case).collect::<Vec<_>>(),
    });
    html::fill(include_str!("../../reports/templates/junit.xml"), values)
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn inert(text: &str) -> String {
    let text = printable(text).replace('\n', " ");
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

/// The byte-order mark makes Excel read it as UTF-8.
fn writer() -> csv::Writer<Vec<u8>> {
    csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::from("\u{FEFF}"))
}

/// Any rows of text. A negative number stays a number.
pub(crate) fn spreadsheet(rows: impl IntoIterator<Item = Vec<String>>) -> Result<Vec<u8>, ReportError> {
    let (mut writer, is_number) = (writer(), |text: &str| text.parse::<f64>().is_ok_and(f64::is_finite));
    for row in rows {
        let cells = row.into_iter().map(|text| if is_number(&text) { text } else { inert(&text) });
        writer.write_record(cells).map_err(ReportError::render)?;
    }
    writer.into_inner().map_err(ReportError::render)
}

pub(super) fn csv(run: &Run) -> Result<Vec<u8>, ReportError> {
    let heading = [
        "model",
        "serial",
        "simulated",
        "requirements",
        "scenario",
        "name",
        "label",
        "unit",
        "source",
        "basis",
        "verdict",
        "value",
        "uncertainty",
        "low",
        "high",
    ];
    let mut writer = writer();
    writer.write_record(heading).map_err(ReportError::render)?;
    for (scenario, measurement) in run
        .scenarios
        .iter()
        .flat_map(|scenario| scenario.measurements.iter().map(move |measurement| (scenario, measurement)))
    {
        let (basis, simulated) = (
            if measurement.attested { "attested" } else { "measured" },
            if run.simulated { "simulated" } else { "no" },
        );
        let texts: [&str; 11] = [
            &run.heading.model,
            &run.heading.serial,
            simulated,
            &scenario.requirements.join(" "),
            &scenario.name,
            &measurement.name,
            &measurement.label,
            &measurement.unit,
            &measurement.source,
            basis,
            &measurement.verdict.to_string(),
        ];
        let numbers = [Some(measurement.value), Some(measurement.uncertainty), measurement.low, measurement.high]
            .map(|number| number.map(|number| number.to_string()).unwrap_or_default());
        writer.write_record(texts.map(inert).iter().chain(&numbers)).map_err(ReportError::render)?;
    }
    writer.into_inner().map_err(ReportError::render)
}
