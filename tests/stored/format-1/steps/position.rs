//! A beacon's or SART's position, against the true one.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Stop};
use gmdss_rig::protocol::Position;
use gmdss_rig::protocol::beacon::BeaconMessage;
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate};
use gmdss_rig::verdict::Verdict;

use super::bursts::{CHANNEL, LISTEN, is_distress};
use super::listening::{expect, in_window};
use super::parameters::Time;
use super::{ais, plots};

/// How late a GNSS simulator's sentence may be against its signal.
const SENTENCE_LATENCY_S: f64 = 1.0;
/// 2.7 knots: the drift of MSC.471(101), less a tenth.
const LEAST_DRIFT_M_PER_S: f64 = 1.39;
/// How far along the track a fix's own error may move it.
const FIX_ERROR_M: f64 = 10.0;
const OLDEST_CURRENT_FIX_S: f64 = 300.0;

/// The distance from the true position at the time of a transmission, and the true speed.
fn error_m(trial: &Trial, position: Position, heard: &Heard) -> Result<(Estimate, f64), Stop> {
    let (truth, speed) = trial
        .timeline()
        .true_position(heard.at_s)
        .ok_or(Stop::Trouble("the GNSS simulator gave no position for that time".into()))?;
    Ok((Estimate::timed(position.distance_m(truth), speed * (SENTENCE_LATENCY_S + heard.alignment_s)), speed))
}

fn position_of(heard: &Heard) -> Option<Position> {
    heard.beacon().and_then(BeaconMessage::position).or_else(|| heard.ais()?.report()?.position)
}

/// A distress burst with a position that is not the default.
#[then(expr = "a burst carries a position within {time}")]
fn carries_position(stage: &mut Stage, time: Time) {
    let has_position = |heard: &Heard| is_distress(heard) && position_of(heard).is_some();
    stage.step([LISTEN], |trial| {
        expect(trial, CHANNEL, time.0, "burst with a position", has_position).map(|burst| trial.note_if_foreign(&burst))
    });
}

/// The first position in a 406 MHz burst is within the error that its protocol allows.
#[then("that position is the true one")]
fn is_true(stage: &mut Stage) {
    stage.step([Need::TruePosition], |trial| {
        let bursts = in_window(trial, Band::Beacon);
        let Some((burst, position)) = bursts.iter().find_map(|burst| Some((burst, position_of(burst)?))) else {
            return Ok(());
        };
        let is_coarse = matches!(burst.beacon(), Some(BeaconMessage::First(message)) if message.is_user_protocol());
        let key = format!("{}.position_error_m{}", burst.signal(), if is_coarse { ".user-location" } else { "" });
        trial.measure(&key, error_m(trial, position, burst)?.0, burst)?;
        plots::message(trial, burst);
        Ok(())
    });
}

/// The message flags its position as coming from the beacon's own receiver.
#[then("that position comes from its own receiver")]
fn is_internal(stage: &mut Stage) {
    stage.step([], |trial| {
        for message in in_window(trial, Band::Beacon)
            .iter()
            .filter_map(|heard| heard.beacon())
            .filter(|message| message.position().is_some())
        {
            trial.check(
                message.has_internal_fix(),
                "The position is from its own receiver",
                "The position is flagged as coming from outside",
            );
        }
        Ok(())
    });
}

/// Each AIS report whose position differs from the one before.
fn new_fixes(trial: &mut Trial) -> Result<Vec<(Heard, Position)>, Stop> {
    let mut fixes: Vec<(Heard, Position)> = ais::messages(trial)?
        .into_iter()
        .filter_map(|heard| position_of(&heard).map(|position| (heard, position)))
        .collect();
    fixes.dedup_by_key(|fix| fix.1);
    if fixes.is_empty() {
        trial.find(Verdict::Fail, "AIS never sent a position");
        return Err(Stop::Abandoned);
    }
    Ok(fixes)
}

fn require_drift(speed: f64) -> Result<(), Stop> {
    if speed < LEAST_DRIFT_M_PER_S {
        Err(Stop::Inconclusive("the GNSS simulator must move at 3 knots".into()))
    } else {
        Ok(())
    }
}

