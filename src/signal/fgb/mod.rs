//! Receiving first-generation 406 MHz bursts: 160 ms of carrier, then biphase-L at ±1.1 rad.

mod edges;
mod frame;
mod lines;
mod measure;
mod phase;

use self::frame::{Frame, PhaseSignal};
use self::lines::{Carrier, LINE_S, Line};
use super::channel::WIDEST_DRIFT_HZ_PER_S;
use super::{Channel, Content, Estimate, Segment, Transmission};
use crate::dsp::chirp::Chirp;
use crate::dsp::series::smooth;
use crate::dsp::spectrum::strongest_tone;
use crate::dsp::stats::best;
use crate::dsp::{Capture, Iq, mean_iq, mean_power};
use crate::order::Order;
use crate::protocol::beacon::BeaconMessage;

const PREAMBLE_S: f64 = 0.16;
const DECODING_RATE_HZ: f64 = 8000.0;
/// The edges of the filter's passband and stopband. The narrow one shuts out a beacon on the next channel.
const USUAL_HZ: (f64, f64) = (2000.0, 5500.0);
const NARROW_HZ: (f64, f64) = (900.0, 1900.0);
const LEAST_SPACING_HZ: f64 = 1500.0;
const MOST_CARRIERS: usize = 8;
/// The estimators allow for a spur that is weaker than this share of the carrier (−17 dB).
const HARMFUL_SHARE: f64 = 0.02;

/// A burst whose bits have been read.
pub(super) struct Located {
    frame: Frame,
    carrier: Chirp,
    /// Something else that is strong was in the band meanwhile.
    pub has_neighbour: bool,
}

impl Located {
    pub fn span_s(&self) -> (f64, f64) {
        (self.frame.start_s - PREAMBLE_S, self.frame.end_s())
    }

    pub fn is_valid(&self) -> bool {
        self.frame.message.damage().is_none()
    }

    pub fn carrier_hz(&self, time_s: f64) -> f64 {
        self.carrier.at(time_s).hz
    }

    fn overlaps(&self, (from_s, to_s): (f64, f64)) -> bool {
        self.span_s().0 < to_s && from_s < self.span_s().1
    }

    /// Whether a carrier is this burst's own, or one of its nearest sidebands.
    fn holds(&self, carrier: &Carrier) -> bool {
        self.overlaps(carrier.span_s) && (carrier.strongest.hz - self.carrier.hz).abs() < LEAST_SPACING_HZ
    }

    /// Whether a carrier may be a far sideband of this burst: one that is weak, and comes only with its modulation.
    fn may_emit(&self, carrier: &Carrier, own_power: f64) -> bool {
        let is_inside =
            carrier.span_s.0 > self.span_s().0 + LINE_S && carrier.span_s.1 < self.span_s().1 + 1.5 * LINE_S;
        is_inside && carrier.strongest.power < HARMFUL_SHARE * own_power
    }

    /// Whether a carrier comes and goes with it, as its own spur or image does.
    fn coincides(&self, carrier: &Carrier) -> bool {
        carrier.span_s.0 > self.span_s().0 - 1.5 * LINE_S && carrier.span_s.1 < self.span_s().1 + 1.5 * LINE_S
    }

    pub fn measured(&self, segment: &Segment, capture: &Capture) -> Transmission {
        let (frame, mut burst) = (&self.frame, transmission(&self.frame));
        burst.inverted = frame.inverted;
        let promised_bits = if frame.message.is_flagged_long() { 143.0 } else { 111.0 };
        burst.cut_short = frame.start_s + promised_bits / frame.bit_rate.value > capture.end_s();
        let carrier = self.carrier.at(frame.start_s - PREAMBLE_S / 2.0);
        if self.has_neighbour {
            measure::beside_a_neighbour(capture, frame, carrier, &mut burst);
        } else {
            measure::measure(segment, capture, frame, carrier, &mut burst);
        }
        burst
    }
}

pub(super) fn locate(segment: &Segment, capture: &Capture) -> Vec<Located> {
    let (lines, carriers) = lines::find(segment, capture);
    let mut found = on_strongest_lines(capture, lines);
    let own_power = |burst: &Located| {
        carriers.iter().filter(|one| burst.holds(one)).map(|one| one.strongest.power).fold(0.0, f64::max)
    };
    for carrier in carriers.iter().take(MOST_CARRIERS) {
        let is_read = |burst: &Located| burst.is_valid() && burst.holds(carrier);
        let is_sideband = |burst: &Located| burst.is_valid() && burst.may_emit(carrier, own_power(burst));
        if carriers.len() < 2 || found.iter().any(|burst| is_read(burst) || is_sideband(burst)) {
            continue;
        }
        let Some(new) = decode_around(capture, carrier.strongest, NARROW_HZ) else { continue };
        // The receiver's image of a burst has the same bits.
        let is_image = |other: &Located| other.overlaps(new.span_s()) && other.frame.message == new.frame.message;
        // Another burst's sidebands can pass for bits, and one random word in 23 can be "corrected".
        let is_alone = !found.iter().any(|other| other.is_valid() && other.overlaps(new.span_s()));
        let is_sure = new.frame.is_convincing() && (is_alone || new.frame.message.corrected_bits() == 0);
        if new.is_valid() && is_sure && !found.iter().any(is_image) {
            found.retain(|other| other.is_valid() || !other.holds(carrier));
            found.push(new);
        }
    }
    for place in 0..found.len() {
        let burst = &found[place];
        let is_harmful = |other: &Carrier| {
            let is_foreign = burst.overlaps(other.span_s) && !burst.holds(other) && !burst.coincides(other);
            is_foreign && own_power(burst) > 0.0 && other.strongest.power > HARMFUL_SHARE * own_power(burst)
        };
        let overlapping = found.iter().filter(|other| other.overlaps(burst.span_s())).count();
        found[place].has_neighbour = overlapping > 1 || carriers.iter().any(is_harmful);
    }
    found
}

