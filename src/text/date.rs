//! Dates as people type them, and as labels print them.

use chrono::{Months, NaiveDate};
use serde::{Deserialize, Serialize};

/// Text that does not name exactly one date.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum DateError {
    #[error("{typed:?} could be {} or {}; write it as year-month-day", readings[0].format("%-d %B %Y"), readings[1].format("%-d %B %Y"))]
    Ambiguous { typed: String, readings: [NaiveDate; 2] },
    #[error(
        "{0:?} is not a day of the calendar with a four-digit year; write it like 2027-03-31, 31 Mar 2027 or 03/2027"
    )]
    Unreadable(String),
}

/// A day. A month alone, as on a battery label, stands for its last day.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(try_from = "String")]
pub(crate) struct Day(pub NaiveDate);

impl TryFrom<String> for Day {
    type Error = DateError;

    fn try_from(text: String) -> Result<Self, DateError> {
        parse(&text).map(Self)
    }
}

pub(crate) fn parse(typed: &str) -> Result<NaiveDate, DateError> {
    let unreadable = || DateError::Unreadable(typed.into());
    let words: Vec<&str> = typed.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let month_name =
        |word: &str| word.to_lowercase().replace("sept", "sep").replace("sepe", "septe").parse::<chrono::Month>().ok();
    let named = words.iter().find_map(|word| month_name(word)).map(|month| month.number_from_month());
    let number = |word: &&str| word.trim_end_matches(['s', 't', 'n', 'd', 'r', 'h']).parse::<u32>().ok();
    let numbers: Vec<u32> = words
        .iter()
        .filter(|word| month_name(word).is_none())
        .map(number)
        .collect::<Option<_>>()
        .ok_or_else(unreadable)?;
    let is_year = |number: u32| (1980..2200).contains(&number);
    let day = |year: u32, month, day| NaiveDate::from_ymd_opt(year as i32, month, day);
    let month_end = |year, month| day(year, month, 1)?.checked_add_months(Months::new(1))?.pred_opt();
    let date = match (named, &numbers[..]) {
        (Some(month), &[year]) if is_year(year) => month_end(year, month),
        (Some(month), &[year, date] | &[date, year]) if is_year(year) => day(year, month, date),
        (None, &[year, month] | &[month, year]) if is_year(year) => month_end(year, month),
        (None, &[year, month, date]) if is_year(year) => day(year, month, date),
        (None, &[first, second, year]) if is_year(year) => match (day(year, second, first), day(year, first, second)) {
            (Some(a), Some(b)) if a != b => return Err(DateError::Ambiguous { typed: typed.into(), readings: [a, b] }),
            (a, b) => a.or(b),
        },
        _ => None,
    };
    date.ok_or_else(unreadable)
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    fn reads_the_clear_forms(
        #[values(
            "2027-03-31",
            "31/03/2027",
            "3/31/2027",
            "31.3.2027",
            "31st March 2027",
            "Mar 31, 2027",
            "03/2027",
            "MAR 2027"
        )]
        typed: &str,
    ) {
        assert_eq!(parse(typed).unwrap().to_string(), "2027-03-31");
    }

    #[rstest]
    fn refuses_the_rest(#[values("01/02/2027", "03/27", "31/02/2027", "soon", "")] typed: &str) {
        assert!(parse(typed).is_err());
    }
}
