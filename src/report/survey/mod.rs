//! The record of a survey, to be signed: deficiencies first, then the ship, each unit, and what falls due.

mod ais_form;
mod export;
mod history;
mod unit;

use std::path::Path;

use chrono::NaiveDate;

pub(super) use self::export::export;
use self::history::or_none;
use super::document::{Block, Cell, Document};
use super::headline::{banner, tally};
use crate::order::Order;
use crate::text::printable;
use crate::verdict::Verdict;
use crate::verdict::history::History;
use crate::verdict::record::{Run, Scenario};
use crate::verdict::survey::{Instrument, Survey};

pub(super) fn record(run: &Run, history: &History, folder: &Path) -> Document {
    let verdict = run.verdict.to_string().to_uppercase();
    let by_heading = run.heading.survey.first().and_then(|(_, ship)| ship.split(',').next());
    let name = run.survey.as_ref().map(|survey| survey.ship.particulars.name.as_str()).or(by_heading);
    let ship: String = name.unwrap_or_default().chars().take(50).collect();
    let id = format!("{ship}: {verdict}   {}", run.heading.id);
    let mut document = Document::new(&format!("Record of a GMDSS survey: {ship}"), &id, run.simulated);
    banner(&mut document, run, None);
    document.blocks.extend(history.warnings.iter().map(|warning| Block::Notice { text: printable(warning) }));
    let (deficiencies, open) = shortfalls(run);
    list_shortfalls(&mut document, "Deficiencies", &deficiencies);
    history::findings(&mut document, history);
    history::gaps(&mut document, history);
    list_shortfalls(&mut document, "Not decided", &open);
    match &run.survey {
        Some(survey) => overview(&mut document, survey, history, folder),
        None => document.facts(run.heading.survey.iter().map(|(name, value)| (name.as_str(), value.clone()))),
    }
    history::corrections(&mut document, history);
    history::photos(&mut document, history, folder);
    document.heading(2, "Each unit");
    for scenarios in run.scenarios.chunk_by(|a, b| a.feature == b.feature) {
        unit::section(&mut document, run.survey.as_ref(), history, scenarios, folder);
    }
    for scenarios in run.scenarios.chunk_by(|a, b| a.feature == b.feature) {
        ais_form::form(&mut document, run.survey.as_ref(), scenarios);
    }
    document.heading(2, "Remarks and result");
    for remark in &run.remarks {
        document.paragraph(remark);
    }
    document.paragraph("No alert was asked for. What is attested was seen by the surveyor, and not measured.");
    document.blocks.push(Block::Signatures {
        result: printable(&format!("{ship}: {verdict}. {}. {}.", tally(run), conclusion(run, history))),
        roles: vec![("Surveyor".into(), printable(&run.heading.lab.tested_by)), ("Master".into(), String::new())],
    });
    document
}

/// What is signed for. It never says that nothing was found if something was.
pub(crate) fn conclusion(run: &Run, history: &History) -> String {
    let said = |count: usize, one: &str, several: &str| match count {
        0 => None,
        1 => Some(format!("1 {one}")),
        _ => Some(format!("{count} {several}")),
    };
    let found = [
        said(
            shortfalls(run).0.len(),
            "deficiency is listed on the first page",
            "deficiencies are listed from the first page",
        ),
        said(
            history.still_open().count(),
            "earlier finding is not shown to be put right",
            "earlier findings are not shown to be put right",
        ),
        said(
            history.put_right().count(),
            "deficiency was found and put right",
            "deficiencies were found and put right",
        ),
    ];
    let unconfirmed = history.gaps().filter(|gap| gap.is_deficiency.is_none()).count();
    let gaps =
        said(unconfirmed, "gap in what she carries is to be confirmed", "gaps in what she carries are to be confirmed");
    let nothing = found.iter().all(Option::is_none).then(|| match gaps {
        Some(_) => "No deficiency was found in her units".to_owned(),
        None => "No deficiency was found".to_owned(),
    });
    nothing.into_iter().chain(found.into_iter().flatten()).chain(gaps).collect::<Vec<_>>().join(". ")
}

/// What failed, and what neither failed nor passed.
fn shortfalls(run: &Run) -> (Vec<&Scenario>, Vec<&Scenario>) {
    let short = run.scenarios.iter().filter(|scenario| scenario.verdict != Verdict::Pass);
    short.partition(|scenario| scenario.verdict == Verdict::Fail)
}

