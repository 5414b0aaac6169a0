//! An rtl_tcp client. The server sends a 12-byte header and then unsigned 8-bit IQ, and never answers a command.

use std::time::{Duration, Instant};

use super::{Block, DriverError, Port, SampleSource, Unpacker};
use crate::bench::rig::wiring::{self, Connection};
use crate::recording::SampleFormat;

const HEADER_TIMEOUT: Duration = Duration::from_secs(3);
const DIRECT_SAMPLING_BELOW_HZ: f64 = 24e6;

#[derive(Clone, Copy)]
enum Opcode {
    Centre = 1,
    Rate = 2,
    ManualGain = 3,
    Gain = 4,
    Correction = 5,
    TestMode = 7,
    DigitalAgc = 8,
    DirectSampling = 9,
}

pub(super) struct RtlTcp {
    port: Port,
    direct_sampling: bool,
    gain_db: f64,
    buffer: Vec<u8>,
    unpacker: Unpacker,
}

pub(super) fn is_header(bytes: &[u8]) -> bool {
    bytes.len() == 12 && bytes.starts_with(b"RTL0")
}

impl RtlTcp {
    pub fn connect(settings: &wiring::RtlTcp) -> Result<Self, DriverError> {
        let mut port = Port::open(&Connection::Tcp(settings.address.clone()))?;
        let (mut header, mut filled, deadline) = ([0; 12], 0, Instant::now() + HEADER_TIMEOUT);
        while filled < header.len() && Instant::now() < deadline {
            filled += port.read(&mut header[filled..], Duration::from_millis(100))?;
        }
        if !is_header(&header[..filled]) {
            return Err(port.misbehaved(
                "it sent no rtl_tcp header; it may be another kind of server, or busy with another client",
            ));
        }
        let mut client = Self {
            port,
            direct_sampling: settings.direct_sampling,
            gain_db: settings.gain_db,
            buffer: vec![0; 1 << 16],
            unpacker: Unpacker::new(SampleFormat::CU8),
        };
        // Settings outlive a client, so every one is made afresh. Errors of frequency are corrected in software.
        client.send(Opcode::Rate, settings.sample_rate)?;
        client.send(Opcode::Correction, 0.0)?;
        client.send(Opcode::DigitalAgc, 0.0)?;
        client.send(Opcode::TestMode, 0.0)?;
        client.select_input(false)?;
        Ok(client)
    }

    /// A change of input restarts the tuner, so its gain is set again.
    fn select_input(&mut self, is_direct: bool) -> Result<(), DriverError> {
        self.send(Opcode::DirectSampling, if is_direct { 2.0 } else { 0.0 })?;
        self.send(Opcode::ManualGain, 1.0)?;
        self.send(Opcode::Gain, self.gain_db * 10.0)
    }

    fn send(&mut self, opcode: Opcode, argument: f64) -> Result<(), DriverError> {
        self.port.write(&[&[opcode as u8][..], &(argument.round() as i64 as u32).to_be_bytes()].concat())
    }
}

impl SampleSource for RtlTcp {
    fn tune(&mut self, centre_hz: f64) -> Result<(), DriverError> {
        if self.direct_sampling {
            self.select_input(centre_hz < DIRECT_SAMPLING_BELOW_HZ)?;
        }
        self.send(Opcode::Centre, centre_hz)
    }

    fn read(&mut self) -> Result<Block, DriverError> {
        let count = self.port.read(&mut self.buffer, Duration::from_millis(50))?;
        Ok(self.unpacker.push(&self.buffer[..count]))
    }
}
