//! HTML, PDF, JUnit, CSV and plots. Each is a function of the record.
//!
//! A report is first composed as a `Document` of plain blocks, which the HTML template and the PDF writer both lay out.

pub(crate) mod archive;
pub(crate) mod compose;
pub(crate) mod coverage;
pub(crate) mod diff;
pub(crate) mod document;
pub(crate) mod exports;
mod files;
pub(crate) mod folder;
pub(crate) mod grid;
mod headline;
mod held;
pub(crate) mod history;
mod html;
pub(crate) mod manifest;
pub(crate) mod merge;
pub(crate) mod opening;
mod pdf;
pub(crate) mod picture;
pub(crate) mod plot;
pub(crate) mod shares;
mod survey;
mod timeline;

use std::path::{Path, PathBuf};

/// A report that cannot be read or written.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ReportError {
    #[error("{}: {source}", path.display())]
    Io { path: PathBuf, source: std::io::Error },
    #[error("{}: {problem}", path.display())]
    Invalid { path: PathBuf, problem: String },
    #[error("{} is in use: another run is writing to it; wait for that to end, or give another folder", .0.display())]
    Busy(PathBuf),
    #[error("cannot render the report: {0}")]
    Render(String),
}

impl ReportError {
    /// For `map_err`.
    pub fn at(path: &Path) -> impl FnOnce(std::io::Error) -> Self {
        move |source| Self::Io { path: path.into(), source }
    }

    fn render(cause: impl std::fmt::Debug) -> Self {
        Self::Render(format!("{cause:?}"))
    }
}
