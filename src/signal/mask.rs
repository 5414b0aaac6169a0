//! Reading a burst's spectrum against a mask, in 100 Hz and relative to its unmodulated carrier.

use super::{Estimate, Segment};
use crate::dsp::spectrum::Spectrum;
use crate::dsp::{Capture, decibels};

const RESOLUTION_HZ: f64 = 100.0;
/// A line between two bins reads low by up to this much, less for a Hann window with padding.
const SCALLOPING_DB: f64 = 0.7;

pub(super) struct BurstSpectrum {
    pub spectrum: Spectrum,
    carrier_hz: f64,
    carrier_power: f64,
    bin_noise: f64,
    view_hz: (f64, f64),
}

impl BurstSpectrum {
    pub fn of(segment: &Segment, capture: &Capture, span_s: (f64, f64), carrier_hz: f64, carrier_power: f64) -> Self {
        let spectrum = Spectrum::of(capture, span_s.0, span_s.1, RESOLUTION_HZ);
        Self {
            bin_noise: segment.noise_density * spectrum.resolution_hz,
            spectrum,
            carrier_hz,
            carrier_power,
            view_hz: segment.view_hz,
        }
    }

    /// The highest level between two offsets on either side of the carrier, inside `bounds_hz`, in dBc.
    ///
    /// `slope_db` is added across the range, to follow a mask that falls. Nothing if part of it was out of view.
    pub fn highest(&self, offsets_hz: (f64, f64), bounds_hz: (f64, f64), slope_db: f64) -> Option<Estimate> {
        let (near_hz, far_hz) = offsets_hz;
        let sides = [(-far_hz, -near_hz), (near_hz, far_hz)].map(|(low_hz, high_hz)| {
            ((self.carrier_hz + low_hz).max(bounds_hz.0), (self.carrier_hz + high_hz).min(bounds_hz.1))
        });
        if sides
            .iter()
            .any(|(low_hz, high_hz)| low_hz < high_hz && (*low_hz < self.view_hz.0 || *high_hz > self.view_hz.1))
        {
            return None;
        }
        let (noise, frames) = (self.bin_noise, self.spectrum.frames as f64);
        let (mut least, mut most) = (0.0f64, 0.0f64);
        for (hz, power) in sides.iter().flat_map(|(low_hz, high_hz)| self.spectrum.within(*low_hz, *high_hz)) {
            let tilt = if slope_db == 0.0 {
                1.0
            } else {
                10f64.powf(slope_db / 10.0 * ((hz - self.carrier_hz).abs() - near_hz) / (far_hz - near_hz))
            };
            let spread = ((2.0 * power * noise).max(noise * noise) / frames).sqrt();
            // The highest of many bins is likely to have been lifted by noise, hence the wider lower side.
            least = least.max(tilt * (power - 1.2 * noise - 4.0 * spread));
            most = most.max(tilt * (power - 0.8 * noise + 2.0 * spread));
        }
        (most > 0.0).then(|| {
            Estimate::decibels_between(least / self.carrier_power, most / self.carrier_power).with_bias(SCALLOPING_DB)
        })
    }

    /// The signal's power between two frequencies, with the noise taken out, and that noise.
    pub fn power_between(&self, low_hz: f64, high_hz: f64) -> (f64, f64) {
        let noise = self.bin_noise * (high_hz - low_hz) / self.spectrum.resolution_hz;
        (self.spectrum.total(low_hz, high_hz) - noise, noise)
    }

    /// dBc against kilohertz from the carrier.
    pub fn trace(&self, reach_hz: f64) -> Vec<(f64, f64)> {
        let bins = self
            .spectrum
            .within((self.carrier_hz - reach_hz).max(self.view_hz.0), (self.carrier_hz + reach_hz).min(self.view_hz.1));
        bins.map(|(hz, power)| ((hz - self.carrier_hz) / 1000.0, decibels(power / self.carrier_power).max(-100.0)))
            .collect()
    }
}
