//! A SCPI bench supply as the unit's power. Its setting is read back and held to a ceiling before the output goes on.

use std::time::{Duration, Instant};

use super::{DriverError, Port, SwitchBoard};
use crate::rig::wiring::Scpi;

const REPLY_TIMEOUT: Duration = Duration::from_secs(1);

/// A Siglent supply drops a command that comes within about 20 ms of another.
const COMMAND_GAP: Duration = Duration::from_millis(30);
/// Makes that stay under their front panel's control until they are told otherwise.
const NEED_REMOTE: [&str; 6] = ["RIGOL", "KEYSIGHT", "AGILENT", "HEWLETT", "ROHDE", "HAMEG"];
const MOST_QUEUED_ERRORS: usize = 20;

/// The commands that differ between makes.
struct Dialect {
    select: &'static str,
    on: &'static str,
    off: &'static str,
    state: &'static str,
}

const USUAL: Dialect = Dialect { select: "INST:NSEL {channel}", on: "OUTP ON", off: "OUTP OFF", state: "OUTP?" };
const SIGLENT_SPD: Dialect =
    Dialect { select: "INST CH{channel}", on: "OUTP CH{channel},ON", off: "OUTP CH{channel},OFF", state: "SYST:STAT?" };

pub(super) struct Supply {
    port: Port,
    settings: Scpi,
    dialect: &'static Dialect,
    ready: Instant,
    reports_state: bool,
}

/// Whether an output is on, from a plain answer or from a Siglent's status word, in which bit 4 is channel 1.
pub(super) fn output_state(reply: &str, channel: u8) -> Option<bool> {
    match reply.trim().to_uppercase().as_str() {
        "1" | "+1" | "ON" => Some(true),
        "0" | "+0" | "OFF" => Some(false),
        word => {
            Some(u32::from_str_radix(word.strip_prefix("0X")?, 16).ok()?.checked_shr(3 + u32::from(channel))? & 1 == 1)
        }
    }
}

/// SCPI writes infinity and not-a-number as 9.9E37 and 9.91E37.
pub(super) fn number(reply: &str) -> Option<f64> {
    reply.trim().trim_end_matches(['V', 'v']).trim().parse::<f64>().ok().filter(|value| value.abs() < 9e37)
}

/// The reply to `SYST:ERR?`, unless its code is 0.
pub(super) fn error(reply: &str) -> Option<&str> {
    (reply.split([',', ' ']).next().and_then(number) != Some(0.0)).then_some(reply)
}

impl Supply {
    pub fn identify(port: Port, settings: Scpi) -> Result<Self, DriverError> {
        let mut supply = Self { port, settings, dialect: &USUAL, ready: Instant::now(), reports_state: true };
        let identity = supply.query("*IDN?")?.to_uppercase();
        tracing::info!("the supply is {identity}");
        if identity.contains("SIGLENT") && identity.contains("SPD") {
            supply.dialect = &SIGLENT_SPD;
        } else {
            supply.send("*CLS")?;
        }
        if NEED_REMOTE.iter().any(|make| identity.contains(make)) {
            supply.send("SYST:REM")?;
        }
        supply.clear_errors()?;
        Ok(supply)
    }

    fn send(&mut self, command: &str) -> Result<(), DriverError> {
        if command.is_empty() {
            return Ok(());
        }
        self.pace();
        let written = self.port.write(format!("{command}\n").as_bytes());
        self.ready = Instant::now() + COMMAND_GAP;
        written
    }

    fn query(&mut self, query: &str) -> Result<String, DriverError> {
        self.pace();
        let reply = self.port.request(format!("{query}\n").as_bytes(), REPLY_TIMEOUT, |reply| reply.ends_with(b"\n"));
        self.ready = Instant::now() + COMMAND_GAP;
        Ok(String::from_utf8_lossy(&reply?).trim().into())
    }

    /// Empties the queue of errors, so that an old one is not taken for the next command's.
    fn clear_errors(&mut self) -> Result<(), DriverError> {
        for _ in 0..MOST_QUEUED_ERRORS {
            if error(&self.query("SYST:ERR?")?).is_none() {
                break;
            }
        }
        Ok(())
    }

    /// A supply may ignore a command and report no error. One that cannot say is not asked again.
    fn read_back(&mut self, query: &str, channel: u8, on: bool) -> Result<(), DriverError> {
        self.reports_state &= !query.is_empty();
        if !self.reports_state {
            return Ok(());
        }
        match self.query(query) {
            Ok(reply) if output_state(&reply, channel) == Some(on) => Ok(()),
            Ok(reply) => {
                let wanted = if on { "on" } else { "off" };
                Err(self.port.misbehaved(format!("its output was switched {wanted}, but {query} gives {reply:?}")))
            }
            Err(DriverError::Silent { .. }) => {
                self.reports_state = false;
                self.clear_errors()
            }
            Err(error) => Err(error),
        }
    }

    fn set_voltage(&mut self) -> Result<(), DriverError> {
        let Scpi { volts, max_volts, amps, .. } = self.settings;
        self.send(&format!("VOLT {volts}"))?;
        self.send(&amps.map(|amps| format!("CURR {amps}")).unwrap_or_default())?;
        let reply = self.query("VOLT?")?;
        match number(&reply) {
            Some(set) if set <= max_volts && (set - volts).abs() <= 0.02 * volts => Ok(()),
            _ => Err(self.port.misbehaved(format!("it was set to {volts} V with a ceiling of {max_volts} V, but reads back {reply:?}; the output stays off"))),
        }
    }
}

impl SwitchBoard for Supply {
    fn set(&mut self, channel: u8, on: bool) -> Result<(), DriverError> {
        let command = |given: &Option<String>, usual: &str| {
            given.as_deref().unwrap_or(usual).replace("{channel}", &channel.to_string())
        };
        let select = command(&self.settings.select_command, self.dialect.select);
        let state = command(&self.settings.state_query, self.dialect.state);
        let output = if on {
            command(&self.settings.on_command, self.dialect.on)
        } else {
            command(&self.settings.off_command, self.dialect.off)
        };
        self.send(&select)?;
        if on {
            self.set_voltage()?;
        }
        self.send(&output)?;
        let reply = self.query("SYST:ERR?")?;
        error(&reply).map_or(Ok(()), |error| Err(self.port.misbehaved(format!("it reports {error:?}"))))?;
        self.read_back(&state, channel, on)
    }

    fn is_read_back(&self) -> bool {
        self.reports_state
    }

    fn pace(&mut self) {
        std::thread::sleep(self.ready.saturating_duration_since(Instant::now()));
    }

    fn check(&mut self) -> Result<(), DriverError> {
        self.port.discard_input()
    }
}
