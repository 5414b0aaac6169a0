//! Two-tone keying to soft bits and calls. It locks on the phasing characters, as dots are often short or missing.

use std::ops::Range;

use crate::dsp::series::{Integral, correlation, interpolate, peaks};
use crate::dsp::stats::{best, deviation, fit, mean, median};
use crate::dsp::{Capture, Iq, phasor, rotate};
use crate::order::Order;
use crate::protocol::dsc::Call;
use crate::protocol::dsc::framing::{self, CHARACTER_BITS, SoftCall};
use crate::signal::channel::WIDEST_RATE_ERROR;

const STEPS_PER_BIT: usize = 6;
/// The correlation with the phasing that starts a call. Noise gives 0.09 RMS.
const LEAST_CORRELATION: f32 = 0.5;
const LEAST_OFF_RATE_CORRELATION: f32 = 0.65;
/// Half of this slips the phasing's ends by a fifth of a bit.
const SPEED_STEP: f64 = 0.006;
/// The shortest call that is sent, and the longest with an expansion.
const FEWEST_BITS: usize = 500;
const MOST_BITS: usize = 1500;
/// The soft value of a clean bit is 1. One that noise has turned over seldom gets this far.
const CLEAR: Range<f32> = 0.4..2.0;
/// A transmitter's rise may hide this many dots.
const RISE_BITS: usize = 3;
/// The check has only seven bits, so a call is uncertain if the chance that another was sent is more than this.
const MOST_DOUBT: f64 = 1e-4;

#[derive(Clone, Copy)]
pub(super) struct Keying {
    pub bit_s: f64,
    pub half_shift_hz: f64,
    /// Only a sideband can be received upside down.
    pub may_be_inverted: bool,
}

pub(super) struct Found {
    pub call: Call,
    /// Its check holds, but the noise leaves room for another call whose check would too.
    pub is_uncertain: bool,
    /// The start of the first phasing bit.
    first_s: f64,
    pub bit_s: f64,
    /// The uncertainty of `bit_s`, from the tones' levels alone.
    pub bit_noise_s: f64,
    /// Whether each bit from the phasing on was the lower tone.
    pub low_tones: Vec<bool>,
    /// The dots that are sure, and the most that there may have been.
    pub dots: usize,
    pub most_dots: usize,
    /// Every bit was plainly one tone or the other, so any that is wrong was sent wrong.
    pub is_clear: bool,
    pub wrong_bits: usize,
    /// How many characters before its end the keying stops.
    pub missing_characters: usize,
    pub inverted: bool,
}

impl Found {
    pub fn is_good(&self) -> bool {
        self.call.damage().is_none() && !self.is_uncertain
    }

    pub fn time_s(&self, bits: f64) -> f64 {
        self.first_s + bits * self.bit_s
    }

    pub fn end_s(&self) -> f64 {
        self.time_s(self.low_tones.len() as f64)
    }
}

pub(super) struct Demodulator<'a> {
    capture: &'a Capture,
    keying: Keying,
    /// Running sums of the signal turned by the lower tone, and by the higher.
    tones: [Integral<Iq>; 2],
}

/// Where the bits lie, in samples, and how the tones' levels become a soft bit.
#[derive(Clone, Copy)]
struct Slicer {
    first: f64,
    period: f64,
    weights: [f64; 2],
    offset: f64,
}

impl Slicer {
    fn soft(self, [low, high]: [f64; 2]) -> f64 {
        self.weights[0] * low + self.weights[1] * high + self.offset
    }
}

fn level(sum: Iq) -> f64 {
    f64::from(sum.norm_sqr().sqrt())
}

/// Whether soft bits, latest first, are the end of a call: three end-of-sequence characters, and then its check. That call
/// may have begun before the capture did, and its last bits may alternate as dots do.
fn follows_a_call(backwards: &[f64]) -> bool {
    let ends_with = |end: u8| {
        let expected = framing::character(end).into_iter().rev().cycle().take(30);
        backwards.len() >= 40 && expected.zip(&backwards[10..]).all(|(bit, soft)| bit == (*soft > 0.0))
    };
    crate::protocol::dsc::symbol::ENDS.into_iter().any(ends_with)
}

