//! A look at what a receiver gives, for a person who is setting it up. Nothing is judged by it.

use std::collections::VecDeque;

use serde::Serialize;

use super::{Channel, Tuning};
use crate::dsp::Iq;
use crate::dsp::spectrum::{Transform, tukey};

const BINS: usize = 512;
const FRAME_PERIOD_S: f64 = 0.01;
const FRAMES: usize = 12;
/// The peak is held for some 15 s, as a unit transmits only now and then.
const HELD_SPECTRA: usize = 120;
const NEARLY_CLIPPED_DBFS: f32 = -3.0;
const WEAK_DBFS: f32 = -30.0;
const FLOOR_DBFS: f32 = -150.0;

#[derive(Debug, Clone, Serialize)]
pub(crate) struct LiveSpectrum {
    pub centre_hz: f64,
    pub rate_hz: f64,
    /// Each name, with its lowest and highest frequency.
    pub channels: Vec<(String, f64, f64)>,
    /// From the lowest frequency up.
    pub spectrum_dbfs: Vec<i16>,
    pub level_dbfs: f32,
    /// The highest of the last few seconds.
    pub peak_dbfs: f32,
    pub is_clipped: bool,
    pub advice: &'static str,
}

pub(crate) struct SpectrumMonitor {
    tuning: Tuning,
    channels: Vec<Channel>,
    window: Vec<f32>,
    transform: Transform,
    frame: Vec<Iq>,
    /// Samples to pass over before the next frame.
    unwanted: usize,
    sums: Vec<f32>,
    frames: usize,
    power: f32,
    /// The peak power of each spectrum and whether it clipped, the latest last.
    held: VecDeque<(f32, bool)>,
}

fn dbfs(power: f32) -> f32 {
    (10.0 * power.log10()).max(FLOOR_DBFS).round()
}

fn advice(peak_dbfs: f32, is_clipped: bool) -> &'static str {
    match peak_dbfs {
        _ if is_clipped => "CLIPPING. Lower the gain, or add attenuation.",
        NEARLY_CLIPPED_DBFS.. => "Close to clipping. Lower the gain by 6 dB.",
        ..WEAK_DBFS => "Little is coming in. If the unit has just transmitted, raise the gain.",
        _ => "The gain suits this signal.",
    }
}

impl SpectrumMonitor {
    pub fn new(tuning: Tuning, channels: &[Channel]) -> Self {
        Self {
            tuning,
            channels: channels.into(),
            window: tukey(BINS, 1.0),
            transform: Transform::new(BINS),
            frame: Vec::with_capacity(BINS),
            unwanted: 0,
            sums: vec![0.0; BINS],
            frames: 0,
            power: 0.0,
            held: [(0.0, false)].into(),
        }
    }

    /// Gives about eight spectra a second. Clipping brings one at once, as the receiver may then be given up.
    pub fn push(&mut self, mut samples: &[Iq], is_clipped: bool) -> Option<LiveSpectrum> {
        let is_news = is_clipped && !self.held.iter().any(|held| held.1);
        self.hold(0.0, is_clipped);
        while let Some(rest) = samples.get(self.unwanted..).filter(|rest| !rest.is_empty()) {
            let (taken, after) = rest.split_at(rest.len().min(BINS - self.frame.len()));
            self.frame.extend(taken);
            self.unwanted = 0;
            samples = after;
            if self.frame.len() == BINS {
                self.take_frame();
            }
        }
        self.unwanted -= samples.len();
        (self.frames >= FRAMES || is_news && self.frames > 0).then(|| self.spectrum())
    }

    fn hold(&mut self, power: f32, is_clipped: bool) {
        if let Some(latest) = self.held.back_mut() {
            *latest = (latest.0.max(power), latest.1 || is_clipped);
        }
    }

    fn take_frame(&mut self) {
        self.hold(self.frame.iter().map(Iq::norm_sqr).fold(0.0, f32::max), false);
        self.power += self.frame.iter().map(Iq::norm_sqr).sum::<f32>() / BINS as f32;
        for (sample, weight) in self.frame.iter_mut().zip(&self.window) {
            *sample *= 2.0 * weight / BINS as f32;
        }
        self.transform.apply(&mut self.frame);
        for (sum, bin) in self.sums.iter_mut().zip(self.frame.drain(..)) {
            *sum += bin.norm_sqr();
        }
        self.frames += 1;
        self.unwanted = ((FRAME_PERIOD_S * self.tuning.rate_hz) as usize).saturating_sub(BINS);
    }

    fn spectrum(&mut self) -> LiveSpectrum {
        let frames = std::mem::take(&mut self.frames) as f32;
        let mut sums = std::mem::replace(&mut self.sums, vec![0.0; BINS]);
        sums.rotate_left(BINS / 2);
        let peak_dbfs = dbfs(self.held.iter().map(|held| held.0).fold(0.0, f32::max));
        let is_clipped = self.held.iter().any(|held| held.1);
        self.held.drain(..self.held.len().saturating_sub(HELD_SPECTRA));
        self.held.push_back((0.0, false));
        let marked = |channel: &Channel| (channel.to_string(), channel.extent_hz().0, channel.extent_hz().1);
        LiveSpectrum {
            centre_hz: self.tuning.centre_hz,
            rate_hz: self.tuning.rate_hz,
            channels: self.channels.iter().map(marked).collect(),
            spectrum_dbfs: sums.iter().map(|sum| dbfs(sum / frames) as i16).collect(),
            level_dbfs: dbfs(std::mem::take(&mut self.power) / frames),
            peak_dbfs,
            is_clipped,
            advice: advice(peak_dbfs, is_clipped),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case(0.1, false, 100, -20, "suits")]
    #[case(0.01, false, 5000, -40, "raise")]
    #[case(0.9, false, 700, -1, "Close to")]
    #[case(1.0, true, 5000, 0, "CLIPPING")]
    fn a_tone_shows_at_its_place_and_level(
        #[case] amplitude: f32,
        #[case] is_clipped: bool,
        #[case] block: usize,
        #[case] dbfs: i16,
        #[case] advice: &str,
    ) {
        let mut monitor = SpectrumMonitor::new(Tuning { centre_hz: 156.5e6, rate_hz: 240e3 }, &[Channel::VHF_70]);
        let tone: Vec<Iq> = (0..48_000).map(|at| amplitude * crate::dsp::phasor(f64::from(at) / 8.0)).collect();
        let spectrum = tone.chunks(block).find_map(|block| monitor.push(block, is_clipped)).unwrap();
        assert_eq!((spectrum.spectrum_dbfs[BINS / 2 + BINS / 8], spectrum.level_dbfs), (dbfs, dbfs.into()));
        assert!(spectrum.advice.contains(advice), "{}", spectrum.advice);
    }
}
