//! The arithmetic that a gate does on every frame. A frame's length is a power of two, and at least 16.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::lanes::{LANES, Lanes, Row, vectorised};
use super::{Iq, phasor};

/// Removes the receiver's DC tone from a frame, and weighs it so that its squared bins are a power density.
pub(super) struct Window {
    weights: Vec<[f32; LANES]>,
    /// Empty if the tone is not in view.
    dc_tone: Vec<Row>,
}

impl Window {
    pub fn new(shape: &[f32], dc_hz: Option<f64>, rate_hz: f64) -> Self {
        let gain = (shape.iter().map(|weight| f64::from(weight * weight)).sum::<f64>() * rate_hz).sqrt() as f32;
        let tone = |hz: f64| {
            let mut rows = vec![Row::default(); shape.len() / LANES];
            (0..shape.len()).for_each(|at| rows[at / LANES].set(at % LANES, phasor(hz * at as f64 / rate_hz)));
            rows
        };
        let weights = shape.as_chunks().0.iter().map(|run| run.map(|weight| weight / gain)).collect();
        Self { weights, dc_tone: dc_hz.map(tone).unwrap_or_default() }
    }

    pub fn apply(&self, samples: &[Iq], out: &mut [Iq]) {
        vectorised!(simd => self.weigh(simd, samples.as_chunks().0, out.as_chunks_mut().0));
    }

    #[inline(always)]
    fn weigh<S: Simd>(&self, simd: S, samples: &[[Iq; LANES]], out: &mut [[Iq; LANES]]) {
        let mut sum = Lanes::all(simd, Iq::ZERO);
        for (samples, tone) in samples.iter().zip(&self.dc_tone) {
            sum = sum + Lanes::of(simd, samples) * tone.get(simd).conj();
        }
        let cancelling = Lanes::all(simd, -sum.total() / (samples.len() * LANES) as f32);
        for (at, ((samples, weights), out)) in samples.iter().zip(&self.weights).zip(out).enumerate() {
            let mut lanes = Lanes::of(simd, samples);
            if let Some(tone) = self.dc_tone.get(at) {
                lanes = lanes.plus_product(cancelling, tone.get(simd));
            }
            lanes.scaled(f32x8::load_array_ref(simd, weights)).store(out);
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn square(bins: &[Iq], out: &mut [f32]) {
    out.iter_mut().zip(bins).for_each(|(power, bin)| *power = bin.norm_sqr());
}

pub(super) fn total(values: &[f32]) -> f32 {
    let (runs, rest) = values.as_chunks();
    vectorised!(simd => {
        let mut sums = f32x8::splat(simd, 0.0);
        for run in runs {
            sums += f32x8::load_array_ref(simd, run);
        }
        sums.reduce_sum() + rest.iter().sum::<f32>()
    })
}

/// Zero if there are none.
pub(crate) fn greatest(powers: &[f32]) -> f32 {
    let (runs, rest) = powers.as_chunks();
    vectorised!(simd => {
        let mut most = f32x8::splat(simd, 0.0);
        for run in runs {
            most = most.max(f32x8::load_array_ref(simd, run));
        }
        rest.iter().copied().fold(most.reduce_max(), f32::max)
    })
}
