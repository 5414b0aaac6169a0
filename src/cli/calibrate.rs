//! `calibrate`

use std::time::Instant;

use super::{Exit, Failure, arguments, print, terminal};
use crate::bench::calibrating::{self, Stated, Target};
use crate::bench::calibration::{Calibration, Calibrations};
use crate::bench::safety::interrupt;
use crate::bench::safety::lock::BenchLock;
use crate::bench::{Rig, Stop, plan};
use crate::drivers::{SampleSource, open_source};
use crate::dsp::Capture;
use crate::job::{Job, rigs};
use crate::report::{ReportError, folder};
use crate::runner::selection::Selection;
use crate::runner::{features, tuning};
use crate::signal::Channel;
use crate::verdict::{Limits, words};

/// Samples of an earlier tuning may come for this long.
const SETTLING_S: f64 = 1.5;
const MEASURING_S: f64 = 2.0;
const PATIENCE_S: f64 = 12.0;

/// Takes samples, after throwing away those that came while nobody was reading.
fn record(source: &mut dyn SampleSource, centre_hz: f64) -> Result<Capture, Failure> {
    let tuning = source.tune(centre_hz)?;
    let (started, mut first_s, mut samples) = (Instant::now(), None, Vec::new());
    while (samples.len() as f64) < MEASURING_S * tuning.rate_hz {
        let ((block, is_clipped), now_s) = (source.read()?, started.elapsed().as_secs_f64());
        if now_s > PATIENCE_S || interrupt::is_requested() {
            return Err(Failure::Bench("the receiver did not give two seconds of samples".into()));
        } else if !block.is_empty() && now_s > *first_s.get_or_insert(now_s) + SETTLING_S {
            if is_clipped {
                return Err(Failure::Bench("the samples are clipped; lower the carrier's level".into()));
            }
            samples.extend(block);
        }
    }
    Ok(Capture { samples, rate_hz: tuning.rate_hz, centre_hz: tuning.centre_hz, start_s: 0.0 })
}

/// Every tuning that the shipped scenarios use, on the channels and the receiver that the options allow.
fn targets(job: &Job, options: &arguments::Calibrate) -> Result<Vec<Target>, Failure> {
    let rig = &job.rig;
    let is_named =
        |place: &usize| options.receiver.is_none() || rig.receivers.keys().nth(*place) == options.receiver.as_ref();
    if !(0..rig.receivers.len()).any(|place| is_named(&place)) {
        let names: Vec<&str> = rig.receivers.keys().map(String::as_str).collect();
        return Err(Failure::Usage(format!("name one of the receivers with --receiver: {}", names.join(", "))));
    }
    let used = tuning::tunings(&job.chosen.plans, rig).into_iter().filter(|(place, _)| is_named(place));
    let used: Vec<(usize, f64, Channel)> = used
        .flat_map(|(place, to)| to.channels.into_iter().map(move |channel| (place, to.centre_hz, channel)))
        .collect();
    let mut targets = Vec::new();
    for carrier_hz in if options.carrier.is_empty() { usual_carriers_hz(rig, &used) } else { options.carrier.clone() } {
        let unwatchable =
            || Failure::Usage(format!("{carrier_hz} Hz is in no distress channel that the receivers can watch"));
        let channel =
            Channel::decodable().into_iter().find(|channel| channel.holds(carrier_hz)).ok_or_else(unwatchable)?;
        let mut tunings: Vec<(usize, f64)> =
            used.iter().filter(|one| one.2 == channel).map(|(place, centre_hz, _)| (*place, *centre_hz)).collect();
        // A survey, or `monitor`, may use it for a channel that this unit does not have.
        if tunings.is_empty() {
            let alone = |(place, receiver)| {
                Some((place, plan::centre_for(&rig.unit, receiver, &Calibrations::companions(channel))?))
            };
            tunings.extend(rig.receivers.values().enumerate().filter(|(place, _)| is_named(place)).find_map(alone));
        }
        if tunings.is_empty() {
            return Err(unwatchable());
        }
        for (receiver, centre_hz) in tunings {
            let target = Target { channel, carrier_hz, receiver, centre_hz };
            targets.extend(Some(target).filter(|target| !targets.contains(target)));
        }
    }
    Ok(targets)
}

/// The middle of each channel in use, or the beacon's own. One AIS channel serves for both.
fn usual_carriers_hz(rig: &Rig, used: &[(usize, f64, Channel)]) -> Vec<f64> {
    let is_used = |channel: &Channel| *channel != Channel::AIS[1] && used.iter().any(|one| one.2 == *channel);
    let carrier_hz = |channel: Channel| match rig.unit.channel_mhz.filter(|_| channel == Channel::BEACON) {
        Some(mhz) => (mhz * 1e6).round(),
        None => f64::from(channel.hz),
    };
    Channel::decodable().into_iter().filter(is_used).map(carrier_hz).collect()
}

