//! The 406 MHz signal: its bursts, their limits and their schedule.

use chrono::NaiveDate;
use cucumber::{then, when};
use gmdss_rig::bench::{Band, Heard, Need, Stop, Timeline};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Content, Transmission};
use gmdss_rig::verdict::Verdict;
use gmdss_rig::verdict::series::Stability;

use super::burst_message::is_distress;
use super::listening::{expect, in_window};
use super::message::{judge_but_for_its_coding, judge_message};
use super::parameters::Time;
use super::plots;
use super::position_error::judge_if_known;

pub const LISTEN: Need = Need::Listen(Band::Beacon);
pub const CHANNEL: &[Channel] = &[Channel::BEACON];
/// Twice the longest repetition period of either generation.
pub const LONGEST_GAP_S: f64 = 250.0;
const ONLY_CHANNEL_S_FROM: NaiveDate = NaiveDate::from_ymd_opt(2025, 7, 1).unwrap();
pub const STABILITY_BURSTS: usize = 18;
const WARM_UP_S: f64 = 900.0;

/// Judges one burst against every limit on its signal and its message.
pub fn judge(trial: &mut Trial, burst: &Heard) -> Result<(), Stop> {
    judge_but(trial, burst, "", judge_message)
}

/// The same, but a malformed identity is not held against its transmitter.
pub fn judge_signal(trial: &mut Trial, burst: &Heard) -> Result<(), Stop> {
    judge_but(trial, burst, "", judge_but_for_its_coding)
}

/// `excused` is a reading that is not asked for.
fn judge_but(
    trial: &mut Trial,
    burst: &Heard,
    excused: &str,
    judge_bits: fn(&mut Trial, &Transmission),
) -> Result<(), Stop> {
    if burst.content == Content::Energy {
        trial.find(Verdict::Inconclusive, "Something on 406 MHz did not decode, and could not be judged");
        return Ok(());
    }
    let is_second = burst.signal() == "406-sgb";
    if is_second != trial.unit().is_second_generation() {
        trial.find(Verdict::Inconclusive, "The beacon is not of the generation that the rig file gives");
    }
    trial.note_if_foreign(burst);
    let required: Vec<&str> = burst.expected_readings().iter().copied().filter(|name| *name != excused).collect();
    trial.judge(Measurand::signal(burst, &required))?;
    judge_bits(trial, burst);
    Ok(())
}

/// A valid burst that is not a self-test, counted from the last action.
#[then(expr = "a distress burst is received within {time}")]
fn burst_received(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| {
        expect(trial, CHANNEL, time.0, "distress burst", is_distress).map(|burst| trial.note_if_foreign(&burst))
    });
}

/// Listens until there have been that many distress bursts since the last action.
#[when(expr = "{int} distress bursts have been received")]
fn bursts_received(stage: &mut Stage, count: u16) {
    stage.step([LISTEN], |trial| receive(trial, count.into()));
}

pub fn receive(trial: &mut Trial, count: usize) -> Result<(), Stop> {
    let (from_s, mut since_s) = (trial.window_s(), trial.last_action().to_s);
    if trial.bench().method_revision() >= 2 {
        // A window that opened long after the last action has still to see a whole period.
        since_s = since_s.max(from_s);
    }
    for have in 0..count {
        let nth = |timeline: &Timeline| {
            timeline.heard_on(CHANNEL, from_s).filter(|heard| is_distress(heard)).nth(have).map(|burst| burst.at_s)
        };
        trial.bench().wait_for(since_s + LONGEST_GAP_S, |timeline| nth(timeline).is_some())?;
        let Some(at_s) = nth(trial.timeline()) else {
            trial.missed(CHANNEL, since_s + 0.1, &format!("Only {have} of {count} distress bursts came"));
            return Err(Stop::Abandoned);
        };
        since_s = at_s;
    }
    Ok(())
}

/// Every limit of C/S T.001 or T.018 on one burst, and the message's bits as sent. It takes all since the last action.
/// Where the bench knows the true position, each new position is judged too.
#[then("every burst meets its limits")]
fn bursts_in_limits(stage: &mut Stage) {
    stage.step([], |trial| {
        judge_all(trial, judge)?;
        judge_if_known(trial, trial.window_s()).map(drop)
    });
}

/// The same, but for what the message says: neither its position nor a malformed identity fails.
#[then("the signal of every burst meets its limits")]
fn signal_in_limits(stage: &mut Stage) {
    stage.step([], |trial| judge_all(trial, judge_signal));
}

