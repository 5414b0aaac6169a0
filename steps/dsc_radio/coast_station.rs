//! The rig as a coast station, or as another ship.

use cucumber::{given, then, when};
use gmdss_rig::bench::{Band, Heard, Need, Question, QuestionKind, Rig, Stop, Timeline, UnitType};
use gmdss_rig::protocol::dsc::{Call, Kind, Sequence};
use gmdss_rig::protocol::{Mmsi, Position};
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::Channel;
use gmdss_rig::verdict::Verdict;

use super::alert::receive_attempt;
use super::listening::{expect, start_afresh};
use super::message::judge_message;
use super::parameters::Time;
use super::radio::{is_alert, is_vhf};

pub const DISTRESS_CLASS: [Need; 3] = [Need::DscSource, Need::Alert, Need::Listen(Band::Calling)];
pub const SINKING: u8 = 105;
pub const CASUALTY_POSITION: Position = Position { lat: -33.876_543, lon: 151.301_234 };
const AUTOMATIC_ANSWERS: &str = "automatic-answers";
const ANSWERING_S: f64 = 30.0;
/// Longer than the wait for a repeat, and the attempt before it.
const NO_REPEAT_S: f64 = 360.0;
/// The place of the casualty's identity among the symbols of an acknowledgement.
const CASUALTY_SYMBOLS: std::ops::Range<usize> = 9..14;

/// Sends on the calling channel.
pub fn transmit(trial: &mut Trial, call: Call) -> Result<(), Stop> {
    for channel in Band::Calling.channels(trial.unit()) {
        let sent = trial.bench().send_call(&call, channel)?;
        trial.did(sent);
    }
    Ok(())
}

/// Sends calls as they are on the calling channel. The source must have been measured on an intact call before.
pub fn broadcast(trial: &mut Trial, sequence: Sequence) -> Result<(), Stop> {
    let channel = calling_channel(trial)?;
    let sent = trial.bench().broadcast(sequence, channel, true)?;
    trial.did(sent);
    trial.bench().settle()
}

pub fn calling_channel(trial: &Trial) -> Result<Channel, Stop> {
    Band::Calling.channels(trial.unit()).pop().ok_or(Stop::NotRun("the unit has no calling channel".into()))
}

/// An acknowledgement of the radio's latest alert.
fn acknowledgement(trial: &mut Trial, casualty: fn(Mmsi) -> Mmsi) -> Result<Call, Stop> {
    let alert = trial.timeline().heard().rfind(|heard| is_alert(heard)).and_then(|heard| heard.call()).cloned();
    let (alert, ship) = alert
        .and_then(|alert| alert.sender().map(|ship| (alert, ship)))
        .ok_or(Stop::Inconclusive("there is no alert to acknowledge".into()))?;
    Ok(alert.acknowledgement(trial.bench().rig().coast_station(), casualty(ship)))
}

fn acknowledge(trial: &mut Trial, casualty: fn(Mmsi) -> Mmsi) -> Result<(), Stop> {
    let call = acknowledgement(trial, casualty)?;
    transmit(trial, call)
}

/// Acknowledges the radio's latest alert.
#[when("the coast station acknowledges it")]
fn acknowledges(stage: &mut Stage) {
    stage.step(DISTRESS_CLASS, |trial| acknowledge(trial, |ship| ship));
}

/// Sends the same acknowledgement, but for another ship.
#[when("the coast station acknowledges another ship")]
fn acknowledges_another(stage: &mut Stage) {
    stage.step(DISTRESS_CLASS, |trial| acknowledge(trial, Mmsi::neighbour));
}

/// Sends the radio's own acknowledgement with the casualty's identity spoilt in both copies, after an intact one for
/// another ship, on which the source is measured.
#[when("the coast station acknowledges it with a damaged identity")]
fn acknowledges_damaged(stage: &mut Stage) {
    stage.step(DISTRESS_CLASS, |trial| {
        acknowledge(trial, Mmsi::neighbour)?;
        let whole = Sequence::of(vec![acknowledgement(trial, |ship| ship)?]);
        broadcast(trial, CASUALTY_SYMBOLS.take(2).fold(whole, Sequence::losing))
    });
}

