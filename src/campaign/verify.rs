//! Whether a whole campaign, or one issue, is as it was written.

use std::path::Path;

use super::issue::{self, ISSUED, RECORD, SIGNATURE};
use super::log::{Event, Log};
use super::sitting::{IDENTITY, TESTS};
use super::{SITTINGS, signature};
use crate::job::Failure;
use crate::report::folder::MANIFEST;
use crate::report::manifest;

#[derive(Default)]
pub(crate) struct Verified {
    pub mismatches: Vec<String>,
    /// What was found to be in order, and what could not be checked.
    pub notes: Vec<String>,
}

pub(crate) fn is_an_issue(folder: &Path) -> bool {
    folder.join(SIGNATURE).exists() || folder.join(RECORD).exists()
}

fn listed(file: &Path) -> Vec<(String, String)> {
    let text = std::fs::read_to_string(file).unwrap_or_default();
    text.lines().filter_map(|line| line.split_once("  ")).map(|(hash, name)| (name.into(), hash.into())).collect()
}

impl Verified {
    fn add(&mut self, path: &Path, fate: impl std::fmt::Display) {
        let mismatch = format!("{} {fate}", path.display());
        self.mismatches.extend((!self.mismatches.contains(&mismatch)).then_some(mismatch));
    }

    /// A list may have come from anyone, so only a name within the folder is followed.
    fn compare(&mut self, folder: &Path, hashes: &[(String, String)]) {
        for (name, hash) in hashes {
            let is_plain = Path::new(name).components().all(|part| matches!(part, std::path::Component::Normal(_)));
            let path = folder.join(name);
            match (is_plain && path.is_file()).then(|| manifest::hash(&path).ok()).flatten() {
                Some(found) if found == *hash => {}
                Some(_) => self.add(&path, "has changed"),
                None => self.add(&path, "is missing"),
            }
        }
    }

    /// Gives the fingerprint of the key that signed it.
    fn issue(&mut self, folder: &Path) -> Result<Option<String>, Failure> {
        let (hashes, present) = (listed(&folder.join(MANIFEST)), issue::listing(folder).unwrap_or_default());
        self.compare(folder, &hashes);
        let names = present.lines().filter_map(|line| Some(line.split_once("  ")?.1));
        for name in names.filter(|name| hashes.iter().all(|(own, _)| own != name)) {
            self.add(&folder.join(name), "is not in the manifest");
        }
        let signer = signature::signer(&folder.join(MANIFEST), &folder.join(SIGNATURE))?;
        match &signer {
            Some(key) => {
                self.notes.push(format!("{} is signed by the key {key}. Check whose key that is.", folder.display()))
            }
            None => self.add(&folder.join(SIGNATURE), "is not a signature of the manifest"),
        }
        Ok(signer)
    }

    /// Any folder that the log does not know shows that the log has lost its end.
    fn find_strays(&mut self, folder: &Path, known: usize) {
        let names = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name());
        for number in names.filter_map(|name| name.to_str()?.parse::<usize>().ok()).filter(|number| *number > known) {
            self.add(&folder.join(number.to_string()), "is not in the log");
        }
    }

    fn sitting(&mut self, log: &Log, folder: &Path, number: u32) -> Result<(), Failure> {
        let Some(sealed) = log.sealed(number) else {
            self.notes.push(format!("Sitting {number} is under way or was cut off, so it has no hashes yet."));
            return Ok(());
        };
        self.compare(folder, &sealed.hashes);
        for part in [IDENTITY, TESTS].map(|part| folder.join(part)).iter().filter(|part| part.join(MANIFEST).exists()) {
            for (name, fate) in manifest::verify(part)?.0 {
                self.add(&part.join(name), fate);
            }
            if manifest::lacks_samples(part)? {
                self.notes
                    .push(format!("{} is a copy without its samples, so those were not checked.", part.display()));
            }
        }
        Ok(())
    }
}

pub(crate) fn one_issue(folder: &Path) -> Result<Verified, Failure> {
    let mut verified = Verified::default();
    verified.issue(folder).map(|_| verified)
}

pub(crate) fn campaign(folder: &Path) -> Result<Verified, Failure> {
    super::check_format(folder)?;
    let (mut verified, mut sittings) = (Verified::default(), 0);
    let log = match Log::read(folder) {
        Ok(log) => log,
        Err(broken) => return Ok(Verified { mismatches: vec![broken.to_string()], ..verified }),
    };
    for event in log.events() {
        match event {
            Event::Began(began) => {
                sittings += 1;
                verified.sitting(&log, &folder.join(SITTINGS).join(began.number.to_string()), began.number)?;
            }
            Event::Issued(entered) => {
                let own = issue::folder_of(folder, entered.number);
                verified.compare(&own, &[(MANIFEST.into(), entered.manifest.clone())]);
                verified.compare(folder, &listed(&own.join(RECORD)));
                if verified.issue(&own)?.is_some_and(|key| key != entered.key) {
                    verified.add(&own.join(SIGNATURE), "was made by another key than the log says");
                }
            }
            _ => {}
        }
    }
    verified.find_strays(&folder.join(SITTINGS), sittings);
    verified.find_strays(&folder.join(ISSUED), log.issues().count());
    let counts =
        format!("Entries in the log: {}. Sittings: {sittings}. Issues: {}.", log.entries.len(), log.issues().count());
    verified.notes.insert(0, counts);
    Ok(verified)
}
