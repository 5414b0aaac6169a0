//! Mixers, filters, detectors and estimators. Nothing here knows a standard.
//!
//! A positive frequency advances the phase. Sample `n` of a capture is taken at `start_s + n / rate_hz`.

mod capture;
pub(crate) mod channeliser;
pub(crate) mod chirp;
pub(crate) mod clicks;
pub(crate) mod envelope;
pub(crate) mod fir;
pub(crate) mod gate;
pub(crate) mod lines;
pub(crate) mod noise;
pub(crate) mod series;
pub(crate) mod spectrum;
pub(crate) mod stats;
pub(crate) mod wander;

use std::f64::consts::TAU;
use std::sync::LazyLock;

pub(crate) use capture::Capture;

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
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn rotate(samples: &mut [Iq], first_turns: f64, step_turns: f64) {
    const RUN: usize = 64;
    let within: [Iq; RUN] = std::array::from_fn(|index| phasor(step_turns * index as f64));
    for (index, run) in samples.chunks_mut(RUN).enumerate() {
        let base = phasor(first_turns + step_turns * (index * RUN) as f64);
        run.iter_mut().zip(&within).for_each(|(sample, turn)| *sample *= base * turn);
    }
}

/// The mean of complex samples; zero if there are none.
pub(crate) fn mean_iq(samples: &[Iq]) -> Iq {
    samples.chunks(256).map(|run| run.iter().sum::<Iq>()).sum::<Iq>() / samples.len().max(1) as f32
}

/// The mean of the squared magnitudes; zero if there are none.
pub(crate) fn mean_power(samples: &[Iq]) -> f64 {
    let run_sum = |run: &[Iq]| f64::from(run.iter().map(Iq::norm_sqr).sum::<f32>());
    samples.chunks(256).map(run_sum).sum::<f64>() / samples.len().max(1) as f64
}

/// A power ratio in decibels, kept finite.
pub(crate) fn decibels(ratio: f64) -> f64 {
    10.0 * ratio.max(1e-30).log10()
}
