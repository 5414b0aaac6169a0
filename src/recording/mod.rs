//! IQ and audio files, as SDR programs save them.
//!
//! Rate, centre and format come from an option, or else from the file's metadata, or else from its name. None is guessed.

mod format;
mod name;
mod sdriq;
pub(crate) mod sigmf;
pub(crate) mod wav;

use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::path::Path;

pub(crate) use self::format::SampleFormat;
#[cfg(feature = "soapysdr")]
pub(crate) use self::format::Tally;
use crate::dsp::Iq;

const RATES_HZ: std::ops::RangeInclusive<f64> = 1000.0..=100e6;
const BLOCK_FRAMES: usize = 16_384;

/// A recording that cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("{file}: {problem}")]
pub(crate) struct RecordingError {
    pub file: String,
    pub problem: Problem,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Problem {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("the file is truncated within its {0}")]
    Truncated(&'static str),
    #[error("{0}")]
    Malformed(String),
    #[error("the sample rate is in neither its metadata nor its name; give it with --rate")]
    UnknownRate,
    #[error(
        "the sample format is in neither its metadata nor its name; give it with --format (cu8, cs8, cs16 or cf32)"
    )]
    UnknownFormat,
    #[error("a sample rate of {0} Hz is outside the limits of 1 kHz to 100 MHz")]
    Rate(f64),
    #[error("a centre of {0} Hz is outside the limits of 0 to 100 GHz")]
    Centre(f64),
    #[error("it holds no samples; it may be truncated")]
    Empty,
}

/// What one source of information says about a recording.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Description {
    pub format: Option<SampleFormat>,
    pub rate_hz: Option<f64>,
    pub centre_hz: Option<f64>,
    pub channels: Option<usize>,
    pub data_bytes: Option<u64>,
    /// Later points at which the tuning changes or time jumps.
    pub breaks: Vec<Break>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Break {
    pub frame: u64,
    /// Its place in the original stream.
    pub stream_frame: u64,
    pub centre_hz: Option<f64>,
}

pub(crate) struct Recording {
    pub file: String,
    pub format: SampleFormat,
    pub rate_hz: f64,
    pub centre_hz: Option<f64>,
    /// One for audio, two for IQ or stereo.
    pub channels: usize,
    /// Whether two channels may be stereo audio rather than IQ.
    pub is_wav: bool,
    /// Where the rate and centre came from, in words.
    pub provenance: String,
    pub breaks: Vec<Break>,
    reader: Box<dyn Read>,
    promised_bytes: Option<u64>,
    bytes: Vec<u8>,
    taken_bytes: u64,
    unusable_values: usize,
}

