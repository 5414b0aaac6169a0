//! What a virtual EPIRB sends on 406 and 121.5 MHz, with the small errors of a real one.

use super::Model;
use super::message::{Burst, Purpose};
use crate::dsp::noise::Random;
use crate::protocol::beacon::BeaconId;
use crate::protocol::{Bits, Mmsi};
use crate::signal::modulate::{EdgeShape, FgbShape, HomerShape, KeyUp, MorseShape, SgbShape, SweepLaw, Waveform};
use crate::sim::Surroundings;
use crate::sim::air::gain_of;
use crate::sim::design::Occasion;
use crate::sim::faults::Fault;
use crate::sim::figures::Figure;

pub(super) fn ais_identity(world: &Surroundings) -> Mmsi {
    Mmsi(974_001_234 + world.design.twin)
}

const HZ_PER_PPB: f64 = 0.406;
const PPB_PER_C: f64 = 1.0;
/// The share of a straight ramp that lies between 10 and 90 % of the power.
const RISE_SHARE: f64 = 0.632;
/// How long after a burst a faulty homer breaks off.
const BREAK_AT_S: f64 = 10.0;

pub(super) struct Transmitter {
    pub model: Model,
    pub random: Random,
}

impl Transmitter {
    pub fn new(model: Model, world: &Surroundings) -> Self {
        Self { model, random: world.random(406) }
    }

    pub fn burst_s(&self) -> f64 {
        if self.model.is_second_generation { 1.0 } else { 0.52 }
    }

    /// Its ID, or that of the next ship's beacon.
    fn id(&self, is_another: bool, world: &Surroundings) -> BeaconId {
        let mut bits = Bits::from_hex(self.model.id).unwrap_or_default();
        // A ship's second beacon has the next serial and the next AIS identity, or else the next beacon number.
        let counted: &[_] = match (self.model.is_second_generation, self.model.is_personal) {
            (true, true) => &[(31, 44)],
            (true, false) => &[(31, 44), (79, 92)],
            (false, _) => &[(36, 39)],
        };
        for &(first, last) in counted {
            bits.set(first, last, (bits.get(first, last) + u64::from(world.design.twin)) % (2 << (last - first)));
        }
        bits.0[if self.model.is_second_generation { 40 } else { 30 }] ^= is_another;
        if self.model.is_second_generation && !self.model.is_personal {
            bits.0[74] ^= is_another;
        }
        if world.has(Fault::CodedAsEpirb) && !self.model.is_second_generation {
            bits.set(12, 15, 0b0110);
        }
        if world.has(Fault::NoCountry) {
            bits.set(2, 11, 0);
        }
        if world.has(Fault::TestCoded) {
            let (first, last, code) = if self.model.is_second_generation { (45, 45, 1) } else { (12, 15, 0b1110) };
            bits.set(first, last, code);
        }
        BeaconId::of(bits)
    }

    pub fn id_for_ais(&self, world: &Surroundings) -> String {
        self.id(world.has(Fault::AisWrongId) != world.has(Fault::WrongLabel), world).to_string()
    }

    /// The wait before a burst.
    pub fn interval_s(&mut self, burst: Occasion, world: &Surroundings) -> f64 {
        // Random draws seldom come near enough to both ends of the range, so its places are visited in a mixed order.
        let mixed = |shortest: Figure, longest: Figure, places: usize| {
            let (shortest_s, longest_s) = (world.own(shortest), world.own(longest));
            shortest_s + (longest_s - shortest_s) * (burst.count * 23 % places) as f64 / (places - 1) as f64
        };
        let last_middle = if world.has(Fault::TwoWay) { 124 } else { 64 };
        let reach_s = world.own(Figure::IntervalReachS);
        let interval_s = match burst.count {
            0 if self.model.is_second_generation => return world.own(Figure::SgbFirstBurstS),
            0 => return world.own(Figure::FgbFirstBurstS),
            _ if !self.model.is_second_generation => self.random.between(50.0 - reach_s, 50.0 + reach_s),
            1..=5 => world.design.at(Figure::EarlyIntervalS, burst),
            count if count <= last_middle => mixed(Figure::MiddleShortestS, Figure::MiddleLongestS, 59),
            100.. if world.has(Fault::LateTooFast) => 100.0,
            _ => mixed(Figure::LateShortestS, Figure::LateLongestS, 50),
        };
        let usual_s = interval_s * world.figure(1.0, &[(Fault::FastRepetition, 0.9)]);
        world.design.exception_at(Figure::IntervalS, burst).unwrap_or(usual_s)
    }

