//! EPIRBs: their handling, their 406 MHz signal and their homer.

pub mod beacon;
pub mod beacon_cancel;
pub mod burst_message;
pub mod burst_position;
pub mod bursts;
pub mod conditions;
pub mod endurance;
pub mod gnss_self_test;
pub mod homer;
pub mod homer_keying;
pub mod homer_run;
pub mod locating;
pub mod performance;
pub mod position_error;
pub mod schedule;
pub mod second_generation;

use super::common::{identity, listening, message, operator, parameters, plots, self_test, switches, test_control};
use super::locating_ais::{ais, ais_burst, position};
