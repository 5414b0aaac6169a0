//! Rohde & Schwarz `.wv`, a generator's waveform: `{NAME:text}` and `{NAME-length:#bytes}` tags. It has no centre or level.

use std::io::{BufRead, BufReader, Read};

use super::header::Header;
use crate::recording::source::{Input, Plain};
use crate::recording::{Description, LARGEST_METADATA_BYTES, Opened, Problem, SampleFormat};

/// The text before the next `end`.
fn until(input: &mut impl BufRead, end: u8) -> Result<String, Problem> {
    let mut bytes = Vec::new();
    input.read_until(end, &mut bytes)?;
    match bytes.pop() {
        Some(last) if last == end => Ok(String::from_utf8_lossy(&bytes).into()),
        _ => Err(Problem::Truncated("tags, or they are over the limit of 16 MiB")),
    }
}

pub(super) fn open(input: Input) -> Result<Opened, Problem> {
    let (mut input, mut tags) = (BufReader::new(input).take(LARGEST_METADATA_BYTES), Vec::new());
    let sample_bytes = loop {
        until(&mut input, b'{')?;
        let name = until(&mut input, b':')?;
        match name.rsplit_once('-').and_then(|(name, length)| Some((name, length.trim().parse::<u64>().ok()?))) {
            Some(("WAVEFORM", length)) => break until(&mut input, b'#').map(|_| length.saturating_sub(1))?,
            Some(("WWAVEFORM", _)) => return Err(Problem::Malformed("its waveform is encrypted".into())),
            Some((_, length)) => drop(std::io::copy(&mut input.by_ref().take(length), &mut std::io::sink())?),
            None => tags.push((name, until(&mut input, b'}')?)),
        }
    };
    let header = Header::new("Rohde & Schwarz", tags.iter().map(|(name, text)| (name.as_str(), text.as_str())));
    let description = Description {
        format: Some(SampleFormat::CS16),
        rate_hz: header.positive("CLOCK")?,
        is_centred: true,
        ..Description::default()
    };
    Ok((Plain::boxed(Box::new(input.into_inner()), Some(sample_bytes)), description))
}
