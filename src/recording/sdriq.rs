//! SDRangel's `.sdriq` header.
//!
//! ```text
//! 0 rate (u32) | 4 centre (u64) | 12 start (u64) | 20 sample bits (u32) | 24 zero | 28 CRC-32 of the above
//! ```

use std::io::Read;

use super::format::Number;
use super::source::little_endian;
use super::{Description, Problem, SampleFormat};

pub(super) fn describe(reader: &mut impl Read) -> Result<Description, Problem> {
    let mut header = [0; 32];
    reader.read_exact(&mut header).map_err(|_| Problem::Truncated("header"))?;
    if u64::from(crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&header[..28])) != little_endian(&header, 28, 4) {
        return Err(Problem::Malformed("the checksum of its 32-byte header is wrong".into()));
    }
    let format = match little_endian(&header, 20, 4) {
        16 => SampleFormat::CS16,
        24 => SampleFormat { used_bits: 24, ..SampleFormat::new(Number::Signed, 32) },
        bits => return Err(Problem::Malformed(format!("its header gives {bits}-bit samples, not 16 or 24"))),
    };
    let (rate_hz, centre_hz) = (little_endian(&header, 0, 4) as f64, little_endian(&header, 4, 8) as f64);
    Ok(Description {
        format: Some(format),
        rate_hz: Some(rate_hz),
        centre_hz: Some(centre_hz),
        ..Description::default()
    })
}
