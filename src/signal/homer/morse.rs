//! A Morse letter in the homer: steady tones, with rests between them in which the carrier is plain or off.

use serde::{Deserialize, Serialize};

use super::cycles::{Cycle, Cycles};
use crate::dsp::stats::median;
use crate::signal::{Content, Estimate, Transmission};

/// A shorter tone could be one step of a sweep, and a longer one is a homer that does not sweep.
const ELEMENT_S: std::ops::Range<f64> = 0.05..0.7;
/// The slowest sweep moves further than this share of its tone within the shortest element.
const STEADY_SHARE: f64 = 0.02;
const PARTS: usize = 6;
/// Whole cycles are counted, so up to this many are lost at each end.
const LOST_CYCLES: f64 = 1.0;
/// A tone that a fade or the end of a segment has cut goes on within this time.
const JOIN_S: f64 = 0.03;
/// Tones that are further apart belong to different letters.
const LONGEST_REST_S: f64 = 0.3;

/// One dot or dash, timed from the start of its transmission.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct SteadyTone {
    start_s: f64,
    end_s: f64,
    hz: Estimate,
}

impl SteadyTone {
    pub(super) fn counted_from(self, origin_s: f64) -> Self {
        Self { start_s: self.start_s - origin_s, end_s: self.end_s - origin_s, ..self }
    }
}

fn steady_tone(run: &[Cycle], rate_hz: f64) -> Option<SteadyTone> {
    let hz = |cycle: &Cycle| rate_hz / (cycle.end - cycle.rise);
    let usual_hz = median(run.iter().map(hz));
    // The change from a rest to the tone can look like one long cycle.
    let is_usual = |cycle: &Cycle| (hz(cycle) / usual_hz - 1.0).abs() < 0.25;
    let run = &run[run.iter().position(is_usual)?..=run.iter().rposition(is_usual)?];
    let lost_s = LOST_CYCLES / usual_hz;
    let (start_s, end_s) = (run[0].rise / rate_hz - lost_s, run[run.len() - 1].end / rate_hz + lost_s);
    if !ELEMENT_S.contains(&(end_s - start_s)) || run.len() < 3 * PARTS {
        return None;
    }
    let part = |at: usize| &run[at * run.len() / PARTS..(at + 1) * run.len() / PARTS];
    let tones: Vec<f64> = (0..PARTS).map(|at| median(part(at).iter().map(hz))).collect();
    let spread_hz = tones.iter().fold(f64::MIN, |a, b| a.max(*b)) - tones.iter().fold(f64::MAX, |a, b| a.min(*b));
    // An edge that falls on a whole sample moves the median by up to one sample in a cycle.
    let hz = Estimate::new(usual_hz, spread_hz, usual_hz * usual_hz / rate_hz / 2.0);
    (spread_hz < STEADY_SHARE * usual_hz).then_some(SteadyTone { start_s, end_s, hz })
}

impl Cycles {
    /// Takes out the dots and dashes, which would spoil the figures of the sweep. They are timed from the first sample.
    pub(super) fn take_steady_tones(&mut self) -> Vec<SteadyTone> {
        let (mut swept, mut tones) = (Vec::new(), Vec::new());
        for run in self.cycles.chunk_by(|a, b| a.end == b.rise) {
            match steady_tone(run, self.rate_hz) {
                Some(tone) => tones.push(tone),
                None => swept.extend_from_slice(run),
            }
        }
        self.cycles = swept;
        tones
    }
}

impl Transmission {
    /// For how long a homer's pulse held a steady tone, such as a dot or a dash. Its readings leave that time out.
    pub fn steady_tone_s(&self) -> f64 {
        self.steady_tones.iter().map(|tone| tone.end_s - tone.start_s).sum()
    }
}

/// One letter in a homer, on the clock of its pulses.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MorseLetter {
    pub start_s: f64,
    pub end_s: f64,
    /// A `.` for each dot, a `-` for each dash, and a `?` for a tone that is neither.
    pub code: String,
    pub dot_s: Estimate,
    pub tone_hz: Estimate,
    /// The receiver began a new piece of the signal during it, so part of a tone may have been missed.
    pub may_be_cut: bool,
}

