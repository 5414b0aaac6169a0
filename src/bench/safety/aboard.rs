//! Turning a rig file into the rig for one piece of a ship's equipment.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use crate::bench::{Rig, Role, UnitKind};
use crate::protocol::Mmsi;
use crate::protocol::beacon::BeaconId;
use crate::rig::Containment;
use crate::rig::wiring::Switch;
use crate::text::date::Day;

/// What the surveyor entered, which replaces the rig file's `unit`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Overrides {
    /// Nothing for equipment that is only asked about.
    pub kind: Option<UnitKind>,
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
}

impl Overrides {
    pub fn apply(&self, mut rig: Rig) -> Rig {
        let is_wired_to_it = self.kind == Some(rig.unit.kind);
        let unit = &mut rig.unit;
        unit.kind = self.kind.unwrap_or(unit.kind);
        unit.model = self.model.clone();
        unit.serial = String::new();
        unit.firmware = String::new();
        unit.ship_name = self.ship_name.clone();
        unit.call_sign = self.call_sign.clone();
        unit.flag = self.flag.clone();
        unit.position = self.position.clone();
        unit.mmsi = if unit.kind == UnitKind::AisSart { self.ais_id } else { self.mmsi };
        unit.ais_id = self.ais_id;
        unit.hex_id = self.hex_id.clone();
        unit.installed = self.installed.map(Day);
        unit.bands_khz = self.band_khz.map(|khz| vec![khz]);
        unit.in_service = true;
        // A ship's equipment is running already, and whatever the file says, its antennas are connected.
        unit.start_up_s =
            if is_wired_to_it && rig.switches.get(&Role::Power).is_some_and(|switch| *switch != Switch::Operator) {
                unit.start_up_s
            } else {
                0.0
            };
        rig.containment = Containment::None;
        rig.nmea = None;
        rig.true_position = None;
        rig.dsc_source = None;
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
