//! The fields that calls are made of (ITU-R M.493 sections 5 and 8). A symbol under 100 is two decimal digits.

use crate::protocol::position::signed;
use crate::protocol::{Mmsi, Position};

const NATURES: [&str; 11] = [
    "fire or explosion",
    "flooding",
    "collision",
    "grounding",
    "listing",
    "sinking",
    "disabled and adrift",
    "undesignated",
    "abandoning ship",
    "piracy",
    "man overboard",
];

/// A nature of distress in words.
pub fn nature_name(symbol: u8) -> Option<&'static str> {
    if symbol == 112 { Some("EPIRB emission") } else { NATURES.get(usize::from(symbol.checked_sub(100)?)).copied() }
}

pub(crate) fn digits(symbols: &[u8]) -> Option<String> {
    symbols.iter().map(|symbol| (*symbol < 100).then(|| format!("{symbol:02}"))).collect()
}

fn pairs<const N: usize>(number: u64) -> [u8; N] {
    std::array::from_fn(|index| (number / 100u64.pow((N - 1 - index) as u32) % 100) as u8)
}

/// Nine digits and a trailing zero.
pub(crate) fn id_symbols(mmsi: Mmsi) -> [u8; 5] {
    pairs(u64::from(mmsi.0) * 10)
}

pub(super) fn decode_id(symbols: &[u8]) -> Option<Mmsi> {
    digits(symbols).filter(|digits| digits.len() == 10)?[..9].parse().ok()
}

/// Reads `Q DD MM DDD MM`, where Q is 0 NE, 1 NW, 2 SE or 3 SW.
pub(crate) fn decode_position(digits: &str) -> Option<Position> {
    let number: u64 = digits.parse().ok().filter(|_| digits.len() == 10)?;
    let (quadrant, lat, lon) = (number / 1_000_000_000, number / 100_000 % 10_000, number % 100_000);
    let degrees = |value: u64| (value % 100 < 60).then(|| (value / 100) as f64 + (value % 100) as f64 / 60.0);
    Position::checked(signed(degrees(lat)?, quadrant >= 2), signed(degrees(lon)?, quadrant % 2 == 1))
        .filter(|_| quadrant < 4)
}

/// The position's five symbols, and the four of its expansion. Minutes are truncated, as the expansion adds to them.
pub(crate) fn encode_position(position: Position) -> ([u8; 5], [u8; 4]) {
    let [lat, lon] = [position.lat, position.lon].map(|degrees| (degrees.abs() * 600_000.0).round() as u64);
    let whole = |units: u64| units / 600_000 * 100 + units / 10_000 % 60;
    let quadrant = 2 * u64::from(position.lat < 0.0) + u64::from(position.lon < 0.0);
    (pairs((quadrant * 10_000 + whole(lat)) * 100_000 + whole(lon)), pairs(lat % 10_000 * 10_000 + lon % 10_000))
}

/// One element of message 2 in words, and the symbols that it takes.
pub(super) fn frequency_element(symbols: &[u8]) -> (Option<String>, usize) {
    let length = if symbols.first().is_some_and(|first| first / 10 == 4) { 4 } else { 3 };
    let words = symbols.get(..length).and_then(digits).and_then(|digits| {
        let (all, rest): (f64, u32) = (digits.parse().ok()?, digits[1..].parse().ok()?);
        Some(match digits.as_bytes()[0] {
            b'0'..=b'2' => format!("{:.1} kHz", all / 10.0),
            b'3' => format!("MF/HF channel {rest}"),
            b'4' => format!("{:.2} kHz", f64::from(rest) / 100.0),
            b'9' => format!("VHF channel {}", rest % 10_000),
            _ => format!("element {digits}"),
        })
    });
    (words, length)
}

pub(crate) fn area_words(symbols: &[u8]) -> Option<String> {
    let digits = digits(symbols).filter(|digits| digits.len() == 10)?;
    let (north, east) = (matches!(&digits[..1], "0" | "1"), matches!(&digits[..1], "0" | "2"));
    let (lat, lon) = (if north { 'N' } else { 'S' }, if east { 'E' } else { 'W' });
    Some(format!(
        "from {}°{lat} {}°{lon}, {}° south by {}° east",
        &digits[1..3],
        &digits[3..6],
        &digits[6..8],
        &digits[8..]
    ))
}

pub(super) fn check_character(symbols: &[u8]) -> u8 {
    symbols.iter().fold(0, |check, symbol| check ^ symbol)
}
