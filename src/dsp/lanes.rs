//! Complex arithmetic on eight samples at once. The compiler does not vectorise it well by itself.
//!
//! Whatever uses it must be inlined into `vectorised!`, which builds it for each kind of processor.

use std::ops::{Add, Mul, Sub};

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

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
pub(super) struct Row {
    re: [f32; LANES],
    im: [f32; LANES],
}

impl Row {
    pub fn set(&mut self, lane: usize, value: Iq) {
        (self.re[lane], self.im[lane]) = (value.re, value.im);
    }

    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> Lanes<S> {
        Lanes { re: f32x8::load_array_ref(simd, &self.re), im: f32x8::load_array_ref(simd, &self.im) }
    }

    #[inline(always)]
    pub fn put<S: Simd>(&mut self, lanes: Lanes<S>) {
        lanes.re.store_array(&mut self.re);
        lanes.im.store_array(&mut self.im);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd> {
    pub re: f32x8<S>,
    pub im: f32x8<S>,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn all(simd: S, value: Iq) -> Self {
        Self { re: f32x8::splat(simd, value.re), im: f32x8::splat(simd, value.im) }
    }

    /// The first eight of the samples.
    #[inline(always)]
    pub fn of(simd: S, samples: &[Iq]) -> Self {
        let (low, high) = bytemuck::cast_slice(&samples[..LANES]).split_at(LANES);
        let (re, im) = f32x8::from_slice(simd, low).deinterleave(f32x8::from_slice(simd, high));
        Self { re, im }
    }

    #[inline(always)]
    pub fn store(self, samples: &mut [Iq; LANES]) {
        let (low, high) = bytemuck::cast_slice_mut(samples).split_at_mut(LANES);
        let pairs = self.re.interleave(self.im);
        pairs.0.store_slice(low);
        pairs.1.store_slice(high);
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    /// A quarter of a turn clockwise.
    #[inline(always)]
    pub fn turned(self) -> Self {
        Self { re: self.im, im: -self.re }
    }

    #[inline(always)]
    pub fn scaled(self, by: f32x8<S>) -> Self {
        Self { re: self.re * by, im: self.im * by }
    }

    #[inline(always)]
    pub fn plus_product(self, a: Self, b: Self) -> Self {
        Self {
            re: a.re.mul_add(b.re, (-a.im).mul_add(b.im, self.re)),
            im: a.re.mul_add(b.im, a.im.mul_add(b.re, self.im)),
        }
    }

    #[inline(always)]
    pub fn total(self) -> Iq {
        let ((re_low, re_high), (im_low, im_high)) = (self.re.split(), self.im.split());
        let (even, odd) = (re_low + re_high).interleave(im_low + im_high);
        let pairs = even + odd;
        let total = (pairs + pairs.rotate_elements_left::<2>()).to_array();
        Iq::new(total[0], total[1])
    }
}

impl<S: Simd> Add for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<S: Simd> Sub for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<S: Simd> Mul for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { re: self.re.mul_sub(other.re, self.im * other.im), im: self.re.mul_add(other.im, self.im * other.re) }
    }
}
