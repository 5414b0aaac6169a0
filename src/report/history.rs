//! Many runs of one model on one page: when each scenario first failed, which are flaky, and where the margins go.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::diff::counterpart;
use super::document::{Block, Cell, Document};
use super::{ReportError, folder, html, plot};
use crate::order::Order;
use crate::verdict::record::{Figure, Run, Scenario, Style};
use crate::verdict::{Measurement, Verdict};

/// Runs are looked for this many folders down.
const DEEPEST: usize = 4;
/// One failure and its fix are two changes. More than that is taken as chance.
const MOST_CHANGES: usize = 2;

/// What became of one scenario that has failed at some time. Runs are named by their firmware and their time.
#[derive(Serialize)]
pub(crate) struct Course {
    pub scenario: String,
    pub requirements: Vec<String>,
    pub first_failed: String,
    /// The run since which it has never passed, unless it has passed since its last failure.
    pub failing_since: Option<String>,
    pub failures: usize,
    pub tries: usize,
    /// It both passed and failed on one firmware, or changed more often than a fault and its fix explain.
    pub flaky: bool,
}

/// Every run at or below a folder, the oldest first, and each record that could not be read.
pub(crate) fn runs_under(root: &Path) -> (Vec<Run>, Vec<ReportError>) {
    let (mut folders, mut runs, mut damaged): (Vec<PathBuf>, _, _) = (vec![root.into()], Vec::new(), Vec::new());
    for _ in 0..=DEEPEST {
        for path in std::mem::take(&mut folders) {
            let is_run = path.join(folder::RESULTS).exists();
            match is_run.then(|| folder::load(&path)) {
                Some(Ok(run)) => runs.push(Run { scenarios: run.scenarios.into_iter().map(slimmed).collect(), ..run }),
                Some(Err(error)) => damaged.push(error),
                None => {}
            }
            let entries =
                if is_run { path.join(folder::EARLIER) } else { path }.read_dir().into_iter().flatten().flatten();
            folders.extend(
                entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir())).map(|entry| entry.path()),
            );
        }
    }
    runs.order_by_key(|run| run.heading.started);
    (runs, damaged)
}

/// A year of runs with their plots would not fit in memory.
fn slimmed(scenario: Scenario) -> Scenario {
    Scenario { events: Vec::new(), figures: Vec::new(), clips: Vec::new(), tables: Vec::new(), ..scenario }
}

fn name(run: &Run) -> String {
    format!("{} {}", run.heading.firmware, run.heading.started.format("%Y-%m-%d %H:%M:%S")).trim().into()
}

pub(crate) fn courses(runs: &[Run]) -> Vec<Course> {
    let all = || runs.iter().flat_map(|run| run.scenarios.iter().map(move |scenario| (run, scenario)));
    let is_same = |a: &Scenario, b: &Scenario| a.shared_name() == b.shared_name() && a.feature == b.feature;
    let mut failed: Vec<(&Run, &Scenario)> = Vec::new();
    for (run, scenario) in all().filter(|(_, scenario)| scenario.verdict == Verdict::Fail) {
        failed.extend(failed.iter().all(|(_, first)| !is_same(first, scenario)).then_some((run, scenario)));
    }
    let course = |(first, scenario): (&Run, &Scenario)| {
        let own =
            all().filter(|(_, one)| is_same(one, scenario) && matches!(one.verdict, Verdict::Pass | Verdict::Fail));
        let tries: Vec<(&Run, bool)> = own.map(|(run, one)| (run, one.verdict == Verdict::Fail)).collect();
        let is_one_build = |a: &Run, b: &Run| {
            std::ptr::eq(a, b)
                || !a.heading.firmware.is_empty()
                    && (&a.heading.firmware, &a.heading.serial) == (&b.heading.firmware, &b.heading.serial)
        };
        let is_split = tries.iter().any(|a| a.1 && tries.iter().any(|b| !b.1 && is_one_build(a.0, b.0)));
        Course {
            scenario: scenario.shared_name().into(),
            requirements: scenario.requirements.clone(),
            first_failed: name(first),
            failing_since: tries.iter().rev().take_while(|one| one.1).last().map(|(run, _)| name(run)),
            failures: tries.iter().filter(|one| one.1).count(),
            tries: tries.len(),
            flaky: is_split || tries.windows(2).filter(|pair| pair[0].1 != pair[1].1).count() > MOST_CHANGES,
        }
    };
    failed.into_iter().map(course).collect()
}

