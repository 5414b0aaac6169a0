//! Running sums, smoothing, interpolation and phase unwrapping.

use std::f64::consts::TAU;
use std::ops::{Add, Mul, Range, Sub};

use super::Iq;

/// A real or complex sample.
pub(crate) trait Sample:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f32, Output = Self>
{
}
impl Sample for f32 {}
impl Sample for Iq {}

/// The value at a fractional index, on the line between its neighbours; zero outside.
#[inline]
pub(crate) fn interpolate<T: Sample>(values: &[T], position: f64) -> T {
    // A processor converts a signed number in one step, and an unsigned one in several.
    let index = position as i64;
    match values.get(index as usize..) {
        Some(&[before, after, ..]) if position >= 0.0 => before + (after - before) * (position - index as f64) as f32,
        _ => T::default(),
    }
}

/// Sums over any span, with each sample held from half a step before its index to half a step after.
pub(crate) struct Integral<T>(Vec<T>);

impl<T: Sample> Integral<T> {
    pub fn of(values: impl IntoIterator<Item = T>) -> Self {
        let (mut sum, mut sums) = (T::default(), vec![T::default()]);
        sums.extend(values.into_iter().map(|value| {
            sum = sum + value;
            sum
        }));
        sums.push(sum);
        Self(sums)
    }

    #[inline]
    pub fn to(&self, position: f64) -> T {
        interpolate(&self.0, (position + 0.5).clamp(0.0, (self.0.len() - 2) as f64))
    }

    #[inline]
    pub fn over(&self, from: f64, to: f64) -> T {
        self.to(to) - self.to(from)
    }
}

/// The mean of the `2 * reach + 1` values about each one, or of as many as there are.
pub(crate) fn smooth<T: Sample>(values: &[T], reach: usize) -> Vec<T> {
    let mut means = vec![T::default(); values.len()];
    let window = |index: usize| index.saturating_sub(reach)..(index + reach + 1).min(values.len());
    let (full, run) = (2 * reach + 1, 8 * reach + 64);
    let full_share = 1.0 / full as f32;
    // Starting afresh now and then keeps a loud passage from leaving rounding errors in a quiet one.
    for first in (0..values.len()).step_by(run) {
        let mut sum = values[window(first)].iter().fold(T::default(), |sum, value| sum + *value);
        means[first] = sum * (1.0 / window(first).len() as f32);
        let rest = first + 1..(first + run).min(values.len());
        if first >= reach && rest.end + reach <= values.len() {
            let (entering, leaving) =
                (&values[rest.start + reach..][..rest.len()], &values[first - reach..][..rest.len()]);
            for (at, mean) in means[rest].iter_mut().enumerate() {
                sum = sum + (entering[at] - leaving[at]);
                *mean = sum * full_share;
            }
            continue;
        }
        for index in rest {
            let entering = values.get(index + reach).copied().unwrap_or_default();
            sum = sum + (entering - if index > reach { values[index - reach - 1] } else { T::default() });
            means[index] = sum * (1.0 / window(index).len() as f32);
        }
    }
    means
}

/// The median of the seven values about each one. It removes a click, and leaves an edge as sharp as it was.
pub(crate) fn despiked(values: &[f32]) -> Vec<f32> {
    let mut medians = values.to_vec();
    if let Some(count) = values.len().checked_sub(6) {
        medians_of_seven(values, &mut medians[3..][..count]);
    }
    medians
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn medians_of_seven(values: &[f32], medians: &mut [f32]) {
    let from = |first: usize| &values[first..][..medians.len()];
    let shifted = [from(0), from(1), from(2), from(3), from(4), from(5), from(6)];
    for first in 0..medians.len() {
        let mut sorted = [0.0; 7];
        for at in 0..7 {
            sorted[at] = shifted[at][first];
        }
        for round in 0..7 {
            for pair in 0..3 {
                let at = 2 * pair + round % 2;
                let (a, b) = (sorted[at], sorted[at + 1]);
                sorted[at] = if a < b { a } else { b };
                sorted[at + 1] = if a < b { b } else { a };
            }
        }
        medians[first] = sorted[3];
    }
}

/// An angle brought within half a turn of zero.
#[inline]
pub(crate) fn wrap(radians: f64) -> f64 {
    radians - TAU * (radians / TAU).round()
}

/// The phases of the samples in radians, with whole turns added to make them continuous.
pub(crate) fn unwrapped(samples: impl IntoIterator<Item = Iq>) -> Vec<f64> {
    let mut last = 0.0;
    let next = |sample: Iq| {
        last += wrap(f64::from(sample.arg()) - last);
        last
    };
    samples.into_iter().map(next).collect()
}

/// The runs of true flags, joined across gaps of at most `bridge`.
#[inline]
pub(crate) fn runs(flags: impl IntoIterator<Item = bool>, bridge: usize) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    let mut flags = flags.into_iter().fuse();
    let mut next = 0;
    while let Some(gap) = flags.position(|flag| flag) {
        let run = next + gap..next + gap + 1 + flags.by_ref().take_while(|flag| *flag).count();
        next = run.end + 1;
        match found.last_mut() {
            Some(last) if run.start - last.end <= bridge => last.end = run.end,
            _ => found.push(run),
        }
    }
    found
}

