//! Reading a burst's spectrum against a mask, usually in 100 Hz, and relative to its unmodulated carrier.
//!
//! The top of each interval is all that was there, less the noise. The bottom is only what cannot have been the
//! receiver's or a neighbour's, by the quiet around the burst. So neither can fail a unit, nor hide its fault.

use super::{Cause, Caveat, Estimate, Readings, Segment};
use crate::dsp::spectrum::Spectrum;
use crate::dsp::stats::median;
use crate::dsp::{Capture, decibels};

const RESOLUTION_HZ: f64 = 100.0;
/// A line between two bins reads low by up to this much, less for a Hann window with padding.
const SCALLOPING_DB: f64 = 0.7;
/// The quiet is summed up in cells of this many bins.
const CELL_BINS: usize = 32;
/// A bin of the quiet that stands this far above its cell's noise holds a signal.
const SIGNAL_OVER_NOISE: f64 = 5.0;
/// Speech may spread this far from where it was in the quiet, and be this much stronger.
const NEIGHBOUR_REACH_HZ: f64 = 8000.0;
const NEIGHBOUR_SWELL: f64 = 10.0;
/// A zero-IF receiver shows an image of each signal, across its centre, that may be this strong (−25 dB).
const STRONGEST_IMAGE: f64 = 0.003;

/// What a part of the spectrum held outside the burst, as the power in one bin.
#[derive(Clone, Copy)]
struct Cell {
    noise: f64,
    /// The strongest signal in or near it.
    signal: f64,
}

/// One bin of the burst, with what else may be in it.
struct Bin {
    hz: f64,
    power: f64,
    noise: f64,
    foreign: f64,
    /// The gain that the receiver may have here, against that at the carrier.
    gain: f64,
}

pub(super) struct BurstSpectrum {
    spectrum: Spectrum,
    resolution_hz: f64,
    /// Empty if there was no quiet.
    cells: Vec<Cell>,
    carrier_hz: f64,
    carrier_power: f64,
    view_hz: (f64, f64),
    dc_hz: Option<f64>,
    lean_db_per_hz: f64,
}

impl BurstSpectrum {
    /// The spectrum over `span_s`, for a plot.
    pub fn of(segment: &Segment, capture: &Capture, span_s: (f64, f64), carrier_hz: f64, carrier_power: f64) -> Self {
        Self::in_resolution(RESOLUTION_HZ, segment, capture, span_s, carrier_hz, carrier_power)
    }

    pub fn in_resolution(
        resolution_hz: f64,
        segment: &Segment,
        capture: &Capture,
        span_s: (f64, f64),
        carrier_hz: f64,
        carrier_power: f64,
    ) -> Self {
        let spectrum = Spectrum::of(capture, span_s.0, span_s.1, resolution_hz);
        let (view_hz, dc_hz) = (segment.view_hz, segment.dc_hz);
        Self {
            spectrum,
            resolution_hz,
            cells: Vec::new(),
            carrier_hz,
            carrier_power,
            view_hz,
            dc_hz,
            lean_db_per_hz: 0.0,
        }
    }

    /// Takes the lean of a spectrum that should be even between two offsets. It may be the unit's or the slope of the
    /// receiver's passband, so the intervals hold both.
    pub fn even_between(mut self, (near_hz, far_hz): (f64, f64)) -> Self {
        let side = |from_hz: f64, to_hz: f64| self.spectrum.total(self.carrier_hz + from_hz, self.carrier_hz + to_hz);
        let lean = decibels(side(near_hz, far_hz) / side(-far_hz, -near_hz)) / (near_hz + far_hz);
        self.lean_db_per_hz = if lean.is_finite() { lean } else { 0.0 };
        self
    }

    /// Takes in the quiet around the whole burst, so that it can be measured.
    pub fn beside_quiet(mut self, segment: &Segment, capture: &Capture, burst_s: (f64, f64)) -> Self {
        let quiet: Vec<Spectrum> = segment
            .quiet_around(burst_s)
            .map(|(from_s, to_s)| Spectrum::of(capture, from_s, to_s, self.resolution_hz))
            .collect();
        let Some(longest) = quiet.iter().max_by_key(|spectrum| spectrum.frames) else { return self };
        let floor = median(longest.within(self.view_hz.0, self.view_hz.1).map(|bin| bin.1));
        let cell = |(at, bins): (usize, &[f64])| {
            let highest = |spectrum: &Spectrum| {
                spectrum.power[at * CELL_BINS..][..bins.len()].iter().copied().fold(0.0, f64::max)
            };
            // A wide neighbour is no noise: it may have fallen silent during the burst.
            let noise = median(bins.iter().copied()).min(1.5 * floor);
            let signal = quiet.iter().map(highest).fold(0.0, f64::max);
            Cell { noise, signal: if signal > SIGNAL_OVER_NOISE * noise { signal } else { 0.0 } }
        };
        let cells: Vec<Cell> = longest.power.chunks(CELL_BINS).enumerate().map(cell).collect();
        let reach = (NEIGHBOUR_REACH_HZ / (CELL_BINS as f64 * longest.step_hz)).ceil() as usize;
        let spread = |at: usize| {
            let near = &cells[at.saturating_sub(reach)..(at + reach + 1).min(cells.len())];
            Cell { signal: near.iter().map(|cell| cell.signal).fold(0.0, f64::max), ..cells[at] }
        };
        self.cells = (0..cells.len()).map(spread).collect();
        self
    }

