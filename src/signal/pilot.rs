//! A known carrier that a lab injects beside the channel, against which the receiver's tuning is checked as it runs.

use super::{Estimate, Tuning, carrier};
use crate::dsp::fir::Decimator;
use crate::dsp::{Capture, Iq};

const MEASURING_S: f64 = 1.0;
const LEAST_REACH_HZ: f64 = 2500.0;
/// A plain crystal that is warming up may move this fast, as a share of its frequency: 0.3 ppm a minute.
const LEAST_DRIFT_PER_S: f64 = 5e-9;

pub(super) struct Pilot {
    decimator: Decimator,
    capture: Capture,
    /// What the receiver added to the carrier in each of the last two seconds.
    errors_hz: [Option<Estimate>; 2],
    /// The time since the latest of those.
    age_s: f64,
}

impl Pilot {
    pub fn new(tuning: Tuning, carrier_hz: f64) -> Self {
        let reach_hz = carrier::reach_hz(carrier_hz).max(LEAST_REACH_HZ);
        let factor = ((tuning.rate_hz / (3.0 * reach_hz)) as usize).max(1);
        let rate_hz = tuning.rate_hz / factor as f64;
        let [shift, pass, stop] = [carrier_hz - tuning.centre_hz, reach_hz, (rate_hz - reach_hz).max(2.0 * reach_hz)]
            .map(|hz| hz / tuning.rate_hz);
        Self {
            decimator: Decimator::new(shift, pass, stop, factor, 70.0),
            capture: Capture { samples: Vec::new(), rate_hz, centre_hz: carrier_hz, start_s: 0.0 },
            errors_hz: [None; 2],
            age_s: 0.0,
        }
    }

    /// `is_quiet` says that no channel is in use. The unit's own carrier must never be taken for the pilot.
    pub fn push(&mut self, samples: &[Iq], is_quiet: bool, spike_hz: f64) {
        self.decimator.push(samples, &mut self.capture.samples);
        self.age_s += samples.len() as f64 / (self.capture.rate_hz * self.decimator.factor() as f64);
        if !is_quiet {
            self.capture.samples.clear();
        } else if self.capture.end_s() >= MEASURING_S {
            let carrier_hz = self.capture.centre_hz;
            let measured = carrier::measure(&self.capture, carrier_hz, spike_hz).ok();
            self.errors_hz = [self.errors_hz[1], measured.map(|(hz, _)| hz.plus(-carrier_hz))];
            self.capture.samples.clear();
            self.age_s = MEASURING_S / 2.0;
        }
    }

    /// The latest error as a share of the frequency. Its bias is how far it may have drifted since.
    pub fn error(&self) -> Option<Estimate> {
        let [earlier, latest] = self.errors_hz.map(|hz| Some(hz?.scaled(1.0 / self.capture.centre_hz)));
        let moved = earlier.map_or(0.0, |earlier| latest.map_or(0.0, |latest| (earlier.value - latest.value).abs()));
        Some(latest?.with_bias(self.age_s * (moved / MEASURING_S).max(LEAST_DRIFT_PER_S)))
    }
}
