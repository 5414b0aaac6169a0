//! The homer's envelope, made proof against neighbours, clicks and fading, and when its carrier is on.

use std::ops::Range;

use super::cycles::Cycles;
use crate::dsp::series::{despiked, runs, smooth};
use crate::dsp::spectrum::{Spectrum, strongest_tone};
use crate::dsp::stats::{mean, quantile};
use crate::dsp::{Capture, Iq, greatest, mean_iq, mean_power};
use crate::signal::Segment;

/// A dip shorter than this is a trough of the tone, not a gap in the carrier.
pub(super) const LONGEST_TROUGH_S: f64 = 0.008;
const SHORTEST_PULSE_S: f64 = 0.005;
const BLOCK_S: f64 = 0.001;
/// Wide enough for the tone's edges, and narrow enough to shut out the next channel.
const PASS_HZ: f64 = 11_000.0;
const STOP_HZ: f64 = 15_500.0;
/// The deepest fade, as a share of the highest peaks, in which the carrier still counts as on.
const DEEPEST_FADE: f32 = 0.2;
const TROUGH_SMOOTHING_S: f64 = 150e-6;

pub(super) struct Envelope {
    /// The channel alone, centred on the carrier.
    pub baseband: Capture,
    /// The magnitude, as a share of the tone's peaks at that time.
    pub shares: Vec<f32>,
    /// When the tone's peaks are there.
    pub pulses: Vec<Range<usize>>,
    /// The noise in `shares`.
    pub noise: f64,
    /// The samples that are averaged in each of `shares`.
    pub smoothed_over: usize,
    pub noise_power: f64,
}

impl Envelope {
    pub fn of(segment: &Segment, capture: &Capture) -> Option<Self> {
        let (middle_hz, reach_hz) = (segment.channel.middle_hz(), segment.channel.reception().lines_hz);
        let (rough_hz, _) = Spectrum::of(capture, capture.start_s, capture.end_s(), 100.0)
            .peak(middle_hz - reach_hz, middle_hz + reach_hz)?;
        let channel = capture.narrowed(rough_hz, PASS_HZ, STOP_HZ, 48_000.0);
        let (rate_hz, block) = (channel.rate_hz, ((BLOCK_S * channel.rate_hz) as usize).max(1));
        let means: Vec<Iq> = channel.samples.chunks_exact(block).map(mean_iq).collect();
        let baseband = channel.recentred(rough_hz + strongest_tone(&means, 0.2).0 * rate_hz / block as f64);

        let carrier = smooth(&baseband.samples.chunks(block).map(mean_iq).collect::<Vec<_>>(), 5);
        let strength = quantile(carrier.iter().map(|mean| f64::from(mean.norm())), 0.9);
        let noise_power = segment.noise_density * rate_hz.min(PASS_HZ + STOP_HZ);
        let wanted = (5.0 / strength).powi(2) * segment.noise_density * rate_hz / 4.0;
        let reach = (wanted as usize).min((TROUGH_SMOOTHING_S * rate_hz) as usize);
        let noise = (noise_power.min(segment.noise_density * rate_hz / (2 * reach + 1) as f64) / 2.0).sqrt();
        let mut magnitudes: Vec<f32> = if reach == 0 {
            baseband.samples.iter().map(|sample| sample.norm_sqr().sqrt()).collect()
        } else {
            smooth(&along_carrier(&baseband.samples, &carrier, block), reach)
        };
        if rate_hz >= 24_000.0 {
            magnitudes = despiked(&magnitudes);
        }

        let tops: Vec<f32> = magnitudes.chunks(block).map(greatest).collect();
        let near_top = |at: usize| greatest(&tops[at.saturating_sub(10)..(at + 11).min(tops.len())]);
        let peaks = smooth(&(0..tops.len()).map(near_top).collect::<Vec<_>>(), 5);
        let highest = quantile(peaks.iter().map(|peak| f64::from(*peak)), 0.97) as f32;
        let least = (DEEPEST_FADE * highest).max(9.0 * noise as f32).max(f32::MIN_POSITIVE);
        let mut shares = magnitudes;
        for (run, peak) in shares.chunks_mut(block).zip(&peaks) {
            run.iter_mut().for_each(|share| *share /= peak.max(least));
        }
        let count = |seconds: f64| (seconds * rate_hz) as usize;
        // Clicks come near the threshold too, but only the tone keeps a carrier up through a whole pulse.
        let mut pulses = runs(shares.iter().map(|share| *share > 0.6), count(LONGEST_TROUGH_S));
        let carrier = |pulse: &Range<usize>| {
            let blocks: Vec<Iq> = baseband.samples[pulse.clone()].chunks(2 * block).map(mean_iq).collect();
            mean_power(&blocks).sqrt() as f32
        };
        pulses.retain(|pulse| pulse.len() > count(SHORTEST_PULSE_S) && carrier(pulse) > 0.15 * least);
        for pulse in &mut pulses {
            *pulse = without_clicks_at_ends(&baseband.samples, &shares, pulse.clone(), &peaks, block);
        }
        pulses.retain(|pulse| !pulse.is_empty());
        Some(Self {
            baseband,
            shares,
            pulses,
            noise: noise / f64::from(highest),
            smoothed_over: 2 * reach + 1,
            noise_power,
        })
    }