    fn bins(&self, low_hz: f64, high_hz: f64) -> impl Iterator<Item = Bin> {
        let index = |hz: f64| ((hz - self.spectrum.first_hz) / self.spectrum.step_hz).round();
        self.spectrum.within(low_hz, high_hz).map(move |(hz, power)| {
            let mirror = self.dc_hz.map(|dc_hz| index(2.0 * dc_hz - hz)).filter(|at| *at >= 1.0);
            let mirrored = mirror.and_then(|at| self.spectrum.power.get(at as usize - 1..at as usize + 2));
            let image = STRONGEST_IMAGE * mirrored.unwrap_or_default().iter().copied().fold(0.0, f64::max);
            let gain = 10f64.powf(self.lean_db_per_hz * (hz - self.carrier_hz) / 10.0);
            match self.cells.get(index(hz) as usize / CELL_BINS) {
                Some(cell) => {
                    Bin { hz, power, noise: cell.noise, foreign: NEIGHBOUR_SWELL * cell.signal + image, gain }
                }
                None => Bin { hz, power, noise: 0.0, foreign: power, gain },
            }
        })
    }

    fn is_in_view(&self, (low_hz, high_hz): (f64, f64)) -> bool {
        low_hz >= high_hz || self.view_hz.0 <= low_hz && high_hz <= self.view_hz.1
    }

    fn qualify(&self, name: &str, is_ceiling: bool, is_foreign: bool, readings: &mut Readings) {
        let cause = match (self.cells.is_empty(), is_foreign) {
            (true, _) => Cause::NoQuiet,
            (_, true) => Cause::Interference,
            _ => Cause::Weak,
        };
        if is_ceiling || is_foreign {
            readings.qualify(name, Caveat { cause, is_ceiling });
        }
    }

    /// Adds the highest level between two offsets on either side of the carrier, inside `bounds_hz`, in dBc.
    ///
    /// `slope_db` is added across the range, to follow a mask that falls.
    pub fn add_highest(
        &self,
        name: &str,
        (near_hz, far_hz): (f64, f64),
        bounds_hz: (f64, f64),
        slope_db: f64,
        readings: &mut Readings,
    ) {
        let sides = [(-far_hz, -near_hz), (near_hz, far_hz)].map(|(low_hz, high_hz)| {
            ((self.carrier_hz + low_hz).max(bounds_hz.0), (self.carrier_hz + high_hz).min(bounds_hz.1))
        });
        if !sides.iter().all(|side| self.is_in_view(*side)) {
            return readings.explain_missing(&[name], Cause::OutOfView);
        }
        let frames = self.spectrum.frames as f64;
        let (mut least, mut most, mut is_foreign) = (0.0f64, 0.0f64, false);
        for Bin { hz, power, noise, foreign, gain } in sides.iter().flat_map(|side| self.bins(side.0, side.1)) {
            let tilt = if slope_db == 0.0 {
                1.0
            } else {
                10f64.powf(slope_db / 10.0 * ((hz - self.carrier_hz).abs() - near_hz) / (far_hz - near_hz))
            };
            let spread = ((2.0 * power * noise).max(noise * noise) / frames).sqrt();
            // The highest of many bins is likely to have been lifted by noise, hence the wider lower side.
            least = least.max(tilt / gain.max(1.0) * (power - 1.2 * noise - 4.0 * spread - foreign));
            let top = tilt / gain.min(1.0) * (power - 0.8 * noise + 2.0 * spread);
            if top > most {
                most = top;
                is_foreign = foreign > power / 2.0;
            }
        }
        let level = Estimate::decibels_between(least / self.carrier_power, most / self.carrier_power);
        readings.add(name, (most > 0.0).then(|| level.with_bias(SCALLOPING_DB).bracketed()));
        self.qualify(name, least <= 0.0, is_foreign, readings);
    }

    /// Adds the percentage of the power that lies in some ranges, to which up to the share `beyond` may be added.
    pub fn add_share(&self, name: &str, ranges_hz: [(f64, f64); 2], beyond: f64, readings: &mut Readings) {
        if !ranges_hz.iter().all(|range| self.is_in_view(*range)) {
            return readings.explain_missing(&[name], Cause::OutOfView);
        }
        let (mut least, mut most) = (0.0, 0.0);
        for Bin { power, noise, foreign, gain, .. } in ranges_hz.iter().flat_map(|range| self.bins(range.0, range.1)) {
            least += ((power - foreign).max(0.0) - 1.1 * noise) / gain.max(1.0);
            most += (power - 0.9 * noise) / gain.min(1.0);
        }
        let percent = 100.0 * self.spectrum.step_hz / self.spectrum.resolution_hz / self.carrier_power;
        let (least, most) = (percent * f64::max(least, 0.0), percent * f64::max(most, 0.0));
        readings.add(name, Estimate::between(least, most * (1.0 + beyond)));
        let is_foreign = self.cells.iter().any(|cell| cell.signal > 0.0) && least < most / 2.0;
        self.qualify(name, self.cells.is_empty(), is_foreign, readings);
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
