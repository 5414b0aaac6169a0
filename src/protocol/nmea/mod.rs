//! NMEA 0183 and IEC 61162: framing, GNSS sentences, and what DSC radios and AIS receivers report.

mod dsc;
pub(crate) mod gnss;
mod log;
mod sentence;
mod status;

pub use dsc::ReportedCall;
pub(crate) use dsc::report_call;
pub(crate) use log::Interpreter;
pub use log::{Entry, Meaning, read_log};
pub use sentence::compose;
pub(crate) use sentence::{Framer, LineSplitter};
pub(crate) use status::{tune_fsi, tune_icom};
