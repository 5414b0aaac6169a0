//! WAV and RF64, with the `auxi` chunk in which SDR programs keep the centre frequency.
//!
//! Audio crates refuse the zero and overlong sizes that an interrupted recording leaves, so the chunks are walked here.

use std::io::Read;

use super::format::Number;
use super::{Description, Problem, SampleFormat, little_endian};

const MOST_CHUNKS: usize = 256;
/// The most that is read of a chunk before the samples.
const LARGEST_CHUNK_BYTES: u64 = 16 << 20;

/// Reads up to the first sample.
pub(super) fn describe(reader: &mut impl Read) -> Result<Description, Problem> {
    let mut take = |count: u64| {
        let mut bytes = Vec::new();
        reader.by_ref().take(count).read_to_end(&mut bytes)?;
        if (bytes.len() as u64) < count { Err(Problem::Truncated("header")) } else { Ok(bytes) }
    };
    if &take(12)?[8..] != b"WAVE" {
        return Err(Problem::Malformed("it is a RIFF file, but not a WAV".into()));
    }
    let (mut description, mut long_size) = (Description::default(), None);
    for _ in 0..MOST_CHUNKS {
        let header = take(8)?;
        let (id, size) = (&header[..4], little_endian(&header, 4, 4));
        if id == b"data" {
            // A recorder that was stopped, or that wrote to a pipe, leaves zero or a huge figure.
            description.data_bytes =
                Some(size).filter(|size| *size < 0x7FFF_0000).or(long_size).filter(|size| *size > 0);
            return description
                .format
                .map(|_| description)
                .ok_or(Problem::Malformed("its samples come before their format".into()));
        } else if size > LARGEST_CHUNK_BYTES {
            return Err(Problem::Malformed(format!(
                "a chunk of {size} bytes before the samples is over the limit of 16 MiB"
            )));
        }
        let body = take(size.next_multiple_of(2))?;
        match id {
            b"fmt " => description = Description { centre_hz: description.centre_hz, ..format_chunk(&body)? },
            b"ds64" => long_size = Some(little_endian(&body, 8, 8)),
            b"auxi" => description.centre_hz = auxi_centre_hz(&body).filter(|hz| *hz > 0.0),
            _ => {}
        }
    }
    Err(Problem::Malformed(format!("it has over {MOST_CHUNKS} chunks before its samples")))
}

fn format_chunk(body: &[u8]) -> Result<Description, Problem> {
    const EXTENSIBLE: u64 = 0xFFFE;
    let tag = Some(little_endian(body, 0, 2)).filter(|tag| *tag != EXTENSIBLE).unwrap_or(little_endian(body, 24, 2));
    let (channels, bits) = (little_endian(body, 2, 2) as usize, little_endian(body, 14, 2) as usize);
    let number = match (tag, bits) {
        (1, 8) => Number::Unsigned,
        (1, 16 | 24 | 32) => Number::Signed,
        (3, 32 | 64) => Number::Float,
        _ => {
            return Err(Problem::Malformed(format!(
                "its samples are of type {tag} with {bits} bits; only integer PCM and float are read"
            )));
        }
    };
    if !matches!(channels, 1 | 2) {
        return Err(Problem::Malformed(format!("it has {channels} channels; only one or two are read")));
    }
    let rate_hz = Some(little_endian(body, 4, 4) as f64);
    Ok(Description {
        format: Some(SampleFormat::new(number, bits)),
        rate_hz,
        channels: Some(channels),
        ..Description::default()
    })
}

/// SDR Console writes XML in UTF-16; the others write a structure with the centre at byte 32.
fn auxi_centre_hz(body: &[u8]) -> Option<f64> {
    let text: String = body.iter().filter(|byte| byte.is_ascii_graphic()).map(|byte| char::from(*byte)).collect();
    if text.starts_with("<?xml") {
        return text.split_once("RadioCenterFreq=\"")?.1.split('"').next()?.parse().ok();
    }
    Some(little_endian(body, 32, 4) as f64)
}

/// A mono WAV file of integer samples.
pub(crate) fn mono(format: SampleFormat, rate_hz: u32, data: &[u8]) -> Vec<u8> {
    let (size, bytes) = (data.len() as u32, format.bytes() as u32);
    let words = [16, 1 << 16 | 1, rate_hz, rate_hz * bytes, (8 * bytes) << 16 | bytes].map(u32::to_le_bytes).concat();
    [b"RIFF", &(size + 36).to_le_bytes()[..], b"WAVEfmt ", &words, b"data", &size.to_le_bytes(), data].concat()
}
