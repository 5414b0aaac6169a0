//! Turning transmissions into events. A run of homer pulses makes one event.

use super::Event;
use crate::signal::{Content, HomerRun, Transmission};
use crate::verdict::Judge;

/// A homer that is silent for longer than this has stopped.
const LONGEST_HOMER_GAP_S: f64 = 8.0;
/// A longer run is given out in parts, so that memory stays bounded.
const MOST_PULSES: usize = 2000;

/// Outside a scenario nobody listens for words, so a keying without any is as good as one with.
pub(super) fn count_bare_carrier(heard: &mut Transmission) {
    if heard.is_keying() && heard.content == Content::Energy {
        heard.content = Content::Voice(Default::default());
    }
}

#[derive(Default)]
pub(crate) struct Gatherer {
    pulses: Vec<Transmission>,
}

impl Gatherer {
    pub fn push(&mut self, mut heard: Transmission, judge: &Judge) -> Vec<Event> {
        count_bare_carrier(&mut heard);
        let mut events = Vec::from_iter(self.flush_if_quiet(heard.start_s, judge));
        if matches!(heard.content, Content::Homer(_)) {
            if self.pulses.len() > 2 {
                heard.drop_traces();
            }
            self.pulses.push(heard);
        } else {
            events.push(Event::of_transmission(heard, judge));
        }
        events
    }

    /// How many homer pulses are waiting for their run to end.
    pub fn pulses(&self) -> usize {
        self.pulses.len()
    }

    /// The homer's run, if it had ended by `now_s`.
    pub fn flush_if_quiet(&mut self, now_s: f64, judge: &Judge) -> Option<Event> {
        let has_ended = now_s - self.pulses.last()?.end_s > LONGEST_HOMER_GAP_S || self.pulses.len() >= MOST_PULSES;
        let pulses = has_ended.then(|| std::mem::take(&mut self.pulses))?;
        let run = HomerRun::of(&pulses, None)?;
        Some(Event::of_homer(pulses, run, judge))
    }
}
