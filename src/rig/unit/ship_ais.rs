//! A ship's own AIS, of class A or B.

use super::UnitKind;
use super::description::{
    AisIdentity, Alerting, Bands, Controls, Description, Form, MMSI, Setting, SurveyPort, Template, VirtualRig,
};
use crate::rig::Role;
use crate::signal::Channel;

pub(super) const SHIP_AIS: Description = Description {
    name: "ais-class-a",
    aliases: &["ais"],
    shorthand: UnitKind::AisClassA,
    tags: &["ais-class-a"],
    conditions: &[],
    keys: &["mmsi", "ais_id", "imo", "length_m", "beam_m", "class"],
    standard: |_| "ITU-R M.1371, IMO MSC.1/Circ.1252".into(),
    exempt_from: &[],
    bands: |_| Bands::all_of(&Channel::AIS),
    greatest_power_dbm: 43.0,
    ais_identity: AisIdentity::Ship,
    alerting: Alerting::Local,
    controls: Controls::WITH_SELF_TEST,
    cancellation: |alert| alert.by_switching_off(),
    has_receiver: false,
    survey_port: Some(SurveyPort::PilotPlug),
    virtual_rigs: &[VirtualRig::for_any("virtual-ais-class-a")],
    template: Template {
        settings: &[
            MMSI,
            Setting {
                key: "ship_name",
                question: "The ship's name?",
                form: Form::Text,
                example: "EXAMPLE",
                comment: "what it must send",
            },
            Setting {
                key: "call_sign",
                question: "Her call sign?",
                form: Form::Text,
                example: "ZZZZ9",
                comment: "what it must send",
            },
            Setting {
                key: "imo",
                question: "Her IMO number?",
                form: Form::Number,
                example: "1234567",
                comment: "what it must send",
            },
            Setting {
                key: "length_m",
                question: "Her length, in m?",
                form: Form::Number,
                example: "120",
                comment: "what it must send",
            },
            Setting {
                key: "beam_m",
                question: "Her beam, in m?",
                form: Form::Number,
                example: "18",
                comment: "what it must send",
            },
        ],
        roles: &[Role::Power],
        port: Some(("The port of its pilot plug?", 38_400)),
        rest: "# true_position: { surveyed: { lat: 49.5, lon: -6.25 } }\n",
    },
};
