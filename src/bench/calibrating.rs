//! Calibrating a receiver against a known carrier, and the uncertainty that is then left.

use super::calibration::Calibration;
use crate::dsp::Capture;
use crate::rig::receiver::ReceiverEntry;
use crate::signal::{Channel, carrier};

/// How far a crystal is taken to drift, unless its reference is declared to be better.
const CRYSTAL_DRIFT_PPM: f64 = 1.0;

/// One receiver at one tuning, and the carrier that it is to measure.
#[derive(PartialEq)]
pub(crate) struct Target {
    pub channel: Channel,
    pub carrier_hz: f64,
    pub receiver: usize,
    pub centre_hz: f64,
}

/// What the user states of the generator and of the receiver.
pub(crate) struct Stated {
    pub carrier_ppm: f64,
    pub drift_ppm: Option<f64>,
    pub level_dbm: Option<f64>,
    pub level_uncertainty_db: f64,
}

pub(crate) fn measure(
    (name, receiver): (&String, &ReceiverEntry),
    capture: &Capture,
    target: &Target,
    stated: &Stated,
) -> Result<Calibration, carrier::CarrierError> {
    let (frequency, power_dbfs) = carrier::measure(capture, target.carrier_hz, capture.centre_hz)?;
    // A reference that stays within its figure can move from one end of that to the other.
    let declared_ppm = receiver.reference_ppm.map_or(CRYSTAL_DRIFT_PPM, |ppm| CRYSTAL_DRIFT_PPM.min(2.0 * ppm));
    let measured_ppm = frequency.noise / target.carrier_hz * 1e6;
    let error_hz = frequency.value - target.carrier_hz;
    let explained_hz = receiver.tuner_error().bound_hz(target.carrier_hz)
        + (declared_ppm + stated.carrier_ppm) * 1e-6 * target.carrier_hz;
    let usual_ppm = if error_hz.abs() > explained_hz { CRYSTAL_DRIFT_PPM } else { declared_ppm };
    Ok(Calibration {
        receiver: name.clone(),
        date: chrono::Utc::now(),
        channel: target.channel,
        centre_hz: target.centre_hz,
        sample_rate: receiver.rate_hz(),
        gain_db: receiver.gain_db(),
        attenuation_db: receiver.attenuation_db,
        frequency_error_hz: error_hz,
        uncertainty_ppm: measured_ppm.hypot(stated.carrier_ppm).hypot(stated.drift_ppm.unwrap_or(usual_ppm)),
        full_scale_dbm: stated.level_dbm.filter(|dbm| dbm.is_finite()).map(|dbm| dbm - power_dbfs),
        level_uncertainty_db: stated.level_uncertainty_db,
    })
}
