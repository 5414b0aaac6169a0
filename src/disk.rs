//! Every change that the rig makes to a record's folder. A test can cut the program off at any one of them.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Where a file or folder is built, before it takes its own name in one step.
pub(crate) fn partial(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".partial");
    name.into()
}

pub(crate) fn create_folder(path: &Path) -> io::Result<()> {
    if path.is_dir() || path.as_os_str().is_empty() {
        Ok(())
    } else {
        may_change(path).and_then(|()| fs::create_dir_all(path))
    }
}

/// Makes an empty file, and its folder.
pub(crate) fn create(path: &Path) -> io::Result<File> {
    create_folder(path.parent().unwrap_or(Path::new("")))?;
    may_change(path).and_then(|()| File::create(path))
}

/// Adds to a file that is open as `path`.
pub(crate) fn add(file: &mut File, path: &Path, bytes: &[u8]) -> io::Result<()> {
    #[cfg(test)]
    if cut::is_next(path) {
        file.write_all(&bytes[..bytes.len() / 2])?;
    }
    may_change(path).and_then(|()| file.write_all(bytes))
}

pub(crate) fn append(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = if path.exists() { File::options().append(true).open(path)? } else { create(path)? };
    add(&mut file, path, bytes)
}

/// For a file that nothing reads unless something that is written later names it.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    add(&mut create(path)?, path, bytes)
}

/// Replaces a file in one step, so that a crash or a power cut leaves either the old one or the new.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let partial = partial(path);
    let build = || {
        let mut file = create(&partial)?;
        add(&mut file, &partial, bytes)?;
        file.sync_data()?;
        rename(&partial, path)
    };
    build().inspect_err(|_| drop(remove(&partial)))
}

pub(crate) fn copy(from: &Path, to: &Path) -> io::Result<()> {
    io::copy(&mut File::open(from)?, &mut create(to)?).map(drop)
}

/// The same at no cost in space, where the system can. Neither file may be changed in place afterwards.
pub(crate) fn share(from: &Path, to: &Path) -> io::Result<()> {
    create_folder(to.parent().unwrap_or(Path::new("")))?;
    may_change(to).and_then(|()| fs::hard_link(from, to)).or_else(|_| copy(from, to))
}

pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    may_change(from).and_then(|()| fs::rename(from, to))
}

/// Removes a file or a whole folder, if it is there.
pub(crate) fn remove(path: &Path) -> io::Result<()> {
    match path.symlink_metadata() {
        Ok(found) if found.is_dir() => may_change(path).and_then(|()| fs::remove_dir_all(path)),
        Ok(_) => may_change(path).and_then(|()| fs::remove_file(path)),
        Err(_) => Ok(()),
    }
}

#[cfg(not(test))]
fn may_change(_: &Path) -> io::Result<()> {
    Ok(())
}

#[cfg(test)]
use self::cut::may_change;

/// To the disk, a program that can change nothing more is one that has been killed.
#[cfg(test)]
pub(crate) mod cut {
    use std::collections::BTreeMap;
    use std::io;
    use std::path::{Path, PathBuf};
    use std::sync::Mutex;

    /// How many more changes each folder allows. It is negative once one has been refused.
    static LEFT: Mutex<BTreeMap<PathBuf, isize>> = Mutex::new(BTreeMap::new());

    /// Does something that is cut off after so many changes in a folder. It gives nothing if it got that far.
    pub fn after<T>(changes: usize, folder: &Path, work: impl FnOnce() -> T) -> Option<T> {
        LEFT.lock().unwrap().insert(folder.into(), changes as isize);
        let done = work();
        (LEFT.lock().unwrap().remove(folder) >= Some(0)).then_some(done)
    }

    pub(super) fn is_next(path: &Path) -> bool {
        LEFT.lock().unwrap().iter().any(|(folder, left)| path.starts_with(folder) && *left == 0)
    }

    pub(super) fn may_change(path: &Path) -> io::Result<()> {
        let mut all = LEFT.lock().unwrap();
        let Some((_, left)) = all.iter_mut().find(|(folder, _)| path.starts_with(folder)) else { return Ok(()) };
        *left -= 1;
        if *left < 0 { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
    }
}
