//! The position that a beacon or a SART sends by AIS, against the true one.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Stop};
use gmdss_rig::protocol::Position;
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate};
use gmdss_rig::verdict::Verdict;

use super::listening::expect;
use super::parameters::Time;
use super::{ais, plots};

/// How late a GNSS simulator's sentence may be against its signal.
pub const SENTENCE_LATENCY_S: f64 = 1.0;
/// 2.7 knots: the drift of MSC.471(101), less a tenth.
const LEAST_DRIFT_M_PER_S: f64 = 1.39;
/// 3 knots, and the 2 % to which the speed of a track is known.
const MOST_DRIFT_M_PER_S: f64 = 1.575;
/// Time stamps are whole seconds.
const STAMP_S: f64 = 1.0;
/// A fix that is 30 m out seems this much older or newer on the track than its stamp says.
const STAMP_REACH_S: f64 = 20.0;
/// How far along the track a fix's own error may move it.
const FIX_ERROR_M: f64 = 10.0;
const OLDEST_CURRENT_FIX_S: f64 = 300.0;

/// The distance from the true position at the time of a transmission, and the true speed.
fn error_m(trial: &Trial, position: Position, heard: &Heard) -> Result<(Estimate, f64), Stop> {
    let truth = |time_s: f64| trial.timeline().true_position(time_s);
    let (place, speed) =
        truth(heard.at_s).ok_or(Stop::Trouble("the GNSS simulator gave no position for that time".into()))?;
    // From one sentence to the next, the speed is blurred by when each arrives.
    let speed = truth(heard.at_s - 30.0).map_or(speed, |(earlier, _)| earlier.distance_m(place) / 30.0);
    Ok((Estimate::timed(position.distance_m(place), speed * (SENTENCE_LATENCY_S + heard.alignment_s)), speed))
}

fn position_of(heard: &Heard) -> Option<Position> {
    heard.ais()?.report()?.position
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

/// One position, and the reports that carried it.
struct Fix {
    /// When the unit was there, by the true track, and how far that may be out.
    taken_s: Estimate,
    /// Its UTC second, if every report that has one agrees.
    stamp: Option<u8>,
    /// From its first report to the start of the last burst that carried it.
    carried_s: f64,
}

fn fixes(trial: &mut Trial) -> Result<Vec<Fix>, Stop> {
    let reports: Vec<Heard> = ais::messages(trial)?.into_iter().filter(|heard| position_of(heard).is_some()).collect();
    let mut fixes = Vec::new();
    for same in reports.chunk_by(|a, b| position_of(a) == position_of(b)) {
        let Some(position) = position_of(&same[0]) else { continue };
        let (error, speed) = error_m(trial, position, &same[0])?;
        require_drift(speed)?;
        let mut stamps =
            same.iter().filter_map(|heard| Some(heard.ais()?.report()?.time_stamp)).filter(|stamp| *stamp < 60);
        let last_burst = same.chunk_by(|a, b| b.at_s - a.at_s < super::ais_burst::BURST_GAP_S).last().unwrap_or(same);
        fixes.push(Fix {
            taken_s: Estimate::timed(same[0].at_s - error.value / speed, FIX_ERROR_M / speed),
            stamp: stamps.next().filter(|first| stamps.all(|stamp| stamp == *first)),
            carried_s: last_burst[0].at_s - same[0].at_s,
        });
    }
    Ok(fixes)
}

/// The track gives the minutes between two fixes, and their time stamps the seconds.
fn between_fixes(earlier: &Fix, later: &Fix) -> Estimate {
    let rough = later.taken_s.plus(-earlier.taken_s.value);
    let by_stamps = earlier.stamp.zip(later.stamp).map(|(earlier, later)| {
        let seconds = f64::from(later) - f64::from(earlier);
        seconds + 60.0 * ((rough.value - seconds) / 60.0).round()
    });
    by_stamps
        .filter(|seconds| (seconds - rough.value).abs() <= STAMP_REACH_S)
        .map_or(rough, |seconds| Estimate::timed(seconds, STAMP_S))
}

/// Each fix is timed by its time stamp, and by where it lies on the true track, which must move at 3 knots or more.
#[then("AIS shows that the fix is renewed in time")]
fn is_renewed(stage: &mut Stage) {
    stage.step([Need::TrueTrack], |trial| {
        let (reported, fixes) = (new_fixes(trial)?, fixes(trial)?);
        let first = &reported[0].0;
        for pair in fixes.windows(2) {
            trial.judge(Measurand::new("ais.fix_age_s", between_fixes(&pair[0], &pair[1]), first))?;
        }
        // The last fix has no successor, but it is at least as old as the time for which it was sent.
        if let Some(last) = fixes.last() {
            trial.judge(Measurand::new("ais.fix_age_s", Estimate::exact(last.carried_s), first))?;
        }
        let last_report_s = ais::messages(trial)?.pop().map(|heard| heard.at_s).unwrap_or_default();
        if last_report_s - first.at_s < OLDEST_CURRENT_FIX_S + 60.0 {
            trial.unmeasured("The renewal of the fix over 6 minutes");
        }
        plots::track(trial, &reported);
        Ok(())
    });
}

/// Every new fix is within 30 m of the true position when AIS first sends it, at 3 knots. At a higher speed it cannot fail.
#[then("each new fix is accurate when AIS first sends it")]
fn is_accurate(stage: &mut Stage) {
    stage.step([Need::TrueTrack], |trial| {
        let (fixes, mut errors) = (new_fixes(trial)?, Vec::new());
        for (heard, position) in &fixes {
            let (error, speed) = error_m(trial, *position, heard)?;
            require_drift(speed)?;
            let doubt = (speed > MOST_DRIFT_M_PER_S)
                .then(|| "the GNSS simulator moves faster than the 3 knots of the clause".into());
            trial.doubting(doubt, |trial| trial.judge(Measurand::new("ais.position_error_m", error, heard)))?;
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
            trial.judge(Measurand::new(
                "ais.position_error_m.any",
                Estimate::exact(position.distance_m(truth)),
                &heard,
            ))?;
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
