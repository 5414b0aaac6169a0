//! Receiving NAVTEX. B is the higher tone, 85 Hz above the carrier.

mod bits;
mod decide;
mod lock;
mod stream;
#[cfg(test)]
mod tests;

use std::f64::consts::TAU;

use self::bits::{BIT_S, Bit};
use self::decide::Conditions;
use self::lock::{FRAME_BITS, LockedSpan, REPEAT_BITS};
pub(super) use self::stream::AudioStream;
use super::two_tone::{HALF_SHIFT_HZ, likeliest_centres};
use super::{Cause, Caveat, Channel, Content, Estimate, Readings, Segment, Transmission};
use crate::dsp::stats::{best, median};
use crate::dsp::{Capture, Iq, phasor};
use crate::protocol::navtex::NavtexMessage;
use crate::protocol::navtex::code::{BITS, Printer};

pub(super) const READINGS: [&str; 4] = ["frequency_hz", "shift_hz", "bit_rate_hz", "error_percent"];
/// A station's time slot is ten minutes.
pub(super) const LONGEST_S: f64 = 660.0;
/// The conditions are learnt afresh after so many frames.
const STEADY_FRAMES: usize = 100;
/// What the filter's transient and the other tone can add to a tone's frequency.
const METHOD_HZ: f64 = 0.4;
/// A clock that was further out than this at either end of a message would not have read it.
const CLOCK_BITS: f64 = 0.25;

/// The bits about one centre, the right way up, with the runs in which they are in step.
struct Reading {
    centre_hz: f64,
    bits: Vec<Bit>,
    runs: Vec<LockedSpan>,
    is_inverted: bool,
}

/// One character, with its first bit and the chance that it is wrong.
struct Printed {
    character: char,
    bit: usize,
    doubt: f32,
}

impl Reading {
    fn about(capture: &Capture, centre_hz: f64) -> Option<Self> {
        let narrow = capture.narrowed(centre_hz, 250.0, 550.0, 1000.0);
        let both_ways = |bit_s: f64| {
            let upright = bits::of(&narrow, bit_s);
            let mirrored = upright.iter().map(|bit| bit.mirrored()).collect();
            [(upright, false), (mirrored, true)]
        };
        let reading =
            |(bits, is_inverted): (Vec<Bit>, bool)| Self { centre_hz, runs: lock::runs(&bits), bits, is_inverted };
        let readings = [Some(BIT_S), bits::other_bit_s(&narrow)]
            .into_iter()
            .flatten()
            .flat_map(both_ways)
            .map(reading)
            .filter(|reading| !reading.runs.is_empty());
        best(readings, Self::score).map(|(reading, _)| reading)
    }

    fn score(&self) -> f64 {
        self.runs.iter().map(|run| f64::from(run.score)).sum()
    }

    fn between(&self, from: usize, to: usize) -> &[Bit] {
        &self.bits[from.min(self.bits.len())..to.min(self.bits.len())]
    }

    /// Each tone's distance from the centre, from how its phase turns from one bit to the next.
    fn tones_hz(&self, bits: &[Bit]) -> Option<[Estimate; 2]> {
        const PARTS: usize = 12;
        let tone_hz = |tone: usize| {
            let nominal_hz = (2.0 * tone as f64 - 1.0) * HALF_SHIFT_HZ;
            let of_part = |part: &[Bit]| {
                let steady = part.windows(2).filter(|pair| pair.iter().all(|bit| bit.stronger() == tone));
                let turn = |pair: &[Bit]| {
                    pair[1].tones[tone]
                        * pair[0].tones[tone].conj()
                        * phasor(-nominal_hz * (pair[1].start_s - pair[0].start_s))
                };
                steady.map(turn).sum::<Iq>()
            };
            let whole = of_part(bits);
            let hz = |turn: Iq| f64::from(turn.arg()) / (TAU * BIT_S);
            let parts: Vec<f64> =
                bits.chunks(bits.len().div_ceil(PARTS).max(1)).map(|part| hz(of_part(part) * whole.conj())).collect();
            Some(Estimate::new(nominal_hz + hz(whole), Estimate::mean_of(&parts)?.noise, METHOD_HZ))
        };
        Some([tone_hz(0)?, tone_hz(1)?])
    }

    /// The frequency midway between the tones, and the shift.
    fn centre_and_shift(&self, bits: &[Bit]) -> Option<(Estimate, Estimate)> {
        let [low, high] = self.tones_hz(bits)?;
        let (noise, sense) = (low.noise.hypot(high.noise), if self.is_inverted { -0.5 } else { 0.5 });
        let centre = Estimate::new(low.value + high.value, noise, 2.0 * METHOD_HZ).scaled(sense).plus(self.centre_hz);
        Some((centre, Estimate::new(high.value - low.value, noise, 2.0 * METHOD_HZ)))
    }