/// For each band of the radio in turn: sends an alert, acknowledges it on that band, and hears no repeat.
#[then("an acknowledgement on any of its bands ends the alert")]
fn acknowledged_anywhere(stage: &mut Stage) {
    stage.step([&DISTRESS_CLASS[..], &super::radio::alert_needs(stage.rig())].concat(), |trial| {
        let calling = Band::Calling.channels(trial.unit());
        for band in Band::Dsc.channels(trial.unit()) {
            super::radio::send_alert(trial)?;
            receive_attempt(trial, 90.0)?;
            let call = acknowledgement(trial, |ship| ship)?;
            send_on(trial, &call, band)?;
            trial.bench().watch(&calling)?;
            start_afresh(trial);
            trial.expect_silence(&calling, NO_REPEAT_S, |_| false)?;
            trial.find(Verdict::Pass, format!("An acknowledgement on {band} ended the alert"));
        }
        Ok(())
    });
}

/// Sends on any band, watching it to measure the source. If the call may not have got there, nothing that follows can fail.
pub fn send_on(trial: &mut Trial, call: &Call, band: Channel) -> Result<(), Stop> {
    trial.bench().watch(&[band])?;
    let sent = trial.bench().send_call(call, band)?;
    trial.did(sent);
    let doubt = trial.bench().source_doubt();
    trial.set_doubt(doubt);
    Ok(())
}

/// One of several ships that are not the radio's.
pub fn other_ship(rig: &Rig, number: usize) -> Option<Mmsi> {
    let own = rig.unit.mmsi.filter(|mmsi| mmsi.is_ship()).or("235123456".parse().ok())?;
    std::iter::successors(Some(own), |ship| Some(ship.neighbour())).nth(2 + number)
}

pub fn foreign_alert(rig: &Rig, number: usize, position: Position) -> Option<Call> {
    Some(Call::alert(
        other_ship(rig, number)?,
        SINKING,
        Some((position, (12, 34))),
        rig.unit.unit_type() == UnitType::VHF_DSC,
    ))
}

/// A call of that kind about a ship that is not the radio's.
pub fn foreign_call(stage: &Stage, kind: &str) -> Option<Call> {
    let (rig, ship) = (stage.rig(), other_ship(stage.rig(), 0)?);
    let alert = foreign_alert(rig, 0, CASUALTY_POSITION)?;
    match kind {
        "alert" => Some(alert),
        "relay" => Some(alert.relay(rig.coast_station(), ship)),
        "cancel" => Some(alert.acknowledgement(ship, ship)),
        _ => None,
    }
}

/// Sends a distress `alert`, `relay` or `cancel` about another ship.
#[when(expr = "another ship's {word} is sent to it")]
fn foreign_sent(stage: &mut Stage, kind: String) {
    match foreign_call(stage, &kind) {
        Some(call) => stage.step(DISTRESS_CLASS, |trial| transmit(trial, call)),
        None => stage.refuse("the call must be an alert, a relay or a cancel"),
    }
}

/// Sends it as the coast station.
#[when("an acknowledgement of another ship's alert is sent to it")]
fn foreign_acknowledged(stage: &mut Stage) {
    let (coast, casualty) = (stage.rig().coast_station(), other_ship(stage.rig(), 0));
    match foreign_call(stage, "alert").zip(casualty) {
        Some((alert, ship)) => stage.step(DISTRESS_CLASS, |trial| transmit(trial, alert.acknowledgement(coast, ship))),
        None => stage.refuse("no identity is left for another ship"),
    }
}

/// Declares a step in which the coast station calls the radio's MMSI.
pub fn calling_the_radio(
    stage: &mut Stage,
    more: &[Need],
    body: impl FnOnce(&mut Trial, Mmsi, Mmsi) -> Result<(), Stop>,
) {
    let (coast, ship) = (stage.rig().coast_station(), stage.rig().unit.mmsi);
    let needs = [Need::DscSource, Need::Listen(Band::Calling)].into_iter().chain(more.iter().cloned());
    stage.step(needs.chain(ship.is_none().then(|| Need::Missing("mmsi".into()))), |trial| {
        ship.map_or(Ok(()), |ship| body(trial, coast, ship))
    });
}

