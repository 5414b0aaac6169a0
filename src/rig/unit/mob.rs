//! Man-overboard devices: those of class M, which alert by DSC and are located by AIS, and those with AIS alone.

use super::description::{
    AisIdentity, Alerting, Applies, Bands, Condition, Controls, Description, FalseAlert, Form, MMSI, Setting, Template,
    VirtualRig,
};
use super::{Unit, UnitKind};
use crate::protocol::Mmsi;
use crate::rig::Role;
use crate::signal::Channel;

pub(super) const MOB: Description = Description {
    name: "mob",
    aliases: &[],
    shorthand: UnitKind::AisSart,
    tags: &["mob"],
    conditions: CONDITIONS,
    keys: &[
        "mmsi",
        "ais_only",
        "closed_loop_mmsi",
        "has_automatic_start",
        "self_test_hold_s",
        "ais_antenna_gain_dbi",
        "idle_check_s",
    ],
    standard: |unit| if unit.ais_only { "ITU-R M.1371" } else { "ITU-R M.493-16 class M, ITU-R M.1371" }.into(),
    exempt_from: &["MSC.471"],
    bands,
    greatest_power_dbm: 33.0,
    ais_identity: AisIdentity::Own(972),
    alerting: Alerting::Radio(&[Channel::VHF_70]),
    controls: Controls {
        cancels_when_off: true,
        wording: &[(Role::Release, ["Arm the device", "Switch the device off, and disarm it"])],
        ..Controls::WITH_SELF_TEST
    },
    cancellation,
    has_receiver: true,
    survey_port: None,
    virtual_rigs: &[
        VirtualRig::for_any("virtual-mob").only_if(|unit| !unit.ais_only),
        VirtualRig::variant("virtual-mob-ais"),
    ],
    template: Template {
        settings: &[
            Setting { question: "The identity on its label?", example: "\"972011234\"", ..MMSI },
            Setting {
                key: "closed_loop_mmsi",
                question: "The MMSI of the ship or group that it calls first, if any?",
                form: Form::Mmsi,
                example: "\"235123456\"",
                comment: "left out, it starts in open loop; with no DSC, write ais_only: true",
            },
        ],
        roles: &[Role::Power, Role::Release, Role::Water, Role::Activate, Role::SelfTest],
        port: None,
        rest: "",
    },
};

const CONDITIONS: &[Condition] = &[
    Condition { tag: "with-dsc", applies: |unit, _| Applies::only_if(!unit.ais_only, "the device has AIS alone") },
    Condition {
        tag: "closed-loop",
        applies: |unit, _| {
            Applies::only_if(unit.closed_loop_mmsi().is_some(), "the rig file gives no closed_loop_mmsi for it to call")
        },
    },
    Condition {
        tag: "automatic-start",
        applies: |unit, _| Applies::only_if(unit.has_automatic_start, "the rig file says that it starts only by hand"),
    },
];

fn bands(unit: &Unit) -> Bands {
    let dsc = vec![Channel::VHF_70];
    match unit.ais_only {
        true => Bands::all_of(&Channel::AIS),
        false => Bands { calling: dsc.clone(), every: [&dsc[..], &Channel::AIS].concat(), dsc },
    }
}

/// The device has no voice, so the words go out from the ship's own radio.
fn cancellation(alert: &FalseAlert) -> Vec<String> {
    let FalseAlert { ship, call_sign, identity, time, .. } = alert;
    vec![
        "1. Switch the device off with its own control, and dry it. If its supply was cut, it has sent no DSC self-cancel."
            .into(),
        "2. On the ship's VHF radio, say on channel 16 (156.8 MHz):".into(),
        "     ALL STATIONS, ALL STATIONS, ALL STATIONS".into(),
        format!("     THIS IS {ship}, {ship}, {ship}, CALL SIGN {call_sign}"),
        format!("     PLEASE CANCEL THE MAN OVERBOARD ALERT FROM {identity} OF {time} UTC"),
        "3. Tell the rescue coordination centre that nobody is in the water. Ashore, telephone it.".into(),
    ]
}

impl Unit {
    /// The ship or group that a class M device calls first. Nothing if it starts in open loop.
    pub fn closed_loop_mmsi(&self) -> Option<Mmsi> {
        self.closed_loop_mmsi.filter(|_| !self.ais_only)
    }
}
