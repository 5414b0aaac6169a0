//! Numato USB relay boards. They echo a text command, reply, and prompt with `>`.

use std::time::Duration;

use super::{DriverError, Port, SwitchBoard};

const REPLY_TIMEOUT: Duration = Duration::from_millis(400);

pub(super) struct Numato {
    port: Port,
    /// The characters in a relay's number, once that is known.
    digits: Option<u8>,
}

/// The reply to `relay read`, after its echo.
pub(super) fn state(reply: &str) -> Option<bool> {
    reply
        .split(['\r', '\n', '>'])
        .find_map(|line| ["off", "on"].iter().position(|word| *word == line.trim()))
        .map(|state| state == 1)
}

impl Numato {
    pub fn new(port: Port, digits: Option<u8>) -> Self {
        Self { port, digits }
    }

    fn relay(&mut self, verb: &str, channel: u8, digits: u8) -> Result<String, DriverError> {
        // Relays count from 0. Where they have one character, it is a letter from 10.
        let number = match (digits, char::from_digit(u32::from(channel) - 1, 36)) {
            (1, Some(letter)) => letter.to_ascii_uppercase().to_string(),
            (1, None) => {
                return Err(self
                    .port
                    .misbehaved(format!("it has no channel {channel}, unless it takes more `digits`")));
            }
            _ => format!("{:01$}", channel - 1, usize::from(digits)),
        };
        let request = format!("relay {verb} {number}\r");
        let reply = self.port.request(request.as_bytes(), REPLY_TIMEOUT, |reply| reply.contains(&b'>'))?;
        Ok(String::from_utf8_lossy(&reply).into_owned())
    }

    fn switch(&mut self, channel: u8, on: bool, digits: u8) -> Result<String, DriverError> {
        self.relay(if on { "on" } else { "off" }, channel, digits)?;
        self.relay("read", channel, digits)
    }

    /// The shortest form in which it reads relay 0. With any other relay, a longer form might be taken for another.
    fn find_digits(&mut self) -> Result<u8, DriverError> {
        for digits in 1..=3 {
            if state(&self.relay("read", 1, digits)?).is_some() {
                return Ok(digits);
            }
        }
        Err(self.port.misbehaved("it reads back no relay as 0, 00 or 000"))
    }
}

impl SwitchBoard for Numato {
    fn set(&mut self, channel: u8, on: bool) -> Result<(), DriverError> {
        let tried = self.digits.unwrap_or(1);
        let mut reply = self.switch(channel, on, tried);
        if self.digits.is_none() && !reply.as_ref().is_ok_and(|reply| state(reply).is_some()) {
            let digits = self.find_digits()?;
            self.digits = Some(digits);
            reply = self.switch(channel, on, digits);
        }
        let reply = reply?;
        if state(&reply) == Some(on) {
            Ok(())
        } else {
            Err(self.port.misbehaved(format!("channel {channel} did not switch; it reads back {reply:?}")))
        }
    }

    fn check(&mut self) -> Result<(), DriverError> {
        self.port.discard_input()
    }
}
