//! The 121.5 MHz homer.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Stop, UnitType};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Content, Estimate, HomerRun};
use gmdss_rig::verdict::Verdict;

use super::ais_burst::{AisBurst, BURST_GAP_S};
use super::homer_run::{least_burst_period_s, measure, measured, run_of};
use super::listening::{expect, in_window};
use super::parameters::Time;
use super::plots;

/// A pulse this long holds two whole sweeps at the slowest rate.
const WHOLE_PULSE_S: f64 = 1.0;
/// The dots and dashes of a P, sent at 150 ms to a dot, with a little to spare.
const MOST_TONE_IN_A_LETTER_S: f64 = 1.3;
/// The receiver cuts an unbroken homer into pulses of this length.
const LONGEST_PIECE_S: f64 = 3.0;
const MODULATION: [&str; 8] = [
    "frequency_hz",
    "sweep_low_hz",
    "sweep_high_hz",
    "sweep_span_hz",
    "sweep_rate_hz",
    "modulation_factor",
    "audio_duty_percent",
    "carrier_share_percent",
];

pub fn sweeps(heard: &Heard) -> bool {
    matches!(&heard.content, Content::Homer(pulse) if pulse.sweep.is_some())
}

/// A carrier with a swept tone on 121.5 MHz.
#[then(expr = "a homing signal is heard within {time}")]
fn is_heard(stage: &mut Stage, time: Time) {
    stage.step([Need::Listen(Band::Homer)], |trial| {
        expect(trial, &[Channel::HOMER], time.0, "homing signal", sweeps).map(drop)
    });
}

/// Every burst since the last action says that there is a 121.5 MHz homer.
#[then("its message declares a homer")]
fn is_declared(stage: &mut Stage) {
    stage.step([], |trial| {
        for message in in_window(trial, Band::Beacon).iter().filter_map(|heard| heard.beacon()) {
            match message.declares_homer() {
                Some(is_declared) => trial.check(
                    is_declared,
                    "The message declares a 121.5 MHz homer",
                    "The message does not declare a 121.5 MHz homer",
                ),
                None => trial
                    .find(Verdict::Inconclusive, "Its protocol has no field for a homer; test it with another coding"),
            }
        }
        Ok(())
    });
}

/// Carrier, sweep, modulation factor, audio duty cycle and the carrier's share of the power, over all pulses and in each.
#[then("the homer's modulation meets its limits")]
fn modulation(stage: &mut Stage) {
    stage.step([], judge_modulation);
}

pub fn judge_modulation(trial: &mut Trial) -> Result<(), Stop> {
    let (pulses, run) = measured(trial)?;
    for name in MODULATION {
        measure(trial, &run, &pulses[0], name, "")?;
    }
    judge_steady_tones(trial, &pulses);
    let whole: Vec<&Heard> = pulses.iter().filter(|pulse| pulse.end_s - pulse.start_s > WHOLE_PULSE_S).collect();
    let failed = trial.judge_each(&whole, |trial, pulse| {
        match pulse.reception_doubt() {
            Some(cause) => trial.find(
                Verdict::Inconclusive,
                format!("A pulse of the homer could not be judged, as {cause}; {}", cause.advice()),
            ),
            None => judge_pulse(trial, pulse, &run)?,
        }
        Ok(())
    })?;
    let longest = pulses.iter().max_by(|a, b| (a.end_s - a.start_s).total_cmp(&(b.end_s - b.start_s)));
    plots::failed_or(trial, failed.map(|place| whole[place]), longest, plots::sweep)
}

/// A steady tone is left out of the sweep's readings. Only a PLB has a use for one: a Morse letter after each burst.
fn judge_steady_tones(trial: &mut Trial, pulses: &[Heard]) {
    let span_s = least_burst_period_s(trial) - 2.0 * LONGEST_PIECE_S;
    let from = |first: usize| {
        let within = pulses[first..].iter().take_while(|pulse| pulse.start_s < pulses[first].start_s + span_s);
        within.map(|pulse| pulse.steady_tone_s()).sum::<f64>()
    };
    let steady_s = (0..pulses.len()).map(from).fold(0.0, f64::max);
    if steady_s > if trial.unit().unit_type() == UnitType::PLB { MOST_TONE_IN_A_LETTER_S } else { 0.0 } {
        let found = format!(
            "The homer's tone was steady for {steady_s:.2} s of a burst period, which cannot be judged as a sweep"
        );
        trial.find(Verdict::Inconclusive, found);
    }
}

