//! Seeded white noise.

use std::sync::LazyLock;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Iq, append, phasor, scale};

pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    pub fn next(&mut self) -> u64 {
        self.0.random()
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound)
    }

    /// Complex Gaussian noise of that mean power.
    pub fn noise(&mut self, count: usize, power: f64) -> Vec<Iq> {
        let deviation = (power / 2.0).sqrt() as f32;
        (0..count).map(|_| Iq::new(self.0.sample(StandardNormal), self.0.sample(StandardNormal)) * deviation).collect()
    }

    /// The same, ten times faster, for the days of signal on a virtual bench. Each run of it is read from a random place
    /// in one long table, and turned by a random angle.
    pub fn tabled_noise(&mut self, count: usize, power: f64) -> Vec<Iq> {
        const RUN: usize = 1024;
        static TABLE: LazyLock<Vec<Iq>> = LazyLock::new(|| Random::new(0).noise(1 << 18, 1.0));
        let mut samples = Vec::with_capacity(count);
        while samples.len() < count {
            let (first, gain) = (self.below(TABLE.len() - RUN), phasor(self.between(0.0, 1.0)) * power.sqrt() as f32);
            let done = samples.len();
            append(&mut samples, &TABLE[first..][..RUN.min(count - done)]);
            scale(&mut samples[done..], gain);
        }
        samples
    }
}
