//! The parts of the spectrum that a feature can name.

use super::{Profile, Unit, UnitKind};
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
        match (self, unit.kind) {
            (Self::Beacon, _) | (Self::Calling, UnitKind::Epirb) => vec![Channel::BEACON],
            (Self::Homer, _) => vec![Channel::HOMER],
            (Self::Ais, _) | (Self::Calling | Self::Every, UnitKind::AisSart | UnitKind::AisClassA) => {
                Channel::AIS.into()
            }
            (Self::Calling | Self::Every, UnitKind::Navtex) => vec![Channel::NAVTEX[0]],
            (Self::Calling, _) => unit.dsc_channels().into_iter().take(1).collect(),
            (Self::Every, UnitKind::Epirb) if unit.profile() == Profile::A810 => vec![Channel::BEACON, Channel::HOMER],
            (Self::Every, UnitKind::Epirb) => [&[Channel::BEACON, Channel::HOMER][..], &Channel::AIS].concat(),
            (Self::Dsc | Self::Every, _) => unit.dsc_channels(),
            (Self::One(channel), _) => vec![channel],
        }
    }
}
