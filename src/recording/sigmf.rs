//! SigMF recordings: a pair of files, or a tar archive of them.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};

use super::container::refuse_foreign;
use super::source::{Plain, take_up_to};
use super::{Break, Description, LARGEST_METADATA_BYTES, Opened, Problem, SampleFormat};
use crate::dsp::Iq;
use crate::signal::{Segment, Transmission};
use crate::text::signature::HEAD_BYTES;

const EXTENSION: &str = "gmdss_rig:segment";

#[derive(Deserialize)]
struct Meta {
    global: Global,
    #[serde(default)]
    captures: Vec<Capture>,
}

#[derive(Deserialize)]
struct Global {
    #[serde(rename = "core:datatype")]
    datatype: String,
    #[serde(rename = "core:sample_rate")]
    sample_rate: Option<f64>,
    #[serde(rename = "core:num_channels")]
    channels: Option<u64>,
    #[serde(rename = "core:dataset")]
    dataset: Option<PathBuf>,
    #[serde(rename = "core:trailing_bytes", default)]
    trailing_bytes: u64,
}

#[derive(Deserialize)]
struct Capture {
    #[serde(rename = "core:sample_start", default)]
    sample_start: u64,
    #[serde(rename = "core:frequency")]
    frequency: Option<f64>,
    #[serde(rename = "core:global_index")]
    global_index: Option<u64>,
    #[serde(rename = "core:header_bytes", default)]
    header_bytes: u64,
}

/// Where the samples lie, if not alone in the data file.
#[derive(Default)]
pub(super) struct Placement {
    dataset: Option<PathBuf>,
    header_bytes: u64,
    trailing_bytes: u64,
}

pub(super) fn describe(meta: impl Read) -> Result<(Description, Placement), Problem> {
    let malformed = |problem: String| Problem::Malformed(format!("its SigMF metadata is unusable: {problem}"));
    let text = crate::text::read_from(meta, "the metadata", LARGEST_METADATA_BYTES)
        .map_err(|error| malformed(error.to_string()))?;
    let Meta { global, captures } = serde_json::from_str(&text).map_err(|error| malformed(error.to_string()))?;
    if global.channels.is_some_and(|channels| channels != 1)
        || captures.iter().skip(1).any(|capture| capture.header_bytes > 0)
    {
        return Err(malformed("several channels, or headers between captures, are not read".into()));
    }
    let (mut breaks, mut centre_hz, mut skipped) = (Vec::new(), captures.first().and_then(|first| first.frequency), 0);
    let origin = captures.first().and_then(|first| first.global_index).unwrap_or(0);
    for capture in captures.iter().skip(1) {
        let gap = capture
            .global_index
            .map_or(skipped, |index| index.saturating_sub(origin).saturating_sub(capture.sample_start));
        if gap != skipped || capture.frequency.is_some_and(|hz| Some(hz) != centre_hz) {
            skipped = gap;
            centre_hz = capture.frequency.or(centre_hz);
            breaks.push(Break {
                frame: capture.sample_start,
                stream_frame: capture.sample_start.saturating_add(gap),
                centre_hz,
            });
        }
    }
    let description = Description {
        format: Some(global.datatype.parse().map_err(malformed)?),
        rate_hz: global.sample_rate,
        centre_hz: captures.first().and_then(|first| first.frequency),
        channels: Some(if global.datatype.starts_with('r') { 1 } else { 2 }),
        breaks,
        ..Description::default()
    };
    let header_bytes = captures.first().map_or(0, |first| first.header_bytes);
    Ok((description, Placement { dataset: global.dataset, header_bytes, trailing_bytes: global.trailing_bytes }))
}

fn open_named(path: &Path) -> Result<File, Problem> {
    File::open(path).map_err(|error| Problem::Malformed(format!("cannot open {}: {error}", path.display())))
}

/// The other file of a pair, whatever the case of its extension.
fn partner(path: &Path, extension: &str) -> PathBuf {
    Some(path.with_extension(extension.to_uppercase()))
        .filter(|upper| upper.exists())
        .unwrap_or(path.with_extension(extension))
}

