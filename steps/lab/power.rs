//! A transmitter's power by sensor, and a radio's frequency.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, InstrumentRole, Need, Rig, Stop, UnitType, instrument_needs};
use gmdss_rig::protocol::dsc::Kind;
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate};
use gmdss_rig::verdict::Verdict;

use super::burst_message::is_distress;
use super::bursts::{CHANNEL, LISTEN, LONGEST_GAP_S};
use super::listening::{expect, start_afresh};
use super::parameters::Severity;
use super::{plots, test_control};

const READINGS: usize = 3;
/// A sensor takes every band, so an AIS message may trigger it first. Then it is tried on the next burst.
const MOST_TRIES: usize = 10;
/// Over a homer, and far under any limit.
const TRIGGER_DBM: f64 = 25.0;
/// It is armed this long after a burst, which is just before the next can come.
const ARMING_S: f64 = 45.0;
const BETWEEN_CALLS_S: f64 = 2.0;

/// Has the unit transmit once, and gives that.
pub type Transmit<'a> = &'a dyn Fn(&mut Trial) -> Result<Heard, Stop>;

pub fn next_burst(trial: &mut Trial) -> Result<Heard, Stop> {
    trial.bench().watch(CHANNEL)?;
    let now_s = trial.bench().now_s();
    start_afresh(trial);
    let burst =
        expect(trial, CHANNEL, LONGEST_GAP_S, "distress burst", |heard| heard.at_s > now_s && is_distress(heard))?;
    trial.note_if_foreign(&burst);
    Ok(burst)
}

pub fn test_call(trial: &mut Trial) -> Result<Heard, Stop> {
    let channels = Band::Calling.channels(trial.unit());
    trial.bench().wait(BETWEEN_CALLS_S)?;
    test_control::start(trial, &channels)?;
    let is_test = |heard: &Heard| heard.call().is_some_and(|call| call.kind() == Kind::Test);
    let call = expect(trial, &channels, test_control::DEADLINE_S, "test call", is_test)?;
    trial.note_if_foreign(&call);
    Ok(call)
}

pub fn test_call_needs(rig: &Rig) -> Vec<Need> {
    vec![test_control::need(rig), Need::Listen(Band::Calling)]
}

pub fn calling_hz(trial: &Trial) -> f64 {
    Band::Calling.channels(trial.unit()).first().map_or(0.0, |channel| channel.hz.into())
}

/// A reading counts only if a receiver heard the transmission that the sensor took. `pause_s` follows each start.
fn judge_power(trial: &mut Trial, hz: f64, limits: &[&str], pause_s: f64, transmit: Transmit) -> Result<(), Stop> {
    let mut points = Vec::new();
    for _ in 0..MOST_TRIES {
        trial.bench().arm_sensor(hz, TRIGGER_DBM)?;
        let (heard, burst) = (transmit(trial)?, trial.bench().read_sensor(hz)?);
        let is_as_long = |length_s: f64| length_s > (heard.until_s() - heard.at_s) / 2.0;
        if burst.dbm >= TRIGGER_DBM && burst.length_s.is_none_or(is_as_long) {
            let source = trial.bench().traceability(InstrumentRole::PowerSensor, Some(hz));
            for limit in limits {
                trial.judge(
                    Measurand::of_instrument(limit, Estimate::exact(burst.dbm), &source).labelled("by sensor"),
                )?;
            }
            points.push((points.len() as f64 + 1.0, burst.dbm));
        }
        if points.len() == READINGS {
            break;
        }
        let left_s = heard.at_s + pause_s - trial.bench().now_s();
        trial.bench().wait(left_s.max(0.0))?;
    }
    if points.len() < READINGS {
        let detail =
            format!("The sensor took only {} of {READINGS} transmissions; give it a filter for the band", points.len());
        trial.find(Verdict::Inconclusive, detail);
    }
    plots::against(trial, ["Power by sensor", "Transmission", "Power (dBm)"], points, limits)
}

/// Takes three bursts of an active first-generation beacon.
#[then("its bursts' power by sensor meets its limits")]
fn burst_power(stage: &mut Stage) {
    let needs = [instrument_needs(stage.rig(), InstrumentRole::PowerSensor), vec![LISTEN]].concat();
    stage.takes(200.0);
    stage.step(needs, |trial| {
        judge_power(trial, Channel::BEACON.hz.into(), &["406-fgb.power_dbm"], ARMING_S, &next_burst)
    });
}

/// Takes three test calls, which the radio must be set to send at high power.
#[then(expr = "its power by sensor meets its {severity} limits")]
fn radio_power(stage: &mut Stage, severity: Severity) {
    let (unit, rig) = (&stage.rig().unit, stage.rig());
    let limits: &[&str] = match (unit.unit_type() == UnitType::VHF_DSC, unit.portable, severity) {
        (true, true, _) => &["vhf-fm.high_power_dbm.portable", "vhf-fm.high_power_dbm.us-portable"],
        (true, _, Severity::Normal) => &["vhf-fm.high_power_dbm.us"],
        (true, _, Severity::Extreme) => &["vhf-fm.high_power_dbm"],
        (false, _, Severity::Normal) => &["transmitter.power_dbm.mf-hf"],
        (false, _, Severity::Extreme) => &["transmitter.power_dbm.mf-hf-extreme"],
    };
    let needs = [instrument_needs(rig, InstrumentRole::PowerSensor), test_call_needs(rig)].concat();
    stage.takes(30.0);
    stage.step(needs, |trial| judge_power(trial, calling_hz(trial), limits, 0.0, &test_call));
}

/// Takes three test calls, through a receiver.
#[then(expr = "its frequency meets its {severity} limits")]
fn radio_frequency(stage: &mut Stage, severity: Severity) {
    let limit = match (stage.rig().unit.unit_type() == UnitType::VHF_DSC, severity) {
        (true, Severity::Normal) => "transmitter.frequency_hz.vhf",
        (true, Severity::Extreme) => "dsc-vhf.frequency_hz",
        (false, _) => "dsc-hf.frequency_hz",
    };
    stage.takes(30.0);
    stage.step(test_call_needs(stage.rig()), |trial| {
        let mut points = Vec::new();
        for number in 1..=READINGS {
            let call = test_call(trial)?;
            let judged = trial.judge(Measurand::reading(limit, "frequency_hz", &call))?;
            points.extend(judged.iter().map(|one| (number as f64, one.value - f64::from(call.channel.hz))));
        }
        plots::against(trial, ["Frequency error", "Call", "Error (Hz)"], points, &[limit])
    });
}
