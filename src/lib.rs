//! A hardware-in-the-loop conformance rig for ships' distress equipment.
//!
//! The public API is what a step definition needs, and no more: the shipped steps are built on it alone. A step is
//! written with cucumber's macros on [`runner::Stage`], and [`cli::main`] runs it beside the shipped ones.
//!
//! A module imports only from those listed before it here.

// Some code serves only `simulate`, which needs Unix.
#![cfg_attr(not(unix), allow(dead_code, unused_imports))]

// The shipped steps name the library as a user's own would.
extern crate self as gmdss_rig;

mod order;

mod text;

mod disk;

mod dsp;

pub mod protocol;

pub mod signal;

pub mod ship;

pub mod verdict;

mod recording;

mod analysis;

mod rig;

mod drivers;

mod operator;

pub mod bench;

mod evidence;

pub mod sim;

pub mod runner;

#[path = "../steps/mod.rs"]
mod steps;

mod report;

mod job;

mod survey;

mod campaign;

mod validation;

mod manual;

mod station;

pub mod cli;

#[doc(hidden)]
pub mod fuzzing;

pub use text::TextError;

/// This file, by the path that the compiler gives the library's sources.
const ROOT_FILE: &str = file!();
