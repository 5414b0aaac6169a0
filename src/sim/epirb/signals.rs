//! What a virtual EPIRB sends on 406 and 121.5 MHz, with the small errors of a real one.

use crate::dsp::noise::Random;
use crate::protocol::beacon::{BeaconId, FgbMessage, SgbMessage};
use crate::protocol::{Bits, Mmsi};
use crate::signal::modulate::{EdgeShape, FgbShape, HomerShape, KeyUp, SgbShape, SweepLaw};
use crate::sim::Surroundings;
use crate::sim::ais_beacon::Fix;
use crate::sim::faults::Fault;

pub(super) const AIS_IDENTITY: Mmsi = Mmsi(974_001_234);
const FIRST_GENERATION_ID: &str = "1D643C4800FFBFF";
const SECOND_GENERATION_ID: &str = "9D749C4402A1380ECC004D2";

pub(super) struct Transmitter {
    pub is_second_generation: bool,
    pub random: Random,
    is_scrambled: bool,
}

impl Transmitter {
    pub fn new(is_second_generation: bool) -> Self {
        Self { is_second_generation, random: Random::new(406), is_scrambled: false }
    }

    pub fn lose_power(&mut self, world: &Surroundings) {
        self.is_scrambled ^= world.has(Fault::ForgetsIdentity);
    }

    pub fn burst_s(&self) -> f64 {
        if self.is_second_generation { 1.0 } else { 0.52 }
    }

    /// Its ID, or that of the next ship's beacon.
    fn id(&self, is_another: bool, world: &Surroundings) -> BeaconId {
        let (hex, in_mmsi) =
            if self.is_second_generation { (SECOND_GENERATION_ID, 74) } else { (FIRST_GENERATION_ID, 30) };
        let mut bits = Bits::from_hex(hex).unwrap_or_default();
        bits.0[in_mmsi] ^= is_another;
        bits.0[40] ^= is_another && self.is_second_generation;
        if world.has(Fault::NoCountry) {
            bits.set(2, 11, 0);
        }
        BeaconId::of(bits)
    }

    pub fn id_for_ais(&self, world: &Surroundings) -> String {
        self.id(world.has(Fault::AisWrongId), world).to_string()
    }

    /// The wait before burst number `count`, from 0.
    pub fn interval_s(&mut self, count: usize, world: &Surroundings) -> f64 {
        // Random draws seldom come near enough to both ends of the range, so its places are visited in a mixed order.
        let mixed = |from_s: f64, index: usize, places: usize| {
            from_s + 0.1 + 9.8 * (index * 23 % places) as f64 / (places - 1) as f64
        };
        let interval_s = match count {
            _ if !self.is_second_generation => self.random.between(47.9, 52.1),
            0 => 3.2,
            1..=5 => 4.95,
            6..=64 => mixed(25.0, count, 59),
            _ => mixed(115.0, count, 50),
        };
        interval_s * world.figure(1.0, &[(Fault::FastRepetition, if count > 0 { 0.9 } else { 1.0 })])
    }

    pub fn burst(&mut self, start_s: f64, fix: Fix, active_s: f64, self_test: bool, world: &mut Surroundings) {
        let id = self.id(self.is_scrambled || world.has(Fault::WrongLabel), world);
        let fix = fix.map(|(position, fix_s)| {
            (
                position.moved(world.figure(0.0, &[(Fault::WrongPosition, 2000.0)]), 0.0),
                ((start_s - fix_s) / 60.0) as u64,
            )
        });
        // The oscillator settles as it warms, and the battery sags over two days.
        let drift_hz =
            -4.0 * (-active_s / 200.0).exp() + active_s / 60.0 * world.figure(0.02, &[(Fault::Drifting, 1.0)]);
        let offset_hz =
            world.figure(210.0, &[(Fault::OffFrequency, 1600.0)]) + drift_hz + self.random.between(-0.1, 0.1);
        let gain = world.figure(1.0, &[(Fault::LowPower, 0.63)]) * (1.0 - active_s / 3e6);
        if self.is_second_generation {
            let mut bits = SgbMessage::encode(&id, fix, (active_s / 3600.0) as u64);
            bits.0[40] = !world.has(Fault::HomerUndeclared);
            SgbMessage::protect(&mut bits);
            bits.0[220] ^= world.has(Fault::BadCheckBit);
            let shape = SgbShape {
                chip_rate_hz: world.figure(38_400.08, &[(Fault::ChipRate, 38_401.1)]),
                q_delay_chips: world.figure(0.502, &[(Fault::IqOffset, 0.53)]),
                q_gain: 0.98,
                ramp_s: 0.0002,
            };
            let key_up = KeyUp { pull_hz: 20.0, settling_s: 0.002, sag_db: 0.2 };
            world.air.emit(shape.waveform(&bits, self_test).keyed_up(key_up), start_s, 406_050_000.0 + offset_hz, gain);
            return;
        }
        let mut bits = FgbMessage::encode(&id, fix.map(|fix| fix.0), self_test);
        (bits.0[110], bits.0[111]) = (!world.has(Fault::ExternalFix), !world.has(Fault::HomerUndeclared));
        FgbMessage::protect(&mut bits);
        bits.0[95] ^= world.has(Fault::BadCheckBit);
        let shape = FgbShape {
            edge: EdgeShape::Rounded,
            positive_rad: world.figure(1.115, &[(Fault::LowDeviation, 0.93)]),
            negative_rad: world.figure(-1.09, &[(Fault::LowDeviation, -0.93)]),
            rise_s: world.figure(142e-6, &[(Fault::SlowEdges, 290e-6)]),
            fall_s: 151e-6,
            asymmetry: world.figure(0.011, &[(Fault::Asymmetric, 0.07)]),
            bit_rate_hz: world.figure(400.3, &[(Fault::FastBits, 406.0)]),
            preamble_s: world.figure(0.1602, &[(Fault::ShortPreamble, 0.156)]),
            ramp_s: 0.0011,
        };
        if world.has(Fault::Spur) {
            let plain = FgbShape { positive_rad: 0.0, negative_rad: 0.0, ..shape };
            world.air.emit(plain.waveform(&bits), start_s, 406_046_000.0 + offset_hz, 0.05);
        }
        let key_up = KeyUp { pull_hz: 150.0, settling_s: 0.001, sag_db: 0.3 };
        world.air.emit(shape.waveform(&bits).keyed_up(key_up), start_s, 406_031_000.0 + offset_hz, gain);
    }

    pub fn homer(&self, start_s: f64, length_s: f64, active_s: f64, world: &mut Surroundings) {
        let shape = HomerShape {
            law: if self.is_second_generation { SweepLaw::Steps(32.0) } else { SweepLaw::Timer },
            start_hz: 1480.0,
            end_hz: world.figure(420.0, &[(Fault::NarrowSweep, 930.0)]),
            sweeps_per_s: 2.9,
            factor: world.figure(0.94, &[(Fault::ShallowHomer, 0.75)]),
            audio_duty: 0.42,
        };
        if !world.has(Fault::NoHomer) {
            let key_up = KeyUp { pull_hz: 20.0, settling_s: 0.01, sag_db: 0.2 };
            world.air.emit(shape.waveform(length_s, active_s).keyed_up(key_up), start_s, 121_500_640.0, 0.7);
        }
    }
}
