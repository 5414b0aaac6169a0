//! Measuring a decoded first-generation burst (C/S T.001 section 2).

use std::f64::consts::TAU;

use super::edges::{self, Plateaus};
use super::frame::Frame;
use crate::dsp::envelope::find_edge;
use crate::dsp::series::{smooth, unwrapped, wrap};
use crate::dsp::stats::{fit, line};
use crate::dsp::{Capture, Iq, decibels, mean_iq, phasor};
use crate::signal::mask::BurstSpectrum;
use crate::signal::{Estimate, Readings, Segment, Trace, Transmission};

const BAND_HZ: (f64, f64) = (406.0e6, 406.1e6);
const MASK_STEPS: [(&str, f64, f64); 4] = [
    ("mask_3_to_7_khz_dbc", 3e3, 7e3),
    ("mask_7_to_12_khz_dbc", 7e3, 12e3),
    ("mask_12_to_24_khz_dbc", 12e3, 24e3),
    ("mask_over_24_khz_dbc", 24e3, 1e6),
];
/// Below this carrier-to-noise density the shape of the modulation is not measured.
const LEAST_DB_HZ: f64 = 52.0;
/// The part of a half bit in which the phase has settled.
const SETTLED: (f64, f64) = (0.4, 0.75);
const BLOCK_S: f64 = 0.0025;

pub(super) fn measure(segment: &Segment, capture: &Capture, frame: &Frame, carrier_hz: f64, burst: &mut Transmission) {
    let mut baseband = capture.clone().recentred(carrier_hz);
    if frame.inverted {
        baseband.samples.iter_mut().for_each(|sample| *sample = sample.conj());
    }
    let rise = find_edge(&baseband, frame.start_s - 0.005, false, segment.noise_power());
    let preamble_from_s =
        rise.map_or(frame.start_s - 0.15, |edge| edge.at_90_percent_s).max(frame.start_s - 0.17).max(baseband.start_s)
            + 0.012;
    let power = segment.level(baseband.between(preamble_from_s, frame.end_s() - 0.002));
    let preamble = preamble_phases(&baseband, preamble_from_s, frame.start_s - 0.002);
    let sense = if frame.inverted { -1.0 } else { 1.0 };
    let frequency = |phases: &[(f64, f64)]| {
        let slope = Estimate::from_fit(&line(phases, frame.start_s)?, 1).scaled(sense / TAU);
        Some(slope.plus(carrier_hz).with_bias(0.005))
    };
    let mut readings = Readings::default();
    readings.add("frequency_hz", frequency(&preamble));

    let mut start_s = frame.start_s;
    let is_clear = power.value - decibels(segment.noise_density) > LEAST_DB_HZ;
    match modulation(&mut baseband, frame, &preamble, &mut readings).filter(|_| is_clear) {
        Some((plateaus, middles)) => {
            let half_width_hz = (segment.view_hz.1 - carrier_hz).min(carrier_hz - segment.view_hz.0);
            start_s = edges::measure(&baseband, frame, plateaus, half_width_hz, &mut readings).unwrap_or(start_s);
            // Two adjacent 100 ms windows from bit 23, for the stability of a run of bursts.
            readings.add("frequency_s2_hz", frequency(&middles[22..62]));
            readings.add("frequency_s3_hz", frequency(&middles[62..102]));
            let shown = baseband.indices(start_s - 0.002, start_s + 0.008);
            let phase = |index: usize| {
                ((baseband.time_s(index as f64) - start_s) * 1e3, sense * f64::from(baseband.samples[index].arg()))
            };
            burst.add_trace(Trace::Phase, &shown.map(phase).collect::<Vec<_>>());
        }
        None => readings.retain(|name| name == "frequency_hz"),
    }
    if readings.get("bit_rate_hz").is_none() {
        readings.add("bit_rate_hz", frame.bit_rate);
    }
    readings.add("power_dbfs", power);
    if is_clear {
        let fall = find_edge(&baseband, frame.end_s() - 0.08, true, segment.noise_power());
        if let Some(rise) = rise {
            let from_rise = |end_s: f64, noise_s: f64, bias_s: f64| {
                Estimate::new(end_s - rise.at_90_percent_s, rise.noise_s.hypot(noise_s), rise.smoothing_s + bias_s)
                    .scaled(1e3)
            };
            readings.add("preamble_ms", from_rise(start_s, 0.0, 20e-6));
            // A carrier that outlasts the capture has already run for too long.
            let stuck = (baseband.end_s() > frame.end_s() + 0.3 && segment.active_s.1 > frame.end_s() + 0.3)
                .then(|| from_rise(segment.active_s.1, 0.0, 0.05));
            readings.add(
                "burst_ms",
                fall.map(|fall| from_rise(fall.at_90_percent_s, fall.noise_s, fall.smoothing_s)).or(stuck),
            );
            readings.add(
                "power_rise_ms",
                Estimate::new(rise.transition_s(), 1.4 * rise.noise_s, 2.0 * rise.smoothing_s).scaled(1e3),
            );
            readings.add("power_before_dbfs", segment.carrier_before(&baseband, rise.at_10_percent_s - 0.001));
            burst.start_s = rise.at_90_percent_s;
        }
        burst.end_s = fall.map_or(burst.end_s, |fall| fall.at_90_percent_s);
        let spectrum = BurstSpectrum::of(
            segment,
            capture,
            (frame.start_s, frame.end_s()),
            carrier_hz,
            10f64.powf(power.value / 10.0),
        );
        MASK_STEPS.iter().for_each(|(name, near_hz, far_hz)| {
            readings.add(name, spectrum.highest((*near_hz, *far_hz), BAND_HZ, 0.0))
        });
        burst.add_trace(Trace::Spectrum, &spectrum.trace(50e3));
    }
    burst.readings = readings;
}

