//! A bit string, numbered from 1 in transmission order as the Cospas-Sarsat documents number it.

use serde::{Deserialize, Serialize};

/// A character that is not a hexadecimal digit.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("character {column}, {found:?}, is not a hexadecimal digit")]
pub struct HexError {
    column: usize,
    found: char,
}

/// Bits in transmission order. Reading past the end gives zeros, so that a short message cannot cause a panic.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", from = "String")]
pub struct Bits(pub(crate) Vec<bool>);

impl Bits {
    pub(crate) fn zeros(length: usize) -> Self {
        Self(vec![false; length])
    }

    /// Reads hexadecimal digits in either case, ignoring spaces and hyphens.
    pub(crate) fn from_hex(text: &str) -> Result<Self, HexError> {
        let mut bits = Self::default();
        for (index, found) in text.chars().enumerate().filter(|(_, c)| !c.is_whitespace() && *c != '-') {
            let digit = found.to_digit(16).ok_or(HexError { column: index + 1, found })?;
            bits.push(digit.into(), 4);
        }
        Ok(bits)
    }

    /// Upper-case hexadecimal, the last digit padded with zeros.
    pub fn to_hex(&self) -> String {
        (0..self.len().div_ceil(4)).map(|digit| format!("{:X}", self.get(4 * digit + 1, 4 * digit + 4))).collect()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn bit(&self, number: usize) -> bool {
        self.0.get(number.wrapping_sub(1)).copied().unwrap_or(false)
    }

    /// Bits `first` to `last` inclusive, most significant first.
    pub(crate) fn get(&self, first: usize, last: usize) -> u64 {
        (first..=last).fold(0, |value, number| value << 1 | u64::from(self.bit(number)))
    }

    pub(crate) fn get_signed(&self, first: usize, last: usize) -> i64 {
        let spare = 63 - (last - first);
        (self.get(first, last) << spare) as i64 >> spare
    }

    pub(crate) fn all(&self, first: usize, last: usize, level: bool) -> bool {
        (first..=last).all(|number| self.bit(number) == level)
    }

    pub(crate) fn set(&mut self, first: usize, last: usize, value: u64) {
        for number in first..=last {
            self.0[number - 1] = value >> (last - number) & 1 == 1;
        }
    }

    pub(crate) fn push(&mut self, value: u64, width: usize) {
        self.0.extend((0..width).rev().map(|shift| value >> shift & 1 == 1));
    }

    pub(crate) fn slice(&self, first: usize, last: usize) -> Self {
        Self((first..=last).map(|number| self.bit(number)).collect())
    }

    pub(crate) fn then(mut self, tail: &Self) -> Self {
        self.0.extend(&tail.0);
        self
    }

    pub(crate) fn binary(&self, first: usize, last: usize) -> String {
        self.slice(first, last).into()
    }
}

impl From<Bits> for String {
    fn from(bits: Bits) -> Self {
        bits.0.iter().map(|&bit| if bit { '1' } else { '0' }).collect()
    }
}

impl From<String> for Bits {
    fn from(text: String) -> Self {
        Self(text.chars().map(|c| c == '1').collect())
    }
}
