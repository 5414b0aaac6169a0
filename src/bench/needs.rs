//! What a step needs of the bench. It is checked before anything is switched.

use serde::{Deserialize, Serialize};

use super::safety::Clearance;
use super::safety::guard::Hazard;
use super::{Band, InstrumentRole, Rig, Role, Unit, plan};
use crate::rig::wiring::TruePosition;
use crate::signal::Channel;

/// One thing that a step needs.
#[derive(Debug, Clone, PartialEq)]
pub enum Need {
    /// The role is switched on.
    Switch(Role),
    /// The role is pressed for so many seconds.
    Press(Role, f64),
    /// The role is worked by a relay, as a person cannot keep the time.
    Timed(Role),
    /// The band is watched whole, together with the step's other bands.
    Listen(Band),
    /// As much of the band is watched as the receivers allow, and at least its first channel.
    ListenIfAble(Band),
    /// The question with this key can be answered.
    Answer(String),
    /// Someone is at the unit's menus.
    Person,
    /// Someone keys a radiotelephone, which starts no alert.
    Speaker,
    /// The step could provoke an alert from a faulty unit.
    Provocation,
    /// The step sends, or could start, an alert other than by a switch.
    Alert,
    Nmea,
    DscSource,
    TruePosition,
    /// The true position moves, so it must come from a GNSS simulator.
    TrueTrack,
    /// The rig file lacks this.
    Missing(String),
}

impl Need {
    pub(crate) fn may_start_alert(&self) -> bool {
        self.hazard() == Hazard::Alert
    }

    pub(crate) fn hazard(&self) -> Hazard {
        match self {
            Self::Switch(role) => Hazard::of_role(*role, f64::INFINITY),
            Self::Press(role, seconds) => Hazard::of_role(*role, *seconds),
            Self::Alert | Self::Person => Hazard::Alert,
            Self::Provocation | Self::Nmea => Hazard::Provocation,
            Self::DscSource | Self::Speaker => Hazard::Test,
            _ => Hazard::None,
        }
    }
}

/// What a run has, besides the devices of its rig file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Resources {
    pub clearance: Clearance,
    /// Someone is at the terminal, or the bench is virtual.
    pub has_person: bool,
    /// The keys in the file of answers.
    pub answered: Vec<String>,
    /// A radio's alerts are cancelled and its idleness is proven. Older journals do not have those commands.
    #[serde(default)]
    pub stands_down: bool,
    /// The run goes on from one that was cut short while an alert may have been running.
    #[serde(default)]
    pub follows_a_break: bool,
    /// See `Bench::method_revision`.
    #[serde(default)]
    pub method_revision: u32,
    #[serde(default)]
    pub manner: Manner,
}

/// What a run does around its scenarios.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Manner {
    /// It starts the rig file's `prepare` first.
    pub prepares: bool,
    /// A unit that gives no sign of life ends it.
    pub needs_life: bool,
    pub stops_at_a_failure: bool,
}

const METHOD_REVISION: u32 = 2;

impl Resources {
    pub fn new(clearance: Clearance, has_person: bool, answered: Vec<String>) -> Self {
        let stands_down = clearance.is_contained();
        Self {
            clearance,
            has_person,
            answered,
            stands_down,
            follows_a_break: false,
            method_revision: METHOD_REVISION,
            manner: Manner::default(),
        }
    }

    pub fn can_work(&self, rig: &Rig, role: Role) -> bool {
        // Few benches have an actuator for a cover, so a person lifts it unless the file says otherwise.
        let by_hand = rig.has(role) || matches!(role, Role::DistressCover | Role::SwitchCover);
        rig.is_automatic(role) || by_hand && self.has_person
    }

    pub fn can_answer(&self, key: &str) -> bool {
        self.has_person || self.answered.iter().any(|answered| answered == key)
    }

