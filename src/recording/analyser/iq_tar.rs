//! Rohde & Schwarz `.iq.tar`: an archive of one XML file and the samples.

use std::io::{Cursor, Read, Seek};

use super::DBM_OF_ONE_VOLT_RMS;
use super::header::Header;
use crate::dsp::Iq;
use crate::recording::source::{Plain, Remarked, Source, take_up_to};
use crate::recording::{Description, LARGEST_METADATA_BYTES, Opened, Problem, SampleFormat, archive};

const MOST_CHANNELS: f64 = 64.0;

/// The first channel of several, or magnitudes and phases turned into I and Q.
struct FirstChannel {
    source: Box<dyn Source>,
    format: SampleFormat,
    /// The bytes of one channel's sample, and of all channels'.
    sample_bytes: usize,
    frame_bytes: usize,
    is_polar: bool,
    ready: Cursor<Vec<u8>>,
}

impl Read for FirstChannel {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        if self.ready.position() == self.ready.get_ref().len() as u64 {
            let frames = take_up_to(&mut self.source, 4096 * self.frame_bytes as u64)?;
            let own = frames.chunks_exact(self.frame_bytes).flat_map(|frame| &frame[..self.sample_bytes]);
            let mut bytes: Vec<u8> = own.copied().collect();
            if self.is_polar {
                let mut pairs = vec![Iq::ZERO; bytes.len() / self.sample_bytes];
                self.format.decode(&bytes, bytemuck::cast_slice_mut(&mut pairs));
                pairs.iter_mut().for_each(|pair| *pair = Iq::from_polar(pair.re, pair.im));
                bytes = SampleFormat::CF32.encode(bytemuck::cast_slice(&pairs));
            }
            self.ready = Cursor::new(bytes);
        }
        self.ready.read(buffer)
    }
}

impl Source for FirstChannel {
    fn remarks(&self) -> Vec<String> {
        self.source.remarks()
    }
}

/// Nothing if the archive holds no XML file.
pub(in crate::recording) fn open(
    mut file: impl Read + Seek + Send + Sync + 'static,
) -> Result<Option<Opened>, Problem> {
    let members = archive::members(&mut file)?;
    let Some(xml) = members.iter().find(|member| member.has_extension("xml")) else { return Ok(None) };
    let text = crate::text::read_from(xml.read_in(&mut file)?, "its XML file", LARGEST_METADATA_BYTES)
        .map_err(|error| Problem::Malformed(error.to_string()))?;
    let header = Header::of_xml("Rohde & Schwarz", &text)?;
    let format = header.format("DataType")?;
    let (values, is_polar) = match header.text("Format") {
        Some("complex") => (2, false),
        Some("real") => (1, false),
        Some("polar") if format.full_scale() == 1.0 => (2, true),
        _ => return Err(header.wrong("Format", "complex, real, or polar in floats")),
    };
    let channels = header.positive("NumberOfChannels")?.unwrap_or(1.0);
    if channels > MOST_CHANNELS || channels.fract() != 0.0 {
        return Err(header.wrong("NumberOfChannels", "a whole number up to 64"));
    }
    let name = header.text("DataFilename").unwrap_or_default();
    let data = members.iter().find(|member| member.name.file_name().is_some_and(|own| own == name));
    let data = data.ok_or_else(|| header.wrong("DataFilename", "a file in the archive, which may be truncated"))?;
    let sample_bytes = values * format.bytes();
    let frame_bytes = sample_bytes * channels as usize;
    let mut source = Plain::boxed(Box::new(data.read_in(file)?), header.promised_bytes("Samples", frame_bytes)?);
    if is_polar || channels > 1.0 {
        let ready = Cursor::default();
        source = Box::new(FirstChannel { source, format, sample_bytes, frame_bytes, is_polar, ready });
    }
    let description = Description {
        format: Some(if is_polar { SampleFormat::CF32 } else { format }),
        rate_hz: Some(header.required("Clock")?),
        centre_hz: header.centre_hz("CenterFrequency")?.or(header.centre_hz("Ch1_CenterFrequency[Hz]")?),
        channels: (values == 1).then_some(1),
        full_scale_dbm: header.full_scale_dbm("ScalingFactor", format, DBM_OF_ONE_VOLT_RMS)?,
        is_centred: true,
        ..Description::default()
    };
    let others = (channels > 1.0).then(|| format!("it has {channels} channels, and only the first was read"));
    Ok(Some((Box::new(Remarked(source, others)), description)))
}
