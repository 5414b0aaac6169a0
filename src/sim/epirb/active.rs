//! A virtual EPIRB in distress: the schedule of its three transmitters.

use std::ops::Range;

use super::gnss::Gnss;
use super::message::Burst;
use super::signals::{Transmitter, ais_identity};
use crate::order::Order;
use crate::sim::Surroundings;
use crate::sim::ais_beacon::{self, AisBeacon, Fix, MESSAGE_S};
use crate::sim::design::Occasion;
use crate::sim::faults::Fault;
use crate::sim::figures::Figure;

const HOMER_PERIOD_S: f64 = 2.25;
/// The homer gives AIS no more than leaves it this much of an on period.
const LEAST_ON_S: f64 = 1.17;
const LONGEST_PIECE_PERIODS: usize = 100;
const SHORTEST_PIECE_S: f64 = 0.025;
/// The other transmitters keep this far from a 406 MHz burst.
const GUARD_S: f64 = 0.15;

pub(super) struct Active {
    pub gnss: Gnss,
    /// A fault has left only some of its transmitters running.
    pub is_partial: bool,
    is_by_hand: bool,
    since_s: f64,
    bursts: usize,
    next_burst_s: f64,
    last_burst_s: f64,
    /// How many of the homer's periods have passed. An unbroken homer has them too, for what goes wrong in it now and then.
    pulses: usize,
    first_homer_s: f64,
    next_homer_s: f64,
    ais: AisBeacon,
    last_ais_s: f64,
}

fn period(count: usize) -> Occasion {
    Occasion { count, since_s: HOMER_PERIOD_S * count as f64, band: None }
}

impl Active {
    pub fn new(transmitter: &mut Transmitter, gnss: Gnss, is_by_hand: bool, world: &Surroundings) -> Self {
        let since_s = world.now_s;
        let first_s = transmitter.interval_s(Occasion::default(), world);
        let next_burst_s = since_s + world.figure(first_s, &[(Fault::EarlyFirstBurst, 20.0)]);
        let homer_s = since_s + world.own(Figure::HomerStartS);
        let (next_homer_s, ais_s) = match transmitter.model.is_second_generation {
            true => (homer_s, since_s + world.own(Figure::SgbAisStartS)),
            false => (homer_s.max(next_burst_s + 2.0), next_burst_s + world.own(Figure::AisAfterBurstS)),
        };
        let ais_s = world.figure(ais_s, &[(Fault::AisFirst, since_s + 0.5), (Fault::UnbrokenHomer, f64::INFINITY)]);
        let ais_s = if transmitter.model.is_personal { f64::INFINITY } else { ais_s };
        Self {
            gnss,
            is_partial: false,
            is_by_hand,
            since_s,
            bursts: 0,
            next_burst_s,
            last_burst_s: f64::NEG_INFINITY,
            pulses: 0,
            first_homer_s: next_homer_s,
            next_homer_s,
            ais: AisBeacon::starting_at(ais_s, world),
            last_ais_s: f64::NEG_INFINITY,
        }
    }

    pub fn leave_only_the_homer(&mut self) {
        self.is_partial = true;
        self.next_burst_s = f64::INFINITY;
        self.ais.stop();
    }

    pub fn leave_only_ais(&mut self) {
        self.is_partial = true;
        self.next_burst_s = f64::INFINITY;
        self.next_homer_s = f64::INFINITY;
    }

    /// `fed` is the latest position from the navigation input.
    pub fn run(&mut self, transmitter: &mut Transmitter, fed: Fix, world: &mut Surroundings) {
        let life_h = world.own(Figure::BatteryH);
        let cold_h = if world.is_cold() { 0.5 } else { life_h };
        let flat_s =
            self.since_s + 3600.0 * world.figure(life_h, &[(Fault::WeakBattery, 3.0), (Fault::WeakWhenCold, cold_h)]);
        loop {
            let next_s = self.next_burst_s.min(self.ais.next_s()).min(self.next_homer_s);
            if next_s > world.now_s.min(flat_s) {
                return;
            } else if next_s == self.next_burst_s {
                self.gnss.renew(next_s - 1.0, fed, world);
                self.burst(transmitter, world);
            } else if next_s == self.next_homer_s {
                self.homer(transmitter, world);
            } else {
                if self.ais.is_between_bursts() {
                    self.gnss.renew(next_s - 2.0, fed, world);
                }
                self.ais_message(transmitter, world);
            }
        }
    }

    fn burst(&mut self, transmitter: &mut Transmitter, world: &mut Surroundings) {
        let start_s = self.next_burst_s;
        if self.bursts == 1 && world.treatments.remove("stuck-carrier") {
            self.next_burst_s = transmitter.stick(start_s, world) + 50.0;
            return;
        }
        let burst = Burst {
            start_s,
            active_s: start_s - self.since_s,
            number: self.bursts,
            fix: self.gnss.for_burst(start_s, world),
            is_fix_external: self.gnss.is_external(),
            is_by_hand: self.is_by_hand,
            ..Burst::default()
        };
        transmitter.burst(burst, world);
        if world.has(Fault::AisCollides) && self.bursts % 4 == 3 {
            ais_beacon::send(
                &ais_beacon::report(ais_identity(world), 14, self.gnss.fix(), 0, world),
                0,
                start_s + 0.25,
                world,
            );
        }
        self.bursts += 1;
        let next = Occasion { count: self.bursts, ..burst.occasion() };
        self.last_burst_s = start_s;
        self.next_burst_s = start_s + transmitter.interval_s(next, world);
    }

