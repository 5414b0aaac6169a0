//! Finding a pair of tones 170 Hz apart, as MF/HF DSC and NAVTEX both have.

use crate::dsp::Capture;
use crate::dsp::spectrum::Spectrum;
use crate::dsp::stats::best;

pub(super) const HALF_SHIFT_HZ: f64 = 85.0;
const TRIES: usize = 3;

/// The frequencies midway between the likeliest pairs in a range, the best first.
pub(super) fn likeliest_centres(capture: &Capture, low_hz: f64, high_hz: f64) -> Vec<f64> {
    let spectrum = Spectrum::of(capture, capture.start_s, capture.end_s(), 12.0);
    let near = |hz: f64| {
        spectrum.within(hz - 45.0, hz + 45.0).map(|bin| bin.1 * (1.0 - ((bin.0 - hz) / 45.0).powi(2))).sum::<f64>()
    };
    let mut centres: Vec<(f64, f64)> = spectrum
        .within(low_hz, high_hz)
        .map(|(hz, _)| (hz, near(hz - HALF_SHIFT_HZ) * near(hz + HALF_SHIFT_HZ)))
        .collect();
    let next = || {
        let ((centre_hz, _), _) = best(centres.iter().copied(), |centre| centre.1)?;
        centres.retain(|(hz, _)| (hz - centre_hz).abs() > 40.0);
        Some(centre_hz)
    };
    std::iter::from_fn(next).take(TRIES).collect()
}
