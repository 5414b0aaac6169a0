//! A whole virtual ship, served. A stand-in for the surveyor goes from unit to unit, with the cables, and works each.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::{Shared, nmea_port};
use crate::bench::equipment::Command;
use crate::rig::{Rig, Role};
use crate::sim::design::Design;
use crate::sim::{KEYING_S, VirtualUnit};

const LONGEST_REQUEST_BYTES: u64 = 4096;
/// A ship's equipment has been on for long before the surveyor comes.
const WARM_S: f64 = 4.0;

/// Starts the servers, and returns the text of a rig file. `unit_named` gives the rig and the design of each of her units.
pub(crate) fn start(
    rig: &Rig,
    program: &str,
    unit_named: impl Fn(&str) -> Option<(Rig, Design)> + Send + 'static,
) -> io::Result<String> {
    let unit = VirtualUnit::new(rig, Design::aboard(1, &[]), chrono::Utc::now());
    let shared = Shared { unit: Arc::new(Mutex::new(unit)), started: Instant::now() };
    let attended = Mutex::new(String::new());
    let stand_in = shared.server(move |shared, mut client: TcpStream| {
        let mut line = String::new();
        BufReader::new((&client).take(LONGEST_REQUEST_BYTES)).read_line(&mut line)?;
        let (name, command): (String, Command) = serde_json::from_str(&line)?;
        let mut attended = attended.lock().unwrap_or_else(PoisonError::into_inner);
        if *attended != name {
            let (rig, design) = unit_named(&name).ok_or(io::ErrorKind::NotFound)?;
            go_to(shared, &rig, design);
            *attended = name;
        }
        writeln!(client, "{}", work(shared, &command))
    })?;
    let port = shared.terminal(nmea_port())?;
    let mut text =
        vec!["format: 1\nname: Virtual ship, served\nsimulated: true\nunit: { kind: epirb }\nreceivers:".to_owned()];
    text.extend(shared.receivers(rig)?);
    text.extend(["pilot_plug", "navtex_port"].map(|key| format!("{key}:\n  serial: {{ port: {port}, baud: 38400 }}")));
    text.extend([shared.source(program)?, format!("stand_in: \"{stand_in}\"\n")]);
    Ok(text.join("\n"))
}

fn go_to(shared: &Shared, rig: &Rig, design: Design) {
    let mut unit = shared.now();
    let (now_s, epoch) = (unit.world.now_s, unit.world.epoch);
    *unit = VirtualUnit::new(rig, design, epoch);
    unit.world.now_s = now_s - WARM_S;
    unit.harbour = Some(crate::sim::harbour::Harbour::new(&unit.world));
    unit.switch(Role::Power, true);
    unit.advance(now_s);
    unit.world.lines.clear();
}

/// Returns how long it takes.
fn work(shared: &Shared, command: &Command) -> f64 {
    match *command {
        Command::Key { channel, is_low_power } => {
            shared.now().key(channel, is_low_power);
            KEYING_S
        }
        Command::Pulse { role: role @ (Role::SelfTest | Role::TestCall), seconds, .. } => {
            shared.now().switch(role, true);
            let (shared, held) = (shared.clone(), Duration::try_from_secs_f64(seconds).unwrap_or_default());
            std::thread::spawn(move || {
                std::thread::sleep(held);
                shared.now().switch(role, false);
            });
            seconds
        }
        _ => 0.0,
    }
}
