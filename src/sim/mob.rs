//! A virtual man-overboard device: of class M, or with AIS alone.

use chrono::Timelike;

use super::ais_beacon::{self, AisBeacon, Fix};
use super::design::Occasion;
use super::faults::Fault;
use super::figures::Figure;
use super::radio::Transmitter;
use super::{Behaviour, SHIP_MMSI, Surroundings};
use crate::bench::{Role, Unit, utc_at};
use crate::dsp::noise::Random;
use crate::protocol::Mmsi;
use crate::protocol::dsc::{Call, Kind};
use crate::signal::{Channel, Content, Transmission};

const MAN_OVERBOARD: u8 = 110;
const NO_INFORMATION: u8 = 126;
/// It calls twice as often for this long after the loop has opened.
const EARLY_S: f64 = 1800.0;
/// It has one transmitter, so a call this near takes an AIS message's place.
const CALL_S: f64 = 1.2;
const TEST_CALL_S: f64 = 1.0;

fn identity(world: &Surroundings) -> Mmsi {
    Mmsi(if world.has(Fault::MobWrongLabel) { 972_017_654 } else { 972_011_234 + world.design.twin })
}

fn dsc_identity(world: &Surroundings) -> Mmsi {
    if world.has(Fault::DscOtherIdentity) { identity(world).neighbour() } else { identity(world) }
}

struct Active {
    since_s: f64,
    is_by_hand: bool,
    ais: AisBeacon,
    /// From when it has had a GNSS signal.
    sky_s: f64,
    calls: usize,
    has_sent_fix: bool,
    last_call_s: f64,
    /// Never, once it is acknowledged.
    next_call_s: f64,
    opens_s: f64,
}

impl Active {
    fn first_fix_s(&self, world: &Surroundings) -> f64 {
        self.sky_s + world.figure(world.own(Figure::FirstFixS), &[(Fault::PositionAtOnce, 0.0)])
    }

    fn fix(&self, time_s: f64, world: &Surroundings) -> Fix {
        (time_s >= self.first_fix_s(world)).then(|| (world.true_position(time_s - 1.0), time_s - 1.0))
    }

    /// Its first fix and the opening of its loop each bring a call out of turn.
    fn due_s(&self, world: &Surroundings) -> f64 {
        let fix_s = (!self.has_sent_fix).then(|| self.first_fix_s(world).max(self.last_call_s + 15.0));
        let opens_s = Some(self.opens_s).filter(|opens_s| *opens_s > self.last_call_s);
        let out_of_turn =
            [fix_s, opens_s].into_iter().flatten().filter(|_| self.calls > 0 && self.next_call_s.is_finite());
        out_of_turn.fold(self.next_call_s, f64::min)
    }

    fn alert(&self, time_s: f64, world: &Surroundings) -> Call {
        let fix = self.fix(time_s, world).filter(|_| self.calls > 0 || world.has(Fault::PositionAtOnce));
        let error_m = world
            .figure(world.design.at(Figure::PositionErrorM, Occasion::default()), &[(Fault::MobWrongPosition, 2000.0)]);
        let fix = fix.map(|(_, fix_s)| (world.beside_track(fix_s, error_m), utc_at(world.epoch, fix_s)));
        let nature = if world.has(Fault::WrongNature) { 107 } else { MAN_OVERBOARD };
        let timed = fix.map(|(position, utc)| (position, (utc.hour() as u8, utc.minute() as u8)));
        let alert = Call::alert(dsc_identity(world), nature, timed, true).followed_by(NO_INFORMATION);
        if world.has(Fault::NoExpansion) { alert.unexpanded() } else { alert }
    }
}

pub(super) struct Mob {
    /// Nothing if it has AIS alone.
    dsc: Option<Transmitter>,
    /// What it was programmed with.
    closed_loop: Option<Mmsi>,
    active: Option<Active>,
    random: Random,
    is_acknowledged: bool,
    is_test_answered: bool,
}

impl Mob {
    pub fn new(unit: &Unit, world: &Surroundings) -> Self {
        Self {
            dsc: (!unit.dsc_channels().is_empty()).then(|| Transmitter::new(true)),
            closed_loop: unit.closed_loop_mmsi(),
            active: None,
            random: world.random(972),
            is_acknowledged: false,
            is_test_answered: false,
        }
    }

    /// Once water has started it, it runs until it is disarmed.
    fn is_started(&self, world: &Surroundings) -> bool {
        let is_armed = world.is_on(Role::Release) || world.has(Fault::StartsUnarmed);
        let is_latched = world.is_on(Role::Release) && self.active.as_ref().is_some_and(|active| !active.is_by_hand);
        let is_wet = is_armed && world.is_on(Role::Water) && !world.has(Fault::DeafToWater);
        world.is_on(Role::Power) && (world.is_on(Role::Activate) || is_wet || is_latched)
    }

    fn start(&mut self, world: &Surroundings) {
        let since_s = world.now_s;
        let closed_s = world.figure(
            world.own(Figure::LoopOpensS),
            &[(Fault::SkipsClosedLoop, 0.0), (Fault::NeverOpens, f64::INFINITY)],
        );
        self.is_acknowledged = false;
        self.active = Some(Active {
            since_s,
            is_by_hand: world.is_on(Role::Activate),
            ais: AisBeacon::starting_at(since_s + world.own(Figure::SartStartS), world),
            sky_s: if world.is_on(Role::GnssBlocked) { f64::INFINITY } else { since_s },
            calls: 0,
            has_sent_fix: false,
            last_call_s: f64::NEG_INFINITY,
            next_call_s: self.dsc.map_or(f64::INFINITY, |_| since_s + world.own(Figure::MobFirstCallS)),
            opens_s: since_s + self.closed_loop.map_or(0.0, |_| closed_s),
        });
    }

