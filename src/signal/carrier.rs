//! The frequency and power of an unmodulated carrier, for calibration.

use super::Estimate;
use crate::dsp::series::unwrapped;
use crate::dsp::spectrum::{Spectrum, strongest_tone};
use crate::dsp::stats::median;
use crate::dsp::{Capture, decibels, mean_iq, mean_power, wander};

/// How far out a receiver without a compensated crystal may be.
const WIDEST_ERROR: f64 = 120e-6;
const LEAST_CONTRAST: f64 = 1000.0;
const BLOCK_S: f64 = 0.005;

#[derive(Debug, thiserror::Error)]
pub(crate) enum CarrierError {
    #[error("no carrier stands 30 dB above the noise near {0} Hz; check the generator and the cable")]
    Absent(f64),
    #[error("the signal near {0} Hz is modulated or unsteady; use a plain carrier")]
    Unsteady(f64),
}

/// How far from its true frequency a carrier is looked for.
pub(super) fn reach_hz(expected_hz: f64) -> f64 {
    (expected_hz * WIDEST_ERROR).max(500.0)
}

/// The carrier's frequency as the receiver sees it, and its power in dB of full scale. `spike_hz` is where it is tuned.
pub(crate) fn measure(capture: &Capture, expected_hz: f64, spike_hz: f64) -> Result<(Estimate, f64), CarrierError> {
    let (spectrum, reach_hz) = (Spectrum::of(capture, capture.start_s, capture.end_s(), 50.0), reach_hz(expected_hz));
    // The receiver's own spike is no carrier.
    let bins =
        spectrum.within(expected_hz - reach_hz, expected_hz + reach_hz).filter(|(hz, _)| (hz - spike_hz).abs() > 200.0);
    let peak = crate::dsp::stats::best(bins, |bin| bin.1)
        .filter(|(_, power)| *power > LEAST_CONTRAST * median(spectrum.power.iter().copied()));
    let ((rough_hz, _), _) = peak.ok_or(CarrierError::Absent(expected_hz))?;
    let narrow = capture.narrowed(rough_hz, 1000.0, 1600.0, 4000.0);
    let carrier_hz = rough_hz + strongest_tone(&narrow.samples, 0.05).0 * narrow.rate_hz;
    let (block, narrow) = ((BLOCK_S * narrow.rate_hz) as usize, narrow.recentred(carrier_hz));
    let means: Vec<_> = narrow.samples.chunks_exact(block.max(1)).skip(2).map(mean_iq).collect();
    let phases = unwrapped(means.iter().copied());
    let (power, level) =
        (mean_power(&means), means.iter().map(|mean| f64::from(mean.norm())).sum::<f64>() / means.len() as f64);
    let is_steady = power > 0.9 * mean_power(&narrow.samples) && level * level > 0.98 * power;
    let slope = wander::slope(&phases, block as f64 / narrow.rate_hz)
        .filter(|_| is_steady)
        .map(|line| Estimate::from_fit(&line.fit, 0))
        .ok_or(CarrierError::Unsteady(expected_hz))?;
    Ok((slope.scaled(1.0 / std::f64::consts::TAU).plus(carrier_hz), decibels(power)))
}
