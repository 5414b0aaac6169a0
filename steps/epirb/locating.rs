//! A beacon as a whole: whether all of its transmitters stay off, start and stop.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Role, Stop, Unit};
use gmdss_rig::runner::Stage;
use gmdss_rig::signal::Channel;

use super::beacon;
use super::burst_message::is_distress;
use super::bursts::{CHANNEL, LISTEN};
use super::listening::{expect, has_stopped, look_for, name_unwatched, on_every_band, start_afresh, watched};
use super::parameters::Time;

/// The homer may wait 5 minutes before it starts.
pub const STARTING_S: f64 = 360.0;
/// Longer than the longest interval between bursts.
const STOPPED_S: f64 = 130.0;

/// Those of the homer and AIS that the beacon must have.
pub fn locating_bands(unit: &Unit) -> Vec<Band> {
    let has = |band: &Band| Band::Every.channels(unit).contains(&band.channels(unit)[0]);
    [Band::Homer, Band::Ais].into_iter().filter(has).collect()
}

pub fn is_a_ships(heard: &Heard) -> bool {
    heard.ais().is_some_and(|message| !message.is_locating_device())
}

/// Silence on 406 MHz, and on each other band that a receiver is left for. The report names those that none is.
#[then(expr = "it stays off for {time}")]
fn stays_off(stage: &mut Stage, time: Time) {
    stage.step([Need::ListenIfAble(Band::Every)], |trial| {
        let channels = watched(trial, Band::Every);
        trial.expect_silence(&channels, time.0, is_a_ships)?;
        name_unwatched(trial, Band::Every, "a beacon that should stay off");
        Ok(())
    });
}

/// A distress burst, and then the beacon on each other band that is watched, which shows that its silence there counted.
#[then(expr = "it starts within {time}")]
fn starts(stage: &mut Stage, time: Time) {
    stage.step([Need::ListenIfAble(Band::Every)], |trial| {
        let burst = expect(trial, CHANNEL, time.0, "distress burst", is_distress)?;
        trial.note_if_foreign(&burst);
        let (channels, from_s, unit) = (watched(trial, Band::Every), trial.window_s(), trial.unit().clone());
        let is_its_own = |heard: &Heard| heard.damage().is_none() && !unit.disowns(heard);
        let deadline_s = trial.last_action().to_s + STARTING_S;
        let heard_on_all = trial.bench().wait_for(deadline_s, |timeline| {
            channels.iter().all(|channel| timeline.heard_on(&[*channel], from_s).any(is_its_own))
        });
        heard_on_all.map(drop)
    });
}

/// Starts it by `hand` or by `water`, hears it, stops it as it was started, and hears nothing more. That is done once
/// for each turn that the receivers need, so that every band is watched at the moment of stopping.
#[then(expr = "it can be stopped at once on every band after a start by {word}")]
fn stops_at_once(stage: &mut Stage, means: String) {
    let (mut needs, roles) = match means.as_str() {
        "hand" => (beacon::by_hand(stage.rig()), &[Role::Activate][..]),
        "water" => (vec![Need::Switch(Role::Release), Need::Switch(Role::Water)], &[Role::Water, Role::Release][..]),
        _ => return stage.refuse("it must be started by hand or by water"),
    };
    needs.push(Need::ListenIfAble(Band::Every));
    stage.step(needs, |trial| {
        let unit = trial.unit().clone();
        on_every_band(trial, |trial, turn| {
            start_afresh(trial);
            if means == "hand" {
                beacon::switch_on(trial)?
            } else {
                beacon::float_free(trial)?
            }
            for channel in turn {
                let is_its_own = |heard: &Heard| heard.damage().is_none() && !unit.disowns(heard);
                let is_asked_for = means == "hand" && *channel == Channel::BEACON;
                let doubt = (!is_asked_for).then(|| "that only keeps its stopping from being tested".into());
                let heard = trial.doubting(doubt, |trial| {
                    look_for(trial, &[*channel], STARTING_S, "signal from the beacon", &is_its_own)
                })?;
                // A transmitter that does not start must not hide another that does not stop.
                if heard.is_none() && (*channel == Channel::BEACON || trial.bench().method_revision() == 0) {
                    return Err(Stop::Abandoned);
                }
            }
            beacon::stop(trial, roles)?;
            has_stopped(trial, turn, STOPPED_S)
        })
    });
}

/// Activates it, hears a distress burst, deactivates it, and hears no other for a minute. A cancellation may follow.
#[then("it stops when it is deactivated")]
fn stops(stage: &mut Stage) {
    stage.step(beacon::activation_needs(stage.rig()).into_iter().chain([LISTEN]), |trial| {
        start_afresh(trial);
        beacon::activate(trial)?;
        expect(trial, CHANNEL, STARTING_S, "distress burst", is_distress)?;
        beacon::deactivate(trial)?;
        trial.expect_silence(CHANNEL, 60.0, |heard| heard.beacon().is_some() && !is_distress(heard))
    });
}