impl Recording {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, options: &Description) -> Result<Self, RecordingError> {
        let is_stdin = path == Path::new("-");
        let file = if is_stdin { "standard input".into() } else { path.display().to_string() };
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let opened = match extension.as_str() {
            _ if is_stdin => by_content(Box::new(std::io::stdin()), ""),
            "sigmf" => sigmf::open_archive(path),
            "sigmf-meta" | "sigmf-data" => sigmf::open_pair(path),
            _ => File::open(path).map_err(Problem::from).and_then(|opened| by_content(Box::new(opened), &extension)),
        };
        let named = name::describe(&path.file_name().unwrap_or_default().to_string_lossy());
        let resolved = opened.and_then(|(reader, embedded)| {
            Self::resolve(reader, [options, &embedded, &named], &file, !extension.starts_with("sigmf"))
        });
        resolved.map_err(|problem| RecordingError { file, problem })
    }

    /// Reads a recording that is held in memory.
    pub fn of_bytes(bytes: &[u8], extension: &str) -> Result<Self, Problem> {
        let (reader, embedded) = match extension {
            "sigmf-meta" => (Box::new(Cursor::new(bytes.to_vec())) as Box<dyn Read>, sigmf::describe(bytes)?.0),
            _ => by_content(Box::new(Cursor::new(bytes.to_vec())), extension)?,
        };
        Self::resolve(reader, [&Description::default(), &embedded, &name::describe(extension)], "memory", true)
    }

    fn resolve(
        reader: Box<dyn Read>,
        sources: [&Description; 3],
        file: &str,
        may_be_wav: bool,
    ) -> Result<Self, Problem> {
        let first = |of: fn(&Description) -> Option<f64>| {
            sources
                .iter()
                .zip(["the option", "the file's metadata", "the file's name"])
                .find_map(|(source, origin)| Some((of(source)?, origin)))
        };
        let [options, embedded, named] = sources;
        let (rate_hz, rate_origin) = first(|source| source.rate_hz).ok_or(Problem::UnknownRate)?;
        let format = options.format.or(embedded.format).or(named.format).ok_or(Problem::UnknownFormat)?;
        let (centre, channels) = (first(|source| source.centre_hz), embedded.channels.unwrap_or(2));
        if !RATES_HZ.contains(&rate_hz) {
            return Err(Problem::Rate(rate_hz));
        } else if let Some((centre_hz, _)) = centre.filter(|(hz, _)| !(0.0..=100e9).contains(hz)) {
            return Err(Problem::Centre(centre_hz));
        }
        let tuned = centre
            .filter(|_| channels == 2)
            .map_or(String::new(), |(hz, origin)| format!(", centre {hz} Hz from {origin}"));
        Ok(Self {
            file: file.into(),
            format,
            rate_hz,
            centre_hz: centre.map(|(hz, _)| hz),
            channels,
            is_wav: may_be_wav && embedded.channels.is_some(),
            provenance: format!("{format}, {rate_hz} samples/s from {rate_origin}{tuned}"),
            breaks: embedded.breaks.clone(),
            reader: Box::new(reader.take(embedded.data_bytes.unwrap_or(u64::MAX))),
            promised_bytes: embedded.data_bytes,
            bytes: Vec::new(),
            taken_bytes: 0,
            unusable_values: 0,
        })
    }

    fn frame_bytes(&self) -> usize {
        self.channels * self.format.bytes()
    }

    /// How many frames have been read.
    pub fn frames(&self) -> u64 {
        self.taken_bytes / self.frame_bytes() as u64
    }

    /// Reads the next block, which stops at any break. Says whether it is clipped; nothing at the end.
    ///
    /// A frame of two channels is one complex value. A single channel fills both parts.
    pub fn read(&mut self, block: &mut Vec<Iq>) -> Result<Option<bool>, RecordingError> {
        let until_break =
            self.breaks.iter().filter_map(|next| next.frame.checked_sub(self.frames())).find(|frames| *frames > 0);
        self.bytes.resize(until_break.unwrap_or(u64::MAX).min(BLOCK_FRAMES as u64) as usize * self.frame_bytes(), 0);
        let filled = fill(&mut self.reader, &mut self.bytes).map_err(|error| self.error(error.into()))?;
        self.taken_bytes += filled as u64;
        let frames = filled / self.frame_bytes();
        if frames == 0 {
            return if self.frames() == 0 { Err(self.error(Problem::Empty)) } else { Ok(None) };
        }
        block.resize(frames, Iq::ZERO);
        let values = &mut bytemuck::cast_slice_mut(block)[..frames * self.channels];
        let tally = self.format.decode(&self.bytes[..frames * self.frame_bytes()], values);
        self.unusable_values += tally.unusable;
        if self.channels == 1 {
            let mono: Vec<f32> = values.to_vec();
            block.iter_mut().zip(mono).for_each(|(frame, value)| *frame = Iq::new(value, value));
        }
        Ok(Some(tally.is_clipped(frames)))
    }

    fn error(&self, problem: Problem) -> RecordingError {
        RecordingError { file: self.file.clone(), problem }
    }

    /// What was wrong with the file, once it has been read to its end.
    pub fn warnings(&self) -> Vec<String> {
        let missing =
            self.promised_bytes.and_then(|promised| promised.checked_sub(self.taken_bytes)).filter(|bytes| *bytes > 0);
        let partial = !self.taken_bytes.is_multiple_of(self.frame_bytes() as u64);
        let warnings = [
            missing.map(|bytes| format!("it is truncated: {bytes} bytes that its header promises are missing")),
            (partial && missing.is_none()).then(|| "it is truncated in the middle of a sample".into()),
            (self.unusable_values > 0).then(|| {
                format!("{} values are not numbers or are absurdly large, and were taken as zero", self.unusable_values)
            }),
        ];
        warnings.into_iter().flatten().map(|warning| format!("{}: {warning}", self.file)).collect()
    }
}

type Opened = (Box<dyn Read>, Description);

fn by_content(mut reader: Box<dyn Read>, extension: &str) -> Result<Opened, Problem> {
    let mut magic = [0; 4];
    let length = fill(&mut reader, &mut magic)?;
    let mut reader = BufReader::new(Cursor::new(magic[..length].to_vec()).chain(reader));
    let description = match extension {
        _ if matches!(&magic, b"RIFF" | b"RF64" | b"BW64") => wav::describe(&mut reader)?,
        "wav" | "rf64" if length < 4 => return Err(Problem::Truncated("header")),
        "wav" | "rf64" => return Err(Problem::Malformed("it does not start like a WAV file".into())),
        "sdriq" => sdriq::describe(&mut reader)?,
        _ => Description::default(),
    };
    Ok((Box::new(reader), description))
}

/// Reads until the buffer is full or the input ends.
fn fill(reader: &mut impl Read, buffer: &mut [u8]) -> std::io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match reader.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}

/// The little-endian number in some bytes; those past the end count as zero.
fn little_endian(bytes: &[u8], first: usize, count: usize) -> u64 {
    bytes.iter().skip(first).take(count).rev().fold(0, |value, byte| value << 8 | u64::from(*byte))
}
