//! A call's symbols, and what they mean (ITU-R M.493 Tables A1-4.1 to A1-4.10).
//!
//! ```text
//! alert:   112 112 |         |          | self | DIST                              | end | check
//! others:  F   F   | address | category | self | telecommand | casualty, DIST      | end | check
//!                                                            | telecommand 2, message 2
//! DIST = nature | position (5) | time (2) | subsequent communication.  All-ships calls have no address.
//! ```

use serde::{Deserialize, Serialize};

use super::expansion::{Expansion, refine};
use super::field::{area_words, check_character, decode_id, decode_position, digits, frequency_element};
use super::symbol::*;
use super::words;
use crate::protocol::position::signed;
use crate::protocol::{Fields, Mmsi, Position};

/// Stands for a symbol that could not be read.
pub(crate) const UNREADABLE: u8 = u8::MAX;

/// What a call is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    DistressAlert,
    DistressAck,
    SelfCancel,
    DistressRelay,
    DistressRelayAck,
    Test,
    TestAck,
    PositionRequest,
    PositionReply,
    Poll,
    PollAck,
    UnableToComply,
    Acs,
    Automatic,
    Individual,
    IndividualAck,
    Group,
    Area,
    AllShips,
    Unknown,
}

impl Kind {
    /// Whether the call belongs to distress traffic, and so alarms those who hear it.
    pub fn is_distress_class(self) -> bool {
        use Kind::*;
        matches!(self, DistressAlert | DistressAck | SelfCancel | DistressRelay | DistressRelayAck)
    }

    /// Tells a call by the symbols that sentences also carry. `about_itself`: the casualty is the sender.
    pub(crate) fn of(
        format: u8,
        category: Option<u8>,
        telecommand: Option<u8>,
        end: Option<u8>,
        about_itself: bool,
    ) -> Self {
        let either = |request, answer| if end == Some(ACK_GIVEN) { answer } else { request };
        match (format, telecommand) {
            (DISTRESS, _) => Self::DistressAlert,
            _ if !FORMATS.contains(&format) => Self::Unknown,
            (_, Some(DISTRESS_ACK)) if about_itself => Self::SelfCancel,
            (_, Some(DISTRESS_ACK)) => Self::DistressAck,
            (_, Some(RELAY)) => either(Self::DistressRelay, Self::DistressRelayAck),
            (AREA, _) => Self::Area,
            (GROUP, _) => Self::Group,
            (ALL_SHIPS, _) => Self::AllShips,
            (AUTOMATIC, _) => Self::Automatic,
            (_, Some(UNABLE)) => Self::UnableToComply,
            _ if category == Some(ACS) => Self::Acs,
            (_, Some(TEST)) => either(Self::Test, Self::TestAck),
            (_, Some(POSITION)) => either(Self::PositionRequest, Self::PositionReply),
            (_, Some(POLL)) => either(Self::Poll, Self::PollAck),
            _ => either(Self::Individual, Self::IndividualAck),
        }
    }
}

impl Kind {
    /// Its name for people. [`std::fmt::Display`] gives the one for programs.
    pub(crate) fn in_words(self) -> String {
        match self {
            Self::Acs => "automatic connection call".into(),
            Self::Test | Self::Automatic | Self::Individual | Self::Group | Self::Area | Self::Unknown => {
                format!("{self} call")
            }
            Self::AllShips => "all-ships call".into(),
            Self::SelfCancel => "self-cancel".into(),
            _ => self.to_string().replace("-ack", "-acknowledgement").replace('-', " "),
        }
    }
}

impl std::fmt::Display for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

/// The distress information, which acknowledgements, cancels and relays copy from the alert.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Distress(pub(super) [u8; 9]);

impl Distress {
    /// The nature's symbol, 100 to 112.
    pub fn nature(self) -> u8 {
        self.0[0]
    }

    /// The hour and minute of the fix, UTC.
    pub fn fix_time(self) -> Option<(u8, u8)> {
        (self.0[6] < 24 && self.0[7] < 60).then_some((self.0[6], self.0[7]))
    }

    /// The symbol for the communication that is to follow.
    pub fn subsequent(self) -> u8 {
        self.0[8]
    }