impl MorseLetter {
    /// The letters in the pulses of one receiver.
    pub fn all_in<'a>(pulses: impl IntoIterator<Item = &'a Transmission>) -> Vec<Self> {
        let (mut tones, mut cuts_s): (Vec<SteadyTone>, Vec<f64>) = Default::default();
        for pulse in pulses {
            cuts_s.extend(matches!(&pulse.content, Content::Homer(own) if own.cut.1).then_some(pulse.end_s));
            for tone in pulse.steady_tones.iter().map(|tone| tone.counted_from(-pulse.start_s)) {
                match tones.last_mut() {
                    Some(last) if tone.start_s - last.end_s < JOIN_S => last.end_s = tone.end_s,
                    _ => tones.push(tone),
                }
            }
        }
        tones.chunk_by(|a, b| b.start_s - a.end_s < LONGEST_REST_S).filter_map(|own| Self::of(own, &cuts_s)).collect()
    }

    /// One tone alone has no rest to measure it by, and so is no letter.
    fn of(tones: &[SteadyTone], cuts_s: &[f64]) -> Option<Self> {
        let [first, .., last] = tones else { return None };
        let rest_s = median(tones.windows(2).map(|pair| pair[1].start_s - pair[0].end_s));
        let element = |tone: &SteadyTone| match (tone.end_s - tone.start_s) / rest_s {
            0.5..1.7 => '.',
            2.0..4.5 => '-',
            _ => '?',
        };
        let code: String = tones.iter().map(element).collect();
        let dots = (2 * (code.len() + code.matches('-').count()) - 1) as f64;
        let tone_hz = Estimate::pooled(&tones.iter().map(|tone| tone.hz).collect::<Vec<_>>())?;
        let near_s = first.start_s - LONGEST_REST_S..last.end_s + LONGEST_REST_S;
        Some(Self {
            start_s: first.start_s,
            end_s: last.end_s,
            code,
            dot_s: Estimate::new(last.end_s - first.start_s, 0.0, 4.0 * LOST_CYCLES / tone_hz.value).scaled(1.0 / dots),
            tone_hz,
            may_be_cut: cuts_s.iter().any(|cut_s| near_s.contains(cut_s)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::noise::Random;
    use crate::signal::modulate::{Emission, HomerShape, MorseShape, SweepLaw};
    use crate::signal::{Channel, HomerRun, Receiver, Tuning};

    fn heard(morse: Option<MorseShape>, law: SweepLaw, length_s: f64) -> Vec<Transmission> {
        let shape =
            HomerShape { law, start_hz: 1500.0, end_hz: 400.0, sweeps_per_s: 2.2, factor: 0.93, audio_duty: 0.38 };
        let waveform = morse.map_or(shape.waveform(length_s, 0.0), |morse| shape.after_letter(morse, length_s, 0.0));
        let tuning = Tuning { centre_hz: 121.488e6, rate_hz: 96e3 };
        let mut samples = Random::new(7).noise(((length_s + 1.0) * tuning.rate_hz) as usize, 1e-4);
        Emission::new(waveform, 0.5, 121.5e6, 0.3).add_to(&mut samples, 0.0, tuning);
        let mut receiver = Receiver::new(tuning, &[Channel::HOMER]);
        let received = receiver.push(&samples, false).into_iter().chain(receiver.finish());
        received.flat_map(|one| one.transmissions).collect()
    }

    #[rstest::rstest]
    fn a_letter_is_read_and_leaves_the_sweep_its_own_figures(
        #[values(".--.", "..-.")] code: &'static str,
        #[values(0.0, 0.5, 1.0)] rest_level: f64,
    ) {
        let pulses = heard(Some(MorseShape { code, dot_s: 0.11, tone_hz: 980.0, rest_level }), SweepLaw::Line, 5.5);
        let [letter] = &MorseLetter::all_in(&pulses)[..] else { panic!("{pulses:?}") };
        let holds = |read: Estimate, truth: f64| (read.value - truth).abs() <= read.noise.hypot(read.bias);
        assert!(letter.code == code && holds(letter.dot_s, 0.11) && holds(letter.tone_hz, 980.0), "{letter:?}");
        let dots = (code.len() + 2 * code.matches('-').count()) as f64;
        assert!((pulses.iter().map(Transmission::steady_tone_s).sum::<f64>() - 0.11 * dots).abs() < 0.02);
        let run = HomerRun::of(&pulses, None).unwrap();
        assert!(holds(run.readings.get("audio_duty_percent").unwrap(), 38.0), "{run:?}");
    }

    #[rstest::rstest]
    fn a_letter_that_is_heard_alone_is_not_measured_as_a_sweep(#[values(0.11, 0.15)] dot_s: f64) {
        let morse = MorseShape { code: ".--.", dot_s, tone_hz: 980.0, rest_level: 0.0 };
        let pulses = heard(Some(morse), SweepLaw::Line, 13.0 * dot_s);
        assert_eq!(MorseLetter::all_in(&pulses)[0].code, ".--.");
        assert!(pulses.iter().all(|pulse| pulse.readings.get("sweep_span_hz").is_none()), "{pulses:?}");
    }

    #[rstest::rstest]
    fn a_scrap_of_a_sweep_is_no_steady_tone(
        #[values(SweepLaw::Line, SweepLaw::Timer, SweepLaw::Steps(16.0))] law: SweepLaw,
        #[values(0.06, 0.12, 0.45)] length_s: f64,
    ) {
        let pulses = heard(None, law, length_s);
        assert!(!pulses.is_empty() && pulses.iter().all(|pulse| pulse.steady_tones.is_empty()));
    }
}
