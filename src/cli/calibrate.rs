//! `calibrate`

use std::time::Instant;

use super::{Exit, Failure, arguments, print, rigs};
use crate::bench::calibration::{Calibration, Calibrations};
use crate::bench::drivers::open_source;
use crate::bench::lock::BenchLock;
use crate::bench::rig::wiring::ReceiverEntry;
use crate::bench::{interrupt, plan};
use crate::dsp::Capture;
use crate::report::{ReportError, folder};
use crate::signal::{Channel, carrier};

/// Samples of an earlier tuning may come for this long.
const SETTLING_S: f64 = 1.5;
const MEASURING_S: f64 = 2.0;
const PATIENCE_S: f64 = 12.0;

fn record(receiver: &ReceiverEntry, centre_hz: f64) -> Result<Capture, Failure> {
    let mut source = open_source(receiver)?;
    source.tune(centre_hz)?;
    let (started, mut first_s, mut samples) = (Instant::now(), None, Vec::new());
    while (samples.len() as f64) < MEASURING_S * receiver.rate_hz() {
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
    Ok(Capture { samples, rate_hz: receiver.rate_hz(), centre_hz, start_s: 0.0 })
}

pub(super) fn calibrate(options: &arguments::Calibrate) -> Exit {
    let rig = rigs::find_real(&options.rig)?;
    let mut candidates =
        rig.receivers.iter().filter(|(name, _)| options.receiver.as_ref().is_none_or(|wanted| wanted == *name));
    let (Some((name, receiver)), None) = (candidates.next(), candidates.next()) else {
        return Err(Failure::Usage(format!(
            "name one of the receivers with --receiver: {}",
            rig.receivers.keys().cloned().collect::<Vec<_>>().join(", ")
        )));
    };
    let holds_carrier = |channel: &Channel| (channel.extent_hz().0..=channel.extent_hz().1).contains(&options.carrier);
    let tuned =
        |channel: Channel| Some((channel, plan::centre_for(&rig.unit, receiver, &Calibrations::companions(channel))?));
    let unwatchable =
        || Failure::Usage(format!("{} Hz is in no distress channel that receiver {name} can watch", options.carrier));
    let (channel, centre_hz) =
        Channel::decodable().into_iter().find(holds_carrier).and_then(tuned).ok_or_else(unwatchable)?;
    let mut stored = Calibrations::load(&rig)?;
    super::catch_signals()?;
    let _lock = BenchLock::take(&rig)?;
    let (frequency, power_dbfs) = carrier::measure(&record(receiver, centre_hz)?, options.carrier, centre_hz)
        .map_err(|problem| Failure::Bench(problem.to_string()))?;

    let calibration = Calibration {
        receiver: name.clone(),
        date: chrono::Utc::now(),
        channel,
        centre_hz,
        sample_rate: receiver.rate_hz(),
        gain_db: receiver.gain_db(),
        attenuation_db: receiver.attenuation_db,
        frequency_error_hz: frequency.value - options.carrier,
        uncertainty_ppm: (frequency.noise / options.carrier * 1e6).hypot(options.carrier_ppm).hypot(options.drift_ppm),
        full_scale_dbm: options.level_dbm.filter(|dbm| dbm.is_finite()).map(|dbm| dbm - power_dbfs),
        level_uncertainty_db: options.level_uncertainty_db,
    };
    let (error_hz, ppm) = (calibration.frequency_error_hz, calibration.uncertainty_ppm);
    print(format!(
        "Receiver {name} reads {error_hz:+.2} Hz ({:+.3} ppm) on {channel}; corrected, it is good to ±{ppm:.3} ppm.",
        error_hz / options.carrier * 1e6
    ));
    calibration.full_scale_dbm.inspect(|dbm| print(format!("Its full scale is {dbm:.2} dBm at the unit's connector.")));
    // Each report keeps the calibration that it used, so the earlier one is not lost.
    stored
        .calibrations
        .retain(|earlier| earlier.receiver != *name || !Calibrations::companions(channel).contains(&earlier.channel));
    stored.calibrations.push(calibration);
    let path = Calibrations::path(&rig);
    folder::write(
        &path,
        serde_json::to_string_pretty(&stored).map_err(|error| ReportError::Render(error.to_string()))?,
    )?;
    print(format!("Stored in {}.", path.display()));
    Ok(0)
}
