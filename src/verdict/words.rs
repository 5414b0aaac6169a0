//! Measurements and times in words, the same in the terminal and in every report.

pub(crate) use super::limits::bounds;
pub(crate) use super::numbers::number;
use super::numbers::range;
use super::{Limit, Measurement};

impl Measurement {
    /// Such as "53.3 ± 0.1 %".
    pub fn in_words(&self) -> String {
        value(self)
    }
}

/// As many decimals as show two figures of the uncertainty.
fn decimals(measurement: &Measurement) -> usize {
    if measurement.uncertainty > 0.0 {
        (1.0 - measurement.uncertainty.log10().floor()).clamp(0.0, 7.0) as usize
    } else {
        3
    }
}

fn with_unit(text: String, measurement: &Measurement) -> String {
    format!("{text} {}", measurement.unit).trim_end().into()
}

/// A difference, in the measurement's own unit and precision.
pub(crate) fn amount(figure: f64, measurement: &Measurement) -> String {
    let unit = if matches!(measurement.unit.as_str(), "dBm" | "dBFS" | "dBc") { "dB" } else { &measurement.unit };
    format!("{} {unit}", number(figure, decimals(measurement))).trim_end().into()
}

/// What is left to the nearer limit. A pass can lie outside, as a value is first rounded to its limit's resolution.
pub(crate) fn margin(measurement: &Measurement) -> String {
    let Some(margin) = measurement.margin() else { return String::new() };
    let is_rounded = margin < 0.0 && measurement.verdict == super::Verdict::Pass;
    amount(margin, measurement) + if is_rounded { ", inside once rounded to the limit's resolution" } else { "" }
}

pub(crate) fn value(measurement: &Measurement) -> String {
    let [value, uncertainty] =
        [measurement.value, measurement.uncertainty.min(1e15)].map(|figure| number(figure, decimals(measurement)));
    with_unit(if measurement.uncertainty > 0.0 { format!("{value} ± {uncertainty}") } else { value }, measurement)
}

pub(crate) fn limit(measurement: &Measurement) -> String {
    range(measurement.low, measurement.high, &measurement.unit)
}

/// The warning that goes beside the verdict if a lab has loosened a limit.
pub(crate) fn loosening(limit: &Limit) -> Option<String> {
    let ours = limit.replaces.as_ref().filter(|_| limit.loosened)?;
    Some(format!(
        "LOOSENED LIMIT: {} was held to {} ({}), in place of {ours}.",
        limit.label,
        bounds(limit),
        limit.source
    ))
}

/// One sentence with the value, the limit, by how much it is missed, and the clause.
pub(crate) fn finding(measurement: &Measurement) -> String {
    let missed =
        measurement.margin().filter(|margin| *margin < 0.0 && measurement.verdict != crate::verdict::Verdict::Pass);
    let missed = missed.map_or(String::new(), |margin| format!(", missed by {}", amount(-margin, measurement)));
    let note = measurement.note.as_ref().map_or(String::new(), |note| format!(": {note}"));
    format!(
        "{} is {}; limit {}{missed} ({}){note}",
        measurement.label,
        value(measurement),
        limit(measurement),
        measurement.source
    )
}

/// The parts of the uncertainty that are not zero.
pub(crate) fn budget(measurement: &Measurement) -> String {
    let budget = measurement.budget;
    let parts = [
        ("noise", budget.noise),
        ("method", budget.method),
        ("reference", budget.reference),
        ("tuner", budget.tuner),
        ("calibration", budget.calibration),
        ("timing", budget.timing),
    ];
    let shown =
        parts.iter().map(|(name, part)| (name, number(*part, decimals(measurement)))).filter(|(_, part)| part != "0");
    shown.map(|(name, part)| format!("{name} {part}")).collect::<Vec<_>>().join(", ")
}

pub(crate) fn duration(seconds: f64) -> String {
    match seconds {
        ..120.0 => format!("{} s", number(seconds, 1)),
        ..7200.0 => format!("{} min", number(seconds / 60.0, 1)),
        _ => format!("{} h", number(seconds / 3600.0, 1)),
    }
}

#[cfg(test)]
mod tests {
    use super::super::Verdict;

    #[rstest::rstest]
    #[case(49.96, Verdict::Pass, true)]
    #[case(49.0, Verdict::Fail, false)]
    #[case(50.1, Verdict::Pass, false)]
    fn a_pass_outside_its_limit_says_that_it_was_rounded(
        #[case] value: f64,
        #[case] verdict: Verdict,
        #[case] says_so: bool,
    ) {
        let duty = super::Measurement { low: Some(50.0), verdict, ..super::Measurement::without_limit("", "", value) };
        assert_eq!(super::margin(&duty).contains("rounded"), says_so);
    }

    #[rstest::rstest]
    #[case(406_040_458.354, 2, "406 040 458.35")]
    #[case(38_400.0, 3, "38400")]
    #[case(-1.10, 3, "−1.1")]
    #[case(-0.0001, 2, "0")]
    fn numbers(#[case] value: f64, #[case] decimals: usize, #[case] expected: &str) {
        assert_eq!(super::number(value, decimals), expected);
    }
}
