//! A virtual float-free EPIRB of either generation: what starts, stops and cancels it.

mod active;
mod gnss;
mod message;
mod self_test;
mod signals;

use self::active::Active;
use self::gnss::Gnss;
use self::message::{Burst, Purpose};
use self::self_test::SelfTest;
use self::signals::Transmitter;
use super::ais_beacon::Fix;
use super::design::Occasion;
use super::faults::Fault;
use super::figures::Figure;
use super::{Behaviour, Surroundings};
use crate::bench::Role;
use crate::protocol::nmea;
use crate::signal::modulate::MorseShape;

/// Among a scenario's treatments once the beacon has lost its supply.
const INTERRUPTED: &str = "interrupted";
const CANCEL_HOLD_S: f64 = 2.0;
const HOMER_DBM: f64 = 17.0;
const GNSS_HZ: f64 = 1575.42e6;
const STANDBY_A: f64 = 2e-6;

/// What sets one model of 406 MHz beacon apart from another.
#[derive(Clone, Copy)]
pub(super) struct Model {
    pub id: &'static str,
    pub is_second_generation: bool,
    /// It has no AIS, water does not start it, and its homer is unbroken.
    pub is_personal: bool,
    /// What its homer sends after each burst.
    pub morse: Option<fn(&Surroundings) -> Option<MorseShape>>,
}

pub(super) const FIRST_GENERATION: Model =
    Model { id: "1D643C4800FFBFF", is_second_generation: false, is_personal: false, morse: None };
pub(super) const SECOND_GENERATION: Model =
    Model { id: "9D749C4402A1380ECC004D2", is_second_generation: true, ..FIRST_GENERATION };

pub(super) struct Epirb {
    transmitter: Transmitter,
    self_test: SelfTest,
    active: Option<Active>,
    is_on_by_hand: bool,
    /// Its alert has been cancelled, and what started it has not been undone since.
    is_cancelled: bool,
    /// When it was last switched off, and the fix that it had.
    stopped: Option<(f64, Fix)>,
    fed: Fix,
}

impl Epirb {
    pub fn new(model: Model, world: &Surroundings) -> Self {
        Self {
            transmitter: Transmitter::new(model, world),
            self_test: SelfTest::default(),
            active: None,
            is_on_by_hand: false,
            is_cancelled: false,
            stopped: None,
            fed: None,
        }
    }

    fn is_started(&mut self, world: &Surroundings) -> bool {
        let on = |role| world.is_on(role);
        let reachable = on(Role::SwitchCover) || self.is_on_by_hand || world.has(Fault::UnguardedSwitch);
        let was_afloat = self.active.is_some() && !self.is_on_by_hand;
        self.is_on_by_hand = on(Role::Activate) && reachable || on(Role::SwitchCover) && world.has(Fault::CoverStarts);
        let afloat = !self.transmitter.model.is_personal
            && (on(Role::Release) || world.has(Fault::WetInBracket))
            && (on(Role::Water) || world.has(Fault::StartsOnRelease));
        let from_afar = on(Role::RemoteActivate) && (on(Role::Release) || !world.has(Fault::NoRemoteStart));
        let stuck = world.has(Fault::AlertAtPowerUp)
            || world.has(Fault::CannotStop) && self.active.is_some()
            || world.has(Fault::WaterLatches) && was_afloat;
        on(Role::Power) && (self.is_on_by_hand || afloat && !world.has(Fault::NoWaterStart) || from_afar || stuck)
    }

    fn start(&mut self, world: &mut Surroundings) {
        let remembered = self.stopped.take().and_then(|(_, fix)| fix).filter(|_| world.has(Fault::RemembersFix));
        let gnss = Gnss::new(self.transmitter.model.is_second_generation, remembered, world);
        world.air.stop(world.now_s);
        self.active = Some(Active::new(&mut self.transmitter, gnss, self.is_on_by_hand, world));
    }

    fn stop(&mut self, world: &mut Surroundings) {
        let Some(active) = &mut self.active else { return };
        if world.has(Fault::HomerRunsOn) {
            return active.leave_only_the_homer();
        }
        if world.has(Fault::AisRunsOn) {
            return active.leave_only_ais();
        }
        self.stopped = Some((world.now_s, active.gnss.fix()));
        self.active = None;
        world.air.stop(world.now_s);
        if let Some(length_s) = world.design.exception_at(Figure::RunOnS, Occasion::default()) {
            self.transmitter.homer(world.now_s, length_s, Occasion::default(), world);
        }
        if world.has(Fault::CancelsAtOff) {
            self.cancel(world);
            self.is_cancelled = false;
        }
    }

