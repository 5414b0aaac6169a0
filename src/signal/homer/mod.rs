//! Receiving the 121.5 MHz homer: a keyed carrier, amplitude-modulated by a swept tone.

mod run;
mod sweep;

use serde::{Deserialize, Serialize};

pub use self::run::HomerRun;
use self::sweep::Cycles;
use super::{Channel, Content, Estimate, Segment, Trace, Transmission};
use crate::dsp::series::{interpolate, runs, smooth, unwrapped};
use crate::dsp::spectrum::{Spectrum, strongest_tone, transform};
use crate::dsp::stats::{best, line, median, quantile};
use crate::dsp::{Capture, Iq, decibels, mean_iq, mean_power};

/// A dip shorter than this is a trough of the tone, not a gap in the carrier.
const LONGEST_TROUGH_S: f64 = 0.008;
const SHORTEST_PULSE_S: f64 = 0.005;
const BLOCK_S: f64 = 0.001;

/// Which way the tone sweeps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sweep {
    Up,
    Down,
}

/// A few seconds of homer at most: one period of keying, or part of an unbroken signal.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct HomerPulse {
    /// When the carrier was on, counted from the start of the transmission.
    pub on_s: Vec<(f64, f64)>,
    /// Whether it was already on at the start of the capture, and still on at the end.
    pub cut: (bool, bool),
    /// The uncertainty of each end of an on period.
    pub edge_uncertainty_s: f64,
    pub sweep: Option<Sweep>,
}

pub(super) fn receive(segment: &Segment, capture: &Capture) -> Option<Transmission> {
    let (low_hz, high_hz) = segment.channel.extent_hz();
    let (rough_hz, _) =
        Spectrum::of(capture, capture.start_s, capture.end_s(), 100.0).peak(low_hz - 3000.0, high_hz + 3000.0)?;
    let block = (BLOCK_S * capture.rate_hz) as usize;
    let blocks = |capture: &Capture| capture.samples.chunks_exact(block).map(mean_iq).collect::<Vec<_>>();
    let baseband = capture.clone().recentred(rough_hz);
    let (offset, _) = strongest_tone(&blocks(&baseband), 0.2);
    let baseband = baseband.recentred(rough_hz + offset * capture.rate_hz / block as f64);

    // Projecting on the carrier keeps noise from lifting the troughs, as it would a magnitude.
    let means = blocks(&baseband);
    let carrier: Vec<Iq> =
        smooth(&means, 5).iter().map(|mean| mean.conj() / mean.norm().max(f32::MIN_POSITIVE)).collect();
    let envelope: Vec<f32> = baseband
        .samples
        .chunks_exact(block)
        .zip(&carrier)
        .flat_map(|(run, turn)| run.iter().map(move |sample| (sample * turn).re))
        .collect();
    let strength = quantile(smooth(&means, 5).iter().map(|mean| f64::from(mean.norm())), 0.9);
    let noise = (segment.noise_density * capture.rate_hz / 2.0).sqrt();
    let reach = (((5.0 * noise / strength).powi(2) / 2.0) as usize).min((150e-6 * capture.rate_hz) as usize);
    let smoothed = smooth(&envelope, reach);
    let noise = noise / ((2 * reach + 1) as f64).sqrt();

    let count = |seconds: f64| (seconds * capture.rate_hz) as usize;
    let is_on = smoothed.iter().map(|level| f64::from(*level) > (0.75 * strength).max(5.0 * noise));
    let pulses: Vec<_> =
        runs(is_on, count(LONGEST_TROUGH_S)).into_iter().filter(|run| run.len() > count(SHORTEST_PULSE_S)).collect();
    let levels =
        || pulses.iter().flat_map(|pulse| smoothed[pulse.clone()].iter().step_by(7).map(|level| f64::from(*level)));
    let (low, high) = (quantile(levels(), 0.08), quantile(levels(), 0.92));
    if pulses.is_empty() || high - low < 5.0 * noise + 0.05 * high {
        return None;
    }
    let cycles = Cycles::find(&smoothed, &pulses, (low + high) / 2.0, 0.2 * (high - low), capture.rate_hz)?;
    let [peak, trough] = cycles.levels(&envelope)?;

    let (on, edge_uncertainty) = keying(&envelope, &pulses, trough.value, segment, &cycles);
    let (first, last) = (on.first()?.0, on.last()?.1);
    let cut = (first < count(LONGEST_TROUGH_S) as f64, last + count(LONGEST_TROUGH_S) as f64 > envelope.len() as f64);
    let on_s = on.iter().map(|(from, to)| ((from - first) / capture.rate_hz, (to - first) / capture.rate_hz)).collect();
    let mut heard = cycles.transmission(
        capture.time_s(first),
        capture.time_s(last),
        HomerPulse { on_s, cut, edge_uncertainty_s: edge_uncertainty / capture.rate_hz, sweep: None },
    );

    let (longest, _) = best(pulses, |pulse| pulse.len() as f64)?;
    let steady = &means[longest.start.div_ceil(block)..(longest.end / block).min(means.len())];
    let phases: Vec<(f64, f64)> = unwrapped(steady.chunks_exact(10).map(mean_iq))
        .into_iter()
        .enumerate()
        .map(|(at, phase)| ((10 * block * at) as f64 / capture.rate_hz, phase))
        .collect();
    let offset_hz = line(&phases, 0.0).map(|line| Estimate::from_fit(&line, 1).scaled(1.0 / std::f64::consts::TAU));
    let (sum, readings) = (peak.value + trough.value, &mut heard.readings);
    readings.add("frequency_hz", offset_hz.map(|offset| offset.plus(baseband.centre_hz).with_bias(0.02)));
    let factor = (peak.value - trough.value) / sum;
    let spread = 2.0 * (peak.value * trough.noise).hypot(trough.value * peak.noise) / (sum * sum);
    readings.add("modulation_factor", Estimate::new(factor, spread, 0.005));
    readings.add("audio_duty_percent", cycles.duty_percent(&smoothed, sum / 2.0));
    if steady.len() >= 200 {
        let power = mean_power(&baseband.samples[longest]) - segment.noise_power();
        readings.add(
            "carrier_share_percent",
            Estimate::new(
                100.0 * carrier_power(steady, capture.rate_hz / block as f64) / power,
                10.0 * segment.noise_power() / power,
                1.5,
            ),
        );
    }
    readings.add(
        "peak_power_dbfs",
        Estimate::new(2.0 * decibels(peak.value), 2.0 * decibels(1.0 + peak.noise / peak.value), 0.1),
    );
    Some(heard)
}

