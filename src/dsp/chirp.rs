//! A tone whose frequency moves steadily.

use super::spectrum::strongest_tone;
use super::stats::best;
use super::{Capture, Iq, phasor};

/// A frequency at one moment, and how fast it moves.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Chirp {
    pub hz: f64,
    pub at_s: f64,
    pub drift_hz_per_s: f64,
}

impl Chirp {
    pub fn steady(hz: f64) -> Self {
        Self { hz, at_s: 0.0, drift_hz_per_s: 0.0 }
    }

    /// The same chirp, as it is at another moment.
    pub fn at(self, at_s: f64) -> Self {
        Self { hz: self.hz + self.drift_hz_per_s * (at_s - self.at_s), at_s, ..self }
    }

    /// The strongest in a capture whose drift is a multiple of `step`, up to `widest`, and the power that it holds.
    pub fn strongest(capture: &Capture, widest_hz_per_s: f64, step_hz_per_s: f64) -> Option<(Self, f64)> {
        let (at_s, steps) = (capture.start_s.midpoint(capture.end_s()), (widest_hz_per_s / step_hz_per_s) as i32);
        let tried = |step: i32| {
            let chirp = Self { hz: capture.centre_hz, at_s, drift_hz_per_s: step_hz_per_s * f64::from(step) };
            let (turns, power) = strongest_tone(&chirp.removed_from(capture.clone()).samples, 0.5);
            (Self { hz: chirp.hz + turns * capture.rate_hz, ..chirp }, power)
        };
        best((-steps..=steps).map(tried), |(_, power)| *power).map(|(found, _)| found)
    }

    /// The capture with this chirp brought to rest at its centre.
    pub fn removed_from(self, capture: Capture) -> Capture {
        let mut capture = capture.recentred(self.hz);
        if self.drift_hz_per_s != 0.0 {
            let (first_s, step_s) = (capture.start_s - self.at_s, 1.0 / capture.rate_hz);
            for (index, sample) in capture.samples.iter_mut().enumerate() {
                *sample = *sample * phasor(-0.5 * self.drift_hz_per_s * (first_s + step_s * index as f64).powi(2));
            }
        }
        capture
    }
}

impl Capture {
    /// The mean of each run of so many samples.
    pub fn in_blocks(&self, length: usize) -> Self {
        let samples: Vec<Iq> = self.samples.chunks_exact(length).map(super::mean_iq).collect();
        let start_s = self.time_s((length - 1) as f64 / 2.0);
        Self { samples, rate_hz: self.rate_hz / length as f64, start_s, ..*self }
    }
}
