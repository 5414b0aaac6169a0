//! A known carrier that a lab injects beside the channel, against which the receiver's tuning is checked as it runs.

use super::{Estimate, Tuning, carrier};
use crate::dsp::fir::Decimator;
use crate::dsp::{Capture, Iq};

const MEASURING_S: f64 = 1.0;
const LEAST_REACH_HZ: f64 = 2500.0;

pub(super) struct Pilot {
    decimator: Decimator,
    capture: Capture,
    /// What the receiver added to the carrier in each of the last two seconds.
    errors_hz: [Option<Estimate>; 2],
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
        }
    }

    /// `is_quiet` says that no channel is in use. The unit's own carrier must never be taken for the pilot.
    pub fn push(&mut self, samples: &[Iq], is_quiet: bool, spike_hz: f64) {
        self.decimator.push(samples, &mut self.capture.samples);
        if !is_quiet {
            self.capture.samples.clear();
        } else if self.capture.end_s() >= MEASURING_S {
            let carrier_hz = self.capture.centre_hz;
            let measured = carrier::measure(&self.capture, carrier_hz, spike_hz).ok();
            self.errors_hz = [self.errors_hz[1], measured.map(|(hz, _)| hz.plus(-carrier_hz))];
            self.capture.samples.clear();
        }
    }

    /// The latest error as a share of the frequency, with how far it moved in a second as its bias.
    pub fn error(&self) -> Option<Estimate> {
        let latest = self.errors_hz[1]?;
        let moved_hz = self.errors_hz[0].map_or(0.0, |earlier| (earlier.value - latest.value).abs());
        Some(latest.with_bias(moved_hz).scaled(1.0 / self.capture.centre_hz))
    }
}
