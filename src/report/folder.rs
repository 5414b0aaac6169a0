//! A report's folder: reading it, and writing it without losing anything.

use std::fs;
use std::path::{Path, PathBuf};

pub(crate) use super::compose::tally;
use super::document::Document;
pub(crate) use super::files::{EARLIER, EVIDENCE, MANIFEST, PARTS, RESULTS, VALIDATION, write};
use super::files::{RENDERED, SURVEY};
use super::{ReportError, compose, exports, html, manifest, pdf, survey};
use crate::verdict::record::{FORMAT, Run};

const LARGEST_RESULTS_BYTES: u64 = 256 << 20;

/// Makes a folder ready for a run.
pub(crate) fn prepare(folder: &Path) -> Result<(), ReportError> {
    shelve(folder)?;
    fs::create_dir_all(folder.join(EVIDENCE)).map_err(ReportError::at(folder))
}

/// Results that are already in a folder are moved aside, never erased.
pub(crate) fn shelve(folder: &Path) -> Result<(), ReportError> {
    shelve_with(folder, &[VALIDATION, EVIDENCE, PARTS])
}

/// The same of a record alone, whose evidence is to be added to.
pub(crate) fn shelve_record(folder: &Path) -> Result<(), ReportError> {
    shelve_with(folder, &[])
}

fn shelve_with(folder: &Path, more: &[&'static str]) -> Result<(), ReportError> {
    let ours = || {
        let names = RENDERED.into_iter().chain([RESULTS, SURVEY, MANIFEST]).chain(more.iter().copied());
        names.filter(|name| folder.join(name).exists())
    };
    if let Some(shelf) = (1..)
        .map(|number: u32| folder.join(EARLIER).join(number.to_string()))
        .find(|shelf| !shelf.exists())
        .filter(|_| ours().next().is_some())
    {
        fs::create_dir_all(&shelf)
            .and_then(|()| ours().try_for_each(|name| fs::rename(folder.join(name), shelf.join(name))))
            .map_err(ReportError::at(&shelf))?;
    }
    Ok(())
}

/// Moves a run's files. Its evidence goes last, since that is what shows where the run is.
pub(crate) fn move_run(from: &Path, to: &Path) -> Result<(), ReportError> {
    fs::create_dir_all(to).map_err(ReportError::at(to))?;
    for name in RENDERED.into_iter().chain([MANIFEST, RESULTS, EVIDENCE]).filter(|name| from.join(name).exists()) {
        fs::rename(from.join(name), to.join(name)).map_err(ReportError::at(to))?;
    }
    Ok(())
}

pub(crate) fn write_results(folder: &Path, run: &Run) -> Result<(), ReportError> {
    write(&folder.join(RESULTS), serde_json::to_vec(run).map_err(ReportError::render)?)
}

/// Writes every report of a record. A survey's is the record to sign.
pub(crate) fn render(folder: &Path, run: &Run) -> Result<(), ReportError> {
    let document =
        if run.heading.survey.is_empty() { compose::report(run, folder) } else { survey::record(run, folder) };
    if let Some(export) = survey::export(run) {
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

/// Writes the record, its reports, and the manifest over all of it.
pub(crate) fn finish(folder: &Path, run: &Run) -> Result<(), ReportError> {
    write_results(folder, run)?;
    render(folder, run)?;
    manifest::write(folder)
}

pub(crate) fn write_index(folder: &Path, runs: &[(String, Run)]) -> Result<PathBuf, ReportError> {
    let path = folder.join("index.html");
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

/// The folder itself if it is a report, or else those directly inside it that are. Each comes with its name there.
pub(crate) fn reports_in(path: &Path) -> Result<Vec<(String, PathBuf)>, ReportError> {
    let folder = if path.is_file() && path.ends_with(RESULTS) { path.parent().unwrap_or(path) } else { path };
    let is_report = |folder: &Path| folder.join(RESULTS).exists() || folder.join(MANIFEST).exists();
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