fn preamble_phases(baseband: &Capture, from_s: f64, to_s: f64) -> Vec<(f64, f64)> {
    let starts: Vec<f64> =
        (0..((to_s - from_s) / BLOCK_S) as usize).map(|block| from_s + BLOCK_S * block as f64).collect();
    let phases = unwrapped(starts.iter().map(|start_s| mean_iq(baseband.between(*start_s, start_s + BLOCK_S))));
    starts.iter().map(|start_s| start_s + BLOCK_S / 2.0).zip(phases).collect()
}

/// Measures the two phase deviations, and turns `baseband` so that the carrier stays at zero phase.
///
/// Also gives the phase midway between the two levels in each bit, which follows the carrier.
fn modulation(
    baseband: &mut Capture,
    frame: &Frame,
    preamble: &[(f64, f64)],
    readings: &mut Readings,
) -> Option<(Plateaus, Vec<(f64, f64)>)> {
    let half_s = 0.5 / frame.bit_rate.value;
    let settled = |half: usize| {
        let start_s = frame.start_s + half as f64 * half_s;
        mean_iq(baseband.between(start_s + SETTLED.0 * half_s, start_s + SETTLED.1 * half_s))
    };
    let (mut middles, mut swings, mut last) = (Vec::new(), Vec::new(), preamble.last()?.1);
    for (bit, is_one) in frame.bits.iter().enumerate() {
        let [high, low] = if *is_one { [0, 1] } else { [1, 0] }
            .map(|half| last + wrap(f64::from(settled(2 * bit + half).arg()) - last));
        last = (high + low) / 2.0;
        middles.push((frame.start_s + (2.0 * bit as f64 + 0.5 + (SETTLED.0 + SETTLED.1) / 2.0) * half_s, last));
        swings.push((high - low) / 2.0);
    }
    let row = |in_data: f64| {
        move |(time_s, phase): &(f64, f64)| {
            let t = time_s - frame.start_s;
            ([in_data, 1.0, t, t * t], *phase)
        }
    };
    // The step where the modulation starts is the difference between the two deviations.
    let carrier = fit(preamble.iter().map(row(0.0)).chain(middles.iter().take(64).map(row(1.0))))?;
    let (lopsided, swing) = (Estimate::from_fit(&carrier, 0), Estimate::mean_of(&swings)?);
    let level =
        |sign: f64| Estimate::new(lopsided.value + sign * swing.value, lopsided.noise.hypot(swing.noise), 0.001);
    readings.add("phase_positive_rad", level(1.0));
    readings.add("phase_negative_rad", level(-1.0));

    let track: Vec<Iq> = middles.iter().map(|(_, phase)| phasor(-(phase - lopsided.value) / TAU)).collect();
    let track = smooth(&track, 6);
    for (bit, turn) in track.iter().enumerate() {
        let start_s = frame.start_s + 2.0 * half_s * bit as f64;
        let span = baseband.indices(if bit == 0 { start_s - 0.004 } else { start_s }, start_s + 2.0 * half_s);
        let turn = turn / turn.norm();
        baseband.samples[span].iter_mut().for_each(|sample| *sample *= turn);
    }
    Some((Plateaus { high_rad: level(1.0).value, low_rad: level(-1.0).value }, middles))
}
