//! Modbus RTU relay boards: `unit | function | big-endian fields | CRC-16, low byte first`.

use std::time::Duration;

use super::{DriverError, Port, SwitchBoard};
use crate::rig::wiring;

const CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_MODBUS);
const READ_COILS: u8 = 0x01;
const WRITE_COIL: u8 = 0x05;
/// Waveshare's boards take a write here as "on for so many tenths of a second".
const TIMED_ON: u16 = 0x0200;
/// The rig releases a press itself. The board's timer follows this much later, in case it cannot.
const TIMER_MARGIN_S: f64 = 0.1;
const REPLY_TIMEOUT: Duration = Duration::from_millis(400);
/// Frames are told apart by 3.5 characters of silence.
const FRAME_GAP: Duration = Duration::from_millis(5);

pub(super) struct Modbus {
    port: Port,
    unit: u8,
    timed_pulses: bool,
}

fn frame(unit: u8, function: u8, address: u16, value: u16) -> Vec<u8> {
    with_crc([[unit, function], address.to_be_bytes(), value.to_be_bytes()].concat())
}

pub(super) fn with_crc(mut frame: Vec<u8>) -> Vec<u8> {
    frame.extend(CRC.checksum(&frame).to_le_bytes());
    frame
}

/// What follows the function code in a good reply.
pub(super) fn payload(reply: &[u8], unit: u8, function: u8) -> Result<&[u8], String> {
    match reply.split_last_chunk().filter(|(body, crc)| CRC.checksum(body).to_le_bytes() == **crc) {
        Some((body, _)) => after_function(body, unit, function),
        None => Err(format!("its reply is corrupt: {reply:02X?}")),
    }
}

/// The same of a reply that has no CRC.
pub(super) fn after_function(body: &[u8], unit: u8, function: u8) -> Result<&[u8], String> {
    match body {
        [from, code, rest @ ..] if (*from, *code) == (unit, function) => Ok(rest),
        [_, code, exception] if *code == function | 0x80 => {
            Err(format!("it refused the request with Modbus exception {exception}"))
        }
        _ => Err(format!("its reply is corrupt: {body:02X?}")),
    }
}

impl Modbus {
    pub fn new(port: Port, settings: &wiring::Modbus) -> Self {
        Self { port, unit: settings.unit, timed_pulses: settings.timed_pulses }
    }

    fn exchange(&mut self, function: u8, address: u16, value: u16) -> Result<Vec<u8>, DriverError> {
        std::thread::sleep(FRAME_GAP);
        let is_whole = |reply: &[u8]| match reply {
            [_, READ_COILS, count, ..] => reply.len() >= 5 + usize::from(*count),
            [_, code, ..] => reply.len() >= if code & 0x80 == 0 { 8 } else { 5 },
            _ => false,
        };
        let reply = self.port.request(&frame(self.unit, function, address, value), REPLY_TIMEOUT, is_whole)?;
        payload(&reply, self.unit, function).map(Vec::from).map_err(|problem| self.port.misbehaved(problem))
    }

    fn read_back(&mut self, channel: u8, on: bool) -> Result<(), DriverError> {
        match self.exchange(READ_COILS, u16::from(channel - 1), 1)?[..] {
            [_, coils, ..] if (coils & 1 == 1) == on => Ok(()),
            _ => Err(self
                .port
                .misbehaved(format!("channel {channel} does not read back as {}", if on { "on" } else { "off" }))),
        }
    }
}

impl SwitchBoard for Modbus {
    fn set(&mut self, channel: u8, on: bool) -> Result<(), DriverError> {
        self.exchange(WRITE_COIL, u16::from(channel - 1), if on { 0xFF00 } else { 0 })?;
        self.read_back(channel, on)
    }

    fn press(&mut self, channel: u8, seconds: f64) -> Result<(), DriverError> {
        if !self.timed_pulses {
            return self.set(channel, true);
        }
        let tenths = ((seconds + TIMER_MARGIN_S) * 10.0).round().min(f64::from(i16::MAX)) as u16;
        self.exchange(WRITE_COIL, TIMED_ON | u16::from(channel - 1), tenths)?;
        self.read_back(channel, true)
    }

    fn check(&mut self) -> Result<(), DriverError> {
        self.port.discard_input()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn published_frames() {
        assert_eq!(frame(1, WRITE_COIL, 0, 0xFF00), [1, 5, 0, 0, 0xFF, 0, 0x8C, 0x3A]);
        assert_eq!(frame(1, WRITE_COIL, TIMED_ON, 7), [1, 5, 2, 0, 0, 7, 0x8D, 0xB0]);
        assert_eq!(payload(&[1, 1, 1, 1, 0x90, 0x48], 1, READ_COILS), Ok(&[1, 1][..]));
        assert!(payload(&[1, 0x85, 2, 0xC3, 0x51], 1, WRITE_COIL).unwrap_err().contains("exception 2"));
        assert!(payload(&[1, 1, 1, 0, 0x90, 0x48], 1, READ_COILS).unwrap_err().contains("corrupt"));
    }
}
