//! Carrier and deviation of an AIS frame. The mean of a discriminator is biased by the data, so the decoded levels are
//! modulated again and fitted to the signal's phase.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::{BIT_S, Found};
use crate::dsp::series::wrap;
use crate::dsp::{Capture, Iq, phasor, wander};
use crate::signal::modulate::GmskPhase;
use crate::signal::{Cause, Estimate, Readings};

const NOMINAL_DEVIATION_HZ: f64 = 2400.0;
/// Bits at each end of the frame whose neighbours are not known.
const MARGIN_BITS: usize = 2;
/// Our allowance for a Gaussian that is not the model's: a fortieth of a bit over a frame.
const RATE_METHOD_HZ: f64 = 1.0;
/// Our allowance for a Gaussian filter that is not quite the model's, which no residual shows.
const CARRIER_METHOD_HZ: f64 = 1.0;
/// The same, as a share of the deviation.
const DEVIATION_METHOD_SHARE: f64 = 0.001;

/// One frame is too short to show an error of 50 ppm, so the bit rate is fitted only where it is plainly wrong.
pub(super) fn measure(capture: &Capture, found: &Found, carrier_hz: f64, readings: &mut Readings) {
    if found.bit_s == BIT_S {
        fit(capture, found, carrier_hz, readings, |terms| terms);
    } else {
        fit(capture, found, carrier_hz, readings, |[time_s, quarters, slope, curvature]| {
            [time_s, quarters, slope, curvature, slope * time_s]
        });
    }
}

/// A fifth term takes up a lateness that grows through the frame.
fn fit<const N: usize>(
    capture: &Capture,
    found: &Found,
    mut carrier_hz: f64,
    readings: &mut Readings,
    widened: fn([f64; 4]) -> [f64; N],
) {
    let mut bit_s = found.bit_s;
    let model = GmskPhase::new(&found.levels);
    let (mut flag_s, mut scale, mut fitted) = (found.flag_s, 1.0, None);
    for _ in 0..3 {
        let mut last = 0.0;
        let row = |bit: usize| {
            let span = capture.indices(flag_s + bit as f64 * bit_s, flag_s + (bit + 1) as f64 * bit_s);
            let (mut residue, mut terms, share) = (Iq::ZERO, [0.0; 4], 1.0 / span.len() as f64);
            for index in span {
                let since_s = capture.time_s(index as f64) - flag_s;
                let [quarters, slope, curvature] = model.at(since_s / bit_s);
                residue = residue
                    + capture.samples[index]
                        * phasor((capture.centre_hz - carrier_hz) * since_s - scale * quarters / 4.0);
                // The slope takes up an error of timing, and the curvature one of the Gaussian's width.
                let parts = [since_s, quarters, slope, curvature];
                for at in 0..4 {
                    terms[at] += parts[at] * share;
                }
            }
            last += wrap(f64::from(residue.arg()) - last);
            (widened(terms), last)
        };
        let rows = (MARGIN_BITS..found.levels.len() - MARGIN_BITS).map(row);
        let Some(solution) = wander::trend(rows).map(|trend| trend.fit) else { return };
        let late_bits = -solution.values[2] / FRAC_PI_2;
        carrier_hz += solution.values[0] / TAU;
        scale += solution.values[1] / FRAC_PI_2;
        flag_s += late_bits.clamp(-0.5, 0.5) * bit_s;
        let faster_hz = solution.values.get(4).map_or(0.0, |slip| slip / FRAC_PI_2);
        bit_s /= 1.0 + faster_hz * bit_s;
        fitted = Some(solution);
        if late_bits.abs() < 0.05 && faster_hz.abs() < 2.0 {
            break;
        }
    }
    // A slipped turn in a weak frame shows as a large scatter, and leaves the fit meaningless.
    if let Some(solution) = fitted.filter(|solution| solution.scatter < 0.6) {
        readings.add("frequency_hz", Estimate::new(carrier_hz, solution.half_widths[0] / TAU, CARRIER_METHOD_HZ));
        readings.add(
            "deviation_hz",
            Estimate::new(scale, solution.half_widths[1] / FRAC_PI_2, DEVIATION_METHOD_SHARE)
                .scaled(NOMINAL_DEVIATION_HZ * (BIT_S / bit_s)),
        );
        let rate_noise_hz = solution.half_widths.get(4).map(|half_width| half_width / FRAC_PI_2);
        readings.add("bit_rate_hz", rate_noise_hz.map(|noise| Estimate::new(1.0 / bit_s, noise, RATE_METHOD_HZ)));
    } else {
        readings.explain_missing(&["frequency_hz", "deviation_hz"], Cause::Weak);
    }
}
