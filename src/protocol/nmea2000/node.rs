//! Joining the bus: claiming an address, keeping it, and saying what we are.
//!
//! ```text
//! NAME, from the lowest bit: serial 21 | maker 11 | instance 8 | function 8 | spare 1 | class 7 | system 4 | industry 3 | moves 1
//! ```

use super::{ACKNOWLEDGEMENT, ADDRESS_CLAIM, EVERYONE, Message, PRODUCT, REQUEST};

const FIRST_ADDRESS: u8 = 100;
const LAST_ADDRESS: u8 = 251;
const NO_ADDRESS: u8 = 254;
/// A claim may be contested for this long, and nothing else is sent meanwhile.
const CLAIMING_S: f64 = 0.25;
/// Two nodes that each answered every claim would never stop.
const GREETING_S: f64 = 2.0;
/// The code that open projects use, as no maker has it.
const MAKER: u64 = 2046;
const MARINE: u64 = 4;

/// A function with its class.
#[derive(Clone, Copy)]
pub(crate) enum Function {
    Gnss,
    Radiotelephone,
}

pub(crate) struct Node {
    name: u64,
    address: u8,
    moves: u8,
    claimed_s: f64,
    sequence: u8,
    /// When it last repeated its claim for a newcomer.
    greeted_s: f64,
}

impl Node {
    pub fn new(function: Function, serial: u32) -> Self {
        let (class, function): (u64, u64) = match function {
            Function::Gnss => (60, 145),
            Function::Radiotelephone => (70, 190),
        };
        let name = u64::from(serial & 0x1F_FFFF) | MAKER << 21 | function << 40 | class << 49 | MARINE << 60 | 1 << 63;
        Self {
            name,
            address: FIRST_ADDRESS,
            moves: 0,
            claimed_s: f64::INFINITY,
            sequence: 0,
            greeted_s: f64::NEG_INFINITY,
        }
    }

    fn frames(&mut self, message: Message) -> Vec<Message> {
        let frames = Message { source: self.address, ..message }.frames(self.sequence);
        self.sequence = (self.sequence + u8::from(frames.len() > 1)) % 8;
        frames
    }

    fn claim(&mut self) -> Vec<Message> {
        self.frames(Message::broadcast(6, ADDRESS_CLAIM, &[&self.name.to_le_bytes()]))
    }

    /// The frames with which it starts.
    pub fn join(&mut self, now_s: f64) -> Vec<Message> {
        self.claimed_s = now_s;
        self.claim()
    }

    pub fn has_lost_the_bus(&self) -> bool {
        self.address == NO_ADDRESS
    }

    pub fn is_ready(&self, now_s: f64) -> bool {
        !self.has_lost_the_bus() && now_s >= self.claimed_s + CLAIMING_S
    }

    /// The frames of a message. There are none until it has an address.
    pub fn send(&mut self, message: Message, now_s: f64) -> Vec<Message> {
        if self.is_ready(now_s) { self.frames(message) } else { Vec::new() }
    }

    /// Whether a message is one of ours, which a network has brought back.
    pub fn has_sent(&self, message: &Message) -> bool {
        message.source == self.address && (message.pgn != ADDRESS_CLAIM || message.data == self.name.to_le_bytes())
    }

    fn product(&self) -> Message {
        let text = |text: &str| text.bytes().chain(std::iter::repeat(0xFF)).take(32).collect::<Vec<u8>>();
        let texts =
            ["gmdss-rig", env!("CARGO_PKG_VERSION"), "1", &(self.name & 0x1F_FFFF).to_string()].map(text).concat();
        Message::broadcast(6, PRODUCT, &[&2100u16.to_le_bytes(), &1u16.to_le_bytes(), &texts, &[0xFF, 1]])
    }

    /// The frames with which it answers a message.
    pub fn hear(&mut self, message: &Message, now_s: f64) -> Vec<Message> {
        let is_for_it = [EVERYONE, self.address].contains(&message.destination);
        match (message.pgn, message.bytes(0).map(u64::from_le_bytes), message.bytes::<3>(0)) {
            (ADDRESS_CLAIM, Some(rival), _) if message.source == self.address && rival < self.name => {
                self.moves += 1;
                self.address =
                    if self.moves > LAST_ADDRESS { NO_ADDRESS } else { (self.address + 1) % (LAST_ADDRESS + 1) };
                self.moves = self.moves.min(LAST_ADDRESS + 1);
                self.join(now_s)
            }
            // A radio that has just started may ignore a source until that has claimed its address.
            (ADDRESS_CLAIM, Some(other), _) if other != self.name => {
                let is_news = message.source == self.address || now_s > self.greeted_s + GREETING_S;
                self.greeted_s = now_s;
                if is_news { self.claim() } else { Vec::new() }
            }
            (REQUEST, _, Some([low, middle, high])) if is_for_it => match u32::from_le_bytes([low, middle, high, 0]) {
                ADDRESS_CLAIM => self.claim(),
                PRODUCT => self.send(self.product(), now_s),
                _ if message.destination == EVERYONE => Vec::new(),
                _ => {
                    let refusal =
                        Message::broadcast(6, ACKNOWLEDGEMENT, &[&[1, 0xFF, 0xFF, 0xFF, 0xFF, low, middle, high]]);
                    self.send(Message { destination: message.source, ..refusal }, now_s)
                }
            },
            _ => Vec::new(),
        }
    }
}
