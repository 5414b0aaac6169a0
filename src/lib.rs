//! A hardware-in-the-loop conformance rig for ships' distress equipment.
//!
//! The public API is what a step definition needs, and no more. To add steps of your own, write them with cucumber's
//! macros on [`runner::Stage`], in a program whose `main` calls [`cli::main`].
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

pub mod cli;

#[doc(hidden)]
pub mod fuzzing;

pub use text::TextError;
