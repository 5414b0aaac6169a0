//! How one value of a sample is stored.

use std::fmt;
use std::str::FromStr;

/// A float beyond this is damage, and its square would overflow.
const LARGEST_VALUE: f32 = 1e9;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Number {
    Unsigned,
    Signed,
    Float,
    /// The two laws of ITU-T G.711.
    MuLaw,
    ALaw,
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
    /// Finds a converter's rails at whatever level a driver has scaled them to, by the values that pile up there.
    ///
    /// A sine that is not clipped spends less time on its very peak than in the twentieth of its range just below.
    pub fn of(values: &[f32]) -> Self {
        let on_rail = |sign: f32| {
            let rail =
                f32::from_bits(values.iter().fold(0, |most, value| most.max((sign * value).to_bits() as i32)) as u32);
            let on = values.iter().filter(|value| sign * **value == rail).count();
            if on < 3 {
                return 0;
            }
            let near = values.iter().filter(|value| sign * **value > 0.95 * rail).count().saturating_sub(on);
            // Some drivers put their rails just inside full scale. Elsewhere, a rail must be plain to be believed.
            let is_rail = if (0.98..=1.0).contains(&rail) { 4 * on > near } else { 2 * on > 3 * near };
            if is_rail && near > 0 { on } else { 0 }
        };
        let (high, low) = (on_rail(1.0), on_rail(-1.0));
        Self { at_full_scale: if high > 0 && low > 0 { high + low } else { 0 }, unusable: 0 }
    }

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

    /// The stored number that reads as 1.
    pub(super) fn full_scale(self) -> f64 {
        if self.number == Number::Float { 1.0 } else { 2f64.powi(self.used_bits as i32 - 1) }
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
        let mut unusable = 0;
        if self.number == Number::Float {
            for value in values.iter_mut().filter(|value| value.is_nan() || value.abs() > LARGEST_VALUE) {
                *value = 0.0;
                unusable += 1;
            }
        }
        let at_limit =
            if self.number == Number::Float { 0 } else { values.iter().filter(|value| value.abs() > 0.9999).count() };
        Tally { at_full_scale: at_limit.max(Tally::of(values).at_full_scale), unusable }
    }

    fn decode_one(self, stored: &[u8]) -> f32 {
        let append = |word: u64, byte: &u8| word << 8 | u64::from(*byte);
        let word = if self.big_endian { stored.iter().fold(0, append) } else { stored.iter().rev().fold(0, append) };
        let full_scale = (1u64 << (self.used_bits - 1)) as f64;
        match self.number {
            Number::Float if self.bits == 32 => f32::from_bits(word as u32),
            Number::Float => f64::from_bits(word) as f32,
            Number::Signed => (((word << (64 - self.bits)) as i64 >> (64 - self.bits)) as f64 / full_scale) as f32,
            Number::MuLaw | Number::ALaw => expanded(word as u8, self.number),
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

/// A companded byte is a sign, three bits of segment and four of step. Some of them are stored inverted.
fn expanded(byte: u8, law: Number) -> f32 {
    let code = if law == Number::MuLaw { byte ^ 0x7F } else { byte ^ 0x55 };
    let (segment, step) = (code >> 4 & 7, i32::from(code & 15));
    let size = match (law, segment) {
        (Number::MuLaw, _) => ((8 * step + 132) << segment) - 132,
        (_, 0) => 16 * step + 8,
        _ => (16 * step + 264) << (segment - 1),
    };
    (if code & 0x80 == 0 { -size } else { size }) as f32 / 32768.0
}

/// Converts offset-binary bytes, and counts those at either rail.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw", "x86_64+avx2"))]
fn decode_bytes(bytes: &[u8], sign_flip: u8, middle: f32, values: &mut [f32]) -> usize {
    // The last bit of this number is worth 1/128, so a byte that is put there needs no converting or scaling.
    const BASE: f32 = 65536.0;
    const PIECE: usize = 4096;
    let (base, mut at_rails) = (BASE.to_bits() | u32::from(sign_flip), 0);
    // The pieces after the first start on a line of the cache, where stores are quickest.
    let first = values.as_ptr().align_offset(64).min(values.len()).min(bytes.len());
    let (values, bytes) = (values.split_at_mut(first), bytes.split_at(first));
    for (values, bytes) in
        [(values.0, bytes.0)].into_iter().chain(values.1.chunks_mut(PIECE).zip(bytes.1.chunks(PIECE)))
    {
        for (value, byte) in values.iter_mut().zip(bytes) {
            *value = (f32::from_bits(base ^ u32::from(*byte)) - (BASE + 1.0)) + (1.0 - middle / 128.0);
        }
        // Most pieces touch neither rail, which is far quicker to see than to count.
        let (mut nearest, mut count) = (u8::MAX, 0u16);
        for byte in bytes {
            nearest = nearest.min(from_rail(*byte, sign_flip));
        }
        if nearest < 2 {
            for byte in bytes {
                count = count.wrapping_add(u16::from(from_rail(*byte, sign_flip) < 2));
            }
        }
        at_rails += usize::from(count);
    }
    at_rails
}

/// Both rails wrap round to below 2.
#[inline(always)]
fn from_rail(byte: u8, sign_flip: u8) -> u8 {
    (byte ^ sign_flip).wrapping_add(1)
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
            _ => {
                return Err(format!(
                    "{text:?} is no sample format; the usual ones are cu8, cs8, cs16 and cf32, and rs16 for audio"
                ));
            }
        };
        Ok(Self { big_endian: lower.ends_with("_be"), ..Self::new(number, bits) })
    }
}

/// A format as a user gives it, where a leading `r` means real samples: a receiver's audio.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Layout {
    pub format: SampleFormat,
    pub is_real: bool,
}

