//! Turning a rig file into the rig for one piece of a ship's equipment.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use crate::bench::{Rig, Role, UnitType};
use crate::protocol::Mmsi;
use crate::protocol::beacon::BeaconId;
use crate::rig::Containment;
use crate::rig::Unit;
use crate::rig::description::{AisIdentity, SurveyPort};
use crate::rig::wiring::{Switch, TruePosition};
use crate::ship::ItemId;
use crate::signal::Channel;
use crate::text::date::Day;

/// What the surveyor entered, which replaces the rig file's `unit`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Overrides {
    /// Nothing for equipment that is only asked about.
    pub kind: Option<UnitType>,
    /// Selects its scenarios.
    pub tags: String,
    pub model: String,
    pub ship_name: Option<String>,
    pub call_sign: Option<String>,
    pub flag: Option<String>,
    pub position: Option<String>,
    pub mmsi: Option<Mmsi>,
    pub hex_id: Option<BeaconId>,
    pub ais_id: Option<Mmsi>,
    pub installed: Option<NaiveDate>,
    pub band_khz: Option<f64>,
    /// Some surveys of format 1 were stored without them.
    #[serde(rename = "more", default, skip_serializing_if = "Option::is_none")]
    pub details: Option<ItemDetails>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct ItemDetails {
    /// Which of the ship's units it is.
    pub unit: ItemId,
    pub serial: String,
    pub is_portable: bool,
    pub imo: Option<u32>,
    pub length_m: Option<f64>,
    pub beam_m: Option<f64>,
}

/// How a radiated test is kept short, and announced as 47 CFR 80.101 asks.
pub(crate) fn keying_instruction(unit: &Unit, channel: Channel, is_low_power: bool) -> String {
    let power = if is_low_power { "low" } else { "high" };
    let pause = if channel == Channel::VHF_16 { "5 minutes" } else { "a minute" };
    let call_sign = unit.call_sign.as_deref().unwrap_or("[call sign]");
    format!(
        "Select {channel} at {power} power. Listen until it is clear, and leave {pause} after any earlier test on it. \
         Key for 5 s, never over 10, and say loudly, close to the microphone: \"{call_sign}, TEST, ONE TWO THREE\""
    )
}

