//! A folder that one job alone may write, and moving what is in it so that a crash can lose nothing.

use std::fs::{self, File, TryLockError};
use std::io;
use std::ops::Deref;
use std::path::{Path, PathBuf};

use super::ReportError;
use super::files::{self, EARLIER, EVIDENCE, INDEX, MATRIX, PARTS, PROGRESS, REOPENED, RESULTS, SETUP, VALIDATION};
use crate::disk;

/// Locked in place of the folder, where the system cannot lock that itself.
pub(super) const LOCK: &str = ".gmdss-rig.lock";
/// While files are being moved, it says where to, and which.
const MOVING: &str = ".gmdss-rig.moving";
/// A line of that file: what is in the reopened copy then moves up.
const RAISE: &str = "raise";

/// The system drops the lock if the program dies.
pub(crate) struct Held {
    path: PathBuf,
    lock: File,
    is_new: bool,
}

fn lock(path: &Path) -> Result<File, TryLockError> {
    let locked =
        |file: io::Result<File>| file.map_err(TryLockError::Error).and_then(|file| file.try_lock().map(|()| file));
    match locked(File::open(path)) {
        Err(TryLockError::Error(_)) => {
            locked(File::options().read(true).write(true).create(true).truncate(false).open(path.join(LOCK)))
        }
        locked => locked,
    }
}

/// Whether a JSON file is a record of ours, by its keys.
fn has_keys(path: &Path, keys: [&str; 2]) -> bool {
    type Keys = std::collections::BTreeMap<String, serde::de::IgnoredAny>;
    let found =
        File::open(path).ok().and_then(|file| serde_json::from_reader::<_, Keys>(io::BufReader::new(file)).ok());
    found.is_some_and(|found| keys.iter().all(|key| found.contains_key(*key)))
}

fn is_our_matrix(path: &Path) -> bool {
    let pairs: Option<Vec<serde_json::Value>> = fs::read(path).ok().and_then(|text| serde_json::from_slice(&text).ok());
    pairs.is_some_and(|pairs| pairs.iter().all(|pair| pair["fault"].is_string() && pair["expected"].is_string()))
}

/// Whether the rig has written a run, a survey or a validation there, even if that was cut short.
fn holds_our_work(folder: &Path) -> bool {
    let has_evidence = |folder: &Path| folder.join(EVIDENCE).join(SETUP).exists();
    has_evidence(folder)
        || fs::read_dir(folder.join(PARTS)).into_iter().flatten().flatten().any(|part| has_evidence(&part.path()))
        || folder.join(PROGRESS).exists()
        || has_keys(&folder.join(RESULTS), ["simulated", "scenarios"])
        || has_keys(&folder.join(VALIDATION), ["seed", "wrong"])
        || is_our_matrix(&folder.join(MATRIX))
}

impl Held {
    /// Makes the folder if need be, and finishes whatever a crash left half done in it.
    pub fn take(path: &Path) -> Result<Self, ReportError> {
        let (is_new, place) = (!path.exists(), if path.as_os_str().is_empty() { Path::new(".") } else { path });
        disk::create_folder(place).map_err(ReportError::at(path))?;
        let held = match lock(place) {
            Ok(lock) => Self { path: path.into(), lock, is_new },
            Err(TryLockError::WouldBlock) => return Err(ReportError::Busy(path.into())),
            Err(TryLockError::Error(source)) => return Err(ReportError::at(path)(source)),
        };
        held.finish_moving()?;
        for name in files::of_a_folder().chain([MOVING]) {
            files::remove(&disk::partial(&path.join(name)))?;
        }
        Ok(held)
    }

    /// The same of a folder for new results. It refuses one where those would displace a user's own files.
    pub fn take_for_output(path: &Path) -> Result<Self, ReportError> {
        let held = Self::take(path)?;
        let is_empty = |name: &str| fs::read_dir(path.join(name)).is_ok_and(|mut entries| entries.next().is_none());
        let taken: Vec<&str> = held.present(files::of_a_folder()).into_iter().filter(|name| !is_empty(name)).collect();
        if taken.is_empty() || holds_our_work(path) { Ok(held) } else { Err(held.refusal(&taken)) }
    }

    /// The folder that `--out` names, or else a new one in `reports` that is named by the time.
    pub fn given_or_new(out: Option<&Path>, prefix: &str) -> Result<Self, ReportError> {
        out.map_or_else(|| Self::new_in(Path::new("reports"), prefix), Self::take_for_output)
    }

    /// Two jobs that start in the same second get a folder each.
    pub fn new_in(reports: &Path, prefix: &str) -> Result<Self, ReportError> {
        disk::create_folder(reports).map_err(ReportError::at(reports))?;
        loop {
            let path = unused_name(reports, prefix);
            match fs::create_dir(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                made => {
                    let mut held = made.map_err(ReportError::at(&path)).and_then(|()| Self::take(&path))?;
                    held.is_new = true;
                    return Ok(held);
                }
            }
        }
    }

