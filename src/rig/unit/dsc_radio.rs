//! VHF and MF/HF radios with DSC.

use schemars::JsonSchema;
use serde::Deserialize;

use super::description::{
    AisIdentity, Alerting, Applies, Bands, Condition, Controls, Description, FalseAlert, MMSI, Template, VirtualRig,
};
use super::{Unit, UnitKind};
use crate::rig::Role;
use crate::signal::Channel;

macro_rules! keys_with {
    ($own:literal) => {
        &[
            $own,
            "mmsi",
            "m493_edition",
            "procedure",
            "screen_guides_cancel",
            "has_self_cancel",
            "class",
            "answers_test_calls",
            "reports_calls",
            "m1080",
            "remote_tuning",
            "idle_check_s",
        ]
    };
}

pub(super) const VHF: Description = Description {
    name: "vhf-dsc",
    aliases: &[],
    shorthand: UnitKind::VhfDsc,
    tags: &["vhf-dsc", "dsc"],
    conditions: CONDITIONS,
    keys: keys_with!("portable"),
    standard,
    exempt_from: &[],
    bands: |_| on_dsc(vec![Channel::VHF_70]),
    greatest_power_dbm: 44.0,
    ais_identity: AisIdentity::None,
    alerting: Alerting::Radio(&[Channel::VHF_70]),
    controls: Controls { test: Role::TestCall, ..Controls::WITH_SELF_TEST },
    cancellation,
    has_receiver: true,
    survey_port: None,
    virtual_rigs: &[VirtualRig::for_any("virtual-vhf").with_lab("virtual-vhf-lab")],
    template: Template {
        settings: &[MMSI],
        roles: &[
            Role::Power,
            Role::DistressCover,
            Role::DistressButton,
            Role::SelfCancel,
            Role::TestCall,
            Role::Voice,
            Role::SwitchOff,
        ],
        port: Some(("The radio's NMEA port?", 4800)),
        rest: "",
    },
};

pub(super) const MF_HF: Description = Description {
    name: "mf-hf-dsc",
    aliases: &[],
    shorthand: UnitKind::MfHfDsc,
    tags: &["mf-hf-dsc", "dsc"],
    keys: keys_with!("bands_khz"),
    bands: mf_hf_bands,
    greatest_power_dbm: 56.0,
    alerting: Alerting::Radio(&Channel::MF_HF),
    virtual_rigs: &[VirtualRig::for_any("virtual-mf-hf").with_lab("virtual-mf-hf-lab")],
    ..VHF
};

const CONDITIONS: &[Condition] = &[
    Condition {
        tag: "mf-hf-only",
        applies: |unit, _| Applies::only_if(has_any(unit, &Channel::MF_HF), "it is for MF/HF radios"),
    },
    Condition {
        tag: "mf",
        applies: |unit, _| Applies::only_if(has_any(unit, &Channel::MF_HF[..1]), "the radio has no MF band"),
    },
    Condition {
        tag: "hf",
        applies: |unit, _| Applies::only_if(has_any(unit, &Channel::MF_HF[1..]), "the radio has no HF band"),
    },
    Condition {
        tag: "self-cancel",
        applies: |unit, _| Applies::only_if(unit.has_self_cancel, "the radio has no DSC self-cancel"),
    },
    Condition {
        tag: "reports-calls",
        applies: |unit, _| {
            Applies::only_if(unit.reports_calls, "the radio does not report calls on its port, and need not")
        },
    },
    Condition {
        tag: "class-",
        applies: |unit, letters| {
            let classes: Vec<RadioClass> = letters.split('-').map(RadioClass::of_radio).collect::<Option<_>>()?;
            Applies::only_if(classes.contains(&unit.class), format!("the radio is of class {:?}", unit.class))
        },
    },
    Condition {
        tag: EDITION,
        applies: |unit, first| {
            let (first, own): (u8, u8) = (first.parse().ok()?, unit.m493_edition);
            let why = format!("it holds from ITU-R M.493-{first}, and the radio follows edition {own}");
            Applies::only_if(own >= first, why)
        },
    },
];

