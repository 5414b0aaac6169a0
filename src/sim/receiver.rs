//! Virtual receivers: what each named model does to the signals on the air. The figures are typical, and not measured.

use std::f64::consts::TAU;

use super::air::NOMINAL_AMPLITUDE;
use crate::bench::ReceiverModel;
use crate::dsp::noise::Random;
use crate::dsp::{Iq, phasor, rotate};
use crate::signal::modulate::{Emission, speech};
use crate::signal::{Channel, Service, Tuning};

/// Enough to see a carrier 47 dB below each of the 3500 bursts of an endurance run.
pub(super) const USUAL_DB_HZ: f64 = 83.0;
/// The receiver's spike at its centre.
const DC_OFFSET: Iq = Iq::new(0.004, -0.003);
const MAINS_HZ: f64 = 50.0;
/// Hum and fading are held for this many samples.
const RUN: usize = 16;

/// Levels are amplitudes, as a share of that of a unit at its nominal power.
#[derive(Debug, Clone, Copy, Default)]
struct Flaws {
    crystal_ppm: f64,
    /// The crystal swings by this much, over some ten minutes.
    drift_ppm: f64,
    /// What the tuner's step adds at 406 MHz. It is in proportion lower down.
    tuner_hz: f64,
    /// The random walk of the phase, in rad² a second.
    phase_walk: f64,
    hum_rad: f64,
    image: f32,
    spur: f32,
    clicks_per_s: f64,
    /// Speech on a channel nearby.
    neighbour: f32,
    /// The amplitude of an echo whose path sways.
    echo: f32,
    is_eight_bit: bool,
}

impl Flaws {
    fn of(model: ReceiverModel) -> Self {
        let dongle = Self {
            crystal_ppm: 0.5,
            drift_ppm: 0.05,
            tuner_hz: 150.0,
            phase_walk: 0.012,
            hum_rad: 0.004,
            image: 0.006,
            spur: 0.002,
            is_eight_bit: true,
            ..Self::default()
        };
        match model {
            ReceiverModel::Ideal => Self::default(),
            ReceiverModel::TcxoDongle => dongle,
            ReceiverModel::CrystalDongle => Self { crystal_ppm: -45.0, drift_ppm: 0.5, ..dongle },
            ReceiverModel::NoisyShip => Self { spur: 0.03, clicks_per_s: 0.5, neighbour: 0.1, echo: 0.3, ..dongle },
        }
    }
}

/// The way from the air to one receiver's samples.
pub(super) struct FrontEnd {
    flaws: Flaws,
    db_hz: f64,
    random: Random,
    walked_rad: f64,
    rubbish: (Option<Tuning>, Vec<Iq>),
    /// The true time of the first sample at this tuning, from which the rubbish is counted.
    tuned_s: f64,
}

impl FrontEnd {
    /// `db_hz` is the carrier-to-noise density of a unit at its nominal power.
    pub fn new(model: ReceiverModel, db_hz: f64, seed: u64) -> Self {
        Self {
            flaws: Flaws::of(model),
            db_hz,
            random: Random::new(seed),
            walked_rad: 0.0,
            rubbish: (None, Vec::new()),
            tuned_s: 0.0,
        }
    }

    /// Whether something may happen in a span in which nothing is sent.
    pub fn has_clicks(&self) -> bool {
        self.flaws.clicks_per_s > 0.0
    }

    /// Where it really is when it is told to be somewhere.
    pub fn true_tuning(&self, told: Tuning) -> Tuning {
        let speed = 1.0 + self.flaws.crystal_ppm * 1e-6;
        Tuning { centre_hz: told.centre_hz * (speed - self.flaws.tuner_hz / 406e6), rate_hz: told.rate_hz * speed }
    }

    /// Samples of some emissions from the true time `first_s`.
    pub fn sample(&mut self, emissions: &[Emission], told: Tuning, first_s: f64, count: usize) -> Vec<Iq> {
        let (flaws, tuning) = (self.flaws, self.true_tuning(told));
        let noise_power = f64::from(NOMINAL_AMPLITUDE.powi(2)) * told.rate_hz / 10f64.powf(self.db_hz / 10.0);
        let mut samples = self.random.tabled_noise(count, noise_power);
        let mut signal = vec![Iq::ZERO; if emissions.is_empty() { 0 } else { count }];
        for emission in emissions {
            emission.add_to(&mut signal, first_s, tuning);
        }
        if flaws.phase_walk > 0.0 {
            self.disturb(&mut signal, tuning, first_s);
        }
        samples.iter_mut().zip(signal).for_each(|(sample, signal)| *sample = *sample + signal);
        if flaws.spur > 0.0 {
            self.add_rubbish(&mut samples, told, first_s);
        }
        for sample in &mut samples {
            *sample = *sample + (sample.conj() * flaws.image + DC_OFFSET);
        }
        if flaws.is_eight_bit {
            let parts: &mut [f32] = bytemuck::cast_slice_mut(&mut samples);
            // Adding and removing 1.5 * 2^23 rounds to a whole number, and does so in vectors.
            const ROUNDER: f32 = 12_582_912.0;
            for part in parts {
                *part = ((((*part * 128.0 + 127.5).clamp(0.0, 255.0) + ROUNDER) - ROUNDER) - 127.5) / 128.0;
            }
        }
        samples
    }