impl FromStr for Layout {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Ok(Self { format: text.parse()?, is_real: text.starts_with(['r', 'R']) })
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
            Number::MuLaw => "µ-law",
            Number::ALaw => "A-law",
        };
        write!(f, "{}-bit {number}", self.used_bits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::noise::Random;

    /// The values are those of the tables in G.711, scaled to 16 bits.
    #[rstest::rstest]
    #[case(Number::MuLaw, [0xFF, 0xFE, 0x80, 0x00], [0.0, 8.0, 32124.0, -32124.0])]
    #[case(Number::ALaw, [0xD5, 0x55, 0xAA, 0x2A], [8.0, -8.0, 32256.0, -32256.0])]
    fn companded_bytes_are_expanded(#[case] law: Number, #[case] bytes: [u8; 4], #[case] expected: [f32; 4]) {
        let mut values = [0.0; 4];
        SampleFormat::new(law, 8).decode(&bytes, &mut values);
        assert_eq!(values.map(|value| value * 32768.0), expected);
    }

    /// A noisy carrier through an 8-bit converter whose driver gives `(code - 127.4) * scale`.
    #[rstest::rstest]
    #[case::soapy_rails(SampleFormat::CF32, 1.0 / 128.0, 1.6, true)]
    #[case::barely(SampleFormat::CF32, 1.0 / 128.0, 1.02, true)]
    #[case::in_sixteen_bits(SampleFormat::CS16, 1.0 / 128.0, 1.6, true)]
    #[case::twelve_bits_in_sixteen(SampleFormat::CS16, 1.0 / 2048.0, 1.2, true)]
    #[case::unscaled(SampleFormat::CF32, 1.0, 1.2, true)]
    #[case::loud(SampleFormat::CF32, 1.0 / 128.0, 0.95, false)]
    #[case::moderate(SampleFormat::CS16, 1.0 / 128.0, 0.25, false)]
    #[case::only_noise(SampleFormat::CF32, 1.0 / 128.0, 0.0, false)]
    fn rails_are_found_wherever_they_lie(
        #[case] format: SampleFormat,
        #[case] scale: f32,
        #[case] amplitude: f32,
        #[case] is_clipped: bool,
    ) {
        let noise = Random::new(1).noise(4096, 1.0);
        let convert = |value: f32| ((value + 127.5).round().clamp(0.0, 255.0) - 127.4) * scale;
        let samples = noise
            .iter()
            .zip(0..)
            .map(|(noise, at)| noise + crate::dsp::phasor(0.1234 * f64::from(at)) * 127.5 * amplitude);
        let mut values: Vec<f32> = samples.flat_map(|sample| [convert(sample.re), convert(sample.im)]).collect();
        assert_eq!(format.decode(&format.encode(&values), &mut values).is_clipped(4096), is_clipped);
    }
}
