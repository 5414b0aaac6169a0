//! NMEA 0183 and IEC 61162: framing, GNSS sentences, and what DSC radios and AIS receivers report.

mod ais_parts;
mod alerts;
mod dsc;
mod entry;
pub(crate) mod gnss;
mod log;
mod navtex;
mod sentence;
mod status;

pub use alerts::{StandingAlert, standing_alerts};
pub use dsc::ReportedCall;
pub(crate) use dsc::report_call;
pub use entry::{Entry, Meaning};
pub(crate) use log::Interpreter;
pub(crate) use log::ais_sentences;
pub use log::read_log;
pub(crate) use navtex::report_message;
pub use navtex::{ReportedMessage, reported_messages};
pub use sentence::compose;
pub(crate) use sentence::{Framer, LineSplitter};
pub(crate) use status::{tune_fsi, tune_icom};