/// The power within 30 Hz of the carrier.
fn carrier_power(means: &[Iq], rate_hz: f64) -> f64 {
    let bins = transform(means, means.len().next_power_of_two());
    let reach = (30.0 / rate_hz * bins.len() as f64) as usize;
    let near = bins[..=reach].iter().chain(&bins[bins.len() - reach..]);
    near.map(|bin| f64::from(bin.norm_sqr())).sum::<f64>() / (bins.len() * means.len()) as f64
}

/// The ends of each on period in samples, and their uncertainty. A period may start or end in a trough of the tone.
fn keying(
    envelope: &[f32],
    pulses: &[std::ops::Range<usize>],
    trough: f64,
    segment: &Segment,
    cycles: &Cycles,
) -> (Vec<(f64, f64)>, f64) {
    let rate_hz = segment.capture.rate_hz;
    let reach = (150e-6 * rate_hz) as usize;
    let noise = (segment.noise_density * rate_hz / 2.0 / (2 * reach + 1) as f64).sqrt();
    if trough < 7.0 * noise {
        // The trough cannot be told from silence, so the end lies anywhere within one.
        let hidden = |at: usize| cycles.trough_near(at as f64) / 2.0;
        let widest =
            median(pulses.iter().flat_map(|pulse| [hidden(pulse.start), hidden(pulse.end)]).map(|half| half.max(0.0)));
        return (
            pulses
                .iter()
                .map(|pulse| {
                    (pulse.start as f64 - hidden(pulse.start) / 2.0, pulse.end as f64 + hidden(pulse.end) / 2.0)
                })
                .collect(),
            1.2 * widest,
        );
    }
    let level = smooth(envelope, reach);
    let walk = |from: usize, step: f64| {
        let places = (0..(LONGEST_TROUGH_S * rate_hz) as usize).map(|taken| from as f64 + step * taken as f64);
        places.take_while(|place| f64::from(interpolate(&level, *place)) > trough / 2.0).last().unwrap_or(from as f64)
            - step * reach as f64 / 2.0
    };
    (pulses.iter().map(|pulse| (walk(pulse.start, -1.0), walk(pulse.end - 1, 1.0))).collect(), 1.5 * reach as f64)
}

/// An AM receiver's audio keeps the sweep, but loses the carrier and the shape of the envelope.
pub(super) fn receive_audio(audio: &Capture) -> Option<Transmission> {
    let analytic = audio.narrowed(1000.0, 750.0, 950.0, 8000.0).recentred(0.0);
    let tone: Vec<f32> = analytic.samples.iter().map(|sample| sample.re).collect();
    let count = |seconds: f64| (seconds * analytic.rate_hz) as usize;
    let loudness = smooth(&tone.iter().map(|value| value.abs()).collect::<Vec<_>>(), count(0.004));
    let loud = quantile(loudness.iter().map(|level| f64::from(*level)), 0.9);
    let pulses = runs(loudness.iter().map(|level| f64::from(*level) > 0.3 * loud), count(LONGEST_TROUGH_S));
    let fundamental = sweep::fundamental(&analytic);
    let cycles = Cycles::find(&fundamental, &pulses, 0.0, 0.3, analytic.rate_hz)?;
    let (first, last) = (pulses.first()?.start as f64, pulses.last()?.end as f64);
    let pulse = HomerPulse { on_s: Vec::new(), cut: (true, true), edge_uncertainty_s: 0.0, sweep: None };
    let heard = cycles.transmission(analytic.time_s(first), analytic.time_s(last), pulse);
    // Without a carrier to vouch for it, only a regular sweep is a homer.
    heard
        .readings
        .get("sweep_rate_hz")
        .is_some_and(|rate| (1.0..8.0).contains(&rate.value) && cycles.moves_one_way())
        .then_some(heard)
}

impl Cycles {
    fn transmission(&self, start_s: f64, end_s: f64, mut pulse: HomerPulse) -> Transmission {
        let mut heard = Transmission::new(Channel::HOMER, start_s, end_s, Content::Energy);
        pulse.sweep = self.measure_sweep(&mut heard.readings);
        heard.content = Content::Homer(pulse);
        heard.add_trace(Trace::Tone, &self.trace());
        heard
    }
}
