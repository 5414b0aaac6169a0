//! Comparing runs: verdicts that changed, measurements that moved, and trends.

use serde::Serialize;

use crate::verdict::record::{Run, Scenario};
use crate::verdict::{Measurement, Verdict, words};

#[derive(Debug, Default, Serialize)]
pub(crate) struct Comparison {
    pub regression: bool,
    pub verdicts: Vec<Changed>,
    pub measurements: Vec<Moved>,
    /// What was judged differently in the two runs, so that their verdicts are not comparable.
    pub warnings: Vec<String>,
}

/// A verdict is absent where the scenario is.
#[derive(Debug, Serialize)]
pub(crate) struct Changed {
    pub scenario: String,
    pub requirements: Vec<String>,
    pub old: Option<Verdict>,
    pub new: Option<Verdict>,
    pub reason: Option<String>,
    pub regression: bool,
}

#[derive(Debug, Serialize)]
pub(crate) struct Moved {
    pub scenario: String,
    pub old: Measurement,
    pub new: Measurement,
    /// What is left to the nearer limit; negative outside.
    pub margin: Option<f64>,
}

/// The best of some namesakes: the first that meets each test in turn, as far as any does.
fn likeliest<'a, T>(mut namesakes: Vec<&'a T>, tests: &[&dyn Fn(&T) -> bool]) -> Option<&'a T> {
    for test in tests {
        if namesakes.iter().any(|one| test(one)) {
            namesakes.retain(|one| test(one));
        }
    }
    namesakes.first().copied()
}

fn twin<'a>(run: &'a Run, scenario: &Scenario) -> Option<&'a Scenario> {
    // The units of a ship have scenarios of the same names.
    let is_namesake = |other: &&Scenario| {
        other.shared_name() == scenario.shared_name() && (run.survey.is_none() || other.feature == scenario.feature)
    };
    let tests: [&dyn Fn(&Scenario) -> bool; 5] = [
        &|other| other.name == scenario.name,
        &|other| other.requirements == scenario.requirements,
        &|other| other.feature == scenario.feature,
        &|other| other.place == scenario.place,
        &|other| other.verdict != Verdict::Pass,
    ];
    likeliest(run.scenarios.iter().filter(is_namesake).collect(), &tests)
}

/// A reading is known by its signal, its name and its label. Its limit may be another variant, or absent in an old record.
pub(super) fn counterpart<'a>(run: &'a Run, scenario: &Scenario, measurement: &Measurement) -> Option<&'a Measurement> {
    let signal = |one: &Measurement| one.limit.split_once('.').map(|(signal, _)| signal.to_owned());
    let is_namesake = |other: &&Measurement| {
        (&other.name, &other.label) == (&measurement.name, &measurement.label)
            && signal(other).zip(signal(measurement)).is_none_or(|(other, own)| other == own)
    };
    let tests: [&dyn Fn(&Measurement) -> bool; 2] = [&|other| other.limit == measurement.limit, &|other| {
        (other.low, other.high) == (measurement.low, measurement.high)
    }];
    likeliest(twin(run, scenario)?.measurements.iter().filter(is_namesake).collect(), &tests)
}

/// Why neither run says anything of the other's unit, if that is so.
pub(crate) fn unrelated(old: &Run, new: &Run) -> Option<String> {
    let subject = |run: &Run| match &run.survey {
        Some(survey) => format!("the ship with the MMSI {}", survey.ship.particulars.mmsi),
        None => format!("{} ({})", run.heading.model, run.heading.kind).trim().into(),
    };
    (subject(old) != subject(new))
        .then(|| format!("the runs are of different units: {}, and {}", subject(old), subject(new)))
}

/// A regression is a pass that is lost, even by not being run, or a failure that is new.
pub(crate) fn compare(old: &Run, new: &Run) -> Comparison {
    let mut comparison = Comparison::default();
    let serials = [old, new].map(|run| &run.heading.serial);
    let other_sample =
        (serials[0] != serials[1]).then(|| format!("the serial number was {:?}, and is {:?}", serials[0], serials[1]));
    comparison.warnings.extend(unrelated(old, new).or(other_sample));
    if new.heading.started < old.heading.started {
        comparison.warnings.push("the run that is taken as the new one is the older".into());
    }
    if old.decision_rule != new.decision_rule {
        comparison.warnings.push("the decision rules differ".into());
    }
    for scenario in new.scenarios.iter().chain(old.scenarios.iter().filter(|scenario| twin(new, scenario).is_none())) {
        let [before, after] = [old, new].map(|run| twin(run, scenario).map(|found| found.verdict));
        if before != after {
            let (regression, reason) =
                (before == Some(Verdict::Pass) || after == Some(Verdict::Fail), after.and(scenario.reason.clone()));
            comparison.verdicts.push(Changed {
                scenario: scenario.name.clone(),
                requirements: scenario.requirements.clone(),
                old: before,
                new: after,
                reason,
                regression,
            });
        }
        for (now, then) in scenario.measurements.iter().filter_map(|now| Some((now, counterpart(old, scenario, now)?)))
        {
            let warning =
                format!("the limit of {} was {}, and is {}", now.label, words::limit(then), words::limit(now));
            if (now.low, now.high) != (then.low, then.high) && !comparison.warnings.contains(&warning) {
                comparison.warnings.push(warning);
            }
            // A scenario that already failed can still get worse.
            let newly_fails = now.verdict == Verdict::Fail && then.verdict != Verdict::Fail;
            comparison.regression |= newly_fails;
            if newly_fails || (now.value - then.value).abs() > now.uncertainty.hypot(then.uncertainty) + 1e-9 {
                comparison.measurements.push(Moved {
                    scenario: scenario.name.clone(),
                    old: then.clone(),
                    new: now.clone(),
                    margin: now.margin(),
                });
            }
        }
    }
    comparison.regression |= comparison.verdicts.iter().any(|changed| changed.regression);
    comparison
}

impl std::fmt::Display for Comparison {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let word = |verdict: Option<Verdict>| verdict.map_or("absent".into(), |verdict| verdict.to_string());
        for changed in &self.verdicts {
            let kind = if changed.regression { "REGRESSION" } else { "changed" };
            writeln!(
                f,
                "{kind}: {} [{}]: {} -> {}",
                changed.scenario,
                changed.requirements.join(", "),
                word(changed.old),
                word(changed.new)
            )?;
            if let Some(reason) = &changed.reason {
                writeln!(f, "    {reason}")?;
            }
        }
        for Moved { scenario, old, new, margin } in &self.measurements {
            let left = margin.map_or(String::new(), |margin| format!("; margin {}", words::amount(margin, new)));
            writeln!(
                f,
                "moved: {scenario}: {} ({}): {} -> {}{left}",
                new.label,
                new.name,
                words::value(old),
                words::value(new)
            )?;
        }
        for warning in &self.warnings {
            writeln!(f, "warning: {warning}")?;
        }
        let outcome = if self.regression { "There is a regression" } else { "No regression" };
        write!(
            f,
            "{outcome}. Verdicts changed: {}. Measurements that moved by more than their uncertainty: {}.",
            self.verdicts.len(),
            self.measurements.len()
        )
    }
}
