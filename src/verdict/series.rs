//! Figures that take a run of transmissions to measure.

use crate::dsp::stats;
use crate::signal::{Estimate, Transmission};

/// How well the start of a burst is placed among its receiver's samples.
const START_UNCERTAINTY_S: f64 = 0.001;

/// The time from the start of each transmission to that of the next. All must come from one receiver.
pub fn intervals_s(run: &[&Transmission]) -> Vec<Estimate> {
    let placed_s = |heard: &Transmission| if heard.ais().is_some() { 50e-6 } else { START_UNCERTAINTY_S };
    run.windows(2).map(|pair| Estimate::new(pair[1].start_s - pair[0].start_s, 0.0, placed_s(pair[0]))).collect()
}

/// The least, mean and greatest of some intervals, and their standard deviation.
pub fn spread(intervals_s: &[Estimate]) -> Option<[Estimate; 4]> {
    let values: Vec<f64> = intervals_s.iter().map(|interval| interval.value).collect();
    let (least, greatest) = (values.iter().copied().reduce(f64::min)?, values.iter().copied().reduce(f64::max)?);
    Some(
        [least, stats::mean(&values), greatest, stats::deviation(&values)]
            .map(|value| Estimate { value, ..intervals_s[0] }),
    )
}

/// The frequency stability of first-generation bursts (C/S T.001 section 2.3.1).
#[derive(Debug, Clone, PartialEq)]
pub struct Stability {
    pub short_term_ppb: Estimate,
    pub slope_ppb_per_min: Estimate,
    pub residual_ppb: Estimate,
    /// Each burst's offset from the fitted line's start, in ppb against minutes.
    pub points: Vec<(f64, f64)>,
}

impl Stability {
    /// Nothing unless every burst has its two 100 ms frequencies.
    pub fn of(bursts: &[&Transmission]) -> Option<Self> {
        let windows: Vec<(f64, Estimate, Estimate)> = bursts
            .iter()
            .map(|burst| {
                Some((
                    (burst.start_s - bursts[0].start_s) / 60.0,
                    burst.readings.get("frequency_s2_hz")?,
                    burst.readings.get("frequency_s3_hz")?,
                ))
            })
            .collect::<Option<_>>()?;
        let first_hz = windows.first()?.1.value;
        let ppb = |hz: f64| hz / first_hz * 1e9;
        let points: Vec<(f64, f64)> =
            windows.iter().map(|(minutes, s2, _)| (*minutes, ppb(s2.value - first_hz))).collect();
        let (line, count) = (stats::line(&points, 0.0)?, windows.len() as f64);
        let noise_ppb = ppb(windows.iter().map(|(_, s2, _)| s2.noise).sum::<f64>() / count);
        let short_term =
            (windows.iter().map(|(_, s2, s3)| ppb(s2.value - s3.value).powi(2)).sum::<f64>() / (2.0 * count)).sqrt();
        let minutes = stats::deviation(&points.iter().map(|point| point.0).collect::<Vec<_>>());
        Some(Self {
            short_term_ppb: Estimate::new(short_term, noise_ppb, 0.0),
            slope_ppb_per_min: Estimate::new(line.values[1], noise_ppb / minutes / count.sqrt(), 0.0),
            residual_ppb: Estimate::new(line.scatter * ((count - 2.0) / count).sqrt(), noise_ppb, 0.0),
            points: points.iter().map(|(minutes, ppb)| (*minutes, ppb - line.values[0])).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::{Channel, Content};

    #[test]
    fn stability_of_a_known_drift() {
        let burst = |index: usize| {
            let mut burst = Transmission::new(Channel::BEACON, 50.0 * index as f64, 0.0, Content::Energy);
            // 0.6 ppb a minute, with a residual of ±1 ppb that has no slope, and 2 ppb between the windows.
            let ppb = 0.5 * index as f64 + [1.0, -1.0, -1.0, 1.0][index % 4];
            burst.readings.add("frequency_s2_hz", Estimate::exact(400e6 + 0.4 * ppb));
            burst.readings.add("frequency_s3_hz", Estimate::exact(400e6 + 0.4 * (ppb + 2.0)));
            burst
        };
        let bursts: Vec<Transmission> = (0..16).map(burst).collect();
        let bursts: Vec<&Transmission> = bursts.iter().collect();
        let found = Stability::of(&bursts).unwrap();
        let values = [found.slope_ppb_per_min, found.residual_ppb, found.short_term_ppb]
            .map(|estimate| (estimate.value * 1e3).round());
        assert_eq!(values, [600.0, 1000.0, 1414.0]);
        assert_eq!(spread(&intervals_s(&bursts)).unwrap().map(|estimate| estimate.value), [50.0, 50.0, 50.0, 0.0]);
    }
}
