//! Modulators. Each is a function of time, so that it can be sampled at any rate and from any moment.

mod ais;
mod beacon;
mod dsc;
mod tone;

use std::sync::Arc;

pub(crate) use self::ais::{AisShape, GmskPhase};
pub(crate) use self::beacon::{EdgeShape, FgbShape, SgbShape};
pub(crate) use self::dsc::DscShape;
pub(crate) use self::tone::{HomerShape, MorseShape, SweepLaw, speech, whistle};
use super::Tuning;
use crate::dsp::{Iq, phasor, rotate};

type Render = dyn Fn(&mut [Iq], f64, f64) + Send + Sync;

/// The time constant in which a battery sags and an amplifier warms.
const SAGGING_S: f64 = 0.3;

/// What keying a power amplifier does: it pulls the synthesiser, which recovers, and the power then sags.
#[derive(Debug, Clone, Copy)]
pub(crate) struct KeyUp {
    pub pull_hz: f64,
    pub settling_s: f64,
    pub sag_db: f64,
}

/// A complex envelope of about unit amplitude.
#[derive(Clone)]
pub(crate) struct Waveform {
    pub duration_s: f64,
    render: Arc<Render>,
}

impl Waveform {
    fn new(duration_s: f64, at: impl Fn(f64) -> Iq + Send + Sync + 'static) -> Self {
        let render = move |out: &mut [Iq], first_s: f64, step_s: f64| {
            out.iter_mut().enumerate().for_each(|(index, sample)| *sample = at(first_s + step_s * index as f64));
        };
        Self { duration_s, render: Arc::new(render) }
    }

    #[cfg(unix)]
    pub fn of_samples(samples: Vec<Iq>, rate_hz: f64) -> Self {
        Self::new(samples.len() as f64 / rate_hz, move |time_s| {
            crate::dsp::series::interpolate(&samples, time_s * rate_hz)
        })
    }

    /// A carrier whose phase, in turns, runs straight but for a corner every `straight_s`.
    fn of_turns(duration_s: f64, straight_s: f64, turns: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        let render = move |mut out: &mut [Iq], first_s: f64, step_s: f64| {
            let mut done = 0;
            while !out.is_empty() {
                let time_s = first_s + step_s * done as f64;
                let count = (((straight_s - time_s.rem_euclid(straight_s)) / step_s) as usize).clamp(1, out.len());
                let (run, rest) = out.split_at_mut(count);
                run.fill(Iq::ONE);
                let last = (count - 1).max(1) as f64;
                rotate(run, turns(time_s), (turns(time_s + step_s * last) - turns(time_s)) / last);
                out = rest;
                done += count;
            }
        };
        Self { duration_s, render: Arc::new(render) }
    }

    /// An unmodulated carrier.
    pub fn carrier(duration_s: f64) -> Self {
        Self::new(duration_s, |_| Iq::ONE)
    }

    /// The same with an amplitude that takes `ramp_s` to climb and to fall.
    pub fn faded(self, ramp_s: f64) -> Self {
        let duration_s = self.duration_s;
        let render = move |out: &mut [Iq], first_s: f64, step_s: f64| {
            (self.render)(out, first_s, step_s);
            if first_s >= ramp_s && first_s + step_s * out.len() as f64 <= duration_s - ramp_s {
                return;
            }
            for (index, sample) in out.iter_mut().enumerate() {
                *sample = *sample * ramped(first_s + step_s * index as f64, duration_s, ramp_s);
            }
        };
        Self { duration_s, render: Arc::new(render) }
    }

    /// The same from a clock that is `early_s(time)` ahead. That must change slowly.
    pub fn clocked(self, early_s: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        const RUN: usize = 32;
        let render = move |out: &mut [Iq], first_s: f64, step_s: f64| {
            for (at, run) in out.chunks_mut(RUN).enumerate() {
                let run_s = first_s + step_s * (at * RUN) as f64;
                (self.render)(run, run_s + early_s(run_s), step_s);
            }
        };
        Self { duration_s: self.duration_s, render: Arc::new(render) }
    }

