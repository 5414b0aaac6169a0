//! A lab's virtual instruments. Their paths have the losses that the rig file declares.

mod climate;
mod meters;

use self::climate::Climate;
pub(super) use self::meters::Output;
use self::meters::{CurrentLog, MaxHold, Sensor};
use super::faults::Fault;
use super::{Surroundings, VirtualUnit};
use crate::bench::{InstrumentRole, Rig, Role};
use crate::drivers::instrument::Request;
use crate::dsp::noise::Random;
use crate::rig::instrument::InstrumentEntry;

/// A transmitter turns this share of what it takes from a battery of that voltage into its carrier.
const EFFICIENCY: f64 = 0.35;
const BATTERY_V: f64 = 9.0;
/// A meter reads this far beyond its range.
const OVER_RANGE: f64 = 1.2;
const CHAMBER_LASTS_S: f64 = 600.0;
const LEAK_DBM: f64 = -105.0;

#[derive(Debug, thiserror::Error)]
pub(super) enum NoReading {
    #[error("it has taken no reading")]
    NotTriggered,
    #[error("it is overloaded")]
    Overload,
}

#[derive(Default)]
pub(super) struct Lab {
    entries: Vec<InstrumentEntry>,
    pub climate: Climate,
    nominal_v: Option<f64>,
    supply_v: Option<f64>,
    attenuation_db: f64,
    /// Hertz, and dBm at the unit.
    generator: Option<(f64, f64)>,
    sensor: Option<Sensor>,
    max_hold: Option<MaxHold>,
    log: Option<CurrentLog>,
    first_power_s: Option<f64>,
    random: Option<Random>,
}

impl Lab {
    pub fn of(rig: &Rig, seed: u64) -> Self {
        let entries = rig.instruments.iter().filter(|entry| entry.role.is_some()).cloned().collect();
        Self { entries, nominal_v: rig.nominal_v(), random: Some(Random::new(seed ^ 29)), ..Self::default() }
    }

    fn entry(&self, role: InstrumentRole) -> Option<&InstrumentEntry> {
        self.entries.iter().find(|entry| entry.role == Some(role))
    }

    fn loss_db(&self, role: InstrumentRole, hz: f64) -> f64 {
        self.entry(role).and_then(|entry| entry.loss_at_db(hz)).unwrap_or_default()
    }

    pub fn random(&mut self) -> &mut Random {
        self.random.get_or_insert_with(|| Random::new(29))
    }

    /// The supply, as a share of the nominal one.
    pub fn supply_share(&self) -> f64 {
        self.supply_v.zip(self.nominal_v).map_or(1.0, |(volts, nominal_v)| volts / nominal_v)
    }

    pub fn identity(&self, role: InstrumentRole, model: &str) -> String {
        format!("Virtual,{model},{},1", self.entry(role).map_or("0", |entry| &entry.serial))
    }

    pub fn rest(&mut self, room_c: f64) {
        (self.climate.setting_c, self.supply_v) = (room_c, None);
    }

    pub fn stop_generator(&mut self) {
        self.generator = None;
    }
}

impl Surroundings {
    pub(super) fn is_cold(&self) -> bool {
        self.is_under("cold-class-soak") || self.lab.climate.unit_c < -10.0
    }

    /// The DSC source's level at the unit. Nothing on a bench that has no attenuator.
    pub(super) fn source_dbm(&self) -> Option<f64> {
        let dbm = self.lab.entry(InstrumentRole::Attenuator)?.source_dbm? - self.lab.attenuation_db;
        Some(dbm.max(self.figure(dbm, &[(Fault::SourceLeaks, LEAK_DBM)])))
    }

    /// The generator's frequency, and its level at the unit.
    pub(super) fn interference(&self) -> Option<(f64, f64)> {
        self.lab.generator.filter(|_| !self.has(Fault::LooseCables))
    }
}

