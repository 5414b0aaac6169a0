//! The homer's tone, cycle by cycle: its sweep, its depth and its duty.

use std::ops::Range;

use super::Sweep;
use crate::dsp::series::{interpolate, smooth};
use crate::dsp::spectrum::strongest_tone;
use crate::dsp::stats::{best, line, median, quantile};
use crate::dsp::{Capture, Iq, phasor};
use crate::signal::{Estimate, Readings};

/// How much of a sweep next to the flyback is fitted to find its end.
const END_FIT_S: f64 = 0.016;
/// A tone that moves less than this does not sweep.
const LEAST_SPAN_HZ: f64 = 80.0;

/// One cycle, from a rise through a fall to the next rise, in samples.
#[derive(Clone, Copy)]
struct Cycle {
    rise: f64,
    fall: f64,
    end: f64,
}

pub(super) struct Cycles {
    cycles: Vec<Cycle>,
    rate_hz: f64,
}

/// The jump from the end of one sweep to the start of the next.
struct Flyback {
    cycle: usize,
    time_s: f64,
    before: Estimate,
    after: Estimate,
}

impl Cycles {
    /// Nothing unless most of the pulses hold one steady tone.
    pub fn find(signal: &[f32], pulses: &[Range<usize>], middle: f64, hysteresis: f64, rate_hz: f64) -> Option<Self> {
        let mut cycles = Vec::new();
        for pulse in pulses {
            let (mut is_high, mut crossed, mut edges) = (None, 0.0, Vec::new());
            for index in pulse.start + 1..pulse.end {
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
            }
            cycles.extend(edges.windows(3).step_by(2).map(|edges| Cycle {
                rise: edges[0],
                fall: edges[1],
                end: edges[2],
            }));
        }
        let found = Self { cycles, rate_hz };
        let steady = (1..found.cycles.len()).filter(|at| (found.hz(*at) / found.hz(at - 1) - 1.0).abs() < 0.12).count();
        let covered: f64 = found.cycles.iter().map(|cycle| cycle.end - cycle.rise).sum();
        let is_tone = found.cycles.len() >= 8 && steady * 10 > found.cycles.len() * 7;
        (is_tone && covered > 0.6 * pulses.iter().map(Range::len).sum::<usize>() as f64).then_some(found)
    }

    fn hz(&self, at: usize) -> f64 {
        self.rate_hz / (self.cycles[at].end - self.cycles[at].rise)
    }