    /// The ends of each on period in samples, and their mean uncertainty. A period may start or end in a trough.
    pub fn keying(&self, trough: f64, cycles: &Cycles) -> (Vec<(f64, f64)>, f64) {
        let rate_hz = self.baseband.rate_hz;
        let (reach, longest) = ((TROUGH_SMOOTHING_S * rate_hz) as usize, (LONGEST_TROUGH_S * rate_hz) as usize);
        let level = |at: usize| {
            let around = self.baseband.samples.get(at.saturating_sub(reach)..at + reach + 1);
            f64::from(mean_iq(around.unwrap_or_default()).norm())
        };
        // How far the carrier runs on from a place, outwards, and how well that is known.
        let beyond = |from: usize, step: isize| {
            let place = |taken: usize| from.saturating_add_signed(step * taken as isize);
            let outside: Vec<f64> =
                (longest..3 * longest).step_by(reach.max(1)).map(|taken| level(place(taken))).collect();
            let hidden = cycles.trough_near(from as f64);
            let peak = (0..longest).step_by(2).map(|back| level(from.saturating_add_signed(-step * back as isize)));
            let trough_level = trough * peak.fold(0.0, f64::max);
            let run = (0..longest).take_while(|taken| level(place(*taken)) > trough_level / 2.0).count() as f64;
            if trough_level > 5.0 * mean(&outside) && run < 1.2 * hidden + 2.0 * reach as f64 {
                (run - reach as f64 / 2.0, 1.5 * reach as f64)
            } else {
                // The trough cannot be told from what else is there, so the end lies anywhere within one.
                (hidden / 2.0, hidden / 2.0 + reach as f64 / 4.0)
            }
        };
        let (mut on, mut uncertainties) = (Vec::new(), Vec::new());
        for pulse in &self.pulses {
            let (before, after) = (beyond(pulse.start, -1), beyond(pulse.end - 1, 1));
            on.push((pulse.start as f64 - before.0, pulse.end as f64 + after.0));
            uncertainties.extend([before.1, after.1]);
        }
        (on, mean(&uncertainties))
    }
}

/// The part of each sample that is in phase with its block's carrier. Noise lifts the troughs of a magnitude, but not these.
fn along_carrier(samples: &[Iq], carrier: &[Iq], block: usize) -> Vec<f32> {
    let turns = carrier.iter().map(|mean| mean.conj() / mean.norm().max(f32::MIN_POSITIVE));
    samples.chunks(block).zip(turns).flat_map(|(run, turn)| run.iter().map(move |sample| (sample * turn).re)).collect()
}

/// A click just outside a pulse looks like one more peak of the tone, but is far too brief.
fn without_clicks_at_ends(
    samples: &[Iq],
    shares: &[f32],
    pulse: Range<usize>,
    peaks: &[f32],
    block: usize,
) -> Range<usize> {
    let highs = runs(shares[pulse.clone()].iter().map(|share| *share > 0.6), 0);
    let is_peak = |high: &&Range<usize>| {
        let span = pulse.start + high.start..pulse.start + high.end;
        high.len() * 8 > block && mean_iq(&samples[span.clone()]).norm() > 0.5 * peaks[span.start / block]
    };
    match (highs.iter().find(is_peak), highs.iter().rfind(is_peak)) {
        (Some(first), Some(last)) => pulse.start + first.start..pulse.start + last.end,
        _ => 0..0,
    }
}
