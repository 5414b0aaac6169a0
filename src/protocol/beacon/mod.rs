//! Cospas-Sarsat 406 MHz messages: first generation (C/S T.001) and second (C/S T.018).

mod baudot;
pub(crate) mod bch;
mod fgb;
mod fgb_fields;
pub(crate) mod fgb_position;
mod fgb_protocol;
mod id;
mod sgb;
mod sgb_fields;

pub use fgb::FgbMessage;
pub(crate) use fgb::{NORMAL_SYNC, SELF_TEST_SYNC};
pub(crate) use fgb_protocol::Protocol;
pub use id::{BeaconId, Vessel};
use serde::{Deserialize, Serialize};
pub use sgb::SgbMessage;

use super::{Bits, Fields, HexError, Position};

/// Hexadecimal text that is no beacon message or ID.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum BeaconError {
    #[error(transparent)]
    Hex(#[from] HexError),
    #[error("{0} hex digits are no beacon message, which has 22, 28, 30, 36, 51 or 63, and no ID, which has 15 or 23")]
    MessageLength(usize),
    #[error("{0} hex digits are no beacon ID, which has 15 or 23")]
    IdLength(usize),
}

/// A message of either generation.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum BeaconMessage {
    First(FgbMessage),
    Second(SgbMessage),
}

macro_rules! either_generation {
    ($($(#[$doc:meta])* $name:ident -> $output:ty;)*) => {$(
        $(#[$doc])*
        pub fn $name(&self) -> $output {
            match self {
                Self::First(message) => message.$name(),
                Self::Second(message) => message.$name(),
            }
        }
    )*};
}

impl BeaconMessage {
    /// Reads a message in any of the usual hexadecimal forms.
    pub fn from_hex(text: &str) -> Result<Self, BeaconError> {
        let bits = Bits::from_hex(text)?;
        match bits.len() / 4 {
            22 | 28 | 30 | 36 => Ok(Self::First(FgbMessage::from_printed(bits))),
            51 | 63 => Ok(Self::Second(SgbMessage::received(bits.slice(3, bits.len()), bits.bit(1)))),
            digits => Err(BeaconError::MessageLength(digits)),
        }
    }

    either_generation! {
        /// The message after correction.
        hex -> String;
        /// The message as it was received.
        sent_hex -> String;
        /// The 15- or 23-hex identity.
        id -> BeaconId;
        /// Whether it is a self-test, where the form of the message says.
        self_test -> Option<bool>;
        /// The encoded position, unless it holds the default.
        position -> Option<Position>;
        /// Whether the position comes from the beacon's own receiver.
        has_internal_fix -> bool;
        /// Whether the message declares a 121.5 MHz homer, where its protocol can say.
        declares_homer -> Option<bool>;
        /// How many bits the check codes corrected.
        corrected_bits -> usize;
        /// Why the check bits do not hold, even after correction.
        damage -> Option<&'static str>;
        /// Every way in which the message, as sent, breaks its standard.
        problems -> Vec<String>;
        /// Every field.
        fields -> Fields;
    }
}

/// The messages of those rules that are broken.
fn broken<const N: usize>(rules: [(bool, &str); N]) -> impl Iterator<Item = String> {
    rules.into_iter().filter(|(is_broken, _)| *is_broken).map(|(_, message)| message.to_owned())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn t001_annex_b_example() {
        let message = BeaconMessage::from_hex("56E6804002202009655250").unwrap();
        assert_eq!(message.id().to_string(), "ADCD00800440401");
        assert_eq!((message.damage(), message.corrected_bits(), message.declares_homer()), (None, 0, Some(true)));
        assert_eq!(message.problems(), Vec::<String>::new());
    }

    #[test]
    fn t018_appendix_b_example() {
        let message =
            BeaconMessage::from_hex("0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49").unwrap();
        assert_eq!(message.id().to_string(), "9934039823D000000000000");
        assert_eq!((message.damage(), message.corrected_bits()), (None, 0));
        assert!(message.position().unwrap().distance_m(Position { lat: 48.793_153, lon: 69.008_759 }) < 2.0);
    }

    #[test]
    fn a_corrected_bit_is_still_a_problem() {
        let message = BeaconMessage::from_hex("56E6804002212009655250").unwrap();
        assert_eq!((message.hex().as_str(), message.corrected_bits()), ("56E6804002202009655250", 1));
        assert_eq!(message.problems().len(), 1);
    }

    proptest! {
        #![proptest_config(crate::protocol::seeded())]
        #[test]
        fn any_hex_is_explained(hex in "[0-9A-F]{22}|[0-9A-F]{36}|[0-9A-F]{51}|[0-9A-F]{63}") {
            let message = BeaconMessage::from_hex(&hex).unwrap();
            prop_assert_eq!(message.hex().len(), hex.len());
            prop_assert!(message.fields().get("country").is_some());
            prop_assert!(message.damage().is_none() || !message.problems().is_empty());
        }
    }
}
