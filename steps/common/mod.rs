//! What any kind of unit shares: switches, listening, built-in tests, identities and the operator.

pub mod console;
pub mod identity;
pub mod listening;
pub mod message;
pub mod meters;
pub mod operator;
pub mod parameters;
pub mod plots;
pub mod self_test;
pub mod sparing;
pub mod switches;
pub mod test_control;

use super::epirb::bursts;
