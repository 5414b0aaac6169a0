//! The parts of the spectrum that a feature can name.

use super::Unit;
use crate::signal::Channel;

/// A part of the spectrum, as a feature names it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Band {
    Beacon,
    Homer,
    /// AIS 1 and AIS 2.
    Ais,
    /// The one channel on which the unit's alert is sure to come.
    Calling,
    /// Every DSC channel of the radio.
    Dsc,
    /// Every channel on which the unit transmits by itself.
    Every,
    One(Channel),
}

impl Band {
    /// Its channels, for a unit.
    pub fn channels(self, unit: &Unit) -> Vec<Channel> {
        match self {
            Self::Beacon => vec![Channel::BEACON],
            Self::Homer => vec![Channel::HOMER],
            Self::Ais => Channel::AIS.into(),
            Self::Calling => unit.bands().calling,
            Self::Dsc => unit.bands().dsc,
            Self::Every => unit.bands().every,
            Self::One(channel) => vec![channel],
        }
    }
}
