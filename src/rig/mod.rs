//! The rig file: the unit under test, and the bench around it.

mod check;
mod check_instruments;
pub(crate) mod control;
pub(crate) mod desk;
pub(crate) mod instrument;
pub(crate) mod receiver;
mod role;
mod unit;
pub(crate) mod visa;
pub(crate) mod wiring;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use self::instrument::InstrumentRole;
use self::instrument::{ConditionSettings, InstrumentEntry};
use self::receiver::ReceiverEntry;
pub use self::receiver::ReceiverModel;
pub(crate) use self::role::LONGEST_SELF_TEST_S;
pub use self::role::Role;
pub use self::unit::{Battery, GnssSelfTest, Profile, Unit, UnitKind, UnitType};
pub(crate) use self::unit::{description, first_edition, first_submission};
use self::wiring::{Board, DscSource, Link, Switch, TruePosition};
use crate::text::yaml::FormatOne;
use crate::text::{TextError, yaml};
use crate::verdict::record::Lab;

/// What keeps the unit's signal from the outside world.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Containment {
    #[default]
    None,
    DummyLoad,
    Screened,
}

impl std::fmt::Display for Containment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

/// A rig file that has been read and checked.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Rig {
    #[serde(rename = "format")]
    _format: FormatOne,
    /// The bench's name, for the report.
    #[serde(default)]
    pub name: String,
    /// The unit under test.
    pub unit: Unit,
    /// The unit behind these drivers is not real, so every page of the report says "simulated".
    #[serde(default)]
    pub(crate) simulated: bool,
    #[serde(default)]
    pub(crate) containment: Containment,
    /// Receivers by name. Where several would do, the first by name is used.
    #[serde(default)]
    pub(crate) receivers: BTreeMap<String, ReceiverEntry>,
    #[serde(default)]
    pub(crate) boards: BTreeMap<String, Board>,
    #[serde(default)]
    pub(crate) switches: control::Wiring,
    /// What stands in for the operator, by the key of each instruction or question.
    #[serde(default)]
    pub(crate) script: BTreeMap<String, desk::Scripted>,
    /// A program that `run` starts first, with the unit powered, such as one that flashes it.
    pub(crate) prepare: Option<Vec<String>>,
    /// How long that may take.
    #[serde(default = "default_prepare_s")]
    pub(crate) prepare_s: f64,
    /// The radio's NMEA port.
    pub(crate) nmea: Option<Link>,
    /// Where the beacon really is.
    pub(crate) true_position: Option<TruePosition>,
    /// In a survey: the AIS pilot plug, and a NAVTEX receiver's data port.
    pub(crate) pilot_plug: Option<Link>,
    pub(crate) navtex_port: Option<Link>,
    #[serde(default)]
    pub(crate) instruments: Vec<InstrumentEntry>,
    #[serde(default)]
    pub(crate) conditions: ConditionSettings,
    /// The host and port at which a served ship's controls are worked in place of a person. `simulate` writes it.
    pub(crate) stand_in: Option<String>,
    /// The unit among the ship's equipment that the stand-in is to work.
    #[serde(skip)]
    pub(crate) stand_in_unit: String,
    /// A program with which the rig plays the coast station.
    pub(crate) dsc_source: Option<DscSource>,
    /// A file of limits, relative to this file.
    pub(crate) limits: Option<PathBuf>,
    /// A file of answers, relative to this file.
    pub(crate) answers: Option<PathBuf>,
    /// The megabytes of samples that are kept of one scenario, before only failures and a sample are.
    #[serde(default = "default_evidence_mb")]
    pub(crate) evidence_mb: u32,
    #[serde(default)]
    pub(crate) lab: Lab,
    #[serde(skip)]
    pub(crate) text: String,
    #[serde(skip)]
    pub(crate) file: PathBuf,
    /// What is in the file, and does not belong there.
    #[serde(skip)]
    pub(crate) warnings: Vec<String>,
}

/// What `Unit` cannot keep of its own entry: its exact kind, and which keys were given.
#[derive(Deserialize)]
struct Outline {
    unit: UnitOutline,
}

#[derive(Deserialize)]
struct UnitOutline {
    kind: UnitType,
    #[serde(flatten)]
    others: BTreeMap<String, serde::de::IgnoredAny>,
}

fn default_prepare_s() -> f64 {
    600.0
}

fn default_evidence_mb() -> u32 {
    100
}

impl Rig {
    /// Reads and checks a rig file.
    pub fn load(path: &Path) -> Result<Self, TextError> {
        Self::parse(&crate::text::read(path, crate::text::LARGEST_SETTINGS_BYTES)?, path)
    }