/// Has the operator set the generator, while the receivers are kept drained. Says whether that was done.
fn is_generator_set(carrier_hz: f64, sources: &mut [Option<Box<dyn SampleSource>>]) -> Result<bool, Failure> {
    let text = format!("Set the generator to {} Hz, unmodulated", words::number(carrier_hz, 3));
    let mut drain = || {
        let mut open = sources.iter_mut().flatten();
        open.try_for_each(|source| source.read().map(drop)).map_err(|error| Stop::Trouble(error.to_string()))
    };
    match terminal::instruct(&text, &mut drain) {
        Ok(()) => Ok(true),
        Err(Stop::NotRun(_)) => Ok(false),
        Err(stop) => Err(Failure::Bench(stop.to_string())),
    }
}

/// Each report keeps the calibration that it used, so the one that this replaces is not lost.
fn store(rig: &Rig, stored: &mut Calibrations, calibration: Calibration) -> Result<(), Failure> {
    let Calibration { receiver, channel, frequency_error_hz: error_hz, uncertainty_ppm: ppm, .. } = &calibration;
    print(format!(
        "Receiver {receiver} reads {error_hz:+.2} Hz ({:+.3} ppm) on {channel}; corrected, it is good to ±{ppm:.3} ppm.",
        error_hz / channel.middle_hz() * 1e6
    ));
    calibration.full_scale_dbm.inspect(|dbm| print(format!("Its full scale is {dbm:.2} dBm at the unit's connector.")));
    stored.calibrations.retain(|earlier| {
        let is_alike = earlier.receiver == *receiver && Calibrations::companions(*channel).contains(&earlier.channel);
        !is_alike
            || earlier.centre_hz != calibration.centre_hz
                && Calibrations::objection(rig, earlier, calibration.date).is_none()
    });
    stored.calibrations.push(calibration);
    save(rig, stored)
}

pub(super) fn save(rig: &Rig, stored: &Calibrations) -> Result<(), Failure> {
    let text = serde_json::to_string_pretty(stored).map_err(|error| ReportError::Render(error.to_string()))?;
    Ok(folder::write(&Calibrations::path(rig), text)?)
}

pub(super) fn calibrate(options: &arguments::Calibrate) -> Exit {
    let rig = rigs::find_real(&options.rig)?;
    let job = Job::plan(rig, features::built_in(false), Selection::default(), Limits::load(None)?)?;
    let (rig, targets, mut stored) = (&job.rig, targets(&job, options)?, job.setup.calibrations.clone());
    super::catch_signals()?;
    let _lock = BenchLock::take(rig)?;
    let receivers: Vec<_> = rig.receivers.iter().collect();
    let mut sources: Vec<Option<Box<dyn SampleSource>>> = receivers.iter().map(|_| None).collect();
    let arguments::Calibrate { carrier_ppm, drift_ppm, level_dbm, level_uncertainty_db, .. } = *options;
    let stated = Stated { carrier_ppm, drift_ppm, level_dbm, level_uncertainty_db };
    let (mut done, mut problems) = (0, Vec::new());
    for alike in targets.chunk_by(|a, b| a.carrier_hz == b.carrier_hz) {
        let is_asked = options.carrier.len() != 1 && terminal::is_attended();
        if is_asked && !is_generator_set(alike[0].carrier_hz, &mut sources)? {
            problems.push(format!("{} was skipped", alike[0].channel));
            continue;
        }
        for target in alike {
            let source = match &mut sources[target.receiver] {
                Some(source) => source,
                unopened => unopened
                    .insert(open_source(receivers[target.receiver].1, crate::bench::safety::interrupt::is_requested)?),
            };
            let capture = record(source.as_mut(), target.centre_hz)?;
            match calibrating::measure(receivers[target.receiver], &capture, target, &stated) {
                Ok(calibration) => {
                    store(rig, &mut stored, calibration)?;
                    done += 1;
                }
                Err(problem) => problems.push(format!("receiver {}: {problem}", receivers[target.receiver].0)),
            }
        }
    }
    if done == 0 {
        return Err(Failure::Bench(format!("nothing was calibrated: {}", problems.join("; "))));
    }
    for problem in &problems {
        print(format!("Not calibrated: {problem}."));
    }
    print(format!("Stored in {}.", Calibrations::path(rig).display()));
    Ok(if problems.is_empty() { 0 } else { 3 })
}
