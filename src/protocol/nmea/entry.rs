//! One explained sentence.

use super::dsc::{self, ReportedCall};
use super::sentence::Framer;
use crate::protocol::ais::AisMessage;
use crate::protocol::{Fields, Position};

/// What a sentence says.
#[derive(Debug, Clone, PartialEq)]
pub enum Meaning {
    Call(ReportedCall),
    Ais(AisMessage),
    Fix(Position),
    Alert { text: String, active: bool },
    Tuning { transmit_hz: f64 },
    Other,
}

/// One sentence of a log, or a line that holds none.
#[derive(Debug, Clone, PartialEq)]
pub struct Entry {
    pub line: String,
    /// The three letters after the talker, if the line holds a sentence.
    pub formatter: Option<String>,
    /// Why the line cannot be trusted.
    pub damage: Option<String>,
    pub meaning: Meaning,
    pub fields: Fields,
}

impl Entry {
    /// The fields that are not of the form that the standard gives them.
    pub fn problems(&self) -> Vec<String> {
        match &self.meaning {
            _ if self.damage.is_some() => Vec::new(),
            Meaning::Call(_) => Framer::default().find(&self.line).map_or(Vec::new(), |call| dsc::problems(&call)),
            Meaning::Ais(message) => Vec::from_iter(message.shortfall()),
            _ => Vec::new(),
        }
    }
}
