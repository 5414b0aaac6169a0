//! What a survey's record says of the way to its result: what was put right, what was corrected, and what she lacks.

use std::path::Path;

use chrono::{DateTime, Utc};

use crate::report::document::{Cell, Document, attachment};
use crate::ship::ItemId;
use crate::verdict::history::{Finding, History, LastSurvey};

pub(super) fn minute(time: DateTime<Utc>) -> String {
    time.format("%Y-%m-%d %H:%M UTC").to_string()
}

pub(super) fn or_none(text: &str) -> Cell {
    Cell::from(if text.is_empty() { "none" } else { text })
}

fn finding_row(finding: &Finding) -> Vec<Cell> {
    let photo = (!finding.photos.is_empty()).then(|| "A photo is under \"Photos of earlier findings\"".to_owned());
    let details: Vec<String> = [minute(finding.found)].into_iter().chain(finding.notes.clone()).chain(photo).collect();
    vec![
        Cell::from(finding.title.as_str()).with_small(&finding.check),
        Cell::from(finding.reason.as_str()).with_small(&details.join(". ")),
        Cell::from(finding.fate.in_words()).with_small(&finding.put_right.map(minute).unwrap_or_default()),
    ]
}

/// They belong on the first page, under the deficiencies.
pub(super) fn findings(document: &mut Document, history: &History) {
    let lists: [(&str, Vec<&Finding>); 2] = [
        ("Found earlier, and not shown to be put right", history.still_open().collect()),
        ("Found and put right", history.put_right().collect()),
    ];
    for (title, findings) in lists.into_iter().filter(|(_, findings)| !findings.is_empty()) {
        document.heading(2, title);
        let columns = [("Equipment", 2.6), ("What was found", 5.0), ("What became of it", 2.7)];
        document.table(&columns, findings.into_iter().map(finding_row));
    }
}

/// A gap that the surveyor has confirmed is among the deficiencies.
pub(super) fn gaps(document: &mut Document, history: &History) {
    let gaps: Vec<_> = history.gaps().filter(|gap| gap.is_deficiency != Some(true)).collect();
    if gaps.is_empty() {
        return;
    }
    document.heading(2, "What she should carry");
    let rows = gaps.into_iter().map(|gap| {
        let said = if gap.is_deficiency.is_none() { "To be confirmed" } else { "No deficiency" };
        vec![gap.text.as_str().into(), Cell::from(said).with_small(gap.note.as_deref().unwrap_or_default())]
    });
    document.table(&[("What is missing", 7.0), ("The surveyor's finding", 3.3)], rows);
}

pub(super) fn photos(document: &mut Document, history: &History, folder: &Path) {
    let pictured: Vec<&Finding> = history.findings.iter().filter(|finding| !finding.photos.is_empty()).collect();
    if !pictured.is_empty() {
        document.heading(2, "Photos of earlier findings");
    }
    for finding in pictured {
        document.paragraph(&format!("{}, {}: {}", finding.title, minute(finding.found), finding.reason));
        document.blocks.extend(finding.photos.iter().filter_map(|path| attachment(folder, path)));
    }
}

pub(super) fn corrections(document: &mut Document, history: &History) {
    if history.corrections.is_empty() {
        return;
    }
    document.heading(2, "Corrections");
    document.paragraph("These entries were changed after the tests had begun. The stored signals were judged again.");
    let rows = history.corrections.iter().map(|one| {
        vec![Cell::from(one.what.as_str()).with_small(&minute(one.at)), or_none(&one.was), or_none(&one.now)]
    });
    document.table(&[("What", 2.0), ("Was", 1.0), ("Now", 1.0)], rows);
}

pub(super) fn last_survey(document: &mut Document, last: &LastSurvey) {
    let day = last.date.map_or(String::new(), |date| format!(", on {date},"));
    let listed =
        |what, found: &[String]| found.iter().map(move |one| vec![one.as_str().into(), Cell::from(what)]).collect();
    let rows: Vec<Vec<Vec<Cell>>> =
        vec![listed("A deficiency", &last.deficiencies), listed("Put right then", &last.put_right)];
    document.table(&[(&format!("What the last survey{day} found"), 8.0), ("", 2.3)], rows.concat());
}

/// Those of a unit, or else of the ship.
pub(super) fn notes(document: &mut Document, history: &History, item: Option<ItemId>, folder: &Path) {
    let own = || history.notes.iter().filter(|note| note.item == item);
    let rows =
        own().map(|note| vec![note.about.as_str().into(), note.text.as_deref().unwrap_or("A photo, below").into()]);
    document.table(&[("Given with", 1.0), ("Note", 1.0)], rows);
    document.blocks.extend(own().filter_map(|note| attachment(folder, note.photo.as_ref()?)));
}