/// Each fix is timed by where it lies on the true track, which must move at 3 knots or more.
#[then("AIS shows that the fix is renewed in time")]
fn is_renewed(stage: &mut Stage) {
    stage.step([Need::TrueTrack], |trial| {
        let fixes = new_fixes(trial)?;
        let mut taken_s = Vec::new();
        for (heard, position) in &fixes {
            let (error, speed) = error_m(trial, *position, heard)?;
            require_drift(speed)?;
            taken_s.push((heard.at_s - error.value / speed, FIX_ERROR_M / speed));
        }
        let last_report = ais::messages(trial)?.pop().map(|heard| heard.at_s).unwrap_or_default();
        let ends_s = taken_s.iter().skip(1).map(|taken| taken.0).chain([last_report]);
        for ((from_s, doubt_s), to_s) in taken_s.iter().zip(ends_s) {
            trial.measure("ais.fix_age_s", Estimate::timed(to_s - from_s, *doubt_s), &fixes[0].0)?;
        }
        if last_report - taken_s[0].0 < OLDEST_CURRENT_FIX_S + 60.0 {
            trial.unmeasured("The renewal of the fix over 6 minutes");
        }
        plots::track(trial, &fixes);
        Ok(())
    });
}

/// Every new fix is within 30 m of the true position when AIS first sends it, at 3 knots or more.
#[then("each new fix is accurate when AIS first sends it")]
fn is_accurate(stage: &mut Stage) {
    stage.step([Need::TrueTrack], |trial| {
        let (fixes, mut errors) = (new_fixes(trial)?, Vec::new());
        for (heard, position) in &fixes {
            let (error, speed) = error_m(trial, *position, heard)?;
            require_drift(speed)?;
            trial.measure("ais.position_error_m", error, heard)?;
            errors.push(((heard.at_s - trial.timeline().start_s()) / 60.0, error.value));
        }
        plots::track(trial, &fixes);
        plots::against(trial, ["Error of each new fix", "Time (min)", "Error (m)"], errors, &["ais.position_error_m"])
    });
}

/// An AIS report with a position and a current time stamp.
#[then(expr = "AIS sends a current position within {time}")]
fn current_position(stage: &mut Stage, time: Time) {
    let is_current = |heard: &Heard| {
        heard
            .ais()
            .filter(|m| m.is_locating_device())
            .and_then(|m| m.report())
            .is_some_and(|report| report.position.is_some() && report.time_stamp < 60)
    };
    stage.step([Need::Listen(Band::Ais)], |trial| {
        let heard = expect(trial, &Channel::AIS, time.0, "current position", is_current)?;
        trial.note_if_foreign(&heard);
        // Where the bench knows the truth, a wild position must not pass for one.
        if let Some(((truth, _), position)) = trial.timeline().true_position(heard.at_s).zip(position_of(&heard)) {
            trial.measure("ais.position_error_m.any", Estimate::exact(position.distance_m(truth)), &heard)?;
        }
        Ok(())
    });
}

/// From 5 minutes after the last action, every report has the time stamp 63. The stamps 60 to 62 are left for review.
#[then("AIS marks the fix as old after 5 minutes")]
fn marks_old_fix(stage: &mut Stage) {
    stage.step([], |trial| {
        let old_s = trial.last_action().to_s + OLDEST_CURRENT_FIX_S;
        let late = |heard: &&Heard| heard.at_s - heard.alignment_s > old_s;
        for report in ais::messages(trial)?.iter().filter(late).filter_map(|heard| heard.ais()?.report()) {
            match report.time_stamp {
                63 => trial.find(Verdict::Pass, "A fix over 5 minutes old has the time stamp 63"),
                60..=62 => trial.find(
                    Verdict::Inconclusive,
                    format!("An old fix has the time stamp {}, whose meaning needs review", report.time_stamp),
                ),
                _ => trial.find(Verdict::Fail, "A fix over 5 minutes old is sent with the time stamp of a current one"),
            }
        }
        Ok(())
    });
}
