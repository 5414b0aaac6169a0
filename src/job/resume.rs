//! Going on with a run after a crash or a Stop.
//!
//! Each stretch is a whole run of its own under `parts`, so it can be verified and replayed. The report joins them.

use std::path::{Path, PathBuf};

use super::run::Prepared;
use super::{Failure, Front, Job, Origin, SETUP, rigs};
use crate::bench::safety::Clearance;
use crate::report::folder::{self, EVIDENCE, PARTS, RESULTS};
use crate::report::{manifest, merge};
use crate::runner::features::Plan;
use crate::runner::selection::Selection;
use crate::verdict::Verdict;
use crate::verdict::record::{Run, Scenario};

/// What is left of a run, checked and ready. Nothing has been moved or opened yet.
pub(crate) struct Resumed {
    pub rest: Prepared,
    /// The whole of it, as it was first planned.
    whole: Job,
    out: PathBuf,
}

fn is_run(folder: &Path) -> bool {
    folder.join(EVIDENCE).join(SETUP).exists()
}

fn part(out: &Path, number: usize) -> PathBuf {
    out.join(PARTS).join(number.to_string())
}

/// The folder of each stretch so far.
fn stretches(out: &Path) -> Vec<PathBuf> {
    if is_run(out) {
        vec![out.into()]
    } else {
        (1..).map(|number| part(out, number)).take_while(|part| is_run(part)).collect()
    }
}

/// Whether a folder holds one run, rather than one for each of several benches.
pub(crate) fn holds_a_run(out: &Path) -> bool {
    !stretches(out).is_empty()
}

/// One that crashed before its first scenario has no record.
fn records(out: &Path) -> Result<Vec<(usize, Run)>, Failure> {
    let recorded = (1..).zip(stretches(out)).filter(|(_, folder)| folder.join(RESULTS).exists());
    recorded.map(|(number, folder)| Ok((number, folder::load(&folder)?))).collect()
}

fn is_of(plan: &Plan, scenario: &Scenario) -> bool {
    (&plan.name, &plan.place) == (&scenario.name, &scenario.place)
}

fn is_decided(scenario: &Scenario) -> bool {
    !matches!(scenario.verdict, Verdict::Error | Verdict::NotRun)
}

fn is_finished(plan: &Plan, run: &Run) -> bool {
    run.scenarios.iter().any(|scenario| is_of(plan, scenario) && is_decided(scenario))
        || run.omitted.iter().any(|one| !one.applies && (&one.name, &one.place) == (&plan.name, &plan.place))
}

/// Without `rig` and `answers`, it takes those that the run began with.
pub(crate) fn prepare(out: &Path, rig: Option<&str>, answers: Option<&Path>) -> Result<Resumed, Failure> {
    let refusal = |why: &str| Failure::Usage(format!("{} cannot be resumed: {why}", out.display()));
    let folders = stretches(out);
    let first = folders.first().ok_or_else(|| refusal("it holds no run"))?;
    let (whole, records) = (Job::restore(&first.join(EVIDENCE))?, records(out)?);
    for folder in folders.iter().filter(|folder| folder.join(folder::MANIFEST).exists()) {
        if manifest::verify(folder)?.0.iter().any(|(name, _)| name == RESULTS || name.starts_with(EVIDENCE)) {
            return Err(refusal("it does not match its manifest; `gmdss-rig verify` says how"));
        }
    }
    if records.iter().any(|(_, run)| run.heading.shard != whole.setup.selection.shard) {
        return Err(refusal("it is merged from shards; resume each of those, and merge them again"));
    } else if records.iter().any(|(_, run)| run.sent_real_alert) {
        return Err(refusal("its unit sent a real alert"));
    }
    let began = whole.setup.origin.clone();
    let name = rig.map(String::from).or(began.as_ref().map(|origin| origin.rig.clone()));
    let origin = Origin {
        rig: name.ok_or_else(|| refusal("it does not say which rig file it used; give --rig"))?,
        answers: answers.map(PathBuf::from).or(began.as_ref().and_then(|origin| origin.answers.clone())),
        fault: began.and_then(|origin| origin.fault),
    };
    let bench = rigs::find_with(&origin.rig, whole.setup.receiver_model)?;
    bench.check_power()?;
    let is_done = |plan: &Plan| records.iter().any(|(_, run)| is_finished(plan, run));
    let finished = (0..).zip(&whole.chosen.plans).filter(|(_, plan)| is_done(plan)).map(|(place, _)| place).collect();
    let selection = Selection { finished, ..whole.setup.selection.clone() };
    let mut job =
        Job::plan(bench, whole.sources.clone(), selection, (whole.limits.clone(), whole.limits_text.clone()))?;
    if job.rig.unit != whole.rig.unit || job.blank_record().simulated != whole.blank_record().simulated {
        return Err(refusal(&format!("the unit in {} is not the one that it tested", origin.rig)));
    }
    job.setup.receiver_model = whole.setup.receiver_model;
    job.setup.remarks.clone_from(&whole.setup.remarks);
    job.setup.resources.follows_a_break = records.last().is_some_and(|(_, run)| run.incomplete);
    Ok(Resumed { rest: Prepared::new(job, origin)?, whole, out: out.into() })
}

