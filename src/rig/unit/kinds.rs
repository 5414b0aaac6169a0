//! The list of the kinds of unit.

use std::borrow::Cow;
use std::fmt;
use std::sync::LazyLock;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::description::Description;
use super::{ais_sart, dsc_radio, epirb, mob, navtex, plb, ship_ais};

/// A kind of unit. More may be added.
#[derive(Clone, Copy)]
pub struct UnitType(&'static Description);

impl UnitType {
    /// A float-free 406 MHz beacon.
    pub const EPIRB: Self = Self(&epirb::EPIRB);
    /// A VHF radio with DSC.
    pub const VHF_DSC: Self = Self(&dsc_radio::VHF);
    /// An MF/HF radio with DSC.
    pub const MF_HF_DSC: Self = Self(&dsc_radio::MF_HF);
    /// An AIS search and rescue transmitter.
    pub const AIS_SART: Self = Self(&ais_sart::AIS_SART);
    /// A ship's own AIS, of class A or B.
    pub const SHIP_AIS: Self = Self(&ship_ais::SHIP_AIS);
    /// A NAVTEX receiver.
    pub const NAVTEX: Self = Self(&navtex::NAVTEX);
    /// A man-overboard device.
    pub const MOB: Self = Self(&mob::MOB);
    /// A personal locator beacon.
    pub const PLB: Self = Self(&plb::PLB);

    pub(crate) const ALL: &[Self] = &[
        Self::EPIRB,
        Self::VHF_DSC,
        Self::MF_HF_DSC,
        Self::AIS_SART,
        Self::SHIP_AIS,
        Self::NAVTEX,
        Self::MOB,
        Self::PLB,
    ];

    pub(crate) const fn description(self) -> &'static Description {
        self.0
    }

    pub(crate) fn names() -> &'static [&'static str] {
        static NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| UnitType::ALL.iter().map(|kind| kind.0.name).collect());
        &NAMES
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.0.name == name || kind.0.aliases.contains(&name))
    }

    /// The kinds that a scenario with this tag is for.
    pub(crate) fn tagged(tag: &str) -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(move |kind| kind.0.tags.contains(&tag))
    }

    /// The names of the built-in rigs that a run with no rig tests.
    pub(crate) fn virtual_rigs() -> Vec<&'static str> {
        Self::ALL
            .iter()
            .flat_map(|kind| kind.0.virtual_rigs)
            .filter(|rig| !rig.is_variant)
            .map(|rig| rig.name)
            .collect()
    }

    /// The same, followed by their variants and by those that also have a lab's instruments.
    pub(crate) fn all_virtual_rigs() -> Vec<&'static str> {
        let all = || Self::ALL.iter().flat_map(|kind| kind.0.virtual_rigs);
        let variants = all().filter(|rig| rig.is_variant).map(|rig| rig.name);
        Self::virtual_rigs().into_iter().chain(variants).chain(all().filter_map(|rig| rig.lab)).collect()
    }
}

impl PartialEq for UnitType {
    fn eq(&self, other: &Self) -> bool {
        self.0.name == other.0.name
    }
}

impl Eq for UnitType {}

impl fmt::Display for UnitType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name)
    }
}

impl fmt::Debug for UnitType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for UnitType {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.name.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for UnitType {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::ALL
            .iter()
            .copied()
            .find(|kind| crate::text::spelt_alike(kind.0.name, &name))
            .ok_or_else(|| serde::de::Error::unknown_variant(&name, Self::names()))
    }
}

impl schemars::JsonSchema for UnitType {
    fn schema_name() -> Cow<'static, str> {
        "UnitKind".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({ "description": "What sort of equipment it is.", "type": "string", "enum": Self::names() })
    }
}
