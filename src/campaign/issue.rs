//! Numbering, dating and signing a report, and saying what an amendment changes.

use std::path::{Path, PathBuf};

use chrono::{NaiveDate, Utc};

use super::acts::required;
use super::grid::TestStatus;
use super::lock::Lock;
use super::log::{self, Entry, Event, Issue};
use super::{Campaign, DETAILS, PLAN, SITTINGS, report, signature};
use crate::disk;
use crate::job::Failure;
use crate::report::folder::{self, MANIFEST};
use crate::report::{ReportError, manifest};

pub(crate) const ISSUED: &str = "issued";
pub(super) const SIGNATURE: &str = "manifest.sha256.sig";
/// The hashes of the log, and of each sitting's record and manifest, from the campaign's folder.
pub(super) const RECORD: &str = "record.sha256";
const STATUS: &str = "status.json";

/// What makes a report more than a draft.
pub(super) struct Stamp {
    pub number: u32,
    pub date: NaiveDate,
    pub by: String,
    pub amendment: Option<Amendment>,
}

pub(super) struct Amendment {
    pub reason: String,
    /// The date of the issue that it replaces, and the hash of that one's manifest.
    pub replaces: (NaiveDate, String),
    pub changes: Vec<String>,
}

pub(crate) struct Issued {
    pub number: u32,
    pub folder: PathBuf,
    pub fingerprint: String,
}

#[derive(serde::Deserialize)]
struct StoredStatus {
    tests: Vec<TestStatus>,
}

pub(super) fn folder_of(campaign: &Path, number: u32) -> PathBuf {
    campaign.join(ISSUED).join(number.to_string())
}

/// An issue is built aside, entered in the log, and only then given its name.
pub(super) fn finish_cut_off(campaign: &Campaign, _: &Lock) -> Result<(), Failure> {
    let folders = campaign.log.issues().map(|(_, issue)| folder_of(&campaign.folder, issue.number));
    for folder in folders.filter(|folder| !folder.exists() && disk::partial(folder).exists()) {
        disk::rename(&disk::partial(&folder), &folder).map_err(ReportError::at(&folder))?;
    }
    Ok(())
}

fn in_words(entry: &Entry) -> Option<String> {
    let said = match &entry.event {
        Event::Began(began) => {
            format!("sitting {} tested sample {} in state {}", began.number, began.sample, began.modification)
        }
        Event::Modified(modification) => format!("sample {} was modified: {}", modification.sample, modification.note),
        Event::SetAside(aside) => format!("{} set results aside: {}", aside.by, aside.reason),
        _ => return None,
    };
    Some(format!("On {}, {}.", entry.time.date_naive(), said.trim_end_matches('.')))
}

/// Each test whose verdict is not what it was.
fn changed_verdicts(before: &[TestStatus], now: &[TestStatus]) -> Vec<String> {
    let verdicts = |tests: &[TestStatus]| {
        let mut worst = std::collections::BTreeMap::new();
        for test in tests.iter().filter(|test| test.stands()) {
            let verdict = worst.entry(test.in_words()).or_insert(test.verdict);
            *verdict = test.verdict.max(*verdict);
        }
        worst
    };
    let (before, now) = (verdicts(before), verdicts(now));
    let word =
        |verdict: Option<&crate::verdict::Verdict>| verdict.map_or("not in the plan".into(), ToString::to_string);
    let tests: std::collections::BTreeSet<&String> = before.keys().chain(now.keys()).collect();
    let changed = tests.into_iter().filter(|test| before.get(*test) != now.get(*test));
    changed
        .map(|test| format!("{test}: it was {}, and is now {}.", word(before.get(test)), word(now.get(test))))
        .collect()
}

impl Campaign {
    fn amendment(
        &self,
        reason: String,
        (entry, earlier): (&Entry, &Issue),
        now: &[TestStatus],
    ) -> Result<Amendment, Failure> {
        let folder = folder_of(&self.folder, earlier.number);
        let later = self.log.entries.iter().skip_while(|one| one.hash != entry.hash);
        let mut changes: Vec<String> = later.filter_map(in_words).collect();
        let files = [
            (PLAN, &self.plan.text, "The plan"),
            (DETAILS, &self.details.text, "The laboratory's own wording or details"),
        ];
        for (name, text, what) in files {
            let before = std::fs::read_to_string(folder.join(name)).unwrap_or_default();
            let only_in = |one: &str, other: &str| {
                let lines = one.lines().filter(|line| other.lines().all(|own| own != *line));
                lines.map(str::trim).collect::<Vec<_>>().join(" / ")
            };
            if before != *text {
                changes.push(format!(
                    "{what} changed. Taken out: {}. Put in: {}.",
                    only_in(&before, text),
                    only_in(text, &before)
                ));
            }
        }
        if changes.is_empty() && earlier.digest != self.digest() {
            changes.push("A photo or the logo changed.".into());
        }
        let stored: Option<StoredStatus> = folder::load_json(&folder.join(STATUS))?;
        match changed_verdicts(&stored.map(|status| status.tests).unwrap_or_default(), now) {
            verdicts if verdicts.is_empty() => changes.push("No verdict changed.".into()),
            verdicts => changes.extend(verdicts),
        }
        Ok(Amendment { reason, replaces: (entry.time.date_naive(), earlier.manifest.clone()), changes })
    }

