//! A sweep whose tone takes time to return, so that it turns at each end and never jumps.

use std::ops::Range;

use super::cycles::Cycles;
use crate::dsp::stats::{best, line, mean, median};
use crate::signal::{Estimate, Sweep};

/// The tone has turned once it has come back by this share of its span.
const TURN_SHARE: f64 = 0.3;
/// Legs whose lengths differ by less than this share have no direction.
const LEAST_DIFFERENCE: f64 = 0.1;
/// So much of a leg next to its end is averaged for the inner bound, and fitted for the outer.
const REACHED_S: f64 = 0.002;
const END_FIT_S: f64 = 0.012;
/// Our allowance for where a line that is fitted to a curved leg crosses the middle tone.
const CROSSING_S: f64 = 0.0007;

pub(super) struct SlowSweep {
    pub sweep: Option<Sweep>,
    pub low_hz: Estimate,
    pub high_hz: Estimate,
    pub period_s: Option<Estimate>,
}

/// The cycle at which the tone turns.
#[derive(Clone, Copy)]
struct Turn {
    cycle: usize,
    is_top: bool,
}

impl Cycles {
    fn turns(&self, within: Range<usize>, span_hz: f64) -> Vec<Turn> {
        let tone = |at: usize| median((at - 1..=at + 1).map(|at| self.hz(at)));
        let (mut turns, first) = (Vec::<Turn>::new(), within.start + 1);
        let (mut lowest, mut highest) = (first, first);
        for at in first..within.end.saturating_sub(1) {
            (lowest, highest) = (
                if tone(at) < tone(lowest) { at } else { lowest },
                if tone(at) > tone(highest) { at } else { highest },
            );
            let was_top = turns.last().map(|turn| turn.is_top);
            if was_top != Some(true) && tone(highest) - tone(at) > TURN_SHARE * span_hz {
                turns.push(Turn { cycle: highest, is_top: true });
                lowest = at;
            } else if was_top != Some(false) && tone(at) - tone(lowest) > TURN_SHARE * span_hz {
                turns.push(Turn { cycle: lowest, is_top: false });
                highest = at;
            }
        }
        // The first is only where listening began.
        turns.into_iter().skip(1).collect()
    }

    /// The cycles from one outwards, in one direction, until they span a time.
    fn leading_from(&self, first: usize, step: isize, span_s: f64, least: usize) -> Vec<(f64, f64)> {
        let places = std::iter::successors(Some(first), |at| {
            at.checked_add_signed(step).filter(|next| *next < self.cycles.len())
        });
        let is_near =
            |(count, point): &(usize, (f64, f64))| *count < least || (point.0 - self.point(first).0).abs() < span_s;
        places.map(|at| self.point(at)).enumerate().take_while(is_near).map(|(_, point)| point).collect()
    }

    /// Between the mean tone next to a turn, which was surely reached, and the line of the slower leg carried past it.
    fn end_at(&self, turn: Turn, slow_side: isize) -> Option<Estimate> {
        // The medians that found the turn blunt it, and move it towards the slower leg.
        let near = turn.cycle.saturating_sub(2)..(turn.cycle + 3).min(self.cycles.len());
        let (tip, _) = best(near, |at| if turn.is_top { self.hz(*at) } else { -self.hz(*at) })?;
        let next = tip.checked_add_signed(slow_side).filter(|next| *next < self.cycles.len())?;
        let reached: Vec<f64> = self.leading_from(next, slow_side, REACHED_S, 1).iter().map(|point| point.1).collect();
        let past_s = self.point(tip).0 - slow_side as f64 / self.hz(tip);
        let fitted = line(&self.leading_from(next, slow_side, END_FIT_S, 5), past_s)?;
        Some(Estimate { noise: fitted.half_widths[0], ..Estimate::between(mean(&reached), fitted.values[0]) })
    }

    /// When a leg passes a tone.
    fn passes_s(&self, leg: Range<usize>, hz: f64, span_hz: f64) -> Option<f64> {
        let near = leg.map(|at| self.point(at)).filter(|point| (point.1 - hz).abs() < 0.25 * span_hz);
        let points: Vec<(f64, f64)> = near.collect();
        let origin_s = points.get(points.len() / 2)?.0;
        let [tone_hz, slope] = line(&points, origin_s)?.values;
        Some(origin_s + (hz - tone_hz) / slope)
    }

    /// Nothing unless the tone turns at both ends.
    pub(super) fn slow_sweep(&self, low_hz: f64, high_hz: f64) -> Option<SlowSweep> {
        let (span_hz, mut first, mut runs) = (high_hz - low_hz, 0, Vec::new());
        for unbroken in self.cycles.chunk_by(|a, b| a.end == b.rise) {
            runs.push(self.turns(first..first + unbroken.len(), span_hz));
            first += unbroken.len();
        }
        let legs =
            |is_down: bool| runs.iter().flat_map(|turns| turns.windows(2)).filter(move |leg| leg[0].is_top == is_down);
        let length_s =
            |is_down| median(legs(is_down).map(|leg| self.point(leg[1].cycle).0 - self.point(leg[0].cycle).0));
        let lead = Some((length_s(true) - length_s(false)) / (length_s(true) + length_s(false)))
            .filter(|lead| lead.is_finite())?;
        let is_down = lead > 0.0;
        let end = |is_top: bool| {
            let turns = runs.iter().flatten().filter(|turn| turn.is_top == is_top);
            Estimate::pooled(
                &turns
                    .filter_map(|turn| self.end_at(*turn, if is_top == is_down { 1 } else { -1 }))
                    .collect::<Vec<_>>(),
            )
        };
        let passes_s = |from: Turn, to: Turn| self.passes_s(from.cycle..to.cycle, low_hz.midpoint(high_hz), span_hz);
        let period = |turns: &[Turn]| {
            Some(Estimate::new(passes_s(turns[2], turns[3])? - passes_s(turns[0], turns[1])?, 0.0, CROSSING_S))
        };
        // A pulse may hold only one whole period, which is then timed between two turns.
        let rough = |turns: &[Turn]| {
            let [from, to] = [turns[0].cycle, turns[2].cycle];
            Estimate::new(self.point(to).0 - self.point(from).0, 0.0, 4.0 / self.hz(from))
        };
        let windows = |count| runs.iter().flat_map(move |turns| turns.windows(count));
        let periods: Vec<Estimate> = windows(4).filter(|turns| turns[0].is_top == is_down).filter_map(period).collect();
        Some(SlowSweep {
            sweep: (lead.abs() > LEAST_DIFFERENCE).then_some(if is_down { Sweep::Down } else { Sweep::Up }),
            low_hz: end(false)?,
            high_hz: end(true)?,
            period_s: Estimate::pooled(&periods)
                .or_else(|| Estimate::pooled(&windows(3).map(rough).collect::<Vec<_>>())),
        })
    }
}
