//! Virtual units and their faults.
//!
//! A virtual unit keeps its own figures and never reads the limits that judge it. It is reached only through its
//! switches, its NMEA port and the samples of its signals.

mod air;
mod ais_beacon;
pub(crate) mod bench;
mod epirb;
pub(crate) mod faults;
mod radio;
mod receiver;
mod sart;
#[cfg(unix)]
pub(crate) mod serve;
pub mod specimen;

use std::collections::BTreeSet;

use chrono::{DateTime, Utc};

use self::air::Air;
use self::faults::Fault;
use crate::bench::{Feed, Instruction, Rig, Role, UnitKind};
use crate::protocol::Position;
use crate::signal::{Channel, Receiver, Transmission, Tuning};

/// What a unit shares with the bench around it.
#[derive(Default)]
struct Surroundings {
    air: Air,
    /// The roles that are on.
    switches: BTreeSet<Role>,
    /// Lines that the unit has written to its NMEA port.
    lines: Vec<String>,
    /// The keys of what the operator has done to it in this scenario.
    treatments: BTreeSet<String>,
    fault: Option<Fault>,
    epoch: DateTime<Utc>,
    now_s: f64,
}

impl Surroundings {
    fn is_on(&self, role: Role) -> bool {
        self.switches.contains(&role)
    }

    fn is_under(&self, treatment: &str) -> bool {
        self.treatments.contains(treatment)
    }

    /// Where every virtual unit really is: adrift at 3 knots.
    fn true_track(&self) -> Feed {
        let knots = self.figure(3.0, &[(Fault::FastDrift, 30.0)]);
        Feed::Track { origin: Position { lat: 49.5, lon: -6.25 }, from_s: 0.0, knots, course_degrees: 60.0 }
    }

    fn true_position(&self, time_s: f64) -> Position {
        self.true_track().position_at(time_s).unwrap_or(Position { lat: 0.0, lon: 0.0 })
    }

    fn has(&self, fault: Fault) -> bool {
        self.fault == Some(fault)
    }

    /// The figure of a faulty unit, or else that of a good one.
    fn figure(&self, good: f64, faulty: &[(Fault, f64)]) -> f64 {
        faulty.iter().find(|(fault, _)| self.has(*fault)).map_or(good, |(_, figure)| *figure)
    }
}

trait Behaviour: Send {
    /// A role has just changed.
    fn switched(&mut self, role: Role, world: &mut Surroundings);

    /// Puts on the air everything that starts by `world.now_s`.
    fn run(&mut self, world: &mut Surroundings);

    fn read_line(&mut self, _line: &str, _world: &mut Surroundings) {}

    /// Calls have come in a row, damaged or not.
    fn receive(&mut self, _calls: &[Transmission], _world: &mut Surroundings) {}

    /// The operator has done what has this key.
    fn treated(&mut self, _key: &str, _world: &mut Surroundings) {}

    fn operate(&mut self, _instruction: Instruction) {}

    /// What a person who looked at it would answer.
    fn shows(&mut self, _key: &str, _world: &Surroundings) -> Option<bool> {
        None
    }
}

/// A unit in its surroundings.
struct VirtualUnit {
    behaviour: Box<dyn Behaviour>,
    world: Surroundings,
}

impl VirtualUnit {
    fn new(rig: &Rig, fault: Option<Fault>, epoch: DateTime<Utc>) -> Self {
        let behaviour: Box<dyn Behaviour> = match rig.unit.kind {
            UnitKind::Epirb => Box::new(epirb::Epirb::new(rig.unit.is_second_generation())),
            UnitKind::VhfDsc | UnitKind::MfHfDsc => Box::new(radio::Radio::new(rig.unit.kind == UnitKind::VhfDsc)),
            UnitKind::AisSart => Box::new(sart::Sart::default()),
        };
        Self { behaviour, world: Surroundings { fault, epoch, ..Surroundings::default() } }
    }

    fn advance(&mut self, now_s: f64) {
        self.world.now_s = self.world.now_s.max(now_s);
        if !self.world.has(Fault::Dead) {
            self.behaviour.run(&mut self.world);
        }
    }

    fn switch(&mut self, role: Role, on: bool) {
        let changed = if on { self.world.switches.insert(role) } else { self.world.switches.remove(&role) };
        if changed && !self.world.has(Fault::Dead) {
            self.behaviour.switched(role, &mut self.world);
        }
    }

    fn treat(&mut self, key: &str) {
        self.world.treatments.insert(key.into());
        if !self.world.has(Fault::Dead) {
            self.behaviour.treated(key, &mut self.world);
        }
    }
}

/// Gives a unit the DSC calls that a receiver of its own finds in some samples, if they are near enough to the channel.
fn demodulate(unit: &mut VirtualUnit, samples: &[crate::dsp::Iq], tuning: Tuning) {
    let channels: Vec<Channel> =
        Channel::MF_HF.into_iter().chain([Channel::VHF_70]).filter(|channel| tuning.sees(*channel)).collect();
    let mut receiver = Receiver::new(tuning, &channels);
    let received = receiver.push(samples, false).into_iter().chain(receiver.finish());
    let is_tuned = |heard: &Transmission| {
        let selectivity_hz = if heard.channel == Channel::VHF_70 { 2000.0 } else { 20.0 };
        // The frequency of a damaged call is not measured.
        let off_hz = heard.readings.get("frequency_hz").map(|hz| (hz.value - f64::from(heard.channel.hz)).abs());
        off_hz.map_or(heard.damage().is_some(), |off_hz| off_hz < selectivity_hz)
    };
    let calls: Vec<Transmission> = received.flat_map(|received| received.transmissions).filter(is_tuned).collect();
    if !unit.world.has(Fault::Dead) {
        unit.behaviour.receive(&calls, &mut unit.world);
    }
}
