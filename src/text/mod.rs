//! Reading text files as people really save them.

pub(crate) mod date;
mod encoding;
mod erased;
pub(crate) mod lenient;
pub(crate) mod number;
mod pattern;
pub(crate) mod signature;
pub(crate) mod yaml;

use std::io::Read;
use std::path::Path;

pub(crate) use self::pattern::Pattern;

/// The largest rig, feature, answers or limits file.
pub(crate) const LARGEST_SETTINGS_BYTES: u64 = 1 << 20;

/// A text file that cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum TextError {
    #[error("cannot read {file}: {source}")]
    Io { file: String, source: std::io::Error },
    #[error("{file} is larger than the limit of {} MiB", limit_bytes >> 20)]
    TooLarge { file: String, limit_bytes: u64 },
    #[error("{file}: {problem}")]
    Invalid { file: String, problem: String },
}

impl TextError {
    pub(crate) fn invalid(file: &str, problem: impl ToString) -> Self {
        Self::Invalid { file: file.into(), problem: problem.to_string() }
    }
}

/// A file's text just as it was saved.
pub(crate) struct Saved {
    pub text: String,
    pub encoding: &'static encoding_rs::Encoding,
}

impl Saved {
    pub fn open(path: &Path, limit_bytes: u64) -> Result<Self, TextError> {
        let file = path.display().to_string();
        let opened = std::fs::File::open(path).map_err(|source| TextError::Io { file: file.clone(), source })?;
        Self::read(opened, &file, limit_bytes)
    }

    pub fn read(reader: impl Read, file: &str, limit_bytes: u64) -> Result<Self, TextError> {
        let mut bytes = Vec::new();
        reader
            .take(limit_bytes + 1)
            .read_to_end(&mut bytes)
            .map_err(|source| TextError::Io { file: file.into(), source })?;
        if bytes.len() as u64 > limit_bytes {
            return Err(TextError::TooLarge { file: file.into(), limit_bytes });
        } else if let Some(foreign) = signature::Foreign::by_content(&bytes).filter(|_| !is_utf8_text(&bytes)) {
            return Err(TextError::invalid(file, foreign));
        } else if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
            return Err(TextError::invalid(file, "it is saved as UTF-32, which is not read; save it as UTF-8"));
        }
        let encoding = encoding::of(&bytes).map_err(|unclear| TextError::invalid(file, unclear))?;
        if !encoding.name().starts_with("UTF") {
            tracing::warn!(
                "{file} is not UTF-8, so it is read as {}; save it as UTF-8 if a name looks wrong",
                encoding.name()
            );
        }
        let (text, _, is_damaged) = encoding.decode(&bytes);
        if let Some(place) = text.lines().position(|line| is_damaged && line.contains('\u{FFFD}')) {
            tracing::warn!(
                "{file}: line {} has a byte that is not {}, which is read as \u{FFFD}",
                place + 1,
                encoding.name()
            );
        }
        Ok(Self { text: text.into_owned(), encoding })
    }

    /// With every line ending turned into a line feed, and without what an editor adds unseen.
    fn tidied(self) -> String {
        let text = self.text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        text.trim_end_matches(['\x1A', '\0']).replace('\u{FEFF}', "").replace('\u{A0}', " ")
    }
}

fn is_utf8_text(bytes: &[u8]) -> bool {
    !bytes.contains(&0) && std::str::from_utf8(bytes).is_ok()
}

/// Reads a file in any usual encoding, with every line ending turned into a line feed.
pub(crate) fn read(path: &Path, limit_bytes: u64) -> Result<String, TextError> {
    Saved::open(path, limit_bytes).map(Saved::tidied)
}

pub(crate) fn read_from(reader: impl Read, file: &str, limit_bytes: u64) -> Result<String, TextError> {
    Saved::read(reader, file, limit_bytes).map(Saved::tidied)
}

