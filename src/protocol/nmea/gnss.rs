//! GNSS sentences. The `nmea` crate reads them, once they are in the form that it knows. It cannot write them.

use chrono::{DateTime, NaiveTime, Utc};
use nmea::sentences::rmc::RmcStatusOfFix;
use nmea::sentences::{FaaMode, FixType, parse_gga, parse_gll, parse_gns, parse_rmc};
use nmea::{NmeaSentence, SentenceType};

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

/// The fields of the latitude and of the time, in a sentence that gives a position.
fn layout(sentence: &Sentence) -> Option<(usize, usize)> {
    match sentence.formatter.as_str() {
        "RMC" => Some((3, 1)),
        "GGA" | "GNS" => Some((2, 1)),
        "GLL" => Some((1, 5)),
        _ => None,
    }
}

/// `DDMM.mm` with the leading zeros that some receivers leave out. The crate would take 60 minutes or more as they are.
fn padded(digits: &str, degree_digits: usize) -> Option<String> {
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let is_plain = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
    let whole: u32 = whole.parse().ok().filter(|whole| is_plain && whole % 100 < 60 && *whole <= 18_000)?;
    Some(format!("{whole:0width$}.{fraction}0", width = degree_digits + 2))
        .filter(|_| whole < 10u32.pow(degree_digits as u32 + 2))
}

/// The fields in today's form. Those that a fix does not need are left empty, so that an odd one cannot lose it.
fn mended(sentence: &Sentence) -> Option<String> {
    let (field, (lat, time)) = (|number| sentence.field(number).unwrap_or_default(), layout(sentence)?);
    let place =
        format!("{},{},{},{}", padded(field(lat), 2)?, field(lat + 1), padded(field(lat + 2), 3)?, field(lat + 3));
    // The crate refuses a whole sentence for its time, even if that is only a leap second.
    let is_time = |text: &&str| {
        text.len() >= 6 && NaiveTime::parse_from_str(text, "%H%M%S%.f").is_ok() && text.get(4..6) != Some("60")
    };
    let time = sentence.field(time).filter(is_time).unwrap_or_default();
    // There is a letter for each constellation, and the crate reads only two. Any that has a fix will do.
    let mode = |number| {
        let letters = field(number);
        letters.chars().find(|letter| !matches!(letter, 'N' | 'E')).or(letters.chars().next()).map(String::from)
    };
    Some(match sentence.formatter.as_str() {
        "RMC" => format!("{time},{},{place},,,,,,{}", field(2), mode(12).unwrap_or_default()),
        // Quality 9 is some receivers' word for a differential fix.
        "GGA" => format!("{time},{place},{},,,,,,,,", if field(6) == "9" { "2" } else { field(6) }),
        "GNS" => format!("{time},{place},{},0,,,,,", mode(6)?),
        // The oldest GLL ends with the longitude, or with the time.
        _ => format!(
            "{place},{time},{},{}",
            if sentence.fields.len() < 6 { "A" } else { field(6) },
            mode(7).unwrap_or_default()
        ),
    })
}

impl Fix {
    pub(super) fn of(sentence: &Sentence) -> Option<Self> {
        let data = mended(sentence).filter(|_| sentence.damage.is_none())?;
        let of = |message_id| NmeaSentence { talker_id: "GP", message_id, data: &data, checksum: 0 };
        let by_mode =
            |is_valid: bool, mode: Option<FaaMode>| is_valid.then(|| mode.map_or(FixType::Gps, FixType::from));
        let (lat, lon, utc, quality) = match sentence.formatter.as_str() {
            "RMC" => parse_rmc(of(SentenceType::RMC)).map(|rmc| {
                (rmc.lat, rmc.lon, rmc.fix_time, by_mode(rmc.status_of_fix != RmcStatusOfFix::Invalid, rmc.faa_mode))
            }),
            "GGA" => {
                parse_gga(of(SentenceType::GGA)).map(|gga| (gga.latitude, gga.longitude, gga.fix_time, gga.fix_type))
            }
            "GNS" => {
                parse_gns(of(SentenceType::GNS)).map(|gns| (gns.lat, gns.lon, gns.fix_time, Some(gns.faa_modes.into())))
            }
            _ => parse_gll(of(SentenceType::GLL))
                .map(|gll| (gll.latitude, gll.longitude, gll.fix_time, by_mode(gll.valid, gll.faa_mode))),
        }
        .ok()?;
        // Dead reckoning is no fix. A simulator's is one, as a bench has no other.
        let has_fix = !matches!(quality?, FixType::Invalid | FixType::Estimated);
        Some(Self { position: Position::checked(lat?, lon?).filter(|_| has_fix)?, utc })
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
                let read = read_fixes(line).next().unwrap();
                prop_assert!(read.position.distance_m(position) < 0.2 && read.utc == Some(utc.time()));
            }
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
    #[case("GNGNS,120000,1030.000,S,02015.000,W,NNAN,,,,,,", true)]
    #[case("GPRMC,235960,A,1030,S,2015.,W,fast,,321399,,,A,V", true)]
    #[case("GPGGA,1200,1030.000,S,02015.000,W,9,x", true)]
    #[case("GPGGA,120000,1030.000,S,02015.000,W,6,,,,,,,,", false)]
    #[case("GPGLL,1e3,S,02015.000,W", false)]
    fn a_fix_is_what_its_sentence_claims(#[case] body: &str, #[case] has_fix: bool) {
        let read = read_fixes(&compose(body)).next().map(|fix| fix.position);
        assert_eq!(read, has_fix.then_some(Position { lat: -10.5, lon: -20.25 }));
    }
}
