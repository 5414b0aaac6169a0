//! The SHA-256 of every file of a report, in the form that `sha256sum -c` reads.
//!
//! It shows accidental or careless change. Against forgery, keep the manifest's own hash somewhere else.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

use sha2::{Digest, Sha256};

use super::ReportError;
use super::files::{self, EARLIER, EVIDENCE, MANIFEST, OTHERS, PARTS, PROGRESS, RENDERED, REOPENED, RESULTS, SURVEY};
use super::held::LOCK;
use crate::text::hex;

type Hashes = BTreeMap<String, String>;

/// What a file manager leaves in any folder that it shows.
pub(crate) const LITTER: [&str; 3] = [".DS_Store", "Thumbs.db", "desktop.ini"];

/// It stands in a folder of samples in their place, in a copy that was made without them.
pub(super) const LEFT_OUT: &str = "samples-left-out.txt";

/// The folder of a file of samples.
pub(super) fn samples_folder(name: &str) -> Option<&str> {
    name.rsplit_once('/').map(|(folder, _)| folder).filter(|folder| folder.ends_with(&format!("{EVIDENCE}/samples")))
}

/// Whether it is a copy that was made without its samples.
pub(crate) fn lacks_samples(folder: &Path) -> Result<bool, ReportError> {
    Ok(files(folder)?.iter().any(|name| is_left_out_mark(name)))
}

fn is_left_out_mark(name: &str) -> bool {
    samples_folder(name).is_some() && name.ends_with(&format!("/{LEFT_OUT}"))
}

fn covered() -> impl Iterator<Item = &'static str> {
    RENDERED.into_iter().chain([RESULTS, SURVEY, OTHERS, EVIDENCE, PARTS])
}

/// The names at the top of a folder that are not the rig's, each fit for one line.
fn others(folder: &Path) -> Result<Vec<String>, ReportError> {
    let ours: Vec<&str> = covered().chain([MANIFEST, EARLIER, PROGRESS, REOPENED, LOCK]).chain(LITTER).collect();
    let entries = std::fs::read_dir(folder.join(".")).map_err(ReportError::at(folder))?.flatten();
    let names = entries.map(|entry| entry.file_name().to_string_lossy().replace(['\n', '\r'], "?"));
    let mut names: Vec<String> = names.filter(|name| !ours.contains(&name.as_str())).collect();
    names.sort();
    Ok(names)
}

pub(crate) fn hash(path: &Path) -> Result<String, ReportError> {
    let (mut file, mut hasher, mut buffer) =
        (std::fs::File::open(path).map_err(ReportError::at(path))?, Sha256::new(), vec![0; 1 << 16]);
    while let count @ 1.. = file.read(&mut buffer).map_err(ReportError::at(path))? {
        hasher.update(&buffer[..count]);
    }
    Ok(hex(&hasher.finalize()))
}

/// The files that belong to a report, from its folder. Whatever else a user keeps there is left alone.
pub(crate) fn files(folder: &Path) -> Result<Vec<String>, ReportError> {
    let (mut waiting, mut found): (Vec<String>, _) = (covered().map(String::from).collect(), Vec::new());
    while let Some(name) = waiting.pop() {
        let path = folder.join(&name);
        if path.is_dir() && !path.is_symlink() {
            let entries = std::fs::read_dir(&path).map_err(ReportError::at(&path))?;
            waiting.extend(entries.flatten().map(|entry| format!("{name}/{}", entry.file_name().to_string_lossy())));
        } else if path.is_file() {
            found.push(name);
        }
    }
    Ok(found)
}

fn present(folder: &Path) -> Result<Hashes, ReportError> {
    files(folder)?.into_iter().map(|name| Ok((name.clone(), hash(&folder.join(name))?))).collect()
}

fn text(hashes: &Hashes) -> String {
    hashes.iter().map(|(name, hash)| format!("{hash}  {name}\n")).collect()
}

fn listed(folder: &Path) -> Result<(Hashes, Vec<u8>), ReportError> {
    let path = folder.join(MANIFEST);
    let bytes = std::fs::read(&path).map_err(ReportError::at(&path))?;
    let hashes = String::from_utf8_lossy(&bytes)
        .lines()
        .filter_map(|line| line.split_once("  "))
        .map(|(hash, name)| (name.into(), hash.into()))
        .collect();
    Ok((hashes, bytes))
}

pub(crate) fn write(folder: &Path) -> Result<(), ReportError> {
    match others(folder)? {
        names if names.is_empty() => files::remove(&folder.join(OTHERS))?,
        names => files::write(&folder.join(OTHERS), names.join("\n") + "\n")?,
    }
    files::write(&folder.join(MANIFEST), text(&present(folder)?))
}

/// Enters freshly rendered reports. The other entries stay, so that rendering cannot hide a change to the evidence.
pub(crate) fn renew_rendered(folder: &Path) -> Result<(), ReportError> {
    let (mut hashes, _) = listed(folder)?;
    for name in RENDERED.into_iter().chain(folder.join(SURVEY).exists().then_some(SURVEY)) {
        hashes.insert(name.into(), hash(&folder.join(name))?);
    }
    files::write(&folder.join(MANIFEST), text(&hashes))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Changed,
    Missing,
    /// Among the report's own files.
    Added,
    /// At the top of the folder.
    AddedBeside,
    /// Of the manifest itself.
    NeverWritten,
}

impl std::fmt::Display for Fate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Changed => "has changed",
            Self::Missing => "is missing",
            Self::Added | Self::AddedBeside => "is not in the manifest",
            Self::NeverWritten => "is missing, as after a run that did not end",
        })
    }
}

/// A file's name, and what is wrong with it.
pub(crate) type Mismatch = (String, Fate);

/// Each file that is not as the manifest says, with how; and how many files there are.
pub(crate) fn verify(folder: &Path) -> Result<(Vec<Mismatch>, usize), ReportError> {
    if !folder.join(MANIFEST).exists() {
        return Ok((vec![(MANIFEST.into(), Fate::NeverWritten)], 0));
    }
    let ((listed, bytes), present) = (listed(folder)?, present(folder)?);
    let fate = |(name, hash): (&String, &String)| match present.get(name) {
        Some(found) => (found != hash).then(|| (name.clone(), Fate::Changed)),
        None if samples_folder(name).is_some_and(|samples| present.contains_key(&format!("{samples}/{LEFT_OUT}"))) => {
            None
        }
        None => Some((name.clone(), Fate::Missing)),
    };
    let added = present
        .keys()
        .filter(|name| !listed.contains_key(*name) && !is_left_out_mark(name))
        .map(|name| (name.clone(), Fate::Added));
    let known = std::fs::read_to_string(folder.join(OTHERS)).unwrap_or_default();
    let beside = others(folder)?.into_iter().filter(|name| known.lines().all(|line| line != name));
    let malformed = (text(&listed).as_bytes() != bytes).then(|| (MANIFEST.into(), Fate::Changed));
    let all = listed.iter().filter_map(fate).chain(added).chain(beside.map(|name| (name, Fate::AddedBeside)));
    Ok((all.chain(malformed).collect(), present.len()))
}

/// The same of the record and its evidence alone, from which all else is made.
pub(crate) fn verify_sources(folder: &Path) -> Result<Vec<Mismatch>, ReportError> {
    let is_source = |name: &str| name.split('/').any(|piece| piece == RESULTS || piece == EVIDENCE);
    Ok(verify(folder)?.0.into_iter().filter(|(name, _)| is_source(name)).collect())
}
