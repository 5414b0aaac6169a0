//! The rig for each of a ship's units, and the virtual units that stand for them.

use std::str::FromStr;

use super::questions;
use super::scope::Scope;
use crate::bench::safety::aboard::{ItemDetails, Overrides};
use crate::bench::{Rig, UnitType};
use crate::job::{Failure, rigs};
use crate::ship::{Item, ItemId, ItemIdError, ItemKind, Particulars};
use crate::sim::design::Design;
use crate::sim::faults::{self, Fault};

/// The kind of unit that the rig hears. Nothing for what is only asked about.
fn heard_as(kind: ItemKind) -> Option<UnitType> {
    match kind {
        ItemKind::Epirb => Some(UnitType::EPIRB),
        ItemKind::Vhf | ItemKind::Portable => Some(UnitType::VHF_DSC),
        ItemKind::MfHf => Some(UnitType::MF_HF_DSC),
        ItemKind::AisSart => Some(UnitType::AIS_SART),
        ItemKind::Ais => Some(UnitType::SHIP_AIS),
        ItemKind::Navtex => Some(UnitType::NAVTEX),
        ItemKind::Mob => Some(UnitType::MOB),
        ItemKind::Plb => Some(UnitType::PLB),
        ItemKind::RadarSart | ItemKind::EarthStation | ItemKind::Reserve => None,
    }
}

/// Whether a virtual rig stands for a whole ship, rather than for one unit.
pub(crate) fn is_virtual_ship(rig: &Rig) -> bool {
    rig.is_virtual() && rig.pilot_plug.is_some() && rig.navtex_port.is_some()
}

/// The given rig serves every unit, unless it is virtual and holds another kind.
pub(super) fn base_rig(given: Option<&Rig>, item: &Item) -> Result<Rig, Failure> {
    match (given, heard_as(item.item_kind())) {
        (Some(rig), _) if !rig.is_virtual() || is_virtual_ship(rig) => Ok(rig.clone()),
        (Some(rig), Some(kind)) if kind == rig.unit.unit_type() => Ok(rig.clone()),
        (_, heard) => {
            let own = heard.unwrap_or(UnitType::EPIRB).description().virtual_rigs;
            let is_second = item.hex_id.as_ref().is_some_and(|id| id.is_second_generation());
            rigs::find(own.get(usize::from(is_second)).unwrap_or(&own[0]).name)
        }
    }
}

/// What the surveyor entered of one unit, and which scenarios are for it on that rig.
pub(super) fn overrides(
    ship: &Particulars,
    (id, item): (ItemId, &Item),
    position: Option<String>,
    scope: &Scope,
    rig: &Rig,
) -> Overrides {
    let own: Vec<String> = questions::tags(id.item_kind()).iter().map(|tag| format!("@{tag}")).collect();
    let other_form = scope.left_out(id.item_kind());
    let uncabled = if rig.has_cabled_source() { "" } else { " or @cabled" };
    let details = ItemDetails {
        unit: id,
        serial: item.serial.clone().unwrap_or_default(),
        is_portable: id.item_kind() == ItemKind::Portable,
        imo: ship.imo.map(|imo| imo.0),
        length_m: ship.length_m,
        beam_m: ship.beam_m,
    };
    Overrides {
        kind: heard_as(id.item_kind()),
        tags: format!("({}) and (not (@{other_form}{uncabled}))", own.join(" or ")),
        model: item.model.clone().unwrap_or_default(),
        ship_name: Some(ship.name.clone()),
        call_sign: ship.call_sign.clone(),
        flag: ship.flag.clone(),
        position,
        mmsi: Some(ship.mmsi),
        hex_id: item.hex_id.clone(),
        ais_id: item.ais_id,
        installed: item.installed,
        band_khz: item.test_call_khz(),
        details: Some(details),
    }
}

/// A fault of a virtual ship: `NAME` in every unit that can have it, or `NAME@ITEM` in one.
#[derive(Debug, Clone)]
pub(crate) struct PlacedFault {
    pub name: String,
    pub item: Option<ItemId>,
}

impl FromStr for PlacedFault {
    type Err = ItemIdError;

    fn from_str(text: &str) -> Result<Self, ItemIdError> {
        let (name, item) = text.split_once('@').map_or((text, None), |(name, item)| (name, Some(item)));
        Ok(Self { name: name.into(), item: item.map(str::parse).transpose()? })
    }
}

impl PlacedFault {
    pub fn check(&self) -> Result<(), Failure> {
        let has_it = |rig: &str| faults::find(&self.name, rig).is_some();
        let is_known = match self.item {
            Some(id) => heard_as(id.item_kind())
                .is_some_and(|kind| kind.description().virtual_rigs.iter().any(|rig| has_it(rig.name))),
            None => UnitType::virtual_rigs().into_iter().any(has_it),
        };
        let unit = self.item.map_or("no virtual unit has the".into(), |id| format!("the virtual {id} has no"));
        let unknown = || Failure::Usage(format!("{unit} fault \"{}\" (see `gmdss-rig list faults`)", self.name));
        is_known.then_some(()).ok_or_else(unknown)
    }
}

/// The virtual unit that stands for an item.
pub(super) fn design(id: ItemId, rig: &Rig, placed: &[PlacedFault]) -> Design {
    let own = placed.iter().filter(|fault| fault.item.is_none_or(|item| item == id));
    let ways: Vec<Fault> = own.filter_map(|fault| faults::find(&fault.name, rig.unit.virtual_rig())).collect();
    Design::aboard(id.place(), &ways)
}

/// The unit of a served ship that has this name.
#[cfg(unix)]
pub(crate) fn served_unit(name: &str, ship: &Rig, placed: &[PlacedFault]) -> Option<(Rig, Design)> {
    let (id, mut rig) = (name.parse::<ItemId>().ok()?, ship.clone());
    rig.unit.set_type(heard_as(id.item_kind()).unwrap_or(UnitType::AIS_SART));
    rig.unit.portable = id.item_kind() == ItemKind::Portable;
    rig.unit.in_service = true;
    let design = design(id, &rig, placed);
    Some((rig, design))
}
