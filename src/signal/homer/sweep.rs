//! The homer's sweep: its ends and its rate.
//!
//! A sweep may follow a line, a capacitor, a timer or a table of steps, and which it is cannot be told within the last
//! cycle. So each end is bracketed. The mean tone over the outermost cycles was surely reached. The line through them,
//! carried on to the flyback, was surely not passed.

use super::cycles::Cycles;
use crate::dsp::series::peaks;
use crate::dsp::stats::{LeastSquares, best, line, mean, median, quantile};
use crate::dsp::wander::robust_deviation;
use crate::signal::{Estimate, Readings, Sweep};

/// How much of a sweep is fitted to find the tone at some time.
const TONE_FIT_S: f64 = 0.016;
/// How much next to the flyback is averaged for the inner bound of an end, and fitted for the outer.
const REACHED_S: f64 = 0.0012;
const END_FIT_S: f64 = 0.005;
/// An edge this near to the flyback may be on either side of it.
const FLYBACK_MARGIN_S: f64 = 0.0002;
/// A sweep that curves may pass its line by this share of the bracket.
const CURVE_SHARE: f64 = 0.15;
/// Edges that stray from the fit by more of a cycle than this include a click's.
const MOST_SCATTER_CYCLES: f64 = 0.08;
/// A tone that moves less than this does not sweep.
const LEAST_SPAN_HZ: f64 = 80.0;
/// A flyback is placed to within about one cycle of the highest tone.
const FLYBACK_S: f64 = 0.0007;
/// Our allowance for a sweep's curve between two fits of one tone, which no residual shows.
const RECURRENCE_S: f64 = 0.001;
/// Our allowance for how far a tone that is still settling has swept meanwhile.
const SETTLING_SHARE: f64 = 0.01;
/// Our allowance for the timing of edges between samples, which no residual shows.
const END_METHOD_HZ: f64 = 1.0;

/// The jump from the end of one sweep to the start of the next.
struct Flyback {
    cycle: usize,
    time_s: f64,
    before: Estimate,
    after: Estimate,
}

impl Cycles {
    /// The tone at a time, from the unbroken cycles that lead away from `first` in one direction.
    fn extrapolate(&self, first: usize, step: isize, time_s: f64) -> Option<(Estimate, f64)> {
        let wanted = ((TONE_FIT_S * self.hz(first)) as usize).max(6);
        let indices = std::iter::successors(Some(first), |at| {
            at.checked_add_signed(step).filter(|next| *next < self.cycles.len())
        });
        let points: Vec<(f64, f64)> = indices.take(wanted).map(|at| self.point(at)).collect();
        let unbroken =
            points.len() == wanted && points.windows(2).all(|pair| (pair[1].0 - pair[0].0).abs() < 1.3 / pair[0].1);
        line(&points, time_s).filter(|_| unbroken).map(|line| (Estimate::from_fit(&line, 0), line.values[1]))
    }

    fn is_unbroken(&self, cycles: std::ops::Range<usize>) -> bool {
        self.cycles.get(cycles).is_some_and(|run| run.windows(2).all(|pair| pair[0].end == pair[1].rise))
    }

    /// The standard deviation of an edge's time, from the third differences of the faster cycles' edges.
    fn jitter_s(&self) -> f64 {
        let length = |at: usize| self.cycles[at].end - self.cycles[at].rise;
        let typical = median((0..self.cycles.len()).map(length));
        let fast = (2..self.cycles.len()).filter(|at| length(*at) <= typical);
        let third: Vec<f64> = fast.map(|at| length(at) - 2.0 * length(at - 1) + length(at - 2)).collect();
        // Edges that fall on whole samples have a median of zero, so a trimmed mean square counts too.
        let most = quantile(third.iter().map(|one| one.abs()), 0.97);
        let square = mean(&third.iter().map(|one| one.abs().min(most).powi(2)).collect::<Vec<_>>());
        robust_deviation(third.iter().copied()).max(square.sqrt()) / 20f64.sqrt() / self.rate_hz
    }

