//! When the 406 MHz bursts come.

use cucumber::{then, when};
use gmdss_rig::bench::{Band, Heard, Stop};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::Estimate;
use gmdss_rig::verdict::series::{intervals_s, spread};

use super::burst_message::{field, is_distress};
use super::bursts::{self, CHANNEL, LISTEN, STABILITY_BURSTS, distress_bursts};
use super::listening::in_window;
use super::plots;

/// The intervals in each stage of a second-generation beacon's schedule.
const EARLY_INTERVALS: usize = 5;
const MIDDLE_INTERVALS: usize = 59;
const TWO_WAY_MIDDLE_INTERVALS: usize = 119;
const LATE_INTERVALS: usize = 50;
const MOST_PERIODS: usize = 150;
/// A period that is this far past a limit is past it by more than its uncertainty.
const CLEAR_S: f64 = 0.02;

/// The number of the first interval of the last stage. A two-way beacon shows itself by rotating field 4.
fn first_late_interval(trial: &Trial) -> usize {
    let is_two_way =
        trial.timeline().heard_on(CHANNEL, 0.0).take(10).any(|burst| field(burst, "rotating_field") == Some(4));
    EARLY_INTERVALS + if is_two_way { TWO_WAY_MIDDLE_INTERVALS } else { MIDDLE_INTERVALS }
}

/// Listens to a second-generation beacon for 115 bursts, or to a two-way one for 175.
#[when("its whole schedule has been received")]
fn whole_schedule(stage: &mut Stage) {
    stage.step([LISTEN], |trial| {
        bursts::receive(trial, 2)?;
        bursts::receive(trial, first_late_interval(trial) + LATE_INTERVALS + 1)
    });
}

/// Each burst of the scenario is a distress burst, at an interval that its place in the schedule allows.
#[then("no burst was brought forward, dropped or made a self-test")]
fn undisturbed(stage: &mut Stage) {
    stage.step([], |trial| {
        let all: Vec<Heard> = trial.timeline().heard_on(CHANNEL, 0.0).cloned().collect();
        let is_all_distress = all.iter().filter(|burst| burst.beacon().is_some()).all(is_distress);
        trial.check(is_all_distress, "Every burst is a distress burst", "A burst is not a distress burst");
        if all.iter().any(|heard| heard.damage().is_some()) {
            trial.unmeasured("The schedule");
        } else if is_all_distress {
            for (number, pair) in all.windows(2).enumerate() {
                let key = match number {
                    _ if pair[0].signal() == "406-fgb" => "406-fgb.interval_s",
                    ..EARLY_INTERVALS => "406-sgb.early_interval_s",
                    _ if number < first_late_interval(trial) => "406-sgb.middle_interval_s",
                    _ => "406-sgb.late_interval_s",
                };
                trial.judge(Measurand::new(key, intervals_s(&[&pair[0], &pair[1]])[0], &pair[1]))?;
            }
        }
        Ok(())
    });
}

/// The time from activation to the first burst: at least one period for the first generation, at most 8 s for the second.
#[then("the first burst comes when it should")]
fn first_burst(stage: &mut Stage) {
    stage.step([], |trial| {
        let Some(first) = distress_bursts(trial).into_iter().next() else { return Ok(()) };
        trial
            .judge(Measurand::new(
                &format!("{}.first_burst_s", first.signal()),
                trial.last_action().until(&first),
                &first,
            ))
            .map(drop)
    });
}

/// The intervals between bursts: 18 of them for the first generation, or all three stages of the second.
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

/// Listens for 18 periods of a first-generation beacon, and then for up to 150, until a short and a long one have come.
/// Of 18 that are evenly spread, the shortest or the longest falls short in one test of four.
#[then("its periods reach both ends of their range")]
fn both_ends(stage: &mut Stage) {
    const KEYS: [&str; 2] = ["406-fgb.shortest_interval_s", "406-fgb.longest_interval_s"];
    stage.takes(1200.0);
    stage.step([LISTEN], |trial| {
        let (short_s, long_s) = (trial.limit(KEYS[0])?.high, trial.limit(KEYS[1])?.low);
        let mut count = STABILITY_BURSTS + 1;
        loop {
            bursts::receive(trial, count)?;
            let all = in_window(trial, Band::Beacon);
            let intervals = intervals_s(&all.iter().map(|burst| &**burst).collect::<Vec<_>>());
            let is_whole = all.iter().all(|heard| heard.damage().is_none());
            let Some([shortest, _, longest, _]) = spread(&intervals).filter(|_| is_whole) else {
                trial.unmeasured("The shortest and the longest period");
                return Ok(());
            };
            let has_both = Some(shortest.value + CLEAR_S) < short_s && Some(longest.value - CLEAR_S) > long_s;
            if has_both || count > MOST_PERIODS {
                let mut ends = KEYS.into_iter().zip([shortest, longest]);
                return ends.try_for_each(|(key, end)| trial.judge(Measurand::new(key, end, &all[0])).map(drop));
            }
            count += 1;
        }
    });
}

fn first_generation_schedule(trial: &mut Trial, intervals: &[Estimate], burst: &Heard) -> Result<(), Stop> {
    for interval in intervals {
        trial.judge(Measurand::new("406-fgb.interval_s", *interval, burst))?;
    }
    match spread(intervals).filter(|_| intervals.len() >= STABILITY_BURSTS) {
        Some([_, mean, _, deviation]) => {
            trial.judge(Measurand::new("406-fgb.mean_interval_s", mean, burst))?;
            trial.judge(Measurand::new("406-fgb.interval_deviation_s", deviation, burst))?;
        }
        None => trial.unmeasured("The spread of 18 intervals"),
    }
    plots::intervals(trial, intervals, &["406-fgb.interval_s"])
}

fn second_generation_schedule(trial: &mut Trial, intervals: &[Estimate], burst: &Heard) -> Result<(), Stop> {
    for interval in intervals.iter().take(EARLY_INTERVALS) {
        trial.judge(Measurand::new("406-sgb.early_interval_s", *interval, burst))?;
    }
    let late = first_late_interval(trial);
    for (stage, span) in [("middle", EARLY_INTERVALS..late), ("late", late..late + LATE_INTERVALS)] {
        match intervals.get(span).and_then(spread) {
            Some([shortest, _, longest, deviation]) => {
                for (name, estimate) in [("shortest", shortest), ("longest", longest), ("deviation", deviation)] {
                    trial.judge(Measurand::new(&format!("406-sgb.{stage}_{name}_s"), estimate, burst))?;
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
