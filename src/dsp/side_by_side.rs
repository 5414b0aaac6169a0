//! Fourier transforms of several signals at once, one in each lane of a vector. No value ever has to change its lane.

use fearless_simd::Simd;

use super::lanes::{Lanes, Row, vectorised};
use super::{Iq, phasor};

/// A transform whose length is a power of four. It leaves the bins out of order.
pub(super) struct SideBySide {
    /// The turns that each butterfly gives its last three outputs, for each pass but the last.
    passes: Vec<Vec<[Iq; 3]>>,
}

impl SideBySide {
    /// The shortest that is at least so long.
    pub fn at_least(length: usize) -> Self {
        let pass = |digits: u32| {
            let span = 4usize.pow(digits);
            let turn = |steps: usize| phasor(-(steps as f64) / span as f64);
            (0..span / 4).map(|at| [turn(at), turn(2 * at), turn(3 * at)]).collect()
        };
        Self { passes: (2..=length.next_power_of_two().ilog2().div_ceil(2)).rev().map(pass).collect() }
    }

    pub fn length(&self) -> usize {
        4 << (2 * self.passes.len())
    }

    /// The bin that ends up at a place: the same digits in base four, backwards.
    pub fn bin_at(&self, place: usize) -> usize {
        (0..=self.passes.len()).fold(0, |bin, digit| bin << 2 | place >> (2 * digit) & 3)
    }

    pub fn apply(&self, rows: &mut [Row]) {
        vectorised!(simd => apply(simd, &self.passes, rows));
    }
}

#[inline(always)]
fn butterfly<S: Simd>(simd: S, [a, b, c, d]: [&Row; 4]) -> [Lanes<S>; 4] {
    let (a, b, c, d) = (a.get(simd), b.get(simd), c.get(simd), d.get(simd));
    let (even_sum, even_difference, odd_sum, odd_difference) = (a + c, a - c, b + d, (b - d).turned());
    [even_sum + odd_sum, even_difference + odd_difference, even_sum - odd_sum, even_difference - odd_difference]
}

#[inline(always)]
fn apply<S: Simd>(simd: S, passes: &[Vec<[Iq; 3]>], rows: &mut [Row]) {
    for turns in passes {
        for span in rows.chunks_exact_mut(4 * turns.len()) {
            let (a, rest) = span.split_at_mut(turns.len());
            let (b, rest) = rest.split_at_mut(turns.len());
            let (c, d) = rest.split_at_mut(turns.len());
            for (at, turn) in turns.iter().enumerate() {
                let bins = butterfly(simd, [&a[at], &b[at], &c[at], &d[at]]);
                a[at].put(bins[0]);
                b[at].put(bins[1] * Lanes::all(simd, turn[0]));
                c[at].put(bins[2] * Lanes::all(simd, turn[1]));
                d[at].put(bins[3] * Lanes::all(simd, turn[2]));
            }
        }
    }
    for [a, b, c, d] in rows.as_chunks_mut().0 {
        let bins = butterfly(simd, [a, b, c, d]);
        a.put(bins[0]);
        b.put(bins[1]);
        c.put(bins[2]);
        d.put(bins[3]);
    }
}
