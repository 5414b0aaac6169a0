//! Places on the Earth, as messages carry them and as people type them.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

const EQUATORIAL_RADIUS_M: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_38;

/// Degrees on WGS 84. North and east are positive.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Position {
    pub lat: f64,
    pub lon: f64,
}

/// Text that does not name exactly one place.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a clear position; write it like 50 30.12 N 001 15.57 W, or like 50.502, -1.2595")]
pub struct PositionError(String);

impl Position {
    /// The position, if both figures lie on the globe.
    pub fn checked(lat: f64, lon: f64) -> Option<Self> {
        (lat.abs() <= 90.0 && lon.abs() <= 180.0).then_some(Self { lat, lon })
    }

    /// Metres in one degree of longitude and one of latitude, here.
    fn scale_m(self) -> (f64, f64) {
        let flattening = 1.0 - ECCENTRICITY_SQUARED * self.lat.to_radians().sin().powi(2);
        let prime_m = (EQUATORIAL_RADIUS_M / flattening.sqrt()).to_radians();
        (prime_m * self.lat.to_radians().cos(), prime_m * (1.0 - ECCENTRICITY_SQUARED) / flattening)
    }

    /// Metres east and north of `origin`, on a plane that is good for some tens of kilometres.
    pub fn offset_m(self, origin: Self) -> (f64, f64) {
        let (east_m, north_m) = Self { lat: (self.lat + origin.lat) / 2.0, lon: 0.0 }.scale_m();
        (((self.lon - origin.lon + 540.0) % 360.0 - 180.0) * east_m, (self.lat - origin.lat) * north_m)
    }

    /// The length of [`Self::offset_m`].
    pub fn distance_m(self, other: Self) -> f64 {
        let (east_m, north_m) = self.offset_m(other);
        east_m.hypot(north_m)
    }

    /// The place so many metres east and north of this one.
    pub fn moved(self, east_m: f64, north_m: f64) -> Self {
        let (degree_east_m, degree_north_m) = self.scale_m();
        let lon = (self.lon + east_m / degree_east_m + 180.0).rem_euclid(360.0) - 180.0;
        Self { lat: self.lat + north_m / degree_north_m, lon }
    }
}

/// A magnitude with the sign of its hemisphere.
pub(crate) fn signed(magnitude: f64, negative: bool) -> f64 {
    if negative { -magnitude } else { magnitude }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = |degrees: f64, width: usize, letters: [char; 2]| {
            let units = (degrees.abs() * 60_000.0).round() as u64;
            let letter = letters[usize::from(degrees < 0.0)];
            format!("{:0width$}°{:06.3}′{letter}", units / 60_000, (units % 60_000) as f64 / 1000.0)
        };
        write!(f, "{} {}", part(self.lat, 2, ['N', 'S']), part(self.lon, 3, ['E', 'W']))
    }
}

impl FromStr for Position {
    type Err = PositionError;

    fn from_str(text: &str) -> Result<Self, PositionError> {
        let upper = text.trim().to_uppercase().replace('−', "-");
        let lettered = upper.contains(['N', 'S']);
        let parsed = if lettered { with_hemispheres(&upper) } else { signed_degrees(&upper) };
        parsed.ok_or_else(|| PositionError(text.into()))
    }
}

fn signed_degrees(text: &str) -> Option<Position> {
    let parts: Vec<_> = text.split([',', ';', ' ', '°']).filter(|part| !part.is_empty()).collect();
    // Without decimal points, "50,30" could be one figure or two.
    match parts[..] {
        [lat, lon] if lat.contains('.') && lon.contains('.') => Position::checked(lat.parse().ok()?, lon.parse().ok()?),
        _ => None,
    }
}

fn with_hemispheres(text: &str) -> Option<Position> {
    let letters: Vec<char> = text.chars().filter(char::is_ascii_alphabetic).collect();
    let parts: Vec<&str> =
        text.split(['N', 'S', 'E', 'W']).filter(|p| p.contains(|c: char| c.is_ascii_digit())).collect();
    match (&letters[..], &parts[..]) {
        (&[ns @ ('N' | 'S'), ew @ ('E' | 'W')], &[lat, lon]) => {
            Position::checked(signed(sexagesimal(lat)?, ns == 'S'), signed(sexagesimal(lon)?, ew == 'W'))
        }
        _ => None,
    }
}

fn sexagesimal(text: &str) -> Option<f64> {
    let text = text.trim_matches([',', ';', ' ']).replace(',', ".");
    let parts = text.split(|c: char| !c.is_ascii_digit() && c != '.').filter(|part| !part.is_empty());
    let mut numbers: Vec<f64> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    // Degrees and minutes run together, as a GNSS receiver prints them.
    if let ([joined], 4..=5) = (&numbers[..], text.chars().take_while(char::is_ascii_digit).count()) {
        numbers = vec![(joined / 100.0).floor(), joined % 100.0];
    }
    let (_, leading) = numbers.split_last()?;
    let clear = !text.starts_with('-')
        && numbers.len() <= 3
        && leading.iter().all(|number| number.fract() == 0.0)
        && numbers[1..].iter().all(|number| *number < 60.0);
    clear.then(|| numbers.iter().zip([1.0, 60.0, 3600.0]).map(|(number, per_degree)| number / per_degree).sum())
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("50 30.0 N 001 15.0 W")]
    #[case("50°30'00\"n, 1°15′w")]
    #[case("N50-30,0 W001-15,0")]
    #[case("50.5, -1.25")]
    #[case("5030.0N 00115.0W")]
    #[case("50°30.000′N 001°15.000′W")]
    fn reads_what_people_type(#[case] typed: &str) {
        assert_eq!(typed.parse(), Ok(Position { lat: 50.5, lon: -1.25 }));
    }

    #[rstest]
    fn refuses_the_ambiguous(#[values("50 30 1 15", "50,30", "50 70 N 1 15 W", "-50 N 1 W", "95.0, 1.0")] typed: &str) {
        assert!(typed.parse::<Position>().is_err());
    }

    #[test]
    fn a_minute_of_latitude_at_45_degrees_is_a_nautical_mile() {
        let south = Position { lat: 45.0, lon: 180.0 };
        assert!((south.distance_m(Position { lat: 45.0 + 1.0 / 60.0, lon: -180.0 }) - 1852.2).abs() < 0.2);
    }
}