    fn cancel(&mut self, world: &mut Surroundings) {
        let window_s = world.figure(world.own(Figure::CancelWindowS), &[(Fault::CancelNeverExpires, f64::INFINITY)]);
        let lately =
            self.stopped.take().filter(|(stopped_s, _)| world.now_s - stopped_s < window_s).map(|(_, fix)| fix);
        let Some(fix) = self.active.take().map(|active| active.gnss.fix()).or(lately) else { return };
        self.is_cancelled = true;
        world.air.stop(world.now_s);
        let mut start_s = world.now_s + CANCEL_HOLD_S + world.own(Figure::CancelDelayS);
        for count in 0..world.figure(10.0, &[(Fault::ShortCancel, 6.0)]) as usize {
            self.transmitter.burst(Burst { purpose: Purpose::Cancellation, start_s, fix, ..Burst::default() }, world);
            start_s += world.design.at(Figure::CancelIntervalS, Occasion { count, ..Occasion::default() });
        }
    }

    fn lose_power(&mut self, world: &mut Surroundings) {
        world.treatments.insert(INTERRUPTED.into());
        self.active = None;
        self.stopped = None;
        self.fed = None;
        world.air.stop(world.now_s);
    }
}

impl Behaviour for Epirb {
    fn switched(&mut self, role: Role, world: &mut Surroundings) {
        let (is_powered, is_on) = (world.is_on(Role::Power), world.is_on(role));
        if role == Role::Power && !is_powered {
            self.lose_power(world);
        }
        let is_started = self.is_started(world);
        let is_running = self.active.as_ref().is_some_and(|active| !active.is_partial);
        self.is_cancelled &= is_started;
        match role {
            _ if !is_powered => {}
            _ if is_started && !is_running && !self.is_cancelled => self.start(world),
            _ if !is_started && is_running => self.stop(world),
            Role::SelfCancel if is_on && self.transmitter.model.is_second_generation => self.cancel(world),
            Role::SelfTest if is_running && !world.has(Fault::TestInterrupts) => {}
            Role::SelfTest if is_on => self.self_test.press(&mut self.transmitter, world),
            Role::SelfTest => self.self_test.release(&mut self.transmitter, world),
            Role::Release if is_on && !is_started && world.has(Fault::HomerOnRelease) => {
                self.start(world);
                self.active.iter_mut().for_each(Active::leave_only_the_homer);
            }
            _ => {}
        }
    }

    fn run(&mut self, world: &mut Surroundings) {
        if world.is_on(Role::SelfTest) && world.is_on(Role::Power) {
            self.self_test.run(&mut self.transmitter, world);
        }
        if let Some(active) = &mut self.active {
            active.run(&mut self.transmitter, self.fed, world);
        }
    }

    fn read_line(&mut self, line: &str, world: &mut Surroundings) {
        if let Some(fix) = nmea::gnss::read_fixes(line).last().filter(|_| world.is_on(Role::Power)) {
            self.fed = Some((fix.position.moved(0.0, world.own(Figure::InputErrorM)), world.now_s));
        }
    }

    fn treated(&mut self, key: &str, _: &mut Surroundings) {
        if key == "spare-beacon" {
            self.self_test = SelfTest::default();
        }
    }

    fn lines(&self, hz: f64, dbm: f64, world: &Surroundings) -> Vec<(f64, f64)> {
        let harmonic_dbc = world.figure(world.own(Figure::HarmonicDbc), &[(Fault::FaintHarmonic, -20.0)]);
        match hz {
            ..150e6 => vec![(hz, HOMER_DBM), (2.0 * hz, HOMER_DBM - 35.0)],
            ..200e6 => {
                vec![(hz, dbm), (GNSS_HZ, world.figure(world.own(Figure::BandSpurDbm), &[(Fault::BandSpur, -8.0)]))]
            }
            _ => vec![(hz, dbm), (2.0 * hz, dbm + harmonic_dbc), (3.0 * hz, dbm + harmonic_dbc - 7.0)],
        }
    }

    fn resting_a(&self, world: &Surroundings) -> f64 {
        let active_a = world.figure(world.own(Figure::IdleMa), &[(Fault::Thirsty, 110.0)]) / 1000.0;
        if self.active.is_some() { active_a } else { STANDBY_A }
    }

    fn shows(&mut self, key: &str, world: &Surroundings) -> Option<bool> {
        let has_fix = self.active.as_ref().is_some_and(|active| active.gnss.fix().is_some());
        match key {
            "transmit-indicator" | "light-at-the-end" => Some(self.active.is_some()),
            "gnss-indicator" => Some(has_fix && !world.is_on(Role::GnssBlocked)),
            "gnss-indicator-bad" => Some(self.active.is_some() && world.is_on(Role::GnssBlocked)),
            "gnss-tests-used-up" => Some(self.self_test.is_used_up(world)),
            "gnss-test-ran" => Some(self.self_test.last_was_of_gnss),
            _ => None,
        }
    }
}
