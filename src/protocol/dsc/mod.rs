//! Digital selective calls (ITU-R M.493-16) and their M.821 expansions.

mod build;
mod call;
mod expansion;
mod field;
pub(crate) mod framing;
mod sequence;
mod strict;
pub(crate) mod words;

pub use build::COAST_STATION;
pub use call::{Call, Distress, Kind};
pub(crate) use expansion::{Expansion, refine};
pub use field::nature_name;
pub(crate) use field::{area_words, decode_position, digits, id_symbols};
pub use sequence::Sequence;

/// The command symbols that the rig acts on.
pub(crate) mod symbol {
    pub const AREA: u8 = 102;
    pub const DISTRESS: u8 = 112;
    pub const GROUP: u8 = 114;
    pub const ALL_SHIPS: u8 = 116;
    pub const INDIVIDUAL: u8 = 120;
    pub const AUTOMATIC: u8 = 123;
    pub const FORMATS: [u8; 6] = [AREA, DISTRESS, GROUP, ALL_SHIPS, INDIVIDUAL, AUTOMATIC];

    pub const ROUTINE: u8 = 100;
    pub const ACS: u8 = 106;
    pub const SAFETY: u8 = 108;
    pub const URGENCY: u8 = 110;

    pub const POLL: u8 = 103;
    pub const UNABLE: u8 = 104;
    pub const DISTRESS_ACK: u8 = 110;
    pub const RELAY: u8 = 112;
    pub const TEST: u8 = 118;
    pub const POSITION: u8 = 121;
    pub const NONE: u8 = 126;

    pub const ACK_WANTED: u8 = 117;
    pub const ACK_GIVEN: u8 = 122;
    pub const END: u8 = 127;
    pub const ENDS: [u8; 3] = [ACK_WANTED, ACK_GIVEN, END];
}
