//! Receiving DSC. Y is a 1 and the lower tone: 1300 Hz on a VHF subcarrier, or 85 Hz below an MF/HF carrier.

mod continuous;
mod demodulate;
mod measure;

use self::demodulate::{Demodulator, Found, Keying};
use self::measure::{RealTones, ShiftedCarrier};
use super::{Cause, Channel, Content, Estimate, Segment, Service, Trace, Transmission};
use crate::dsp::series::unwrapped;
use crate::dsp::spectrum::Spectrum;
use crate::dsp::stats::{best, median};
use crate::dsp::{Capture, Iq, mean_power};
use crate::order::Order;
use crate::signal::mask::BurstSpectrum;

const VHF: Keying = Keying { bit_s: 1.0 / 1200.0, half_shift_hz: 400.0, may_be_inverted: false };
const HF: Keying = Keying { bit_s: 0.01, half_shift_hz: super::two_tone::HALF_SHIFT_HZ, may_be_inverted: true };
const SUBCARRIER_HZ: f64 = 1700.0;
const VHF_NOISE_BANDWIDTH_HZ: f64 = 29_000.0;
const HF_NOISE_BANDWIDTH_HZ: f64 = 1900.0;

fn transmission(channel: Channel, found: &Found) -> Transmission {
    let mut heard =
        Transmission::new(channel, found.time_s(-(found.dots as f64)), found.end_s(), Content::Dsc(found.call.clone()));
    heard.inverted = found.inverted;
    heard.missing_characters = found.missing_characters;
    heard.uncertain = found.is_uncertain;
    heard.repaired_bits = if found.is_good() { found.wrong_bits } else { 0 };
    let bits: Vec<bool> = found.low_tones.iter().map(|is_low| *is_low != found.inverted).collect();
    heard
        .readings
        .add("formats_read", Estimate::exact(crate::protocol::dsc::framing::formats_read(&bits, &found.call) as f64));
    heard
}

fn subcarrier_calls(audio: &Capture) -> Vec<Found> {
    Demodulator::new(&audio.narrowed(SUBCARRIER_HZ, 1000.0, 2000.0, 7000.0), VHF).calls()
}

/// The centre of the power about the strongest signal within a crystal's error of the channel.
pub(super) fn fm_carrier_hz(segment: &Segment, capture: &Capture) -> f64 {
    const HALF_WIDTH_HZ: f64 = 7500.0;
    let spectrum = &Spectrum::of(capture, segment.active_s.0, segment.active_s.1, 300.0);
    let (middle_hz, reach_hz) = (segment.channel.middle_hz(), segment.channel.crystal_reach_hz() + 2000.0);
    let about = |centre_hz: f64| {
        let bins = spectrum.within(centre_hz - HALF_WIDTH_HZ, centre_hz + HALF_WIDTH_HZ);
        bins.map(move |(hz, power)| (hz - centre_hz, power - segment.noise_density * spectrum.resolution_hz))
    };
    let steps = (reach_hz / 1000.0) as i32;
    let centres = (-steps..=steps).map(|step| middle_hz + 1000.0 * f64::from(step));
    let tapered =
        |centre_hz: &f64| about(*centre_hz).map(|(hz, power)| power * (1.0 - (hz / HALF_WIDTH_HZ).powi(2))).sum();
    let centre_hz = best(centres, tapered).map_or(middle_hz, |(centre_hz, _)| centre_hz);
    let (moment, total) =
        about(centre_hz).fold((0.0, 0.0), |(moment, total), (hz, power)| (moment + hz * power, total + power));
    centre_hz + if total > 0.0 { (moment / total).clamp(-2000.0, 2000.0) } else { 0.0 }
}

pub(super) fn receive_vhf(segment: &Segment, capture: &Capture) -> Vec<Transmission> {
    let (middle_hz, carrier_hz) = (segment.channel.middle_hz(), fm_carrier_hz(segment, capture));
    let calls = vhf_calls(segment, capture, carrier_hz);
    // A stronger neighbour may have drawn the search aside.
    if calls.is_empty() && (carrier_hz - middle_hz).abs() > 2000.0 {
        vhf_calls(segment, capture, middle_hz)
    } else {
        calls
    }
}