/// Judges each burst since the window opened, and plots one that failed, or else the first.
pub fn judge_all(trial: &mut Trial, judge: fn(&mut Trial, &Heard) -> Result<(), Stop>) -> Result<(), Stop> {
    let bursts = in_window(trial, Band::Beacon);
    let failed = trial.judge_each(&bursts, judge)?;
    let usual = bursts.iter().find(|burst| burst.beacon().is_some());
    plots::failed_or(trial, failed.map(|place| &bursts[place]), usual, plots::burst)
}

/// The same but for the output power, which a mismatched load may change.
#[then("every burst meets its limits but that on its power")]
fn in_limits_but_power(stage: &mut Stage) {
    stage.step([], |trial| {
        for burst in in_window(trial, Band::Beacon) {
            judge_but(trial, &burst.without_reading("power_dbfs"), "power_dbfs", judge_but_for_its_coding)?;
        }
        Ok(())
    });
}

/// The rig file's `channel_mhz` is one that C/S T.012 assigns to a model of its date, and the bursts are on it.
#[then("its bursts are on an assigned channel")]
fn on_assigned_channel(stage: &mut Stage) {
    let channel_mhz = stage.rig().unit.channel_mhz;
    stage.step(channel_mhz.is_none().then(|| Need::Missing("channel_mhz".into())), |trial| {
        for burst in in_window(trial, Band::Beacon).iter().filter(|burst| burst.beacon().is_some()) {
            trial.judge(Measurand::channel(burst))?;
            // Which limit on the carrier applies depends on the channel, and on whether the beacon is in service.
            match trial.judged(burst).into_iter().find(|judged| judged.name == "frequency_hz") {
                Some(judged) => trial.add_measurement(judged),
                None => trial.withheld("frequency_hz", &burst.readings),
            }
        }
        if trial.unit().was_submitted_since(ONLY_CHANNEL_S_FROM) == Some(true) {
            trial.check(
                channel_mhz.is_some_and(|mhz| (mhz - 406.076).abs() < 1e-6),
                "It is on 406.076 MHz, as a model submitted from July 2025 must be",
                "A model submitted from July 2025 may use only 406.076 MHz",
            );
        }
        Ok(())
    });
}

pub fn distress_bursts(trial: &Trial) -> Vec<Heard> {
    in_window(trial, Band::Beacon).into_iter().filter(is_distress).collect()
}

/// Short- and medium-term stability of a first-generation beacon, over 18 bursts after 15 minutes of warming up.
#[then("its frequency is stable")]
fn is_stable(stage: &mut Stage) {
    stage.step([], |trial| judge_stability(trial, 1, "406-fgb.drift_ppb_per_min"));
}

/// The same over every run of 18 bursts, with the slope that is allowed while the temperature changes.
#[then("its frequency is stable throughout, for a changing temperature")]
fn is_stable_throughout(stage: &mut Stage) {
    stage.step([], |trial| judge_stability(trial, usize::MAX, "406-fgb.drift_ppb_per_min.changing"));
}

fn judge_stability(trial: &mut Trial, most_runs: usize, slope_key: &str) -> Result<(), Stop> {
    let warm_s = trial.last_action().to_s + WARM_UP_S;
    let bursts: Vec<Heard> =
        trial.timeline().heard_on(CHANNEL, warm_s).filter(|heard| is_distress(heard)).cloned().collect();
    let mut steepest: Option<Stability> = None;
    for run in bursts.windows(STABILITY_BURSTS).take(most_runs) {
        let Some(stability) = Stability::of(&run.iter().map(|burst| &**burst).collect::<Vec<_>>()) else {
            trial.unmeasured("The stability of 18 bursts");
            continue;
        };
        trial.judge(Measurand::new("406-fgb.short_term_stability_ppb", stability.short_term_ppb, &run[0]))?;
        trial.judge(Measurand::new(slope_key, stability.slope_ppb_per_min, &run[0]))?;
        trial.judge(Measurand::new("406-fgb.drift_residual_ppb", stability.residual_ppb, &run[0]))?;
        if steepest
            .as_ref()
            .is_none_or(|other| stability.slope_ppb_per_min.value.abs() > other.slope_ppb_per_min.value.abs())
        {
            steepest = Some(stability);
        }
    }
    match steepest {
        Some(stability) => plots::drift(trial, &stability, slope_key),
        None => {
            trial.unmeasured("The stability of 18 bursts");
            Ok(())
        }
    }
}

/// Never runs: C/S T.018 gives power as EIRP, which needs an antenna range.
#[then("its radiated power is in limits")]
fn radiated_power(stage: &mut Stage) {
    stage.step(
        [Need::Missing("means to measure radiated power (EIRP), which a conducted bench cannot judge".into())],
        |_| Ok(()),
    );
}
