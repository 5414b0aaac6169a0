//! The homer's swept tone, and a stand-in for speech.

use super::{Waveform, ramped};
use crate::dsp::{Iq, phasor};

/// The time that the homer's modulator takes to switch.
const EDGE_S: f64 = 70e-6;

#[derive(Debug, Clone, Copy)]
pub(crate) struct HomerShape {
    pub start_hz: f64,
    pub end_hz: f64,
    pub sweeps_per_s: f64,
    pub factor: f64,
    pub audio_duty: f64,
}

impl HomerShape {
    /// One on period, which starts `elapsed_s` into a sweep generator that runs freely.
    pub fn waveform(self, duration_s: f64, elapsed_s: f64) -> Waveform {
        let (trough, span_hz) = ((1.0 - self.factor) / (1.0 + self.factor), self.end_hz - self.start_hz);
        Waveform::new(duration_s, move |time_s| {
            let sweeps = (elapsed_s + time_s) * self.sweeps_per_s;
            let whole = sweeps as i64 as f64;
            let part = sweeps - whole;
            let cycles = (sweeps * self.start_hz + (whole + part * part) * span_hz / 2.0) / self.sweeps_per_s;
            let from_peak = (cycles - cycles as i64 as f64 - 0.5).abs();
            let height = ((self.audio_duty / 2.0 - from_peak) / (EDGE_S * (self.start_hz + part * span_hz)) + 0.5)
                .clamp(0.0, 1.0);
            Iq::new((trough + (1.0 - trough) * height * height * (3.0 - 2.0 * height)) as f32, 0.0)
        })
    }
}

/// Syllables of a buzzing voice, on narrow FM or upper sideband.
pub(crate) fn speech(duration_s: f64, on_fm: bool) -> Waveform {
    Waveform::new(duration_s, move |time_s| {
        let pitch = phasor(140.0 * time_s + 3.0 * f64::from(phasor(1.3 * time_s).im));
        let (third, fifth) = (pitch * pitch * pitch, pitch.powu(5));
        let voice = (third + fifth * 0.8 + third * fifth * 0.6 + fifth * fifth * third * 0.3)
            * (0.2 + 0.17 * phasor(3.1 * time_s).im);
        (if on_fm { phasor(0.6 * f64::from(voice.re)) } else { voice }) * ramped(time_s, duration_s, 0.005)
    })
}
