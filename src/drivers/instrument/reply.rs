//! What instruments' replies look like.

/// SCPI writes an overload as 9.9E37, and not-a-number as 9.91E37.
const OVERLOAD: f64 = 9e37;
/// Some generators give a setting's unit, and scale the number to it.
const UNITS: [(&str, f64); 8] =
    [("GHZ", 1e9), ("MHZ", 1e6), ("KHZ", 1e3), ("HZ", 1.0), ("DBM", 1.0), ("DB", 1.0), ("V", 1.0), ("A", 1.0)];

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum ReplyError {
    #[error("it is overloaded, or has no reading")]
    Overload,
    #[error("{0:?} is not a number")]
    NotANumber(String),
    #[error("its block of data is malformed")]
    BadBlock,
}

fn checked(value: f64) -> Result<f64, ReplyError> {
    if value.abs() < OVERLOAD { Ok(value) } else { Err(ReplyError::Overload) }
}

/// The start of a reply, for a message.
pub(super) fn excerpt(text: &str) -> String {
    text.trim().chars().take(60).collect()
}

pub(crate) fn number(text: &str) -> Result<f64, ReplyError> {
    let upper = text.trim().to_uppercase();
    let unit = UNITS.iter().find_map(|(unit, scale)| Some((upper.strip_suffix(unit)?, *scale)));
    let (digits, scale) = unit.unwrap_or((&upper, 1.0));
    checked(digits.trim().parse::<f64>().map_err(|_| ReplyError::NotANumber(excerpt(text)))? * scale)
}

/// Where the data of a block starts and ends: `#`, one digit n, n digits of length, and then the data.
fn block_span(reply: &[u8]) -> Option<std::ops::Range<usize>> {
    let [b'#', digits @ b'1'..=b'9', ..] = reply else { return None };
    let start = 2 + usize::from(digits - b'0');
    let length: usize = std::str::from_utf8(reply.get(2..start)?).ok()?.parse().ok()?;
    Some(start..start + length)
}

/// A block is read by its count, as its data can hold the end of a line.
pub(crate) fn is_whole(reply: &[u8], end: u8) -> bool {
    let reply = reply.trim_ascii_start();
    reply.last() == Some(&end) && block_span(reply).is_none_or(|span| reply.len() > span.end)
}

/// Each byte is one character, as one chamber parts its fields with a byte that is no UTF-8.
pub(super) fn text(reply: &[u8]) -> String {
    reply.trim_ascii().iter().map(|byte| char::from(*byte)).collect()
}

/// Numbers between commas, in a block or not, or else a block of floats.
pub(crate) fn numbers(reply: &[u8], is_binary: bool) -> Result<Vec<f64>, ReplyError> {
    let reply = reply.trim_ascii_start();
    match (block_span(reply).map(|span| reply.get(span)), is_binary) {
        (Some(Some(data)), true) if data.len().is_multiple_of(4) => {
            data.as_chunks().0.iter().map(|four| checked(f32::from_le_bytes(*four).into())).collect()
        }
        (Some(Some(data)), false) => text(data).trim_end_matches(',').split(',').map(number).collect(),
        (None, false) => text(reply).trim_end_matches(',').split(',').map(number).collect(),
        _ => Err(ReplyError::BadBlock),
    }
}

/// Whether a setting reads back as it was given. A word may come back in its short or its long form.
pub(super) fn is_same(reply: &str, wanted: &str, within: f64) -> bool {
    let plain = |text: &str| match text.trim().trim_matches(['"', '\'']).to_uppercase().as_str() {
        "ON" => "1".to_owned(),
        "OFF" => "0".to_owned(),
        other => other.to_owned(),
    };
    let (reply, wanted) = (plain(reply), plain(wanted));
    let is_same_word = |(one, other): (&str, &str)| {
        one == other || one.len().min(other.len()) >= 3 && (one.starts_with(other) || other.starts_with(one))
    };
    match (number(&reply), number(&wanted)) {
        (Ok(read), Ok(wanted)) => (read - wanted).abs() <= within + 1e-8 * wanted.abs(),
        (Err(_), Err(_)) => {
            reply.split(':').count() == wanted.split(':').count()
                && reply.split(':').zip(wanted.split(':')).all(is_same_word)
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case(b"+1.5E+00\n", false, Ok(vec![1.5]))]
    #[case(b"4.00000000MHz\r\n", false, Ok(vec![4e6]))]
    #[case(b"#9000000009 -1, -2.5\n", false, Ok(vec![-1.0, -2.5]))]
    #[case(b"#14\x00\x00\xA0\xC1\n", true, Ok(vec![-20.0]))]
    #[case(b"1,+9.90000000E+37\n", false, Err(ReplyError::Overload))]
    #[case(b"-9.9E37\n", false, Err(ReplyError::Overload))]
    #[case(b"NaN\n", false, Err(ReplyError::Overload))]
    #[case(b"#14\x00\x00\xC0\x7F\n", true, Err(ReplyError::Overload))]
    #[case(b"#18\x00\x00\xA0\xC1\n", true, Err(ReplyError::BadBlock))]
    #[case(b"\n", false, Err(ReplyError::NotANumber(String::new())))]
    fn a_reply_gives_numbers_or_an_error(
        #[case] reply: &[u8],
        #[case] is_binary: bool,
        #[case] expected: Result<Vec<f64>, ReplyError>,
    ) {
        assert_eq!(numbers(reply, is_binary), expected);
    }

    #[rstest]
    #[case(b"\n", false)]
    #[case(b"\n1\r\n", true)]
    #[case(b"#14ab\n", false)]
    #[case(b"#14abc\n", false)]
    #[case(b"#14ab\nd\n", true)]
    fn a_line_end_inside_a_block_does_not_end_it(#[case] reply: &[u8], #[case] expected: bool) {
        assert_eq!(is_whole(reply, b'\n'), expected);
    }

    #[rstest]
    #[case("1", "ON", true)]
    #[case("+1.56525000E+08", "156525000", true)]
    #[case("\"POWer:BURSt:AVG\"", "'POW:BURS:AVG'", true)]
    #[case("0", "ON", false)]
    #[case("13", "20", false)]
    #[case("", "POS", false)]
    #[case("CURR:AC", "CURR:DC", false)]
    fn a_setting_reads_back(#[case] reply: &str, #[case] wanted: &str, #[case] expected: bool) {
        assert_eq!(is_same(reply, wanted, 0.0), expected);
    }
}