    /// Whether the position holds the ten nines that mean unknown.
    pub fn position_is_unknown(self) -> bool {
        self.0[1..6] == [99; 5]
    }
}

/// One call, after time diversity is resolved.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Call {
    /// The format twice, the body, the end and the check.
    pub(crate) symbols: Vec<u8>,
    pub(crate) expansion: Option<Expansion>,
}

impl Call {
    /// Takes the format twice, the body, the end and the check character; and likewise any expansion.
    pub fn from_symbols(symbols: Vec<u8>, expansion: Option<Vec<u8>>) -> Self {
        Self { symbols, expansion: expansion.map(Expansion) }
    }

    pub(super) fn format(&self) -> u8 {
        self.symbols.first().copied().unwrap_or(UNREADABLE)
    }

    pub(super) fn body(&self) -> &[u8] {
        self.symbols.get(2..self.symbols.len().saturating_sub(2)).unwrap_or_default()
    }

    pub(super) fn end(&self) -> Option<u8> {
        self.symbols.iter().rev().nth(1).copied()
    }

    fn sender_index(&self) -> usize {
        match self.format() {
            DISTRESS => 0,
            ALL_SHIPS => 1,
            _ => 6,
        }
    }

    pub(super) fn category(&self) -> Option<u8> {
        self.body().get(self.sender_index().checked_sub(1)?).copied()
    }

    /// Everything after the sender's identity.
    pub(super) fn messages(&self) -> &[u8] {
        self.body().get(self.sender_index() + 5..).unwrap_or_default()
    }

    pub(super) fn telecommand(&self) -> Option<u8> {
        self.messages().first().copied().filter(|_| self.format() != DISTRESS)
    }

