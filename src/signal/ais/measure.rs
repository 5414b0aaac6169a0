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
/// Our allowance for a Gaussian filter that is not quite the model's, which no residual shows.
const CARRIER_METHOD_HZ: f64 = 1.0;
/// The same, as a share of the deviation.
const DEVIATION_METHOD_SHARE: f64 = 0.001;

pub(super) fn measure(capture: &Capture, found: &Found, mut carrier_hz: f64, readings: &mut Readings) {
    let model = GmskPhase::new(&found.levels);
    let (mut flag_s, mut scale, mut fitted) = (found.flag_s, 1.0, None);
    for _ in 0..3 {
        let mut last = 0.0;
        let row = |bit: usize| {
            let span = capture.indices(flag_s + bit as f64 * BIT_S, flag_s + (bit + 1) as f64 * BIT_S);
            let (mut residue, mut terms, count) = (Iq::ZERO, [0.0; 4], span.len() as f64);
            for index in span {
                let since_s = capture.time_s(index as f64) - flag_s;
                let [quarters, slope, curvature] = model.at(since_s / BIT_S);
                residue += capture.samples[index]
                    * phasor((capture.centre_hz - carrier_hz) * since_s - scale * quarters / 4.0);
                // The slope takes up an error of timing, and the curvature one of the Gaussian's width.
                terms
                    .iter_mut()
                    .zip([since_s, quarters, slope, curvature])
                    .for_each(|(sum, term)| *sum += term / count);
            }
            last += wrap(f64::from(residue.arg()) - last);
            (terms, last)
        };
        let rows = (MARGIN_BITS..found.levels.len() - MARGIN_BITS).map(row);
        let Some(solution) = wander::trend(rows).map(|trend| trend.fit) else { return };
        let late_bits = -solution.values[2] / FRAC_PI_2;
        carrier_hz += solution.values[0] / TAU;
        scale += solution.values[1] / FRAC_PI_2;
        flag_s += late_bits.clamp(-0.5, 0.5) * BIT_S;
        fitted = Some(solution);
        if late_bits.abs() < 0.05 {
            break;
        }
    }
    // A slipped turn in a weak frame shows as a large scatter, and leaves the fit meaningless.
    if let Some(solution) = fitted.filter(|solution| solution.scatter < 0.6) {
        readings.add("frequency_hz", Estimate::new(carrier_hz, solution.half_widths[0] / TAU, CARRIER_METHOD_HZ));
        readings.add(
            "deviation_hz",
            Estimate::new(scale, solution.half_widths[1] / FRAC_PI_2, DEVIATION_METHOD_SHARE)
                .scaled(NOMINAL_DEVIATION_HZ),
        );
    } else {
        readings.explain_missing(&["frequency_hz", "deviation_hz"], Cause::Weak);
    }
}
