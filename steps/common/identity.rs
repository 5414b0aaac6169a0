//! Who the unit says that it is.

use cucumber::then;
use gmdss_rig::bench::{Band, Need, Question, QuestionKind, Stop};
use gmdss_rig::protocol::beacon::{BeaconId, BeaconMessage, Vessel};
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::Channel;
use gmdss_rig::verdict::Verdict;

use super::listening::{expect, in_window};
use super::{plots, test_control};

/// The IDs of the valid bursts in this scenario.
pub fn beacon_ids(trial: &Trial) -> Vec<BeaconId> {
    trial.timeline().heard().filter_map(|heard| Some(heard.beacon()?.id())).collect()
}

/// Waits for the burst of a self-test that has just been started.
#[then("a self-test burst is received")]
fn self_test_received(stage: &mut Stage) {
    stage.step([super::bursts::LISTEN], |trial| {
        let burst = expect(trial, &[Channel::BEACON], 40.0, "self-test burst", |heard| {
            heard.beacon().is_some_and(|message| message.self_test() == Some(true))
        })?;
        plots::message(trial, &burst);
        trial.bench().wait(15.0)?;
        if in_window(trial, Band::Beacon).iter().any(|heard| heard.is_alert()) {
            trial.find(Verdict::Fail, "The self-test also sent a real alert");
        }
        Ok(())
    });
}

/// Every burst of the scenario has the `hex_id` of the rig file, and every AIS message its `ais_id`. If that is given
/// and AIS has not been heard, another self-test is run for it. A beacon that has AIS cannot pass without `ais_id`.
#[then("it sends the identities on its label")]
fn matches_label(stage: &mut Stage) {
    let unit = stage.rig().unit.clone();
    let has_ais = Band::Every.channels(&unit).contains(&Channel::AIS[0]);
    let ais_label = unit.ais_id.filter(|_| has_ais);
    stage.step(unit.hex_id.is_none().then(|| Need::Missing("hex_id, as read from the label".into())), |trial| {
        for (sent, label) in beacon_ids(trial).iter().zip(unit.hex_id.iter().cycle()) {
            trial.check(
                sent.matches(label),
                format!("It sends {sent}, as on its label"),
                format!("It sends {sent}, but its label says {label}"),
            );
        }

        let senders = |trial: &Trial| {
            trial
                .timeline()
                .heard()
                .filter_map(|heard| heard.ais())
                .filter(|m| m.is_locating_device())
                .map(|m| m.mmsi())
                .collect::<Vec<_>>()
        };
        let Some(label) = ais_label else {
            match senders(trial).first() {
                Some(sent) => trial.find(
                    Verdict::Inconclusive,
                    format!("Its AIS identity is {sent}, and none was entered from its label"),
                ),
                None if has_ais => trial.find(
                    Verdict::Inconclusive,
                    "No AIS identity was entered from its label, so only the hex ID was compared; give ais_id",
                ),
                None => {}
            }
            return Ok(());
        };
        // A second-generation message that is coded with an MMSI repeats the end of the AIS identity.
        let endings: Vec<_> = trial
            .timeline()
            .heard()
            .filter_map(|heard| Some(heard.beacon()?.fields().get("ais_last4")?.as_u64()))
            .collect();
        for ending in endings {
            trial.check(
                ending == Some(u64::from(label.number() % 10_000)),
                "The 406 MHz message has the end of the AIS identity",
                format!("The 406 MHz message does not have the last four digits of {label}"),
            );
        }
        if senders(trial).is_empty() && trial.timeline().watched_since_s(Channel::AIS[0]).is_none() {
            trial.bench().watch(&Channel::AIS)?;
            if trial.note_unwatched(&Channel::AIS).is_empty() {
                test_control::start(trial, &Channel::AIS)?;
                expect(trial, &Channel::AIS, 40.0, "AIS message", |heard| {
                    heard.ais().is_some_and(|message| message.is_locating_device())
                })?;
            }
        }
        for sent in senders(trial) {
            trial.check(
                sent == label,
                format!("Its AIS identity is {sent}, as on its label"),
                format!("Its AIS identity is {sent}, but its label says {label}"),
            );
        }
        Ok(())
    });
}

/// At least two bursts have been heard in the scenario, all with one ID.
#[then("every burst has had the same identity")]
fn same_identity(stage: &mut Stage) {
    stage.step([], |trial| {
        judge_constancy(trial);
        Ok(())
    });
}

pub fn judge_constancy(trial: &mut Trial) {
    let ids = beacon_ids(trial);
    if let [first, _, ..] = &ids[..] {
        let other = ids.iter().find(|id| *id != first).unwrap_or(first);
        trial.check(
            other == first,
            format!("All {} bursts have the ID {first}", ids.len()),
            format!("The ID changed from {first} to {other}"),
        );
    }
}

