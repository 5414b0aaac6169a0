//! Measuring a decoded first-generation burst (C/S T.001 section 2).

use std::f64::consts::{SQRT_2, TAU};

use super::edges;
use super::frame::Frame;
use super::phase::{self, LEAST_JUMP_RAD, Modulation};
use crate::dsp::chirp::Chirp;
use crate::dsp::envelope::{Edge, find_edge};
use crate::dsp::{Capture, decibels, wander};
use crate::signal::mask::BurstSpectrum;
use crate::signal::{Cause, Estimate, Readings, Segment, Trace, Transmission};

const BAND_HZ: (f64, f64) = (406.0e6, 406.1e6);
const MASK_STEPS: [(&str, f64, f64); 4] = [
    ("mask_3_to_7_khz_dbc", 3e3, 7e3),
    ("mask_7_to_12_khz_dbc", 7e3, 12e3),
    ("mask_12_to_24_khz_dbc", 12e3, 24e3),
    ("mask_over_24_khz_dbc", 24e3, 1e6),
];
/// Below this carrier-to-noise density the shape of the modulation is not measured.
const LEAST_DB_HZ: f64 = 52.0;
/// The carrier's frequency is taken from this long after the power has risen.
const SETTLING_S: f64 = 0.012;
/// The preamble is 160 ms, so it lies well within these.
const SHORT_PREAMBLE_S: f64 = 0.15;
const LONG_PREAMBLE_S: f64 = 0.17;
const BLOCK_S: f64 = 0.0025;
/// One burst with a step of this much, from one 100 ms to the next, would by itself take 18 beyond 2 in 10⁹.
const PLAIN_STEP_HZ: f64 = 4.9;
/// A loss of samples within this many bits of the end shows only as bits that are not clear.
const LAST_BITS: usize = 4;
/// Our allowance for rounding in the mixer and in the blocks' phases, which no residual shows.
const METHOD_HZ: f64 = 0.005;
/// Our allowance for where the fitted clock puts bit 1, as a rise and a fall may differ in length.
const FIRST_BIT_S: f64 = 20e-6;
/// The gate shuts within about two of its frames after a carrier ends.
const GATE_S: f64 = 0.05;

/// A burst that is being measured.
struct Burst<'a> {
    segment: &'a Segment,
    frame: &'a Frame,
    /// Centred on the carrier, and the right way up.
    baseband: Capture,
    /// What was taken out to bring it there.
    carrier: Chirp,
    rise: Option<Edge>,
    plain_from_s: f64,
}

pub(super) fn measure(segment: &Segment, capture: &Capture, frame: &Frame, carrier: Chirp, heard: &mut Transmission) {
    let mut burst = Burst::new(segment, capture, frame, carrier);
    let power = burst.power();
    heard.readings = Readings::default();
    heard.readings.add("frequency_hz", burst.carrier_frequency());

    let is_strong = power.value - decibels(segment.noise_density) > LEAST_DB_HZ;
    let modulation = is_strong.then(|| Modulation::of(&burst.baseband, frame, burst.plain_from_s)).flatten();
    let has_jump = modulation.as_ref().is_some_and(|modulation| modulation.has_jump || burst.jumps_at_first());
    let first_bit_s = modulation.as_ref().and_then(|modulation| burst.add_modulation(modulation, heard));
    if heard.readings.get("bit_rate_hz").is_none() {
        heard.readings.add("bit_rate_hz", frame.bit_rate);
    }
    heard.readings.add("power_dbfs", power);
    let Some(modulation) = modulation else {
        heard.reception = Some(if is_strong { Cause::Irregular } else { Cause::Weak });
        return;
    };
    burst.add_envelope(first_bit_s.unwrap_or(frame.start_s), heard);
    burst.add_mask(capture, power, heard);
    withdraw_what_reception_harmed(frame, &modulation, has_jump, heard);
}

/// Only what a narrow filter leaves intact: the carrier and the bit rate.
pub(super) fn beside_a_neighbour(capture: &Capture, frame: &Frame, carrier: Chirp, heard: &mut Transmission) {
    let preamble = capture.part(frame.start_s - SHORT_PREAMBLE_S + SETTLING_S, frame.start_s - 0.002);
    let plain = carrier.removed_from(preamble.narrowed(carrier.hz, 300.0, 1300.0, 4000.0));
    let (from_s, to_s) = (plain.start_s + BLOCK_S, plain.end_s() - BLOCK_S);
    let slope = wander::slope(&phase::in_blocks(&plain, from_s, to_s, BLOCK_S), BLOCK_S);
    let offset_hz = slope.map(|slope| Estimate::from_fit(&slope.fit, 0).scaled(1.0 / TAU).with_bias(METHOD_HZ));
    heard.readings.add("frequency_hz", offset_hz.map(|hz| hz.plus(carrier.at(from_s.midpoint(to_s)).hz)));
    heard.reception = Some(Cause::Interference);
}

