//! The position in the 406 MHz message: whether it is true, renewed, kept and rounded as it should be.

use chrono::NaiveDate;
use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Stop};
use gmdss_rig::protocol::Position;
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::Estimate;
use gmdss_rig::verdict::Verdict;

use super::burst_message::{altitude_m, has_position, is_distress, is_user_location, position_of};
use super::bursts::{CHANNEL, LISTEN, LONGEST_GAP_S, distress_bursts};
use super::listening::{between, expect, in_window, somewhere};
use super::parameters::Time;
use super::plots;
use super::position_error::{error_key, judge_if_known};

/// The longest that an attempt at a fix must last.
const ATTEMPT_S: f64 = 90.0;
const RENEWAL_TIMING_FROM: NaiveDate = NaiveDate::from_ymd_opt(2021, 12, 2).unwrap();
const KEEPING_DEADLINE_S: f64 = 250.0 * 60.0;
/// The altitudes that the rig's own GGA gives: above the sea, and above the ellipsoid.
const FED_ALTITUDES_M: [f64; 2] = [5.0, 52.0];

/// A distress burst with a position that is not the default.
#[then(expr = "a burst carries a position within {time}")]
fn carries_position(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| {
        expect(trial, CHANNEL, time.0, "burst with a position", has_position).map(|burst| trial.note_if_foreign(&burst))
    });
}

