//! Whether a man-overboard device's AIS stops, or goes on.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need};
use gmdss_rig::runner::Stage;
use gmdss_rig::signal::Channel;
use gmdss_rig::verdict::Verdict;

use super::listening::{has_stopped, start_afresh};
use super::parameters::Time;

/// Two bursts.
const BURSTS_S: f64 = 140.0;

/// Silence on both AIS channels. One last burst is allowed if its text says that the device is off.
#[then(expr = "its AIS stops for {time}")]
fn stops(stage: &mut Stage, time: Time) {
    stage.step([Need::Listen(Band::Ais)], |trial| has_stopped(trial, &Channel::AIS, time.0));
}

/// An active message comes within two bursts' time. If none does, that fails only where the same receiver has heard the
/// device.
#[then("its AIS goes on")]
fn goes_on(stage: &mut Stage) {
    stage.step([Need::Listen(Band::Ais)], |trial| {
        start_afresh(trial);
        let (from_s, unit) = (trial.window_s(), trial.unit().clone());
        let is_active = |heard: &Heard| heard.is_alert() && !unit.disowns(heard);
        match trial.bench().wait_for(from_s + BURSTS_S, |all| all.heard_on(&Channel::AIS, from_s).any(is_active))? {
            true => trial.find(Verdict::Pass, "Its AIS goes on"),
            false => trial.missed(&Channel::AIS, from_s, "Its AIS has stopped"),
        }
        Ok(())
    });
}
