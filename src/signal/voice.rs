//! Speech on a distress voice channel. The rig keeps the audio; only a person can vouch for the words.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use super::{Content, Estimate, Segment, Service, Transmission};
use crate::dsp::spectrum::Spectrum;
use crate::dsp::{Capture, Iq, mean_iq, mean_power};

const AUDIO_RATE_HZ: f64 = 6000.0;
/// Less RMS deviation than this, above the noise, is a bare carrier.
const LEAST_DEVIATION_HZ: f64 = 100.0;

/// Demodulated speech.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Voice {
    pub(crate) rate_hz: u32,
    /// Unsigned eight-bit samples in base64.
    pub(crate) audio: String,
}

impl Voice {
    pub(crate) fn samples(&self) -> Vec<u8> {
        BASE64_STANDARD.decode(&self.audio).unwrap_or_default()
    }
}

pub(super) fn receive(segment: &Segment, capture: &Capture) -> Option<Transmission> {
    let (start_s, end_s) = (segment.active_s.0, segment.handover_s.unwrap_or(segment.active_s.1));
    let margin_s = 2.0 * segment.channel.reception().frame_s;
    let speech = capture.part(start_s + margin_s, end_s - margin_s);
    let (audio, frequency_hz) = if segment.channel.service == Service::VoiceFm {
        fm(segment, &speech)?
    } else {
        (upper_sideband(segment, &speech)?, None)
    };
    let peak = audio.samples.iter().fold(f32::MIN_POSITIVE, |peak, sample| peak.max(sample.re.abs()));
    let bytes: Vec<u8> = audio.samples.iter().map(|sample| (128.0 + 127.0 * sample.re / peak) as u8).collect();
    let voice = Voice { rate_hz: audio.rate_hz.round() as u32, audio: BASE64_STANDARD.encode(bytes) };
    let mut heard = Transmission::new(segment.channel, start_s, end_s, Content::Voice(voice));
    heard.readings.add("power_dbfs", segment.level(&speech.samples));
    heard.readings.add("frequency_hz", frequency_hz.map(|hz| Estimate::new(hz, 0.0, 50.0)));
    Some(heard)
}

fn fm(segment: &Segment, speech: &Capture) -> Option<(Capture, Option<f64>)> {
    let channel = speech.narrowed(super::dsc::fm_carrier_hz(segment, speech), 9000.0, 13_000.0, 24_000.0);
    let hz_per_radian = (channel.rate_hz / std::f64::consts::TAU) as f32;
    let deviation: Vec<f32> =
        channel.samples.windows(2).map(|pair| (pair[1] * pair[0].conj()).arg() * hz_per_radian).collect();
    let mut audio =
        Capture::of_audio(&deviation, channel.rate_hz, channel.start_s).narrowed(0.0, 2700.0, 3300.0, AUDIO_RATE_HZ);
    let offset = mean_iq(&audio.samples);
    audio.samples.iter_mut().for_each(|sample| *sample -= offset);
    // An FM receiver's output noise rises with the square of the audio frequency.
    let noise = segment.noise_density / mean_power(&channel.samples) * 3000f64.powi(3) / 3.0;
    let is_modulated = mean_power(&audio.samples) > LEAST_DEVIATION_HZ.powi(2) + 3.0 * noise;
    is_modulated.then(|| (audio, Some(channel.centre_hz + f64::from(offset.re))))
}

fn upper_sideband(segment: &Segment, speech: &Capture) -> Option<Capture> {
    let channel = speech.narrowed(segment.channel.middle_hz(), 1250.0, 1650.0, AUDIO_RATE_HZ);
    let spectrum = Spectrum::of(&channel, channel.start_s, channel.end_s(), 30.0);
    let (peak_hz, _) = spectrum.peak(0.0, f64::MAX)?;
    // A tuning carrier has all of its power in one place.
    let is_speech = spectrum.total(peak_hz - 40.0, peak_hz + 40.0) < 0.8 * spectrum.total(0.0, f64::MAX);
    let mut audio = channel.recentred(f64::from(segment.channel.hz));
    audio.samples.iter_mut().for_each(|sample| *sample = Iq::new(sample.re, 0.0));
    is_speech.then_some(audio)
}
