//! The NMEA connections: the radio's port, and a GNSS simulator's output.

use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::time::{Duration, Instant};

use chrono::{DateTime, Utc};

use crate::bench::drivers::DriverError;
use crate::bench::drivers::port::Port;
use crate::bench::equipment::Input;
use crate::bench::rig::wiring::{Connection, Link, TruePosition};
use crate::bench::{Feed, Rig};
use crate::protocol::nmea::{LineSplitter, gnss};

/// A port on a thread of its own, which stamps each line as it comes.
struct LinePort {
    connection: Connection,
    outgoing: Sender<String>,
    incoming: Receiver<Result<(f64, String), DriverError>>,
    is_lost: bool,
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
    fn open(connection: Connection, started: Instant) -> Result<Self, DriverError> {
        let mut port = Port::open(&connection)?;
        let prefix = prefix(&connection);
        let ((outgoing, to_send), (arrived, incoming)) = (mpsc::channel::<String>(), mpsc::channel());
        std::thread::spawn(move || {
            let (mut splitter, mut buffer) = (LineSplitter::default(), [0; 2048]);
            loop {
                let read = match to_send.try_recv() {
                    Ok(line) => port.write(format!("{prefix}{line}\r\n").as_bytes()).map(|()| 0),
                    Err(TryRecvError::Empty) => port.read(&mut buffer, Duration::from_millis(20)),
                    Err(TryRecvError::Disconnected) => return,
                };
                let Ok(count) = read else { return drop(arrived.send(read.map(|_| Default::default()))) };
                let mut lines = splitter.push(&buffer[..count]);
                // A datagram may end with its checksum rather than a line end.
                if port.is_datagram() && count > 3 && buffer[count - 3] == b'*' {
                    lines.extend(splitter.push(b"\n"));
                }
                lines.into_iter().for_each(|line| drop(arrived.send(Ok((started.elapsed().as_secs_f64(), line)))));
            }
        });
        Ok(Self { connection, outgoing, incoming, is_lost: false })
    }

    fn lines(&mut self) -> Result<Vec<(f64, String)>, DriverError> {
        self.incoming.try_iter().collect::<Result<_, _>>().inspect_err(|_| self.is_lost = true)
    }
}

pub(super) struct Links {
    radio: Option<LinePort>,
    truth: Option<LinePort>,
    pub feed: Feed,
    next_feed_s: f64,
    last_fix: Option<chrono::NaiveTime>,
    started: Instant,
    epoch: DateTime<Utc>,
}

impl Links {
    pub fn open(rig: &Rig, started: Instant, epoch: DateTime<Utc>) -> Result<Self, DriverError> {
        let open = |link: Option<&Link>| {
            link.and_then(Link::connection).map(|connection| LinePort::open(connection, started)).transpose()
        };
        let simulator = if let Some(TruePosition::Nmea(link)) = &rig.true_position { Some(link) } else { None };
        Ok(Self {
            radio: open(rig.nmea.as_ref())?,
            truth: open(simulator)?,
            feed: Feed::Stopped,
            next_feed_s: 0.0,
            last_fix: None,
            started,
            epoch,
        })
    }

    pub fn reconnect(&mut self) -> Result<(), DriverError> {
        for port in [&mut self.radio, &mut self.truth].into_iter().flatten().filter(|port| port.is_lost) {
            *port = LinePort::open(port.connection.clone(), self.started)?;
        }
        Ok(())
    }

    pub fn send(&mut self, text: String, at_s: f64, inputs: &mut Vec<Input>) -> Result<(), DriverError> {
        let sent = self.radio.as_ref().is_some_and(|radio| radio.outgoing.send(text.clone()).is_ok());
        inputs.push(Input::Sent { at_s, text });
        if sent {
            Ok(())
        } else {
            Err(DriverError::Misbehaved { device: "the NMEA port".into(), problem: "it is not open".into() })
        }
    }

    /// Collects what has come, and sends the feed when it is due.
    pub fn exchange(&mut self, now_s: f64, inputs: &mut Vec<Input>) -> Result<(), DriverError> {
        for (at_s, text) in self.radio.as_mut().map(LinePort::lines).transpose()?.unwrap_or_default() {
            inputs.push(Input::Line { at_s, text });
        }
        for (at_s, text) in self.truth.as_mut().map(LinePort::lines).transpose()?.unwrap_or_default() {
            // A simulator gives each fix in several sentences.
            if let Some((position, time)) = gnss::read_fix(&text).filter(|fix| Some(fix.1) != self.last_fix) {
                self.last_fix = Some(time);
                inputs.push(Input::TruePosition { at_s, position });
            }
        }
        if now_s >= self.next_feed_s {
            self.next_feed_s = now_s.floor() + 1.0;
            self.feed
                .lines(now_s.floor(), self.epoch)
                .into_iter()
                .try_for_each(|line| self.send(line, now_s, inputs))?;
        }
        Ok(())
    }
}
