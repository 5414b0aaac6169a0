//! The SHA-256 of every file of a report, in the form that `sha256sum -c` reads.
//!
//! It shows accidental or careless change. Against forgery, keep the manifest's own hash somewhere else.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

use sha2::{Digest, Sha256};

use super::ReportError;
use super::files::{self, EVIDENCE, MANIFEST, PARTS, RENDERED, RESULTS, SURVEY};
use crate::text::hex;

type Hashes = BTreeMap<String, String>;

pub(crate) fn hash(path: &Path) -> Result<String, ReportError> {
    let (mut file, mut hasher, mut buffer) =
        (std::fs::File::open(path).map_err(ReportError::at(path))?, Sha256::new(), vec![0; 1 << 16]);
    while let count @ 1.. = file.read(&mut buffer).map_err(ReportError::at(path))? {
        hasher.update(&buffer[..count]);
    }
    Ok(hex(&hasher.finalize()))
}

/// The files that belong to a report, from its folder. Whatever else a user keeps there is left alone.
pub(super) fn files(folder: &Path) -> Result<Vec<String>, ReportError> {
    let (mut waiting, mut found): (Vec<String>, _) =
        (RENDERED.into_iter().chain([RESULTS, SURVEY, EVIDENCE, PARTS]).map(String::from).collect(), Vec::new());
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

pub(super) fn write(folder: &Path) -> Result<(), ReportError> {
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

/// A file's name, and what is wrong with it.
pub(crate) type Mismatch = (String, &'static str);

/// Each file that is not as the manifest says, with how; and how many files there are.
pub(crate) fn verify(folder: &Path) -> Result<(Vec<Mismatch>, usize), ReportError> {
    if !folder.join(MANIFEST).exists() {
        return Ok((vec![(MANIFEST.into(), "is missing, as after a run that did not end")], 0));
    }
    let ((listed, bytes), present) = (listed(folder)?, present(folder)?);
    let fate = |(name, hash): (&String, &String)| match present.get(name) {
        Some(found) => (found != hash).then(|| (name.clone(), "has changed")),
        None => Some((name.clone(), "is missing")),
    };
    let added =
        present.keys().filter(|name| !listed.contains_key(*name)).map(|name| (name.clone(), "is not in the manifest"));
    let malformed = (text(&listed).as_bytes() != bytes).then(|| (MANIFEST.into(), "has changed"));
    Ok((listed.iter().filter_map(fate).chain(added).chain(malformed).collect(), present.len()))
}