impl<'a> Demodulator<'a> {
    /// The capture is centred between the tones.
    pub fn new(capture: &'a Capture, keying: Keying) -> Self {
        let tones = [1.0, -1.0].map(|sign| {
            let mut turned = capture.samples.clone();
            rotate(&mut turned, 0.0, sign * keying.half_shift_hz / capture.rate_hz);
            Integral::of(turned)
        });
        Self { capture, keying, tones }
    }

    fn levels(&self, from: f64, period: f64) -> [f64; 2] {
        let [low, high] = &self.tones;
        [level(low.over(from, from + period)), level(high.over(from, from + period))]
    }

    fn soft(&self, slicer: Slicer, bit: f64) -> f64 {
        slicer.soft(self.levels(slicer.first + bit * slicer.period, slicer.period))
    }

    /// The same for every bit from the first, each of which starts where the last ended.
    fn soft_bits(&self, slicer: Slicer) -> impl Iterator<Item = f64> {
        let [low, high] = &self.tones;
        let mut start = (low.to(slicer.first), high.to(slicer.first));
        (1..).map(move |bits: i32| {
            let place = slicer.first + f64::from(bits) * slicer.period;
            let end = (low.to(place), high.to(place));
            let start = std::mem::replace(&mut start, end);
            slicer.soft([level(end.0 - start.0), level(end.1 - start.1)])
        })
    }

    /// Other bit rates are tried only where the nominal one leaves something unread.
    pub fn calls(&self) -> Vec<Found> {
        let period = self.keying.bit_s * self.capture.rate_hz;
        let step = period / STEPS_PER_BIT as f64;
        let count = (self.capture.samples.len() as f64 / step) as usize;
        let [low, high] = self
            .tones
            .each_ref()
            .map(|tone| (0..count + STEPS_PER_BIT).map(|at| tone.to(at as f64 * step)).collect::<Vec<Iq>>());
        let over_a_bit = |sums: &[Iq], at: usize| level(sums[at + STEPS_PER_BIT] - sums[at]);
        let contrasts: Vec<f32> = (0..count).map(|at| (over_a_bit(&low, at) - over_a_bit(&high, at)) as f32).collect();
        let mut calls = self.calls_at(period, contrasts.clone(), LEAST_CORRELATION);
        let merit = |found: &Found| (found.is_good(), found.is_clear);
        let furthest = (WIDEST_RATE_ERROR / SPEED_STEP) as i32;
        for speed in (1..=furthest).flat_map(|steps| [steps, -steps]).map(|steps| 1.0 + SPEED_STEP * f64::from(steps)) {
            if !calls.is_empty() && calls.iter().all(|found| merit(found) == (true, true)) {
                break;
            }
            let count = (contrasts.len() as f64 * speed) as usize;
            let resampled = (0..count).map(|at| interpolate(&contrasts, at as f64 / speed)).collect();
            for found in self.calls_at(period / speed, resampled, LEAST_OFF_RATE_CORRELATION) {
                let overlaps = |other: &Found| other.time_s(20.0) < found.end_s() && found.time_s(20.0) < other.end_s();
                // A second try at nearly the nominal rate would only give noise another chance to pass the check.
                let is_off = (found.bit_s / self.keying.bit_s - 1.0).abs() > SPEED_STEP / 3.0;
                let is_better = calls.iter().filter(|other| overlaps(other)).all(|other| merit(other) < merit(&found));
                if is_off && is_better && merit(&found) != (false, false) {
                    calls.retain(|other| !overlaps(other));
                    calls.push(found);
                }
            }
        }
        calls.order_by(|a, b| a.first_s.total_cmp(&b.first_s));
        calls
    }

