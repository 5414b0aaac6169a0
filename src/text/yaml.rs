//! The one place that knows the YAML library.

use std::marker::PhantomData;

use serde::de::{DeserializeOwned, DeserializeSeed};

use super::lenient::Lenient;
use super::{TextError, suggestion};

const DEEPEST_NESTING: usize = 32;

/// The `format` key of a file. Only 1 exists so far.
#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Deserialize, schemars::JsonSchema)]
#[serde(try_from = "u32")]
pub(crate) struct FormatOne;

impl TryFrom<u32> for FormatOne {
    type Error = String;

    fn try_from(format: u32) -> Result<Self, String> {
        if format == 1 { Ok(Self) } else { Err(format!("this release reads format 1, not format {format}")) }
    }
}

pub(crate) fn parse<T: DeserializeOwned>(text: &str, file: &str) -> Result<T, TextError> {
    parse_with(PhantomData, text, file)
}

pub(crate) fn parse_with<T>(
    seed: impl for<'de> DeserializeSeed<'de, Value = T>,
    text: &str,
    file: &str,
) -> Result<T, TextError> {
    let options =
        serde_saphyr::options! { with_snippet: false, budget: serde_saphyr::budget! { max_depth: DEEPEST_NESTING } };
    serde_saphyr::with_deserializer_from_str_with_options(text, options, |deserializer| {
        seed.deserialize(Lenient(deserializer))
    })
    .map_err(|error| {
        let message = error.render_with_formatter(&serde_saphyr::UserMessageFormatter);
        let line = error.location().and_then(|place| text.lines().nth((place.line() as usize).checked_sub(1)?));
        let shown =
            line.map_or(String::new(), |line| format!("\n    {}", line.trim().chars().take(120).collect::<String>()));
        TextError::invalid(file, format!("{message}{}{shown}", hint(&message)))
    })
}

/// For "unknown field `x`, expected one of a, b", the nearest of those listed.
fn hint(message: &str) -> String {
    let Some((unknown, expected)) = message.split_once("expected").filter(|(head, _)| head.contains("unknown")) else {
        return String::new();
    };
    let known =
        expected.split(" at line").next().unwrap_or_default().trim_start_matches(" one of").split([',', ' ', '`']);
    suggestion(unknown.split('`').nth(1).unwrap_or_default(), known)
}

/// A YAML scalar that reads back as exactly this text.
pub(crate) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
