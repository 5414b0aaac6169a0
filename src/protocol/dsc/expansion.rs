//! ITU-R M.821 expansions: specifiers 100 to 106 with their data, then an end and a check character of their own.

use serde::{Deserialize, Serialize};

use super::field::{check_character, digits};
use crate::protocol::{Fields, Position};

const ENHANCED_POSITION: u8 = 100;
const NAME_CHARACTERS: &[u8] = b"0123456789?ABCDEFGHIJKLMNOPQRSTUVWXYZ.,-/ ";

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Expansion(pub Vec<u8>);

impl Expansion {
    pub(super) fn of_position(fractions: [u8; 4], end: u8) -> Self {
        let mut symbols = [&[ENHANCED_POSITION], &fractions[..], &[end]].concat();
        symbols.push(check_character(&symbols));
        Self(symbols)
    }

    /// The same data after a call that has another end.
    pub(super) fn with_end(&self, end: u8) -> Self {
        let mut symbols = [&self.0[..self.0.len().saturating_sub(2)], &[end]].concat();
        symbols.push(check_character(&symbols));
        Self(symbols)
    }

    pub(crate) fn checks(&self) -> bool {
        self.0.len() > 2 && self.0.iter().all(|symbol| *symbol < 128) && check_character(&self.0) == 0
    }

    /// Each specifier with its data.
    fn items(&self) -> impl Iterator<Item = (u8, &[u8])> {
        let content = if self.checks() { &self.0[..self.0.len() - 2] } else { &[] };
        content.chunk_by(|_, next| !(100..=106).contains(next)).map(|item| (item[0], &item[1..]))
    }

    pub(super) fn position_fractions(&self) -> Option<String> {
        self.items()
            .find(|(specifier, data)| *specifier == ENHANCED_POSITION && data.len() == 4)
            .and_then(|item| digits(item.1))
    }

    pub(super) fn describe(&self, fields: &mut Fields) {
        fields.add("expansion_ok", self.checks());
        for (specifier, data) in self.items() {
            Self::describe_item(specifier, data, fields);
        }
    }

    pub(crate) fn describe_item(specifier: u8, data: &[u8], fields: &mut Fields) {
        let number = digits(data).and_then(|digits| digits.parse::<u32>().ok());
        let tenths = number.map(|number| f64::from(number) / 10.0);
        match (specifier, data) {
            (_, [110]) => fields.add("expansion_requested", specifier),
            (_, [126]) => fields.add("expansion_unavailable", specifier),
            (ENHANCED_POSITION, _) => {
                let halves = digits(data).and_then(|all| {
                    all.split_at_checked(4).map(|(lat, lon)| format!("0.{lat}′ of latitude and 0.{lon}′ of longitude"))
                });
                fields.say("adds to the position", halves);
                fields.keep("minute_fractions", digits(data));
            }
            (101, [source, hdop, datum]) => {
                const SOURCES: [&str; 9] =
                    ["invalid", "DGPS", "GPS", "differential Loran-C", "Loran-C", "GLONASS", "radar", "Decca", "other"];
                fields.add_coded(("position_source", "position source"), (*source).into(), &SOURCES);
                fields.add("hdop", f64::from(*hdop) / 10.0);
                fields.add_coded(("datum", "datum"), (*datum).into(), &["WGS 84", "WGS 72", "other"]);
            }
            (102, _) => fields.add_in(("speed_knots", "speed"), tenths, " knots"),
            (103, _) => fields.add_in(("course_degrees", "course"), tenths, "°"),
            (104, _) => {
                let character = |symbol: &u8| char::from(*NAME_CHARACTERS.get(usize::from(*symbol)).unwrap_or(&b'?'));
                fields.add("station_name", data.iter().map(character).collect::<String>());
            }
            (105, _) => fields.add("refined_area", digits(data)),
            (106, _) => fields.add("persons_aboard", number),
            _ => fields.add("unknown_expansion", specifier),
        }
    }
}

/// Adds eight digits, ten-thousandths of a minute of latitude and then of longitude, to the magnitudes.
pub(crate) fn refine(position: Position, fractions: &str) -> Position {
    let Some(number) = fractions.parse::<u32>().ok().filter(|_| fractions.len() == 8) else { return position };
    let add = |degrees: f64, units: u32| degrees + (f64::from(units) / 600_000.0).copysign(degrees);
    Position { lat: add(position.lat, number / 10_000), lon: add(position.lon, number % 10_000) }
}
