//! A hardware-in-the-loop conformance rig for ships' distress equipment.
//!
//! The public API is what a step definition needs, and no more: the shipped steps are built on it alone. A step is
//! written with cucumber's macros on [`runner::Stage`], and [`cli::main`] runs every step that is linked in.
//!
//! A module imports only from those listed before it here.

mod text;

mod dsp;

pub mod protocol;

pub mod signal;

pub mod verdict;

mod recording;

mod analysis;

pub mod bench;

pub mod sim;

pub mod runner;

mod report;

mod validation;

pub mod cli;

#[doc(hidden)]
pub mod fuzzing;

pub use text::TextError;
