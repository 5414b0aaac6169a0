//! Built-in tests: a beacon's or SART's self-test, and a radio's test call.

use cucumber::{given, then, when};
use gmdss_rig::bench::{Band, Heard, Need, Role, Stop, Timeline};
use gmdss_rig::protocol::dsc::Kind;
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Content};
use gmdss_rig::verdict::Verdict;

use super::bursts::{self, CHANNEL, LISTEN};
use super::listening::{
    between, expect, in_window, listen, look_for, on_every_band, somewhere, start_afresh, until_quiet,
};
use super::message::judge_message;
use super::parameters::Time;
use super::test_control::{DEADLINE_S, need, start};

/// The time that a beacon is given to finish one self-test before the next.
const REST_S: f64 = 15.0;
/// A SART or a man-overboard device may wait a quarter of an hour for a fix before it sends its test.
const FIX_AND_TEST_S: f64 = 960.0;

/// Runs one self-test, and has `judge` judge all that it sends on 406 MHz. A live burst fails, and so does a position.
pub fn judge_one(trial: &mut Trial, judge: fn(&mut Trial, &Heard) -> Result<(), Stop>) -> Result<(), Stop> {
    start(trial, CHANNEL)?;
    expect(trial, CHANNEL, DEADLINE_S, "self-test burst", |heard| heard.beacon().is_some())?;
    trial.bench().wait(REST_S)?;
    for burst in in_window(trial, Band::Beacon).iter().filter(|heard| heard.content != Content::Energy) {
        judge(trial, burst)?;
        if let Some(message) = burst.beacon() {
            check_is_self_test(trial, burst);
            trial.check(
                message.position().is_none(),
                "The self-test carries the default position",
                "The self-test carries a position, not the default",
            );
        }
    }
    Ok(())
}

/// Whether it is a steady carrier near 121.5 MHz, which is all that a self-test need key of the homer.
pub fn is_unswept_homer(heard: &Heard) -> bool {
    heard.channel == Channel::HOMER && heard.content == Content::Energy && heard.readings.get("frequency_hz").is_some()
}

pub fn is_test_signal(heard: &Heard) -> bool {
    is_unswept_homer(heard)
        || heard.damage().is_none() && heard.ais().is_none_or(|message| message.is_locating_device())
}

fn check_is_self_test(trial: &mut Trial, burst: &Heard) {
    trial.check(!burst.is_alert(), "The burst is marked as a self-test", "The self-test sent a real alert");
}

/// Presses the self-test control, or a radio's key for a test call.
#[when("its self-test is started")]
#[when("it sends a test call")]
fn started(stage: &mut Stage) {
    stage.step([need(stage.rig())], |trial| {
        let Need::Press(role, seconds) = need(trial.bench().rig()) else { return Ok(()) };
        trial.press(role, seconds, "").map(drop)
    });
}

/// Keeps the self-test control pressed. Beyond 10 s this needs containment, as a faulty beacon may go live.
#[when(expr = "its self-test control is held for {time}")]
fn held(stage: &mut Stage, time: Time) {
    stage.step([Need::Press(Role::SelfTest, time.0)], |trial| trial.press(Role::SelfTest, time.0, "").map(drop));
}

/// One self-test burst since the last actions, and nothing else on 406 MHz until that long after them.
#[then(expr = "exactly one self-test burst is sent, and nothing more for {time}")]
fn only_one(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| {
        let burst = expect(trial, CHANNEL, DEADLINE_S, "self-test burst", |heard| heard.beacon().is_some())?;
        check_is_self_test(trial, &burst);
        trial.note_if_foreign(&burst);
        trial.expect_silence(CHANNEL, time.0, |heard| heard.at_s == burst.at_s)
    });
}

/// The same, but there may be none. The silence then stands only if the scenario hears the beacon later.
#[then(expr = "at most one self-test burst is sent, and nothing more for {time}")]
fn at_most_one(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| {
        // Some beacons test themselves only once the control is let go.
        let (from_s, deadline_s) = (trial.window_s() - 0.1, trial.last_action().to_s + DEADLINE_S);
        let first =
            |timeline: &Timeline| timeline.heard_on(CHANNEL, from_s).find(|heard| heard.beacon().is_some()).cloned();
        trial.bench().wait_for(deadline_s, |timeline| first(timeline).is_some())?;
        let burst = first(trial.timeline());
        if let Some(burst) = &burst {
            check_is_self_test(trial, burst);
        }
        trial.expect_silence(CHANNEL, time.0, |heard| burst.as_ref().is_some_and(|burst| burst.at_s == heard.at_s))
    });
}