    pub(crate) fn parse(text: &str, path: &Path) -> Result<Self, TextError> {
        let file = path.display().to_string();
        let mut rig = Self { text: text.into(), file: path.into(), ..yaml::parse(text, &file)? };
        rig.receivers.values_mut().for_each(ReceiverEntry::keep_to_model);
        let folder = rig.folder();
        for board in rig.boards.values_mut() {
            if let Board::Program(programs) = board {
                programs.folder.clone_from(&folder);
            }
        }
        let UnitOutline { kind, others } = yaml::parse::<Outline>(text, &file)?.unit;
        rig.unit.set_type(kind);
        let problem = format!("a unit of the kind {kind} has no such setting");
        let strays = others.into_keys().filter(|key| !rig.unit.has_key(key));
        rig.warnings = strays.map(|key| rig.error_at(&["unit".into(), key], &problem).to_string()).collect();
        match check::first_problem(&rig) {
            Some((keys, problem)) => Err(rig.error_at(&keys, &problem)),
            None => Ok(rig),
        }
    }

    /// Gives every virtual receiver that model.
    pub(crate) fn set_receiver_model(&mut self, model: ReceiverModel) {
        for receiver in self.receivers.values_mut() {
            if let Some(driver) = &mut receiver.simulated {
                driver.model = model;
            }
            receiver.keep_to_model();
        }
    }

    /// An error at the line of the last of some nested keys.
    pub(crate) fn error_at(&self, keys: &[String], problem: &str) -> TextError {
        let has_key =
            |line: &str, key: &str| line.split('#').next().is_some_and(|content| content.contains(&format!("{key}:")));
        // A key that is repeated stands for its next occurrence.
        let next = |from: usize, (place, key): (usize, &String)| {
            let start = from + usize::from(place > 0 && keys[place - 1] == *key);
            self.text.lines().skip(start).position(|line| has_key(line, key)).map_or(from, |lines| start + lines)
        };
        let (line, mut keys) = (keys.iter().enumerate().fold(0, next), keys.to_vec());
        keys.dedup();
        TextError::invalid(
            &self.file.display().to_string(),
            format!("line {}, {}: {problem}", line + 1, keys.join(".")),
        )
    }

    /// A path that the file gives, from the folder that the file is in.
    pub(crate) fn beside(&self, path: &Path) -> PathBuf {
        self.file.parent().unwrap_or(Path::new("")).join(path)
    }

    /// Whether the unit and everything around it are simulated inside this process.
    pub(crate) fn is_virtual(&self) -> bool {
        self.receivers.values().any(|receiver| receiver.simulated.is_some())
    }

    /// Whether the rig file wires a role to a relay or a supply, rather than to a person or to nothing.
    pub fn is_automatic(&self, role: Role) -> bool {
        self.switches.get(&role).is_some_and(|switch| *switch != Switch::Operator)
    }

    /// Whether the rig file mentions a role at all.
    pub fn has(&self, role: Role) -> bool {
        self.switches.contains_key(&role)
    }

    /// Whether the rig is connected to the radio's NMEA port.
    pub fn has_nmea(&self) -> bool {
        self.nmea.is_some()
    }

    /// Whether that port is NMEA 2000, through which a radio cannot be tuned.
    pub fn has_nmea2000(&self) -> bool {
        self.nmea.as_ref().and_then(Link::gateway).is_some()
    }

    /// Whether the unit's NMEA port is connected.
    pub fn has_port(&self) -> bool {
        self.nmea.is_some()
    }

    /// Whether the rig has a signal source that it may use.
    pub fn has_source(&self) -> bool {
        self.dsc_source.is_some() || self.is_virtual()
    }

    /// Whether that is declared to reach the unit by a cable alone.
    pub(crate) fn has_cabled_source(&self) -> bool {
        self.dsc_source.as_ref().map_or(self.is_virtual(), |source| source.cable)
    }

    /// Whether the unit is declared to be in a screened enclosure.
    pub fn is_screened(&self) -> bool {
        self.containment == Containment::Screened
    }

    /// The identity under which the rig plays the coast station.
    pub fn coast_station(&self) -> crate::protocol::Mmsi {
        self.dsc_source.as_ref().and_then(|source| source.mmsi).unwrap_or(crate::protocol::dsc::COAST_STATION)
    }

    /// The power that the unit would put into each receiver, in dBm; nothing where no attenuation is declared.
    pub(crate) fn power_at_receivers(&self) -> impl Iterator<Item = (&String, &ReceiverEntry, Option<f64>)> {
        let connected = self.receivers.iter().filter(|(_, receiver)| !receiver.leak_monitor);
        connected.map(|(name, receiver)| {
            (name, receiver, receiver.attenuation_db.map(|db| self.unit.greatest_power_dbm() - db))
        })
    }