    /// `contrasts` are taken `STEPS_PER_BIT` times in each `period` of samples.
    fn calls_at(&self, period: f64, contrasts: Vec<f32>, least_correlation: f32) -> Vec<Found> {
        let step = period / STEPS_PER_BIT as f64;
        let phasing: Vec<bool> = framing::phasing_slots().flat_map(framing::character).collect();
        let pattern: Vec<f32> = phasing.iter().map(|bit| if *bit { 1.0 } else { -1.0 }).collect();
        // Leading zeros let a call be found whose recording starts within its phasing.
        let lead = 40 * STEPS_PER_BIT;
        let scores = correlation(&[vec![0.0; lead], contrasts].concat(), &pattern, STEPS_PER_BIT);
        let sizes: Vec<f32> =
            scores.iter().map(|score| if self.keying.may_be_inverted { score.abs() } else { *score }).collect();
        let mut calls: Vec<Found> = Vec::new();
        // The phasing repeats every two characters, so it also matches, less well, up to 100 bits early or late.
        for at in peaks(&sizes, least_correlation, 100 * STEPS_PER_BIT) {
            let first = (at as f64 - lead as f64) * step;
            let after_last = calls.last().map_or(f64::NEG_INFINITY, |last| self.capture.position(last.end_s()));
            let inside_last = first < after_last - 20.0 * period;
            let Some(found) = self.read(
                first,
                period,
                &phasing,
                scores[at] < 0.0,
                if inside_last { f64::NEG_INFINITY } else { after_last },
            ) else {
                continue;
            };
            let is_good = found.call.damage().is_none();
            if inside_last && is_good && calls.last().is_some_and(|last| last.call.damage().is_some()) {
                calls.pop();
                calls.push(found);
            } else if !inside_last && (is_good || sizes[at] > 0.75) {
                calls.push(found);
            }
        }
        calls
    }

    /// Learns each tone's level from the phasing, since pre-emphasis and filters tilt them.
    fn trained(&self, first: f64, period: f64, phasing: &[bool]) -> Option<Slicer> {
        let levels = |wanted: bool| {
            let bits = (0..phasing.len()).filter(|bit| phasing[*bit] == wanted && first + *bit as f64 * period >= 0.0);
            let seen: Vec<[f64; 2]> = bits.map(|bit| self.levels(first + bit as f64 * period, period)).collect();
            [0, 1].map(|tone| mean(&seen.iter().map(|levels| levels[tone]).collect::<Vec<_>>()))
        };
        let (ones, zeros) = (levels(true), levels(false));
        let directions = [0, 1].map(|tone| (ones[tone] - zeros[tone]).signum() / (ones[tone] + zeros[tone]));
        let [one, zero] = [ones, zeros].map(|levels| directions[0] * levels[0] + directions[1] * levels[1]);
        let weights = directions.map(|direction| 2.0 * direction / (one - zero));
        weights.iter().all(|weight| weight.is_finite()).then_some(Slicer {
            first,
            period,
            weights,
            offset: -(one + zero) / (one - zero),
        })
    }

