//! A stretch of one channel with something in it: the unit of analysis, and of evidence.

use serde::{Deserialize, Serialize};

use super::{Cause, Caveat, Channel, Estimate, Readings};
use crate::dsp::spectrum::tukey;
use crate::dsp::{Capture, Iq, decibels, mean_iq, mean_power};

/// The most quiet that is taken from either side of a burst, and the least that is of use.
const LONGEST_QUIET_S: f64 = 0.3;
const SHORTEST_QUIET_S: f64 = 0.04;
/// A burst's ramps are over this far outside its 90 % points.
const RAMP_MARGIN_S: f64 = 0.012;
/// The ripple in the passbands of the filters before it, each of which rejects 60 dB or more.
const FILTER_RIPPLE_DB: f64 = 0.02;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Segment {
    pub channel: Channel,
    pub capture: Capture,
    /// The frequencies that reached it undistorted.
    pub view_hz: (f64, f64),
    /// Where the receiver's DC spike lies, if within it.
    pub dc_hz: Option<f64>,
    /// Noise power in one hertz.
    pub noise_density: f64,
    /// When the gate was open.
    pub active_s: (f64, f64),
    /// When the next segment takes over, if the signal ran on.
    pub handover_s: Option<f64>,
    pub clipped: bool,
    /// The steady lines that were there when listening began.
    #[serde(default)]
    pub spurs_hz: Vec<f64>,
    /// The samples are whole multiples of this, so that evidence can store them exactly.
    pub step: f32,
}

impl Segment {
    /// Rounds to 8 bits if the noise hides that, or else to 16.
    pub(super) fn quantise(&mut self) {
        let parts: &mut [f32] = bytemuck::cast_slice_mut(&mut self.capture.samples);
        let peak = f32::from_bits(parts.iter().fold(0, |peak, part| peak.max(part.abs().to_bits()))).max(1e-20);
        let noise = (self.noise_density * self.capture.rate_hz / 2.0).sqrt() as f32;
        let step = peak / if peak / 127.0 < 0.6 * noise { 127.0 } else { 32767.0 };
        // Adding and removing 1.5 * 2^23 rounds to the nearest whole number without a library call.
        const ROUNDER: f32 = 12_582_912.0;
        parts.iter_mut().for_each(|part| *part = ((*part * (1.0 / step) + ROUNDER) - ROUNDER) * step);
        self.step = step;
    }

    /// The noise power in one sample.
    pub(super) fn noise_power(&self) -> f64 {
        self.noise_density * self.capture.rate_hz.min(1.12 * (self.view_hz.1 - self.view_hz.0))
    }

    /// The capture with its neighbours filtered out, and the bandwidth that is left.
    pub(super) fn channel_alone(&self) -> (Capture, f64) {
        let (capture, reach_hz) = (&self.capture, self.channel.reception().lines_hz);
        let filtered = capture.narrowed(self.channel.middle_hz(), reach_hz, 1.3 * reach_hz, capture.rate_hz);
        (filtered.recentred(capture.centre_hz), capture.rate_hz.min(2.2 * reach_hz))
    }

    /// The spans just before and just after a burst, where the capture has them.
    pub(super) fn quiet_around(&self, (from_s, to_s): (f64, f64)) -> impl Iterator<Item = (f64, f64)> + use<> {
        let before = ((from_s - LONGEST_QUIET_S).max(self.capture.start_s), from_s - RAMP_MARGIN_S);
        let after = (to_s + RAMP_MARGIN_S, (to_s + LONGEST_QUIET_S).min(self.capture.end_s()));
        [before, after].into_iter().filter(|(from_s, to_s)| to_s - from_s > SHORTEST_QUIET_S)
    }

    /// A power in dB of full scale, from the mean of `samples` with the noise taken out.
    pub(super) fn level(&self, samples: &[Iq]) -> Estimate {
        level(samples, self.noise_power(), 0.1)
    }

    /// The same of samples that have been filtered to a noise bandwidth.
    pub(super) fn level_within(&self, samples: &[Iq], bandwidth_hz: f64) -> Estimate {
        level(samples, self.noise_density * bandwidth_hz, 0.1)
    }

    /// The same of part of a lone burst, less whatever was there on both sides of it, such as a neighbour.
    pub(super) fn burst_level(&self, capture: &Capture, burst_s: (f64, f64), part_s: (f64, f64)) -> Estimate {
        let samples = capture.between(part_s.0, part_s.1);
        let quiet = self.quiet_around(burst_s).map(|(from_s, to_s)| mean_power(capture.between(from_s, to_s)));
        match quiet.reduce(f64::min) {
            Some(others) if others > 1.5 * self.noise_power() && others < 0.5 * mean_power(samples) => {
                level(samples, others, 1.0)
            }
            Some(_) => self.level(samples),
            // The floor may have been learnt from the burst itself.
            None => level(samples, self.noise_power().min(mean_power(samples)) / 2.0, 1.0),
        }
    }

    /// Adds the level of the carrier in the 20 ms before a time, from a capture that is centred on it.
    ///
    /// Power across the whole band cannot be seen 47 dB below a burst, but that of a leaking oscillator can.
    pub(super) fn add_carrier_before(&self, baseband: &Capture, end_s: f64, readings: &mut Readings) {
        const NAME: &str = "power_before_dbfs";
        const SPAN_S: f64 = 0.02;
        if end_s - SPAN_S < baseband.start_s {
            return readings.explain_missing(&[NAME], Cause::NoQuiet);
        }
        let samples = baseband.between(end_s - SPAN_S, end_s);
        let weighted: Vec<Iq> = samples.iter().zip(tukey(samples.len(), 1.0)).map(|(one, by)| one * by).collect();
        let tone = 2.0 * f64::from(mean_iq(&weighted).norm());
        let noise = 2.0 * (1.5 * self.noise_density / SPAN_S).sqrt();
        readings.add(NAME, Estimate::decibels_between((tone - noise).max(0.0).powi(2), (tone + noise).powi(2)));
        let has_spur = self.spurs_hz.iter().any(|hz| (hz - baseband.centre_hz).abs() < 4.0 / SPAN_S);
        if has_spur || tone <= noise {
            let cause = if has_spur { Cause::Interference } else { Cause::Weak };
            readings.qualify(NAME, Caveat { cause, is_ceiling: true });
        }
    }
}

/// The mean power less that of what else is there, which is known to within the share `doubt`.
fn level(samples: &[Iq], others: f64, doubt: f64) -> Estimate {
    let count = samples.len() as f64;
    let power = (mean_power(samples) - others).max(others / count.sqrt());
    let spread = 2.0 * ((2.0 * power * others + others * others) / count).sqrt() + doubt * others;
    Estimate::new(decibels(power), decibels(1.0 + spread / power), FILTER_RIPPLE_DB)
}