/// The index of the highest score in each cluster of scores above `threshold`.
pub(crate) fn peaks(scores: &[f32], threshold: f32, bridge: usize) -> Vec<usize> {
    let clusters = runs(scores.iter().map(|score| *score > threshold), bridge);
    clusters.into_iter().filter_map(|cluster| cluster.max_by(|a, b| scores[*a].total_cmp(&scores[*b]))).collect()
}

/// At each start, the correlation coefficient between `pattern` and every `stride`th value from there.
pub(crate) fn correlation(values: &[f32], pattern: &[f32], stride: usize) -> Vec<f32> {
    let starts = values.len().saturating_sub((pattern.len() - 1) * stride);
    let count = pattern.len() as f32;
    let centre = pattern.iter().sum::<f32>() / count;
    let centred: Vec<f32> = pattern.iter().map(|weight| weight - centre).collect();
    let norm: f32 = centred.iter().map(|weight| weight * weight).sum();
    let mut coefficients = Vec::with_capacity(starts);
    for first in (0..starts).step_by(BLOCK) {
        let [product, sum, energy] = moments(&values[first..], &centred, stride, BLOCK.min(starts - first));
        let spread = |at: usize| (energy[at] - sum[at] * sum[at] / count).max(1e-4 * energy[at]).max(f32::MIN_POSITIVE);
        coefficients.extend((0..BLOCK.min(starts - first)).map(|at| product[at] / (norm.sqrt() * spread(at).sqrt())));
    }
    coefficients
}

const BLOCK: usize = 512;

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn moments(values: &[f32], pattern: &[f32], stride: usize, starts: usize) -> [[f32; BLOCK]; 3] {
    let [mut product, mut sum, mut energy] = [[0.0; BLOCK]; 3];
    for (tap, weight) in pattern.iter().enumerate() {
        for (at, value) in values[tap * stride..][..starts.min(BLOCK)].iter().enumerate() {
            product[at] += weight * value;
            sum[at] += value;
            energy[at] += value * value;
        }
    }
    [product, sum, energy]
}

/// At most `2 * columns` points that keep the lowest and highest of each column, for plotting.
pub(crate) fn thinned(points: &[(f64, f64)], columns: usize) -> Vec<(f64, f64)> {
    let extremes = |column: &[(f64, f64)]| {
        let by_height = |a: &&(f64, f64), b: &&(f64, f64)| a.1.total_cmp(&b.1);
        let mut pair: Vec<_> =
            [column.iter().min_by(by_height), column.iter().max_by(by_height)].into_iter().flatten().copied().collect();
        pair.sort_by(|a, b| a.0.total_cmp(&b.0));
        pair
    };
    if points.len() <= 2 * columns {
        points.to_vec()
    } else {
        points.chunks(points.len().div_ceil(columns)).flat_map(extremes).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case(0.0, 1.0)]
    #[case(1.25, 2.5)]
    #[case(2.0, 0.0)]
    #[case(-0.5, 0.0)]
    #[case(-3.0, 0.0)]
    #[case(1e300, 0.0)]
    #[case(f64::NAN, 0.0)]
    fn a_value_lies_between_its_neighbours_or_is_zero(#[case] position: f64, #[case] expected: f32) {
        assert_eq!(interpolate(&[1.0, 2.0, 4.0], position), expected);
    }
}
