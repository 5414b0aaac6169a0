//! The reports' folder, which is all of the disk that a page can see.

use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::job::{Failure, resume};
use crate::report::diff;
use crate::report::folder::{self, RESULTS};
use crate::survey::unfinished_ship;
use crate::verdict::record::Heading;
use crate::verdict::{Verdict, words};

const MOST_LISTED: usize = 200;

/// The little of a record that the list needs.
#[derive(Deserialize)]
struct Summary {
    verdict: Verdict,
    simulated: bool,
    #[serde(default)]
    incomplete: bool,
    #[serde(default)]
    heading: Heading,
}

#[derive(Default, Serialize)]
pub(super) struct Entry {
    name: String,
    subject: String,
    started: String,
    verdict: Option<Verdict>,
    simulated: bool,
    is_survey: bool,
    is_unfinished: bool,
    /// Its record stands, and a copy of it is being changed.
    is_reopened: bool,
    /// Its pages have been written, as they have not after a crash.
    has_pages: bool,
}

/// The file or folder of that name inside `root`. A link that leads out of it is refused too.
pub(super) fn find(name: &str, root: &Path) -> Result<PathBuf, Failure> {
    let is_plain = !name.is_empty()
        && !name.contains(['\\', ':'])
        && Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
    let path = root.join(name);
    let is_inside = || Some(path.canonicalize().ok()?.starts_with(root.canonicalize().ok()?));
    if is_plain && is_inside() == Some(true) {
        Ok(path)
    } else {
        Err(Failure::Usage(format!("{name:?} is not among the reports")))
    }
}

pub(super) fn name_of(folder: &Path, root: &Path) -> String {
    folder.strip_prefix(root).unwrap_or(folder).to_string_lossy().replace('\\', "/")
}

fn summary(folder: &Path) -> Option<Summary> {
    serde_json::from_reader(std::io::BufReader::new(std::fs::File::open(folder.join(RESULTS)).ok()?)).ok()
}

pub(super) fn is_survey(folder: &Path) -> bool {
    unfinished_ship(folder).is_some() || summary(folder).is_some_and(|summary| !summary.heading.survey.is_empty())
}

fn entry(folder: &Path, root: &Path) -> Option<Entry> {
    let (name, unfinished) = (name_of(folder, root), unfinished_ship(folder));
    let Some(Summary { verdict, simulated, incomplete, heading }) = summary(folder) else {
        return Some(Entry { name, subject: unfinished?, is_survey: true, is_unfinished: true, ..Entry::default() });
    };
    let is_reopened = folder.join(folder::REOPENED).exists();
    let unit = format!("{} {}", if heading.model.is_empty() { &heading.kind } else { &heading.model }, heading.serial);
    Some(Entry {
        name,
        subject: heading.survey.first().map_or(unit, |(_, ship)| ship.clone()),
        started: heading.started.format("%Y-%m-%d %H:%M UTC").to_string(),
        verdict: Some(verdict),
        simulated,
        is_survey: !heading.survey.is_empty(),
        is_reopened,
        is_unfinished: unfinished.is_some() && !is_reopened || incomplete && resume::holds_a_run(folder),
        has_pages: folder.join("report.html").exists(),
    })
}

fn folders_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir())).map(|entry| entry.path()).collect()
}

/// The newest first. A run of several benches has its reports one folder down.
pub(super) fn list(root: &Path) -> Vec<Entry> {
    let mut folders = folders_in(root);
    folders.sort_by_cached_key(|folder| std::cmp::Reverse(folder.metadata().and_then(|found| found.modified()).ok()));
    let entries = |folder: &PathBuf| match entry(folder, root) {
        Some(entry) => vec![entry],
        None => folders_in(folder).iter().filter_map(|inner| entry(inner, root)).collect(),
    };
    folders.iter().flat_map(entries).take(MOST_LISTED).collect()
}

pub(super) fn compare(old: &str, new: &str, root: &Path) -> Result<Value, Failure> {
    let comparison = diff::compare(&folder::load(&find(old, root)?)?, &folder::load(&find(new, root)?)?);
    let moved = |moved: &diff::Moved| {
        json!({
            "scenario": moved.scenario,
            "label": moved.new.label,
            "old": words::value(&moved.old),
            "new": words::value(&moved.new),
            "limit": words::limit(&moved.new),
        })
    };
    Ok(json!({
        "regression": comparison.regression,
        "verdicts": comparison.verdicts,
        "measurements": comparison.measurements.iter().map(moved).collect::<Vec<_>>(),
        "warnings": comparison.warnings,
    }))
}
