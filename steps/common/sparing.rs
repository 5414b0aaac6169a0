//! Self-tests aboard, of which each costs battery.

use cucumber::{given, then};
use gmdss_rig::bench::{Band, Heard, Need, Stop, Timeline};
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::Channel;
use gmdss_rig::verdict::{Measurement, Verdict};

use super::{self_test, test_control};

const TRAFFIC_S: f64 = 30.0;
/// The readings that do not depend on the path from the beacon's antenna.
const OVER_THE_AIR: [&str; 5] =
    ["frequency_hz", "phase_positive_rad", "phase_negative_rad", "bit_rate_hz", "chip_rate_hz"];

/// Has each receiver watch a channel, and says whether each then hears a signal there.
fn all_hear(trial: &mut Trial, channel: Channel, is_keyed: bool) -> Result<bool, Stop> {
    let (receivers, from_s) = (trial.bench().watch_with_all(channel)?, trial.bench().now_s());
    let until_s = if is_keyed { trial.bench().key(channel, true)?.to_s + 1.0 } else { from_s + TRAFFIC_S };
    let (channels, is_signal) = ([channel], |heard: &Heard| heard.is_keying() || heard.ais().is_some());
    let have_heard = |timeline: &Timeline| {
        let heard = timeline.heard_on(&channels, from_s).filter(|heard| is_signal(heard));
        receivers.iter().all(|receiver| heard.clone().any(|heard| heard.receiver == *receiver))
    };
    Ok(!receivers.is_empty() && trial.bench().wait_for(until_s, have_heard)?)
}

/// By other ships' AIS, or failing that by a VHF radio that the operator keys. If it is not, the scenario ends.
#[given("the receiver is shown to hear")]
fn is_shown_to_hear(stage: &mut Stage) {
    stage.step([], |trial| {
        let proof = if all_hear(trial, Channel::AIS[0], false)? {
            "other ships' AIS"
        } else if trial.bench().has_person() && all_hear(trial, Channel::RADIOTELEPHONE[0], true)? {
            "a VHF radio"
        } else {
            return Err(Stop::Inconclusive(
                "the receiver heard nothing at all, so no self-test was spent; check its antenna and gain".into(),
            ));
        };
        trial.find(Verdict::Pass, format!("Before any self-test, the receiver heard {proof}"));
        Ok(())
    });
}

/// As "its self-test is heard on every band", but after one that is not heard it asks for no more.
#[then("its self-test is heard on every band, stopping at the first that is not")]
fn heard_sparingly(stage: &mut Stage) {
    stage.step([test_control::need(stage.rig()), Need::ListenIfAble(Band::Every)], |trial| {
        self_test::hear_on_every_band(trial, true)
    });
}

/// Every locating device that was heard in the scenario has the `mmsi` of the rig file.
#[then("the device sends the identity on its label")]
#[then("the SART sends the identity on its label")]
fn sart_matches_label(stage: &mut Stage) {
    stage.step([], |trial| {
        let messages = trial.timeline().heard().filter_map(|heard| heard.ais());
        let senders: Vec<_> = messages.filter(|one| one.is_locating_device()).map(|one| one.mmsi()).collect();
        match (trial.unit().mmsi, senders.first()) {
            (Some(label), _) if senders.contains(&label) => {
                trial.find(Verdict::Pass, format!("It sends {label}, as on its label"));
                if let Some(other) = senders.iter().find(|sender| **sender != label) {
                    trial.find(Verdict::Inconclusive, format!("{other} was heard too; test one device at a time"));
                }
            }
            (Some(label), Some(sent)) => {
                trial.find(Verdict::Fail, format!("It sends {sent}, but its label says {label}"))
            }
            (None, Some(sent)) => {
                trial.find(Verdict::Inconclusive, format!("It sends {sent}, and nothing was entered from its label"))
            }
            (_, None) => {}
        }
        Ok(())
    });
}

/// The frequencies and modulation of all that the beacon sent in this scenario. If the beacon's channel is not given,
/// its 406 MHz carrier must be within the limits of some assigned one.
#[then("what can be measured of its self-test is in limits")]
fn self_test_readings(stage: &mut Stage) {
    stage.step([], |trial| judge_readings(trial, |_| true));
}

/// The same, but a reading that this receiver cannot decide is left out, and the head of the report names it.
#[then("nothing in its self-test is shown to be out of limits")]
fn decided_readings(stage: &mut Stage) {
    stage.step([], |trial| judge_readings(trial, |one| one.verdict != Verdict::Inconclusive));
}

fn judge_readings(trial: &mut Trial, counts: fn(&Measurement) -> bool) -> Result<(), Stop> {
    let is_own = |heard: &&Heard| heard.damage().is_none() && !trial.unit().disowns(heard);
    for heard in trial.timeline().heard().filter(is_own).cloned().collect::<Vec<_>>() {
        if heard.beacon().is_some() && heard.readings.get("frequency_hz").is_none() {
            trial.withheld("frequency_hz", &heard.readings);
        }
        for one in trial.judged_on_nearest_channel(&heard) {
            let label = format!("{} on {}", one.label, heard.channel);
            match OVER_THE_AIR.contains(&one.name.as_str()) {
                true if counts(&one) => trial.add_measurement(Measurement { label, ..one }),
                true => trial.remark(format!("{label} could not be judged, and is no part of this verdict.")),
                false => {}
            }
        }
    }
    Ok(())
}