    fn record_hashes(&self) -> String {
        let entries =
            (1..).zip(&self.log.entries).map(|(number, entry)| format!("{}  {}\n", entry.hash, log::name(number)));
        let sealed = self.sittings().filter_map(|began| self.log.sealed(began.number));
        let sittings = sealed.flat_map(|one| {
            one.hashes.iter().map(|(name, hash)| format!("{hash}  {SITTINGS}/{}/{name}\n", one.sitting))
        });
        entries.chain(sittings).collect()
    }

    pub fn issue(&mut self, by: &str, key: &Path, amendment: Option<&str>) -> Result<Issued, Failure> {
        let (by, reason) = (required("--by", by)?, amendment.map(|text| required("--amend", text)).transpose()?);
        let (_samples, lock) = (self.hold_everything()?, self.hold_the_record()?);
        let (digest, earlier) = (self.digest(), self.log.issues().next_back());
        let refusal = match (earlier, &reason) {
            _ if self.valid_review().is_none() => {
                Some(format!("a report needs a review. {} Run gmdss-rig campaign review", self.standing_in_words()))
            }
            (None, Some(_)) => Some("no report has been issued, so there is none to amend".into()),
            (Some((_, issue)), None) => {
                Some(format!("issue {} exists; to replace it, give --amend and the reason", issue.number))
            }
            (Some((_, issue)), reason) if issue.digest == digest && issue.amendment == *reason => {
                Some(format!("that amendment is issue {}, and nothing has changed since", issue.number))
            }
            _ => None,
        };
        refusal.map_or(Ok(()), |refusal| Err(Failure::Usage(refusal)))?;
        let (results, number) = (self.results()?, earlier.map_or(1, |(_, issue)| issue.number + 1));
        let status = self.status(&results);
        let amendment =
            reason.clone().zip(earlier).map(|(reason, earlier)| self.amendment(reason, earlier, &status.tests));
        let stamp = Stamp { number, date: Utc::now().date_naive(), by: by.clone(), amendment: amendment.transpose()? };
        let folder = folder_of(&self.folder, number);
        let partial = disk::partial(&folder);
        let build = || {
            folder::remove(&partial)?;
            report::write(self, &results, Some(&stamp), &partial)?;
            folder::write_json(&partial.join(STATUS), &status)?;
            for (name, text) in
                [(PLAN, &self.plan.text), (DETAILS, &self.details.text), (RECORD, &self.record_hashes())]
            {
                folder::write(&partial.join(name), text)?;
            }
            folder::write(&partial.join(MANIFEST), listing(&partial)?)?;
            let (signature, fingerprint) = signature::sign(&partial.join(MANIFEST), key)?;
            folder::write(&partial.join(SIGNATURE), signature)?;
            Ok::<_, Failure>((manifest::hash(&partial.join(MANIFEST))?, fingerprint))
        };
        let (manifest, key) = build().inspect_err(|_| drop(folder::remove(&partial)))?;
        self.log
            .add(Event::Issued(Issue { number, by, digest, amendment: reason, manifest, key: key.clone() }), &lock)?;
        finish_cut_off(self, &lock)?;
        Ok(Issued { number, folder, fingerprint: key })
    }
}

/// The hash of each file of an issue, in the form that `sha256sum -c` reads.
pub(super) fn listing(folder: &Path) -> Result<String, ReportError> {
    let entries = folder.read_dir().map_err(ReportError::at(folder))?.flatten();
    let mut names: Vec<String> = entries.map(|entry| entry.file_name().to_string_lossy().into()).collect();
    names.retain(|name| ![MANIFEST, SIGNATURE].contains(&name.as_str()) && !manifest::LITTER.contains(&name.as_str()));
    names.sort();
    let line = |name: &String| {
        let path = folder.join(name);
        Ok(format!("{}  {name}\n", if path.is_file() { manifest::hash(&path)? } else { "none".into() }))
    };
    names.iter().map(line).collect()
}
