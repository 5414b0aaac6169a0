//! Tests that need a lab's instruments.

pub mod battery;
pub mod chamber;
pub mod power;
pub mod receiver;
pub mod spurious;
pub mod threshold;

use super::common::{listening, operator, parameters, plots, self_test, test_control};
use super::dsc_radio::coast_station;
use super::epirb::{beacon, burst_message, bursts, endurance};
