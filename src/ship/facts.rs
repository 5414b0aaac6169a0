//! A ship as a flat list of facts, for her file, her record and the changes since last year.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Item, ItemId, Particulars, Ship};

/// One thing that is known.
pub(crate) struct Fact {
    /// Its name in a ship's file.
    pub field: &'static str,
    pub label: &'static str,
    pub value: String,
}

/// Something that is not as it was at the last survey. What was not there, or is there no longer, is empty.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Change {
    pub what: String,
    pub was: String,
    pub now: String,
}

fn known<const N: usize>(facts: [(&'static str, &'static str, Option<String>); N]) -> Vec<Fact> {
    let fact = |(field, label, value): (_, _, Option<String>)| {
        Some(Fact { field, label, value: value.filter(|value| !value.trim().is_empty())? })
    };
    facts.into_iter().filter_map(fact).collect()
}

fn text(value: Option<impl ToString>) -> Option<String> {
    value.map(|value| value.to_string())
}

impl Particulars {
    pub(crate) fn facts(&self) -> Vec<Fact> {
        let areas: Vec<String> = self.sea_areas.iter().map(|area| format!("{area:?}")).collect();
        known([
            ("name", "Ship", Some(self.name.clone())),
            ("call_sign", "Call sign", self.call_sign.clone()),
            ("mmsi", "MMSI", Some(self.mmsi.to_string())),
            ("imo", "IMO number", text(self.imo)),
            ("flag", "Flag", self.flag.clone()),
            ("port_of_registry", "Port of registry", self.port_of_registry.clone()),
            ("gross_tonnage", "Gross tonnage", self.gross_tonnage.map(crate::text::number::plain)),
            ("keel_laid", "Keel laid", text(self.keel_laid)),
            ("length_m", "Length, m", text(self.length_m)),
            ("beam_m", "Beam, m", text(self.beam_m)),
            ("sea_areas", "Sea areas", Some(areas.join(", "))),
        ])
    }
}

impl Item {
    pub(crate) fn facts(&self) -> Vec<Fact> {
        known([
            ("model", "Model", self.model.clone()),
            ("serial", "Serial number", self.serial.clone()),
            ("location", "Location", self.location.clone()),
            ("hex_id", "Hex ID on its label", self.hex_id.clone().map(String::from)),
            ("ais_id", "AIS identity on its label", text(self.ais_id)),
            ("installed", "Installed", text(self.installed)),
            ("khz", "Test call, kHz", text(self.test_call_khz())),
        ])
    }

    pub(crate) fn in_words(&self) -> String {
        let names = [&self.model, &self.serial].into_iter().flatten().cloned();
        names.reduce(|model, serial| format!("{model}, {serial}")).unwrap_or("carried".into())
    }
}

fn differences(subject: &str, was: &[Fact], now: &[Fact]) -> Vec<Change> {
    let value = |facts: &[Fact], label: &str| {
        facts.iter().find(|fact| fact.label == label).map(|fact| fact.value.clone()).unwrap_or_default()
    };
    let added = now.iter().filter(|fact| value(was, fact.label).is_empty());
    let change = |fact: &Fact| Change {
        what: format!("{subject}{}", fact.label),
        was: value(was, fact.label),
        now: value(now, fact.label),
    };
    was.iter().chain(added).map(change).filter(|change| change.was != change.now).collect()
}

impl Ship {
    /// For each of her units, which one it was before: that with its serial number, or else the first that is left.
    pub(crate) fn counterparts(&self, last: &Self) -> Vec<Option<ItemId>> {
        let (mut left, after) = (last.items(), self.items());
        let mut take =
            |is_it: &dyn Fn(&Item) -> bool| left.iter().position(|(_, was)| is_it(was)).map(|at| left.remove(at).0);
        let is_same = |item: &Item, was: &Item| {
            was.item_kind() == item.item_kind() && was.serial.is_some() && was.serial == item.serial
        };
        let by_serial: Vec<_> = after.iter().map(|(_, item)| take(&|was| is_same(item, was))).collect();
        by_serial
            .into_iter()
            .zip(&after)
            .map(|(found, (id, _))| found.or_else(|| take(&|was| was.item_kind() == id.item_kind())))
            .collect()
    }

    /// How she differs from her former self.
    pub fn changes_since(&self, last: &Self) -> Vec<Change> {
        self.changes_by(last, &self.counterparts(last))
    }

    pub(crate) fn changes_by(&self, last: &Self, counterparts: &[Option<ItemId>]) -> Vec<Change> {
        let mut changes = differences("", &last.particulars.facts(), &self.particulars.facts());
        let before = last.items();
        for ((id, item), former) in self.items().into_iter().zip(counterparts) {
            match before.iter().find(|(other, _)| Some(*other) == *former) {
                Some((_, was)) => {
                    changes.extend(differences(&format!("{}: ", id.title()), &was.facts(), &item.facts()))
                }
                None => changes.push(Change { what: id.title(), was: String::new(), now: item.in_words() }),
            }
        }
        for (id, item) in before.iter().filter(|(id, _)| !counterparts.contains(&Some(*id))) {
            changes.push(Change { what: id.title(), was: item.in_words(), now: String::new() });
        }
        changes
    }
}

impl Particulars {
    /// Which of the names that tell one ship from another differ, where both have them.
    pub(crate) fn other_identities(&self, other: &Self) -> Vec<Change> {
        let identities = |ship: &Self| {
            let own =
                ship.facts().into_iter().filter(|fact| ["name", "call_sign", "mmsi", "imo"].contains(&fact.field));
            own.collect::<Vec<_>>()
        };
        let plain = |text: &str| text.to_uppercase().replace(|c: char| !c.is_alphanumeric(), "");
        let mut changes = differences("", &identities(other), &identities(self));
        changes.retain(|one| !one.was.is_empty() && !one.now.is_empty() && plain(&one.was) != plain(&one.now));
        changes
    }
}
