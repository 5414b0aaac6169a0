//! A locating device's burst: eight messages, 2 s apart, on alternate channels (ITU-R M.1371 Annex 9).

use gmdss_rig::bench::{Band, Heard, Unit};
use gmdss_rig::runner::Trial;
use gmdss_rig::signal::{Channel, Estimate};

use super::listening::between;

pub const MESSAGES: usize = 8;
pub const SPACING_S: f64 = 2.0;
/// Messages further apart than this belong to different bursts.
pub const BURST_GAP_S: f64 = 10.0;
/// Listening must have begun this long before a message for it to be known as a burst's first.
const QUIET_BEFORE_S: f64 = 5.0;
/// A 406 MHz burst this near to an AIS burst can displace its first or last message, or the homer's cycles around it.
const NEAR_S: f64 = 5.0;
/// A message that is further from its place than this share of the spacing has been moved.
const OFF_PLACE_SHARE: f64 = 0.01;

/// Where the unit sends an alert for which AIS may have to give way: on 406 MHz or channel 70.
pub fn alerting_channel(unit: &Unit) -> Option<Channel> {
    Band::Calling.channels(unit).into_iter().find(|channel| !Channel::AIS.contains(channel))
}

/// The messages of one burst, as heard. There is at least one.
#[derive(Clone, Copy)]
pub struct AisBurst<'a>(pub &'a [Heard]);

impl<'a> AisBurst<'a> {
    pub fn all_in(messages: &'a [Heard]) -> impl Iterator<Item = Self> {
        messages.chunk_by(|a, b| b.at_s - a.at_s < BURST_GAP_S).map(Self)
    }

    fn first(self) -> &'a Heard {
        &self.0[0]
    }

    /// Whether all of its places fell within a span of listening.
    pub fn lies_within(self, from_s: f64, to_s: f64) -> bool {
        self.first().at_s > from_s + QUIET_BEFORE_S && self.first().at_s + MESSAGES as f64 * SPACING_S < to_s
    }

    pub fn is_short(self) -> bool {
        self.0.len() < MESSAGES
    }

    /// Each message with the next.
    pub fn pairs(self) -> impl Iterator<Item = (&'a Heard, &'a Heard)> {
        self.0.iter().zip(&self.0[1..])
    }

    /// How many of its intervals are no whole number of places.
    pub fn uneven_intervals(self) -> usize {
        let is_uneven = |(earlier, later): &(&Heard, &Heard)| {
            (OFF_PLACE_SHARE..1.0 - OFF_PLACE_SHARE).contains(&((later.at_s - earlier.at_s) / SPACING_S).fract())
        };
        self.pairs().filter(is_uneven).count()
    }

    /// How many places are missing from its ends.
    fn missing_places(self) -> f64 {
        let heard_places = (between(self.first(), &self.0[self.0.len() - 1]).value / SPACING_S).round() + 1.0;
        (MESSAGES as f64 - heard_places).max(0.0)
    }

    /// How long before its first message it was due: the least and the most. If one message is missing, and every whole
    /// burst starts on the same channel, the channel tells which end it is missing from.
    fn due_before_s(self, all: &[Self]) -> (f64, f64) {
        let whole = all.iter().filter(|burst| burst.missing_places() == 0.0);
        let starts: Vec<Channel> = whole.map(|burst| burst.first().channel).collect();
        let missing = self.missing_places();
        if missing == 1.0 && starts.len() > 2 && starts.iter().all(|channel| *channel == starts[0]) {
            let before_s = if self.first().channel == starts[0] { 0.0 } else { SPACING_S };
            return (before_s, before_s);
        }
        (0.0, missing * SPACING_S)
    }

    /// From when it was due to when a later one was, among all that were heard.
    pub fn until(self, later: Self, all: &[Self]) -> Estimate {
        let (heard, earlier_s, later_s) =
            (between(self.first(), later.first()), self.due_before_s(all), later.due_before_s(all));
        let (least_s, most_s) = (earlier_s.0 - later_s.1, earlier_s.1 - later_s.0);
        Estimate { timing: heard.timing + (most_s - least_s) / 2.0, ..heard.plus(least_s.midpoint(most_s)) }
    }

    /// Whether anything was sent on the unit's alerting channel during it or near it, if that was watched.
    pub fn met_an_alert(self, trial: &Trial) -> Option<bool> {
        let (from_s, to_s) = (self.0.first()?.at_s - NEAR_S, self.0.last()?.at_s);
        let channel = alerting_channel(trial.unit())?;
        trial.timeline().watcher(channel, from_s, to_s)?;
        Some(trial.timeline().heard_on(&[channel], from_s).any(|heard| heard.at_s < to_s + NEAR_S))
    }
}
