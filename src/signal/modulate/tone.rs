//! The homer's swept tone, and a stand-in for speech.

use std::sync::Arc;

use super::{Waveform, ramped};
use crate::dsp::{Iq, phasor};

/// The time that the homer's modulator takes to switch.
const EDGE_S: f64 = 70e-6;
/// Within a sweep, the tone is taken as steady for this long.
const STEADY_S: f64 = 170e-6;

/// How the tone goes from one end of its sweep to the other.
#[derive(Debug, Clone, Copy)]
pub(crate) enum SweepLaw {
    Line,
    /// A timer whose period changes by the same amount each cycle.
    Timer,
    /// A table of so many tones.
    Steps(f64),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct HomerShape {
    pub law: SweepLaw,
    pub start_hz: f64,
    pub end_hz: f64,
    pub sweeps_per_s: f64,
    pub factor: f64,
    pub audio_duty: f64,
}

impl HomerShape {
    /// The tone at a share of the way through a sweep, and its mean so far times that share.
    fn tone(self, part: f64) -> (f64, f64) {
        let (start_hz, span_hz) = (self.start_hz, self.end_hz - self.start_hz);
        match self.law {
            SweepLaw::Line => (start_hz + part * span_hz, part * (start_hz + part * span_hz / 2.0)),
            SweepLaw::Timer => {
                let period_s = (start_hz.powi(-2) + part * (self.end_hz.powi(-2) - start_hz.powi(-2))).sqrt();
                (1.0 / period_s, 2.0 * part / (period_s + 1.0 / start_hz))
            }
            SweepLaw::Steps(count) => {
                let (step, step_hz) = ((part * count).floor().min(count - 1.0), span_hz / (count - 1.0));
                let done = step * (step - 1.0) / 2.0 + step * (part * count - step);
                (start_hz + step * step_hz, part * start_hz + done * step_hz / count)
            }
        }
    }

    /// One on period, which starts `elapsed_s` into a sweep generator that runs freely.
    pub fn waveform(self, duration_s: f64, elapsed_s: f64) -> Waveform {
        let (trough, mean_hz) = ((1.0 - self.factor) / (1.0 + self.factor), self.tone(1.0).1);
        // The cycles since the sweep generator started, the tone, and the number of the sweep.
        let progress = move |time_s: f64| {
            let sweeps = (elapsed_s + time_s) * self.sweeps_per_s;
            let whole = sweeps as i64 as f64;
            let (tone_hz, so_far) = self.tone(sweeps - whole);
            ((whole * mean_hz + so_far) / self.sweeps_per_s, tone_hz, whole)
        };
        let (trough, half_duty) = (trough as f32, self.audio_duty as f32 / 2.0);
        let level = move |cycles: f32, edges_per_cycle: f32| {
            let from_peak = (cycles - cycles as i32 as f32 - 0.5).abs();
            let height = ((half_duty - from_peak) * edges_per_cycle + 0.5).clamp(0.0, 1.0);
            Iq::new(trough + (1.0 - trough) * height * height * (3.0 - 2.0 * height), 0.0)
        };
        let edges_per_cycle = |tone_hz: f64| (1.0 / (EDGE_S * tone_hz)) as f32;
        let render = move |out: &mut [Iq], first_s: f64, step_s: f64| {
            let length = ((STEADY_S / step_s) as usize).max(1);
            let mut start = progress(first_s);
            for (at, run) in out.chunks_mut(length).enumerate() {
                let run_s = first_s + step_s * (at * length) as f64;
                let end = progress(run_s + step_s * length as f64);
                if end.2 == start.2 {
                    let (first, edges) = ((start.0 - start.0 as i64 as f64) as f32, edges_per_cycle(start.1));
                    let step = ((end.0 - start.0) / length as f64) as f32;
                    for (index, sample) in (0..).zip(run) {
                        *sample = level(first + step * index as f32, edges);
                    }
                } else {
                    for (index, sample) in run.iter_mut().enumerate() {
                        let (cycles, tone_hz, _) = progress(run_s + step_s * index as f64);
                        *sample = level(cycles.fract() as f32, edges_per_cycle(tone_hz));
                    }
                }
                start = end;
            }
        };
        Waveform { duration_s, render: Arc::new(render) }
    }

    /// The same, but it opens with a Morse letter. That has a rest of one dot before it, and of two after it.
    pub fn after_letter(self, morse: MorseShape, duration_s: f64, elapsed_s: f64) -> Waveform {
        let steady =
            Self { law: SweepLaw::Line, start_hz: morse.tone_hz, end_hz: morse.tone_hz, audio_duty: 0.5, ..self };
        let (swept, toned) = (self.waveform(duration_s, elapsed_s), steady.waveform(duration_s, 0.0));
        let elements = morse.code.chars().flat_map(|one| [vec![false], vec![true; if one == '-' { 3 } else { 1 }]]);
        let is_keyed: Vec<bool> = elements.flatten().chain([false; 2]).collect();
        let render = move |out: &mut [Iq], first_s: f64, step_s: f64| {
            let time_s = |index: usize| first_s + step_s * index as f64;
            let count = ((is_keyed.len() as f64 * morse.dot_s - first_s) / step_s).ceil().max(0.0) as usize;
            let (letter, rest) = out.split_at_mut(count.min(out.len()));
            (toned.render)(letter, first_s, step_s);
            for (index, sample) in letter.iter_mut().enumerate() {
                if is_keyed.get((time_s(index) / morse.dot_s) as usize) != Some(&true) {
                    *sample = Iq::new(morse.rest_level as f32, 0.0);
                }
            }
            (swept.render)(rest, time_s(letter.len()), step_s);
        };
        Waveform { duration_s, render: Arc::new(render) }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct MorseShape {
    /// Dots and dashes, as `.` and `-`.
    pub code: &'static str,
    pub dot_s: f64,
    pub tone_hz: f64,
    /// The carrier between them, as a share of the tone's peaks.
    pub rest_level: f64,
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

/// FM with a 1 kHz tone, as a whistle into the microphone gives at the limiter's level.
pub(crate) fn whistle(duration_s: f64, deviation_hz: f64) -> Waveform {
    const TONE_HZ: f64 = 1000.0;
    let turns = deviation_hz / TONE_HZ / std::f64::consts::TAU;
    Waveform::new(duration_s, move |time_s| {
        phasor(turns * f64::from(phasor(TONE_HZ * time_s).im)) * ramped(time_s, duration_s, 0.005)
    })
}
