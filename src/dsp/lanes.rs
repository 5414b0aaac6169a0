//! Complex arithmetic on eight samples at once. The compiler does not vectorise it well by itself.
//!
//! Whatever uses it must be inlined into `vectorised!`, which builds it for each kind of processor.

use std::ops::{Add, Deref, DerefMut, Mul, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, f32x16};

use super::Iq;

pub(super) const LANES: usize = 8;

macro_rules! vectorised {
    ($simd:ident => $work:expr) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), $simd => $work)
    };
}
pub(super) use vectorised;

/// Eight samples in memory, laid out as they are in the registers.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Row([f32; 2 * LANES]);

impl Row {
    pub fn set(&mut self, lane: usize, value: Iq) {
        (self.0[lane], self.0[LANES + lane]) = (value.re, value.im);
    }

    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> Lanes<S> {
        Lanes(f32x16::load_array_ref(simd, &self.0))
    }

    #[inline(always)]
    pub fn put<S: Simd>(&mut self, lanes: Lanes<S>) {
        lanes.0.store_array(&mut self.0);
    }
}

/// Samples that start on a line of the cache. A vector that straddles two lines takes twice as long to load or store.
pub(super) struct Aligned {
    padded: Vec<Iq>,
    used: std::ops::Range<usize>,
}

impl Aligned {
    pub fn zeros(length: usize) -> Self {
        let padded = vec![Iq::ZERO; length + LANES];
        let first = padded.as_ptr().align_offset(align_of::<Row>()).min(LANES);
        Self { padded, used: first..first + length }
    }
}

impl Deref for Aligned {
    type Target = [Iq];

    #[inline]
    fn deref(&self) -> &[Iq] {
        &self.padded[self.used.clone()]
    }
}

impl DerefMut for Aligned {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Iq] {
        &mut self.padded[self.used.clone()]
    }
}

/// The real parts and then the imaginary. They fill one register of AVX-512, or two of AVX2.
#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd>(f32x16<S>);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    fn new(re: f32x8<S>, im: f32x8<S>) -> Self {
        Self(re.combine(im))
    }

    #[inline(always)]
    pub fn re(self) -> f32x8<S> {
        self.0.split().0
    }

    #[inline(always)]
    pub fn im(self) -> f32x8<S> {
        self.0.split().1
    }

    #[inline(always)]
    pub fn all(simd: S, value: Iq) -> Self {
        Self::new(f32x8::splat(simd, value.re), f32x8::splat(simd, value.im))
    }

    /// The first eight of the samples.
    #[inline(always)]
    pub fn of(simd: S, samples: &[Iq]) -> Self {
        if fills_one_register::<S>() {
            let all = f32x16::from_slice(simd, bytemuck::cast_slice(&samples[..LANES]));
            let (re, im) = all.deinterleave(all);
            return Self::new(re.split().0, im.split().0);
        }
        let parts: &[[f32; 4]] = bytemuck::cast_slice(&samples[..LANES]);
        let (low, high) = zip_halves(joined(simd, &parts[0], &parts[2]), joined(simd, &parts[1], &parts[3]));
        let (re, im) = zip_halves(low, high);
        Self::new(re, im)
    }

    #[inline(always)]
    pub fn store(self, samples: &mut [Iq; LANES]) {
        if fills_one_register::<S>() {
            return self.0.interleave(self.swapped().0).0.store_array(bytemuck::cast_mut(samples));
        }
        let (low, high) = bytemuck::cast_slice_mut(samples).split_at_mut(LANES);
        let pairs = self.re().interleave(self.im());
        pairs.0.store_slice(low);
        pairs.1.store_slice(high);
    }

    /// Eight samples from each of eight runs, as eight rows with each run in its own lane.
    #[inline(always)]
    pub fn gather(simd: S, runs: &[&[[Iq; LANES]]; LANES], at: usize, rows: &mut [Row; LANES]) {
        if fills_one_register::<S>() {
            let mut square = [f32x16::splat(simd, 0.0); LANES];
            for lane in 0..LANES {
                square[lane] = f32x16::load_array_ref(simd, bytemuck::cast_ref(&runs[lane][at]));
            }
            let square = riffled(riffled(riffled(square)));
            for row in 0..LANES {
                rows[row].put(Self(square[row]));
            }
            return;
        }
        for pair in 0..LANES / 2 {
            let mut pairs = [f32x8::splat(simd, 0.0); 4];
            for lane in 0..4 {
                let [low, high]: [&[[f32; 4]; 4]; 2] =
                    [bytemuck::cast_ref(&runs[lane][at]), bytemuck::cast_ref(&runs[lane + 4][at])];
                pairs[lane] = joined(simd, &low[pair], &high[pair]);
            }
            let parts = transposed(pairs);
            rows[2 * pair].put(Self::new(parts[0], parts[1]));
            rows[2 * pair + 1].put(Self::new(parts[2], parts[3]));
        }
    }

    /// Gives each of eight runs a pair of samples, from its own lane.
    #[inline(always)]
    pub fn scatter([first, second]: [Self; 2], runs: &mut [&mut [[Iq; 2]]; LANES], at: usize) {
        let pairs = transposed([first.re(), first.im(), second.re(), second.im()]);
        for lane in 0..4 {
            let (low, high) = pairs[lane].split();
            low.store_array(bytemuck::cast_mut(&mut runs[lane][at]));
            high.store_array(bytemuck::cast_mut(&mut runs[lane + 4][at]));
        }
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self(self.0 * Self::all(self.0.simd, Iq::new(1.0, -1.0)).0)
    }

    #[inline(always)]
    fn swapped(self) -> Self {
        Self::new(self.im(), self.re())
    }

    /// A quarter of a turn clockwise.
    #[inline(always)]
    pub fn turned(self) -> Self {
        self.swapped().conj()
    }

    /// Its sum with another that is [turned](Self::turned), and its difference.
    #[inline(always)]
    pub fn plus_and_minus_turned(self, other: Self) -> (Self, Self) {
        let (signs, swapped) = (Self::all(self.0.simd, Iq::new(1.0, -1.0)).0, other.swapped().0);
        (Self(swapped.mul_add(signs, self.0)), Self(swapped.mul_add(-signs, self.0)))
    }

    #[inline(always)]
    pub fn scaled(self, by: f32x8<S>) -> Self {
        Self(self.0 * by.combine(by))
    }

    #[inline(always)]
    pub fn plus_scaled(self, other: Self, by: f32x8<S>) -> Self {
        Self(other.0.mul_add(by.combine(by), self.0))
    }

    #[inline(always)]
    pub fn plus_product(self, a: Self, b: Self) -> Self {
        self.plus_scaled(a, b.re()).plus_scaled(a.conj().swapped(), b.im())
    }

    #[inline(always)]
    pub fn total(self) -> Iq {
        let ((re_low, re_high), (im_low, im_high)) = (self.re().split(), self.im().split());
        let (even, odd) = (re_low + re_high).interleave(im_low + im_high);
        let pairs = even + odd;
        let total = (pairs + pairs.rotate_elements_left::<2>()).to_array();
        Iq::new(total[0], total[1])
    }
}

