//! Measuring a despread second-generation burst (C/S T.018 sections 2.3 and 2.4).

use std::f64::consts::TAU;

use super::despread::{Despread, STEADY, SYMBOL_S};
use super::{CHIP_RATE_HZ, PREAMBLE_SYMBOLS, SYMBOLS};
use crate::dsp::envelope::find_edge;
use crate::dsp::stats::{best, line, mean, median, quantile};
use crate::dsp::{Capture, decibels, wander};
use crate::signal::mask::BurstSpectrum;
use crate::signal::{Cause, Caveat, Estimate, Readings, Segment, Trace, Transmission};

const BAND_HZ: (f64, f64) = (406.0e6, 406.1e6);
/// Below this carrier-to-noise density the envelope and spectrum are not measured.
const LEAST_DB_HZ: f64 = 58.0;
/// From this density up, noise never turns a symbol over.
const CLEAR_DB_HZ: f64 = 45.0;
/// The power outside the band is summed this far from the carrier.
const OUTER_REACH_HZ: f64 = 95e3;
/// Half-sine chips put about a fifth as much again further out than that.
const BEYOND_REACH: f64 = 0.2;
/// At the worst phase of the samples, folding moves half-sine chips by this over the cube of the samples in one.
const FOLDING_CHIPS: f64 = 0.4;
/// Our allowance for rounding in the mixer, which no residual shows.
const CARRIER_METHOD_HZ: f64 = 0.002;
/// Our allowance for the pulse's table and the chips' shape, which no residual shows.
const RATE_METHOD_HZ: f64 = 0.002;
/// The discriminator's gain rests on a measured curvature, so this share of a slip that is left may be wrong.
const SLIP_SHARE: f64 = 0.1;
/// Our allowance for one arm's leak into the other, which no residual shows.
const OFFSET_METHOD_CHIPS: f64 = 0.0006;
/// Our allowance for the same in the drift, which no residual shows.
const DRIFT_METHOD_HZ_PER_S: f64 = 0.01;
/// The same of an offset or a drift, which may reach further up the discriminator's curve.
const LATENESS_SHARE: f64 = 0.3;
/// Our allowance for the codes' cross-correlation, which no residual shows.
const METHOD_PERCENT: f64 = 0.1;

pub(super) fn measure(
    segment: &Segment,
    capture: &Capture,
    baseband: &Capture,
    despread: &Despread,
    drift_hz_per_s: f64,
    burst: &mut Transmission,
) {
    let (start_s, sense) = (despread.clock.start_s, if burst.inverted { -1.0 } else { 1.0 });
    let whole_s = (start_s, start_s + 1.0);
    carrier(despread, baseband.centre_hz, drift_hz_per_s, sense, &mut burst.readings);
    chip_clock(despread, baseband.rate_hz, &mut burst.readings);
    let power = segment.burst_level(baseband, whole_s, (start_s + 0.005, start_s + 0.995));
    let (carrier_power, db_hz) = (10f64.powf(power.value / 10.0), power.value - decibels(segment.noise_density));
    constellation(despread, segment.noise_density / carrier_power, &mut burst.readings);
    burst.readings.add("power_dbfs", power);
    if db_hz >= LEAST_DB_HZ {
        envelope(segment, baseband, start_s, &mut burst.readings);
        let spectrum = BurstSpectrum::of(segment, capture, whole_s, baseband.centre_hz, carrier_power)
            .beside_quiet(segment, capture, whole_s)
            .even_between((8e3, 20e3));
        mask(&spectrum, baseband.centre_hz, &mut burst.readings);
        burst.add_trace(Trace::Spectrum, &spectrum.trace(OUTER_REACH_HZ));
    } else {
        burst.explain_missing(Cause::Weak);
    }
    burst.reception = doubt(despread, db_hz);
    if let Some(cause @ (Cause::Discontinuity | Cause::Spoilt)) = burst.reception {
        burst.readings.withdraw(cause, |name| name != "power_before_dbfs");
    }
}

/// After a loss of samples the code no longer matches, and every later symbol is noise.
fn doubt(despread: &Despread, db_hz: f64) -> Option<Cause> {
    let amplitudes: Vec<f64> =
        (0..SYMBOLS).map(|symbol| despread.arms[0][symbol].amplitude.min(despread.arms[1][symbol].amplitude)).collect();
    let full = quantile(amplitudes.iter().copied(), 0.95);
    if db_hz >= 36.0 && mean(&amplitudes[SYMBOLS - 12..]) < 0.2 * mean(&amplitudes[..12]) {
        return Some(Cause::Discontinuity);
    }
    let is_faint = |symbol: usize| {
        let usual = median(amplitudes[symbol.saturating_sub(8)..(symbol + 9).min(SYMBOLS)].iter().copied());
        amplitudes[symbol] < (0.6 * usual).max(0.15 * full)
    };
    if db_hz < CLEAR_DB_HZ { Some(Cause::Weak) } else { (0..SYMBOLS).any(is_faint).then_some(Cause::Spoilt) }
}

