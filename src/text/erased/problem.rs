//! The error that crosses the trait objects, and becomes the parser's own again on the other side.

use std::fmt::Display;

use serde::de::{Error, Expected, Unexpected};

use super::Names;

/// It keeps serde's kinds of error apart, because a parser words and places each in its own way.
#[derive(Debug, thiserror::Error)]
#[error("{}", self.raised::<serde::de::value::Error>())]
pub(in crate::text) struct Problem(Box<Kind>);

#[derive(Debug)]
enum Kind {
    /// The text of an error that the parser made, and that waits where it was caught.
    Parsers(String),
    Custom(String),
    InvalidType {
        found: String,
        expected: String,
    },
    InvalidValue {
        found: String,
        expected: String,
    },
    InvalidLength {
        length: usize,
        expected: String,
    },
    UnknownVariant(String, Names),
    UnknownField(String, Names),
    MissingField(&'static str),
}

impl Problem {
    fn of(kind: Kind) -> Self {
        Self(Box::new(kind))
    }

    /// For a parser or a visitor that breaks serde's rules.
    pub fn out_of_turn() -> Self {
        Self::custom("a value was read out of turn")
    }

    /// Stands for the parser's error, which is put aside.
    pub(super) fn for_parsers<E: Error>(error: E, aside: &mut Option<E>) -> Self {
        Self::of(Kind::Parsers(aside.insert(error).to_string()))
    }

    /// The error that was put aside, if this stands for it.
    pub(super) fn or_parsers<E: Error>(self, aside: Option<E>) -> E {
        aside.filter(|_| matches!(*self.0, Kind::Parsers(_))).unwrap_or_else(|| self.raised())
    }

    pub(super) fn raised<E: Error>(&self) -> E {
        match &*self.0 {
            Kind::Parsers(text) | Kind::Custom(text) => E::custom(text),
            Kind::InvalidType { found, expected } => E::invalid_type(Unexpected::Other(found), &expected.as_str()),
            Kind::InvalidValue { found, expected } => E::invalid_value(Unexpected::Other(found), &expected.as_str()),
            Kind::InvalidLength { length, expected } => E::invalid_length(*length, &expected.as_str()),
            Kind::UnknownVariant(name, known) => E::unknown_variant(name, known),
            Kind::UnknownField(name, known) => E::unknown_field(name, known),
            Kind::MissingField(name) => E::missing_field(name),
        }
    }
}

impl Error for Problem {
    fn custom<T: Display>(message: T) -> Self {
        Self::of(Kind::Custom(message.to_string()))
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::of(Kind::InvalidType { found: found.to_string(), expected: expected.to_string() })
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::of(Kind::InvalidValue { found: found.to_string(), expected: expected.to_string() })
    }

    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        Self::of(Kind::InvalidLength { length, expected: expected.to_string() })
    }

    fn unknown_variant(name: &str, known: Names) -> Self {
        Self::of(Kind::UnknownVariant(name.into(), known))
    }

    fn unknown_field(name: &str, known: Names) -> Self {
        Self::of(Kind::UnknownField(name.into(), known))
    }

    fn missing_field(name: &'static str) -> Self {
        Self::of(Kind::MissingField(name))
    }
}