    /// The end of the sweep that lies on one side of a time. `side` is 1 for after it, and `outwards` 1 for the top.
    fn end_beside(&self, cycle: usize, time_s: f64, side: f64, outwards: f64, jitter_s: f64) -> Option<Estimate> {
        let near = cycle.saturating_sub(24)..(cycle + 24).min(self.cycles.len());
        let both = self.cycles[near].iter().flat_map(|cycle| [cycle.rise, cycle.fall]);
        let mut edges_s: Vec<f64> = both
            .map(|edge| side * (edge / self.rate_hz - time_s))
            .filter(|away_s| *away_s > FLYBACK_MARGIN_S)
            .collect();
        edges_s.sort_by(f64::total_cmp);
        edges_s.drain(..edges_in_return(&edges_s, outwards, jitter_s));
        let spanning = |span_s: f64, least: usize| {
            (least..)
                .map_while(|cycles| Some((cycles, edges_s.get(2 * cycles)? - edges_s[0])))
                .find(|found| found.1 >= span_s)
        };
        let ((averaged, averaged_s), (fitted, _)) = (spanning(REACHED_S, 1)?, spanning(END_FIT_S, 3)?);
        let reached_hz = averaged as f64 / averaged_s;
        // A tone that changes evenly makes the cycles a parabola in time. A timer makes the time one in the cycles.
        let (mut by_time, mut by_cycle) = (LeastSquares::new(), LeastSquares::new());
        for (at, away_s) in edges_s[..=2 * fitted].iter().enumerate() {
            let (away_ms, cycles, kind) = (1e3 * away_s, at as f64 / 2.0, (at % 2) as f64);
            by_time.add([1.0, away_ms, away_ms * away_ms, kind], cycles, 1.0);
            by_cycle.add([1.0, cycles, cycles * cycles, kind], away_ms, 1.0);
        }
        let even_hz = 1e3 * by_time.solve().filter(|fit| fit.scatter < MOST_SCATTER_CYCLES)?.values[1];
        let [first_ms, period_ms, growth_ms, _] = by_cycle.solve()?.values;
        let timed_hz = 1e3 / (period_ms - 2.0 * growth_ms * first_ms / period_ms);
        let beyond_hz = (outwards * (even_hz - reached_hz)).max(outwards * (timed_hz - reached_hz));
        let outer_hz = reached_hz + outwards * beyond_hz * (1.0 + CURVE_SHARE);
        // The mean over a few cycles has more noise than the fit.
        let noise_hz = 2.0 * std::f64::consts::SQRT_2 * jitter_s * reached_hz / averaged_s;
        Some(Estimate::new(reached_hz.midpoint(outer_hz), noise_hz, outwards * (outer_hz - reached_hz) / 2.0))
    }

    /// Where a sweep starts after a flyback. A real oscillator may take some cycles to get there.
    fn start_after(&self, cycle: usize, time_s: f64, outwards: f64, jitter_s: f64) -> Option<Estimate> {
        const CYCLES: usize = 5;
        let tone =
            |at: &usize| CYCLES as f64 * self.rate_hz / (self.cycles[at + CYCLES - 1].end - self.cycles[*at].rise);
        let starts = (cycle + 1..cycle + 30).filter(|at| self.is_unbroken(cycle..at + CYCLES));
        let (furthest, _) = best(starts, |at| outwards * tone(at))?;
        let noise_hz = jitter_s * tone(&furthest).powi(2) / CYCLES as f64;
        if outwards * (tone(&furthest) - tone(&(cycle + 1))) > 10.0 * noise_hz + 0.01 * tone(&furthest) {
            Some(Estimate::new(tone(&furthest), 4.0 * noise_hz, SETTLING_SHARE * tone(&furthest)))
        } else {
            self.end_beside(cycle, time_s, 1.0, outwards, jitter_s)
        }
    }

