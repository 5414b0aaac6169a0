//! Numbers and ranges, as a report prints them.

/// A number without trailing zeros, and with long whole parts grouped in threes.
pub(crate) fn number(value: f64, decimals: usize) -> String {
    let text = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let groups: Vec<_> =
        whole.as_bytes().rchunks(if whole.len() > 5 { 3 } else { 5 }).rev().map(String::from_utf8_lossy).collect();
    let fraction = fraction.trim_end_matches('0');
    let sign = if value < 0.0 && text.contains(|c| ('1'..='9').contains(&c)) { "−" } else { "" };
    format!("{sign}{}{}{fraction}", groups.join(" "), if fraction.is_empty() { "" } else { "." })
}

pub(super) fn range(low: Option<f64>, high: Option<f64>, unit: &str) -> String {
    let text = match [low, high].map(|bound| bound.map(|bound| number(bound, 6))) {
        [Some(low), Some(high)] => format!("{low} to {high} {unit}"),
        [Some(low), None] => format!("at least {low} {unit}"),
        [None, Some(high)] => format!("at most {high} {unit}"),
        [None, None] => "not applied".into(),
    };
    text.trim_end().into()
}
