//! The 406 MHz signal: its bursts, their limits and their schedule.

use cucumber::{then, when};
use gmdss_rig::bench::{Band, Heard, Need, Stop};
use gmdss_rig::protocol::beacon::BeaconMessage;
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::{Channel, Content, Estimate, Transmission};
use gmdss_rig::verdict::Verdict;
use gmdss_rig::verdict::series::{Stability, intervals_s, spread};

use super::listening::{expect, in_window};
use super::parameters::Time;
use super::plots;

pub const LISTEN: Need = Need::Listen(Band::Beacon);
pub const CHANNEL: &[Channel] = &[Channel::BEACON];
/// Twice the longest repetition period of either generation.
pub const LONGEST_GAP_S: f64 = 250.0;
const STABILITY_BURSTS: usize = 18;
const WARM_UP_S: f64 = 900.0;

const FIRST_GENERATION: &[&str] = &[
    "frequency_hz",
    "phase_positive_rad",
    "phase_negative_rad",
    "rise_us",
    "fall_us",
    "symmetry",
    "bit_rate_hz",
    "preamble_ms",
    "burst_ms",
    "power_dbfs",
    "power_rise_ms",
    "power_before_dbfs",
    "mask_3_to_7_khz_dbc",
    "mask_7_to_12_khz_dbc",
    "mask_12_to_24_khz_dbc",
    "mask_over_24_khz_dbc",
];
const SECOND_GENERATION: &[&str] = &[
    "frequency_hz",
    "short_term_stability_ppb",
    "chip_rate_hz",
    "preamble_chip_rate_hz",
    "chip_rate_drift_hz_per_s",
    "iq_offset_chips",
    "iq_imbalance_percent",
    "evm_percent",
    "burst_ms",
    "power_rise_ms",
    "power_fall_ms",
    "power_before_dbfs",
    "mask_within_40_khz_dbc",
    "mask_40_to_50_khz_dbc",
    "mask_over_50_khz_dbc",
    "out_of_band_percent",
];

pub fn is_distress(heard: &Heard) -> bool {
    heard.beacon().is_some_and(|message| {
        message.self_test() == Some(false)
            && !matches!(message, BeaconMessage::Second(second) if second.is_cancellation())
    })
}

/// Judges one burst against every limit on its signal and its message.
pub fn judge(trial: &mut Trial, burst: &Heard) {
    if burst.content == Content::Energy {
        return trial.find(Verdict::Inconclusive, "Something on 406 MHz did not decode, and could not be judged");
    }
    let is_second = burst.signal() == "406-sgb";
    if is_second != trial.unit().is_second_generation() {
        trial.find(Verdict::Inconclusive, "The beacon is not of the generation that the rig file gives");
    }
    trial.note_if_foreign(burst);
    trial.measure_signal(burst, if is_second { SECOND_GENERATION } else { FIRST_GENERATION });
    judge_message(trial, burst);
}

pub fn judge_message(trial: &mut Trial, heard: &Transmission) {
    let problems = heard.problems(trial.unit().m493_edition);
    trial.check(
        problems.is_empty(),
        "The message is well formed as sent",
        format!("The message is malformed: {}", problems.join("; ")),
    );
}

/// A valid burst that is not a self-test, counted from the last action.
#[then(expr = "a distress burst is received within {time}")]
fn burst_received(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| {
        expect(trial, CHANNEL, time.0, "distress burst", is_distress).map(|burst| trial.note_if_foreign(&burst))
    });
}

/// Listens until there have been that many distress bursts since the last action.
#[when(expr = "{int} distress bursts have been received")]
fn bursts_received(stage: &mut Stage, count: u16) {
    stage.step([LISTEN], |trial| {
        let (from_s, mut since_s) = (trial.window_s(), trial.last_action().to_s);
        for have in 0..usize::from(count) {
            let nth = |timeline: &gmdss_rig::bench::Timeline| {
                timeline.heard_on(CHANNEL, from_s).filter(|heard| is_distress(heard)).nth(have).map(|burst| burst.at_s)
            };
            trial.bench().wait_for(since_s + LONGEST_GAP_S, |timeline| nth(timeline).is_some())?;
            let Some(at_s) = nth(trial.timeline()) else {
                trial.missed(CHANNEL, since_s + 0.1, &format!("Only {have} of {count} distress bursts came"));
                return Err(Stop::Abandoned);
            };
            since_s = at_s;
        }
        Ok(())
    });
}

/// Every limit of C/S T.001 or T.018 on one burst, and the message's bits as sent. It takes all since the last action.
#[then("every burst meets its limits")]
fn bursts_in_limits(stage: &mut Stage) {
    stage.step([], |trial| {
        let bursts = in_window(trial, Band::Beacon);
        bursts.iter().for_each(|burst| judge(trial, burst));
        bursts.iter().find(|burst| burst.beacon().is_some()).map_or(Ok(()), |burst| plots::burst(trial, burst))
    });
}