/// AVX-512 takes any values from two registers in one step. Elsewhere it is cheaper to move them within the halves.
#[inline(always)]
const fn fills_one_register<S: Simd>() -> bool {
    S::f32s::LEN == 2 * LANES
}

/// Interleaves the first half of all the values with the second. Three times over, it swaps rows and columns.
#[inline(always)]
fn riffled<S: Simd>([a, b, c, d, e, f, g, h]: [f32x16<S>; LANES]) -> [f32x16<S>; LANES] {
    let (first, second, third, fourth) = (a.interleave(e), b.interleave(f), c.interleave(g), d.interleave(h));
    [first.0, first.1, second.0, second.1, third.0, third.1, fourth.0, fourth.1]
}

/// Loading the halves of a vector apart is cheaper than moving values between them afterwards.
#[inline(always)]
fn joined<S: Simd>(simd: S, low: &[f32; 4], high: &[f32; 4]) -> f32x8<S> {
    f32x4::load_array_ref(simd, low).combine(f32x4::load_array_ref(simd, high))
}

/// Swaps the rows and columns of each of two squares that stand side by side.
#[inline(always)]
fn transposed<S: Simd>([a, b, c, d]: [f32x8<S>; 4]) -> [f32x8<S>; 4] {
    let (even, odd) = (zip_halves(a, c), zip_halves(b, d));
    let (low, high) = (zip_halves(even.0, odd.0), zip_halves(even.1, odd.1));
    [low.0, low.1, high.0, high.1]
}

/// Interleaves within each half of a vector. The moves between the halves cancel, and the compiler leaves them out.
#[inline(always)]
fn zip_halves<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
    let (low, high) = a.interleave(b);
    let (low, high) = (low.split(), high.split());
    (low.0.combine(high.0), low.1.combine(high.1))
}

impl<S: Simd> Add for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl<S: Simd> Sub for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl<S: Simd> Mul for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        // The signs go with the second factor, which is often the same for many products.
        let signed = Self::new(-other.im(), other.im());
        Self(self.swapped().0.mul_add(signed.0, self.scaled(other.re()).0))
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    /// The widest vectors take another way than the rest, so both are tried.
    #[rstest::rstest]
    fn every_sample_goes_to_its_own_place(#[values(Level::new(), Level::baseline())] level: Level) {
        let sample = |run: usize, at: usize| Iq::new((LANES * run + at) as f32, -1.0 - (LANES * run + at) as f32);
        let runs: [[[Iq; LANES]; 1]; LANES] = std::array::from_fn(|run| [std::array::from_fn(|at| sample(run, at))]);
        let mut rows = [Row::default(); LANES];
        dispatch!(level, simd => Lanes::gather(simd, &runs.each_ref().map(|run| &run[..]), 0, &mut rows));
        for (at, row) in rows.iter().enumerate() {
            let (across, mut expected) = (std::array::from_fn(|run| sample(run, at)), Row::default());
            (0..LANES).for_each(|lane| expected.set(lane, sample(lane, at)));
            let (mut stored, mut loaded) = ([Iq::ZERO; LANES], Row::default());
            dispatch!(level, simd => {
                row.get(simd).store(&mut stored);
                loaded.put(Lanes::of(simd, &across));
            });
            assert_eq!((row.0, loaded.0, stored), (expected.0, expected.0, across));
        }
    }
}
