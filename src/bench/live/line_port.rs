//! A port that carries lines of text, on a thread of its own. It keeps trying to open, as a radio that is its own USB
//! device or TCP server is there only while it has power.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, TryRecvError};
use std::time::{Duration, Instant};

use crate::drivers::DriverError;
use crate::drivers::port::Port;
use crate::protocol::nmea::LineSplitter;
use crate::protocol::nmea2000::Gateway;
use crate::rig::wiring::Connection;

const RETRY_PERIOD: Duration = Duration::from_millis(200);
/// More datagrams than the rig sends in a second.
const REMEMBERED_DATAGRAMS: usize = 32;

enum Event {
    Opened,
    Line(f64, String),
    Down(DriverError),
}

pub(super) struct LinePort {
    outgoing: Sender<String>,
    events: Receiver<Event>,
    /// Why it is not open.
    outage: Option<String>,
}

/// Multicast means IEC 61162-450, whose listeners ignore a sentence without this header and a source.
fn prefix(connection: &Connection) -> &'static str {
    let is_group =
        |address: &str| address.parse::<std::net::SocketAddr>().is_ok_and(|address| address.ip().is_multicast());
    if matches!(connection, Connection::Udp { send: Some(address), .. } if is_group(address)) {
        "UdPbC\0\\s:GP0001*5F\\"
    } else {
        ""
    }
}

impl LinePort {
    pub fn open(connection: Connection, gateway: Option<Gateway>, started: Instant) -> Self {
        let mut opened = Port::open(&connection);
        let outage = opened.as_ref().err().map(DriverError::to_string);
        let ((outgoing, to_send), (reporter, events)) = (mpsc::channel(), mpsc::channel());
        std::thread::spawn(move || {
            loop {
                let served = opened.and_then(|port| {
                    let _ = reporter.send(Event::Opened);
                    let report = |at_s, line| drop(reporter.send(Event::Line(at_s, line)));
                    match gateway {
                        Some(gateway) => super::bus_port::serve(port, gateway, &to_send, report, started),
                        None => serve(port, prefix(&connection), &to_send, &reporter, started),
                    }
                });
                let Err(error) = served else { return };
                let _ = reporter.send(Event::Down(error));
                // Whatever is sent meanwhile is stale by the time that the port is back.
                if to_send.recv_timeout(RETRY_PERIOD) == Err(RecvTimeoutError::Disconnected) {
                    return;
                }
                to_send.try_iter().for_each(drop);
                opened = Port::open(&connection);
            }
        });
        Self { outgoing, events, outage }
    }

    pub fn outage(&self) -> Option<&str> {
        self.outage.as_deref()
    }

    pub fn send(&self, line: String) {
        let _ = self.outgoing.send(line);
    }

    /// The lines that have come, each with its time, and why the port went down if it has done so meanwhile.
    pub fn take(&mut self) -> (Vec<(f64, String)>, Option<String>) {
        let (mut lines, mut loss) = (Vec::new(), None);
        for event in self.events.try_iter() {
            match event {
                Event::Opened => self.outage = None,
                Event::Line(at_s, text) => lines.push((at_s, text)),
                Event::Down(error) => {
                    loss = loss.or(self.outage.is_none().then(|| error.to_string()));
                    self.outage = Some(error.to_string());
                }
            }
        }
        (lines, loss)
    }
}

/// Carries lines both ways until the port fails, or its owner has gone.
fn serve(
    mut port: Port,
    prefix: &str,
    to_send: &Receiver<String>,
    reporter: &Sender<Event>,
    started: Instant,
) -> Result<(), DriverError> {
    let (mut splitter, mut buffer, mut sent) = (LineSplitter::default(), [0; 2048], VecDeque::new());
    loop {
        match to_send.try_recv() {
            Ok(line) => {
                let bytes = format!("{prefix}{line}\r\n").into_bytes();
                port.write(&bytes)?;
                sent.push_front(bytes);
                sent.truncate(REMEMBERED_DATAGRAMS);
                continue;
            }
            Err(TryRecvError::Disconnected) => return Ok(()),
            Err(TryRecvError::Empty) => {}
        }
        let count = port.read(&mut buffer, Duration::from_millis(20))?;
        let received = &buffer[..count];
        // Multicast and broadcast come back to their sender, and the rig must not take its own feed for the radio's.
        if port.is_datagram() && sent.iter().any(|bytes| bytes == received) {
            continue;
        }
        let mut lines = splitter.push(received);
        // A datagram may end with its checksum rather than a line end.
        if port.is_datagram() && count > 3 && received[count - 3] == b'*' {
            lines.extend(splitter.push(b"\n"));
        }
        for line in lines {
            let _ = reporter.send(Event::Line(started.elapsed().as_secs_f64(), line));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rigs_own_datagrams_are_not_taken_for_the_radios() {
        let radio = std::net::UdpSocket::bind("127.0.0.1:0").unwrap();
        let address = std::net::UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string();
        let send = Some(radio.local_addr().unwrap().to_string());
        let mut port =
            LinePort::open(Connection::Udp { listen: address.clone(), send, interface: None }, None, Instant::now());
        port.send("$OURS".into());
        let mut echo = [0; 64];
        let count = radio.recv(&mut echo).unwrap();
        radio.send_to(&echo[..count], &address).unwrap();
        radio.send_to(b"$THEIRS\r\n", &address).unwrap();
        let first = std::iter::repeat_with(|| port.take().0).find(|lines| !lines.is_empty()).unwrap();
        assert_eq!(first[0].1, "$THEIRS");
    }
}
