//! WAV and RF64, with the `auxi` chunk in which SDR programs keep the centre frequency.
//!
//! Audio crates refuse the zero and overlong sizes that an interrupted recording leaves, so the chunks are walked here.

use std::io::{BufReader, Cursor, Read};

use super::format::Number;
use super::source::{Input, Source, little_endian, take_up_to, truncated};
use super::{Description, LARGEST_METADATA_BYTES, Opened, Problem, SampleFormat};

const MOST_CHUNKS: usize = 256;
/// A recorder that writes to a pipe gives a size from here up.
const UNKNOWN_SIZE: u64 = 0x7FFF_0000;
/// The chunks that hold no samples, and are passed over without a word.
const METADATA: [&[u8; 4]; 18] = [
    b"LIST", b"id3 ", b"ID3 ", b"cue ", b"bext", b"kiwi", b"auxi", b"JUNK", b"junk", b"PAD ", b"fact", b"smpl",
    b"iXML", b"_PMX", b"PEAK", b"acid", b"inst", b"DISP",
];
const KIWI_REMARK: &str = "a KiwiSDR rounds the sample rate in its header, so allow 100 ppm in --reference-ppm";

/// The samples of every `data` chunk, and any that lie beyond a length that the recorder never brought up to date.
struct Samples {
    input: BufReader<Input>,
    /// Bytes that were looked at, and belong in front of `input`.
    ahead: Cursor<Vec<u8>>,
    /// The place in the file, and where its header says that it ends.
    at: u64,
    stated_end: u64,
    /// What is left of this run of samples. Nothing means all the rest of the file.
    left: Option<u64>,
    is_padded: bool,
    description: Description,
    /// Where the samples went on past their stated length.
    overran_at: Option<u64>,
    joins: usize,
    skipped_bytes: u64,
    remarks: Vec<String>,
}

pub(super) fn open(input: Input) -> Result<Opened, Problem> {
    let mut samples = Samples {
        input: BufReader::new(input),
        ahead: Cursor::default(),
        at: 0,
        stated_end: 0,
        left: None,
        is_padded: false,
        description: Description::default(),
        overran_at: None,
        joins: 0,
        skipped_bytes: 0,
        remarks: Vec::new(),
    };
    samples.description = samples.header()?;
    let description = samples.description.clone();
    Ok((Box::new(samples), description))
}

impl Samples {
    fn rest(&mut self) -> impl Read {
        (&mut self.ahead).chain(&mut self.input)
    }

    fn take_exactly(&mut self, count: u64) -> Result<Vec<u8>, Problem> {
        let bytes = take_up_to(&mut self.rest(), count)?;
        self.at += bytes.len() as u64;
        if bytes.len() as u64 == count { Ok(bytes) } else { Err(Problem::Truncated("header")) }
    }

    fn skip(&mut self, count: u64) -> std::io::Result<u64> {
        let skipped = std::io::copy(&mut self.rest().take(count), &mut std::io::sink())?;
        self.at += skipped;
        Ok(skipped)
    }

    fn peek(&mut self) -> std::io::Result<Vec<u8>> {
        let bytes = take_up_to(&mut self.rest(), 13)?;
        self.ahead = Cursor::new(bytes.clone());
        Ok(bytes)
    }

    /// Reads up to the first sample.
    fn header(&mut self) -> Result<Description, Problem> {
        let riff = self.take_exactly(12)?;
        if &riff[8..] != b"WAVE" {
            return Err(Problem::Malformed("it is a RIFF file, but not a WAV".into()));
        }
        self.stated_end = self.at - 4 + little_endian(&riff, 4, 4);
        let (mut description, mut long_size) = (Description::default(), None);
        for _ in 0..MOST_CHUNKS {
            let header = self.take_exactly(8)?;
            let (id, size) = (&header[..4], little_endian(&header, 4, 4));
            if id == b"data" {
                self.begin(Some(size).filter(|size| *size < UNKNOWN_SIZE).or(long_size));
                let unformatted = Problem::Malformed("its samples come before their format".into());
                return description.format.map(|_| description).ok_or(unformatted);
            } else if size > LARGEST_METADATA_BYTES {
                return Err(Problem::Malformed(format!(
                    "a chunk of {size} bytes before the samples is over the limit of 16 MiB"
                )));
            }
            let body = self.take_exactly(size.next_multiple_of(2))?;
            match id {
                b"fmt " => description = Description { centre_hz: description.centre_hz, ..format_chunk(&body)? },
                b"ds64" => long_size = Some(little_endian(&body, 8, 8)),
                b"auxi" => description.centre_hz = auxi_centre_hz(&body).filter(|hz| *hz > 0.0),
                b"kiwi" if self.remarks.is_empty() => self.remarks.push(KIWI_REMARK.into()),
                _ => {}
            }
        }
        Err(Problem::Malformed(format!("it has over {MOST_CHUNKS} chunks before its samples")))
    }

