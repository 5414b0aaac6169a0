//! A virtual float-free EPIRB of either generation: what starts and stops it, and its self-test.

mod active;
mod signals;

use self::active::Active;
use self::signals::Transmitter;
use super::faults::Fault;
use super::{Behaviour, Surroundings, ais_beacon};
use crate::bench::Role;
use crate::protocol::ais::AisMessage;

const SELF_TEST_BURST_S: f64 = 4.0;

pub(super) struct Epirb {
    transmitter: Transmitter,
    active: Option<Active>,
    is_on_by_hand: bool,
    /// When a control that is still held would start another self-test.
    next_self_test_s: f64,
}

impl Epirb {
    pub fn new(is_second_generation: bool) -> Self {
        Self {
            transmitter: Transmitter::new(is_second_generation),
            active: None,
            is_on_by_hand: false,
            next_self_test_s: f64::INFINITY,
        }
    }

    fn is_started(&mut self, world: &Surroundings) -> bool {
        let on = |role| world.is_on(role);
        let reachable = on(Role::SwitchCover) || self.is_on_by_hand || world.has(Fault::UnguardedSwitch);
        self.is_on_by_hand = on(Role::Activate) && reachable || on(Role::SwitchCover) && world.has(Fault::CoverStarts);
        let afloat = (on(Role::Release) || world.has(Fault::WetInBracket))
            && (on(Role::Water) || world.has(Fault::StartsOnRelease));
        let stuck = world.has(Fault::AlertAtPowerUp) || world.has(Fault::CannotStop) && self.active.is_some();
        on(Role::Power) && (self.is_on_by_hand || afloat && !world.has(Fault::NoWaterStart) || stuck)
    }

    /// Each signal once, from the lowest frequency up.
    fn self_test(&mut self, start_s: f64, world: &mut Surroundings) {
        self.transmitter.homer(start_s + 0.8, 1.1, 0.0, world);
        for place in 0..2 {
            ais_beacon::send(
                &AisMessage::with_text(signals::AIS_IDENTITY, "EPIRB TEST"),
                place,
                start_s + 2.4 + 0.5 * place as f64,
                world,
            );
        }
        self.transmitter.burst(start_s + SELF_TEST_BURST_S, None, 0.0, !world.has(Fault::SelfTestIsLive), world);
        self.next_self_test_s = if world.has(Fault::SelfTestRepeats) { start_s + 50.0 } else { f64::INFINITY };
    }
}

impl Behaviour for Epirb {
    fn switched(&mut self, role: Role, world: &mut Surroundings) {
        let is_powered = world.is_on(Role::Power);
        if role == Role::Power && !is_powered {
            self.transmitter.lose_power(world);
            world.air.stop(world.now_s);
        }
        match (self.is_started(world), &mut self.active) {
            (true, None) => self.active = Some(Active::new(&mut self.transmitter, world)),
            (false, Some(active)) if is_powered && world.has(Fault::HomerRunsOn) => active.leave_only_the_homer(),
            (false, Some(_)) => {
                self.active = None;
                world.air.stop(world.now_s);
            }
            (false, None) if role == Role::SelfTest && world.is_on(role) && is_powered => {
                self.self_test(world.now_s, world)
            }
            _ => {}
        }
    }

    fn run(&mut self, world: &mut Surroundings) {
        if self.next_self_test_s <= world.now_s && world.is_on(Role::SelfTest) {
            self.self_test(self.next_self_test_s, world);
        }
        if let Some(active) = &mut self.active {
            active.run(&mut self.transmitter, world);
        }
    }

    fn shows(&self, key: &str, world: &Surroundings) -> Option<bool> {
        match key {
            "transmit-indicator" => Some(self.active.is_some()),
            "gnss-indicator" => {
                Some(self.active.as_ref().is_some_and(|active| active.has_fix()) && !world.is_on(Role::GnssBlocked))
            }
            _ => None,
        }
    }
}
