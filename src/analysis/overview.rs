//! A rough look at all of a recording's spectrum, to tell a user what was there when nothing decodes.

use crate::dsp::spectrum::{Transform, tukey};
use crate::dsp::stats::{best, median};
use crate::dsp::{Iq, decibels, mean_iq, mean_power};

const BINS: usize = 512;
/// The shortest burst, an AIS message, lasts over twice this.
const LOOK_EVERY_S: f64 = 0.01;
/// Noise alone reaches this in fewer than one in 10^13 bins.
const STANDS_OUT_DB: f64 = 15.0;

pub(super) struct Overview {
    rate_hz: f64,
    transform: Transform,
    window: Vec<f32>,
    /// For each bin: the sum of its powers, and the largest with its time.
    bins: Vec<(f64, f32, f64)>,
    looks: usize,
    power_sum: f64,
    frames: usize,
}

/// The strongest thing in a recording.
pub(super) struct Peak {
    pub offset_hz: f64,
    pub at_s: f64,
    pub above_noise_db: f64,
}

impl Overview {
    pub fn new(rate_hz: f64) -> Self {
        let (transform, window) = (Transform::new(BINS), tukey(BINS, 1.0));
        Self { rate_hz, transform, window, bins: vec![(0.0, 0.0, 0.0); BINS], looks: 0, power_sum: 0.0, frames: 0 }
    }

    pub fn push(&mut self, block: &[Iq]) {
        let stride = BINS.max((LOOK_EVERY_S * self.rate_hz) as usize);
        for (number, look) in block.chunks(stride).filter_map(|chunk| chunk.get(..BINS)).enumerate() {
            let spike = mean_iq(look);
            let mut spectrum: Vec<Iq> = look.iter().zip(&self.window).map(|(one, by)| (one - spike) * by).collect();
            self.transform.apply(&mut spectrum);
            let at_s = (self.frames + number * stride) as f64 / self.rate_hz;
            for ((sum, most, most_at_s), power) in self.bins.iter_mut().zip(spectrum.iter().map(Iq::norm_sqr)) {
                *sum += f64::from(power);
                if power > *most {
                    *most = power;
                    *most_at_s = at_s;
                }
            }
            self.power_sum += mean_power(look);
            self.looks += 1;
        }
        self.frames += block.len();
    }

    /// The mean level; nothing if every sample was zero.
    pub fn level_dbfs(&self) -> Option<f64> {
        (self.power_sum > 0.0).then(|| decibels(self.power_sum / self.looks as f64))
    }

    pub fn has_looked(&self) -> bool {
        self.looks > 0
    }

    /// The strongest signal, if any stands out of the noise. Audio may fill only `noise_share` of its spectrum.
    pub fn peak(&self, noise_share: f64) -> Option<Peak> {
        let mut sums: Vec<f64> = self.bins.iter().map(|bin| bin.0).collect();
        sums.sort_by(|a, b| b.total_cmp(a));
        let noise = median(sums.into_iter().take(((noise_share * BINS as f64) as usize).max(1))) / self.looks as f64;
        let (bin, power) = best(0..BINS, |bin| self.bins[*bin].1.into())?;
        let turns = bin as f64 / BINS as f64;
        let peak = Peak {
            offset_hz: (turns - turns.round()) * self.rate_hz,
            at_s: self.bins[bin].2,
            above_noise_db: decibels(power) - decibels(noise),
        };
        (peak.above_noise_db > STANDS_OUT_DB).then_some(peak)
    }
}
