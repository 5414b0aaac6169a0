//! Float-free EPIRBs of both generations.

use chrono::NaiveDate;
use schemars::JsonSchema;
use serde::Deserialize;

use super::description::{
    AisIdentity, Alerting, Applies, Bands, Condition, Controls, Description, Form, MMSI, Setting, Template, VirtualRig,
};
use super::{Unit, UnitKind};
use crate::protocol::beacon::BeaconId;
use crate::rig::Role;
use crate::signal::Channel;

/// What its maker declares of a beacon's battery.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Battery {
    /// When new, at the cold end of the beacon's class and at its load.
    pub capacity_ah: f64,
    /// Until it is to be replaced.
    pub years: f64,
    pub self_discharge_percent_per_year: f64,
    pub self_tests_per_year: f64,
}

impl Battery {
    pub(crate) fn is_possible(self) -> bool {
        self.capacity_ah > 0.0
            && self.years > 0.0
            && (0.0..100.0).contains(&self.self_discharge_percent_per_year)
            && self.self_tests_per_year >= 0.0
    }
}

pub(super) const EPIRB: Description = Description {
    name: "epirb",
    aliases: &[],
    shorthand: UnitKind::Epirb,
    tags: &["epirb"],
    conditions: CONDITIONS,
    keys: &[
        "mmsi",
        "hex_id",
        "ais_id",
        "channel_mhz",
        "generation",
        "in_service",
        "self_test_hold_s",
        "installed",
        "msc471_from",
        "submitted",
        "temperature_class",
        "has_gnss",
        "gnss_self_test",
        "has_navigation_input",
        "has_remote_activation",
        "cancel_hold_s",
        "ais_antenna_gain_dbi",
        "battery",
    ],
    standard,
    exempt_from: &[],
    bands,
    greatest_power_dbm: 39.0,
    ais_identity: AisIdentity::Label(974),
    alerting: Alerting::Beacon,
    controls: Controls::WITH_SELF_TEST,
    cancellation: |alert| alert.by_rescue_centre("switch the unit off. Dry an EPIRB, and put it in its bracket."),
    has_receiver: false,
    survey_port: None,
    virtual_rigs: &[
        VirtualRig::for_any("virtual-epirb").with_lab("virtual-epirb-lab").only_if(|unit| !unit.is_second_generation()),
        VirtualRig::for_any("virtual-epirb-sgb").with_lab("virtual-epirb-sgb-lab"),
    ],
    template: Template {
        settings: &[MMSI, HEX_ID, CHANNEL_MHZ],
        roles: &[Role::Power, Role::Release, Role::Water, Role::SwitchCover, Role::Activate, Role::SelfTest],
        port: None,
        rest: "",
    },
};

pub(super) const HEX_ID: Setting = Setting {
    key: "hex_id",
    question: "The hex ID on its label?",
    form: Form::HexId,
    example: "1D643C4800FFBFF",
    comment: "15 digits, or 23 for the second generation",
};
pub(super) const CHANNEL_MHZ: Setting = Setting {
    key: "channel_mhz",
    question: "Its nominal frequency in MHz?",
    form: Form::Number,
    example: "406.031",
    comment: "needed to judge the carrier",
};

const CONDITIONS: &[Condition] = &[
    Condition {
        tag: "float-free",
        applies: |unit, _| Some(if unit.is_float_free() { Applies::Yes } else { Applies::OnlyToOtherKinds }),
    },
    Condition {
        tag: "fgb",
        applies: |unit, _| {
            Some(if unit.is_second_generation() { Applies::OnlyToFirstGeneration } else { Applies::Yes })
        },
    },
    Condition {
        tag: "sgb",
        applies: |unit, _| {
            Some(if unit.is_second_generation() { Applies::Yes } else { Applies::OnlyToSecondGeneration })
        },
    },
    Condition {
        tag: "msc471-only",
        applies: |unit, _| {
            let start = unit.msc471_start();
            let why =
                format!("the beacon was installed before {start}, so A.810(19) applies, which does not ask for this");
            Applies::only_if(unit.profile() == Profile::Msc471, why)
        },
    },
    Condition {
        tag: "a810-only",
        applies: |unit, _| Applies::only_if(unit.profile() == Profile::A810, "it is for beacons under A.810(19)"),
    },
    Condition {
        tag: "gnss",
        applies: |unit, _| {
            let why = "the beacon is not known to have a GNSS receiver; if it has, declare has_gnss";
            Applies::only_if(unit.has_gnss(), why)
        },
    },
    Condition {
        tag: "gnss-self-test",
        applies: |unit, _| Applies::only_if(unit.gnss_self_test.is_some(), "the rig file declares no gnss_self_test"),
    },
    Condition {
        tag: "navigation-input",
        applies: |unit, _| {
            Applies::only_if(unit.has_navigation_input, "the rig file does not declare has_navigation_input")
        },
    },
    Condition {
        tag: "remote-activation",
        applies: |unit, _| {
            Applies::only_if(unit.has_remote_activation, "the rig file does not declare has_remote_activation")
        },
    },
    Condition {
        tag: SUBMITTED_FROM,
        applies: |unit, day| {
            let day: NaiveDate = day.parse().ok()?;
            let why = format!("it holds for models submitted from {day}, and this one is older");
            Applies::only_if(unit.was_submitted_since(day) != Some(false), why)
        },
    },
];

