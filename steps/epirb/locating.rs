//! A beacon as a whole: whether all of its transmitters stay off, start, work and stop.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Profile, Role, Stop};
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::Channel;

use super::bursts::{self, CHANNEL, LISTEN, is_distress};
use super::listening::{
    expect, has_stopped, in_window, listen, look_for, name_unwatched, on_every_band, start_afresh, watched,
};
use super::parameters::Time;
use super::{ais, beacon, burst_position, homer, homer_keying};

/// The homer may wait 5 minutes before it starts.
const STARTING_S: f64 = 360.0;
/// Longer than the longest interval between bursts.
const STOPPED_S: f64 = 130.0;
const FIRST_FIX_S: f64 = 660.0;
const HOMER_SAMPLE_S: f64 = 20.0;

fn is_a_ships(heard: &Heard) -> bool {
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
                expect(trial, &[*channel], STARTING_S, "signal from the beacon", |heard| {
                    heard.damage().is_none() && !unit.disowns(heard)
                })?;
            }
            beacon::stop(trial, roles)?;
            has_stopped(trial, turn, STOPPED_S)
        })
    });
}

/// Three bursts in limits, the homer's keying and modulation, and under MSC.471(101) a fix and AIS on both channels. It
/// takes one band at a time.
#[then("every part of it works")]
fn works(stage: &mut Stage) {
    stage.step([LISTEN], |trial| {
        let has_ais_and_gnss = trial.unit().profile() == Profile::Msc471;
        bursts::receive(trial, 3)?;
        if has_ais_and_gnss {
            look_for(trial, CHANNEL, FIRST_FIX_S, "burst with a position", burst_position::has_position)?;
        }
        bursts::judge_all(trial)?;
        if turn_to(trial, &[Channel::HOMER])? {
            sample_homer(trial, HOMER_SAMPLE_S)?;
        }
        if has_ais_and_gnss && turn_to(trial, &Channel::AIS)? {
            ais::expect_on_both_channels(trial, STARTING_S)?;
            for heard in in_window(trial, Band::Ais).iter().filter(|heard| heard.ais().is_some() && !is_a_ships(heard))
            {
                trial.measure_reading("ais.frequency_hz.extreme", "frequency_hz", heard)?;
            }
        }
        Ok(())
    });
}

/// Watches some channels from now on. Says whether it can.
fn turn_to(trial: &mut Trial, channels: &[Channel]) -> Result<bool, Stop> {
    trial.bench().watch(channels)?;
    start_afresh(trial);
    Ok(trial.note_unwatched(channels).is_empty())
}

/// Waits for the homer, and judges its keying and modulation over so many seconds.
pub fn sample_homer(trial: &mut Trial, seconds: f64) -> Result<(), Stop> {
    if look_for(trial, &[Channel::HOMER], STARTING_S, "homing signal", homer::sweeps)?.is_some() {
        listen(trial, seconds)?;
        homer_keying::judge(trial)?;
        homer::judge_modulation(trial)?;
        trial.set_doubt(None);
    }
    Ok(())
}
