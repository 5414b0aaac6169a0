//! The lines in which gateways and logs carry NMEA 2000.

use serde::Deserialize;

use super::{EVERYONE, LONGEST_MESSAGE, Message, known};
use crate::text::hex;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Piece {
    Frame(Message),
    Whole(Message),
}

/// What a gateway speaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, schemars::JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Gateway {
    /// The RAW form of Yacht Devices
    #[serde(alias = "raw")]
    YachtDevices,
    /// The serial form of many CAN adapters
    Slcan,
}

fn octets(digits: &str) -> Option<Vec<u8>> {
    let is_hex = digits.len() <= 2 * LONGEST_MESSAGE && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    let octet = |at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
    is_hex.then(|| (0..digits.len()).step_by(2).map(octet).collect())?
}

fn spaced(words: &[&str]) -> Option<Vec<u8>> {
    words.iter().all(|word| word.len() == 2).then(|| octets(&words.concat()))?
}

fn frame(identifier: &str, data: Vec<u8>) -> Option<Piece> {
    let identifier = u32::from_be_bytes(octets(identifier)?.try_into().ok()?);
    (identifier < 1 << 29 && (1..=8).contains(&data.len())).then(|| Piece::Frame(Message::of_frame(identifier, data)))
}

/// `T`, the identifier, the length and the data. Some adapters add a time of four digits.
fn slcan(line: &str) -> Option<Piece> {
    let rest = line.strip_prefix('T')?;
    let (digits, data) = (2 * rest.get(8..9)?.parse::<usize>().ok()?, rest.get(9..)?);
    frame(rest.get(..8)?, octets(data.get(..digits).filter(|_| [digits, digits + 4].contains(&data.len()))?)?)
}

/// The canboat project's plain form: time, priority, PGN, source, destination, length and data.
fn plain(line: &str) -> Option<Piece> {
    let fields: Vec<&str> = line.split(',').map(str::trim).collect();
    let [_, priority, pgn, source, destination, length, data @ ..] = &fields[..] else { return None };
    let data = spaced(data).filter(|data| length.parse() == Ok(data.len()) && !data.is_empty())?;
    let (priority, pgn) =
        (priority.parse().ok().filter(|level| *level < 8)?, pgn.parse().ok().filter(|pgn| *pgn < 1 << 18)?);
    let message = Message { priority, pgn, source: source.parse().ok()?, destination: destination.parse().ok()?, data };
    let is_frame = message.data.len() <= 8 && known(pgn).is_some_and(|(_, is_fast)| is_fast);
    Some(if is_frame { Piece::Frame(message) } else { Piece::Whole(message) })
}

/// `$PCDIN` holds a whole message. `$MXPGN` holds a frame, with its bytes reversed.
fn wrapped(line: &str) -> Option<Piece> {
    let (body, sum) = line[line.find('$')? + 1..].split_once('*')?;
    let fields: Vec<&str> = body.split(',').collect();
    let pgn = u32::from_str_radix(fields.get(1)?, 16).ok().filter(|pgn| *pgn < 1 << 18)?;
    let message = |priority, source, data| Message { priority, pgn, source, destination: EVERYONE, data };
    match fields[..] {
        _ if octets(sum)? != [body.bytes().fold(0, |sum, byte| sum ^ byte)] => None,
        ["PCDIN", _, _, source, data] => Some(Piece::Whole(message(7, *octets(source)?.first()?, octets(data)?))),
        ["MXPGN", _, word, data] => {
            let [head, source] = octets(word)?.try_into().ok()?;
            let frame = message(head >> 4 & 7, source, octets(data)?.into_iter().rev().collect());
            Some(if frame.data.len() > 8 { Piece::Whole(frame) } else { Piece::Frame(frame) })
        }
        _ => None,
    }
}

/// One line, in any of the usual forms.
pub(crate) fn read_line(line: &str) -> Option<Piece> {
    let line = line.trim_matches(|c: char| c.is_whitespace() || c.is_control());
    let words: Vec<&str> = line.split_whitespace().collect();
    let bracketed = words.iter().position(|word| word.starts_with('[') && word.ends_with(']')).filter(|at| *at > 0);
    let found = match (&words[..], bracketed) {
        // candump, old and new, on a screen and in a log.
        (_, Some(at)) => {
            let length: usize = words[at].trim_matches(['[', ']']).parse().ok().filter(|length| *length <= 8)?;
            frame(
                words[at - 1].trim_start_matches("<0x").trim_end_matches('>'),
                spaced(words.get(at + 1..at + 1 + length)?)?,
            )
        }
        ([.., last] | [.., last, "R" | "T"], _) if last.contains('#') => {
            last.split_once('#').and_then(|(identifier, data)| frame(identifier, octets(data)?))
        }
        // Yacht Devices.
        ([_, "R" | "T", identifier, data @ ..], _) => frame(identifier, spaced(data)?),
        // Actisense.
        ([time, route, pgn, data], _) if time.starts_with('A') && route.len() == 5 => {
            let [source, destination, priority] = octets(&format!("{route}0"))?.try_into().ok()?;
            let pgn = u32::from_str_radix(pgn, 16).ok().filter(|pgn| *pgn < 1 << 18)?;
            Some(Piece::Whole(Message { priority: priority >> 4 & 7, pgn, source, destination, data: octets(data)? }))
        }
        ([identifier, data @ ..], _) => spaced(data).and_then(|data| frame(identifier, data)),
        _ => None,
    };
    found.or_else(|| slcan(line)).or_else(|| plain(line)).or_else(|| wrapped(line))
}

impl Message {
    /// In the plain form, which holds a whole message.
    pub fn line(&self, time: &str) -> String {
        let data: Vec<String> = self.data.iter().map(|byte| format!("{byte:02x}")).collect();
        let Self { priority, pgn, source, destination, .. } = self;
        format!("{time},{priority},{pgn},{source},{destination},{},{}", data.len(), data.join(","))
    }
}

impl Gateway {
    /// What opens it at 250 kbit/s.
    pub fn opening(self) -> &'static str {
        if self == Self::Slcan { "C\rS5\rO\r" } else { "" }
    }

    /// What has it send a frame.
    pub fn line(self, frame: &Message) -> String {
        let (identifier, data) = (frame.identifier(), frame.data.iter().map(|byte| format!(" {byte:02X}")));
        match self {
            Self::YachtDevices => format!("{identifier:08X}{}\r\n", data.collect::<String>()),
            Self::Slcan => format!("T{identifier:08X}{}{}\r", frame.data.len(), hex(&frame.data).to_uppercase()),
        }
    }

    /// Whether a line is only its word that it has sent one of our own frames.
    pub fn is_echo(self, line: &str) -> bool {
        self == Self::YachtDevices && line.split_whitespace().nth(1) == Some("T")
    }
}
