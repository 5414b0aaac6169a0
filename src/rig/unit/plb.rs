//! Personal locator beacons of both generations.

use super::description::{
    AisIdentity, Alerting, Applies, Bands, Condition, Controls, Description, FalseAlert, Form, Setting, Template,
    VirtualRig,
};
use super::epirb::{CHANNEL_MHZ, HEX_ID, signal_standard};
use super::{Unit, UnitKind};
use crate::rig::Role;
use crate::signal::Channel;

/// The country codes of the United States and its territories.
const US_COUNTRIES: [u32; 10] = [303, 338, 358, 366, 367, 368, 369, 379, 536, 559];

pub(super) const PLB: Description = Description {
    name: "plb",
    aliases: &[],
    shorthand: UnitKind::Epirb,
    tags: &["plb"],
    conditions: CONDITIONS,
    keys: &[
        "hex_id",
        "channel_mhz",
        "generation",
        "in_service",
        "self_test_hold_s",
        "submitted",
        "temperature_class",
        "has_gnss",
        "has_homer",
        "gnss_self_test",
        "has_navigation_input",
        "cancel_hold_s",
        "battery",
    ],
    standard,
    exempt_from: &["MSC.471"],
    bands,
    greatest_power_dbm: 39.0,
    ais_identity: AisIdentity::None,
    alerting: Alerting::Beacon,
    controls: Controls::WITH_SELF_TEST,
    cancellation,
    has_receiver: false,
    survey_port: None,
    virtual_rigs: &[
        VirtualRig::for_any("virtual-plb").with_lab("virtual-plb-lab").only_if(|unit| !unit.is_second_generation()),
        VirtualRig::variant("virtual-plb-sgb"),
    ],
    template: Template {
        settings: &[
            Setting { example: "2DCFF38054FFBFF", ..HEX_ID },
            CHANNEL_MHZ,
            Setting {
                key: "flag",
                question: "The country that it is for?",
                form: Form::Text,
                example: "USA",
                comment: "by default that of hex_id; the USA asks for a Morse P",
            },
        ],
        roles: &[Role::Power, Role::SwitchCover, Role::Activate, Role::SelfTest],
        port: None,
        rest: "",
    },
};

const CONDITIONS: &[Condition] = &[
    Condition {
        tag: "has-homer",
        applies: |unit, _| Applies::only_if(unit.has_homer, "the rig file says that it has no homer"),
    },
    Condition {
        tag: "for-usa",
        applies: |unit, _| {
            Applies::only_if(unit.is_for_the_usa(), "it is a rule of the USA, and neither flag nor hex_id names that")
        },
    },
];

fn standard(unit: &Unit) -> String {
    let national = if unit.is_for_the_usa() { ", and 47 CFR 95.1402 as of 2006" } else { "" };
    format!("{}{national}", signal_standard(unit))
}

/// The USA asks for a homer, whatever the rig file says.
fn bands(unit: &Unit) -> Bands {
    let homer = (unit.has_homer || unit.is_for_the_usa()).then_some(Channel::HOMER);
    Bands { every: std::iter::once(Channel::BEACON).chain(homer).collect(), ..Bands::all_of(&[Channel::BEACON]) }
}

fn cancellation(alert: &FalseAlert) -> Vec<String> {
    let FalseAlert { identity, position, day, time, .. } = alert;
    vec![
        "1. Stop the transmission at once: switch the beacon off. If it has a cancel control, work that too.".into(),
        "2. Telephone the rescue coordination centre. At sea, tell it through a coast station or a land earth station:"
            .into(),
        format!("     THIS IS [your name], PERSONAL BEACON {identity}, POSITION {position}"),
        format!("     PLEASE CANCEL MY DISTRESS ALERT OF {day} {time} UTC"),
        "3. Tell the beacon's registered owner, whom the rescue centre will call.".into(),
    ]
}

impl Unit {
    /// Whether a PLB is for the United States: by its `flag`, or else by the country in its `hex_id`.
    pub fn is_for_the_usa(&self) -> bool {
        match self.flag {
            Some(_) => self.may_be_under_us_rules(),
            None => self.hex_id.as_ref().is_some_and(|id| US_COUNTRIES.contains(&id.country())),
        }
    }
}
