//! The shipped steps. They are compiled into the program, not the library, so they can use only its public API.
//!
//! The comment above each step is its entry in `gmdss-rig list steps`.

mod ais;
mod ais_burst;
mod ais_schedule;
mod ais_signal;
mod alert;
mod alert_position;
mod beacon;
mod beacon_cancel;
mod burst_position;
mod bursts;
mod busy_channel;
mod calls;
mod cancel;
mod coast_station;
mod conditions;
mod endurance;
mod gnss_self_test;
mod hold;
mod homer;
mod homer_keying;
mod identity;
mod listening;
mod locating;
mod operator;
mod parameters;
mod plots;
mod position;
mod radio;
mod reception;
mod schedule;
mod second_generation;
mod self_test;
mod switches;
