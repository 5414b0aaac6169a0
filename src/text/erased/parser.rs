//! Puts a parser behind the trait objects.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, EnumAccess, Error, MapAccess, SeqAccess, VariantAccess, Visitor};

use super::{Choice, Content, Entries, Found, Items, Node, Problem, Reader, Receiver, Wanted};

/// Gives a parser's value to a reader.
pub(in crate::text) fn read<'de, D: Deserializer<'de>>(parser: D, reader: Reader<'_>) -> Result<(), D::Error> {
    lend(Some(parser), |node| reader(node))
}

/// A part of the parser, and the last error that it made.
struct Lent<T, E> {
    part: T,
    error: Option<E>,
}

fn lend<T, E: Error>(part: T, work: impl FnOnce(&mut Lent<T, E>) -> Result<(), Problem>) -> Result<(), E> {
    let mut lent = Lent { part, error: None };
    work(&mut lent).map_err(|problem| problem.or_parsers(lent.error))
}

impl<T, E: Error> Lent<T, E> {
    fn caught<V>(&mut self, result: Result<V, E>) -> Result<V, Problem> {
        result.map_err(|error| Problem::for_parsers(error, &mut self.error))
    }
}

impl<'de, D: Deserializer<'de>> Node for Lent<Option<D>, D::Error> {
    fn read(&mut self, wanted: Wanted, receiver: &mut dyn Receiver) -> Result<(), Problem> {
        let (parser, visitor) = (self.part.take().ok_or_else(Problem::out_of_turn)?, Visiting(receiver));
        self.caught(match wanted {
            Wanted::Any => parser.deserialize_any(visitor),
            Wanted::Ignored => parser.deserialize_ignored_any(visitor),
            Wanted::Char => parser.deserialize_char(visitor),
            Wanted::Str => parser.deserialize_str(visitor),
            Wanted::String => parser.deserialize_string(visitor),
            Wanted::Identifier => parser.deserialize_identifier(visitor),
            Wanted::Bytes => parser.deserialize_bytes(visitor),
            Wanted::Option => parser.deserialize_option(visitor),
            Wanted::Unit => parser.deserialize_unit(visitor),
            Wanted::Newtype(name) => parser.deserialize_newtype_struct(name, visitor),
            Wanted::Seq => parser.deserialize_seq(visitor),
            Wanted::Tuple(length) => parser.deserialize_tuple(length, visitor),
            Wanted::Map => parser.deserialize_map(visitor),
            Wanted::Struct(name, fields) => parser.deserialize_struct(name, fields, visitor),
            Wanted::Enum(name, variants) => parser.deserialize_enum(name, variants, visitor),
        })
    }
}

impl<'de, A: SeqAccess<'de>> Items for Lent<A, A::Error> {
    fn item(&mut self, reader: Reader<'_>) -> Result<(), Problem> {
        let item = self.part.next_element_seed(Reading(reader));
        self.caught(item).map(drop)
    }
}

impl<'de, A: MapAccess<'de>> Entries for Lent<A, A::Error> {
    fn key(&mut self, reader: Reader<'_>) -> Result<(), Problem> {
        let key = self.part.next_key_seed(Reading(reader));
        self.caught(key).map(drop)
    }

    fn value(&mut self, reader: Reader<'_>) -> Result<(), Problem> {
        let value = self.part.next_value_seed(Reading(reader));
        self.caught(value)
    }
}

/// What is left to read of a variant.
struct Variant<'de, A: EnumAccess<'de>> {
    name: Option<A>,
    content: Option<A::Variant>,
}

impl<'de, A: EnumAccess<'de>> Choice for Lent<Variant<'de, A>, A::Error> {
    fn name(&mut self, reader: Reader<'_>) -> Result<(), Problem> {
        let named = self.part.name.take().ok_or_else(Problem::out_of_turn)?.variant_seed(Reading(reader));
        self.part.content = Some(self.caught(named)?.1);
        Ok(())
    }

    fn content(&mut self, content: Content<'_>) -> Result<(), Problem> {
        let rest = self.part.content.take().ok_or_else(Problem::out_of_turn)?;
        self.caught(match content {
            Content::Unit => rest.unit_variant(),
            Content::Newtype(reader) => rest.newtype_variant_seed(Reading(reader)),
            Content::Tuple(length, receiver) => rest.tuple_variant(length, Visiting(receiver)),
            Content::Struct(fields, receiver) => rest.struct_variant(fields, Visiting(receiver)),
        })
    }
}

/// The only seed that the parser meets.
struct Reading<'a>(Reader<'a>);

impl<'de> DeserializeSeed<'de> for Reading<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        read(parser, self.0)
    }
}

/// The only visitor that the parser meets.
struct Visiting<'a>(&'a mut dyn Receiver);

macro_rules! scalars {
    ($($method:ident($($value:ident: $type:ty)?) $found:expr,)*) => {$(
        fn $method<E: Error>(self $(, $value: $type)?) -> Result<(), E> {
            self.0.receive($found).map_err(|problem| problem.raised())
        }
    )*};
}

impl<'de> Visitor<'de> for Visiting<'_> {
    type Value = ();

    scalars! {
        visit_bool(value: bool) Found::Bool(value),
        visit_i64(value: i64) Found::Signed(value),
        visit_u64(value: u64) Found::Unsigned(value),
        visit_f64(value: f64) Found::Float(value),
        visit_str(value: &str) Found::Text(value),
        visit_bytes(value: &[u8]) Found::Bytes(value),
        visit_none() Found::None,
        visit_unit() Found::Unit,
    }

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }

    fn visit_some<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        read(parser, &mut |node| self.0.receive(Found::Some(node)))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        read(parser, &mut |node| self.0.receive(Found::Newtype(node)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<(), A::Error> {
        lend(items, |items| self.0.receive(Found::Seq(items)))
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<(), A::Error> {
        lend(entries, |entries| self.0.receive(Found::Map(entries)))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, variant: A) -> Result<(), A::Error> {
        lend(Variant { name: Some(variant), content: None }, |choice| self.0.receive(Found::Enum(choice)))
    }
}
