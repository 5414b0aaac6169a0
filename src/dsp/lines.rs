//! The spectral lines that are there all the time, such as a receiver's spurs.

use std::ops::Range;

use super::stats::median;
use super::wander::robust_deviation;

/// A line must be there in each of this many parts of the time in which it is learnt.
const PARTS: usize = 8;
/// Noise alone has a median of 0.7 of the floor.
const LEAST_LEVEL: f64 = 2.0;
/// How much the amplitude of a steady line may vary, beyond what noise adds.
const STEADINESS: f64 = 0.15;

/// One bin that a steady line fills. Its leakage fills others, which are listed too.
#[derive(Debug, Clone, Copy)]
pub(super) struct LineBin {
    pub bin: usize,
    /// Its usual density, and the most that it and the noise reach together, both as multiples of the floor.
    pub level: f32,
    pub ceiling: f32,
}

/// The bins that hold a steady line throughout some spectra. Noise alone stays under `threshold` times the floor.
pub(super) fn steady_bins(spectra: &[Vec<f32>], bins: Range<usize>, floor: f64, threshold: f32) -> Vec<LineBin> {
    let level = |bin: usize| {
        let over = |frames: &[Vec<f32>]| median(frames.iter().map(|spectrum| f64::from(spectrum[bin]) / floor));
        let is_always_there = spectra.chunks(spectra.len().div_ceil(PARTS)).all(|part| over(part) > LEAST_LEVEL);
        let amplitudes = spectra.iter().map(|spectrum| (f64::from(spectrum[bin]) / floor).sqrt());
        let is_steady = || robust_deviation(amplitudes) < 1.1 + STEADINESS * over(spectra).sqrt();
        if is_always_there && is_steady() { over(spectra) as f32 } else { 0.0 }
    };
    let levels: Vec<f32> = bins.clone().map(level).collect();
    let line_bin = |at: usize| {
        // A line may drift into the next bin.
        let nearby = levels[at.saturating_sub(1)..(at + 2).min(levels.len())].iter().copied().fold(0.0, f32::max);
        let ceiling = ((2.0 * nearby).sqrt() + threshold.sqrt()).powi(2);
        (nearby > 0.0).then(|| LineBin { bin: bins.start + at, level: levels[at].max(1.0), ceiling })
    };
    (0..levels.len()).filter_map(line_bin).collect()
}
