//! Speech on a distress voice channel. The rig keeps the audio; only a person can vouch for the words.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{Content, Segment, Transmission, Voice, keying};
use crate::dsp::series::runs;
use crate::dsp::spectrum::Spectrum;
use crate::dsp::stats::quantile;
use crate::dsp::{Capture, Iq, mean_iq, mean_power};

const AUDIO_RATE_HZ: f64 = 6000.0;
/// Less RMS deviation than this, above the noise, is a bare carrier.
const LEAST_DEVIATION_HZ: f64 = 100.0;
/// What passes the filter, and what is stopped, to either side of the middle.
const SIDEBAND_HZ: (f64, f64) = (1250.0, 1650.0);
const FM_HZ: (f64, f64) = (9000.0, 13_000.0);
const FRAME_S: f64 = 0.02;
/// A sound that is shorter than this is a click.
const SYLLABLE_S: f64 = 0.1;
/// The faintest sound of a voice, as a share of its loud ones.
const FAINTEST_SHARE: f64 = 1e-3;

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

/// From the first syllable to the last. The gate's own span is too long, as a click near the speech holds the gate open.
fn spoken_s(
    segment: &Segment,
    capture: &Capture,
    middle_hz: f64,
    (pass_hz, stop_hz): (f64, f64),
) -> Option<(f64, f64)> {
    let (from_s, to_s) = active_s(segment);
    let channel = capture.narrowed(middle_hz, pass_hz, stop_hz, 2.0 * stop_hz).part(from_s, to_s);
    let (step, bandwidth_hz) = (((FRAME_S * channel.rate_hz) as usize).max(1), pass_hz + stop_hz);
    let powers: Vec<f64> = channel.samples.chunks(step).map(mean_power).collect();
    let noise_peak = segment.noise_density * bandwidth_hz * (1.0 + 4.0 / (FRAME_S * bandwidth_hz).sqrt());
    let threshold = noise_peak.max(FAINTEST_SHARE * quantile(powers.iter().copied(), 0.8));
    let mut syllables = runs(powers.iter().map(|power| *power > threshold), 0);
    syllables.retain(|frames| frames.len() as f64 >= SYLLABLE_S / FRAME_S);
    let time_s = |frame: usize| channel.time_s((frame * step) as f64).min(to_s);
    Some((time_s(syllables.first()?.start), time_s(syllables.last()?.end)))
}

pub(super) fn receive_sideband(segment: &Segment, capture: &Capture) -> Option<Transmission> {
    let span_s = spoken_s(segment, capture, segment.channel.middle_hz(), SIDEBAND_HZ)?;
    let speech = inside(segment, capture, span_s);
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
        let span_s = spoken_s(segment, capture, channel.centre_hz, FM_HZ);
        return Vec::from_iter(span_s.map(heard_in).filter(|heard| heard.content != Content::Energy));
    }
    keyings.into_iter().map(heard_in).collect()
}

fn fm(segment: &Segment, speech: &Capture) -> Option<Capture> {
    let channel = speech.narrowed(super::dsc::fm_carrier_hz(segment, speech), FM_HZ.0, FM_HZ.1, 24_000.0);
    let hz_per_radian = (channel.rate_hz / std::f64::consts::TAU) as f32;
    let deviation: Vec<f32> =
        channel.samples.windows(2).map(|pair| (pair[1] * pair[0].conj()).arg() * hz_per_radian).collect();
    let mut audio =
        Capture::of_audio(&deviation, channel.rate_hz, channel.start_s).narrowed(0.0, 2700.0, 3300.0, AUDIO_RATE_HZ);
    let offset = mean_iq(&audio.samples);
    audio.samples.iter_mut().for_each(|sample| *sample = *sample - offset);
    // An FM receiver's output noise rises with the square of the audio frequency.
    let noise = segment.noise_density / mean_power(&channel.samples) * 3000f64.powi(3) / 3.0;
    let is_modulated = mean_power(&audio.samples) > LEAST_DEVIATION_HZ.powi(2) + 3.0 * noise;
    is_modulated.then_some(audio)
}

fn upper_sideband(segment: &Segment, speech: &Capture) -> Option<Capture> {
    let channel = speech.narrowed(segment.channel.middle_hz(), SIDEBAND_HZ.0, SIDEBAND_HZ.1, AUDIO_RATE_HZ);
    let spectrum = Spectrum::of(&channel, channel.start_s, channel.end_s(), 30.0);
    let (peak_hz, _) = spectrum.peak(0.0, f64::MAX)?;
    // A tuning carrier has all of its power in one place.
    let is_speech = spectrum.total(peak_hz - 40.0, peak_hz + 40.0) < 0.8 * spectrum.total(0.0, f64::MAX);
    let mut audio = channel.recentred(f64::from(segment.channel.hz));
    audio.samples.iter_mut().for_each(|sample| *sample = Iq::new(sample.re, 0.0));
    is_speech.then_some(audio)
}

#[cfg(test)]
mod tests {
    use crate::dsp::noise::Random;
    use crate::dsp::phasor;
    use crate::signal::{Channel, Content, Receiver, Tuning, modulate};

    #[rstest::rstest]
    fn a_click_does_not_lengthen_speech(#[values(2.0, 4.9, 5.6)] click_s: f64, #[values(0.4, 0.02)] amplitude: f32) {
        let (channel, rate_hz, start_s) = (Channel::MF_HF[0].voice_partner().unwrap(), 24e3, 3.0);
        let tuning = Tuning { centre_hz: f64::from(channel.hz) - 5e3, rate_hz };
        let mut samples = Random::new(1).noise(9 * rate_hz as usize, 1e-5);
        for (place, sample) in modulate::speech(1.25, false).sampled(rate_hz).into_iter().enumerate() {
            samples[(start_s * rate_hz) as usize + place] += sample * amplitude * phasor(5e3 * place as f64 / rate_hz);
        }
        samples[(click_s * rate_hz) as usize..][..2].iter_mut().for_each(|sample| *sample += 0.4);
        let mut receiver = Receiver::new(tuning, &[channel]);
        let mut received: Vec<_> = samples.chunks(4096).flat_map(|block| receiver.push(block, false)).collect();
        received.extend(receiver.finish());
        let heard = received.into_iter().flat_map(|one| one.transmissions);
        let spoken = heard.filter(|heard| matches!(heard.content, Content::Voice(_)));
        let seconds: f64 = spoken.map(|heard| heard.end_s - heard.start_s).sum();
        assert!((1.1..1.35).contains(&seconds), "{seconds}");
    }
}
