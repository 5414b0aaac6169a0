//! Splits a stream into several narrow bands in one pass, by polyphase overlap-save.
//!
//! Decimating by a factor sorts the input into that many phases. Each phase of a block gets one short transform, which
//! all bands share. A band then costs one product for each input sample, however long its filter is, and one short
//! transform back. Its output is that of a [`Decimator`](super::fir::Decimator) of the same design.
//!
//! Blocks that follow each other are worked on together as a batch, one in each lane of a vector.

use fearless_simd::Simd;

use super::fir::{half_length, low_pass};
use super::lanes::{LANES, Lanes, Row, vectorised};
use super::side_by_side::{LENGTH, SideBySide, bin_at, finish};
use super::spectrum::Transform;
use super::{Iq, append, phasor};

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

/// What brings one band's frequency to zero.
struct Mixer {
    /// How far it turns from one output to the next.
    step_turns: f64,
    /// Its phasor at each output of a block, and at the start of each block of a batch.
    within_block: Vec<Iq>,
    at_blocks: [Iq; LANES],
}

/// Output `k` of each band stands at the time of input `k * factor`.
pub(crate) struct Channeliser {
    factor: usize,
    /// The outputs at each end of a block that its filters' wrapping round has spoilt.
    margin: usize,
    transform: SideBySide,
    /// For each phase, the spectra of the taps that meet it, laid out as `bins` is.
    responses: Vec<[Iq; 4]>,
    /// For each butterfly of the transform's last pass, the four bins of each band.
    bins: Vec<[Row; 4]>,
    mixers: Vec<Mixer>,
    batch: Vec<Row>,
    /// Room for one transform's input and output.
    room: Box<[[Row; LENGTH]; 2]>,
    pending: Vec<Iq>,
    produced: u64,
}

/// The spectrum of the taps that meet each phase.
fn phase_responses(taps: &[f64], shift: f64, factor: usize) -> Vec<[Iq; LENGTH]> {
    let mut responses = vec![[Iq::ZERO; LENGTH]; factor];
    for (delay, tap) in (-(taps.len() as i64 / 2)..).zip(taps) {
        let phase = (-delay).rem_euclid(factor as i64);
        let place = ((delay + phase) / factor as i64).rem_euclid(LENGTH as i64) as usize;
        responses[phase as usize][place] = phasor(shift * delay as f64) * (tap / LENGTH as f64) as f32;
    }
    Transform::new(LENGTH).apply(responses.as_flattened_mut());
    responses
}

impl Channeliser {
    /// Nothing if a filter is so long that half of each block would be wasted.
    pub fn new(bands: &[Band], factor: usize, rejection_db: f64) -> Option<Self> {
        let margin = bands.iter().map(|band| (band.taps(rejection_db) / 2).div_ceil(factor)).max()?;
        let hop = LENGTH.checked_sub(2 * margin).filter(|hop| 2 * hop >= LENGTH)?;
        let mut responses = vec![[Iq::ZERO; 4]; factor * LENGTH / 4 * bands.len()];
        for (number, band) in bands.iter().enumerate() {
            let own = phase_responses(&low_pass(band.pass, band.stop, rejection_db), band.shift, factor);
            for at in 0..factor * LENGTH {
                responses[at / 4 * bands.len() + number][at % 4] = own[at / LENGTH][bin_at(at % LENGTH)];
            }
        }
        let mixer = |band: &Band| {
            let step_turns = -band.shift * factor as f64;
            let after = |outputs: usize| phasor(step_turns * outputs as f64);
            let at_blocks = std::array::from_fn(|lane| after(lane * hop));
            Mixer { step_turns, within_block: (0..hop).map(after).collect(), at_blocks }
        };
        Some(Self {
            factor,
            margin,
            transform: SideBySide::new(),
            responses,
            bins: vec![[Row::default(); 4]; LENGTH / 4 * bands.len()],
            mixers: bands.iter().map(mixer).collect(),
            batch: vec![Row::default(); LENGTH * factor],
            room: Box::new([[Row::default(); LENGTH]; 2]),
            pending: vec![Iq::ZERO; margin * factor],
            produced: 0,
        })
    }

    pub fn factor(&self) -> usize {
        self.factor
    }

    /// The good outputs of one block.
    fn hop(&self) -> usize {
        LENGTH - 2 * self.margin
    }

    /// The inputs that one batch reads, and so the most that are ever held back.
    pub fn batch_length(&self) -> usize {
        ((LANES - 1) * self.hop() + LENGTH) * self.factor
    }

    /// Adds to one output for each band.
    pub fn push(&mut self, input: &[Iq], outputs: &mut [Vec<Iq>]) {
        let (length, step) = (LENGTH * self.factor, self.hop() * self.factor);
        // Only the blocks that start in earlier input are copied together.
        let mut pending = std::mem::take(&mut self.pending);
        let (held, mut start) = (pending.len(), 0);
        append(&mut pending, &input[..input.len().min(length)]);
        while start + self.batch_length() <= held + input.len() {
            let block = |first: usize| if first < held { &pending[first..] } else { &input[first - held..] };
            let blocks = std::array::from_fn(|lane| &block(start + lane * step)[..length]);
            vectorised!(simd => gather(simd, blocks, &mut self.batch));
            vectorised!(simd => self.filter(simd));
            vectorised!(simd => self.give_out(simd, outputs));
            start += LANES * step;
        }
        pending.truncate(held);
        pending.drain(..start.min(held));
        append(&mut pending, &input[start.saturating_sub(held)..]);
        self.pending = pending;
    }

