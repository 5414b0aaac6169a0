//! Why a scenario was left out of a run.

use std::fmt;

/// The record keeps this as its words, which are therefore part of the format.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Omission {
    OtherKind,
    OnlyFirstGeneration,
    OnlySecondGeneration,
    NotSelected,
    OtherShard,
    NeedsPerson,
    /// Any reason that nothing turns on.
    Other(String),
}

impl Omission {
    /// Reads a record's `reason`.
    pub fn stored(reason: &str) -> Self {
        [
            Self::OtherKind,
            Self::OnlyFirstGeneration,
            Self::OnlySecondGeneration,
            Self::NotSelected,
            Self::OtherShard,
            Self::NeedsPerson,
        ]
        .into_iter()
        .find(|known| known.words() == reason)
        .unwrap_or_else(|| Self::Other(reason.into()))
    }

    /// Whether it is the kind of unit, or the generation of a beacon.
    pub fn is_for_other_units(&self) -> bool {
        matches!(self, Self::OtherKind | Self::OnlyFirstGeneration | Self::OnlySecondGeneration)
    }

    fn words(&self) -> &str {
        match self {
            Self::OtherKind => "it is for another kind of unit",
            Self::OnlyFirstGeneration => "it is for first-generation beacons",
            Self::OnlySecondGeneration => "it is for second-generation beacons",
            Self::NotSelected => "it was not selected",
            Self::OtherShard => "it belongs to another shard",
            Self::NeedsPerson => "it needs a person, and the run is unattended",
            Self::Other(reason) => reason,
        }
    }
}

impl fmt::Display for Omission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.words())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case("it is for another kind of unit", Omission::OtherKind)]
    #[case("it is for first-generation beacons", Omission::OnlyFirstGeneration)]
    #[case("it is for second-generation beacons", Omission::OnlySecondGeneration)]
    #[case("it was not selected", Omission::NotSelected)]
    #[case("it belongs to another shard", Omission::OtherShard)]
    #[case("it has another kind of lamp", Omission::Other("it has another kind of lamp".into()))]
    fn the_words_of_released_records_are_read(#[case] reason: &str, #[case] expected: Omission) {
        assert_eq!(Omission::stored(reason), expected);
    }
}
