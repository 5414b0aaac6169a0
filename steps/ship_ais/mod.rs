//! A ship's own AIS, by the annual test of IMO MSC.1/Circ.1252. The numbers are the items of its form.

pub mod air;
pub mod form;
pub mod plug;
pub mod power;
pub mod sent;

use super::common::operator;