    /// Filters each phase, and adds them up into the bins of each band.
    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S) {
        let (bands, all_bins, rows) = (self.mixers.len(), &mut self.bins[..], &mut self.room[0]);
        for phase in 0..self.factor {
            let responses = &self.responses[phase * all_bins.len()..][..all_bins.len()];
            self.transform.begin(simd, &self.batch[phase..], self.factor, rows);
            for four in 0..LENGTH / 4 {
                let spectrum = finish(simd, rows, four);
                for at in four * bands..(four + 1) * bands {
                    let (bins, response) = (&mut all_bins[at], &responses[at]);
                    for place in 0..4 {
                        let sum =
                            bins[place].get(simd).plus_product(spectrum[place], Lanes::all(simd, response[place]));
                        bins[place].put(sum);
                    }
                }
            }
        }
    }

    /// Turns each band's bins back into samples, and brings its frequency to zero.
    #[inline(always)]
    fn give_out<S: Simd>(&mut self, simd: S, outputs: &mut [Vec<Iq>]) {
        let (hop, bands, [in_order, rows]) = (self.hop(), self.mixers.len(), &mut *self.room);
        for (band, (mixer, output)) in self.mixers.iter().zip(outputs).enumerate() {
            // The transform of the bins, taken backwards, is the inverse transform.
            for four in 0..LENGTH / 4 {
                for (place, bin) in self.bins[four * bands + band].iter_mut().enumerate() {
                    in_order[(LENGTH - bin_at(4 * four + place)) % LENGTH].put(bin.get(simd));
                    bin.put(Lanes::all(simd, Iq::ZERO));
                }
            }
            self.transform.begin(simd, in_order, 1, rows);
            let first_turns = (mixer.step_turns * self.produced as f64).fract();
            let at_blocks = Lanes::of(simd, &mixer.at_blocks) * Lanes::all(simd, phasor(first_turns));
            for four in 0..LENGTH / 4 {
                let samples = finish(simd, rows, four);
                for place in 0..4 {
                    in_order[bin_at(4 * four + place)].put(samples[place] * at_blocks);
                }
            }
            let first = output.len();
            output.resize(first + LANES * hop, Iq::ZERO);
            scatter(simd, &in_order[self.margin..][..hop], &mixer.within_block, &mut output[first..]);
        }
        self.produced += (LANES * hop) as u64;
    }

    /// Gives the outputs that were waiting for later input.
    pub fn flush(&mut self, outputs: &mut [Vec<Iq>]) {
        let owed = self.pending.len().div_ceil(self.factor).saturating_sub(self.margin);
        let lengths: Vec<usize> = outputs.iter().map(|output| output.len() + owed).collect();
        self.push(&vec![Iq::ZERO; self.batch_length()], outputs);
        outputs.iter_mut().zip(lengths).for_each(|(output, length)| output.truncate(length));
    }

    /// Forgets the past, and goes on as if `outputs` had been produced.
    pub fn restart(&mut self, outputs: u64) {
        self.pending = vec![Iq::ZERO; self.margin * self.factor];
        self.produced = outputs;
    }
}

/// Puts each block into its own lane of the rows.
#[inline(always)]
fn gather<S: Simd>(simd: S, blocks: [&[Iq]; LANES], rows: &mut [Row]) {
    let rows = rows.as_chunks_mut().0;
    let mut in_pairs: [&[[Iq; 2]]; LANES] = [&[]; LANES];
    for lane in 0..LANES {
        in_pairs[lane] = &blocks[lane].as_chunks().0[..rows.len()];
    }
    for (at, [first, second]) in rows.iter_mut().enumerate() {
        let pair = Lanes::gather(simd, &in_pairs, at);
        first.put(pair[0]);
        second.put(pair[1]);
    }
}

/// Turns each row by its phasor, and lays the lanes end to end.
#[inline(always)]
fn scatter<S: Simd>(simd: S, rows: &[Row], phasors: &[Iq], output: &mut [Iq]) {
    let (rows, mut rest) = (rows.as_chunks().0, output.as_chunks_mut().0);
    let mut blocks: [&mut [[Iq; 2]]; LANES] = Default::default();
    for block in &mut blocks {
        (*block, rest) = rest.split_at_mut(rows.len());
    }
    let phasors = &phasors.as_chunks().0[..rows.len()];
    for at in 0..rows.len() {
        let ([first, second], [early, late]) = (&rows[at], &phasors[at]);
        let pair = [first.get(simd) * Lanes::all(simd, *early), second.get(simd) * Lanes::all(simd, *late)];
        Lanes::scatter(pair, &mut blocks, at);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::fir::Decimator;
    use crate::dsp::noise::Random;

    #[rstest::rstest]
    fn each_band_is_what_its_own_filter_gives(
        #[values(2, 6, 24, 37)] factor: usize,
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