fn vhf_calls(segment: &Segment, capture: &Capture, carrier_hz: f64) -> Vec<Transmission> {
    let channel = capture.narrowed(carrier_hz, 12_500.0, 17_000.0, 36_000.0);
    // Without a limiter the discriminator gives no clicks, which is worth several dB on a weak signal.
    let tight = channel.narrowed(carrier_hz, 4400.0, 7500.0, 24_000.0);
    let output: Vec<f32> = tight.samples.windows(2).map(|pair| (pair[1] * pair[0].conj()).im).collect();
    let calls = subcarrier_calls(&Capture::of_audio(&output, tight.rate_hz, tight.time_s(0.5)));
    let measured = |found: &Found| {
        let mut heard = transmission(segment.channel, found);
        let call = channel.part(found.time_s(-1.0), found.end_s()).recentred(carrier_hz);
        // The phase unwraps safely only well above the FM threshold.
        let measured = if mean_power(&call.samples) < 12.0 * segment.noise_density * VHF_NOISE_BANDWIDTH_HZ {
            Err(Cause::Weak)
        } else if is_worth_measuring(found) {
            let values = unwrapped(call.samples.iter().copied());
            let mut phase = RealTones { values, rate_hz: call.rate_hz, start_s: call.start_s };
            add_traces(segment, &channel, found, carrier_hz, &mut heard);
            measure::subcarrier(&mut phase, found, Some(carrier_hz), &mut heard.readings)
        } else {
            Err(Cause::Spoilt)
        };
        let power = segment.level_within(&call.samples, VHF_NOISE_BANDWIDTH_HZ);
        finish(&channel, found, measured, power, heard)
    };
    calls.iter().map(measured).collect()
}

pub(super) fn receive_hf(segment: &Segment, capture: &Capture) -> Vec<Transmission> {
    let (middle_hz, reach_hz) = (segment.channel.middle_hz(), segment.channel.reception().lines_hz + 50.0);
    let band = capture.narrowed(middle_hz, reach_hz + 300.0, reach_hz + 750.0, 2.0 * reach_hz + 1500.0);
    let measured = |(found, carrier_hz): &(Found, f64)| {
        let mut heard = transmission(segment.channel, found);
        let channel = band.narrowed(*carrier_hz, 750.0, 1200.0, 2400.0);
        let measured = if is_worth_measuring(found) {
            add_traces(segment, &channel, found, *carrier_hz, &mut heard);
            measure::shifted_carrier(&ShiftedCarrier(&channel), found, *carrier_hz, true, &mut heard.readings)
        } else {
            Err(Cause::Spoilt)
        };
        let power = segment.level_within(channel.between(found.time_s(0.0), found.end_s()), HF_NOISE_BANDWIDTH_HZ);
        finish(&channel, found, measured, power, heard)
    };
    hf_calls(&band, middle_hz - reach_hz, middle_hz + reach_hz).iter().map(measured).collect()
}

/// Whether the bits that were sent are known.
fn is_worth_measuring(found: &Found) -> bool {
    found.is_good() || found.is_clear
}

/// Calls with their centre frequencies, from the likeliest pairs of tones in a range.
fn hf_calls(capture: &Capture, low_hz: f64, high_hz: f64) -> Vec<(Found, f64)> {
    let mut calls: Vec<(Found, f64)> = Vec::new();
    for centre_hz in super::two_tone::likeliest_centres(capture, low_hz, high_hz) {
        for found in Demodulator::new(&capture.narrowed(centre_hz, 200.0, 450.0, 800.0), HF).calls() {
            let overlaps = |other: &Found| other.time_s(0.0) < found.end_s() && found.time_s(0.0) < other.end_s();
            if found.is_good() {
                calls.retain(|(other, _)| other.is_good() || !overlaps(other));
            }
            if !calls.iter().any(|(other, _)| overlaps(other)) {
                calls.push((found, centre_hz));
            }
        }
    }
    calls.order_by(|a, b| a.0.time_s(0.0).total_cmp(&b.0.time_s(0.0)));
    calls
}

