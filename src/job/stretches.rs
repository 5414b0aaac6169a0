//! The stretches of a run that was broken off, and the one record that they make.
//!
//! Each is a whole run of its own under `parts`, so it can be verified and replayed. The record at the top of the
//! folder is only ever derived from them.

use std::path::{Path, PathBuf};

use super::{Failure, Job};
use crate::bench::safety::stand_down;
use crate::order::Order;
use crate::report::folder::{self, EVIDENCE, Held, PARTS, RESULTS, SETUP};
use crate::report::manifest::{self, Fate};
use crate::report::merge;
use crate::runner::features::Plan;
use crate::verdict::Verdict;
use crate::verdict::record::{Run, Scenario};

pub(super) fn is_run(folder: &Path) -> bool {
    folder.join(EVIDENCE).join(SETUP).exists()
}

pub(super) fn part(out: &Path, number: usize) -> PathBuf {
    out.join(PARTS).join(number.to_string())
}

/// The folder of each stretch so far.
pub(super) fn folders(out: &Path) -> Vec<PathBuf> {
    if is_run(out) {
        vec![out.into()]
    } else {
        (1..).map(|number| part(out, number)).take_while(|part| is_run(part)).collect()
    }
}

/// One that crashed before its first scenario has no record.
pub(super) fn records(out: &Path) -> Result<Vec<(usize, Run)>, Failure> {
    let recorded = (1..).zip(folders(out)).filter(|(_, folder)| folder.join(RESULTS).exists());
    recorded.map(|(number, folder)| Ok((number, folder::load(&folder)?))).collect()
}

/// Whether its parts are shards or other runs, and not stretches.
pub(super) fn is_merged(out: &Path) -> bool {
    folder::load(out).is_ok_and(|run| merge::is_merged(&run))
}

/// Whether no stretch's record or evidence has changed since a manifest took it in.
pub(super) fn are_untouched(out: &Path) -> Result<bool, Failure> {
    for folder in folders(out) {
        if !manifest::verify_sources(&folder)?.is_empty() {
            return Ok(false);
        }
    }
    let is_touched = |(name, fate): &(String, Fate)| name.starts_with(PARTS) && *fate != Fate::Added;
    Ok(is_run(out) || !manifest::verify_sources(out)?.iter().any(is_touched))
}

/// Brings the record at the top up to date with the parts, and finishes the files of each.
pub(super) fn derive(whole: &Job, out: &Held) -> Result<Run, Failure> {
    let run = join(whole, records(out)?);
    let is_open = |part: &PathBuf| part.join(RESULTS).exists() && !part.join(folder::MANIFEST).exists();
    if folder::is_finished_with(out, &run) && !folders(out).iter().any(is_open) && !has_new_parts(out)? {
        return Ok(run);
    }
    folder::remove(&out.join(folder::MANIFEST))?;
    for part in folders(out) {
        folder::seal_if_open(&Held::take(&part)?)?;
    }
    folder::finish(out, &run)?;
    Ok(run)
}

/// A stretch may have been cut off before it had any record.
fn has_new_parts(out: &Path) -> Result<bool, Failure> {
    Ok(manifest::verify(out)?.0.iter().any(|(_, fate)| *fate == Fate::Added))
}

fn is_of(plan: &Plan, scenario: &Scenario) -> bool {
    (&plan.name, &plan.place) == (&scenario.name, &scenario.place)
}

pub(super) fn is_finished(plan: &Plan, run: &Run) -> bool {
    run.scenarios.iter().any(|scenario| is_of(plan, scenario) && scenario.is_decided())
        || run.omitted.iter().any(|one| !one.applies && (&one.name, &one.place) == (&plan.name, &plan.place))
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
        if run.remarks.iter().any(|remark| stand_down::is_proof_of_idleness(remark)) {
            joined.remarks.retain(|remark| *remark != stand_down::left_unproven());
        }
        let learnt = run.omitted.iter().filter(|one| !one.applies && !joined.omitted.contains(one));
        joined.omitted.extend(learnt.cloned().collect::<Vec<_>>());
        merge::absorb(&mut joined, run, &number.to_string());
    }
    // A failure that was found again needs no second entry.
    let failed = joined.scenarios.iter().filter(|scenario| scenario.verdict == Verdict::Fail);
    let repeated: Vec<(String, String)> = failed.map(|one| (before_the_break(&one.name), one.place.clone())).collect();
    joined.scenarios.retain(|one| !repeated.contains(&(one.name.clone(), one.place.clone())));
    for plan in plans {
        if !is_finished(plan, &joined) && !joined.scenarios.iter().any(|scenario| is_of(plan, scenario)) {
            joined.incomplete = true;
            joined.omitted.push(plan.omitted(true, "the run ended before it"));
        }
    }
    joined
        .scenarios
        .order_by_key(|scenario| plans.iter().position(|plan| plan.place == scenario.place).unwrap_or(plans.len()));
    joined.conclude();
    joined
}

fn before_the_break(name: &str) -> String {
    format!("{name} (before the break)")
}

fn kept_from_before(scenario: Scenario) -> Option<Scenario> {
    if scenario.is_decided() {
        return Some(scenario);
    }
    let reason = scenario.failures().next()?;
    // The bench's trouble may have been the cause, or the scenario's own later checks might have excused it.
    let (name, reason) = (before_the_break(&scenario.name), format!("It was cut short after finding this: {reason}"));
    Some(Scenario { name, verdict: Verdict::Inconclusive, reason: Some(reason), ..scenario })
}

fn break_in_words(number: usize, run: &Run) -> String {
    let during = run.scenarios.iter().find(|scenario| scenario.verdict == Verdict::Error);
    format!(
        "BREAK: part {number} began at {}, and ended{}. The run was resumed, and kept the {} scenarios that this part had decided.",
        run.heading.started.format("%Y-%m-%d %H:%M:%S UTC"),
        during.map_or(String::new(), |scenario| format!(" during \"{}\"", scenario.name)),
        run.scenarios.iter().filter(|scenario| scenario.is_decided()).count()
    )
}