    fn refusal(&self, names: &[&str]) -> ReportError {
        let problem = format!(
            "it holds no run, but has its own {}, which the rig would have to move; give another --out",
            names.join(" and ")
        );
        ReportError::Invalid { path: self.path.clone(), problem }
    }

    /// Makes way for the reports of several benches, each in a folder of its own, and for their index.
    pub fn clear_for_benches(&self) -> Result<(), ReportError> {
        let benches = fs::read_dir(&self.path).into_iter().flatten().flatten();
        if self.join(INDEX).exists() && !benches.into_iter().any(|bench| holds_our_work(&bench.path())) {
            return Err(self.refusal(&[INDEX]));
        }
        self.shelve()
    }

    fn present(&self, names: impl Iterator<Item = &'static str>) -> Vec<&'static str> {
        names.filter(|name| self.join(name).symlink_metadata().is_ok()).collect()
    }

    /// Results that are already in the folder are moved aside, never erased.
    pub fn shelve(&self) -> Result<(), ReportError> {
        self.move_to(&self.free_shelf(), files::of_a_folder())
    }

    /// The same, and the reopened copy then takes their place.
    pub fn replace_by_reopened(&self) -> Result<(), ReportError> {
        let names = self.present(files::of_a_folder().filter(|name| *name != REOPENED));
        files::write(&self.join(MOVING), format!("{}\n{}\n{RAISE}\n", self.free_shelf(), names.join("\n")))?;
        self.finish_moving()
    }

    fn free_shelf(&self) -> String {
        let mut shelves = (1..).map(|number: u32| format!("{EARLIER}/{number}"));
        shelves.find(|shelf| !self.join(shelf).exists()).unwrap_or_default()
    }

    /// Makes the run in the folder the first part of a longer one.
    pub fn move_to_first_part(&self) -> Result<(), ReportError> {
        self.move_to(&format!("{PARTS}/1"), files::of_a_record().chain([EVIDENCE]))
    }

    fn move_to(&self, inner: &str, names: impl Iterator<Item = &'static str>) -> Result<(), ReportError> {
        let names = self.present(names);
        if !names.is_empty() {
            files::write(&self.join(MOVING), format!("{inner}\n{}\n", names.join("\n")))?;
        }
        self.finish_moving()
    }

    fn finish_moving(&self) -> Result<(), ReportError> {
        let Ok(order) = fs::read_to_string(self.join(MOVING)) else { return Ok(()) };
        let inner = order.lines().next().and_then(|inner| inner.split_once('/'));
        let inner = inner.filter(|(top, number)| [EARLIER, PARTS].contains(top) && number.parse::<u32>().is_ok());
        if let Some(to) = inner.map(|(top, number)| self.join(top).join(number)) {
            disk::create_folder(&to).map_err(ReportError::at(&to))?;
            let is_due = |name: &&str| order.lines().any(|line| line == *name) && !to.join(name).exists();
            for name in self.present(files::of_a_folder().filter(is_due)) {
                disk::rename(&self.join(name), &to.join(name)).map_err(ReportError::at(&to))?;
            }
        }
        if order.lines().any(|line| line == RAISE) {
            let copy = self.join(REOPENED);
            for name in files::of_a_folder().filter(|name| copy.join(name).exists()) {
                disk::rename(&copy.join(name), &self.join(name)).map_err(ReportError::at(&copy))?;
            }
            files::remove(&copy)?;
        }
        files::remove(&self.join(MOVING))
    }
}

/// A folder in `reports` that does not exist yet, named by the time.
pub(crate) fn unused_name(reports: &Path, prefix: &str) -> PathBuf {
    let stem = format!("{prefix}{}", chrono::Utc::now().format("%Y-%m-%d-%H%M%S"));
    let names = std::iter::once(stem.clone()).chain((2..).map(|number: u32| format!("{stem}-{number}")));
    names.map(|name| reports.join(name)).find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}

impl Deref for Held {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.path
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        // This fails unless nothing was ever written to it.
        if self.is_new {
            if fs::read_dir(&self.path).is_ok_and(|entries| entries.count() == 1) {
                let _ = fs::remove_file(self.path.join(LOCK));
            }
            let _ = fs::remove_dir(&self.path);
        }
        // A program that is just being started shares the open file for a moment, and would keep it locked.
        let _ = self.lock.unlock();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Windows cannot lock a folder, so there the lock is a file in it.
    #[rstest::rstest]
    #[case::nothing(&[], false)]
    #[case::only_the_lock(&[LOCK], false)]
    #[case::a_result(&["results.json"], true)]
    #[case::both(&[LOCK, "results.json"], true)]
    fn a_new_folder_stays_only_if_something_was_written(#[case] files: &[&str], #[case] stays: bool) {
        let desk = tempfile::tempdir().unwrap();
        let held = Held::take(&desk.path().join("out")).unwrap();
        files.iter().for_each(|name| drop(File::options().append(true).create(true).open(held.join(name)).unwrap()));
        drop(held);
        assert_eq!(desk.path().join("out").exists(), stays);
    }
}
