//! Measured values, before any limit or knowledge of the receiver is applied.

use serde::{Deserialize, Serialize};

use super::Cause;
use crate::dsp::decibels;
use crate::dsp::stats::{self, Fit};

/// A value with the parts of its uncertainty that are known where it is measured. Each part is a 95 % half-width.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub value: f64,
    /// From the noise in the capture.
    pub noise: f64,
    /// The bound on the method's own error.
    pub bias: f64,
    /// From the timing of switches, and the alignment of receivers.
    pub timing: f64,
}

impl Estimate {
    /// A measured value.
    pub fn new(value: f64, noise: f64, bias: f64) -> Self {
        Self { value, noise, bias, timing: 0.0 }
    }

    /// A count, or a figure that is taken as given.
    pub fn exact(value: f64) -> Self {
        Self::new(value, 0.0, 0.0)
    }

    /// A time between events that different clocks have stamped.
    pub fn timed(value: f64, timing: f64) -> Self {
        Self { timing, ..Self::exact(value) }
    }

    /// The same quantity in another unit.
    pub fn scaled(self, factor: f64) -> Self {
        let size = factor.abs();
        Self {
            value: self.value * factor,
            noise: self.noise * size,
            bias: self.bias * size,
            timing: self.timing * size,
        }
    }

    /// The same uncertainty about another origin.
    pub fn plus(self, offset: f64) -> Self {
        Self { value: self.value + offset, ..self }
    }

    pub(crate) fn from_fit<const N: usize>(fit: &Fit<N>, unknown: usize) -> Self {
        Self::new(fit.values[unknown], fit.half_widths[unknown], 0.0)
    }

    /// A power that lies between two bounds, in dB. One that is lost in noise is said to reach 20 dB below the upper.
    pub(crate) fn decibels_between(least: f64, most: f64) -> Self {
        let high_db = decibels(most);
        let low_db = if least > 0.0 { decibels(least) } else { high_db - 20.0 };
        Self::new((high_db + low_db) / 2.0, (high_db - low_db) / 2.0, 0.0)
    }

    pub(crate) fn with_bias(self, bias: f64) -> Self {
        Self { bias, ..self }
    }

    /// The mean of values, with its uncertainty from their scatter.
    pub(crate) fn mean_of(values: &[f64]) -> Option<Self> {
        let noise = stats::coverage_factor(values.len().checked_sub(1)?) * stats::deviation(values)
            / (values.len() as f64).sqrt();
        Some(Self::new(stats::mean(values), noise, 0.0))
    }

    /// The mean of values in order of time. If runs of them scatter by more than single ones imply, that counts.
    pub(crate) fn mean_of_series(values: &[f64]) -> Option<Self> {
        let runs: Vec<f64> = values.chunks(values.len().div_ceil(10).max(1)).map(stats::mean).collect();
        let single = Self::mean_of(values)?;
        Some(Self { noise: single.noise.max(Self::mean_of(&runs)?.noise), ..single })
    }

    /// A value that lies somewhere between two others.
    pub(crate) fn between(one: f64, other: f64) -> Self {
        Self::new((one + other) / 2.0, 0.0, (one - other).abs() / 2.0)
    }

    /// For a `bias` that is a range at whose very end the truth may lie: the noise then adds to it, and not as a square.
    pub(crate) fn bracketed(self) -> Self {
        self.with_bias((self.bias * (self.bias + 2.0 * self.noise)).sqrt())
    }

    /// The mean of estimates. Their noise averages down, unless they scatter by more; their bias does not.
    pub fn pooled(estimates: &[Self]) -> Option<Self> {
        let part = |of: fn(&Self) -> f64| estimates.iter().map(of).collect::<Vec<_>>();
        let scattered = Self::mean_of(&part(|estimate| estimate.value))?;
        let stated = stats::mean(&part(|estimate| estimate.noise)) / (estimates.len() as f64).sqrt();
        let seen = 2.0 * stats::deviation(&part(|estimate| estimate.value)) / (estimates.len() as f64).sqrt();
        Some(Self {
            noise: stated.max(seen),
            bias: stats::mean(&part(|e| e.bias)),
            timing: stats::mean(&part(|e| e.timing)),
            ..scattered
        })
    }
}

/// Untagged, so that a plain reading is stored as it always was.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Entry {
    Taken(Estimate),
    Withheld { withheld: Cause },
    Qualified(Caveat),
}

/// What must be said of a reading that was taken.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Caveat {
    /// What made its interval wide.
    pub cause: Cause,
    /// Only the top of the interval means anything, so it can pass but never fail.
    pub is_ceiling: bool,
}

/// Estimates by name, and why any that is missing was withheld. A name ends in its unit.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Readings(Vec<(String, Entry)>);

impl Readings {
    /// Anything that is not finite is left out, and so can never pass.
    pub(crate) fn add(&mut self, name: &str, estimate: impl Into<Option<Estimate>>) {
        let finite =
            estimate.into().filter(|e| [e.value, e.noise, e.bias, e.timing].iter().all(|part| part.is_finite()));
        self.0.extend(finite.map(|estimate| (name.to_owned(), Entry::Taken(estimate))));
    }

    pub(crate) fn remove(&mut self, name: &str) {
        self.0.retain(|(key, _)| key != name);
    }

    pub(crate) fn qualify(&mut self, name: &str, caveat: Caveat) {
        self.0.push((name.into(), Entry::Qualified(caveat)));
    }

    /// Withdraws the readings that `is_harmed` accepts.
    pub(crate) fn withdraw(&mut self, cause: Cause, is_harmed: impl Fn(&str) -> bool) {
        for (_, entry) in self.0.iter_mut().filter(|(name, entry)| matches!(entry, Entry::Taken(_)) && is_harmed(name))
        {
            *entry = Entry::Withheld { withheld: cause };
        }
    }

    /// Gives this cause for each of the names that has neither a reading nor a cause yet.
    pub(crate) fn explain_missing(&mut self, names: &[&str], cause: Cause) {
        for name in names {
            if self.get(name).is_none() && self.why_withheld(name).is_none() {
                self.0.push(((*name).into(), Entry::Withheld { withheld: cause }));
            }
        }
    }

    pub(crate) fn caveat(&self, name: &str) -> Option<Caveat> {
        self.0.iter().find_map(|(key, entry)| match entry {
            Entry::Qualified(caveat) if key == name => Some(*caveat),
            _ => None,
        })
    }

    /// The reading of that name, if it could be taken.
    pub fn get(&self, name: &str) -> Option<Estimate> {
        self.iter().find(|(key, _)| *key == name).map(|(_, estimate)| estimate)
    }

    /// Every reading, in the order taken.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Estimate)> {
        self.0.iter().filter_map(|(name, entry)| match entry {
            Entry::Taken(estimate) => Some((name.as_str(), *estimate)),
            _ => None,
        })
    }

    /// Every reading that was withheld, with its cause.
    pub fn withheld(&self) -> impl Iterator<Item = (&str, Cause)> {
        self.0.iter().filter_map(|(name, entry)| match entry {
            Entry::Withheld { withheld } => Some((name.as_str(), *withheld)),
            _ => None,
        })
    }

    /// Why there is no reading of that name, if that is known.
    pub fn why_withheld(&self, name: &str) -> Option<Cause> {
        self.withheld().find(|(key, _)| *key == name).map(|(_, cause)| cause)
    }
}
