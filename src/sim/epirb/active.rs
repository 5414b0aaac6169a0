//! A virtual EPIRB in distress: the schedule of its three transmitters, and its GNSS receiver.

use std::ops::Range;

use super::signals::{AIS_IDENTITY, Transmitter};
use crate::bench::Role;
use crate::sim::ais_beacon::{self, AisBeacon, Fix, MESSAGE_S};
use crate::sim::faults::Fault;
use crate::sim::{Surroundings, true_position};

const HOMER_PERIOD_S: f64 = 2.25;
const COLD_START_S: f64 = 32.0;
/// The other transmitters keep this far from a 406 MHz burst.
const GUARD_S: f64 = 0.15;

pub(super) struct Active {
    since_s: f64,
    bursts: usize,
    next_burst_s: f64,
    last_burst_s: f64,
    next_homer_s: f64,
    ais: AisBeacon,
    last_ais_s: f64,
    fix: Fix,
}

impl Active {
    pub fn new(transmitter: &mut Transmitter, world: &Surroundings) -> Self {
        let since_s = world.now_s;
        let next_burst_s = since_s + world.figure(transmitter.interval_s(0, world), &[(Fault::EarlyFirstBurst, 20.0)]);
        let locating_s = if transmitter.is_second_generation { since_s + 34.0 } else { next_burst_s + 2.0 };
        let ais = AisBeacon::starting_at(world.figure(locating_s + 7.3, &[(Fault::AisFirst, since_s + 1.0)]));
        Self {
            since_s,
            bursts: 0,
            next_burst_s,
            last_burst_s: f64::NEG_INFINITY,
            next_homer_s: locating_s,
            ais,
            last_ais_s: f64::NEG_INFINITY,
            fix: None,
        }
    }

    pub fn has_fix(&self) -> bool {
        self.fix.is_some()
    }

    pub fn leave_only_the_homer(&mut self) {
        (self.next_burst_s, self.ais) = (f64::INFINITY, AisBeacon::starting_at(f64::INFINITY));
    }

    pub fn run(&mut self, transmitter: &mut Transmitter, world: &mut Surroundings) {
        let flat_s = self.since_s + 3600.0 * world.figure(52.0, &[(Fault::WeakBattery, 3.0)]);
        loop {
            let next_s = self.next_burst_s.min(self.ais.next_s()).min(self.next_homer_s);
            if next_s > world.now_s.min(flat_s) {
                return;
            } else if next_s == self.next_burst_s {
                self.burst(transmitter, world);
            } else if next_s == self.next_homer_s {
                self.homer(transmitter, world);
            } else {
                self.ais_message(transmitter, world);
            }
        }
    }

    fn take_fix(&mut self, time_s: f64, world: &Surroundings) {
        let is_due = self.fix.is_none_or(|(_, fix_s)| time_s - fix_s >= world.figure(0.0, &[(Fault::SlowFix, 420.0)]));
        if is_due && time_s > self.since_s + COLD_START_S && !world.is_on(Role::GnssBlocked) && !world.has(Fault::NoFix)
        {
            let (east_m, north_m) = (3.0 * (time_s / 7.0).sin(), 3.0 * (time_s / 11.0).cos());
            self.fix = Some((true_position(time_s).moved(east_m, north_m), time_s));
        }
    }

    fn burst(&mut self, transmitter: &mut Transmitter, world: &mut Surroundings) {
        let start_s = self.next_burst_s;
        self.take_fix(start_s - 1.0, world);
        transmitter.burst(start_s, self.fix, start_s - self.since_s, false, world);
        if world.has(Fault::AisCollides) && self.bursts % 4 == 3 {
            ais_beacon::send(&ais_beacon::report(AIS_IDENTITY, 14, self.fix, 0, world), 0, start_s + 0.25, world);
        }
        self.bursts += 1;
        (self.last_burst_s, self.next_burst_s) = (start_s, start_s + transmitter.interval_s(self.bursts, world));
    }

    fn around_bursts(&self, transmitter: &Transmitter) -> [Range<f64>; 2] {
        [self.last_burst_s, self.next_burst_s]
            .map(|start_s| start_s - GUARD_S..start_s + transmitter.burst_s() + GUARD_S)
    }

    fn ais_message(&mut self, transmitter: &mut Transmitter, world: &mut Surroundings) {
        let start_s = self.ais.next_s();
        if self.ais.is_between_bursts() {
            self.take_fix(start_s - 2.0, world);
        }
        let lagging =
            self.fix.filter(|_| world.has(Fault::LaggingFix)).map(|(_, fix_s)| (true_position(fix_s - 40.0), fix_s));
        let id = transmitter.id_for_ais(world);
        let (message, place) =
            self.ais.take(AIS_IDENTITY, ["EPIRB ACTIVE", &id], lagging.or(self.fix), &mut transmitter.random, world);
        if !self.around_bursts(transmitter).iter().any(|span| span.contains(&start_s)) {
            ais_beacon::send(&message, place, start_s, world);
            self.last_ais_s = start_s;
        }
    }

    /// One on period, less what the other transmitters take from it.
    fn homer(&mut self, transmitter: &Transmitter, world: &mut Surroundings) {
        let (mut from_s, yield_s) = (self.next_homer_s, world.figure(0.003, &[(Fault::AisStarvesHomer, 0.2)]));
        let end_s = from_s + world.figure(1.22, &[(Fault::LowHomerDuty, 1.06)]);
        let around_ais =
            [self.last_ais_s, self.ais.next_s()].map(|start_s| start_s - yield_s..start_s + MESSAGE_S + yield_s);
        let mut gaps = [self.around_bursts(transmitter), around_ais].concat();
        gaps.sort_by(|a, b| a.start.total_cmp(&b.start));
        for gap in gaps.into_iter().chain(std::iter::once(end_s..end_s)) {
            let length_s = gap.start.min(end_s) - from_s;
            if length_s > 0.05 {
                transmitter.homer(from_s, length_s, from_s - self.since_s, world);
            }
            from_s = from_s.max(gap.end.min(end_s));
        }
        self.next_homer_s += HOMER_PERIOD_S;
    }
}
