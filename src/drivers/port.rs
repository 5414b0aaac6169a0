//! A byte stream to a device: a serial port, a TCP serial server with or without RFC 2217, or UDP datagrams.

use std::io;
use std::io::{ErrorKind, Read, Write};
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpStream, ToSocketAddrs, UdpSocket};
use std::time::{Duration, Instant};

use socket2::{SockRef, TcpKeepalive};

use super::DriverError;
use super::labgrid::Helper;
use super::rfc2217::{self, Telnet};
use crate::rig::wiring::Connection;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
const WRITE_TIMEOUT: Duration = Duration::from_secs(2);
const PROBE_PERIOD: Duration = Duration::from_secs(2);
const LONGEST_REPLY: usize = 4096;

enum Stream {
    Serial(Box<dyn serialport::SerialPort>),
    Tcp(TcpStream),
    Udp(UdpSocket, Option<SocketAddr>),
}

pub(crate) struct Port {
    name: String,
    stream: Stream,
    telnet: Option<Telnet>,
}

fn resolve(address: &str) -> io::Result<Vec<SocketAddr>> {
    Ok(address.to_socket_addrs()?.collect())
}

fn open(connection: &Connection) -> io::Result<Stream> {
    let unresolved = || io::Error::other("the address does not resolve");
    match connection {
        Connection::Serial { port, baud } => {
            let settings = serialport::new(port.to_string_lossy(), *baud);
            // A pseudo-terminal stays exclusive after a killed run, which would keep `safe` out.
            #[cfg(unix)]
            let settings = settings.exclusive(!port.canonicalize()?.starts_with("/dev/pts"));
            // Windows leaves DTR low, and many USB devices send nothing until it is high.
            #[cfg(windows)]
            let settings = settings.dtr_on_open(true);
            let port = settings.open()?;
            // Old lines would be stamped as new.
            port.clear(serialport::ClearBuffer::Input)?;
            Ok(Stream::Serial(port))
        }
        Connection::Place { .. } | Connection::Programs(_) => Err(io::Error::other("it is not a port")),
        Connection::Tcp(address) | Connection::Rfc2217 { address, .. } => {
            let connect = |last: io::Result<TcpStream>, address: &SocketAddr| {
                last.or_else(|_| TcpStream::connect_timeout(address, CONNECT_TIMEOUT))
            };
            let stream = resolve(address)?.iter().fold(Err(unresolved()), connect)?;
            stream.set_nodelay(true)?;
            // A device that loses power does not close its connection, and only a probe shows that it has gone.
            SockRef::from(&stream)
                .set_tcp_keepalive(&TcpKeepalive::new().with_time(PROBE_PERIOD).with_interval(PROBE_PERIOD))?;
            stream.set_write_timeout(Some(WRITE_TIMEOUT))?;
            Ok(Stream::Tcp(stream))
        }
        Connection::Udp { listen, send, interface } => {
            let first = |address: &String| resolve(address)?.first().copied().ok_or_else(unresolved);
            let socket = match first(listen)? {
                SocketAddr::V4(group) if group.ip().is_multicast() => {
                    let socket = UdpSocket::bind((IpAddr::V4(Ipv4Addr::UNSPECIFIED), group.port()))?;
                    socket.join_multicast_v4(group.ip(), &interface.unwrap_or(Ipv4Addr::UNSPECIFIED))?;
                    socket
                }
                address => UdpSocket::bind(address)?,
            };
            if let Some(interface) = interface {
                SockRef::from(&socket).set_multicast_if_v4(interface)?;
            }
            Ok(Stream::Udp(socket, send.as_ref().map(first).transpose()?))
        }
    }
}

impl Port {
    pub fn open(connection: &Connection) -> Result<Self, DriverError> {
        if let Connection::Place { place, serial: Some((resource, baud)) } = connection {
            let address = Helper::open(place)?.serial_address(resource)?;
            return Self::open(&Connection::Rfc2217 { address, baud: *baud });
        }
        let name = connection.to_string();
        let stream = open(connection).map_err(|source| DriverError::Open { device: name.clone(), source })?;
        let mut port = Self { name, stream, telnet: None };
        if let Connection::Rfc2217 { baud, .. } = connection {
            port.set_up_telnet(*baud)?;
        }
        Ok(port)
    }

