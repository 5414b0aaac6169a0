//! LCUS relay boards: `A0 | channel | state | sum`. They do not answer, so their state cannot be read back.

use std::time::{Duration, Instant};

use super::{DriverError, Port, SwitchBoard};

/// The board misses a frame that follows another too closely.
const FRAME_GAP: Duration = Duration::from_millis(50);

pub(super) struct Lcus {
    port: Port,
    ready: Instant,
}

impl Lcus {
    pub fn new(port: Port) -> Self {
        Self { port, ready: Instant::now() }
    }
}

fn frame(channel: u8, on: bool) -> [u8; 4] {
    [0xA0, channel, on.into(), 0xA0u8.wrapping_add(channel).wrapping_add(on.into())]
}

impl SwitchBoard for Lcus {
    fn set(&mut self, channel: u8, on: bool) -> Result<(), DriverError> {
        self.pace();
        self.ready = Instant::now() + FRAME_GAP;
        self.port.write(&frame(channel, on))
    }

    fn is_read_back(&self) -> bool {
        false
    }

    fn pace(&mut self) {
        std::thread::sleep(self.ready.saturating_duration_since(Instant::now()));
    }

    fn check(&mut self) -> Result<(), DriverError> {
        self.port.discard_input()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn published_frames() {
        assert_eq!([super::frame(1, false), super::frame(2, true)], [[0xA0, 1, 0, 0xA1], [0xA0, 2, 1, 0xA3]]);
    }
}
