//! A homer's keying cycle by cycle, less the cycles that gave way to 406 MHz.

use std::ops::Range;

use super::HomerRun;
use super::periods::{LONGEST_AIS_GAP_S, LONGEST_PAUSE_S, Period, UNBROKEN_S, periods};
use crate::dsp::stats::median;
use crate::order::Order;
use crate::signal::Estimate;

/// An unbroken signal is judged over each span of this length, which is that of a keyed one's cycle.
const CYCLE_S: f64 = 2.25;
/// A pause for a burst reaches at most this far from it.
const PAUSE_REACH_S: f64 = 1.5;
const ON_TIME_S: f64 = 0.01;
const NEIGHBOURS: usize = 20;
/// A loss of samples longer than this is noticed by the bench.
const LONGEST_UNNOTICED_LOSS_S: f64 = 0.05;

/// What is known of the 406 MHz bursts during a run, on the homer's own clock.
#[derive(Debug, Clone, PartialEq)]
pub struct BurstTimes {
    pub heard_s: Vec<Range<f64>>,
    /// When that band was watched. At other times, one pause in each least period is taken to be for a burst.
    pub watched_s: Range<f64>,
    pub least_period_s: f64,
}

/// One on period with the off period after it, or one stretch of an unbroken signal.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct HomerCycle {
    pub start_s: f64,
    /// Nothing for an unbroken signal.
    pub on_s: Option<Estimate>,
    /// Nothing if what follows was a pause for 406 MHz, or was not heard.
    pub off_s: Option<Estimate>,
    pub duty_percent: Estimate,
    /// It is a little shorter than nearly all the others, as it would be if the receiver had lost samples.
    pub may_be_loss: bool,
}

impl HomerRun {
    /// Every whole cycle that no 406 MHz burst disturbed.
    pub fn cycles(&self, bursts: &BurstTimes) -> Vec<HomerCycle> {
        let Some(edges_s) = self.readings.get("longest_off_s").map(|off| off.bias) else { return Vec::new() };
        let mut all = periods(&self.on_s);
        let pauses = pauses(&all, bursts, edges_s);
        let usual_s = median(all.iter().map(|period| period.on_s + period.off_s));
        let paused: Vec<bool> =
            all.iter().map(|period| pauses.iter().any(|pause| is_disturbed(period, pause))).collect();
        restore_late_starts(&mut all, &paused, usual_s);
        let is_short =
            |period: &Period| (edges_s..LONGEST_UNNOTICED_LOSS_S).contains(&(usual_s - period.on_s - period.off_s));
        let losses_are_rare = 10 * all.iter().filter(|period| is_short(period)).count() <= all.len().max(10);
        let time = |seconds: f64| Estimate::new(seconds, 0.0, edges_s);
        let mut cycles = Vec::new();
        for (at, period) in all.iter().enumerate() {
            let is_paused = paused[at];
            let is_keyed = period.on_s <= UNBROKEN_S;
            if is_keyed && (is_paused || at == 0 || at + 1 == all.len()) {
                continue;
            }
            let off_s = (!is_paused && at + 1 < all.len()).then_some(period.off_s);
            let duty = if is_keyed {
                share_on(period, period.start_s..period.end_s(), edges_s)
            } else {
                least_share_on(period, off_s.unwrap_or(0.0), edges_s)
            };
            cycles.push(HomerCycle {
                start_s: period.start_s,
                on_s: is_keyed.then(|| time(period.on_s)),
                off_s: off_s.map(time),
                duty_percent: duty.scaled(100.0),
                may_be_loss: losses_are_rare && is_short(period),
            });
        }
        cycles
    }
}

