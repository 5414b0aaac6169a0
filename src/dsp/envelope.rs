//! When a burst's power rises and falls.

use super::series::{despiked, smooth};
use super::stats::{deviation, mean};
use super::{Capture, Iq};

/// Above this the smoothed power wanders so much that its 90 % point does not stand clear of the plateau.
const STEADY_ENOUGH: f64 = 0.045;
/// The full power is the mean over this long, starting this far inside the edge.
const PLATEAU_S: f64 = 0.03;
const LONGEST_SMOOTHING_S: f64 = 0.008;
const BLOCK_S: f64 = 0.004;

/// One edge of a burst.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Edge {
    pub at_90_percent_s: f64,
    pub at_10_percent_s: f64,
    /// How far the first of those may be out, given how well the power and its full level are known.
    pub noise_s: f64,
    /// The same of the time between them.
    pub transition_noise_s: f64,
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
    let block = count(BLOCK_S).max(1);
    let blocks: Vec<f64> = outwards.chunks_exact(block).map(mean_f32).collect();
    // Against the blocks just before it, as a fade may change the level along the burst.
    let has_gone = |recent: &[f64]| recent[7] < 0.3 * mean(&recent[..7]);
    let gone = block * (7 + blocks.windows(8).position(has_gone)?);
    let first = gone.saturating_sub(count(2.0 * PLATEAU_S));
    let near = despiked(&outwards[first..(gone + count(PLATEAU_S)).min(outwards.len())]);

    let widths = std::iter::successors(Some(0), |reach| Some(reach * 2 + 1));
    let tried = widths.take_while(|reach| 2 * reach < count(LONGEST_SMOOTHING_S));
    let edges = tried.filter_map(|reach| edge_in(&near, reach, gone - first + block, count(PLATEAU_S)));
    let steps = edges.min_by(|a, b| (a.noise_s + a.smoothing_s).total_cmp(&(b.noise_s + b.smoothing_s)))?;
    let time_s = |steps: f64| {
        let from_inside = first as f64 + steps;
        capture.time_s(if forwards { inside as f64 + from_inside } else { inside as f64 - 1.0 - from_inside })
    };
    Some(Edge {
        at_90_percent_s: time_s(steps.at_90_percent_s),
        at_10_percent_s: time_s(steps.at_10_percent_s),
        noise_s: steps.noise_s / capture.rate_hz,
        transition_noise_s: steps.transition_noise_s / capture.rate_hz,
        smoothing_s: steps.smoothing_s / capture.rate_hz,
    })
}

fn mean_f32(values: &[f32]) -> f64 {
    values.iter().map(|value| f64::from(*value)).sum::<f64>() / values.len().max(1) as f64
}

/// The falling edge before the index `gone`, with times in samples. The first `plateau` samples give the full level.
fn edge_in(power: &[f32], reach: usize, gone: usize, plateau: usize) -> Option<Edge> {
    let power = smooth(power, reach);
    let flat: Vec<f64> = power.get(..plateau)?.iter().map(|value| f64::from(*value)).collect();
    // What is left outside is a neighbour's power, or a spur's.
    let outside = power.get(gone + plateau / 3..).map_or(0.0, mean_f32).max(0.0);
    let full = mean(&flat) - outside;
    let wander = deviation(&flat) / full;
    if !(0.0..STEADY_ENOUGH).contains(&wander) {
        return None;
    }
    let share = |index: usize| (f64::from(power[index]) - outside) / full;
    // A level that is moving, as in a fade, may go on doing so up to the edge.
    let moving = (mean_f32(power.get(plateau..plateau * 3 / 2)?) - mean(&flat)).abs() / full;
    let spread = 2.0 * wander + 2.0 * moving;
    let between = |above: usize, level: f64| above as f64 + (share(above) - level) / (share(above) - share(above + 1));
    let half = (0..gone.min(power.len() - 1)).rev().find(|index| share(*index) >= 0.5 && share(index + 1) < 0.5)?;
    let inside = |level: f64| (0..=half).rev().find(|index| share(*index) >= level);
    let outside = |level: f64| (half + 1..power.len()).find(|index| share(*index) < level);
    let leaves = |level: f64| Some(between(inside(level)?, level));
    // A noisy line first touches a level too early, by as long as it then spends back on the other side.
    let early = (inside((0.9 + 3.0 * wander).min(1.0))?..inside(0.9)?).filter(|index| share(*index) < 0.9).count();
    let high = leaves(0.9)? - early as f64;
    let low = between(outside(0.1)? - 1, 0.1);
    let noise = (high - leaves(0.9 + spread)?).abs().max(leaves((0.9 - spread).max(0.5))? - high);
    // Noise beats with the signal, so at a tenth of the power it is a third as large.
    let nearer = 0.1 + (spread / 3.0).min(0.3);
    let low_noise = low - between(outside(nearer)? - 1, nearer);
    Some(Edge {
        at_90_percent_s: high,
        at_10_percent_s: low,
        noise_s: noise,
        transition_noise_s: noise.hypot(low_noise),
        smoothing_s: (reach + 1) as f64,
    })
}
