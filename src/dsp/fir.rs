//! A band-pass decimator.

use std::f64::consts::PI;

use super::{Iq, append, phasor, rotate};

/// Floats in one step of the inner loop: one AVX-512 register, or two of AVX2.
const LANES: usize = 16;
/// Outputs whose lanes are added up together, so that one's sum does not hold up the next one's products.
const BATCH: usize = 32;
const PIECE: usize = 2048;

/// Frequencies are in cycles an input sample.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Band {
    pub shift: f64,
    pub pass: f64,
    pub stop: f64,
}

impl Band {
    /// The length of its filter.
    pub fn taps(self, rejection_db: f64) -> usize {
        2 * half_length(self.pass, self.stop, rejection_db) + 1
    }
}

/// The taps to either side of the middle one, by Kaiser's formula.
fn half_length(pass: f64, stop: f64, rejection_db: f64) -> usize {
    ((rejection_db - 8.0) / (14.36 * (stop - pass)) / 2.0).ceil().max(1.0) as usize
}

/// A Kaiser low-pass of odd length and unit gain. Frequencies are in cycles a sample.
pub(super) fn low_pass(pass: f64, stop: f64, rejection_db: f64) -> Vec<f64> {
    let bessel = |x: f64| {
        (1..30)
            .scan(1.0, |term, k| Some(std::mem::replace(term, *term * (x / 2.0 / f64::from(k)).powi(2))))
            .sum::<f64>()
    };
    let half = half_length(pass, stop, rejection_db) as i64;
    let (beta, width) = (0.1102 * (rejection_db - 8.7), (pass + stop).min(1.0));
    let tap = |n: i64| {
        let x = PI * width * n as f64;
        (if n == 0 { 1.0 } else { x.sin() / x }) * bessel(beta * (1.0 - (n as f64 / half as f64).powi(2)).sqrt())
    };
    let taps: Vec<f64> = (-half..=half).map(tap).collect();
    let gain: f64 = taps.iter().sum();
    taps.iter().map(|tap| tap / gain).collect()
}

/// Up to this factor the input is mixed, so that the taps stay real. Beyond it the taps are turned instead, so that the
/// mixer runs only at the output rate.
const MOST_FOR_MIXING_FIRST: usize = 6;

/// One step of the inner loop. A load that straddles two lines of the cache takes twice as long.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct TapBlock([[f32; LANES]; 2]);

enum Taps {
    /// Those that meet each phase of the input, and room to sort the input by phase.
    Real { by_phase: Vec<Vec<f32>>, phases: Vec<Vec<Iq>> },
    /// What interleaved samples are multiplied by for the real part of an output, and for the imaginary.
    Turned(Vec<TapBlock>),
}

/// Brings one frequency to zero, filters and decimates. Output `k` stands at the time of input `k * factor`.
pub(crate) struct Decimator {
    taps: Taps,
    /// The inputs that one output spans, with any padding.
    length: usize,
    half_length: usize,
    factor: usize,
    shift: f64,
    pending: Vec<Iq>,
    produced: u64,
}

impl Decimator {
    /// Frequencies are in cycles an input sample.
    pub fn new(shift: f64, pass: f64, stop: f64, factor: usize, rejection_db: f64) -> Self {
        let mut prototype: Vec<f32> = low_pass(pass, stop, rejection_db).into_iter().map(|tap| tap as f32).collect();
        let half_length = prototype.len() / 2;
        let taps = if factor <= MOST_FOR_MIXING_FIRST {
            prototype.resize(prototype.len().next_multiple_of(factor), 0.0);
            let of_phase = |phase: usize| prototype[phase..].iter().step_by(factor).copied().collect();
            Taps::Real { by_phase: (0..factor).map(of_phase).collect(), phases: vec![Vec::new(); factor] }
        } else {
            prototype.resize(prototype.len().max(factor).next_multiple_of(LANES / 2), 0.0);
            let turned = |(n, tap): (usize, &f32)| phasor(shift * (half_length as f64 - n as f64)) * tap;
            let complex: Vec<Iq> = prototype.iter().enumerate().map(turned).collect();
            let part = |run: &[Iq], of: fn(Iq) -> [f32; 2]| std::array::from_fn(|lane| of(run[lane / 2])[lane % 2]);
            let run = |run: &[Iq]| TapBlock([part(run, |tap| [tap.re, -tap.im]), part(run, |tap| [tap.im, tap.re])]);
            Taps::Turned(complex.chunks(LANES / 2).map(run).collect())
        };
        let (length, pending) = (prototype.len(), vec![Iq::ZERO; half_length]);
        Self { taps, length, half_length, factor, shift, pending, produced: 0 }
    }

