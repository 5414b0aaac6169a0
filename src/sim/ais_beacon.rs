//! The AIS transmitter of a locating device: bursts of eight messages, 2 s apart, once a minute.

use chrono::Timelike;

use super::Surroundings;
use super::air::gain_of;
use super::design::Occasion;
use super::faults::Fault;
use super::figures::Figure;
use crate::bench::utc_at;
use crate::dsp::noise::Random;
use crate::protocol::ais::{AisMessage, PositionReport};
use crate::protocol::{Mmsi, Position};
use crate::signal::modulate::{AisShape, KeyUp, Waveform};

pub(super) const CHANNELS_HZ: [f64; 2] = [161_975_000.0, 162_025_000.0];
pub(super) const MESSAGE_S: f64 = 0.027;

/// A position, and when it was taken.
pub(super) type Fix = Option<(Position, f64)>;

#[derive(Clone, Copy)]
pub(super) struct AisBeacon {
    burst_s: f64,
    /// From each message on AIS 1 to the next on AIS 2. Those on AIS 1 keep to their slots.
    spacing_s: f64,
    bursts: usize,
    place: usize,
    fix: Fix,
}

/// The straight fade that takes this long from −20 to −1 dB, on top of the modulator's own ramp of 0.625 ms.
fn fade_s(ramp_ms: f64) -> f64 {
    1e-3 * ((0.25 + (0.0625 + 3.564 * ramp_ms).sqrt()) / 1.782).powi(2)
}

/// Sends one message on AIS 1 or AIS 2, by the parity of `place`.
pub(super) fn send(message: &AisMessage, place: usize, start_s: f64, world: &mut Surroundings) {
    let is_in_first_two = world.now_s < 400.0 && message.beacon_id().is_some();
    if world.has(Fault::DropsIdTexts) && is_in_first_two {
        return;
    }
    let channel_hz = CHANNELS_HZ[if world.has(Fault::AisOneChannel) { 0 } else { place % 2 }];
    let own = |figure| world.design.at(figure, Occasion { count: place, since_s: start_s, band: Some(place % 2) });
    let carrier_hz = channel_hz + world.figure(own(Figure::AisCarrierHz), &[(Fault::AisOffFrequency, 900.0)]);
    let key_up = world.key_up(KeyUp { pull_hz: 700.0, settling_s: 0.0004, sag_db: 0.3 });
    let mut waveform = AisShape { deviation_hz: own(Figure::AisDeviationHz) }.waveform(message).keyed_up(key_up);
    let ramp_ms = world.figure(own(Figure::AisRampMs), &[(Fault::AisSlowRamps, 1.85)]);
    if ramp_ms > 0.5 {
        waveform = waveform.faded(fade_s(ramp_ms));
    }
    let gain = gain_of(world.figure(own(Figure::AisDbm), &[(Fault::AisWeak, 22.1)]));
    if world.has(Fault::AisSplatters) {
        world.air.emit(Waveform::carrier(waveform.duration_s).faded(0.001), start_s, carrier_hz + 22e3, 0.056 * gain);
    }
    world.air.emit(waveform, start_s, carrier_hz, gain);
}

pub(super) fn report(mmsi: Mmsi, status: u8, fix: Fix, slot_timeout: u8, world: &Surroundings) -> AisMessage {
    let faulty = [(Fault::HidesOldFix, f64::INFINITY), (Fault::SlowFix, f64::INFINITY)];
    let current = fix.filter(|(_, fix_s)| world.now_s - fix_s < world.figure(world.own(Figure::StaleFixS), &faulty));
    let time_stamp = current.map_or(63, |(_, fix_s)| utc_at(world.epoch, fix_s).second() as u8);
    AisMessage::with_report(mmsi, PositionReport { status, position: fix.map(|fix| fix.0), time_stamp, slot_timeout })
}

/// The one burst of a test that was asked for at `asked_s`. Its first and last messages have the text.
pub(super) fn send_test(mmsi: Mmsi, text: &str, asked_s: f64, world: &mut Surroundings) {
    let status = if world.has(Fault::TestLooksActive) { 14 } else { 15 };
    let fix = Some((world.true_position(asked_s), asked_s));
    for place in 0..8 {
        let message =
            if place % 7 == 0 { AisMessage::with_text(mmsi, text) } else { report(mmsi, status, fix, 0, world) };
        send(&message, place, asked_s + 8.0 + 2.0 * place as f64, world);
    }
}

impl AisBeacon {
    pub fn starting_at(burst_s: f64, world: &Surroundings) -> Self {
        Self { burst_s, spacing_s: world.own(Figure::AisSpacingS), bursts: 0, place: 0, fix: None }
    }

    pub fn stop(&mut self) {
        self.burst_s = f64::INFINITY;
    }

    /// The burst that is next or under way.
    pub fn occasion(&self) -> Occasion {
        Occasion { count: self.bursts, since_s: 60.0 * self.bursts as f64, band: None }
    }

    pub fn next_s(&self) -> f64 {
        self.burst_s + 4.0 * (self.place / 2) as f64 + self.spacing_s * (self.place % 2) as f64
    }

    pub fn is_between_bursts(&self) -> bool {
        self.place == 0
    }

    /// The next message and its place in the burst. A whole burst carries one fix. The two texts take turns.
    pub fn take(
        &mut self,
        mmsi: Mmsi,
        texts: [&str; 2],
        fix: Fix,
        random: &mut Random,
        world: &Surroundings,
    ) -> (AisMessage, usize) {
        if self.is_between_bursts() {
            self.fix = fix;
        }
        let (place, slot_timeout) = (self.place, 7 - (self.bursts % 8) as u8);
        let message = if self.bursts.is_multiple_of(4) && matches!(place, 4 | 5) {
            AisMessage::with_text(mmsi, texts[(place + self.bursts / 4) % 2])
        } else {
            report(mmsi, 14, self.fix, if world.has(Fault::AisNoCountdown) { 7 } else { slot_timeout }, world)
        };
        self.place = (place + 1) % 8;
        if self.is_between_bursts() {
            self.bursts += 1;
            let exception = world.design.exception_at(Figure::AisLastIntervalS, self.occasion());
            self.burst_s += if slot_timeout == 0 { exception.unwrap_or(random.between(55.0, 65.0)) } else { 60.0 };
        }
        (message, place)
    }
}
