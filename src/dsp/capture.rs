//! A run of samples that knows its own time and frequency.

use serde::{Deserialize, Serialize};

use super::fir::Decimator;
use super::{Iq, rotate};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Capture {
    #[serde(skip)]
    pub samples: Vec<Iq>,
    pub rate_hz: f64,
    /// The frequency that a constant sample stands for.
    pub centre_hz: f64,
    pub start_s: f64,
}

impl Capture {
    /// Audio, as the real part of a capture centred on 0 Hz.
    pub fn of_audio(audio: &[f32], rate_hz: f64, start_s: f64) -> Self {
        Self { samples: audio.iter().map(|&value| Iq::new(value, 0.0)).collect(), rate_hz, centre_hz: 0.0, start_s }
    }

    pub fn time_s(&self, index: f64) -> f64 {
        self.start_s + index / self.rate_hz
    }

    pub fn end_s(&self) -> f64 {
        self.time_s(self.samples.len() as f64)
    }

    /// The fractional index of a time.
    pub fn position(&self, time_s: f64) -> f64 {
        (time_s - self.start_s) * self.rate_hz
    }

    /// The indices of the samples taken in a span, cut to those that exist.
    pub fn indices(&self, from_s: f64, to_s: f64) -> std::ops::Range<usize> {
        let index = |time_s| (self.position(time_s).ceil().max(0.0) as usize).min(self.samples.len());
        index(from_s)..index(to_s).max(index(from_s))
    }

    pub fn between(&self, from_s: f64, to_s: f64) -> &[Iq] {
        &self.samples[self.indices(from_s, to_s)]
    }

    pub fn part(&self, from_s: f64, to_s: f64) -> Self {
        let range = self.indices(from_s, to_s);
        Self { start_s: self.time_s(range.start as f64), samples: self.samples[range].to_vec(), ..*self }
    }

    /// The same signal, with `centre_hz` brought to zero.
    pub fn recentred(mut self, centre_hz: f64) -> Self {
        rotate(&mut self.samples, 0.0, (self.centre_hz - centre_hz) / self.rate_hz);
        Self { centre_hz, ..self }
    }

    /// What lies within `pass_hz` of `centre_hz`, without delay, at the lowest rate of at least `least_rate_hz`.
    pub fn narrowed(&self, centre_hz: f64, pass_hz: f64, stop_hz: f64, least_rate_hz: f64) -> Self {
        let factor = ((self.rate_hz / least_rate_hz) as usize).max(1);
        let [shift, pass, stop] = [centre_hz - self.centre_hz, pass_hz, stop_hz].map(|hz| hz / self.rate_hz);
        let mut decimator = Decimator::new(shift, pass, stop, factor, 60.0);
        let mut samples = Vec::with_capacity(self.samples.len() / factor + 1);
        decimator.push(&self.samples, &mut samples);
        decimator.flush(&mut samples);
        Self { samples, rate_hz: self.rate_hz / factor as f64, centre_hz, start_s: self.start_s }
    }
}
