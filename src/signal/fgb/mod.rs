//! Receiving first-generation 406 MHz bursts: 160 ms of carrier, then biphase-L at ±1.1 rad.

mod edges;
mod frame;
mod measure;
mod phase;

use self::frame::{Frame, PhaseSignal};
use super::{Channel, Content, Estimate, Segment, Transmission};
use crate::dsp::series::smooth;
use crate::dsp::spectrum::{Spectrum, strongest_tone};
use crate::dsp::stats::{best, median};
use crate::dsp::{Capture, Iq, mean_iq, mean_power};
use crate::protocol::beacon::BeaconMessage;

const PREAMBLE_S: f64 = 0.16;
const DECODING_RATE_HZ: f64 = 8000.0;
/// A carrier must stand this far above its surroundings. A spread-spectrum burst has no such line.
const LEAST_CONTRAST: f64 = 18.0;

/// A moment at which the spectrum has a line.
#[derive(Clone, Copy)]
struct Line {
    time_s: f64,
    hz: f64,
    power: f64,
}

pub(super) fn receive(segment: &Segment, capture: &Capture) -> Vec<Transmission> {
    let mut lines = lines(segment, capture);
    let mut found: Vec<Transmission> = Vec::new();
    let mut failures = 0;
    while let Some((line, _)) = best(lines.iter().copied(), |line| line.power).filter(|_| failures < 8) {
        let mut spent_s = (line.time_s - 0.12, line.time_s + 0.12);
        match decode_around(capture, line) {
            Some((frame, carrier_hz))
                if found.iter().all(|other| frame.start_s > other.end_s || frame.end_s() < other.start_s) =>
            {
                let mut burst = transmission(&frame);
                burst.inverted = frame.inverted;
                let promised_bits = if frame.message.is_flagged_long() { 143.0 } else { 111.0 };
                burst.cut_short = frame.start_s + promised_bits / frame.bit_rate.value > capture.end_s();
                measure::measure(segment, capture, &frame, carrier_hz, &mut burst);
                spent_s = (burst.start_s.min(spent_s.0) - 0.05, burst.end_s.max(spent_s.1) + 0.05);
                found.push(burst);
            }
            _ => failures += 1,
        }
        lines.retain(|other| other.time_s < spent_s.0 || other.time_s > spent_s.1);
    }
    found
}

fn lines(segment: &Segment, capture: &Capture) -> Vec<Line> {
    const FRAME_S: f64 = 0.068;
    let (middle_hz, reach_hz) = (segment.channel.middle_hz(), segment.channel.reception().lines_hz);
    let (low_hz, high_hz) = (segment.view_hz.0.max(middle_hz - reach_hz), segment.view_hz.1.min(middle_hz + reach_hz));
    let starts = (0..)
        .map(|index| capture.start_s + FRAME_S * f64::from(index))
        .take_while(|start_s| start_s + FRAME_S < capture.end_s());
    let line = |start_s: f64| {
        let spectrum = Spectrum::of(capture, start_s, start_s + FRAME_S + 0.001, 1.5 / FRAME_S);
        let (hz, power) = spectrum.peak(low_hz, high_hz)?;
        let surroundings = median(spectrum.within(hz - 3000.0, hz + 3000.0).map(|bin| bin.1)) / std::f64::consts::LN_2;
        (power > LEAST_CONTRAST * surroundings).then_some(Line { time_s: start_s + FRAME_S / 2.0, hz, power })
    };
    starts.filter_map(line).collect()
}

/// The strongest line is usually in the preamble, but in a fade it may be near the end of the burst.
fn decode_around(capture: &Capture, line: Line) -> Option<(Frame, f64)> {
    let after = decode(capture, line);
    if after.as_ref().is_some_and(|(frame, _)| frame.is_convincing()) {
        return after;
    }
    let before = decode(capture, Line { time_s: (line.time_s - 0.3).max(capture.start_s), ..line });
    best(after.into_iter().chain(before), |(frame, _)| frame.merit()).map(|(found, _)| found)
}

