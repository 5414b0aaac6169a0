//! A GNSS receiver's second, from and to the RMC sentence that says the same.
//!
//! ```text
//! 129025: latitude i32, longitude i32, in 1e-7 degree
//! 129026: SID | reference | course u16 in 1e-4 rad | speed u16 in 0.01 m/s | reserved
//! 129029: SID | date u16 | time u32 in 0.1 ms | latitude, longitude i64 in 1e-16 degree | altitude i64 | system 4 bits,
//!         method 4 | integrity | satellites | HDOP | PDOP | geoid i32 | stations
//! 126992: SID | source | date | time
//! ```

use chrono::{DateTime, NaiveDateTime, Timelike};

use super::{COURSE, GNSS_FIX, Message, POSITION, SYSTEM_TIME};
use crate::protocol::Position;
use crate::protocol::nmea::{Framer, compose, gnss};

const METRES_PER_S_PER_KNOT: f64 = 1852.0 / 3600.0;
const DAY_S: i64 = 86_400;
const METHOD_BYTE: usize = 31;

/// What a line of the feed becomes. An RMC gives a fix, or if it is void says that there is none. A line that is broken
/// gives a fix that is cut short. Any other sentence gives nothing.
pub(crate) fn from_sentence(line: &str) -> Vec<Message> {
    let cut_short = || vec![Message::broadcast(3, GNSS_FIX, &[&line.as_bytes()[..line.len().min(20)], &[0; 9]])];
    let Some(sentence) = Framer::default().find(line).filter(|sentence| sentence.damage.is_none()) else {
        return cut_short();
    };
    if sentence.formatter != "RMC" {
        return Vec::new();
    }
    let field = |number| sentence.field(number).unwrap_or_default();
    let as_if_valid =
        compose(&format!("GPRMC,{},A,{},{},{},{},,,,,,A", field(1), field(3), field(4), field(5), field(6)));
    let utc = NaiveDateTime::parse_from_str(&format!("{} {}", field(9), field(1)), "%d%m%y %H%M%S%.f").ok();
    let Some((gnss::Fix { position, .. }, utc)) = gnss::read_fixes(&as_if_valid).next().zip(utc) else {
        return cut_short();
    };
    let (has_fix, sid) = (gnss::read_fixes(line).next().is_some(), [(utc.num_seconds_from_midnight() % 250) as u8]);
    let date = ((utc.and_utc().timestamp() / DAY_S) as u16).to_le_bytes();
    let time = (utc.num_seconds_from_midnight() * 10_000).to_le_bytes();
    let [lat, lon] = [position.lat, position.lon].map(|degrees| ((degrees * 1e16) as i64).to_le_bytes());
    let quality = [u8::from(has_fix) << 4, 0xFC, if has_fix { 9 } else { 0 }, 90, 0, 180, 0];
    let parts: [&[u8]; 9] =
        [&sid, &date, &time, &lat, &lon, &5_000_000i64.to_le_bytes(), &quality, &4700i32.to_le_bytes(), &[0]];
    let mut messages = vec![Message::broadcast(3, GNSS_FIX, &parts)];
    if has_fix {
        let [lat, lon] = [position.lat, position.lon].map(|degrees| ((degrees * 1e7).round() as i32).to_le_bytes());
        let [knots, degrees] = [7, 8].map(|number| field(number).parse::<f64>().unwrap_or_default());
        let [course, speed] = [degrees.to_radians() * 1e4, knots * METRES_PER_S_PER_KNOT * 100.0]
            .map(|figure| (figure.round() as u16).to_le_bytes());
        messages.extend([
            Message::broadcast(2, POSITION, &[&lat, &lon]),
            Message::broadcast(2, COURSE, &[&sid, &[0xFC], &course, &speed, &[0xFF; 2]]),
            Message::broadcast(3, SYSTEM_TIME, &[&sid, &[0xF0], &date, &time]),
        ]);
    }
    messages
}

/// The place and the time of a 129029, and whether its method is one that gives a fix. Dead reckoning is not.
pub(super) fn read(message: &Message) -> Option<(Position, Option<DateTime<chrono::Utc>>, bool)> {
    let degrees = |at| Some(i64::from_le_bytes(message.bytes(at)?) as f64 / 1e16);
    let position = Position::checked(degrees(7)?, degrees(15)?).filter(|_| message.pgn == GNSS_FIX)?;
    let (days, time) =
        (u16::from_le_bytes(message.bytes(1)?), i64::from(u32::from_le_bytes(message.bytes(3)?) / 10_000));
    let utc =
        DateTime::from_timestamp(i64::from(days) * DAY_S + time, 0).filter(|_| days < u16::MAX - 1 && time <= DAY_S);
    Some((position, utc, matches!(message.byte(METHOD_BYTE)? >> 4, 1..=5 | 7 | 8)))
}

/// The RMC that says what a 129029 does.
pub(crate) fn to_sentence(message: &Message) -> Option<String> {
    let (position, utc, has_fix) = read(message)?;
    let valid = gnss::fix_sentences(position, utc?, 0.0, 0.0).into_iter().next()?;
    Some(if has_fix { valid } else { compose(&valid[1..valid.len() - 3].replacen(",A,", ",V,", 1)) })
}
