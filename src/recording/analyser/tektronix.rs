//! Tektronix `.siq`, whose header is `Key:value` lines, and `.tiq`, whose header is XML. Each begins with its length.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::DBM_OF_ONE_VOLT_PEAK;
use super::header::Header;
use crate::recording::format::Number;
use crate::recording::source::{Input, Plain, Remarked, take_up_to, unread};
use crate::recording::{Description, LARGEST_METADATA_BYTES, Opened, Problem, SampleFormat, beside};
use crate::text::signature::HEAD_BYTES;

const MAKER: &str = "Tektronix";

fn leading_number(text: &str) -> Option<u64> {
    text.trim_start().split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

fn siq_offset(head: &[u8]) -> Option<u64> {
    leading_number(String::from_utf8_lossy(head).strip_prefix("RSASIQHT:")?)
}

pub(super) fn tiq_offset(head: &[u8]) -> Option<u64> {
    let text = String::from_utf8_lossy(&head[..head.len().min(256)]);
    let (before, attributes) = text.split_once("<DataFile")?;
    let is_first = before.trim_start_matches('\u{FEFF}').split("?>").last()?.trim().is_empty();
    leading_number(attributes.split(['"', '\'']).nth(1)?).filter(|_| is_first)
}

/// The header's text, and the samples after it.
fn split(mut input: Input, offset_of: fn(&[u8]) -> Option<u64>) -> Result<(String, Input), Problem> {
    let head = take_up_to(&mut input, HEAD_BYTES as u64)?;
    let offset = offset_of(&head).filter(|offset| *offset <= LARGEST_METADATA_BYTES);
    let offset = offset.ok_or(Problem::Malformed("its header does not give a length of up to 16 MiB".into()))?;
    let mut input = unread(head, input);
    let header = take_up_to(&mut input, offset)?;
    if (header.len() as u64) < offset {
        return Err(Problem::Truncated("header"));
    }
    Ok((String::from_utf8_lossy(&header).into(), input))
}

pub(super) fn open_siq(input: Input) -> Result<Opened, Problem> {
    split(input, siq_offset).and_then(|(text, samples)| siq(&text, samples))
}

/// The same as two files, `.siqh` and `.siqd`.
pub(in crate::recording) fn open_siq_pair(path: &Path) -> Result<Opened, Problem> {
    let open = |extension| {
        let missing = || Problem::Malformed(format!("the .{extension} file that belongs beside it is missing"));
        Ok::<_, Problem>(File::open(beside(path, extension).ok_or_else(missing)?)?)
    };
    let mut header = Vec::new();
    open("siqh")?.take(LARGEST_METADATA_BYTES).read_to_end(&mut header)?;
    siq(&String::from_utf8_lossy(&header), Box::new(open("siqd")?))
}

fn is_big(endian: Option<&str>) -> bool {
    endian.is_some_and(|endian| endian.eq_ignore_ascii_case("big"))
}

fn siq(text: &str, samples: Input) -> Result<Opened, Problem> {
    let header = Header::new(MAKER, text.split(['\r', '\n', '\0']).filter_map(|line| line.split_once(':')));
    let format = SampleFormat { big_endian: is_big(header.text("DataEndian")), ..header.format("NumberFormat")? };
    let description = Description {
        format: Some(format),
        rate_hz: Some(header.required("SampleRate")?),
        centre_hz: header.centre_hz("CenterFrequency")?,
        full_scale_dbm: header.full_scale_dbm("DataScale", format, DBM_OF_ONE_VOLT_PEAK)?,
        is_centred: true,
        ..Description::default()
    };
    let status = header.text("AcqStatus").filter(|status| !status.trim_matches(['0', 'x', 'X']).is_empty());
    let remark = status.map(|status| {
        format!("the analyser gave the status {status:?}, so it may have been overloaded or have lost samples")
    });
    let source = Plain::boxed(samples, header.promised_bytes("NumberSamples", 2 * format.bytes())?);
    Ok((Box::new(Remarked(source, remark)), description))
}

pub(super) fn open_tiq(input: Input) -> Result<Opened, Problem> {
    let (text, samples) = split(input, tiq_offset)?;
    let padded_from = text.rfind('>').map_or(0, |last| last + 1);
    let header = Header::of_xml(MAKER, text[..padded_from].trim_start_matches('\u{FEFF}'))?;
    let stated = header.text("NumberFormat").map(|_| header.format("NumberFormat")).transpose()?;
    let format = SampleFormat {
        big_endian: is_big(header.text("Endian")),
        ..stated.unwrap_or(SampleFormat::new(Number::Signed, 32))
    };
    let description = Description {
        format: Some(format),
        rate_hz: Some(header.required("SamplingFrequency")?),
        centre_hz: header.centre_hz("Frequency")?,
        full_scale_dbm: header.full_scale_dbm("Scaling", format, DBM_OF_ONE_VOLT_PEAK)?,
        is_centred: true,
        ..Description::default()
    };
    Ok((Plain::boxed(samples, header.promised_bytes("NumberSamples", 2 * format.bytes())?), description))
}
