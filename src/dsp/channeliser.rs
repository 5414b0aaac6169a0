//! Splits a stream into several narrow bands in one pass, by overlap-save.
//!
//! Each block of the input gets one transform. A band then costs only the product of its own few bins with its filter's
//! response, and a short transform back. Its output is that of a [`Decimator`](super::fir::Decimator) of the same design.

use super::fir::{half_length, low_pass};
use super::spectrum::{Transform, transform};
use super::{Iq, phasor, rotate};

/// A block is at least this many times as long as its overlap with the next.
const LEAST_BLOCK_TO_OVERLAP: usize = 8;

/// Frequencies are in cycles an input sample.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Band {
    pub shift: f64,
    pub pass: f64,
    pub stop: f64,
}

impl Band {
    /// The length of its filter.
    pub fn taps(self, rejection_db: f64) -> usize {
        2 * half_length(self.pass, self.stop, rejection_db) + 1
    }
}

struct Outlet {
    shift: f64,
    /// The filter's response, from `first_bin` up. Beyond that it is below the rejection, and is taken as zero.
    response: Vec<Iq>,
    first_bin: usize,
}

/// Output `k` of each band stands at the time of input `k * factor`.
pub(crate) struct Channeliser {
    outlets: Vec<Outlet>,
    factor: usize,
    /// The outputs at each end of a block that its filters' wrapping round has spoilt.
    margin: usize,
    wide: Transform,
    narrow: Transform,
    pending: Vec<Iq>,
    spectrum: Vec<Iq>,
    folded: Vec<Iq>,
    produced: u64,
}

impl Channeliser {
    pub fn new(bands: &[Band], factor: usize, rejection_db: f64) -> Self {
        let filters: Vec<Vec<f64>> = bands.iter().map(|band| low_pass(band.pass, band.stop, rejection_db)).collect();
        let margin = filters.iter().map(|taps| (taps.len() / 2).div_ceil(factor)).max().unwrap_or(1);
        let outputs = (2 * margin * LEAST_BLOCK_TO_OVERLAP).next_power_of_two();
        let length = outputs * factor;
        let outlet = |(band, taps): (&Band, &Vec<f64>)| {
            let mut turned = vec![Iq::ZERO; length];
            for (delay, tap) in (-(taps.len() as i64 / 2)..).zip(taps) {
                turned[delay.rem_euclid(length as i64) as usize] =
                    phasor(band.shift * delay as f64) * (tap / length as f64) as f32;
            }
            let first_bin =
                (((band.shift - band.stop) * length as f64).floor() as i64).rem_euclid(length as i64) as usize;
            let count = ((2.0 * band.stop * length as f64) as usize + 2).min(length);
            let response = transform(&turned, length).into_iter().cycle().skip(first_bin).take(count).collect();
            Outlet { shift: band.shift, response, first_bin }
        };
        Self {
            outlets: bands.iter().zip(&filters).map(outlet).collect(),
            factor,
            margin,
            wide: Transform::new(length),
            narrow: Transform::inverse(outputs),
            pending: vec![Iq::ZERO; margin * factor],
            spectrum: vec![Iq::ZERO; length],
            folded: vec![Iq::ZERO; outputs],
            produced: 0,
        }
    }

    pub fn factor(&self) -> usize {
        self.factor
    }

    /// Adds to one output for each band.
    pub fn push(&mut self, mut input: &[Iq], outputs: &mut [Vec<Iq>]) {
        let firsts: Vec<usize> = outputs.iter().map(Vec::len).collect();
        let produced = self.produced;
        while let Some((head, rest)) = input.split_at_checked(self.spectrum.len() - self.pending.len()) {
            self.pending.extend_from_slice(head);
            self.split_block(self.folded.len() - 2 * self.margin, outputs);
            input = rest;
        }
        self.pending.extend_from_slice(input);
        for ((outlet, output), first) in self.outlets.iter().zip(outputs).zip(firsts) {
            let step = -outlet.shift * self.factor as f64;
            rotate(&mut output[first..], (step * produced as f64).fract(), step);
        }
    }

    fn split_block(&mut self, count: usize, outputs: &mut [Vec<Iq>]) {
        self.wide.apply_to(&self.pending, &mut self.spectrum);
        for (outlet, output) in self.outlets.iter().zip(outputs) {
            fold(&self.spectrum, outlet, &mut self.folded);
            self.narrow.apply(&mut self.folded);
            output.extend_from_slice(&self.folded[self.margin..][..count]);
        }
        self.produced += count as u64;
        self.pending.drain(..count * self.factor);
    }

    /// Gives the outputs that were waiting for later input.
    pub fn flush(&mut self, outputs: &mut [Vec<Iq>]) {
        let owed = self.pending.len().div_ceil(self.factor).saturating_sub(self.margin);
        let lengths: Vec<usize> = outputs.iter().map(|output| output.len() + owed).collect();
        self.push(&vec![Iq::ZERO; self.spectrum.len()], outputs);
        outputs.iter_mut().zip(lengths).for_each(|(output, length)| output.truncate(length));
    }

    /// Forgets the past, and goes on as if `outputs` had been produced.
    pub fn restart(&mut self, outputs: u64) {
        self.pending = vec![Iq::ZERO; self.margin * self.factor];
        self.produced = outputs;
    }
}

/// Filters a band's bins, and folds them onto the output's as decimation does.
#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn fold(spectrum: &[Iq], outlet: &Outlet, folded: &mut [Iq]) {
    folded.fill(Iq::ZERO);
    let (mut bin, mut response) = (outlet.first_bin, &outlet.response[..]);
    while !response.is_empty() {
        let place = bin % folded.len();
        let (run, rest) = response.split_at(response.len().min(folded.len() - place));
        let (sums, bins) = (&mut folded[place..][..run.len()], &spectrum[bin..][..run.len()]);
        for at in 0..run.len() {
            sums[at] += bins[at] * run[at];
        }
        (bin, response) = ((bin + run.len()) % spectrum.len(), rest);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::fir::Decimator;
    use crate::dsp::noise::Random;

    #[rstest::rstest]
    fn each_band_is_what_its_own_filter_gives(
        #[values(6, 24, 35)] factor: usize,
        #[values(7, 5000, 40_001)] block: usize,
    ) {
        let band =
            |shift: f64, pass: f64| Band { shift, pass: pass / factor as f64, stop: (1.0 - pass) / factor as f64 };
        let bands = [band(0.0, 0.34), band(-0.4871, 0.25), band(0.2113, 0.39), band(0.003, 0.1)];
        let input = Random::new(5).noise(40_001, 1.0);
        let (mut channeliser, mut outputs) = (Channeliser::new(&bands, factor, 70.0), vec![Vec::new(); bands.len()]);
        channeliser.push(&input[..999], &mut vec![Vec::new(); bands.len()]);
        channeliser.restart(1000);
        input.chunks(block).for_each(|block| channeliser.push(block, &mut outputs));
        channeliser.flush(&mut outputs);
        for (band, output) in bands.iter().zip(outputs) {
            let (mut alone, mut expected) =
                (Decimator::new(band.shift, band.pass, band.stop, factor, 70.0), Vec::new());
            alone.restart(1000);
            alone.push(&input, &mut expected);
            alone.flush(&mut expected);
            assert_eq!(output.len(), expected.len());
            // They differ by the noise that the filter's stop band lets through.
            let worst = output.iter().zip(expected).map(|(ours, its)| (ours - its).norm()).fold(0.0, f32::max);
            assert!(worst < 5e-4, "{worst}");
        }
    }
}
