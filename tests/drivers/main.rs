//! The real drivers in real time: against `simulate`, against mocks, and against other people's programs.
//! Every device is a pseudo-terminal or a socket on loopback.
#![cfg(unix)]

#[path = "../common/mod.rs"]
mod common;

mod boards;
mod dongle;
mod instruments;
mod links;
mod mock;
mod nightly;
mod programs;
mod rack;
mod receivers;
mod safety;
mod served;
mod station;