    /// Refuses a bench on which the unit would destroy a receiver.
    pub(crate) fn check_power(&self) -> Result<(), TextError> {
        for (name, receiver, dbm) in self.power_at_receivers() {
            if let Some(dbm) = dbm.filter(|dbm| *dbm > receiver.max_input_dbm) {
                let (limit, more) = (receiver.max_input_dbm, dbm - receiver.max_input_dbm);
                let problem = format!(
                    "the unit would put {dbm:+.0} dBm of power into a receiver that {limit:+.0} dBm can destroy; add at least {more:.0} dB of attenuation"
                );
                return Err(self.error_at(&["receivers".into(), name.clone(), "attenuation_db".into()], &problem));
            }
        }
        Ok(())
    }

    /// The built-in rig that has the same sort of unit, and instruments if this has any.
    pub(crate) fn built_in_like(&self) -> &'static str {
        self.unit.virtual_lab().filter(|_| self.is_a_lab()).unwrap_or(self.unit.virtual_rig())
    }

    /// One line for each device, for the report. An instrument that has a role is listed once it is used.
    pub(crate) fn equipment(&self) -> Vec<String> {
        let receivers =
            self.receivers.iter().map(|(name, receiver)| format!("Receiver {name}: {}", receiver.describe()));
        let boards = self.boards.iter().map(|(name, board)| format!("Switches {name}: {}", board.describe()));
        let by_hand: Vec<String> =
            self.switches.keys().filter(|role| !self.is_automatic(**role)).map(Role::to_string).collect();
        let meters = self.instruments.iter().filter(|entry| entry.role.is_none()).map(|entry| entry.describe(""));
        receivers
            .chain(boards)
            .chain(meters)
            .chain((!by_hand.is_empty()).then(|| format!("Worked by hand: {}", by_hand.join(", "))))
            .collect()
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    const BENCH: &str = "format: 1
unit:
  kind: vhf-dsc
  mmsi: 002 320 001
containment: dummy-load
receivers:
  main:
    rtl_tcp: { address: \"127.0.0.1:1234\", sample_rate: 240000 }
    attenuation_db: 60
boards:
  relays:
    lcus: { port: /dev/null }
switches:
  power: { board: relays, channel: 1 }
  distress_button: { board: relays, channel: 3 }
  self_cancel: operator
";

    /// A small bench with each of some texts replaced.
    pub(crate) fn bench_with(changes: &[(&str, &str)]) -> Result<Rig, TextError> {
        Rig::parse(
            &changes.iter().fold(BENCH.to_owned(), |text, (old, new)| text.replace(old, new)),
            Path::new("bench.yaml"),
        )
    }

    #[test]
    fn leading_zeros_survive() {
        assert_eq!(bench_with(&[("002 320 001", "002320001")]).unwrap().unit.mmsi.unwrap().to_string(), "002320001");
    }

    #[rstest::rstest]
    #[case("containment:", "containmnet:", &["line 5", "did you mean \"containment\"?"])]
    #[case("distress_button", "distres_button", &["line 15", "did you mean \"distress_button\"?"])]
    #[case("self_cancel", "power", &["line 16", "duplicate"])]
    #[case("operator", "opertor", &["line 16", "opertor"])]
    #[case("channel: 3", "channel: 1", &["line 14", "also drives distress_button"])]
    #[case("channel: 3", "channel: 0", &["line 15", "count from 1"])]
    #[case("board: relays, channel: 3", "board: relay, channel: 3", &["line 15", "did you mean \"relays\"?"])]
    #[case("format: 1", "format: 2", &["not format 2"])]
    #[case("002 320 001", "2320001", &["line 4", "nine digits"])]
    #[case("240000", "-5", &["line 8", "sample rate"])]
    #[case("attenuation_db: 60", "reference_ppm: -1", &["line 9", "negative"])]
    #[case("lcus: { port: /dev/null }", "scpi: { port: /dev/null, volts: 30, max_volts: 15 }", &["line 11", "ceiling"])]
    fn a_mistake_is_named_with_its_line(#[case] old: &str, #[case] new: &str, #[case] expected: &[&str]) {
        let message = bench_with(&[(old, new)]).unwrap_err().to_string();
        assert!(message.starts_with("bench.yaml: ") && expected.iter().all(|part| message.contains(part)), "{message}");
    }

    #[test]
    fn a_key_of_another_kind_gets_a_warning() {
        let rig = bench_with(&[("mmsi: 002 320 001", "class: D\n  channel_mhz: 406.031")]).unwrap();
        assert_eq!(
            rig.warnings,
            ["bench.yaml: line 5, unit.channel_mhz: a unit of the kind vhf-dsc has no such setting"]
        );
    }

    #[rstest::rstest]
    #[case("34", true)]
    #[case("33", false)]
    fn too_little_attenuation_is_refused(#[case] db: &str, #[case] accepted: bool) {
        assert_eq!(bench_with(&[("db: 60", &format!("db: {db}"))]).unwrap().check_power().is_ok(), accepted);
    }
}