/// Its margin in each run, with the 95 % interval.
fn trend(runs: &[Run], scenario: &Scenario, measurement: &Measurement, axis: &str) -> Figure {
    let point = |(x, run): (u32, &Run)| {
        counterpart(run, scenario, measurement).and_then(|one| Some((f64::from(x), one.margin()?, one.uncertainty)))
    };
    let points: Vec<(f64, f64, f64)> = (0..).zip(runs).filter_map(point).collect();
    let unit = if measurement.unit.starts_with("dB") { "dB" } else { &measurement.unit };
    let figure = Figure::new("", axis, &format!("Margin ({unit})").replace(" ()", ""))
        .with(Style::Dots, points.iter().map(|(x, margin, _)| (*x, *margin)));
    points
        .iter()
        .fold(figure, |figure, (x, margin, bar)| {
            figure.with(Style::Reference, [(*x, margin - bar), (*x, margin + bar)])
        })
        .limited([0.0])
}

/// The runs are along each plot by whatever tells them apart.
pub(crate) fn write(path: &Path, runs: &[Run]) -> Result<(), ReportError> {
    type Label = fn(&Run) -> String;
    let axes: [(&str, Label); 3] = [
        ("Firmware", |run| run.heading.firmware.clone()),
        ("Serial number", |run| run.heading.serial.clone()),
        ("Tested", |run| run.heading.started.format("%m-%d %H:%M").to_string()),
    ];
    let (axis, label) =
        axes.into_iter().find(|(_, label)| runs.iter().any(|run| label(run) != label(&runs[0]))).unwrap_or(axes[2]);
    let (labels, courses): (Vec<String>, _) = (runs.iter().map(label).collect(), courses(runs));
    let mut document =
        Document::new(&format!("Trends across {} runs", runs.len()), "", runs.iter().any(|run| run.simulated));
    document.heading(2, "What has failed");
    let row = |course: &Course| {
        let now = course.failing_since.as_ref().map_or(Cell::from("it has passed since"), |since| {
            Cell::from(Verdict::Fail).with_small(&format!("since {since}"))
        });
        vec![
            Cell::from(course.scenario.as_str()).with_small(&course.requirements.join(", ")),
            course.first_failed.as_str().into(),
            now,
            format!("{} of {}", course.failures, course.tries).into(),
            if course.flaky { "flaky" } else { "" }.into(),
        ]
    };
    document.table(
        &[("Scenario", 3.5), ("First failed", 2.3), ("Now", 2.5), ("Tries that failed", 1.2), ("Flaky?", 0.9)],
        courses.iter().map(row),
    );
    document.paragraph(match courses.len() {
        0 => "No scenario has failed.",
        _ => "A scenario is flaky if it both passed and failed on one firmware, or if its verdict changed more than twice.",
    });
    document.heading(2, "The runs");
    let row = |run: &Run| {
        vec![label(run).into(), Cell::from(folder::tally(run)).with_small(&run.heading.id), run.verdict.into()]
    };
    document.table(&[(axis, 2.0), ("Run", 4.0), ("Verdict", 1.5)], runs.iter().map(row));
    document.heading(2, "Margins");
    let mut shown: Vec<&Scenario> = Vec::new();
    for scenario in runs.iter().rev().flat_map(|run| &run.scenarios).filter(|one| !one.measurements.is_empty()) {
        shown.extend(
            shown
                .iter()
                .all(|other| (other.shared_name(), &other.feature) != (scenario.shared_name(), &scenario.feature))
                .then_some(scenario),
        );
    }
    for (place, scenario) in shown.into_iter().enumerate() {
        document.section(scenario.verdict == Verdict::Pass, |document| {
            let text = crate::text::printable(scenario.shared_name());
            document.blocks.push(Block::Heading {
                text,
                level: 3,
                anchor: format!("scenario-{place}"),
                verdict: Some(scenario.verdict),
            });
            for measurement in scenario.measurements.iter().filter(|one| !one.is_condition()) {
                document.plot(&measurement.label, plot::figure(&trend(runs, scenario, measurement, axis), &labels));
            }
        });
    }
    folder::write(path, html::page(&document)?)
}
