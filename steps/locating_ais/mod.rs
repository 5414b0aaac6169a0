//! The AIS signal of an AIS-SART, an EPIRB or a man-overboard device.

pub mod ais;
pub mod ais_burst;
pub mod ais_schedule;
pub mod ais_signal;
pub mod position;

use super::common::{identity, listening, message, parameters, plots};
