//! The two tones in each bit of a NAVTEX signal, on a clock that is followed through the whole of it.

use std::f64::consts::TAU;

use crate::dsp::series::{Integral, smooth, unwrapped};
use crate::dsp::spectrum::Spectrum;
use crate::dsp::stats::best;
use crate::dsp::{Capture, Iq, phasor, rotate};
use crate::signal::channel::WIDEST_RATE_ERROR;
use crate::signal::two_tone::HALF_SHIFT_HZ;

pub(super) const BIT_S: f64 = 0.01;
/// The clock's phase is taken in blocks of so many bits, and smoothed over so many blocks to either side.
const BLOCK_BITS: usize = 50;
const SMOOTHING_BLOCKS: usize = 8;
const PHASES: usize = 4;
/// A sound card can be this far out.
const WIDEST_CLOCK_ERROR: f64 = 3e-3;

#[derive(Clone, Copy)]
pub(super) struct Bit {
    pub start_s: f64,
    /// The lower tone and the higher, each with its phase at the start of the bit.
    pub tones: [Iq; 2],
}

impl Bit {
    /// Above zero for the higher tone.
    pub fn contrast(self) -> f32 {
        self.tones[1].norm_sqr().sqrt() - self.tones[0].norm_sqr().sqrt()
    }

    pub fn stronger(self) -> usize {
        usize::from(self.contrast() > 0.0)
    }

    /// As it would be through the other sideband.
    pub fn mirrored(self) -> Self {
        Self { tones: [self.tones[1].conj(), self.tones[0].conj()], ..self }
    }
}

/// The length of a bit, if it seems too far from the nominal one for the clock to follow.
pub(super) fn other_bit_s(capture: &Capture) -> Option<f64> {
    let (reach, mut turned) =
        ((BIT_S * capture.rate_hz / 2.0) as usize, [capture.samples.clone(), capture.samples.clone()]);
    rotate(&mut turned[0], 0.0, HALF_SHIFT_HZ / capture.rate_hz);
    rotate(&mut turned[1], 0.0, -HALF_SHIFT_HZ / capture.rate_hz);
    let [low, high] = turned.map(|samples| smooth(&samples, reach));
    // The size of the contrast has a line at the bit rate.
    let sizes =
        low.iter().zip(&high).map(|(low, high)| Iq::new((low.norm_sqr().sqrt() - high.norm_sqr().sqrt()).powi(2), 0.0));
    let sizes = Capture { samples: sizes.collect(), centre_hz: 0.0, ..*capture };
    let resolution_hz = 0.1f64.max(2.0 / (sizes.end_s() - sizes.start_s));
    let spectrum = Spectrum::of(&sizes, sizes.start_s, sizes.end_s(), resolution_hz);
    let (rate_hz, _) = spectrum.peak((1.0 - WIDEST_RATE_ERROR) / BIT_S, (1.0 + WIDEST_RATE_ERROR) / BIT_S)?;
    ((rate_hz * BIT_S - 1.0).abs() > WIDEST_CLOCK_ERROR / 2.0).then_some(1.0 / rate_hz)
}

/// The capture is centred between the tones.
pub(super) fn of(capture: &Capture, bit_s: f64) -> Vec<Bit> {
    let steps = [-HALF_SHIFT_HZ, HALF_SHIFT_HZ].map(|hz| hz / capture.rate_hz);
    let sums = steps.map(|step| {
        let mut turned = capture.samples.clone();
        rotate(&mut turned, 0.0, -step);
        Integral::of(turned)
    });
    let period = bit_s * capture.rate_hz;
    let bit_at = |bits: f64| {
        let from = bits * period;
        let tone = |tone: usize| sums[tone].over(from, from + period) * phasor(steps[tone] * from) / period as f32;
        Bit { start_s: capture.time_s(from), tones: [tone(0), tone(1)] }
    };
    let count = (capture.samples.len() as f64 / period) as usize;
    // The contrast is greatest when the timing is right, so its size has a line at the bit rate.
    let line = |block: usize| {
        let tries = (block * BLOCK_BITS * PHASES..((block + 1) * BLOCK_BITS).min(count) * PHASES)
            .map(|at| at as f64 / PHASES as f64);
        let (sum, total) = tries.fold((Iq::ZERO, f32::MIN_POSITIVE), |(sum, total), bits| {
            let size = bit_at(bits).contrast().powi(2);
            (sum + phasor(bits.fract()) * size, total + size)
        });
        sum / total
    };
    let delays = clock_delays(&(0..count.div_ceil(BLOCK_BITS)).map(line).collect::<Vec<_>>());
    let (mut bits, mut number) = (Vec::with_capacity(count), -delays.first().copied().unwrap_or(0.0).round());
    loop {
        let place = (number / BLOCK_BITS as f64 - 0.5).max(0.0);
        let delay = |block: usize| delays.get(block).or(delays.last()).copied().unwrap_or(0.0);
        let start = number + delay(place as usize) * (1.0 - place.fract()) + delay(place as usize + 1) * place.fract();
        if start + 0.5 > count as f64 {
            return bits;
        }
        bits.push(bit_at(start));
        number += 1.0;
    }
}

/// How late the clock is in each block, in bits, from the phase of its line there.
fn clock_delays(lines: &[Iq]) -> Vec<f64> {
    const TRIES: i32 = 60;
    let around = |block: usize, drift: f64| {
        let near = block.saturating_sub(SMOOTHING_BLOCKS)..(block + SMOOTHING_BLOCKS + 1).min(lines.len());
        near.map(|other| lines[other] * phasor(drift * (block as f64 - other as f64))).sum::<Iq>()
    };
    let drifts =
        (-TRIES..=TRIES).map(|step| f64::from(step) / f64::from(TRIES) * WIDEST_CLOCK_ERROR * BLOCK_BITS as f64);
    let strength =
        |drift: &f64| (0..lines.len()).step_by(4).map(|block| f64::from(around(block, *drift).norm_sqr())).sum();
    let drift = best(drifts, strength).map_or(0.0, |(drift, _)| drift);
    unwrapped((0..lines.len()).map(|block| around(block, drift))).into_iter().map(|radians| radians / TAU).collect()
}
