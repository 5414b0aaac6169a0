//! The files of a report's folder, and writing one safely.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::ReportError;

pub(crate) const RESULTS: &str = "results.json";
pub(crate) const VALIDATION: &str = "validation.json";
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

/// Replaces a file in one step, so that a crash or a power cut leaves either the old one or the new.
pub(crate) fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), ReportError> {
    let partial = PathBuf::from(format!("{}.partial", path.display()));
    let replace = || {
        fs::create_dir_all(path.parent().unwrap_or(Path::new("")))?;
        let mut file = fs::File::create(&partial)?;
        file.write_all(bytes.as_ref())?;
        file.sync_data()?;
        fs::rename(&partial, path)
    };
    replace().inspect_err(|_| drop(fs::remove_file(&partial))).map_err(ReportError::at(path))
}
