//! The AIS transmitter's power, ramps and mask, and its cycle of eight bursts.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Stop};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate};
use gmdss_rig::verdict::Verdict;

use super::ais::messages;
use super::ais_burst::{AisBurst, BURST_GAP_S, MESSAGES, SPACING_S};
use super::listening::{between, expect, in_window, listen, start_afresh};

const CYCLE_BURSTS: usize = 8;
const MESSAGES_ON_A_CHANNEL: usize = MESSAGES / Channel::AIS.len();
/// The slot time-outs of the first and the fifth burst, which have message 14.
const TIMEOUTS_WITH_TEXT: [u8; 2] = [7, 3];
const WHOLE_BURST_S: f64 = SPACING_S * (MESSAGES - 1) as f64;
/// A beacon may wait 5 minutes before it starts its locating signals.
const DEADLINE_S: f64 = 360.0;

fn is_locating(heard: &Heard) -> bool {
    heard.ais().is_some_and(|message| message.is_locating_device())
}

/// Watches each channel alone for a whole cycle of eight bursts, widely enough for the mask out to 25 kHz. It needs 88 kS/s.
#[then("the AIS mask and ramps meet their limits")]
fn emission(stage: &mut Stage) {
    stage.step([Need::Listen(Band::Ais)], |trial| {
        for channel in Channel::AIS {
            if !trial.bench().watch_widely(channel)? {
                return Err(Stop::NotRun(
                    "no receiver is wide enough for the AIS mask; give one 88 000 samples a second".into(),
                ));
            }
            measure_a_cycle(trial, channel)?;
        }
        Ok(())
    });
}

/// A message may give way to 406 MHz, or come while the receiver is retuned, and it could be the one that is wrong.
fn measure_a_cycle(trial: &mut Trial, channel: Channel) -> Result<(), Stop> {
    let mut has_had_a_whole_burst = false;
    for _ in 0..CYCLE_BURSTS {
        start_afresh(trial);
        let doubt = Some("that only keeps its emissions from being measured".into());
        trial.doubting(doubt, |trial| expect(trial, &[channel], DEADLINE_S, "AIS message", is_locating))?;
        listen(trial, WHOLE_BURST_S)?;
        let burst: Vec<Heard> = in_window(trial, Band::One(channel)).into_iter().filter(is_locating).collect();
        for heard in &burst {
            for (key, name) in
                [("ais.emission_dbc", "mask_dbc"), ("ais.rise_ms", "power_rise_ms"), ("ais.fall_ms", "power_fall_ms")]
            {
                trial.judge(Measurand::reading(key, name, heard))?;
            }
        }
        has_had_a_whole_burst |= burst.len() >= MESSAGES_ON_A_CHANNEL;
        if has_had_a_whole_burst && trial.bench().method_revision() == 0 {
            break;
        }
    }
    if !has_had_a_whole_burst {
        trial.find(Verdict::Inconclusive, format!("None of {CYCLE_BURSTS} bursts on {channel} was heard whole"));
    }
    Ok(())
}

/// The conducted power of each message since the last action, with the rig file's `ais_antenna_gain_dbi` added.
#[then("the AIS power meets its limit")]
fn power(stage: &mut Stage) {
    let gain_dbi = stage.rig().unit.ais_antenna_gain_dbi;
    stage.step(gain_dbi.is_none().then(|| Need::Missing("ais_antenna_gain_dbi".into())), |trial| {
        for heard in messages(trial)? {
            match heard.readings.get("power_dbfs") {
                Some(power) => drop(trial.judge(Measurand::new(
                    "ais.eirp_dbm",
                    power.plus(gain_dbi.unwrap_or_default()),
                    &heard,
                ))?),
                None => trial.withheld("power_dbfs", &heard.readings),
            }
        }
        Ok(())
    });
}

fn timeout_of(burst: &[Heard]) -> Option<u8> {
    let mut timeouts = burst.iter().filter_map(|heard| Some(heard.ais()?.report()?.slot_timeout));
    timeouts.next().filter(|first| timeouts.all(|timeout| timeout == *first))
}

/// The time from one burst to the next, though either may have lost its first message to 406 MHz.
fn interval(earlier: &[Heard], later: &[Heard]) -> Option<Estimate> {
    let is_whole = |burst: &[Heard]| burst[burst.len() - 1].at_s - burst[0].at_s > WHOLE_BURST_S - SPACING_S / 2.0;
    (is_whole(earlier) && is_whole(later)).then(|| between(&earlier[0], &later[0]))
}

/// Over a whole cycle: the slot time-out counts down from 7, the bursts are exactly a minute apart but after the eighth,
/// and message 14 is in the first and the fifth. That an EPIRB must place its texts so is not confirmed.
#[then("AIS keeps its cycle of eight bursts")]
fn cycle(stage: &mut Stage) {
    let is_beacon = stage.rig().unit.is_beacon();
    stage.step([Need::Listen(Band::Ais)], |trial| {
        let messages = messages(trial)?;
        let mut bursts: Vec<&[Heard]> = messages.chunk_by(|a, b| b.at_s - a.at_s < BURST_GAP_S).collect();
        // Listening may have begun or ended within a burst.
        bursts.pop();
        let bursts = bursts.get(1..).unwrap_or_default();
        if bursts.len() <= CYCLE_BURSTS {
            trial.unmeasured("A whole cycle of AIS bursts");
        }
        let is_garbled = in_window(trial, Band::Ais).iter().any(|heard| heard.damage().is_some());
        trial.set_doubt(is_garbled.then(|| "some of what was on the AIS channels did not decode".into()));
        for pair in bursts.windows(2) {
            judge_step(trial, pair[0], pair[1], bursts)?;
        }
        for burst in bursts {
            let has_text = burst.iter().any(|heard| heard.ais().is_some_and(|message| message.text().is_some()));
            let is_due = timeout_of(burst).is_some_and(|timeout| TIMEOUTS_WITH_TEXT.contains(&timeout));
            let verdict = if has_text == is_due {
                Verdict::Pass
            } else if is_beacon {
                Verdict::Inconclusive
            } else {
                Verdict::Fail
            };
            trial.find(
                verdict,
                format!(
                    "Message 14 is {}in just the first and fifth bursts",
                    if has_text == is_due { "" } else { "not " }
                ),
            );
        }
        Ok(())
    });
}

fn judge_step(trial: &mut Trial, earlier: &[Heard], later: &[Heard], all: &[&[Heard]]) -> Result<(), Stop> {
    let counts_down =
        timeout_of(earlier).zip(timeout_of(later)).is_some_and(|(earlier, later)| (later + 1) % 8 == earlier);
    trial.check(
        counts_down,
        "The slot time-out counts down from 7 to 0",
        "The slot time-out does not count down from 7 to 0",
    );
    if timeout_of(earlier) == Some(0) {
        let all: Vec<AisBurst> = all.iter().copied().map(AisBurst).collect();
        trial.judge(Measurand::new(
            "ais.burst_interval_s",
            AisBurst(earlier).until(AisBurst(later), &all),
            &later[0],
        ))?;
    } else if let Some(interval) = interval(earlier, later) {
        // Lost samples can only shorten a time, and a loss of over 50 ms is noticed.
        let doubt =
            (59.95..60.0).contains(&interval.value).then(|| "the receiver may have lost samples; repeat it".into());
        trial.doubting(doubt, |trial| trial.judge(Measurand::new("ais.steady_interval_s", interval, &later[0])))?;
    }
    Ok(())
}