/// Whether the power of every bit is near that of the bits around it, as it is unless something fell on one.
fn has_even_power(channel: &Capture, found: &Found) -> bool {
    let power = |bit: usize| mean_power(channel.between(found.time_s(bit as f64), found.time_s(bit as f64 + 1.0)));
    let powers: Vec<f64> = (0..found.low_tones.len().saturating_sub(1)).map(power).collect();
    powers.chunks(20).all(|run| {
        let usual = median(run.iter().copied());
        run.iter().all(|power| (0.5..2.0).contains(&(power / usual)))
    })
}

/// Withdraws what a mishap in reception has harmed, and says whether the bits can be trusted.
fn weigh_reception(found: &Found, measured: Result<(), Cause>, heard: &mut Transmission) {
    if let Err(cause) = measured {
        heard.readings.withdraw(cause, |name| cause == Cause::Discontinuity || name == "bit_rate_hz");
    }
    heard.reception = measured.err().or((!found.is_clear).then_some(Cause::Spoilt));
}

fn finish(
    channel: &Capture,
    found: &Found,
    measured: Result<(), Cause>,
    power: Estimate,
    mut heard: Transmission,
) -> Transmission {
    // Dots that reach back to the start of the capture may have begun earlier.
    if found.time_s(-1.0 - found.most_dots as f64) < channel.start_s {
        heard.readings.explain_missing(&["dots"], Cause::NoQuiet);
    } else if found.is_good() && (found.is_clear || found.wrong_bits == 0) {
        heard.readings.add("dots", Estimate::between(found.dots as f64, found.most_dots as f64));
    }
    weigh_reception(found, measured, &mut heard);
    heard.reception = heard.reception.or((!has_even_power(channel, found)).then_some(Cause::Spoilt));
    heard.readings.add("power_dbfs", power);
    heard
}

fn add_traces(segment: &Segment, channel: &Capture, found: &Found, carrier_hz: f64, heard: &mut Transmission) {
    let span_s = (found.time_s(0.0), found.end_s());
    let spectrum =
        BurstSpectrum::of(segment, channel, span_s, carrier_hz, mean_power(channel.between(span_s.0, span_s.1)));
    heard.add_trace(Trace::Spectrum, &spectrum.trace(0.3 * channel.rate_hz));
    let opening = channel.part(found.time_s(-4.0), found.time_s(16.0)).recentred(carrier_hz);
    let deviation = |(index, pair): (usize, &[Iq])| {
        (
            index as f64 / opening.rate_hz * 1e3,
            f64::from((pair[1] * pair[0].conj()).arg()) * opening.rate_hz / std::f64::consts::TAU,
        )
    };
    heard.add_trace(Trace::Tone, &opening.samples.windows(2).enumerate().map(deviation).collect::<Vec<_>>());
}

pub(super) fn receive_audio(channel: Channel, audio: &Capture) -> Vec<Transmission> {
    let calls = if channel.service == Service::DscVhf {
        subcarrier_calls(audio).into_iter().map(|found| (found, SUBCARRIER_HZ)).collect()
    } else {
        hf_calls(
            &audio.narrowed(SUBCARRIER_HZ, 1600.0, 2300.0, 4000.0),
            300.0,
            3000f64.min(audio.rate_hz / 2.0 - 150.0),
        )
    };
    let measured = |(found, centre_hz): &(Found, f64)| {
        let mut heard = transmission(channel, found);
        let call = audio.part(found.time_s(-2.0), found.end_s() + 2.0 * found.bit_s);
        if !found.is_good() {
            return heard;
        }
        let measured = if channel.service == Service::DscVhf {
            let values = call.samples.iter().map(|sample| f64::from(sample.re)).collect();
            let mut tones = RealTones { values, rate_hz: call.rate_hz, start_s: call.start_s };
            measure::subcarrier(&mut tones, found, None, &mut heard.readings)
        } else {
            let pass_hz = 500f64.min(0.8 * centre_hz);
            let tones = call.narrowed(*centre_hz, pass_hz, 1.8 * pass_hz, 2400.0);
            measure::shifted_carrier(&ShiftedCarrier(&tones), found, *centre_hz, false, &mut heard.readings)
        };
        weigh_reception(found, measured, &mut heard);
        heard
    };
    calls.iter().map(measured).collect()
}