    /// Why the call cannot be trusted.
    pub fn damage(&self) -> Option<&'static str> {
        if self.symbols.iter().any(|symbol| *symbol > 127) {
            Some("a symbol is unreadable in both of its copies")
        } else if self.symbols.len() < 9 || !self.end().is_some_and(|end| ENDS.contains(&end)) {
            Some("the call has no end")
        } else if self.symbols[0] != self.symbols[1] || !FORMATS.contains(&self.format()) {
            Some("the format is unassigned, or its two copies differ")
        } else if check_character(&self.symbols[1..]) != 0 {
            Some("the error-check character is wrong")
        } else {
            None
        }
    }

    /// What the call is for.
    pub fn kind(&self) -> Kind {
        let about_itself = self.sender().is_some() && self.messages().get(1..6).and_then(decode_id) == self.sender();
        Kind::of(self.format(), self.category(), self.telecommand(), self.end(), about_itself)
    }

    /// The station that sent it.
    pub fn sender(&self) -> Option<Mmsi> {
        decode_id(self.body().get(self.sender_index()..self.sender_index() + 5)?)
    }

    /// The tenth digit of the sender's identity, which tells the sets of one ship apart under ITU-R M.1080.
    pub fn sender_suffix(&self) -> Option<u8> {
        self.sender().and(self.body().get(self.sender_index() + 4)).map(|pair| pair % 10)
    }

    /// Whether it is sent to an area that holds a place.
    pub(crate) fn is_for_area_with(&self, place: Position) -> bool {
        let Some(&[a, b, c, height, width]) = self.body().get(..5).filter(|_| self.format() == AREA) else {
            return false;
        };
        let north = signed(f64::from(a % 10) * 10.0 + f64::from(b / 10), a / 10 >= 2);
        let west = signed(f64::from(b % 10) * 100.0 + f64::from(c), a / 10 % 2 == 1);
        (0.0..=f64::from(height)).contains(&(north - place.lat))
            && (place.lon - west).rem_euclid(360.0) <= f64::from(width)
    }

    /// The station or group that it is sent to.
    pub fn address(&self) -> Option<Mmsi> {
        decode_id(self.body().get(..5).filter(|_| matches!(self.format(), GROUP | INDIVIDUAL | AUTOMATIC))?)
    }

    /// Whether it has the format of a call to a group.
    pub fn is_to_a_group(&self) -> bool {
        self.format() == GROUP
    }

    /// Whether its sender calls for help for itself: by an alert, or by the relay of a class M device in closed loop.
    pub fn is_call_for_help(&self) -> bool {
        self.kind() == Kind::DistressAlert || self.kind() == Kind::DistressRelay && self.casualty() == self.sender()
    }

    /// The ship in distress.
    pub fn casualty(&self) -> Option<Mmsi> {
        match self.kind() {
            Kind::DistressAlert => self.sender(),
            kind => decode_id(self.messages().get(1..6).filter(|_| kind.is_distress_class())?),
        }
    }

    /// The distress information.
    pub fn distress(&self) -> Option<Distress> {
        let first = if self.format() == DISTRESS { 0 } else { 6 };
        self.messages().get(first..first + 9).filter(|_| self.kind().is_distress_class())?.try_into().ok().map(Distress)
    }

    pub(crate) fn position_digits(&self) -> Option<String> {
        match (self.distress(), self.messages()) {
            (Some(distress), _) => digits(&distress.0[1..6]),
            (_, [POSITION, _, rest @ ..] | [_, _, 55, rest @ ..]) => digits(rest.get(..5)?),
            _ => None,
        }
    }

    /// The position, refined by a good expansion.
    pub fn position(&self) -> Option<Position> {
        let position = decode_position(&self.position_digits()?)?;
        Some(self.position_fractions().map_or(position, |fractions| refine(position, &fractions)))
    }

    /// The eight digits with which a good expansion refines the position.
    pub fn position_fractions(&self) -> Option<String> {
        self.expansion.as_ref()?.position_fractions()
    }

    /// Whether an expansion follows the call, good or not.
    pub fn has_expansion(&self) -> bool {
        self.expansion.is_some()
    }

    /// Every field, other than kind, sender, casualty and position.
    pub fn fields(&self) -> Fields {
        let mut fields = Fields::default();
        words::add_format(&mut fields, Some(self.format()));
        if self.format() == AREA {
            fields.add("area", self.body().get(..5).and_then(area_words));
        } else if let Some(address) = self.address() {
            fields.add("address", address);
        }
        if let Some(category) = self.category() {
            words::add_category(&mut fields, Some(category));
            fields.keep("telecommand_1", self.telecommand());
            fields.say("purpose", self.telecommand().map(words::telecommand));
        }
        if let Some(distress) = self.distress() {
            words::add_nature(&mut fields, Some(distress.nature()));
            add_time(&mut fields, distress.fix_time().map(|(hour, minute)| format!("{hour:02}{minute:02}")));
            fields.keep("subsequent", distress.0[8]);
            fields.say("to be followed by", words::telecommand(distress.0[8]));
        } else if let [_, second, message @ ..] = self.messages() {
            fields.keep("telecommand_2", second);
            fields.say("detail", words::second_telecommand(*second));
            self.second_message(message, &mut fields);
        }
        fields.keep("eos", self.end());
        fields.say("acknowledgement", self.end().filter(|_| self.damage().is_none()).map(words::end));
        if let Some(expansion) = &self.expansion {
            expansion.describe(&mut fields);
        }
        fields
    }

    fn second_message(&self, message: &[u8], fields: &mut Fields) {
        if self.kind() == Kind::PositionReply {
            return add_time(fields, message.get(6..8).and_then(digits).filter(|time| time != "8888"));
        }
        if message.first() != Some(&55) {
            let (receive, length) = frequency_element(message);
            let (transmit, _) = frequency_element(message.get(length..).unwrap_or_default());
            for (name, element) in [("receive", receive), ("transmit", transmit)] {
                element.inspect(|element| fields.add(name, element));
            }
        }
        // A telephone number opens with 105 if a zero pads it to an even length, or else 106.
        if let Some(at) = message.iter().position(|symbol| matches!(symbol, 105 | 106)) {
            let number = digits(&message[at + 1..]);
            fields.add("telephone", number.as_ref().and_then(|number| number.get(usize::from(message[at] == 105)..)));
        }
    }
}

fn add_time(fields: &mut Fields, digits: Option<String>) {
    fields.say("time of the position", digits.as_deref().and_then(words::time).unwrap_or("not available".into()));
    fields.keep("utc", digits);
}
