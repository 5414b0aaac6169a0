//! A rig file's instruments, and the bounds on its conditions.

use std::fmt;

use chrono::NaiveDate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::visa::Resource;
use super::wiring::{Board, Scpi, Switch, defaults};
use super::{Rig, Role};
use crate::text::date::Day;

defaults! {
    usual_baud: u32 = 9600;
    first_unit: u8 = 1;
    usual_timeout_s: f64 = 5.0;
    usual_max_input_dbm: f64 = 20.0;
}

/// What an instrument does for the bench. Steps name roles, and the rig file names makes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum InstrumentRole {
    /// It measures the power of a burst.
    PowerSensor,
    /// A spectrum analyser.
    Analyser,
    /// It is in series with the unit's supply.
    Ammeter,
    /// It makes the unwanted signal of a receiver's tests.
    Generator,
    /// It sets the level of the DSC source at the unit.
    Attenuator,
    /// The climatic chamber that the unit is in.
    Chamber,
    /// It sets the unit's voltage.
    Supply,
}

impl InstrumentRole {
    pub(crate) const ALL: [Self; 7] = [
        Self::PowerSensor,
        Self::Analyser,
        Self::Ammeter,
        Self::Generator,
        Self::Attenuator,
        Self::Chamber,
        Self::Supply,
    ];
}

impl fmt::Display for InstrumentRole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// The loss of a path at one frequency.
#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct LossPoint {
    pub mhz: f64,
    pub db: f64,
}

/// An instrument. One with no `role` is only listed in the report.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct InstrumentEntry {
    pub name: String,
    #[serde(default)]
    pub serial: String,
    /// When it was last calibrated, and when that is next due.
    pub calibrated: Option<Day>,
    pub due: Option<Day>,
    pub role: Option<InstrumentRole>,
    /// A VISA resource string, or `operator`.
    pub resource: Option<Resource>,
    /// A shipped dialect's name, or a file relative to this one. By default it is chosen by the reply to `*IDN?`.
    pub dialect: Option<String>,
    #[serde(default = "usual_baud")]
    pub baud: u32,
    /// Its Modbus address.
    #[serde(default = "first_unit")]
    pub unit: u8,
    /// How long it may take over one reply.
    #[serde(default = "usual_timeout_s")]
    pub timeout_s: f64,
    /// Its own 95 % uncertainty: in °C for a chamber, in % for an ammeter or a supply, and otherwise in dB.
    pub uncertainty: Option<f64>,
    /// The loss between it and the unit's connector.
    pub loss_db: Option<f64>,
    /// The same by frequency, in rising order, in place of `loss_db`.
    #[serde(default)]
    pub loss_table: Vec<LossPoint>,
    #[serde(default)]
    pub loss_uncertainty_db: f64,
    /// The most power that it can take in.
    #[serde(default = "usual_max_input_dbm")]
    pub max_input_dbm: f64,
    /// For a generator: the fixed attenuator that protects it from the unit's transmitter.
    pub protected_by_db: Option<f64>,
    /// For a generator: the most that it can put out.
    pub max_output_dbm: Option<f64>,
    /// For an attenuator: the DSC source's level at the unit's connector, with the attenuator at 0 dB.
    pub source_dbm: Option<f64>,
    /// For an attenuator: its highest setting.
    pub max_db: Option<f64>,
}

impl InstrumentEntry {
    /// Nothing outside its table.
    pub fn loss_at_db(&self, hz: f64) -> Option<f64> {
        let mhz = hz / 1e6;
        let between = |pair: &[LossPoint]| {
            let share = (mhz - pair[0].mhz) / (pair[1].mhz - pair[0].mhz);
            (0.0..=1.0).contains(&share).then(|| pair[0].db + share * (pair[1].db - pair[0].db))
        };
        self.loss_db.or_else(|| self.loss_table.windows(2).find_map(between))
    }

    pub fn is_by_hand(&self) -> bool {
        self.resource == Some(Resource::Operator)
    }

    /// Why its calibration does not hold. `identity` is its reply to `*IDN?`, whose third field has its serial number.
    pub fn doubt(&self, identity: &str, today: NaiveDate) -> Option<String> {
        let plain = |text: &str| text.to_uppercase().replace(|c: char| !c.is_alphanumeric(), "");
        let own = identity.split(',').nth(2).filter(|own| !plain(own).trim_start_matches('0').is_empty());
        match (self.due.filter(|due| due.0 < today), own.filter(|own| !plain(own).contains(&plain(&self.serial)))) {
            (Some(due), _) => Some(format!("the calibration of {} was due on {}", self.name, due.0)),
            (_, Some(own)) => {
                Some(format!("{} has the serial number {}, and not {}", self.name, own.trim(), self.serial))
            }
            _ => None,
        }
    }

