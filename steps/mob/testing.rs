//! A man-overboard device's own tests.

use cucumber::{given, then, when};
use gmdss_rig::bench::{Band, Heard, Need, Question, QuestionKind, Role, Stop};
use gmdss_rig::protocol::dsc::{Call, Kind};
use gmdss_rig::runner::Stage;

use super::ais::messages;
use super::ais_burst::{AisBurst, MESSAGES};
use super::coast_station::{DISTRESS_CLASS, transmit};
use super::parameters::Time;
use super::test_control;

/// Works the `test_call` role if the rig file has one, and otherwise the self-test control.
#[when("its DSC test is started")]
fn dsc_test(stage: &mut Stage) {
    let rig = stage.rig();
    let need = if rig.has(Role::TestCall) {
        Need::Press(Role::TestCall, rig.unit.self_test_hold_s)
    } else {
        test_control::need(rig)
    };
    stage.step([need.clone()], |trial| match need {
        Need::Press(role, seconds) => trial.press(role, seconds, "(to send a DSC test call)").map(drop),
        _ => Ok(()),
    });
}

/// Answers the latest test call, as the station that it was sent to.
#[when("its test call is answered")]
fn answered(stage: &mut Stage) {
    stage.step(DISTRESS_CLASS, |trial| {
        let test = trial.timeline().heard().filter_map(|heard| heard.call()).rfind(|call| call.kind() == Kind::Test);
        let (station, device) = (test.and_then(|call| call.address().zip(call.sender())))
            .ok_or(Stop::Inconclusive("there is no test call to answer".into()))?;
        transmit(trial, Call::test(station, device, true))
    });
}

/// The AIS since the last action is one burst with the slot time-out 0, and no more comes for that long.
#[then(expr = "its AIS test is one burst, and nothing follows for {time}")]
fn one_burst(stage: &mut Stage, time: Time) {
    stage.step([Need::Listen(Band::Ais)], |trial| {
        let all = messages(trial)?;
        let Some(AisBurst(burst)) = AisBurst::all_in(&all).next() else { return Ok(()) };
        let count = burst.len();
        trial.doubting((count < MESSAGES).then(|| "some may not have been heard".into()), |trial| {
            trial.check(count == MESSAGES, "The burst has eight messages", format!("The burst has {count} messages"));
        });
        for report in burst.iter().filter_map(|heard| heard.ais()?.report()) {
            let timeout = report.slot_timeout;
            trial.check(timeout == 0, "The slot time-out is 0", format!("The slot time-out is {timeout}, not 0"));
        }
        trial.open_window(burst[count - 1].until_s() + 0.1);
        let is_a_ships = |heard: &Heard| heard.ais().is_some_and(|message| !message.is_locating_device());
        trial.expect_silence(&Band::Ais.channels(trial.unit()), time.0, is_a_ships)
    });
}

/// Asks whether it has DSC. If it has AIS alone, the scenario does not apply.
#[given("the operator says that it is of class M")]
fn is_of_class_m(stage: &mut Stage) {
    let text = "Is it of class M, with DSC as well as AIS?";
    let question = Question::new("mob-class-m", text, QuestionKind::YesOrNo);
    stage.may_ask(&question);
    stage.step([], |trial| match trial.ask(&question)? {
        Some(answer) if answer.is_yes() => Ok(()),
        Some(_) => Err(trial.does_not_apply("the device has AIS alone")),
        None => Err(Stop::NotRun("nobody has said whether it has DSC".into())),
    });
}
