//! GNSS sentences. The `nmea` crate reads them, but cannot write.

use chrono::{DateTime, NaiveTime, Utc};

use super::sentence::compose;
use crate::protocol::Position;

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

/// The position and UTC time in an RMC, GGA, GLL or GNS sentence that claims a valid fix.
pub(crate) fn read_fix(line: &str) -> Option<(Position, NaiveTime)> {
    use nmea::ParseResult;
    use nmea::sentences::rmc::RmcStatusOfFix;
    let text = line[line.rfind('$')?..].trim_end();
    if !text.is_ascii() || !matches!(text.get(3..6)?, "RMC" | "GGA" | "GLL" | "GNS") {
        return None;
    }
    let (lat, lon, time) = match nmea::parse_str(text).ok()? {
        ParseResult::RMC(fix) if fix.status_of_fix != RmcStatusOfFix::Invalid => (fix.lat, fix.lon, fix.fix_time),
        ParseResult::GGA(fix) if fix.fix_type?.is_valid() => (fix.latitude, fix.longitude, fix.fix_time),
        ParseResult::GLL(fix) if fix.valid => (fix.latitude, fix.longitude, fix.fix_time),
        ParseResult::GNS(fix) => (fix.lat, fix.lon, fix.fix_time),
        _ => return None,
    };
    Some((Position::checked(lat?, lon?)?, time?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::protocol::seeded())]
        #[test]
        fn the_nmea_crate_reads_what_we_write(lat in -90.0..90.0, lon in -180.0..180.0, second in 1e9 as i64..2e9 as i64) {
            let (position, utc) = (Position { lat, lon }, DateTime::from_timestamp(second, 0).unwrap());
            let sentences = fix_sentences(position, utc, 12.3, 359.9);
            prop_assert!(sentences.iter().all(|line| line.len() <= 80 && nmea::parse_str(line).is_ok()));
            for line in &sentences[..3] {
                let (read, time) = read_fix(line).unwrap();
                prop_assert!(read.distance_m(position) < 0.2 && time == utc.time());
            }
        }
    }
}