/// Each new position since the last action is within the error that its protocol allows.
#[then("that position is the true one")]
#[then("each new position is the true one")]
fn is_true(stage: &mut Stage) {
    stage.step([Need::TruePosition], |trial| {
        if !judge_if_known(trial, trial.window_s())? {
            return Err(Stop::Trouble("the GNSS simulator gave no position for that time".into()));
        }
        if let Some(burst) = distress_bursts(trial).iter().find(|burst| has_position(burst)) {
            plots::message(trial, burst);
        }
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

/// No burst since the last action has a position.
#[then("every burst has the default position")]
fn is_default(stage: &mut Stage) {
    stage.step([], |trial| {
        for burst in distress_bursts(trial) {
            match position_of(&burst) {
                Some(position) => {
                    trial.find(Verdict::Fail, format!("With no fix to be had, a burst carries {position}"))
                }
                None => trial.find(Verdict::Pass, "Each burst has the default position"),
            }
        }
        Ok(())
    });
}

/// The last burst since the last action that `lacks` accepts, against a limit on its time.
fn judge_last_without(trial: &mut Trial, name: &str, lacks: impl Fn(&Heard) -> bool) -> Result<(), Stop> {
    let bursts = distress_bursts(trial);
    let Some(first) = bursts.first() else { return Ok(()) };
    let delay =
        bursts.iter().rfind(|burst| lacks(burst)).map_or(Estimate::exact(0.0), |last| trial.last_action().until(last));
    trial.judge(Measurand::new(&format!("{}.{name}", first.signal()), delay, first)).map(drop)
}

/// No burst lacks a position later than 10 minutes after the activation of a first-generation beacon.
#[then("the first fix comes in time")]
fn first_fix(stage: &mut Stage) {
    stage.step([], |trial| judge_last_without(trial, "no_fix_s", |burst| position_of(burst).is_none()));
}

/// The runs of bursts that carry one position, each with whether the beacon had moved far enough to need another.
fn runs_of_one_position(trial: &Trial, bursts: &[Heard]) -> Vec<(Heard, Heard, bool)> {
    let run = |same: &[Heard]| {
        let (first, last) = (&same[0], &same[same.len() - 1]);
        // The diagonal of a step of the coding.
        let step_m = if is_user_location(first) {
            10_500.0
        } else if first.signal() == "406-fgb" {
            175.0
        } else {
            30.0
        };
        let [from, to] = [first, last].map(|burst| trial.timeline().true_position(burst.at_s));
        (first.clone(), last.clone(), from.zip(to).is_some_and(|(from, to)| from.0.distance_m(to.0) > step_m))
    };
    bursts
        .chunk_by(|a, b| position_of(a) == position_of(b))
        .filter(|same| position_of(&same[0]).is_some())
        .map(run)
        .collect()
}

/// `attempt_s` is how long a beacon may take over a fix that it began in time. With none, only what is certain is judged:
/// the time for which a position was sent.
fn judge_renewal(trial: &mut Trial, key: &str, attempt_s: Option<f64>) -> Result<(), Stop> {
    let bursts = distress_bursts(trial);
    let (runs, longest_s) = (runs_of_one_position(trial, &bursts), trial.limit(key)?.high.unwrap_or_default());
    for (at, (first, last, has_moved)) in runs.iter().enumerate() {
        let doubt = (!has_moved).then(|| "the GNSS simulator did not move far enough for the coding to show it".into());
        let carried = between(first, last);
        let until_next_s = runs.get(at + 1).map_or(carried.value, |next| between(first, &next.0).value);
        let held = attempt_s.map_or(carried, |attempt_s| somewhere((carried.value - attempt_s).max(0.0), until_next_s));
        trial.doubting(doubt, |trial| trial.judge(Measurand::new(key, held, first)))?;
    }
    // One position's bursts can hide most of a period. Over several positions, that is hidden only once.
    for several in (2..=runs.len()).flat_map(|count| runs.windows(count)).filter(|_| attempt_s.is_none()) {
        let mean = between(&several[0].0, &several[several.len() - 1].1).scaled(1.0 / several.len() as f64);
        if several.iter().all(|(.., has_moved)| *has_moved) {
            trial.judge(Measurand::new(key, mean, &several[0].0))?;
        }
    }
    if runs.first().zip(runs.last()).is_none_or(|(first, last)| last.1.at_s - first.0.at_s < longest_s + 60.0) {
        trial.unmeasured("The renewal of the 406 MHz position");
    }
    let new: Vec<(Heard, Position)> =
        runs.into_iter().filter_map(|run| position_of(&run.0).map(|place| (run.0, place))).collect();
    plots::track(trial, &new);
    Ok(())
}

/// On a moving track, the bursts never carry one position for more than 5 minutes.
#[then("406 MHz shows that the fix is renewed every 5 minutes")]
fn renewed_for_imo(stage: &mut Stage) {
    stage.step([Need::TrueTrack], |trial| judge_renewal(trial, "406.unchanged_s", None));
}

/// On a moving track, the position is renewed every 15 minutes, and by the first generation no more often than every
/// 4 min 25 s. That timing does not bind a first-generation model submitted before December 2021.
#[then("the position is renewed as its standard asks")]
fn renewed_for_cospas(stage: &mut Stage) {
    stage.step([Need::TrueTrack], |trial| {
        if trial.unit().is_second_generation() {
            return judge_renewal(trial, "406-sgb.unchanged_s", Some(ATTEMPT_S));
        }
        let is_exempt = trial.unit().was_submitted_since(RENEWAL_TIMING_FROM) == Some(false);
        trial.set_doubt(is_exempt.then(|| "a model of its date follows the timing of an earlier edition".into()));
        judge_renewal(trial, "406-fgb.unchanged_s", Some(ATTEMPT_S))?;
        let runs = runs_of_one_position(trial, &distress_bursts(trial));
        // A fix came after the last burst of the position before it, and before its own first.
        for several in (3..=runs.len()).flat_map(|count| runs.windows(count)).filter(|_| !is_exempt) {
            let last = &several[several.len() - 1].0;
            let most = between(&several[0].1, last).scaled(1.0 / (several.len() - 2) as f64);
            trial.judge(Measurand::new("406-fgb.renewal_s", most, last))?;
        }
        Ok(())
    });
}

/// Waits for a burst that `is_wanted` accepts. A beacon that falls silent first has not shown what it would have sent.
fn outlast(trial: &mut Trial, deadline_s: f64, is_wanted: impl Fn(&Heard) -> bool) -> Result<(), Stop> {
    let from_s = trial.window_s();
    let has_come = trial.bench().wait_for(deadline_s, |timeline| timeline.heard_on(CHANNEL, from_s).any(&is_wanted))?;
    if !has_come && !trial.timeline().heard_on(CHANNEL, deadline_s - LONGEST_GAP_S).any(is_distress) {
        return Err(Stop::Inconclusive("the bursts stopped before the position was due to be dropped".into()));
    }
    Ok(())
}

/// Listens from the removal of GNSS until the default position returns, which must be 4 h ± 5 min after the last fix.
#[then("it keeps its last position for 4 hours")]
fn keeps_position(stage: &mut Stage) {
    stage.step([LISTEN], |trial| {
        let removed = trial.last_action();
        let is_dropped = |heard: &Heard| is_distress(heard) && position_of(heard).is_none();
        if trial.bench().method_revision() > 0 {
            outlast(trial, removed.to_s + KEEPING_DEADLINE_S, is_dropped)?;
        }
        let first_default = expect(trial, CHANNEL, KEEPING_DEADLINE_S, "burst with the default position", is_dropped)?;
        let all: Vec<Heard> =
            trial.timeline().heard_on(CHANNEL, 0.0).filter(|heard| is_distress(heard)).cloned().collect();
        let Some((first, last, _)) = runs_of_one_position(trial, &all).pop() else { return Ok(()) };
        let is_kept = all
            .iter()
            .filter(|burst| burst.at_s > removed.to_s + 60.0 && burst.at_s < last.at_s)
            .all(|burst| position_of(burst) == position_of(&last));
        trial.check(is_kept, "The position does not change without GNSS", "The position changes without GNSS");
        // The last fix came after the burst before the first that carried it.
        let earliest_s =
            all.iter().rfind(|burst| burst.at_s < first.at_s).map_or(first.at_s - 60.0, |before| before.at_s);
        let kept = somewhere(last.at_s - removed.to_s, first_default.at_s - earliest_s.min(removed.from_s));
        trial.judge(Measurand::new("406-fgb.position_kept_min", kept.scaled(1.0 / 60.0), &last)).map(drop)
    });
}

/// The coarse position of each burst is the nearest point of its protocol's grid.
#[then("the coarse position is the nearest grid point")]
fn nearest_grid_point(stage: &mut Stage) {
    stage.step([], |trial| {
        for burst in distress_bursts(trial) {
            let Some((message, position)) = burst.beacon().zip(position_of(&burst)) else { continue };
            let fields = message.fields();
            let protocol = fields.get("protocol").and_then(|name| name.as_str()).unwrap_or_default();
            let step_arcmin = match protocol.get(..3) {
                _ if is_user_location(&burst) => {
                    return Err(trial.does_not_apply("a user-location protocol has no coarse position"));
                }
                Some("std") => 15.0,
                Some("nat") => 2.0,
                _ => 30.0,
            };
            for (axis, degrees) in [position.lat, position.lon].into_iter().enumerate() {
                if let Some(coarse) = fields.get("coarse").and_then(|coarse| coarse[axis].as_f64()) {
                    let steps = (degrees - coarse).abs() * 60.0 / step_arcmin;
                    trial.judge(Measurand::new("406-fgb.grid_steps", Estimate::exact(steps), &burst))?;
                }
            }
        }
        Ok(())
    });
}

fn fed_position(trial: &Trial) -> Result<Position, Stop> {
    trial.timeline().feed().position_at(0.0).ok_or(Stop::Inconclusive("no position is being fed".into()))
}

/// The position that is fed is in every burst from 1 minute after activation. For the second generation that is 5 s,
/// and it must be good to 20 m across and 40 m in height.
#[then("it encodes the position that is fed in time")]
fn encodes_input(stage: &mut Stage) {
    stage.step([Need::Nmea], |trial| {
        let fed = fed_position(trial)?;
        let is_fed = |burst: &Heard| position_of(burst).is_some_and(|position| position.distance_m(fed) < 6000.0);
        let bursts = distress_bursts(trial);
        let was_used = bursts.iter().any(is_fed);
        trial.set_doubt((!was_used).then(|| "nothing shows that the feed reached it; check the NMEA cable".into()));
        judge_last_without(trial, "no_input_s", |burst| !is_fed(burst))?;
        for burst in bursts.iter().filter(|burst| is_fed(burst)) {
            let error = Estimate::exact(position_of(burst).map_or(f64::NAN, |position| position.distance_m(fed)));
            let key = if burst.signal() == "406-sgb" { "406-sgb.input_error_m".into() } else { error_key(burst) };
            trial.judge(Measurand::new(&key, error, burst))?;
            if let Some(altitude_m) = altitude_m(burst) {
                let error_m = FED_ALTITUDES_M.iter().map(|fed_m| (altitude_m - fed_m).abs()).fold(f64::MAX, f64::min);
                trial.judge(Measurand::new("406-sgb.input_altitude_error_m", Estimate::exact(error_m), burst))?;
            }
        }
        Ok(())
    });
}

/// The last burst has the position that is fed, rounded to the nearest 4 seconds of arc.
#[then("the position that is fed is rounded, not cut")]
fn is_rounded(stage: &mut Stage) {
    stage.step([Need::Nmea], |trial| {
        let fed = fed_position(trial)?;
        let Some(burst) = distress_bursts(trial).pop() else { return Ok(()) };
        if is_user_location(&burst) {
            return Err(trial.does_not_apply("a user-location protocol has no offset"));
        }
        let Some(sent) = position_of(&burst).filter(|sent| sent.distance_m(fed) < 1000.0) else {
            return Err(Stop::Inconclusive("the burst lacks the position that was fed; check the NMEA cable".into()));
        };
        for degrees in [sent.lat - fed.lat, sent.lon - fed.lon] {
            trial.judge(Measurand::new("406-fgb.rounding_arcsec", Estimate::exact(3600.0 * degrees.abs()), &burst))?;
        }
        Ok(())
    });
}