/// Runs a self-test for each turn that the receivers need. From 40 s after the control is let go, every band is silent.
#[then(expr = "its self-test leaves every band silent for {time}")]
fn ends_by_itself(stage: &mut Stage, time: Time) {
    stage.step([need(stage.rig()), Need::ListenIfAble(Band::Every)], |trial| {
        on_every_band(trial, |trial, turn| {
            start(trial, turn)?;
            listen(trial, DEADLINE_S)?;
            start_afresh(trial);
            trial.expect_silence(turn, time.0, |_| false)
        })
    });
}

/// A second-generation self-test lasts at most 15 s. Each locating signal comes once, for at most 3 s, from the lowest
/// frequency up, and 406 MHz comes last. Every band must be watched at once.
#[then("its self-test sends each signal once and in order")]
fn in_order(stage: &mut Stage) {
    stage.step([need(stage.rig()), Need::Listen(Band::Every)], |trial| {
        let channels = Band::Every.channels(trial.unit());
        start(trial, &channels)?;
        let burst = expect(trial, CHANNEL, DEADLINE_S, "self-test burst", |heard| heard.beacon().is_some())?;
        listen(trial, DEADLINE_S)?;
        let (mut spans, unit) = (Vec::new(), trial.unit().clone());
        for band in [Band::Homer, Band::Ais, Band::Beacon]
            .into_iter()
            .filter(|band| channels.contains(&band.channels(&unit)[0]))
        {
            let heard: Vec<Heard> = in_window(trial, band)
                .into_iter()
                .filter(|heard| is_test_signal(heard) && !unit.disowns(heard))
                .collect();
            let Some((first, last)) = heard.first().zip(heard.last()) else {
                trial.missed(&band.channels(&unit), trial.window_s(), "A locating signal was not in the self-test");
                continue;
            };
            if band != Band::Beacon {
                trial.judge(Measurand::new(
                    "406-sgb.locating_test_s",
                    between(first, last).plus(last.until_s() - last.at_s),
                    first,
                ))?;
            }
            spans.push((first.clone(), last.clone()));
        }
        for pair in spans.windows(2) {
            let (before, after) = (&pair[0].1, &pair[1].0);
            let may_be_in_order = after.at_s + before.alignment_s + after.alignment_s > before.at_s;
            let doubt = may_be_in_order.then(|| "the receivers are not aligned well enough to tell".into());
            trial.doubting(doubt, |trial| {
                let is_in_order = after.at_s - before.alignment_s - after.alignment_s > before.at_s;
                trial.check(
                    is_in_order,
                    "The signals come from the lowest frequency up",
                    format!("{} comes before {} has ended", after.channel, before.channel),
                );
            });
        }
        let end_s = spans.iter().map(|span| span.1.until_s()).fold(burst.until_s(), f64::max);
        // It begins at some time while the control is held.
        let pressed = trial.last_action();
        let earliest_s = spans.iter().map(|span| span.0.at_s).fold(pressed.to_s, f64::min);
        trial
            .judge(Measurand::new("406-sgb.self_test_s", somewhere(end_s - earliest_s, end_s - pressed.from_s), &burst))
            .map(drop)
    });
}

/// Runs a self-test and judges its burst against every limit. It must carry the default position.
#[given("a self-test burst meets its limits")]
#[then("a self-test burst meets its limits")]
fn in_limits(stage: &mut Stage) {
    stage.step([need(stage.rig()), LISTEN], |trial| judge_one(trial, bursts::judge));
}

/// The same, but a malformed identity does not fail.
#[then("the signal of a self-test burst meets its limits")]
fn signal_in_limits(stage: &mut Stage) {
    stage.step([need(stage.rig()), LISTEN], |trial| judge_one(trial, bursts::judge_signal));
}

/// Runs a self-test, in which a carrier comes on 121.5 MHz, with a swept tone or without.
#[then("its self-test keys the homer")]
fn keys_the_homer(stage: &mut Stage) {
    stage.step([need(stage.rig()), Need::Listen(Band::Homer)], |trial| {
        start(trial, &[Channel::HOMER])?;
        expect(trial, &[Channel::HOMER], DEADLINE_S, "homing signal", is_test_signal).map(drop)
    });
}

