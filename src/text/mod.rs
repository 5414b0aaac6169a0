//! Reading text files as people really save them.

pub(crate) mod date;
pub(crate) mod yaml;

use std::io::Read;
use std::path::Path;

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

/// Reads a file in any usual encoding, with every line ending turned into a line feed.
pub(crate) fn read(path: &Path, limit_bytes: u64) -> Result<String, TextError> {
    let file = path.display().to_string();
    let opened = std::fs::File::open(path).map_err(|source| TextError::Io { file: file.clone(), source })?;
    read_from(opened, &file, limit_bytes)
}

pub(crate) fn read_from(reader: impl Read, file: &str, limit_bytes: u64) -> Result<String, TextError> {
    let mut bytes = Vec::new();
    reader
        .take(limit_bytes + 1)
        .read_to_end(&mut bytes)
        .map_err(|source| TextError::Io { file: file.into(), source })?;
    if bytes.len() as u64 > limit_bytes {
        return Err(TextError::TooLarge { file: file.into(), limit_bytes });
    }
    let encoding = encoding_of(&bytes);
    if encoding.is_single_byte() {
        tracing::warn!(
            "{file} is not UTF-8, so it is read as {}; save it as UTF-8 if a name looks wrong",
            encoding.name()
        );
    }
    let text = encoding.decode(&bytes).0.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    Ok(text.trim_end_matches(['\x1A', '\0']).replace('\u{FEFF}', "").replace('\u{A0}', " "))
}

fn encoding_of(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    let head = &bytes[..bytes.len().min(512)];
    let zeros_at = |parity: usize| head.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    // Cyrillic words are runs of high bytes; Western ones have an accent here and there.
    let is_cyrillic = || bytes.windows(4).any(|run| run.iter().all(|byte| *byte >= 0xC0));
    match encoding_rs::Encoding::for_bom(bytes) {
        Some((marked, _)) => marked,
        None if zeros_at(1) * 4 > head.len() => encoding_rs::UTF_16LE,
        None if zeros_at(0) * 4 > head.len() => encoding_rs::UTF_16BE,
        None if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        None if is_cyrillic() => encoding_rs::WINDOWS_1251,
        None => encoding_rs::WINDOWS_1252,
    }
}

/// Text with its control characters replaced, which neither a terminal nor XML may be given.
pub(crate) fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() && c != '\n' || matches!(c, '\u{FFFE}' | '\u{FFFF}') { '\u{FFFD}' } else { c })
        .collect()
}

/// "; did you mean ...?" with the known word that is nearest to a mistyped one, or nothing if none is near.
pub(crate) fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let likeness = |word: &&str| strsim::normalized_damerau_levenshtein(&typed.to_lowercase(), &word.to_lowercase());
    let nearest =
        known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).filter(|word| likeness(word) >= 0.5);
    nearest.map_or(String::new(), |word| format!("; did you mean \"{word}\"?"))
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
    #[case::western(b"name: Se\xF1al".to_vec(), "name: Señal")]
    #[case::cyrillic(b"name: \xCC\xE0\xFF\xEA".to_vec(), "name: Маяк")]
    fn encodings_and_line_ends(#[case] bytes: Vec<u8>, #[case] expected: &str) {
        assert_eq!(read_from(&bytes[..], "f", 100).unwrap(), expected);
    }

    #[test]
    fn an_endless_input_is_refused() {
        assert!(matches!(read_from(std::io::repeat(b'a'), "f", 1 << 20), Err(TextError::TooLarge { .. })));
    }
}
