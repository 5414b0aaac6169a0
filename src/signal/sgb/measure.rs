//! Measuring a despread second-generation burst (C/S T.018 sections 2.3 and 2.4).

use std::f64::consts::TAU;

use super::despread::{Despread, SYMBOL_S};
use super::{PREAMBLE_SYMBOLS, SYMBOLS};
use crate::dsp::envelope::find_edge;
use crate::dsp::stats::{best, deviation, fit, line, mean};
use crate::dsp::{Capture, decibels};
use crate::signal::mask::BurstSpectrum;
use crate::signal::{Estimate, Readings, Segment, Trace, Transmission};

const BAND_HZ: (f64, f64) = (406.0e6, 406.1e6);
/// Below this carrier-to-noise density the envelope and spectrum are not measured.
const LEAST_DB_HZ: f64 = 58.0;
/// The power outside the band is summed this far from the carrier.
const OUTER_REACH_HZ: f64 = 95e3;
/// The first and last symbols hold the power ramps.
const STEADY: std::ops::Range<usize> = 1..SYMBOLS - 1;

pub(super) fn measure(
    segment: &Segment,
    capture: &Capture,
    baseband: &Capture,
    despread: &Despread,
    burst: &mut Transmission,
) {
    let (start_s, sense) = (despread.clock.start_s, if burst.inverted { -1.0 } else { 1.0 });
    let phases: Vec<(f64, f64)> =
        despread.phases_rad.iter().enumerate().map(|(symbol, phase)| (symbol as f64 * SYMBOL_S, *phase)).collect();
    let offset_hz = |phases: &[(f64, f64)]| Some(Estimate::from_fit(&line(phases, 0.0)?, 1).scaled(sense / TAU));
    let readings = &mut burst.readings;
    readings
        .add("frequency_hz", offset_hz(&phases[STEADY]).map(|offset| offset.plus(baseband.centre_hz).with_bias(0.002)));
    chip_clock(despread, readings);

    // The largest change of frequency from one 166.7 ms to the next.
    let windows: Vec<Estimate> = phases.chunks(PREAMBLE_SYMBOLS).filter_map(offset_hz).collect();
    let changes = windows.windows(2).map(|pair| {
        Estimate::new((pair[1].value - pair[0].value).abs(), 1.5 * pair[0].noise.hypot(pair[1].noise), 0.0)
    });
    readings.add(
        "short_term_stability_ppb",
        best(changes, |change| change.value).map(|(change, _)| change.scaled(1e9 / baseband.centre_hz)),
    );

    let power = segment.level(baseband.between(start_s + 0.005, start_s + 0.995));
    let carrier_power = 10f64.powf(power.value / 10.0);
    constellation(despread, &phases, segment.noise_density / carrier_power, readings);
    if power.value - decibels(segment.noise_density) < LEAST_DB_HZ {
        return;
    }
    let edges = [(0.1, false), (0.9, true)]
        .map(|(inside_s, forwards)| find_edge(baseband, start_s + inside_s, forwards, segment.noise_power()));
    for (name, edge) in ["power_rise_ms", "power_fall_ms"].into_iter().zip(edges) {
        readings.add(
            name,
            edge.map(|edge| Estimate::new(edge.transition_s(), 1.4 * edge.noise_s, 2.0 * edge.smoothing_s).scaled(1e3)),
        );
    }
    if let [Some(rise), Some(fall)] = edges {
        let length = Estimate::new(
            fall.at_90_percent_s - rise.at_90_percent_s,
            rise.noise_s.hypot(fall.noise_s),
            rise.smoothing_s + fall.smoothing_s,
        );
        readings.add("burst_ms", length.scaled(1e3));
        readings.add("power_before_dbfs", segment.carrier_before(baseband, start_s - 0.025));
    }
    let spectrum = BurstSpectrum::of(segment, capture, (start_s, start_s + 1.0), baseband.centre_hz, carrier_power);
    let everywhere = (0.0, f64::MAX);
    readings.add("mask_within_40_khz_dbc", spectrum.highest((0.0, 40e3), everywhere, 0.0));
    readings.add("mask_40_to_50_khz_dbc", spectrum.highest((40e3, 50e3), everywhere, 5.0));
    readings.add("mask_over_50_khz_dbc", spectrum.highest((50e3, OUTER_REACH_HZ), everywhere, 0.0));
    let (low_hz, high_hz) = (baseband.centre_hz - OUTER_REACH_HZ, baseband.centre_hz + OUTER_REACH_HZ);
    if segment.view_hz.0 <= low_hz && high_hz <= segment.view_hz.1 {
        let (below, above) = (spectrum.power_between(low_hz, BAND_HZ.0), spectrum.power_between(BAND_HZ.1, high_hz));
        // Half-sine chips put about 0.1 % further out than this sum reaches.
        let share = Estimate::new(below.0 + above.0, 0.05 * (below.1 + above.1), 0.0).scaled(100.0 / carrier_power);
        readings.add("out_of_band_percent", share.with_bias(0.2 * share.value.abs()));
    }
    burst.add_trace(Trace::Spectrum, &spectrum.trace(OUTER_REACH_HZ));
}

