//! A value with its uncertainty, its limit and its verdict.

use serde::{Deserialize, Serialize};

use super::Verdict;

/// The parts of an uncertainty, each a 95 % half-width in the measurement's unit. They add as squares.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Budget {
    pub noise: f64,
    pub method: f64,
    pub reference: f64,
    pub calibration: f64,
    pub timing: f64,
    #[serde(default)]
    pub tuner: f64,
}

/// A value beside its limit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Measurement {
    pub name: String,
    pub value: f64,
    /// The 95 % half-width.
    pub uncertainty: f64,
    pub low: Option<f64>,
    pub high: Option<f64>,
    pub verdict: Verdict,
    #[serde(default)]
    pub label: String,
    #[serde(default)]
    pub unit: String,
    /// The limit's key in a file of limits.
    #[serde(default)]
    pub limit: String,
    /// The limit's document, edition and clause.
    #[serde(default)]
    pub source: String,
    #[serde(default)]
    pub provisional: bool,
    /// A person entered the value; the rig did not measure it.
    #[serde(default)]
    pub attested: bool,
    /// How many values this one is the worst of.
    #[serde(default)]
    pub worst_of: usize,
    #[serde(default)]
    pub budget: Budget,
    /// Why it is inconclusive, or what it refers to.
    pub note: Option<String>,
}

impl Measurement {
    /// Of a reading for which the table has no limit. That is the rig's mistake, so it is an error.
    pub(super) fn without_limit(key: &str, name: &str, value: f64) -> Self {
        Self {
            name: name.into(),
            value,
            uncertainty: 0.0,
            low: None,
            high: None,
            verdict: Verdict::Error,
            label: name.into(),
            unit: String::new(),
            limit: key.into(),
            source: String::new(),
            provisional: false,
            attested: false,
            worst_of: 1,
            budget: Budget::default(),
            note: Some(format!("there is no limit \"{key}\"")),
        }
    }

    /// The distance from the value to the nearer limit; negative outside.
    pub fn margin(&self) -> Option<f64> {
        [self.low.map(|low| self.value - low), self.high.map(|high| high - self.value)]
            .into_iter()
            .flatten()
            .reduce(f64::min)
    }

    /// Whether this is nearer to failing than `other`.
    pub(crate) fn is_worse_than(&self, other: &Self) -> bool {
        (self.verdict, other.margin()) > (other.verdict, self.margin())
    }
}
