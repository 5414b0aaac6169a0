//! The power of a ship's AIS, through an attenuator.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Stop, Timeline};
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::Channel;
use gmdss_rig::verdict::Verdict;

use super::air::{LONGEST_S, measure_on, own_messages, sent_in};

/// On each channel.
const LEAST_MESSAGES: usize = 3;
const TANKERS: std::ops::Range<u8> = 80..90;

fn is_calibrated(trial: &mut Trial) -> bool {
    Channel::AIS.iter().all(|channel| trial.bench().measures_power(*channel))
}

/// On AIS 1 and AIS 2. The receiver needs a level calibration.
#[then("its AIS power is in limits")]
fn power(stage: &mut Stage) {
    stage.step([Need::Listen(Band::Ais)], |trial| match is_calibrated(trial) {
        true => judge(trial),
        false => Err(Stop::NotRun("no receiver has a level calibration on AIS".into())),
    });
}

/// The same, but without a level calibration the scenario does not apply.
#[then("its AIS power is in limits, if the receiver is calibrated")]
fn power_if_able(stage: &mut Stage) {
    stage.step([Need::Listen(Band::Ais)], |trial| match is_calibrated(trial) {
        true => judge(trial),
        false => Err(trial.does_not_apply("power is measured only through a calibrated attenuator")),
    });
}

fn judge(trial: &mut Trial) -> Result<(), Stop> {
    let mmsi = trial.unit().mmsi.ok_or(Stop::NotRun("the rig file has no mmsi".into()))?;
    let least = if trial.bench().method_revision() > 0 { LEAST_MESSAGES } else { 1 };
    let is_enough = |timeline: &Timeline| {
        let own = own_messages(timeline, mmsi);
        Channel::AIS.iter().all(|channel| {
            let measured = own.iter().filter(|heard| heard.readings.get("power_dbfs").is_some());
            measured.filter(|heard| heard.channel == *channel).count() >= least
        })
    };
    let until_s = trial.bench().now_s() + LONGEST_S;
    trial.bench().wait_for(until_s, is_enough)?;
    let own = own_messages(trial.timeline(), mmsi);
    let (sent, messages): (_, Vec<Heard>) = (sent_in(&own), own.into_iter().cloned().collect());
    // Aboard, the surveyor has said with its other data whether class B will do.
    let is_class_b = sent.is_class_b() && (trial.unit().is_class_b() || trial.unit().in_service);
    let limit = match messages.iter().filter_map(|heard| heard.ais()).any(|message| message.is_carrier_sense()) {
        _ if !is_class_b => "ais.ship_power_dbm",
        true => "ais.ship_power_dbm.carrier-sense",
        false => "ais.ship_power_dbm.class-b",
    };
    let may_be_tanker = sent.ship.ship_type.is_none_or(|code| TANKERS.contains(&code));
    let may_be_low = may_be_tanker && sent.motion.is_some_and(|motion| motion.status == Some(5));
    for channel in Channel::AIS {
        let doubt = may_be_low.then(|| "a moored tanker may drop to 1 W".into());
        trial.on_form("5.2", |trial| {
            let found = trial.doubting(doubt, |trial| measure_on(trial, (limit, "power_dbfs"), &messages, channel))?;
            if found.is_none() {
                trial.find(Verdict::Inconclusive, format!("Nothing came from {mmsi} on {channel} in 13 minutes"));
            }
            Ok(found.unwrap_or(format!("nothing on {channel}")))
        })?;
    }
    Ok(())
}
