//! A serial port over Telnet, as RFC 2217 has it and `ser2net` serves it.
//!
//! A command is `255 verb option`, or `255 250 option … 255 240`. A data byte of 255 is sent twice.

const IAC: u8 = 255;
const DONT: u8 = 254;
const DO: u8 = 253;
const WONT: u8 = 252;
const WILL: u8 = 251;
const BEGIN: u8 = 250;
const END: u8 = 240;
const BINARY: u8 = 0;
const NO_GO_AHEAD: u8 = 3;
const COM_PORT: u8 = 44;
const SET_BAUD: u8 = 1;
/// The server confirms a setting under its number plus this.
const CONFIRMED: u8 = 100;
const LONGEST_SUBNEGOTIATION: usize = 16;

#[derive(Default)]
enum State {
    #[default]
    Data,
    Command,
    Option(u8),
    Within(Vec<u8>),
    Leaving(Vec<u8>),
}

pub(super) struct Telnet {
    state: State,
    baud: u32,
    is_set_up: bool,
    /// The rate that the server says that the port now has.
    pub confirmed_baud: Option<u32>,
    /// What must be sent to the server.
    pub replies: Vec<u8>,
}

pub(super) fn escaped(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().flat_map(|byte| std::iter::repeat_n(*byte, if *byte == IAC { 2 } else { 1 })).collect()
}

impl Telnet {
    pub fn new(baud: u32) -> Self {
        let offers = [(WILL, BINARY), (DO, BINARY), (WILL, NO_GO_AHEAD), (DO, NO_GO_AHEAD), (WILL, COM_PORT)];
        let replies = offers.into_iter().flat_map(|(verb, option)| [IAC, verb, option]).collect();
        Self { state: State::Data, baud, is_set_up: false, confirmed_baud: None, replies }
    }

    /// Moves the port's own bytes to the front, and returns how many they are.
    pub fn take_data(&mut self, bytes: &mut [u8]) -> usize {
        let mut count = 0;
        for at in 0..bytes.len() {
            let byte = bytes[at];
            if self.is_data(byte) {
                bytes[count] = byte;
                count += 1;
            }
        }
        count
    }

    fn is_data(&mut self, byte: u8) -> bool {
        match (std::mem::take(&mut self.state), byte) {
            (State::Data, IAC) => self.state = State::Command,
            (State::Data, _) | (State::Command, IAC) => return true,
            (State::Command, WILL..=DONT) => self.state = State::Option(byte),
            (State::Command, BEGIN) => self.state = State::Within(Vec::new()),
            (State::Command, _) => {}
            (State::Option(verb), option) => self.negotiate(verb, option),
            (State::Within(said), IAC) => self.state = State::Leaving(said),
            (State::Leaving(said), END) => self.note(&said),
            (State::Within(mut said) | State::Leaving(mut said), _) => {
                said.extend((said.len() < LONGEST_SUBNEGOTIATION).then_some(byte));
                self.state = State::Within(said);
            }
        }
        false
    }

    fn negotiate(&mut self, verb: u8, option: u8) {
        match (verb, option) {
            (DO, COM_PORT) if !std::mem::replace(&mut self.is_set_up, true) => {
                // Eight bits, no parity, one stop bit and no flow control. The rate goes last, so its echo ends the set-up.
                for setting in
                    [&[2, 8][..], &[3, 1], &[4, 1], &[5, 1], &[&[SET_BAUD][..], &self.baud.to_be_bytes()].concat()]
                {
                    self.replies.extend([&[IAC, BEGIN, COM_PORT][..], &escaped(setting), &[IAC, END]].concat());
                }
            }
            (_, BINARY | NO_GO_AHEAD | COM_PORT) => {}
            (DO, _) => self.replies.extend([IAC, WONT, option]),
            (WILL, _) => self.replies.extend([IAC, DONT, option]),
            _ => {}
        }
    }

    fn note(&mut self, said: &[u8]) {
        if let &[COM_PORT, setting, a, b, c, d] = said
            && setting == SET_BAUD + CONFIRMED
        {
            self.confirmed_baud = Some(u32::from_be_bytes([a, b, c, d]));
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::protocol::seeded())]
        #[test]
        fn data_survives_commands_and_any_cut(data in prop::collection::vec(prop_oneof![Just(IAC), any::<u8>()], 2..60), block in 1usize..9) {
            let commands = [IAC, DO, COM_PORT, IAC, WILL, 1, IAC, BEGIN, COM_PORT, 101, 0, 0, IAC, IAC, 0, IAC, END];
            let mut stream = [&escaped(&data[..1]), &commands[..], &escaped(&data[1..])].concat();
            let (mut telnet, mut found) = (Telnet::new(0xFF00), Vec::new());
            for block in stream.chunks_mut(block) {
                let count = telnet.take_data(block);
                found.extend_from_slice(&block[..count]);
            }
            prop_assert_eq!((found, telnet.confirmed_baud), (data, Some(0xFF00)));
            prop_assert!(telnet.replies.ends_with(&[SET_BAUD, 0, 0, IAC, IAC, 0, IAC, END, IAC, DONT, 1]));
        }
    }
}
