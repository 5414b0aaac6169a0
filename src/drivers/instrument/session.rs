//! Talking to one instrument in its dialect. Every setting is read back, and every error is collected.

use std::time::{Duration, Instant};

use super::dialect::{Dialect, Operation, Protocol, Step, Verb, filled};
use super::link::{self, Link, Transport};
use super::registers::Registers;
use super::reply::{self, excerpt};
use super::{Reply, Request};
use crate::drivers::{DriverError, scpi};
use crate::rig::InstrumentRole;
use crate::rig::instrument::InstrumentEntry;
use crate::rig::visa::Resource;

const MOST_QUEUED_ERRORS: usize = 20;

type Connect = Box<dyn Fn() -> Result<Box<dyn Transport>, DriverError> + Send>;

pub(crate) struct Session {
    entry: InstrumentEntry,
    connect: Connect,
    /// Nothing until the instrument has said what it is, unless the rig file does.
    dialect: Option<Dialect>,
    identity: Option<String>,
    /// Nothing after a failure, so that no late reply can answer the next request.
    link: Option<Link>,
}

/// A link with the rules of its dialect.
struct Talk<'a> {
    link: &'a mut Link,
    protocol: Protocol,
    line_end: &'a str,
    dialect: Option<&'a Dialect>,
    registers: Registers,
}

impl Session {
    /// It connects when it is first asked for something.
    pub fn new(entry: InstrumentEntry, dialect: Option<Dialect>) -> Self {
        let (resource, baud) = (entry.resource.clone().unwrap_or(Resource::Virtual), entry.baud);
        let timeout = Duration::from_secs_f64(entry.timeout_s);
        Self::over(entry, dialect, Box::new(move || link::connect(&resource, baud, timeout)))
    }

    pub(super) fn over(entry: InstrumentEntry, dialect: Option<Dialect>, connect: Connect) -> Self {
        Self { entry, connect, dialect, identity: None, link: None }
    }

    pub fn perform(&mut self, request: Request) -> Result<Reply, DriverError> {
        let mut link = match self.link.take() {
            Some(link) => link,
            None => self.open(request)?,
        };
        let values = match request {
            Request::Identify(_) => Vec::new(),
            _ => self.talk(&mut link).operate(request)?,
        };
        if !request.value_count().contains(&values.len()) {
            return Err(link.misbehaved(format!("it gave {} values, which cannot be its reading", values.len())));
        }
        self.link = Some(link);
        Ok(Reply {
            values,
            identity: self.identity.clone().filter(|_| matches!(request, Request::Identify(_))).unwrap_or_default(),
        })
    }

    fn talk<'a>(&'a self, link: &'a mut Link) -> Talk<'a> {
        let (dialect, is_rtu) = (self.dialect.as_ref(), matches!(self.entry.resource, Some(Resource::Serial(_))));
        link.gap = Duration::from_millis(dialect.map_or(0, |dialect| dialect.gap_ms.into()));
        Talk {
            link,
            protocol: dialect.map(|dialect| dialect.protocol).unwrap_or_default(),
            line_end: dialect.and_then(|dialect| dialect.line_end.as_deref()).unwrap_or("\n"),
            dialect,
            registers: Registers { unit: self.entry.unit, is_rtu, transaction: 0 },
        }
    }

    fn open(&mut self, request: Request) -> Result<Link, DriverError> {
        let (role, resource) = (request.role(), self.entry.resource.as_ref().map(Resource::to_string));
        let name = format!("the {role} on {}", resource.unwrap_or_default());
        let mut link = Link {
            transport: (self.connect)().map_err(|error| link::named(error, &name))?,
            name,
            timeout: Duration::from_secs_f64(self.entry.timeout_s),
            gap: Duration::ZERO,
            ready: Instant::now(),
        };
        if role == InstrumentRole::Generator {
            self.talk(&mut link).switch_off_unheard()?;
        }
        let identity = self.talk(&mut link).identify()?;
        if let Some(earlier) = self.identity.as_ref().filter(|earlier| **earlier != identity) {
            return Err(link.misbehaved(format!("it was \"{earlier}\", and is now \"{}\"", excerpt(&identity))));
        }
        self.dialect = self.dialect.take().or_else(|| Dialect::matching(&identity, role));
        if self.dialect.is_none() {
            let known: Vec<&str> = Dialect::shipped(role).map(|(name, _)| name).collect();
            return Err(link.misbehaved(format!(
                "no dialect knows \"{}\"; give it a dialect: one of {}, or a file of your own",
                excerpt(&identity),
                known.join(", ")
            )));
        }
        self.talk(&mut link).operate(Request::Identify(role))?;
        self.identity = Some(identity);
        Ok(link)
    }
}

