//! A virtual radio's one transmitter, which sends things in turn.

use crate::protocol::dsc::{Call, Kind, framing};
use crate::signal::Channel;
use crate::signal::modulate::{DscShape, KeyUp, Waveform, speech, whistle};
use crate::sim::air::gain_of;
use crate::sim::design::Occasion;
use crate::sim::faults::Fault;
use crate::sim::figures::Figure;
use crate::sim::{KEYING_S, Surroundings};

fn occasion(channel: Channel) -> Occasion {
    let place = |bands: &[Channel]| bands.iter().position(|band| *band == channel);
    place(&Channel::MF_HF).or(place(&Channel::RADIOTELEPHONE)).map(Occasion::on_band).unwrap_or_default()
}

#[derive(Clone, Copy)]
pub(in crate::sim) struct Transmitter {
    pub is_vhf: bool,
    free_s: f64,
}

impl Transmitter {
    pub fn new(is_vhf: bool) -> Self {
        Self { is_vhf, free_s: 0.0 }
    }

    pub fn calling(&self) -> Channel {
        if self.is_vhf { Channel::VHF_70 } else { Channel::MF_HF[0] }
    }

    /// When a call that is ready at `ready_s` goes out, if the channel may be busy.
    fn turn_s(&self, is_alert: bool, channel: Channel, ready_s: f64, world: &Surroundings) -> f64 {
        let (unit_s, patience) = if self.is_vhf { (0.05, Figure::VhfBusyWaitS) } else { (0.1, Figure::HfBusyWaitS) };
        let patience_s = world.own(patience);
        let clear_s = world.air.clear_s(f64::from(channel.hz));
        match is_alert {
            true => {
                clear_s.clamp(ready_s, ready_s + world.figure(patience_s, &[(Fault::WaitsForClear, f64::INFINITY)]))
            }
            false if world.has(Fault::TalksOver) => ready_s,
            false => ready_s.max(clear_s + world.own(Figure::ClearWaitUnits) * unit_s),
        }
    }

    fn carrier_hz(&self, channel: Channel, world: &Surroundings) -> f64 {
        let figure = if self.is_vhf { Figure::VhfCarrierHz } else { Figure::HfCarrierHz };
        let thermal_hz = if self.is_vhf { 2.0 } else { 0.02 } * world.lab.climate.warmth_c();
        f64::from(channel.hz)
            + thermal_hz
            + world.figure(world.design.at(figure, occasion(channel)), &[(Fault::VhfOffFrequency, 2000.0)])
    }

    /// Sends calls without a gap, as soon after `start_s` as it is free.
    pub fn send(&mut self, calls: &[Call], channel: Channel, start_s: f64, world: &mut Surroundings) {
        let own = |figure| world.design.at(figure, occasion(channel));
        let speed = 1.0 + 1e-6 * world.figure(own(Figure::BitRatePpm), &[(Fault::DscRate, 60.0)]);
        let shape = if self.is_vhf {
            DscShape {
                y_hz: own(Figure::ToneYHz),
                b_hz: world.figure(own(Figure::ToneBHz), &[(Fault::ToneError, 2118.0)]),
                bit_rate_hz: 1200.0 * speed,
                index: Some(own(Figure::ModulationIndex)),
            }
        } else {
            let half_shift_hz = own(Figure::ShiftHz) * world.figure(0.5, &[(Fault::Inverted, -0.5)]);
            DscShape { y_hz: -half_shift_hz, b_hz: half_shift_hz, bit_rate_hz: 100.0 * speed, index: None }
        };
        let usual_dots = |call: &Call| call.required_dots(self.is_vhf) as f64 + own(Figure::ExtraDots);
        let dots = |call: &Call| world.figure(usual_dots(call), &[(Fault::LongDots, 200.0)]) as usize;
        let bits: Vec<bool> = calls.iter().flat_map(|call| framing::air_bits(call, dots(call))).collect();
        let is_alert = calls.iter().any(|call| call.kind() == Kind::DistressAlert);
        let start_s = self.turn_s(is_alert, channel, start_s.max(self.free_s), world);
        let waveform = if self.is_vhf {
            let key_up = world.key_up(KeyUp { pull_hz: 1500.0, settling_s: 0.003, sag_db: 0.4 });
            shape.keyed(&bits).between_carrier(own(Figure::LeadS), 0.03).keyed_up(key_up)
        } else {
            shape.keyed(&bits).keyed_up(world.key_up(KeyUp { pull_hz: 3.0, settling_s: 0.1, sag_db: 0.4 }))
        };
        self.free_s =
            world.air.emit(waveform, start_s, self.carrier_hz(channel, world), 1.0) + world.own(Figure::RetuningS);
    }

    /// A test keying, loud enough to reach the limiter.
    pub fn key(&self, channel: Channel, is_low_power: bool, world: &mut Surroundings) {
        let own = |figure| world.design.at(figure, occasion(channel));
        let dbm = match is_low_power {
            true => world.figure(own(Figure::LowPowerDbm), &[(Fault::NoLowPower, 37.0)]),
            false if world.is_portable => 35.0,
            false => world.figure(own(Figure::HighPowerDbm), &[(Fault::SevenWatts, 38.45)]),
        };
        let deviation_hz = world.figure(own(Figure::DeviationHz), &[(Fault::OverDeviation, 6000.0)]);
        let key_up = world.key_up(KeyUp { pull_hz: 1500.0, settling_s: 0.003, sag_db: 0.05 });
        let waveform = whistle(KEYING_S - 0.6, deviation_hz).keyed_up(key_up);
        world.air.emit(waveform, world.now_s + 0.3, self.carrier_hz(channel, world), gain_of(dbm));
    }

    /// Starts a carrier 30 dB down, which lasts until the power goes.
    pub fn leak(&self, channel: Channel, world: &mut Surroundings) {
        world.air.emit(Waveform::carrier(3600.0), world.now_s, self.carrier_hz(channel, world), 0.03);
    }

    /// Speaks on the voice channel that goes with a DSC channel.
    pub fn speak(&mut self, band: Channel, world: &mut Surroundings) {
        let Some(channel) = band.voice_partner() else { return };
        let error_hz = world.figure(0.0, &[(Fault::WrongVoiceChannel, -500e3), (Fault::WrongMfVoice, -10e3)]);
        let start_s = (world.now_s + 0.3).max(self.free_s);
        self.free_s = world.air.emit(
            speech(world.own(Figure::SpeechS), self.is_vhf),
            start_s,
            self.carrier_hz(channel, world) + error_hz,
            1.0,
        ) + world.own(Figure::RetuningS);
    }
}