impl VirtualUnit {
    /// Lets the instruments take in what has happened since `from_s`.
    pub(super) fn run_lab(&mut self, from_s: f64) {
        let (world, now_s) = (&self.world, self.world.now_s);
        if world.lab.entries.is_empty() {
            return;
        }
        let is_gathering = world.lab.sensor.is_some() || world.lab.max_hold.is_some() || world.lab.log.is_some();
        let is_connected = is_gathering && !world.has(Fault::LooseCables);
        let sent = world.air.sent_by_the_unit(from_s - 1.0, now_s).filter(|_| is_connected);
        let outputs: Vec<Output> = sent
            .map(|(start_s, end_s, hz, dbm)| Output { start_s, end_s, lines: self.behaviour.lines(hz, dbm, world) })
            .collect();
        let has_power = world.is_on(Role::Power);
        let resting_a = if is_connected && has_power { self.behaviour.resting_a(world) } else { 0.0 };
        let (may_fail, lab) = (world.has(Fault::ChamberFails), &mut self.world.lab);
        lab.first_power_s = lab.first_power_s.or(has_power.then_some(now_s));
        lab.climate.has_failed = may_fail && lab.first_power_s.is_some_and(|since_s| now_s > since_s + CHAMBER_LASTS_S);
        lab.climate.pass(now_s - from_s);
        lab.sensor.iter_mut().for_each(|sensor| sensor.observe(&outputs, now_s));
        lab.max_hold.iter_mut().for_each(|hold| hold.observe(&outputs, now_s));
        let amperes_for = |dbm: f64| 10f64.powf(dbm / 10.0) / 1000.0 / EFFICIENCY / BATTERY_V;
        lab.log.iter_mut().for_each(|log| log.observe(&outputs, resting_a, amperes_for, now_s));
    }

    pub(super) fn operate(&mut self, request: Request) -> Result<Vec<f64>, NoReading> {
        let (now_s, lab, role) = (self.world.now_s, &mut self.world.lab, request.role());
        match request {
            Request::Identify(_) => {}
            Request::SetTemperature { c } => lab.climate.setting_c = c,
            Request::ReadTemperature => return Ok(vec![lab.climate.reading_c(now_s)]),
            Request::SetSupply { volts } => lab.supply_v = Some(volts),
            Request::ReadSupply => return Ok(vec![lab.supply_v.or(lab.nominal_v).unwrap_or_default()]),
            Request::Attenuate { db } => lab.attenuation_db = db,
            Request::Generate { hz, dbm, .. } => lab.generator = Some((hz, dbm - lab.loss_db(role, hz))),
            Request::StopGenerator => lab.stop_generator(),
            Request::ArmSensor { hz, trigger_dbm } => {
                lab.sensor =
                    Some(Sensor { armed_s: now_s, trigger_dbm: trigger_dbm + lab.loss_db(role, hz), caught: None })
            }
            Request::ReadSensor => {
                let burst = lab.sensor.take().and_then(|sensor| sensor.caught).ok_or(NoReading::NotTriggered)?;
                let ((hz, dbm), noise_db) = (burst.lines[0], lab.random().between(-0.02, 0.02));
                return Ok(vec![dbm - lab.loss_db(role, hz) + noise_db, burst.end_s - burst.start_s]);
            }
            Request::StartSweeps { start_hz, stop_hz, bandwidth_hz, reference_dbm } => {
                let hold = MaxHold {
                    started_s: now_s,
                    span_hz: (start_hz, stop_hz),
                    bandwidth_hz,
                    reference_dbm,
                    lines: Vec::new(),
                };
                return Ok(vec![lab.max_hold.insert(hold).sweep_s()]);
            }
            Request::ReadTrace => {
                let (hold, mut random) =
                    (lab.max_hold.take().ok_or(NoReading::NotTriggered)?, Random::new(lab.random().next()));
                return Ok(hold.trace(|hz| lab.loss_db(role, hz), &mut random));
            }
            Request::StartLog { range_a } => {
                lab.log = Some(CurrentLog { next_s: now_s, range_a, readings: Vec::new() })
            }
            Request::ReadLog => {
                let log = lab.log.take().ok_or(NoReading::NotTriggered)?;
                let is_over = log.readings.iter().any(|amperes| *amperes > OVER_RANGE * log.range_a);
                return if is_over { Err(NoReading::Overload) } else { Ok(log.readings) };
            }
        }
        Ok(Vec::new())
    }
}
