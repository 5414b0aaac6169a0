//! The performance check: what a beacon must still do after any condition, and after its maintenance.

use cucumber::then;
use gmdss_rig::bench::{Band, Need, Role, Stop};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::Channel;

use super::burst_message::has_position;
use super::bursts::{self, CHANNEL, LISTEN};
use super::listening::{in_window, listen, look_for, start_afresh};
use super::locating::{STARTING_S, is_a_ships};
use super::position_error::judge_if_known;
use super::{ais, beacon, homer, homer_keying, identity, self_test, test_control};

const FIRST_FIX_S: f64 = 660.0;
const HOMER_SAMPLE_S: f64 = 20.0;

/// A self-test, and then a start by water, after which every part of it must work. Its identity must be the one that it
/// had earlier in the scenario. It is left transmitting.
#[then("it passes its performance check")]
fn passes(stage: &mut Stage) {
    let needs = [test_control::need(stage.rig()), Need::Switch(Role::Release), Need::Switch(Role::Water), LISTEN];
    stage.step(needs, |trial| {
        self_test::judge_one(trial, bursts::judge_signal)?;
        start_afresh(trial);
        beacon::float_free(trial)?;
        every_part(trial)?;
        identity::judge_constancy(trial);
        Ok(())
    });
}

/// Three bursts in limits, a fix if it has GNSS, the homer's keying and modulation, and under MSC.471(101) AIS on both
/// channels. It takes one band at a time.
#[then("every part of it works")]
fn works(stage: &mut Stage) {
    stage.step([LISTEN], every_part);
}

pub fn must_find_a_fix(trial: &mut Trial) -> bool {
    trial.unit().is_under_msc471() || trial.unit().has_gnss() && trial.bench().method_revision() > 0
}

fn every_part(trial: &mut Trial) -> Result<(), Stop> {
    bursts::receive(trial, 3)?;
    if must_find_a_fix(trial) {
        look_for(trial, CHANNEL, FIRST_FIX_S, "burst with a position", &has_position)?;
    }
    bursts::judge_all(trial, bursts::judge_signal)?;
    judge_if_known(trial, trial.window_s())?;
    if turn_to(trial, &[Channel::HOMER])? {
        sample_homer(trial, HOMER_SAMPLE_S)?;
    }
    if trial.unit().is_under_msc471() && turn_to(trial, &Channel::AIS)? {
        ais::expect_on_both_channels(trial, STARTING_S)?;
        for heard in in_window(trial, Band::Ais).iter().filter(|heard| heard.ais().is_some() && !is_a_ships(heard)) {
            trial.judge(Measurand::reading("ais.frequency_hz.extreme", "frequency_hz", heard))?;
            trial.judge(Measurand::reading("ais.deviation_hz.extreme", "deviation_hz", heard))?;
        }
    }
    Ok(())
}

/// Watches some channels from now on. Says whether it can.
fn turn_to(trial: &mut Trial, channels: &[Channel]) -> Result<bool, Stop> {
    trial.bench().watch(channels)?;
    start_afresh(trial);
    Ok(trial.note_unwatched(channels).is_empty())
}

/// Waits for the homer, and judges its keying and modulation over so many seconds.
pub fn sample_homer(trial: &mut Trial, seconds: f64) -> Result<(), Stop> {
    if look_for(trial, &[Channel::HOMER], STARTING_S, "homing signal", &homer::sweeps)?.is_some() {
        listen(trial, seconds)?;
        if trial.unit().is_float_free() {
            homer_keying::judge(trial)?;
        }
        homer::judge_modulation(trial)?;
        trial.set_doubt(None);
    }
    Ok(())
}
