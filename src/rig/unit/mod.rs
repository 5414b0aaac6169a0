//! The unit under test. Each kind has one description, in a file of its own.

mod ais_sart;
pub(crate) mod description;
mod dsc_radio;
mod epirb;
mod kinds;
mod mob;
mod navtex;
mod plb;
mod ship_ais;
mod shorthand;

use schemars::JsonSchema;
use serde::Deserialize;

use self::description::{AisIdentity, Alerting, Applies, Bands, Condition, Description};
pub(crate) use self::dsc_radio::first_edition;
use self::dsc_radio::{Procedure, RadioClass, RemoteTuning};
use self::epirb::Generation;
pub(crate) use self::epirb::first_submission;
pub use self::epirb::{Battery, GnssSelfTest, Profile};
pub use self::kinds::UnitType;
pub use self::shorthand::UnitKind;
use crate::protocol::Mmsi;
use crate::protocol::beacon::BeaconId;
use crate::rig::Role;
use crate::signal::{Channel, Transmission};
use crate::text::date::Day;
use crate::verdict::{Context, Instrument};

const KEY_PRESS_S: f64 = 1.0;
/// The keys that every kind has.
const COMMON_KEYS: [&str; 9] =
    ["kind", "model", "serial", "firmware", "ship_name", "call_sign", "flag", "start_up_s", "power_dbm"];

