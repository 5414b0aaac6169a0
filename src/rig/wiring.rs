//! The boards, switches and links of a rig file. The driver is the key, with its settings beneath it.

use std::borrow::Cow;
use std::fmt;
use std::net::Ipv4Addr;
use std::path::PathBuf;

use schemars::JsonSchema;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde::{Deserialize, de};

use super::desk::{ConsoleBoard, ProgramBoard};
use crate::protocol::nmea2000::Gateway;
use crate::protocol::{Mmsi, Position};

macro_rules! defaults {
    ($($name:ident: $type:ty = $value:expr;)*) => {$(fn $name() -> $type { $value })*};
}
pub(super) use defaults;

defaults! {
    nmea_baud: u32 = 4800;
    board_baud: u32 = 9600;
    fast_baud: u32 = 115_200;
    first_unit: u8 = 1;
}

/// How a device is reached.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Connection {
    Serial {
        port: PathBuf,
        baud: u32,
    },
    Tcp(String),
    Rfc2217 {
        address: String,
        baud: u32,
    },
    /// A labgrid place, or one of its serial ports with its rate.
    Place {
        place: String,
        serial: Option<(String, u32)>,
    },
    Udp {
        listen: String,
        send: Option<String>,
        interface: Option<Ipv4Addr>,
    },
    /// A board of programs, known by its first command and its folder.
    Programs(String),
}

/// A labgrid place that a rig file names, or else the one that labgrid's own client would use.
pub(crate) fn place_name(given: &Option<String>) -> String {
    given.clone().or(std::env::var("LG_PLACE").ok()).unwrap_or_default()
}

impl Connection {
    fn serial(port: PathBuf, baud: u32) -> Self {
        match port.to_str().and_then(|port| port.strip_prefix("rfc2217://")) {
            Some(address) => Self::Rfc2217 { address: address.into(), baud },
            None => Self::Serial { port, baud },
        }
    }

    /// Exactly one of the two must be given.
    fn of(port: &Option<PathBuf>, address: &Option<String>, baud: u32) -> Option<Self> {
        match (port, address) {
            (Some(port), None) => Some(Self::serial(port.clone(), baud)),
            (None, Some(address)) => Some(Self::Tcp(address.clone())),
            _ => None,
        }
    }
}

impl fmt::Display for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Serial { port, .. } => write!(f, "{}", port.display()),
            Self::Tcp(address) | Self::Rfc2217 { address, .. } => write!(f, "{address}"),
            Self::Place { place, serial: None } => write!(f, "labgrid place {place}"),
            Self::Place { place, serial: Some((name, _)) } => write!(f, "{name} of labgrid place {place}"),
            Self::Udp { listen, .. } => write!(f, "UDP {listen}"),
            Self::Programs(name) => f.write_str(name),
        }
    }
}

/// A relay board or a supply.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Board {
    Lcus(PlainBoard),
    Numato(Numato),
    Modbus(Modbus),
    Scpi(Scpi),
    Labgrid(Labgrid),
    Console(ConsoleBoard),
    Program(ProgramBoard),
}

/// The power and digital outputs of a labgrid place.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Labgrid {
    /// By default, that of the variable LG_PLACE.
    pub place: Option<String>,
    /// The names of its resources. The first is channel 1.
    pub outputs: Vec<String>,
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
pub(crate) struct Numato {
    pub port: Option<PathBuf>,
    pub address: Option<String>,
    #[serde(default = "board_baud")]
    pub baud: u32,
    /// The characters in a relay's number: 2 on 64-channel boards and 3 on "USBR" ones. By default the board is asked.
    pub digits: Option<u8>,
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
    pub state_query: Option<String>,
}

impl Board {
    pub fn connection(&self) -> Option<Connection> {
        match self {
            Self::Lcus(PlainBoard { port, address, baud })
            | Self::Numato(Numato { port, address, baud, .. })
            | Self::Modbus(Modbus { port, address, baud, .. })
            | Self::Console(ConsoleBoard { port, address, baud, .. })
            | Self::Scpi(Scpi { port, address, baud, .. }) => Connection::of(port, address, *baud),
            Self::Labgrid(Labgrid { place, .. }) => Some(Connection::Place { place: place_name(place), serial: None }),
            Self::Program(ProgramBoard { channels, folder, .. }) => {
                let first = channels.values().next().map(|commands| commands.on.join(" ")).unwrap_or_default();
                Some(Connection::Programs(format!("`{first}` in {}", folder.display())))
            }
        }
    }

    /// Whether it has that channel, as far as the rig file shows.
    pub fn has_channel(&self, channel: u8) -> bool {
        match self {
            Self::Console(console) => console.channels.contains_key(&channel),
            Self::Program(programs) => programs.channels.contains_key(&channel),
            _ => true,
        }
    }

    pub fn describe(&self) -> String {
        let kind = match self {
            Self::Lcus(_) => "LCUS relays, which cannot be read back,",
            Self::Numato(_) => "Numato relays",
            Self::Modbus(_) => "Modbus RTU relays",
            Self::Scpi(_) => "SCPI supply",
            Self::Labgrid(_) => "Outputs",
            Self::Console(_) => "The unit's own console, which answers only while it has power,",
            Self::Program(_) => "Programs, which cannot be read back,",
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
                match word.to_lowercase().as_str() {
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

/// An NMEA 0183 connection, or a gateway to NMEA 2000.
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
        /// The address of this computer on the ship's network, for multicast. By default the routing table chooses.
        interface: Option<Ipv4Addr>,
    },
    /// A serial port of a labgrid place, by the name of its resource.
    Labgrid {
        place: Option<String>,
        name: String,
        #[serde(default = "nmea_baud")]
        baud: u32,
    },
    /// It is reached through a serial `port`, a TCP `address`, or UDP with `listen` and `send`.
    Nmea2000 {
        gateway: Gateway,
        port: Option<PathBuf>,
        #[serde(default = "fast_baud")]
        baud: u32,
        address: Option<String>,
        listen: Option<String>,
        send: Option<String>,
    },
    Virtual,
}

impl Link {
    pub fn connection(&self) -> Option<Connection> {
        match self.clone() {
            Self::Serial { port, baud } => Some(Connection::serial(port, baud)),
            Self::Labgrid { place, name, baud } => {
                Some(Connection::Place { place: place_name(&place), serial: Some((name, baud)) })
            }
            Self::Tcp { address } => Some(Connection::Tcp(address)),
            Self::Udp { listen, send, interface } => Some(Connection::Udp { listen, send, interface }),
            Self::Nmea2000 { port: None, address: None, listen: Some(listen), send: send @ Some(_), .. } => {
                Some(Connection::Udp { listen, send, interface: None })
            }
            Self::Nmea2000 { port, baud, address, listen: None, send: None, .. } => {
                Connection::of(&port, &address, baud)
            }
            Self::Nmea2000 { .. } | Self::Virtual => None,
        }
    }

    pub fn gateway(&self) -> Option<Gateway> {
        if let Self::Nmea2000 { gateway, .. } = self { Some(*gateway) } else { None }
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
    /// The program and its arguments. `{file}`, `{centre_hz}`, `{centre_mhz}` and `{sample_rate}` are filled in; no shell
    /// is used. Without `{file}` the samples go to its standard input.
    pub command: Vec<String>,
    /// cu8, cs8, cs16 or cf32 for IQ, or wav for audio.
    pub format: String,
    pub sample_rate: f64,
    /// The coast station's identity.
    pub mmsi: Option<Mmsi>,
    /// It reaches the unit by a cable alone, so that a survey may use it.
    #[serde(default)]
    pub cable: bool,
}
