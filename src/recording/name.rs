//! What SDR programs put in a file's name. A name that might mean two things gives neither rate nor centre.
//!
//! ```text
//! gqrx_20260101_120000_406040000_240000_fc.raw           centre and rate in hertz
//! 20260101T120000Z_2187500_station_iq.wav                KiwiSDR
//! HackRF-20260101_120000-406_04MHz-62_5KSps.complex16s   URH, with _ for the point; a bandwidth may follow
//! name-f4.060400e+08-s2.400000e+05-t20260101120000.cfile osmocom_fft
//! SDRSharp_..._406040000Hz_IQ.wav, SDRuno_..._406040kHz.wav, baseband_406040000Hz_....wav
//! burst_406.04M_250k.cu8                                 rtl_433: M marks the centre and k the rate
//! ```

use std::sync::LazyLock;

use regex::Regex;

use super::format::Number;
use super::{Description, SampleFormat};

const CENTRE_UNITS: [(&str, f64); 5] = [("ghz", 1e9), ("mhz", 1e6), ("khz", 1e3), ("hz", 1.0), ("m", 1e6)];
const RATE_UNITS: [(&str, f64); 4] = [("msps", 1e6), ("ksps", 1e3), ("sps", 1.0), ("k", 1e3)];
/// Extensions that say only that a file holds bare samples.
const BARE: [&str; 6] = ["", "raw", "bin", "dat", "iq", "data"];

/// The names of single programs, with a centre and perhaps a rate.
static CONVENTIONS: LazyLock<Vec<Regex>> = LazyLock::new(|| {
    let patterns = [
        r"gqrx_(?:[0-9]+_)*(?<centre>[0-9]+)_(?<rate>[0-9]+)_fc",
        r"[0-9]{8}t[0-9]{6}z_(?<centre>[0-9]+)_(?:.*_)?iq(?:$|[^a-z])",
        r"-(?<centre>[0-9]+(?:_[0-9]+)?[kmg]?)hz-(?<rate>[0-9]+(?:_[0-9]+)?[kmg]?)sps(?:$|[^a-z])",
        r"-f(?<centre>[0-9]\.[0-9]+e\+[0-9]+)-s(?<rate>[0-9]\.[0-9]+e\+[0-9]+)",
    ];
    patterns.iter().flat_map(|pattern| Regex::new(pattern)).collect()
});

/// A number with a prefix, as in `62_5k`.
fn prefixed(text: &str) -> Option<f64> {
    let text = text.replace('_', ".");
    in_units(&text, &[("g", 1e9), ("m", 1e6), ("k", 1e3), ("", 1.0)])
}

fn in_units(part: &str, units: &[(&str, f64)]) -> Option<f64> {
    let value = units.iter().find_map(|(unit, scale)| Some(part.strip_suffix(unit)?.parse::<f64>().ok()? * scale))?;
    value.is_finite().then(|| (value * 1000.0).round() / 1000.0)
}

fn format_of(word: &str) -> Option<SampleFormat> {
    match word {
        "complex" | "fc32" => Some(SampleFormat::CF32),
        "complex16s" | "c8" | "sc8" => Some(SampleFormat::CS8),
        "complex16u" => Some(SampleFormat::CU8),
        "complex32s" | "c16" | "sc16" => Some(SampleFormat::CS16),
        "complex32u" => Some(SampleFormat::new(Number::Unsigned, 16)),
        _ => word.parse().ok().filter(|_| word.starts_with('c')),
    }
}

/// Whether a part may be the decimals of the number before it, as in `406_028MHz`.
fn may_be_decimals(parts: &[&str], at: usize) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let earlier = |back: usize| at.checked_sub(back).map_or("", |at| parts[at]);
    let whole = earlier(1).strip_prefix(['f', 's']).unwrap_or(earlier(1));
    let ends_date_or_time =
        [1, 2].into_iter().all(|back| earlier(back).len() == 2 && is_digits(earlier(back))) && is_digits(earlier(3));
    let digits = parts[at].bytes().take_while(u8::is_ascii_digit).count();
    let is_prefixed = parts[at][digits..].starts_with(['k', 'm', 'g']);
    is_prefixed && is_digits(whole) && whole.len() <= 4 && !ends_date_or_time
}

