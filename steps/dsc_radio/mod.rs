//! VHF and MF/HF radios with DSC.

pub mod alert;
pub mod alert_position;
pub mod busy_channel;
pub mod calls;
pub mod cancel;
pub mod coast_station;
pub mod hold;
pub mod radio;
pub mod reception;
pub mod telephone;

use super::common::{listening, message, operator, parameters, plots, switches, test_control};
use super::epirb::beacon;
