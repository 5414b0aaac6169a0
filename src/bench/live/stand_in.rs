//! What a person would do to a served ship's equipment, sent to `simulate` as a line of JSON.

use std::time::Duration;

use crate::bench::equipment::Command;
use crate::drivers::DriverError;
use crate::drivers::port::Port;
use crate::rig::Rig;
use crate::rig::wiring::Connection;

const PATIENCE: Duration = Duration::from_secs(10);

/// The start of a scenario tells the stand-in which unit to go to.
pub(super) fn takes(rig: &Rig, command: &Command) -> bool {
    match command {
        Command::Begin(_) | Command::Key { .. } => true,
        Command::Pulse { role, .. } => !rig.is_automatic(*role),
        _ => false,
    }
}

/// Returns how long it will take.
pub(super) fn tell(address: &str, unit: &str, command: &Command) -> Result<f64, DriverError> {
    let mut port = Port::open(&Connection::Tcp(address.into()))?;
    port.write(format!("{}\n", serde_json::json!([unit, command])).as_bytes())?;
    let mut reply = [0; 32];
    let count = port.read(&mut reply, PATIENCE)?;
    String::from_utf8_lossy(&reply[..count])
        .trim()
        .parse()
        .map_err(|_| port.misbehaved("it did not take the instruction"))
}
