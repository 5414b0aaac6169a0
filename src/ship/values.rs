//! The particulars that have a form of their own.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

/// The numbers that a flag state gives in place of an IMO number begin here, and have no check digit.
const FIRST_FLAG_STATE_NUMBER: u32 = 10_000_000;

/// A particular that cannot be right.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum ValueError {
    #[error("{0:?} is not an IMO number, which has seven digits of which the last checks the others")]
    Imo(String),
    #[error("{0:?} is not a list of sea areas; write it like A1, A2, A3")]
    SeaAreas(String),
}

/// A ship's IMO number, whose check digit holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(into = "String", try_from = "String")]
pub struct ImoNumber(pub u32);

impl FromStr for ImoNumber {
    type Err = ValueError;

    fn from_str(typed: &str) -> Result<Self, ValueError> {
        let digits = typed.to_uppercase().replace("IMO", "").replace(' ', "");
        let is_checked = |number: &u32| {
            let sum: u32 = (1..=6).map(|place| number / 10u32.pow(place) % 10 * (place + 1)).sum();
            *number >= FIRST_FLAG_STATE_NUMBER || digits.len() == 7 && sum % 10 == number % 10
        };
        digits.parse().ok().filter(is_checked).map(Self).ok_or_else(|| ValueError::Imo(typed.into()))
    }
}

impl fmt::Display for ImoNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:07}", self.0)
    }
}

impl TryFrom<String> for ImoNumber {
    type Error = ValueError;

    fn try_from(text: String) -> Result<Self, ValueError> {
        text.parse()
    }
}

impl From<ImoNumber> for String {
    fn from(number: ImoNumber) -> Self {
        number.to_string()
    }
}

/// A sea area of the GMDSS.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
pub enum SeaArea {
    #[serde(alias = "a1")]
    A1,
    #[serde(alias = "a2")]
    A2,
    #[serde(alias = "a3")]
    A3,
    #[serde(alias = "a4")]
    A4,
}

impl SeaArea {
    /// Reads such as "A1+A2" or "a1, a2 and a3".
    pub(crate) fn list(typed: &str) -> Result<Vec<Self>, ValueError> {
        let area = |word: &str| {
            [Self::A1, Self::A2, Self::A3, Self::A4]
                .into_iter()
                .find(|area| format!("{area:?}").eq_ignore_ascii_case(word))
        };
        let words = typed.split(|c: char| !c.is_alphanumeric()).filter(|word| !["", "and"].contains(word));
        let areas: Option<Vec<Self>> = words.map(area).collect();
        areas.filter(|areas| !areas.is_empty()).ok_or_else(|| ValueError::SeaAreas(typed.into()))
    }
}

/// Reads a list of sea areas, or text that names them.
pub(super) fn sea_areas<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<SeaArea>, D::Error> {
    struct Areas;
    impl<'de> Visitor<'de> for Areas {
        type Value = Vec<SeaArea>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("sea areas, like A1, A2, A3")
        }

        fn visit_str<E: Error>(self, typed: &str) -> Result<Self::Value, E> {
            SeaArea::list(typed).map_err(E::custom)
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
            let mut areas = Vec::new();
            while let Some(typed) = items.next_element::<String>()? {
                areas.extend(Self.visit_str(&typed)?);
            }
            Ok(areas)
        }
    }
    deserializer.deserialize_any(Areas)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case("IMO 9074729", true)]
    #[case("1234567", true)]
    #[case("1234568", false)]
    #[case("123456", false)]
    #[case("10000001", true)]
    fn an_imo_number_is_checked(#[case] typed: &str, #[case] holds: bool) {
        assert_eq!(typed.parse::<ImoNumber>().is_ok(), holds);
    }

    #[test]
    fn sea_areas_are_read_as_typed() {
        assert_eq!(SeaArea::list("a1+A2 and A3"), Ok(vec![SeaArea::A1, SeaArea::A2, SeaArea::A3]));
        assert!(SeaArea::list("A5").is_err() && SeaArea::list(",").is_err());
    }
}
