//! VXI-11: ONC RPC over TCP. Every field is a big-endian word of 32 bits, and bytes are padded to whole words.

use std::time::{Duration, Instant};

use super::link::Transport;
use crate::drivers::DriverError;
use crate::drivers::port::Port;
use crate::rig::wiring::Connection;

/// Each with its version.
const PORTMAPPER: [u32; 2] = [100_000, 2];
const DEVICE_CORE: [u32; 2] = [0x0006_07AF, 1];
const PORTMAPPER_PORT: u16 = 111;
const GET_PORT: u32 = 3;
const TCP: u32 = 6;
const CREATE_LINK: u32 = 10;
const WRITE: u32 = 11;
const READ: u32 = 12;
const CLEAR: u32 = 15;
const DESTROY_LINK: u32 = 23;
const LAST_FRAGMENT: u32 = 1 << 31;
const ENDS_THE_MESSAGE: u32 = 8;
const IO_TIMEOUT: u32 = 15;
const LARGEST_READ_BYTES: u32 = 1 << 20;
/// The device keeps the timeout, and its word of that needs time to come.
const GRACE: Duration = Duration::from_secs(1);

struct Rpc {
    port: Port,
    program: [u32; 2],
    calls: u32,
}

/// The words and bytes of a reply, taken from its front.
struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn word(&mut self) -> Option<u32> {
        let (word, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(u32::from_be_bytes(*word))
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.word()? as usize;
        let bytes = self.0.get(..length)?;
        self.0 = self.0.get(length.next_multiple_of(4)..).unwrap_or_default();
        Some(bytes)
    }
}

/// The fragments of one record joined, once they have all come.
fn record(stream: &[u8]) -> Option<Vec<u8>> {
    let (mut fields, mut record) = (Fields(stream), Vec::new());
    loop {
        let mark = fields.word()?;
        let (fragment, rest) = fields.0.split_at_checked((mark & !LAST_FRAGMENT) as usize)?;
        record.extend_from_slice(fragment);
        if mark & LAST_FRAGMENT != 0 {
            return Some(record);
        }
        fields.0 = rest;
    }
}

/// What follows the header of a reply to that call, if the call was carried out.
fn results(record: &[u8], call: u32) -> Option<&[u8]> {
    let mut fields = Fields(record);
    let is_accepted = [fields.word()?, fields.word()?, fields.word()?] == [call, 1, 0];
    let _verifier = (fields.word()?, fields.bytes()?);
    (is_accepted && fields.word()? == 0).then_some(fields.0)
}

impl Rpc {
    fn open(host: &str, port: u16, program: [u32; 2]) -> Result<Self, DriverError> {
        Ok(Self { port: Port::open(&Connection::Tcp(format!("{host}:{port}")))?, program, calls: 0 })
    }

    fn send(&mut self, procedure: u32, words: &[u32], bytes: Option<&[u8]>) -> Result<(), DriverError> {
        self.calls += 1;
        let header = [self.calls, 0, 2, self.program[0], self.program[1], procedure, 0, 0, 0, 0];
        let words = header.iter().chain(words).copied().chain(bytes.map(|bytes| bytes.len() as u32));
        let mut call: Vec<u8> = words.flat_map(u32::to_be_bytes).chain(bytes.into_iter().flatten().copied()).collect();
        call.resize(call.len().next_multiple_of(4), 0);
        self.port.write(&[&(LAST_FRAGMENT | call.len() as u32).to_be_bytes()[..], &call].concat())
    }

    /// Gives what `take` finds in the results.
    fn call<T>(
        &mut self,
        (procedure, words, bytes): (u32, &[u32], Option<&[u8]>),
        timeout: Duration,
        take: impl FnOnce(&mut Fields) -> Option<T>,
    ) -> Result<T, DriverError> {
        self.send(procedure, words, bytes)?;
        let (deadline, mut stream) = (Instant::now() + timeout + GRACE, Vec::new());
        loop {
            if let Some(record) = record(&stream) {
                let taken = results(&record, self.calls).and_then(|results| take(&mut Fields(results)));
                return taken.ok_or_else(|| self.port.misbehaved("its reply is not that of VXI-11"));
            }
            let left = deadline.checked_duration_since(Instant::now());
            let left = left.filter(|_| stream.len() < 2 * LARGEST_READ_BYTES as usize);
            let left = left.ok_or_else(|| self.port.silent())?;
            stream.extend(Transport::read(&mut self.port, left)?);
        }
    }
}