    fn stop(&mut self, world: &mut Surroundings) {
        let Some(mut active) = self.active.take() else { return };
        world.air.stop(world.now_s);
        if active.calls > 0 && !self.is_acknowledged && !world.has(Fault::NoCancelAtOff) {
            let own = dsc_identity(world);
            let casualty = if world.has(Fault::CancelWrongIdentity) { own.neighbour() } else { own };
            let cancel = active.alert(world.now_s, world).acknowledgement(own, casualty);
            self.send(cancel, world.now_s + world.own(Figure::SelfCancelDelayS), world);
        }
        active.next_call_s = f64::INFINITY;
        active.calls = 0;
        self.active = world.has(Fault::AisRunsOn).then_some(active);
    }

    fn send(&mut self, call: Call, start_s: f64, world: &mut Surroundings) {
        if let Some(dsc) = &mut self.dsc {
            dsc.send(&[call], Channel::VHF_70, start_s, world);
        }
    }

    fn send_test_call(&mut self, world: &mut Surroundings) {
        let own = dsc_identity(world);
        let call = match world.has(Fault::TestCallIsAlert) {
            true => Call::alert(own, MAN_OVERBOARD, None, true).followed_by(NO_INFORMATION),
            false => Call::test(own, SHIP_MMSI, false),
        };
        self.is_test_answered = false;
        self.send(call, world.now_s + TEST_CALL_S, world);
    }

    fn call(&mut self, start_s: f64, world: &mut Surroundings) {
        let Some(active) = &mut self.active else { return };
        let alert = active.alert(start_s, world);
        let occasion = Occasion { count: active.calls, since_s: start_s - active.since_s, band: None };
        let drawn_s = self.random.between(-5.0, 5.0);
        let gap_s = match start_s < active.opens_s + EARLY_S {
            true => world.design.exception_at(Figure::MobGapS, occasion).unwrap_or(300.0 + drawn_s),
            false => 600.0 + drawn_s,
        };
        let gives_up = world.has(Fault::StopsCalling) && occasion.since_s > EARLY_S;
        active.has_sent_fix |= alert.position().is_some();
        (active.calls, active.last_call_s) = (active.calls + 1, start_s);
        active.next_call_s = if gives_up { f64::INFINITY } else { start_s + gap_s };
        let call = match self.closed_loop.filter(|_| start_s < active.opens_s) {
            Some(own) if world.has(Fault::WrongAddress) => alert.own_relay(dsc_identity(world), own.neighbour()),
            Some(own) => alert.own_relay(dsc_identity(world), own),
            None => alert,
        };
        self.send(call, start_s, world);
    }
}

impl Behaviour for Mob {
    fn switched(&mut self, role: Role, world: &mut Surroundings) {
        let is_on = world.is_on(role);
        match (role, &mut self.active) {
            _ if !world.is_on(Role::Power) => {
                self.active = None;
                world.air.stop(world.now_s);
            }
            (Role::GnssBlocked, Some(active)) => active.sky_s = if is_on { f64::INFINITY } else { world.now_s },
            (Role::SelfTest, None) if is_on => {
                self.send_test_call(world);
                ais_beacon::send_test(identity(world), "MOB TEST", world.now_s, world);
                if world.has(Fault::TestsTwice) {
                    ais_beacon::send_test(identity(world), "MOB TEST", world.now_s + 60.0, world);
                }
            }
            (Role::TestCall, None) if is_on => self.send_test_call(world),
            _ => match (self.is_started(world), self.active.is_some()) {
                (true, false) => self.start(world),
                (false, true) => self.stop(world),
                _ => {}
            },
        }
    }

    fn run(&mut self, world: &mut Surroundings) {
        while let Some(active) = &mut self.active {
            let (call_s, message_s) = (active.due_s(world), active.ais.next_s());
            if call_s.min(message_s) > world.now_s {
                return;
            } else if call_s <= message_s {
                self.call(call_s, world);
                continue;
            }
            let (text, fix) =
                (if world.has(Fault::WrongText) { "MOB TEST" } else { "MOB ACTIVE" }, active.fix(message_s, world));
            let (message, place) = active.ais.take(identity(world), [text; 2], fix, &mut self.random, world);
            if message_s > active.last_call_s + CALL_S {
                ais_beacon::send(&message, place, message_s, world);
            }
        }
    }

    fn receive(&mut self, calls: &[Transmission], world: &mut Surroundings) {
        for heard in calls.iter().filter(|heard| heard.damage().is_none() || world.has(Fault::TakesDamagedAck)) {
            let (Content::Dsc(call), own) = (&heard.content, dsc_identity(world)) else { continue };
            let is_its = call.casualty() == Some(own) || world.has(Fault::AnyAckStops);
            let is_picky =
                world.has(Fault::NeedsOwnForm) && call.distress().is_some_and(|one| one.subsequent() != NO_INFORMATION);
            match (call.kind(), &mut self.active) {
                (Kind::TestAck, _) => self.is_test_answered |= call.address() == Some(own),
                (Kind::DistressAck | Kind::DistressRelayAck, Some(active))
                    if is_its && !is_picky && !world.has(Fault::IgnoresAck) =>
                {
                    (active.next_call_s, self.is_acknowledged) = (f64::INFINITY, true);
                    if world.has(Fault::AckStopsAis) {
                        active.ais.stop();
                    }
                }
                _ => {}
            }
        }
    }

    fn shows(&mut self, key: &str, _: &Surroundings) -> Option<bool> {
        match key {
            "mob-acknowledged" => Some(self.is_acknowledged),
            "mob-test-answered" => Some(self.is_test_answered),
            _ => None,
        }
    }
}