/// The centre and the rate, each from the one part that has such a unit.
fn by_units(parts: &[&str]) -> Option<(Option<f64>, Option<f64>)> {
    let (mut centre_hz, mut rate_hz) = (None, None);
    for (at, part) in parts.iter().enumerate().filter(|(_, part)| part.starts_with(|c: char| c.is_ascii_digit())) {
        let unit = part.trim_start_matches(|c: char| c.is_ascii_digit() || ".,".contains(c));
        let has = |units: &[(&str, f64)]| units.iter().any(|(known, _)| *known == unit);
        let (place, units) = match () {
            () if has(&CENTRE_UNITS) => (&mut centre_hz, &CENTRE_UNITS[..]),
            () if has(&RATE_UNITS) => (&mut rate_hz, &RATE_UNITS[..]),
            () => continue,
        };
        let value = in_units(part, units)?;
        if may_be_decimals(parts, at) || place.replace(value).is_some() {
            return None;
        }
    }
    Some((centre_hz, rate_hz))
}

pub(super) fn describe(file_name: &str) -> Description {
    let lower = file_name.to_lowercase();
    let (stem, extension) = lower.rsplit_once('.').unwrap_or((&lower, ""));
    let parts: Vec<&str> = stem.split(['_', ' ', '-']).collect();
    let (centre_hz, rate_hz) = match CONVENTIONS.iter().find_map(|convention| convention.captures(stem)) {
        Some(found) => {
            let value = |name| prefixed(found.name(name)?.as_str());
            (value("centre"), value("rate"))
        }
        None => by_units(&parts).unwrap_or_default(),
    };
    let gqrx = (parts.contains(&"gqrx") && parts.contains(&"fc")).then_some(SampleFormat::CF32);
    let within = parts.iter().find_map(|part| format_of(part).filter(|_| part.ends_with(|c: char| c.is_ascii_digit())));
    let format = format_of(extension).or(gqrx.or(within).filter(|_| BARE.contains(&extension)));
    Description { format, centre_hz, rate_hz, ..Description::default() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case("gqrx_20260101_120000_406040000_240000_fc.raw", Some(406.04e6), Some(240e3), Some(SampleFormat::CF32))]
    #[case("G001_406.04M_250k.CU8", Some(406.04e6), Some(250e3), Some(SampleFormat::CU8))]
    #[case("x_162MHz_2.4Msps.cfile", Some(162e6), Some(2.4e6), Some(SampleFormat::CF32))]
    #[case("SDRuno_20260101_120000Z_406040kHz.wav", Some(406.04e6), None, None)]
    #[case("baseband_156525000Hz_12-00-00_01-01-2026.wav", Some(156.525e6), None, None)]
    #[case("either_162M_2M.cs16", None, None, Some(SampleFormat::CS16))]
    #[case("exercice406MHz6inv.bin", None, None, None)]
    #[case("20260101T120000Z_2187500_kiwi_iq.wav", Some(2187.5e3), None, None)]
    #[case("20260101T120000Z_2185800_usb.wav", None, None, None)]
    #[case(
        "HackRF-20260101_120000-406_028MHz-62_5KSps.complex16s",
        Some(406.028e6),
        Some(62.5e3),
        Some(SampleFormat::CS8)
    )]
    #[case("RTL-SDR-20260101_120000-162MHz-2MSps-1_5MHz.complex16u", Some(162e6), Some(2e6), Some(SampleFormat::CU8))]
    #[case(
        "a-f4.060280e+08-s2.400000e+04-t20260101120000.cfile",
        Some(406.028e6),
        Some(24e3),
        Some(SampleFormat::CF32)
    )]
    #[case("2026-01-01_12-00-00_250kSPS_162MHz.cs16", Some(162e6), Some(250e3), Some(SampleFormat::CS16))]
    #[case("burst_406_028MHz_250k.cu8", None, None, Some(SampleFormat::CU8))]
    #[case("burst_406.028M_62_5k.cu8", None, None, Some(SampleFormat::CU8))]
    #[case("burst_406,028MHz_250k.cu8", None, None, Some(SampleFormat::CU8))]
    #[case("burst_162MHz_200kHz_250k.cu8", None, None, Some(SampleFormat::CU8))]
    #[case("burst_cs16_162M_250k.bin", Some(162e6), Some(250e3), Some(SampleFormat::CS16))]
    #[case("burst_cs16_162M_250k.packed", Some(162e6), Some(250e3), None)]
    fn conventions(
        #[case] name: &str,
        #[case] centre_hz: Option<f64>,
        #[case] rate_hz: Option<f64>,
        #[case] format: Option<SampleFormat>,
    ) {
        assert_eq!(describe(name), Description { format, centre_hz, rate_hz, ..Description::default() });
    }
}
