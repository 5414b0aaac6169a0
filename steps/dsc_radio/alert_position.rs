//! The position and time in a radio's distress alert.

use chrono::Timelike;
use cucumber::{then, when};
use gmdss_rig::bench::{Band, Feed, Heard, Need, Question, QuestionKind, Stop, Timeline};
use gmdss_rig::protocol::Position;
use gmdss_rig::protocol::dsc::Call;
use gmdss_rig::protocol::nmea::{Meaning, compose};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::Estimate;
use gmdss_rig::verdict::Verdict;

use super::alert::{alerts, receive_attempt};
use super::parameters::Time;
use super::{plots, radio};

/// How old a fix may be when the alert that carries it starts.
const FRESH_S: f64 = 60.0;
/// A position in whole minutes is within this of the true one.
const NEAR_M: f64 = 3000.0;
const WARNING_S: f64 = 4.0 * 3600.0;
/// Where the sentences that are not valid would put the ship.
const FALSE_PLACE: (Position, &str) = (Position { lat: 12.5, lon: 34.5 }, "1230.0000,N,03430.0000,E");

/// The distance from what was being fed at the time, less what the ship may have run since a fresh fix.
fn judge_position(trial: &mut Trial, attempt: &[Heard]) -> Result<(), Stop> {
    let is_refined = |heard: &&Heard| heard.call().is_some_and(|call| call.position_fractions().is_some());
    let is_any_refined = attempt.iter().any(|heard| is_refined(&heard));
    for heard in attempt.iter().filter(|heard| is_refined(heard) || !is_any_refined) {
        judge_call(trial, heard, attempt[0].at_s)?;
    }
    Ok(())
}