impl Overrides {
    pub fn apply(&self, mut rig: Rig) -> Rig {
        // Real relays go to one unit only, which is taken to be the first of its kind.
        let is_first = self.details.as_ref().is_none_or(|details| !details.is_portable && details.unit.place() == 1);
        let is_wired_to_it = self.kind == Some(rig.unit.unit_type()) && is_first || rig.is_virtual();
        let unit = &mut rig.unit;
        unit.set_type(self.kind.unwrap_or(unit.unit_type()));
        unit.model = self.model.clone();
        unit.serial = String::new();
        unit.firmware = String::new();
        unit.ship_name = self.ship_name.clone();
        unit.call_sign = self.call_sign.clone();
        unit.flag = self.flag.clone();
        unit.position = self.position.clone();
        let has_own_mmsi = matches!(unit.description().ais_identity, AisIdentity::Own(_));
        unit.mmsi = if has_own_mmsi { self.ais_id } else { self.mmsi };
        unit.ais_id = self.ais_id;
        unit.hex_id = self.hex_id.clone();
        unit.installed = self.installed.map(Day);
        unit.bands_khz = self.band_khz.map(|khz| vec![khz]);
        unit.in_service = true;
        if let Some(details) = self.details.clone() {
            unit.serial = details.serial;
            unit.portable = details.is_portable;
            unit.imo = details.imo;
            unit.length_m = details.length_m;
            unit.beam_m = details.beam_m;
            rig.stand_in_unit = details.unit.to_string();
        }
        // A ship's equipment is running already, and whatever the file says, its antennas are connected.
        unit.start_up_s =
            if is_wired_to_it && rig.switches.get(&Role::Power).is_some_and(|switch| *switch != Switch::Operator) {
                unit.start_up_s
            } else {
                0.0
            };
        rig.containment = Containment::None;
        rig.leave_instruments_alone();
        rig.script.clear();
        let description = self.kind.map(UnitType::description);
        let port = description.and_then(|kind| kind.survey_port).and_then(|port| match port {
            SurveyPort::PilotPlug => rig.pilot_plug.clone(),
            SurveyPort::Navtex => rig.navtex_port.clone(),
        });
        // The guard lets nothing be sent to it, so it is only read.
        rig.nmea = port;
        let berth = self
            .position
            .as_ref()
            .and_then(|text| text.parse().ok())
            .filter(|_| description.is_some_and(|kind| kind.ais_identity == AisIdentity::Ship));
        rig.true_position = berth.map(TruePosition::Surveyed);
        rig.dsc_source.take_if(|source| !source.cable);
        for receiver in rig.receivers.values_mut() {
            receiver.leak_monitor = false;
        }
        // The power and test relays of other equipment must not be worked for this one. The rest are only ever made safe.
        rig.switches.retain(|role, switch| {
            *switch != Switch::Operator
                && (is_wired_to_it || ![Role::Power, Role::SelfTest, Role::TestCall].contains(role))
        });
        for role in [Role::SelfTest, Role::TestCall] {
            rig.switches.entry(role).or_insert(Switch::Operator);
        }
        if self.kind.is_none() && !rig.is_virtual() {
            rig.receivers.clear();
        }
        rig
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    const BENCH: &str = include_str!("../../../rigs/examples/relay-bench.yaml");

    fn aboard(text: &str, kind: Option<UnitType>, unit: &str, is_portable: bool) -> Rig {
        let more = ItemDetails {
            unit: unit.parse().unwrap(),
            serial: String::new(),
            is_portable,
            imo: None,
            length_m: None,
            beam_m: None,
        };
        let overrides = Overrides {
            kind,
            tags: String::new(),
            model: String::new(),
            ship_name: None,
            call_sign: None,
            flag: None,
            position: None,
            mmsi: None,
            hex_id: None,
            ais_id: None,
            installed: None,
            band_khz: None,
            details: Some(more),
        };
        overrides.apply(Rig::parse(text, "rig".as_ref()).unwrap())
    }

    #[rstest]
    #[case::the_first(Some(UnitType::VHF_DSC), "vhf", false, true)]
    #[case::the_second(Some(UnitType::VHF_DSC), "vhf-2", false, false)]
    #[case::a_handheld(Some(UnitType::VHF_DSC), "portable", true, false)]
    #[case::another_kind(Some(UnitType::EPIRB), "epirb", false, false)]
    #[case::only_asked_about(None, "reserve", false, false)]
    fn relays_work_only_the_unit_that_they_are_wired_to(
        #[case] kind: Option<UnitType>,
        #[case] unit: &str,
        #[case] is_portable: bool,
        #[case] is_wired: bool,
    ) {
        let rig = aboard(BENCH, kind, unit, is_portable);
        let has_relay = |role| matches!(rig.switches.get(&role), Some(Switch::Wired(_)));
        assert_eq!(
            (has_relay(Role::Power), has_relay(Role::TestCall), rig.unit.start_up_s > 0.0),
            (is_wired, is_wired, is_wired)
        );
        assert!(has_relay(Role::DistressButton), "it must still be made safe");
        assert!(!rig.switches.contains_key(&Role::Voice) && rig.nmea.is_none());
        assert_eq!((rig.containment, rig.receivers.is_empty()), (Containment::None, kind.is_none()));
    }

    #[rstest]
    #[case(UnitType::SHIP_AIS, Some("127.0.0.1:1"))]
    #[case(UnitType::NAVTEX, Some("127.0.0.1:2"))]
    #[case(UnitType::VHF_DSC, None)]
    fn only_a_units_own_port_is_read(#[case] kind: UnitType, #[case] address: Option<&str>) {
        let ports =
            "pilot_plug: { tcp: { address: \"127.0.0.1:1\" } }\nnavtex_port: { tcp: { address: \"127.0.0.1:2\" } }";
        let link = aboard(&format!("{BENCH}{ports}"), Some(kind), "ais", false).nmea;
        assert_eq!(link.and_then(|link| link.connection()).map(|port| port.to_string()).as_deref(), address);
    }

    #[rstest]
    fn only_a_cabled_source_is_kept(#[values(false, true)] is_cabled: bool) {
        let rig = aboard(&format!("{BENCH}  cable: {is_cabled}\n"), Some(UnitType::VHF_DSC), "vhf", false);
        assert_eq!(rig.dsc_source.is_some(), is_cabled);
    }

    #[rstest]
    #[case(Channel::VHF_16, true, "low power. Listen until it is clear, and leave 5 minutes")]
    #[case(Channel::RADIOTELEPHONE[0], false, "high power. Listen until it is clear, and leave a minute")]
    fn a_test_on_channel_16_waits_longer(#[case] channel: Channel, #[case] is_low_power: bool, #[case] said: &str) {
        let rig = aboard(BENCH, Some(UnitType::VHF_DSC), "vhf", false);
        assert!(keying_instruction(&rig.unit, channel, is_low_power).contains(said));
    }
}
