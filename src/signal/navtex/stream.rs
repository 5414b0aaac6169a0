//! NAVTEX in a receiver's audio. A message can last ten minutes, so the audio is kept only at a low rate.

use super::{LONGEST_S, search};
use crate::dsp::fir::Decimator;
use crate::dsp::{Capture, Iq};
use crate::signal::{Channel, Content, Transmission};

const MIDDLE_HZ: f64 = 1650.0;
const TONES_HZ: (f64, f64) = (300.0, 3000.0);
/// The phasing that is kept in front of a message which is carried over.
const RUN_IN_S: f64 = 3.0;

pub(in crate::signal) struct AudioStream {
    decimator: Decimator,
    held: Capture,
    highest_hz: f64,
}

impl AudioStream {
    pub fn new(rate_hz: f64) -> Self {
        let factor = ((rate_hz / 4000.0) as usize).max(1);
        let [shift, pass, stop] = [MIDDLE_HZ, 1550.0, 2300.0].map(|hz| hz / rate_hz);
        Self {
            decimator: Decimator::new(shift, pass, stop.min(0.5), factor, 60.0),
            held: Capture { samples: Vec::new(), rate_hz: rate_hz / factor as f64, centre_hz: MIDDLE_HZ, start_s: 0.0 },
            highest_hz: TONES_HZ.1.min(rate_hz / 2.0 - 150.0),
        }
    }

    /// Takes more audio; `last` ends the stream.
    pub fn push(&mut self, audio: &[f32], last: bool) -> Vec<Transmission> {
        let samples: Vec<Iq> = audio.iter().map(|value| Iq::new(*value, 0.0)).collect();
        self.decimator.push(&samples, &mut self.held.samples);
        if last {
            self.decimator.flush(&mut self.held.samples);
        } else if self.held.end_s() - self.held.start_s < 2.0 * LONGEST_S {
            return Vec::new();
        }
        let mut found = search(&self.held, Channel::NAVTEX[0], (TONES_HZ.0, self.highest_hz), false);
        let end_s = self.held.end_s();
        let goes_on = |heard: &mut Transmission| {
            matches!(&heard.content, Content::Navtex(message) if !message.is_closed())
                && !last
                && heard.start_s > end_s - LONGEST_S
        };
        let after_s = found.pop_if(goes_on).map(|open| open.start_s - RUN_IN_S);
        let done_s = found.last().map_or(f64::NEG_INFINITY, |heard| heard.end_s);
        self.held = self.held.part(after_s.unwrap_or(end_s - RUN_IN_S).max(done_s), end_s);
        found
    }
}
