//! What has been done, one file an entry. Each holds the hash of the one before, so none can be changed or taken out unseen.
//!
//! Fields are only ever added, each with a default, so that a stored log opens in every later release.

use std::path::{Path, PathBuf};

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::lock::Lock;
use super::schedule::{Planned, Test};
use crate::job::PROGRAM;
use crate::report::{ReportError, folder, manifest};

pub(super) const FOLDER: &str = "log";

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Entry {
    pub time: DateTime<Utc>,
    program: String,
    previous: String,
    pub event: Event,
    /// That of its file.
    #[serde(skip)]
    pub hash: String,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Event {
    Created { plan: String },
    Began(Began),
    Sealed(Sealed),
    Modified(Modification),
    SetAside(SetAside),
    Reviewed(Review),
    Issued(Issue),
}

/// The start of a sitting.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Began {
    pub number: u32,
    pub sample: String,
    /// The sample's state.
    pub modification: u32,
    /// What the unit must call itself, if that is known, and whether it did so before the tests.
    pub identity: Option<String>,
    pub was_heard: bool,
    /// As the rig file gives them.
    pub serial: String,
    pub firmware: String,
    pub tests: Vec<Planned>,
}

/// The end of a sitting, which may be long after it was cut off.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Sealed {
    pub sitting: u32,
    /// The hash of each record and manifest that it has, by its name in the sitting's folder.
    pub hashes: Vec<(String, String)>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Modification {
    pub sample: String,
    pub note: String,
    pub by: String,
    pub firmware: Option<String>,
    /// The ids whose tests are to be done again.
    pub repeat: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct SetAside {
    pub by: String,
    pub reason: String,
    /// Each with the number of its sitting.
    pub results: Vec<(u32, Test)>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Review {
    pub by: String,
    /// That of all that was reviewed.
    pub digest: String,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Issue {
    pub number: u32,
    pub by: String,
    pub digest: String,
    /// Why it replaces the one before.
    pub amendment: Option<String>,
    /// The hash of its manifest, and the fingerprint of the key that signed that.
    pub manifest: String,
    pub key: String,
}

pub(super) struct Log {
    campaign: PathBuf,
    pub entries: Vec<Entry>,
}

/// From the campaign's folder. Entries count from 1.
pub(super) fn name(number: usize) -> String {
    format!("{FOLDER}/{number:05}.json")
}

impl Log {
    pub fn count(campaign: &Path) -> usize {
        let names = campaign.join(FOLDER).read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name());
        names.filter_map(|name| name.to_str()?.strip_suffix(".json")?.parse().ok()).max().unwrap_or(0)
    }

    pub fn begin(campaign: &Path, event: Event) -> Result<(), ReportError> {
        Self { campaign: campaign.into(), entries: Vec::new() }.write(event)
    }

    pub fn read(campaign: &Path) -> Result<Self, ReportError> {
        let mut log = Self { campaign: campaign.into(), entries: Vec::new() };
        for number in 1..=Self::count(campaign).max(1) {
            let path = campaign.join(name(number));
            let invalid = |problem: &str| ReportError::Invalid { path: path.clone(), problem: problem.into() };
            let entry: Entry = folder::load_json(&path)?.ok_or_else(|| invalid("it is missing from the log"))?;
            if entry.previous != log.head() {
                return Err(invalid("the entry before it has been changed; restore the log from a copy"));
            }
            log.entries.push(Entry { hash: manifest::hash(&path)?, ..entry });
        }
        Ok(log)
    }

    fn head(&self) -> String {
        self.entries.last().map(|entry| entry.hash.clone()).unwrap_or_default()
    }

    pub fn events(&self) -> impl DoubleEndedIterator<Item = &Event> {
        self.entries.iter().map(|entry| &entry.event)
    }

    /// The log must have been read while the lock was held.
    pub fn add(&mut self, event: Event, _: &Lock) -> Result<(), ReportError> {
        self.write(event)
    }

    fn write(&mut self, event: Event) -> Result<(), ReportError> {
        let path = self.campaign.join(name(self.entries.len() + 1));
        let entry =
            Entry { time: Utc::now(), program: PROGRAM.into(), previous: self.head(), event, hash: String::new() };
        folder::write_json(&path, &entry)?;
        self.entries.push(Entry { hash: manifest::hash(&path)?, ..entry });
        Ok(())
    }

    pub fn sealed(&self, sitting: u32) -> Option<&Sealed> {
        self.events().find_map(|event| match event {
            Event::Sealed(sealed) if sealed.sitting == sitting => Some(sealed),
            _ => None,
        })
    }

    pub fn issues(&self) -> impl DoubleEndedIterator<Item = (&Entry, &Issue)> {
        self.entries.iter().filter_map(|entry| match &entry.event {
            Event::Issued(issue) => Some((entry, issue)),
            _ => None,
        })
    }
}