    fn read(&self, first: f64, period: f64, phasing: &[bool], inverted: bool, earliest: f64) -> Option<Found> {
        let rough = self.trained(first, period, phasing)?;
        let pivot = first + 60.0 * period;
        let at_speed = |step: i32| {
            let period = period * (1.0 + 0.0003 * f64::from(step));
            Slicer { first: pivot - 60.0 * period, period, ..rough }
        };
        let openness =
            |slicer: &Slicer| self.soft_bits(*slicer).take(FEWEST_BITS).map(|soft| soft.abs().min(1.0)).sum();
        let (mut slicer, _) = best((-15..=15).map(at_speed), openness)?;
        let (mut call, mut soft, mut period_noise) = (Call::from_symbols(Vec::new(), None), Vec::new(), f64::NAN);
        for pass in 0..3 {
            let available = ((self.capture.samples.len() as f64 - slicer.first) / slicer.period + 0.5) as usize;
            soft = self.soft_bits(slicer).take(available.min(MOST_BITS)).map(|soft| soft as f32).collect();
            call = SoftCall(&soft).decode();
            let known = if call.damage().is_none() {
                framing::air_bits(&call, 0)
            } else {
                soft.iter().take(FEWEST_BITS).map(|soft| *soft > 0.0).collect()
            };
            // Across a change of tone, the soft value is zero when the timing is right.
            let sign = |bit: usize| if known[bit] { 1.0 } else { -1.0 };
            let changes = (1..known.len().min(available)).filter(|bit| known[*bit] != known[bit - 1]);
            let rows = changes.map(|bit| {
                ([1.0, bit as f64, sign(bit)], -sign(bit) * self.soft(slicer, bit as f64 - 0.5) * slicer.period / 2.8)
            });
            if let Some(clock) = fit(rows).filter(|_| pass < 2) {
                slicer =
                    Slicer { first: slicer.first + clock.values[0], period: slicer.period + clock.values[1], ..slicer };
                period_noise = 2.0 * clock.half_widths[1] + clock.values[1].abs();
            }
        }
        let is_sure = |soft: &[f32], call: &Call| call.damage().is_none() && SoftCall(soft).doubt(call) < MOST_DOUBT;
        let mut is_uncertain = false;
        if !is_sure(&soft, &call) {
            let second =
                self.continuous_bits(slicer, soft.len(), inverted).map(|soft| (SoftCall(&soft).decode(), soft));
            match second.filter(|(call, soft)| is_sure(soft, call)) {
                Some((better, _)) => call = better,
                None => is_uncertain = call.damage().is_none(),
            }
        }
        let mut bits = framing::air_bits(&call, 0);
        let missing_characters = self.missing_characters(slicer, &soft, &call);
        bits.truncate(bits.len() - missing_characters * CHARACTER_BITS);
        // The last bit may hold the transmitter's fall.
        let last = bits.len().saturating_sub(1);
        let is_clear = soft.get(..last).is_some_and(|soft| soft.iter().all(|soft| CLEAR.contains(&soft.abs())))
            && soft.get(last).is_some_and(|soft| (*soft > 0.0) == bits[last] || CLEAR.contains(&soft.abs()));
        if is_clear {
            bits.iter_mut().zip(&soft).for_each(|(bit, soft)| *bit = *soft > 0.0);
        }
        let low_tones = bits.iter().map(|bit| *bit != inverted).collect();
        let (first_s, rate_hz) = (self.capture.time_s(slicer.first), self.capture.rate_hz);
        let ((dots, most_dots), wrong_bits) =
            (self.dots(slicer, earliest), SoftCall(&soft[..soft.len().min(bits.len())]).wrong_bits(&call));
        Some(Found {
            call,
            is_uncertain,
            first_s,
            bit_s: slicer.period / rate_hz,
            bit_noise_s: period_noise / rate_hz,
            low_tones,
            dots,
            most_dots,
            is_clear,
            wrong_bits,
            missing_characters,
            inverted,
        })
    }

    /// The level of a bit, whichever tone it has.
    fn strength(&self, slicer: Slicer, bit: f64) -> f64 {
        let [low, high] = self.levels(slicer.first + bit * slicer.period, slicer.period);
        slicer.weights[0].abs() * low + slicer.weights[1].abs() * high
    }

