//! The rig as a coast station, or as another ship.

use cucumber::{then, when};
use gmdss_rig::bench::{Band, Heard, Need, Stop, Timeline};
use gmdss_rig::protocol::dsc::{Call, Kind};
use gmdss_rig::protocol::nmea::{Meaning, ReportedCall};
use gmdss_rig::protocol::{Mmsi, Position};
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::verdict::Verdict;

use super::alert::{is_alert, is_vhf};
use super::listening::expect;
use super::parameters::Time;

const DISTRESS_CLASS: [Need; 3] = [Need::DscSource, Need::Alert, Need::Listen(Band::Calling)];
const SINKING: u8 = 105;
const CASUALTY_POSITION: Position = Position { lat: -33.876_543, lon: 151.301_234 };

fn reported_calls(timeline: &Timeline, from_s: f64) -> Vec<ReportedCall> {
    let sentences = timeline.sentences(from_s).into_iter().filter(|(_, entry)| entry.damage.is_none());
    sentences.filter_map(|(_, entry)| if let Meaning::Call(call) = entry.meaning { Some(call) } else { None }).collect()
}

/// Sends on the calling channel. Unless the call is seen to go out, the radio is not failed for ignoring it.
fn transmit(trial: &mut Trial, call: Call) -> Result<(), Stop> {
    for channel in Band::Calling.channels(trial.unit()) {
        let sent = trial.bench().transmit(call.clone(), channel)?;
        trial.did(sent);
    }
    trial.bench().settle()?;
    let has_gone_out = trial.timeline().heard_own_source() || !reported_calls(trial.timeline(), 0.0).is_empty();
    trial.set_doubt(
        (!has_gone_out).then(|| "neither a receiver nor the radio's NMEA port showed that the DSC source works".into()),
    );
    Ok(())
}

fn acknowledge(trial: &mut Trial, casualty: fn(Mmsi) -> Mmsi) -> Result<(), Stop> {
    let alert = trial.timeline().heard().rfind(|heard| is_alert(heard)).and_then(|heard| heard.call()).cloned();
    let (alert, ship) = alert
        .and_then(|alert| alert.sender().map(|ship| (alert, ship)))
        .ok_or(Stop::Inconclusive("there is no alert to acknowledge".into()))?;
    let coast = trial.bench().rig().coast_station();
    transmit(trial, alert.acknowledgement(coast, casualty(ship)))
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

/// A call of that kind about a ship that is not the radio's.
fn foreign_call(stage: &Stage, kind: &str) -> Option<Call> {
    let (rig, on_vhf) = (stage.rig(), stage.rig().unit.kind == gmdss_rig::bench::UnitKind::VhfDsc);
    let ship = rig.unit.mmsi.or("235123456".parse().ok())?.neighbour().neighbour();
    let alert = Call::alert(ship, SINKING, Some((CASUALTY_POSITION, (12, 34))), on_vhf);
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

/// A DSC sentence gives that call's kind, sender, casualty and nature, and a DSE its refined position.
#[then(expr = "it reports that {word} on its NMEA port within {time}")]
fn reports(stage: &mut Stage, kind: String, time: Time) {
    let Some(sent) = foreign_call(stage, &kind) else {
        return stage.refuse("the call must be an alert, a relay or a cancel");
    };
    stage.step([Need::Nmea], |trial| {
        let (from_s, deadline_s) = (trial.window_s(), trial.last_action().to_s + time.0);
        trial
            .bench()
            .wait_for(deadline_s, |timeline| reported_calls(timeline, from_s).iter().any(|call| call.refined))?;
        let Some(report) = reported_calls(trial.timeline(), from_s).into_iter().max_by_key(|call| call.refined) else {
            let has_spoken = !trial.timeline().sentences(0.0).is_empty();
            let (verdict, advice) = if has_spoken {
                (Verdict::Fail, "")
            } else {
                (Verdict::Inconclusive, "; nothing has come from that port, so check its cable")
            };
            trial.find(verdict, format!("No DSC sentence came{advice}"));
            return Ok(());
        };
        trial.set_doubt(None);
        let name = |mmsi: Option<Mmsi>| mmsi.map_or("nobody".into(), String::from);
        trial.check(
            report.kind == sent.kind(),
            format!("It is reported as a {}", report.kind),
            format!("A {} is reported as a {}", sent.kind(), report.kind),
        );
        for (part, reported, true_one) in
            [("sender", report.sender, sent.sender()), ("casualty", report.casualty, sent.casualty())]
        {
            trial.check(
                reported == true_one,
                format!("The {part} is right"),
                format!("The {part} is reported as {}, not {}", name(reported), name(true_one)),
            );
        }
        trial.check(
            report.nature == Some(SINKING),
            "The nature of distress is right",
            "The nature of distress is wrong or missing",
        );
        let is_placed = report.position.is_some_and(|position| position.distance_m(CASUALTY_POSITION) < 1.0);
        trial.check(
            is_placed,
            "DSC and DSE together give the position",
            "The position is wrong, or no DSE sentence refines it",
        );
        Ok(())
    });
}

/// Sends a test call to the radio's MMSI.
#[when("the coast station sends it a test call")]
fn test_call_sent(stage: &mut Stage) {
    let (coast, ship) = (stage.rig().coast_station(), stage.rig().unit.mmsi);
    let needs = [Need::DscSource, Need::Listen(Band::Calling)]
        .into_iter()
        .chain(ship.is_none().then(|| Need::Missing("mmsi".into())));
    stage.step(needs, |trial| ship.map_or(Ok(()), |ship| transmit(trial, Call::test(coast, ship, false))));
}

/// A well-formed test acknowledgement, addressed to the coast station.
#[then(expr = "it answers the test call within {time}")]
fn answers(stage: &mut Stage, time: Time) {
    let (coast, channels) = (stage.rig().coast_station(), Band::Calling.channels(&stage.rig().unit));
    stage.step([Need::Listen(Band::Calling)], |trial| {
        let is_answer = |heard: &Heard| heard.call().is_some_and(|call| call.kind() == Kind::TestAck);
        let answer = expect(
            trial,
            &channels,
            time.0 + if is_vhf(trial) { 0.0 } else { 10.0 },
            "test acknowledgement",
            is_answer,
        )?;
        trial.set_doubt(None);
        trial.note_if_foreign(&answer);
        trial.check(
            answer.call().and_then(Call::address) == Some(coast),
            "It is addressed to the caller",
            "It is not addressed to the caller",
        );
        super::bursts::judge_message(trial, &answer);
        super::plots::calls(trial, &[answer]);
        Ok(())
    });
}