const EDITION: &str = "edition-";

/// The edition of M.493 from which a tag such as `edition-16` says that a scenario holds.
pub(crate) fn first_edition(tag: &str) -> Option<u8> {
    tag.strip_prefix(EDITION)?.parse().ok()
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
pub(super) enum Procedure {
    #[serde(rename = "wrc-19", alias = "WRC-19")]
    Wrc19,
    #[default]
    #[serde(rename = "wrc-23", alias = "WRC-23")]
    Wrc23,
}

/// How a radio is worked over its NMEA port to change frequency.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum RemoteTuning {
    Fsi,
    Icom { id: u8 },
}

/// A radio's class under ITU-R M.493, or that of a ship's AIS under ITU-R M.1371.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
pub(super) enum RadioClass {
    #[default]
    #[serde(alias = "a")]
    A,
    #[serde(alias = "b")]
    B,
    #[serde(alias = "d")]
    D,
    #[serde(alias = "e")]
    E,
    #[serde(alias = "h")]
    H,
}

impl RadioClass {
    fn of_radio(letter: &str) -> Option<Self> {
        [("a", Self::A), ("d", Self::D), ("e", Self::E), ("h", Self::H)]
            .into_iter()
            .find_map(|(known, class)| (known == letter).then_some(class))
    }
}

fn has_any(unit: &Unit, channels: &[Channel]) -> bool {
    unit.dsc_channels().iter().any(|channel| channels.contains(channel))
}

fn standard(unit: &Unit) -> String {
    let conference = if unit.procedure == Procedure::Wrc19 { 19 } else { 23 };
    format!("ITU-R M.493-{}, Resolution 349 as of WRC-{conference}", unit.m493_edition)
}

fn on_dsc(dsc: Vec<Channel>) -> Bands {
    Bands { calling: dsc.iter().copied().take(1).collect(), every: dsc.clone(), dsc }
}

fn mf_hf_bands(unit: &Unit) -> Bands {
    on_dsc(match &unit.bands_khz {
        Some(bands) => bands.iter().map(|khz| Channel::hf((khz * 1000.0).round() as u32)).collect(),
        // The first two are in every multi-frequency attempt, so they get the first receivers.
        None => [0, 3, 1, 2, 4, 5].map(|band| Channel::MF_HF[band]).into(),
    })
}

fn cancellation(alert: &FalseAlert) -> Vec<String> {
    let FalseAlert { ship, call_sign, identity, time, channels, voice_channels, .. } = alert;
    vec![
        "1. If the radio's supply was cut, restore it. Follow its screen, or switch it off, wait 10 s and switch it on.".into(),
        format!("2. With the antenna connected, send the DSC self-cancel on {channels}, if the radio has one."),
        format!("3. Say on {voice_channels}, and likewise in every other band that carried the alert:"),
        "     ALL STATIONS, ALL STATIONS, ALL STATIONS".into(),
        format!("     THIS IS {ship}, {ship}, {ship}, CALL SIGN {call_sign}, MMSI {identity}"),
        format!("     PLEASE CANCEL MY DISTRESS ALERT OF {time} UTC"),
    ]
}

impl Unit {
    /// How long Resolution 349 has the radio switched off before a cancellation; nothing if its screen is followed.
    pub fn reset_s(&self) -> Option<f64> {
        match self.procedure {
            Procedure::Wrc19 => Some(2.0),
            Procedure::Wrc23 => (!self.screen_guides_cancel).then_some(10.0),
        }
    }

    /// The sentences that tune the radio, if it can be tuned that way.
    pub fn tuning_sentences(&self, frequency_hz: f64) -> Option<Vec<String>> {
        self.remote_tuning.map(|remote| match remote {
            RemoteTuning::Fsi => crate::protocol::nmea::tune_fsi(frequency_hz),
            RemoteTuning::Icom { id } => crate::protocol::nmea::tune_icom(id, frequency_hz),
        })
    }

    /// Whether a ship's AIS is declared to be of class B.
    pub fn is_class_b(&self) -> bool {
        self.class == RadioClass::B
    }
}
