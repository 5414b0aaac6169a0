//! One scenario's steps, its teardown and its verdict.

use super::features::Plan;
use super::observer::{Observer, notice};
use super::sharing::Share;
use super::steps::Steps;
use super::trial::Precondition;
use super::tuning::channels_for;
use super::{Stage, Trial};
use crate::bench::Stop;
use crate::bench::safety::stand_down::{self, AlertState};
use crate::verdict::record::{self, Scenario};
use crate::verdict::{Measurement, Verdict, words};

const CONSOLE_LINES_SHOWN: usize = 20;

/// Runs one scenario from the safe state back to the safe state, whatever happens in between. Only a shared activation
/// that has gone well leaves the unit on, for the next scenario.
pub(super) fn carry_out(
    mut trial: Trial,
    plan: &Plan,
    share: Option<&Share>,
    steps: &Steps,
    observer: &dyn Observer,
) -> (Trial, Option<Stop>, AlertState) {
    let needs = plan.needs(trial.bench.rig());
    trial.record.steps = plan
        .steps
        .iter()
        .map(|(step, _)| record::Step {
            text: format!("{} {}", step.keyword.trim(), step.value),
            verdict: Verdict::NotRun,
        })
        .collect();
    let obstacles = trial.bench.obstacles(&needs);
    if !obstacles.is_empty() {
        let stop = Stop::NotRun(obstacles.join("; "));
        conclude(&mut trial.record, Some(&stop));
        return (trial, Some(stop), AlertState::NoAlert);
    }
    let (begun, joined_s) = (begin(&mut trial, plan, share, observer), trial.bench.live_s());
    trial.window_s = trial.bench.now_s();
    let rig = trial.bench.rig().clone();
    let mut stage = Stage::new(&rig, Some(trial));
    let stepped =
        begun.and_then(|()| (0..plan.steps.len()).try_for_each(|index| step(&mut stage, plan, index, steps, observer)));
    let mut trial = stage.into_trial().expect("a stage keeps the trial that it is given");

    let is_orderly = |ended: &Result<(), Stop>| {
        matches!(ended, Ok(()) | Err(Stop::Abandoned | Stop::Inconclusive(_) | Stop::NotRun(_)))
    };
    let held = trial.bench.close_conditions(is_orderly(&stepped));
    let has_ended_well = is_orderly(&stepped) && is_orderly(&held) && trial.timeline().crash().is_none();
    let (has_left, leader) = (trial.bench.has_left_the_activation(), trial.bench.leader().map(String::from));
    let has_other_receivers = share.is_some_and(|share| trial.bench.has_other_receivers(&share.own));
    // A silence is weighed with the unit off.
    let stays_on =
        has_ended_well && !has_left && trial.silences.is_empty() && share.is_some_and(|share| !share.is_last);
    let settled = if has_ended_well && trial.bench.is_sharing() { trial.bench.settle() } else { Ok(()) };
    let (left, endings) = match stays_on && settled.is_ok() {
        true => (AlertState::NoAlert, Vec::new()),
        false => tear_down(&mut trial, has_ended_well && settled.is_ok()),
    };
    let mut stops: Vec<Stop> = [stepped, held, settled].into_iter().chain(endings).filter_map(Result::err).collect();
    if let Some(line) = trial.timeline().crash().cloned() {
        // A console that has crashed answers no more, and that is no trouble of the bench's.
        stops.retain(|stop| !matches!(stop, Stop::Trouble(_)));
        let detail = format!("The unit crashed (our own check). Its console printed {line:?}");
        trial.record.checks.push(record::Check {
            detail,
            verdict: Verdict::Fail,
            attested: false,
            note: None,
            attachment: None,
        });
    }
    for notice in stops.iter().filter_map(notice) {
        observer.alarm(&notice);
    }
    // Of two failures of a switch, the later says what is still on.
    let weight = |(place, stop): &(usize, Stop)| (stop.severity(), matches!(stop, Stop::Unsafe(_)).then_some(*place));
    let stop = stops.into_iter().enumerate().rev().max_by_key(weight).map(|(_, stop)| stop);
    trial.confirm_silences();
    trial.confirm_source();
    trial.take_events();
    trial.record.measurements.extend(trial.bench.condition_measurements());
    trial.record.figures.extend(trial.bench.temperature_plot());
    conclude(&mut trial.record, stop.as_ref());
    if trial.record.verdict != Verdict::Pass {
        show_the_console(&mut trial);
    }
    let is_unserved = has_left || has_other_receivers && trial.record.verdict == Verdict::Inconclusive;
    trial.needs_own_activation = is_unserved && trial.record.verdict <= Verdict::Inconclusive;
    if let Some(leader) = leader {
        trial.record.duration_s = trial.bench.live_s() - joined_s;
        let rows = [["It shared the activation, and the evidence, of".into()], [leader]];
        trial.table("Shared activation", rows.map(Vec::from).into());
    }
    let has_passed = trial.record.verdict == Verdict::Pass && share.is_none();
    let ended = if trial.bench.is_sharing() { Ok(()) } else { trial.bench.end(has_passed) };
    if let Err(late) = ended
        .and_then(|()| if stop.as_ref().is_some_and(Stop::ends_the_run) { Ok(()) } else { trial.bench.halt.check() })
    {
        conclude(&mut trial.record, Some(&late));
    }
    (trial, stop, left)
}

