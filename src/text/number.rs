//! Numbers as people type them: with a decimal comma, or with their thousands set apart.

/// Text that is not one clear number.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum NumberError {
    #[error("{0:?} is not a clear number; write it like 12.5, without a unit")]
    Unclear(String),
    #[error("{typed:?} could mean {thousands} or {}; which is meant? Write it in that way", plain(*decimal))]
    Ambiguous { typed: String, decimal: f64, thousands: f64 },
    #[error("{typed:?} is not a whole number from {least} to {most}")]
    NotWhole { typed: String, least: i128, most: i128 },
}

/// The digits of such as `1 234 567`, if one of these marks parts them in threes.
fn ungrouped(text: &str, marks: &[char]) -> Option<String> {
    let mut groups = text.split(marks);
    let first = groups.next().filter(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))?;
    let rest: Vec<&str> = groups.collect();
    let digits = [first, &rest.concat()].concat();
    let is_grouped = !rest.is_empty() && rest.iter().all(|group| group.len() == 3);
    (is_grouped && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

/// What it means with a point as its decimal mark, and with a comma.
fn readings(typed: &str) -> [Option<f64>; 2] {
    let text = typed.trim().replace('−', "-").replace('_', "");
    let (sign, size) =
        text.strip_prefix('-').map_or((1.0, text.strip_prefix('+').unwrap_or(&text)), |size| (-1.0, size));
    [('.', ','), (',', '.')].map(|(decimal, other)| {
        let (whole, fraction) = size.split_once(decimal).map_or((size, None), |(whole, rest)| (whole, Some(rest)));
        let spaces = [' ', '\u{A0}', '\u{2009}', '\u{202F}', '\'', '’'];
        let whole = ungrouped(whole, &[other]).or_else(|| ungrouped(whole, &spaces)).unwrap_or(whole.into());
        let is_plain = !whole.contains(['.', ',']) && !whole.starts_with(['-', '+']);
        let number: f64 = fraction.map_or(whole.clone(), |fraction| format!("{whole}.{fraction}")).parse().ok()?;
        (is_plain && number.is_finite()).then_some(sign * number)
    })
}

fn only(typed: &str, readings: [Option<f64>; 2]) -> Result<f64, NumberError> {
    match readings {
        [Some(one), Some(other)] if one != other => {
            let (decimal, thousands) = if one.abs() < other.abs() { (one, other) } else { (other, one) };
            Err(NumberError::Ambiguous { typed: typed.into(), decimal, thousands })
        }
        [one, other] => one.or(other).ok_or_else(|| NumberError::Unclear(typed.into())),
    }
}

/// A lone point is a decimal mark. `6,500` is refused.
pub(crate) fn parse(typed: &str) -> Result<f64, NumberError> {
    let [point, comma] = readings(typed);
    only(typed, [point, comma.filter(|_| point.is_none() || typed.contains(','))])
}

/// For a quantity that may as well be 6.5 as 6500. `6.500` is refused too.
pub(crate) fn parse_wide_ranging(typed: &str) -> Result<f64, NumberError> {
    only(typed, readings(typed))
}

pub(crate) fn parse_whole(typed: &str, least: i128, most: i128) -> Result<i128, NumberError> {
    let not_whole = || NumberError::NotWhole { typed: typed.into(), least, most };
    let bare = typed.trim().replace('_', "").to_lowercase();
    let in_radix = |(prefix, radix)| i128::from_str_radix(bare.strip_prefix(prefix)?, radix).ok();
    let number = match [("", 10), ("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find_map(in_radix) {
        Some(number) => number,
        None => match readings(typed).map(|reading| reading.filter(|number| number.fract() == 0.0)) {
            [None, None] => return Err(not_whole()),
            whole => only(typed, whole)? as i128,
        },
    };
    Some(number).filter(|number| (least..=most).contains(number)).ok_or_else(not_whole)
}

/// A spelling that nobody can take for another number.
pub(crate) fn plain(number: f64) -> String {
    let text = number.to_string();
    if ungrouped(text.trim_start_matches('-'), &['.']).is_some() { text + "0" } else { text }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("120,5", Some(120.5))]
    #[case("6 500", Some(6500.0))]
    #[case("6\u{202F}500,25", Some(6500.25))]
    #[case("6'500.25", Some(6500.25))]
    #[case("8,414.5", Some(8414.5))]
    #[case("8.414,5", Some(8414.5))]
    #[case("1,234,567", Some(1_234_567.0))]
    #[case("1.234.567", Some(1_234_567.0))]
    #[case("406.040", Some(406.04))]
    #[case("0,500", Some(0.5))]
    #[case("2187,500", Some(2187.5))]
    #[case("−1,5e3", Some(-1500.0))]
    #[case("2_400_000", Some(2.4e6))]
    #[case("6,500", None)]
    #[case("65 00", None)]
    #[case("1,2,3", None)]
    #[case("--1", None)]
    #[case("12 V", None)]
    #[case("inf", None)]
    #[case("", None)]
    fn is_read_only_where_it_is_clear(#[case] typed: &str, #[case] expected: Option<f64>) {
        assert_eq!(parse(typed).ok(), expected);
    }

    #[rstest]
    #[case("38.400", Some(38_400))]
    #[case("4,800", Some(4800))]
    #[case("1.0", Some(1))]
    #[case("0x1F", Some(31))]
    #[case("007", Some(7))]
    #[case("1.000", None)]
    #[case("1.5", None)]
    #[case("-1", None)]
    fn a_whole_number_has_no_decimals(#[case] typed: &str, #[case] expected: Option<i128>) {
        assert_eq!(parse_whole(typed, 0, 100_000).ok(), expected);
    }

    proptest! {
        #![proptest_config(crate::protocol::seeded())]
        #[test]
        fn the_plain_spelling_reads_back(thousandths in -2_000_000..2_000_000) {
            let number = f64::from(thousandths) / 1000.0;
            prop_assert_eq!(parse_wide_ranging(&plain(number)), Ok(number));
        }
    }
}