/// The mean of a run would hide a fault that is rare or late, so it speaks only for the pulses that agree with it.
fn judge_pulse(trial: &mut Trial, pulse: &Heard, run: &HomerRun) -> Result<(), Stop> {
    for judged in trial.judged(pulse).into_iter().filter(|judged| judged.verdict != Verdict::Pass) {
        let beyond = -judged.margin().unwrap_or_default();
        let stands_apart = pulse
            .readings
            .get(&judged.name)
            .zip(run.readings.get(&judged.name))
            .is_some_and(|(own, mean)| (own.value - mean.value).abs() > own.noise.hypot(own.bias));
        // Among hundreds of pulses, some of a good homer's miss their 95 % intervals. None misses by twice as much again.
        if judged.verdict == Verdict::Fail && beyond > 3.0 * judged.uncertainty {
            trial.judge(Measurand::reading(&judged.limit, &judged.name, pulse))?;
        } else if stands_apart {
            let doubt = Some("that is one pulse of many, and noise may have put it there".into());
            trial.doubting(doubt, |trial| trial.judge(Measurand::reading(&judged.limit, &judged.name, pulse)))?;
        }
    }
    Ok(())
}

/// The duty cycle over the homer's cycles in which AIS bursts are sent. A pause is put down to 406 MHz only if a burst
/// was heard then, or, where no receiver is left for that band, if some AIS burst has no such pause.
#[then("the homer keeps its duty cycle during AIS bursts")]
fn duty_during_ais(stage: &mut Stage) {
    stage.step([Need::Listen(Band::Homer), Need::ListenIfAble(Band::Beacon)], |trial| {
        let mut all_pause = true;
        let (pulses, run) = measured(trial)?;
        let messages: Vec<Heard> =
            in_window(trial, Band::Ais).into_iter().filter(|heard| heard.ais().is_some()).collect();
        let whole = |burst: &&[Heard]| burst.len() >= 6 && burst[0].at_s > pulses[0].until_s();
        for burst in messages.chunk_by(|a, b| b.at_s - a.at_s < BURST_GAP_S).filter(whole) {
            let met = AisBurst(burst).met_an_alert(trial);
            let judged = if met == Some(false) { "duty_with_pauses_percent" } else { "duty_percent" };
            // How the receivers are aligned decides which cycles count, so both extremes are measured.
            let duty = |slack_s: f64, name: &str| {
                let (from_s, to_s) = (burst[0].at_s - slack_s, burst[burst.len() - 1].until_s() + slack_s);
                let first = pulses.iter().rposition(|pulse| pulse.at_s <= from_s).unwrap_or(0);
                let after = pulses.iter().position(|pulse| pulse.at_s > to_s)?;
                run_of(trial, pulses.get(first..=after)?)?.readings.get(name)
            };
            let alignment_s = burst[0].alignment_s + pulses[0].alignment_s;
            if let (Some(wide), Some(narrow)) = (duty(alignment_s, judged), duty(-alignment_s, judged)) {
                all_pause &= met.is_none()
                    && duty(alignment_s, "duty_with_pauses_percent").is_none_or(|raw| raw.value < wide.value - 1.0);
                let estimate = Estimate {
                    value: (wide.value + narrow.value) / 2.0,
                    timing: (wide.value - narrow.value).abs() / 2.0,
                    ..wide
                };
                // A pause for 406 MHz may spill into a second cycle, so around one only single cycles are judged.
                if met == Some(false) {
                    trial.judge(Measurand::new("homer.duty_percent", estimate, &pulses[0]))?;
                }
            }
        }
        super::homer_keying::judge_duty_during(trial, &messages)?;
        if all_pause {
            trial.find(
                Verdict::Inconclusive,
                "No AIS burst was seen without a pause of the homer that only a receiver on 406 MHz could explain",
            );
        }
        plots::keying(trial, &run, "", None)
    });
}

/// The homer is off throughout every 406 MHz burst (C/S T.001 and T.018, section 4.5.3).
#[then("the homer pauses for each 406 MHz burst")]
fn pauses(stage: &mut Stage) {
    stage.step([], |trial| {
        let (pulses, run) = measured(trial)?;
        let origin_s = pulses[0].at_s - pulses[0].start_s;
        for burst in in_window(trial, Band::Beacon)
            .iter()
            .filter(|burst| burst.beacon().is_some() && burst.at_s > pulses[0].at_s)
        {
            let gaps = run
                .on_s
                .iter()
                .map(|(on_s, off_s)| (origin_s + on_s - burst.until_s()).max(burst.at_s - origin_s - off_s));
            trial.judge(Measurand::new(
                "homer.clearance_s",
                Estimate::timed(gaps.fold(f64::INFINITY, f64::min), burst.alignment_s + pulses[0].alignment_s),
                burst,
            ))?;
        }
        Ok(())
    });
}

/// A second-generation beacon starts its homer, and any AIS, within the times that C/S T.018 allows after activation.
#[then("its locating signals start when they should")]
fn start_times(stage: &mut Stage) {
    stage.step([], |trial| {
        for band in super::locating::locating_bands(trial.unit()) {
            let key = if band == Band::Homer { "406-sgb.homer_start_s" } else { "406-sgb.ais_start_s" };
            match in_window(trial, band).iter().find(|heard| heard.damage().is_none()) {
                Some(first) => drop(trial.judge(Measurand::new(key, trial.last_action().until(first), first))?),
                None => trial.missed(&band.channels(trial.unit()), trial.window_s(), "A locating signal did not start"),
            }
        }
        Ok(())
    });
}