/// An interruption at the very start of an on period belongs to that cycle, not to the off period before it. It is known
/// by the keying's return to its own time, unless a pause for 406 MHz hides that.
fn restore_late_starts(all: &mut [Period], paused: &[bool], usual_s: f64) {
    for at in (1..all.len()).filter(|at| !paused[at - 1]) {
        let due_s = all[at - 1].start_s + usual_s;
        let late_s = all[at].start_s - due_s;
        let is_back = |cycles: usize| {
            all.get(at + cycles)
                .is_some_and(|later| (later.start_s - due_s - usual_s * cycles as f64).abs() < ON_TIME_S)
        };
        let is_late = (ON_TIME_S..LONGEST_AIS_GAP_S).contains(&late_s) && all[at].on_s <= UNBROKEN_S;
        if is_late && (paused[at..].iter().take(3).any(|is_paused| *is_paused) || (1..=2).any(is_back)) {
            all[at - 1].off_s -= late_s;
            all[at].start_s = due_s;
            all[at].on_s += late_s;
        }
    }
}

fn is_disturbed(period: &Period, pause: &Range<f64>) -> bool {
    let from_s = if period.on_s > UNBROKEN_S { period.start_s + period.on_s } else { period.start_s };
    from_s < pause.end && pause.start < period.end_s()
}

/// The spans in which the keying may give way to a burst. One in which it gave up too much is not among them.
fn pauses(all: &[Period], bursts: &BurstTimes, edges_s: f64) -> Vec<Range<f64>> {
    let is_unbroken = all.iter().any(|period| period.on_s > UNBROKEN_S);
    // What a period lost is counted against its neighbours, as the keying may change during a run.
    let lost_s = |period: &Period| {
        let at = all.partition_point(|other| other.start_s < period.start_s);
        let near = &all[at.saturating_sub(NEIGHBOURS)..(at + NEIGHBOURS + 1).min(all.len())];
        let (on_s, off_s) = (median(near.iter().map(|one| one.on_s)), median(near.iter().map(|one| one.off_s)));
        let off_share = if is_unbroken && on_s > CYCLE_S { 0.0 } else { off_s / (on_s + off_s) };
        period.off_s - (period.on_s.min(UNBROKEN_S) + period.off_s) * off_share
    };
    let mut pauses: Vec<Range<f64>> =
        bursts.heard_s.iter().map(|burst| burst.start - PAUSE_REACH_S..burst.end + PAUSE_REACH_S).collect();

    let watched_s = bursts.watched_s.start + LONGEST_PAUSE_S..bursts.watched_s.end - LONGEST_PAUSE_S;
    let gap_s = |period: &Period| period.start_s + period.on_s;
    let mut unwatched: Vec<&Period> =
        all.iter().filter(|period| !watched_s.contains(&gap_s(period)) && lost_s(period) > edges_s).collect();
    // The largest come first, so that a slight one, as from an AIS message, does not use up a burst's turn.
    unwatched.order_by_key(|period| std::cmp::Reverse(lost_s(period).to_bits()));
    for period in unwatched {
        let pause = gap_s(period) - period.on_s.min(CYCLE_S) - 0.05..period.end_s() + 0.05;
        if pauses.iter().all(|other| (other.end - pause.end).abs() > bursts.least_period_s - 2.0 * CYCLE_S) {
            pauses.push(pause);
        }
    }
    pauses.retain(|pause| {
        let disturbed = all.iter().filter(|period| is_disturbed(period, pause));
        disturbed.map(lost_s).sum::<f64>() <= LONGEST_PAUSE_S + 0.005 + edges_s
    });
    pauses
}

/// The share of a span in which the carrier was on.
fn share_on(period: &Period, span: Range<f64>, edges_s: f64) -> Estimate {
    let overlaps =
        period.pieces_s.iter().map(|on| on.1.min(span.end) - on.0.max(span.start)).filter(|on_s| *on_s > 0.0);
    let (count, on_s) = (overlaps.clone().count() as f64, overlaps.sum());
    Estimate::new(on_s, 0.0, edges_s * count.sqrt()).scaled(1.0 / (span.end - span.start))
}