/// The centre and the drift have been taken out of the phases.
fn carrier(despread: &Despread, centre_hz: f64, drift_hz_per_s: f64, sense: f64, readings: &mut Readings) {
    let phases = &despread.phases_rad;
    let Some(whole) = wander::slope(&phases[STEADY], SYMBOL_S) else { return };
    let offset_hz = Estimate::from_fit(&whole.fit, 0).scaled(sense / TAU);
    readings.add("frequency_hz", offset_hz.plus(centre_hz).with_bias(CARRIER_METHOD_HZ));

    // The largest change of frequency from one 166.7 ms to the next.
    let in_window =
        |phases: &[f64]| Some(Estimate::from_fit(&wander::slope(phases, SYMBOL_S)?.fit, 0).scaled(1.0 / TAU));
    let windows: Vec<Estimate> = phases.chunks(PREAMBLE_SYMBOLS).filter_map(in_window).collect();
    let changes = windows.windows(2).map(|pair| {
        // The largest of five changes is taken, so its interval is half as wide again as that of one.
        let change_hz = sense * (pair[1].value - pair[0].value) + drift_hz_per_s * PREAMBLE_SYMBOLS as f64 * SYMBOL_S;
        Estimate::new(change_hz.abs(), 1.5 * pair[0].noise.hypot(pair[1].noise), 0.0)
    });
    readings.add(
        "short_term_stability_ppb",
        best(changes, |change| change.value).map(|(change, _)| change.scaled(1e9 / centre_hz)),
    );
}

fn envelope(segment: &Segment, baseband: &Capture, start_s: f64, readings: &mut Readings) {
    let edges = [(0.1, false), (0.9, true)]
        .map(|(inside_s, forwards)| find_edge(baseband, start_s + inside_s, forwards, segment.noise_power()));
    for (name, edge) in ["power_rise_ms", "power_fall_ms"].into_iter().zip(edges) {
        let transition =
            edge.map(|edge| Estimate::new(edge.transition_s(), edge.transition_noise_s, 2.0 * edge.smoothing_s));
        readings.add(name, transition.map(|seconds| seconds.scaled(1e3)));
    }
    if let [Some(rise), Some(fall)] = edges {
        let length = Estimate::new(
            fall.at_90_percent_s - rise.at_90_percent_s,
            rise.noise_s.hypot(fall.noise_s),
            // Q lags I, so even an instant edge takes a good part of a chip.
            rise.smoothing_s + fall.smoothing_s + 1.0 / CHIP_RATE_HZ,
        );
        readings.add("burst_ms", length.scaled(1e3));
    }
    if segment.quiet_around((start_s, start_s + 1.0)).count() < 2 {
        readings.explain_missing(&["burst_ms", "power_rise_ms", "power_fall_ms"], Cause::NoQuiet);
    }
    segment.add_carrier_before(baseband, start_s - 0.025, readings);
}

fn mask(spectrum: &BurstSpectrum, carrier_hz: f64, readings: &mut Readings) {
    let everywhere = (0.0, f64::MAX);
    spectrum.add_highest("mask_within_40_khz_dbc", (0.0, 40e3), everywhere, 0.0, readings);
    spectrum.add_highest("mask_40_to_50_khz_dbc", (40e3, 50e3), everywhere, 5.0, readings);
    spectrum.add_highest("mask_over_50_khz_dbc", (50e3, OUTER_REACH_HZ), everywhere, 0.0, readings);
    // The band's edges move with the receiver's crystal, so beyond the carrier's own limit they are set about it.
    let error_hz = carrier_hz - BAND_HZ.0.midpoint(BAND_HZ.1);
    let moved_hz = error_hz - error_hz.clamp(-1200.0, 1200.0);
    let outside =
        [(carrier_hz - OUTER_REACH_HZ, BAND_HZ.0 + moved_hz), (BAND_HZ.1 + moved_hz, carrier_hz + OUTER_REACH_HZ)];
    spectrum.add_share("out_of_band_percent", outside, BEYOND_REACH, readings);
}

