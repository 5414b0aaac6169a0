//! The kinds of equipment that a ship carries, and the names that tell her units apart.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Kind;

/// The most units of one kind.
pub const MOST_OF_A_KIND: u32 = 50;

/// A kind of equipment. The order is that of a survey. More may be added.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(rename = "Kind")]
#[non_exhaustive]
pub enum ItemKind {
    Epirb,
    Vhf,
    MfHf,
    AisSart,
    RadarSart,
    EarthStation,
    /// A survival craft's VHF radio.
    Portable,
    Ais,
    Navtex,
    /// The reserve source of energy.
    Reserve,
    /// A man-overboard device.
    Mob,
    /// A personal locator beacon.
    Plb,
}

impl ItemKind {
    pub(crate) const ALL: [Self; 12] = [
        Self::Epirb,
        Self::Vhf,
        Self::MfHf,
        Self::AisSart,
        Self::RadarSart,
        Self::EarthStation,
        Self::Portable,
        Self::Ais,
        Self::Navtex,
        Self::Reserve,
        Self::Mob,
        Self::Plb,
    ];

    /// What a record calls it.
    pub fn title(self) -> &'static str {
        match self {
            Self::Epirb => "EPIRB",
            Self::Vhf => "VHF radio",
            Self::MfHf => "MF/HF radio",
            Self::AisSart => "AIS-SART",
            Self::RadarSart => "Radar SART",
            Self::EarthStation => "Ship earth station",
            Self::Portable => "Portable VHF",
            Self::Ais => "AIS",
            Self::Navtex => "NAVTEX receiver",
            Self::Reserve => "Reserve supply",
            Self::Mob => "Man-overboard device",
            Self::Plb => "PLB",
        }
    }
}

impl fmt::Display for ItemKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// Text that names none of a ship's units.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not an item; write a kind ({kinds}), and -2 after it for the second of that kind", kinds = ItemKind::ALL.map(|kind| kind.to_string()).join(", "))]
pub struct ItemIdError(String);

/// One of a ship's units: `vhf` is her first VHF radio, and `vhf-2` her second.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(into = "String", try_from = "String")]
pub struct ItemId {
    /// The shorthand of [`Self::item_kind`].
    pub kind: Kind,
    /// From 1. A kind that `Kind` lacks is numbered above that, so [`Self::place`] is the one to show.
    pub number: u32,
}

impl ItemId {
    /// Such as "VHF radio 2".
    pub fn title(self) -> String {
        let (title, place) = (self.item_kind().title(), self.place());
        if place == 1 { title.into() } else { format!("{title} {place}") }
    }

    /// The key of this unit's answer to a question about its kind.
    pub(crate) fn key(self, question: &str) -> String {
        format!("{self}-{}", question.strip_prefix(&format!("{}-", self.item_kind())).unwrap_or(question))
    }
}

impl Ord for ItemId {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        (self.item_kind(), self.place()).cmp(&(other.item_kind(), other.place()))
    }
}

impl PartialOrd for ItemId {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for ItemId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, place) = (self.item_kind(), self.place());
        if place == 1 { write!(f, "{kind}") } else { write!(f, "{kind}-{place}") }
    }
}

impl FromStr for ItemId {
    type Err = ItemIdError;

    fn from_str(typed: &str) -> Result<Self, ItemIdError> {
        let text = typed.trim().to_lowercase();
        let numbered = text.rsplit_once('-').and_then(|(name, number)| Some((name, number.parse().ok()?)));
        let (name, number) = numbered.unwrap_or((&text, 1));
        let kind = ItemKind::ALL.into_iter().find(|kind| kind.to_string() == name);
        let id = kind.filter(|_| (1..=MOST_OF_A_KIND).contains(&number)).map(|kind| Self::new(kind, number));
        id.ok_or_else(|| ItemIdError(typed.into()))
    }
}

impl TryFrom<String> for ItemId {
    type Error = ItemIdError;

    fn try_from(text: String) -> Result<Self, ItemIdError> {
        text.parse()
    }
}

impl From<ItemId> for String {
    fn from(id: ItemId) -> Self {
        id.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::ItemId;

    #[rstest::rstest]
    #[case("vhf", "vhf-channels", "vhf-channels")]
    #[case("VHF-1", "feeder-forward-w", "vhf-feeder-forward-w")]
    #[case("mf-hf-2", "mf-hf-bands", "mf-hf-2-bands")]
    #[case("ais-sart-3", "model", "ais-sart-3-model")]
    fn each_unit_has_keys_of_its_own(#[case] id: &str, #[case] question: &str, #[case] key: &str) {
        assert_eq!(id.parse::<ItemId>().unwrap().key(question), key);
    }

    #[rstest::rstest]
    fn what_names_no_unit_is_refused(#[values("", "radio", "vhf-0", "vhf-51", "vhf--2")] text: &str) {
        assert!(text.parse::<ItemId>().is_err());
    }
}
