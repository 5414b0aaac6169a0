//! Finding and reading a biphase-L frame in a signal that follows the carrier's phase.

use super::rate_from_period;
use crate::dsp::series::{Integral, correlation, peaks};
use crate::dsp::stats::{best, fit, mean};
use crate::protocol::Bits;
use crate::protocol::beacon::{FgbMessage, NORMAL_SYNC, SELF_TEST_SYNC};
use crate::signal::Estimate;

const NOMINAL_BIT_S: f64 = 1.0 / 400.0;
const SYNC_BITS: usize = 24;
const SHORT_BITS: usize = 112;
const LONG_BITS: usize = 144;
const STEPS_PER_HALF_BIT: usize = 4;
/// Noise gives about 0.2, and the weakest burst that decodes about 0.45.
const LEAST_CLARITY: f64 = 0.36;
const CLEAR: f64 = 0.58;

#[derive(Debug, Clone)]
pub(super) struct Frame {
    /// The start of bit 1.
    pub start_s: f64,
    pub bit_rate: Estimate,
    pub bits: Vec<bool>,
    pub message: FgbMessage,
    pub inverted: bool,
    sync_errors: u32,
    /// The share of the signal that the bits explain, from 0 to 1.
    clarity: f64,
}

impl Frame {
    pub fn end_s(&self) -> f64 {
        self.start_s + self.bits.len() as f64 / self.bit_rate.value
    }

    pub fn merit(&self) -> f64 {
        let checks =
            if self.message.damage().is_none() { 1.0 - 0.1 * self.message.corrected_bits() as f64 } else { 0.0 };
        checks + self.clarity - 0.1 * f64::from(self.sync_errors)
    }

    /// Whether it stands without a carrier to vouch for it. One random word in 23 passes the first BCH code.
    pub fn is_convincing(&self) -> bool {
        self.sync_errors <= 1 && self.clarity > CLEAR
    }

    /// Whether it is a burst, given the share of the power before it that is a carrier. Speech can pass for bits, but
    /// either has no carrier before it, or is far less clear than so clean a carrier promises.
    pub fn is_vouched_for(&self, carrier_share: f64) -> bool {
        self.is_convincing() || carrier_share > 0.4 && (self.clarity > CLEAR || carrier_share < 0.97)
    }
}

pub(super) struct PhaseSignal {
    sums: Integral<f32>,
    values: Vec<f32>,
    rate_hz: f64,
    start_s: f64,
}

/// Where the bits lie, in samples.
#[derive(Clone, Copy)]
struct Clock {
    first: f64,
    period: f64,
}

impl PhaseSignal {
    pub fn new(values: Vec<f32>, rate_hz: f64, start_s: f64) -> Self {
        Self { sums: Integral::of(values.iter().copied()), values, rate_hz, start_s }
    }

    /// Positive for a 1, which is high for its first half.
    fn soft(&self, clock: Clock, bit: usize) -> f64 {
        let at = |halves: f64| self.sums.to(clock.first + clock.period * (bit as f64 + halves / 2.0));
        f64::from(2.0 * at(1.0) - at(0.0) - at(2.0))
    }

    /// The mean of each bit's correlation with its own waveform.
    fn clarity(&self, clock: Clock, bits: std::ops::Range<usize>) -> f64 {
        let one = |bit: usize| {
            let first = (clock.first + clock.period * bit as f64).max(0.0) as usize;
            let energy: f32 =
                self.values.iter().skip(first).take(clock.period.ceil() as usize + 1).map(|value| value * value).sum();
            self.soft(clock, bit).abs() / (f64::from(energy) * clock.period).sqrt().max(1e-30)
        };
        mean(&bits.map(one).collect::<Vec<_>>())
    }

