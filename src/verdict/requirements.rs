//! The requirement ids that scenarios name in `@req:` tags.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

/// How a requirement is checked.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// The rig stimulates the unit and judges what it receives.
    Measured,
    /// A person applies a condition and enters its figures, and the rig measures the unit before and after.
    Conditioned,
    /// A person answers.
    Inspected,
}

/// One thing that must hold.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Requirement {
    pub id: String,
    pub method: Method,
    pub title: String,
}

/// Every requirement, in the order of the standards.
pub fn requirements() -> &'static [Requirement] {
    static ALL: LazyLock<Vec<Requirement>> = LazyLock::new(|| {
        let mut rows = csv::Reader::from_reader(include_str!("requirements.csv").as_bytes());
        rows.deserialize().collect::<Result<_, _>>().expect("a test reads the built-in requirements")
    });
    &ALL
}
