//! A SCPI bench supply as the unit's power. Its setting is read back and held to a ceiling before the output goes on.

use std::time::Duration;

use super::{DriverError, Port, SwitchBoard};
use crate::bench::rig::wiring::Scpi;

const REPLY_TIMEOUT: Duration = Duration::from_secs(1);

pub(super) struct Supply {
    port: Port,
    settings: Scpi,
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
        let mut supply = Self { port, settings };
        tracing::info!("the supply is {}", supply.query("*IDN?")?);
        supply.send("*CLS")?;
        Ok(supply)
    }

    fn send(&mut self, command: &str) -> Result<(), DriverError> {
        if command.is_empty() { Ok(()) } else { self.port.write(format!("{command}\n").as_bytes()) }
    }

    fn query(&mut self, query: &str) -> Result<String, DriverError> {
        let reply =
            self.port.request(format!("{query}\n").as_bytes(), REPLY_TIMEOUT, |reply| reply.ends_with(b"\n"))?;
        Ok(String::from_utf8_lossy(&reply).trim().into())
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
        let select = command(&self.settings.select_command, "INST:NSEL {channel}");
        let output = if on {
            command(&self.settings.on_command, "OUTP ON")
        } else {
            command(&self.settings.off_command, "OUTP OFF")
        };
        self.send(&select)?;
        if on {
            self.set_voltage()?;
        }
        self.send(&output)?;
        let reply = self.query("SYST:ERR?")?;
        error(&reply).map_or(Ok(()), |error| Err(self.port.misbehaved(format!("it reports {error:?}"))))
    }

    fn port(&mut self) -> &mut Port {
        &mut self.port
    }
}
