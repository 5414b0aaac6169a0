//! The files inside a tar archive, which are read where they lie.

use std::io::{Read, Seek, SeekFrom};
use std::path::PathBuf;

const MOST_MEMBERS: usize = 10_000;

pub(super) struct Member {
    pub name: PathBuf,
    at: u64,
    pub bytes: u64,
}

/// As many as can be listed. The copies of attributes that macOS adds are left out.
pub(super) fn members(archive: &mut (impl Read + Seek)) -> std::io::Result<Vec<Member>> {
    archive.rewind()?;
    let mut members = Vec::new();
    for entry in tar::Archive::new(archive).entries_with_seek()?.take(MOST_MEMBERS) {
        let Ok(entry) = entry else { break };
        let name = entry.path()?.into_owned();
        if !name.file_name().unwrap_or_default().to_string_lossy().starts_with("._") {
            members.push(Member { name, at: entry.raw_file_position(), bytes: entry.size() });
        }
    }
    Ok(members)
}

impl Member {
    pub fn has_extension(&self, extension: &str) -> bool {
        self.name.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
    }

    pub fn read_in<A: Read + Seek>(&self, mut archive: A) -> std::io::Result<std::io::Take<A>> {
        archive.seek(SeekFrom::Start(self.at))?;
        Ok(archive.take(self.bytes))
    }
}
