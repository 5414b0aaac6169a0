//! An operator's photo, as a report shows it.

use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Serialize, Serializer};

/// Enough for a phone's photo. A larger file is only linked.
const LARGEST_EMBEDDED_BYTES: u64 = 12 << 20;

/// A PNG or JPEG file. A template gets it as a data URL.
#[derive(Debug, Clone)]
pub(crate) struct Picture {
    pub bytes: Vec<u8>,
    pub is_png: bool,
}

impl Picture {
    /// Nothing unless the file is a picture that is small enough to embed.
    pub fn read(file: &Path) -> Option<Self> {
        let is_small =
            file.symlink_metadata().is_ok_and(|found| found.is_file() && found.len() <= LARGEST_EMBEDDED_BYTES);
        is_small.then(|| std::fs::read(file).ok()).flatten().and_then(Self::of)
    }

    pub fn of(bytes: Vec<u8>) -> Option<Self> {
        let is_png = bytes.starts_with(b"\x89PNG");
        (is_png || bytes.starts_with(b"\xFF\xD8")).then_some(Self { bytes, is_png })
    }

    /// Whether it has its end mark. A JPEG's thumbnail has one of its own, before the last scan begins.
    pub fn is_whole(&self) -> bool {
        let last = |mark: &[u8]| self.bytes.windows(mark.len()).rposition(|bytes| bytes == mark);
        if self.is_png { last(b"IEND").is_some() } else { last(b"\xFF\xD9") > last(b"\xFF\xDA") }
    }

    /// How far a camera says that it must be turned clockwise to stand upright.
    pub fn quarter_turns(&self) -> u8 {
        let exif = exif::Reader::new().read_from_container(&mut std::io::Cursor::new(&self.bytes));
        match exif.ok().and_then(|exif| exif.get_field(exif::Tag::Orientation, exif::In::PRIMARY)?.value.get_uint(0)) {
            Some(6) => 1,
            Some(3) => 2,
            Some(8) => 3,
            _ => 0,
        }
    }
}

impl Serialize for Picture {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let kind = if self.is_png { "png" } else { "jpeg" };
        format!("data:image/{kind};base64,{}", BASE64_STANDARD.encode(&self.bytes)).serialize(serializer)
    }
}
