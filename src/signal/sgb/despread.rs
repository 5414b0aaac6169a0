//! Correlating a second-generation burst with its codes, one symbol at a time.
//!
//! The chips are matched with a Gaussian. It suits any shape of chip, and it has no corner, so the timing does not
//! depend on where the samples fall within a chip, even when the two keep step.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::LazyLock;

use super::spreading::Codes;
use super::{CHIPS_PER_SYMBOL, PREAMBLE_SYMBOLS, SYMBOLS};
use crate::dsp::series::{smooth, unwrapped};
use crate::dsp::stats::mean;
use crate::dsp::wander::{self, Trend};
use crate::dsp::{Capture, Iq, phasor};
use crate::protocol::Bits;

pub(super) const SYMBOL_S: f64 = 1.0 / SYMBOLS as f64;
/// The first and last symbols hold the power ramps.
pub(super) const STEADY: Range<usize> = 1..SYMBOLS - 1;

#[derive(Debug, Clone, Copy)]
pub(super) struct Clock {
    pub start_s: f64,
    pub rate_hz: f64,
    pub q_delay_chips: f64,
}

/// One symbol of one arm, turned so that the carrier is near zero phase and the data is removed.
#[derive(Debug, Clone, Copy)]
pub(super) struct Symbol {
    pub is_one: bool,
    pub amplitude: f64,
    /// How late its chips are against the clock.
    pub late_chips: f64,
}

pub(super) struct Despread {
    pub clock: Clock,
    pub arms: [Vec<Symbol>; 2],
    /// The carrier's phase in each symbol.
    pub phases_rad: Vec<f64>,
}

const PULSE_SIGMA_CHIPS: f64 = 0.27;
const PULSE_STEPS: usize = 4096;
/// The curvature of the correlation's peak, in each chip squared, from square chips to the sharpest.
const CURVATURES: (f64, f64) = (4.0, 10.0);

/// The Gaussian and its first two derivatives, from the middle of a chip to the middle of the next. A fourth part
/// fills out a vector register.
static PULSE: LazyLock<Vec<[f32; 4]>> = LazyLock::new(|| {
    let point = |step: usize| {
        let (chips, sharpness) = ((step as f64 + 0.5) / PULSE_STEPS as f64, PULSE_SIGMA_CHIPS.powi(-2));
        let height = (-0.5 * chips * chips * sharpness).exp();
        [1.0, -chips * sharpness, sharpness * (chips * chips * sharpness - 1.0), 0.0].map(|part| (part * height) as f32)
    };
    (0..PULSE_STEPS).map(point).collect()
});

/// What running the pulse backwards does to each part.
const MIRRORED: [f32; 4] = [1.0, -1.0, 1.0, 1.0];

/// A symbol's correlation with the pulse, and with its slope and curvature.
fn correlate(capture: &Capture, code: &[f32], clock: Clock, arm: usize, symbol: usize) -> [Iq; 3] {
    let first_chip = (symbol * CHIPS_PER_SYMBOL) as f64 + clock.q_delay_chips * arm as f64;
    // The middles of the chips just outside the symbol, which belong to other bits and count for nothing here.
    let from_s = clock.start_s + (first_chip - 0.5) / clock.rate_hz;
    let span = capture.indices(from_s, from_s + (CHIPS_PER_SYMBOL + 1) as f64 / clock.rate_hz);
    let mut chips = [0.0; CHIPS_PER_SYMBOL + 2];
    chips[1..=CHIPS_PER_SYMBOL].copy_from_slice(&code[symbol * CHIPS_PER_SYMBOL..][..CHIPS_PER_SYMBOL]);
    let step = PULSE_STEPS as f64 * clock.rate_hz / capture.rate_hz;
    let first = (capture.time_s(span.start as f64) - from_s) * capture.rate_hz * step;
    // The place among the chips is kept in fixed point, with this many parts to a step of the pulse.
    const FINE: f64 = (1u64 << 32) as f64;
    let (pulse, mut place, step) = (&PULSE[..PULSE_STEPS], (first * FINE) as u64, (step * FINE) as u64);
    let (mut real, mut imaginary) = ([0.0f32; 4], [0.0f32; 4]);
    for sample in &capture.samples[span] {
        let whole = (place >> 32) as usize;
        let (chip, within) = ((whole / PULSE_STEPS).min(CHIPS_PER_SYMBOL), whole % PULSE_STEPS);
        let (past, coming) = (pulse[within], pulse[PULSE_STEPS - 1 - within]);
        for part in 0..4 {
            let weight = chips[chip] * past[part] + chips[chip + 1] * MIRRORED[part] * coming[part];
            real[part] += sample.re * weight;
            imaginary[part] += sample.im * weight;
        }
        place += step;
    }
    // Hiding the sums keeps the compiler from dropping the fourth part, and with it the vectors.
    let (real, imaginary) = std::hint::black_box((real, imaginary));
    let turn = if arm == 1 { -Iq::I } else { Iq::ONE } * (clock.rate_hz / capture.rate_hz) as f32;
    [0, 1, 2].map(|part| Iq::new(real[part], imaginary[part]) * turn)
}