/// The short-term stability is defined over 18 bursts, and a step judges it so. A drift that one burst shows beyond doubt
/// is given as what that figure would be.
fn add_instability(readings: &mut Readings) -> Option<()> {
    let (first, second) = (readings.get("frequency_s2_hz")?, readings.get("frequency_s3_hz")?);
    let step = Estimate::new((second.value - first.value).abs(), first.noise.hypot(second.noise), METHOD_HZ);
    let is_plain = step.value - 2.0 * step.noise > PLAIN_STEP_HZ;
    readings.add("short_term_stability_ppb", is_plain.then(|| step.scaled(1e9 / first.value / SQRT_2)));
    Some(())
}

fn withdraw_what_reception_harmed(frame: &Frame, modulation: &Modulation, has_jump: bool, heard: &mut Transmission) {
    if has_jump {
        heard.reception = Some(Cause::Discontinuity);
        heard.readings.withdraw(Cause::Discontinuity, |name| !name.starts_with("power"));
    } else if frame.message.is_flagged_long() && !frame.message.is_long() && heard.end_s > frame.end_s() + 0.01 {
        // The second field was sent, and could not be read.
        heard.reception = Some(Cause::Spoilt);
        heard.readings.withdraw(Cause::Spoilt, |name| name == "burst_ms");
    } else if let Some(last) = modulation.unclear_bits.last() {
        heard.reception = Some(Cause::Spoilt);
        let is_at_end = last + LAST_BITS >= frame.bits.len();
        heard.readings.withdraw(Cause::Spoilt, |name| name.starts_with("mask") || is_at_end && name == "burst_ms");
    }
}

impl<'a> Burst<'a> {
    fn new(segment: &'a Segment, capture: &Capture, frame: &'a Frame, carrier: Chirp) -> Self {
        let mut baseband = carrier.removed_from(capture.part(frame.start_s - 0.6, frame.end_s() + 0.6));
        if frame.inverted {
            for sample in &mut baseband.samples {
                *sample = sample.conj();
            }
        }
        let rise = find_edge(&baseband, frame.start_s - 0.005, false, segment.noise_power());
        let risen_s = rise.map_or(frame.start_s - SHORT_PREAMBLE_S, |edge| edge.at_90_percent_s);
        let plain_from_s = risen_s.max(frame.start_s - LONG_PREAMBLE_S).max(baseband.start_s) + SETTLING_S;
        Self { segment, frame, baseband, carrier, rise, plain_from_s }
    }

    /// From the first power to the last bit.
    fn whole_s(&self) -> (f64, f64) {
        (self.rise.map_or(self.frame.start_s - LONG_PREAMBLE_S, |edge| edge.at_10_percent_s), self.frame.end_s())
    }

    fn power(&self) -> Estimate {
        self.segment.burst_level(&self.baseband, self.whole_s(), (self.plain_from_s, self.frame.end_s() - 0.002))
    }

    /// From the unmodulated preamble.
    fn carrier_frequency(&self) -> Option<Estimate> {
        let plain = phase::in_blocks(&self.baseband, self.plain_from_s, self.frame.start_s - 0.002, BLOCK_S);
        self.frequency(&plain, self.plain_from_s, BLOCK_S)
    }

    fn add_mask(&self, capture: &Capture, power_dbfs: Estimate, heard: &mut Transmission) {
        let (message_s, power) = ((self.frame.start_s, self.frame.end_s()), 10f64.powf(power_dbfs.value / 10.0));
        let spectrum = BurstSpectrum::of(self.segment, capture, message_s, self.baseband.centre_hz, power)
            .beside_quiet(self.segment, capture, self.whole_s());
        for (name, near_hz, far_hz) in MASK_STEPS {
            spectrum.add_highest(name, (near_hz, far_hz), BAND_HZ, 0.0, &mut heard.readings);
        }
        heard.add_trace(Trace::Spectrum, &spectrum.trace(50e3));
    }

    fn sense(&self) -> f64 {
        if self.frame.inverted { -1.0 } else { 1.0 }
    }

