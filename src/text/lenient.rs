//! A deserializer that reads each number, truth value and choice from its text, as people type them.

use std::fmt;

use serde::Deserialize;
use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error, Expected, IntoDeserializer, MapAccess, SeqAccess, VariantAccess,
    Visitor,
};

use super::erased::{Choice, Content, Entries, Found, Items, Names, Node, Problem, Reader, Receiver, Wanted};
use super::{number, spelt_alike};

/// A number in which a point may part the thousands, so that `6.500` is not clear.
#[derive(Deserialize)]
pub(crate) struct WideRanging(pub f64);

/// Wraps a value in a file, or its items, entries or variant.
struct Lenient<'a, T: ?Sized>(&'a mut T);

/// Makes a seed's value from the node that `find` gives to the reader, if it gives one.
pub(super) fn seeded<'de, S: DeserializeSeed<'de>, E>(
    seed: S,
    find: impl FnOnce(Reader<'_>) -> Result<(), E>,
) -> Result<Option<S::Value>, E> {
    let (mut seed, mut value) = (Some(seed), None);
    find(&mut |node| {
        value = Some(seed.take().ok_or_else(Problem::out_of_turn)?.deserialize(Lenient(node))?);
        Ok(())
    })?;
    Ok(value)
}

struct Keeping<V, F, T> {
    unused: Option<(V, F)>,
    value: Option<T>,
}

impl<V: Expected, F, T> Expected for Keeping<V, F, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.unused.as_ref().map_or(Ok(()), |(visitor, _)| visitor.fmt(f))
    }
}

impl<V: Expected, F: FnOnce(V, Found<'_>) -> Result<T, Problem>, T> Receiver for Keeping<V, F, T> {
    fn receive(&mut self, found: Found<'_>) -> Result<(), Problem> {
        let (visitor, visit) = self.unused.take().ok_or_else(Problem::out_of_turn)?;
        self.value = Some(visit(visitor, found)?);
        Ok(())
    }
}

/// Makes a visitor's value from what `find` gives to the receiver.
fn visited<V: Expected, T>(
    visitor: V,
    visit: impl FnOnce(V, Found<'_>) -> Result<T, Problem>,
    find: impl FnOnce(&mut dyn Receiver) -> Result<(), Problem>,
) -> Result<T, Problem> {
    let mut keeping = Keeping { unused: Some((visitor, visit)), value: None };
    find(&mut keeping)?;
    keeping.value.ok_or_else(Problem::out_of_turn)
}

// Only those methods of a visitor are compiled which the parser can call for it.

fn as_anything<'de, V: Visitor<'de>>(visitor: V, found: Found<'_>) -> Result<V::Value, Problem> {
    match found {
        Found::Bool(value) => visitor.visit_bool(value),
        Found::Signed(value) => visitor.visit_i64(value),
        Found::Unsigned(value) => visitor.visit_u64(value),
        Found::Float(value) => visitor.visit_f64(value),
        Found::Text(value) => visitor.visit_str(value),
        Found::Bytes(value) => visitor.visit_bytes(value),
        Found::Unit => visitor.visit_unit(),
        Found::Seq(items) => visitor.visit_seq(Lenient(items)),
        Found::Map(entries) => visitor.visit_map(Lenient(entries)),
        other => as_option(visitor, other),
    }
}

fn as_text<'de, V: Visitor<'de>>(visitor: V, found: Found<'_>) -> Result<V::Value, Problem> {
    let Found::Text(text) = found else { return Err(found.instead_of(&visitor)) };
    visitor.visit_str(text)
}

fn as_option<'de, V: Visitor<'de>>(visitor: V, found: Found<'_>) -> Result<V::Value, Problem> {
    match found {
        Found::None => visitor.visit_none(),
        Found::Some(node) => visitor.visit_some(Lenient(node)),
        other => Err(other.instead_of(&visitor)),
    }
}

fn as_newtype<'de, V: Visitor<'de>>(visitor: V, found: Found<'_>) -> Result<V::Value, Problem> {
    let Found::Newtype(node) = found else { return Err(found.instead_of(&visitor)) };
    visitor.visit_newtype_struct(Lenient(node))
}

fn as_seq<'de, V: Visitor<'de>>(visitor: V, found: Found<'_>) -> Result<V::Value, Problem> {
    let Found::Seq(items) = found else { return Err(found.instead_of(&visitor)) };
    visitor.visit_seq(Lenient(items))
}

fn as_map<'de, V: Visitor<'de>>(visitor: V, found: Found<'_>) -> Result<V::Value, Problem> {
    let Found::Map(entries) = found else { return Err(found.instead_of(&visitor)) };
    visitor.visit_map(Lenient(entries))
}

/// Reads a scalar's text. A mistake that is found in here gets its line.
fn scalar<T>(
    node: &mut dyn Node,
    expected: &'static str,
    read: impl FnOnce(&str) -> Result<T, Problem>,
) -> Result<T, Problem> {
    let visit = |expected, found: Found<'_>| match found {
        Found::Text(text) => read(text),
        other => Err(other.instead_of(&expected)),
    };
    visited(expected, visit, |receiver| node.read(Wanted::String, receiver))
}

fn truth(node: &mut dyn Node) -> Result<bool, Problem> {
    scalar(node, "true or false", |typed| match typed.trim().to_lowercase().as_str() {
        "true" | "yes" | "y" | "on" => Ok(true),
        "false" | "no" | "n" | "off" => Ok(false),
        _ => Err(Problem::custom(format!("{typed:?} is neither true nor false"))),
    })
}

