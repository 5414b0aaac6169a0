//! A virtual EPIRB's self-test, and its GNSS self-test.

use std::ops::Range;

use super::gnss;
use super::message::{Burst, Purpose};
use super::signals::{Transmitter, ais_identity};
use crate::protocol::ais::AisMessage;
use crate::sim::design::Occasion;
use crate::sim::faults::Fault;
use crate::sim::figures::Figure;
use crate::sim::{Surroundings, ais_beacon};

/// Letting go after a hold of this length starts a GNSS self-test.
const GNSS_HOLD_S: Range<f64> = 11.0..20.0;

#[derive(Default)]
pub(super) struct SelfTest {
    pressed_s: f64,
    /// When a control that is still held would start another.
    repeat_s: Option<f64>,
    gnss_tests: usize,
    pub last_was_of_gnss: bool,
}

fn send_burst(
    start_s: f64,
    number: usize,
    fix: ais_beacon::Fix,
    transmitter: &mut Transmitter,
    world: &mut Surroundings,
) {
    let purpose = if world.has(Fault::SelfTestIsLive) { Purpose::Distress } else { Purpose::SelfTest };
    transmitter.burst(Burst { purpose, start_s, number, fix, is_by_hand: true, ..Burst::default() }, world);
}

impl SelfTest {
    pub fn press(&mut self, transmitter: &mut Transmitter, world: &mut Surroundings) {
        self.pressed_s = world.now_s;
        self.last_was_of_gnss = false;
        if !world.has(Fault::HeldTestSilent) {
            self.send(world.now_s, transmitter, world);
        }
    }

    pub fn release(&mut self, transmitter: &mut Transmitter, world: &mut Surroundings) {
        let (held_s, burst_s) = (world.now_s - self.pressed_s, world.now_s + world.own(Figure::GnssSearchS));
        self.repeat_s = None;
        if world.has(Fault::HeldTestSilent) && held_s < GNSS_HOLD_S.start {
            self.send(world.now_s, transmitter, world);
        } else if GNSS_HOLD_S.contains(&held_s) && (!self.is_used_up(world) || world.has(Fault::EndlessGnssTests)) {
            self.gnss_tests += 1;
            let old = Some((world.true_position(0.0), 0.0)).filter(|_| world.has(Fault::GnssTestInvents));
            self.last_was_of_gnss = true;
            if !world.has(Fault::SilentGnssTest) {
                send_burst(burst_s, 0, gnss::found(burst_s - 1.0, world).or(old), transmitter, world);
            }
        }
    }

    pub fn is_used_up(&self, world: &Surroundings) -> bool {
        self.gnss_tests >= world.own(Figure::GnssTests) as usize
    }

    pub fn run(&mut self, transmitter: &mut Transmitter, world: &mut Surroundings) {
        if let Some(start_s) = self.repeat_s.filter(|start_s| *start_s <= world.now_s) {
            self.send(start_s, transmitter, world);
        }
    }

    /// Each signal once, from the lowest frequency up.
    fn send(&mut self, start_s: f64, transmitter: &mut Transmitter, world: &mut Surroundings) {
        let homer_s = world.own(Figure::HomerTestS);
        let (locating_s, burst_s) = match world.has(Fault::SelfTestBackwards) {
            true => (start_s + 2.0, start_s + 0.5),
            false => (start_s, start_s + (world.own(Figure::SelfTestS) - 1.0).max(homer_s + 2.9)),
        };
        if world.has(Fault::UnsweptSelfTest) {
            transmitter.unswept_homer(locating_s + 0.8, homer_s, world);
        } else if !world.has(Fault::SelfTestNoHomer) {
            transmitter.homer(locating_s + 0.8, homer_s, Occasion::default(), world);
        }
        let from_s = burst_s + 1.5;
        let until_s = world.figure(start_s + world.own(Figure::TestRunOnS), &[(Fault::SelfTestRunsOn, from_s + 50.0)]);
        if until_s > from_s {
            transmitter.homer(from_s, until_s - from_s, Occasion::default(), world);
        }
        for place in (0..2).filter(|_| !transmitter.model.is_personal) {
            let message = AisMessage::with_text(ais_identity(world), "EPIRB TEST");
            ais_beacon::send(&message, place, locating_s + homer_s + 1.3 + 0.5 * place as f64, world);
        }
        for count in 0..world.own(Figure::SelfTestBursts) as usize {
            send_burst(burst_s + 3.0 * count as f64, count, None, transmitter, world);
        }
        self.repeat_s = world.has(Fault::SelfTestRepeats).then_some(start_s + 50.0);
    }
}
