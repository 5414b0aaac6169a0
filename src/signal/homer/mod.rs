//! Receiving the 121.5 MHz homer: a keyed carrier, amplitude-modulated by a swept tone.

mod cycles;
mod envelope;
mod keying;
mod morse;
mod periods;
mod run;
mod shape;
mod slow_return;
mod sweep;

use std::ops::Range;

use self::cycles::{Cycles, LEAST_CYCLES};
use self::envelope::{Envelope, LONGEST_TROUGH_S};
pub use self::keying::{BurstTimes, HomerCycle};
pub use self::morse::MorseLetter;
pub(super) use self::morse::SteadyTone;
pub use self::run::HomerRun;
use self::shape::Shape;
use super::{Channel, Content, Estimate, HomerPulse, Readings, Segment, Trace, Transmission};
use crate::dsp::series::{runs, smooth, unwrapped};
use crate::dsp::spectrum::transform;
use crate::dsp::stats::{best, quantile};
use crate::dsp::{Capture, Iq, decibels, mean_iq, mean_power, wander};

const CARRIER_BLOCK_S: f64 = 0.001;
const PHASE_BLOCKS: usize = 10;
const LEAST_JUMP_RAD: f64 = 0.2;
/// Our allowance for the channel filter's ringing on a plateau, which no residual shows.
const FACTOR_METHOD: f64 = 0.005;
/// The same ringing, in the peak power.
const PEAK_METHOD_DB: f64 = 0.1;
/// Our allowance for the tone's leak into the blocks' phases, which no residual shows.
const CARRIER_METHOD_HZ: f64 = 0.02;
/// Our allowance for the leak of a pulse's own spectrum past 30 Hz, which no residual shows.
const SHARE_METHOD_PERCENT: f64 = 1.5;

pub(super) fn receive(segment: &Segment, capture: &Capture) -> Option<Transmission> {
    let envelope = Envelope::of(segment, capture)?;
    let Envelope { baseband, shares, pulses, .. } = &envelope;
    let sampled = || pulses.iter().flat_map(|pulse| shares[pulse.clone()].iter().step_by(7).map(|one| f64::from(*one)));
    let (low, high) = (quantile(sampled(), 0.08), quantile(sampled(), 0.85));
    if pulses.is_empty() || high - low < 5.0 * envelope.noise + 0.05 * high {
        return None;
    }
    let cycles_about = |middle: f64| Cycles::find(shares, pulses, middle, 0.2 * (high - low), baseband.rate_hz);
    // The duty depends on the level at which the edges are timed, which only the cycles themselves give truly.
    let all = cycles_about(cycles_about(low.midpoint(high))?.middle_level(shares))?;
    let mut swept = Cycles { cycles: all.cycles.clone(), ..all };
    let tones = swept.take_steady_tones();
    let has_sweep = swept.cycles.len() >= LEAST_CYCLES;
    let (trough, peak) = levels(if has_sweep { &swept } else { &all }, baseband)?;

    let (mut on, edge_uncertainty) = envelope.keying(trough.value, &all);
    let (margin, length) = (LONGEST_TROUGH_S * baseband.rate_hz, shares.len() as f64);
    let cut = (on.first()?.0 < margin, on.last()?.1 + margin > length);
    if cut.0 {
        on.first_mut()?.0 = 0.0;
    }
    if cut.1 {
        on.last_mut()?.1 = length;
    }
    let (first, last) = (on.first()?.0, on.last()?.1);
    let since_first_s = |place: f64| (place - first) / baseband.rate_hz;
    let on_s = on.iter().map(|(from, to)| (since_first_s(*from), since_first_s(*to))).collect();
    let pulse = HomerPulse { on_s, cut, edge_uncertainty_s: edge_uncertainty / baseband.rate_hz, sweep: None };
    let (start_s, end_s) = (baseband.time_s(first), baseband.time_s(last));
    let mut heard = match has_sweep {
        true => swept.transmission(start_s, end_s, pulse),
        false => Transmission::new(Channel::HOMER, start_s, end_s, Content::Homer(pulse)),
    };
    heard.steady_tones = tones.iter().map(|tone| tone.counted_from(first / baseband.rate_hz)).collect();
    if !has_sweep {
        return Some(heard);
    }

    let readings = &mut heard.readings;
    let stretches = if tones.is_empty() { pulses.clone() } else { swept.stretches() };
    add_carrier(&envelope, &stretches, readings);
    let factor = (1.0 - trough.value) / (1.0 + trough.value);
    let spread = trough.scaled(2.0 / (1.0 + trough.value).powi(2));
    readings.add("modulation_factor", Estimate::new(factor, spread.noise, FACTOR_METHOD.hypot(spread.bias)));
    // The level at which the edges are timed rests on noisy peaks, and smoothing has made a slope of each edge.
    readings.add("audio_duty_percent", swept.duty_percent(envelope.noise / 2.0 * envelope.smoothed_over as f64));
    readings.add(
        "peak_power_dbfs",
        Estimate::new(2.0 * decibels(peak.value), 2.0 * decibels(1.0 + peak.noise / peak.value), PEAK_METHOD_DB),
    );
    Some(heard)
}

