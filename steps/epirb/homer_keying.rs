//! The homer's keying, cycle by cycle.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Profile, Stop};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{BurstTimes, Channel, Estimate, HomerCycle, HomerRun};
use gmdss_rig::verdict::Verdict;

use super::homer_run::{least_burst_period_s, measure, measured};
use super::plots;

/// What is left of an on period after a long interruption looks like a cycle of its own.
const AFTER_MESSAGE_S: f64 = 2.0;
const LOSS_DOUBT: &str = "the receiver may have lost samples in that cycle; repeat it";

/// The duty and the on and off periods of each cycle under MSC.471(101), or an unbroken signal under A.810(19). A cycle
/// that a 406 MHz burst disturbed is left out. If no receiver is left for that band, one in each burst period is.
#[then("every cycle of the homer meets its limits")]
fn every_cycle(stage: &mut Stage) {
    stage.step([Need::Listen(Band::Homer), Need::ListenIfAble(Band::Beacon)], judge);
}

/// The same, without asking for a receiver on 406 MHz.
#[then("the homer's keying meets its limits")]
fn keying(stage: &mut Stage) {
    stage.step([], judge);
}

/// The bursts, on the clock of the homer's receiver.
fn burst_times(trial: &Trial, first_pulse: &Heard) -> BurstTimes {
    let (timeline, origin_s) = (trial.timeline(), first_pulse.at_s - first_pulse.start_s);
    let span = timeline.watched_since_s(Channel::BEACON).zip(timeline.watched_until_s(Channel::BEACON));
    let bursts = timeline.heard_on(&[Channel::BEACON], first_pulse.at_s - 5.0);
    BurstTimes {
        heard_s: bursts.map(|burst| burst.at_s - origin_s..burst.until_s() - origin_s).collect(),
        watched_s: span.map_or(0.0..0.0, |(from_s, to_s)| from_s - origin_s..to_s - origin_s),
        least_period_s: least_burst_period_s(trial),
    }
}

fn judge_cycle(trial: &mut Trial, cycle: &HomerCycle, pulse: &Heard, variant: &str) -> Result<(), Stop> {
    let periods = [("on_s", cycle.on_s), ("off_s", cycle.off_s)].into_iter().filter(|_| variant.is_empty());
    for (name, estimate) in std::iter::once(("duty_percent", Some(cycle.duty_percent))).chain(periods) {
        if let Some(estimate) = estimate {
            let doubt = cycle.may_be_loss.then(|| LOSS_DOUBT.into());
            trial.doubting(doubt, |trial| {
                trial.judge(Measurand::new(&format!("homer.{name}{variant}"), estimate, pulse))
            })?;
        }
    }
    Ok(())
}

pub fn judge(trial: &mut Trial) -> Result<(), Stop> {
    let (pulses, run) = measured(trial)?;
    let variant = if trial.unit().profile() == Profile::A810 { ".a810" } else { "" };
    let bursts = burst_times(trial, &pulses[0]);
    let cycles = run.cycles(&bursts);
    let failed = trial.judge_each(&cycles, |trial, cycle| judge_cycle(trial, cycle, &pulses[0], variant))?;
    if cycles.is_empty() {
        trial.unmeasured("A whole cycle of the homer");
    } else if cycles.iter().any(|cycle| cycle.start_s > bursts.watched_s.end) {
        trial.find(
            Verdict::Pass,
            "406 MHz was not watched, so one pause in each burst period was taken to be for a burst",
        );
    }
    // The mean, beside which a lab can set its own.
    measure(trial, &run, &pulses[0], "duty_percent", variant)?;
    let mut lengths: Vec<Estimate> =
        cycles.iter().filter_map(|cycle| Some(cycle.on_s?.plus(cycle.off_s?.value))).collect();
    lengths.sort_by(|a, b| a.value.total_cmp(&b.value));
    if let Some(usual) = lengths.get(lengths.len() / 2).filter(|_| variant.is_empty()) {
        trial.judge(Measurand::new("homer.cycle_s", *usual, &pulses[0]))?;
    }
    judge_longest_silence(trial, &pulses, &run, variant)?;
    let figure =
        |name: &str| run.readings.get(name).map_or("not measured".into(), |duty| format!("{:.2} %", duty.value));
    let rows = [
        ["Without the pauses for 406 MHz".into(), "With them".into()],
        [figure("duty_percent"), figure("duty_with_pauses_percent")],
    ];
    trial.table("Mean duty cycle of the homer", rows.map(Vec::from).into());
    plots::keying(trial, &run, variant, failed.map(|place| cycles[place].start_s))
}

/// A homer that stops for good leaves no gap between pulses, so the silence at the end counts too.
fn judge_longest_silence(trial: &mut Trial, pulses: &[Heard], run: &HomerRun, variant: &str) -> Result<(), Stop> {
    let silent_s = trial.timeline().watched_until_s(Channel::HOMER).unwrap_or_default()
        - pulses.iter().map(Heard::until_s).fold(0.0, f64::max);
    let between_pulses = run.readings.get("longest_off_s").filter(|longest| longest.value >= silent_s);
    let longest = between_pulses.unwrap_or(Estimate::timed(silent_s, pulses[0].alignment_s));
    trial.judge(Measurand::new(&format!("homer.longest_off_s{variant}"), longest, &pulses[0])).map(drop)
}

/// The duty of each cycle in or just before which one of these messages was sent.
pub fn judge_duty_during(trial: &mut Trial, messages: &[Heard]) -> Result<(), Stop> {
    let (pulses, run) = measured(trial)?;
    let origin_s = pulses[0].at_s - pulses[0].start_s;
    for cycle in run.cycles(&burst_times(trial, &pulses[0])) {
        let length_s = cycle.on_s.zip(cycle.off_s).map_or(f64::INFINITY, |(on, off)| on.value + off.value);
        if messages
            .iter()
            .any(|message| (-AFTER_MESSAGE_S..length_s).contains(&(message.at_s - origin_s - cycle.start_s)))
        {
            let doubt = cycle.may_be_loss.then(|| LOSS_DOUBT.into());
            trial.doubting(doubt, |trial| {
                trial.judge(Measurand::new("homer.duty_percent", cycle.duty_percent, &pulses[0]))
            })?;
        }
    }
    Ok(())
}