    pub fn factor(&self) -> usize {
        self.factor
    }

    pub fn push(&mut self, input: &[Iq], output: &mut Vec<Iq>) {
        // A long capture goes through in pieces that stay in the cache.
        for piece in input.chunks(PIECE * self.factor) {
            self.push_piece(piece, output);
        }
    }

    fn push_piece(&mut self, input: &[Iq], output: &mut Vec<Iq>) {
        let (held, before) = (self.pending.len(), output.len());
        append(&mut self.pending, input);
        let step = -self.shift * self.factor as f64;
        let turns = (step * self.produced as f64).fract();
        match &mut self.taps {
            Taps::Real { by_phase, phases } => {
                let first_turns = turns - self.shift * (held as f64 - self.half_length as f64);
                rotate(&mut self.pending[held..], first_turns, -self.shift);
                let count = (self.pending.len() + self.factor).saturating_sub(self.length) / self.factor;
                for (phase, sorted) in phases.iter_mut().enumerate() {
                    take_phase(&self.pending, phase, self.factor, sorted);
                }
                convolve_phases(phases, by_phase, count, output);
            }
            Taps::Turned(runs) => {
                convolve(bytemuck::cast_slice(&self.pending), runs, 2 * self.factor, output);
                rotate(&mut output[before..], turns, step);
            }
        }
        let count = output.len() - before;
        self.produced += count as u64;
        self.pending.drain(..count * self.factor);
    }

    /// Gives the outputs that were waiting for later input.
    pub fn flush(&mut self, output: &mut Vec<Iq>) {
        self.push(&vec![Iq::ZERO; self.length - self.half_length - 1], output);
    }

    /// Forgets the past, and goes on as if `outputs` had been produced.
    pub fn restart(&mut self, outputs: u64) {
        self.pending = vec![Iq::ZERO; self.half_length];
        self.produced = outputs;
    }
}

/// Every `factor`th sample from one on, and then a batch of padding.
fn take_phase(samples: &[Iq], phase: usize, factor: usize, sorted: &mut Vec<Iq>) {
    let count = samples.len() / factor;
    sorted.resize(count + BATCH, Iq::ZERO);
    for (at, sample) in sorted[..count].iter_mut().enumerate() {
        *sample = samples[at * factor + phase];
    }
}

/// `sum + a * b`, in one instruction where the processor that a function is built for has it.
macro_rules! add_product {
    ($sum:expr, $a:expr, $b:expr) => {
        if multiversion::target::target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64")) {
            f32::mul_add($a, $b, $sum)
        } else {
            $sum + $a * $b
        }
    };
}