    /// Phase noise, hum, drift and fading.
    fn disturb(&mut self, signal: &mut [Iq], tuning: Tuning, first_s: f64) {
        const DRIFT_PERIOD_S: f64 = 600.0;
        let (flaws, run_s) = (self.flaws, RUN as f64 / tuning.rate_hz);
        let runs = signal.len().div_ceil(RUN);
        let steps = self.random.tabled_noise(runs, 2.0 * flaws.phase_walk * run_s);
        let drifted = |time_s: f64| {
            tuning.centre_hz * flaws.drift_ppm * 1e-6 * DRIFT_PERIOD_S / TAU * (TAU * time_s / DRIFT_PERIOD_S).cos()
        };
        // A block is too short for the drift to curve within it.
        let (first_turns, last_turns) = (drifted(first_s), drifted(first_s + run_s * runs as f64));
        // Held in steps like the rest, it would give every carrier spurs.
        let drift_in_run: [Iq; RUN] =
            std::array::from_fn(|at| phasor((last_turns - first_turns) * at as f64 / (runs * RUN).max(1) as f64));
        for (at, (run, step)) in signal.chunks_mut(RUN).zip(steps).enumerate() {
            let time_s = first_s + run_s * at as f64;
            self.walked_rad += f64::from(step.re);
            let drift_turns = first_turns + (last_turns - first_turns) * at as f64 / runs as f64;
            let hum_rad = flaws.hum_rad * f64::from(phasor(MAINS_HZ * time_s).im);
            // The echo's path sways by 10 cm.
            let sway_turns = 0.1 * tuning.centre_hz / 3e8 * f64::from(phasor(0.4 * time_s).im);
            let paths = (Iq::ONE + phasor(0.3 + sway_turns) * flaws.echo) / (1.0 + flaws.echo);
            let gain = paths * phasor(drift_turns + (self.walked_rad + hum_rad) / TAU);
            for (sample, drift) in run.iter_mut().zip(drift_in_run) {
                *sample = *sample * (gain * drift);
            }
        }
    }

    /// One second of a spur in each channel in view, and of speech beside it. It repeats without a seam.
    fn steady_rubbish(&self, told: Tuning) -> Vec<Iq> {
        let (flaws, mut second) = (self.flaws, vec![Iq::ZERO; told.rate_hz as usize]);
        let tuning = Tuning { centre_hz: told.centre_hz.round(), rate_hz: second.len() as f64 };
        for channel in Channel::decodable().into_iter().filter(|channel| told.sees(*channel)) {
            let (spur_hz, neighbour_hz) = match channel.service {
                Service::Beacon => (-7300.0, -100_000.0),
                Service::DscHf => (270.0, 4500.0),
                _ => (3100.0, -25_000.0),
            };
            let mut spur = vec![Iq::ONE * flaws.spur * NOMINAL_AMPLITUDE; second.len()];
            rotate(&mut spur, 0.0, (channel.middle_hz() + spur_hz - tuning.centre_hz) / tuning.rate_hz);
            second.iter_mut().zip(spur).for_each(|(sample, spur)| *sample = *sample + spur);
            if flaws.neighbour > 0.0 {
                let (voice, amplitude) =
                    (speech(1.0, channel.service != Service::DscHf), flaws.neighbour * NOMINAL_AMPLITUDE);
                Emission::new(voice, 0.0, channel.middle_hz() + neighbour_hz, amplitude).add_to(
                    &mut second,
                    0.0,
                    tuning,
                );
            }
        }
        second
    }

    fn add_rubbish(&mut self, samples: &mut [Iq], told: Tuning, first_s: f64) {
        let (flaws, tuning) = (self.flaws, self.true_tuning(told));
        if self.rubbish.0 != Some(told) {
            self.rubbish = (Some(told), self.steady_rubbish(told));
            self.tuned_s = first_s;
        }
        let first = ((first_s - self.tuned_s) * tuning.rate_hz + 0.499) as usize % self.rubbish.1.len();
        let repeated = self.rubbish.1[first..].iter().chain(self.rubbish.1.iter().cycle());
        samples.iter_mut().zip(repeated).for_each(|(sample, rubbish)| *sample = *sample + rubbish);
        let mut next = 0.0;
        while self.has_clicks() {
            next -= self.random.between(f64::MIN_POSITIVE, 1.0).ln() * tuning.rate_hz / flaws.clicks_per_s;
            let Some(struck) = samples.get_mut(next as usize..next as usize + 2) else { break };
            let click = phasor(self.random.between(0.0, 1.0)) * NOMINAL_AMPLITUDE;
            struck.iter_mut().for_each(|sample| *sample += click);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::mean_iq;

    #[test]
    fn drift_gives_a_carrier_no_spurs() {
        let mut front_end = FrontEnd::new(ReceiverModel::CrystalDongle, USUAL_DB_HZ, 1);
        let mut carrier = vec![Iq::ONE; 24_000];
        // The drift is greatest a quarter of the way through its period.
        front_end.disturb(&mut carrier, Tuning { centre_hz: 406e6, rate_hz: 240e3 }, 150.0);
        let turns: Vec<Iq> = carrier.windows(2).map(|pair| pair[1] * pair[0].conj()).collect();
        let within_a_run = mean_iq(&turns.iter().copied().step_by(RUN).collect::<Vec<_>>());
        assert!((within_a_run.arg() / mean_iq(&turns).arg() - 1.0).abs() < 0.05);
    }
}
