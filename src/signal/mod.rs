//! Samples to transmissions with their measurements, and the modulators that go the other way.

mod ais;
mod audio;
mod background;
mod beacon_band;
pub(crate) mod carrier;
mod cause;
mod channel;
mod content;
mod decode;
mod dsc;
mod expected;
mod fgb;
mod homer;
mod keying;
mod lane;
mod live_spectrum;
mod loudness;
mod mask;
pub(crate) mod modulate;
mod navtex;
mod pilot;
mod reading;
mod receiver;
mod segment;
mod sgb;
#[cfg(test)]
mod silence_tests;
mod splitter;
mod transmission;
mod tuning;
mod two_tone;
mod voice;

pub(crate) use audio::AudioReceiver;
pub(crate) use background::{Background, Spur};
pub use cause::Cause;
pub use channel::{Channel, Service};
pub use content::{Content, HomerPulse, Sweep, Voice};
pub use homer::{BurstTimes, HomerCycle, HomerRun, MorseLetter};
pub(crate) use lane::Received;
pub(crate) use live_spectrum::{LiveSpectrum, SpectrumMonitor};
pub(crate) use reading::Caveat;
pub use reading::{Estimate, Readings};
pub(crate) use receiver::Receiver;
pub(crate) use segment::Segment;
pub use transmission::{Conformance, Trace, Transmission};
pub(crate) use tuning::Tuning;
