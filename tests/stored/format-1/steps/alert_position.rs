//! The position and time in a radio's distress alert.

use chrono::Timelike;
use cucumber::then;
use gmdss_rig::bench::{Band, Feed, Heard, Need, Stop};
use gmdss_rig::protocol::Position;
use gmdss_rig::protocol::dsc::Call;
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::Estimate;
use gmdss_rig::verdict::Verdict;

use super::alert::{alerts, receive_attempt};
use super::parameters::Time;
use super::{plots, radio};

/// How old a fix may be when the alert that carries it starts.
const FRESH_S: f64 = 60.0;
/// A position in whole minutes is within this of the true one.
const NEAR_M: f64 = 3000.0;

/// The distance from what was being fed at the time, less what the ship may have run since a fresh fix.
fn judge_position(trial: &mut Trial, attempt: &[Heard]) -> Result<(), Stop> {
    let Some(heard) = attempt
        .iter()
        .find(|heard| heard.call().is_some_and(|call| call.position_fractions().is_some()))
        .or(attempt.first())
    else {
        return Ok(());
    };
    let (feed, call) = (trial.timeline().feed(), heard.call());
    let Some(sent) = call.and_then(Call::position) else {
        trial.find(Verdict::Fail, "The alert has no position");
        return Ok(());
    };
    let recent = (0..=(FRESH_S * 10.0) as u32)
        .filter_map(|tenths| feed.position_at(attempt[0].at_s + 1.0 - f64::from(tenths) / 10.0));
    let Some(error_m) = recent.map(|fed| fed.distance_m(sent)).reduce(f64::min) else { return Ok(()) };
    let key = if call.is_some_and(|call| call.position_fractions().is_some()) {
        "dsc.position_error_m"
    } else {
        "dsc.position_error_m.whole-minutes"
    };
    trial.measure(key, Estimate::exact(error_m), heard)?;
    let is_current = has_recent_time(trial, heard, attempt[0].at_s + 1.0);
    trial.check(is_current, "The time is that of the fix", "The time in the alert is not that of the latest fix");
    plots::calls(trial, std::slice::from_ref(heard));
    Ok(())
}

/// The position and UTC that the radio was being fed.
#[then("the alert carries the position and time that were fed")]
fn carries_position(stage: &mut Stage) {
    stage.step([Need::Nmea], |trial| judge_position(trial, &alerts(trial)));
}

/// Stops the feed, waits, and sends an alert. Its time must be that of the last fix, not that of sending.
#[then(expr = "an alert sent {time} after its feed stops carries the time of the last fix")]
fn carries_time_of_fix(stage: &mut Stage, time: Time) {
    let needs = [radio::alert_needs(stage.rig()), vec![Need::Nmea, Need::Listen(Band::Calling)]].concat();
    stage.step(needs, |trial| {
        let (feed, stopped_s) = (trial.timeline().feed(), trial.bench().feed(Feed::Stopped)?.from_s);
        trial.bench().wait(time.0)?;
        radio::send_alert(trial)?;
        let alert = receive_attempt(trial, 90.0)?;
        if !is_near(&alert, feed.position_at(stopped_s)) {
            trial.find(
                Verdict::Inconclusive,
                "The alert lacks the position that was fed; the radio may have its own GNSS",
            );
            return Ok(());
        }
        let is_of_fix = has_recent_time(trial, &alert, stopped_s);
        trial.check(is_of_fix, "The time is that of the last fix", "The time in the alert is not that of the last fix");
        Ok(())
    });
}

/// The alert has about the position that is being fed. If not, what was fed before may never have reached the radio.
#[then("the alert shows that its NMEA input works")]
fn input_works(stage: &mut Stage) {
    stage.step([Need::Nmea], |trial| {
        let feed = trial.timeline().feed();
        if alerts(trial).iter().any(|alert| is_near(alert, feed.position_at(alert.at_s))) {
            trial.find(Verdict::Pass, "The alert has the position that was fed");
        } else {
            trial.find(Verdict::Inconclusive, "The alert lacks the position that was fed; check the NMEA cable");
        }
        Ok(())
    });
}

fn is_near(alert: &Heard, fed: Option<Position>) -> bool {
    alert.call().and_then(Call::position).zip(fed).is_some_and(|(sent, fed)| sent.distance_m(fed) < NEAR_M)
}

/// Whether the alert's time is that of a fix which was fresh at `time_s`.
fn has_recent_time(trial: &Trial, alert: &Heard, time_s: f64) -> bool {
    let sent = alert.call().and_then(Call::distress).and_then(|distress| distress.fix_time());
    [time_s, time_s - FRESH_S]
        .map(|time_s| trial.utc(time_s))
        .iter()
        .any(|utc| sent == Some((utc.hour() as u8, utc.minute() as u8)))
}

/// The nines and eights that stand for no position and no time.
#[then("the alert carries no position")]
fn carries_none(stage: &mut Stage) {
    stage.step([], |trial| {
        for distress in alerts(trial).iter().filter_map(|heard| heard.call()?.distress()) {
            trial.check(
                distress.position_is_unknown(),
                "The position is sent as unknown",
                "The old position is still sent",
            );
            trial.check(distress.fix_time().is_none(), "So is its time", "A time is still sent");
        }
        Ok(())
    });
}