    /// Everything that stands in the way of some steps.
    pub fn obstacles(&self, rig: &Rig, steps: &[Vec<Need>]) -> Vec<String> {
        let mut found: Vec<String> = Vec::new();
        let hazard = steps.iter().flatten().map(Need::hazard).max().unwrap_or(Hazard::None);
        let missing = steps.iter().flatten().filter_map(|need| self.obstacle(rig, need));
        for obstacle in self
            .clearance
            .refusal(hazard)
            .into_iter()
            .chain(missing)
            .chain(steps.iter().filter_map(|needs| unwatchable(rig, needs)))
        {
            if !found.contains(&obstacle) {
                found.push(obstacle);
            }
        }
        found
    }

    fn obstacle(&self, rig: &Rig, need: &Need) -> Option<String> {
        let lacks = |what: &str| Some(format!("the rig file has no {what}"));
        match need {
            Need::Switch(role) | Need::Press(role, _) if !self.can_work(rig, *role) && rig.has(*role) => {
                Some(format!("{role} is worked by an operator, and there is no terminal"))
            }
            Need::Switch(role) | Need::Press(role, _) if !self.can_work(rig, *role) => lacks(&format!("switch {role}")),
            // Nothing else would keep an alert from repeating after the scenario.
            Need::Switch(Role::DistressButton) | Need::Press(Role::DistressButton, _) => {
                self.obstacle(rig, &Need::Switch(Role::Power))
            }
            Need::Timed(role) if rig.has(*role) && !rig.is_automatic(*role) => {
                Some(format!("{role} must be timed by a relay, not by an operator"))
            }
            Need::Answer(key)
                if !self.has_person && InstrumentRole::ALL.iter().any(|role| role.to_string() == *key) =>
            {
                Some(format!("the {key} is worked by an operator, and there is no terminal"))
            }
            Need::Answer(key) if !self.can_answer(key) && !rig.is_scripted(key) => {
                Some(format!("there is no answer to \"{key}\", and no terminal to ask at"))
            }
            Need::Person if !self.has_person => {
                Some("it needs an operator at the unit's menus, and there is no terminal".into())
            }
            Need::Speaker if !self.has_person => {
                Some("it needs someone at the microphone, and there is no terminal".into())
            }
            Need::Nmea if rig.nmea.is_none() => lacks("nmea port"),
            Need::DscSource if rig.dsc_source.is_none() && !rig.is_virtual() => lacks("dsc_source"),
            Need::TruePosition if rig.true_position.is_none() => lacks("true_position"),
            Need::TrueTrack if !matches!(rig.true_position, Some(TruePosition::Nmea(_))) => {
                lacks("true_position from a GNSS simulator")
            }
            Need::Missing(what) => lacks(what),
            _ => None,
        }
    }
}

/// The channels that a step must have at once, and then those that it would like.
pub(crate) fn wanted_channels(unit: &Unit, needs: &[Need]) -> (Vec<Channel>, Vec<Channel>) {
    let (mut required, mut optional) = (Vec::new(), Vec::new());
    for need in needs {
        match need {
            Need::Listen(band) => required.extend(band.channels(unit)),
            Need::ListenIfAble(band) => optional.extend(band.channels(unit)),
            _ => {}
        }
    }
    if required.is_empty() {
        required.extend(optional.first());
    }
    (required, optional)
}

fn unwatchable(rig: &Rig, needs: &[Need]) -> Option<String> {
    let (required, _) = wanted_channels(&rig.unit, needs);
    let unwatched = plan::unwatched(rig, &plan::assign(rig, &[], &required), &required);
    let names = |channels: &[Channel]| channels.iter().map(Channel::to_string).collect::<Vec<_>>().join(", ");
    match (unwatched.len(), required.len()) {
        (0, _) => None,
        (missing, all) if missing == all => Some(format!("no receiver can watch {}", names(&unwatched))),
        _ => Some(format!(
            "the receivers cannot watch {} at once: {} would not be watched",
            names(&required),
            names(&unwatched)
        )),
    }
}
