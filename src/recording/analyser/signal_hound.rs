//! Signal Hound's pair of `.xml` and `.iq`.

use std::fs::File;
use std::path::Path;

use super::header::Header;
use crate::recording::source::Plain;
use crate::recording::{Description, LARGEST_METADATA_BYTES, Opened, Problem, beside};

/// Takes either of the two. Nothing if there is no XML file of that maker's.
pub(in crate::recording) fn open(path: &Path) -> Result<Option<Opened>, Problem> {
    let Some(xml) = beside(path, "xml") else { return Ok(None) };
    let text =
        crate::text::read(&xml, LARGEST_METADATA_BYTES).map_err(|error| Problem::Malformed(error.to_string()))?;
    if !text.contains("<SignalHoundIQFile") {
        return Ok(None);
    }
    let header = Header::of_xml("Signal Hound", &text)?;
    let format = header.format("DataType")?;
    let missing = || Problem::Malformed(format!("its samples, {}, are missing", path.with_extension("iq").display()));
    let samples = File::open(beside(path, "iq").ok_or_else(missing)?)?;
    let description = Description {
        format: Some(format),
        rate_hz: Some(header.required("SampleRate")?),
        centre_hz: header.centre_hz("CenterFrequency")?,
        // Divided by the factor, the square of a sample is in milliwatts.
        full_scale_dbm: header.positive("ScaleFactor")?.map(|factor| -20.0 * factor.log10()),
        is_centred: true,
        ..Description::default()
    };
    Ok(Some((Plain::boxed(Box::new(samples), header.promised_bytes("SampleCount", 2 * format.bytes())?), description)))
}
