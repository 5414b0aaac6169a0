//! The record of a survey, to be signed: deficiencies first, then the ship, each unit, and what falls due.

mod ais_form;
mod export;
mod unit;

use std::path::Path;

pub(super) use self::export::export;
use super::document::{Block, Cell, Document};
use super::headline::{banner, tally};
use crate::text::printable;
use crate::verdict::Verdict;
use crate::verdict::record::{Run, Scenario};
use crate::verdict::survey::{Instrument, Survey};

pub(super) fn record(run: &Run, folder: &Path) -> Document {
    let verdict = run.verdict.to_string().to_uppercase();
    let by_heading = run.heading.survey.first().and_then(|(_, ship)| ship.split(',').next());
    let name = run.survey.as_ref().map(|survey| survey.ship.particulars.name.as_str()).or(by_heading);
    let ship: String = name.unwrap_or_default().chars().take(50).collect();
    let id = format!("{ship}: {verdict}   {}", run.heading.id);
    let mut document = Document::new(&format!("Record of a GMDSS survey: {ship}"), &id, run.simulated);
    banner(&mut document, run, None);
    let (deficiencies, open) = shortfalls(run);
    for (title, scenarios) in [("Deficiencies", &deficiencies), ("Not decided", &open)] {
        list_shortfalls(&mut document, title, scenarios);
    }
    match &run.survey {
        Some(survey) => overview(&mut document, survey),
        None => document.facts(run.heading.survey.iter().map(|(name, value)| (name.as_str(), value.clone()))),
    }
    document.heading(2, "Each unit");
    for scenarios in run.scenarios.chunk_by(|a, b| a.feature == b.feature) {
        unit::section(&mut document, run.survey.as_ref(), scenarios, folder);
    }
    for scenarios in run.scenarios.chunk_by(|a, b| a.feature == b.feature) {
        ais_form::form(&mut document, run.survey.as_ref(), scenarios);
    }
    document.heading(2, "Remarks and result");
    for remark in &run.remarks {
        document.paragraph(remark);
    }
    document.paragraph("No alert was asked for. What is attested was seen by the surveyor, and not measured.");
    let count = match deficiencies.len() {
        0 => "No deficiency was found".into(),
        1 => "1 deficiency is listed on the first page".into(),
        count => format!("{count} deficiencies are listed from the first page"),
    };
    document.blocks.push(Block::Signatures {
        result: printable(&format!("{ship}: {verdict}. {}. {count}.", tally(run))),
        roles: vec![("Surveyor".into(), printable(&run.heading.lab.tested_by)), ("Master".into(), String::new())],
    });
    document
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

fn overview(document: &mut Document, survey: &Survey) {
    document.heading(2, "The ship");
    let place: Vec<&str> = [&survey.place, &survey.position].into_iter().flatten().map(String::as_str).collect();
    let particulars = survey.ship.particulars.facts().into_iter().map(|fact| (fact.label, fact.value));
    document.paired_facts(particulars.chain([("Surveyed", survey.date.to_string()), ("At", place.join(", "))]));
    if survey.is_short {
        document.paragraph("This is the short survey: one unit of each kind, with no radiotelephone measured.");
    }
    let rows = survey.items.iter().zip(survey.ship.items()).map(|(surveyed, (id, item))| {
        let [model, serial, location] =
            [&item.model, &item.serial, &item.location].map(|text| text.clone().unwrap_or_default().into());
        vec![Cell::from(id.title()).linked(format!("#{id}")), model, serial, location, surveyed.verdict.into()]
    });
    document
        .table(&[("Equipment", 2.2), ("Model", 2.8), ("Serial number", 1.7), ("Location", 2.1), ("Result", 1.5)], rows);
    if let Some(changes) = &survey.changes {
        document.heading(2, "Changes since the last survey");
        if changes.is_empty() {
            document.paragraph("None.");
        }
        let or_none = |text: &str| Cell::from(if text.is_empty() { "none" } else { text });
        let rows =
            changes.iter().map(|change| vec![change.what.as_str().into(), or_none(&change.was), or_none(&change.now)]);
        document.table(&[("What", 1.0), ("Was", 1.0), ("Now", 1.0)], rows);
    }
    due_dates(document, survey);
    if !survey.instruments.is_empty() {
        document.heading(2, "Instruments");
        let rows = survey.instruments.iter().map(|instrument| instrument_row(instrument, survey));
        document.table(&[("Instrument", 5.0), ("Serial number", 1.7), ("Calibrated", 1.7), ("Due", 1.9)], rows);
    }
}

fn due_dates(document: &mut Document, survey: &Survey) {
    document.heading(2, "Due dates");
    let mut due: Vec<_> = survey.due.iter().collect();
    due.sort_by_key(|due| due.date);
    let rows = due.iter().map(|due| {
        let note = match due.item {
            None => "about then, within the window of the ship's certificate",
            Some(_) if due.date < survey.date => "OVERDUE",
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

fn instrument_row(instrument: &Instrument, survey: &Survey) -> Vec<Cell> {
    let calibrated = instrument.calibrated.map_or("not calibrated".into(), |date| date.to_string());
    let due = instrument.due.map(|date| format!("{date}{}", if date < survey.date { ", OVERDUE" } else { "" }));
    vec![
        instrument.name.as_str().into(),
        instrument.serial.as_str().into(),
        calibrated.into(),
        due.unwrap_or_default().into(),
    ]
}
