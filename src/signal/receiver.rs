//! From a receiver's endless IQ to transmissions: a filter and a gate for each channel in view.

use super::lane::Lane;
use super::loudness::Loudness;
use super::pilot::Pilot;
use super::splitter::Splitter;
use super::{Background, Channel, Received, Tuning};
use crate::dsp::Iq;

pub(crate) struct Receiver {
    tuning: Tuning,
    splitter: Splitter,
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
        let channels: Vec<_> = channels.iter().map(|channel| (*channel, reception(*channel))).collect();
        let splitter = Splitter::new(tuning, &channels);
        let lanes = (channels.iter().enumerate())
            .map(|(place, (channel, reception))| Lane::new(tuning, *channel, reception, splitter.factor(place)))
            .collect();
        let loudness = Loudness::new(tuning.rate_hz, splitter.delay());
        Self { tuning, splitter, lanes, pilot: None, taken: 0, loudness, last_clipped_s: f64::NEG_INFINITY }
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
            self.splitter.restart(target);
            self.lanes.iter_mut().for_each(|lane| lane.restart(target));
        }
    }

    /// How many samples it would rather be given next. Any other number is only slower.
    pub fn best_length(&self) -> Option<usize> {
        self.splitter.best_length()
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
        self.splitter.push(samples, last);
        let received = self.lanes.iter_mut().enumerate().flat_map(|(place, lane)| {
            lane.push(self.splitter.output(place).unwrap_or(samples), last, &self.loudness, self.last_clipped_s)
        });
        received.map(|received| Received { pilot, ..received }).collect()
    }
}
