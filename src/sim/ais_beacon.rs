//! The AIS transmitter of an EPIRB or a SART: bursts of eight messages, 2 s apart, once a minute.

use chrono::Timelike;

use super::Surroundings;
use super::faults::Fault;
use crate::bench::utc_at;
use crate::dsp::noise::Random;
use crate::protocol::ais::{AisMessage, PositionReport};
use crate::protocol::{Mmsi, Position};
use crate::signal::modulate::{AisShape, KeyUp, Waveform};

const CHANNELS_HZ: [f64; 2] = [161_975_000.0, 162_025_000.0];
pub(super) const MESSAGE_S: f64 = 0.027;

/// A position, and when it was taken.
pub(super) type Fix = Option<(Position, f64)>;

#[derive(Clone, Copy)]
pub(super) struct AisBeacon {
    burst_s: f64,
    bursts: usize,
    place: usize,
    fix: Fix,
}

/// Sends one message on AIS 1 or AIS 2, by the parity of `place`.
pub(super) fn send(message: &AisMessage, place: usize, start_s: f64, world: &mut Surroundings) {
    let channel_hz = CHANNELS_HZ[if world.has(Fault::AisOneChannel) { 0 } else { place % 2 }];
    let carrier_hz = channel_hz + world.figure(-85.0, &[(Fault::AisOffFrequency, 900.0)]);
    let key_up = KeyUp { pull_hz: 700.0, settling_s: 0.0004, sag_db: 0.3 };
    let mut waveform = AisShape { deviation_hz: 2385.0 }.waveform(message).keyed_up(key_up);
    if world.has(Fault::AisSlowRamps) {
        waveform = waveform.faded(0.0025);
    }
    let gain = world.figure(0.5, &[(Fault::AisWeak, 0.18)]);
    if world.has(Fault::AisSplatters) {
        world.air.emit(Waveform::carrier(waveform.duration_s).faded(0.001), start_s, carrier_hz + 22e3, 0.056 * gain);
    }
    world.air.emit(waveform, start_s, carrier_hz, gain);
}

pub(super) fn report(mmsi: Mmsi, status: u8, fix: Fix, slot_timeout: u8, world: &Surroundings) -> AisMessage {
    let current = fix
        .filter(|(_, fix_s)| world.now_s - fix_s < 280.0 || world.has(Fault::HidesOldFix) || world.has(Fault::SlowFix));
    let time_stamp = current.map_or(63, |(_, fix_s)| utc_at(world.epoch, fix_s).second() as u8);
    AisMessage::with_report(mmsi, PositionReport { status, position: fix.map(|fix| fix.0), time_stamp, slot_timeout })
}

impl AisBeacon {
    pub fn starting_at(burst_s: f64) -> Self {
        Self { burst_s, bursts: 0, place: 0, fix: None }
    }

    pub fn next_s(&self) -> f64 {
        self.burst_s + 2.0 * self.place as f64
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
            self.burst_s += if slot_timeout == 0 { random.between(55.0, 65.0) } else { 60.0 };
        }
        (message, place)
    }
}
