//! The shipped steps, by kind of unit. They use only the library's public API, so any of them can be copied and changed.
//!
//! The comment above each step is its entry in `gmdss-rig list steps`.

mod common;
mod dsc_radio;
mod epirb;
mod lab;
mod locating_ais;
mod mob;
mod navtex;
mod plb;
mod ship_ais;
