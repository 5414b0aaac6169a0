//! A run of homer pulses as one signal: its keying, and its modulation averaged.

use super::periods::{LONGEST_PAUSE_S, Period, UNBROKEN_S, periods};
use crate::dsp::stats::{mean, median};
use crate::order::Order;
use crate::signal::{Cause, Content, Estimate, Readings, Sweep, Transmission};

/// A first-generation beacon pauses its homer no more often than this.
const SHORTEST_BURST_PERIOD_S: f64 = 47.5;
/// A cycle that differs from the typical one by more than this was disturbed.
const REGULAR_S: f64 = 0.015;

const MODULATION: [&str; 4] = ["sweep_rate_hz", "modulation_factor", "audio_duty_percent", "carrier_share_percent"];

/// The pulses of one homer.
#[derive(Debug, Clone, PartialEq)]
pub struct HomerRun {
    /// When the carrier was on, on the pulses' own clock.
    pub on_s: Vec<(f64, f64)>,
    pub sweep: Option<Sweep>,
    pub readings: Readings,
}

impl HomerRun {
    /// Joins pulses from one receiver. `burst_period_s` is the least time between pauses for 406 MHz, if it is known.
    pub fn of<'a>(
        transmissions: impl IntoIterator<Item = &'a Transmission>,
        burst_period_s: Option<f64>,
    ) -> Option<Self> {
        let pulses: Vec<_> = transmissions
            .into_iter()
            .filter_map(|heard| if let Content::Homer(pulse) = &heard.content { Some((heard, pulse)) } else { None })
            .collect();
        let cut = (pulses.first()?.1.cut.0, pulses.last()?.1.cut.1);
        let mut on_s: Vec<(f64, f64)> = Vec::new();
        for (from_s, to_s) in pulses
            .iter()
            .flat_map(|(heard, pulse)| pulse.on_s.iter().map(|on| (heard.start_s + on.0, heard.start_s + on.1)))
        {
            match on_s.last_mut() {
                Some(last) if from_s < last.1 + 0.001 => last.1 = last.1.max(to_s),
                _ => on_s.push((from_s, to_s)),
            }
        }
        let mut readings = Readings::default();
        let pooled = |name: &str| {
            Estimate::pooled(&pulses.iter().filter_map(|(heard, _)| heard.readings.get(name)).collect::<Vec<_>>())
        };
        readings.add("frequency_hz", pooled("frequency_hz"));
        let edge_s = mean(&pulses.iter().map(|(_, pulse)| pulse.edge_uncertainty_s).collect::<Vec<_>>());
        keying(&on_s, cut, edge_s, burst_period_s.unwrap_or(SHORTEST_BURST_PERIOD_S), &mut readings);
        for name in ["sweep_low_hz", "sweep_high_hz", "sweep_span_hz"] {
            readings.add(name, pooled(name).map(Estimate::bracketed));
        }
        for name in MODULATION.into_iter().chain(["peak_power_dbfs"]) {
            readings.add(name, pooled(name));
        }
        let shown = |(heard, _): &(&Transmission, _)| heard.reception_doubt();
        let is_lossy =
            pulses.iter().any(|(heard, _)| heard.readings.withheld().any(|(_, cause)| cause == Cause::Lossy));
        let cause = if is_lossy { Cause::Lossy } else { pulses.iter().find_map(shown).unwrap_or(Cause::TooShort) };
        readings.explain_missing(
            &["frequency_hz", "duty_percent", "sweep_low_hz", "sweep_high_hz", "sweep_span_hz"],
            cause,
        );
        readings.explain_missing(&MODULATION, cause);
        let votes = |way| pulses.iter().filter(|(_, pulse)| pulse.sweep == Some(way)).count();
        Some(Self {
            on_s,
            sweep: [Sweep::Up, Sweep::Down].into_iter().filter(|way| votes(*way) > 0).max_by_key(|way| votes(*way)),
            readings,
        })
    }
}

