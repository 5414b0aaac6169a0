//! The seam between the bench's logic and whatever carries its commands out.
//!
//! Everything above this seam is a pure function of the outcomes, which is what lets a journal be replayed.

use std::ops::Deref;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Answer, Feed, Instruction, Question, Role};
use crate::drivers::Device;
use crate::drivers::instrument::{Reply, Request};
use crate::operator::{Operator, Sight};
use crate::protocol::Position;
use crate::protocol::dsc::{Call, Sequence};
use crate::protocol::navtex::Broadcast;
use crate::signal::{Background, Channel, Estimate, Received, Segment, Transmission};
use crate::verdict::Stop;

/// What one receiver is to watch.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Assignment {
    pub centre_hz: f64,
    pub channels: Vec<Channel>,
    /// It takes in the whole mask of an AIS channel.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_wide: bool,
}

impl Assignment {
    pub fn new(centre_hz: f64, channels: Vec<Channel>) -> Self {
        Self { centre_hz, channels, is_wide: false }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Command {
    /// Marks the start of a scenario.
    Begin(String),
    Switch {
        role: Role,
        on: bool,
    },
    /// `purpose` is what a person is told, if one works the role.
    Pulse {
        role: Role,
        seconds: f64,
        purpose: String,
    },
    /// A role that the rig file names itself. With `seconds`, it is pressed for that long.
    Own {
        name: String,
        on: bool,
        seconds: Option<f64>,
    },
    /// A line for the unit's console.
    Console(String),
    /// Runs the rig file's `prepare`.
    Prepare,
    /// Puts every role and the generator off, and stops the NMEA feed.
    Safe,
    /// Sends the chamber to room temperature, and the supply to its nominal voltage.
    Rest,
    Instrument(Request),
    /// One entry for each receiver. A receiver whose entry is unchanged streams on.
    Tune(Vec<Option<Assignment>>),
    /// Ends early when something is heard or read. With `settle`, it waits on until every receiver has caught up.
    Wait {
        until_s: f64,
        settle: bool,
    },
    Ask(Question),
    Instruct(Instruction),
    /// A person does something to the unit, there and then. A virtual unit knows it by its key.
    Task {
        key: String,
        text: String,
    },
    Feed(Feed),
    Send(String),
    Transmit {
        call: Call,
        channel: Channel,
        /// Added to the carrier, to undo the source's own error.
        #[serde(default)]
        offset_hz: f64,
    },
    /// Several calls, or spoilt ones. Unless it `waits`, they go on while later commands are carried out.
    Broadcast {
        sequence: Sequence,
        channel: Channel,
        offset_hz: f64,
        waits: bool,
    },
    /// A person keys a radiotelephone for a few seconds, and announces the test.
    Key {
        channel: Channel,
        is_low_power: bool,
    },
    /// The signal source sends a NAVTEX message.
    Navtex {
        broadcast: Broadcast,
        channel: Channel,
    },
    /// Ends a scenario. The samples that were held back are kept unless it passed.
    End {
        passed: bool,
    },
}

impl Command {
    /// Its key in a rig file's script, if it is one that a person would carry out.
    pub fn script_key(&self) -> Option<&str> {
        match self {
            Self::Ask(question) => Some(&question.key),
            Self::Task { key, .. } => Some(key),
            Self::Instruct(instruction) => Some(instruction.key()),
            _ => None,
        }
    }
}

/// A transmission on the bench's timeline.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Heard {
    transmission: Transmission,
    /// The receiver's place among those of the rig file.
    pub receiver: usize,
    /// Where the receiver was tuned.
    pub(crate) centre_hz: f64,
    /// When it started, on the bench's clock.
    pub at_s: f64,
    /// How well `at_s` is known.
    pub alignment_s: f64,
    /// What the receiver was adding to its pilot, as a share of the frequency.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) pilot: Option<Estimate>,
    /// It is the rig's own DSC source.
    #[serde(skip)]
    pub(crate) by_rig: bool,
    /// The number of its segment in the evidence.
    pub(crate) evidence: u64,
    #[serde(skip)]
    pub(crate) segment: Option<Arc<Segment>>,
}

impl Heard {
    pub(crate) fn at(transmission: Transmission, receiver: usize, at_s: f64, alignment_s: f64) -> Self {
        Self {
            transmission,
            receiver,
            centre_hz: 0.0,
            at_s,
            alignment_s,
            pilot: None,
            by_rig: false,
            evidence: 0,
            segment: None,
        }
    }

