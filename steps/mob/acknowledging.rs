//! The rig as the ship or the coast station that answers a class M device.

use cucumber::{then, when};
use gmdss_rig::bench::Stop;
use gmdss_rig::protocol::Mmsi;
use gmdss_rig::protocol::dsc::{Call, Kind, Sequence};
use gmdss_rig::runner::{Stage, Trial};

use super::calls::{CHANNEL, LISTEN, NO_INFORMATION, is_for_help};
use super::coast_station::{DISTRESS_CLASS, broadcast, other_ship, transmit};
use super::listening::{expect, start_afresh};
use super::repeats::LONGEST_WAIT_S;

const TELEPHONY: u8 = 100;

/// What answers the device's latest call. No table says whether that of a group goes to the group or to the device,
/// so a group gets both.
fn answers(trial: &mut Trial, casualty: fn(Mmsi) -> Mmsi) -> Result<Vec<Call>, Stop> {
    let latest = trial.timeline().heard().rfind(|heard| is_for_help(heard)).and_then(|heard| heard.call()).cloned();
    let (call, device) = (latest.and_then(|call| call.sender().map(|device| (call, casualty(device)))))
        .ok_or(Stop::Inconclusive("there is no call to acknowledge".into()))?;
    let rig = trial.bench().rig();
    Ok(match call.address().filter(|_| call.kind() == Kind::DistressRelay) {
        None => vec![call.acknowledgement(rig.coast_station(), device)],
        Some(ship) if !call.is_to_a_group() => vec![call.relay_acknowledgement(ship, device, device)],
        Some(group) => {
            let member = other_ship(rig, 0).unwrap_or(rig.coast_station());
            [group, device].map(|address| call.relay_acknowledgement(member, device, address)).into()
        }
    })
}

fn acknowledge(trial: &mut Trial, casualty: fn(Mmsi) -> Mmsi, subsequent: u8) -> Result<(), Stop> {
    answers(trial, casualty)?.iter().try_for_each(|call| transmit(trial, call.followed_by(subsequent)))
}

/// Answers the device's latest call: an alert as a coast station, and a relay as its own ship.
#[when("its call is acknowledged")]
fn acknowledged(stage: &mut Stage) {
    stage.step(DISTRESS_CLASS, |trial| acknowledge(trial, |device| device, NO_INFORMATION));
}

/// The same, but with the subsequent communication 100, as a ship's radio answers any other relay.
#[when("its call is acknowledged as a ship's would be")]
fn acknowledged_as_usual(stage: &mut Stage) {
    stage.step(DISTRESS_CLASS, |trial| acknowledge(trial, |device| device, TELEPHONY));
}

/// Sends the same acknowledgement, but for another device.
#[when("another device's call is acknowledged")]
fn another_acknowledged(stage: &mut Stage) {
    stage.step(DISTRESS_CLASS, |trial| acknowledge(trial, Mmsi::neighbour, NO_INFORMATION));
}

/// Sends the device's own acknowledgement with a wrong error-check character. An intact call must have been sent before,
/// on which the source is measured.
#[when("its call is acknowledged with a wrong check")]
fn acknowledged_damaged(stage: &mut Stage) {
    stage.step(DISTRESS_CLASS, |trial| {
        let spoilt = answers(trial, |device| device)?.into_iter().map(|call| call.unexpanded().with_wrong_check());
        spoilt.into_iter().try_for_each(|call| broadcast(trial, Sequence::of(vec![call])))
    });
}

/// Another call for help comes after the last action, before two repeats would be due.
#[then("it goes on calling")]
fn goes_on(stage: &mut Stage) {
    stage.step([LISTEN], |trial| {
        start_afresh(trial);
        expect(trial, CHANNEL, 2.0 * LONGEST_WAIT_S, "further distress call", is_for_help).map(drop)
    });
}