fn whole_number(node: &mut dyn Node, least: i128, most: i128) -> Result<i128, Problem> {
    scalar(node, "a whole number", |text| number::parse_whole(text, least, most).map_err(Problem::custom))
}

fn real_number(node: &mut dyn Node, parse: fn(&str) -> Result<f64, number::NumberError>) -> Result<f64, Problem> {
    scalar(node, "a number", |text| parse(text).map_err(Problem::custom))
}

macro_rules! whole_numbers {
    ($($method:ident $visit:ident $type:ty),*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Problem> {
            visitor.$visit(whole_number(self.0, <$type>::MIN.into(), <$type>::MAX.into())? as $type)
        }
    )*};
}

macro_rules! handed_on {
    ($($method:ident($($name:ident: $type:ty),*) $wanted:expr, $visit:ident;)*) => {$(
        fn $method<V: Visitor<'de>>(self, $($name: $type,)* visitor: V) -> Result<V::Value, Problem> {
            visited(visitor, $visit, |receiver| self.0.read($wanted, receiver))
        }
    )*};
}

impl<'de> Deserializer<'de> for Lenient<'_, dyn Node + '_> {
    type Error = Problem;

    whole_numbers! {
        deserialize_u8 visit_u8 u8, deserialize_u16 visit_u16 u16, deserialize_u32 visit_u32 u32, deserialize_u64 visit_u64 u64,
        deserialize_i8 visit_i8 i8, deserialize_i16 visit_i16 i16, deserialize_i32 visit_i32 i32, deserialize_i64 visit_i64 i64
    }

    handed_on! {
        deserialize_any() Wanted::Any, as_anything;
        deserialize_ignored_any() Wanted::Ignored, as_anything;
        deserialize_char() Wanted::Char, as_text;
        deserialize_str() Wanted::Str, as_text;
        deserialize_string() Wanted::String, as_text;
        deserialize_identifier() Wanted::Identifier, as_text;
        deserialize_bytes() Wanted::Bytes, as_anything;
        deserialize_byte_buf() Wanted::Bytes, as_anything;
        deserialize_option() Wanted::Option, as_option;
        deserialize_unit() Wanted::Unit, as_anything;
        deserialize_unit_struct(_name: &'static str) Wanted::Unit, as_anything;
        deserialize_seq() Wanted::Seq, as_seq;
        deserialize_tuple(length: usize) Wanted::Tuple(length), as_seq;
        deserialize_tuple_struct(_name: &'static str, length: usize) Wanted::Tuple(length), as_seq;
        deserialize_map() Wanted::Map, as_map;
        deserialize_struct(name: &'static str, fields: Names) Wanted::Struct(name, fields), as_map;
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Problem> {
        visitor.visit_bool(truth(self.0)?)
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Problem> {
        self.deserialize_f64(visitor)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Problem> {
        visitor.visit_f64(real_number(self.0, number::parse)?)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Result<V::Value, Problem> {
        if name == stringify!(WideRanging) {
            visitor.visit_newtype_struct(real_number(self.0, number::parse_wide_ranging)?.into_deserializer())
        } else {
            visited(visitor, as_newtype, |receiver| self.0.read(Wanted::Newtype(name), receiver))
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value, Problem> {
        let visit = |visitor: V, found: Found<'_>| match found {
            Found::Enum(choice) => visitor.visit_enum(Among(choice, variants)),
            other => Err(other.instead_of(&visitor)),
        };
        visited(visitor, visit, |receiver| self.0.read(Wanted::Enum(name, variants), receiver))
    }
}

impl<'de> SeqAccess<'de> for Lenient<'_, dyn Items + '_> {
    type Error = Problem;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Problem> {
        seeded(seed, |reader| self.0.item(reader))
    }
}

impl<'de> MapAccess<'de> for Lenient<'_, dyn Entries + '_> {
    type Error = Problem;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Problem> {
        seeded(seed, |reader| self.0.key(reader))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Problem> {
        seeded(seed, |reader| self.0.value(reader))?.ok_or_else(Problem::out_of_turn)
    }
}

/// A variant, with the names that it may have.
struct Among<'a>(&'a mut dyn Choice, Names);

fn variant_name(node: &mut dyn Node, names: Names) -> Result<String, Problem> {
    let typed = String::deserialize(Lenient(node))?;
    let known = names.iter().find(|name| spelt_alike(name, &typed) && !names.contains(&typed.as_str()));
    Ok(known.map_or(typed, |name| name.to_string()))
}

impl<'de> EnumAccess<'de> for Among<'_> {
    type Error = Problem;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Problem> {
        let (mut seed, mut variant) = (Some(seed), None);
        self.0.name(&mut |node| {
            let (seed, name) = (seed.take().ok_or_else(Problem::out_of_turn)?, variant_name(node, self.1)?);
            variant = Some(seed.deserialize(name.as_str().into_deserializer())?);
            Ok(())
        })?;
        Ok((variant.ok_or_else(Problem::out_of_turn)?, self))
    }
}

impl<'de> VariantAccess<'de> for Among<'_> {
    type Error = Problem;

    fn unit_variant(self) -> Result<(), Problem> {
        self.0.content(Content::Unit)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Problem> {
        seeded(seed, |reader| self.0.content(Content::Newtype(reader)))?.ok_or_else(Problem::out_of_turn)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Problem> {
        visited(visitor, as_seq, |receiver| self.0.content(Content::Tuple(length, receiver)))
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Problem> {
        visited(visitor, as_map, |receiver| self.0.content(Content::Struct(fields, receiver)))
    }
}