const SUBMITTED_FROM: &str = "submitted-from:";

/// The day from which a tag such as `submitted-from:2021-12-02` says that a scenario holds for a model.
pub(crate) fn first_submission(tag: &str) -> Option<NaiveDate> {
    tag.strip_prefix(SUBMITTED_FROM)?.parse().ok()
}

/// The performance standard that an EPIRB's installation falls under.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    Msc471,
    A810,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Generation {
    First,
    Second,
}

/// A beacon's optional GNSS self-test, as its maker gives it.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct GnssSelfTest {
    /// How long the self-test control is held to start it.
    pub hold_s: f64,
    /// The longest that it may take after that.
    pub limit_s: f64,
    /// How many the beacon allows in its battery's life.
    pub count: u16,
}

pub(super) fn signal_standard(unit: &Unit) -> &'static str {
    if unit.is_second_generation() { "C/S T.018" } else { "C/S T.001" }
}

fn standard(unit: &Unit) -> String {
    let signal = signal_standard(unit);
    match unit.profile() {
        Profile::Msc471 => format!("IMO MSC.471(101), {signal}"),
        Profile::A810 => format!(
            "IMO A.810(19) as amended, {signal}. The ids are those of MSC.471(101), as A.810(19) numbers its clauses differently"
        ),
    }
}

fn bands(unit: &Unit) -> Bands {
    let ais: &[Channel] = if unit.profile() == Profile::A810 { &[] } else { &Channel::AIS };
    Bands { every: [&[Channel::BEACON, Channel::HOMER], ais].concat(), ..Bands::all_of(&[Channel::BEACON]) }
}

impl Unit {
    /// Whether it is a C/S T.018 beacon.
    pub fn is_second_generation(&self) -> bool {
        let by_id = self.hex_id.as_ref().map(BeaconId::is_second_generation);
        self.generation
            .map(|generation| generation == Generation::Second)
            .or(by_id)
            .unwrap_or(self.channel_mhz == Some(406.05))
    }

    fn msc471_start(&self) -> NaiveDate {
        let is_spanish = self.flag.as_ref().is_some_and(|flag| {
            ["spain", "españa", "espana", "es", "esp"].contains(&flag.trim().to_lowercase().as_str())
        });
        let (year, month) = if is_spanish { (2023, 1) } else { (2022, 7) };
        self.msc471_from.map(|day| day.0).or(NaiveDate::from_ymd_opt(year, month, 1)).unwrap_or_default()
    }

    /// MSC.471(101), unless the beacon was installed before its flag applied that.
    pub fn profile(&self) -> Profile {
        if self.installed.is_some_and(|day| day.0 < self.msc471_start()) { Profile::A810 } else { Profile::Msc471 }
    }

    /// Whether it is an EPIRB, and not another kind of beacon.
    pub fn is_float_free(&self) -> bool {
        self.description().name == EPIRB.name
    }

    /// Whether it is an EPIRB that must have GNSS and AIS.
    pub fn is_under_msc471(&self) -> bool {
        self.is_float_free() && self.profile() == Profile::Msc471
    }

    /// Whether its model was submitted for type approval on or after a day, if that is given.
    pub fn was_submitted_since(&self, day: NaiveDate) -> Option<bool> {
        self.submitted.map(|submitted| submitted.0 >= day)
    }

    /// Whether a beacon has a GNSS receiver of its own, as every one under MSC.471(101) must.
    pub fn has_gnss(&self) -> bool {
        let may_have = self.gnss_self_test.is_some() || !self.hex_id.as_ref().is_some_and(BeaconId::is_user_protocol);
        self.is_under_msc471() || self.has_gnss.unwrap_or(may_have)
    }
}

#[cfg(test)]
mod tests {
    use super::Profile::{self, A810, Msc471};
    use crate::rig::tests::bench_with;

    #[rstest::rstest]
    #[case("model: undated", Msc471)]
    #[case("installed: 2022-06-30", A810)]
    #[case("installed: 2022-07-01", Msc471)]
    #[case("installed: 31 Dec 2022\n  flag: Spain", A810)]
    #[case("installed: 2023-01-01\n  flag: ES", Msc471)]
    #[case("installed: 2023-06-01\n  msc471_from: 2024-01-01", A810)]
    fn date_and_flag_select_the_profile(#[case] lines: &str, #[case] expected: Profile) {
        assert_eq!(bench_with(&[("mmsi: 002 320 001", lines)]).unwrap().unit.profile(), expected);
    }
}