    /// Whatever the device sends meanwhile came at some other rate, and is dropped.
    fn set_up_telnet(&mut self, baud: u32) -> Result<(), DriverError> {
        self.telnet = Some(Telnet::new(baud));
        let deadline = Instant::now() + CONNECT_TIMEOUT;
        while Instant::now() < deadline {
            self.read(&mut [0; 256], Duration::from_millis(20))?;
            match self.telnet.as_ref().and_then(|telnet| telnet.confirmed_baud) {
                Some(confirmed) if confirmed == baud => return Ok(()),
                Some(other) => return Err(self.misbehaved(format!("its port runs at {other} Bd, not {baud}"))),
                None => {}
            }
        }
        Err(self.misbehaved("it does not speak RFC 2217; give a raw serial server as an address"))
    }

    pub fn misbehaved(&self, problem: impl ToString) -> DriverError {
        DriverError::Misbehaved { device: self.name.clone(), problem: problem.to_string() }
    }

    pub fn silent(&self) -> DriverError {
        DriverError::Silent { device: self.name.clone() }
    }

    fn lost(&self, source: io::Error) -> DriverError {
        DriverError::Lost { device: self.name.clone(), source }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), DriverError> {
        if self.telnet.is_some() { self.write_raw(&rfc2217::escaped(bytes)) } else { self.write_raw(bytes) }
    }

    fn write_raw(&mut self, bytes: &[u8]) -> Result<(), DriverError> {
        let written = match &mut self.stream {
            Stream::Serial(port) => {
                port.set_timeout(WRITE_TIMEOUT).map_err(io::Error::from).and_then(|()| port.write_all(bytes))
            }
            Stream::Tcp(stream) => stream.write_all(bytes),
            Stream::Udp(socket, Some(peer)) => socket.send_to(bytes, *peer).map(drop),
            Stream::Udp(_, None) => Err(io::Error::other("it has no send address")),
        };
        written.map_err(|source| self.lost(source))
    }

    /// Reads what has come, waiting at most `timeout` for the first byte.
    pub fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, DriverError> {
        let count = self.read_raw(buffer, timeout)?;
        let Some(telnet) = &mut self.telnet else { return Ok(count) };
        let (count, replies) = (telnet.take_data(&mut buffer[..count]), std::mem::take(&mut telnet.replies));
        self.write_raw(&replies).map(|()| count)
    }

    fn read_raw(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, DriverError> {
        let timeout = timeout.max(Duration::from_millis(1));
        let read = match &mut self.stream {
            Stream::Serial(port) => port.set_timeout(timeout).map_err(io::Error::from).and_then(|()| port.read(buffer)),
            Stream::Tcp(stream) => stream.set_read_timeout(Some(timeout)).and_then(|()| stream.read(buffer)),
            Stream::Udp(socket, _) => {
                socket.set_read_timeout(Some(timeout)).and_then(|()| socket.recv(&mut buffer[..]))
            }
        };
        match read {
            Ok(0) if !self.is_datagram() => Err(self.lost(io::Error::other("the other end disconnected"))),
            Ok(count) => Ok(count),
            Err(error)
                if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted) =>
            {
                Ok(0)
            }
            // Windows reports here that an earlier datagram found nobody listening. The socket is as good as before.
            Err(error) if self.is_datagram() && error.kind() == ErrorKind::ConnectionReset => Ok(0),
            Err(error) => Err(self.lost(error)),
        }
    }

    pub fn is_datagram(&self) -> bool {
        matches!(self.stream, Stream::Udp(..))
    }

    /// Throws away what is waiting, so that a late reply cannot answer the next request. It also shows a lost port.
    pub fn discard_input(&mut self) -> Result<(), DriverError> {
        self.read(&mut [0; LONGEST_REPLY], Duration::ZERO).map(drop)
    }

    /// Sends a request, and reads until the reply is whole.
    pub fn request(
        &mut self,
        request: &[u8],
        timeout: Duration,
        is_whole: impl Fn(&[u8]) -> bool,
    ) -> Result<Vec<u8>, DriverError> {
        self.discard_input()?;
        self.write(request)?;
        let (deadline, mut reply, mut buffer) = (Instant::now() + timeout, Vec::new(), [0; 256]);
        while !is_whole(&reply) {
            let left = deadline.checked_duration_since(Instant::now()).filter(|_| reply.len() < LONGEST_REPLY);
            let count = self.read(&mut buffer, left.ok_or_else(|| self.silent())?)?;
            reply.extend_from_slice(&buffer[..count]);
        }
        Ok(reply)
    }
}
