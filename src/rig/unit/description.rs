//! What must be said of a kind of unit. The rest of the rig asks this, and does not match on the kind.

use super::{Unit, UnitKind};
use crate::rig::Role;
use crate::signal::Channel;

pub(crate) struct Description {
    /// As a rig file and a report give it.
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    /// What a program that knows only the released kinds takes it for.
    pub shorthand: UnitKind,
    /// A scenario with one of these is for this kind.
    pub tags: &'static [&'static str],
    /// The tags that make a scenario depend on its options.
    pub conditions: &'static [Condition],
    /// Its keys under `unit`, beside those that every kind has.
    pub keys: &'static [&'static str],
    /// The rules that it is held to, in words.
    pub standard: fn(&Unit) -> String,
    /// The documents that do not bind it, though they call up scenarios that do. Its report does not cite them.
    pub exempt_from: &'static [&'static str],
    pub bands: fn(&Unit) -> Bands,
    /// The highest usual figure.
    pub greatest_power_dbm: f64,
    pub ais_identity: AisIdentity,
    pub alerting: Alerting,
    pub controls: Controls,
    /// The steps of Resolution 349.
    pub cancellation: fn(&FalseAlert) -> Vec<String>,
    /// The rig's signal source can send to it.
    pub has_receiver: bool,
    /// Where a survey reads it.
    pub survey_port: Option<SurveyPort>,
    /// The first that suits a unit stands for it.
    pub virtual_rigs: &'static [VirtualRig],
    pub template: Template,
}

/// A tag that holds only for some units.
pub(crate) struct Condition {
    /// One that ends in a hyphen or a colon is followed by a value.
    pub tag: &'static str,
    /// It is given that value. Nothing if it is not of the right form.
    pub applies: fn(&Unit, &str) -> Option<Applies>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Applies {
    Yes,
    /// With the reason.
    No(String),
    OnlyToOtherKinds,
    OnlyToFirstGeneration,
    OnlyToSecondGeneration,
}

impl Applies {
    pub(super) fn only_if(holds: bool, or_else: impl Into<String>) -> Option<Self> {
        Some(if holds { Self::Yes } else { Self::No(or_else.into()) })
    }
}

/// The channels on which a unit transmits by itself, or else receives.
#[derive(Default)]
pub(crate) struct Bands {
    /// Where its alert is sure to come.
    pub calling: Vec<Channel>,
    pub every: Vec<Channel>,
    pub dsc: Vec<Channel>,
}

impl Bands {
    /// Of a unit that always uses all of them.
    pub(super) fn all_of(channels: &[Channel]) -> Self {
        Self { calling: channels.into(), every: channels.into(), dsc: Vec::new() }
    }
}

/// Who its AIS messages say that they are from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum AisIdentity {
    /// It sends none.
    None,
    /// The ship, by her `mmsi`.
    Ship,
    /// Itself, by its `ais_id`, which starts with these digits. Its `mmsi` is the ship's.
    Label(u32),
    /// Itself, by its `mmsi`, which starts with these digits.
    Own(u32),
}

/// What its alert reaches, and so what the guard asks for before one is risked.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Alerting {
    /// Satellites, which hear what a dummy load leaks.
    Beacon,
    /// Stations on these DSC channels. Only cutting its supply is sure to stop it.
    Radio(&'static [Channel]),
    /// At most the ships that are near.
    Local,
}

/// How it is worked.
pub(crate) struct Controls {
    /// What starts its own test.
    pub test: Role,
    /// It cancels its alert as it is switched off, and has no key for that.
    pub cancels_when_off: bool,
    /// What to ask of a person, to switch a role on and off, where the role's usual words do not fit.
    pub wording: &'static [(Role, [&'static str; 2])],
}

impl Controls {
    pub(super) const WITH_SELF_TEST: Self = Self { test: Role::SelfTest, cancels_when_off: false, wording: &[] };
}

/// The words with which a false alert is cancelled. What is not known is a name in brackets.
pub(crate) struct FalseAlert<'a> {
    pub ship: &'a str,
    pub call_sign: &'a str,
    pub identity: &'a str,
    pub position: &'a str,
    pub day: &'a str,
    pub time: &'a str,
    /// The channels that carried it, and those for speech that go with them.
    pub channels: &'a str,
    pub voice_channels: &'a str,
}

impl FalseAlert<'_> {
    /// For a unit that cannot cancel on the air. `stop` says how it is silenced.
    pub(super) fn by_rescue_centre(&self, stop: &str) -> Vec<String> {
        let Self { ship, call_sign, identity, position, day, time, .. } = self;
        vec![
            format!("1. Stop the transmission at once: {stop}"),
            "2. Tell the rescue coordination centre, through a coast station or a land earth station:".into(),
            format!("     THIS IS {ship}, CALL SIGN {call_sign}, IDENTITY {identity}, POSITION {position}"),
            format!("     PLEASE CANCEL MY DISTRESS ALERT OF {day} {time} UTC"),
            "3. If it goes in writing, the master signs it.".into(),
        ]
    }

    pub(super) fn by_switching_off(&self) -> Vec<String> {
        self.by_rescue_centre("switch the unit off.")
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SurveyPort {
    PilotPlug,
    Navtex,
}

pub(crate) struct VirtualRig {
    /// Its file is in `rigs/`.
    pub name: &'static str,
    /// The same unit with a lab's instruments.
    pub lab: Option<&'static str>,
    pub suits: fn(&Unit) -> bool,
    /// A run with no rig leaves it out, as another of its kind shows nearly the same.
    pub is_variant: bool,
}

impl VirtualRig {
    pub(super) const fn for_any(name: &'static str) -> Self {
        Self { name, lab: None, suits: |_| true, is_variant: false }
    }

    pub(super) const fn variant(name: &'static str) -> Self {
        Self { is_variant: true, ..Self::for_any(name) }
    }

    pub(super) const fn only_if(self, suits: fn(&Unit) -> bool) -> Self {
        Self { suits, ..self }
    }

    pub(super) const fn with_lab(self, lab: &'static str) -> Self {
        Self { lab: Some(lab), ..self }
    }
}

/// What `init` asks and writes.
pub(crate) struct Template {
    pub settings: &'static [Setting],
    pub roles: &'static [Role],
    /// The question for its NMEA port, and that port's speed.
    pub port: Option<(&'static str, u32)>,
    /// Lines for the end of the file, which are to be filled in by hand.
    pub rest: &'static str,
}

/// A key under `unit`.
pub(crate) struct Setting {
    pub key: &'static str,
    pub question: &'static str,
    pub form: Form,
    pub example: &'static str,
    pub comment: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Text,
    Number,
    Mmsi,
    HexId,
}

pub(super) const MMSI: Setting = Setting {
    key: "mmsi",
    question: "The MMSI that it is coded with?",
    form: Form::Mmsi,
    example: "\"235123456\"",
    comment: "nine digits",
};
