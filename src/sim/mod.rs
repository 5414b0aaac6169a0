//! Virtual units and their faults.
//!
//! A virtual unit keeps its own figures and never reads the limits that judge it. It is reached only through its
//! switches, its NMEA port and the samples of its signals.

mod air;
mod ais_beacon;
pub(crate) mod bench;
mod class_a;
pub(crate) mod design;
mod epirb;
pub(crate) mod faults;
pub(crate) mod figures;
mod harbour;
mod lab;
mod mob;
mod navtex;
mod plb;
mod radio;
mod receiver;
mod sart;
#[cfg(unix)]
pub(crate) mod serve;
pub mod specimen;

use std::collections::BTreeSet;

use chrono::{DateTime, Utc};

use self::air::Air;
use self::design::{Design, Occasion};
use self::faults::Fault;
use self::figures::Figure;
use crate::bench::{Feed, Instruction, Rig, Role, Unit};
use crate::dsp::noise::Random;
use crate::protocol::{Mmsi, Position};
use crate::rig::description::SurveyPort;
use crate::signal::modulate::KeyUp;
use crate::signal::{Channel, Receiver, Transmission, Tuning};

const COURSE_DEGREES: f64 = 60.0;
/// Where the virtual ship lies, and her drifting beacons set out from.
const BERTH: Position = Position { lat: 49.5, lon: -6.25 };
const SHIP_MMSI: Mmsi = Mmsi(235_123_456);
/// How long a test keying lasts.
const KEYING_S: f64 = 3.0;

/// What a unit shares with the bench around it.
#[derive(Default)]
struct Surroundings {
    air: Air,
    lab: lab::Lab,
    /// The roles that are on.
    switches: BTreeSet<Role>,
    /// Lines that the unit has written to its NMEA port.
    lines: Vec<String>,
    /// The keys of what the operator has done to it in this scenario.
    treatments: BTreeSet<String>,
    design: Design,
    has_pilot_plug: bool,
    is_portable: bool,
    is_in_service: bool,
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
        Feed::Track { origin: BERTH, from_s: 0.0, knots, course_degrees: COURSE_DEGREES }
    }

    fn true_position(&self, time_s: f64) -> Position {
        self.true_track().position_at(time_s).unwrap_or(Position { lat: 0.0, lon: 0.0 })
    }

    /// A place so far to one side of the true track.
    fn beside_track(&self, time_s: f64, metres: f64) -> Position {
        let (east, north) = (COURSE_DEGREES + 90.0).to_radians().sin_cos();
        self.true_position(time_s).moved(metres * east, metres * north)
    }

    /// A ship's AIS passes on what it receives.
    fn behind_the_plug(&mut self, message: &crate::protocol::ais::AisMessage) {
        if self.has_pilot_plug && self.is_on(Role::Power) && !self.has(Fault::Dead) {
            self.lines.extend(crate::protocol::nmea::ais_sentences("VDM", message));
        }
    }

    fn has(&self, fault: Fault) -> bool {
        self.design.ways.contains(&fault)
    }

    /// A figure that is the same on every occasion.
    fn own(&self, figure: Figure) -> f64 {
        self.design.at(figure, Occasion::default())
    }

    /// One of the unit's sources of random choices.
    fn random(&self, stream: u64) -> Random {
        Random::new(self.design.seed ^ stream)
    }

    fn key_up(&self, usual: KeyUp) -> KeyUp {
        let share = self.own(Figure::KeyUp);
        KeyUp { pull_hz: share * usual.pull_hz, sag_db: share * usual.sag_db, ..usual }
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

    /// Someone keys it and whistles.
    fn keyed(&mut self, _channel: Channel, _is_low_power: bool, _world: &mut Surroundings) {}

    fn operate(&mut self, _instruction: Instruction) {}

    /// What an instrument finds of an emission: its carrier, and then its spurs, in hertz and dBm. A receiver has each
    /// carrier at a level that suits it, which need not be the true one.
    fn lines(&self, hz: f64, dbm: f64, _world: &Surroundings) -> Vec<(f64, f64)> {
        vec![(hz, dbm)]
    }

    /// What it draws with no transmitter on.
    fn resting_a(&self, _world: &Surroundings) -> f64 {
        0.0
    }

    /// What a person who looked at it would answer.
    fn shows(&mut self, _key: &str, _world: &Surroundings) -> Option<bool> {
        None
    }
}

