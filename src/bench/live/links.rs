//! The NMEA connections: the radio's port, and a GNSS simulator's output.

use std::time::Instant;

use chrono::{DateTime, Utc};

use super::line_port::LinePort;
use crate::bench::equipment::Input;
use crate::bench::{Feed, Rig, Role};
use crate::drivers::DriverError;
use crate::protocol::nmea::gnss;
use crate::rig::wiring::{Link, TruePosition};

/// How long after the radio's own start-up time its port may take to appear.
const APPEARING_S: f64 = 15.0;

pub(super) struct Links {
    radio: Option<LinePort>,
    truth: Option<LinePort>,
    /// From when the radio's port must be there; never, while the radio is off.
    radio_due_s: f64,
    start_up_s: f64,
    pub feed: Feed,
    next_feed_s: f64,
    last_fix: Option<(f64, gnss::Fix)>,
    started: Instant,
    epoch: DateTime<Utc>,
}

fn down(device: &str, problem: &str) -> DriverError {
    DriverError::Misbehaved { device: device.into(), problem: problem.into() }
}

/// A simulator gives each fix in several sentences, which need not all have its time.
fn is_repeat((last_s, last): (f64, gnss::Fix), (at_s, fix): (f64, gnss::Fix)) -> bool {
    const ONE_BATCH_S: f64 = 0.5;
    last.utc.zip(fix.utc).map_or(at_s - last_s < ONE_BATCH_S, |(last_utc, utc)| last_utc == utc)
}

impl Links {
    pub fn open(rig: &Rig, started: Instant, epoch: DateTime<Utc>) -> Result<Self, DriverError> {
        let open = |link: Option<&Link>| Some(LinePort::open(link?.connection()?, link?.gateway(), started));
        let simulator = if let Some(TruePosition::Nmea(link)) = &rig.true_position { Some(link) } else { None };
        let mut links = Self {
            radio: open(rig.nmea.as_ref()),
            truth: open(simulator),
            radio_due_s: if rig.has(Role::Power) { f64::INFINITY } else { 0.0 },
            start_up_s: rig.unit.start_up_s,
            feed: Feed::Stopped,
            next_feed_s: 0.0,
            last_fix: None,
            started,
            epoch,
        };
        links.exchange(0.0, &mut Vec::new()).map(|()| links)
    }

    /// Notes that the radio has been switched on or off, which its port may follow.
    pub fn set_powered(&mut self, is_on: bool) {
        let due_s = self.started.elapsed().as_secs_f64() + self.start_up_s + APPEARING_S;
        self.radio_due_s = if is_on { due_s } else { f64::INFINITY };
    }

    /// Why the radio's port is not open.
    pub fn radio_outage(&self) -> Option<&str> {
        self.radio.as_ref()?.outage()
    }

    /// Whether the radio has power, and its port is still to appear.
    pub fn is_awaited(&self) -> bool {
        self.radio_outage().is_some() && self.radio_due_s.is_finite()
    }

    pub fn send(&mut self, text: String, at_s: f64, inputs: &mut Vec<Input>) -> Result<(), DriverError> {
        self.radio.as_ref().ok_or(down("the NMEA port", "it is not open"))?.send(text.clone());
        inputs.push(Input::Sent { at_s, text });
        Ok(())
    }

    /// Collects what has come, and sends the feed when it is due.
    pub fn exchange(&mut self, now_s: f64, inputs: &mut Vec<Input>) -> Result<(), DriverError> {
        if let Some(radio) = &mut self.radio {
            let (lines, loss) = radio.take();
            inputs.extend(lines.into_iter().map(|(at_s, text)| Input::Line { at_s, text }));
            if let Some(problem) = loss.as_deref().or(radio.outage()).filter(|_| now_s >= self.radio_due_s) {
                return Err(down("the NMEA port", problem));
            }
        }
        if let Some(truth) = &mut self.truth {
            let (lines, loss) = truth.take();
            for (at_s, text) in lines {
                for fix in gnss::read_fixes(&text) {
                    if self.last_fix.is_none_or(|last| !is_repeat(last, (at_s, fix))) {
                        self.last_fix = Some((at_s, fix));
                        inputs.push(Input::TruePosition { at_s, position: fix.position });
                    }
                }
            }
            if let Some(problem) = loss.as_deref().or(truth.outage()) {
                return Err(down("the GNSS simulator", problem));
            }
        }
        if now_s >= self.next_feed_s {
            self.next_feed_s = now_s.floor() + 1.0;
            for line in self.feed.lines(now_s.floor(), self.epoch) {
                self.send(line, now_s, inputs)?;
            }
        }
        Ok(())
    }
}
