//! The carrier and the peak deviation of an FM radiotelephone.
//!
//! Whatever is added to an FM signal moves its level as much as its phase. So the rate of change of the level, which
//! the radio itself keeps steady, shows how far each reading of the deviation can be trusted.

use std::f64::consts::TAU;

use super::{Cause, Estimate, Readings, Segment};
use crate::dsp::series::{runs, smooth};
use crate::dsp::spectrum::{tukey, vertex};
use crate::dsp::stats::{deviation, mean, quantile};
use crate::dsp::wander::robust_deviation;
use crate::dsp::{Capture, Iq, mean_power};

pub(super) const READINGS: [&str; 2] = ["frequency_hz", "peak_deviation_hz"];
const NOISE_BANDWIDTH_HZ: f64 = 29_000.0;
const SHORTEST_S: f64 = 0.25;
/// A shorter gap is a fade, and no new keying.
const GAP_S: f64 = 0.15;
/// A synthesiser is pulled for this long after keying.
const SETTLING_S: f64 = 0.05;
/// Speech, and the harmonics that a limiter gives it.
const AUDIO_HZ: (f64, f64) = (4000.0, 6000.0);
/// A peak counts only if nothing disturbed the level for this long to either side.
const CLICK_S: f64 = 0.002;
/// The filters' ripple, and the discriminator's droop at 3 kHz.
const METHOD_SHARE: f64 = 0.006;
/// Our allowance for speech that leaks through the window, which no residual shows.
const SPEECH_LEAK_HZ: f64 = 0.5;

/// The channel about its carrier, with the span of each keying in it.
pub(super) fn find(segment: &Segment, capture: &Capture) -> (Capture, Vec<(f64, f64)>) {
    let carrier_hz = super::dsc::fm_carrier_hz(segment, capture);
    let channel = capture.narrowed(carrier_hz, 12_500.0, 17_000.0, 48_000.0);
    let step = ((0.005 * channel.rate_hz) as usize).max(1);
    let powers = smooth(&channel.samples.chunks(step).map(|run| mean_power(run) as f32).collect::<Vec<_>>(), 1);
    let active = channel.indices(segment.active_s.0, segment.active_s.1);
    let level =
        quantile(powers.iter().take(active.end / step).skip(active.start / step).map(|power| f64::from(*power)), 0.8);
    let threshold = (0.1 * level).max(2.0 * segment.noise_density * NOISE_BANDWIDTH_HZ);
    let keyed = runs(powers.iter().map(|power| f64::from(*power) > threshold), (GAP_S / 0.005) as usize);
    let spans = keyed
        .into_iter()
        .map(|run| (channel.time_s((run.start * step) as f64), channel.time_s((run.end * step) as f64)));
    let spans = spans.filter(|(from_s, to_s)| to_s - from_s >= SHORTEST_S).collect();
    (channel, spans)
}

/// Gives no reading unless the span has a carrier's steady level.
pub(super) fn measure(segment: &Segment, channel: &Capture, (from_s, to_s): (f64, f64), readings: &mut Readings) {
    let keyed = channel.part(from_s + SETTLING_S, to_s - SETTLING_S / 2.0);
    let level = segment.level_within(&keyed.samples, NOISE_BANDWIDTH_HZ);
    readings.add("power_dbfs", level);
    // The phase unwraps safely only well above the FM threshold.
    if mean_power(&keyed.samples) < 12.0 * segment.noise_density * NOISE_BANDWIDTH_HZ {
        return readings.explain_missing(&READINGS, Cause::Weak);
    }
    let hz_per_radian = (keyed.rate_hz / TAU) as f32;
    let change = |pair: &[Iq]| {
        let ratio = pair[1].norm_sqr().max(f32::MIN_POSITIVE) / pair[0].norm_sqr().max(f32::MIN_POSITIVE);
        Iq::new((pair[1] * pair[0].conj()).arg(), ratio.ln() / 2.0) * hz_per_radian
    };
    let changes = Capture { samples: keyed.samples.windows(2).map(change).collect(), centre_hz: 0.0, ..keyed };
    let audio = changes
        .narrowed(0.0, AUDIO_HZ.0, AUDIO_HZ.1, 48_000.0)
        .part(changes.start_s + CLICK_S, changes.end_s() - CLICK_S);
    let doubt_hz = robust_deviation(audio.samples.iter().step_by(7).map(|sample| f64::from(sample.im)));
    let Some(offset) = mean_offset(&audio.samples).filter(|_| doubt_hz < 800.0) else {
        return readings.explain_missing(&READINGS, Cause::Irregular);
    };
    readings.add("frequency_hz", offset.plus(keyed.centre_hz));
    readings.add("peak_deviation_hz", peak_deviation(&audio, offset.value, doubt_hz));
}

