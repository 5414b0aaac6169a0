//! Turning a rig file into the rig for one piece of a ship's equipment.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use crate::bench::rig::Containment;
use crate::bench::rig::wiring::Switch;
use crate::bench::{Rig, Role, UnitKind};
use crate::protocol::Mmsi;
use crate::protocol::beacon::BeaconId;
use crate::text::date::Day;

/// What the surveyor entered, which replaces the rig file's `unit`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(in crate::cli) struct Overrides {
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
        (unit.model, unit.serial, unit.firmware) = (self.model.clone(), String::new(), String::new());
        (unit.ship_name, unit.call_sign, unit.flag, unit.position) =
            (self.ship_name.clone(), self.call_sign.clone(), self.flag.clone(), self.position.clone());
        (unit.mmsi, unit.ais_id) = (if unit.kind == UnitKind::AisSart { self.ais_id } else { self.mmsi }, self.ais_id);
        (unit.hex_id, unit.installed, unit.bands_khz) =
            (self.hex_id.clone(), self.installed.map(Day), self.band_khz.map(|khz| vec![khz]));
        unit.in_service = true;
        // A ship's equipment is running already, and whatever the file says, its antennas are connected.
        unit.start_up_s =
            if is_wired_to_it && rig.switches.get(&Role::Power).is_some_and(|switch| *switch != Switch::Operator) {
                unit.start_up_s
            } else {
                0.0
            };
        (rig.containment, rig.nmea, rig.true_position, rig.dsc_source) = (Containment::None, None, None, None);
        rig.receivers.values_mut().for_each(|receiver| receiver.leak_monitor = false);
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
