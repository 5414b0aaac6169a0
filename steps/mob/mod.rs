//! Man-overboard devices. Their AIS has the steps of any locating device.

mod acknowledging;
mod calls;
mod fix;
mod identity;
mod locating;
mod repeats;
mod testing;

use super::common::{listening, message, parameters, plots, test_control};
use super::dsc_radio::coast_station;
use super::epirb::position_error;
use super::locating_ais::{ais, ais_burst};