pub(super) fn chip_rate(despread: &Despread, symbols: std::ops::Range<usize>) -> Option<Estimate> {
    let slip = Estimate::from_fit(&despread.slip(symbols)?.fit, 0).scaled(-1.0);
    Some(slip.plus(despread.clock.rate_hz).with_bias(RATE_METHOD_HZ + SLIP_SHARE * slip.value.abs()))
}

fn chip_clock(despread: &Despread, rate_hz: f64, readings: &mut Readings) {
    let clock = despread.clock;
    // A receiver that does not filter folds the skirts of the chips onto their main lobe. That averages away, unless the
    // samples keep step with the chips.
    let per_chip = rate_hz / clock.rate_hz;
    let is_in_step = (per_chip - per_chip.round()).abs() * clock.rate_hz < 10.0;
    let folded_chips = if is_in_step { FOLDING_CHIPS / per_chip.powi(3) } else { 0.0 };
    for (name, symbols) in [("chip_rate_hz", STEADY), ("preamble_chip_rate_hz", 1..PREAMBLE_SYMBOLS)] {
        readings.add(name, chip_rate(despread, symbols));
    }
    let q_delay = Estimate::mean_of_series(&despread.q_late_chips(STEADY));
    readings.add(
        "iq_offset_chips",
        q_delay.map(|late| {
            late.plus(clock.q_delay_chips)
                .with_bias(OFFSET_METHOD_CHIPS + folded_chips + LATENESS_SHARE * late.value.abs())
        }),
    );
    for (name, symbols) in [("chip_rate_drift_hz_per_s", STEADY), ("preamble_chip_drift_hz_per_s", 1..PREAMBLE_SYMBOLS)]
    {
        let middle_s = (symbols.start + symbols.end) as f64 / 2.0 * SYMBOL_S;
        let row = |symbol: usize| {
            let t = symbol as f64 * SYMBOL_S - middle_s;
            ([t, t * t / 2.0], despread.late_chips(symbol))
        };
        let drift = wander::trend(symbols.map(row)).map(|curve| Estimate::from_fit(&curve.fit, 1).scaled(-1.0));
        readings
            .add(name, drift.map(|drift| drift.with_bias(DRIFT_METHOD_HZ_PER_S + LATENESS_SHARE * drift.value.abs())));
    }
}

/// The balance of the arms, and the error vector of the despread symbols once each arm is scaled to its own mean.
fn constellation(despread: &Despread, noise_per_hz: f64, readings: &mut Readings) {
    let [i, q] = [0, 1].map(|arm| despread.arms[arm][STEADY].iter().map(|symbol| symbol.amplitude).collect::<Vec<_>>());
    let (i_mean, q_mean) = (mean(&i), mean(&q));
    // Taken symbol by symbol, so that a fade, which both arms share, does not count.
    let differences: Vec<f64> = i.iter().zip(&q).map(|(i, q)| 2.0 * (i - q) / (i + q)).collect();
    if let Some(difference) = Estimate::mean_of_series(&differences) {
        let imbalance = Estimate { value: difference.value.abs(), ..difference };
        readings.add(
            "iq_imbalance_percent",
            imbalance.scaled(100.0 / (1.0 - imbalance.value / 2.0)).with_bias(METHOD_PERCENT),
        );
    }
    // A receiver follows the carrier and its level, so errors are taken about a line through each 166.7 ms.
    let about_lines = |values: &[f64]| {
        let scatter = |window: &[f64]| {
            let points: Vec<(f64, f64)> = (0..).map(f64::from).zip(window.iter().copied()).collect();
            Some(line(&points, 0.0)?.scatter.powi(2))
        };
        mean(&values.chunks(PREAMBLE_SYMBOLS).filter_map(scatter).collect::<Vec<_>>())
    };
    let amplitude_error = (about_lines(&i) / i_mean.powi(2)).midpoint(about_lines(&q) / q_mean.powi(2));
    let (seen, noise) = (amplitude_error + about_lines(&despread.phases_rad), 1.5 * noise_per_hz / SYMBOL_S);
    // Phase noise, hum and fading move both arms alike, and may be the receiver's. What parts the arms is the unit's.
    let own = crate::dsp::stats::deviation(&differences).powi(2) / 4.0;
    let [low, high] = [own - 1.4 * noise, seen - 0.6 * noise].map(|error| 100.0 * error.max(0.0).sqrt());
    readings.add("evm_percent", Estimate::new(low.min(high).midpoint(high), (high - low).abs() / 2.0, METHOD_PERCENT));
    readings.qualify("evm_percent", Caveat { cause: Cause::PhaseNoise, is_ceiling: false });
}