/// Each burst has a country and an identity of a kind that an EPIRB may use.
#[then("it is coded as an EPIRB")]
fn coded_as_epirb(stage: &mut Stage) {
    let suits = |message: &BeaconMessage| {
        message.id().suits_an_epirb() && !matches!(message, BeaconMessage::Second(second) if !second.is_epirb())
    };
    stage.step([], |trial| {
        judge_coding(trial, "EPIRBs", suits);
        Ok(())
    });
}

/// Each burst since the window opened is well formed, and `suits` the beacons that `kind` names.
pub fn judge_coding(trial: &mut Trial, kind: &str, suits: fn(&BeaconMessage) -> bool) {
    for heard in in_window(trial, Band::Beacon) {
        let Some(message) = heard.beacon() else { continue };
        let (id, problems) = (message.id(), message.id().problems());
        trial.check(
            problems.is_empty(),
            format!("The ID {id} is well formed"),
            format!("The ID {id} is malformed: {}", problems.join("; ")),
        );
        let coding = match id.is_test_protocol() {
            true => "It has a test protocol, which must be replaced for service".into(),
            false => format!("Its protocol is one for {kind}"),
        };
        trial.check(suits(message), coding, format!("Its protocol is not one for {kind}"));
        plots::message(trial, &heard);
    }
}

/// What was heard in the scenario names the ship of the rig file. A beacon with a serial coding must match its label.
#[then("its identity is the ship's")]
fn is_the_ships(stage: &mut Stage) {
    let unit = stage.rig().unit.clone();
    let is_declared = unit.mmsi.is_some() || unit.is_beacon() && (unit.call_sign.is_some() || unit.hex_id.is_some());
    stage.step((!is_declared).then(|| Need::Missing("mmsi".into())), |trial| {
        let senders: Vec<_> = in_window(trial, Band::Dsc)
            .iter()
            .filter_map(|heard| {
                heard
                    .call()
                    .filter(|call| {
                        call.kind().is_distress_class() || call.kind() == gmdss_rig::protocol::dsc::Kind::Test
                    })?
                    .sender()
            })
            .collect();
        for sender in senders {
            compare(trial, &Vessel::Mmsi(sender));
        }
        for id in beacon_ids(trial) {
            let problems = id.problems();
            trial.check(
                problems.is_empty(),
                format!("The ID {id} is well formed"),
                format!("The ID {id} is malformed: {}", problems.join("; ")),
            );
            match (id.vessel(), &unit.hex_id) {
                _ if id.is_test_protocol() => {
                    trial.find(Verdict::Fail, format!("{id} is a test coding, whose alerts are thrown away"))
                }
                (Some(vessel), _) => compare(trial, &vessel),
                (None, Some(label)) => trial.check(
                    id.matches(label),
                    "Its serial coding names no ship, and matches its label",
                    format!("It sends {id}, but its label says {label}"),
                ),
                (None, None) => trial
                    .find(Verdict::Inconclusive, "Its serial coding names no ship, and the rig file gives no hex_id"),
            }
        }
        Ok(())
    });
}

fn compare(trial: &mut Trial, vessel: &Vessel) {
    let plain = |sign: &str| sign.replace([' ', '-'], "").to_uppercase();
    let (what, sent, declared) = match vessel {
        Vessel::Mmsi(mmsi) => ("MMSI", mmsi.to_string(), trial.unit().mmsi.map(String::from)),
        Vessel::CallSign(sign) => ("call sign", plain(sign), trial.unit().call_sign.as_deref().map(plain)),
    };
    if matches!(vessel, Vessel::Mmsi(mmsi) if !mmsi.is_ship() && !mmsi.is_craft_or_handheld()) {
        trial.find(Verdict::Fail, format!("{sent} is not the MMSI of a ship, of her craft or of a handheld"));
    }
    match declared {
        Some(declared) => trial.check(
            sent == declared,
            format!("It sends the ship's {what}, {sent}"),
            format!("It sends the {what} {sent}, but the ship's is {declared}"),
        ),
        None => trial.find(Verdict::Inconclusive, format!("It sends the {what} {sent}, and the ship's is not given")),
    }
}

/// Asks for the number of the Cospas-Sarsat certificate, and compares it with any in the bursts of the scenario.
#[then("the operator enters its type approval certificate")]
fn certificate(stage: &mut Stage) {
    let question = Question::new(
        "type-approval-certificate",
        "What is the number of its Cospas-Sarsat type approval certificate?",
        QuestionKind::Number,
    );
    stage.may_ask(&question);
    stage.step([Need::Answer(question.key.clone())], |trial| -> Result<(), Stop> {
        let Some(answer) = trial.ask(&question)? else { return Ok(()) };
        let entered = answer.value.parse::<u64>().ok().filter(|number| *number > 0);
        trial.attest(
            if entered.is_some() { Verdict::Pass } else { Verdict::Fail },
            format!("Its type approval certificate is number {}", answer.value),
            &answer,
        );
        for coded in beacon_ids(trial).iter().filter_map(BeaconId::certificate) {
            trial.check(
                Some(coded) == entered,
                "The message has the same certificate number",
                format!("The message has the certificate number {coded}"),
            );
        }
        Ok(())
    });
}
