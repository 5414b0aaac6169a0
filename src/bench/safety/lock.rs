//! One run to a bench. Each port and address is locked, so two rig files for the same devices also exclude each other.
//! The operating system drops the locks when the process dies.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::bench::Rig;
use crate::drivers::DriverError;
use crate::rig::visa::Resource;
use crate::rig::wiring::{Board, Connection, Link};

pub(crate) struct BenchLock(#[expect(dead_code, reason = "they are held, not read")] Vec<File>);

impl BenchLock {
    pub fn take(rig: &Rig) -> Result<Self, DriverError> {
        let connections =
            rig.boards.values().filter_map(Board::connection).chain(rig.nmea.as_ref().and_then(Link::connection));
        let canonical = |connection: Connection| match connection {
            Connection::Serial { port, .. } => {
                port.canonicalize().or_else(|_| std::path::absolute(&port)).unwrap_or(port).display().to_string()
            }
            other => other.to_string(),
        };
        let receivers = rig.receivers.values().filter_map(|receiver| {
            let program = receiver.program.as_ref().map(|program| program.command.join(" "));
            receiver
                .rtl_tcp
                .as_ref()
                .map(|driver| driver.address.clone())
                .or(program)
                .or(receiver.soapysdr.as_ref().map(|driver| driver.device.clone()))
        });
        let instruments = rig.instruments.iter().filter_map(|entry| match entry.resource.clone()? {
            Resource::Operator | Resource::Virtual => None,
            Resource::Serial(port) => Some(canonical(Connection::Serial { port, baud: entry.baud })),
            other => Some(other.to_string()),
        });
        let devices: std::collections::BTreeSet<String> =
            connections.map(canonical).chain(receivers).chain(instruments).collect();
        devices
            .iter()
            .map(|device| lock(device))
            .collect::<Result<Vec<_>, _>>()
            .map(|files| Self(files.into_iter().flatten().collect()))
    }
}

/// A pseudo-terminal's number goes to the next one that is made, which is another device and needs another lock.
#[cfg(unix)]
fn incarnation(device: &str) -> String {
    use std::os::unix::fs::MetadataExt;
    let made = std::fs::metadata(device).ok().filter(|_| device.starts_with("/dev/pts/"));
    made.map_or(String::new(), |made| format!(" {}.{}", made.ctime(), made.ctime_nsec()))
}

#[cfg(not(unix))]
fn incarnation(_: &str) -> String {
    String::new()
}

/// Where every account looks. One may have a `/tmp` of its own, as a service often has, so each of these is used.
fn shared_folders() -> Vec<PathBuf> {
    if cfg!(unix) {
        ["/run/lock", "/dev/shm", "/tmp"].map(PathBuf::from).into()
    } else {
        std::env::var_os("ProgramData").map(PathBuf::from).into_iter().chain([std::env::temp_dir()]).collect()
    }
}

fn open(path: &Path) -> std::io::Result<File> {
    // Windows cannot lock a file that is open only to append.
    let create = |_| {
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        // Whatever this account's umask, another must be able to open it.
        #[cfg(unix)]
        file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o644))?;
        Ok(file)
    };
    File::open(path).or_else(create)
}

/// It fails if another run holds the lock in any folder, or if no folder can take it.
fn lock(device: &str) -> Result<Vec<File>, DriverError> {
    lock_in(&shared_folders(), device)
}

fn lock_in(folders: &[PathBuf], device: &str) -> Result<Vec<File>, DriverError> {
    let digest = Sha256::digest(device.replace("localhost", "127.0.0.1") + &incarnation(device));
    let name = format!("gmdss-rig-{}.lock", crate::text::hex(&digest[..8]));
    let (mut held, mut failure, mut seen) = (Vec::new(), None, Vec::new());
    for folder in folders {
        // One may be a link to another.
        let path = folder.canonicalize().unwrap_or(folder.clone()).join(&name);
        if seen.contains(&path) {
            continue;
        }
        match open(&path).map_err(TryLockError::Error).and_then(|file| file.try_lock().map(|()| file)) {
            Ok(file) => held.push(file),
            Err(TryLockError::WouldBlock) => return Err(DriverError::Busy(device.into())),
            Err(TryLockError::Error(source)) => {
                failure = Some(DriverError::Open { device: path.display().to_string(), source });
            }
        }
        seen.push(path);
    }
    failure.filter(|_| held.is_empty()).map_or(Ok(held), Err)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use serialport::{SerialPort, TTYPort};

    use super::*;

    #[test]
    fn two_accounts_need_only_one_folder_in_common() {
        let folders = [(); 3].map(|()| tempfile::tempdir().unwrap());
        let [common, own, other] = folders.each_ref().map(|folder| folder.path().to_owned());
        let _held = lock_in(&[own.join("absent"), common.clone(), own], "device").unwrap();
        assert!(matches!(lock_in(&[other, common], "device"), Err(DriverError::Busy(_))));
    }

    #[test]
    fn a_pseudo_terminal_stays_locked_while_it_is_used_but_its_number_does_not() {
        let (mut ours, theirs) = TTYPort::pair().unwrap();
        let name = theirs.name().unwrap();
        let (_held, made) = (lock(&name).unwrap(), incarnation(&name));
        std::thread::sleep(std::time::Duration::from_millis(20));
        std::io::Write::write_all(&mut ours, b"traffic\n").unwrap();
        assert!(matches!(lock(&name), Err(DriverError::Busy(_))));
        drop((ours, theirs));
        let _successor = TTYPort::pair().unwrap();
        assert_ne!(incarnation(&name), made);
    }
}
