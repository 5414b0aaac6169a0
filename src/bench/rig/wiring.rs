//! The devices of a rig file. The driver is the key, with its settings beneath it.

use std::borrow::Cow;
use std::fmt;
use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, Visitor};

use crate::protocol::{Mmsi, Position};

macro_rules! defaults {
    ($($name:ident: $type:ty = $value:expr;)*) => {$(fn $name() -> $type { $value })*};
}

defaults! {
    usual_rate: f64 = 240_000.0;
    usual_max_input_dbm: f64 = 10.0;
    usual_latency_s: f64 = 0.05;
    usual_level_uncertainty_db: f64 = 1.0;
    nmea_baud: u32 = 4800;
    board_baud: u32 = 9600;
    first_unit: u8 = 1;
    cu8: String = "cu8".into();
}

/// A receiver. It has exactly one of `rtl_tcp`, `program`, `soapysdr` and `virtual`.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ReceiverEntry {
    pub rtl_tcp: Option<RtlTcp>,
    pub program: Option<Program>,
    pub soapysdr: Option<Soapy>,
    #[serde(rename = "virtual")]
    pub simulated: Option<VirtualReceiver>,
    /// How far its clock may be out. Left out, frequencies and rates in ppm are inconclusive.
    pub reference_ppm: Option<f64>,
    /// How far a disciplined reference wanders in 15 minutes.
    pub stability_ppb: Option<f64>,
    /// The power at the unit's connector that reads as full scale, at this gain.
    pub full_scale_dbm: Option<f64>,
    #[serde(default = "usual_level_uncertainty_db")]
    pub level_uncertainty_db: f64,
    /// All of the loss between the unit and this receiver.
    pub attenuation_db: Option<f64>,
    /// The input that would damage it.
    #[serde(default = "usual_max_input_dbm")]
    pub max_input_dbm: f64,
    /// The most time from its antenna to the arrival of a block's last sample.
    #[serde(default = "usual_latency_s")]
    pub latency_s: f64,
    /// The lowest and highest frequency that it can tune.
    pub range_mhz: Option<(f64, f64)>,
    /// It listens outside the enclosure, and stops the run if it hears the unit.
    #[serde(default)]
    pub leak_monitor: bool,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct RtlTcp {
    /// Host and port.
    pub address: String,
    #[serde(default = "usual_rate")]
    pub sample_rate: f64,
    #[serde(default)]
    pub gain_db: f64,
    /// Below 24 MHz, sample the Q input directly, as dongles without an up-converter must.
    #[serde(default)]
    pub direct_sampling: bool,
}

/// A program that writes IQ to its standard output. It is started again for each tuning.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Program {
    /// The program and its arguments. `{centre_hz}`, `{sample_rate}` and `{gain_db}` are filled in; no shell is used.
    pub command: Vec<String>,
    pub sample_rate: f64,
    /// cu8, cs8, cs16 or cf32.
    #[serde(default = "cu8")]
    pub format: String,
    #[serde(default)]
    pub gain_db: f64,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Soapy {
    /// SoapySDR's arguments, which must name the driver.
    pub device: String,
    pub sample_rate: f64,
    #[serde(default)]
    pub gain_db: f64,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct VirtualReceiver {
    pub sample_rate: f64,
}

impl ReceiverEntry {
    /// The name, sample rate and gain of each driver that is given.
    pub fn drivers(&self) -> Vec<(String, f64, f64)> {
        let program = |program: &Program| program.command.first().cloned().unwrap_or_default();
        let drivers = [
            self.rtl_tcp
                .as_ref()
                .map(|driver| (format!("rtl_tcp at {}", driver.address), driver.sample_rate, driver.gain_db)),
            self.program
                .as_ref()
                .map(|driver| (format!("output of {}", program(driver)), driver.sample_rate, driver.gain_db)),
            self.soapysdr
                .as_ref()
                .map(|driver| (format!("SoapySDR {}", driver.device), driver.sample_rate, driver.gain_db)),
            self.simulated.as_ref().map(|driver| ("virtual".into(), driver.sample_rate, 0.0)),
        ];
        drivers.into_iter().flatten().collect()
    }

    pub fn rate_hz(&self) -> f64 {
        self.drivers().first().map_or(0.0, |driver| driver.1)
    }

    pub fn gain_db(&self) -> f64 {
        self.drivers().first().map_or(0.0, |driver| driver.2)
    }

    pub fn describe(&self) -> String {
        let driver = self.drivers().pop().unwrap_or_default().0;
        let reference =
            self.reference_ppm.map_or("reference not declared".into(), |ppm| format!("reference ±{ppm} ppm"));
        format!(
            "{driver}, {} kS/s, {reference}{}",
            self.rate_hz() / 1000.0,
            if self.leak_monitor { ", leak monitor" } else { "" }
        )
    }
}

/// How a device is reached: a serial port, or a TCP serial server or socket.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Connection {
    Serial { port: PathBuf, baud: u32 },
    Tcp(String),
    Udp { listen: String, send: Option<String> },
}

