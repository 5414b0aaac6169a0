//! From a receiver's endless IQ to transmissions: a filter and a gate for each channel in view.

use std::sync::Arc;

use super::lane::Lane;
use super::loudness::Loudness;
use super::pilot::Pilot;
use super::{Background, Channel, Estimate, Segment, Transmission};
use crate::dsp::Iq;

/// The share of its sample rate that a receiver shows to either side of its centre.
const USABLE_SHARE: f64 = 0.47;

/// Where a receiver looks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tuning {
    pub centre_hz: f64,
    pub rate_hz: f64,
}

impl Tuning {
    pub fn view_hz(self) -> (f64, f64) {
        (self.centre_hz - USABLE_SHARE * self.rate_hz, self.centre_hz + USABLE_SHARE * self.rate_hz)
    }

    /// Whether the whole of the channel is in view, as a verdict of silence needs.
    pub fn covers(self, channel: Channel) -> bool {
        let ((low_hz, high_hz), view) = (channel.extent_hz(), self.view_hz());
        view.0 <= low_hz && high_hz <= view.1
    }

    /// Whether enough of the channel is in view to be worth searching.
    pub fn sees(self, channel: Channel) -> bool {
        let (middle_hz, view) = (channel.middle_hz(), self.view_hz());
        let (low_hz, high_hz) = if channel == Channel::BEACON { channel.extent_hz() } else { (middle_hz, middle_hz) };
        let band_hz = channel.reception().band_hz;
        view.0 < high_hz && low_hz < view.1 && self.rate_hz >= (2.0 * band_hz).min(8000.0)
    }
}

/// The transmissions in one segment, with the segment as their evidence.
pub(crate) struct Received {
    pub segment: Arc<Segment>,
    pub transmissions: Vec<Transmission>,
    /// What the receiver was adding to a known carrier just before, as a share of its frequency.
    pub pilot: Option<Estimate>,
}

pub(crate) struct Receiver {
    tuning: Tuning,
    lanes: Vec<Lane>,
    pilot: Option<Pilot>,
    taken: u64,
    loudness: Loudness,
    last_clipped_s: f64,
}

impl Receiver {
    pub fn new(tuning: Tuning, channels: &[Channel]) -> Self {
        Self::of_width(tuning, channels, false)
    }

    /// With `is_wide`, the channels are AIS ones whose masks are to be measured.
    pub fn of_width(tuning: Tuning, channels: &[Channel], is_wide: bool) -> Self {
        let reception = if is_wide { Channel::wide_reception } else { Channel::reception };
        let lanes = channels.iter().map(|channel| Lane::new(tuning, *channel, reception(*channel))).collect();
        let loudness = Loudness::new(tuning.rate_hz);
        Self { tuning, lanes, pilot: None, taken: 0, loudness, last_clipped_s: f64::NEG_INFINITY }
    }

    /// Follows the first of some known carriers that is in view.
    pub fn with_pilot(mut self, carriers_hz: &[f64]) -> Self {
        let (low_hz, high_hz) = self.tuning.view_hz();
        self.pilot =
            carriers_hz.iter().find(|hz| (low_hz..high_hz).contains(hz)).map(|hz| Pilot::new(self.tuning, *hz));
        self
    }

    pub fn tuning(&self) -> Tuning {
        self.tuning
    }

    /// The time of the next sample, counted from the first.
    pub fn now_s(&self) -> f64 {
        self.taken as f64 / self.tuning.rate_hz
    }

    /// Every transmission that starts before this time has been given out.
    pub fn settled_s(&self) -> f64 {
        self.lanes.iter().map(Lane::settled_s).fold(self.now_s(), f64::min)
    }

    pub fn is_idle(&self) -> bool {
        self.lanes.iter().all(Lane::is_idle)
    }

    /// The quiet that must come before a signal for it to be measured.
    pub fn lead_s(&self) -> f64 {
        self.lanes.iter().map(Lane::lead_s).fold(0.0, f64::max)
    }

    /// The background of each channel on which it has just been learnt, or has grown noisier.
    pub fn new_backgrounds(&mut self) -> Vec<Background> {
        self.lanes.iter_mut().filter_map(|lane| lane.new_background(&self.loudness)).collect()
    }

    /// Jumps over an empty span, to no later than `time_s`. Only a simulation knows that a span is empty.
    pub fn skip_to(&mut self, time_s: f64) {
        let divisor = |mut a: u64, mut b: u64| {
            while b != 0 {
                (a, b) = (b, a % b);
            }
            a
        };
        let step = self.lanes.iter().map(Lane::frame_span).fold(1, |all, one| all / divisor(all, one) * one);
        let target = (time_s * self.tuning.rate_hz) as u64 / step * step;
        if target > self.taken {
            self.taken = target;
            self.lanes.iter_mut().for_each(|lane| lane.restart(target));
        }
    }

    pub fn push(&mut self, samples: &[Iq], clipped: bool) -> Vec<Received> {
        self.taken += samples.len() as u64;
        if clipped {
            self.last_clipped_s = self.now_s();
        }
        self.loudness.push(samples, self.now_s());
        let received = self.pass(samples, false);
        let is_quiet = self.lanes.iter().all(Lane::is_shut) && received.is_empty();
        if let Some(pilot) = &mut self.pilot {
            pilot.push(samples, is_quiet, self.tuning.centre_hz);
        }
        received
    }

    /// Ends the stream, and gives what was under way.
    pub fn finish(&mut self) -> Vec<Received> {
        self.pass(&[], true)
    }

    fn pass(&mut self, samples: &[Iq], last: bool) -> Vec<Received> {
        let pilot = self.pilot.as_ref().and_then(Pilot::error);
        let lanes = self.lanes.iter_mut();
        let received = lanes.flat_map(|lane| lane.push(samples, last, &self.loudness, self.last_clipped_s));
        received.map(|received| Received { pilot, ..received }).collect()
    }
}
