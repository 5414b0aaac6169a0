//! What a message says, in the terms of the sentences that say the same.
//!
//! ```text
//! 129808: 0 format | 1 category | 2 address, 5 | 7 nature or telecommand | 8 | 9, 15 channels | 21 telephone, of length L
//!         21+L latitude, longitude, time | 33+L casualty, 5 | 38+L end | 39+L expansion follows | 60+L the expansions
//! 126983, 126985: 0 type | 1 system | 2 subsystem | 3 id, 2 | 5 NAME, 8 | 13-15; then 27 state, or 16 language and text
//! ```

use std::collections::BTreeMap;

use super::{
    ADDRESS_CLAIM, AIS_CLASS_A, AIS_CLASS_B, AIS_SAFETY, ALERT, ALERT_TEXT, DSC_CALL, GNSS_FIX, Message, POSITION,
    RADIO, fix, known,
};
use crate::protocol::dsc::symbol::{ACK_GIVEN, ALL_SHIPS, AREA, DISTRESS, DISTRESS_ACK, END, RELAY};
use crate::protocol::dsc::{self, Kind};
use crate::protocol::nmea::{Entry, Meaning, ReportedCall};
use crate::protocol::{Fields, Mmsi, Position};

const SHORTEST_CALL: usize = 62;
const FINER_POSITION: u8 = 100;
const MOST_ALERTS: usize = 1000;
const CUT_SHORT: &str = "it is too short for its PGN";

/// Whether it is active, and its text.
type Alert = (Option<bool>, Option<String>);

/// An alert's state and its text come apart, so each is remembered by its source and its first bytes.
#[derive(Default)]
pub(crate) struct Explainer {
    alerts: BTreeMap<(u8, [u8; 4]), Alert>,
}

/// Each byte is two digits. An MMSI has a tenth one.
fn identity(bytes: [u8; 5]) -> Option<Mmsi> {
    let digits: String = bytes.iter().map(|pair| format!("{pair:02}")).collect();
    (digits.len() == 10 && bytes != [0; 5]).then(|| digits[..9].parse().ok())?
}

fn identity_bytes(mmsi: Option<Mmsi>) -> Vec<u8> {
    mmsi.map_or(vec![0xFF; 5], |mmsi| dsc::id_symbols(mmsi).into())
}

/// Text that starts with its length, which counts its own two bytes.
fn text(message: &Message, at: usize) -> Option<String> {
    let bytes = message.data.get(at + 2..at + usize::from(message.byte(at)?).max(2))?;
    let units: Vec<u16> = match message.byte(at + 1)? {
        0 => bytes.as_chunks().0.iter().map(|pair| u16::from_le_bytes(*pair)).collect(),
        _ => bytes.iter().map(|byte| u16::from(*byte)).collect(),
    };
    Some(String::from_utf16_lossy(&units).split(['\0', '\u{FF}']).next().unwrap_or_default().trim().into())
}

fn position(message: &Message, lat_at: usize, lon_at: usize) -> Option<Position> {
    let degrees = |at| Some(f64::from(i32::from_le_bytes(message.bytes(at)?)) / 1e7);
    Position::checked(degrees(lat_at)?, degrees(lon_at)?)
}

fn call(message: &Message, fields: &mut Fields) -> Option<ReportedCall> {
    let symbol = |at| message.byte(at).filter(|symbol| *symbol < 128);
    let after = 21 + usize::from(message.byte(21).filter(|length| *length != 0xFF).unwrap_or(2)).max(2);
    let (format, category, seventh, end) = (symbol(0), symbol(1), symbol(7), symbol(after + 17));
    let sender = identity(message.bytes(2)?).filter(|_| format != Some(AREA));
    let named = identity(message.bytes(after + 12)?);
    let about_itself = named.is_some() && named == sender;
    // In a call about a distress, the database has the nature there. A radio may put its telecommand there instead.
    let may_be_command = matches!(seventh, Some(DISTRESS_ACK | RELAY));
    let (kind, nature) = match (format, category) {
        (Some(DISTRESS), _) => (Kind::DistressAlert, seventh),
        (_, Some(DISTRESS)) => {
            let command = if about_itself || seventh == Some(DISTRESS_ACK) && format == Some(ALL_SHIPS) {
                DISTRESS_ACK
            } else {
                RELAY
            };
            fields.say(
                "note",
                (command == DISTRESS_ACK && !about_itself).then(|| "it may also be a relay of a man overboard".into()),
            );
            (
                Kind::of(format.unwrap_or(0), category, Some(command), end, about_itself),
                seventh.filter(|_| !may_be_command),
            )
        }
        _ => (Kind::of(format.unwrap_or(0), category, seventh, end, about_itself), None),
    };
    dsc::words::add_format(fields, format);
    dsc::words::add_category(fields, category);
    if kind.is_distress_class() {
        dsc::words::add_nature(fields, nature);
    } else {
        fields.say("purpose", seventh.map(dsc::words::telecommand));
    }
    let position = position(message, after, after + 4);
    let is_finer = |degrees: f64| (60.0 * degrees - (60.0 * degrees).round()).abs() > 1e-4;
    let refined = position.is_some_and(|place| is_finer(place.lat) || is_finer(place.lon));
    Some(ReportedCall {
        kind,
        sender,
        casualty: if kind == Kind::DistressAlert { sender } else { named },
        nature,
        position,
        refined,
    })
}