/// Uses as few self-tests as the receivers allow, 406 MHz last, and says which bands each is for.
#[then("its self-test is heard on every band")]
fn heard_everywhere(stage: &mut Stage) {
    stage.step([need(stage.rig()), Need::ListenIfAble(Band::Every)], |trial| hear_on_every_band(trial, false));
}

/// If it `is_sparing`, a self-test that is not heard is the last.
pub fn hear_on_every_band(trial: &mut Trial, is_sparing: bool) -> Result<(), Stop> {
    let channels = Band::Every.channels(trial.unit());
    let turns = trial.bench().turns(&channels);
    trial.note_unwatched(&channels.into_iter().filter(|channel| !turns.concat().contains(channel)).collect::<Vec<_>>());
    for (to_come, turn) in turns.iter().enumerate().rev() {
        trial.bench().watch(turn)?;
        start(trial, turn)?;
        let mut was_heard = false;
        for channel in turn {
            was_heard |= look_for(trial, &[*channel], DEADLINE_S, "self-test signal", &is_test_signal)?.is_some();
        }
        if is_sparing && !was_heard && to_come > 0 {
            trial.find(Verdict::Inconclusive, "To spare its battery, the other bands were not tried");
            return Ok(());
        }
        trial.bench().wait(REST_S)?;
        let all = turn.iter().flat_map(|channel| in_window(trial, Band::One(*channel)));
        for heard in all.filter(is_test_signal).collect::<Vec<_>>() {
            if matches!(heard.content, Content::Beacon(_)) {
                judge_message(trial, &heard);
            }
            let if_not = format!("The self-test sent a real alert on {}", heard.channel);
            trial.check(!heard.is_alert(), "It is marked as a test", if_not);
        }
    }
    Ok(())
}

/// AIS messages come from the test, and none has the active status or text.
#[then("its AIS messages are marked as a test")]
fn ais_is_test(stage: &mut Stage) {
    stage.step([Need::Listen(Band::Ais)], |trial| {
        let deadline_s = if trial.unit().is_beacon() { DEADLINE_S } else { FIX_AND_TEST_S };
        let first = expect(trial, &Channel::AIS, deadline_s, "AIS message", |heard| {
            heard.ais().is_some_and(|message| message.is_locating_device())
        })?;
        trial.note_if_foreign(&first);
        trial.bench().wait_for(first.at_s + 75.0, |_| false)?;
        for message in in_window(trial, Band::Ais)
            .iter()
            .filter_map(|heard| heard.ais())
            .filter(|message| message.mmsi() == first.ais().map_or(message.mmsi(), |own| own.mmsi()))
        {
            let is_test = message.report().map(|report| report.status == gmdss_rig::protocol::ais::STATUS_TEST);
            let is_test = is_test.or(message
                .text()
                .map(|text| text.split(' ').any(|word| word == "TEST") || message.beacon_id().is_some()));
            trial.check(
                is_test == Some(true),
                "The AIS messages have the test status and text",
                format!("AIS message {} is not marked as a test", message.kind()),
            );
        }
        Ok(())
    });
}

/// A well-formed DSC test call, and no alert in its place.
#[then(expr = "a test call is received within {time}")]
fn test_call(stage: &mut Stage, time: Time) {
    let (channels, unit) = (Band::Calling.channels(&stage.rig().unit), stage.rig().unit.clone());
    stage.step([Need::Listen(Band::Calling)], |trial| {
        // Aboard, other stations' calls are heard too.
        let is_candidate =
            |heard: &Heard| heard.call().is_some_and(|call| call.kind() == Kind::Test || !unit.disowns(heard));
        expect(trial, &channels, time.0, "test call", is_candidate)?;
        until_quiet(trial, &channels, 1.0, 5.0)?;
        let mut calls: Vec<Heard> = in_window(trial, Band::Calling).into_iter().filter(is_candidate).collect();
        if calls.iter().any(|heard| !unit.disowns(heard)) {
            calls.retain(|heard| !unit.disowns(heard));
        }
        for heard in &calls {
            match heard.call().map(|call| call.kind()) {
                Some(Kind::Test) => judge_message(trial, heard),
                _ => trial.find(Verdict::Fail, format!("The unit sent something else: {}", heard.summary())),
            }
            trial.note_if_foreign(heard);
        }
        super::plots::calls(trial, &calls);
        Ok(())
    });
}
