//! What a receiver shows on a channel when nothing is being sent, and so how weak a signal it would notice.

use serde::{Deserialize, Serialize};

use super::Channel;

/// A steady line that was there when listening began. Only listening with the unit off shows it to be the receiver's.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Spur {
    pub hz: f64,
    pub dbfs: f64,
    /// A carrier on the same frequency is sure to be noticed from this level up.
    pub masks_dbfs: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Background {
    pub channel: Channel,
    pub noise_dbfs_per_hz: f64,
    /// The weakest carrier that is sure to be noticed, away from the spurs.
    pub faintest_dbfs: f64,
    /// The strongest first.
    pub spurs: Vec<Spur>,
}
