//! Listening, for a person who is setting a bench up. A real bench has nothing switched on.

use std::sync::Arc;

use chrono::Utc;
use serde::Serialize;

use super::{Event, Failure, Front};
use crate::bench::calibration::Calibrations;
use crate::bench::equipment::Equipment;
use crate::bench::live::Live;
use crate::bench::safety::Clearance;
use crate::bench::safety::lock::BenchLock;
use crate::bench::safety::switches::Switches;
use crate::bench::shown::Shown;
use crate::bench::{Band, Bench, Resources, Rig, Role, Stop};
use crate::drivers::DriverError;
use crate::operator::{Answers, Nobody, Onlooker};
use crate::signal::Channel;
use crate::sim::bench::VirtualBench;
use crate::sim::design::Design;

/// The timeline is cleared, and a virtual unit tests itself, this often.
const ROUND_S: f64 = 15.0;

/// One device of a rig file.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Health {
    pub name: String,
    pub detail: String,
    /// Nothing until it has been opened.
    pub is_well: Option<bool>,
    pub note: String,
}

/// Each device, the receivers first, with a rig that has that one alone.
fn alone(rig: &Rig) -> Vec<(Health, Rig)> {
    let mut bare = rig.clone();
    bare.receivers.clear();
    bare.boards.clear();
    bare.switches.clear();
    bare.nmea = None;
    bare.true_position = None;
    let mut devices = Vec::new();
    let mut add = |name: String, detail: String, keep: &dyn Fn(&mut Rig)| {
        let mut single = bare.clone();
        keep(&mut single);
        devices.push((Health { name, detail, is_well: None, note: String::new() }, single));
    };
    for (name, receiver) in &rig.receivers {
        add(format!("Receiver {name}"), receiver.describe(), &|single| {
            single.receivers = [(name.clone(), receiver.clone())].into()
        });
    }
    for (name, board) in &rig.boards {
        add(format!("Switches {name}"), board.describe(), &|single| {
            single.boards = [(name.clone(), board.clone())].into()
        });
    }
    if let Some(link) = &rig.nmea {
        let detail = link.connection().map_or("virtual".into(), |connection| connection.to_string());
        add("NMEA port".into(), detail, &|single| single.nmea = Some(link.clone()));
    }
    devices
}

pub(crate) fn devices(rig: &Rig) -> Vec<Health> {
    alone(rig).into_iter().map(|(health, _)| health).collect()
}

/// Opens each device by itself, to learn which of them keep the bench from opening.
pub(crate) fn diagnose(rig: &Rig) -> Vec<Health> {
    let open = |(health, single): (Health, Rig)| {
        let error = Live::open(&single, Clearance::NONE, Answers::default(), Arc::new(Nobody), Utc::now()).err();
        Health {
            is_well: Some(error.is_none()),
            note: error.map(|error| Failure::from(error).to_string()).unwrap_or_default(),
            ..health
        }
    };
    alone(rig).into_iter().map(open).collect()
}

/// Puts every switch in its safe state. Only the boards are locked, so that a monitor cannot keep a relay closed.
pub(crate) fn make_safe(rig: &Rig) -> Result<Switches, DriverError> {
    let mut boards = rig.clone();
    boards.receivers.clear();
    boards.nmea = None;
    let _lock = BenchLock::take(&boards)?;
    Switches::open_safe(&boards)
}

/// Watches a channel, or else the unit's own, for as long as that `is_wanted` and nothing goes wrong.
pub(crate) fn listen(
    rig: &Rig,
    channel: Option<Channel>,
    front: &Front,
    is_wanted: &dyn Fn() -> bool,
) -> Result<(), Failure> {
    let mut rig = rig.clone();
    rig.stand_in = None;
    let (onlooker, now) = (Arc::new(Onlooker(front.operator.clone())), Utc::now());
    let equipment: Box<dyn Equipment> = if rig.is_virtual() {
        Box::new(VirtualBench::new(&rig, Design::default(), Answers::default(), onlooker.clone(), now).in_real_time())
    } else {
        Box::new(Live::open(&rig, Clearance::NONE, Answers::default(), onlooker.clone(), now)?)
    };
    let equipment = Box::new(Shown::new(equipment, &rig, onlooker));
    let channels = channel.map_or(Band::Every.channels(&rig.unit), Calibrations::companions);
    let mut bench =
        Bench::new(rig, Resources::new(Clearance::NONE, false, Vec::new()), Calibrations::default(), equipment, now);
    if crate::bench::plan::turns(bench.rig(), &channels).is_empty() {
        return Err(Failure::Usage(format!("no receiver can watch {}", Channel::names(&channels))));
    }
    let listened = rounds(&mut bench, &channels, is_wanted);
    match bench.make_safe().and(listened) {
        Ok(()) | Err(Stop::Interrupted) => Ok(()),
        Err(Stop::Escape(notice)) => {
            front.tell(Event::Alarm(&notice));
            Ok(())
        }
        Err(stop) => Err(stop.into()),
    }
}

fn rounds(bench: &mut Bench, channels: &[Channel], is_wanted: &dyn Fn() -> bool) -> Result<(), Stop> {
    let (unit, is_virtual) = (bench.rig().unit.clone(), bench.rig().is_virtual());
    let test = if unit.is_radio() { Role::TestCall } else { Role::SelfTest };
    if is_virtual {
        bench.switch(Role::Power, true)?;
    }
    loop {
        bench.begin("Listening", &[])?;
        bench.watch(channels)?;
        for second in 0..ROUND_S as usize {
            if !is_wanted() {
                return Ok(());
            } else if is_virtual && second == 2 && bench.can_work(test) {
                bench.press(test, unit.self_test_hold_s, "")?;
            }
            bench.wait(1.0)?;
        }
    }
}
