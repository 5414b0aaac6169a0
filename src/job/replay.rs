//! Judging a stored run's evidence again.

use std::path::{Path, PathBuf};

use super::{Failure, Front, Job, PROGRAM};
use crate::evidence::replay::{Replay, Tally};
use crate::report::folder::{self, EVIDENCE, Held, MANIFEST, PARTS, RESULTS};
use crate::report::manifest::{self, Mismatch};
use crate::report::{ReportError, diff};
use crate::verdict::record::Run;

pub(crate) enum Replayed {
    /// These files of the evidence are not as the manifest says, so nothing was replayed.
    Refused(Vec<Mismatch>),
    Done {
        run: Box<Run>,
        /// The scenarios whose verdicts are not the stored ones.
        differing: Vec<String>,
        /// How many transmissions were decoded again, and how many were taken from the journal.
        decoded: usize,
        as_stored: usize,
    },
}

/// The runs that are stored at a path, each with the name of its folder under `out`.
pub(crate) fn stored_runs(path: &Path, out: &Path) -> Result<Vec<(String, PathBuf)>, Failure> {
    let reports = folder::reports_in(path)?;
    if out.canonicalize().is_ok_and(|out| path.canonicalize().is_ok_and(|path| path == out)) {
        return Err(Failure::Usage("--out must not be the folder that is replayed".into()));
    }
    let mut runs = if path.join(PARTS).is_dir() { folder::reports_in(&path.join(PARTS))? } else { reports };
    // A part that was cut off before its first scenario has nothing to replay.
    let has_record = |folder: &Path| [RESULTS, MANIFEST].iter().any(|name| folder.join(name).exists());
    runs.retain(|(name, folder)| name.is_empty() || has_record(folder));
    Ok(runs)
}

pub(crate) fn replay(path: &Path, out: &Path, front: &Front) -> Result<Replayed, Failure> {
    let mut changed = manifest::verify_sources(path)?;
    changed.retain(|(name, _)| name.starts_with(EVIDENCE));
    if !changed.is_empty() {
        return Ok(Replayed::Refused(changed));
    }
    let (stored, evidence, tally) = (folder::load(path)?, path.join(EVIDENCE), Tally::default());
    let mut job = Job::restore(&evidence)?;
    job.setup.remarks.push(format!("This report was derived again from stored evidence by {PROGRAM}, with no bench."));
    let journal = Replay::open(&evidence, tally.clone()).map_err(ReportError::at(&evidence))?;
    let run = job.execute(Ok(Box::new(journal)), &Held::take_for_output(out)?, front)?;
    let changes = diff::compare(&stored, &run).verdicts.into_iter();
    let differing =
        changes.filter(|changed| changed.old.is_some() || !stored.incomplete).map(|changed| changed.scenario).collect();
    let (decoded, as_stored) = tally.get();
    Ok(Replayed::Done { run: Box::new(run), differing, decoded, as_stored })
}
