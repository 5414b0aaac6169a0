//! The files of signal analysers and generators.

mod header;
mod iq_tar;
mod keysight;
mod signal_hound;
mod tektronix;
#[cfg(test)]
mod tests;
mod waveform;

pub(super) use self::iq_tar::open as open_archive;
pub(super) use self::signal_hound::open as open_signal_hound;
pub(super) use self::tektronix::open_siq_pair;
use super::source::Input;
use super::{Opened, Problem};

/// Into 50 Ω. Rohde & Schwarz store RMS volts, and Tektronix and Keysight the peak.
const DBM_OF_ONE_VOLT_RMS: f64 = 13.0103;
const DBM_OF_ONE_VOLT_PEAK: f64 = 10.0;

type Reader = fn(Input) -> Result<Opened, Problem>;

/// The reader of a file that begins like this and is complete in itself.
pub(super) fn by_content(head: &[u8]) -> Option<Reader> {
    let readers: [(bool, Reader); 4] = [
        (head.starts_with(b"{TYPE:"), waveform::open),
        (head.starts_with(b"RSASIQHT"), tektronix::open_siq),
        (tektronix::tiq_offset(head).is_some(), tektronix::open_tiq),
        (keysight::is_recording(head), keysight::open),
    ];
    readers.into_iter().find_map(|(is_its, reader)| is_its.then_some(reader))
}