    /// `origin_s` is the bench time of the receiver's first sample.
    pub(crate) fn all_of(
        received: Received,
        receiver: usize,
        centre_hz: f64,
        origin_s: f64,
        alignment_s: f64,
    ) -> impl Iterator<Item = Self> {
        let Received { segment, transmissions, pilot } = received;
        transmissions.into_iter().map(move |transmission| Self {
            at_s: origin_s + transmission.start_s,
            transmission,
            receiver,
            centre_hz,
            alignment_s,
            pilot,
            by_rig: false,
            evidence: 0,
            segment: Some(Arc::clone(&segment)),
        })
    }

    /// When it ended, on the bench's clock.
    pub fn until_s(&self) -> f64 {
        self.at_s + self.end_s - self.start_s
    }

    /// The same, less a reading that is not to be judged.
    pub fn without_reading(mut self, name: &str) -> Self {
        self.transmission.readings.remove(name);
        self
    }

    pub(crate) fn transmission_mut(&mut self) -> &mut Transmission {
        &mut self.transmission
    }
}

impl Deref for Heard {
    type Target = Transmission;

    fn deref(&self) -> &Transmission {
        &self.transmission
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[expect(clippy::large_enum_variant, reason = "most inputs are the large one")]
pub(crate) enum Input {
    Heard(Heard),
    /// A line from the unit's NMEA port.
    Line {
        at_s: f64,
        text: String,
    },
    /// A line from its console.
    Console {
        at_s: f64,
        text: String,
        is_crash: bool,
    },
    /// A line that the rig sent to its NMEA port.
    Sent {
        at_s: f64,
        text: String,
    },
    TruePosition {
        at_s: f64,
        position: Position,
    },
    /// What a receiver said of itself when it was opened.
    Device {
        receiver: usize,
        device: Device,
    },
    /// The radio's port could not be opened while the radio was off, for this cause.
    PortAbsent(String),
    /// Why the signal source may not have sent what it was last given.
    SourceInDoubt(String),
    /// What a receiver shows when nothing is being sent.
    Background {
        receiver: usize,
        centre_hz: f64,
        background: Background,
    },
}

impl Input {
    pub fn show_all(inputs: &[Self], operator: &dyn Operator) {
        for input in inputs {
            match input {
                Self::Heard(heard) => operator.show(Sight::Heard {
                    transmission: heard,
                    receiver: heard.receiver,
                    centre_hz: heard.centre_hz,
                    pilot: heard.pilot,
                }),
                Self::Device { receiver, device } => operator.show(Sight::Device { receiver: *receiver, device }),
                _ => {}
            }
        }
    }

    pub fn ends_a_wait(&self) -> bool {
        matches!(self, Self::Heard(_) | Self::Line { .. } | Self::Console { .. })
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Outcome {
    /// The command took effect between these times. For a pulse they are its ends.
    pub began_s: f64,
    pub ended_s: f64,
    /// How far either time may be out.
    pub timing_s: f64,
    /// A wait ran its whole course.
    pub completed: bool,
    pub inputs: Vec<Input>,
    pub answer: Option<Answer>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reply: Option<Reply>,
    /// A file says that a condition was applied to a real unit, and nobody saw that it holds now.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_hearsay: bool,
    pub stop: Option<Stop>,
    /// Why this could not be written to the journal.
    #[serde(skip)]
    pub record_loss: Option<String>,
}

pub(crate) trait Equipment {
    fn perform(&mut self, command: &Command) -> Outcome;
}