type Build = fn(&Unit, &Surroundings) -> Box<dyn Behaviour>;

/// The unit of each built-in rig.
const MODELS: &[(&str, Build)] = &[
    (faults::FGB, |_, world| Box::new(epirb::Epirb::new(epirb::FIRST_GENERATION, world))),
    (faults::SGB, |_, world| Box::new(epirb::Epirb::new(epirb::SECOND_GENERATION, world))),
    (faults::VHF, |_, world| Box::new(radio::Radio::new(true, world))),
    (faults::HF, |_, world| Box::new(radio::Radio::new(false, world))),
    (faults::SART, |_, _| Box::new(sart::Sart::default())),
    (faults::CLASS_A, |_, world| Box::new(class_a::ClassA::new(world))),
    (faults::NAVTEX, |_, _| Box::new(navtex::Navtex::default())),
    (faults::MOB, |unit, world| Box::new(mob::Mob::new(unit, world))),
    (faults::MOB_AIS, |unit, world| Box::new(mob::Mob::new(unit, world))),
    (faults::PLB, |_, world| Box::new(epirb::Epirb::new(plb::FIRST_GENERATION, world))),
    (faults::PLB_SGB, |_, world| Box::new(epirb::Epirb::new(plb::SECOND_GENERATION, world))),
];

/// A unit in its surroundings.
struct VirtualUnit {
    behaviour: Box<dyn Behaviour>,
    world: Surroundings,
    harbour: Option<harbour::Harbour>,
}

impl VirtualUnit {
    fn receive(&mut self, calls: &[Transmission]) {
        if !self.world.has(Fault::Dead) {
            self.behaviour.receive(calls, &mut self.world);
        }
    }

    fn new(rig: &Rig, design: Design, epoch: DateTime<Utc>) -> Self {
        let world = Surroundings {
            lab: lab::Lab::of(rig, design.seed),
            design,
            epoch,
            has_pilot_plug: rig.unit.description().survey_port == Some(SurveyPort::PilotPlug),
            is_portable: rig.unit.portable,
            is_in_service: rig.unit.in_service,
            ..Surroundings::default()
        };
        let build = MODELS.iter().find(|(name, _)| *name == rig.unit.virtual_rig());
        let behaviour = build.expect("a test runs every built-in rig").1(&rig.unit, &world);
        let harbour = (world.has(Fault::Harbour) || world.has_pilot_plug).then(|| harbour::Harbour::new(&world));
        Self { behaviour, world, harbour }
    }

    fn advance(&mut self, now_s: f64) {
        let from_s = self.world.now_s;
        self.world.now_s = from_s.max(now_s);
        if !self.world.has(Fault::Dead) {
            self.behaviour.run(&mut self.world);
        }
        if let Some(harbour) = &mut self.harbour {
            harbour.run(&mut self.world);
        }
        self.run_lab(from_s);
    }

    fn key(&mut self, channel: Channel, is_low_power: bool) {
        if !self.world.has(Fault::Dead) {
            self.behaviour.keyed(channel, is_low_power, &mut self.world);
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

/// The DSC calls and NAVTEX messages that a unit's own receiver finds in some samples, if they are near enough to the channel.
fn demodulate(samples: &[crate::dsp::Iq], tuning: Tuning) -> Vec<Transmission> {
    let channels: Vec<Channel> = Channel::MF_HF
        .into_iter()
        .chain([Channel::VHF_70])
        .chain(Channel::NAVTEX)
        .filter(|channel| tuning.sees(*channel))
        .collect();
    let mut receiver = Receiver::new(tuning, &channels);
    let received = receiver.push(samples, false).into_iter().chain(receiver.finish());
    let is_tuned = |heard: &Transmission| {
        let selectivity_hz = if heard.channel == Channel::VHF_70 {
            2000.0
        } else if heard.signal() == "navtex" {
            100.0
        } else {
            20.0
        };
        // The frequency of a damaged call is not measured.
        let off_hz = heard.readings.get("frequency_hz").map(|hz| (hz.value - f64::from(heard.channel.hz)).abs());
        off_hz.map_or(heard.damage().is_some(), |off_hz| off_hz < selectivity_hz)
    };
    received.flat_map(|received| received.transmissions).filter(is_tuned).collect()
}