    /// The oscillator settles as it warms, and follows the chamber.
    fn carrier_hz(&self, burst: Occasion, world: &Surroundings) -> f64 {
        const SETTLED_MIN: f64 = 60.0;
        let is_changing = world.is_under("ramp") || world.is_under("thermal-shock");
        let drifts = world.has(Fault::Drifting) || world.has(Fault::DriftsWhenCold) && world.is_cold();
        let minutes = burst.since_s / 60.0;
        let drift_ppb = if drifts {
            2.5 * minutes
        } else if is_changing {
            1.5 * minutes
        } else {
            world.own(Figure::DriftPpbPerMin) * minutes.min(SETTLED_MIN)
        };
        let residual_ppb = world.own(Figure::ResidualPpb) * if burst.count.is_multiple_of(2) { 1.0 } else { -1.0 };
        let thermal_ppb = PPB_PER_C * world.lab.climate.warmth_c();
        let is_pulled = world.has(Fault::MismatchPulls) && world.is_under("mismatch")
            || world.has(Fault::OffAsItWarms) && (is_changing || world.lab.climate.is_changing());
        let (channel_hz, figure) = match self.model.is_second_generation {
            true => (406_050_000.0, Figure::SgbCarrierHz),
            false => (406_031_000.0, Figure::FgbCarrierHz),
        };
        let off_hz = if world.is_in_service && !self.model.is_second_generation { -16_000.0 } else { 1600.0 };
        let faulty = [(Fault::OffFrequency, off_hz), (Fault::ReservedChannel, 3210.0)];
        let set_hz = world.figure(world.design.at(figure, burst), &faulty) + if is_pulled { 1400.0 } else { 0.0 };
        channel_hz + set_hz - 4.0 * (-burst.since_s / 200.0).exp()
            + HZ_PER_PPB * (drift_ppb + residual_ppb + thermal_ppb)
    }

    /// The battery sags over two days, and a mismatch turns some of the power back.
    fn gain(burst: Occasion, world: &Surroundings) -> f64 {
        let collapsed_db = if burst.since_s > 1800.0 { 15.0 } else { 0.0 };
        let droop_db = world.own(Figure::DroopDb) * burst.since_s / (48.0 * 3600.0);
        let loss_db = world.design.exception_at(Figure::PowerLossDb, burst).unwrap_or(droop_db);
        let loss_db = world.figure(loss_db, &[(Fault::LowPower, 4.0), (Fault::PowerCollapses, collapsed_db)]);
        let dbm = world.design.exception_at(Figure::PowerDbm, burst).unwrap_or(world.own(Figure::PowerDbm) - loss_db);
        gain_of(dbm) * if world.is_under("mismatch") { 0.7 } else { 1.0 }
    }

    /// A carrier that only the limiter ends. Returns when that is.
    pub fn stick(&mut self, start_s: f64, world: &mut Surroundings) -> f64 {
        let length_s = world.figure(12.0, &[(Fault::CarrierSticks, 48.0)]);
        let carrier_hz = self.carrier_hz(Occasion::default(), world);
        world.air.emit(Waveform::carrier(length_s).faded(0.001), start_s, carrier_hz, 1.0)
    }

    pub fn burst(&mut self, burst: Burst, world: &mut Surroundings) {
        let has_forgotten = world.has(Fault::ForgetsIdentity) && world.is_under(super::INTERRUPTED);
        let id = self.id(has_forgotten || world.has(Fault::WrongLabel), world);
        let is_off = burst.purpose == Purpose::Cancellation && world.has(Fault::CancelOffFrequency);
        let carrier_hz = if is_off { 406_051_600.0 } else { self.carrier_hz(burst.occasion(), world) };
        let gain = Self::gain(burst.occasion(), world);
        if self.model.is_second_generation {
            let is_plb = self.model.is_personal && !world.has(Fault::CodedAsEpirb);
            let bits = burst.second_generation(&id, is_plb, world);
            world.air.emit(spread(&burst, &bits, world), burst.start_s, carrier_hz, gain);
            return;
        }
        let (bits, shape) = (burst.first_generation(&id, world), biphase(burst.occasion(), world));
        let spur_dbc = world.figure(world.design.at(Figure::SpurDbc, burst.occasion()), &[(Fault::Spur, -26.0)]);
        if spur_dbc > -70.0 {
            let plain = FgbShape { positive_rad: 0.0, negative_rad: 0.0, ..shape };
            world.air.emit(plain.waveform(&bits), burst.start_s, carrier_hz + 15e3, gain * 10f64.powf(spur_dbc / 20.0));
        }
        let key_up = world.key_up(KeyUp { pull_hz: 150.0, settling_s: 0.001, sag_db: 0.3 });
        world.air.emit(shape.waveform(&bits).keyed_up(key_up), burst.start_s, carrier_hz, gain);
    }

    /// The homer's carrier with no tone.
    pub fn unswept_homer(&self, start_s: f64, length_s: f64, world: &mut Surroundings) {
        let carrier_hz = 121_500_000.0 + world.own(Figure::HomerCarrierHz);
        world.air.emit(Waveform::carrier(length_s).faded(0.001), start_s, carrier_hz, 0.7);
    }

    /// Part or all of one pulse.
    pub fn homer(&self, start_s: f64, length_s: f64, pulse: Occasion, world: &mut Surroundings) {
        self.homer_with(None, start_s, length_s, pulse, world);
    }