    /// The same through a real power amplifier.
    pub fn keyed_up(self, key_up: KeyUp) -> Self {
        const RUN: usize = 32;
        let KeyUp { pull_hz, settling_s, sag_db } = key_up;
        let render = move |out: &mut [Iq], first_s: f64, step_s: f64| {
            (self.render)(out, first_s, step_s);
            // Each part decays by a fixed ratio from one run, or one sample, to the next.
            let decay = |time_s: f64, constant_s: f64| (-time_s / constant_s).exp();
            let (mut unsagged, run_ratio) = (decay(first_s, SAGGING_S), decay(step_s * RUN as f64, SAGGING_S));
            for run in out.chunks_mut(RUN) {
                let gain = (-0.115 * (sag_db * (1.0 - unsagged)) as f32).exp();
                run.iter_mut().for_each(|sample| *sample = *sample * gain);
                unsagged *= run_ratio;
            }
            let (mut turns, ratio) = (-pull_hz * settling_s * decay(first_s, settling_s), decay(step_s, settling_s));
            for sample in out.iter_mut().take(((15.0 * settling_s - first_s) / step_s) as usize) {
                *sample = *sample * phasor(turns);
                turns *= ratio;
            }
        };
        Self { duration_s: self.duration_s, render: Arc::new(render) }
    }

    /// The same with plain carrier before and after, as an FM transmitter sends around its modem's tones.
    pub fn between_carrier(self, before_s: f64, after_s: f64) -> Self {
        let (inner_s, duration_s) = (self.duration_s, before_s + self.duration_s + after_s);
        let render = move |out: &mut [Iq], first_s: f64, step_s: f64| {
            let index = |time_s: f64| (((time_s - first_s) / step_s).ceil().max(0.0) as usize).min(out.len());
            let inner = index(before_s)..index(before_s + inner_s);
            out.fill(Iq::ONE);
            (self.render)(&mut out[inner.clone()], first_s + step_s * inner.start as f64 - before_s, step_s);
        };
        Self { duration_s, render: Arc::new(render) }
    }

    pub fn sampled(&self, rate_hz: f64) -> Vec<Iq> {
        let mut samples = vec![Iq::ZERO; (self.duration_s * rate_hz) as usize];
        (self.render)(&mut samples, 0.0, 1.0 / rate_hz);
        samples
    }
}

/// An amplitude that climbs over `ramp_s` from zero, and falls likewise to `duration_s`.
fn ramped(time_s: f64, duration_s: f64, ramp_s: f64) -> f32 {
    (time_s.min(duration_s - time_s) / ramp_s).clamp(0.0, 1.0) as f32
}

/// A waveform on the air.
#[derive(Clone)]
pub(crate) struct Emission {
    pub waveform: Waveform,
    pub start_s: f64,
    /// Sooner than the waveform's own end, if the transmitter was stopped.
    pub end_s: f64,
    pub carrier_hz: f64,
    pub amplitude: f32,
}

impl Emission {
    pub fn new(waveform: Waveform, start_s: f64, carrier_hz: f64, amplitude: f32) -> Self {
        Self { end_s: start_s + waveform.duration_s, waveform, start_s, carrier_hz, amplitude }
    }

    pub fn is_in_view(&self, tuning: Tuning) -> bool {
        (self.carrier_hz - tuning.centre_hz).abs() < tuning.rate_hz / 2.0
    }

    /// Adds what a receiver would see of it to samples that start at `first_s`.
    pub fn add_to(&self, samples: &mut [Iq], first_s: f64, tuning: Tuning) {
        let index = |time_s: f64| (((time_s - first_s) * tuning.rate_hz).ceil().max(0.0) as usize).min(samples.len());
        let span = index(self.start_s)..index(self.end_s);
        if span.is_empty() || !self.is_in_view(tuning) {
            return;
        }
        let (since_s, offset_hz) =
            (first_s - self.start_s + span.start as f64 / tuning.rate_hz, self.carrier_hz - tuning.centre_hz);
        let mut signal = vec![Iq::ZERO; span.len()];
        (self.waveform.render)(&mut signal, since_s, 1.0 / tuning.rate_hz);
        rotate(&mut signal, offset_hz * since_s + self.start_s.fract(), offset_hz / tuning.rate_hz);
        samples[span].iter_mut().zip(signal).for_each(|(sample, signal)| *sample = *sample + signal * self.amplitude);
    }
}