impl Resumed {
    pub fn carry_out(self, clearance: Clearance, front: &Front) -> Result<Run, Failure> {
        let Self { rest, whole, out } = self;
        let has_ended = records(&out)?.last().is_some_and(|(_, run)| !run.incomplete);
        if rest.job.chosen.plans.is_empty() && has_ended && out.join(RESULTS).exists() {
            return Ok(folder::load(&out)?);
        }
        // A run that is still going holds its bench, and must not lose its folder.
        drop(crate::bench::safety::lock::BenchLock::take(&rest.job.rig)?);
        if is_run(&out) {
            folder::move_run(&out, &part(&out, 1))?;
            folder::finish(&out, &join(&whole, records(&out)?))?;
        }
        rest.carry_out(&part(&out, stretches(&out).len() + 1), clearance, front)?;
        let run = join(&whole, records(&out)?);
        folder::finish(&out, &run)?;
        Ok(run)
    }
}

/// The last try of each scenario stands. So does a failure that was found in one that was then cut short.
fn join(whole: &Job, records: Vec<(usize, Run)>) -> Run {
    let (mut joined, last) = (whole.blank_record(), records.last().map(|(number, _)| *number));
    let plans = &whole.chosen.plans;
    for (number, mut run) in records {
        if Some(number) != last {
            let broken = break_in_words(number, &run);
            run.remarks.push(broken);
            run.remarks.extend(
                run.notice
                    .take()
                    .map(|notice| format!("Before the break: {}", notice.lines().next().unwrap_or_default())),
            );
            run.incomplete = false;
            run.scenarios = run.scenarios.into_iter().filter_map(kept_from_before).collect();
        }
        let learnt = run.omitted.iter().filter(|one| !one.applies && !joined.omitted.contains(one));
        joined.omitted.extend(learnt.cloned().collect::<Vec<_>>());
        merge::absorb(&mut joined, run, &number.to_string());
    }
    for plan in plans {
        if !is_finished(plan, &joined) && !joined.scenarios.iter().any(|scenario| is_of(plan, scenario)) {
            joined.incomplete = true;
            joined.omitted.push(plan.omitted(true, "the run ended before it"));
        }
    }
    joined
        .scenarios
        .sort_by_key(|scenario| plans.iter().position(|plan| plan.place == scenario.place).unwrap_or(plans.len()));
    joined.conclude();
    joined
}

fn kept_from_before(scenario: Scenario) -> Option<Scenario> {
    if is_decided(&scenario) {
        return Some(scenario);
    }
    let checks =
        scenario.checks.iter().filter(|check| check.verdict == Verdict::Fail).map(|check| check.detail.clone());
    let measured =
        scenario.measurements.iter().filter(|one| one.verdict == Verdict::Fail).map(crate::verdict::words::finding);
    let reason = checks.chain(measured).next()?;
    // The bench's trouble may have been the cause, or the scenario's own later checks might have excused it.
    let (name, reason) =
        (format!("{} (before the break)", scenario.name), format!("It was cut short after finding this: {reason}"));
    Some(Scenario { name, verdict: Verdict::Inconclusive, reason: Some(reason), ..scenario })
}

fn break_in_words(number: usize, run: &Run) -> String {
    let during = run.scenarios.iter().find(|scenario| scenario.verdict == Verdict::Error);
    format!(
        "BREAK: part {number} began at {}, and ended{}. The run was resumed, and kept the {} scenarios that this part had decided.",
        run.heading.started.format("%Y-%m-%d %H:%M:%S UTC"),
        during.map_or(String::new(), |scenario| format!(" during \"{}\"", scenario.name)),
        run.scenarios.iter().filter(|scenario| is_decided(scenario)).count()
    )
}
