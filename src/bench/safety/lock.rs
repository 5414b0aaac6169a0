//! One run to a bench. Each port and address is locked, so two rig files for the same devices also exclude each other.
//! The operating system drops the locks when the process dies.

use std::fs::{File, TryLockError};
use std::path::PathBuf;

use sha2::{Digest, Sha256};

use crate::bench::Rig;
use crate::drivers::DriverError;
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
        let devices: std::collections::BTreeSet<String> = connections.map(canonical).chain(receivers).collect();
        devices.iter().map(|device| lock(device)).collect::<Result<_, _>>().map(Self)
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

fn lock(device: &str) -> Result<File, DriverError> {
    // Not the per-user temporary folder, as another user's run must see the lock too.
    let folder = if cfg!(unix) { PathBuf::from("/tmp") } else { std::env::temp_dir() };
    let digest = Sha256::digest(device.replace("localhost", "127.0.0.1") + &incarnation(device));
    let path = folder.join(format!("gmdss-rig-{}.lock", crate::text::hex(&digest[..8])));
    let failed = |source| DriverError::Open { device: path.display().to_string(), source };
    // Windows cannot lock a file that is open only to append.
    let create = |_| File::options().read(true).write(true).create(true).truncate(false).open(&path);
    let file = File::open(&path).or_else(create).map_err(failed)?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(DriverError::Busy(device.into())),
        Err(TryLockError::Error(source)) => Err(failed(source)),
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use serialport::{SerialPort, TTYPort};

    use super::*;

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
