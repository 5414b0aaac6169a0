//! Telling how text was saved.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253,
};

/// The most that is weighed. A log's first lines may all be ASCII, so for a code page only other lines count.
const SAMPLE_BYTES: usize = 64 << 10;

/// With fewer bytes than this outside ASCII, as in a file with one name, the detector's guess is checked.
const AMPLE_BYTES: usize = 60;
/// Fewer than four characters that are good in both Chinese and Korean cannot be told apart.
const LEAST_SHARED_BYTES: usize = 8;
const DOUBLE_BYTE: [&Encoding; 4] = [GBK, SHIFT_JIS, EUC_KR, BIG5];

/// Text that reads as different words in different code pages.
#[derive(Debug, thiserror::Error)]
#[error("it is not UTF-8, and has too few words to tell whether it is {0} or another code page; save it as UTF-8")]
pub(super) struct Unclear(String);

pub(super) fn of(bytes: &[u8]) -> Result<&'static Encoding, Unclear> {
    let marked = Encoding::for_bom(bytes).map(|(marked, _)| marked);
    let unicode = marked.or_else(|| unmarked_utf16(bytes)).or_else(|| is_utf8(bytes).then_some(UTF_8));
    unicode.map_or_else(|| code_page(bytes), Ok)
}

/// A stray byte does not make it a code page, in which every other accent would be garbled. Double-byte text is good
/// UTF-8 here and there, but seldom three times as often as not.
fn is_utf8(bytes: &[u8]) -> bool {
    let good: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    good >= 3 * bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

/// ASCII in UTF-16 has a zero on one side only. A run of zeros, as a crashed logger leaves, has them on both.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.as_chunks::<2>().0.iter().filter(|pair| **pair != [0, 0]).take(SAMPLE_BYTES);
    let zeros_at = |side: usize| pairs().filter(|pair| pair[side] == 0).count();
    let is_plain = |side: usize| 4 * zeros_at(side) > pairs().count() && zeros_at(side) > 8 * zeros_at(1 - side);
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|(side, _)| is_plain(*side)).map(|(_, encoding)| encoding)
}

fn code_page(bytes: &[u8]) -> Result<&'static Encoding, Unclear> {
    let telling = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_ascii());
    let sample: Vec<u8> = telling.flatten().copied().take(SAMPLE_BYTES).chain(*b"\n").collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let reading = |encoding: &'static Encoding| encoding.decode_without_bom_handling_and_without_replacement(&sample);
    let foreign_bytes = sample.iter().filter(|byte| !byte.is_ascii()).count();
    if foreign_bytes >= AMPLE_BYTES {
        return Ok(guess);
    }
    let reads_as = |encoding, test: fn(&str) -> bool| reading(encoding).is_some_and(|text| test(&text));
    let is_hangul = reads_as(EUC_KR, |text| text.chars().all(|c| c.is_ascii() || ('가'..='힣').contains(&c)));
    let has_kana = reads_as(EUC_JP, |text| text.contains(|c| ('ぁ'..='ヺ').contains(&c)));
    if [GBK, EUC_KR, EUC_JP].contains(&guess) && reading(GBK).is_some() {
        // These three share their bytes. Windows does not save EUC-JP, and Korean is seldom in Chinese characters.
        let is_common = sample.iter().all(|byte| !(0x80..=0xA0).contains(byte));
        return match guess {
            _ if is_hangul && is_common && foreign_bytes < LEAST_SHARED_BYTES => Err(Unclear("GBK, EUC-KR".into())),
            _ if guess == EUC_KR && is_hangul || guess == EUC_JP && has_kana => Ok(guess),
            _ => Ok(GBK),
        };
    }
    if !guess.is_single_byte() && foreign_bytes > 1 || guess == WINDOWS_1253 && reads_as(guess, is_in_words) {
        return Ok(guess);
    } else if reads_as(WINDOWS_1252, is_western) {
        return Ok(WINDOWS_1252);
    } else if reads_as(WINDOWS_1251, is_in_words) {
        return Ok(WINDOWS_1251);
    }
    let has_run =
        sample.windows(2).any(|pair| pair.iter().all(|byte| !byte.is_ascii())) || reads_as(SHIFT_JIS, has_run);
    let rivals: Vec<&str> = DOUBLE_BYTE.into_iter().filter(|one| reading(one).is_some()).map(Encoding::name).collect();
    if has_run && !rivals.is_empty() { Err(Unclear(rivals.join(", "))) } else { Ok(guess) }
}

fn has_run(text: &str) -> bool {
    text.split(|c: char| c.is_ascii()).any(|run| run.chars().count() > 1)
}

/// Whether it has only an accent here and there among plain letters, and the signs that a ship's papers have.
fn is_western(text: &str) -> bool {
    let is_usual =
        |c: char| c.is_ascii() || ('À'..='ÿ').contains(&c) || "°ºª´±µ§·©®€£½²‘’“”–—…œŒšŠžŽ\u{A0}".contains(c);
    let is_lone = |word: &str| word.chars().count() < 2 || word.contains(|c: char| c.is_ascii());
    text.chars().all(is_usual)
        && text.split(|c: char| c.is_ascii()).all(|run| run.chars().count() < 3)
        && text.split(|c: char| !c.is_alphabetic()).all(|word| is_lone(word) && is_cased(word))
}

/// Whether all that is not ASCII makes whole words of one other alphabet.
fn is_in_words(text: &str) -> bool {
    let is_letter = |c: char| ('Ά'..='ώ').contains(&c) || ('А'..='я').contains(&c) || "ЁёЇїІіЄє".contains(c);
    let foreign = || text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_ascii());
    text.replace(" — ", "").replace(" – ", "").chars().all(|c| c.is_ascii() || is_letter(c) || "°№«»".contains(c))
        && foreign().all(|word| word.chars().all(is_letter) && is_cased(word))
}

/// Whether a word's capitals are as people write them. Bytes of another script give them at random.
fn is_cased(word: &str) -> bool {
    word.is_ascii()
        || !word.chars().skip(1).any(char::is_uppercase)
        || !word.chars().any(|c| c.is_lowercase() && c != 'ß')
}