impl Despread {
    /// The energy that a clock gathers, from a sample of the symbols.
    pub fn energy(capture: &Capture, codes: &Codes, clock: Clock) -> f64 {
        (0..SYMBOLS)
            .step_by(4)
            .map(|symbol| f64::from(correlate(capture, &codes[0], clock, 0, symbol)[0].norm_sqr()))
            .sum()
    }

    /// The square of each symbol, which has twice the carrier's phase and no data.
    pub fn squares(capture: &Capture, codes: &Codes, clock: Clock) -> Capture {
        let square = |symbol| (0..2).map(|arm| correlate(capture, &codes[arm], clock, arm, symbol)[0].powi(2)).sum();
        let start_s = clock.start_s + SYMBOL_S / 2.0;
        Capture { samples: (0..SYMBOLS).map(square).collect(), rate_hz: 1.0 / SYMBOL_S, centre_hz: 0.0, start_s }
    }

    pub fn of(capture: &Capture, codes: &Codes, clock: Clock) -> Self {
        let raw = [0, 1].map(|arm| {
            (0..SYMBOLS).map(|symbol| correlate(capture, &codes[arm], clock, arm, symbol)).collect::<Vec<_>>()
        });
        // Squaring removes the data, and the preamble's zeros settle the half turn that it leaves open.
        let squares: Vec<Iq> =
            (0..SYMBOLS).map(|symbol| raw[0][symbol][0].powi(2) + raw[1][symbol][0].powi(2)).collect();
        let mut carrier: Vec<Iq> =
            unwrapped(smooth(&squares, 4)).iter().map(|phase| phasor(phase / 2.0 / TAU)).collect();
        if (0..PREAMBLE_SYMBOLS)
            .map(|symbol| ((raw[0][symbol][0] + raw[1][symbol][0]) * carrier[symbol].conj()).re)
            .sum::<f32>()
            < 0.0
        {
            carrier.iter_mut().for_each(|phasor| *phasor = -*phasor);
        }
        let sign = |arm: usize, symbol: usize| (raw[arm][symbol][0] * carrier[symbol].conj()).re.signum();
        // What each arm leaks into the other cancels in their sum.
        let both: Vec<Iq> = (0..SYMBOLS)
            .map(|symbol| raw[0][symbol][0] * sign(0, symbol) + raw[1][symbol][0] * sign(1, symbol))
            .collect();
        let arms = [0, 1].map(|arm| {
            let along = |value: Iq, symbol: usize| {
                f64::from(
                    (value * both[symbol].conj()).re * sign(arm, symbol) / both[symbol].norm().max(f32::MIN_POSITIVE),
                )
            };
            let parts = |part: usize| -> Vec<f64> {
                (0..SYMBOLS).map(|symbol| along(raw[arm][symbol][part], symbol)).collect()
            };
            let (amplitudes, slopes) = (parts(0), parts(1));
            let curvature = (-mean(&parts(2)) / mean(&amplitudes)).clamp(CURVATURES.0, CURVATURES.1);
            // A fade scales the slope as it does the amplitude.
            let level = |symbol: usize| mean(&amplitudes[symbol.saturating_sub(8)..(symbol + 9).min(SYMBOLS)]);
            let read = |symbol: usize| Symbol {
                is_one: sign(arm, symbol) < 0.0,
                amplitude: amplitudes[symbol],
                late_chips: -slopes[symbol] / (curvature * level(symbol).max(0.2 * mean(&amplitudes))),
            };
            (0..SYMBOLS).map(read).collect()
        });
        Self { clock, arms, phases_rad: unwrapped(both) }
    }

    pub fn message_bits(&self) -> Bits {
        Bits((PREAMBLE_SYMBOLS..SYMBOLS).flat_map(|symbol| [0, 1].map(|arm| self.arms[arm][symbol].is_one)).collect())
    }

    /// The mean lateness of both arms' chips in a symbol.
    pub fn late_chips(&self, symbol: usize) -> f64 {
        self.arms[0][symbol].late_chips.midpoint(self.arms[1][symbol].late_chips)
    }

    /// How much later Q's chips are than I's, in each of some symbols.
    pub fn q_late_chips(&self, symbols: Range<usize>) -> Vec<f64> {
        symbols.map(|symbol| self.arms[1][symbol].late_chips - self.arms[0][symbol].late_chips).collect()
    }

    /// How fast the chips fall behind the clock over some symbols, in chips a second.
    pub fn slip(&self, symbols: Range<usize>) -> Option<Trend<1>> {
        wander::trend(symbols.map(|symbol| ([(symbol as f64 + 0.5) * SYMBOL_S], self.late_chips(symbol))))
    }

    /// A better clock, and the most that it moves any chip.
    pub fn corrected_clock(&self) -> Option<(Clock, f64)> {
        let (slip, q_late) = (self.slip(STEADY)?, mean(&self.q_late_chips(STEADY)));
        let (late, slipping) = (mean(&slip.residuals) - q_late / 2.0, slip.fit.values[0]);
        let Clock { start_s, rate_hz, q_delay_chips } = self.clock;
        let corrected = Clock {
            start_s: start_s + late / rate_hz,
            rate_hz: rate_hz - slipping,
            q_delay_chips: q_delay_chips + q_late,
        };
        let moved_chips = late.abs().max((late + slipping).abs()) + q_late.abs();
        (moved_chips < 3.0).then_some((corrected, moved_chips))
    }
}
