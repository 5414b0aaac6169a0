//! Samples to transmissions with their measurements, and the modulators that go the other way.

mod ais;
mod audio;
pub(crate) mod carrier;
mod channel;
mod dsc;
mod fgb;
mod homer;
mod mask;
pub(crate) mod modulate;
mod reading;
mod receiver;
mod segment;
mod sgb;
mod transmission;
mod voice;

pub(crate) use audio::AudioReceiver;
pub use channel::{Channel, Service};
pub use homer::{HomerPulse, HomerRun, Sweep};
pub use reading::{Estimate, Readings};
pub(crate) use receiver::{Received, Receiver, Tuning};
pub(crate) use segment::Segment;
pub use transmission::{Content, Trace, Transmission};
pub use voice::Voice;
