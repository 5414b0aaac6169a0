//! A beacon's runs of hours or days. They are judged as they go, and write their results to the disk as they go.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Stop, Timeline};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate};
use gmdss_rig::verdict::Verdict;
use gmdss_rig::verdict::record::{Figure, Style};
use gmdss_rig::verdict::series::intervals_s;

use super::burst_message::{has_position, is_distress, position_of};
use super::bursts::{self, CHANNEL, LISTEN, LONGEST_GAP_S};
use super::listening::{look_for, start_afresh};
use super::locating::locating_bands;
use super::parameters::Time;
use super::position_error::judge_if_known;
use super::{ais, performance, plots};

const HOUR_S: f64 = 3600.0;
/// By now even a two-way second-generation beacon is in the last stage of its schedule.
const LAST_STAGE_S: f64 = 4400.0;
const HOMER_SAMPLE_S: f64 = 60.0;
/// Two AIS bursts.
const AIS_DEADLINE_S: f64 = 140.0;
const NEW_FIX_S: f64 = 360.0;

/// The bursts since an activation, as far as they have been judged.
pub struct BurstRun {
    start_s: f64,
    /// Bursts before this are heard, but not judged.
    from_s: f64,
    judged_s: f64,
    last: Option<Heard>,
    /// Whether nothing can have come between that and the next.
    is_unbroken: bool,
    first_power: Option<Estimate>,
}

impl BurstRun {
    pub fn new(trial: &Trial) -> Self {
        let (start_s, judged_s) = (trial.last_action().to_s, trial.window_s());
        Self { start_s, from_s: judged_s, judged_s, last: None, is_unbroken: false, first_power: None }
    }

    /// Judges bursts until one has come `seconds` after the start, and returns when that was.
    fn follow(&mut self, trial: &mut Trial, seconds: f64) -> Result<f64, Stop> {
        loop {
            let judged_s = self.judged_s;
            let next = |timeline: &Timeline| timeline.heard_on(CHANNEL, judged_s).next().cloned();
            let watched_s = trial.timeline().watched_since_s(Channel::BEACON).unwrap_or_default();
            let since_s = self.last.as_ref().map_or(self.start_s, |last| last.at_s).max(watched_s);
            trial.bench().wait_for(since_s + LONGEST_GAP_S, |timeline| next(timeline).is_some())?;
            let Some(burst) = next(trial.timeline()) else {
                let hours = (since_s - self.start_s) / HOUR_S;
                trial.missed(CHANNEL, since_s + 0.1, &format!("The bursts stopped after {hours:.2} h"));
                return Err(Stop::Abandoned);
            };
            self.judged_s = burst.at_s + 0.01;
            if burst.at_s >= self.from_s {
                self.judge(trial, &burst)?;
            }
            self.is_unbroken = burst.beacon().is_some();
            if self.is_unbroken && self.last.insert(burst).at_s > self.start_s + seconds {
                return Ok(self.judged_s - 0.01);
            }
            trial.checkpoint(|trial| trends(trial, self.start_s));
        }
    }

    fn judge(&mut self, trial: &mut Trial, burst: &Heard) -> Result<(), Stop> {
        bursts::judge_signal(trial, burst)?;
        if burst.beacon().is_none() {
            return Ok(());
        }
        trial.check(is_distress(burst), "Every burst is a distress burst", "A burst is not a distress burst");
        let is_second = burst.signal() == "406-sgb";
        let watched_s = trial.timeline().watched_since_s(Channel::BEACON).unwrap_or_default();
        if let Some(last) = self.last.as_ref().filter(|last| self.is_unbroken && last.at_s >= watched_s) {
            let stage = if is_second && last.at_s > self.start_s + LAST_STAGE_S { "late_" } else { "" };
            trial.judge(Measurand::new(
                &format!("{}.{stage}interval_s", burst.signal()),
                intervals_s(&[last, burst])[0],
                burst,
            ))?;
        }
        // The first generation has a limit on the conducted power itself.
        if let Some(power) = burst.readings.get("power_dbfs").filter(|_| is_second) {
            let first = *self.first_power.get_or_insert(power);
            let loss =
                Estimate::new(first.value - power.value, first.noise.hypot(power.noise), first.bias.hypot(power.bias));
            for key in ["406-sgb.power_loss_db", "406-sgb.power_loss_db.any-margin"] {
                trial.judge(Measurand::new(key, loss, burst))?;
            }
        }
        Ok(())
    }

    /// Follows the bursts, doing `hourly` after each hour. It ends early, at the end of an hour, once something has failed.
    pub fn follow_by_the_hour(
        &mut self,
        trial: &mut Trial,
        seconds: f64,
        hourly: impl Fn(&mut Trial) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let mut follow_all = || {
            for hour in 1..=(seconds / HOUR_S).ceil() as u32 {
                self.follow(trial, seconds.min(HOUR_S * f64::from(hour)))?;
                hourly(trial)?;
                if trial.has_failed() {
                    return Err(Stop::Abandoned);
                }
            }
            Ok(())
        };
        let followed = follow_all();
        self.finish(trial, followed.map(|()| self.judged_s))
    }

