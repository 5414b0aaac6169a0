//! How one value of a sample is stored.

use std::{fmt, str::FromStr};

/// A float beyond this is damage, and its square would overflow.
const LARGEST_VALUE: f32 = 1e9;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Number {
    Unsigned,
    Signed,
    Float,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct SampleFormat {
    pub(super) number: Number,
    pub(super) bits: usize,
    pub(super) big_endian: bool,
    /// Fewer than `bits` where a narrow value is kept in a wide word.
    pub(super) used_bits: usize,
}

/// What was noticed in a block of values.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tally {
    at_full_scale: usize,
    pub unusable: usize,
}

impl Tally {
    pub fn is_clipped(self, frames: usize) -> bool {
        self.at_full_scale > 4 + frames / 200
    }
}

impl SampleFormat {
    pub const CU8: Self = Self::new(Number::Unsigned, 8);
    pub const CS8: Self = Self::new(Number::Signed, 8);
    pub const CS16: Self = Self::new(Number::Signed, 16);
    pub const CF32: Self = Self::new(Number::Float, 32);

    pub(super) const fn new(number: Number, bits: usize) -> Self {
        Self { number, bits, big_endian: false, used_bits: bits }
    }

    pub fn bytes(self) -> usize {
        self.bits / 8
    }

    /// Converts to values whose full scale is 1.
    pub fn decode(self, bytes: &[u8], values: &mut [f32]) -> Tally {
        match self {
            Self::CU8 => return Tally { at_full_scale: decode_bytes(bytes, 0, 127.5, values), unusable: 0 },
            Self::CS8 => return Tally { at_full_scale: decode_bytes(bytes, 0x80, 128.0, values), unusable: 0 },
            Self::CS16 => values
                .iter_mut()
                .zip(bytes.as_chunks().0)
                .for_each(|(value, pair)| *value = f32::from(i16::from_le_bytes(*pair)) / 32768.0),
            Self::CF32 => {
                values.iter_mut().zip(bytes.as_chunks().0).for_each(|(value, four)| *value = f32::from_le_bytes(*four))
            }
            _ => values
                .iter_mut()
                .zip(bytes.chunks_exact(self.bytes()))
                .for_each(|(value, stored)| *value = self.decode_one(stored)),
        }
        if self.number != Number::Float {
            return Tally { at_full_scale: values.iter().filter(|value| value.abs() > 0.9999).count(), unusable: 0 };
        }
        let unusable = values
            .iter_mut()
            .filter(|value| value.is_nan() || value.abs() > LARGEST_VALUE)
            .map(|value| *value = 0.0)
            .count();
        Tally { at_full_scale: 0, unusable }
    }

    fn decode_one(self, stored: &[u8]) -> f32 {
        let append = |word: u64, byte: &u8| word << 8 | u64::from(*byte);
        let word = if self.big_endian { stored.iter().fold(0, append) } else { stored.iter().rev().fold(0, append) };
        let full_scale = (1u64 << (self.used_bits - 1)) as f64;
        match self.number {
            Number::Float if self.bits == 32 => f32::from_bits(word as u32),
            Number::Float => f64::from_bits(word) as f32,
            Number::Signed => (((word << (64 - self.bits)) as i64 >> (64 - self.bits)) as f64 / full_scale) as f32,
            Number::Unsigned => (word as f64 / full_scale - 1.0) as f32,
        }
    }

    /// The reverse of `decode`, for the four raw formats.
    pub fn encode(self, values: &[f32]) -> Vec<u8> {
        match self {
            Self::CU8 => values.iter().map(|value| (value * 128.0 + 128.0) as u8).collect(),
            Self::CS8 => values.iter().map(|value| ((value * 128.0 + 128.5) as u8) ^ 0x80).collect(),
            Self::CS16 => {
                values.iter().flat_map(|value| (((value * 32768.0 + 32768.5) as u16) ^ 0x8000).to_le_bytes()).collect()
            }
            _ => values.iter().flat_map(|value| value.to_le_bytes()).collect(),
        }
    }
}

/// Converts offset-binary bytes, and counts those at either rail.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw", "x86_64+avx2"))]
fn decode_bytes(bytes: &[u8], sign_flip: u8, middle: f32, values: &mut [f32]) -> usize {
    values
        .iter_mut()
        .zip(bytes)
        .for_each(|(value, byte)| *value = (f32::from(byte ^ sign_flip) - middle) * (1.0 / 128.0));
    let at_rail = |byte: &u8| u8::from((byte ^ sign_flip).wrapping_add(1) < 2);
    bytes.chunks(128).map(|run| usize::from(run.iter().map(at_rail).fold(0, u8::wrapping_add))).sum()
}

impl FromStr for SampleFormat {
    type Err = String;

    /// Takes `cu8`, `cs8`, `cs16` and `cf32`, and SigMF's names such as `ci16_le`.
    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.to_lowercase();
        let name = lower.trim_end_matches("_le").trim_end_matches("_be");
        let (number, bits) = match name.strip_prefix(['c', 'r']).unwrap_or(name) {
            "u8" => (Number::Unsigned, 8),
            "u16" => (Number::Unsigned, 16),
            "u32" => (Number::Unsigned, 32),
            "s8" | "i8" => (Number::Signed, 8),
            "s16" | "i16" => (Number::Signed, 16),
            "s32" | "i32" => (Number::Signed, 32),
            "f32" | "file" => (Number::Float, 32),
            "f64" => (Number::Float, 64),
            _ => return Err(format!("{text:?} is no sample format; the usual ones are cu8, cs8, cs16 and cf32")),
        };
        Ok(Self { big_endian: lower.ends_with("_be"), ..Self::new(number, bits) })
    }
}

impl TryFrom<String> for SampleFormat {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl fmt::Display for SampleFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = match self.number {
            Number::Unsigned => "unsigned",
            Number::Signed => "signed",
            Number::Float => "float",
        };
        write!(f, "{}-bit {number}", self.used_bits)
    }
}
