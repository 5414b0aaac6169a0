//! The unit under test, and which rules apply to it.

use chrono::NaiveDate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::protocol::Mmsi;
use crate::protocol::beacon::BeaconId;
use crate::signal::{Channel, Transmission};
use crate::text::date::Day;
use crate::verdict::{Context, Instrument};

/// What sort of equipment it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum UnitKind {
    Epirb,
    VhfDsc,
    MfHfDsc,
    AisSart,
    /// A ship's own AIS, of class A or B.
    #[serde(alias = "ais")]
    AisClassA,
    /// A NAVTEX receiver.
    Navtex,
}

impl std::fmt::Display for UnitKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

/// The performance standard that an EPIRB's installation falls under.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    Msc471,
    A810,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Generation {
    First,
    Second,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
enum Procedure {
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
enum RadioClass {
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

/// The `unit` of a rig file.
#[derive(Debug, Clone, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Unit {
    pub kind: UnitKind,
    #[serde(default)]
    pub model: String,
    #[serde(default)]
    pub serial: String,
    #[serde(default)]
    pub firmware: String,
    /// The ship's MMSI; for an AIS-SART, its own identity.
    pub mmsi: Option<Mmsi>,
    pub ship_name: Option<String>,
    pub call_sign: Option<String>,
    /// What a ship's AIS should send of her, beside those.
    pub imo: Option<u32>,
    pub length_m: Option<f64>,
    pub beam_m: Option<f64>,
    /// Whether a VHF radio is a handheld one.
    #[serde(default)]
    pub portable: bool,
    /// Where the ship is, for the words of a cancellation.
    #[serde(skip)]
    pub(crate) position: Option<String>,
    /// From power to ready.
    #[serde(default = "five")]
    pub start_up_s: f64,
    /// The most that it can put out. The default is the highest usual figure for its kind.
    pub(crate) power_dbm: Option<f64>,

    /// The 15- or 23-hex ID on a beacon's label.
    pub hex_id: Option<BeaconId>,
    /// The AIS identity on a beacon's label.
    pub ais_id: Option<Mmsi>,
    /// A first-generation beacon's nominal frequency.
    pub channel_mhz: Option<f64>,
    /// By default, that of `hex_id`, or else of `channel_mhz`.
    generation: Option<Generation>,
    /// Whether the five-year frequency limits apply, rather than those of a new beacon.
    #[serde(default)]
    pub in_service: bool,
    /// How long the self-test control must be held; at most 10 s.
    #[serde(default = "two")]
    pub self_test_hold_s: f64,
    /// With `flag`, this selects MSC.471(101) or A.810(19).
    pub(crate) installed: Option<Day>,
    pub(crate) flag: Option<String>,
    /// The day from which the flag applies MSC.471(101), if the rig does not know it.
    msc471_from: Option<Day>,
    /// When the model was submitted for type approval, which decides its channels and how it renews its position.
    submitted: Option<Day>,
    /// A beacon's temperature class: 0, 1 or 2.
    #[serde(default = "class_two")]
    pub temperature_class: u8,
    /// Whether a beacon under A.810(19) has a GNSS receiver. By default it has, unless `hex_id` is of a user protocol and
    /// there is no `gnss_self_test`.
    has_gnss: Option<bool>,
    pub gnss_self_test: Option<GnssSelfTest>,
    /// Whether a beacon takes a position from the `nmea` port.
    #[serde(default)]
    has_navigation_input: bool,
    /// Whether a beacon can be started from afar.
    #[serde(default)]
    has_remote_activation: bool,
    /// How long a second-generation beacon's cancel control must be held.
    #[serde(default = "two")]
    pub cancel_hold_s: f64,
    /// The gain of the AIS antenna, which turns conducted power into radiated.
    pub ais_antenna_gain_dbi: Option<f64>,

    /// The edition of ITU-R M.493 that a radio was built to.
    #[serde(default = "sixteen")]
    pub m493_edition: u8,
    /// The text of Resolution 349 that applies.
    #[serde(default)]
    procedure: Procedure,
    /// Whether the radio's screen leads through a cancellation.
    #[serde(default = "yes")]
    screen_guides_cancel: bool,
    /// Whether the radio can send a DSC self-cancel.
    #[serde(default = "yes")]
    pub has_self_cancel: bool,
    #[serde(default)]
    class: RadioClass,
    /// Whether the radio is set to answer test calls by itself. If this is left out, the operator is asked to see to that.
    #[serde(default)]
    pub answers_test_calls: bool,
    /// Whether the radio reports received calls in DSC sentences, which no clause asks of it.
    #[serde(default = "yes")]
    pub reports_calls: bool,
    /// Whether the radio uses the tenth digit of its identity, as ITU-R M.1080 allows.
    #[serde(default)]
    pub m1080: bool,
    /// The distress frequencies of an MF/HF radio; all six by default. Scenarios that need only one use the first.
    pub(crate) bands_khz: Option<Vec<f64>>,
    pub(crate) remote_tuning: Option<RemoteTuning>,
    /// How long a radio is listened to after a run, to prove that it is idle. By default that is 300 s if an alert was
    /// not seen to be cancelled on every band, and otherwise 30 s, or longer on MF/HF.
    pub(crate) idle_check_s: Option<f64>,
}

/// The edition of M.493 from which a tag such as `edition-16` says that a scenario holds.
pub(crate) fn first_edition(tag: &str) -> Option<u8> {
    tag.strip_prefix("edition-")?.parse().ok()
}

/// The day from which a tag such as `submitted-from:2021-12-02` says that a scenario holds for a model.
pub(crate) fn first_submission(tag: &str) -> Option<NaiveDate> {
    tag.strip_prefix("submitted-from:")?.parse().ok()
}

fn two() -> f64 {
    2.0
}

fn five() -> f64 {
    5.0
}

fn class_two() -> u8 {
    2
}

fn sixteen() -> u8 {
    16
}

fn yes() -> bool {
    true
}

impl Unit {
    /// Whether it is a DSC radio.
    pub fn is_radio(&self) -> bool {
        matches!(self.kind, UnitKind::VhfDsc | UnitKind::MfHfDsc)
    }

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

    /// Whether its model was submitted for type approval on or after a day, if that is given.
    pub fn was_submitted_since(&self, day: NaiveDate) -> Option<bool> {
        self.submitted.map(|submitted| submitted.0 >= day)
    }

    /// Whether a beacon has a GNSS receiver of its own, as every one under MSC.471(101) must.
    pub fn has_gnss(&self) -> bool {
        let may_have = self.gnss_self_test.is_some() || !self.hex_id.as_ref().is_some_and(BeaconId::is_user_protocol);
        self.profile() == Profile::Msc471 || self.has_gnss.unwrap_or(may_have)
    }

    /// Whether a ship's AIS is declared to be of class B.
    pub fn is_class_b(&self) -> bool {
        self.class == RadioClass::B
    }

    /// Whether the ship flies the flag of the United States, or her flag is not given.
    pub fn may_be_under_us_rules(&self) -> bool {
        const NAMES: [&str; 6] = ["us", "usa", "unitedstates", "unitedstatesofamerica", "america", "eeuu"];
        let letters = |flag: &String| flag.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
        self.flag.as_ref().map(letters).is_none_or(|flag| NAMES.contains(&flag.as_str()))
    }

    /// The rules that it is held to, in words.
    pub(crate) fn profile_in_words(&self) -> String {
        let signal = if self.is_second_generation() { "C/S T.018" } else { "C/S T.001" };
        match (self.kind, self.profile()) {
            (UnitKind::Epirb, Profile::Msc471) => format!("IMO MSC.471(101), {signal}"),
            (UnitKind::Epirb, Profile::A810) => {
                format!(
                    "IMO A.810(19) as amended, {signal}. The ids are those of MSC.471(101), as A.810(19) numbers its clauses differently"
                )
            }
            (UnitKind::AisSart, _) => "ITU-R M.1371".into(),
            (UnitKind::AisClassA, _) => "ITU-R M.1371, IMO MSC.1/Circ.1252".into(),
            (UnitKind::Navtex, _) => "ITU-R M.540, IMO MSC.508(105)".into(),
            _ => format!(
                "ITU-R M.493-{}, Resolution 349 as of WRC-{}",
                self.m493_edition,
                if self.procedure == Procedure::Wrc19 { 19 } else { 23 }
            ),
        }
    }

    /// Why a scenario with this tag does not apply to the unit. Other tags say nothing of that.
    pub(crate) fn excluded_by(&self, tag: &str) -> Option<String> {
        let has_band = |mf: bool| {
            self.dsc_channels()
                .iter()
                .any(|channel| Channel::MF_HF.contains(channel) && (*channel == Channel::MF_HF[0]) == mf)
        };
        match tag {
            "fgb" if self.is_second_generation() => Some("it is for first-generation beacons".into()),
            "sgb" if !self.is_second_generation() => Some("it is for second-generation beacons".into()),
            "msc471-only" if self.profile() == Profile::A810 => Some(format!(
                "the beacon was installed before {}, so A.810(19) applies, which does not ask for this",
                self.msc471_start()
            )),
            "mf-hf-only" if self.kind != UnitKind::MfHfDsc => Some("it is for MF/HF radios".into()),
            "a810-only" if self.profile() != Profile::A810 => Some("it is for beacons under A.810(19)".into()),
            "gnss-self-test" if self.gnss_self_test.is_none() => Some("the rig file declares no gnss_self_test".into()),
            "navigation-input" if !self.has_navigation_input => {
                Some("the rig file does not declare has_navigation_input".into())
            }
            "remote-activation" if !self.has_remote_activation => {
                Some("the rig file does not declare has_remote_activation".into())
            }
            "reports-calls" if !self.reports_calls => {
                Some("the radio does not report calls on its port, and need not".into())
            }
            _ if tag.strip_prefix("class-").is_some_and(|classes| {
                let is_list = classes.split('-').all(|class| ["a", "d", "e", "h"].contains(&class));
                is_list && !classes.contains(&format!("{:?}", self.class).to_lowercase())
            }) =>
            {
                Some(format!("the radio is of class {:?}", self.class))
            }
            "gnss" if !self.has_gnss() => {
                Some("the beacon is not known to have a GNSS receiver; if it has, declare has_gnss".into())
            }
            _ if let Some(first) = first_edition(tag) => (self.m493_edition < first).then(|| {
                format!("it holds from ITU-R M.493-{first}, and the radio follows edition {}", self.m493_edition)
            }),
            _ if let Some(day) = first_submission(tag) => (self.was_submitted_since(day) == Some(false))
                .then(|| format!("it holds for models submitted from {day}, and this one is older")),
            "self-cancel" if !self.has_self_cancel => Some("the radio has no DSC self-cancel".into()),
            "mf" | "hf" if !has_band(tag == "mf") => Some(format!("the radio has no {} band", tag.to_uppercase())),
            _ => None,
        }
    }

    /// How long Resolution 349 has the radio switched off before a cancellation; nothing if its screen is followed.
    pub fn reset_s(&self) -> Option<f64> {
        match self.procedure {
            Procedure::Wrc19 => Some(2.0),
            Procedure::Wrc23 => (!self.screen_guides_cancel).then_some(10.0),
        }
    }

    /// The channels on which a radio sends alerts.
    pub fn dsc_channels(&self) -> Vec<Channel> {
        match (self.kind, &self.bands_khz) {
            (UnitKind::VhfDsc, _) => vec![Channel::VHF_70],
            (UnitKind::MfHfDsc, Some(bands)) => {
                bands.iter().map(|khz| Channel::hf((khz * 1000.0).round() as u32)).collect()
            }
            // These two are in every multi-frequency attempt, so they get the first receivers.
            (UnitKind::MfHfDsc, None) => [0, 3, 1, 2, 4, 5].map(|band| Channel::MF_HF[band]).into(),
            _ => Vec::new(),
        }
    }

    /// The sentences that tune the radio, if it can be tuned that way.
    pub fn tuning_sentences(&self, frequency_hz: f64) -> Option<Vec<String>> {
        self.remote_tuning.map(|remote| match remote {
            RemoteTuning::Fsi => crate::protocol::nmea::tune_fsi(frequency_hz),
            RemoteTuning::Icom { id } => crate::protocol::nmea::tune_icom(id, frequency_hz),
        })
    }

    /// What the limits of its transmissions depend on, when they come through that instrument.
    pub(crate) fn context(&self, instrument: Instrument) -> Context {
        Context {
            instrument,
            beacon_channel_hz: self.channel_mhz.map(|mhz| (mhz * 1e6).round()),
            in_service: self.in_service,
        }
    }

    pub(crate) fn greatest_power_dbm(&self) -> f64 {
        self.power_dbm.unwrap_or(match self.kind {
            UnitKind::Epirb => 39.0,
            UnitKind::VhfDsc => 44.0,
            UnitKind::MfHfDsc => 56.0,
            UnitKind::AisSart => 33.0,
            UnitKind::AisClassA => 43.0,
            // It does not transmit, so this is the signal source.
            UnitKind::Navtex => 0.0,
        })
    }

    /// Whether a transmission names a sender that the rig file says is not this unit.
    pub fn disowns(&self, heard: &Transmission) -> bool {
        let ais_id = if matches!(self.kind, UnitKind::AisSart | UnitKind::AisClassA) {
            self.mmsi.or(self.ais_id)
        } else {
            self.ais_id
        };
        heard.beacon().zip(self.hex_id.as_ref()).is_some_and(|(message, id)| !message.id().matches(id))
            || heard
                .ais()
                .is_some_and(|message| ais_id.map_or(!message.is_locating_device(), |id| id != message.mmsi()))
            || heard.call().zip(self.mmsi).is_some_and(|(call, mmsi)| call.sender() != Some(mmsi))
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
