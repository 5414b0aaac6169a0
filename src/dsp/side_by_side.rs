//! Fourier transforms of several signals at once, one in each lane of a vector. No value ever has to change its lane.

use fearless_simd::Simd;

use super::lanes::{Lanes, Row};
use super::{Iq, phasor};

/// Three passes of radix four. A longer transform would not stay in the fastest cache.
pub(super) const LENGTH: usize = 64;

pub(super) struct SideBySide {
    /// The turns that each butterfly of the first pass gives its last three outputs. The second pass uses every fourth.
    turns: [[Iq; 3]; LENGTH / 4],
}

impl SideBySide {
    pub fn new() -> Self {
        let turn = |steps: usize| phasor(-(steps as f64) / LENGTH as f64);
        Self { turns: std::array::from_fn(|at| [turn(at), turn(2 * at), turn(3 * at)]) }
    }

    /// The first two passes over every `stride`th row of the input. [`finish`] does the last.
    #[inline(always)]
    pub fn begin<S: Simd>(&self, simd: S, input: &[Row], stride: usize, rows: &mut [Row; LENGTH]) {
        const QUARTER: usize = LENGTH / 4;
        let part = |quarter: usize| &input[quarter * QUARTER * stride..][..(QUARTER - 1) * stride + 1];
        let (a, b, c, d) = (part(0), part(1), part(2), part(3));
        for (at, turns) in self.turns.iter().enumerate() {
            let bins = butterfly(simd, [&a[at * stride], &b[at * stride], &c[at * stride], &d[at * stride]]);
            put_turned(simd, bins, turns, &mut rows[at..], QUARTER);
        }
        for at in 0..4 {
            for quarter in rows.as_chunks_mut::<QUARTER>().0 {
                let bins = butterfly(simd, [&quarter[at], &quarter[at + 4], &quarter[at + 8], &quarter[at + 12]]);
                put_turned(simd, bins, &self.turns[4 * at], &mut quarter[at..], 4);
            }
        }
    }
}

/// The bin that the last pass gives at a place: the same digits in base four, backwards.
#[inline(always)]
pub(super) fn bin_at(place: usize) -> usize {
    (place & 3) << 4 | place & 12 | place >> 4 & 3
}

/// One butterfly of the last pass, which gives the places from `4 * four` on. Its caller can use them from the registers.
#[inline(always)]
pub(super) fn finish<S: Simd>(simd: S, rows: &[Row; LENGTH], four: usize) -> [Lanes<S>; 4] {
    butterfly(simd, [&rows[4 * four], &rows[4 * four + 1], &rows[4 * four + 2], &rows[4 * four + 3]])
}

#[inline(always)]
fn butterfly<S: Simd>(simd: S, [a, b, c, d]: [&Row; 4]) -> [Lanes<S>; 4] {
    let (a, b, c, d) = (a.get(simd), b.get(simd), c.get(simd), d.get(simd));
    let (even_sum, odd_sum, (first, third)) = (a + c, b + d, (a - c).plus_and_minus_turned(b - d));
    [even_sum + odd_sum, first, even_sum - odd_sum, third]
}

#[inline(always)]
fn put_turned<S: Simd>(simd: S, bins: [Lanes<S>; 4], turns: &[Iq; 3], rows: &mut [Row], step: usize) {
    rows[0].put(bins[0]);
    for place in 1..4 {
        rows[place * step].put(bins[place] * Lanes::all(simd, turns[place - 1]));
    }
}
