//! The homer's tone, cycle by cycle: its depth and its duty.

use std::ops::Range;

use crate::dsp::series::{interpolate, smooth};
use crate::dsp::spectrum::strongest_tone;
use crate::dsp::stats::{best, median};
use crate::dsp::{Capture, Iq, mean_iq, phasor};
use crate::signal::Estimate;

/// Anything slower is a pause in the tone, as between the elements of a Morse letter.
const LONGEST_CYCLE_S: f64 = 0.01;
/// Fewer are no tone.
pub(super) const LEAST_CYCLES: usize = 8;
/// Our allowance for edges that the channel filter has rounded, which no residual shows.
const DUTY_METHOD_PERCENT: f64 = 0.3;

/// One cycle, from a rise through a fall to the next rise, in samples.
#[derive(Clone, Copy)]
pub(super) struct Cycle {
    pub rise: f64,
    pub fall: f64,
    pub end: f64,
}

pub(super) struct Cycles {
    pub cycles: Vec<Cycle>,
    pub rate_hz: f64,
}

impl Cycles {
    /// Nothing unless most of the pulses hold one steady tone.
    pub fn find(signal: &[f32], pulses: &[Range<usize>], middle: f64, hysteresis: f64, rate_hz: f64) -> Option<Self> {
        let mut cycles = Vec::new();
        for pulse in pulses {
            let (mut is_high, mut crossed, mut edges) = (None, 0.0, Vec::new());
            let mut index = pulse.start + 1;
            while index < pulse.end {
                let (before, level) = (f64::from(signal[index - 1]) - middle, f64::from(signal[index]) - middle);
                if (before > 0.0) != (level > 0.0) {
                    crossed = index as f64 - level / (level - before);
                }
                if level.abs() > hysteresis && is_high != Some(level > 0.0) {
                    // The first rise may be the keying, not the tone.
                    if is_high.is_some() && crossed > pulse.start as f64 + 3.0 && (level > 0.0 || !edges.is_empty()) {
                        edges.push(crossed);
                    }
                    is_high = Some(level > 0.0);
                }
                index += 1;
                // Nothing happens until it crosses the middle again.
                if is_high == Some(level > 0.0) {
                    index += run_on_one_side(&signal[index..pulse.end], middle, level > 0.0);
                }
            }
            let whole =
                edges.windows(3).step_by(2).map(|edges| Cycle { rise: edges[0], fall: edges[1], end: edges[2] });
            cycles.extend(whole.filter(|cycle| cycle.end - cycle.rise < LONGEST_CYCLE_S * rate_hz));
        }
        let found = Self { cycles, rate_hz };
        let steady = (1..found.cycles.len()).filter(|at| (found.hz(*at) / found.hz(at - 1) - 1.0).abs() < 0.12).count();
        let covered: f64 = found.cycles.iter().map(|cycle| cycle.end - cycle.rise).sum();
        let is_tone = found.cycles.len() >= LEAST_CYCLES && steady * 10 > found.cycles.len() * 7;
        (is_tone && covered > 0.4 * pulses.iter().map(Range::len).sum::<usize>() as f64).then_some(found)
    }

    /// The samples of each run of cycles that has no pause.
    pub fn stretches(&self) -> Vec<Range<usize>> {
        let runs = self.cycles.chunk_by(|a, b| a.end == b.rise);
        runs.map(|run| run[0].rise as usize..run[run.len() - 1].end as usize).collect()
    }

    pub fn hz(&self, at: usize) -> f64 {
        self.rate_hz / (self.cycles[at].end - self.cycles[at].rise)
    }

    pub fn point(&self, at: usize) -> (f64, f64) {
        ((self.cycles[at].rise + self.cycles[at].end) / 2.0 / self.rate_hz, self.hz(at))
    }

    /// Hertz against milliseconds.
    pub fn trace(&self) -> Vec<(f64, f64)> {
        (0..self.cycles.len()).map(|at| ((self.point(at).0 - self.point(0).0) * 1e3, self.hz(at))).collect()
    }

    /// Whether the tone nearly always moves in the same direction.
    pub fn moves_one_way(&self) -> bool {
        let tones: Vec<f64> = (0..self.cycles.len() / 16)
            .map(|group| median((16 * group..16 * group + 16).map(|at| self.hz(at))))
            .collect();
        let rising = tones.windows(2).filter(|pair| pair[1] > pair[0]).count();
        tones.len() > 10 && rising.max(tones.len() - 1 - rising) * 4 > tones.len() * 3
    }

