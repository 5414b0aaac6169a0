//! The carrier's phase through a first-generation burst, and the two deviations from it.
//!
//! The distance between the deviations is seen in every bit, but where they lie is seen only once, in the step from the
//! plain carrier. How well that step is known depends on how fast the receiver's phase wanders.

use std::f64::consts::TAU;

use super::frame::Frame;
use crate::dsp::series::{smooth, unwrapped, wrap};
use crate::dsp::stats::median;
use crate::dsp::{Capture, Iq, mean_iq, mean_power, phasor, wander};
use crate::signal::Estimate;

/// The part of a half bit in which the phase is read.
const SETTLED: (f64, f64) = (0.4, 0.75);
const METHOD_RAD: f64 = 0.001;
/// A jump of the carrier that is smaller than this may be the transmitter's own.
pub(super) const LEAST_JUMP_RAD: f64 = 0.03;
/// Deviations that are lopsided by more than this cannot be told from a jump where the modulation starts.
const MOST_LOPSIDED_RAD: f64 = 0.35;
/// A half bit is clear if its phase is within this of its level, and its power within this ratio of its neighbours'.
const CLEAR_RAD: f64 = 0.5;
const CLEAR_POWER: f64 = 2.0;

pub(super) struct Modulation {
    pub high: Estimate,
    pub low: Estimate,
    /// The carrier's phase in the middle of each bit.
    pub carrier_rad: Vec<f64>,
    pub has_jump: bool,
    /// The bits, from 0, that are not clearly what they were read as.
    pub unclear_bits: Vec<usize>,
}

impl Modulation {
    /// `plain_from_s` is when the plain carrier has settled.
    pub fn of(baseband: &Capture, frame: &Frame, plain_from_s: f64) -> Option<Self> {
        let half_s = 0.5 / frame.bit_rate.value;
        let plain = ((frame.start_s - plain_from_s) / half_s) as usize;
        let data = frame.bits.iter().flat_map(|bit| if *bit { [1.0, -1.0] } else { [-1.0, 1.0] });
        let signs: Vec<f64> = std::iter::repeat_n(0.0, plain).chain(data).collect();
        let window = |half: usize| {
            let start_s = frame.start_s + (half as f64 - plain as f64) * half_s;
            baseband.between(start_s + SETTLED.0 * half_s, start_s + SETTLED.1 * half_s)
        };
        let seen: Vec<Iq> = (0..signs.len()).map(|half| mean_iq(window(half))).collect();
        let across_bit = |(pair, signs): (&[Iq], &[f64])| {
            if signs[0] > 0.0 { pair[0] * pair[1].conj() } else { pair[1] * pair[0].conj() }
        };
        let swing: Iq = seen[plain..].chunks(2).zip(signs[plain..].chunks(2)).map(across_bit).sum();
        let rough_rad = f64::from(swing.arg()).rem_euclid(TAU) / 2.0;
        let stripped: Vec<Iq> =
            seen.iter().zip(&signs).map(|(seen, sign)| seen * phasor(-sign * rough_rad / TAU)).collect();
        // Unwrapping against a smoothed copy keeps one spoilt bit from slipping a turn.
        let guide = unwrapped(smooth(&stripped, 4));
        let offsets: Vec<f64> =
            stripped.iter().zip(&guide).map(|(seen, guide)| wrap(f64::from(seen.arg()) - guide)).collect();

        let terms = |half: usize| {
            // An edge may not have quite settled. A level that is held for a second half bit shows by how much.
            let (sign, is_fresh) = (signs[half], half > 0 && signs[half] != signs[half - 1]);
            [sign.abs(), sign, f64::from(is_fresh && sign > 0.0), f64::from(is_fresh && sign < 0.0), half as f64]
        };
        let fitted = wander::trend((0..signs.len()).map(|half| (terms(half), guide[half] + offsets[half])))?;
        let (lopsided, swing) =
            (Estimate::from_fit(&fitted.fit, 0), Estimate::from_fit(&fitted.fit, 1).plus(rough_rad));
        let level = |sign: f64| {
            Estimate::new(lopsided.value + sign * swing.value, lopsided.noise.hypot(swing.noise), METHOD_RAD)
        };
        let carrier = |half: usize| fitted.residuals[half] + fitted.fit.values[4] * half as f64;

        let powers: Vec<f64> = (0..signs.len()).map(|half| mean_power(window(half))).collect();
        let is_clear = |half: usize| {
            let usual = median(powers[half.saturating_sub(6)..(half + 7).min(powers.len())].iter().copied());
            offsets[half].abs() < CLEAR_RAD && (1.0 / CLEAR_POWER..CLEAR_POWER).contains(&(powers[half] / usual))
        };
        let first_halves = (plain..signs.len()).step_by(2);
        Some(Self {
            high: level(1.0),
            low: level(-1.0),
            carrier_rad: first_halves.clone().map(|half| (carrier(half) + carrier(half + 1)) / 2.0).collect(),
            has_jump: lopsided.value.abs() > MOST_LOPSIDED_RAD
                || wander::jump(&fitted.residuals, LEAST_JUMP_RAD).is_some(),
            unclear_bits: first_halves
                .filter(|half| !is_clear(*half) || !is_clear(half + 1))
                .map(|half| (half - plain) / 2)
                .collect(),
        })
    }

    /// Turns `baseband` so that the carrier stays at zero phase through the message.
    pub fn level_carrier(&self, baseband: &mut Capture, frame: &Frame) {
        let track: Vec<Iq> = self.carrier_rad.iter().map(|phase| phasor(-phase / TAU)).collect();
        let bit_s = 1.0 / frame.bit_rate.value;
        for (bit, turn) in smooth(&track, 6).iter().enumerate() {
            let start_s = frame.start_s + bit_s * bit as f64;
            let span = baseband.indices(if bit == 0 { start_s - 0.004 } else { start_s }, start_s + bit_s);
            let turn = turn / turn.norm();
            baseband.samples[span].iter_mut().for_each(|sample| *sample = *sample * turn);
        }
    }
}

/// The phase of a plain carrier in blocks.
pub(super) fn in_blocks(baseband: &Capture, from_s: f64, to_s: f64, block_s: f64) -> Vec<f64> {
    let starts_s = (0..((to_s - from_s) / block_s) as usize).map(|block| from_s + block_s * block as f64);
    unwrapped(starts_s.map(|start_s| mean_iq(baseband.between(start_s, start_s + block_s))))
}
