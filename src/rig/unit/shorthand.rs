//! The released enum of kinds. Programs match on it, so it never grows: [`UnitType`] is the type that does.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

use super::UnitType;

/// What sort of equipment it is. A kind that is not here is given as the one that it is most like.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum UnitKind {
    Epirb,
    VhfDsc,
    MfHfDsc,
    AisSart,
    /// A ship's own AIS, of class A or B.
    #[serde(alias = "ais")]
    AisClassA,
    /// A NAVTEX receiver.
    Navtex,
}

impl std::fmt::Display for UnitKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

impl From<UnitKind> for UnitType {
    fn from(kind: UnitKind) -> Self {
        match kind {
            UnitKind::Epirb => Self::EPIRB,
            UnitKind::VhfDsc => Self::VHF_DSC,
            UnitKind::MfHfDsc => Self::MF_HF_DSC,
            UnitKind::AisSart => Self::AIS_SART,
            UnitKind::AisClassA => Self::SHIP_AIS,
            UnitKind::Navtex => Self::NAVTEX,
        }
    }
}

/// Reads the name of any kind.
pub(super) fn nearest<'de, D: Deserializer<'de>>(deserializer: D) -> Result<UnitKind, D::Error> {
    UnitType::deserialize(deserializer).map(|kind| kind.description().shorthand)
}