/// The troughs as a share of the peaks, and the peaks' amplitude, whatever the shape of the tone.
fn levels(cycles: &Cycles, baseband: &Capture) -> Option<(Estimate, Estimate)> {
    let (flat_trough, flat_peak) = cycles.levels(&baseband.samples)?;
    let shape = Shape::of(&cycles.slow().copied().collect::<Vec<_>>(), &baseband.samples, baseband.rate_hz);
    let Some((peak, trough)) = shape.extremes() else { return Some((flat_trough, flat_peak)) };
    let ratio = trough.value / peak.value;
    let share =
        Estimate::new(trough.value, trough.noise.hypot(ratio * peak.noise), trough.bias + ratio.abs() * peak.bias);
    Some((share.scaled(1.0 / peak.value), flat_peak.scaled(peak.value)))
}

/// The carrier's frequency and its share of the power, over the longest stretch in which it does not jump.
fn add_carrier(envelope: &Envelope, stretches: &[Range<usize>], readings: &mut Readings) -> Option<()> {
    let (baseband, (longest, _)) = (&envelope.baseband, best(stretches, |pulse| pulse.len() as f64)?);
    let block = ((CARRIER_BLOCK_S * baseband.rate_hz) as usize).max(1);
    let (mut samples, step) = (&baseband.samples[longest.clone()], PHASE_BLOCKS * block);
    let phases = |samples: &[Iq]| unwrapped(samples.chunks_exact(step).map(mean_iq));
    if let Some(at) = wander::jump(&phases(samples), LEAST_JUMP_RAD) {
        let (before, after) = (&samples[..at * step], &samples[(at + 3) * step..]);
        samples = if before.len() > after.len() { before } else { after };
    }
    let slope = wander::slope(&phases(samples), step as f64 / baseband.rate_hz)?;
    let offset_hz = Estimate::from_fit(&slope.fit, 0).scaled(1.0 / std::f64::consts::TAU);
    readings.add("frequency_hz", offset_hz.plus(baseband.centre_hz).with_bias(CARRIER_METHOD_HZ));
    let means: Vec<Iq> = samples.chunks_exact(block).map(mean_iq).collect();
    let power = mean_power(samples) - envelope.noise_power;
    let share = 100.0 * carrier_power(&means, baseband.rate_hz / block as f64) / power;
    let share = Estimate::new(share, 10.0 * envelope.noise_power / power, SHARE_METHOD_PERCENT);
    readings.add("carrier_share_percent", (means.len() >= 200).then_some(share));
    Some(())
}

/// The power within 30 Hz of the carrier.
fn carrier_power(means: &[Iq], rate_hz: f64) -> f64 {
    let bins = transform(means, means.len().next_power_of_two());
    let reach = (30.0 / rate_hz * bins.len() as f64) as usize;
    let near = bins[..=reach].iter().chain(&bins[bins.len() - reach..]);
    near.map(|bin| f64::from(bin.norm_sqr())).sum::<f64>() / (bins.len() * means.len()) as f64
}

/// An AM receiver's audio keeps the sweep, but loses the carrier and the shape of the envelope.
pub(super) fn receive_audio(audio: &Capture) -> Option<Transmission> {
    let analytic = audio.narrowed(1000.0, 750.0, 950.0, 8000.0).recentred(0.0);
    let tone: Vec<f32> = analytic.samples.iter().map(|sample| sample.re).collect();
    let count = |seconds: f64| (seconds * analytic.rate_hz) as usize;
    let loudness = smooth(&tone.iter().map(|value| value.abs()).collect::<Vec<_>>(), count(0.004));
    let loud = quantile(loudness.iter().map(|level| f64::from(*level)), 0.9);
    let pulses = runs(loudness.iter().map(|level| f64::from(*level) > 0.3 * loud), count(LONGEST_TROUGH_S));
    let fundamental = cycles::fundamental(&analytic);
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
