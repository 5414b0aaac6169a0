//! How loud a receiver's whole input has been, which tells what may have leaked into a channel from outside it.

use std::collections::VecDeque;

use super::Transmission;
use crate::dsp::{Iq, decibels};

const SPLATTER_DB: f64 = 25.0;
/// For which a channel's own filters hold a sample back.
const FILTER_DELAY_S: f64 = 0.005;
/// Longer than any segment.
const HISTORY_S: f64 = 30.0;
/// A few samples this often are enough to tell how loud it is. Three in a row outlast any click.
const GLIMPSE_PERIOD_S: f64 = 0.0015;
const GLIMPSE_SAMPLES: usize = 8;

pub(super) struct Loudness {
    delay_s: f64,
    stride: u64,
    taken: u64,
    glimpses: [f32; 3],
    /// The end of each recent block, and the highest power that lasted in it.
    blocks: VecDeque<(f64, f64)>,
    quietest_power: f64,
}

impl Loudness {
    /// `delay` is the number of samples that are held back before the channels' own filters.
    pub fn new(rate_hz: f64, delay: usize) -> Self {
        let delay_s = FILTER_DELAY_S.max(delay as f64 / rate_hz);
        let stride = ((GLIMPSE_PERIOD_S * rate_hz) as u64).max(GLIMPSE_SAMPLES as u64);
        Self { delay_s, stride, taken: 0, glimpses: [0.0; 3], blocks: VecDeque::new(), quietest_power: f64::INFINITY }
    }

    pub fn push(&mut self, samples: &[Iq], end_s: f64) {
        let first = ((self.stride - self.taken % self.stride) % self.stride) as usize;
        let lasting = |glimpses: [f32; 3]| f64::from(glimpses.into_iter().fold(f32::INFINITY, f32::min));
        let mut most = lasting(self.glimpses);
        for run in samples.get(first..).unwrap_or_default().chunks(self.stride as usize) {
            let run = &run[..run.len().min(GLIMPSE_SAMPLES)];
            let power = run.iter().map(Iq::norm_sqr).sum::<f32>() / run.len() as f32;
            self.glimpses = [self.glimpses[1], self.glimpses[2], power];
            most = most.max(lasting(self.glimpses));
        }
        self.taken += samples.len() as u64;
        if self.taken >= 3 * self.stride {
            self.quietest_power = self.quietest_power.min(most);
        }
        self.blocks.push_back((end_s, most));
        while self.blocks.pop_front_if(|(earlier_s, _)| *earlier_s < end_s - HISTORY_S).is_some() {}
    }

    pub fn quietest_power(&self) -> f64 {
        if self.quietest_power.is_finite() { self.quietest_power } else { 0.0 }
    }

    /// The loudest of the blocks that the filters are still giving out.
    pub fn present_power(&self) -> f64 {
        let from_s = self.blocks.iter().nth_back(1).map_or(0.0, |(end_s, _)| end_s - self.delay_s);
        self.blocks.iter().rev().take_while(|(end_s, _)| *end_s >= from_s).map(|(_, power)| *power).fold(0.0, f64::max)
    }

    /// Whether undecoded energy is only the key clicks or sidebands of a far stronger signal on another channel.
    ///
    /// That signal must account for all of it, but for `slack_s`, by which the gate blurs a time.
    pub fn explains(&self, energy: &Transmission, slack_s: f64) -> bool {
        let Some(level) = energy.readings.get("power_dbfs") else { return false };
        let (mut from_s, mut loud_s) = (f64::NEG_INFINITY, 0.0);
        for (end_s, power) in &self.blocks {
            if level.value < decibels(*power) - SPLATTER_DB && *power > 10.0 * self.quietest_power {
                loud_s += (end_s.min(energy.end_s + slack_s) - from_s.max(energy.start_s - slack_s)).max(0.0);
            }
            from_s = *end_s;
        }
        loud_s > 0.0 && loud_s > energy.end_s - energy.start_s - 2.0 * slack_s
    }
}