    /// Its line in a report. `identity` is what it calls itself.
    pub fn describe(&self, identity: &str) -> String {
        let facts = [
            self.role.map(|role| role.to_string()),
            self.resource.as_ref().map(Resource::to_string),
            (!identity.is_empty()).then(|| format!("\"{identity}\"")),
            Some(if self.serial.is_empty() {
                "no serial number given".into()
            } else {
                format!("serial {}", self.serial)
            }),
            Some(self.calibrated.map_or("no calibration date given".into(), |day| format!("calibrated {}", day.0))),
            self.due.map(|day| format!("due {}", day.0)),
        ];
        format!("{}: {}", self.name, facts.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}

/// How a temperature and a supply are held, and the caps that nothing may exceed.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ConditionSettings {
    /// The caps on the temperature. A chamber that the rig drives needs both.
    pub min_c: Option<f64>,
    pub max_c: Option<f64>,
    /// Where the chamber is sent to make it safe.
    pub room_c: f64,
    pub tolerance_c: f64,
    /// How long the chamber must stay within the tolerance before a test.
    pub soak_s: f64,
    /// How long it may take to get there.
    pub reach_s: f64,
    /// The unit's usual voltage, and the cap. By default they are those of the SCPI supply that is its `power`.
    pub nominal_v: Option<f64>,
    pub max_v: Option<f64>,
    pub supply_tolerance_percent: f64,
}

impl Default for ConditionSettings {
    fn default() -> Self {
        Self {
            min_c: None,
            max_c: None,
            room_c: 20.0,
            tolerance_c: 2.0,
            soak_s: 7200.0,
            reach_s: 14_400.0,
            nominal_v: None,
            max_v: None,
            supply_tolerance_percent: 3.0,
        }
    }
}

/// The range of the widest class of beacon, which a person may be asked for where no cap is given.
const WIDEST_CLASS_C: (f64, f64) = (-55.0, 70.0);

impl Rig {
    pub(crate) fn instrument(&self, role: InstrumentRole) -> Option<&InstrumentEntry> {
        self.instruments.iter().find(|entry| entry.role == Some(role))
    }

    /// Whether any instrument has a role.
    pub(crate) fn is_a_lab(&self) -> bool {
        self.instruments.iter().any(|entry| entry.role.is_some())
    }

    /// The SCPI supply that is the unit's power, unless an instrument has that role.
    pub(crate) fn supply_board(&self) -> Option<&Scpi> {
        let Switch::Wired(wire) = self.switches.get(&Role::Power)? else { return None };
        let Board::Scpi(supply) = self.boards.get(&wire.board)? else { return None };
        self.instrument(InstrumentRole::Supply).is_none().then_some(supply)
    }

    /// Whether the rig works that instrument itself.
    pub fn drives(&self, role: InstrumentRole) -> bool {
        self.instrument(role).is_some_and(|entry| !entry.is_by_hand())
            || role == InstrumentRole::Supply && self.supply_board().is_some()
    }

    /// Whether a person works it. On a real bench, that is so of a chamber or a supply that the file leaves out.
    pub(crate) fn is_by_hand(&self, role: InstrumentRole) -> bool {
        let needs_no_entry = matches!(role, InstrumentRole::Chamber | InstrumentRole::Supply) && !self.is_virtual();
        !self.drives(role) && (self.instrument(role).is_some() || needs_no_entry)
    }

    /// The unit's usual voltage, if the rig file gives it.
    pub fn nominal_v(&self) -> Option<f64> {
        self.conditions.nominal_v.or(self.supply_board().map(|supply| supply.volts))
    }

    /// Why the chamber may not go there.
    pub(crate) fn temperature_objection(&self, temperature_c: f64) -> Option<String> {
        let (min_c, max_c) =
            (self.conditions.min_c.unwrap_or(WIDEST_CLASS_C.0), self.conditions.max_c.unwrap_or(WIDEST_CLASS_C.1));
        (!(min_c..=max_c).contains(&temperature_c))
            .then(|| format!("{temperature_c} °C is outside the rig file's caps of {min_c} and {max_c} °C"))
    }

    /// Why the supply may not be set so.
    pub(crate) fn supply_objection(&self, volts: f64) -> Option<String> {
        let caps = self.conditions.max_v.into_iter().chain(self.supply_board().map(|supply| supply.max_volts));
        match caps.reduce(f64::min) {
            None => Some("the rig file has no cap on the supply; give conditions.max_v".into()),
            Some(max_v) if volts > 0.0 && volts <= max_v => None,
            Some(max_v) => Some(format!("{volts} V is not between 0 and the rig file's cap of {max_v} V")),
        }
    }

    /// The same bench with no instrument driven, for a job that must not touch them.
    pub(crate) fn leave_instruments_alone(&mut self) {
        self.instruments.iter_mut().for_each(|entry| (entry.role, entry.resource) = (None, None));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case(100e6, Some(30.0))]
    #[case(250e6, Some(30.5))]
    #[case(700e6, Some(33.0))]
    #[case(99e6, None)]
    #[case(1001e6, None)]
    fn a_loss_is_interpolated_and_never_extrapolated(#[case] hz: f64, #[case] expected: Option<f64>) {
        let text = "{ name: A, loss_table: [{ mhz: 100, db: 30 }, { mhz: 400, db: 31 }, { mhz: 1000, db: 35 }] }";
        assert_eq!(crate::text::yaml::parse::<InstrumentEntry>(text, "").unwrap().loss_at_db(hz), expected);
    }
}
