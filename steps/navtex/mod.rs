//! NAVTEX receivers, on the signal source's cable.

pub mod display;
pub mod memory;
pub mod reception;
