//! The position and the time in a class M device's calls.

use chrono::Timelike;
use cucumber::then;
use gmdss_rig::bench::{Heard, Need, Stop};
use gmdss_rig::protocol::Position;
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::Estimate;
use gmdss_rig::verdict::Verdict;

use super::calls::{CHANNEL, LISTEN, calls_for_help, is_for_help};
use super::listening::expect;
use super::parameters::Time;
use super::plots;
use super::position_error::error_since;

const MINUTES_A_DAY: i64 = 1440;
/// In this long a device that drifts has left its last position well behind.
const RECENT_S: f64 = 660.0;

fn position_of(heard: &Heard) -> Option<Position> {
    heard.call()?.position()
}

fn judge_unknown(trial: &mut Trial, calls: &[Heard], which: &str) {
    for distress in calls.iter().filter_map(|heard| heard.call()?.distress()) {
        trial.check(
            distress.position_is_unknown() && distress.fix_time().is_none(),
            format!("{which} has ten 9s for its position, and 8888 for its time"),
            format!("{which} has a position or a time"),
        );
    }
}

/// It has ten 9s and 8888, even where the device could have a fix already.
#[then("its first call has no position and no time")]
fn first_is_unknown(stage: &mut Stage) {
    stage.step([], |trial| {
        let calls = calls_for_help(trial);
        judge_unknown(trial, &calls[..calls.len().min(1)], "The first call");
        Ok(())
    });
}

/// The same of every call since the last action.
#[then("none of its calls has a position or a time")]
fn all_are_unknown(stage: &mut Stage) {
    stage.step([], |trial| {
        judge_unknown(trial, &calls_for_help(trial), "With no fix to be had, a call");
        Ok(())
    });
}

/// A call for help whose position is not the ten 9s.
#[then(expr = "a call carries a position within {time}")]
fn carries_position(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| {
        let has_position = |heard: &Heard| is_for_help(heard) && position_of(heard).is_some();
        expect(trial, CHANNEL, time.0, "call with a position", has_position).map(|call| trial.note_if_foreign(&call))
    });
}

/// How many minutes before the call its time of fix lies, on the bench's clock.
fn stated_age_min(trial: &Trial, heard: &Heard) -> Option<i64> {
    let ((hour, minute), utc) = (heard.call()?.distress()?.fix_time()?, trial.utc(heard.at_s));
    let age_min = i64::from(utc.hour() * 60 + utc.minute()) - (i64::from(hour) * 60 + i64::from(minute));
    Some((age_min + MINUTES_A_DAY / 2).rem_euclid(MINUTES_A_DAY) - MINUTES_A_DAY / 2)
}

fn judge_time(trial: &mut Trial, heard: &Heard, started_s: f64) -> Result<(), Stop> {
    let Some(age_min) = stated_age_min(trial, heard) else {
        trial.find(Verdict::Fail, "A call has a position, but no time");
        return Ok(());
    };
    let is_possible = (-1..=((heard.at_s - started_s) / 60.0) as i64 + 2).contains(&age_min);
    let is_simulated = !trial.timeline().true_track().is_empty() && !trial.bench().rig().is_virtual();
    trial.doubting(
        is_simulated.then(|| "the GNSS simulator may run on another UTC than this computer".into()),
        |trial| {
            trial.check(
                is_possible,
                "The time is that of a fix",
                format!("The time of its fix is {age_min} minutes before the call"),
            );
        },
    );
    let age = Measurand::of_bench("mob.fix_age_min", Estimate::exact(age_min as f64));
    if is_possible { trial.judge(age).map(drop) } else { Ok(()) }
}

/// From the first call with a position, each has one that the device really had, with its expansion and its time. A
/// position that is true but old is only inconclusive, as no clause says how often it is renewed.
#[then("each later call has the true position, its expansion and its time")]
fn is_true(stage: &mut Stage) {
    stage.step([Need::TruePosition], |trial| {
        let started_s = trial.timeline().start_s();
        let calls: Vec<Heard> =
            calls_for_help(trial).into_iter().skip_while(|one| position_of(one).is_none()).collect();
        for heard in &calls {
            let Some(position) = position_of(heard) else {
                trial.find(Verdict::Fail, "A later call has lost its position");
                continue;
            };
            let is_refined = heard.call().is_some_and(|call| call.position_fractions().is_some());
            trial.doubting(heard.reception_doubt().map(|cause| cause.to_string()), |trial| {
                trial.check(is_refined, "The position has its expansion", "The position has no good expansion");
            });
            let unknown = || Stop::Trouble("the GNSS simulator gave no position for that time".into());
            let ever = error_since(trial, position, started_s, heard).ok_or_else(unknown)?;
            let lately = error_since(trial, position, heard.at_s - RECENT_S, heard).ok_or_else(unknown)?;
            let key = if is_refined { "mob.position_error_m" } else { "dsc.position_error_m.whole-minutes" };
            let was_true = trial.limit(key)?.high.is_some_and(|most_m| ever.value <= most_m);
            let doubt = was_true.then(|| "the device was there, but over 11 minutes before".into());
            trial.doubting(doubt, |trial| trial.judge(Measurand::new(key, lately, heard)))?;
            judge_time(trial, heard, started_s)?;
        }
        plots::calls(trial, &calls);
        Ok(())
    });
}
