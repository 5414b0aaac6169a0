//! Seeded white noise.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Iq;

pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound)
    }

    /// Complex Gaussian noise of that mean power.
    pub fn noise(&mut self, count: usize, power: f64) -> Vec<Iq> {
        let deviation = (power / 2.0).sqrt() as f32;
        (0..count).map(|_| Iq::new(self.0.sample(StandardNormal), self.0.sample(StandardNormal)) * deviation).collect()
    }
}
