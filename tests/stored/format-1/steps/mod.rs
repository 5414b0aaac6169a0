//! The shipped steps. They are compiled into the program, not the library, so they can use only its public API.
//!
//! The comment above each step is its entry in `gmdss-rig list steps`.

mod ais;
mod alert;
mod alert_position;
mod beacon;
mod bursts;
mod cancel;
mod coast_station;
mod endurance;
mod homer;
mod identity;
mod listening;
mod operator;
mod parameters;
mod plots;
mod position;
mod radio;
mod self_test;
mod switches;
