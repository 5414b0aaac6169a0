//! A virtual radio's one transmitter, which sends things in turn.

use crate::protocol::dsc::Call;
use crate::signal::Channel;
use crate::signal::modulate::{DscShape, KeyUp, speech};
use crate::sim::Surroundings;
use crate::sim::faults::Fault;

/// The time that it takes to change band.
const RETUNING_S: f64 = 0.7;
const SPEECH_S: f64 = 4.0;

#[derive(Clone, Copy)]
pub(super) struct Transmitter {
    pub is_vhf: bool,
    free_s: f64,
}

impl Transmitter {
    pub fn new(is_vhf: bool) -> Self {
        Self { is_vhf, free_s: 0.0 }
    }

    /// Its reference is 0.15 ppm out on MF/HF, and 1.4 ppm on VHF.
    fn carrier_hz(&self, channel: Channel) -> f64 {
        f64::from(channel.hz) * if self.is_vhf { 1.0 + 1.4e-6 } else { 1.0 - 0.15e-6 }
    }

    /// Sends calls without a gap, as soon after `start_s` as it is free.
    pub fn send(&mut self, calls: &[Call], channel: Channel, start_s: f64, world: &mut Surroundings) {
        let speed = 1.0 + 1e-6 * world.figure(4.0, &[(Fault::DscRate, 60.0)]);
        let shape = if self.is_vhf {
            DscShape {
                y_hz: 1301.5,
                b_hz: world.figure(2098.0, &[(Fault::ToneError, 2118.0)]),
                bit_rate_hz: 1200.0 * speed,
                index: Some(1.96),
            }
        } else {
            let half_shift_hz = world.figure(85.3, &[(Fault::Inverted, -85.3)]);
            DscShape { y_hz: -half_shift_hz, b_hz: half_shift_hz, bit_rate_hz: 100.0 * speed, index: None }
        };
        let waveform = if self.is_vhf {
            let key_up = KeyUp { pull_hz: 1500.0, settling_s: 0.003, sag_db: 0.4 };
            shape.waveform(calls).between_carrier(0.1, 0.03).keyed_up(key_up)
        } else {
            shape.waveform(calls).keyed_up(KeyUp { pull_hz: 3.0, settling_s: 0.1, sag_db: 0.4 })
        };
        self.free_s = world.air.emit(waveform, start_s.max(self.free_s), self.carrier_hz(channel), 1.0) + RETUNING_S;
    }

    /// Starts a carrier 30 dB down, which lasts until the power goes.
    pub fn leak(&self, channel: Channel, world: &mut Surroundings) {
        let carrier = DscShape::VHF.waveform(&[]).between_carrier(3600.0, 0.0);
        world.air.emit(carrier, world.now_s, self.carrier_hz(channel), 0.03);
    }

    /// Speaks on the voice channel that goes with a DSC channel.
    pub fn speak(&mut self, band: Channel, world: &mut Surroundings) {
        let Some(channel) = band.voice_partner() else { return };
        let error_hz = world.figure(0.0, &[(Fault::WrongVoiceChannel, -500e3), (Fault::WrongMfVoice, -10e3)]);
        let start_s = (world.now_s + 0.3).max(self.free_s);
        self.free_s = world.air.emit(speech(SPEECH_S, self.is_vhf), start_s, self.carrier_hz(channel) + error_hz, 1.0)
            + RETUNING_S;
    }
}
