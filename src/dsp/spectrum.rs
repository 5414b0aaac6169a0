//! Fourier transforms, power spectra and the frequency of a tone.

use std::cell::RefCell;
use std::sync::Arc;

use rustfft::{Fft, FftPlanner};

use super::lanes::Aligned;
use super::stats::{best, median};
use super::{Capture, Iq, rotate};

thread_local! {
    static PLANNER: RefCell<FftPlanner<f32>> = RefCell::new(FftPlanner::new());
}

/// A transform with its working space.
pub(crate) struct Transform {
    fft: Arc<dyn Fft<f32>>,
    scratch: Aligned,
}

impl Transform {
    pub fn new(length: usize) -> Self {
        let fft = PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(length));
        Self { scratch: Aligned::zeros(fft.get_inplace_scratch_len()), fft }
    }

    pub fn apply(&mut self, buffer: &mut [Iq]) {
        self.fft.process_with_scratch(buffer, &mut self.scratch);
    }
}

/// The transform of the samples, padded with zeros or cut to `length`.
pub(crate) fn transform(samples: &[Iq], length: usize) -> Vec<Iq> {
    let mut bins = samples.to_vec();
    bins.resize(length, Iq::ZERO);
    Transform::new(length).apply(&mut bins);
    bins
}

/// A window whose two cosine edges take up `taper` of its length. A taper of 1 is the Hann window.
pub(crate) fn tukey(length: usize, taper: f64) -> Vec<f32> {
    let step_turns = 1.0 / (taper * length as f64);
    let mut edge = vec![Iq::ONE; ((0.5 / step_turns).round() as usize).min(length.div_ceil(2))];
    rotate(&mut edge, step_turns / 2.0, step_turns);
    let mut window = vec![1.0; length];
    window.iter_mut().zip(&edge).for_each(|(weight, turn)| *weight = 0.5 - 0.5 * turn.re);
    window.iter_mut().rev().zip(&edge).for_each(|(weight, turn)| *weight = 0.5 - 0.5 * turn.re);
    window
}

/// The strongest tone within `reach` of zero, in cycles a sample, and the mean power that it holds.
pub(crate) fn strongest_tone(samples: &[Iq], reach: f64) -> (f64, f64) {
    let length = (4 * samples.len()).next_power_of_two().max(8);
    let bins = transform(samples, length);
    let power = |bin: i64| f64::from(bins[bin.rem_euclid(length as i64) as usize].norm_sqr());
    let last = (reach.min(0.5) * length as f64) as i64;
    let (bin, peak) = best(-last..=last, |bin| power(*bin)).unwrap_or_default();
    let nudge = vertex([power(bin - 1), peak, power(bin + 1)].map(f64::sqrt));
    ((bin as f64 + nudge) / length as f64, peak / (samples.len().max(1) as f64).powi(2))
}

/// Where the parabola through three evenly spaced values peaks, in steps from the middle one.
pub(crate) fn vertex([before, middle, after]: [f64; 3]) -> f64 {
    let curvature = before - 2.0 * middle + after;
    if curvature < 0.0 { (0.5 * (before - after) / curvature).clamp(-1.0, 1.0) } else { 0.0 }
}

/// A Welch spectrum, scaled so that a steady tone reads its own power.
pub(crate) struct Spectrum {
    /// From the lowest frequency up.
    pub power: Vec<f64>,
    pub first_hz: f64,
    pub step_hz: f64,
    /// The noise bandwidth of one bin.
    pub resolution_hz: f64,
    pub frames: usize,
}

impl Spectrum {
    pub fn of(capture: &Capture, from_s: f64, to_s: f64, resolution_hz: f64) -> Self {
        let window = tukey(((1.5 * capture.rate_hz / resolution_hz).round() as usize).max(4), 1.0);
        let length = window.len().next_power_of_two();
        let (mut fft, mut bins, mut sums) = (Transform::new(length), Aligned::zeros(length), vec![0.0f32; length]);
        let mut frames = 0;
        for frame in capture.between(from_s, to_s).windows(window.len()).step_by(window.len() / 2) {
            bins.iter_mut().zip(frame.iter().zip(&window)).for_each(|(bin, (sample, weight))| *bin = sample * weight);
            bins[window.len()..].fill(Iq::ZERO);
            fft.apply(&mut bins);
            sums.iter_mut().zip(&*bins).for_each(|(sum, bin)| *sum += bin.norm_sqr());
            frames += 1;
        }
        sums.rotate_left(length / 2);
        let scale = (window.len() as f64 / 2.0).powi(2) * frames.max(1) as f64;
        Self {
            power: sums.iter().map(|sum| f64::from(*sum) / scale).collect(),
            first_hz: capture.centre_hz - capture.rate_hz / 2.0,
            step_hz: capture.rate_hz / length as f64,
            resolution_hz: 1.5 * capture.rate_hz / window.len() as f64,
            frames,
        }
    }

    /// The frequency and power of each bin in a range.
    pub fn within(&self, low_hz: f64, high_hz: f64) -> impl Iterator<Item = (f64, f64)> + Clone {
        let bin = |hz: f64| (((hz - self.first_hz) / self.step_hz).ceil().max(0.0) as usize).min(self.power.len());
        (bin(low_hz)..bin(high_hz)).map(|bin| (self.first_hz + bin as f64 * self.step_hz, self.power[bin]))
    }

    /// The whole power in a range.
    pub fn total(&self, low_hz: f64, high_hz: f64) -> f64 {
        self.within(low_hz, high_hz).map(|(_, power)| power).sum::<f64>() * self.step_hz / self.resolution_hz
    }

    /// The middle of the band, `half_width_hz` to either side, that stands highest above the noise.
    ///
    /// The middle lies within `reach_hz` of `near_hz`. A spur, however strong, counts for no more than its width.
    pub fn widest_hump(&self, near_hz: f64, reach_hz: f64, half_width_hz: f64, noise_density: f64) -> f64 {
        let (cell_hz, noise) = (half_width_hz / 12.0, noise_density * self.resolution_hz);
        let height = |hz: f64| {
            let typical = median(self.within(hz - cell_hz / 2.0, hz + cell_hz / 2.0).map(|bin| bin.1));
            if typical.is_nan() { 0.0 } else { typical.sqrt() - noise.sqrt() }
        };
        let last = (reach_hz / cell_hz).ceil() as i32 + 13;
        let heights: Vec<f64> = (-last..=last).map(|cell| height(near_hz + f64::from(cell) * cell_hz)).collect();
        let weighted = |cells: &[f64]| (-12..).zip(cells).map(|(at, cell)| cell * f64::from(156 - at * at)).sum();
        let scores: Vec<f64> = heights.windows(25).map(weighted).collect();
        let (top, _) = best(1..scores.len() - 1, |at| scores[*at]).unwrap_or((scores.len() / 2, 0.0));
        let nudge = vertex([scores[top - 1], scores[top], scores[top + 1]]);
        near_hz + (top as f64 + nudge + f64::from(12 - last)) * cell_hz
    }

    /// The frequency and power of the highest bin in a range.
    pub fn peak(&self, low_hz: f64, high_hz: f64) -> Option<(f64, f64)> {
        best(self.within(low_hz, high_hz), |bin| bin.1).map(|(bin, _)| bin)
    }
}