/// Brings the bench to the scenario's conditions, or else back to the start of the activation that it shares.
fn begin(trial: &mut Trial, plan: &Plan, share: Option<&Share>, observer: &dyn Observer) -> Result<(), Stop> {
    let bench = &mut trial.bench;
    if let Some(share) = share.filter(|_| bench.is_sharing()) {
        return bench.rewind(&share.own, &share.all);
    }
    bench.begin(&plan.name, &plan.needs(bench.rig()))?;
    if plan.uses_the_bench() {
        if let Some(temperature_c) = plan.conditions.temperature_c {
            observer.step_started(&format!("Soaking the unit at {temperature_c} °C"));
        }
        bench.condition(plan.conditions)?;
    }
    share.map_or(Ok(()), |share| bench.start_sharing(&plan.name, &share.own, &share.all))
}

/// Stops the unit. It gives how any alert was left, and how each part of that went.
fn tear_down(trial: &mut Trial, has_ended_well: bool) -> (AlertState, Vec<Result<(), Stop>>) {
    trial.bench.end_sharing();
    trial.bench.halt.is_standing_down = true;
    let is_unrecorded = trial.bench.halt.record_loss().is_some() && trial.bench.halt.check().is_ok();
    let cancelled = match stand_down::is_due(&trial.bench) {
        true if is_unrecorded => stand_down::cancel_unfinished(&mut trial.bench),
        true => stand_down::cancel(&mut trial.bench, has_ended_well),
        false => Ok(AlertState::NoAlert),
    };
    let left = cancelled.clone().unwrap_or(AlertState::Cut);
    // The unit is stopped first. Only then is there time to learn whether the receivers lost anything.
    let made_safe = trial.bench.make_safe();
    // After trouble, nobody may be there to see what the chamber does next.
    let rested = if has_ended_well && made_safe.is_ok() { Ok(()) } else { trial.bench.rest() };
    trial.bench.halt.is_standing_down = false;
    let is_healthy = has_ended_well && cancelled.is_ok() && made_safe.is_ok();
    let settled = if is_healthy { trial.bench.settle().and_then(|()| trial.weigh_silences()) } else { Ok(()) };
    (left, vec![cancelled.map(drop), rested, made_safe, settled])
}

fn step(stage: &mut Stage, plan: &Plan, index: usize, steps: &Steps, observer: &dyn Observer) -> Result<(), Stop> {
    let lost = || Stop::Trouble("the scenario lost its bench".into());
    let (step, trial) = (&plan.steps[index].0, stage.trial().ok_or_else(lost)?);
    observer.step_started(&trial.record.steps[index].text);
    if steps.is_replaced(step) {
        trial.remark("Some shipped steps were replaced by this program's own.");
    }
    if let Some(reason) = trial.bench.unconfirmed_condition.clone().filter(|_| plan.steps[index].1.uses_the_bench()) {
        return Err(Stop::NotRun(reason));
    }
    trial.step_verdict = None;
    trial.set_doubt(None);
    trial.precondition = plan.steps[index].1.is_precondition.then_some(Precondition::Met);
    let channels = channels_for(plan, index, trial.unit());
    let tuned = if channels.is_empty() { Ok(()) } else { trial.bench.watch(&channels) };
    let result = tuned.and_then(|()| {
        steps
            .call(stage, step)
            .map_err(|panic| Stop::Trouble(format!("the step \"{}\" broke down: {panic}", step.value)))?
            .1
    });
    let trial = stage.trial().ok_or_else(lost)?;
    let is_unmet = trial.precondition.take() == Some(Precondition::Unmet);
    let result = trial.bench.halt.check().and(result).and(if is_unmet { Err(Stop::Abandoned) } else { Ok(()) });
    if plan.is_check(index) {
        trial.is_acting = false;
        if result.is_ok() && trial.step_verdict.is_none() {
            trial.find(Verdict::Inconclusive, format!("\"{}\" found nothing to check", step.value));
        }
    }
    trial.record.steps[index].verdict =
        trial.step_verdict.max(result.as_ref().err().and_then(verdict_of)).unwrap_or(Verdict::Pass);
    trial.checkpoint(|_| {});
    result
}

