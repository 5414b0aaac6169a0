//! When a burst's power rises and falls.

use super::series::smooth;
use super::stats::{deviation, mean};
use super::{Capture, Iq};

/// The smoothed power may wander by this share, so that the 90 % point stands clear of the plateau.
const STEADY_ENOUGH: f64 = 0.025;
const PLATEAU_S: f64 = 0.03;
const LONGEST_SMOOTHING_S: f64 = 0.008;

/// One edge of a burst.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Edge {
    pub at_90_percent_s: f64,
    pub at_10_percent_s: f64,
    /// The 95 % half-width of either time, from noise.
    pub noise_s: f64,
    /// How far the smoothing may have moved either time.
    pub smoothing_s: f64,
}

impl Edge {
    pub fn transition_s(self) -> f64 {
        (self.at_90_percent_s - self.at_10_percent_s).abs()
    }
}

/// The edge that is met on leaving the burst from `inside_s`, backwards or forwards in time.
///
/// Nothing if the capture ends first, or is too noisy.
pub(crate) fn find_edge(capture: &Capture, inside_s: f64, forwards: bool, noise_power: f64) -> Option<Edge> {
    let inside = capture.indices(capture.start_s, inside_s).end;
    let excess = |sample: &Iq| sample.norm_sqr() - noise_power as f32;
    let outwards: Vec<f32> = if forwards {
        capture.samples[inside..].iter().map(excess).collect()
    } else {
        capture.samples[..inside].iter().rev().map(excess).collect()
    };
    let count = |seconds: f64| (seconds * capture.rate_hz) as usize;
    let block_mean = |block: &[f32]| block.iter().sum::<f32>() / block.len() as f32;
    let (level, block) = (block_mean(outwards.get(..count(PLATEAU_S))?), count(0.004).max(1));
    let gone = block * outwards.chunks_exact(block).position(|block| block_mean(block) < 0.3 * level)?;
    let first = gone.saturating_sub(count(2.0 * PLATEAU_S));
    let near = &outwards[first..(gone + count(PLATEAU_S)).min(outwards.len())];

    let widths = std::iter::successors(Some(0), |reach| Some(reach * 3 / 2 + 1));
    let (reach, power, plateau, wander) =
        widths.take_while(|reach| 2 * reach < count(LONGEST_SMOOTHING_S)).find_map(|reach| {
            let power = smooth(near, reach);
            let flat: Vec<f64> = power.iter().take(count(PLATEAU_S)).map(|value| f64::from(*value)).collect();
            let (plateau, wander) = (mean(&flat), deviation(&flat));
            (wander < STEADY_ENOUGH * plateau).then_some((reach, power, plateau, wander / plateau))
        })?;

    let share = |index: usize| f64::from(power[index]) / plateau;
    let between = |above: usize, level: f64| above as f64 + (share(above) - level) / (share(above) - share(above + 1));
    let half = (1..power.len()).find(|index| share(*index) < 0.5)?;
    let high = between((0..half).rev().find(|index| share(*index) >= 0.9)?, 0.9);
    let low = between((half..power.len()).find(|index| share(*index) < 0.1)? - 1, 0.1);
    let time_s = |steps: f64| {
        let from_inside = first as f64 + steps;
        capture.time_s(if forwards { inside as f64 + from_inside } else { inside as f64 - 1.0 - from_inside })
    };
    Some(Edge {
        at_90_percent_s: time_s(high),
        at_10_percent_s: time_s(low),
        // The slope at 90 % is taken as half of the mean slope, as most edges flatten there.
        noise_s: 2.0 * wander * (low - high) / 0.4 / capture.rate_hz,
        smoothing_s: (reach + 1) as f64 / capture.rate_hz,
    })
}
