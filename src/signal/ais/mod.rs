//! Receiving AIS: GMSK at 9600 bit/s.
//!
//! A discriminator copes with any deviation and carrier, and is tried first. Coherent detection then finds weak frames.

mod coherent;
mod discriminator;
mod emission;
mod measure;

use super::{Cause, Channel, Content, Segment, Transmission};
use crate::dsp::series::{runs, smooth};
use crate::dsp::spectrum::Spectrum;
use crate::dsp::{Capture, Iq};
use crate::protocol::ais::hdlc::{self, Frame, TRAINING_BITS};

pub(crate) const BIT_S: f64 = 1.0 / 9600.0;
const NOISE_BANDWIDTH_HZ: f64 = 19_500.0;
/// The channel filter takes nothing from a carrier that is this near to its middle.
const ON_CHANNEL_HZ: f64 = 1000.0;

/// A frame, and when the first bit of its opening flag starts.
struct Found {
    frame: Frame,
    levels: Vec<bool>,
    flag_s: f64,
    /// It differs from the nominal one only if the frame could not be read at that.
    bit_s: f64,
    carrier_offset_hz: f64,
    repaired_bits: usize,
}

impl Found {
    /// `first_s` is when the first of the levels starts.
    fn new(frame: Frame, levels: &[bool], first_s: f64, bit_s: f64, carrier_offset_hz: f64) -> Self {
        let flag_s = first_s + frame.span.start as f64 * bit_s;
        Self { levels: levels[frame.span.clone()].to_vec(), frame, flag_s, bit_s, carrier_offset_hz, repaired_bits: 0 }
    }

    fn end_s(&self) -> f64 {
        self.flag_s + self.levels.len() as f64 * self.bit_s
    }

    fn overlaps(&self, from_s: f64, to_s: f64) -> bool {
        self.flag_s < to_s && from_s < self.end_s()
    }

    fn transmission(&self, channel: Channel) -> Transmission {
        let content = Content::Ais { message: self.frame.message.clone(), checks: self.frame.checks };
        let mut heard =
            Transmission::new(channel, self.flag_s - TRAINING_BITS as f64 * self.bit_s, self.end_s(), content);
        heard.repaired_bits = self.repaired_bits;
        heard
    }
}

/// The first frame that follows some training, preferring one that checks.
fn best_frame(levels: &[bool]) -> Option<Frame> {
    let trained = |frame: &Frame| {
        let training = &levels[frame.span.start.saturating_sub(16)..frame.span.start];
        training.windows(3).filter(|three| three[0] != three[2]).count() >= if frame.checks { 8 } else { 13 }
    };
    hdlc::frames(levels).into_iter().filter(trained).min_by_key(|frame| !frame.checks)
}

pub(super) fn receive(segment: &Segment, capture: &Capture) -> Vec<Transmission> {
    let middle_hz = segment.channel.middle_hz();
    let is_decoded = |found: &[Transmission]| found.iter().any(|heard| heard.damage().is_none());
    let on_channel = receive_about(segment, capture, middle_hz);
    if is_decoded(&on_channel) {
        return on_channel;
    }
    let spectrum = Spectrum::of(capture, segment.active_s.0, segment.active_s.1, 300.0);
    let hump_hz =
        spectrum.widest_hump(middle_hz, segment.channel.crystal_reach_hz() + 1000.0, 5000.0, segment.noise_density);
    let off_channel = ((hump_hz - middle_hz).abs() > 1000.0).then(|| receive_about(segment, capture, hump_hz));
    off_channel.filter(|found| is_decoded(found) || on_channel.is_empty()).unwrap_or(on_channel)
}

fn channel_about(capture: &Capture, centre_hz: f64) -> Capture {
    capture.narrowed(centre_hz, 6500.0, 13_000.0, 40_000.0)
}

fn receive_about(segment: &Segment, capture: &Capture, centre_hz: f64) -> Vec<Transmission> {
    let filtered = channel_about(capture, centre_hz);
    let hz_per_radian = (filtered.rate_hz / std::f64::consts::TAU) as f32;
    let deviation =
        filtered.samples.windows(2).map(|pair| Iq::new((pair[1] * pair[0].conj()).arg() * hz_per_radian, 0.0));
    let mut found =
        discriminator::frames(&Capture { samples: deviation.collect(), start_s: filtered.time_s(0.5), ..filtered });

    let count = |seconds: f64| (seconds * filtered.rate_hz) as usize;
    let power = smooth(&filtered.samples.iter().map(Iq::norm_sqr).collect::<Vec<_>>(), count(0.0015));
    let threshold = (1.8 * segment.noise_density * NOISE_BANDWIDTH_HZ) as f32;
    for burst in runs(power.iter().map(|power| *power > threshold), count(0.002))
        .into_iter()
        .filter(|run| run.len() > count(0.008))
    {
        let (from_s, to_s) = (filtered.time_s(burst.start as f64) - 0.002, filtered.time_s(burst.end as f64) + 0.002);
        if !found.iter().any(|other| other.frame.checks && other.overlaps(from_s, to_s))
            && let Some(weak) = coherent::frame(&filtered.part(from_s, to_s))
            && (weak.frame.checks || !found.iter().any(|other| other.overlaps(from_s, to_s)))
        {
            found.retain(|other| !other.overlaps(weak.flag_s, weak.end_s()));
            found.push(weak);
        }
    }
    let measured = |found: &Found| {
        let mut heard = found.transmission(segment.channel);
        let rough_hz = centre_hz + found.carrier_offset_hz;
        if found.frame.checks {
            measure::measure(capture, found, rough_hz, &mut heard.readings);
        }
        // A frame still decodes on the filter's slope, which weakens it and turns its modulation into ripple.
        let carrier_hz = heard.readings.get("frequency_hz").map_or(rough_hz, |carrier| carrier.value);
        let recentred = ((carrier_hz - centre_hz).abs() > ON_CHANNEL_HZ).then(|| {
            let margin_s = 2.0 * emission::REACH_S;
            channel_about(&capture.part(heard.start_s - margin_s, heard.end_s + margin_s), carrier_hz)
        });
        let channel = recentred.as_ref().unwrap_or(&filtered);
        if found.frame.checks {
            emission::measure(segment, capture, channel, (heard.start_s, heard.end_s), &mut heard.readings);
        }
        // Any wrong bit fails the check, and only a weak frame is ever repaired.
        heard.reception = (!found.frame.checks || found.repaired_bits > 0).then_some(Cause::Spoilt);
        let power = segment.level_within(channel.between(found.flag_s, found.end_s()), NOISE_BANDWIDTH_HZ);
        heard.readings.add("power_dbfs", power);
        heard
    };
    found.iter().map(measured).collect()
}

pub(super) fn receive_audio(audio: &Capture) -> Vec<Transmission> {
    discriminator::frames(audio).iter().map(|found| found.transmission(Channel::AIS[0])).collect()
}