    /// Every frame whose synchronisation correlates better than `threshold`, in either polarity.
    pub fn frames(&self, threshold: f32) -> Vec<Frame> {
        let mut starts: Vec<(Clock, u64, f32)> = Vec::new();
        for speed in [1.0, 0.988, 1.012, 0.976, 1.024] {
            let half = NOMINAL_BIT_S * self.rate_hz / speed / 2.0;
            let step = half / STEPS_PER_HALF_BIT as f64;
            let count = (self.values.len() as f64 / step) as usize;
            let halves: Vec<f32> =
                (0..count).map(|at| self.sums.over(at as f64 * step, at as f64 * step + half)).collect();
            for sync in [NORMAL_SYNC, SELF_TEST_SYNC] {
                let pattern: Vec<f32> = (0..SYNC_BITS)
                    .rev()
                    .flat_map(|bit| if sync >> bit & 1 == 1 { [1.0, -1.0] } else { [-1.0, 1.0] })
                    .collect();
                let scores = correlation(&halves, &pattern, STEPS_PER_HALF_BIT);
                let sizes: Vec<f32> = scores.iter().map(|score| score.abs()).collect();
                let found = peaks(&sizes, threshold, 4 * STEPS_PER_HALF_BIT);
                starts.extend(
                    found
                        .into_iter()
                        .map(|at| (Clock { first: at as f64 * step, period: 2.0 * half }, sync, scores[at])),
                );
            }
        }
        // The run of ones also matches a few bits early or late, but less well.
        let beaten = |(clock, _, score): &(Clock, u64, f32)| {
            starts
                .iter()
                .any(|other| (other.0.first - clock.first).abs() < 16.0 * clock.period && other.2.abs() > score.abs())
        };
        starts
            .iter()
            .filter(|start| !beaten(start))
            .filter_map(|&(clock, sync, score)| self.read(clock, sync, score < 0.0))
            .collect()
    }

    fn read(&self, rough: Clock, sync: u64, inverted: bool) -> Option<Frame> {
        let pivot = rough.first + 12.0 * rough.period;
        let clocks = (-30..=30).flat_map(|faster| (-2..=2).map(move |later| (faster, later))).map(|(faster, later)| {
            let period = rough.period * (1.0 - 0.0005 * f64::from(faster));
            Clock { first: pivot + period * (0.05 * f64::from(later) - 12.0), period }
        });
        let (clock, _) = best(clocks, |clock| (0..SHORT_BITS).map(|bit| self.soft(*clock, bit).abs()).sum())?;
        let bits_of = |count| Bits((0..count).map(|bit| (self.soft(clock, bit) > 0.0) != inverted).collect());
        let short = FgbMessage::received(bits_of(SHORT_BITS));
        let long = FgbMessage::received(bits_of(LONG_BITS));
        let (clarity, tail) = (self.clarity(clock, 0..SHORT_BITS), self.clarity(clock, SHORT_BITS..LONG_BITS));
        let tail_checks = long.damage().is_none() && long.corrected_bits() == short.corrected_bits();
        let goes_on = tail
            > clarity
                * match (short.is_flagged_long(), tail_checks) {
                    (true, true) => 0.3,
                    (true, false) => 0.7,
                    (false, _) => 0.9,
                };
        let (message, bits) = if goes_on { (long, bits_of(LONG_BITS)) } else { (short, bits_of(SHORT_BITS)) };
        let sync_errors = (bits.get(1, SYNC_BITS) ^ sync).count_ones();
        let (clock, bit_rate) = self.refine(clock, &bits.0, inverted)?;
        let start_s = self.start_s + clock.first / self.rate_hz;
        (sync_errors <= 4 && clarity > LEAST_CLARITY).then_some(Frame {
            start_s,
            bit_rate,
            bits: bits.0,
            message,
            inverted,
            sync_errors,
            clarity,
        })
    }

    /// Fits the clock to the transition in the middle of each bit.
    fn refine(&self, clock: Clock, bits: &[bool], inverted: bool) -> Option<(Clock, Estimate)> {
        let sign = |bit: usize| if bits[bit] != inverted { 1.0 } else { -1.0 };
        let amplitude =
            mean(&(0..bits.len()).map(|bit| sign(bit) * self.soft(clock, bit)).collect::<Vec<_>>()) / clock.period;
        let lateness = |bit: usize| {
            let middle = clock.first + clock.period * (bit as f64 + 0.5);
            sign(bit) * f64::from(self.sums.over(middle - clock.period / 4.0, middle + clock.period / 4.0))
                / (2.0 * amplitude)
        };
        // Filters shift a transition by an amount that depends on the bits around it.
        let changes = |bit: usize| f64::from(u8::from(bits[bit] != bits[bit - 1]));
        let rows = (1..bits.len() - 1)
            .map(|bit| ([1.0, bit as f64 + 0.5, sign(bit), changes(bit), changes(bit + 1)], lateness(bit)));
        let fitted = fit(rows)?;
        let error = Estimate::from_fit(&fitted, 1);
        // The lateness is linear only in a sharp edge, so up to half of the correction, and of its noise, may be missed.
        let error = error.with_bias(0.5 * error.value.abs() + 0.5 * error.noise);
        let refined = Clock { first: clock.first + fitted.values[0], period: clock.period + error.value };
        Some((refined, rate_from_period(clock.period / self.rate_hz, error.scaled(1.0 / self.rate_hz))))
    }
}
