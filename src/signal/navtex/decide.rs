//! Choosing each signal from its two copies.
//!
//! Where the keying keeps its phase, a signal's seven bits are added as phasors, which is worth some 3 dB.

use super::bits::Bit;
use crate::dsp::Iq;
use crate::dsp::stats::median;
use crate::order::Order;
use crate::protocol::navtex::code::{self, BITS, PHASING};

/// Below this, the phase at a change of tone is too loose to lean on, as a share of that within a tone.
const LEAST_COHERENCE: f32 = 0.7;

/// What a stretch of bits shows of the signal and the noise.
pub(super) struct Conditions {
    amplitude: f32,
    /// The power of the noise in one tone of one bit.
    noise: f32,
    /// How the phase turns from a bit of each tone to the next of each, if that is steady.
    turns: Option<[[Iq; 2]; 2]>,
}

/// The signal, unless it is mutilated, and the chance that one which is given is wrong.
pub(super) struct Decision {
    pub signal: Option<u8>,
    pub doubt: f32,
}

impl Conditions {
    pub fn of(bits: &[Bit]) -> Self {
        let power =
            |tone: fn(Bit) -> usize| median(bits.iter().map(|bit| f64::from(bit.tones[tone(*bit)].norm_sqr()))) as f32;
        // The median of a noise power is ln 2 of its mean.
        let (strong, noise) = (power(Bit::stronger), power(|bit| 1 - bit.stronger()) / std::f32::consts::LN_2);
        let mut sums = [[(Iq::ZERO, f32::MIN_POSITIVE); 2]; 2];
        for pair in bits.windows(2) {
            let (from, to) = (pair[0].stronger(), pair[1].stronger());
            let turn = pair[1].tones[to] * pair[0].tones[from].conj();
            sums[from][to].0 += turn;
            sums[from][to].1 += turn.norm();
        }
        let coherence = |from: usize, to: usize| sums[from][to].0.norm() / sums[from][to].1;
        let is_steady =
            coherence(0, 1).min(coherence(1, 0)) > (LEAST_COHERENCE * coherence(0, 0).max(coherence(1, 1))).max(0.4);
        Self {
            amplitude: (strong - noise).max(0.25 * strong).sqrt(),
            noise: noise.max(f32::MIN_POSITIVE),
            turns: is_steady.then(|| sums.map(|row| row.map(|(sum, _)| sum / sum.norm().max(f32::MIN_POSITIVE)))),
        }
    }

    /// How much of one copy a signal explains. A whole, clean one gives seven times the amplitude.
    fn support(&self, copy: &[Bit], signal: u8) -> f32 {
        let tone = |bit: usize| usize::from(signal >> bit & 1);
        let Some(turns) = &self.turns else {
            return copy.iter().enumerate().map(|(bit, one)| one.tones[tone(bit)].norm_sqr().sqrt()).sum();
        };
        let mut sum = Iq::ZERO;
        for (bit, one) in copy.iter().enumerate() {
            sum = one.tones[tone(bit)] + if bit == 0 { sum } else { sum * turns[tone(bit - 1)][tone(bit)] };
        }
        sum.norm_sqr().sqrt()
    }

    /// The pattern of a copy whose every bit is beyond doubt.
    fn plain(&self, copy: &[Bit]) -> Option<u8> {
        let least = (0.4 * self.amplitude).max(2.0 * self.noise.sqrt());
        let is_plain = copy.len() == BITS && copy.iter().all(|bit| bit.contrast().abs() > least);
        is_plain.then(|| copy.iter().rev().fold(0, |pattern, bit| pattern << 1 | bit.stronger() as u8))
    }

    /// Where both copies are plain, the standard's own rule decides. The second may be cut short or missing.
    pub fn decide(&self, first: &[Bit], second: &[Bit]) -> Decision {
        let is_good = |pattern: &u8| pattern.count_ones() == 4;
        if let (Some(one), Some(other)) = (self.plain(first), self.plain(second)) {
            let signal = match (is_good(&one), is_good(&other)) {
                (true, true) => (one == other || (one, other) == PHASING).then_some(one),
                _ => [one, other].into_iter().find(is_good),
            };
            return Decision { signal, doubt: 0.0 };
        }
        // A crash of static on one copy must not outweigh the other.
        let weight = |copy: &[Bit]| {
            let power =
                copy.iter().map(|bit| bit.tones[0].norm_sqr() + bit.tones[1].norm_sqr()).sum::<f32>() / BITS as f32;
            (2.0 * (self.amplitude.powi(2) + 2.0 * self.noise) / power.max(f32::MIN_POSITIVE)).min(1.0)
        };
        let weights = [weight(first), weight(second)];
        let pairs = code::signals().map(|signal| if signal == PHASING.0 { PHASING } else { (signal, signal) });
        let mut scores: Vec<(u8, f32)> = pairs
            .map(|(one, other)| (one, weights[0] * self.support(first, one) + weights[1] * self.support(second, other)))
            .collect();
        scores.order_by(|a, b| b.1.total_cmp(&a.1));
        let ((signal, most), margin) = (scores[0], scores[0].1 - scores[1].1);
        let odds: f32 =
            scores[1..].iter().map(|(_, score)| (2.0 * self.amplitude * (score - most) / self.noise).exp()).sum();
        // When the noise is slight, a near tie is a spoilt signal and no matter of chance.
        let is_tie = margin < (0.6 * self.amplitude - 1.2 * self.noise.sqrt()).max(0.0);
        Decision { signal: (odds < 1.0 && !is_tie).then_some(signal), doubt: odds / (1.0 + odds) }
    }
}
