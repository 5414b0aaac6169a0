//! Bits to messages and back. Nothing here touches samples or I/O.
//!
//! Every decoder is lenient, so that a malformed message can still be explained. Its `problems` are strict.

pub mod ais;
pub mod beacon;
mod bits;
pub mod dsc;
mod fields;
mod mmsi;
pub mod navtex;
pub mod nmea;
pub(crate) mod nmea2000;
mod position;

pub use bits::{Bits, HexError};
pub use fields::Fields;
pub use mmsi::{Mmsi, MmsiError};
pub use position::{Position, PositionError};

/// A quick property-test set-up that draws the same cases every time.
#[cfg(test)]
pub(crate) fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases: 200,
        rng_seed: proptest::test_runner::RngSeed::Fixed(406),
        failure_persistence: None,
        ..Default::default()
    }
}