    fn begin(&mut self, size: Option<u64>) {
        self.left = size;
        self.is_padded = size.is_some_and(|size| size % 2 == 1);
    }

    /// The name and size of the chunk that these bytes begin. Samples can look like letters, so it must be a known
    /// one, or fit the file's stated length.
    fn chunk(&self, bytes: &[u8]) -> Option<([u8; 4], u64)> {
        let (id, size) = (*bytes.get(..8)?.first_chunk::<4>()?, little_endian(bytes, 4, 4));
        let is_known = METADATA.contains(&&id) || matches!(&id, b"data" | b"RIFF" | b"RF64");
        let is_named = id.iter().all(|byte| byte.is_ascii_alphanumeric() || b" _".contains(byte));
        let fits = self.stated_end < UNKNOWN_SIZE && self.at + 8 + size <= self.stated_end;
        (is_known || is_named && fits).then_some((id, size))
    }

    /// Goes on to the next samples, and says whether there are any.
    fn advance(&mut self) -> std::io::Result<bool> {
        loop {
            let mut next = self.peek()?;
            let is_pad = |next: &[u8]| next.len() == 1 || next.first() == Some(&0) && self.chunk(&next[1..]).is_some();
            if self.is_padded && is_pad(&next) {
                self.skip(1)?;
                next.remove(0);
            }
            match self.chunk(&next) {
                _ if next.is_empty() => return Ok(false),
                Some((id, size)) if &id == b"data" => {
                    self.skip(8)?;
                    self.begin(Some(size).filter(|size| *size < UNKNOWN_SIZE));
                    return Ok(true);
                }
                Some((id, _)) if matches!(&id, b"RIFF" | b"RF64") => return self.join(),
                Some((id, size)) => {
                    let skipped = self.skip(8 + size)?;
                    self.is_padded = size % 2 == 1;
                    if !METADATA.contains(&&id) || size > LARGEST_METADATA_BYTES || skipped < 8 + size {
                        self.skipped_bytes += skipped;
                    }
                }
                None => {
                    self.overran_at = Some(self.at);
                    self.begin(None);
                    return Ok(true);
                }
            }
        }
    }

    /// Another file has been appended.
    fn join(&mut self) -> std::io::Result<bool> {
        let start = self.at;
        if self.header().is_ok_and(|next| next == self.description) {
            self.joins += 1;
            return Ok(true);
        }
        self.skip(u64::MAX)?;
        self.begin(Some(0));
        let length = self.at - start;
        self.remarks.push(format!("its last {length} bytes are another recording, of another form, and were left out"));
        Ok(false)
    }
}

impl Read for Samples {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        while self.left == Some(0) {
            if !self.advance()? {
                return Ok(0);
            }
        }
        let left = self.left.unwrap_or(u64::MAX);
        let count = self.rest().take(left).read(buffer)?;
        self.at += count as u64;
        self.left = self.left.map(|left| left - count as u64);
        Ok(count)
    }
}

impl Source for Samples {
    fn remarks(&self) -> Vec<String> {
        let remarks = [
            self.left.filter(|left| *left > 0).map(truncated),
            self.overran_at.map(|at| {
                format!("the length in its header is stale; the {} bytes after that were read as samples", self.at - at)
            }),
            (self.joins > 0).then(|| {
                format!("it is {} recordings joined together, and times run on across each join", self.joins + 1)
            }),
            (self.skipped_bytes > 0)
                .then(|| format!("{} bytes in chunks that are not samples were left out", self.skipped_bytes)),
        ];
        self.remarks.iter().cloned().chain(remarks.into_iter().flatten()).collect()
    }
}

fn format_chunk(body: &[u8]) -> Result<Description, Problem> {
    const EXTENSIBLE: u64 = 0xFFFE;
    let tag = Some(little_endian(body, 0, 2)).filter(|tag| *tag != EXTENSIBLE).unwrap_or(little_endian(body, 24, 2));
    let (channels, bits) = (little_endian(body, 2, 2) as usize, little_endian(body, 14, 2) as usize);
    let number = match (tag, bits) {
        (1, 8) => Number::Unsigned,
        (1, 16 | 24 | 32) => Number::Signed,
        (3, 32 | 64) => Number::Float,
        (6, 8) => Number::ALaw,
        (7, 8) => Number::MuLaw,
        _ => {
            return Err(Problem::Malformed(format!(
                "its samples are of type {tag} with {bits} bits; only integer PCM, float, µ-law and A-law are read"
            )));
        }
    };
    if !matches!(channels, 1 | 2) {
        return Err(Problem::Channels(channels));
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