/// The least share over any span of a cycle's length in an unbroken stretch and the `off_s` after it.
fn least_share_on(period: &Period, off_s: f64, edges_s: f64) -> Estimate {
    let last_s = period.start_s + period.on_s + off_s - CYCLE_S;
    let starts_s = period.pieces_s.iter().map(|on| on.1.min(last_s));
    let shares = starts_s.map(|from_s| share_on(period, from_s..from_s + CYCLE_S, edges_s));
    shares.min_by(|a, b| a.value.total_cmp(&b.value)).unwrap_or(Estimate::exact(0.0))
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;
    use crate::signal::Readings;

    const BURSTS_S: [f64; 4] = [20.3, 68.1, 119.9, 171.0];

    /// A carrier less its pauses for four bursts, and for any AIS messages.
    fn least_duty(on_s: impl Iterator<Item = (f64, f64)>, pause_s: f64, ais_gap_s: f64, is_watched: bool) -> f64 {
        let ais = (0..8).map(|place| (33.1 + 2.0 * f64::from(place), ais_gap_s)).filter(|gap| gap.1 > 0.0);
        let mut on_s: Vec<(f64, f64)> = on_s.collect();
        for (from_s, length_s) in BURSTS_S.map(|at_s| (at_s - 0.1, pause_s)).into_iter().chain(ais) {
            let split = |on: &(f64, f64)| [(on.0, on.1.min(from_s)), (on.0.max(from_s + length_s), on.1)];
            on_s = on_s.iter().flat_map(split).filter(|on| on.1 > on.0).collect();
        }
        let mut readings = Readings::default();
        readings.add("longest_off_s", Estimate::new(0.0, 0.0, 0.002));
        let bursts = BurstTimes {
            heard_s: BURSTS_S.iter().filter(|_| is_watched).map(|at_s| *at_s..at_s + 0.52).collect(),
            watched_s: if is_watched { -9.0..999.0 } else { 0.0..0.0 },
            least_period_s: 47.5,
        };
        let cycles = HomerRun { on_s, sweep: None, readings }.cycles(&bursts);
        (cycles.iter().map(|cycle| cycle.duty_percent.value).fold(f64::MAX, f64::min) * 10.0).round() / 10.0
    }

    #[rstest]
    #[case::exactly_half(|_| 1.125, 0.8, 0.0, 50.0)]
    #[case::the_longest_pause(|_| 1.125, 1.9, 0.0, 50.0)]
    #[case::one_short_in_eight(|at| if at % 8 == 3 { 0.8 } else { 1.2 }, 0.8, 0.0, 35.6)]
    #[case::falls_later(|at| if at > 60 { 0.75 } else { 1.2 }, 0.8, 0.0, 33.3)]
    #[case::gaps_for_ais(|_| 1.8, 0.8, 0.15, 73.3)]
    #[case::gaps_that_leave_too_little(|_| 1.5, 0.8, 0.42, 48.0)]
    #[case::gaps_that_delay_a_start(|_| 1.5, 0.8, 0.33, 52.0)]
    fn the_worst_keyed_cycle(
        #[case] on_s: fn(u32) -> f64,
        #[case] pause_s: f64,
        #[case] ais_gap_s: f64,
        #[case] expected: f64,
        #[values(true, false)] is_watched: bool,
    ) {
        let pulses = (0..88).map(|at| (2.25 * f64::from(at), 2.25 * f64::from(at) + on_s(at)));
        let found = least_duty(pulses, pause_s, ais_gap_s, is_watched);
        assert_eq!(found, expected);
    }

    #[rstest]
    #[case::no_ais(2.0, 0.0, 100.0)]
    #[case::gaps_for_ais(0.8, 0.15, 86.7)]
    #[case::too_long_a_pause(2.1, 0.0, 6.7)]
    fn the_worst_span_of_an_unbroken_signal(
        #[case] pause_s: f64,
        #[case] ais_gap_s: f64,
        #[case] expected: f64,
        #[values(true, false)] is_watched: bool,
    ) {
        assert_eq!(least_duty(std::iter::once((0.0, 200.0)), pause_s, ais_gap_s, is_watched), expected);
    }
}