impl Explainer {
    fn alert(&mut self, message: &Message, fields: &mut Fields) -> Option<Meaning> {
        if self.alerts.len() > MOST_ALERTS {
            self.alerts.clear();
        }
        let (is_active, words) = self.alerts.entry((message.source, message.bytes(1)?)).or_default();
        match message.pgn {
            ALERT => *is_active = Some((2..=5).contains(&message.byte(27)?)),
            _ => *words = Some(text(message, 17)?),
        }
        fields.add("alert", u16::from_le_bytes(message.bytes(3)?));
        fields.add("active", *is_active);
        fields.add("text", words.clone());
        Some(is_active.zip(words.clone()).map_or(Meaning::Other, |(active, text)| Meaning::Alert { text, active }))
    }

    fn meaning(&mut self, message: &Message, fields: &mut Fields) -> Option<Meaning> {
        let fix = |place: Option<Position>| place.map_or(Meaning::Other, Meaning::Fix);
        let mmsi = |at| Some(String::from(Mmsi(u32::from_le_bytes(message.bytes(at)?))));
        match message.pgn {
            DSC_CALL => return call(message, fields).map(Meaning::Call),
            ALERT | ALERT_TEXT => return self.alert(message, fields),
            POSITION => return message.byte(7).map(|_| fix(position(message, 0, 4))),
            GNSS_FIX => {
                return message
                    .byte(31)
                    .map(|_| fix(fix::read(message).and_then(|(place, _, has_fix)| has_fix.then_some(place))));
            }
            RADIO => {
                let tens = u32::from_le_bytes(message.bytes(4)?);
                return Some(if tens < u32::MAX - 1 {
                    Meaning::Tuning { transmit_hz: 10.0 * f64::from(tens) }
                } else {
                    Meaning::Other
                });
            }
            AIS_CLASS_A | AIS_CLASS_B => {
                fields.add("mmsi", mmsi(1)?);
                fields.add("position", message.byte(12).map(|_| position(message, 9, 5))?);
            }
            AIS_SAFETY => {
                fields.add("mmsi", mmsi(1)?);
                fields.add("text", text(message, 6)?);
            }
            129_794 | 129_809 | 129_810 => fields.add("mmsi", mmsi(1)?),
            ADDRESS_CLAIM => fields.add("name", format!("{:016X}", u64::from_le_bytes(message.bytes(0)?))),
            _ => {}
        }
        Some(Meaning::Other)
    }

    /// Its formatter is its PGN, with the name of that if we know it.
    pub fn explain(&mut self, message: &Message, line: &str) -> Entry {
        let mut fields = Fields::default();
        fields.keep("pgn", message.pgn);
        fields.add("source", message.source);
        let name = known(message.pgn).map_or(String::new(), |(name, _)| format!(", {name}"));
        let meaning = self.meaning(message, &mut fields);
        let damage = meaning.is_none().then(|| CUT_SHORT.into());
        Entry {
            line: line.into(),
            formatter: Some(format!("PGN {}{name}", message.pgn)),
            damage,
            meaning: meaning.unwrap_or(Meaning::Other),
            fields,
        }
    }
}

/// The message with which a radio reports a call about a distress. Nothing for any other call.
pub(crate) fn call_message(call: &ReportedCall) -> Option<Message> {
    let is_alert = call.kind == Kind::DistressAlert;
    let format = if is_alert { DISTRESS } else { ALL_SHIPS };
    let place = call
        .position
        .map_or([i32::MAX; 2], |place| [place.lat, place.lon].map(|degrees| (degrees * 1e7).round() as i32));
    let end = if call.kind == Kind::DistressRelayAck { ACK_GIVEN } else { END };
    let mut data = [
        &[format, DISTRESS][..],
        &identity_bytes(call.sender),
        &[call.nature.filter(|_| call.kind.is_distress_class())?, 100],
        &[0xFF; 12],
        &[2, 1],
        &place.map(i32::to_le_bytes).concat(),
        &[0xFF; 4],
        &identity_bytes(call.casualty.filter(|_| !is_alert)),
        &[end, 0xFC | u8::from(call.refined)],
    ]
    .concat();
    data.resize(SHORTEST_CALL, 0xFF);
    data.extend(call.refined.then_some([FINER_POSITION, 2, 1]).into_iter().flatten());
    Some(Message::broadcast(4, DSC_CALL, &[&data]))
}

/// A warning's state and its text.
pub(crate) fn alert_messages(words: &str, is_active: bool) -> [Message; 2] {
    let (head, words) =
        ([&[0x15, 0, 0, 13, 0][..], &[0; 8], &[0, 0, 1]].concat(), &words.as_bytes()[..words.len().min(100)]);
    [
        Message::broadcast(2, ALERT, &[&head, &[0xC0], &[0xFF; 8], &[0x11, 0, if is_active { 2 } else { 1 }]]),
        Message::broadcast(2, ALERT_TEXT, &[&head, &[0, words.len() as u8 + 2, 1], words, &[2, 1]]),
    ]
}
