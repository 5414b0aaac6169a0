//! A deserializer behind trait objects.
//!
//! Serde's traits are generic, so a parser is compiled again for each type that is read from it. Behind these it is
//! compiled once. `erased-serde` would instead compile 30 methods for every visitor.

mod parser;
mod problem;

use serde::de::{Error, Expected, Unexpected};

pub(super) use self::parser::read;
pub(super) use self::problem::Problem;

pub(super) type Names = &'static [&'static str];

/// What a type asks for.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Any,
    Ignored,
    Char,
    Str,
    String,
    Identifier,
    Bytes,
    Option,
    Unit,
    Newtype(&'static str),
    Seq,
    Tuple(usize),
    Map,
    Struct(&'static str, Names),
    Enum(&'static str, Names),
}

/// What the parser found there.
pub(super) enum Found<'a> {
    Bool(bool),
    Signed(i64),
    Unsigned(u64),
    Float(f64),
    Text(&'a str),
    Bytes(&'a [u8]),
    None,
    Some(&'a mut dyn Node),
    Unit,
    Newtype(&'a mut dyn Node),
    Seq(&'a mut dyn Items),
    Map(&'a mut dyn Entries),
    Enum(&'a mut dyn Choice),
}

impl Found<'_> {
    pub fn instead_of(self, expected: &dyn Expected) -> Problem {
        let unexpected = match self {
            Self::Bool(value) => Unexpected::Bool(value),
            Self::Signed(value) => Unexpected::Signed(value),
            Self::Unsigned(value) => Unexpected::Unsigned(value),
            Self::Float(value) => Unexpected::Float(value),
            Self::Text(value) => Unexpected::Str(value),
            Self::Bytes(value) => Unexpected::Bytes(value),
            Self::None | Self::Some(_) => Unexpected::Option,
            Self::Unit => Unexpected::Unit,
            Self::Newtype(_) => Unexpected::NewtypeStruct,
            Self::Seq(_) => Unexpected::Seq,
            Self::Map(_) => Unexpected::Map,
            Self::Enum(_) => Unexpected::Enum,
        };
        Problem::invalid_type(unexpected, expected)
    }
}

/// A visitor, which keeps the value that it makes. It runs inside the parser, so that its errors get their line.
pub(super) trait Receiver: Expected {
    fn receive(&mut self, found: Found<'_>) -> Result<(), Problem>;
}

/// A seed, which keeps the value that it makes.
pub(super) type Reader<'a> = &'a mut dyn FnMut(&mut dyn Node) -> Result<(), Problem>;

/// One value in a file. It can be read once.
pub(super) trait Node {
    fn read(&mut self, wanted: Wanted, receiver: &mut dyn Receiver) -> Result<(), Problem>;
}

/// The reader is not called once they have run out.
pub(super) trait Items {
    fn item(&mut self, reader: Reader<'_>) -> Result<(), Problem>;
}

/// The reader of a key is not called once they have run out.
pub(super) trait Entries {
    fn key(&mut self, reader: Reader<'_>) -> Result<(), Problem>;
    fn value(&mut self, reader: Reader<'_>) -> Result<(), Problem>;
}

/// An enum's variant: first its name, and then what it holds.
pub(super) trait Choice {
    fn name(&mut self, reader: Reader<'_>) -> Result<(), Problem>;
    fn content(&mut self, content: Content<'_>) -> Result<(), Problem>;
}

pub(super) enum Content<'a> {
    Unit,
    Newtype(Reader<'a>),
    Tuple(usize, &'a mut dyn Receiver),
    Struct(Names, &'a mut dyn Receiver),
}