    /// The slower half of the cycles, whose plateaus the receiver's filter leaves flat.
    pub fn slow(&self) -> impl Iterator<Item = &Cycle> {
        let typical = median(self.cycles.iter().map(|cycle| cycle.end - cycle.rise));
        self.cycles.iter().filter(move |cycle| cycle.end - cycle.rise >= typical)
    }

    /// The troughs as a share of the peaks beside them, and the peaks' amplitude.
    ///
    /// Each trough is averaged as a vector against its peak, so that neither noise nor a turn of phase lifts it.
    pub fn levels(&self, baseband: &[Iq]) -> Option<(Estimate, Estimate)> {
        let middle = |from: f64, to: f64| {
            let [first, last] = [0.35, 0.65].map(|share| (from + share * (to - from)).round() as usize);
            mean_iq(baseband.get(first..=last).unwrap_or_default())
        };
        let (mut ratios, mut peaks) = (Vec::new(), Vec::new());
        for cycle in self.slow() {
            let (peak, trough) = (middle(cycle.rise, cycle.fall), middle(cycle.fall, cycle.end));
            ratios.push(trough / peak);
            peaks.push(f64::from(peak.norm()));
        }
        let sum: Iq = ratios.iter().sum();
        let along: Vec<f64> =
            ratios.iter().map(|ratio| f64::from((ratio * sum.conj()).re / sum.norm().max(1e-20))).collect();
        Some((Estimate::mean_of_series(&along)?, Estimate::mean_of_series(&peaks)?))
    }

    /// The level that lies halfway between the peaks and the troughs of an envelope.
    pub fn middle_level(&self, envelope: &[f32]) -> f64 {
        let at = |from: f64, to: f64| f64::from(interpolate(envelope, from.midpoint(to)));
        median(self.slow().map(|cycle| at(cycle.rise, cycle.fall).midpoint(at(cycle.fall, cycle.end))))
    }

    /// The share of each cycle that lies between its rise and its fall, which may each be out by `edge_samples`.
    pub fn duty_percent(&self, edge_samples: f64) -> Option<Estimate> {
        let duty = |cycle: &Cycle| 100.0 * (cycle.fall - cycle.rise) / (cycle.end - cycle.rise);
        let length = median(self.slow().map(|cycle| cycle.end - cycle.rise));
        let duty = Estimate::mean_of_series(&self.slow().map(duty).collect::<Vec<_>>())?;
        Some(duty.with_bias(DUTY_METHOD_PERCENT + 100.0 * 2.0 * edge_samples / length))
    }

    /// The length in samples of the longest of the troughs nearest to a place.
    pub fn trough_near(&self, place: f64) -> f64 {
        let after = self.cycles.partition_point(|cycle| cycle.fall < place);
        let near = &self.cycles[after.saturating_sub(2)..(after + 2).min(self.cycles.len())];
        let nearest = best(near, |cycle| -(cycle.fall - place).abs()).map_or(place, |(cycle, _)| cycle.fall);
        let beside = near.iter().filter(|cycle| (cycle.fall - nearest).abs() < LONGEST_CYCLE_S * self.rate_hz);
        beside.map(|cycle| cycle.end - cycle.fall).fold(0.0, f64::max)
    }
}

/// How many of the first values lie above the middle, or how many do not.
fn run_on_one_side(values: &[f32], middle: f64, is_above: bool) -> usize {
    let stays = |value: &f32| (f64::from(*value) > middle) == is_above;
    // Eight are tested at once.
    let whole = 8 * values
        .as_chunks::<8>()
        .0
        .iter()
        .take_while(|run| run.iter().fold(true, |all, one| all & stays(one)))
        .count();
    whole + values[whole..].iter().take_while(|value| stays(value)).count()
}

/// The strongest tone of an analytic signal, at unit amplitude, without the harmonics and noise that would add crossings.
pub(super) fn fundamental(analytic: &Capture) -> Vec<f32> {
    let hop = (0.002 * analytic.rate_hz) as usize;
    let about =
        |at: usize| &analytic.samples[(at * hop).saturating_sub(hop)..(at * hop + 2 * hop).min(analytic.samples.len())];
    let tones: Vec<f64> =
        (0..analytic.samples.len().div_ceil(hop)).map(|at| strongest_tone(about(at), 0.5).0).collect();
    let mut turns = 0.0;
    let guide: Vec<Iq> = (0..analytic.samples.len())
        .map(|index| {
            turns += tones[index / hop];
            phasor(turns)
        })
        .collect();
    let residue: Vec<Iq> = analytic.samples.iter().zip(&guide).map(|(sample, guide)| sample * guide.conj()).collect();
    smooth(&residue, hop / 2)
        .iter()
        .zip(&guide)
        .map(|(residue, guide)| (residue * guide).re / residue.norm().max(f32::MIN_POSITIVE))
        .collect()
}
