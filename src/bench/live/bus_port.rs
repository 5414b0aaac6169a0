//! A radio's port on NMEA 2000. The feed's sentences go out as PGNs, and each message that comes in becomes one line.

use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::{Duration, Instant};

use crate::drivers::DriverError;
use crate::drivers::port::Port;
use crate::protocol::nmea::LineSplitter;
use crate::protocol::nmea2000::{Assembler, Function, Gateway, Message, Node, from_sentence, read_line};

/// Carries both ways until the port fails, or its owner has gone. `report` gets each line with its time.
pub(super) fn serve(
    mut port: Port,
    gateway: Gateway,
    to_send: &Receiver<String>,
    report: impl Fn(f64, String),
    started: Instant,
) -> Result<(), DriverError> {
    let now_s = || started.elapsed().as_secs_f64();
    let write = |port: &mut Port, frames: Vec<Message>| {
        frames.iter().try_for_each(|frame| port.write(gateway.line(frame).as_bytes()))
    };
    let (mut node, mut assembler) = (Node::new(Function::Gnss, std::process::id()), Assembler::default());
    let (mut splitter, mut buffer) = (LineSplitter::default(), [0; 2048]);
    if !gateway.opening().is_empty() {
        port.write(gateway.opening().as_bytes())?;
    }
    write(&mut port, node.join(now_s()))?;
    while !node.has_lost_the_bus() {
        match to_send.try_recv() {
            Ok(line) => {
                let frames = from_sentence(&line).into_iter().flat_map(|message| node.send(message, now_s())).collect();
                write(&mut port, frames)?;
                continue;
            }
            Err(TryRecvError::Disconnected) => return Ok(()),
            Err(TryRecvError::Empty) => {}
        }
        let count = port.read(&mut buffer, Duration::from_millis(20))?;
        for line in splitter.push(&buffer[..count]).iter().filter(|line| !gateway.is_echo(line)) {
            let message = read_line(line).and_then(|piece| assembler.push(piece));
            if let Some(message) = message.filter(|message| !node.has_sent(message)) {
                report(now_s(), message.line(&chrono::Utc::now().format("%Y-%m-%dT%H:%M:%S%.3fZ").to_string()));
                write(&mut port, node.hear(&message, now_s()))?;
            }
        }
    }
    Err(port.misbehaved("no address on its bus is free"))
}
