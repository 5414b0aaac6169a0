//! Splits a stream into several narrow bands in one pass, by polyphase overlap-save.
//!
//! Its output is that of a [`Decimator`](super::fir::Decimator) of the same design. It cuts the stream into overlapping
//! blocks, and gives them to a filter bank in batches.

use super::filter_bank::FilterBank;
use super::fir::Band;
use super::lanes::LANES;
use super::side_by_side::LENGTH;
use super::{Iq, append};

/// Output `k` of each band stands at the time of input `k * factor`.
pub(crate) struct Channeliser {
    bank: FilterBank,
    pending: Vec<Iq>,
    produced: u64,
}

impl Channeliser {
    /// Nothing if a filter is too long for the bank.
    pub fn new(bands: &[Band], factor: usize, rejection_db: f64) -> Option<Self> {
        let mut channeliser =
            Self { bank: FilterBank::new(bands, factor, rejection_db)?, pending: Vec::new(), produced: 0 };
        channeliser.restart(0);
        Some(channeliser)
    }

    pub fn factor(&self) -> usize {
        self.bank.factor
    }

    /// The inputs that one batch reads, and so the most that are ever held back.
    pub fn batch_length(&self) -> usize {
        ((LANES - 1) * self.bank.hop() + LENGTH) * self.factor()
    }

    /// The first length from `least` on after which an input leaves the fewest samples to be held back.
    pub fn best_length(&self, least: usize) -> usize {
        let (next, step) = (self.batch_length() - self.pending.len(), LANES * self.bank.hop() * self.factor());
        next + least.saturating_sub(next).next_multiple_of(step)
    }

    /// Adds to one output for each band.
    pub fn push(&mut self, input: &[Iq], outputs: &mut [Vec<Iq>]) {
        let (length, step) = (LENGTH * self.factor(), self.bank.hop() * self.factor());
        // Only the blocks that start in earlier input are copied together.
        let mut pending = std::mem::take(&mut self.pending);
        let (held, mut start) = (pending.len(), 0);
        append(&mut pending, &input[..input.len().min(length)]);
        while start + self.batch_length() <= held + input.len() {
            let block = |first: usize| if first < held { &pending[first..] } else { &input[first - held..] };
            let blocks = std::array::from_fn(|lane| &block(start + lane * step)[..length]);
            self.bank.split(blocks, self.produced, outputs);
            self.produced += (LANES * self.bank.hop()) as u64;
            start += LANES * step;
        }
        pending.truncate(held);
        pending.drain(..start.min(held));
        append(&mut pending, &input[start.saturating_sub(held)..]);
        self.pending = pending;
    }

    /// Gives the outputs that were waiting for later input.
    pub fn flush(&mut self, outputs: &mut [Vec<Iq>]) {
        let owed = (self.pending.len() - self.factor() / 2).div_ceil(self.factor()).saturating_sub(self.bank.margin);
        let lengths: Vec<usize> = outputs.iter().map(|output| output.len() + owed).collect();
        self.push(&vec![Iq::ZERO; self.batch_length()], outputs);
        outputs.iter_mut().zip(lengths).for_each(|(output, length)| output.truncate(length));
    }

    /// Forgets the past, and goes on as if `outputs` had been produced.
    pub fn restart(&mut self, outputs: u64) {
        self.pending = vec![Iq::ZERO; self.bank.margin * self.factor() + self.factor() / 2];
        self.produced = outputs;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::fir::Decimator;
    use crate::dsp::noise::Random;

    #[test]
    fn after_an_input_of_the_best_length_only_the_overlap_is_held() {
        let mut channeliser = Channeliser::new(&[Band { shift: 0.1, pass: 0.014, stop: 0.027 }], 24, 70.0).unwrap();
        channeliser.push(&[Iq::ONE; 777], &mut [Vec::new()]);
        for least in [1, 9000, 30_000] {
            let length = channeliser.best_length(least);
            channeliser.push(&vec![Iq::ONE; length], &mut [Vec::new()]);
            assert!((least..least + channeliser.batch_length()).contains(&length));
            assert_eq!(channeliser.pending.len(), 2 * channeliser.bank.margin * 24);
        }
    }

    #[rstest::rstest]
    fn each_band_is_what_its_own_filter_gives(
        #[values(2, 3, 6, 24, 37)] factor: usize,
        #[values(7, 1500, 5000, 40_001)] block: usize,
    ) {
        let band =
            |shift: f64, pass: f64| Band { shift, pass: pass / factor as f64, stop: (1.0 - pass) / factor as f64 };
        let bands = [band(0.0, 0.34), band(-0.4871, 0.25), band(0.2113, 0.39), band(0.003, 0.1)];
        let input = Random::new(5).noise(40_001, 1.0);
        let (mut channeliser, mut outputs) =
            (Channeliser::new(&bands, factor, 70.0).unwrap(), vec![Vec::new(); bands.len()]);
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