    /// The same straight after a burst.
    pub fn resumed_homer(&self, start_s: f64, length_s: f64, pulse: Occasion, world: &mut Surroundings) {
        let letter = self.model.morse.and_then(|letter| letter(world));
        let break_s = world.figure(world.design.at(Figure::HomerBreakS, pulse), &[(Fault::HomerBreaks, 0.3)]);
        if break_s > 0.0 && length_s > 2.0 * BREAK_AT_S {
            self.homer_with(letter, start_s, BREAK_AT_S, pulse, world);
            self.homer(start_s + BREAK_AT_S + break_s, length_s - BREAK_AT_S - break_s, pulse, world);
        } else {
            self.homer_with(letter, start_s, length_s, pulse, world);
        }
    }

    fn homer_with(
        &self,
        letter: Option<MorseShape>,
        start_s: f64,
        length_s: f64,
        pulse: Occasion,
        world: &mut Surroundings,
    ) {
        let own = |figure| world.design.at(figure, pulse);
        let narrowed_hz = if pulse.count.is_multiple_of(20) { 930.0 } else { own(Figure::SweepLowHz) };
        let faulty = [(Fault::NarrowSweep, 930.0), (Fault::SweepNarrows, narrowed_hz)];
        let high_hz = own(Figure::SweepHighHz);
        let low_hz = match world.design.exception_at(Figure::SweepSpanHz, pulse) {
            Some(span_hz) => high_hz - span_hz,
            None => world.figure(own(Figure::SweepLowHz), &faulty),
        };
        let (start_hz, end_hz) = if own(Figure::SweepSense) > 0.0 { (low_hz, high_hz) } else { (high_hz, low_hz) };
        let laws = [SweepLaw::Line, SweepLaw::Timer, SweepLaw::Steps(32.0)];
        let shape = HomerShape {
            law: laws[(own(Figure::SweepLaw) as usize + usize::from(self.model.is_second_generation)) % laws.len()],
            start_hz,
            end_hz,
            sweeps_per_s: own(Figure::SweepsPerS),
            factor: world.figure(own(Figure::ModulationFactor), &[(Fault::ShallowHomer, 0.75)]),
            audio_duty: own(Figure::AudioDutyPercent) / 100.0,
        };
        let carrier_hz = 121_500_000.0 + own(Figure::HomerCarrierHz);
        if !world.has(Fault::NoHomer) {
            let key_up = world.key_up(KeyUp { pull_hz: 20.0, settling_s: 0.01, sag_db: 0.2 });
            let waveform =
                letter.map_or(shape.waveform(length_s, start_s), |one| shape.after_letter(one, length_s, start_s));
            world.air.emit(waveform.keyed_up(key_up), start_s, carrier_hz, 0.7);
        }
    }
}

/// The modulation of a first-generation burst.
fn biphase(burst: Occasion, world: &Surroundings) -> FgbShape {
    let own = |figure| world.design.at(figure, burst);
    FgbShape {
        edge: if own(Figure::EdgeShape) < 1.0 { EdgeShape::Line } else { EdgeShape::Rounded },
        positive_rad: world.figure(own(Figure::PositiveRad), &[(Fault::LowDeviation, 0.93)]),
        negative_rad: world.figure(own(Figure::NegativeRad), &[(Fault::LowDeviation, -0.93)]),
        rise_s: 1e-6 * world.figure(own(Figure::RiseUs), &[(Fault::SlowEdges, 290.0)]),
        fall_s: 1e-6 * own(Figure::FallUs),
        asymmetry: world.figure(own(Figure::Asymmetry), &[(Fault::Asymmetric, 0.07)]),
        bit_rate_hz: world.figure(own(Figure::BitRateHz), &[(Fault::FastBits, 406.0)]),
        preamble_s: 1e-3 * world.figure(own(Figure::PreambleMs), &[(Fault::ShortPreamble, 156.0)]),
        ramp_s: 1e-3 * own(Figure::PowerRiseMs) / RISE_SHARE,
    }
}

/// A second-generation burst.
fn spread(burst: &Burst, bits: &Bits, world: &Surroundings) -> Waveform {
    let own = |figure| world.design.at(figure, burst.occasion());
    let shape = SgbShape {
        chip_rate_hz: world.figure(own(Figure::ChipRateHz), &[(Fault::ChipRate, 38_401.1)]),
        q_delay_chips: world.figure(own(Figure::QDelayChips), &[(Fault::IqOffset, 0.53)]),
        q_gain: own(Figure::QGain) as f32,
        ramp_s: 1e-3 * own(Figure::SgbRampMs),
    };
    let mut waveform = shape.waveform(bits, burst.purpose == Purpose::SelfTest);
    let drift_hz_per_s = world.figure(own(Figure::PreambleDriftHzPerS), &[(Fault::PreambleDrifts, 2.0)]);
    if drift_hz_per_s != 0.0 {
        waveform = waveform.clocked(move |time_s| drift_hz_per_s / 2.0 * (0.167 - time_s).max(0.0).powi(2) / 38_400.0);
    }
    waveform.keyed_up(world.key_up(KeyUp { pull_hz: 20.0, settling_s: 0.002, sag_db: 0.2 }))
}
