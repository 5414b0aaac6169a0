//! Averages and least squares.

use std::f64::consts::TAU;

use num_complex::Complex64;

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The sample standard deviation; zero for fewer than two values.
pub(crate) fn deviation(values: &[f64]) -> f64 {
    let centre = mean(values);
    (values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / (values.len().max(2) - 1) as f64).sqrt()
}

/// The value with `share` of the others below it; NaN if there are none.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    quantile_in_place(&mut Vec::from_iter(values), share)
}

fn quantile_in_place(values: &mut [f64], share: f64) -> f64 {
    let Some(last) = values.len().checked_sub(1) else { return f64::NAN };
    *values.select_nth_unstable_by((share * last as f64).round() as usize, f64::total_cmp).1
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// The last item with the highest score, with that score. A score that is not a number never wins.
#[inline]
pub(crate) fn best<T>(items: impl IntoIterator<Item = T>, mut score: impl FnMut(&T) -> f64) -> Option<(T, f64)> {
    let (mut found, mut highest) = (None, f64::NEG_INFINITY);
    for item in items {
        let value = score(&item);
        if value >= highest {
            (found, highest) = (Some(item), value);
        }
    }
    Some((found?, highest))
}

/// Standard errors in a 95 % interval: Student's t, to within a few per cent.
pub(crate) fn coverage_factor(degrees_of_freedom: usize) -> f64 {
    let freedom = degrees_of_freedom.max(1) as f64;
    1.96 + 2.4 / freedom + 2.0 / freedom.powi(2) + 6.4 / freedom.powi(4)
}

/// A linear least-squares problem in `N` unknowns, built up one observation at a time.
pub(crate) struct LeastSquares<const N: usize> {
    normal: [[f64; N]; N],
    projection: [f64; N],
    energy: f64,
    count: usize,
}

/// The solution, with 95 % half-widths taken from the scatter about it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fit<const N: usize> {
    pub values: [f64; N],
    pub half_widths: [f64; N],
    pub scatter: f64,
}

impl<const N: usize> LeastSquares<N> {
    pub fn new() -> Self {
        Self { normal: [[0.0; N]; N], projection: [0.0; N], energy: 0.0, count: 0 }
    }

    #[inline]
    pub fn add(&mut self, terms: [f64; N], observed: f64, weight: f64) {
        for (row, term) in terms.iter().enumerate() {
            self.normal[row].iter_mut().zip(terms).for_each(|(sum, other)| *sum += weight * term * other);
            self.projection[row] += weight * term * observed;
        }
        self.energy += weight * observed * observed;
        self.count += 1;
    }

    /// Nothing if the observations do not determine every unknown.
    pub fn solve(&self) -> Option<Fit<N>> {
        self.solve_with_least_scatter(0.0)
    }

    /// The same, where the scatter is known to be at least so much.
    pub fn solve_with_least_scatter(&self, least: f64) -> Option<Fit<N>> {
        let freedom = self.count.checked_sub(N).filter(|freedom| *freedom > 0)?;
        // Gauss-Jordan in place. A normal matrix is positive definite, so it needs no pivoting.
        let mut inverse = self.normal;
        for pivot in 0..N {
            let scale = Some(inverse[pivot][pivot]).filter(|diagonal| *diagonal > 1e-12 * self.normal[pivot][pivot])?;
            inverse[pivot][pivot] = 1.0;
            inverse[pivot] = inverse[pivot].map(|value| value / scale);
            let pivot_row = inverse[pivot];
            for (_, row) in inverse.iter_mut().enumerate().filter(|(row, _)| *row != pivot) {
                let multiple = std::mem::take(&mut row[pivot]);
                row.iter_mut().zip(pivot_row).for_each(|(value, other)| *value -= multiple * other);
            }
        }
        let dot = |a: &[f64; N]| a.iter().zip(self.projection).map(|(a, b)| a * b).sum::<f64>();
        let values = inverse.map(|row| dot(&row));
        let scatter = ((self.energy - dot(&values)).max(0.0) / freedom as f64).sqrt().max(least);
        let half_widths = std::array::from_fn(|at| coverage_factor(freedom) * scatter * inverse[at][at].sqrt());
        values.iter().all(|value| value.is_finite()).then_some(Fit { values, half_widths, scatter })
    }
}

