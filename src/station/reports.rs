//! The reports' folder, which is all of the disk that a page can see.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::bench::Rig;
use crate::job::{Failure, resume};
use crate::order::Order;
use crate::report::folder::{self, EARLIER, MANIFEST, REOPENED, RESULTS};
use crate::report::{diff, manifest};
use crate::survey::unfinished_ship;
use crate::verdict::record::Heading;
use crate::verdict::{Verdict, words};

/// Reports are looked for this many folders down.
const DEEPEST: usize = 5;

/// The little of a record that the list needs.
#[derive(Clone, Deserialize)]
struct Summary {
    verdict: Verdict,
    simulated: bool,
    #[serde(default)]
    incomplete: bool,
    #[serde(default)]
    sent_real_alert: bool,
    #[serde(default)]
    heading: Heading,
    scenarios: Vec<Judged>,
}

#[derive(Clone, Deserialize)]
struct Judged {
    verdict: Verdict,
}

#[derive(Default, Serialize)]
pub(super) struct Entry {
    name: String,
    subject: String,
    serial: String,
    started: String,
    #[serde(skip)]
    time: DateTime<Utc>,
    verdict: Option<Verdict>,
    simulated: bool,
    is_survey: bool,
    is_unfinished: bool,
    /// Its record stands, and a copy of it is being changed.
    is_reopened: bool,
    /// A later one has taken its place in its folder.
    is_replaced: bool,
    /// Why its record cannot be read.
    damage: Option<String>,
    /// The rig on offer on which what it left undecided can be run.
    resumes_on: Option<String>,
    /// Its pages have been written, as they have not after a crash.
    has_pages: bool,
}

/// The length of a file, and when it was changed.
type Stamp = Option<(u64, SystemTime)>;

/// What was worked out from some files, for as long as they stay as they were.
struct Memo<T>(Mutex<BTreeMap<PathBuf, (Vec<Stamp>, T)>>);

/// What is known of the reports. Reading or hashing hundreds of them again for each look would take too long.
#[derive(Default)]
pub(super) struct Shelf {
    summaries: Memo<Result<Summary, String>>,
    mismatches: Memo<Option<String>>,
}

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().and_then(|found| Some((found.len(), found.modified().ok()?)))
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Clone> Memo<T> {
    fn get(&self, key: &Path, stamps: Vec<Stamp>, work_out: impl FnOnce() -> T) -> T {
        let all = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = all().get(key).filter(|(then, _)| *then == stamps).map(|(_, known)| known.clone());
        known.unwrap_or_else(|| {
            let found = work_out();
            all().insert(key.into(), (stamps, found.clone()));
            found
        })
    }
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

fn summary(folder: &Path) -> Result<Summary, String> {
    let file = std::fs::File::open(folder.join(RESULTS)).map_err(|error| format!("{RESULTS}: {error}"))?;
    serde_json::from_reader(std::io::BufReader::new(file)).map_err(|error| format!("{RESULTS}: {error}"))
}

pub(super) fn is_survey(folder: &Path) -> bool {
    unfinished_ship(folder).is_some() || summary(folder).is_ok_and(|summary| !summary.heading.survey.is_empty())
}

fn folders_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir())).map(|entry| entry.path()).collect()
}