impl Talk<'_> {
    fn bytes(&self, command: &str) -> Vec<u8> {
        command.chars().chain(self.line_end.chars()).map(|c| u8::try_from(c).unwrap_or(b'?')).collect()
    }

    fn request(&mut self, query: &str) -> Result<Vec<u8>, DriverError> {
        let end = self.line_end.bytes().last().unwrap_or(b'\n');
        self.link.request(&self.bytes(query), |reply| reply::is_whole(reply, end))
    }

    /// A generator that has lost its voice may still obey.
    fn switch_off_unheard(&mut self) -> Result<(), DriverError> {
        let own = self.dialect.and_then(|dialect| dialect.steps(Operation::Off).first());
        let command = self.bytes(own.map_or("OUTP OFF", |step| step.verb().1));
        if self.protocol == Protocol::Scpi { self.link.write(&command) } else { Ok(()) }
    }

    fn identify(&mut self) -> Result<String, DriverError> {
        if self.protocol != Protocol::Scpi {
            let query = self.dialect.and_then(|dialect| dialect.identify.as_deref());
            return query.map_or(Ok(String::new()), |query| Ok(reply::text(&self.ask(query)?)));
        }
        self.link.write(&self.bytes("*CLS"))?;
        let identity = reply::text(&self.request("*IDN?")?);
        self.queued_errors().map(|_| identity)
    }

    fn queued_errors(&mut self) -> Result<Vec<String>, DriverError> {
        let mut errors = Vec::new();
        while let Some(error) = scpi::error(&reply::text(&self.request("SYST:ERR?")?)) {
            errors.push(excerpt(error));
            if errors.len() == MOST_QUEUED_ERRORS {
                return Err(self.link.misbehaved(format!("its queue of errors does not empty: {:?}", errors[0])));
            }
        }
        Ok(errors)
    }

    fn drain(&mut self, command: &str) -> Result<(), DriverError> {
        match self.queued_errors()?.first() {
            Some(error) => Err(self.link.misbehaved(format!("after {command} it reports {error:?}"))),
            None => Ok(()),
        }
    }

    /// A query of SCPI, or any command of a device that answers them all.
    fn ask(&mut self, query: &str) -> Result<Vec<u8>, DriverError> {
        let reply = self.request(query);
        if self.protocol == Protocol::Scpi {
            // A query that it does not know gets no reply, and the reason is in the queue.
            if matches!(reply, Ok(_) | Err(DriverError::Silent { .. })) {
                self.drain(query)?;
            }
            return reply;
        }
        let (reply, refusal) = (reply?, self.dialect.and_then(|dialect| dialect.refusal.as_ref()));
        match Some(reply::text(&reply)).filter(|text| refusal.is_some_and(|refusal| refusal.0.is_match(text))) {
            Some(text) => Err(self.link.misbehaved(format!("it refused {query} with {:?}", excerpt(&text)))),
            None => Ok(reply),
        }
    }

    fn send(&mut self, command: &str, step: &Step) -> Result<(), DriverError> {
        match (self.protocol, command.split_once(' ').unwrap_or((command, ""))) {
            (Protocol::Scpi, _) => self.link.write(&self.bytes(command)).and_then(|()| self.drain(command)),
            (Protocol::Lines, _) => self.ask(command).map(drop),
            (Protocol::Modbus, (register, value)) => {
                let value = reply::number(value).map_err(|error| self.link.misbehaved(error))?;
                self.registers.write(self.link, register.parse().unwrap_or_default(), value, step)
            }
        }
    }

    /// The part of a reply that counts.
    fn fetch(&mut self, query: &str, step: &Step) -> Result<Vec<u8>, DriverError> {
        if self.protocol == Protocol::Modbus {
            let register = query.parse().map_err(|_| self.link.misbehaved(format!("{query} is not a register")))?;
            return Ok(self.registers.read(self.link, register, step)?.to_string().into());
        }
        let reply = self.ask(query)?;
        let Some(pattern) = &step.pattern else { return Ok(reply) };
        let text = reply::text(&reply);
        pattern.part_of(&text).map(Vec::from).ok_or_else(|| self.unexpected(query, &text, step))
    }

    fn unexpected(&self, query: &str, reply: &str, step: &Step) -> DriverError {
        let meaning = step.means.as_ref().map_or(String::new(), |means| format!("{means}: "));
        self.link.misbehaved(format!("{meaning}{query} gives {:?}", excerpt(reply)))
    }

    fn check(&mut self, query: &str, wanted: Option<&str>, step: &Step) -> Result<(), DriverError> {
        let text = reply::text(&self.fetch(query, step)?);
        let is_clear = |bits: u32| reply::number(&text).is_ok_and(|word| word >= 0.0 && word as u32 & bits == 0);
        match wanted.filter(|wanted| !reply::is_same(&text, wanted, step.within)) {
            Some(wanted) if step.means.is_none() => {
                Err(self.link.misbehaved(format!("{query} gives {:?}, and not {wanted}", excerpt(&text))))
            }
            None if step.clear_bits.is_none_or(is_clear) => Ok(()),
            _ => Err(self.unexpected(query, &text, step)),
        }
    }

    fn operate(&mut self, request: Request) -> Result<Vec<f64>, DriverError> {
        let ((operation, figures), mut values) = (request.operation(), Vec::new());
        let mut figures: Vec<(&str, f64)> = figures;
        for step in self.dialect.map_or(&[][..], |dialect| dialect.steps(operation)) {
            let (verb, text) = step.verb();
            let (text, wanted) = (filled(text, &figures), step.equals.as_ref().map(|text| filled(text, &figures)));
            match verb {
                Verb::Send => self.send(&text, step)?,
                Verb::Check => self.check(&text, wanted.as_deref(), step)?,
                Verb::Set => {
                    self.send(&text, step)?;
                    let (header, value) = text.split_once(' ').unwrap_or((&text, ""));
                    let usual = if self.protocol == Protocol::Modbus { header.into() } else { format!("{header}?") };
                    let query = step.query.as_ref().map_or(usual, |query| filled(query, &figures));
                    self.check(&query, wanted.as_deref().or(Some(value)), step)?;
                }
                Verb::Read => {
                    let read = reply::numbers(&self.fetch(&text, step)?, step.binary);
                    let read = read.map_err(|error| self.link.misbehaved(format!("{text}: {error}")))?;
                    match &step.keep_as {
                        Some(name) => figures.extend(read.first().map(|value| (name.as_str(), *value))),
                        None => values.extend(read),
                    }
                }
            }
        }
        Ok(values)
    }
}
