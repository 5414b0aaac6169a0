//! What a virtual power sensor, analyser and ammeter gather while they are armed.

use crate::dsp::noise::Random;

pub(super) const TRACE_POINTS: usize = 1001;
const READING_PERIOD_S: f64 = 0.02;
const MEMORY_READINGS: usize = 10_000;
const NOISE_DBM_PER_HZ: f64 = -150.0;
/// Over this reference level, the analyser adds attenuation, and its noise rises.
const MIXER_DBM: f64 = -10.0;

/// One transmission at the unit's connector.
#[derive(Clone)]
pub(in crate::sim) struct Output {
    pub start_s: f64,
    pub end_s: f64,
    /// Hertz and dBm, the carrier first.
    pub lines: Vec<(f64, f64)>,
}

pub(super) struct Sensor {
    pub armed_s: f64,
    /// At the unit's connector.
    pub trigger_dbm: f64,
    pub caught: Option<Output>,
}

impl Sensor {
    /// It is as wide as any sensor, so a carrier of any frequency triggers it.
    pub fn observe(&mut self, outputs: &[Output], now_s: f64) {
        let triggers =
            |one: &&Output| one.start_s > self.armed_s && one.end_s <= now_s && one.lines[0].1 > self.trigger_dbm;
        let first = || outputs.iter().filter(triggers).min_by(|a, b| a.start_s.total_cmp(&b.start_s)).cloned();
        self.caught = self.caught.take().or_else(first);
    }
}

pub(super) struct MaxHold {
    pub started_s: f64,
    pub span_hz: (f64, f64),
    pub bandwidth_hz: f64,
    pub reference_dbm: f64,
    /// Each line that lasted a whole sweep, at the unit's connector.
    pub lines: Vec<(f64, f64)>,
}

impl MaxHold {
    pub fn sweep_s(&self) -> f64 {
        (0.5 * (self.span_hz.1 - self.span_hz.0) / self.bandwidth_hz.powi(2)).max(0.002)
    }

    pub fn observe(&mut self, outputs: &[Output], now_s: f64) {
        for output in outputs {
            if output.end_s.min(now_s) - output.start_s.max(self.started_s) >= self.sweep_s() {
                let new: Vec<_> = output.lines.iter().filter(|line| !self.lines.contains(line)).copied().collect();
                self.lines.extend(new);
            }
        }
    }

    pub fn trace(&self, loss_db: impl Fn(f64) -> f64, random: &mut Random) -> Vec<f64> {
        let noise_dbm = NOISE_DBM_PER_HZ + 10.0 * self.bandwidth_hz.log10() + (self.reference_dbm - MIXER_DBM).max(0.0);
        let spacing_hz = (self.span_hz.1 - self.span_hz.0) / (TRACE_POINTS - 1) as f64;
        let point = |place: usize| {
            let hz = self.span_hz.0 + spacing_hz * place as f64;
            // A Gaussian filter, and a peak detector that takes the nearest edge of its bin.
            let level = |(line_hz, dbm): &(f64, f64)| {
                let off = ((line_hz - hz).abs() - spacing_hz / 2.0).max(0.0) / self.bandwidth_hz;
                dbm - loss_db(hz) - 12.0 * off * off
            };
            let dbm = self.lines.iter().map(level).fold(noise_dbm + random.between(-1.5, 1.5), f64::max);
            (100.0 * dbm).round() / 100.0
        };
        (0..TRACE_POINTS).map(point).collect()
    }
}

pub(super) struct CurrentLog {
    pub next_s: f64,
    pub range_a: f64,
    pub readings: Vec<f64>,
}

impl CurrentLog {
    /// `amperes_for` is what the unit draws for a carrier of so many dBm.
    pub fn observe(&mut self, outputs: &[Output], resting_a: f64, amperes_for: fn(f64) -> f64, now_s: f64) {
        while self.next_s + READING_PERIOD_S <= now_s && self.readings.len() < MEMORY_READINGS {
            let (from_s, to_s) = (self.next_s, self.next_s + READING_PERIOD_S);
            let share = |one: &Output| (one.end_s.min(to_s) - one.start_s.max(from_s)).max(0.0) / READING_PERIOD_S;
            let amperes = resting_a + outputs.iter().map(|one| share(one) * amperes_for(one.lines[0].1)).sum::<f64>();
            self.readings.push((amperes * 1e8).round() / 1e8);
            self.next_s = to_s;
        }
    }
}