/// Fits equally weighted observations.
pub(crate) fn fit<const N: usize>(rows: impl IntoIterator<Item = ([f64; N], f64)>) -> Option<Fit<N>> {
    let mut problem = LeastSquares::new();
    for (terms, observed) in rows {
        problem.add(terms, observed, 1.0);
    }
    problem.solve()
}

/// Fits a mean, and the real and imaginary parts of a tone whose phase starts and advances by so many turns.
pub(crate) fn fit_sinusoid(values: &[f64], first_turns: f64, step_turns: f64) -> Option<Fit<3>> {
    let [first, step] = [first_turns, step_turns].map(|turns| Complex64::cis(-TAU * turns.fract()));
    let (mut once, mut twice, mut projected) = (Complex64::ZERO, Complex64::ZERO, Complex64::ZERO);
    let (mut total, mut energy) = (0.0, 0.0);
    // Each phasor of a steady tone is a fixed multiple of the last, less the one before that.
    let (mut earlier, mut turn) = (first * step.conj(), first);
    for value in values {
        (once, twice, projected) = (once + turn, twice + turn * turn, projected + turn * value);
        (total, energy) = (total + value, energy + value * value);
        (earlier, turn) = (turn, turn * (2.0 * step.re) - earlier);
    }
    // The squares and the product of a cosine and a sine all follow from the tone's second harmonic.
    let (count, both) = (values.len() as f64, twice.im / 2.0);
    let normal = [
        [count, once.re, once.im],
        [once.re, (count + twice.re) / 2.0, both],
        [once.im, both, (count - twice.re) / 2.0],
    ];
    LeastSquares { normal, projection: [total, projected.re, projected.im], energy, count: values.len() }.solve()
}

/// The line through points, as its value at `x = origin` and its slope.
pub(crate) fn line(points: &[(f64, f64)], origin: f64) -> Option<Fit<2>> {
    // Taking out the first value keeps the scatter exact when it is tiny beside the values.
    let base = points.first()?.1;
    let mut line = fit(points.iter().map(|(x, y)| ([1.0, x - origin], y - base)))?;
    line.values[0] += base;
    Some(line)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case::the_last_of_equals(&[1.0, 3.0, 3.0, 2.0], Some(2))]
    #[case::not_a_number(&[f64::NAN, -1.0, f64::NAN], Some(1))]
    #[case::the_lowest_there_is(&[f64::NEG_INFINITY], Some(0))]
    #[case::no_number(&[f64::NAN], None)]
    fn the_best_score_wins(#[case] scores: &[f64], #[case] winner: Option<usize>) {
        assert_eq!(best(0..scores.len(), |at| scores[*at]), winner.map(|at| (at, scores[at])));
    }

    #[test]
    fn anscombes_first_set() {
        let x = [10.0, 8.0, 13.0, 9.0, 11.0, 14.0, 6.0, 4.0, 12.0, 7.0, 5.0];
        let y = [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68];
        let fitted = line(&x.into_iter().zip(y).collect::<Vec<_>>(), 0.0).unwrap();
        assert!((fitted.values[0] - 3.0001).abs() < 1e-4 && (fitted.values[1] - 0.5001).abs() < 1e-4);
        assert!((fitted.half_widths[1] - 2.262 * 0.1179).abs() < 2e-3);
    }

    #[test]
    fn a_sinusoid_is_fitted_as_its_terms_would_be() {
        let angle = |at: usize| TAU * (12.3 + 0.031 * at as f64);
        let values: Vec<f64> =
            (0..45).map(|at| 0.4 + 2.0 * (angle(at) + 0.7).cos() + 0.01 * (at * at % 7) as f64).collect();
        let terms = values.iter().enumerate().map(|(at, value)| ([1.0, angle(at).cos(), -angle(at).sin()], *value));
        let (quick, plain) = (fit_sinusoid(&values, 12.3, 0.031).unwrap(), fit(terms).unwrap());
        assert!(
            (quick.values[1] - 2.0 * 0.7f64.cos()).abs() < 0.01 && (quick.values[2] - 2.0 * 0.7f64.sin()).abs() < 0.01
        );
        assert!((0..3).all(|at| (quick.values[at] - plain.values[at]).abs() < 1e-9));
        assert!((0..3).all(|at| (quick.half_widths[at] - plain.half_widths[at]).abs() < 1e-9));
    }

    #[test]
    fn an_undetermined_fit_is_refused() {
        assert!(line(&[(1.0, 2.0), (1.0, 3.0), (1.0, 4.0)], 0.0).is_none());
    }
}
