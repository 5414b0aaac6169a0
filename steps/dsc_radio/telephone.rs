//! A VHF radiotelephone's carrier, deviation and power.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Stop};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::Channel;
use gmdss_rig::verdict::Verdict;

const FREQUENCY_LIMITS: [&str; 3] =
    ["vhf-fm.frequency_hz.channel-6", "vhf-fm.frequency_hz.channel-13", "vhf-fm.frequency_hz"];
const DEVIATION_LIMIT: &str = "vhf-fm.peak_deviation_hz.spoken";
const LOW_POWER_LIMIT: &str = "vhf-fm.low_power_dbm";
/// Power is taken on a working channel, to keep tests on 16 few.
const POWER_CHANNEL: Channel = Channel::RADIOTELEPHONE[0];
/// The radio at hand is at least this much stronger than any other station.
const NEAREST_DB: f64 = 20.0;
/// One reference sets all of a radio's channels, so their errors agree within this.
const SAME_RADIO_HZ: f64 = 400.0;
const NEEDS: [Need; 2] = [Need::Speaker, Need::Listen(Band::One(POWER_CHANNEL))];

fn reading(heard: &Heard, name: &str) -> f64 {
    heard.readings.get(name).map_or(f64::NEG_INFINITY, |estimate| estimate.value)
}

fn error_hz(heard: &Heard) -> f64 {
    reading(heard, "frequency_hz") - f64::from(heard.channel.hz)
}

/// Has the radio keyed, and returns the strongest keying that was heard meanwhile.
fn keyed(trial: &mut Trial, channel: Channel, is_low_power: bool) -> Result<Option<Heard>, Stop> {
    let channels = [channel];
    trial.bench().watch(&channels)?;
    if !trial.note_unwatched(&channels).is_empty() {
        return Ok(None);
    }
    let moment = trial.bench().key(channel, is_low_power)?;
    trial.open_window(moment.from_s);
    trial.bench().wait_for(moment.to_s + 1.0, |_| false)?;
    let mut keyings: Vec<Heard> =
        trial.timeline().heard_on(&channels, moment.from_s - 0.1).filter(|heard| heard.is_keying()).cloned().collect();
    keyings.sort_by(|a, b| reading(a, "power_dbfs").total_cmp(&reading(b, "power_dbfs")));
    let Some(strongest) = keyings.pop() else {
        trial.missed(&channels, moment.from_s, &format!("No carrier that could be measured came on {channel}"));
        return Ok(None);
    };
    let is_rival = |other: &Heard| {
        reading(other, "power_dbfs") > reading(&strongest, "power_dbfs") - NEAREST_DB
            && (error_hz(other) - error_hz(&strongest)).abs() > SAME_RADIO_HZ / 4.0
    };
    if keyings.iter().any(is_rival) {
        trial.find(Verdict::Inconclusive, format!("Two stations were heard on {channel}; repeat it when it is clear"));
        return Ok(None);
    }
    Ok(Some(strongest))
}

