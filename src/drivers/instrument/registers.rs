//! Modbus holding registers, as a chamber's controller has them.

use super::dialect::{Step, Word};
use super::link::Link;
use crate::drivers::{DriverError, modbus};

const READ: u8 = 0x03;
const WRITE_ONE: u8 = 0x06;
const WRITE_SEVERAL: u8 = 0x10;
/// Transaction, protocol and length, before the unit.
const TCP_HEADER_BYTES: usize = 6;

pub(super) struct Registers {
    pub unit: u8,
    pub is_rtu: bool,
    pub transaction: u16,
}

fn is_whole_rtu(reply: &[u8]) -> bool {
    match reply {
        [_, READ, count, ..] => reply.len() >= 5 + usize::from(*count),
        [_, code, ..] => reply.len() >= if code & 0x80 == 0 { 8 } else { 5 },
        _ => false,
    }
}

fn is_whole_tcp(reply: &[u8]) -> bool {
    matches!(reply, [_, _, _, _, high, low, rest @ ..] if rest.len() >= usize::from(u16::from_be_bytes([*high, *low])))
}

impl Registers {
    /// Gives what follows the function code in the reply.
    fn exchange(&mut self, link: &mut Link, function: u8, fields: &[u8]) -> Result<Vec<u8>, DriverError> {
        let body = [&[self.unit, function], fields].concat();
        let payload = if self.is_rtu {
            let reply = link.request(&modbus::with_crc(body), is_whole_rtu)?;
            modbus::payload(&reply, self.unit, function).map(Vec::from)
        } else {
            self.transaction = self.transaction.wrapping_add(1);
            let header = [self.transaction, 0, body.len() as u16].map(u16::to_be_bytes).concat();
            let reply = link.request(&[&header[..], &body].concat(), is_whole_tcp)?;
            let own = if reply[..4] == header[..4] { &reply[TCP_HEADER_BYTES..] } else { &[] };
            modbus::after_function(own, self.unit, function).map(Vec::from)
        };
        payload.map_err(|problem| link.misbehaved(problem))
    }

    fn words(&mut self, link: &mut Link, register: u16, word: Word) -> Result<f64, DriverError> {
        let count = if word == Word::F32 { 2 } else { 1 };
        match (word, &self.exchange(link, READ, &[register, count].map(u16::to_be_bytes).concat())?[..]) {
            (Word::I16, [2, high, low]) => Ok(i16::from_be_bytes([*high, *low]).into()),
            (Word::F32, [4, c, d, a, b]) => Ok(f32::from_be_bytes([*a, *b, *c, *d]).into()),
            _ => Err(link.misbehaved(format!("its reply for register {register} has the wrong length"))),
        }
    }

    fn scale(&mut self, link: &mut Link, step: &Step) -> Result<f64, DriverError> {
        match step.decimals.map(|register| self.words(link, register, Word::I16)).transpose()?.unwrap_or(0.0) {
            decimals @ 0.0..=3.0 => Ok(10f64.powf(decimals)),
            decimals => Err(link.misbehaved(format!("it says that it has {decimals} decimals"))),
        }
    }

    pub fn read(&mut self, link: &mut Link, register: u16, step: &Step) -> Result<f64, DriverError> {
        Ok(self.words(link, register, step.word)? / self.scale(link, step)?)
    }

    pub fn write(&mut self, link: &mut Link, register: u16, value: f64, step: &Step) -> Result<(), DriverError> {
        let ([high, low], value) = (register.to_be_bytes(), value * self.scale(link, step)?);
        let ([a, b, c, d], [upper, lower]) = ((value as f32).to_be_bytes(), (value.round() as i16).to_be_bytes());
        match step.word {
            Word::I16 => self.exchange(link, WRITE_ONE, &[high, low, upper, lower]).map(drop),
            Word::F32 => self.exchange(link, WRITE_SEVERAL, &[high, low, 0, 2, 4, c, d, a, b]).map(drop),
        }
    }
}
