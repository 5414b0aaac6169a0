//! How often something happened, and how often it might.

use serde::Serialize;

const TAIL: f64 = 0.025;

/// A count with the exact 95 % interval of its chance, after Clopper and Pearson.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rate {
    pub count: usize,
    pub of: usize,
    pub low: f64,
    pub high: f64,
}

/// The chance of at most `count` in `of`.
fn at_most(count: usize, of: usize, chance: f64) -> f64 {
    let (mut log_term, mut sum) = (of as f64 * (-chance).ln_1p(), 0.0);
    for seen in 0..=count {
        sum += log_term.exp();
        log_term += ((of - seen) as f64 / (seen + 1) as f64 * chance / (1.0 - chance)).ln();
    }
    sum
}

fn upper_bound(count: usize, of: usize) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..if count < of { 40 } else { 0 } {
        let middle = f64::midpoint(low, high);
        if at_most(count, of, middle) > TAIL { low = middle } else { high = middle }
    }
    high
}

impl Rate {
    /// Of something that happened `count` times in `of`.
    pub fn new(count: usize, of: usize) -> Self {
        Self { count, of, low: 1.0 - upper_bound(of - count, of), high: upper_bound(count, of) }
    }

    /// Such as "0.0 to 3.6 %".
    pub fn bounds(&self) -> String {
        let decimals = if self.high < 0.01 { 2 } else { 1 };
        format!("{:.decimals$} to {:.decimals$} %", 100.0 * self.low, 100.0 * self.high)
    }
}

impl std::fmt::Display for Rate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} of {}", self.count, self.of)
    }
}

#[cfg(test)]
mod tests {
    /// The bounds are quantiles of the beta distribution, from SciPy.
    #[rstest::rstest]
    #[case(0, 0, 0.0, 1.0)]
    #[case(0, 100, 0.0, 0.036_217)]
    #[case(5, 20, 0.086_571, 0.491_046)]
    #[case(10, 10, 0.691_503, 1.0)]
    #[case(0, 5000, 0.0, 0.000_738)]
    fn the_interval_is_exact(#[case] count: usize, #[case] of: usize, #[case] low: f64, #[case] high: f64) {
        let rate = super::Rate::new(count, of);
        assert!((rate.low - low).abs() < 1e-6 && (rate.high - high).abs() < 1e-6, "{rate:?}");
    }
}
