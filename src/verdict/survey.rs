//! What a survey's record holds besides its scenarios.

use chrono::{DateTime, NaiveDate, Utc};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Verdict;
use crate::ship::{Change, ItemId, Ship};

/// One survey of one ship.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Survey {
    pub ship: Ship,
    pub date: NaiveDate,
    pub place: Option<String>,
    pub position: Option<String>,
    pub surveyor: Option<String>,
    /// It followed a file of answers that gives no sea areas, and so measured no radiotelephone.
    pub is_short: bool,
    /// Each of her units. A unit's scenarios are those whose `feature` is its title.
    pub items: Vec<Surveyed>,
    /// Since the last survey; nothing if it did not start from that.
    pub changes: Option<Vec<Change>>,
    pub instruments: Vec<Instrument>,
    pub due: Vec<Due>,
}

/// What became of one unit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Surveyed {
    pub id: ItemId,
    pub title: String,
    pub verdict: Verdict,
    /// The standard that an EPIRB was held to.
    pub standard: Option<String>,
    /// The tests that its result replaces, oldest first.
    pub earlier: Vec<Try>,
}

/// A test of a unit that was repeated later.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Try {
    pub started: DateTime<Utc>,
    pub verdict: Verdict,
    /// Why it did not pass.
    pub reasons: Vec<String>,
}

/// A receiver, meter or attenuator that was used.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Instrument {
    pub name: String,
    pub serial: String,
    pub calibrated: Option<NaiveDate>,
    pub due: Option<NaiveDate>,
}

/// Something that must be renewed or done again by a date.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Due {
    pub what: String,
    /// Nothing for the ship as a whole.
    pub item: Option<ItemId>,
    pub date: NaiveDate,
}