impl Connection {
    /// Exactly one of the two must be given.
    fn of(port: &Option<PathBuf>, address: &Option<String>, baud: u32) -> Option<Self> {
        match (port, address) {
            (Some(port), None) => Some(Self::Serial { port: port.clone(), baud }),
            (None, Some(address)) => Some(Self::Tcp(address.clone())),
            _ => None,
        }
    }
}

impl fmt::Display for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Serial { port, .. } => write!(f, "{}", port.display()),
            Self::Tcp(address) => write!(f, "{address}"),
            Self::Udp { listen, .. } => write!(f, "UDP {listen}"),
        }
    }
}

/// A relay board or a supply.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Board {
    Lcus(PlainBoard),
    Numato(PlainBoard),
    Modbus(Modbus),
    Scpi(Scpi),
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct PlainBoard {
    pub port: Option<PathBuf>,
    /// Host and port of a TCP serial server, in place of `port`.
    pub address: Option<String>,
    #[serde(default = "board_baud")]
    pub baud: u32,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Modbus {
    pub port: Option<PathBuf>,
    pub address: Option<String>,
    #[serde(default = "board_baud")]
    pub baud: u32,
    #[serde(default = "first_unit")]
    pub unit: u8,
    /// The board has Waveshare's timed pulse, which releases a button even if this computer dies.
    #[serde(default)]
    pub timed_pulses: bool,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Scpi {
    pub port: Option<PathBuf>,
    pub address: Option<String>,
    #[serde(default = "board_baud")]
    pub baud: u32,
    pub volts: f64,
    /// The ceiling. The output is never on with the supply set above it.
    pub max_volts: f64,
    pub amps: Option<f64>,
    /// Replacements for the usual commands, in which `{channel}` is filled in. An empty one is not sent.
    pub select_command: Option<String>,
    pub on_command: Option<String>,
    pub off_command: Option<String>,
}

impl Board {
    pub fn connection(&self) -> Option<Connection> {
        match self {
            Self::Lcus(PlainBoard { port, address, baud })
            | Self::Numato(PlainBoard { port, address, baud })
            | Self::Modbus(Modbus { port, address, baud, .. })
            | Self::Scpi(Scpi { port, address, baud, .. }) => Connection::of(port, address, *baud),
        }
    }

    pub fn describe(&self) -> String {
        let kind = match self {
            Self::Lcus(_) => "LCUS relays, which cannot be read back,",
            Self::Numato(_) => "Numato relays",
            Self::Modbus(_) => "Modbus RTU relays",
            Self::Scpi(_) => "SCPI supply",
        };
        format!("{kind} on {}", self.connection().map(|connection| connection.to_string()).unwrap_or_default())
    }
}

/// What works a role.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Switch {
    Operator,
    Virtual,
    Wired(Wire),
}

#[derive(Debug, Clone, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Wire {
    pub board: String,
    /// Counted from 1.
    pub channel: u8,
}

// An untagged enum would lose the line of a mistake.
impl<'de> Deserialize<'de> for Switch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;
        impl<'de> Visitor<'de> for Either {
            type Value = Switch;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("operator, or { board: NAME, channel: NUMBER }")
            }

            fn visit_str<E: de::Error>(self, word: &str) -> Result<Switch, E> {
                match word {
                    "operator" => Ok(Switch::Operator),
                    "virtual" => Ok(Switch::Virtual),
                    _ => Err(E::custom(format!(
                        "\"{word}\" cannot work a switch; write operator, or {{ board: NAME, channel: NUMBER }}"
                    ))),
                }
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Switch, A::Error> {
                Wire::deserialize(de::value::MapAccessDeserializer::new(map)).map(Switch::Wired)
            }
        }
        deserializer.deserialize_any(Either)
    }
}

impl JsonSchema for Switch {
    fn schema_name() -> Cow<'static, str> {
        "Switch".into()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({"oneOf": [{"enum": ["operator", "virtual"]}, generator.subschema_for::<Wire>()]})
    }
}

/// An NMEA 0183 connection.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Link {
    Serial {
        port: PathBuf,
        #[serde(default = "nmea_baud")]
        baud: u32,
    },
    Tcp {
        address: String,
    },
    /// Each is a host and port. A multicast group in `listen` is joined.
    Udp {
        listen: String,
        send: Option<String>,
    },
    Virtual,
}

impl Link {
    pub fn connection(&self) -> Option<Connection> {
        match self.clone() {
            Self::Serial { port, baud } => Some(Connection::Serial { port, baud }),
            Self::Tcp { address } => Some(Connection::Tcp(address)),
            Self::Udp { listen, send } => Some(Connection::Udp { listen, send }),
            Self::Virtual => None,
        }
    }
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum TruePosition {
    Surveyed(Position),
    /// The output of a GNSS simulator.
    Nmea(Link),
}

/// A program that transmits a file or its standard input.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct DscSource {
    /// The program and its arguments. `{file}`, `{centre_hz}` and `{sample_rate}` are filled in; no shell is used.
    /// Without `{file}` the samples go to its standard input.
    pub command: Vec<String>,
    /// cu8, cs8, cs16 or cf32 for IQ, or wav for audio.
    pub format: String,
    pub sample_rate: f64,
    /// The coast station's identity.
    pub mmsi: Option<Mmsi>,
}