/// Demodulates against the carrier that remains under the modulation.
fn decode(capture: &Capture, line: Line) -> Option<(Frame, f64)> {
    let narrow = capture.part(line.time_s - 0.2, line.time_s + 0.8).narrowed(line.hz, 2000.0, 5500.0, DECODING_RATE_HZ);
    let (offset, _) = strongest_tone(narrow.between(line.time_s - 0.1, line.time_s + 0.3), 20.0 / narrow.rate_hz);
    let carrier_hz = line.hz + offset * narrow.rate_hz;
    let narrow = narrow.recentred(carrier_hz);
    let reach = (0.03 * narrow.rate_hz) as usize;
    let carrier = smooth(&smooth(&narrow.samples, reach), reach);
    let quadrature =
        |(sample, carrier): (&Iq, &Iq)| (sample * carrier.conj()).im / carrier.norm().max(f32::MIN_POSITIVE);
    let signal =
        PhaseSignal::new(narrow.samples.iter().zip(&carrier).map(quadrature).collect(), narrow.rate_hz, narrow.start_s);
    let frames = signal.frames(0.6).into_iter().filter(|frame| frame.start_s < line.time_s + 0.35);
    let frames = frames.filter(|frame| frame.is_vouched_for(carrier_share(&narrow, frame.start_s)));
    best(frames, Frame::merit).map(|(frame, _)| (frame, carrier_hz))
}

/// The share of the power within 200 Hz of the carrier that is steady, over the preamble before a time.
fn carrier_share(narrow: &Capture, end_s: f64) -> f64 {
    let block = ((0.0025 * narrow.rate_hz) as usize).max(1);
    let blocks: Vec<Iq> = narrow.between(end_s - 0.13, end_s - 0.01).chunks_exact(block).map(mean_iq).collect();
    let steady: Vec<Iq> = blocks.chunks(8).map(mean_iq).collect();
    mean_power(&steady) / mean_power(&blocks)
}

fn transmission(frame: &Frame) -> Transmission {
    let content = Content::Beacon(BeaconMessage::First(frame.message.clone()));
    let mut burst = Transmission::new(Channel::BEACON, (frame.start_s - PREAMBLE_S).max(0.0), frame.end_s(), content);
    burst.readings.add("bit_rate_hz", frame.bit_rate);
    burst
}

/// An FM receiver gives the phase's derivative, or something like the phase itself after de-emphasis.
pub(super) fn receive_audio(audio: &Capture) -> Vec<Transmission> {
    let audio = audio.narrowed(0.0, 2400.0, 4000.0, DECODING_RATE_HZ);
    let real: Vec<f32> = audio.samples.iter().map(|sample| sample.re).collect();
    let centred = |values: &[f32]| {
        let drift = smooth(values, (0.005 * audio.rate_hz) as usize);
        values.iter().zip(drift).map(|(value, drift)| value - drift).collect::<Vec<f32>>()
    };
    let integrated = |values: &[f32]| {
        let leak = 1.0 - (100.0 / audio.rate_hz) as f32;
        let step = |sum: &mut f32, value: &f32| {
            *sum = leak * *sum + value;
            Some(*sum)
        };
        values.iter().scan(0.0, step).collect::<Vec<f32>>()
    };
    // Centring removes the swing of a receiver's coupling, but lets the noise after a burst reach its last bits.
    let mut frames: Vec<Frame> = [centred(&integrated(&centred(&real))), integrated(&real), real]
        .into_iter()
        .flat_map(|signal| PhaseSignal::new(signal, audio.rate_hz, audio.start_s).frames(0.6))
        .filter(Frame::is_convincing)
        .collect();
    let mut found = Vec::new();
    while let Some((frame, _)) = best(frames.clone(), Frame::merit) {
        frames.retain(|other| other.start_s > frame.end_s() || other.end_s() < frame.start_s);
        found.push(transmission(&frame));
    }
    found.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    found
}

/// The rate of a clock whose period is `period_s` too long by `error_s`.
fn rate_from_period(period_s: f64, error_s: Estimate) -> Estimate {
    let rate_hz = 1.0 / (period_s + error_s.value);
    Estimate { value: rate_hz, ..error_s.scaled(rate_hz * rate_hz) }
}
