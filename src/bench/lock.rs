//! One run to a bench. Each port and address is locked, so two rig files for the same devices also exclude each other.
//! The operating system drops the locks when the process dies.

use std::fs::{File, TryLockError};
use std::path::PathBuf;

use sha2::{Digest, Sha256};

use super::Rig;
use super::drivers::DriverError;
use super::rig::wiring::{Board, Connection, Link};

pub(crate) struct BenchLock(#[expect(dead_code, reason = "they are held, not read")] Vec<File>);

impl BenchLock {
    pub fn take(rig: &Rig) -> Result<Self, DriverError> {
        let connections =
            rig.boards.values().filter_map(Board::connection).chain(rig.nmea.as_ref().and_then(Link::connection));
        let canonical = |connection: Connection| match connection {
            Connection::Serial { port, .. } => port.canonicalize().unwrap_or(port).display().to_string(),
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

fn lock(device: &str) -> Result<File, DriverError> {
    // Not the per-user temporary folder, as another user's run must see the lock too.
    let folder = if cfg!(unix) { PathBuf::from("/tmp") } else { std::env::temp_dir() };
    let digest = Sha256::digest(device.replace("localhost", "127.0.0.1"));
    let path = folder.join(format!("gmdss-rig-{}.lock", super::journal::hex(&digest[..8])));
    let failed = |source| DriverError::Open { device: path.display().to_string(), source };
    let file = File::open(&path).or_else(|_| File::options().append(true).create(true).open(&path)).map_err(failed)?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(DriverError::Busy(device.into())),
        Err(TryLockError::Error(source)) => Err(failed(source)),
    }
}
