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
/// SCPI gives these codes to a command that a device does not know or cannot parse.
const COMMAND_ERRORS: std::ops::RangeInclusive<f64> = -199.0..=-100.0;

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
    /// Nothing until it has been asked.
    reports_state: Option<bool>,
    /// It has one output, and does not know the command that selects one.
    has_one_output: bool,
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

fn error_code(reply: &str) -> Option<f64> {
    reply.split([',', ' ']).next().and_then(number)
}

/// The reply to `SYST:ERR?`, unless its code is 0.
pub(super) fn error(reply: &str) -> Option<&str> {
    (error_code(reply) != Some(0.0)).then_some(reply)
}

impl Supply {
    /// One that does not answer is still told to switch each of `channels` off, as it may only have lost its voice.
    pub fn open(port: Port, settings: Scpi, channels: &[u8]) -> Result<Self, DriverError> {
        let (dialect, ready) = (&USUAL, Instant::now());
        let mut supply = Self { port, settings, dialect, ready, reports_state: None, has_one_output: false };
        let identified = supply.identify();
        for &channel in channels.iter().filter(|_| identified.is_err()) {
            let [select, off, _] = supply.commands(channel, false);
            let _ = supply.send(&select).and_then(|()| supply.send(&off));
        }
        identified.map(|()| supply)
    }

    fn identify(&mut self) -> Result<(), DriverError> {
        let identity = self.query("*IDN?")?.to_uppercase();
        tracing::info!("the supply is {identity}");
        if identity.contains("SIGLENT") && identity.contains("SPD") {
            self.dialect = &SIGLENT_SPD;
        } else {
            self.send("*CLS")?;
        }
        if NEED_REMOTE.iter().any(|make| identity.contains(make)) {
            self.send("SYST:REM")?;
        }
        self.clear_errors()
    }

    /// Those that select the output, switch it, and ask for its state.
    fn commands(&self, channel: u8, on: bool) -> [String; 3] {
        let (settings, dialect) = (&self.settings, self.dialect);
        let select = (&settings.select_command, if self.has_one_output { "" } else { dialect.select });
        let output = if on { (&settings.on_command, dialect.on) } else { (&settings.off_command, dialect.off) };
        [select, output, (&settings.state_query, dialect.state)]
            .map(|(given, usual)| given.as_deref().unwrap_or(usual).replace("{channel}", &channel.to_string()))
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

    /// A supply may ignore a command and report no error. One that has never been able to say is not asked again.
    fn read_back(&mut self, query: &str, channel: u8, on: bool) -> Result<(), DriverError> {
        if query.is_empty() || self.reports_state == Some(false) {
            self.reports_state = Some(false);
            return Ok(());
        }
        let reply = match self.query(query) {
            Err(DriverError::Silent { .. }) if self.reports_state.is_none() => {
                self.reports_state = Some(false);
                return self.clear_errors();
            }
            reply => reply?,
        };
        self.reports_state = Some(true);
        if output_state(&reply, channel) == Some(on) {
            return Ok(());
        }
        let wanted = if on { "on" } else { "off" };
        Err(self.port.misbehaved(format!("its output was switched {wanted}, but {query} gives {reply:?}")))
    }

    fn select(&mut self, channel: u8) -> Result<(), DriverError> {
        let [select, ..] = self.commands(channel, false);
        self.send(&select)
    }

    fn report_error(&mut self) -> Result<(), DriverError> {
        let reply = self.query("SYST:ERR?")?;
        error(&reply).map_or(Ok(()), |error| Err(self.port.misbehaved(format!("it reports {error:?}"))))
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
        let [select, output, state] = self.commands(channel, on);
        self.send(&select)?;
        if on {
            self.set_voltage()?;
        }
        self.send(&output)?;
        let reply = self.query("SYST:ERR?")?;
        // Every output is switched off first, and that is when a supply shows that it has only one.
        let may_have_one_output = !on && channel == 1 && !select.is_empty() && self.settings.select_command.is_none();
        if may_have_one_output && error_code(&reply).is_some_and(|code| COMMAND_ERRORS.contains(&code)) {
            self.clear_errors()?;
            self.has_one_output = true;
            return self.set(channel, on).inspect_err(|_| self.has_one_output = false);
        }
        error(&reply).map_or(Ok(()), |error| Err(self.port.misbehaved(format!("it reports {error:?}"))))?;
        self.read_back(&state, channel, on)
    }

    fn set_volts(&mut self, channel: u8, volts: f64) -> Result<(), DriverError> {
        if !(0.0..=self.settings.max_volts).contains(&volts) {
            return Err(self.port.misbehaved(format!("{volts} V is over its ceiling")));
        }
        self.settings.volts = volts;
        self.select(channel)?;
        self.set_voltage()?;
        self.report_error()
    }

    fn measure_volts(&mut self, channel: u8) -> Result<f64, DriverError> {
        self.select(channel)?;
        let reply = self.query("MEAS:VOLT?")?;
        self.report_error()?;
        number(&reply).ok_or_else(|| self.port.misbehaved(format!("MEAS:VOLT? gives {reply:?}")))
    }

    fn is_read_back(&self) -> bool {
        self.reports_state == Some(true)
    }

    fn pace(&mut self) {
        std::thread::sleep(self.ready.saturating_duration_since(Instant::now()));
    }

    fn check(&mut self) -> Result<(), DriverError> {
        self.port.discard_input()
    }
}