    fn finish(&self, trial: &mut Trial, ended_s: Result<f64, Stop>) -> Result<(), Stop> {
        trends(trial, self.start_s);
        judge_if_known(trial, self.from_s)?;
        let ended_s = ended_s?;
        trial
            .find(Verdict::Pass, format!("It was still transmitting after {:.2} h", (ended_s - self.start_s) / HOUR_S));
        trial.open_window(ended_s);
        Ok(())
    }
}

/// Judges each burst and each interval as it comes, until that long after the last action.
#[then(expr = "every burst meets its limits for {time}")]
fn lasts(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| {
        let mut run = BurstRun::new(trial);
        let ended_s = run.follow(trial, time.0);
        run.finish(trial, ended_s)
    });
}

/// The same, leaving out the bursts of a first while.
#[then(expr = "after {time} every burst meets its limits for {time}")]
fn lasts_after(stage: &mut Stage, settling: Time, time: Time) {
    stage.step([LISTEN], |trial| {
        let mut run = BurstRun { from_s: trial.last_action().to_s + settling.0, ..BurstRun::new(trial) };
        run.follow_by_the_hour(trial, settling.0 + time.0, |_| Ok(()))
    });
}

/// Every burst, as it comes. Each hour, every cycle of the homer for a minute, and AIS on both channels. At the end, a
/// new fix. With too few receivers, 406 MHz is left for those minutes. It ends with the hour in which something fails.
#[then(expr = "the whole beacon works for {time}")]
fn whole_beacon_lasts(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| {
        BurstRun::new(trial).follow_by_the_hour(trial, time.0, sample_locating_signals)?;
        if performance::must_find_a_fix(trial) { expect_new_fix(trial) } else { Ok(()) }
    });
}

fn sample_locating_signals(trial: &mut Trial) -> Result<(), Stop> {
    for band in locating_bands(trial.unit()) {
        let channels = band.channels(trial.unit());
        trial.bench().watch(&[CHANNEL, &channels].concat())?;
        if !trial.bench().unwatched(&channels).is_empty() {
            trial.bench().watch(&channels)?;
        }
        start_afresh(trial);
        match band {
            _ if !trial.note_unwatched(&channels).is_empty() => {}
            Band::Homer => performance::sample_homer(trial, HOMER_SAMPLE_S)?,
            _ => ais::expect_on_both_channels(trial, AIS_DEADLINE_S)?,
        }
    }
    trial.bench().watch(CHANNEL)
}

/// A position that differs from the last, or where the beacon is not known to move, any position.
fn expect_new_fix(trial: &mut Trial) -> Result<(), Stop> {
    start_afresh(trial);
    let last = trial.timeline().heard_on(CHANNEL, 0.0).rfind(|heard| is_distress(heard)).cloned();
    let is_moving =
        last.as_ref().and_then(|last| trial.timeline().true_position(last.at_s)).is_some_and(|(_, speed)| speed > 1.0);
    let old = last.as_ref().and_then(position_of).filter(|_| is_moving);
    let is_new = |heard: &Heard| has_position(heard) && position_of(heard) != old;
    look_for(trial, CHANNEL, NEW_FIX_S, "burst with a new position", &is_new).map(drop)
}

fn trends(trial: &mut Trial, start_s: f64) {
    let bursts: Vec<&Heard> = trial.timeline().heard_on(CHANNEL, start_s).filter(|heard| is_distress(heard)).collect();
    let Some((first, hours)) =
        bursts.first().map(|first| ((*first).clone(), |burst: &Heard| (burst.at_s - start_s) / 3600.0))
    else {
        return;
    };
    let series = |name: &str| -> Vec<(f64, f64)> {
        bursts.iter().filter_map(|burst| Some((hours(burst), burst.readings.get(name)?.value))).collect()
    };
    let intervals: Vec<(f64, f64)> =
        bursts.windows(2).map(|pair| (hours(pair[1]), pair[1].start_s - pair[0].start_s)).collect();
    let readings =
        [("Carrier frequency", "frequency_hz", "Offset from nominal (Hz)"), ("Output power", "power_dbfs", "Power")]
            .map(|(title, name, label)| (title, name, label, series(name)));
    for (title, name, label, points) in readings {
        let Some((judged, raw)) =
            trial.judged(&first).into_iter().find(|m| m.name.starts_with(&name[..6])).zip(first.readings.get(name))
        else {
            continue;
        };
        let nominal = if name == "frequency_hz" {
            judged.low.zip(judged.high).map_or(judged.value, |(low, high)| (low + high) / 2.0)
        } else {
            0.0
        };
        let label = if name == "frequency_hz" { label.into() } else { format!("{label} ({})", judged.unit) };
        let points = points.into_iter().map(|(hours, value)| (hours, value + judged.value - raw.value - nominal));
        trial.figure(
            Figure::new(title, "Time (h)", &label)
                .with(Style::Line, points)
                .limited([judged.low, judged.high].into_iter().flatten().map(|level| level - nominal)),
        );
    }
    let _ = plots::against(
        trial,
        ["Repetition period", "Time (h)", "Interval (s)"],
        intervals,
        &[&format!("{}.interval_s", first.signal())],
    );
}
