//! Calls other than alerts and tests: position requests, urgency and routine calls, and relays.

use cucumber::{then, when};
use gmdss_rig::bench::{Band, Heard, Need, Stop};
use gmdss_rig::protocol::Position;
use gmdss_rig::protocol::dsc::{Call, Kind};
use gmdss_rig::runner::Stage;
use gmdss_rig::verdict::Verdict;

use super::alert::alerts;
use super::coast_station::{DISTRESS_CLASS, calling_the_radio, foreign_alert, other_ship, transmit};
use super::listening::{expect, in_window, until_quiet};
use super::message::judge_message;
use super::parameters::Time;
use super::plots;
use super::radio::is_vhf;

const UNDESIGNATED: u8 = 107;

/// Every call that the radio has sent in the scenario has the dots that its kind asks for.
#[then("every call has had its dot pattern")]
fn dots(stage: &mut Stage) {
    stage.step([], |trial| {
        let calls: Vec<Heard> = trial.timeline().heard().filter(|heard| heard.call().is_some()).cloned().collect();
        for heard in &calls {
            let kind = heard.call().map(|call| call.kind().to_string()).unwrap_or_default();
            match trial.judged(heard).into_iter().find(|judged| judged.name == "dots") {
                Some(mut judged) => {
                    judged.label = format!("{}, {kind}", judged.label);
                    trial.add_measurement(judged);
                }
                None => trial.withheld("dots", &heard.readings),
            }
        }
        Ok(())
    });
}

/// The tenth digit of the identity in each alert is 0, unless the rig file says `m1080: true`.
#[then("the tenth digit of its identity is 0")]
fn tenth_digit(stage: &mut Stage) {
    stage.step([], |trial| {
        for digit in alerts(trial).iter().filter_map(|heard| heard.call()?.sender_suffix()) {
            trial.check(
                digit == 0 || trial.unit().m1080,
                format!("The tenth digit is {digit}"),
                format!("The tenth digit is {digit}, and the radio is not declared to follow M.1080"),
            );
        }
        Ok(())
    });
}

/// Sends a position request to the radio's MMSI.
#[when("the coast station asks for its position")]
fn position_requested(stage: &mut Stage) {
    calling_the_radio(stage, &[Need::Alert], |trial, coast, ship| transmit(trial, Call::position_request(coast, ship)));
}

fn gives_position(heard: &Heard) -> bool {
    heard.call().is_some_and(|call| call.kind() == Kind::PositionReply && call.position().is_some())
}

/// Silence, or a reply that refuses.
#[then(expr = "it does not give its position for {time}")]
fn refuses(stage: &mut Stage, time: Time) {
    let channels = Band::Calling.channels(&stage.rig().unit);
    stage.step([Need::Listen(Band::Calling)], |trial| {
        trial.expect_silence(&channels, time.0, |heard| {
            heard.call().is_some() && !heard.is_alert() && !gives_position(heard)
        })
    });
}

/// A well-formed reply with a position.
#[then(expr = "it gives its position within {time}")]
fn replies(stage: &mut Stage, time: Time) {
    let channels = Band::Calling.channels(&stage.rig().unit);
    stage.step([Need::Listen(Band::Calling)], |trial| {
        let has_position =
            trial.timeline().heard().any(|heard| heard.call().is_some_and(|call| call.position().is_some()));
        let doubt =
            (!has_position).then(|| "nothing shows that it has a position to give; check the NMEA cable".into());
        trial.doubting(doubt, |trial| expect(trial, &channels, time.0, "reply with a position", gives_position))?;
        if trial.bench().method_revision() > 0 {
            until_quiet(trial, &channels, 1.0, 5.0)?;
        }
        let replies: Vec<Heard> = in_window(trial, Band::Calling).into_iter().filter(gives_position).collect();
        for reply in &replies {
            judge_message(trial, reply);
        }
        plots::calls(trial, &replies);
        Ok(())
    });
}

/// Sends an urgency call to the radio's MMSI.
#[when("the coast station sends it an urgency call")]
fn urgency(stage: &mut Stage) {
    calling_the_radio(stage, &[Need::Alert], |trial, coast, ship| {
        transmit(trial, Call::individual(coast, ship, true, is_vhf(trial)))
    });
}

/// Sends a routine call to the radio's MMSI from each of that many ships, at most seven.
#[when(expr = "{int} ships call it")]
fn routine_calls(stage: &mut Stage, count: u8) {
    if !(1..=7).contains(&count) {
        return stage.refuse("there can be 1 to 7 ships");
    }
    let callers: Vec<_> = (0..usize::from(count)).filter_map(|number| other_ship(stage.rig(), number)).collect();
    calling_the_radio(stage, &[Need::Alert], |trial, _, ship| {
        for caller in callers {
            transmit(trial, Call::individual(caller, ship, false, is_vhf(trial)))?;
            trial.bench().wait(2.0)?;
        }
        Ok(())
    });
}

/// Sends the alert of the ship of that number, from 1 to 6, at a position such as "50 30.12 N 001 15.57 W".
#[when(expr = "the alert of ship {int} at {string} is sent to it")]
fn alert_from(stage: &mut Stage, number: u8, text: String) {
    match text.parse::<Position>().map(|position| foreign_alert(stage.rig(), number.into(), position)) {
        Ok(Some(alert)) if (1..=6).contains(&number) => stage.step(DISTRESS_CLASS, |trial| transmit(trial, alert)),
        Ok(_) => stage.refuse("the ships are numbered from 1 to 6"),
        Err(problem) => stage.refuse(problem),
    }
}

/// Sends an MF/HF urgency call to a square of ten degrees about a position.
#[when(expr = "an urgency call to the area about {string} is sent")]
fn area_call(stage: &mut Stage, text: String) {
    let coast = stage.rig().coast_station();
    match text.parse::<Position>() {
        Ok(middle) => stage.step(DISTRESS_CLASS, |trial| transmit(trial, Call::urgency_to_area(coast, middle))),
        Err(problem) => stage.refuse(problem),
    }
}

/// A relay to one station, with an undesignated nature and an unknown identity and position.
#[then(expr = "a relay with the default contents is received within {time}")]
fn default_relay(stage: &mut Stage, time: Time) {
    let channels = Band::Calling.channels(&stage.rig().unit);
    stage.step([Need::Listen(Band::Calling)], |trial| {
        let is_relay = |heard: &Heard| heard.call().is_some_and(|call| call.kind() == Kind::DistressRelay);
        let heard = expect(trial, &channels, time.0, "relay", is_relay)?;
        let (call, distress) = heard.call().and_then(|call| Some((call, call.distress()?))).ok_or(Stop::Abandoned)?;
        let parts = [
            (call.address().is_some(), "goes to one station"),
            (distress.nature() == UNDESIGNATED, "has an undesignated nature"),
            (call.casualty().is_none(), "has an unknown identity"),
            (distress.position_is_unknown(), "has an unknown position"),
        ];
        for (holds, what) in parts {
            let (verdict, word) = if holds { (Verdict::Pass, "true") } else { (Verdict::Fail, "not true") };
            trial.find(verdict, format!("It is {word} that the relay {what}"));
        }
        judge_message(trial, &heard);
        plots::calls(trial, &[heard]);
        Ok(())
    });
}