impl Shelf {
    fn entry(&self, folder: &Path, root: &Path, offered: &[(Rig, String)]) -> Option<Entry> {
        let (name, ship, holds_a_run) = (name_of(folder, root), unfinished_ship(folder), resume::holds_a_run(folder));
        let has = |file: &str| folder.join(file).exists();
        let (is_replaced, is_reopened) = (name.split('/').any(|part| part == EARLIER), has(REOPENED));
        let mut entry = Entry { name, is_replaced, is_reopened, has_pages: has("report.html"), ..Entry::default() };
        let is_undecided = match self.summaries.get(folder, vec![stamp(&folder.join(RESULTS))], || summary(folder)) {
            Ok(Summary { verdict, simulated, incomplete, sent_real_alert, heading, scenarios }) => {
                let unit = if heading.model.is_empty() { &heading.kind } else { &heading.model };
                entry.subject = heading.survey.first().map_or(unit, |(_, ship)| ship).clone();
                entry.is_survey = !heading.survey.is_empty();
                entry.is_unfinished = ship.is_some() && !is_reopened || incomplete && holds_a_run;
                (entry.serial, entry.time, entry.verdict, entry.simulated) =
                    (heading.serial, heading.started, Some(verdict), simulated);
                let is_open = |one: &Judged| [Verdict::NotRun, Verdict::Error].contains(&one.verdict);
                !sent_real_alert && (incomplete || scenarios.iter().any(is_open))
            }
            Err(damage) => {
                let is_damaged = has(RESULTS) || has(MANIFEST) && !has(folder::VALIDATION) && !has(folder::MATRIX);
                if !is_damaged && !holds_a_run && ship.is_none() {
                    return None;
                }
                entry.time = stamp(folder).map(|(_, changed)| changed.into()).unwrap_or_default();
                (entry.is_survey, entry.is_unfinished, entry.damage) =
                    (ship.is_some(), !is_damaged, is_damaged.then_some(damage));
                entry.subject = ship.unwrap_or_default();
                !is_damaged
            }
        };
        let mut rigs = offered.iter().filter(|_| is_undecided && holds_a_run && !is_replaced);
        entry.resumes_on = rigs.find(|(rig, _)| resume::is_of(folder, rig)).map(|(_, name)| name.clone());
        Some(Entry { started: entry.time.format("%Y-%m-%d %H:%M:%S UTC").to_string(), ..entry })
    }

    /// The newest first, with those of several benches and those that were moved aside.
    pub fn list(&self, root: &Path, offered: &[(Rig, String)]) -> Vec<Entry> {
        let (mut entries, mut folders) = (Vec::new(), folders_in(root));
        for _ in 0..DEEPEST {
            for folder in std::mem::take(&mut folders) {
                if crate::campaign::is_in(&folder) {
                    continue;
                }
                let entry = self.entry(&folder, root, offered);
                folders.extend(folders_in(&if entry.is_some() { folder.join(EARLIER) } else { folder }));
                entries.extend(entry);
            }
        }
        entries.order_by_key(|entry| std::cmp::Reverse(entry.time));
        entries
    }

    /// The first way in which a report is not as its manifest says.
    pub fn mismatch(&self, folder: &Path) -> Result<Option<String>, Failure> {
        let names = manifest::files(folder)?.into_iter().chain([MANIFEST.into(), String::new()]);
        let check = || match manifest::verify(folder) {
            Ok((mismatches, _)) => mismatches.first().map(|(name, fate)| format!("{name} {fate}")),
            Err(error) => Some(error.to_string()),
        };
        Ok(self.mismatches.get(folder, names.map(|name| stamp(&folder.join(name))).collect(), check))
    }

    /// The one that began first is the old one. Runs of different units get no verdict.
    pub fn compare(&self, names: [&str; 2], root: &Path) -> Result<Value, Failure> {
        let load = |name: &str| Ok::<_, Failure>((name.to_owned(), folder::load(&find(name, root)?)?));
        let mut runs = [load(names[0])?, load(names[1])?];
        runs.order_by_key(|(_, run)| run.heading.started);
        let [(old_name, old), (new_name, new)] = &runs;
        if let Some(why) = diff::unrelated(old, new) {
            return Err(Failure::Usage(format!("they cannot be compared, as {why}")));
        }
        let mut comparison = diff::compare(old, new);
        for name in names {
            let mismatch = self.mismatch(&find(name, root)?)?;
            comparison.warnings.extend(mismatch.map(|mismatch| format!("in {name}, {mismatch}")));
        }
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
            "old": old_name,
            "new": new_name,
            "regression": comparison.regression,
            "verdicts": comparison.verdicts,
            "measurements": comparison.measurements.iter().map(moved).collect::<Vec<_>>(),
            "warnings": comparison.warnings,
        }))
    }
}