/// A scenario's readings against the house's limits, as a record of their own that answers no requirement.
pub(super) fn of_the_house(of: &Scenario, mut measurements: Vec<Measurement>) -> Option<Scenario> {
    // Whatever kept the scenario from a verdict may have spoilt its readings too.
    for one in measurements.iter_mut().filter(|one| of.verdict == Verdict::Inconclusive && one.verdict == Verdict::Fail)
    {
        (one.verdict, one.note) = (Verdict::Inconclusive, Some("its scenario was inconclusive".into()));
    }
    let blank = Scenario::new(&format!("House limits: {}", of.name), &[]);
    let mut house = Scenario { measurements, feature: of.feature.clone(), place: of.place.clone(), ..blank };
    conclude(&mut house, None);
    (of.is_decided() && !house.measurements.is_empty()).then_some(house)
}

/// The rig's own pings are left out, as they would crowd out all else.
fn show_the_console(trial: &mut Trial) {
    let ping = trial.bench.rig().console().and_then(|console| console.ping.as_ref());
    let is_ping = |text: &str| {
        ping.is_some_and(|ping| text.trim_start_matches(['>', '$', '#', ' ']) == ping.send || text == ping.reply)
    };
    let (lines, start_s) = (trial.timeline().console(0.0), trial.timeline().start_s());
    let last = lines.iter().rev().filter(|(_, text)| !is_ping(text)).take(CONSOLE_LINES_SHOWN);
    let mut rows: Vec<_> = last.map(|(at_s, text)| vec![format!("{:.2} s", at_s - start_s), text.clone()]).collect();
    if !rows.is_empty() {
        rows.push(vec!["Time".into(), "Line".into()]);
        rows.reverse();
        trial.table(record::CONSOLE_TABLE, rows);
    }
}

fn verdict_of(stop: &Stop) -> Option<Verdict> {
    match stop {
        Stop::Abandoned => None,
        Stop::NotRun(_) => Some(Verdict::NotRun),
        Stop::Inconclusive(_) => Some(Verdict::Inconclusive),
        Stop::Trouble(_) | Stop::Unsafe(_) | Stop::Escape(_) | Stop::Interrupted => Some(Verdict::Error),
    }
}

fn conclude(scenario: &mut Scenario, stop: Option<&Stop>) {
    let (verdict, reason) = conclusion(scenario, stop);
    scenario.verdict = verdict;
    scenario.reason = reason;
}

/// The worst finding, and its reason. A scenario passes only if it ran to its end and found something.
fn conclusion(scenario: &Scenario, stop: Option<&Stop>) -> (Verdict, Option<String>) {
    let stopped = stop.and_then(|stop| Some((verdict_of(stop)?, stop.to_string())));
    // That a condition was held shows nothing of the unit, and one that was lost has stopped the scenario already.
    let measured =
        scenario.measurements.iter().filter(|one| !one.is_condition() || one.verdict == Verdict::Inconclusive);
    let measured = measured.map(|measurement| (measurement.verdict, words::finding(measurement)));
    let findings: Vec<(Verdict, String)> = stopped
        .into_iter()
        .chain(scenario.checks.iter().map(|check| (check.verdict, check.detail.clone())))
        .chain(measured)
        .collect();
    match findings.iter().map(|finding| finding.0).max() {
        Some(Verdict::Pass) if stop.is_none() => (Verdict::Pass, None),
        None | Some(Verdict::Pass) => (Verdict::Inconclusive, Some("it did not check all that it should".into())),
        Some(worst) => {
            let reasons: Vec<&str> =
                findings.iter().filter(|finding| finding.0 == worst).map(|finding| finding.1.as_str()).collect();
            let more = if reasons.len() > 3 { format!(". And {} more", reasons.len() - 3) } else { String::new() };
            (worst, Some(reasons[..reasons.len().min(3)].join(". ") + &more))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Error, Fail, Inconclusive, NotRun, Pass};
    use super::*;

    #[rstest::rstest]
    #[case::all_passed(&[Pass, Pass], None, Pass)]
    #[case::checked_nothing(&[], None, Inconclusive)]
    #[case::gave_up_without_a_finding(&[Pass], Some(Stop::Abandoned), Inconclusive)]
    #[case::failed_and_gave_up(&[Pass, Fail], Some(Stop::Abandoned), Fail)]
    #[case::ran_out_of_answers(&[Pass], Some(Stop::NotRun(String::new())), NotRun)]
    #[case::trouble_is_not_the_units_failure(&[Fail], Some(Stop::Trouble(String::new())), Error)]
    #[case::interrupted(&[Pass], Some(Stop::Interrupted), Error)]
    fn only_a_finished_scenario_with_findings_passes(
        #[case] findings: &[Verdict],
        #[case] stop: Option<Stop>,
        #[case] expected: Verdict,
    ) {
        let check = |verdict: &Verdict| record::Check {
            detail: "found".into(),
            verdict: *verdict,
            attested: false,
            note: None,
            attachment: None,
        };
        let scenario = Scenario { checks: findings.iter().map(check).collect(), ..Scenario::new("", &[]) };
        let (verdict, reason) = conclusion(&scenario, stop.as_ref());
        assert_eq!((verdict, reason.is_none()), (expected, expected == Pass));
    }
}
