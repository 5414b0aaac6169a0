//! The one place that knows the YAML library.

use std::marker::PhantomData;

use serde::de::{DeserializeOwned, DeserializeSeed};

use super::erased::{self, Reader};
use super::lenient::seeded;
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
    seeded(seed, |reader| read(text, file, reader))?.ok_or_else(|| TextError::invalid(file, "it is empty"))
}

fn read(text: &str, file: &str, reader: Reader<'_>) -> Result<(), TextError> {
    let options =
        serde_saphyr::options! { with_snippet: false, budget: serde_saphyr::budget! { max_depth: DEEPEST_NESTING } };
    serde_saphyr::with_deserializer_from_str_with_options(text, options, |parser| erased::read(parser, reader)).map_err(
        |error| {
            let message = error.render_with_formatter(&serde_saphyr::UserMessageFormatter);
            let line = error.location().and_then(|place| text.lines().nth((place.line() as usize).checked_sub(1)?));
            let shown = line
                .map_or(String::new(), |line| format!("\n    {}", line.trim().chars().take(120).collect::<String>()));
            TextError::invalid(file, format!("{message}{}{shown}", hint(&message)))
        },
    )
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

#[cfg(test)]
mod tests {
    use serde::Deserialize;

    use super::*;

    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(rename_all = "snake_case", deny_unknown_fields)]
    enum Fitting {
        DummyLoad,
        Pad(f64),
        Pair(u8, bool),
        Coupler { loss_db: f64 },
    }

    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Bench {
        name: String,
        port: Option<u16>,
        loads: Vec<Fitting>,
    }

    #[test]
    fn every_shape_of_value_is_read() {
        let text = "name: 007\nport:\nloads:\n- Dummy Load\n- pad: 3,5\n- pair: [2, yes]\n- coupler: { loss_db: 30 }\n";
        let loads =
            vec![Fitting::DummyLoad, Fitting::Pad(3.5), Fitting::Pair(2, true), Fitting::Coupler { loss_db: 30.0 }];
        assert_eq!(parse::<Bench>(text, "f").unwrap(), Bench { name: "007".into(), port: None, loads });
    }

    #[rstest::rstest]
    #[case::a_key("name: A\nprot: 1\n", "did you mean \"port\"", 2)]
    #[case::a_choice("name: A\nloads:\n- dummy_lod\n", "did you mean \"dummy_load\"", 3)]
    #[case::a_number("name: A\nloads: []\nport: 70000\n", "65535", 3)]
    #[case::a_missing_key("name: A\nloads:\n- coupler: {}\n", "missing field `loss_db`", 3)]
    #[case::a_short_list("name: A\nloads:\n- pad: 1\n- pair: [2]\n", "length 1", 4)]
    #[case::the_parsers_own("name: A\nloads:\n- coupler:\n    loss_db: 1\n    loss_db: 2\n", "duplicate", 5)]
    fn a_mistake_keeps_its_cause_and_its_line(#[case] text: &str, #[case] cause: &str, #[case] line: usize) {
        let error = parse::<Bench>(text, "f").unwrap_err().to_string();
        assert!(error.contains(cause) && error.contains(&format!("line {line},")), "{error}");
    }
}
