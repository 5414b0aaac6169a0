//! Mixers, filters, detectors and estimators. Nothing here knows a standard.
//!
//! A positive frequency advances the phase. Sample `n` of a capture is taken at `start_s + n / rate_hz`.

mod capture;
pub(crate) mod channeliser;
pub(crate) mod chirp;
pub(crate) mod clicks;
pub(crate) mod envelope;
mod filter_bank;
pub(crate) mod fir;
mod frame;
pub(crate) mod gate;
mod history;
mod lanes;
pub(crate) mod lines;
pub(crate) mod noise;
pub(crate) mod series;
mod side_by_side;
pub(crate) mod spectrum;
pub(crate) mod stats;
pub(crate) mod wander;

use std::f64::consts::TAU;
use std::sync::LazyLock;

pub(crate) use capture::Capture;
use fearless_simd::Simd;
pub(crate) use frame::greatest;
use lanes::{LANES, Lanes, vectorised};

/// One complex sample. Full scale is 1.
pub(crate) type Iq = num_complex::Complex32;

const TABLE_STEPS: usize = 1024;
static PHASORS: LazyLock<[Iq; TABLE_STEPS]> =
    LazyLock::new(|| std::array::from_fn(|step| Iq::cis((TAU * step as f64 / TABLE_STEPS as f64) as f32)));

/// The unit phasor at so many turns, good to a millionth and several times faster than `sin_cos`.
#[inline]
pub(crate) fn phasor(turns: f64) -> Iq {
    let steps = turns * TABLE_STEPS as f64;
    let whole = steps as i64;
    let rest = ((steps - whole as f64) * (TAU / TABLE_STEPS as f64)) as f32;
    PHASORS[whole as usize % TABLE_STEPS] * Iq::new(1.0 - rest * rest / 2.0, rest)
}

/// Multiplies the samples by a phasor that starts at `first_turns` and advances `step_turns` a sample.
pub(crate) fn rotate(samples: &mut [Iq], first_turns: f64, step_turns: f64) {
    vectorised!(simd => rotate_runs(simd, samples, first_turns, step_turns));
}

/// Each run starts from an exact phasor, so that rounding errors do not grow.
#[inline(always)]
fn rotate_runs<S: Simd>(simd: S, samples: &mut [Iq], first_turns: f64, step_turns: f64) {
    const ROWS: usize = 16;
    let (rows, rest) = samples.as_chunks_mut::<LANES>();
    for (index, sample) in (rows.len() * LANES..).zip(rest) {
        *sample *= phasor(first_turns + step_turns * index as f64);
    }
    let mut across = [Iq::ONE; LANES];
    for (lane, turn) in across.iter_mut().enumerate() {
        *turn = phasor(step_turns * lane as f64);
    }
    let across = Lanes::of(simd, &across);
    let mut within = [across; ROWS];
    for (row, turn) in within.iter_mut().enumerate().take(rows.len()) {
        *turn = across * Lanes::all(simd, phasor(step_turns * (row * LANES) as f64));
    }
    for (index, run) in rows.chunks_mut(ROWS).enumerate() {
        let base = Lanes::all(simd, phasor(first_turns + step_turns * (index * ROWS * LANES) as f64));
        for (at, row) in run.iter_mut().enumerate() {
            (Lanes::of(simd, row) * (base * within[at % ROWS])).store(row);
        }
    }
}

/// Multiplies the samples by a gain.
pub(crate) fn scale(samples: &mut [Iq], gain: Iq) {
    let (rows, rest) = samples.as_chunks_mut::<LANES>();
    rest.iter_mut().for_each(|sample| *sample *= gain);
    vectorised!(simd => for row in rows {
        (Lanes::of(simd, row) * Lanes::all(simd, gain)).store(row);
    });
}

/// `extend_from_slice` would clone each half of each sample on its own.
pub(crate) fn append(to: &mut Vec<Iq>, samples: &[Iq]) {
    let mut pairs: Vec<[f32; 2]> = bytemuck::cast_vec(std::mem::take(to));
    pairs.extend_from_slice(bytemuck::cast_slice(samples));
    *to = bytemuck::cast_vec(pairs);
}

/// Eight sums over the samples' parts, of which the even ones take the real parts. One sum would wait for each addition.
#[inline(always)]
fn sums_by_lane(samples: &[Iq], term: impl Fn(f32) -> f32) -> [f32; LANES] {
    let (rows, rest) = bytemuck::cast_slice::<Iq, f32>(samples).as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for row in rows {
        for lane in 0..LANES {
            sums[lane] += term(row[lane]);
        }
    }
    for [re, im] in rest.as_chunks().0 {
        (sums[0], sums[1]) = (sums[0] + term(*re), sums[1] + term(*im));
    }
    sums
}

/// The mean of complex samples; zero if there are none.
pub(crate) fn mean_iq(samples: &[Iq]) -> Iq {
    let mut sum = Iq::ZERO;
    for run in samples.chunks(256) {
        let parts = sums_by_lane(run, |part| part);
        sum =
            sum + Iq::new((parts[0] + parts[2]) + (parts[4] + parts[6]), (parts[1] + parts[3]) + (parts[5] + parts[7]));
    }
    sum / samples.len().max(1) as f32
}

/// The mean of the squared magnitudes; zero if there are none.
pub(crate) fn mean_power(samples: &[Iq]) -> f64 {
    let run_sum = |run: &[Iq]| f64::from(sums_by_lane(run, |part| part * part).iter().sum::<f32>());
    samples.chunks(256).map(run_sum).sum::<f64>() / samples.len().max(1) as f64
}

/// A power ratio in decibels, kept finite.
pub(crate) fn decibels(ratio: f64) -> f64 {
    10.0 * ratio.max(1e-30).log10()
}
