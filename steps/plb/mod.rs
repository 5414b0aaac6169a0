//! What a personal locator beacon has that an EPIRB does not. Its 406 MHz signal has the EPIRB's steps.

mod coding;
mod start;
mod us_homer;

use super::common::{identity, listening};
use super::epirb::{burst_message, bursts, homer_run};
