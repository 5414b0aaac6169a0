//! The homer's pulses in a window, as one run.

use gmdss_rig::bench::{Band, Heard, Stop};
use gmdss_rig::runner::{Measurand, Trial};
use gmdss_rig::signal::{Channel, Content, HomerRun};
use gmdss_rig::verdict::Verdict;

use super::listening::in_window;

pub fn is_homer(heard: &Heard) -> bool {
    matches!(heard.content, Content::Homer(_))
}

/// A second-generation beacon pauses its homer as often as every 25 s.
pub fn least_burst_period_s(trial: &Trial) -> f64 {
    if trial.unit().is_second_generation() { 25.0 } else { 47.5 }
}

pub fn run_of<'a>(trial: &Trial, pulses: impl IntoIterator<Item = &'a Heard>) -> Option<HomerRun> {
    HomerRun::of(pulses.into_iter().map(|pulse| &**pulse), Some(least_burst_period_s(trial)))
}

/// The pulses since the window opened, and their run. If there are none, the scenario ends.
pub fn measured(trial: &mut Trial) -> Result<(Vec<Heard>, HomerRun), Stop> {
    let mut all = in_window(trial, Band::Homer);
    // A run is timed by one receiver's samples, and the band may have changed hands.
    let receiver = all.last().map(|heard| heard.receiver);
    all.retain(|heard| Some(heard.receiver) == receiver);
    let (pulses, others): (Vec<Heard>, Vec<Heard>) = all.into_iter().partition(is_homer);
    let Some(run) = run_of(trial, &pulses) else {
        trial.missed(&[Channel::HOMER], trial.window_s(), "No homing signal came");
        return Err(Stop::Abandoned);
    };
    if others.iter().any(|other| other.end_s - other.start_s > 0.15) {
        trial.set_doubt(Some("some of what was on 121.5 MHz had no swept tone".into()));
        trial.find(Verdict::Inconclusive, "Some of what was on 121.5 MHz had no swept tone");
    }
    Ok((pulses, run))
}

pub fn measure(trial: &mut Trial, run: &HomerRun, pulse: &Heard, name: &str, variant: &str) -> Result<(), Stop> {
    let Some(estimate) = run.readings.get(name) else {
        trial.withheld(name, &run.readings);
        return Ok(());
    };
    trial.judge(Measurand::new(&format!("homer.{name}{variant}"), estimate, pulse)).map(drop)
}