/// The fix may be as new as the call, or as old as a fresh one was when the attempt began at `begun_s`.
fn judge_call(trial: &mut Trial, heard: &Heard, begun_s: f64) -> Result<(), Stop> {
    let (feed, call) = (trial.timeline().feed(), heard.call());
    let Some(sent) = call.and_then(Call::position) else {
        trial.find(Verdict::Fail, "The alert has no position");
        return Ok(());
    };
    let tenths = 0..=((heard.at_s - begun_s + FRESH_S) * 10.0) as u32;
    let recent = tenths.filter_map(|tenths| feed.position_at(heard.at_s + 1.0 - f64::from(tenths) / 10.0));
    let Some(error_m) = recent.map(|fed| fed.distance_m(sent)).reduce(f64::min) else { return Ok(()) };
    let key = if call.is_some_and(|call| call.position_fractions().is_some()) {
        "dsc.position_error_m"
    } else {
        "dsc.position_error_m.whole-minutes"
    };
    trial.judge(Measurand::new(key, Estimate::exact(error_m), heard))?;
    let is_current = [begun_s, heard.at_s].iter().any(|at_s| has_recent_time(trial, heard, at_s + 1.0));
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

/// Stops the feed, and for that long sends sentences for another place that are void or have a wrong checksum.
#[when(expr = "it is fed only invalid sentences for {time}")]
fn fed_invalid(stage: &mut Stage, time: Time) {
    stage.step([Need::Nmea], |trial| {
        let begun = trial.bench().feed(Feed::Stopped)?;
        trial.did(begun);
        for _ in 0..time.0.ceil() as u32 {
            let now_s = trial.bench().now_s();
            let (clock, day, place) =
                (trial.utc(now_s).format("%H%M%S.00"), trial.utc(now_s).format("%d%m%y"), FALSE_PLACE.1);
            let lines = [
                compose(&format!("GPRMC,{clock},A,{place},0.0,0.0,{day},,,A")).replace(",0.0,0.0,", ",0.1,0.0,"),
                compose(&format!("GPGGA,{clock},{place},0,00,,,M,,M,,")),
                compose(&format!("GPGLL,{place},{clock},V,N")),
                compose(&format!("GPRMC,{clock},V,{place},0.0,0.0,{day},,,N")),
            ];
            for line in lines {
                trial.bench().send(&line)?;
            }
            trial.bench().wait(1.0)?;
        }
        Ok(())
    });
}

/// The alert has about that position, or else the true one from the radio's own GNSS.
#[then(expr = "the alert still carries the position {string}")]
fn still_carries(stage: &mut Stage, text: String) {
    let wanted = match text.parse::<Position>() {
        Ok(position) => position,
        Err(problem) => return stage.refuse(problem),
    };
    stage.step([], |trial| {
        for alert in alerts(trial) {
            let own = trial.timeline().true_position(alert.at_s).map(|truth| truth.0);
            match alert.call().and_then(Call::position) {
                _ if is_near(&alert, Some(wanted)) || is_near(&alert, own) => {
                    trial.find(Verdict::Pass, "The alert has the last valid position")
                }
                _ if is_near(&alert, Some(FALSE_PLACE.0)) => {
                    trial.find(Verdict::Fail, "The alert has the position of a sentence that was not valid")
                }
                None => {
                    let has_shown_input = trial.timeline().heard().any(|earlier| is_near(earlier, Some(wanted)));
                    let doubt = (!has_shown_input)
                        .then(|| "nothing shows that the feed reached it; check the NMEA cable".into());
                    trial.doubting(doubt, |trial| trial.find(Verdict::Fail, "The alert has no position"));
                }
                Some(other) => trial.find(
                    Verdict::Inconclusive,
                    format!("The alert has {other}, which may be from the radio's own GNSS; give true_position"),
                ),
            }
        }
        Ok(())
    });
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

/// The radio warns before its position is 4 h old: by an ALR or ALF sentence that names it, or else on its display.
#[then("it warns of its old position within 4 hours")]
fn warns(stage: &mut Stage) {
    let question = Question::new(
        "position-warning",
        "Does the radio show and sound a warning that its position is old?",
        QuestionKind::YesOrNo,
    );
    stage.may_ask(&question);
    stage.step([Need::Nmea, Need::Listen(Band::Calling)], |trial| {
        let stopped = trial.last_action();
        let is_warning = |meaning: &Meaning| matches!(meaning, Meaning::Alert { text, active: true } if ["POS", "GNSS", "GPS", "EPFS"].iter().any(|word| text.to_uppercase().contains(word)));
        let warned_s = |timeline: &Timeline| timeline.sentences(stopped.to_s).iter().find(|(_, entry)| entry.damage.is_none() && is_warning(&entry.meaning)).map(|found| found.0);
        // The sentences are read through once a minute, as a talkative radio sends many.
        for minute in 1..=(WARNING_S / 60.0) as u32 {
            trial.bench().wait_for(stopped.to_s + 60.0 * f64::from(minute), |_| false)?;
            trial.checkpoint(|_| {});
            if let Some(at_s) = warned_s(trial.timeline()) {
                return trial.judge(Measurand::of_bench("dsc.warning_h", Estimate::timed(at_s - stopped.to_s, 2.0).scaled(1.0 / 3600.0))).map(drop);
            }
        }
        if let Some(answer) = trial.ask(&question)? {
            trial.attest(if answer.is_yes() { Verdict::Pass } else { Verdict::Fail }, format!("After 4 h without a fix, the radio shows a warning: {}", answer.value), &answer);
        }
        Ok(())
    });
}

/// Silence, from the last action until that long after it, with the results written to the disk as it goes.
#[then(expr = "nothing is transmitted on its calling channel until the position is {time} old")]
fn silent_until(stage: &mut Stage, time: Time) {
    let channels = Band::Calling.channels(&stage.rig().unit);
    stage.step([Need::Listen(Band::Calling)], |trial| {
        let (from_s, until_s) = (trial.window_s(), trial.last_action().to_s + time.0);
        while trial.bench().now_s() < until_s - 61.0
            && trial.timeline().heard_on(&channels, from_s).all(|heard| heard.damage().is_some())
        {
            let next_s = trial.bench().now_s() + 60.0;
            trial.bench().wait_for(next_s, |_| false)?;
            trial.checkpoint(|_| {});
        }
        let left_s = until_s - trial.bench().now_s();
        trial.expect_silence(&channels, left_s.max(0.0), |_| false)
    });
}
