//! The released enum of a ship's equipment, and how the later kinds fit into the released structs that hold it.
//!
//! Programs match on [`Kind`], and build [`Item`] and [`ItemId`] field by field, so none of the three can grow. A later
//! kind has the `Kind` that it is most like, and a mark that no released value has: its id is numbered from 1 000 001,
//! and its item has the frequency of its own test in `khz`. Files name every kind plainly.

use std::fmt;

use chrono::NaiveDate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Item, ItemId, ItemKind};
use crate::protocol::Mmsi;
use crate::protocol::beacon::BeaconId;

const LATER_NUMBERS: u32 = 1_000_000;
/// Each later kind, its shorthand, and its mark in kHz.
const LATER_KINDS: [(ItemKind, Kind, f64); 2] =
    [(ItemKind::Mob, Kind::AisSart, 162_000.0), (ItemKind::Plb, Kind::Epirb, 406_050.0)];

/// A kind of equipment. One that is not here is given as the one that it is most like; [`ItemKind`] has them all.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Epirb,
    Vhf,
    MfHf,
    AisSart,
    RadarSart,
    EarthStation,
    /// A survival craft's VHF radio.
    Portable,
    Ais,
    Navtex,
    /// The reserve source of energy.
    Reserve,
}

impl Kind {
    /// Every kind.
    pub const ALL: [Self; 10] = [
        Self::Epirb,
        Self::Vhf,
        Self::MfHf,
        Self::AisSart,
        Self::RadarSart,
        Self::EarthStation,
        Self::Portable,
        Self::Ais,
        Self::Navtex,
        Self::Reserve,
    ];

    /// What a record calls it.
    pub fn title(self) -> &'static str {
        ItemKind::from(self).title()
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// The released kinds come first among them all, in the same order.
impl From<Kind> for ItemKind {
    fn from(kind: Kind) -> Self {
        Self::ALL[kind as usize]
    }
}

/// Its `Kind`, and its mark if it is a later one.
fn shorthand(kind: ItemKind) -> (Kind, Option<f64>) {
    let later = LATER_KINDS.into_iter().find(|later| later.0 == kind);
    later.map_or_else(|| (Kind::ALL[kind as usize], None), |(_, like, khz)| (like, Some(khz)))
}

impl ItemId {
    /// `place` counts those of its kind from 1.
    pub fn new(kind: ItemKind, place: u32) -> Self {
        let (kind, mark) = shorthand(kind);
        Self { kind, number: place.saturating_add(mark.map_or(0, |_| LATER_NUMBERS)) }
    }

    /// Its kind. Unlike `kind`, this can be one that a later release adds.
    pub fn item_kind(self) -> ItemKind {
        let later = LATER_KINDS.into_iter().find(|later| later.1 == self.kind && self.number > LATER_NUMBERS);
        later.map_or(self.kind.into(), |later| later.0)
    }

    /// Its place among those of its kind, from 1.
    pub fn place(self) -> u32 {
        self.number % LATER_NUMBERS
    }
}

impl Item {
    /// Its kind. Unlike `kind`, this can be one that a later release adds.
    pub fn item_kind(&self) -> ItemKind {
        let later = LATER_KINDS.into_iter().find(|later| (later.1, Some(later.2)) == (self.kind, self.khz));
        later.map_or(self.kind.into(), |later| later.0)
    }

    /// The frequency of an MF/HF radio's test call.
    pub(crate) fn test_call_khz(&self) -> Option<f64> {
        self.khz.filter(|_| self.item_kind() == self.kind.into())
    }
}

/// One of her units, as its label gives it.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Item")]
pub(crate) struct WrittenItem {
    pub kind: ItemKind,
    pub model: Option<String>,
    pub serial: Option<String>,
    /// Where it is aboard.
    pub location: Option<String>,
    /// An EPIRB's or a PLB's.
    pub hex_id: Option<BeaconId>,
    /// An EPIRB's, an AIS-SART's or a man-overboard device's.
    pub ais_id: Option<Mmsi>,
    /// When an EPIRB was installed.
    #[serde(default, deserialize_with = "super::day")]
    pub installed: Option<NaiveDate>,
    /// The frequency of an MF/HF radio's test call.
    pub khz: Option<f64>,
}

impl From<WrittenItem> for Item {
    fn from(WrittenItem { kind, model, serial, location, hex_id, ais_id, installed, khz }: WrittenItem) -> Self {
        let (kind, mark) = shorthand(kind);
        // A stray figure in a file must not turn an EPIRB into a PLB.
        let is_a_mark = |khz: &f64| LATER_KINDS.iter().any(|later| (later.1, later.2) == (kind, *khz));
        Self {
            kind,
            model,
            serial,
            location,
            hex_id,
            ais_id,
            installed,
            khz: mark.or(khz.filter(|khz| !is_a_mark(khz))),
        }
    }
}

impl From<Item> for WrittenItem {
    fn from(item: Item) -> Self {
        let (kind, khz) = (item.item_kind(), item.test_call_khz());
        let Item { model, serial, location, hex_id, ais_id, installed, .. } = item;
        Self { kind, model, serial, location, hex_id, ais_id, installed, khz }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_survives_the_released_types() {
        for kind in ItemKind::ALL {
            let id = ItemId::new(kind, 2);
            let item: Item = serde_json::from_value(serde_json::json!({ "kind": kind })).unwrap();
            let written = serde_json::to_value(&item).unwrap();
            assert_eq!((id.item_kind(), id.place(), item.item_kind()), (kind, 2, kind));
            assert_eq!((id.to_string(), &written["kind"]), (format!("{kind}-2"), &kind.to_string().into()));
            assert!(written["khz"].is_null() && format!("{kind}-2").parse() == Ok(id));
        }
        assert!(Kind::ALL.iter().all(|kind| kind.to_string() == ItemKind::from(*kind).to_string()));
    }

    #[test]
    fn a_file_cannot_mark_an_epirb_as_a_plb() {
        let item: Item = serde_json::from_str(r#"{"kind": "epirb", "khz": 406050}"#).unwrap();
        assert_eq!(item.item_kind(), ItemKind::Epirb);
    }
}
