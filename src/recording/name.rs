//! What SDR programs put in a file's name.
//!
//! ```text
//! gqrx_20260101_120000_406040000_240000_fc.raw       centre and rate in hertz
//! SDRSharp_..._406040000Hz_IQ.wav, SDRuno_..._406040kHz.wav, HackRF_..._406040kHz_IQ.wav, baseband_406040000Hz_....wav
//! burst_406.04M_250k.cu8                             rtl_433: M marks the centre and k the rate
//! ```

use super::{Description, SampleFormat};

const CENTRE_UNITS: [(&str, f64); 5] = [("ghz", 1e9), ("mhz", 1e6), ("khz", 1e3), ("hz", 1.0), ("m", 1e6)];
const RATE_UNITS: [(&str, f64); 4] = [("msps", 1e6), ("ksps", 1e3), ("sps", 1.0), ("k", 1e3)];

pub(super) fn describe(file_name: &str) -> Description {
    let lower = file_name.to_lowercase();
    let (stem, extension) = lower.rsplit_once('.').unwrap_or((&lower, ""));
    let parts: Vec<&str> = stem.split(['_', ' ', '-']).collect();
    if let Some(&[centre, rate, _]) =
        parts.windows(3).find(|three| three[2] == "fc").filter(|_| parts.contains(&"gqrx"))
    {
        return Description {
            format: Some(SampleFormat::CF32),
            centre_hz: centre.parse().ok(),
            rate_hz: rate.parse().ok(),
            ..Description::default()
        };
    }
    // Two candidates for one quantity leave it unknown.
    let only = |units: &[(&str, f64)]| {
        let value = |part: &&str| {
            units.iter().find_map(|(unit, scale)| {
                Some(part.strip_suffix(unit)?.parse::<f64>().ok().filter(|number| number.is_finite())? * scale)
            })
        };
        let values: Vec<f64> = parts.iter().filter_map(value).collect();
        values.first().filter(|_| values.len() == 1).map(|value| (value * 1000.0).round() / 1000.0)
    };
    let format = std::iter::once(&extension)
        .chain(&parts)
        .filter(|part| part.starts_with('c'))
        .find_map(|part| part.parse().ok());
    Description { format, centre_hz: only(&CENTRE_UNITS), rate_hz: only(&RATE_UNITS), ..Description::default() }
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
    fn conventions(
        #[case] name: &str,
        #[case] centre_hz: Option<f64>,
        #[case] rate_hz: Option<f64>,
        #[case] format: Option<SampleFormat>,
    ) {
        assert_eq!(describe(name), Description { format, centre_hz, rate_hz, ..Description::default() });
    }
}
