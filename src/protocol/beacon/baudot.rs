//! Modified Baudot (C/S T.001 Table A3).

use crate::protocol::Bits;

const CHARACTERS: &[u8; 39] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ -/0123456789";
const CODES: [u64; 39] = [
    0o70, 0o63, 0o56, 0o62, 0o60, 0o66, 0o53, 0o45, 0o54, 0o72, 0o76, 0o51, 0o47, 0o46, 0o43, 0o55, 0o75, 0o52, 0o64,
    0o41, 0o74, 0o57, 0o71, 0o67, 0o65, 0o61, 0o44, 0o30, 0o27, 0o15, 0o35, 0o31, 0o20, 0o12, 0o01, 0o25, 0o34, 0o14,
    0o03,
];

fn character(code: u64) -> char {
    CODES.iter().position(|known| *known == code).map_or('?', |index| CHARACTERS[index].into())
}

/// `count` six-bit characters from bit `first`. An unassigned code reads as `?`.
pub(super) fn text(bits: &Bits, first: usize, count: usize) -> String {
    (0..count).map(|index| character(bits.get(first + 6 * index, first + 6 * index + 5))).collect()
}

/// Three letters in the five-bit form, which drops the leading one.
pub(super) fn short_letters(bits: &Bits, first: usize) -> String {
    (0..3).map(|index| character(0o40 | bits.get(first + 5 * index, first + 5 * index + 4))).collect()
}
