//! A ship as a flat list of facts, for her file, her record and the changes since last year.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Item, Particulars, Ship};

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
            ("khz", "Test call, kHz", text(self.khz)),
        ])
    }

    fn in_words(&self) -> String {
        self.model.clone().unwrap_or("carried".into())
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
    /// How she differs from her former self.
    pub fn changes_since(&self, last: &Self) -> Vec<Change> {
        let mut changes = differences("", &last.particulars.facts(), &self.particulars.facts());
        let (before, after) = (last.items(), self.items());
        for (id, item) in &after {
            match before.iter().find(|(other, _)| other == id) {
                Some((_, was)) => {
                    changes.extend(differences(&format!("{}: ", id.title()), &was.facts(), &item.facts()))
                }
                None => changes.push(Change { what: id.title(), was: String::new(), now: item.in_words() }),
            }
        }
        for (id, item) in before.iter().filter(|(id, _)| after.iter().all(|(other, _)| other != id)) {
            changes.push(Change { what: id.title(), was: item.in_words(), now: String::new() });
        }
        changes
    }
}
