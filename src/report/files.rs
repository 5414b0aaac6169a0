//! The files of a report's folder, and writing one safely.

use std::path::Path;

use super::ReportError;

pub(crate) const RESULTS: &str = "results.json";
pub(crate) const VALIDATION: &str = "validation.json";
pub(crate) const MATRIX: &str = "matrix.json";
/// A survey's record, for other programs.
pub(crate) const SURVEY: &str = "survey.json";
pub(crate) const EVIDENCE: &str = "evidence";
/// Where a folder's earlier results go when it is used again.
pub(crate) const EARLIER: &str = "earlier";
/// The reports that a merged one was made from.
pub(crate) const PARTS: &str = "parts";
/// What is rendered from the record.
pub(super) const RENDERED: [&str; 4] = ["report.html", "report.pdf", "junit.xml", "measurements.csv"];
pub(crate) const MANIFEST: &str = "manifest.sha256";
/// The names of the files that a user had in the folder when the manifest was written.
pub(super) const OTHERS: &str = "other-files.txt";
/// In the evidence: all that decided a run. It shows that the folder holds one.
pub(crate) const SETUP: &str = "setup.json";
/// The answers of a survey that has not ended. While it exists, the survey can be resumed.
pub(crate) const PROGRESS: &str = "answers-so-far.yaml";
/// The copy of a finished survey that is being changed. The record beside it stands until this one is finished.
pub(crate) const REOPENED: &str = "reopened";
/// In a survey's evidence: what its record says of earlier tries, corrections and the last survey.
pub(crate) const HISTORY: &str = "history.json";
/// The page that lists the reports of several benches.
pub(crate) const INDEX: &str = "index.html";

/// A record and what is made from it, without its evidence.
pub(super) fn of_a_record() -> impl Iterator<Item = &'static str> + Clone {
    [MANIFEST, OTHERS, SURVEY].into_iter().chain(RENDERED).chain([RESULTS])
}

/// All that the rig writes at the top of a folder, and would move aside for another run.
pub(super) fn of_a_folder() -> impl Iterator<Item = &'static str> + Clone {
    of_a_record().chain([VALIDATION, MATRIX, PROGRESS, PARTS, EVIDENCE, REOPENED])
}

/// Replaces a file in one step.
pub(crate) fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), ReportError> {
    crate::disk::replace(path, bytes.as_ref()).map_err(ReportError::at(path))
}

/// Removes a file, if it is there.
pub(crate) fn remove(path: &Path) -> Result<(), ReportError> {
    crate::disk::remove(path).map_err(ReportError::at(path))
}
