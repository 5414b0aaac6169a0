//! IQ and audio files, as SDR programs and analysers save them.
//!
//! Rate, centre and format come from an option, or else from the file's metadata, or else from its name. None is guessed.

mod analyser;
mod archive;
mod compressed;
mod container;
mod format;
mod mpeg;
mod name;
mod ogg;
mod portapack;
mod sdriq;
pub(crate) mod sigmf;
mod source;
pub(crate) mod wav;

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

#[cfg(feature = "soapysdr")]
pub(crate) use self::format::Tally;
pub(crate) use self::format::{Layout, SampleFormat};
use self::source::{Plain, Source};
use crate::dsp::Iq;
use crate::text::signature::Foreign;

const RATES_HZ: std::ops::RangeInclusive<f64> = 1000.0..=100e6;
const BLOCK_FRAMES: usize = 16_384;
const LARGEST_METADATA_BYTES: u64 = 16 << 20;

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
    #[error(transparent)]
    Foreign(#[from] Foreign),
    #[error("it is text, not samples; `decode` reads logs and hex messages")]
    Text,
    #[error("it has {0} channels; only one or two are read")]
    Channels(usize),
    #[error("it is {0}, which states its own format; leave out --format")]
    OwnFormat(&'static str),
    #[error("neither its metadata nor its name gives the sample rate beyond doubt; give it with --rate")]
    UnknownRate,
    #[error(
        "neither its content nor its name shows what kind of file it is. If it holds bare samples, give it with --format: cu8, cs8, cs16 or cf32, or rs16 for audio"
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
    /// How the samples were compressed, and whether that changed them.
    pub codec: Option<&'static str>,
    pub is_lossy: bool,
    /// The power at an analyser's input that reads as full scale.
    pub full_scale_dbm: Option<f64>,
    /// Whether the signal may be taken to lie at the centre, if no centre is given.
    pub is_centred: bool,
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
    pub may_be_audio: bool,
    pub is_lossy: bool,
    pub full_scale_dbm: Option<f64>,
    pub is_centred: bool,
    /// Where the rate and centre came from, in words.
    pub provenance: String,
    pub breaks: Vec<Break>,
    reader: Box<dyn Source>,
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
        let by_content = || container::open(Box::new(File::open(path)?), &extension);
        let opened = match extension.as_str() {
            _ if is_stdin => container::open(Box::new(std::io::stdin()), ""),
            "sigmf" => sigmf::open_archive(path),
            "sigmf-meta" | "sigmf-data" => sigmf::open_pair(path),
            "siqh" | "siqd" => analyser::open_siq_pair(path),
            "xml" | "iq" => analyser::open_signal_hound(path).transpose().unwrap_or_else(by_content),
            "tar" => File::open(path)
                .map_err(Problem::from)
                .and_then(analyser::open_archive)
                .transpose()
                .unwrap_or_else(by_content),
            "c16" | "c8" => by_content().and_then(|(source, embedded)| {
                Ok((source, if embedded.format.is_some() { embedded } else { portapack::describe(path)? }))
            }),
            _ => by_content(),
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
            "sigmf-meta" => (Plain::boxed(Box::new(Cursor::new(bytes.to_vec())), None), sigmf::describe(bytes)?.0),
            "tar" => analyser::open_archive(Cursor::new(bytes.to_vec()))?.ok_or(Problem::Empty)?,
            _ => container::open(Box::new(Cursor::new(bytes.to_vec())), extension)?,
        };
        Self::resolve(reader, [&Description::default(), &embedded, &name::describe(extension)], "memory", true)
    }

    fn resolve(
        reader: Box<dyn Source>,
        sources: [&Description; 3],
        file: &str,
        may_be_audio: bool,
    ) -> Result<Self, Problem> {
        let first = |of: fn(&Description) -> Option<f64>| {
            sources
                .iter()
                .zip(["the option", "the file's metadata", "the file's name"])
                .find_map(|(source, origin)| Some((of(source)?, origin)))
        };
        let [options, embedded, named] = sources;
        if let Some(codec) = embedded.codec.filter(|_| options.format.is_some()) {
            return Err(Problem::OwnFormat(codec));
        }
        let format = options.format.or(embedded.format).or(named.format).ok_or(Problem::UnknownFormat)?;
        let (rate_hz, rate_origin) = first(|source| source.rate_hz).ok_or(Problem::UnknownRate)?;
        let centre = first(|source| source.centre_hz);
        let channels = embedded.channels.or(options.channels).unwrap_or(2);
        if !RATES_HZ.contains(&rate_hz) {
            return Err(Problem::Rate(rate_hz));
        } else if let Some((centre_hz, _)) = centre.filter(|(hz, _)| !(0.0..=100e9).contains(hz)) {
            return Err(Problem::Centre(centre_hz));
        }
        let tuned = centre
            .filter(|_| channels == 2)
            .map_or(String::new(), |(hz, origin)| format!(", centre {hz} Hz from {origin}"));
        let stored = embedded.codec.map_or(format.to_string(), String::from);
        Ok(Self {
            file: file.into(),
            format,
            rate_hz,
            centre_hz: centre.map(|(hz, _)| hz),
            channels,
            may_be_audio: may_be_audio && embedded.channels.is_some(),
            is_lossy: embedded.is_lossy,
            full_scale_dbm: embedded.full_scale_dbm.filter(|_| options.format.is_none()),
            is_centred: embedded.is_centred,
            provenance: format!("{stored}, {rate_hz} samples/s from {rate_origin}{tuned}"),
            breaks: embedded.breaks.clone(),
            reader,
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
        self.read_up_to(None, block)
    }

    /// The same with a block of some other length than the usual one.
    pub fn read_up_to(&mut self, frames: Option<usize>, block: &mut Vec<Iq>) -> Result<Option<bool>, RecordingError> {
        let most = frames.unwrap_or(BLOCK_FRAMES) as u64;
        let until_break =
            self.breaks.iter().filter_map(|next| next.frame.checked_sub(self.frames())).find(|frames| *frames > 0);
        self.bytes.resize(until_break.unwrap_or(u64::MAX).min(most) as usize * self.frame_bytes(), 0);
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
            for (frame, value) in block.iter_mut().zip(mono) {
                *frame = Iq::new(value, value);
            }
        }
        Ok(Some(tally.is_clipped(frames)))
    }

    fn error(&self, problem: Problem) -> RecordingError {
        RecordingError { file: self.file.clone(), problem }
    }

    /// What was wrong with the file, once it has been read to its end.
    pub fn warnings(&self) -> Vec<String> {
        let remarks = self.reader.remarks();
        let partial = !self.taken_bytes.is_multiple_of(self.frame_bytes() as u64);
        let own = [
            (partial && remarks.is_empty()).then(|| "it is truncated in the middle of a sample".into()),
            (self.unusable_values > 0).then(|| {
                format!("{} values are not numbers or are absurdly large, and were taken as zero", self.unusable_values)
            }),
        ];
        remarks
            .into_iter()
            .chain(own.into_iter().flatten())
            .map(|warning| format!("{}: {warning}", self.file))
            .collect()
    }
}

type Opened = (Box<dyn Source>, Description);

/// The file of the same name with another extension, in either case.
fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    [extension.into(), extension.to_uppercase()]
        .map(|own: String| path.with_extension(own))
        .into_iter()
        .find(|path| path.is_file())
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