    fn flybacks(&self, span_hz: f64) -> Vec<Flyback> {
        let jump =
            |at: usize| median((at + 1..at + 4).map(|at| self.hz(at))) - median((at - 3..at).map(|at| self.hz(at)));
        // In periods the cycle that holds the jump stands out, whichever way it goes.
        let score = |at: usize| (1.0 / self.hz(at + 1) - 1.0 / self.hz(at - 1)).abs() as f32;
        let candidates = (4..self.cycles.len().saturating_sub(4))
            .map(|at| if jump(at).abs() > 0.6 * span_hz { score(at) } else { 0.0 });
        let jitter_s = self.jitter_s();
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
            let upwards = jump(cycle).signum();
            let before = self.end_beside(cycle, time_s, -1.0, -upwards, jitter_s)?;
            let after = self.start_after(cycle, time_s, upwards, jitter_s)?;
            self.is_unbroken(cycle - 2..cycle + 3).then_some(Flyback { cycle, time_s, before, after })
        };
        peaks(&candidates.collect::<Vec<_>>(), 0.0, 8).into_iter().filter_map(|at| flyback(at + 4)).collect()
    }

    /// Whether the tone never goes far back. A flyback that could not be measured would otherwise double a period.
    fn is_within_one_sweep(&self, cycles: std::ops::Range<usize>, sweep: Sweep, span_hz: f64) -> bool {
        let onwards = if sweep == Sweep::Up { 1.0 } else { -1.0 };
        let (mut furthest, starts) = (f64::MIN, cycles.start..cycles.end.saturating_sub(4));
        self.is_unbroken(cycles)
            && starts.map(|at| onwards * median((at..at + 5).map(|at| self.hz(at)))).all(|tone| {
                furthest = furthest.max(tone);
                furthest - tone < 0.6 * span_hz
            })
    }

    /// With one flyback, the period is the time until the first tone heard comes round again.
    fn period_across(&self, flyback: &Flyback, sweep: Sweep, span_hz: f64) -> Option<Estimate> {
        let time_s = self.point(8.min(flyback.cycle)).0;
        let (tone, _) = self.extrapolate(0, 1, time_s).filter(|_| flyback.cycle > 30)?;
        let (again, _) = best(flyback.cycle + 12..self.cycles.len(), |at| -(self.hz(*at) - tone.value).abs())?;
        let again_s = self.point(again).0;
        let (found, slope) = self.extrapolate(again - 8, 1, again_s)?;
        let late_s = (tone.value - found.value) / slope;
        let is_whole = |cycles| self.is_within_one_sweep(cycles, sweep, span_hz);
        (late_s.abs() < TONE_FIT_S && is_whole(0..flyback.cycle - 1) && is_whole(flyback.cycle + 2..again)).then(|| {
            Estimate::new(again_s + late_s - time_s, (tone.noise.hypot(found.noise) / slope).abs(), RECURRENCE_S)
        })
    }

    /// Adds the ends of the sweep and its rate, as far as whole sweeps show them.
    pub fn measure_sweep(&self, readings: &mut Readings) -> Option<Sweep> {
        let tones = || (0..self.cycles.len()).map(|at| self.hz(at));
        let (low_hz, high_hz) = (quantile(tones(), 0.02), quantile(tones(), 0.98));
        let span_hz = (high_hz - low_hz).max(LEAST_SPAN_HZ);
        let flybacks = self.flybacks(span_hz);
        let ends = |of: fn(&Flyback) -> Estimate| Estimate::pooled(&flybacks.iter().map(of).collect::<Vec<_>>());
        let (Some(before), Some(after)) = (ends(|flyback| flyback.before), ends(|flyback| flyback.after)) else {
            if let Some(slow) = self.slow_sweep(low_hz, high_hz).filter(|_| high_hz - low_hz > 2.0 * LEAST_SPAN_HZ) {
                add_ends(readings, slow.low_hz, slow.high_hz);
                add_rate(readings, slow.period_s);
                return slow.sweep;
            }
            // A second of tone without a flyback is no proper sweep, but its range can still be judged.
            if tones().map(f64::recip).sum::<f64>() > 1.0 {
                // The quantiles leave out 2 % of the cycles at each end, and a slow end has few cycles.
                let [low, high] = [low_hz, high_hz].map(|hz| Estimate::new(hz, 0.0, 20.0 + 0.05 * (high_hz - low_hz)));
                add_ends(readings, low, high);
            }
            return None;
        };
        let (sweep, low, high) =
            if after.value > before.value { (Sweep::Down, before, after) } else { (Sweep::Up, after, before) };
        // Noise may turn one bracket inside out, which the others make up for.
        add_ends(
            readings,
            low.with_bias(low.bias.abs() + END_METHOD_HZ),
            high.with_bias(high.bias.abs() + END_METHOD_HZ),
        );
        let is_one_sweep =
            |pair: &&[Flyback]| self.is_within_one_sweep(pair[0].cycle + 2..pair[1].cycle - 1, sweep, span_hz);
        let period = |pair: &[Flyback]| Estimate::new(pair[1].time_s - pair[0].time_s, 0.0, FLYBACK_S);
        let periods: Vec<Estimate> = flybacks.windows(2).filter(is_one_sweep).map(period).collect();
        let period = Estimate::pooled(&periods)
            .or_else(|| self.period_across(flybacks.first().filter(|_| flybacks.len() == 1)?, sweep, span_hz));
        add_rate(readings, period);
        Some(sweep)
    }
}

/// How many of the edges next to a flyback still belong to it. The tone there may be on its way back, or a table that
/// starts again may cut a cycle short.
fn edges_in_return(edges_s: &[f64], outwards: f64, jitter_s: f64) -> usize {
    const MOST_EDGES: usize = 8;
    let lengths_s: Vec<f64> = edges_s.windows(3).take(MOST_EDGES + 2).map(|cycle| cycle[2] - cycle[0]).collect();
    let scatter_s = |length_s: f64| 6.0 * jitter_s + 0.005 * length_s;
    let falls_short = |pair: &&[f64]| outwards * (pair[0] - pair[1]) > scatter_s(pair[1]);
    let returning = lengths_s.windows(2).take_while(falls_short).count();
    let [first, second, third, _, fifth, ..] = lengths_s[returning..] else { return returning };
    let is_cut = |length_s: &f64| outwards * (third - length_s) > scatter_s(third) + 2.0 * (fifth - third).abs();
    returning + [first, second].iter().rposition(is_cut).map_or(0, |last| last + 1)
}

fn add_rate(readings: &mut Readings, period_s: Option<Estimate>) {
    let rate = |period: Estimate| Estimate { value: 1.0 / period.value, ..period.scaled(period.value.powi(-2)) };
    readings.add("sweep_rate_hz", period_s.map(rate));
}

fn add_ends(readings: &mut Readings, low: Estimate, high: Estimate) {
    readings.add("sweep_low_hz", low);
    readings.add("sweep_high_hz", high);
    readings
        .add("sweep_span_hz", Estimate::new(high.value - low.value, low.noise.hypot(high.noise), low.bias + high.bias));
}
