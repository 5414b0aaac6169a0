//! Everything that happened in a scenario, on the bench's clock.

use super::conditions::Logged;
use super::{Feed, Heard};
use crate::order::Order;
use crate::protocol::dsc::Kind;
use crate::protocol::nmea::{Entry, Framer, read_log};
use crate::protocol::{Position, nmea2000};
use crate::rig::Unit;
use crate::signal::{Background, Channel, Estimate};
use crate::verdict::record::{Event, Identity};

/// A true position this far from any sentence is not known.
const LONGEST_TRACK_GAP_S: f64 = 12.0;
/// A record lists at most this many events from each end of a scenario.
const MOST_EVENTS: usize = 250;
/// A message and its image start within this of each other.
const SAME_MOMENT_S: f64 = 0.003;

/// When something that the rig did took effect. For a press, `from_s` and `to_s` are its ends.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Moment {
    pub from_s: f64,
    pub to_s: f64,
    /// How far either may be out.
    pub timing_s: f64,
}

impl Moment {
    /// The time from a switch's movement to the start of a transmission.
    pub fn until(self, heard: &Heard) -> Estimate {
        let middle_s = (self.from_s + self.to_s) / 2.0;
        Estimate::timed(heard.at_s - middle_s, self.to_s - middle_s + self.timing_s + heard.alignment_s)
    }
}

/// A span in which a receiver streamed without a gap.
#[derive(Debug, Clone, Copy)]
pub(super) struct Watch {
    pub channel: Channel,
    pub receiver: usize,
    pub from_s: f64,
    pub to_s: f64,
}

/// The background that one receiver showed from one tuning.
#[derive(Debug, Clone)]
pub(super) struct Listened {
    pub receiver: usize,
    pub centre_hz: f64,
    pub background: Background,
}

/// What the steps of a scenario can ask about.
#[derive(Debug, Default)]
pub struct Timeline {
    pub(super) start_s: f64,
    pub(super) heard: Vec<Heard>,
    pub(super) watches: Vec<Watch>,
    pub(super) backgrounds: Vec<Listened>,
    pub(super) actions: Vec<Event>,
    pub(super) lines: Vec<(f64, String)>,
    pub(super) console: Vec<(f64, String)>,
    pub(super) crash: Option<String>,
    pub(super) track: Vec<(f64, Position)>,
    pub(super) surveyed: Option<Position>,
    pub(super) feed: Feed,
    pub(super) temperatures: Vec<Logged>,
    pub(super) supplies: Vec<Logged>,
    /// The keys of the questions that were answered with yes.
    pub(super) confirmed: Vec<String>,
}

impl Timeline {
    /// Keeps the order of time. A crystal's error can put a receiver midway between the AIS channels, where it shows
    /// a faint image of each on the other. No unit sends on both at once, so only the clearer of two copies is kept.
    pub(super) fn add(&mut self, heard: Heard) {
        let place_of = |all: &[Heard], at_s: f64| all.partition_point(|earlier| earlier.at_s <= at_s);
        let is_copy = |other: &Heard| {
            other.receiver == heard.receiver
                && other.channel != heard.channel
                && heard.ais().is_some()
                && other.ais() == heard.ais()
        };
        let mut near =
            place_of(&self.heard, heard.at_s - SAME_MOMENT_S)..place_of(&self.heard, heard.at_s + SAME_MOMENT_S);
        if let Some(copy) = near.find(|at| is_copy(&self.heard[*at])) {
            let noise_hz = |one: &Heard| one.readings.get("frequency_hz").map_or(f64::INFINITY, |hz| hz.noise);
            if noise_hz(&self.heard[copy]) <= noise_hz(&heard) {
                return;
            }
            self.heard.remove(copy);
        }
        self.heard.insert(place_of(&self.heard, heard.at_s), heard);
    }

    /// When the scenario began.
    pub fn start_s(&self) -> f64 {
        self.start_s
    }

    /// What was heard inside the containment, in order, other than the rig's own calls.
    pub fn heard(&self) -> impl DoubleEndedIterator<Item = &Heard> + Clone {
        self.heard.iter().filter(|heard| !heard.by_rig)
    }

