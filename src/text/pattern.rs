//! A regular expression that a user has written.

use regex::{Regex, RegexBuilder};

const LARGEST_COMPILED_BYTES: usize = 1 << 20;

/// It takes no notice of case.
#[derive(Debug, Clone, serde::Deserialize, schemars::JsonSchema)]
#[serde(try_from = "String")]
#[schemars(with = "String")]
pub(crate) struct Pattern(pub Regex);

impl TryFrom<String> for Pattern {
    type Error = regex::Error;

    fn try_from(text: String) -> Result<Self, regex::Error> {
        RegexBuilder::new(&text).case_insensitive(true).size_limit(LARGEST_COMPILED_BYTES).build().map(Self)
    }
}

impl Pattern {
    /// Its first group in a text, or else all that it matches there.
    pub fn part_of<'a>(&self, text: &'a str) -> Option<&'a str> {
        self.0.captures(text).and_then(|found| found.get(1).or(found.get(0))).map(|part| part.as_str())
    }
}
