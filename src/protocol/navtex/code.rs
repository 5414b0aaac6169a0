//! The seven-bit signals of ITU-R M.625. Each has four B and three Y. The first bit sent is bit 0, and B is a 1.

pub(crate) const BITS: usize = 7;
/// Phasing 2 in the first copy's place, and phasing 1 in the second's. The latter is also the idle signal α.
pub(crate) const PHASING: (u8, u8) = (0x66, ALPHA);
pub(crate) const ALPHA: u8 = 0x0F;
pub(super) const LETTERS: u8 = 0x5A;
pub(super) const FIGURES: u8 = 0x36;
/// With five B, it is no signal at all.
pub(super) const SPOILT: u8 = 0x4F;

/// Each signal, its letter, and its figure. A NUL prints nothing.
#[rustfmt::skip]
const PRINTING: [(u8, char, char); 29] = [
    (0x47, 'A', '-'), (0x72, 'B', '?'), (0x1D, 'C', ':'), (0x53, 'D', '\0'), (0x56, 'E', '3'), (0x1B, 'F', '\0'),
    (0x35, 'G', '\0'), (0x69, 'H', '\0'), (0x4D, 'I', '8'), (0x17, 'J', '\0'), (0x1E, 'K', '('), (0x65, 'L', ')'),
    (0x39, 'M', '.'), (0x59, 'N', ','), (0x71, 'O', '9'), (0x2D, 'P', '0'), (0x2E, 'Q', '1'), (0x55, 'R', '4'),
    (0x4B, 'S', '\''), (0x74, 'T', '5'), (0x4E, 'U', '7'), (0x3C, 'V', '='), (0x27, 'W', '2'), (0x3A, 'X', '/'),
    (0x2B, 'Y', '6'), (0x63, 'Z', '+'), (0x78, '\r', '\r'), (0x6C, '\n', '\n'), (0x5C, ' ', ' '),
];

/// All 35.
pub(crate) fn signals() -> impl Iterator<Item = u8> + Clone {
    (0..1 << BITS).filter(|signal: &u8| signal.count_ones() == 4)
}

/// A character's signal, and the shift that it needs if it has only one case.
pub(super) fn encode(character: char) -> Option<(u8, Option<u8>)> {
    let (signal, letter, figure) = PRINTING
        .into_iter()
        .find(|(_, letter, figure)| character != '\0' && [*letter, *figure].contains(&character))?;
    Some((signal, (letter != figure).then_some(if letter == character { LETTERS } else { FIGURES })))
}

/// Turns signals into characters, as a teleprinter does.
#[derive(Debug, Default)]
pub(crate) struct Printer {
    is_in_figures: bool,
}

impl Printer {
    /// A mutilated signal prints as an asterisk.
    pub fn print(&mut self, signal: Option<u8>) -> Option<char> {
        let Some(signal) = signal else { return Some('*') };
        if [LETTERS, FIGURES, PHASING.0].contains(&signal) {
            self.is_in_figures = signal == FIGURES;
        }
        let (_, letter, figure) = PRINTING.into_iter().find(|entry| entry.0 == signal)?;
        Some(if self.is_in_figures { figure } else { letter }).filter(|character| *character != '\0')
    }
}