/// The mean through a window that the speech cannot get past, with its uncertainty from how that of each part differs.
fn mean_offset(audio: &[Iq]) -> Option<Estimate> {
    const PARTS: usize = 6;
    let windowed = |part: &[Iq]| {
        let window = tukey(part.len(), 1.0);
        part.iter().zip(&window).map(|(sample, by)| f64::from(sample.re * by)).sum::<f64>()
            / window.iter().map(|by| f64::from(*by)).sum::<f64>()
    };
    let parts: Vec<f64> = audio.chunks_exact((audio.len() / PARTS).max(1)).map(windowed).collect();
    Some(Estimate::new(windowed(audio), Estimate::mean_of(&parts)?.noise, SPEECH_LEAK_HZ))
}

/// The furthest that the frequency swings to either side. `noise_hz` is the RMS of what is not the radio's.
fn peak_deviation(audio: &Capture, offset_hz: f64, noise_hz: f64) -> Option<Estimate> {
    let reach = (CLICK_S * audio.rate_hz) as usize;
    let struck = runs(audio.samples.iter().map(|sample| f64::from(sample.im.abs()) > 5.0 * noise_hz + 20.0), 2 * reach);
    let is_clean = |at: usize| {
        struck.get(struck.partition_point(|run| run.end + reach <= at)).is_none_or(|run| at + reach < run.start)
    };
    let one_side = |sense: f64| {
        let swing = |at: usize| sense * (f64::from(audio.samples[at].re) - offset_hz);
        let peak = |half_cycle: std::ops::Range<usize>| {
            let at = half_cycle
                .max_by(|a, b| swing(*a).total_cmp(&swing(*b)))
                .filter(|at| is_clean(*at) && (1..audio.samples.len() - 1).contains(at))?;
            let three = [swing(at - 1), swing(at), swing(at + 1)];
            Some(three[1] + (three[2] - three[0]) * vertex(three) / 4.0)
        };
        let mut peaks: Vec<f64> =
            runs((0..audio.samples.len()).map(|at| swing(at) > 0.0), 0).into_iter().filter_map(peak).collect();
        peaks.sort_by(|a, b| b.total_cmp(a));
        // Where some clicks moved the level, others may have moved only the phase, and each rings for a few peaks.
        let (top, sure) = (*peaks.first()?, *peaks.get(2 + 2 * struck.len()).or(peaks.get(2).and(peaks.last()))?);
        let near = &peaks[..peaks.partition_point(|peak| *peak > top - 9.0 * noise_hz - 1.0)];
        // The peaks of a steady tone differ by the noise alone, and their mean is then the truth.
        let is_steady = near.len() >= 30 && top > 15.0 * noise_hz && deviation(near) < 1.4 * noise_hz + 0.5;
        let estimate = match is_steady {
            true => Estimate::new(mean(near), 2.0 * noise_hz / (near.len() as f64).sqrt(), noise_hz),
            false => Estimate::between((sure - 4.5 * noise_hz).max(0.0), top + 2.0 * noise_hz),
        };
        Some(estimate.with_bias(estimate.bias + METHOD_SHARE * estimate.value))
    };
    let (up, down) = (one_side(1.0)?, one_side(-1.0)?);
    Some(if up.value > down.value { up } else { down })
}

#[cfg(test)]
mod tests {
    use crate::dsp::noise::Random;
    use crate::signal::modulate::{Emission, whistle};
    use crate::signal::{Channel, Receiver, Transmission, Tuning};

    fn keyings(deviation_hz: f64, db_hz: f64, clicks: usize) -> Vec<Transmission> {
        let (tuning, mut random) = (Tuning { centre_hz: 156_770_000.0, rate_hz: 96_000.0 }, Random::new(16));
        let mut samples = random.noise(600_000, 0.09 * tuning.rate_hz / 10f64.powf(db_hz / 10.0));
        for start_s in [1.0, 2.8] {
            Emission::new(whistle(1.2, deviation_hz), start_s, 156_801_234.0, 0.3).add_to(&mut samples, 0.0, tuning);
        }
        for _ in 0..clicks {
            samples[100_000 + random.below(100_000)] += crate::dsp::phasor(random.between(0.0, 1.0)) * 0.6;
        }
        let mut receiver = Receiver::new(tuning, &[Channel::VHF_16]);
        let received = receiver.push(&samples, false).into_iter().chain(receiver.finish());
        received.flat_map(|received| received.transmissions).collect()
    }

    #[rstest::rstest]
    fn each_keying_is_measured_within_its_interval(
        #[values(0.0, 3000.0, 5400.0)] deviation_hz: f64,
        #[values((80.0, 0), (66.0, 0), (80.0, 8))] reception: (f64, usize),
    ) {
        let heard = keyings(deviation_hz, reception.0, reception.1);
        assert_eq!(heard.len(), 2);
        for (name, truth, target) in [("frequency_hz", 156_801_234.0, 5.0), ("peak_deviation_hz", deviation_hz, 50.0)] {
            let read = heard[0].readings.get(name).unwrap();
            let error = (read.value - truth).abs();
            assert!(
                error <= read.noise.hypot(read.bias)
                    && (reception != (80.0, 0) || deviation_hz == 0.0 || error < target),
                "{name}: {read:?}"
            );
        }
    }
}
