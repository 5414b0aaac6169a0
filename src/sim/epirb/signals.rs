//! What a virtual EPIRB sends on 406 and 121.5 MHz, with the small errors of a real one.

use super::message::{Burst, Purpose};
use crate::dsp::noise::Random;
use crate::protocol::beacon::BeaconId;
use crate::protocol::{Bits, Mmsi};
use crate::signal::modulate::{EdgeShape, FgbShape, HomerShape, KeyUp, SgbShape, SweepLaw, Waveform};
use crate::sim::Surroundings;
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
        let last_middle = if world.has(Fault::TwoWay) { 124 } else { 64 };
        let interval_s = match count {
            _ if !self.is_second_generation => self.random.between(47.9, 52.1),
            0 => 3.2,
            1..=5 => 4.95,
            _ if count <= last_middle => mixed(25.0, count, 59),
            100.. if world.has(Fault::LateTooFast) => 100.0,
            _ => mixed(115.0, count, 50),
        };
        interval_s * world.figure(1.0, &[(Fault::FastRepetition, if count > 0 { 0.9 } else { 1.0 })])
    }

    /// The oscillator settles as it warms, and follows the chamber.
    fn carrier_hz(&mut self, active_s: f64, world: &Surroundings) -> f64 {
        let is_changing = world.is_under("ramp") || world.is_under("thermal-shock");
        let drifts =
            world.has(Fault::Drifting) || world.has(Fault::DriftsWhenCold) && world.is_under("cold-class-soak");
        let hz_per_min = if drifts {
            1.0
        } else if is_changing {
            0.6
        } else {
            0.02
        };
        let is_pulled = world.has(Fault::MismatchPulls) && world.is_under("mismatch")
            || world.has(Fault::OffAsItWarms) && is_changing;
        let set_hz = world.figure(210.0, &[(Fault::OffFrequency, 1600.0), (Fault::ReservedChannel, 3210.0)]);
        let channel_hz = if self.is_second_generation { 406_050_000.0 } else { 406_031_000.0 };
        let drift_hz = -4.0 * (-active_s / 200.0).exp() + active_s / 60.0 * hz_per_min + self.random.between(-0.1, 0.1);
        channel_hz + set_hz + drift_hz + if is_pulled { 1400.0 } else { 0.0 }
    }

    /// The battery sags over two days, and a mismatch turns some of the power back.
    fn gain(active_s: f64, world: &Surroundings) -> f64 {
        let late = if active_s > 1800.0 { 0.18 } else { 1.0 };
        let matched = if world.is_under("mismatch") { 0.7 } else { 1.0 };
        world.figure(1.0, &[(Fault::LowPower, 0.63), (Fault::PowerCollapses, late)]) * matched * (1.0 - active_s / 3e6)
    }

    /// A carrier that only the limiter ends. Returns when that is.
    pub fn stick(&mut self, start_s: f64, world: &mut Surroundings) -> f64 {
        let length_s = world.figure(12.0, &[(Fault::CarrierSticks, 48.0)]);
        let carrier_hz = self.carrier_hz(0.0, world);
        world.air.emit(Waveform::carrier(length_s).faded(0.001), start_s, carrier_hz, 1.0)
    }

    pub fn burst(&mut self, burst: Burst, world: &mut Surroundings) {
        let id = self.id(self.is_scrambled || world.has(Fault::WrongLabel), world);
        let (carrier_hz, gain) = (self.carrier_hz(burst.active_s, world), Self::gain(burst.active_s, world));
        if self.is_second_generation {
            let shape = SgbShape {
                chip_rate_hz: world.figure(38_400.08, &[(Fault::ChipRate, 38_401.1)]),
                q_delay_chips: world.figure(0.502, &[(Fault::IqOffset, 0.53)]),
                q_gain: 0.98,
                ramp_s: 0.0002,
            };
            let key_up = KeyUp { pull_hz: 20.0, settling_s: 0.002, sag_db: 0.2 };
            let mut waveform = shape.waveform(&burst.second_generation(&id, world), burst.purpose == Purpose::SelfTest);
            if world.has(Fault::PreambleDrifts) {
                waveform = waveform.clocked(|time_s| (0.167 - time_s).max(0.0).powi(2) / 38_400.0);
            }
            world.air.emit(waveform.keyed_up(key_up), burst.start_s, carrier_hz, gain);
            return;
        }
        let bits = burst.first_generation(&id, world);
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
            world.air.emit(plain.waveform(&bits), burst.start_s, carrier_hz + 15e3, 0.05);
        }
        let key_up = KeyUp { pull_hz: 150.0, settling_s: 0.001, sag_db: 0.3 };
        world.air.emit(shape.waveform(&bits).keyed_up(key_up), burst.start_s, carrier_hz, gain);
    }

    pub fn homer(&self, start_s: f64, length_s: f64, active_s: f64, world: &mut Surroundings) {
        let shape = HomerShape {
            law: if self.is_second_generation { SweepLaw::Steps(32.0) } else { SweepLaw::Timer },
            start_hz: 1480.0,
            end_hz: world.figure(
                420.0,
                &[
                    (Fault::NarrowSweep, 930.0),
                    (Fault::SweepNarrows, if active_s % 45.0 < 2.25 { 930.0 } else { 420.0 }),
                ],
            ),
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