fn keying(on_s: &[(f64, f64)], cut: (bool, bool), edge_s: f64, burst_period_s: f64, readings: &mut Readings) {
    let all = periods(on_s);
    let total = |periods: &[Period], of: fn(&Period) -> f64| periods.iter().map(of).sum::<f64>();
    let (length_s, longest_off_s) =
        (total(&all, |p| p.on_s + p.off_s), all.iter().map(|p| p.off_s).fold(0.0, f64::max));
    let percent = |periods: &[Period], span_s: f64| {
        Estimate::new(total(periods, |p| p.carrier_s), 0.0, 2.0 * edge_s * periods.len() as f64).scaled(100.0 / span_s)
    };
    let inner = all.get(1..all.len().saturating_sub(1)).unwrap_or_default();
    let is_continuous = inner.iter().all(|period| period.on_s + period.off_s > 0.9 * burst_period_s)
        && longest_off_s <= LONGEST_PAUSE_S;
    if is_continuous && all.iter().any(|period| period.on_s > UNBROKEN_S) {
        readings.add("duty_percent", percent(&all, total(&all, |p| p.on_s)));
        readings.add("duty_with_pauses_percent", percent(&all, length_s));
    } else if let Some(whole) =
        all.get(usize::from(cut.0)..all.len().saturating_sub(1)).filter(|whole| !whole.is_empty())
    {
        let kept = without_pauses(whole, burst_period_s);
        let length = |of: fn(&Period) -> f64| {
            Estimate::pooled(&kept.iter().map(|p| Estimate::new(of(p), 0.0, 2.0 * edge_s)).collect::<Vec<_>>())
        };
        readings.add("on_s", length(|p| p.on_s));
        readings.add("off_s", length(|p| p.off_s));
        readings.add("duty_percent", percent(&kept, total(&kept, |p| p.on_s + p.off_s)));
        readings.add("duty_with_pauses_percent", percent(whole, total(whole, |p| p.on_s + p.off_s)));
    }
    if all.len() > 1 || length_s > UNBROKEN_S {
        readings.add("longest_off_s", Estimate::new(longest_off_s, 0.0, 2.0 * edge_s));
    }
}

/// Leaves out disturbances that a 406 MHz burst can account for: short enough, and far enough apart.
fn without_pauses(periods: &[Period], burst_period_s: f64) -> Vec<Period> {
    let (on_s, off_s) = (median(periods.iter().map(|p| p.on_s)), median(periods.iter().map(|p| p.off_s)));
    let is_regular =
        |period: &Period| (period.on_s - on_s).abs() < REGULAR_S && (period.off_s - off_s).abs() < REGULAR_S;
    let lost_s =
        |group: &[Period]| group.iter().map(|p| p.off_s - (p.on_s + p.off_s) * off_s / (on_s + off_s)).sum::<f64>();
    let mut groups: Vec<&[Period]> = periods.chunk_by(|a, b| !is_regular(a) && !is_regular(b)).collect();
    // The largest come first, so that a slight one, as from an AIS message, does not use up a burst's turn.
    groups.order_by(|a, b| lost_s(b).total_cmp(&lost_s(a)));
    let (mut kept, mut pauses_s) = (Vec::new(), Vec::new());
    for group in groups {
        let is_due = pauses_s
            .iter()
            .all(|pause_s: &f64| (group[0].start_s - pause_s).abs() > burst_period_s - 3.0 * (on_s + off_s));
        if !is_regular(&group[0]) && group.len() <= 4 && lost_s(group) <= LONGEST_PAUSE_S && is_due {
            pauses_s.push(group[0].start_s);
        } else {
            kept.extend_from_slice(group);
        }
    }
    if kept.is_empty() { periods.to_vec() } else { kept }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn duty(on_s: &[(f64, f64)]) -> (f64, f64) {
        let mut readings = Readings::default();
        keying(on_s, (false, false), 0.0, SHORTEST_BURST_PERIOD_S, &mut readings);
        (readings.get("duty_percent").unwrap().value, readings.get("duty_with_pauses_percent").unwrap().value)
    }

    fn keyed(shortened_every: usize) -> Vec<(f64, f64)> {
        (0..60)
            .map(|n| (2.25 * n as f64, 2.25 * n as f64 + if n % shortened_every == 5 { 0.5 } else { 1.125 }))
            .collect()
    }

    #[test]
    fn a_pause_for_each_burst_is_left_out() {
        let (without, with) = duty(&keyed(22));
        assert!((without - 50.0).abs() < 1e-9 && with < 49.0);
    }

    #[test]
    fn more_pauses_than_bursts_count_against_the_homer() {
        assert!(duty(&keyed(6)).0 < 47.5);
    }

    #[test]
    fn a_continuous_homer_is_on_all_the_time() {
        assert!((duty(&[(0.0, 20.0), (21.0, 70.0), (71.0, 90.0)]).0 - 100.0).abs() < 1e-9);
    }
}