/// Text with its control characters replaced, which neither a terminal nor XML may be given.
pub(crate) fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() && c != '\n' || matches!(c, '\u{FFFE}' | '\u{FFFF}') { '\u{FFFD}' } else { c })
        .collect()
}

/// Bytes in lower-case hexadecimal.
pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Whether two names differ only in case, or in what stands between their words.
pub(crate) fn spelt_alike(one: &str, other: &str) -> bool {
    let letters = |name: &str| name.to_lowercase().replace([' ', '-', '_', '/'], "");
    letters(one) == letters(other)
}

/// "; did you mean ...?" with the known word that is nearest to a mistyped one, or nothing if none is near.
pub(crate) fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let likeness = |word: &&str| strsim::normalized_damerau_levenshtein(&typed.to_lowercase(), &word.to_lowercase());
    let nearest = known.into_iter().map(|word| (likeness(&word), word)).max_by(|a, b| a.0.total_cmp(&b.0));
    nearest
        .filter(|(likeness, _)| *likeness >= 0.5)
        .map_or(String::new(), |(_, word)| format!("; did you mean \"{word}\"?"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    #[rstest::rstest]
    #[case::marked_utf8("\u{FEFF}name: Señal\r\nb".into(), "name: Señal\nb")]
    #[case::utf16(utf16("\u{FEFF}name: Señal\rb", u16::to_le_bytes), "name: Señal\nb")]
    #[case::unmarked_utf16(utf16("name: Señal\nb", u16::to_be_bytes), "name: Señal\nb")]
    #[case::stray_byte(["name: Ægir Sjø Å\nb".as_bytes(), b"\xEB"].concat(), "name: Ægir Sjø Å\nb\u{FFFD}")]
    #[case::western(b"name: Se\xF1al".to_vec(), "name: Señal")]
    #[case::cyrillic(b"name: \xCC\xE0\xFF\xEA".to_vec(), "name: Маяк")]
    fn encodings_and_line_ends(#[case] bytes: Vec<u8>, #[case] expected: &str) {
        assert_eq!(read_from(&bytes[..], "f", 100).unwrap(), expected);
    }

    #[rstest::rstest]
    #[case(encoding_rs::GBK, "远洋之星")]
    #[case(encoding_rs::GBK, "雪龙")]
    #[case(encoding_rs::BIG5, "長榮海運")]
    #[case(encoding_rs::SHIFT_JIS, "第八さくら丸")]
    #[case(encoding_rs::SHIFT_JIS, "日本丸")]
    #[case(encoding_rs::EUC_KR, "한바다호")]
    #[case(encoding_rs::GBK, "船位数据丢失")]
    #[case(encoding_rs::WINDOWS_1252, "Ægir Sjø")]
    #[case(encoding_rs::WINDOWS_1252, "Étoile, 50°30 N")]
    #[case(encoding_rs::WINDOWS_1253, "Αγία Μαρίνα")]
    fn a_ships_name_survives_its_code_page(#[case] encoding: &'static encoding_rs::Encoding, #[case] name: &str) {
        let text = format!("format: 1\nship: {name}\nmmsi: 235123456\n");
        assert_eq!(read_from(&encoding.encode(&text).0[..], "f", 1000).unwrap(), text);
    }

    #[rstest::rstest]
    #[case(b"\x1F\x8B\x08\0abc", "gzip")]
    #[case(b"\xFF\xFE\0\0a\0\0\0", "UTF-32")]
    #[case(b"port: \xC4\xFE\xB2\xA8", "GBK, EUC-KR")]
    #[case(b"port: \x93\x8C\x8B\x9E", "Shift_JIS")]
    fn what_is_not_read_is_named(#[case] bytes: &[u8], #[case] name: &str) {
        assert!(read_from(bytes, "f", 100).unwrap_err().to_string().contains(name));
    }

    #[test]
    fn an_endless_input_is_refused() {
        assert!(matches!(read_from(std::io::repeat(b'a'), "f", 1 << 20), Err(TextError::TooLarge { .. })));
    }
}
