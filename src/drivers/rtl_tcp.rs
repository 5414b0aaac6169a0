//! An rtl_tcp client. The server sends a 12-byte header and then unsigned 8-bit IQ, and never answers a command.

use std::time::{Duration, Instant};

use super::{Block, Device, DriverError, Port, SampleSource, Unpacker};
use crate::recording::SampleFormat;
use crate::rig::receiver;
use crate::rig::wiring::Connection;
use crate::signal::Tuning;

/// After one client leaves, the server may take 5 s to turn to the next.
const HEADER_TIMEOUT: Duration = Duration::from_secs(7);
const ATTEMPTS: usize = 2;
const DIRECT_SAMPLING_BELOW_HZ: f64 = 24e6;
/// By their numbers in the header.
const TUNERS: [&str; 7] = ["unknown", "E4000", "FC0012", "FC0013", "FC2580", "R820T", "R828D"];
const BLOG_V4_TUNER: &str = "R828D";
const BLOG_V4_CAUTION: &str = "its tuner is an R828D, as in an RTL-SDR Blog V4. That is deaf unless rtl_tcp uses librtlsdr \
    2.0.0 or later, which Debian 12's does not, and the rig cannot see the version; prove it with `monitor` or `calibrate`";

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
    settings: receiver::RtlTcp,
    tuner: &'static str,
    is_direct: bool,
    buffer: Vec<u8>,
    unpacker: Unpacker,
}

pub(super) fn is_header(bytes: &[u8]) -> bool {
    bytes.len() == 12 && bytes.starts_with(b"RTL0")
}

/// Connects, and returns as much of the header as came in time.
fn greet(address: &str, must_give_up: fn() -> bool) -> Result<(Port, Vec<u8>), DriverError> {
    let mut port = Port::open(&Connection::Tcp(address.into()))?;
    let (mut header, mut filled, deadline) = ([0; 12], 0, Instant::now() + HEADER_TIMEOUT);
    while filled < header.len() && Instant::now() < deadline && !must_give_up() {
        filled += port.read(&mut header[filled..], Duration::from_millis(100))?;
    }
    Ok((port, header[..filled].to_vec()))
}

impl RtlTcp {
    pub fn connect(settings: &receiver::RtlTcp, must_give_up: fn() -> bool) -> Result<Self, DriverError> {
        let mut greeted = greet(&settings.address, must_give_up);
        for _ in 1..ATTEMPTS {
            let was_ignored = greeted
                .as_ref()
                .map_or_else(|error| matches!(error, DriverError::Lost { .. }), |(_, header)| header.is_empty());
            if was_ignored {
                drop(greeted);
                greeted = greet(&settings.address, must_give_up);
            }
        }
        let (port, header) = greeted?;
        if !is_header(&header) {
            return Err(port.misbehaved(
                "it sent no rtl_tcp header; it may be another kind of server, or busy with another client",
            ));
        }
        let mut client = Self {
            port,
            settings: settings.clone(),
            tuner: TUNERS.get(usize::from(header[7])).unwrap_or(&TUNERS[0]),
            is_direct: false,
            buffer: vec![0; 1 << 16],
            unpacker: Unpacker::new(SampleFormat::CU8),
        };
        // Settings outlive a client, so every one is made afresh. Errors of frequency are corrected in software.
        client.send(Opcode::Correction, 0.0)?;
        client.send(Opcode::DigitalAgc, 0.0)?;
        client.send(Opcode::TestMode, 0.0)?;
        client.select_input(false)?;
        Ok(client)
    }

    /// A change of input restarts the tuner, which loses its gain, and the narrow filter that the rate gave it.
    fn select_input(&mut self, is_direct: bool) -> Result<(), DriverError> {
        self.is_direct = is_direct;
        self.send(Opcode::DirectSampling, if is_direct { 2.0 } else { 0.0 })?;
        self.send(Opcode::ManualGain, 1.0)?;
        self.send(Opcode::Gain, self.settings.gain_db * 10.0)?;
        self.send(Opcode::Rate, self.settings.sample_rate)
    }

    fn send(&mut self, opcode: Opcode, argument: f64) -> Result<(), DriverError> {
        self.port.write(&[&[opcode as u8][..], &(argument.round() as i64 as u32).to_be_bytes()].concat())
    }
}

impl SampleSource for RtlTcp {
    fn tune(&mut self, centre_hz: f64) -> Result<Tuning, DriverError> {
        // A V4 gets MF and HF through its tuner, which direct sampling shuts down.
        let is_direct =
            self.settings.direct_sampling && self.tuner != BLOG_V4_TUNER && centre_hz < DIRECT_SAMPLING_BELOW_HZ;
        if is_direct != self.is_direct {
            self.select_input(is_direct)?;
        }
        self.send(Opcode::Centre, centre_hz)?;
        Ok(Tuning { centre_hz, rate_hz: self.settings.sample_rate })
    }

    fn device(&self) -> Device {
        let is_v4 = self.tuner == BLOG_V4_TUNER;
        Device {
            tuner: self.tuner.into(),
            gain: format!("fixed at {} dB", self.settings.gain_db),
            cautions: is_v4.then(|| BLOG_V4_CAUTION.into()).into_iter().collect(),
            direct_below_hz: if self.settings.direct_sampling && !is_v4 { DIRECT_SAMPLING_BELOW_HZ } else { 0.0 },
            lowest_hz: if is_v4 || self.settings.direct_sampling { 0.0 } else { DIRECT_SAMPLING_BELOW_HZ },
        }
    }

    fn read(&mut self) -> Result<Block, DriverError> {
        let count = self.port.read(&mut self.buffer, Duration::from_millis(50))?;
        Ok(self.unpacker.push(&self.buffer[..count]))
    }
}