/// Has the operator turn them on, unless the rig file says `answers_test_calls: true`. Where neither shows that they are
/// on, a missing answer is inconclusive.
#[given("its automatic answers are on")]
fn answers_on(stage: &mut Stage) {
    let text =
        "Turn on the radio's automatic answers to test calls, or if it has none, answer each by hand. Is that seen to?";
    let (question, is_declared) =
        (Question::new(AUTOMATIC_ANSWERS, text, QuestionKind::YesOrNo), stage.rig().unit.answers_test_calls);
    if !is_declared {
        stage.may_ask(&question);
    }
    stage.step([], |trial| match (!is_declared).then(|| trial.bench().ask(question)) {
        Some(Err(stop)) if !matches!(stop, Stop::NotRun(_)) => Err(stop),
        _ => Ok(()),
    });
}

/// Sends a test call to the radio's MMSI.
#[when("the coast station sends it a test call")]
fn test_call_sent(stage: &mut Stage) {
    calling_the_radio(stage, &[], |trial, coast, ship| transmit(trial, Call::test(coast, ship, false)));
}

/// The same with a wrong error-check character.
#[when("the coast station sends it a test call with a wrong check")]
fn bad_test_call_sent(stage: &mut Stage) {
    calling_the_radio(stage, &[Need::Alert], |trial, coast, ship| {
        broadcast(trial, Sequence::of(vec![Call::test(coast, ship, false).with_wrong_check()]))
    });
}

pub fn is_test_answer(heard: &Heard) -> bool {
    heard.call().is_some_and(|call| call.kind() == Kind::TestAck)
}

/// Sends a test call if the radio's MMSI is given, and waits for an answer that it need not give.
#[when("the coast station tries a test call")]
fn test_call_tried(stage: &mut Stage) {
    let (coast, ship) = (stage.rig().coast_station(), stage.rig().unit.mmsi);
    stage.step([Need::DscSource, Need::Listen(Band::Calling)], |trial| {
        if let Some(ship) = ship {
            transmit(trial, Call::test(coast, ship, false))?;
            let deadline_s = trial.last_action().to_s + ANSWERING_S;
            trial.bench().wait_for(deadline_s, |timeline: &Timeline| timeline.heard().any(is_test_answer))?;
            trial.bench().wait(1.0)?;
        }
        start_afresh(trial);
        Ok(())
    });
}

/// Aboard, the MMSI that was entered may be mistyped. A radio that does not answer is called by the one that it sends,
/// so that a correction needs no new test.
fn call_again_if_misnamed(trial: &mut Trial, coast: Mmsi, channels: &[Channel], seconds: f64) -> Result<(), Stop> {
    let deadline_s = trial.last_action().to_s + seconds;
    if trial.bench().wait_for(deadline_s, |timeline| timeline.heard().any(is_test_answer))? {
        return Ok(());
    }
    super::test_control::prove_the_cable(trial, channels)?;
    let calls = trial.timeline().heard_on(channels, deadline_s).filter_map(|heard| heard.call());
    let sent = calls.filter(|call| call.kind() == Kind::Test).find_map(Call::sender);
    match sent.filter(|sent| Some(*sent) != trial.unit().mmsi) {
        Some(own) => transmit(trial, Call::test(coast, own, false)),
        None => Ok(()),
    }
}

/// A well-formed test acknowledgement, addressed to the coast station.
#[then(expr = "it answers the test call within {time}")]
fn answers(stage: &mut Stage, time: Time) {
    let (coast, channels) = (stage.rig().coast_station(), Band::Calling.channels(&stage.rig().unit));
    stage.step([Need::Listen(Band::Calling)], |trial| {
        let is_set = trial.unit().answers_test_calls || trial.timeline().was_confirmed(AUTOMATIC_ANSWERS);
        let doubt =
            (!is_set).then(|| "answering by itself is a setting; turn it on, and set answers_test_calls: true".into());
        // The time is to the start of the answer. Runs of the first revision listened for 10 s more on MF/HF.
        let seconds = time.0 + if is_vhf(trial) || trial.bench().method_revision() > 0 { 0.0 } else { 10.0 };
        if trial.unit().in_service && trial.bench().method_revision() > 0 {
            call_again_if_misnamed(trial, coast, &channels, seconds)?;
        }
        let answer =
            trial.doubting(doubt, |trial| expect(trial, &channels, seconds, "test acknowledgement", is_test_answer))?;
        trial.note_if_foreign(&answer);
        trial.check(
            answer.call().and_then(Call::address) == Some(coast),
            "It is addressed to the caller",
            "It is not addressed to the caller",
        );
        judge_message(trial, &answer);
        super::plots::calls(trial, &[answer]);
        Ok(())
    });
}
