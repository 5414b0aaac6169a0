//! Listening, for a person who is setting a bench up. A real bench has nothing switched on.

use std::collections::BTreeMap;
use std::sync::{Arc, mpsc};

use chrono::Utc;
use serde::Serialize;

use super::{Event, Failure, Front};
use crate::bench::calibration::Calibrations;
use crate::bench::displayed::Displayed;
use crate::bench::equipment::{Command, Equipment, Input, Outcome};
use crate::bench::live::{self, Live};
use crate::bench::safety::lock::BenchLock;
use crate::bench::safety::switches::Switches;
use crate::bench::safety::{Clearance, escape};
use crate::bench::{Band, Bench, Heard, Resources, Rig, Role, Stop};
use crate::drivers::DriverError;
use crate::operator::{Answers, DisplayOnly, Nobody};
use crate::signal::Channel;
use crate::sim::bench::VirtualBench;
use crate::sim::design::Design;

/// The timeline is cleared, and a virtual unit tests itself, this often.
const ROUND_S: f64 = 15.0;
const SELF_TEST_AT_S: f64 = 2.0;
const MOMENT_S: f64 = 0.25;
/// An alert goes on for a long time, so its steps are shown again only this seldom.
const ALARM_PERIOD_S: f64 = 600.0;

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
    bare.instruments.clear();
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
    for (entry, role) in rig.instruments.iter().filter_map(|entry| Some((entry, entry.role?))) {
        let doubt =
            entry.doubt("", Utc::now().date_naive()).map_or(String::new(), |doubt| format!(". OVERDUE: {doubt}"));
        add(format!("Instrument {role}"), entry.describe("") + &doubt, &|single| {
            single.instruments = vec![entry.clone()]
        });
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

/// Puts every switch and instrument in its safe state. Only those are locked, so that a monitor cannot keep a relay closed.
pub(crate) fn make_safe(rig: &Rig) -> Result<Switches, DriverError> {
    let mut boards = rig.clone();
    boards.receivers.clear();
    boards.nmea = None;
    let _lock = BenchLock::take(&boards)?;
    let (switches, rack) = live::open_safe(&boards);
    switches.and_then(|switches| rack.map(|_| switches))
}

/// What a listening bench has to tell, several times a second.
pub(crate) struct Moment {
    pub now_s: f64,
    /// By any receiver, since the last moment.
    pub heard: Vec<Heard>,
    /// The steps of Resolution 349 have just been shown.
    pub is_alarmed: bool,
}

/// Equipment that also hands on all that its receivers hear.
struct Tap(Box<dyn Equipment>, mpsc::Sender<Heard>);

impl Equipment for Tap {
    fn perform(&mut self, command: &Command) -> Outcome {
        let outcome = self.0.perform(command);
        for input in &outcome.inputs {
            if let Input::Heard(heard) = input {
                let _ = self.1.send(heard.clone());
            }
        }
        outcome
    }
}

/// Watches a channel, or else the unit's own, for as long as that `is_wanted` and no alert is heard.
pub(crate) fn watch(
    rig: &Rig,
    channel: Option<Channel>,
    front: &Front,
    is_wanted: &dyn Fn() -> bool,
) -> Result<(), Failure> {
    let channels = channel.map_or(Band::Every.channels(&rig.unit), Calibrations::companions);
    if crate::bench::plan::turns(rig, &channels).is_empty() {
        return Err(Failure::Usage(format!("no receiver can watch {}", Channel::names(&channels))));
    }
    listen(rig, &channels, Clearance::NONE, front, &mut |moment| Ok(is_wanted() && !moment.is_alarmed))
}

/// Listens until a signal comes, something goes wrong, or `goes_on` says no. An alert that `clearance` does not cover
/// raises an alarm.
pub(crate) fn listen(
    rig: &Rig,
    channels: &[Channel],
    clearance: Clearance,
    front: &Front,
    goes_on: &mut dyn FnMut(Moment) -> Result<bool, Failure>,
) -> Result<(), Failure> {
    let mut rig = rig.clone();
    rig.stand_in = None;
    let (display, now) = (Arc::new(DisplayOnly(front.operator.clone())), Utc::now());
    let equipment: Box<dyn Equipment> = if rig.is_virtual() {
        Box::new(VirtualBench::new(&rig, Design::default(), Answers::default(), display.clone(), now).in_real_time())
    } else {
        Box::new(Live::open(&rig, clearance, Answers::default(), display.clone(), now)?)
    };
    let (tap, tapped) = mpsc::channel();
    let equipment = Box::new(Tap(Box::new(Displayed::new(equipment, &rig, display)), tap));
    let bench = Bench::new(rig, Resources::new(clearance, false, Vec::new()), Calibrations::default(), equipment, now);
    let mut rounds = Rounds { bench, channels, began_s: None, has_tested: false };
    let mut alarmed_s = BTreeMap::new();
    let ended = loop {
        let (mut listened, mut is_alarmed) = (rounds.go_on(), false);
        let (heard, bench): (Vec<Heard>, _) = (tapped.try_iter().collect(), &mut rounds.bench);
        if let Err(Stop::Escape(notice)) = &listened {
            let sender =
                heard.iter().rfind(|heard| heard.is_alert()).map(|heard| escape::identity(&bench.rig().unit, heard));
            is_alarmed = alarmed_s.get(&sender).is_none_or(|last_s| bench.now_s() > last_s + ALARM_PERIOD_S);
            if is_alarmed {
                front.tell(Event::Alarm(notice));
                alarmed_s.insert(sender, bench.now_s());
            }
            bench.halt.forget_escape();
            listened = Ok(());
        }
        match (goes_on(Moment { now_s: bench.now_s(), heard, is_alarmed }), listened) {
            (Ok(true), Ok(())) => {}
            (Ok(_), Ok(()) | Err(Stop::Interrupted)) => break Ok(()),
            (Ok(_), Err(stop)) => break Err(stop.into()),
            (Err(failure), _) => break Err(failure),
        }
    };
    match rounds.bench.make_safe() {
        Ok(()) | Err(Stop::Escape(_)) => ended,
        Err(stop) => Err(stop.into()),
    }
}

struct Rounds<'a> {
    bench: Bench,
    channels: &'a [Channel],
    /// Of the round that is under way.
    began_s: Option<f64>,
    has_tested: bool,
}

impl Rounds<'_> {
    /// Listens for a moment.
    fn go_on(&mut self) -> Result<(), Stop> {
        let (is_virtual, bench) = (self.bench.rig().is_virtual(), &mut self.bench);
        if is_virtual && self.began_s.is_none() {
            bench.switch(Role::Power, true)?;
        }
        if self.began_s.is_none_or(|began_s| bench.now_s() > began_s + ROUND_S) {
            bench.begin("Listening", &[])?;
            (self.began_s, self.has_tested) = (Some(bench.now_s()), false);
        }
        bench.watch(self.channels)?;
        let (test, hold_s) = bench.rig().unit.test_control();
        let is_due = self.began_s.is_some_and(|began_s| bench.now_s() > began_s + SELF_TEST_AT_S);
        if is_virtual && is_due && bench.can_work(test) && !std::mem::replace(&mut self.has_tested, true) {
            bench.press(test, hold_s, "")?;
        }
        bench.wait(MOMENT_S)
    }
}