pub(super) struct Vxi11 {
    rpc: Rpc,
    link: u32,
}

fn milliseconds(timeout: Duration) -> u32 {
    timeout.as_millis() as u32
}

impl Vxi11 {
    pub fn open(host: &str, port: Option<u16>, device: &str, timeout: Duration) -> Result<Self, DriverError> {
        let port = port.map_or_else(|| mapped_port(host, PORTMAPPER_PORT, timeout), Ok)?;
        let mut rpc = Rpc::open(host, port, DEVICE_CORE)?;
        let call = (CREATE_LINK, &[std::process::id(), 0, 0][..], Some(device.as_bytes()));
        let (error, link) = rpc.call(call, timeout, |fields| fields.word().zip(fields.word()))?;
        let mut opened = Self { rpc, link };
        opened.accept(error)?;
        // It may still hold the reply to a query that was given up. Some devices cannot be cleared.
        opened.rpc.call((CLEAR, &[link, 0, 0, milliseconds(timeout)], None), timeout, |fields| fields.word())?;
        Ok(opened)
    }

    fn accept(&self, error: u32) -> Result<(), DriverError> {
        match error {
            0 => Ok(()),
            IO_TIMEOUT => Err(self.rpc.port.silent()),
            _ => Err(self.rpc.port.misbehaved(format!("it reports VXI-11 error {error}"))),
        }
    }
}

fn mapped_port(host: &str, mapper_port: u16, timeout: Duration) -> Result<u16, DriverError> {
    let mut mapper = Rpc::open(host, mapper_port, PORTMAPPER)?;
    let call = (GET_PORT, &[DEVICE_CORE[0], DEVICE_CORE[1], TCP, 0][..], None);
    match mapper.call(call, timeout, |fields| u16::try_from(fields.word()?).ok())? {
        0 => Err(mapper.port.misbehaved("it does not serve VXI-11")),
        port => Ok(port),
    }
}

impl Transport for Vxi11 {
    /// Every device takes 1024 bytes at once, which is more than any command.
    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<(), DriverError> {
        let call = (WRITE, &[self.link, milliseconds(timeout), 0, ENDS_THE_MESSAGE][..], Some(bytes));
        let (error, taken) = self.rpc.call(call, timeout, |fields| fields.word().zip(fields.word()))?;
        self.accept(error)?;
        if taken as usize == bytes.len() {
            Ok(())
        } else {
            Err(self.rpc.port.misbehaved("it took only part of a command"))
        }
    }

    fn read(&mut self, timeout: Duration) -> Result<Vec<u8>, DriverError> {
        let call = (READ, &[self.link, LARGEST_READ_BYTES, milliseconds(timeout), 0, 0, 0][..], None);
        let take = |fields: &mut Fields| Some((fields.word()?, fields.word()?, fields.bytes()?.to_vec()));
        let (error, _reason, data) = self.rpc.call(call, timeout, take)?;
        self.accept(error).map(|()| data)
    }
}

/// A device has only a few links to give.
impl Drop for Vxi11 {
    fn drop(&mut self) {
        let _ = self.rpc.call((DESTROY_LINK, &[self.link], None), Duration::ZERO, |_| Some(()));
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};

    use super::*;

    fn bytes(words: &[u32]) -> Vec<u8> {
        words.iter().flat_map(|word| word.to_be_bytes()).collect()
    }

    #[test]
    fn the_portmapper_is_asked_for_the_core_channel_and_may_answer_in_fragments() {
        let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let server = std::thread::spawn(move || {
            let (mut client, mut call) = (listener.accept().unwrap().0, [0; 60]);
            client.read_exact(&mut call).unwrap();
            client.write_all(&bytes(&[8, 1, 1, 0x8000_0014, 0, 0, 0, 0, 618])).unwrap();
            call
        });
        assert_eq!(mapped_port("127.0.0.1", port, Duration::from_secs(30)).unwrap(), 618);
        let expected = [0x8000_0038, 1, 0, 2, 100_000, 2, 3, 0, 0, 0, 0, 395_183, 1, 6, 0];
        assert_eq!(server.join().unwrap()[..], bytes(&expected));
    }
}