/// Has the radio keyed and spoken into on each. A portable needs only channel 16 and one of the others.
#[then("its frequency and deviation meet their limits on channels 6, 13 and 16")]
fn signal(stage: &mut Stage) {
    stage.step(NEEDS, |trial| {
        let (mut keyings, mut may_skip) = (Vec::new(), trial.unit().portable);
        for (channel, limit) in Channel::RADIOTELEPHONE.into_iter().zip(FREQUENCY_LIMITS) {
            match keyed(trial, channel, false) {
                Ok(heard) => keyings.extend(heard.map(|heard| (heard, limit))),
                Err(Stop::NotRun(_)) if may_skip && channel != Channel::VHF_16 => may_skip = false,
                Err(Stop::NotRun(reason)) => trial.find(Verdict::NotRun, format!("{channel}: {reason}")),
                Err(stop) => return Err(stop),
            }
        }
        if trial.unit().in_service && !are_one_radios(&keyings) {
            let doubt = "the keyings differ as those of two stations would; repeat it when the channels are clear";
            trial.find(Verdict::Inconclusive, format!("It may not be this radio that was heard: {doubt}"));
            trial.set_doubt(Some(doubt.into()));
        }
        for (heard, limit) in &keyings {
            let on = format!("on {}", heard.channel);
            trial.judge(Measurand::reading(limit, "frequency_hz", heard).labelled(&on))?;
            let ceiling_hz = trial.limit(DEVIATION_LIMIT)?.high.unwrap_or(f64::INFINITY);
            let quiet = (reading(heard, "peak_deviation_hz") < ceiling_hz)
                .then(|| "the speech may have been too quiet to reach the limiter; repeat it louder".into());
            trial.doubting(quiet, |trial| {
                trial.judge(Measurand::reading(DEVIATION_LIMIT, "peak_deviation_hz", heard).labelled(&on))
            })?;
        }
        Ok(())
    });
}

fn are_one_radios(keyings: &[(Heard, &str)]) -> bool {
    keyings.iter().all(|(one, _)| {
        keyings.iter().all(|(other, _)| {
            error_hz(one) - error_hz(other) < SAME_RADIO_HZ
                && reading(one, "power_dbfs") - reading(other, "power_dbfs") < NEAREST_DB
        })
    })
}

fn judge_power(trial: &mut Trial) -> Result<(), Stop> {
    // A lab's run is of 47 CFR, whatever the flag. A survey follows the ship's own.
    let is_us = !trial.unit().in_service || trial.unit().may_be_under_us_rules();
    let high: &[&str] = match (trial.unit().portable, is_us) {
        (false, true) => &["vhf-fm.high_power_dbm.us"],
        (false, false) => &["vhf-fm.high_power_dbm"],
        (true, true) => &["vhf-fm.high_power_dbm.portable", "vhf-fm.high_power_dbm.us-portable"],
        (true, false) => &["vhf-fm.high_power_dbm.portable"],
    };
    for (limits, is_low_power) in [(high, false), (&[LOW_POWER_LIMIT], true)] {
        let Some(heard) = keyed(trial, POWER_CHANNEL, is_low_power)? else { continue };
        for limit in limits {
            trial.judge(Measurand::reading(limit, "power_dbfs", &heard).labelled(&format!("on {POWER_CHANNEL}")))?;
        }
    }
    Ok(())
}

/// On channel 6, through an attenuator. The receiver needs a level calibration.
#[then("its high and low power meet their limits")]
fn power(stage: &mut Stage) {
    stage.step(NEEDS, |trial| match trial.bench().measures_power(POWER_CHANNEL) {
        true => judge_power(trial),
        false => Err(Stop::NotRun(format!("no receiver has a level calibration on {POWER_CHANNEL}"))),
    });
}

/// The same, but without a level calibration the scenario does not apply.
#[then("its high and low power meet their limits, if the receiver is calibrated")]
fn power_if_able(stage: &mut Stage) {
    stage.step(NEEDS, |trial| match trial.bench().measures_power(POWER_CHANNEL) {
        true => judge_power(trial),
        false => Err(trial.does_not_apply("power is measured only through a calibrated attenuator")),
    });
}

/// The centre frequency of an MF/HF radio's test call, as single sideband has no carrier to count.
#[then("its test call is on frequency")]
fn call_frequency(stage: &mut Stage) {
    stage.step([], |trial| {
        let own = |heard: &&Heard| heard.call().is_some() && !trial.unit().disowns(heard);
        for call in trial.timeline().heard().filter(own).cloned().collect::<Vec<_>>() {
            let limit = format!("{}.frequency_hz", call.signal());
            trial.judge(Measurand::reading(&limit, "frequency_hz", &call).labelled(&format!("on {}", call.channel)))?;
        }
        Ok(())
    });
}
