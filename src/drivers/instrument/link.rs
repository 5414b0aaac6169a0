//! The bytes to and from an instrument, whatever carries them.

use std::time::{Duration, Instant};

use super::vxi11::Vxi11;
use crate::drivers::DriverError;
use crate::drivers::port::Port;
use crate::rig::visa::Resource;
use crate::rig::wiring::Connection;

const LONGEST_REPLY_BYTES: usize = 4 << 20;

pub(super) trait Transport: Send {
    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<(), DriverError>;

    /// What has come, which is nothing if the time ran out.
    fn read(&mut self, timeout: Duration) -> Result<Vec<u8>, DriverError>;
}

impl Transport for Port {
    /// What nobody asked for must not pass for the reply.
    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<(), DriverError> {
        self.discard_input()?;
        Port::write(self, bytes)
    }

    fn read(&mut self, timeout: Duration) -> Result<Vec<u8>, DriverError> {
        let mut buffer = [0; 16_384];
        Port::read(self, &mut buffer, timeout).map(|count| buffer[..count].into())
    }
}

pub(super) struct Link {
    pub name: String,
    pub transport: Box<dyn Transport>,
    pub timeout: Duration,
    /// The pause that the instrument needs after an exchange, and when that ends.
    pub gap: Duration,
    pub ready: Instant,
}

pub(super) fn connect(resource: &Resource, baud: u32, timeout: Duration) -> Result<Box<dyn Transport>, DriverError> {
    Ok(match resource.clone() {
        Resource::Socket(address) => Box::new(Port::open(&Connection::Tcp(address))?),
        Resource::Serial(port) => Box::new(Port::open(&Connection::Serial { port, baud })?),
        Resource::Vxi11 { host, port, device } => Box::new(Vxi11::open(&host, port, &device, timeout)?),
        #[cfg(target_os = "linux")]
        Resource::Usb { .. } => Box::new(super::usbtmc::Usbtmc::open(resource)?),
        _ => {
            let problem = "this system cannot reach it; use its socket or VXI-11".into();
            return Err(DriverError::Misbehaved { device: resource.to_string(), problem });
        }
    })
}

/// A transport knows only its address, and a person needs the role too.
pub(super) fn named(error: DriverError, name: &str) -> DriverError {
    let device = name.into();
    match error {
        DriverError::Open { source, .. } => DriverError::Open { device, source },
        DriverError::Lost { source, .. } => DriverError::Lost { device, source },
        DriverError::Silent { .. } => DriverError::Silent { device },
        DriverError::Misbehaved { problem, .. } => DriverError::Misbehaved { device, problem },
        other => other,
    }
}

impl Link {
    pub fn misbehaved(&self, problem: impl ToString) -> DriverError {
        DriverError::Misbehaved { device: self.name.clone(), problem: problem.to_string() }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), DriverError> {
        std::thread::sleep(self.ready.saturating_duration_since(Instant::now()));
        self.transport.write(bytes, self.timeout).map_err(|error| named(error, &self.name))?;
        self.ready = Instant::now() + self.gap;
        Ok(())
    }

    pub fn request(&mut self, bytes: &[u8], is_whole: impl Fn(&[u8]) -> bool) -> Result<Vec<u8>, DriverError> {
        self.write(bytes)?;
        let (deadline, mut reply) = (Instant::now() + self.timeout, Vec::new());
        while !is_whole(&reply) {
            let left = deadline.checked_duration_since(Instant::now()).filter(|_| reply.len() < LONGEST_REPLY_BYTES);
            match left {
                Some(left) => reply.extend(self.transport.read(left).map_err(|error| named(error, &self.name))?),
                None if reply.is_empty() => return Err(DriverError::Silent { device: self.name.clone() }),
                None => return Err(self.misbehaved("its reply does not end")),
            }
        }
        self.ready = Instant::now() + self.gap;
        Ok(reply)
    }
}