    fn around_bursts(&self, transmitter: &Transmitter) -> [Range<f64>; 2] {
        [self.last_burst_s, self.next_burst_s]
            .map(|start_s| start_s - GUARD_S..start_s + transmitter.burst_s() + GUARD_S)
    }

    fn ais_message(&mut self, transmitter: &mut Transmitter, world: &mut Surroundings) {
        let (start_s, fix) = (self.ais.next_s(), self.gnss.fix());
        let lagging =
            fix.filter(|_| world.has(Fault::LaggingFix)).map(|(_, fix_s)| (world.true_position(fix_s - 40.0), fix_s));
        let error_m = world.design.exception_at(Figure::AisErrorM, self.ais.occasion());
        let beside = fix.zip(error_m).map(|(_, error_m)| (world.beside_track(start_s, error_m), start_s));
        let id = transmitter.id_for_ais(world);
        let (message, place) = self.ais.take(
            ais_identity(world),
            ["EPIRB ACTIVE", &id],
            lagging.or(beside).or(fix),
            &mut transmitter.random,
            world,
        );
        if !self.around_bursts(transmitter).iter().any(|span| span.contains(&start_s)) {
            ais_beacon::send(&message, place, start_s, world);
            self.last_ais_s = start_s;
        }
    }

    fn pulse(&self) -> Occasion {
        period(self.pulses)
    }

    fn on_period_s(&self, world: &Surroundings) -> f64 {
        let usual_s = world.design.at(Figure::HomerOnS, self.pulse());
        let faded_after = |seconds: f64| if self.pulse().since_s > seconds { 0.75 } else { usual_s };
        let faulty = [
            (Fault::LowHomerDuty, 1.06),
            (Fault::ShortHomerPulse, if self.pulses % 8 == 7 { 0.8 } else { usual_s }),
            (Fault::HomerFades, faded_after(180.0)),
            (Fault::HomerFadesLate, faded_after(3000.0)),
        ];
        world.figure(usual_s, &faulty)
    }

    /// How long the homer stops for an AIS message.
    fn ais_gap_s(&self, world: &Surroundings) -> f64 {
        let on_s = self.on_period_s(world);
        let usual_s = match world.design.exception_at(Figure::OnWithAisS, self.pulse()) {
            Some(left_s) => on_s - left_s,
            None => world.own(Figure::AisGapS).min(on_s - LEAST_ON_S),
        };
        world.figure(usual_s, &[(Fault::AisStarvesHomer, 0.427), (Fault::ContinuousHomer, 0.15)])
    }

    /// One on period, less what the other transmitters take from it.
    fn homer(&mut self, transmitter: &Transmitter, world: &mut Surroundings) {
        let mut from_s = self.next_homer_s;
        let yield_s = (self.ais_gap_s(world) - MESSAGE_S) / 2.0;
        let around_ais =
            [self.last_ais_s, self.ais.next_s()].map(|start_s| start_s - yield_s..start_s + MESSAGE_S + yield_s);
        let mut gaps = self.around_bursts(transmitter).to_vec();
        let after_burst_s = gaps[0].end;
        gaps.extend(around_ais.into_iter().filter(|_| yield_s >= 0.0));
        gaps.order_by(|a, b| a.start.total_cmp(&b.start));
        let (mut end_s, mut next_s) = (from_s + self.on_period_s(world), from_s + HOMER_PERIOD_S);
        if transmitter.model.is_personal || world.has(Fault::ContinuousHomer) || world.has(Fault::UnbrokenHomer) {
            let ahead = gaps.iter().find(|gap| gap.end > from_s).cloned().unwrap_or(end_s..next_s);
            end_s = ahead.start.max(from_s);
            next_s = ahead.end;
        }
        let pulses = ((next_s - self.first_homer_s) / HOMER_PERIOD_S).round() as usize;
        let unusual = (self.pulses..pulses)
            .take(LONGEST_PIECE_PERIODS)
            .map(period)
            .find(|period| world.design.manner.covers(*period));
        for gap in gaps.into_iter().chain(std::iter::once(end_s..end_s)) {
            let length_s = gap.start.min(end_s) - from_s;
            if length_s > SHORTEST_PIECE_S && from_s == after_burst_s {
                transmitter.resumed_homer(from_s, length_s, unusual.unwrap_or(self.pulse()), world);
            } else if length_s > SHORTEST_PIECE_S {
                transmitter.homer(from_s, length_s, unusual.unwrap_or(self.pulse()), world);
            }
            from_s = from_s.max(gap.end.min(end_s));
        }
        self.pulses = pulses;
        self.next_homer_s = next_s;
    }
}