fn distress_bursts(trial: &Trial) -> Vec<Heard> {
    in_window(trial, Band::Beacon).into_iter().filter(is_distress).collect()
}

/// The time from activation to the first burst: at least one period for the first generation, at most 8 s for the second.
#[then("the first burst comes when it should")]
fn first_burst(stage: &mut Stage) {
    stage.step([], |trial| {
        let Some(first) = distress_bursts(trial).into_iter().next() else { return Ok(()) };
        trial.measure(&format!("{}.first_burst_s", first.signal()), trial.last_action().until(&first), &first).map(drop)
    });
}

/// The intervals between bursts: 18 of them for the first generation, or 114 for the second.
#[then("the bursts keep their schedule")]
fn schedule(stage: &mut Stage) {
    stage.step([], |trial| {
        let all = in_window(trial, Band::Beacon);
        // A burst that did not decode would look like a double interval.
        if all.iter().any(|heard| heard.damage().is_some()) {
            trial.unmeasured("The schedule");
            return Ok(());
        }
        let intervals = intervals_s(&all.iter().map(|burst| &**burst).collect::<Vec<_>>());
        match all.first() {
            Some(first) if first.signal() == "406-sgb" => second_generation_schedule(trial, &intervals, first),
            Some(first) => first_generation_schedule(trial, &intervals, first),
            None => Ok(()),
        }
    });
}

fn first_generation_schedule(trial: &mut Trial, intervals: &[Estimate], burst: &Heard) -> Result<(), Stop> {
    intervals.iter().try_for_each(|interval| trial.measure("406-fgb.interval_s", *interval, burst).map(drop))?;
    match spread(intervals).filter(|_| intervals.len() >= STABILITY_BURSTS) {
        Some([_, mean, _, deviation]) => {
            trial.measure("406-fgb.mean_interval_s", mean, burst)?;
            trial.measure("406-fgb.interval_deviation_s", deviation, burst)?;
        }
        None => trial.unmeasured("The spread of 18 intervals"),
    }
    plots::intervals(trial, intervals, &["406-fgb.interval_s"])
}

fn second_generation_schedule(trial: &mut Trial, intervals: &[Estimate], burst: &Heard) -> Result<(), Stop> {
    intervals
        .iter()
        .take(5)
        .try_for_each(|interval| trial.measure("406-sgb.early_interval_s", *interval, burst).map(drop))?;
    let is_two_way =
        burst.beacon().is_some_and(|message| message.fields().get("rotating_field").is_some_and(|field| field == 4));
    trial.set_doubt(is_two_way.then(|| "a two-way beacon has a longer middle stage, which is not judged".into()));
    for (stage, span) in [("middle", 5..64), ("late", 64..114)] {
        match intervals.get(span).and_then(spread) {
            Some([shortest, _, longest, deviation]) => {
                for (name, estimate) in [("shortest", shortest), ("longest", longest), ("deviation", deviation)] {
                    trial.measure(&format!("406-sgb.{stage}_{name}_s"), estimate, burst)?;
                }
            }
            None => trial.unmeasured(&format!("The {stage} part of the schedule")),
        }
    }
    plots::intervals(
        trial,
        intervals,
        &["406-sgb.middle_shortest_s", "406-sgb.middle_longest_s", "406-sgb.late_shortest_s", "406-sgb.late_longest_s"],
    )
}

/// Short- and medium-term stability of a first-generation beacon, over 18 bursts after 15 minutes of warming up.
#[then("its frequency is stable")]
fn is_stable(stage: &mut Stage) {
    stage.step([], |trial| {
        let warm_s = trial.last_action().to_s + WARM_UP_S;
        let bursts: Vec<Heard> =
            distress_bursts(trial).into_iter().filter(|burst| burst.at_s > warm_s).take(STABILITY_BURSTS).collect();
        let Some(stability) = Stability::of(&bursts.iter().map(|burst| &**burst).collect::<Vec<_>>())
            .filter(|_| bursts.len() == STABILITY_BURSTS)
        else {
            trial.unmeasured("The stability of 18 bursts");
            return Ok(());
        };
        trial.measure("406-fgb.short_term_stability_ppb", stability.short_term_ppb, &bursts[0])?;
        trial.measure("406-fgb.drift_ppb_per_min", stability.slope_ppb_per_min, &bursts[0])?;
        trial.measure("406-fgb.drift_residual_ppb", stability.residual_ppb, &bursts[0])?;
        plots::drift(trial, &stability)
    });
}

/// Never runs: C/S T.018 gives power as EIRP, which needs an antenna range.
#[then("its radiated power is in limits")]
fn radiated_power(stage: &mut Stage) {
    stage.step(
        [Need::Missing("means to measure radiated power (EIRP), which a conducted bench cannot judge".into())],
        |_| Ok(()),
    );
}
