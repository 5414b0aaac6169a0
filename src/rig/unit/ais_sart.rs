//! AIS search and rescue transmitters.

use super::UnitKind;
use super::description::{AisIdentity, Alerting, Bands, Controls, Description, MMSI, Setting, Template, VirtualRig};
use crate::rig::Role;
use crate::signal::Channel;

pub(super) const AIS_SART: Description = Description {
    name: "ais-sart",
    aliases: &[],
    shorthand: UnitKind::AisSart,
    tags: &["ais-sart"],
    conditions: &[],
    keys: &["mmsi", "ais_id", "self_test_hold_s", "ais_antenna_gain_dbi"],
    standard: |_| "ITU-R M.1371".into(),
    exempt_from: &[],
    bands: |_| Bands::all_of(&Channel::AIS),
    greatest_power_dbm: 33.0,
    ais_identity: AisIdentity::Own(970),
    alerting: Alerting::Local,
    controls: Controls::WITH_SELF_TEST,
    cancellation: |alert| alert.by_switching_off(),
    has_receiver: false,
    survey_port: None,
    virtual_rigs: &[VirtualRig::for_any("virtual-ais-sart")],
    template: Template {
        settings: &[Setting { example: "\"970004321\"", ..MMSI }],
        roles: &[Role::Power, Role::Activate, Role::SelfTest],
        port: None,
        rest: "",
    },
};