fn chip_clock(despread: &Despread, readings: &mut Readings) {
    let clock = despread.clock;
    for (name, symbols) in [("chip_rate_hz", STEADY), ("preamble_chip_rate_hz", 1..PREAMBLE_SYMBOLS)] {
        let slip = despread.timing(symbols).map(|timing| Estimate::from_fit(&timing, 1).scaled(-1.0));
        readings.add(name, slip.map(|slip| slip.plus(clock.rate_hz).with_bias(0.002 + 0.3 * slip.value.abs())));
    }
    let q_delay = despread.timing(STEADY).map(|timing| Estimate::from_fit(&timing, 2));
    readings.add(
        "iq_offset_chips",
        q_delay.map(|late| late.plus(clock.q_delay_chips).with_bias(0.0005 + late.value.abs())),
    );
    let row = |symbol: usize| {
        let t = symbol as f64 * SYMBOL_S - 0.5;
        ([1.0, t, t * t / 2.0], (despread.arms[0][symbol].late_chips + despread.arms[1][symbol].late_chips) / 2.0)
    };
    let drift = fit(STEADY.map(row)).map(|curve| Estimate::from_fit(&curve, 2).scaled(-1.0));
    readings.add("chip_rate_drift_hz_per_s", drift.map(|drift| drift.with_bias(0.01 + 0.3 * drift.value.abs())));
}

/// The balance of the arms, and the error vector of the despread symbols once each arm is scaled to its own mean.
fn constellation(despread: &Despread, phases: &[(f64, f64)], noise_per_hz: f64, readings: &mut Readings) {
    let amplitudes =
        [0, 1].map(|arm| despread.arms[arm][STEADY].iter().map(|symbol| symbol.amplitude).collect::<Vec<_>>());
    if let [Some(i), Some(q)] = [0, 1].map(|arm| Estimate::mean_of(&amplitudes[arm])) {
        let imbalance =
            Estimate::new((i.value - q.value).abs(), i.noise.hypot(q.noise), 0.0).scaled(100.0 / i.value.min(q.value));
        readings.add("iq_imbalance_percent", imbalance.with_bias(0.1));
    }
    let amplitude_error = amplitudes.iter().map(|arm| (deviation(arm) / mean(arm)).powi(2)).sum::<f64>() / 2.0;
    // A receiver follows the carrier, so phase errors are taken about a line through each 166.7 ms.
    let scatters: Vec<f64> =
        phases.chunks(PREAMBLE_SYMBOLS).filter_map(|window| Some(line(window, 0.0)?.scatter.powi(2))).collect();
    let (seen, noise) = (amplitude_error + mean(&scatters), 1.5 * noise_per_hz / SYMBOL_S);
    let [low, high] = [1.4, 0.6].map(|times| 100.0 * (seen - times * noise).max(0.0).sqrt());
    readings.add("evm_percent", Estimate::new((low + high) / 2.0, (high - low) / 2.0, 0.1));
}
