//! FLAC, MP3 and Ogg Vorbis. `symphonia` steps over damage in silence, so what it passes by is counted here.

use std::io::{Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use symphonia::core::codecs::audio::well_known::CODEC_ID_FLAC;
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType};
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;
use symphonia::default::formats::{FlacReader, MpaReader, OggReader};

use super::mpeg::{is_mp3, mp3_frame_bytes};
use super::ogg::Pages;
use super::source::{Input, Source, take_up_to, unread};
use super::{Description, LARGEST_METADATA_BYTES, Opened, Problem, SampleFormat};

/// A longer gap is more likely a damaged time stamp, and is not filled.
const LONGEST_GAP_FRAMES: i64 = 1 << 18;
/// An ID3v1 tag, which may close a file.
const CLOSING_TAG_BYTES: u64 = 128;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Codec {
    Flac,
    Mp3,
    Ogg,
}

impl Codec {
    pub fn by_content(head: &[u8]) -> Option<Self> {
        match head.get(..4)? {
            b"fLaC" => Some(Self::Flac),
            b"OggS" => Some(Self::Ogg),
            _ => is_mp3(head).then_some(Self::Mp3),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Flac => "FLAC",
            Self::Mp3 => "MP3",
            Self::Ogg => "Ogg",
        }
    }
}

struct Counted(Input, Arc<AtomicU64>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(buffer).inspect(|count| _ = self.1.fetch_add(*count as u64, Ordering::Relaxed))
    }
}

/// Reads what stands before the audio. Gives what the demuxer needs of it, and the length of that.
///
/// Pictures and comments are dropped, as their parsers trust the lengths that a file states.
fn preamble(input: &mut Input, codec: Codec) -> Result<(Vec<u8>, u64), Problem> {
    match codec {
        Codec::Ogg => Ok((Vec::new(), 0)),
        Codec::Mp3 => {
            let head = take_up_to(input, 2048)?;
            let is_index = head.windows(4).take(40).any(|four| matches!(four, b"Xing" | b"Info" | b"VBRI"));
            let index_bytes = mp3_frame_bytes(&head).filter(|_| is_index).unwrap_or(0);
            Ok((head, index_bytes as u64))
        }
        Codec::Flac => {
            const LAST: u8 = 0x80;
            let (mut kept, mut total) = (take_up_to(input, 4)?, 0);
            loop {
                let [kind, size @ ..] =
                    *take_up_to(input, 4)?.first_chunk::<4>().ok_or(Problem::Truncated("header"))?;
                let block = take_up_to(input, size.iter().fold(0, |size, byte| size << 8 | u64::from(*byte)))?;
                total += 4 + block.len() as u64;
                if total > LARGEST_METADATA_BYTES {
                    return Err(Problem::Malformed("its metadata is over the limit of 16 MiB".into()));
                } else if kept.len() == 4 {
                    kept.extend([kind | LAST].iter().chain(&size).chain(&block));
                }
                if kind & LAST != 0 {
                    let length = kept.len() as u64;
                    return Ok((kept, length));
                }
            }
        }
    }
}

/// Decoded samples, as 32-bit floats.
struct Decoded {
    codec: Codec,
    reader: Option<Box<dyn FormatReader>>,
    track: Track,
    pending: Cursor<Vec<u8>>,
    /// The bytes that have been read from the file, and those that were headers or audio.
    read_bytes: Arc<AtomicU64>,
    used_bytes: u64,
    /// Those outside any Ogg page.
    stray_bytes: Arc<AtomicU64>,
    lost_frames: u64,
    remarks: Vec<String>,
}

struct Track {
    id: u32,
    decoder: Box<dyn AudioDecoder>,
    rate_hz: u32,
    channels: usize,
    is_lossy: bool,
    promised_frames: Option<u64>,
    frames: u64,
    next_stamp: Option<i64>,
}

impl Track {
    fn of(reader: &dyn FormatReader) -> Result<Self, Error> {
        let none = || Error::Unsupported("it has no audio that can be read");
        let track = reader.default_track(TrackType::Audio).ok_or_else(none)?;
        let parameters = track.codec_params.as_ref().and_then(|parameters| parameters.audio()).ok_or_else(none)?;
        // Trimming to the stated length would drop whatever was appended.
        let mut options = AudioDecoderOptions::default();
        options.gapless = false;
        Ok(Self {
            id: track.id,
            decoder: symphonia::default::get_codecs().make_audio_decoder(parameters, &options)?,
            rate_hz: parameters.sample_rate.ok_or_else(none)?,
            channels: parameters.channels.as_ref().ok_or_else(none)?.count(),
            is_lossy: parameters.codec != CODEC_ID_FLAC,
            promised_frames: track.num_frames,
            frames: 0,
            next_stamp: None,
        })
    }
}

