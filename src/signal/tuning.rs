//! What a receiver has in view.

use super::Channel;

/// The share of its sample rate that a receiver shows to either side of its centre.
const USABLE_SHARE: f64 = 0.47;

/// Where a receiver looks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tuning {
    pub centre_hz: f64,
    pub rate_hz: f64,
}

impl Tuning {
    pub fn view_hz(self) -> (f64, f64) {
        (self.centre_hz - USABLE_SHARE * self.rate_hz, self.centre_hz + USABLE_SHARE * self.rate_hz)
    }

    /// Whether the whole of the channel is in view, as a verdict of silence needs.
    pub fn covers(self, channel: Channel) -> bool {
        let ((low_hz, high_hz), view) = (channel.extent_hz(), self.view_hz());
        view.0 <= low_hz && high_hz <= view.1
    }

    /// Whether enough of the channel is in view to be worth searching.
    pub fn sees(self, channel: Channel) -> bool {
        let (middle_hz, view) = (channel.middle_hz(), self.view_hz());
        let (low_hz, high_hz) = if channel == Channel::BEACON { channel.extent_hz() } else { (middle_hz, middle_hz) };
        let band_hz = channel.reception().band_hz;
        view.0 < high_hz && low_hz < view.1 && self.rate_hz >= (2.0 * band_hz).min(8000.0)
    }
}
