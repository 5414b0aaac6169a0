//! Splits a stream into several narrow bands in one pass, by polyphase overlap-save.
//!
//! Decimating by a factor sorts the input into that many phases. Each phase of a block gets one short transform, which
//! all bands share. A band then costs one product for each input sample, however long its filter is, and one short
//! transform back. Its output is that of a [`Decimator`](super::fir::Decimator) of the same design.

use fearless_simd::Simd;

use super::fir::{half_length, low_pass};
use super::lanes::{LANES, Lanes, Row, vectorised};
use super::side_by_side::SideBySide;
use super::spectrum::Transform;
use super::{Iq, append, phasor, rotate};

/// A block is at least this many times as long as its overlap with the next.
const LEAST_BLOCK_TO_OVERLAP: usize = 4;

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
    /// The spectrum of the taps that meet each phase, laid out as those of the phases are.
    response: Vec<Row>,
}

/// Output `k` of each band stands at the time of input `k * factor`.
pub(crate) struct Channeliser {
    outlets: Vec<Outlet>,
    factor: usize,
    /// The outputs at each end of a block that its filters' wrapping round has spoilt.
    margin: usize,
    forward: SideBySide,
    inverse: Transform,
    bin_at: Vec<usize>,
    pending: Vec<Iq>,
    spectra: Vec<Row>,
    bins: Vec<Iq>,
    produced: u64,
}

impl Channeliser {
    pub fn new(bands: &[Band], factor: usize, rejection_db: f64) -> Self {
        let filters: Vec<Vec<f64>> = bands.iter().map(|band| low_pass(band.pass, band.stop, rejection_db)).collect();
        let margin = filters.iter().map(|taps| (taps.len() / 2).div_ceil(factor)).max().unwrap_or(1);
        let forward = SideBySide::at_least(2 * margin * LEAST_BLOCK_TO_OVERLAP);
        let outputs = forward.length();
        let spectra = vec![Row::default(); outputs * factor.div_ceil(LANES)];
        let outlet = |(band, taps): (&Band, &Vec<f64>)| {
            let mut response = spectra.clone();
            for (delay, tap) in (-(taps.len() as i64 / 2)..).zip(taps) {
                let phase = (-delay).rem_euclid(factor as i64);
                let place = ((delay + phase) / factor as i64).rem_euclid(outputs as i64) as usize;
                let (row, lane) = (&mut response[phase as usize / LANES * outputs + place], phase as usize % LANES);
                row.set(lane, phasor(band.shift * delay as f64) * (tap / outputs as f64) as f32);
            }
            response.chunks_mut(outputs).for_each(|rows| forward.apply(rows));
            Outlet { shift: band.shift, response }
        };
        Self {
            outlets: bands.iter().zip(&filters).map(outlet).collect(),
            factor,
            margin,
            inverse: Transform::inverse(outputs),
            bin_at: (0..outputs).map(|place| forward.bin_at(place)).collect(),
            forward,
            pending: vec![Iq::ZERO; margin * factor],
            spectra,
            bins: vec![Iq::ZERO; outputs],
            produced: 0,
        }
    }

    pub fn factor(&self) -> usize {
        self.factor
    }

    /// The inputs that one block reads. Its last row may reach past the last phase, and those lanes have no taps.
    fn block_length(&self) -> usize {
        (self.bins.len() - 1) * self.factor + self.factor.next_multiple_of(LANES)
    }

    /// Adds to one output for each band.
    pub fn push(&mut self, input: &[Iq], outputs: &mut [Vec<Iq>]) {
        let firsts: Vec<usize> = outputs.iter().map(Vec::len).collect();
        let (produced, length) = (self.produced, self.block_length());
        // Only the blocks that start in earlier input are copied together.
        let mut pending = std::mem::take(&mut self.pending);
        let (held, mut start) = (pending.len(), 0);
        append(&mut pending, &input[..input.len().min(length)]);
        while start + length <= held + input.len() {
            let block = if start < held { &pending[start..] } else { &input[start - held..] };
            start += self.split_block(block, outputs) * self.factor;
        }
        pending.truncate(held);
        pending.drain(..start.min(held));
        append(&mut pending, &input[start.saturating_sub(held)..]);
        self.pending = pending;
        for ((outlet, output), first) in self.outlets.iter().zip(outputs).zip(firsts) {
            let step = -outlet.shift * self.factor as f64;
            rotate(&mut output[first..], (step * produced as f64).fract(), step);
        }
    }

    /// Gives how many samples it has added to each output.
    fn split_block(&mut self, block: &[Iq], outputs: &mut [Vec<Iq>]) -> usize {
        let count = self.bins.len() - 2 * self.margin;
        for (group, rows) in self.spectra.chunks_mut(self.bins.len()).enumerate() {
            vectorised!(simd => sort_by_phase(simd, &block[group * LANES..], self.factor, rows));
            self.forward.apply(rows);
        }
        for (outlet, output) in self.outlets.iter().zip(outputs) {
            vectorised!(simd => add_up_phases(simd, &self.spectra, &outlet.response, &self.bin_at, &mut self.bins));
            self.inverse.apply(&mut self.bins);
            append(output, &self.bins[self.margin..][..count]);
        }
        self.produced += count as u64;
        count
    }

    /// Gives the outputs that were waiting for later input.
    pub fn flush(&mut self, outputs: &mut [Vec<Iq>]) {
        let owed = self.pending.len().div_ceil(self.factor).saturating_sub(self.margin);
        let lengths: Vec<usize> = outputs.iter().map(|output| output.len() + owed).collect();
        self.push(&vec![Iq::ZERO; self.block_length()], outputs);
        outputs.iter_mut().zip(lengths).for_each(|(output, length)| output.truncate(length));
    }

    /// Forgets the past, and goes on as if `outputs` had been produced.
    pub fn restart(&mut self, outputs: u64) {
        self.pending = vec![Iq::ZERO; self.margin * self.factor];
        self.produced = outputs;
    }
}

#[inline(always)]
fn sort_by_phase<S: Simd>(simd: S, block: &[Iq], factor: usize, rows: &mut [Row]) {
    for (place, row) in rows.iter_mut().enumerate() {
        row.put(Lanes::of(simd, &block[place * factor..]));
    }
}

/// Filters each phase, and adds them up into the bins of one band.
#[inline(always)]
fn add_up_phases<S: Simd>(simd: S, spectra: &[Row], response: &[Row], bin_at: &[usize], bins: &mut [Iq]) {
    const TOGETHER: usize = 4;
    let (spectra, bin_at) = (spectra.as_chunks::<TOGETHER>().0, bin_at.as_chunks::<TOGETHER>().0);
    let response = &response.as_chunks::<TOGETHER>().0[..spectra.len()];
    for (mut at, own_bins) in bin_at.iter().enumerate() {
        let mut sums = [Lanes::all(simd, Iq::ZERO); TOGETHER];
        while at < spectra.len() {
            for place in 0..TOGETHER {
                sums[place] = sums[place].plus_product(spectra[at][place].get(simd), response[at][place].get(simd));
            }
            at += bin_at.len();
        }
        for place in 0..TOGETHER {
            bins[own_bins[place]] = sums[place].total();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::fir::Decimator;
    use crate::dsp::noise::Random;

    #[rstest::rstest]
    fn each_band_is_what_its_own_filter_gives(
        #[values(6, 24, 37)] factor: usize,
        #[values(7, 1500, 5000, 40_001)] block: usize,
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
