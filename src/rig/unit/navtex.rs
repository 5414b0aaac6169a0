//! NAVTEX receivers.

use super::UnitKind;
use super::description::{AisIdentity, Alerting, Bands, Controls, Description, SurveyPort, Template, VirtualRig};
use crate::rig::Role;
use crate::signal::Channel;

pub(super) const NAVTEX: Description = Description {
    name: "navtex",
    aliases: &[],
    shorthand: UnitKind::Navtex,
    tags: &["navtex"],
    conditions: &[],
    keys: &[],
    standard: |_| "ITU-R M.540, IMO MSC.508(105)".into(),
    exempt_from: &[],
    bands: |_| Bands::all_of(&Channel::NAVTEX[..1]),
    // It does not transmit, so this is the signal source.
    greatest_power_dbm: 0.0,
    ais_identity: AisIdentity::None,
    alerting: Alerting::Local,
    controls: Controls::WITH_SELF_TEST,
    cancellation: |alert| alert.by_switching_off(),
    has_receiver: true,
    survey_port: Some(SurveyPort::Navtex),
    virtual_rigs: &[VirtualRig::for_any("virtual-navtex")],
    template: Template {
        settings: &[],
        roles: &[Role::Power],
        port: Some(("Its data port?", 4800)),
        rest: "# Its tests need a dsc_source, which is a program that sends the messages. See the manual's page on wiring.\n",
    },
};
