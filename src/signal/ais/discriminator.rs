//! Reading AIS frames from an FM discriminator's output.

use super::{BIT_S, Found, best_frame};
use crate::dsp::series::{Integral, correlation, interpolate, peaks};
use crate::dsp::stats::best;
use crate::dsp::{Capture, Iq, phasor};
use crate::signal::channel::WIDEST_RATE_ERROR;

const STEPS_PER_BIT: usize = 5;
/// The levels of the last 16 training bits and the opening flag.
const OPENING: &[u8; 24] = b"++--++--++--++--+++++++-";
const LONGEST_FRAME_BITS: usize = 1300;

/// One way of slicing. Receivers' filters differ, so several are tried on each frame.
#[derive(Clone, Copy)]
struct Slicer {
    late_steps: isize,
    /// How much of each neighbour is taken off a bit, to undo their blurring.
    sharpening: f32,
    /// How fast the threshold follows an AC-coupled baseline.
    tracking: f32,
}

fn slicers() -> impl Iterator<Item = Slicer> {
    let with = |sharpening, tracking| [0, 1, -1].map(|late_steps| Slicer { late_steps, sharpening, tracking });
    [
        (0.1, 0.03),
        (0.0, 0.03),
        (0.2, 0.03),
        (0.1, 0.12),
        (0.2, 0.12),
        (0.1, 0.0),
        (0.0, 0.25),
        (-0.1, 0.02),
        (0.0, 0.01),
    ]
    .into_iter()
    .flat_map(move |(a, b)| with(a, b))
}

/// The real part of the capture is the discriminator's output.
pub(super) fn frames(output: &Capture) -> Vec<Found> {
    let (bit, sums) = (BIT_S * output.rate_hz, Integral::of(output.samples.iter().map(|sample| sample.re)));
    let step = bit / STEPS_PER_BIT as f64;
    let mean_about =
        |at: usize| sums.over(at as f64 * step - 0.45 * bit, at as f64 * step + 0.45 * bit) / (0.9 * bit as f32);
    let values: Vec<f32> = (0..(output.samples.len() as f64 / step) as usize).map(mean_about).collect();
    let pattern = OPENING.map(|level| if level == b'+' { 1.0 } else { -1.0 });
    let scores = correlation(&values, &pattern, STEPS_PER_BIT);
    let mut found: Vec<Found> = Vec::new();
    for start in peaks(&scores.iter().map(|score| score.abs()).collect::<Vec<_>>(), 0.62, 1) {
        let time_s = |at: usize| output.time_s(at as f64 * step) - BIT_S / 2.0;
        if found.last().is_some_and(|last| last.frame.checks && time_s(start) < last.end_s()) {
            continue;
        }
        let read = |slicer: Slicer| {
            let first = start.checked_add_signed(slicer.late_steps)?;
            let (levels, centre) = slice(values.get(first..)?, slicer);
            Some(Found::new(best_frame(&levels)?, &levels, time_s(first), BIT_S, f64::from(centre)))
        };
        let off_rate = || {
            let speed = (scores[start].abs() > 0.8).then(|| speed(&values[start..]))??;
            // The opening was matched about its middle.
            let first = start as f64 + (STEPS_PER_BIT * OPENING.len() / 2) as f64 * (1.0 - 1.0 / speed);
            let places = (0..STEPS_PER_BIT * LONGEST_FRAME_BITS).map(|at| first - 1.0 + at as f64 / speed);
            let resampled: Vec<f32> = places
                .take_while(|place| *place < values.len() as f64)
                .map(|place| interpolate(&values, place))
                .collect();
            let first_s = output.time_s(first * step) - BIT_S / speed / 2.0;
            slicers().take(3).find_map(|slicer| {
                let (levels, centre) = slice(resampled.get((1 + slicer.late_steps) as usize..)?, slicer);
                let frame = best_frame(&levels).filter(|frame| frame.checks)?;
                Some(Found::new(frame, &levels, first_s, BIT_S / speed, f64::from(centre)))
            })
        };
        let damaged = || slicers().next().and_then(read).filter(|_| scores[start].abs() > 0.9);
        if let Some(frame) =
            slicers().filter_map(read).find(|found| found.frame.checks).or_else(off_rate).or_else(damaged)
        {
            found.retain(|other| !other.overlaps(frame.flag_s, frame.end_s()));
            found.push(frame);
        }
    }
    found
}

/// The bit rate as a share of the nominal one, if it is clearly another. The levels cross their middle between bits.
fn speed(values: &[f32]) -> Option<f64> {
    const SHORTEST_FRAME_BITS: usize = 120;
    const STEP: f64 = 0.0002;
    let centre = values.get(..16 * STEPS_PER_BIT)?.iter().sum::<f32>() / (16 * STEPS_PER_BIT) as f32;
    let usual = values[..16 * STEPS_PER_BIT].iter().map(|value| (value - centre).abs()).fold(0.0, f32::max);
    // Noise after the frame is far louder than it is.
    let framed = values
        .iter()
        .take(2 * SHORTEST_FRAME_BITS * STEPS_PER_BIT)
        .take_while(|value| (*value - centre).abs() < 2.0 * usual);
    let levels: Vec<f32> = framed.map(|value| value - centre).collect();
    let crossing = |(at, pair): (usize, &[f32])| {
        (pair[0] * pair[1] < 0.0).then(|| (at as f64 + f64::from(pair[0] / (pair[0] - pair[1]))) / STEPS_PER_BIT as f64)
    };
    let crossings: Vec<f64> = levels.windows(2).enumerate().filter_map(crossing).collect();
    let steps = (WIDEST_RATE_ERROR / STEP) as i32;
    let agreement = |speed: &f64| f64::from(crossings.iter().map(|bits| phasor(bits * speed)).sum::<Iq>().norm());
    let (speed, agreed) = best((-steps..=steps).map(|step| 1.0 + STEP * f64::from(step)), agreement)?;
    let is_clear = levels.len() >= SHORTEST_FRAME_BITS * STEPS_PER_BIT && agreed > 0.6 * crossings.len() as f64;
    (is_clear && (speed - 1.0).abs() > 0.001).then_some(speed)
}

/// The levels up to the closing flag, and the threshold that the training gave.
fn slice(values: &[f32], slicer: Slicer) -> (Vec<bool>, f32) {
    let at = |bit: usize| values.get(bit * STEPS_PER_BIT).copied();
    let training: Vec<f32> = (0..16).filter_map(at).collect();
    let trained = training.iter().sum::<f32>() / 16.0;
    let (mut centre, mut size) = (trained, training.iter().map(|value| (value - trained).abs()).sum::<f32>() / 16.0);
    let (mut levels, mut held) = (Vec::new(), 0);
    for bit in 0..LONGEST_FRAME_BITS {
        let Some(value) = at(bit).map(|value| value - centre) else { break };
        let neighbours = [bit.saturating_sub(1), bit + 1]
            .iter()
            .map(|bit| at(*bit).map_or(0.0, |other| other - centre))
            .sum::<f32>();
        let sharpened = value - slicer.sharpening * neighbours;
        centre += slicer.tracking * (sharpened - size.copysign(sharpened));
        size += 0.03 * (sharpened.abs() - size);
        let closed = held >= 6 && bit > OPENING.len() + 8;
        held = if levels.last() == Some(&(sharpened > 0.0)) { held + 1 } else { 0 };
        levels.push(sharpened > 0.0);
        if closed {
            break;
        }
    }
    (levels, trained)
}