pub(super) fn open(mut input: Input, codec: Codec) -> Result<Opened, Problem> {
    let unusable = |error: Error| match error {
        Error::IoError(error) if error.kind() == std::io::ErrorKind::UnexpectedEof => {
            Problem::Malformed(format!("it ends before any {} audio is found; it may be truncated", codec.name()))
        }
        error => Problem::Malformed(format!("it cannot be read as {}: {error}", codec.name())),
    };
    let (head, used_bytes) = preamble(&mut input, codec)?;
    let read_bytes = Arc::new(AtomicU64::new(0));
    let stray_bytes = Arc::new(AtomicU64::new(0));
    let input =
        if codec == Codec::Ogg { Box::new(Pages::new(input, stray_bytes.clone())) } else { unread(head, input) };
    let counted = ReadOnlySource::new(Counted(input, read_bytes.clone()));
    let (stream, options) = (MediaSourceStream::new(Box::new(counted), Default::default()), FormatOptions::default());
    let reader: Box<dyn FormatReader> = match codec {
        Codec::Flac => Box::new(FlacReader::try_new(stream, options).map_err(unusable)?),
        Codec::Mp3 => Box::new(MpaReader::try_new(stream, options).map_err(unusable)?),
        Codec::Ogg => Box::new(OggReader::try_new(stream, options).map_err(unusable)?),
    };
    let track = Track::of(&*reader).map_err(unusable)?;
    if !matches!(track.channels, 1 | 2) {
        return Err(Problem::Channels(track.channels));
    }
    let description = Description {
        format: Some(SampleFormat::CF32),
        rate_hz: Some(track.rate_hz.into()),
        channels: Some(track.channels),
        codec: Some(codec.name()),
        is_lossy: track.is_lossy,
        ..Description::default()
    };
    let others = reader.tracks().len().saturating_sub(1);
    let remarks = Vec::from_iter((others > 0).then(|| format!("{others} of its tracks were not read")));
    let pending = Cursor::default();
    let decoded = Decoded {
        codec,
        reader: Some(reader),
        track,
        pending,
        read_bytes,
        used_bytes,
        stray_bytes,
        lost_frames: 0,
        remarks,
    };
    Ok((Box::new(decoded), description))
}

impl Decoded {
    /// The next packet's samples, after silence for any that are missing before it.
    fn decode(&mut self, packet: &Packet) -> Vec<f32> {
        let track = &mut self.track;
        let mut values = Vec::new();
        let is_same = |rate_hz, channels| (rate_hz, channels) == (track.rate_hz, track.channels);
        match track.decoder.decode(packet) {
            Ok(audio) if is_same(audio.spec().rate(), audio.num_planes()) => audio.copy_to_vec_interleaved(&mut values),
            _ => return values,
        }
        self.used_bytes += packet.data.len() as u64;
        let stamp = packet.pts.get();
        let gap = track.next_stamp.map_or(0, |expected| stamp.saturating_sub(expected)).max(0);
        track.next_stamp = Some(stamp.saturating_add_unsigned(packet.block_dur().get()));
        self.lost_frames = self.lost_frames.saturating_add(gap as u64);
        let delay = (packet.trim_start.get() as usize).saturating_mul(track.channels).min(values.len());
        let filled = if gap <= LONGEST_GAP_FRAMES { gap as usize } else { 0 };
        values.splice(..delay, std::iter::repeat_n(0.0, filled * track.channels));
        track.frames += (values.len() / track.channels) as u64;
        values
    }

    /// Goes on to the next of some chained streams, if it is of the same form.
    fn restart(&mut self, reader: &dyn FormatReader) -> Result<(), Error> {
        let next = Track::of(reader)?;
        if (next.rate_hz, next.channels) != (self.track.rate_hz, self.track.channels) {
            return Err(Error::Unsupported("its rate or its channels change"));
        }
        self.track = next;
        Ok(())
    }

    fn finish(&mut self, reader: Box<dyn FormatReader>, error: Option<Error>) -> std::io::Result<()> {
        let rest = std::io::copy(&mut reader.into_inner(), &mut std::io::sink())?;
        let seconds = |frames: u64| frames as f64 / f64::from(self.track.rate_hz);
        let missing = self.track.promised_frames.map_or(0, |promised| promised.saturating_sub(self.track.frames));
        // An Ogg stream's own framing is not counted, but its time stamps show any loss.
        let unused = match self.codec {
            Codec::Ogg => rest + self.stray_bytes.load(Ordering::Relaxed),
            _ => self.read_bytes.load(Ordering::Relaxed).saturating_sub(self.used_bytes),
        };
        let stopped = error.map(|error| match error {
            Error::IoError(_) => "it is truncated, or ends with bytes that are not audio".into(),
            error => format!("reading stopped early: {error}"),
        });
        let remarks = [
            stopped,
            (missing > 0).then(|| format!("{:.3} s that its header promises are missing", seconds(missing))),
            (self.lost_frames > 0)
                .then(|| format!("{:.3} s are damaged, and were taken as silence", seconds(self.lost_frames))),
            (unused > 0 && unused != CLOSING_TAG_BYTES).then(|| {
                format!("{unused} bytes are not {} audio that can be read, and were left out", self.codec.name())
            }),
        ];
        self.remarks.extend(remarks.into_iter().flatten());
        Ok(())
    }
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        while self.pending.position() == self.pending.get_ref().len() as u64 {
            let Some(mut reader) = self.reader.take() else { break };
            let goes_on = match reader.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.track.id => {
                    self.pending = Cursor::new(SampleFormat::CF32.encode(&self.decode(&packet)));
                    Ok(true)
                }
                Ok(packet) => Ok(packet.is_some()),
                Err(Error::ResetRequired) => self.restart(&*reader).map(|()| true),
                Err(error) => Err(error),
            };
            match goes_on {
                Ok(true) => self.reader = Some(reader),
                ended => self.finish(reader, ended.err())?,
            }
        }
        self.pending.read(buffer)
    }
}

impl Source for Decoded {
    fn remarks(&self) -> Vec<String> {
        self.remarks.clone()
    }
}
