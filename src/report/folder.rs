//! A report's folder: reading its record, and writing that with its reports.

use std::fs;
use std::path::{Path, PathBuf};

use super::document::Document;
pub(crate) use super::files::{
    EARLIER, EVIDENCE, HISTORY, MANIFEST, MATRIX, PARTS, PROGRESS, REOPENED, RESULTS, SETUP, VALIDATION, remove, write,
};
use super::files::{INDEX, RENDERED, SURVEY};
pub(crate) use super::headline::tally;
pub(crate) use super::held::{Held, unused_name};
pub(crate) use super::survey::conclusion;
use super::{ReportError, compose, exports, html, manifest, pdf, survey};
use crate::verdict::history::History;
use crate::verdict::record::{FORMAT, Run};

const LARGEST_RESULTS_BYTES: u64 = 256 << 20;

pub(crate) fn write_results(folder: &Path, run: &Run) -> Result<(), ReportError> {
    write(&folder.join(RESULTS), serde_json::to_vec(run).map_err(ReportError::render)?)
}

/// Writes every report of a record. A survey's is the record to sign.
pub(crate) fn render(folder: &Path, run: &Run) -> Result<(), ReportError> {
    let history = (!run.heading.survey.is_empty()).then(|| load_history(folder, run)).transpose()?;
    let document =
        history.as_ref().map_or_else(|| compose::report(run, folder), |history| survey::record(run, history, folder));
    if let Some(export) = history.and_then(|history| survey::export(run, &history)) {
        write(&folder.join(SURVEY), format!("{export:#}\n"))?;
    }
    let [.., junit, table] = RENDERED.map(|name| folder.join(name));
    write(&junit, exports::junit(run)?)?;
    write(&table, exports::csv(run)?)?;
    write_pages(folder, &document)
}

/// Writes a document as HTML and as PDF.
pub(crate) fn write_pages(folder: &Path, document: &Document) -> Result<(), ReportError> {
    let [page, printable, ..] = RENDERED.map(|name| folder.join(name));
    write(&page, html::page(document)?)?;
    write(&printable, pdf::render(document)?)
}

/// Writes the record, its reports, and the manifest over all of it. While there is no manifest, the rest may be stale.
pub(crate) fn finish(folder: &Held, run: &Run) -> Result<(), ReportError> {
    remove(&folder.join(MANIFEST))?;
    write_results(folder, run)?;
    seal(folder, run)
}

/// Writes the reports of the record that is in the folder, and the manifest.
pub(crate) fn seal(folder: &Held, run: &Run) -> Result<(), ReportError> {
    render(folder, run)?;
    manifest::write(folder)
}

/// Does that if a crash kept it from being done.
pub(crate) fn seal_if_open(folder: &Held) -> Result<(), ReportError> {
    if folder.join(RESULTS).exists() && !folder.join(MANIFEST).exists() { seal(folder, &load(folder)?) } else { Ok(()) }
}

/// Whether that very record is in the folder, with its reports and its manifest.
pub(crate) fn is_finished_with(folder: &Path, run: &Run) -> bool {
    folder.join(MANIFEST).exists() && fs::read(folder.join(RESULTS)).ok() == serde_json::to_vec(run).ok()
}

pub(crate) fn write_index(folder: &Path, runs: &[(String, Run)]) -> Result<PathBuf, ReportError> {
    let path = folder.join(INDEX);
    write(&path, html::page(&compose::index(runs))?).map(|()| path)
}

pub(crate) fn load(folder: &Path) -> Result<Run, ReportError> {
    let path = folder.join(RESULTS);
    let invalid = |problem: String| ReportError::Invalid { path: path.clone(), problem };
    let text = crate::text::read(&path, LARGEST_RESULTS_BYTES).map_err(|error| invalid(error.to_string()))?;
    let run: Run = serde_json::from_str(&text).map_err(|error| invalid(error.to_string()))?;
    if run.format == FORMAT {
        // The first records of this format say so only in their notice.
        let said_so =
            run.notice.as_ref().is_some_and(|notice| notice.starts_with(crate::bench::safety::escape::OWN_ALERT));
        Ok(Run { sent_real_alert: run.sent_real_alert || said_so, ..run })
    } else {
        Err(invalid(format!("it has format {}, and this release reads format {FORMAT}", run.format)))
    }
}

/// Nothing if the file is not there.
pub(crate) fn load_json<T: serde::de::DeserializeOwned>(path: &Path) -> Result<Option<T>, ReportError> {
    let invalid = |problem: String| ReportError::Invalid { path: path.into(), problem };
    let read = || {
        let text = crate::text::read(path, LARGEST_RESULTS_BYTES).map_err(|error| invalid(error.to_string()))?;
        serde_json::from_str(&text).map_err(|error| invalid(error.to_string()))
    };
    path.exists().then(read).transpose()
}

pub(crate) fn write_json(path: &Path, value: &impl serde::Serialize) -> Result<(), ReportError> {
    write(path, serde_json::to_vec_pretty(value).map_err(ReportError::render)?)
}

/// That of the survey whose record is in the folder.
pub(crate) fn load_history(folder: &Path, run: &Run) -> Result<History, ReportError> {
    let stored: Option<History> = load_json(&folder.join(EVIDENCE).join(HISTORY))?;
    Ok(stored
        .filter(|history| history.record.as_ref() == Some(&run.heading.id))
        .unwrap_or_else(|| History::implied_by(run)))
}

/// The folder itself if it is a report or the start of one, or else those directly inside it that are. Each comes with its name there.
pub(crate) fn reports_in(path: &Path) -> Result<Vec<(String, PathBuf)>, ReportError> {
    let folder = if path.is_file() && path.ends_with(RESULTS) { path.parent().unwrap_or(path) } else { path };
    let (own, first_parts) = (format!("{EVIDENCE}/{SETUP}"), format!("{PARTS}/1/{EVIDENCE}/{SETUP}"));
    let signs = [RESULTS, MANIFEST, PROGRESS, &own, &first_parts];
    let is_report = |folder: &Path| signs.iter().any(|sign| folder.join(sign).exists());
    if is_report(folder) {
        return Ok(vec![(String::new(), folder.into())]);
    }
    let entries =
        fs::read_dir(folder).map_err(ReportError::at(folder))?.flatten().filter(|entry| is_report(&entry.path()));
    let mut found: Vec<(String, PathBuf)> =
        entries.map(|entry| (entry.file_name().to_string_lossy().into(), entry.path())).collect();
    found.sort();
    if found.is_empty() {
        Err(ReportError::Invalid { path: folder.into(), problem: format!("there is no {RESULTS} in it") })
    } else {
        Ok(found)
    }
}