    fn frequency(&self, phases_rad: &[f64], from_s: f64, step_s: f64) -> Option<Estimate> {
        let slope = Estimate::from_fit(&wander::slope(phases_rad, step_s)?.fit, 0);
        let middle_s = from_s + step_s * phases_rad.len() as f64 / 2.0;
        Some(slope.scaled(self.sense() / TAU).plus(self.carrier.at(middle_s).hz).with_bias(METHOD_HZ))
    }

    /// Whether the carrier jumps while it is still settling.
    fn jumps_at_first(&self) -> bool {
        let from_s = self.plain_from_s - SETTLING_S;
        wander::jump(&phase::in_blocks(&self.baseband, from_s, from_s + 0.06, 0.001), LEAST_JUMP_RAD).is_some()
    }

    /// Adds the deviations and the edges, and returns when bit 1 starts.
    fn add_modulation(&mut self, modulation: &Modulation, heard: &mut Transmission) -> Option<f64> {
        let (frame, view_hz, carrier_hz) = (self.frame, self.segment.view_hz, self.baseband.centre_hz);
        heard.readings.add("phase_positive_rad", modulation.high);
        heard.readings.add("phase_negative_rad", modulation.low);
        modulation.level_carrier(&mut self.baseband, frame);
        let half_width_hz = (view_hz.1 - carrier_hz).min(carrier_hz - view_hz.0);
        let start_s = edges::measure(&self.baseband, frame, modulation, half_width_hz, &mut heard.readings);
        // Two adjacent 100 ms windows from bit 23, for the stability of a run of bursts.
        for (name, bits) in [("frequency_s2_hz", 22..62), ("frequency_s3_hz", 62..102)] {
            let bit_s = 1.0 / frame.bit_rate.value;
            let from_s = frame.start_s + bit_s * bits.start as f64;
            heard.readings.add(name, self.frequency(&modulation.carrier_rad[bits], from_s, bit_s));
        }
        add_instability(&mut heard.readings);
        let origin_s = start_s.unwrap_or(frame.start_s);
        let point = |index: usize| {
            let phase = f64::from(self.baseband.samples[index].arg());
            ((self.baseband.time_s(index as f64) - origin_s) * 1e3, self.sense() * phase)
        };
        let shown = self.baseband.indices(origin_s - 0.002, origin_s + 0.008);
        heard.add_trace(Trace::Phase, &shown.map(point).collect::<Vec<_>>());
        start_s
    }

    fn add_envelope(&self, first_bit_s: f64, heard: &mut Transmission) {
        let (segment, baseband, end_s) = (self.segment, &self.baseband, self.frame.end_s());
        let fall = find_edge(baseband, end_s - 0.08, true, segment.noise_power());
        heard.end_s = fall.map_or(heard.end_s, |fall| fall.at_90_percent_s);
        let readings = &mut heard.readings;
        if self.frame.start_s - baseband.start_s < LONG_PREAMBLE_S && self.rise.is_none() {
            readings
                .explain_missing(&["preamble_ms", "burst_ms", "power_rise_ms", "power_before_dbfs"], Cause::NoQuiet);
        }
        let Some(rise) = self.rise else { return };
        let from_rise = |end_s: f64, noise_s: f64, bias_s: f64| {
            Estimate::new(end_s - rise.at_90_percent_s, rise.noise_s.hypot(noise_s), rise.smoothing_s + bias_s)
                .scaled(1e3)
        };
        readings.add("preamble_ms", from_rise(first_bit_s, 0.0, FIRST_BIT_S));
        // A carrier that is still there well after the message has already run for too long.
        let power = |from_s: f64| crate::dsp::mean_iq(baseband.between(from_s, from_s + 0.005)).norm_sqr();
        let runs_on = (1..30).all(|step| power(end_s + 0.01 * f64::from(step)) > 0.05 * power(self.plain_from_s));
        let stuck = runs_on.then(|| from_rise(segment.active_s.1.max(end_s + 0.3), 0.0, GATE_S));
        readings.add(
            "burst_ms",
            fall.map(|fall| from_rise(fall.at_90_percent_s, fall.noise_s, fall.smoothing_s)).or(stuck),
        );
        readings.add(
            "power_rise_ms",
            Estimate::new(rise.transition_s(), rise.transition_noise_s, 2.0 * rise.smoothing_s).scaled(1e3),
        );
        segment.add_carrier_before(baseband, rise.at_10_percent_s - 0.001, readings);
        heard.start_s = rise.at_90_percent_s;
    }
}
