//! A lab's instruments. A request names a role, a dialect turns it into commands, and a link carries them.

mod dialect;
mod link;
mod registers;
pub(super) mod reply;
mod session;
#[cfg(test)]
mod session_tests;
#[cfg(target_os = "linux")]
mod usbtmc;
mod vxi11;

use serde::{Deserialize, Serialize};

pub(crate) use self::dialect::Dialect;
use self::dialect::Operation;
pub(crate) use self::session::Session;
use crate::rig::InstrumentRole;

/// One thing that an instrument is to do. Levels are at the instrument's own connector.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Request {
    Identify(InstrumentRole),
    SetTemperature {
        c: f64,
    },
    ReadTemperature,
    SetSupply {
        volts: f64,
    },
    ReadSupply,
    Attenuate {
        db: f64,
    },
    /// With no deviation, a plain carrier.
    Generate {
        hz: f64,
        dbm: f64,
        tone_hz: f64,
        deviation_hz: f64,
    },
    StopGenerator,
    /// Has the sensor take the next burst that is over the trigger level.
    ArmSensor {
        hz: f64,
        trigger_dbm: f64,
    },
    /// Gives the burst's power, and then its length if the sensor knows that.
    ReadSensor,
    /// Starts a max hold with a peak detector. Gives the time of one sweep.
    StartSweeps {
        start_hz: f64,
        stop_hz: f64,
        bandwidth_hz: f64,
        reference_dbm: f64,
    },
    /// Gives the levels, evenly spaced over the span. A person gives two lines, each as its megahertz and its level.
    ReadTrace,
    /// Starts taking the current, once in each cycle of the mains.
    StartLog {
        range_a: f64,
    },
    /// Gives the readings since then. A person gives their mean.
    ReadLog,
}

/// What an instrument gave back.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Reply {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<f64>,
    /// What it calls itself, if it was asked and can say.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub identity: String,
}

impl Reply {
    pub fn of(values: Vec<f64>) -> Self {
        Self { values, ..Self::default() }
    }
}

type Figures = Vec<(&'static str, f64)>;

impl Request {
    pub fn role(self) -> InstrumentRole {
        match self {
            Self::Identify(role) => role,
            Self::SetTemperature { .. } | Self::ReadTemperature => InstrumentRole::Chamber,
            Self::SetSupply { .. } | Self::ReadSupply => InstrumentRole::Supply,
            Self::Attenuate { .. } => InstrumentRole::Attenuator,
            Self::Generate { .. } | Self::StopGenerator => InstrumentRole::Generator,
            Self::ArmSensor { .. } | Self::ReadSensor => InstrumentRole::PowerSensor,
            Self::StartSweeps { .. } | Self::ReadTrace => InstrumentRole::Analyser,
            Self::StartLog { .. } | Self::ReadLog => InstrumentRole::Ammeter,
        }
    }

    /// Whether it only reads the temperature or the supply.
    pub fn is_of_a_condition(self) -> bool {
        matches!(self, Self::ReadTemperature | Self::ReadSupply | Self::Identify(_))
    }

    /// Its name in a dialect, and the figures that its commands can hold.
    fn operation(self) -> (Operation, Figures) {
        match self {
            Self::Identify(_) => (Operation::Open, vec![]),
            Self::SetTemperature { c } => (Operation::Set, vec![("c", c)]),
            Self::SetSupply { volts } => (Operation::Set, vec![("volts", volts)]),
            Self::Attenuate { db } => (Operation::Set, vec![("db", db)]),
            Self::Generate { hz, dbm, deviation_hz: 0.0, .. } => (Operation::Plain, vec![("hz", hz), ("dbm", dbm)]),
            Self::Generate { hz, dbm, tone_hz, deviation_hz } => (
                Operation::Modulated,
                vec![("hz", hz), ("dbm", dbm), ("tone_hz", tone_hz), ("deviation_hz", deviation_hz)],
            ),
            Self::StopGenerator => (Operation::Off, vec![]),
            Self::ArmSensor { hz, trigger_dbm } => (Operation::Start, vec![("hz", hz), ("trigger_dbm", trigger_dbm)]),
            Self::StartSweeps { start_hz, stop_hz, bandwidth_hz, reference_dbm } => {
                let span = [("start_hz", start_hz), ("stop_hz", stop_hz)];
                (Operation::Start, [span, [("bandwidth_hz", bandwidth_hz), ("reference_dbm", reference_dbm)]].concat())
            }
            Self::StartLog { range_a } => (Operation::Start, vec![("range_a", range_a)]),
            Self::ReadTemperature | Self::ReadSupply | Self::ReadSensor | Self::ReadTrace | Self::ReadLog => {
                (Operation::Read, vec![])
            }
        }
    }

    /// One of each kind that a role must serve.
    fn all_of(role: InstrumentRole) -> impl Iterator<Item = Self> {
        let generate = |deviation_hz| Self::Generate { hz: 156.525e6, dbm: -70.5, tone_hz: 400.0, deviation_hz };
        let all = [
            Self::SetTemperature { c: -20.0 },
            Self::ReadTemperature,
            Self::SetSupply { volts: 10.8 },
            Self::ReadSupply,
            Self::Attenuate { db: 60.25 },
            generate(0.0),
            generate(3000.0),
            Self::StopGenerator,
            Self::ArmSensor { hz: 406e6, trigger_dbm: -15.0 },
            Self::ReadSensor,
            Self::StartSweeps { start_hz: 30e6, stop_hz: 1e9, bandwidth_hz: 1e6, reference_dbm: 10.0 },
            Self::ReadTrace,
            Self::StartLog { range_a: 3.0 },
            Self::ReadLog,
        ];
        all.into_iter().filter(move |request| request.role() == role)
    }

    /// How many values it gives, from an instrument.
    fn value_count(self) -> std::ops::RangeInclusive<usize> {
        match self {
            Self::ReadTemperature | Self::ReadSupply | Self::StartSweeps { .. } => 1..=1,
            Self::ReadSensor => 1..=2,
            Self::ReadTrace | Self::ReadLog => 100..=usize::MAX,
            _ => 0..=0,
        }
    }
}
