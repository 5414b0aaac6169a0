//! Correlating a second-generation burst with its codes, one symbol at a time.

use std::f64::consts::{PI, TAU};

use super::spreading::Codes;
use super::{CHIPS_PER_SYMBOL, PREAMBLE_SYMBOLS, SYMBOLS};
use crate::dsp::series::{smooth, unwrapped};
use crate::dsp::stats::{Fit, fit, mean};
use crate::dsp::{Capture, Iq, phasor};
use crate::protocol::Bits;

pub(super) const SYMBOL_S: f64 = 1.0 / SYMBOLS as f64;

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

/// A symbol's correlation with half-sine chips, and with their slope.
fn correlate(capture: &Capture, code: &[f32], clock: Clock, arm: usize, symbol: usize) -> (Iq, Iq) {
    let first_s =
        clock.start_s + ((symbol * CHIPS_PER_SYMBOL) as f64 + clock.q_delay_chips * arm as f64) / clock.rate_hz;
    let span = capture.indices(first_s, first_s + CHIPS_PER_SYMBOL as f64 / clock.rate_hz);
    let (step, first) =
        (clock.rate_hz / capture.rate_hz, (capture.time_s(span.start as f64) - first_s) * clock.rate_hz);
    let (mut prompt, mut slope, mut weight) = (Iq::ZERO, Iq::ZERO, f32::MIN_POSITIVE);
    for (index, sample) in capture.samples[span].iter().enumerate() {
        let chips = first + step * index as f64;
        let chip = (chips as usize).min(CHIPS_PER_SYMBOL - 1);
        let (pulse, despread) = (phasor((chips - chip as f64) / 2.0), sample * code[symbol * CHIPS_PER_SYMBOL + chip]);
        prompt += despread * pulse.im;
        slope += despread * pulse.re;
        weight += pulse.im * pulse.im;
    }
    let turn = if arm == 1 { -Iq::I } else { Iq::ONE } / weight;
    (prompt * turn, slope * turn)
}

impl Despread {
    /// The energy that a clock gathers, from a sample of the symbols.
    pub fn energy(capture: &Capture, codes: &Codes, clock: Clock) -> f64 {
        (0..SYMBOLS)
            .step_by(4)
            .map(|symbol| f64::from(correlate(capture, &codes[0], clock, 0, symbol).0.norm_sqr()))
            .sum()
    }

    pub fn of(capture: &Capture, codes: &Codes, clock: Clock) -> Self {
        let raw = [0, 1].map(|arm| {
            (0..SYMBOLS).map(|symbol| correlate(capture, &codes[arm], clock, arm, symbol)).collect::<Vec<_>>()
        });
        // Squaring removes the data, and the preamble's zeros settle the half turn that it leaves open.
        let squares: Vec<Iq> = (0..SYMBOLS).map(|symbol| raw[0][symbol].0.powi(2) + raw[1][symbol].0.powi(2)).collect();
        let mut carrier: Vec<Iq> =
            unwrapped(smooth(&squares, 4)).iter().map(|phase| phasor(phase / 2.0 / TAU)).collect();
        if (0..PREAMBLE_SYMBOLS)
            .map(|symbol| ((raw[0][symbol].0 + raw[1][symbol].0) * carrier[symbol].conj()).re)
            .sum::<f32>()
            < 0.0
        {
            carrier.iter_mut().for_each(|phasor| *phasor = -*phasor);
        }
        let sign = |arm: usize, symbol: usize| (raw[arm][symbol].0 * carrier[symbol].conj()).re.signum();
        // What each arm leaks into the other cancels in their sum.
        let both: Vec<Iq> = (0..SYMBOLS)
            .map(|symbol| raw[0][symbol].0 * sign(0, symbol) + raw[1][symbol].0 * sign(1, symbol))
            .collect();
        let arms = [0, 1].map(|arm| {
            let along = |value: Iq, symbol: usize| {
                f64::from(
                    (value * both[symbol].conj()).re * sign(arm, symbol) / both[symbol].norm().max(f32::MIN_POSITIVE),
                )
            };
            let level = mean(&(0..SYMBOLS).map(|symbol| along(raw[arm][symbol].0, symbol)).collect::<Vec<_>>());
            let read = |symbol: usize| Symbol {
                is_one: sign(arm, symbol) < 0.0,
                amplitude: along(raw[arm][symbol].0, symbol),
                late_chips: -along(raw[arm][symbol].1, symbol) / (PI * level),
            };
            (0..SYMBOLS).map(read).collect()
        });
        Self { clock, arms, phases_rad: unwrapped(both) }
    }

    pub fn message_bits(&self) -> Bits {
        Bits((PREAMBLE_SYMBOLS..SYMBOLS).flat_map(|symbol| [0, 1].map(|arm| self.arms[arm][symbol].is_one)).collect())
    }

    /// Fits the lateness of the chips in some symbols: its value at the start, its rate, and Q's extra delay.
    pub fn timing(&self, symbols: std::ops::Range<usize>) -> Option<Fit<3>> {
        let row = |arm: usize, symbol: usize| {
            ([1.0, (symbol as f64 + 0.5) * SYMBOL_S, arm as f64], self.arms[arm][symbol].late_chips)
        };
        fit(symbols.flat_map(|symbol| [row(0, symbol), row(1, symbol)]))
    }

    /// A better clock, and the most that it moves any chip.
    pub fn corrected_clock(&self) -> Option<(Clock, f64)> {
        let [late, slipping, q_late] = self.timing(0..SYMBOLS)?.values;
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
