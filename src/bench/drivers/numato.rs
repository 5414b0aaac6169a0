//! Numato USB relay boards. They echo a text command, reply, and prompt with `>`.

use std::time::Duration;

use super::{DriverError, Port, SwitchBoard};

const REPLY_TIMEOUT: Duration = Duration::from_millis(400);

pub(super) struct Numato(pub Port);

/// The reply to `relay read`, after its echo.
pub(super) fn state(reply: &str) -> Option<bool> {
    reply
        .split(['\r', '\n', '>'])
        .find_map(|line| ["off", "on"].iter().position(|word| *word == line.trim()))
        .map(|state| state == 1)
}

impl Numato {
    fn relay(&mut self, verb: &str, channel: u8) -> Result<String, DriverError> {
        // Relays count from 0, and from 10 they are one letter.
        let digit = char::from_digit(u32::from(channel) - 1, 36)
            .ok_or_else(|| self.0.misbehaved("a Numato board has at most 36 channels"))?;
        let request = format!("relay {verb} {}\r", digit.to_ascii_uppercase());
        Ok(String::from_utf8_lossy(&self.0.request(request.as_bytes(), REPLY_TIMEOUT, |reply| reply.contains(&b'>'))?)
            .into_owned())
    }
}

impl SwitchBoard for Numato {
    fn set(&mut self, channel: u8, on: bool) -> Result<(), DriverError> {
        self.relay(if on { "on" } else { "off" }, channel)?;
        let reply = self.relay("read", channel)?;
        if state(&reply) == Some(on) {
            Ok(())
        } else {
            Err(self.0.misbehaved(format!("channel {channel} did not switch; it reads back {reply:?}")))
        }
    }

    fn port(&mut self) -> &mut Port {
        &mut self.0
    }
}
