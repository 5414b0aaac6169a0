//! The kinds of equipment that a ship carries, and the names that tell her units apart.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The most units of one kind.
pub const MOST_OF_A_KIND: u32 = 50;

/// A kind of equipment. The order is that of a survey.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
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
}

impl Kind {
    /// Every kind.
    pub const ALL: [Self; 10] = [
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
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// Text that names none of a ship's units.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not an item; write a kind ({kinds}), and -2 after it for the second of that kind", kinds = Kind::ALL.map(|kind| kind.to_string()).join(", "))]
pub struct ItemIdError(String);

/// One of a ship's units: `vhf` is her first VHF radio, and `vhf-2` her second.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(into = "String", try_from = "String")]
pub struct ItemId {
    pub kind: Kind,
    /// From 1.
    pub number: u32,
}

impl ItemId {
    /// Such as "VHF radio 2".
    pub fn title(self) -> String {
        if self.number == 1 { self.kind.title().into() } else { format!("{} {}", self.kind.title(), self.number) }
    }

    /// The key of this unit's answer to a question about its kind.
    pub(crate) fn key(self, question: &str) -> String {
        format!("{self}-{}", question.strip_prefix(&format!("{}-", self.kind)).unwrap_or(question))
    }
}

impl fmt::Display for ItemId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.number == 1 { write!(f, "{}", self.kind) } else { write!(f, "{}-{}", self.kind, self.number) }
    }
}

impl FromStr for ItemId {
    type Err = ItemIdError;

    fn from_str(typed: &str) -> Result<Self, ItemIdError> {
        let text = typed.trim().to_lowercase();
        let numbered = text.rsplit_once('-').and_then(|(name, number)| Some((name, number.parse().ok()?)));
        let (name, number) = numbered.unwrap_or((&text, 1));
        let kind = Kind::ALL.into_iter().find(|kind| kind.to_string() == name);
        let id = kind.map(|kind| Self { kind, number }).filter(|_| (1..=MOST_OF_A_KIND).contains(&number));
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
