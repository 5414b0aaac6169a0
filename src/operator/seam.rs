//! How the rig reaches a person, whatever front that person sits at.

use std::sync::Arc;

use super::{Answer, Question};
use crate::drivers::Device;
use crate::rig::Role;
use crate::signal::{Estimate, LiveSpectrum, Transmission};
use crate::verdict::Stop;

/// Called every few milliseconds while a prompt waits, to keep the receivers drained. An error ends the wait.
pub(crate) type Idle<'a> = &'a mut dyn FnMut() -> Result<(), Stop>;

/// What can be seen of a bench at work. A receiver is known by its place in the rig file.
#[derive(Clone, Copy)]
pub(crate) enum Sight<'a> {
    /// Every device has been opened.
    Opened,
    Device {
        receiver: usize,
        device: &'a Device,
    },
    LiveSpectrum {
        receiver: usize,
        spectrum: &'a LiveSpectrum,
    },
    Trouble {
        receiver: usize,
        cause: &'a str,
    },
    Heard {
        transmission: &'a Transmission,
        receiver: usize,
        centre_hz: f64,
        /// What the receiver was adding to its pilot, as a share of the frequency.
        pilot: Option<Estimate>,
    },
    /// A role that the rig works itself.
    Switch {
        role: Role,
        on: bool,
    },
}

pub(crate) trait Operator: Send + Sync {
    /// Whether anybody is there. If not, nothing waits.
    fn is_present(&self) -> bool;

    /// Asks until the answer is clear, or is a skip. Nothing if nobody is there.
    fn ask(&self, question: &Question, idle: Idle) -> Result<Option<Answer>, Stop>;

    /// Has something done, and waits until it is.
    fn instruct(&self, text: &str, idle: Idle) -> Result<(), Stop>;

    /// Says what must be done at once, and does not wait.
    fn urge(&self, _text: &str) {}

    /// The bench is waiting until then at most, on its own clock.
    fn show_wait(&self, _now_s: f64, _until_s: f64) {}

    /// Something else is to be shown. Unless the wait `is_over`, it may go on afterwards.
    fn hide_wait(&self, _is_over: bool) {}

    /// Whether sights are worth making.
    fn is_watching(&self) -> bool {
        false
    }

    /// It must never wait.
    fn show(&self, _sight: Sight) {}
}

pub(crate) struct Nobody;

impl Operator for Nobody {
    fn is_present(&self) -> bool {
        false
    }

    fn ask(&self, _: &Question, _: Idle) -> Result<Option<Answer>, Stop> {
        Ok(None)
    }

    fn instruct(&self, text: &str, _: Idle) -> Result<(), Stop> {
        Err(Stop::NotRun(format!("there is no terminal at which to ask: {text}")))
    }
}

/// Someone who sees the bench, but is asked nothing.
pub(crate) struct DisplayOnly(pub Arc<dyn Operator>);

impl Operator for DisplayOnly {
    fn is_present(&self) -> bool {
        false
    }

    fn ask(&self, question: &Question, idle: Idle) -> Result<Option<Answer>, Stop> {
        Nobody.ask(question, idle)
    }

    fn instruct(&self, text: &str, idle: Idle) -> Result<(), Stop> {
        Nobody.instruct(text, idle)
    }

    fn is_watching(&self) -> bool {
        self.0.is_watching()
    }

    fn show(&self, sight: Sight) {
        self.0.show(sight);
    }
}