    /// A transmitter that stops early sends every bit clearly up to the end of some character, and then at most a steady
    /// tone. A loss of samples leaves keying that is out of step, or stops within a character.
    fn missing_characters(&self, slicer: Slicer, soft: &[f32], call: &Call) -> usize {
        let (bits, is_known) = (framing::air_bits(call, 0), call.damage().is_none());
        let is_sent =
            |(soft, bit): &(&f32, &bool)| CLEAR.contains(&soft.abs()) && (!is_known || (**soft > 0.0) == **bit);
        let clear = soft.iter().zip(&bits).take_while(is_sent).count();
        // The last bit may hold the fall, and noise may then pass for a few more.
        let sent = (clear + 1) / CHARACTER_BITS * CHARACTER_BITS;
        if sent < FEWEST_BITS / 2 || sent >= bits.len() || soft.len() < bits.len() {
            return 0;
        }
        let is_held = |bit: &&f32| CLEAR.contains(&bit.abs()) && (**bit > 0.0) == (soft[sent] > 0.0);
        let held = soft[sent..].iter().take(CHARACTER_BITS).take_while(is_held).count();
        if clear > sent + held.max(3) || sent + held + 3 > bits.len() {
            return 0;
        }
        let strengths = |bits: Range<usize>| bits.map(|bit| self.strength(slicer, bit as f64)).collect::<Vec<_>>();
        let (before, after) = (strengths(sent - 40..sent - 1), strengths(sent + held + 1..bits.len()));
        let is_quiet = after.iter().all(|strength| *strength < 0.4 * mean(&before));
        // With no carrier, an FM receiver's audio is loud noise.
        let is_noise = deviation(&after) / mean(&after) > 0.25f64.max(2.0 * deviation(&before) / mean(&before));
        let is_steady_noise =
            is_noise && after.len() > 2 * CHARACTER_BITS && mean(&after[after.len() / 2..]) > 0.6 * mean(&after);
        if is_quiet || is_steady_noise { (bits.len() - sent) / CHARACTER_BITS } else { 0 }
    }

    fn continuous_bits(&self, slicer: Slicer, count: usize, inverted: bool) -> Option<Vec<f32>> {
        let bit = |bit: usize| {
            let from = slicer.first + bit as f64 * slicer.period;
            let turns = from * self.keying.half_shift_hz / self.capture.rate_hz;
            let [low, high] = [(0, -turns), (1, turns)].map(|(tone, turns)| {
                self.tones[tone].over(from, from + slicer.period) * phasor(turns) * slicer.weights[tone].abs() as f32
            });
            if inverted { [high, low] } else { [low, high] }
        };
        super::continuous::soft_bits(&(0..count).map(bit).collect::<Vec<_>>(), FEWEST_BITS)
    }

    /// Counts the alternating bits before the phasing, back to the sample `earliest`: the fewest, and the most.
    fn dots(&self, slicer: Slicer, earliest: f64) -> (usize, usize) {
        let strength = |bit: f64| self.strength(slicer, bit);
        let typical = mean(&(0..40).map(|bit| strength(f64::from(bit))).collect::<Vec<_>>());
        let available = (((slicer.first - earliest.max(0.0)) / slicer.period + 0.5).max(0.0) as usize).min(1000);
        let (strengths, softs): (Vec<f64>, Vec<f64>) =
            (1..=available).map(|back| (strength(-(back as f64)) / typical, self.soft(slicer, -(back as f64)))).unzip();
        let sign = |at: usize| if at.is_multiple_of(2) { 1.0 } else { -1.0 };
        let sense = softs.iter().take(10).enumerate().map(|(at, soft)| soft * sign(at)).sum::<f64>().signum();
        // The run that gains most, so that one spoilt dot does not end it and chance does not prolong it.
        let (mut gain, mut best_gain, mut sure) = (0.0, 0.0, 0);
        for at in 0..available {
            let is_dot = strengths[at] > 0.4 && softs[at] * sign(at) * sense > 0.2 * strengths[at];
            gain += if is_dot { 1.0 } else { -2.5 };
            if gain > best_gain {
                best_gain = gain;
                sure = at + 1;
            }
        }
        if let Some(dots) = (sure.saturating_sub(12)..=sure).rfind(|dots| follows_a_call(&softs[*dots..])) {
            return (dots, dots);
        }
        // Keying that is out of step with the rest may be dots from before a loss of samples.
        let is_steady = |at: usize| {
            softs.get(at..at + 3).is_some_and(|three| three.iter().sum::<f64>().abs() > 2.0 * strengths[at])
        };
        let keyed = (sure..available).take_while(|at| strengths[*at] > 0.4 && !is_steady(*at)).count();
        let before = strengths.iter().skip(sure + keyed + RISE_BITS).take(12).copied();
        let audible = (3.0 * median(before)).max(0.03);
        let rising =
            strengths[sure + keyed..].iter().take(RISE_BITS).take_while(|strength| **strength > audible).count();
        (sure, sure + keyed + rising)
    }
}
