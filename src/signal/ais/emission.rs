//! How an AIS transmitter's power rises and falls, and how far its spectrum spreads.

use crate::dsp::series::smooth;
use crate::dsp::stats::{deviation, mean};
use crate::dsp::{Capture, Iq};
use crate::signal::mask::BurstSpectrum;
use crate::signal::{Cause, Estimate, Readings, Segment};

const NAMES: [&str; 3] = ["power_rise_ms", "power_fall_ms", "mask_dbc"];
/// The mask falls by 20 dB between these offsets. No resolution is given for it; this is the usual one.
const MASK_HZ: (f64, f64) = (10e3, 25e3);
const MASK_FALL_DB: f64 = 20.0;
const RESOLUTION_HZ: f64 = 1000.0;
/// A ramp is timed between −20 dB and −1 dB.
const OFF_SHARE: f64 = 0.01;
const ON_SHARE: f64 = 0.8;
const SMOOTHING_S: f64 = 0.000_05;
/// The ramps are looked for this far to either side of the frame.
pub(super) const REACH_S: f64 = 0.006;

/// Only a segment with quiet around the frame is measured. `channel` holds it without its neighbours.
pub(super) fn measure(
    segment: &Segment,
    capture: &Capture,
    channel: &Capture,
    frame_s: (f64, f64),
    readings: &mut Readings,
) {
    let whole_s = (frame_s.0 - REACH_S, frame_s.1 + REACH_S);
    let Some(carrier) = readings.get("frequency_hz").filter(|_| segment.quiet_around(whole_s).count() == 2) else {
        return;
    };
    let reach = (SMOOTHING_S * channel.rate_hz) as usize;
    let powers: Vec<f32> = channel.between(whole_s.0, whole_s.1).iter().map(Iq::norm_sqr).collect();
    let mut powers: Vec<f64> = smooth(&powers, reach).into_iter().map(f64::from).collect();
    let middle = &powers[powers.len() / 3..2 * powers.len() / 3];
    let (full, wander) = (mean(middle), deviation(middle) / mean(middle));
    for name in &NAMES[..2] {
        let steps = rise(&powers, full, wander);
        readings.add(
            name,
            steps.map(|steps| steps.with_bias(steps.bias + (2 * reach + 1) as f64).scaled(1e3 / channel.rate_hz)),
        );
        powers.reverse();
    }
    BurstSpectrum::in_resolution(RESOLUTION_HZ, segment, capture, whole_s, carrier.value, full * share_on(frame_s))
        .beside_quiet(segment, capture, whole_s)
        .add_highest(NAMES[2], MASK_HZ, (0.0, f64::MAX), MASK_FALL_DB, readings);
    readings.explain_missing(&NAMES, Cause::Weak);
}

/// The spectrum is averaged over the ramps and the quiet beside them too.
fn share_on(frame_s: (f64, f64)) -> f64 {
    (frame_s.1 - frame_s.0) / (frame_s.1 - frame_s.0 + 2.0 * REACH_S)
}

/// The samples that the power takes to rise, between the bounds that its noise leaves open.
fn rise(powers: &[f64], full: f64, wander: f64) -> Option<Estimate> {
    let half = powers.iter().position(|power| *power > full / 2.0)?;
    let last_under = |share: f64| powers[..half].iter().rposition(|power| *power < share * full);
    let first_over = |share: f64| Some(half + powers[half..].iter().position(|power| *power > share * full)?);
    // Noise beats with the signal, so it shrinks as the root of the power.
    let (on, off) = (2.0 * wander * ON_SHARE.sqrt(), 2.0 * wander * OFF_SHARE.sqrt());
    let longest = first_over(ON_SHARE + on)? - last_under(OFF_SHARE - off)?;
    let shortest = first_over(ON_SHARE - on)? - last_under(OFF_SHARE + off)?;
    Some(Estimate::between(shortest as f64, longest as f64))
}