    /// The first bits of a run's frames, less any at its ends that are only noise.
    fn frames(&self, run: &LockedSpan) -> Vec<usize> {
        let level = |at: &usize| {
            f64::from(self.between(*at, at + BITS).iter().map(|bit| bit.tones[bit.stronger()].norm()).sum::<f32>())
        };
        let mut frames: Vec<usize> =
            run.bits.clone().step_by(FRAME_BITS).filter(|at| at + BITS <= self.bits.len()).collect();
        for _ in 0..2 {
            let usual = median(frames.iter().rev().take(30).map(level));
            while frames.pop_if(|last| level(last) < 0.5 * usual).is_some() {}
            frames.reverse();
        }
        frames
    }

    fn print(&self, run: &LockedSpan) -> Vec<Printed> {
        let (frames, mut printer, mut printed) = (self.frames(run), Printer::default(), Vec::new());
        let parts = frames.len().div_ceil(STEADY_FRAMES).max(1);
        for steady in frames.chunks(frames.len().div_ceil(parts).max(1)) {
            let conditions = Conditions::of(self.between(steady[0], steady[steady.len() - 1] + FRAME_BITS));
            for &bit in steady {
                let decision = conditions
                    .decide(self.between(bit, bit + BITS), self.between(bit + REPEAT_BITS, bit + REPEAT_BITS + BITS));
                let doubt = if decision.signal.is_some() { decision.doubt } else { 1.0 };
                printed.extend(printer.print(decision.signal).map(|character| Printed { character, bit, doubt }));
            }
        }
        printed
    }

    fn messages(&self, channel: Channel, is_radio: bool) -> Vec<Transmission> {
        let mut found = Vec::new();
        for run in &self.runs {
            let printed = self.print(run);
            let text: String = printed.iter().map(|one| one.character).collect();
            for span in NavtexMessage::spans(&text) {
                let bits = self.between(printed[span.start].bit, printed[span.end - 1].bit + REPEAT_BITS + BITS);
                let content = Content::Navtex(NavtexMessage { text: text[span.clone()].into() });
                let mut heard =
                    Transmission::new(channel, bits[0].start_s, bits[bits.len() - 1].start_s + BIT_S, content);
                heard.inverted = self.is_inverted;
                if let Some((centre, shift)) = self.centre_and_shift(bits) {
                    heard.readings.add("frequency_hz", is_radio.then_some(centre));
                    heard.readings.add("shift_hz", shift);
                }
                heard.readings.add("bit_rate_hz", bit_rate_hz(bits));
                add_error_rate(&printed[span], &mut heard.readings);
                found.push(heard);
            }
        }
        found
    }
}

fn bit_rate_hz(bits: &[Bit]) -> Option<Estimate> {
    let (length_s, count) = (bits.last()?.start_s - bits.first()?.start_s, (bits.len() - 1) as f64);
    Some(Estimate::new(count, 0.0, 2.0 * CLOCK_BITS).scaled(1.0 / length_s))
}

/// The asterisks, and the characters that are likely to be wrong without one. That is the path's doing, not the station's.
fn add_error_rate(printed: &[Printed], readings: &mut Readings) {
    let errors: f32 = printed.iter().map(|one| one.doubt).sum();
    let variance: f32 = printed.iter().map(|one| one.doubt * (1.0 - one.doubt)).sum();
    readings.add(
        "error_percent",
        Estimate::new(errors.into(), 2.0 * f64::from(variance).sqrt(), 0.0).scaled(100.0 / printed.len() as f64),
    );
    readings.qualify("error_percent", Caveat { cause: Cause::Weak, is_ceiling: true });
}

fn search(capture: &Capture, channel: Channel, (low_hz, high_hz): (f64, f64), is_radio: bool) -> Vec<Transmission> {
    let readings = likeliest_centres(capture, low_hz, high_hz)
        .into_iter()
        .filter_map(|centre_hz| Reading::about(capture, centre_hz));
    let Some((rough, _)) = best(readings, Reading::score) else { return Vec::new() };
    let longest =
        rough.runs.iter().map(|run| rough.between(run.bits.start, run.bits.end)).max_by_key(|bits| bits.len());
    let tuned = longest
        .and_then(|bits| rough.centre_and_shift(bits))
        .and_then(|(centre, _)| Reading::about(capture, centre.value));
    tuned.filter(|tuned| tuned.score() > 0.9 * rough.score()).unwrap_or(rough).messages(channel, is_radio)
}

pub(super) fn receive(segment: &Segment, capture: &Capture) -> Vec<Transmission> {
    let (middle_hz, reach_hz) = (segment.channel.middle_hz(), segment.channel.reception().lines_hz);
    search(capture, segment.channel, (middle_hz - reach_hz, middle_hz + reach_hz), true)
}
