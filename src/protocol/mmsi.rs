//! Maritime mobile service identities.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Text that is not an MMSI.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not an MMSI, which has nine digits, leading zeros included")]
pub struct MmsiError(String);

/// Nine digits. It is text wherever it is stored, so that leading zeros survive.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(into = "String", try_from = "String")]
pub struct Mmsi(pub(crate) u32);

impl Mmsi {
    /// The identity as a number.
    pub fn number(self) -> u32 {
        self.0
    }

    /// Whether it is a ship station's own: it begins with a country code, 201 to 775.
    pub fn is_ship(self) -> bool {
        (201..=775).contains(&(self.0 / 1_000_000))
    }

    /// Whether it is that of a ship's own craft (98MIDXXXX) or of a handheld (8MIDXXXXX).
    pub fn is_craft_or_handheld(self) -> bool {
        let country = match self.0 / 10_000_000 {
            98 => self.0 / 10_000 % 1000,
            80..=89 => self.0 / 100_000 % 1000,
            _ => 0,
        };
        (201..=775).contains(&country)
    }

    /// Whether it is that of a group of ships (0MIDXXXXX).
    pub fn is_group(self) -> bool {
        (201..=775).contains(&(self.0 / 100_000))
    }

    /// The identity of another station, for calls that must not concern this one.
    pub fn neighbour(self) -> Self {
        Self(self.0 / 1000 * 1000 + (self.0 + 111) % 1000)
    }
}

impl FromStr for Mmsi {
    type Err = MmsiError;

    fn from_str(text: &str) -> Result<Self, MmsiError> {
        let digits: String = text
            .trim()
            .chars()
            .enumerate()
            .filter(|(at, c)| !c.is_whitespace() && (*c != '-' || *at == 0))
            .map(|(_, c)| c)
            .collect();
        let well_formed = digits.len() == 9 && digits.bytes().all(|byte| byte.is_ascii_digit());
        digits.parse().ok().filter(|_| well_formed).map(Self).ok_or_else(|| MmsiError(text.into()))
    }
}

impl TryFrom<String> for Mmsi {
    type Error = MmsiError;

    fn try_from(text: String) -> Result<Self, MmsiError> {
        text.parse()
    }
}

impl From<Mmsi> for String {
    fn from(mmsi: Mmsi) -> Self {
        mmsi.to_string()
    }
}

impl fmt::Display for Mmsi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:09}", self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case("002 320 001", Some("002320001"))]
    #[case("2320001", None)]
    #[case("+23512345", None)]
    fn needs_nine_digits(#[case] typed: &str, #[case] expected: Option<&str>) {
        assert_eq!(typed.parse::<Mmsi>().ok().map(String::from).as_deref(), expected);
    }
}
