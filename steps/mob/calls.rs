//! A class M device's distress calls: in closed loop, in open loop, and as it cancels (ITU-R M.493-16 section 16).

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Stop};
use gmdss_rig::protocol::dsc::{Call, Kind};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Content};
use gmdss_rig::verdict::Verdict;

use super::listening::{expect, in_window, until_quiet};
use super::message::judge_message;
use super::parameters::Time;
use super::plots;

pub const LISTEN: Need = Need::Listen(Band::Calling);
pub const CHANNEL: &[Channel] = &[Channel::VHF_70];
const MAN_OVERBOARD: u8 = 110;
pub const NO_INFORMATION: u8 = 126;

pub fn is_for_help(heard: &Heard) -> bool {
    heard.call().is_some_and(Call::is_call_for_help)
}

pub fn is_open_loop(heard: &Heard) -> bool {
    heard.call().is_some_and(|call| call.kind() == Kind::DistressAlert)
}

/// Any call that would sound an alarm, right or wrong.
fn is_distress_class(heard: &Heard) -> bool {
    heard.call().is_some_and(|call| call.kind().is_distress_class())
}

/// Those since the window opened.
pub fn calls_for_help(trial: &Trial) -> Vec<Heard> {
    in_window(trial, Band::Dsc).into_iter().filter(is_for_help).collect()
}

/// Waits for a call, and for any that follow it at once.
fn receive(trial: &mut Trial, seconds: f64, what: &str, is_wanted: fn(&Heard) -> bool) -> Result<Heard, Stop> {
    let found = expect(trial, CHANNEL, seconds, what, is_wanted)?;
    trial.note_if_foreign(&found);
    until_quiet(trial, CHANNEL, 1.0, 10.0)?;
    Ok(found)
}

/// An alert, or the relay that it sends for itself in closed loop.
#[then(expr = "it calls for help within {time}")]
fn calls(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| receive(trial, time.0, "distress call", is_distress_class).map(drop));
}

/// An alert to all ships. Later checks start with that call.
#[then(expr = "it alerts all ships within {time}")]
fn alerts(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| {
        let first = receive(trial, time.0, "alert to all ships", is_open_loop)?;
        trial.open_window(first.at_s - 0.5);
        Ok(())
    });
}

/// Each call since the last action is well formed, says "man overboard", and proposes nothing to follow it.
#[then("each call has the fields of a class M device")]
fn fields(stage: &mut Stage) {
    stage.step([], |trial| {
        let all = in_window(trial, Band::Dsc);
        for heard in &all {
            if heard.content == Content::Energy {
                trial.find(Verdict::Inconclusive, "Something on channel 70 did not decode, and could not be judged");
                continue;
            }
            judge_message(trial, heard);
            let Some(call) = heard.call() else { continue };
            let Some(distress) = call.distress() else {
                trial.find(Verdict::Fail, format!("While active, it sends another call: {}", heard.summary()));
                continue;
            };
            let (nature, subsequent) = (distress.nature(), distress.subsequent());
            trial.check(
                nature == MAN_OVERBOARD,
                "The nature is 110, man overboard",
                format!("The nature is {nature}, not 110"),
            );
            trial.check(
                subsequent == NO_INFORMATION,
                "The subsequent communication is 126",
                format!("The subsequent communication is {subsequent}, not 126"),
            );
            trial.check(
                call.casualty() == call.sender(),
                "It names itself as the casualty",
                "It names another casualty",
            );
        }
        plots::calls(trial, &all);
        Ok(())
    });
}

/// Its first call is a relay. Until the loop opens, each goes to the rig file's `closed_loop_mmsi`, in the format for a
/// ship or for a group.
#[then("it calls only its own ship or group at first")]
fn closed_loop(stage: &mut Stage) {
    let own = stage.rig().unit.closed_loop_mmsi();
    stage.step(own.is_none().then(|| Need::Missing("closed_loop_mmsi".into())), |trial| {
        let all: Vec<Heard> = in_window(trial, Band::Dsc).into_iter().filter(is_distress_class).collect();
        let Some((own, first)) = own.zip(all.first()) else { return Ok(()) };
        trial.check(!is_open_loop(first), "It starts in closed loop", "Its first call is an alert to all ships");
        for call in all.iter().take_while(|heard| !is_open_loop(heard)).filter_map(|heard| heard.call()) {
            let address = call.address().map_or("all ships".into(), String::from);
            trial.check(call.kind() == Kind::DistressRelay, "It sends a relay", format!("It sends a {}", call.kind()));
            trial.check(
                call.address() == Some(own),
                format!("It calls {own}"),
                format!("It calls {address}, not {own}"),
            );
            trial.check(
                call.is_to_a_group() == own.is_group(),
                "The format suits that address",
                "It mistakes the format for a ship and that for a group",
            );
        }
        Ok(())
    });
}

/// With no answer, an alert to all ships comes within that long of the last action, and every call after it is one.
/// A device with no `closed_loop_mmsi` must start with it.
#[then(expr = "it is in open loop within {time}")]
fn open_loop(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| {
        let (started, alert) = (trial.last_action(), receive(trial, time.0, "alert to all ships", is_open_loop)?);
        if trial.unit().closed_loop_mmsi().is_some() {
            trial.judge(Measurand::new("mob.loop_opens_min", started.until(&alert).scaled(1.0 / 60.0), &alert))?;
        } else if calls_for_help(trial).first().is_some_and(|first| !is_open_loop(first)) {
            trial.find(Verdict::Inconclusive, "It started in closed loop, and the rig file gives no closed_loop_mmsi");
        }
        trial.bench().wait_for(alert.at_s + super::repeats::LONGEST_WAIT_S, |timeline| {
            timeline.heard_on(CHANNEL, alert.until_s() + 5.0).any(is_for_help)
        })?;
        let stays_open = calls_for_help(trial).iter().filter(|heard| heard.at_s >= alert.at_s).all(is_open_loop);
        trial.check(stays_open, "The loop stays open", "It goes back to calling its own ship alone");
        Ok(())
    });
}

/// An acknowledgement to all ships with its own identity twice, and no call for help after it.
#[then(expr = "it cancels itself within {time}, and calls no more for {time}")]
fn cancels(stage: &mut Stage, time: Time, silence: Time) {
    stage.step([LISTEN], |trial| {
        let is_cancel = |heard: &Heard| {
            heard.call().is_some_and(|call| matches!(call.kind(), Kind::SelfCancel | Kind::DistressAck))
        };
        // Its window opens a little after it is switched off, and the cancel may come at once.
        let last_call_s = trial.timeline().heard().rfind(|heard| is_for_help(heard)).map_or(0.0, Heard::until_s);
        trial.open_window(last_call_s + 0.2);
        receive(trial, time.0, "self-cancel", is_cancel)?;
        trial.expect_silence(CHANNEL, silence.0, is_cancel)
    });
}
