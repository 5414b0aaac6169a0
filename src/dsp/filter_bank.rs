//! One batch of a channeliser: eight blocks, one in each lane of a vector, filtered into every band.
//!
//! Decimating by a factor sorts a block into that many phases. Each phase gets one short transform, which all bands
//! share. A band then costs a few products for each input sample, however long its filter is, and one short transform back.

use fearless_simd::Simd;

use super::fir::{Band, low_pass};
use super::lanes::{LANES, Lanes, Row, vectorised};
use super::side_by_side::{LENGTH, SideBySide, bin_at, finish};
use super::spectrum::Transform;
use super::{Iq, phasor};

/// What brings one band's frequency to zero.
struct Mixer {
    /// How far it turns from one output to the next.
    step_turns: f64,
    /// Its phasor at each output of a block, and at the start of each block of a batch.
    within_block: Vec<Iq>,
    at_blocks: [Iq; LANES],
}

pub(super) struct FilterBank {
    pub factor: usize,
    /// The outputs at each end of a block that its filters' wrapping round has spoilt.
    pub margin: usize,
    transform: SideBySide,
    /// For each phase up to the middle one, the spectra of the taps that meet it, laid out as `bins` is.
    responses: Vec<[Iq; 4]>,
    /// For each butterfly of the transform's last pass, the four bins of each band.
    bins: Vec<[Row; 4]>,
    mixers: Vec<Mixer>,
    batch: Vec<Row>,
    /// Room for two transforms.
    room: Box<[[Row; LENGTH]; 2]>,
}

/// The spectrum of the taps that meet each phase. An output stands at the time of the middle phase.
fn phase_responses(taps: &[f64], shift: f64, factor: usize) -> Vec<[Iq; LENGTH]> {
    let (mut responses, middle) = (vec![[Iq::ZERO; LENGTH]; factor], factor as i64 / 2);
    for (delay, tap) in (-(taps.len() as i64 / 2)..).zip(taps) {
        let phase = (middle - delay).rem_euclid(factor as i64);
        let place = ((delay + phase - middle) / factor as i64).rem_euclid(LENGTH as i64) as usize;
        responses[phase as usize][place] = phasor(shift * delay as f64) * (tap / LENGTH as f64) as f32;
    }
    Transform::new(LENGTH).apply(responses.as_flattened_mut());
    responses
}

impl FilterBank {
    /// Nothing if a filter is so long that half of each block would be wasted.
    pub fn new(bands: &[Band], factor: usize, rejection_db: f64) -> Option<Self> {
        let reach = bands.iter().map(|band| band.taps(rejection_db) / 2).max()?;
        let margin = reach.saturating_sub((factor - 1) / 2).div_ceil(factor).max(1);
        let hop = LENGTH.checked_sub(2 * margin).filter(|hop| 2 * hop >= LENGTH)?;
        let mut responses = vec![[Iq::ZERO; 4]; (factor / 2 + 1) * LENGTH / 4 * bands.len()];
        for (number, band) in bands.iter().enumerate() {
            let own = phase_responses(&low_pass(band.pass, band.stop, rejection_db), band.shift, factor);
            for at in 0..(factor / 2 + 1) * LENGTH {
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
        })
    }

    /// The good outputs of one block.
    pub fn hop(&self) -> usize {
        LENGTH - 2 * self.margin
    }

    /// Adds the blocks' good outputs to those of each band. `produced` counts the outputs before them.
    pub fn split(&mut self, blocks: [&[Iq]; LANES], produced: u64, outputs: &mut [Vec<Iq>]) {
        vectorised!(simd => gather(simd, blocks, &mut self.batch));
        vectorised!(simd => self.filter(simd));
        vectorised!(simd => self.give_out(simd, produced, outputs));
    }

    /// Filters each phase, and adds them up into the bins of each band.
    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S) {
        let middle = self.factor / 2;
        for early in 0..=middle {
            match 2 * middle - early {
                late if late > early && late < self.factor => self.add_pair(simd, early, late),
                _ => self.add_alone(simd, early),
            }
        }
    }

    #[inline(always)]
    fn add_alone<S: Simd>(&mut self, simd: S, phase: usize) {
        let (bands, all_bins, rows) = (self.mixers.len(), &mut self.bins[..], &mut self.room[0]);
        let responses = &self.responses[phase * all_bins.len()..][..all_bins.len()];
        self.transform.begin(simd, &self.batch[phase..], self.factor, rows);
        for four in 0..LENGTH / 4 {
            let spectrum = finish(simd, rows, four);
            for at in four * bands..(four + 1) * bands {
                let (bins, response) = (&mut all_bins[at], &responses[at]);
                for place in 0..4 {
                    let sum = bins[place].get(simd).plus_product(spectrum[place], Lanes::all(simd, response[place]));
                    bins[place].put(sum);
                }
            }
        }
    }

    /// The filters are symmetrical, so two phases that are equally far from the middle one have conjugate responses.
    /// Their sum meets the real part, and their difference the imaginary, which halves the products.
    #[inline(always)]
    fn add_pair<S: Simd>(&mut self, simd: S, early: usize, late: usize) {
        let (bands, all_bins, [first, second]) = (self.mixers.len(), &mut self.bins[..], &mut *self.room);
        let responses = &self.responses[early * all_bins.len()..][..all_bins.len()];
        self.transform.begin(simd, &self.batch[early..], self.factor, first);
        self.transform.begin(simd, &self.batch[late..], self.factor, second);
        for four in 0..LENGTH / 4 {
            let (bins, responses) = (&mut all_bins[four * bands..][..bands], &responses[four * bands..][..bands]);
            // Half of the places at a time, so that all stays in the registers.
            add_two_places(simd, [finish(simd, first, four), finish(simd, second, four)], [0, 2], responses, bins);
            add_two_places(simd, [finish(simd, first, four), finish(simd, second, four)], [1, 3], responses, bins);
        }
    }

    /// Turns each band's bins back into samples, and brings its frequency to zero.
    #[inline(always)]
    fn give_out<S: Simd>(&mut self, simd: S, produced: u64, outputs: &mut [Vec<Iq>]) {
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
            let first_turns = (mixer.step_turns * produced as f64).fract();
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
    }
}

#[inline(always)]
fn add_two_places<S: Simd>(
    simd: S,
    [early, late]: [[Lanes<S>; 4]; 2],
    [a, b]: [usize; 2],
    responses: &[[Iq; 4]],
    bins: &mut [[Row; 4]],
) {
    let parts = [
        (a, early[a] + late[a], (late[a] - early[a]).turned()),
        (b, early[b] + late[b], (late[b] - early[b]).turned()),
    ];
    for band in 0..bins.len() {
        for (place, sum, difference) in parts {
            let (bin, response) = (&mut bins[band][place], Lanes::all(simd, responses[band][place]));
            bin.put(bin.get(simd).plus_scaled(sum, response.re()).plus_scaled(difference, response.im()));
        }
    }
}

/// Puts each block into its own lane of the rows.
#[inline(always)]
fn gather<S: Simd>(simd: S, blocks: [&[Iq]; LANES], rows: &mut [Row]) {
    let rows = rows.as_chunks_mut().0;
    let mut runs: [&[[Iq; LANES]]; LANES] = [&[]; LANES];
    for lane in 0..LANES {
        runs[lane] = &blocks[lane].as_chunks().0[..rows.len()];
    }
    for (at, rows) in rows.iter_mut().enumerate() {
        Lanes::gather(simd, &runs, at, rows);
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