    fn point(&self, at: usize) -> (f64, f64) {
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
    fn slow(&self) -> impl Iterator<Item = &Cycle> {
        let typical = median(self.cycles.iter().map(|cycle| cycle.end - cycle.rise));
        self.cycles.iter().filter(move |cycle| cycle.end - cycle.rise >= typical)
    }

    /// The envelope in the middle of the peaks, and of the troughs.
    pub fn levels(&self, envelope: &[f32]) -> Option<[Estimate; 2]> {
        let about = |from: f64, to: f64| {
            [0.45, 0.5, 0.55]
                .iter()
                .map(|share| f64::from(interpolate(envelope, from + share * (to - from))))
                .sum::<f64>()
                / 3.0
        };
        let (peaks, troughs): (Vec<f64>, Vec<f64>) =
            self.slow().map(|cycle| (about(cycle.rise, cycle.fall), about(cycle.fall, cycle.end))).unzip();
        Some([Estimate::mean_of(&peaks)?, Estimate::mean_of(&troughs)?])
    }

    /// The share of each cycle spent above `middle`.
    pub fn duty_percent(&self, envelope: &[f32], middle: f64) -> Option<Estimate> {
        let duty = |cycle: &Cycle| {
            // The edges were found at a rough level, so each is slid along its slope to the true one.
            let slide = |at: f64| {
                let level = |offset: f64| f64::from(interpolate(envelope, at + offset));
                at + ((middle - level(0.0)) / (level(0.5) - level(-0.5))).clamp(-1.0, 1.0)
            };
            100.0 * (slide(cycle.fall) - slide(cycle.rise)) / (cycle.end - cycle.rise)
        };
        Estimate::mean_of(&self.slow().map(duty).collect::<Vec<_>>()).map(|duty| duty.with_bias(0.3))
    }

    /// The length in samples of the trough nearest to a place.
    pub fn trough_near(&self, place: f64) -> f64 {
        best(&self.cycles, |cycle| -(cycle.fall - place).abs()).map_or(0.0, |(cycle, _)| cycle.end - cycle.fall)
    }

    /// The tone at a time, from the unbroken cycles that lead away from `first` in one direction.
    fn extrapolate(&self, first: usize, step: isize, time_s: f64) -> Option<(Estimate, f64)> {
        let wanted = ((END_FIT_S * self.hz(first)) as usize).max(6);
        let indices = std::iter::successors(Some(first), |at| {
            at.checked_add_signed(step).filter(|next| *next < self.cycles.len())
        });
        let points: Vec<(f64, f64)> = indices.take(wanted).map(|at| self.point(at)).collect();
        let unbroken =
            points.len() == wanted && points.windows(2).all(|pair| (pair[1].0 - pair[0].0).abs() < 1.3 / pair[0].1);
        line(&points, time_s).filter(|_| unbroken).map(|line| (Estimate::from_fit(&line, 0), line.values[1]))
    }

    fn flybacks(&self, span_hz: f64) -> Vec<Flyback> {
        let jump = |at: usize| {
            (median((at + 1..at + 4).map(|at| self.hz(at))) - median((at - 3..at).map(|at| self.hz(at)))).abs()
        };
        let candidates = (4..self.cycles.len().saturating_sub(4))
            .map(|at| if jump(at) > 0.6 * span_hz { (self.hz(at + 1) - self.hz(at - 1)).abs() as f32 } else { 0.0 });
        let flyback = |cycle: usize| {
            // The three cycles about the jump hold three turns of phase between them, which fixes its time.
            let (from_s, to_s) =
                (self.cycles[cycle - 1].rise / self.rate_hz, self.cycles[cycle + 1].end / self.rate_hz);
            let mut time_s = (from_s + to_s) / 2.0;
            for _ in 0..2 {
                let old_hz = self.extrapolate(cycle - 2, -1, (from_s + time_s) / 2.0)?.0.value;
                let new_hz = self.extrapolate(cycle + 2, 1, (time_s + to_s) / 2.0)?.0.value;
                time_s = (from_s + (3.0 - new_hz * (to_s - from_s)) / (old_hz - new_hz)).clamp(from_s, to_s);
            }
            let unbroken = (cycle - 2..cycle + 2).all(|at| self.cycles[at].end == self.cycles[at + 1].rise);
            let (before, after) =
                (self.extrapolate(cycle - 2, -1, time_s)?.0, self.extrapolate(cycle + 2, 1, time_s)?.0);
            // A real oscillator may take some cycles to reach the start of its sweep.
            let settled_hz = median((cycle + 2..(cycle + 20).min(self.cycles.len())).map(|at| self.hz(at)));
            let after = if (settled_hz - before.value).abs() > (after.value - before.value).abs() {
                Estimate { value: settled_hz, ..after }
            } else {
                after
            };
            unbroken.then_some(Flyback { cycle, time_s, before, after })
        };
        crate::dsp::series::peaks(&candidates.collect::<Vec<_>>(), 0.0, 8)
            .into_iter()
            .filter_map(|at| flyback(at + 4))
            .collect()
    }

    /// With one flyback, the period is the time until the first tone heard comes round again.
    fn period_across(&self, flyback: &Flyback) -> Option<Estimate> {
        let time_s = self.point(8.min(flyback.cycle)).0;
        let (tone, _) = self.extrapolate(0, 1, time_s).filter(|_| flyback.cycle > 30)?;
        let (again, _) = best(flyback.cycle + 12..self.cycles.len(), |at| -(self.hz(*at) - tone.value).abs())?;
        let again_s = self.point(again).0;
        let (found, slope) = self.extrapolate(again - 8, 1, again_s)?;
        let late_s = (tone.value - found.value) / slope;
        (late_s.abs() < END_FIT_S)
            .then(|| Estimate::new(again_s + late_s - time_s, (tone.noise.hypot(found.noise) / slope).abs(), 0.001))
    }

    /// Adds the ends of the sweep and its rate, as far as whole sweeps show them.
    pub fn measure_sweep(&self, readings: &mut Readings) -> Option<Sweep> {
        let tones = || (0..self.cycles.len()).map(|at| self.hz(at));
        let (low_hz, high_hz) = (quantile(tones(), 0.02), quantile(tones(), 0.98));
        let flybacks = self.flybacks((high_hz - low_hz).max(LEAST_SPAN_HZ));
        let ends = |of: fn(&Flyback) -> Estimate| Estimate::pooled(&flybacks.iter().map(of).collect::<Vec<_>>());
        let (Some(before), Some(after)) = (ends(|flyback| flyback.before), ends(|flyback| flyback.after)) else {
            // A second without a flyback is no proper sweep, but its range can still be judged.
            if self.point(self.cycles.len() - 1).0 - self.point(0).0 > 1.0 {
                let [low, high] = [low_hz, high_hz].map(|hz| Estimate::new(hz, 0.0, 20.0 + 0.05 * (high_hz - low_hz)));
                add_ends(readings, low, high);
            }
            return None;
        };
        let (sweep, low, high) =
            if after.value > before.value { (Sweep::Down, before, after) } else { (Sweep::Up, after, before) };
        add_ends(readings, low.with_bias(3.0), high.with_bias(4.0));
        // A flyback that fell in a gap leaves a double interval.
        let intervals_s: Vec<f64> = flybacks.windows(2).map(|pair| pair[1].time_s - pair[0].time_s).collect();
        let shortest_s = intervals_s.iter().copied().fold(f64::INFINITY, f64::min);
        let whole = |(pair, _): &(&[Flyback], &f64)| {
            (pair[0].cycle..pair[1].cycle).all(|at| self.cycles[at].end == self.cycles[at + 1].rise)
        };
        let periods: Vec<Estimate> = flybacks
            .windows(2)
            .zip(&intervals_s)
            .filter(whole)
            .map(|(_, interval_s)| Estimate::new(*interval_s, 0.0, 0.0007))
            .collect();
        let regular = periods.iter().all(|period| period.value < 1.2 * shortest_s);
        let period = Estimate::pooled(&periods)
            .filter(|_| regular)
            .or_else(|| self.period_across(flybacks.first().filter(|_| flybacks.len() == 1)?));
        readings.add(
            "sweep_rate_hz",
            period.map(|period| Estimate { value: 1.0 / period.value, ..period.scaled(period.value.powi(-2)) }),
        );
        Some(sweep)
    }
}

fn add_ends(readings: &mut Readings, low: Estimate, high: Estimate) {
    readings.add("sweep_low_hz", low);
    readings.add("sweep_high_hz", high);
    readings
        .add("sweep_span_hz", Estimate::new(high.value - low.value, low.noise.hypot(high.noise), low.bias + high.bias));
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
