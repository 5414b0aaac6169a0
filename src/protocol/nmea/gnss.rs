//! GNSS sentences. The `nmea` crate cannot write them, and refuses the short forms of older receivers, so it is the
//! tests' independent reader.

use chrono::{DateTime, NaiveTime, Utc};

use super::sentence::{Framer, Sentence, compose};
use crate::protocol::{Fields, Position};

fn coordinate(degrees: f64, width: usize, letters: [char; 2]) -> String {
    let units = (degrees.abs() * 600_000.0).round() as u64;
    let letter = letters[usize::from(degrees < 0.0)];
    format!("{:0width$}{:07.4},{letter}", units / 600_000, (units % 600_000) as f64 / 1e4)
}

/// One second's RMC, GGA, GLL and ZDA.
pub(crate) fn fix_sentences(
    position: Position,
    utc: DateTime<Utc>,
    speed_knots: f64,
    course_degrees: f64,
) -> Vec<String> {
    let place = format!("{},{}", coordinate(position.lat, 2, ['N', 'S']), coordinate(position.lon, 3, ['E', 'W']));
    let time = utc.format("%H%M%S.00");
    [
        format!("GPRMC,{time},A,{place},{speed_knots:.1},{course_degrees:.1},{},,,A", utc.format("%d%m%y")),
        format!("GPGGA,{time},{place},1,09,0.9,5.0,M,47.0,M,,"),
        format!("GPGLL,{place},{time},A,A"),
        format!("GPZDA,{time},{},00,00", utc.format("%d,%m,%Y")),
    ]
    .iter()
    .map(|body| compose(body))
    .collect()
}

/// Where a receiver says that it is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Fix {
    pub position: Position,
    pub utc: Option<NaiveTime>,
}

/// Reads `DDMM.mm` and its letter.
fn degrees(sentence: &Sentence, field: usize, [positive, negative]: [&str; 2]) -> Option<f64> {
    let digits = sentence.field(field).filter(|text| text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.'))?;
    let number: f64 = digits.parse().ok()?;
    let size = (number % 100.0 < 60.0).then(|| (number / 100.0).floor() + number % 100.0 / 60.0)?;
    match sentence.field(field + 1)? {
        letter if letter == positive => Some(size),
        letter if letter == negative => Some(-size),
        _ => None,
    }
}

/// The fields of the latitude and of the time, and whether a fix is claimed. Dead reckoning is no fix.
fn layout(sentence: &Sentence) -> Option<(usize, usize, bool)> {
    let is_fixing = |modes: &str| modes.chars().any(|mode| !matches!(mode, 'N' | 'E'));
    let mode_allows = |field| sentence.field(field).is_none_or(is_fixing);
    Some(match sentence.formatter.as_str() {
        "RMC" => (3, 1, sentence.field(2) == Some("A") && mode_allows(12)),
        "GGA" => (2, 1, sentence.field(6).is_some_and(|quality| !matches!(quality, "0" | "6"))),
        // The oldest form ends with the longitude.
        "GLL" => (1, 5, (sentence.fields.len() < 6 || sentence.field(6) == Some("A")) && mode_allows(7)),
        "GNS" => (2, 1, sentence.field(6).is_some_and(is_fixing)),
        _ => return None,
    })
}

impl Fix {
    pub(super) fn of(sentence: &Sentence) -> Option<Self> {
        let (lat, time, _) = layout(sentence).filter(|(.., has_fix)| *has_fix && sentence.damage.is_none())?;
        Some(Self {
            position: Position::checked(degrees(sentence, lat, ["N", "S"])?, degrees(sentence, lat + 2, ["E", "W"])?)?,
            utc: sentence.field(time).and_then(|time| NaiveTime::parse_from_str(time, "%H%M%S%.f").ok()),
        })
    }
}

/// Says in words what a position sentence holds, and whether it is one.
pub(super) fn describe(sentence: &Sentence, fields: &mut Fields) -> bool {
    match Fix::of(sentence) {
        Some(fix) => fields.say("time of the fix", fix.utc.map(|utc| format!("{} UTC", utc.format("%H:%M:%S")))),
        None => fields.say("position", layout(sentence).map(|_| "no fix".to_owned())),
    }
    layout(sentence).is_some()
}

/// The fixes in a line's RMC, GGA, GLL and GNS sentences.
pub(crate) fn read_fixes(line: &str) -> impl Iterator<Item = Fix> {
    let framer = Framer::default();
    framer.pieces(line).into_iter().filter_map(move |piece| Fix::of(&framer.find(piece)?))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
            #![proptest_config(crate::protocol::seeded())]
            #[test]
            fn the_nmea_crate_reads_what_we_write(lat in -90.0..90.0, lon in -180.0..180.0, second in 1e9 as i64..2e9 as i64) {
                let (position, utc) = (Position { lat, lon }, DateTime::from_timestamp(second, 0).unwrap());
                let sentences = fix_sentences(position, utc, 12.3, 359.9);
                prop_assert!(sentences.iter().all(|line| line.len() <= 80 && nmea::parse_str(line).is_ok()));
                for line in &sentences[..3] {
                    let ours = read_fixes(line).next().unwrap();
                    prop_assert!(ours.position.distance_m(position) < 0.2 && ours.utc == Some(utc.time()));
                }
                let nmea::ParseResult::RMC(theirs) = nmea::parse_str(&sentences[0]).unwrap() else { panic!() };
                let read = Position { lat: theirs.lat.unwrap(), lon: theirs.lon.unwrap() };
    prop_assert!(read.distance_m(position) < 0.2);
            }
        }

    #[rstest::rstest]
    #[case("GPGLL,1030.000,S,02015.000,W", true)]
    #[case("GPGLL,1030.000,S,02015.000,W,120000,A", true)]
    #[case("GPGLL,1030.000,S,02015.000,W,120000,V", false)]
    #[case("GPRMC,,A,1030.000,S,02015.000,W,0.0,0.0,010126,,", true)]
    #[case("GPRMC,120000,A,1030.000,S,02015.000,W,0.0,0.0,010126,,,N", false)]
    #[case("GPRMC,120000,A,1060.000,S,02015.000,W,0.0,0.0,010126,,", false)]
    #[case("GPGGA,120000,1030.000,S,02015.000,W,8,,,,,,,,", true)]
    #[case("GPGGA,120000,1030.000,S,02015.000,W,0,,,,,,,,", false)]
    #[case("GNGNS,120000,1030.000,S,02015.000,W,NA,05,,,,,", true)]
    #[case("GNGNS,120000,1030.000,S,02015.000,W,NN,00,,,,,", false)]
    fn a_fix_is_what_its_sentence_claims(#[case] body: &str, #[case] has_fix: bool) {
        let read = read_fixes(&compose(body)).next().map(|fix| fix.position);
        assert_eq!(read, has_fix.then_some(Position { lat: -10.5, lon: -20.25 }));
    }
}