/// Each phase must run on for a batch beyond what `count` outputs need.
#[multiversion::multiversion(targets("x86_64+avx512f+fma", "x86_64+avx2+fma"))]
fn convolve_phases(phases: &[Vec<Iq>], taps_by_phase: &[Vec<f32>], count: usize, output: &mut Vec<Iq>) {
    for first in (0..count).step_by(BATCH) {
        let mut sums = [0.0f32; 2 * BATCH];
        for (phase, taps) in taps_by_phase.iter().enumerate() {
            let parts: &[f32] = bytemuck::cast_slice(&phases[phase][first..first + taps.len() + BATCH - 1]);
            for (at, tap) in taps.iter().enumerate() {
                let window = &parts[2 * at..][..2 * BATCH];
                for lane in 0..2 * BATCH {
                    sums[lane] = add_product!(sums[lane], window[lane], *tap);
                }
            }
        }
        // A copy is handed on, so that the sums themselves can stay in the registers.
        let done: [Iq; BATCH] = bytemuck::cast(sums);
        append(output, &done[..BATCH.min(count - first)]);
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f+fma", "x86_64+avx2+fma"))]
fn convolve(input: &[f32], runs: &[TapBlock], step: usize, output: &mut Vec<Iq>) {
    // Outputs that share each loading of the taps. Their sums must all fit the registers.
    const TOGETHER: usize = if multiversion::target::target_cfg_f!(target_feature = "avx512f") { 4 } else { 2 };
    let outputs = input.windows(runs.len() * LANES).step_by(step).len();
    let mut batch = [[[[0.0f32; LANES]; 2]; TOGETHER]; BATCH / TOGETHER];
    for first in (0..outputs).step_by(BATCH) {
        let count = BATCH.min(outputs - first);
        for (group, done) in batch.iter_mut().enumerate().take(count.div_ceil(TOGETHER)) {
            // A last group that is not full works out its last output several times.
            let window = |place: usize| {
                let start = step * (first + group * TOGETHER + place).min(outputs - 1);
                &input[start..].as_chunks::<LANES>().0[..runs.len()]
            };
            // Built in a loop, they would have their lengths checked at every step.
            let windows = [window(0), window(1), window(2 % TOGETHER), window(3 % TOGETHER)];
            let mut sums = [[[0.0f32; LANES]; 2]; TOGETHER];
            for (at, &TapBlock([real, imaginary])) in runs.iter().enumerate() {
                for place in 0..TOGETHER {
                    let samples = windows[place][at];
                    for lane in 0..LANES {
                        sums[place][0][lane] = add_product!(sums[place][0][lane], samples[lane], real[lane]);
                        sums[place][1][lane] = add_product!(sums[place][1][lane], samples[lane], imaginary[lane]);
                    }
                }
            }
            *done = sums;
        }
        // Hiding the sums stops the compiler from shuffling lanes inside one loop to suit the next.
        let mut fours = [[0.0f32; 4]; 2 * BATCH];
        for (four, lanes) in fours.iter_mut().zip(std::hint::black_box(&batch).as_flattened().as_flattened()) {
            let quarters: [[f32; 4]; 4] = bytemuck::cast(*lanes);
            for lane in 0..4 {
                four[lane] = (quarters[0][lane] + quarters[2][lane]) + (quarters[1][lane] + quarters[3][lane]);
            }
            std::hint::black_box(four);
        }
        let mut totals = [0.0f32; 2 * BATCH];
        for (total, four) in totals.iter_mut().zip(&fours) {
            *total = (four[0] + four[1]) + (four[2] + four[3]);
        }
        append(output, &bytemuck::cast_slice(&totals)[..count]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case::passes_without_delay(0.21, 1.0)]
    #[case::rejects(0.3, 0.0)]
    fn a_tone_through_uneven_blocks(
        #[case] frequency: f64,
        #[case] gain: f32,
        #[values(1, 2, 5, 10)] factor: usize,
        #[values(7, 333, 4000)] block: usize,
    ) {
        let input: Vec<Iq> = (0..4000).map(|n| phasor(frequency * f64::from(n))).collect();
        let (mut decimator, mut output) = (Decimator::new(0.2, 0.03, 0.07, factor, 80.0), Vec::new());
        for block in input.chunks(block) {
            decimator.push(block, &mut output);
        }
        decimator.flush(&mut output);
        assert_eq!(output.len(), 4000 / factor);
        let expected = |k: usize| phasor((frequency - 0.2) * (factor * k) as f64) * gain;
        assert!((200 / factor..3800 / factor).all(|k| (output[k] - expected(k)).norm() < 3e-4));
    }
}
