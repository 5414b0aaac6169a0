//! The program on virtual benches and on files.

#[path = "../common/mod.rs"]
mod common;

mod accuracy;
mod amending;
mod benches;
mod blame;
mod campaign;
mod clauses;
mod containers;
mod costs;
mod docs;
mod evidence;
mod features;
mod imperfect;
mod lab;
mod logs;
mod manual;
mod nightly;
mod outside_data;
mod peers;
mod personal;
mod recordings;
mod reports;
mod resuming;
mod safety;
mod sharing;
mod ship;
mod silence;
mod survey;
mod validation;
mod virtual_rigs;