pub(super) fn open_pair(path: &Path) -> Result<Opened, Problem> {
    let (description, placement) = describe(open_named(&partner(path, "sigmf-meta"))?)?;
    // The dataset must lie beside its metadata.
    let named = placement.dataset.as_ref().and_then(|dataset| Some(path.with_file_name(dataset.file_name()?)));
    let mut data = open_named(&named.unwrap_or(partner(path, "sigmf-data")))?;
    let length = data.metadata()?.len().saturating_sub(placement.header_bytes).saturating_sub(placement.trailing_bytes);
    data.seek(SeekFrom::Start(placement.header_bytes))?;
    refuse_foreign(&take_up_to(&mut data, HEAD_BYTES as u64)?)?;
    data.seek(SeekFrom::Start(placement.header_bytes))?;
    Ok((Plain::boxed(Box::new(data), Some(length)), description))
}

pub(super) fn open_archive(path: &Path) -> Result<Opened, Problem> {
    // The mark of a tar archive lies further in than this.
    refuse_foreign(&take_up_to(&mut File::open(path)?, 256)?)?;
    let mut file = File::open(path)?;
    let members = super::archive::members(&mut file)?;
    let metas: Vec<_> = members.iter().filter(|member| member.has_extension("sigmf-meta")).collect();
    let [meta] = metas[..] else {
        return Err(Problem::Malformed(format!(
            "the archive holds {} recordings, not one; it may be truncated, or need unpacking",
            metas.len()
        )));
    };
    let (description, _) = describe(meta.read_in(&mut file)?)?;
    let data = members
        .iter()
        .find(|other| other.name == meta.name.with_extension("sigmf-data"))
        .ok_or(Problem::Truncated("list of members"))?;
    Ok((Plain::boxed(Box::new(data.read_in(file)?), Some(data.bytes)), description))
}

/// The metadata and the samples of a segment, which give it back exactly.
pub(crate) fn store(segment: &Segment, heard: &[Transmission]) -> (Vec<u8>, Vec<u8>) {
    let (capture, values): (_, &[f32]) = (&segment.capture, bytemuck::cast_slice(&segment.capture.samples));
    let is_narrow = values.iter().all(|value| value.abs() < 127.5 * segment.step);
    let (format, datatype, full_scale) =
        if is_narrow { (SampleFormat::CS8, "ci8", 128.0) } else { (SampleFormat::CS16, "ci16_le", 32768.0) };
    let data = format.encode(&values.iter().map(|value| value / (segment.step * full_scale)).collect::<Vec<_>>());
    let annotation = |heard: &Transmission| {
        let span = capture.indices(heard.start_s, heard.end_s);
        json!({"core:sample_start": span.start, "core:sample_count": span.len(), "core:label": heard.signal(), "core:comment": heard.summary()})
    };
    let meta = json!({
        "global": {
            "core:datatype": datatype,
            "core:version": "1.2.0",
            "core:sample_rate": capture.rate_hz,
            "core:recorder": concat!("gmdss-rig ", env!("CARGO_PKG_VERSION")),
            "core:extensions": [{"name": "gmdss_rig", "version": "1.0.0", "optional": true}],
            EXTENSION: segment,
        },
        "captures": [{"core:sample_start": 0, "core:frequency": capture.centre_hz}],
        "annotations": heard.iter().map(annotation).collect::<Vec<_>>(),
    });
    (format!("{meta:#}").into_bytes(), data)
}

/// The reverse of `store`.
pub(crate) fn restore(meta_path: &Path) -> Result<Segment, Problem> {
    let malformed = |error: serde_json::Error| Problem::Malformed(error.to_string());
    let meta: Value = serde_json::from_slice(&std::fs::read(meta_path)?).map_err(malformed)?;
    let mut segment: Segment = serde_json::from_value(meta["global"][EXTENSION].clone()).map_err(malformed)?;
    let (format, full_scale) = if meta["global"]["core:datatype"] == "ci8" {
        (SampleFormat::CS8, 128.0)
    } else {
        (SampleFormat::CS16, 32768.0)
    };
    let data = std::fs::read(meta_path.with_extension("sigmf-data"))?;
    let mut samples = vec![Iq::ZERO; data.len() / format.bytes() / 2];
    format.decode(&data, bytemuck::cast_slice_mut(&mut samples));
    segment.capture.samples = samples.iter().map(|sample| sample * full_scale * segment.step).collect();
    Ok(segment)
}