fn list_shortfalls(document: &mut Document, title: &str, scenarios: &[&Scenario]) {
    if scenarios.is_empty() {
        return;
    }
    document.heading(2, title);
    let row = |scenario: &&Scenario| {
        let subject = Cell::from(scenario.feature.as_str()).with_small(&scenario.name);
        vec![subject, scenario.reason.clone().unwrap_or_default().into(), scenario.verdict.into()]
    };
    document.table(&[("Equipment", 2.8), ("What was found", 6.0), ("Result", 1.5)], scenarios.iter().map(row));
}

fn overview(document: &mut Document, survey: &Survey, history: &History, folder: &Path) {
    let last_day = history.last_day().unwrap_or(survey.date).max(survey.date);
    let days = if last_day == survey.date { last_day.to_string() } else { format!("{} to {last_day}", survey.date) };
    document.heading(2, "The ship");
    let place: Vec<&str> = [&survey.place, &survey.position].into_iter().flatten().map(String::as_str).collect();
    let particulars = survey.ship.particulars.facts().into_iter().map(|fact| (fact.label, fact.value));
    document.paired_facts(particulars.chain([("Surveyed", days), ("At", place.join(", "))]));
    if survey.is_short {
        document.paragraph("This is the short survey: one unit of each kind, with no radiotelephone measured.");
    }
    let rows = survey.items.iter().zip(survey.ship.items()).map(|(surveyed, (id, item))| {
        let [model, serial, location] =
            [&item.model, &item.serial, &item.location].map(|text| text.clone().unwrap_or_default().into());
        let tested = history.tested.iter().find(|tested| tested.item == id).map(|tested| tested.in_words());
        let title = Cell::from(id.title()).linked(format!("#{id}")).with_small(&tested.unwrap_or_default());
        vec![title, model, serial, location, surveyed.verdict.into()]
    });
    let columns =
        [("Equipment, and day", 2.2), ("Model", 2.8), ("Serial number", 1.7), ("Location", 2.1), ("Result", 1.5)];
    document.table(&columns, rows);
    history.carriage.iter().for_each(|carriage| document.paragraph(&carriage.basis));
    history::notes(document, history, None, folder);
    if let Some(changes) = &survey.changes {
        document.heading(2, "Changes since the last survey");
        if changes.is_empty() {
            document.paragraph("None.");
        }
        let rows =
            changes.iter().map(|change| vec![change.what.as_str().into(), or_none(&change.was), or_none(&change.now)]);
        document.table(&[("What", 1.0), ("Was", 1.0), ("Now", 1.0)], rows);
    }
    history.last_survey.iter().for_each(|last| history::last_survey(document, last));
    due_dates(document, survey, last_day);
    if !survey.instruments.is_empty() {
        document.heading(2, "Instruments");
        let rows = survey.instruments.iter().map(|instrument| instrument_row(instrument, last_day));
        document.table(&[("Instrument", 5.0), ("Serial number", 1.7), ("Calibrated", 1.7), ("Due", 1.9)], rows);
    }
}

fn due_dates(document: &mut Document, survey: &Survey, last_day: NaiveDate) {
    document.heading(2, "Due dates");
    let mut due: Vec<_> = survey.due.iter().collect();
    due.order_by_key(|due| due.date);
    let rows = due.iter().map(|due| {
        let note = match due.item {
            None => "about then, within the window of the ship's certificate",
            Some(_) if due.date < last_day => "OVERDUE",
            Some(_) => "",
        };
        let subject = due.item.map_or("The ship".into(), |id| id.title());
        vec![Cell::from(due.date.to_string()), format!("Next {}", due.what).into(), subject.into(), note.into()]
    });
    document.table(&[("Date", 1.3), ("What", 2.6), ("Of", 2.0), ("", 4.4)], rows);
    if due.iter().all(|due| due.item.is_some()) {
        document.paragraph("Next survey: once what did not pass is put right.");
    }
}

fn instrument_row(instrument: &Instrument, last_day: NaiveDate) -> Vec<Cell> {
    let calibrated = instrument.calibrated.map_or("not calibrated".into(), |date| date.to_string());
    let due = instrument.due.map(|date| format!("{date}{}", if date < last_day { ", OVERDUE" } else { "" }));
    vec![
        instrument.name.as_str().into(),
        instrument.serial.as_str().into(),
        calibrated.into(),
        due.unwrap_or_default().into(),
    ]
}
