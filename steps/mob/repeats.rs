//! When a class M device calls. M.493 leaves that to documents that are only recalled, so each figure is provisional.

use cucumber::then;
use gmdss_rig::bench::{Heard, Stop};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::Estimate;

use super::calls::{CHANNEL, LISTEN, calls_for_help, is_for_help, is_open_loop};
use super::listening::{between, expect};
use super::parameters::Time;
use super::plots;

/// Longer than the slower of its two intervals.
pub const LONGEST_WAIT_S: f64 = 660.0;
/// A device that has been silent for two of those has given up.
const GIVEN_UP_S: f64 = 2.0 * LONGEST_WAIT_S;
/// It calls more often for this long. Whether that counts from its start or from the loop's opening is not known.
const EARLY_S: f64 = 1800.0;
const EARLY_GAP_S: f64 = 300.0;
/// Calls that are nearer than this are one attempt.
const ATTEMPT_S: f64 = 10.0;

/// Listens until `seconds` after the loop has opened, and gives when that was. The calls must go on.
fn follow(trial: &mut Trial, seconds: f64) -> Result<f64, Stop> {
    let mut last = expect(trial, CHANNEL, 120.0, "distress call", is_for_help)?;
    trial.note_if_foreign(&last);
    let mut opened_s = None;
    let give_up_s = last.at_s + EARLY_S;
    loop {
        opened_s = opened_s.or(is_open_loop(&last).then_some(last.at_s));
        match opened_s {
            Some(opened_s) if last.at_s > opened_s + seconds => return Ok(opened_s),
            None if last.at_s > give_up_s => return Err(Stop::Inconclusive("it never opened its loop".into())),
            _ => {}
        }
        let from_s = last.at_s + 0.1;
        let has_come =
            trial.bench().wait_for(from_s + GIVEN_UP_S, |all| all.heard_on(CHANNEL, from_s).any(is_for_help))?;
        let Some(next) = trial.timeline().heard_on(CHANNEL, from_s).find(|heard| has_come && is_for_help(heard)) else {
            trial.missed(CHANNEL, from_s, "Its calls stopped, though nobody had answered");
            return Err(Stop::Abandoned);
        };
        last = next.clone();
    }
}

/// The limit on the gap between two calls. Its first fix and the loop's opening each bring a call out of turn.
fn limit_on(pair: [&Heard; 2], is_out_of_turn: bool, (started_s, opened_s): (f64, f64)) -> &'static str {
    let is_short = pair[1].at_s - pair[0].at_s < 1.5 * EARLY_GAP_S;
    match pair[0].at_s {
        _ if is_out_of_turn => "mob.gap_s.out-of-turn",
        from_s if from_s < started_s + EARLY_S - 1.1 * EARLY_GAP_S => "mob.gap_s",
        from_s if from_s < opened_s + EARLY_S + 0.1 * EARLY_GAP_S && is_short => "mob.gap_s",
        _ => "mob.gap_s.late",
    }
}

/// Listens until that long after the loop opens. Calls that stop fail. Their times, and their number, are provisional.
#[then(expr = "it repeats its call on schedule for {time}")]
fn on_schedule(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| {
        let (started, opened_s) = (trial.last_action(), follow(trial, time.0)?);
        let calls = calls_for_help(trial);
        let attempts: Vec<&[Heard]> =
            calls.chunk_by(|a, b| b.at_s - a.until_s() < ATTEMPT_S && a.call() == b.call()).collect();
        trial.judge(Measurand::new("mob.first_call_s", started.until(&calls[0]), &calls[0]))?;
        let most = attempts.iter().map(|attempt| attempt.len()).max().unwrap_or_default();
        trial.judge(Measurand::of_bench("mob.calls", Estimate::exact(most as f64)))?;
        let first_fix =
            attempts.iter().position(|attempt| attempt[0].call().and_then(|call| call.position()).is_some());
        let mut gaps = Vec::new();
        for (at, pair) in attempts.windows(2).enumerate() {
            let pair = [&pair[0][0], &pair[1][0]];
            let is_near_the_fix = first_fix.is_some_and(|fix| fix == at || fix == at + 1);
            let is_out_of_turn = is_near_the_fix || is_open_loop(pair[0]) != is_open_loop(pair[1]);
            let (key, gap) = (limit_on(pair, is_out_of_turn, (started.to_s, opened_s)), between(pair[0], pair[1]));
            trial.judge(Measurand::new(key, gap, pair[1]))?;
            gaps.push((key, gap));
        }
        let early = || gaps.iter().filter(|(key, _)| *key == "mob.gap_s").map(|(_, gap)| gap.value);
        let spread_s = early().fold(f64::MIN, f64::max) - early().fold(f64::MAX, f64::min);
        if early().count() > 2 {
            trial.judge(Measurand::of_bench("mob.gap_spread_s", Estimate::exact(spread_s)))?;
        }
        plots::intervals(trial, &gaps.iter().map(|(_, gap)| *gap).collect::<Vec<_>>(), &["mob.gap_s", "mob.gap_s.late"])
    });
}
