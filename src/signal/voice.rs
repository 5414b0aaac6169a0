//! Speech on a distress voice channel. The rig keeps the audio; only a person can vouch for the words.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{Content, Segment, Transmission, Voice, keying};
use crate::dsp::spectrum::Spectrum;
use crate::dsp::{Capture, Iq, mean_iq, mean_power};

const AUDIO_RATE_HZ: f64 = 6000.0;
/// Less RMS deviation than this, above the noise, is a bare carrier.
const LEAST_DEVIATION_HZ: f64 = 100.0;

fn voice_of(audio: &Capture) -> Voice {
    let peak = audio.samples.iter().fold(f32::MIN_POSITIVE, |peak, sample| peak.max(sample.re.abs()));
    let bytes: Vec<u8> = audio.samples.iter().map(|sample| (128.0 + 127.0 * sample.re / peak) as u8).collect();
    Voice { rate_hz: audio.rate_hz.round() as u32, audio: BASE64_STANDARD.encode(bytes) }
}

/// The part of a span that is clear of its ends.
fn inside(segment: &Segment, capture: &Capture, (start_s, end_s): (f64, f64)) -> Capture {
    let margin_s = 2.0 * segment.channel.reception().frame_s;
    capture.part(start_s + margin_s, end_s - margin_s)
}

fn active_s(segment: &Segment) -> (f64, f64) {
    (segment.active_s.0, segment.handover_s.unwrap_or(segment.active_s.1))
}

pub(super) fn receive_sideband(segment: &Segment, capture: &Capture) -> Option<Transmission> {
    let (span_s, speech) = (active_s(segment), inside(segment, capture, active_s(segment)));
    let content = Content::Voice(voice_of(&upper_sideband(segment, &speech)?));
    let mut heard = Transmission::new(segment.channel, span_s.0, span_s.1, content);
    heard.readings.add("power_dbfs", segment.level(&speech.samples));
    Some(heard)
}

/// Each keying. A bare carrier is measured too, but stays mere energy, so that it is never taken for words.
pub(super) fn receive_fm(segment: &Segment, capture: &Capture) -> Vec<Transmission> {
    let (channel, keyings) = keying::find(segment, capture);
    let heard_in = |span_s: (f64, f64)| {
        let audio = fm(segment, &inside(segment, capture, span_s));
        let content = audio.map_or(Content::Energy, |audio| Content::Voice(voice_of(&audio)));
        let mut heard = Transmission::new(segment.channel, span_s.0, span_s.1, content);
        keying::measure(segment, &channel, span_s, &mut heard.readings);
        heard
    };
    if keyings.is_empty() {
        // Speech may be too weak for its keying to stand out.
        return Vec::from_iter(Some(heard_in(active_s(segment))).filter(|heard| heard.content != Content::Energy));
    }
    keyings.into_iter().map(heard_in).collect()
}

fn fm(segment: &Segment, speech: &Capture) -> Option<Capture> {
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
    is_modulated.then_some(audio)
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