/// One burst at a time, each about the strongest line that is left.
fn on_strongest_lines(capture: &Capture, mut lines: Vec<Line>) -> Vec<Located> {
    let (mut found, mut failures) = (Vec::<Located>::new(), 0);
    while let Some((line, _)) = best(lines.iter().copied(), |line| line.power).filter(|_| failures < 8) {
        let mut spent_s = (line.time_s - 0.12, line.time_s + 0.12);
        match decode_around(capture, line, USUAL_HZ) {
            Some(burst) if found.iter().all(|other| !other.overlaps((burst.frame.start_s, burst.frame.end_s()))) => {
                spent_s = (burst.span_s().0.min(spent_s.0) - 0.05, burst.span_s().1.max(spent_s.1) + 0.05);
                found.push(burst);
            }
            _ => failures += 1,
        }
        lines.retain(|other| other.time_s < spent_s.0 || other.time_s > spent_s.1);
    }
    found
}

/// The strongest line is usually in the preamble, but in a fade it may be near the end of the burst.
fn decode_around(capture: &Capture, line: Line, filter_hz: (f64, f64)) -> Option<Located> {
    let after = decode(capture, line, filter_hz);
    if after.as_ref().is_some_and(|burst| burst.frame.is_convincing()) {
        return after;
    }
    let before = decode(capture, Line { time_s: (line.time_s - 0.3).max(capture.start_s), ..line }, filter_hz);
    best(after.into_iter().chain(before), |burst| burst.frame.merit()).map(|(found, _)| found)
}

fn decode(capture: &Capture, line: Line, (pass_hz, stop_hz): (f64, f64)) -> Option<Located> {
    let narrow =
        capture.part(line.time_s - 0.2, line.time_s + 0.8).narrowed(line.hz, pass_hz, stop_hz, DECODING_RATE_HZ);
    let (offset, _) = strongest_tone(narrow.between(line.time_s - 0.1, line.time_s + 0.3), 20.0 / narrow.rate_hz);
    let steady = Chirp::steady(line.hz + offset * narrow.rate_hz);
    let with = |carrier: Chirp| {
        let frame = demodulate(&carrier.removed_from(narrow.clone()), line.time_s + 0.35)?;
        Some(Located { frame, carrier, has_neighbour: false })
    };
    let tried = [Some(steady), drifting(&narrow, line)].into_iter().flatten().filter_map(with);
    best(tried, |burst| burst.frame.merit()).map(|(found, _)| found)
}

/// The carrier as a chirp, if that gathers far more of its power than a steady tone does.
fn drifting(narrow: &Capture, line: Line) -> Option<Chirp> {
    let blocks = narrow.part(line.time_s - 0.15, line.time_s + 0.5).in_blocks((0.0025 * narrow.rate_hz) as usize + 1);
    let (_, steady_power) = strongest_tone(&blocks.samples, 0.5);
    let (chirp, power) = Chirp::strongest(&blocks, WIDEST_DRIFT_HZ_PER_S, 10.0)?;
    (power > 1.5 * steady_power).then_some(chirp)
}

/// Reads the bits against the carrier that remains under the modulation.
fn demodulate(narrow: &Capture, latest_start_s: f64) -> Option<Frame> {
    let reach = (0.03 * narrow.rate_hz) as usize;
    let carrier = smooth(&smooth(&narrow.samples, reach), reach);
    let quadrature =
        |(sample, carrier): (&Iq, &Iq)| (sample * carrier.conj()).im / carrier.norm().max(f32::MIN_POSITIVE);
    let signal =
        PhaseSignal::new(narrow.samples.iter().zip(&carrier).map(quadrature).collect(), narrow.rate_hz, narrow.start_s);
    let frames = signal.frames(0.6).into_iter().filter(|frame| frame.start_s < latest_start_s);
    let frames = frames.filter(|frame| frame.is_vouched_for(carrier_share(narrow, frame.start_s)));
    best(frames, Frame::merit).map(|(frame, _)| frame)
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
    found.order_by(|a, b| a.start_s.total_cmp(&b.start_s));
    found
}

/// The rate of a clock whose period is `period_s` too long by `error_s`.
fn rate_from_period(period_s: f64, error_s: Estimate) -> Estimate {
    let rate_hz = 1.0 / (period_s + error_s.value);
    Estimate { value: rate_hz, ..error_s.scaled(rate_hz * rate_hz) }
}
