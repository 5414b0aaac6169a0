//! The temperature and the supply under which a scenario is run. Its record has them among its measurements.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize, Serializer};

use super::record::Scenario;
use super::{Budget, Measurement, Verdict};

/// What the standards take as a normal temperature.
pub(crate) const ROOM_C: (f64, f64) = (15.0, 35.0);

/// Those that are held. Where one is missing, it is the room's or the nominal one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Conditions {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub temperature_c: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub supply_v: Option<f64>,
}

impl Conditions {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn or(self, other: Self) -> Self {
        Self { temperature_c: self.temperature_c.or(other.temperature_c), supply_v: self.supply_v.or(other.supply_v) }
    }

    /// What was measured in a scenario. Of each, that is the reading furthest from its setting.
    pub fn measured_in(scenario: &Scenario) -> Self {
        let of = |quantity: Quantity| {
            scenario.measurements.iter().find(|one| one.limit == quantity.key()).map(|one| one.value)
        };
        Self { temperature_c: of(Quantity::Temperature), supply_v: of(Quantity::Supply) }
    }
}

impl std::fmt::Display for Conditions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let parts = [self.temperature_c.map(|c| format!("{c} °C")), self.supply_v.map(|volts| format!("{volts} V"))];
        f.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join(" and "))
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Quantity {
    Temperature,
    /// One that was being changed.
    Course,
    Supply,
}

impl Quantity {
    fn key(self) -> &'static str {
        match self {
            Self::Temperature => "condition.temperature_c",
            Self::Course => "condition.course_c",
            Self::Supply => "condition.supply_v",
        }
    }

    /// A reading that has to lie between two figures. One outside them is the bench's error.
    pub fn measurement(self, value: f64, uncertainty: f64, (low, high): (f64, f64)) -> Measurement {
        let (label, unit) = match self {
            Self::Temperature => ("Temperature of the chamber", "°C"),
            Self::Course => ("Temperature where it was furthest from its course", "°C"),
            Self::Supply => ("Supply", "V"),
        };
        Measurement {
            name: self.key().trim_start_matches("condition.").into(),
            value,
            uncertainty,
            low: Some(low),
            high: Some(high),
            verdict: if (low..=high).contains(&value) { Verdict::Pass } else { Verdict::Error },
            label: label.into(),
            unit: unit.into(),
            limit: self.key().into(),
            source: "Our own check".into(),
            provisional: false,
            attested: false,
            worst_of: 1,
            budget: Budget { calibration: uncertainty, ..Budget::default() },
            note: None,
        }
    }
}

impl Measurement {
    /// Whether it is of the bench's temperature or supply, and so says nothing of the unit.
    pub fn is_condition(&self) -> bool {
        [Quantity::Temperature, Quantity::Course, Quantity::Supply].iter().any(|quantity| self.limit == quantity.key())
    }
}

/// What one scenario showed.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Scenario")]
pub(super) struct Stored<'a> {
    #[serde(flatten)]
    scenario: &'a Scenario,
    /// As measured: of each, the reading that was furthest from its setting.
    #[serde(default, skip_serializing_if = "Conditions::is_empty")]
    conditions: Conditions,
}

/// `Scenario` is released, and cannot gain a field.
pub(super) fn store<S: Serializer>(scenarios: &[Scenario], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(
        scenarios.iter().map(|scenario| Stored { scenario, conditions: Conditions::measured_in(scenario) }),
    )
}
