//! Taking clicks out of a capture: impulses from relays, ignition or a supply, which are too short to be a transmission.

use super::series::{runs, smooth};
use super::stats::median;
use super::{Capture, Iq, rotate};

/// A thirteenth of the shortest transmission, which is one AIS message.
const LONGEST_CLICK_S: f64 = 0.002;
/// Noise passes this many times its median power once in 10⁶ samples.
const THRESHOLD: f64 = 20.0;
/// A filter rings for this many times the reciprocal of its bandwidth, to either side of an impulse.
const RINGING: f64 = 13.0;
const LINE_TRACKING_S: f64 = 0.025;
/// With more than this share blanked, too little is left to say that nothing else was there.
const MOST_BLANKED: f64 = 0.4;

/// The capture with its clicks blanked; nothing if it has none, or too many. It was filtered to `bandwidth_hz`.
///
/// Steady lines are bridged across each click, so that blanking does not spread them.
pub(crate) fn blanked(capture: &Capture, bandwidth_hz: f64, lines_hz: &[f64]) -> Option<Vec<Iq>> {
    let count = |seconds: f64| (seconds * capture.rate_hz).ceil() as usize;
    let mut rest = capture.samples.clone();
    for line_hz in lines_hz {
        let turns = (line_hz - capture.centre_hz) / capture.rate_hz;
        rotate(&mut rest, 0.0, -turns);
        let line = smooth(&smooth(&rest, count(LINE_TRACKING_S)), count(LINE_TRACKING_S));
        rest.iter_mut().zip(line).for_each(|(sample, line)| *sample = *sample - line);
        rotate(&mut rest, 0.0, turns);
    }
    let threshold = (THRESHOLD * median(rest.iter().step_by(3).map(|sample| f64::from(sample.norm_sqr())))) as f32;
    let ringing = count(RINGING / bandwidth_hz);
    let (mut cleaned, mut blanked) = (capture.samples.clone(), 0);
    for run in runs(rest.iter().map(|sample| sample.norm_sqr() > threshold), 2 * ringing) {
        if run.len() <= count(LONGEST_CLICK_S) + 2 * ringing {
            for index in run.start.saturating_sub(ringing)..(run.end + ringing).min(rest.len()) {
                cleaned[index] -= rest[index];
                blanked += 1;
            }
        }
    }
    (blanked > 0 && f64::from(blanked) < MOST_BLANKED * rest.len() as f64).then_some(cleaned)
}