/// The `unit` of a rig file.
#[derive(Debug, Clone, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Unit {
    #[serde(deserialize_with = "shorthand::nearest")]
    #[schemars(with = "UnitType")]
    pub kind: UnitKind,
    /// The kind itself, of which `kind` is the shorthand.
    #[serde(skip)]
    unit_type: Option<UnitType>,
    #[serde(default)]
    pub model: String,
    #[serde(default)]
    pub serial: String,
    #[serde(default)]
    pub firmware: String,
    /// The ship's MMSI; for an AIS-SART or a man-overboard device, its own identity.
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
    /// The ship's flag state, or the country that a PLB is for.
    pub(crate) flag: Option<String>,
    /// The day from which the flag applies MSC.471(101), if the rig does not know it.
    msc471_from: Option<Day>,
    /// When the model was submitted for type approval, which decides its channels and how it renews its position.
    submitted: Option<Day>,
    /// A beacon's temperature class: 0, 1 or 2.
    #[serde(default = "class_two")]
    pub temperature_class: u8,
    /// Whether a PLB, or an EPIRB under A.810(19), has a GNSS receiver. By default it has, unless `hex_id` is of a user protocol and
    /// there is no `gnss_self_test`.
    has_gnss: Option<bool>,
    /// Whether a PLB has a 121.5 MHz homer.
    #[serde(default = "yes")]
    has_homer: bool,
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
    pub battery: Option<Battery>,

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
    remote_tuning: Option<RemoteTuning>,
    /// How long a radio is listened to after a run, to prove that it is idle. By default that is 300 s if an alert was
    /// not seen to be cancelled on every band, and otherwise 30 s, or longer on MF/HF.
    pub(crate) idle_check_s: Option<f64>,

    /// Whether a man-overboard device has no DSC, and so is not of class M.
    #[serde(default)]
    ais_only: bool,
    /// The ship, or the group, that a class M device is programmed to call first. Left out, it starts in open loop.
    closed_loop_mmsi: Option<Mmsi>,
    /// Whether water starts a man-overboard device once it is armed.
    #[serde(default = "yes")]
    has_automatic_start: bool,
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
    /// Its kind. Unlike `kind`, this can be one that a later release adds.
    pub fn unit_type(&self) -> UnitType {
        self.unit_type.filter(|exact| exact.description().shorthand == self.kind).unwrap_or(self.kind.into())
    }

    pub(crate) fn set_type(&mut self, unit_type: UnitType) {
        (self.kind, self.unit_type) = (unit_type.description().shorthand, Some(unit_type));
    }

    pub(crate) fn description(&self) -> &'static Description {
        self.unit_type().description()
    }

    /// Whether a key under `unit` means anything for its kind.
    pub(super) fn has_key(&self, key: &str) -> bool {
        COMMON_KEYS.contains(&key) || self.description().keys.contains(&key)
    }

    /// Whether it is a DSC radio.
    pub fn is_radio(&self) -> bool {
        self.description().controls.test == Role::TestCall
    }

    /// Whether its alert reaches DSC stations, and only cutting its supply is sure to stop it.
    pub(crate) fn alerts_as_a_radio(&self) -> bool {
        matches!(self.description().alerting, Alerting::Radio(_))
    }

    /// The control that starts its own test, and how long that is held.
    pub fn test_control(&self) -> (Role, f64) {
        (self.description().controls.test, if self.is_radio() { KEY_PRESS_S } else { self.self_test_hold_s })
    }

    /// What to ask of a person, to switch a role on or off.
    pub(crate) fn instruction(&self, role: Role, on: bool) -> &'static str {
        let own = self.description().controls.wording.iter().find(|(worded, _)| *worded == role);
        own.map_or(role.instruction(on), |(_, words)| words[usize::from(!on)])
    }

    /// Whether a requirement is from a document that does not bind its kind.
    pub(crate) fn is_exempt_from(&self, id: &str) -> bool {
        self.description().exempt_from.iter().any(|document| id.starts_with(document))
    }

    /// Whether it sends on 406 MHz.
    pub fn is_beacon(&self) -> bool {
        self.description().alerting == Alerting::Beacon
    }

    /// The first three digits of its AIS identity, if it is a locating device.
    pub fn locating_prefix(&self) -> Option<u32> {
        match self.description().ais_identity {
            AisIdentity::Label(prefix) | AisIdentity::Own(prefix) => Some(prefix),
            AisIdentity::None | AisIdentity::Ship => None,
        }
    }

    /// The rules that it is held to, in words.
    pub(crate) fn profile_in_words(&self) -> String {
        (self.description().standard)(self)
    }

    /// Whether a scenario with this tag applies to it. Nothing if the tag is no condition.
    pub(crate) fn meets(&self, tag: &str) -> Option<Applies> {
        let test = |condition: &Condition| {
            let value = tag.strip_prefix(condition.tag)?;
            (value.is_empty() || condition.tag.ends_with(['-', ':'])).then(|| (condition.applies)(self, value))?
        };
        UnitType::ALL.iter().flat_map(|kind| kind.description().conditions).find_map(test)
    }

    pub(crate) fn bands(&self) -> Bands {
        (self.description().bands)(self)
    }

    /// The channels on which a radio sends alerts.
    pub fn dsc_channels(&self) -> Vec<Channel> {
        self.bands().dsc
    }

    pub(crate) fn greatest_power_dbm(&self) -> f64 {
        self.power_dbm.unwrap_or(self.description().greatest_power_dbm)
    }

    /// The built-in rig that has the same sort of unit.
    pub(crate) fn virtual_rig(&self) -> &'static str {
        self.description().virtual_rigs.iter().find(|rig| (rig.suits)(self)).map_or("", |rig| rig.name)
    }

    /// The same with a lab's instruments, if there is one.
    pub(crate) fn virtual_lab(&self) -> Option<&'static str> {
        self.description().virtual_rigs.iter().find(|rig| (rig.suits)(self))?.lab
    }

    /// Whether the ship flies the flag of the United States, or her flag is not given.
    pub fn may_be_under_us_rules(&self) -> bool {
        const NAMES: [&str; 6] = ["us", "usa", "unitedstates", "unitedstatesofamerica", "america", "eeuu"];
        let letters = |flag: &String| flag.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
        self.flag.as_ref().map(letters).is_none_or(|flag| NAMES.contains(&flag.as_str()))
    }

    /// What the limits of its transmissions depend on, when they come through that instrument.
    pub(crate) fn context(&self, instrument: Instrument) -> Context {
        Context {
            instrument,
            beacon_channel_hz: self.channel_mhz.map(|mhz| (mhz * 1e6).round()),
            in_service: self.in_service,
        }
    }

    /// Whether a transmission names a sender that the rig file says is not this unit.
    pub fn disowns(&self, heard: &Transmission) -> bool {
        let ais_id = match self.description().ais_identity {
            AisIdentity::Ship | AisIdentity::Own(_) => self.mmsi.or(self.ais_id),
            AisIdentity::None | AisIdentity::Label(_) => self.ais_id,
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
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn each_key_of_the_schema_belongs_to_some_kind_and_no_other_does() {
        let schema = schemars::schema_for!(Unit);
        let read: BTreeSet<&str> =
            schema.as_value()["properties"].as_object().unwrap().keys().map(String::as_str).collect();
        let owned = UnitType::ALL.iter().flat_map(|kind| kind.description().keys).chain(&COMMON_KEYS).copied();
        assert_eq!(read, owned.collect());
    }

    #[test]
    fn a_released_kind_converts_to_the_one_that_it_stands_for() {
        for kind in UnitType::ALL.iter().take(6) {
            let shorthand = kind.description().shorthand;
            assert_eq!((UnitType::from(shorthand), shorthand.to_string()), (*kind, kind.to_string()));
        }
    }
}