    /// Those of [`Self::heard`] that are on some channels and start at or after a time.
    pub fn heard_on<'a>(
        &'a self,
        channels: &'a [Channel],
        from_s: f64,
    ) -> impl DoubleEndedIterator<Item = &'a Heard> + Clone {
        let later = &self.heard[self.heard.partition_point(|heard| heard.at_s < from_s)..];
        later.iter().filter(move |heard| !heard.by_rig && channels.contains(&heard.channel))
    }

    /// Whether a receiver heard a call from the rig's own source, which shows that the source works.
    pub fn heard_own_source(&self) -> bool {
        self.heard.iter().any(|heard| heard.by_rig && heard.call().is_some())
    }

    /// What the receivers heard of the rig's own source.
    pub fn own_calls(&self) -> impl DoubleEndedIterator<Item = &Heard> {
        self.heard.iter().filter(|heard| heard.by_rig)
    }

    /// Whether a question has been answered with yes in this scenario.
    pub fn was_confirmed(&self, key: &str) -> bool {
        self.confirmed.iter().any(|confirmed| confirmed == key)
    }

    /// The receiver that watched a channel through the whole of a span.
    pub fn watcher(&self, channel: Channel, from_s: f64, to_s: f64) -> Option<usize> {
        self.watches
            .iter()
            .find(|watch| watch.channel == channel && watch.from_s <= from_s && to_s <= watch.to_s)
            .map(|watch| watch.receiver)
    }

    /// When the latest watch on a channel began.
    pub fn watched_since_s(&self, channel: Channel) -> Option<f64> {
        self.watches.iter().rev().find(|watch| watch.channel == channel).map(|watch| watch.from_s)
    }

    /// Up to when the latest watch on a channel is known to have lost nothing.
    pub fn watched_until_s(&self, channel: Channel) -> Option<f64> {
        self.watches.iter().rev().find(|watch| watch.channel == channel).map(|watch| watch.to_s)
    }

    /// Whether a role has been worked in this scenario.
    pub fn was_pressed(&self, role: super::Role) -> bool {
        self.actions.iter().any(|action| action.lane == role.to_string())
    }

    /// When a role was worked in this scenario, each time from the start to the end.
    pub fn presses_s(&self, role: super::Role) -> Vec<(f64, f64)> {
        let own = self.actions.iter().filter(|action| action.lane == role.to_string());
        own.map(|action| (action.start_s, action.end_s)).collect()
    }

    /// The sentences from the unit since a time, each with when it came.
    pub fn sentences(&self, from_s: f64) -> Vec<(f64, Entry)> {
        let lines = &self.lines[self.lines.partition_point(|line| line.0 < from_s)..];
        // A port is of one kind, and on NMEA 2000 each line is one whole message.
        let (mut explainer, mut assembler) = (nmea2000::Explainer::default(), nmea2000::Assembler::default());
        let on_the_bus = |(at_s, line): &(f64, String)| {
            let piece = nmea2000::read_line(line).filter(|_| !line.contains('$'))?;
            Some(assembler.push(piece).map(|message| (*at_s, explainer.explain(&message, line))))
        };
        if let Some(entries) = lines.iter().map(on_the_bus).collect::<Option<Vec<_>>>() {
            return entries.into_iter().flatten().collect();
        }
        let times =
            lines.iter().flat_map(|(at_s, line)| std::iter::repeat_n(*at_s, Framer::default().pieces(line).len()));
        times.zip(read_log(lines.iter().map(|line| line.1.as_str()))).collect()
    }

    /// The chamber's latest reading by then, if it has been read in this scenario.
    pub fn temperature_c(&self, time_s: f64) -> Option<f64> {
        self.temperatures[..self.temperatures.partition_point(|read| read.at_s <= time_s)].last().map(|read| read.value)
    }

    /// What the radio is being fed.
    pub fn feed(&self) -> Feed {
        self.feed
    }

    /// The GNSS simulator's positions, by time.
    pub fn true_track(&self) -> &[(f64, Position)] {
        &self.track
    }

    /// Where the unit really was, and how fast it moved in metres a second.
    pub fn true_position(&self, time_s: f64) -> Option<(Position, f64)> {
        if let Some(surveyed) = self.surveyed {
            return Some((surveyed, 0.0));
        }
        let after = self.track.partition_point(|fix| fix.0 < time_s).clamp(1, self.track.len().checked_sub(1)?.max(1));
        let ((t0, from), (t1, to)) = (self.track[after - 1], *self.track.get(after)?);
        let ((east_m, north_m), share) = (to.offset_m(from), (time_s - t0) / (t1 - t0));
        let is_near = (time_s - t0).abs().max((time_s - t1).abs()) < LONGEST_TRACK_GAP_S && t1 > t0;
        is_near.then(|| (from.moved(east_m * share, north_m * share), east_m.hypot(north_m) / (t1 - t0)))
    }

    /// What the unit called itself. A test under another name counts too, but other ships' traffic does not.
    pub(crate) fn identities(&self, unit: &Unit) -> Vec<Identity> {
        let identity = |heard: &Heard| match (heard.beacon(), heard.ais(), heard.call()) {
            (Some(message), ..) => Some(Identity::HexId(message.id().to_string())),
            (_, Some(message), _) if message.is_locating_device() => Some(Identity::AisId(message.mmsi().into())),
            (_, Some(message), _) => (!unit.disowns(heard)).then(|| Identity::Mmsi(message.mmsi().into())),
            (.., Some(call)) if call.kind() == Kind::Test || !unit.disowns(heard) => {
                call.sender().map(|mmsi| Identity::Mmsi(mmsi.into()))
            }
            _ => None,
        };
        self.heard().filter_map(identity).collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }

    /// The actions, transmissions and sentences, timed from the start of the scenario.
    pub(crate) fn events(&self) -> Vec<Event> {
        let heard = self.heard.iter().map(|heard| Event {
            start_s: heard.at_s,
            end_s: heard.until_s(),
            lane: heard.channel.to_string(),
            label: heard.summary(),
            by_rig: heard.by_rig,
        });
        let line = |lane: &str, (at_s, text): &(f64, String)| Event {
            start_s: *at_s,
            end_s: *at_s,
            lane: lane.into(),
            label: text.clone(),
            by_rig: false,
        };
        let lines =
            self.lines.iter().map(|one| line("NMEA", one)).chain(self.console.iter().map(|one| line("console", one)));
        let mut events: Vec<Event> = heard.chain(lines).collect();
        events.order_by(|a, b| a.start_s.total_cmp(&b.start_s));
        if let Some(omitted) = events.len().checked_sub(2 * MOST_EVENTS).filter(|omitted| *omitted > 1) {
            let (start_s, end_s) = (events[MOST_EVENTS].start_s, events[MOST_EVENTS + omitted - 1].end_s);
            let summary = Event {
                start_s,
                end_s,
                lane: "not listed".into(),
                label: format!("{omitted} more events"),
                by_rig: false,
            };
            events.splice(MOST_EVENTS..MOST_EVENTS + omitted, [summary]);
        }
        events.extend(self.actions.iter().cloned());
        events.order_by(|a, b| a.start_s.total_cmp(&b.start_s));
        let since_start = |time_s: f64| ((time_s - self.start_s) * 1000.0).round() / 1000.0;
        events
            .into_iter()
            .map(|event| Event { start_s: since_start(event.start_s), end_s: since_start(event.end_s), ..event })
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;
    use crate::protocol::Mmsi;
    use crate::protocol::ais::AisMessage;
    use crate::signal::{Content, Transmission};

    /// Each message is given as its channel, its time and the noise of its frequency.
    #[rstest]
    #[case::image_first([(0, 5.0, 30.0), (1, 5.001, 0.2)], &[1])]
    #[case::image_last([(0, 5.0, 0.2), (1, 5.001, 30.0)], &[0])]
    #[case::sent_on_both([(0, 5.0, 0.2), (1, 5.027, 30.0)], &[0, 1])]
    fn an_image_of_an_ais_message_is_dropped(#[case] messages: [(usize, f64, f64); 2], #[case] kept: &[usize]) {
        let mut timeline = Timeline::default();
        for (channel, at_s, noise_hz) in messages {
            let content = Content::Ais { message: AisMessage::with_text(Mmsi(970_000_001), "SART TEST"), checks: true };
            let mut heard = Transmission::new(Channel::AIS[channel], at_s, at_s + 0.02, content);
            heard.readings.add("frequency_hz", Estimate::new(162e6, noise_hz, 0.0));
            timeline.add(Heard::at(heard, 0, at_s, 0.001));
        }
        assert!(timeline.heard().map(|heard| heard.channel).eq(kept.iter().map(|channel| Channel::AIS[*channel])));
    }
}
