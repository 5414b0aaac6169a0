//! A ship: her particulars and her equipment, as her file gives them.

pub(crate) mod carriage;
mod facts;
mod kind;
mod shorthand;
mod values;

use std::path::Path;

use chrono::NaiveDate;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

pub use self::facts::Change;
pub(crate) use self::facts::Fact;
pub use self::kind::{ItemId, ItemIdError, ItemKind, MOST_OF_A_KIND};
pub use self::shorthand::Kind;
pub(crate) use self::shorthand::WrittenItem;
pub use self::values::{ImoNumber, SeaArea, ValueError};
use crate::protocol::Mmsi;
use crate::protocol::beacon::BeaconId;
use crate::text::date::Day;
use crate::text::lenient::WideRanging;
use crate::text::yaml::FormatOne;
use crate::text::{TextError, yaml};

/// A ship, and what she carries.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Ship {
    pub particulars: Particulars,
    /// Units of one kind are numbered in this order.
    pub equipment: Vec<Item>,
}

/// What her certificates and licence say of her.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Particulars {
    pub name: String,
    pub call_sign: Option<String>,
    pub mmsi: Mmsi,
    pub imo: Option<ImoNumber>,
    pub flag: Option<String>,
    pub port_of_registry: Option<String>,
    #[serde(default, deserialize_with = "tonnage")]
    pub gross_tonnage: Option<f64>,
    #[serde(default, deserialize_with = "day")]
    pub keel_laid: Option<NaiveDate>,
    pub length_m: Option<f64>,
    pub beam_m: Option<f64>,
    #[serde(deserialize_with = "values::sea_areas")]
    pub sea_areas: Vec<SeaArea>,
}

/// One of her units, as its label gives it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "WrittenItem", into = "WrittenItem")]
#[schemars(inline)]
pub struct Item {
    /// The shorthand of [`Self::item_kind`].
    pub kind: Kind,
    pub model: Option<String>,
    pub serial: Option<String>,
    /// Where it is aboard.
    pub location: Option<String>,
    /// An EPIRB's or a PLB's.
    pub hex_id: Option<BeaconId>,
    /// An EPIRB's, an AIS-SART's or a man-overboard device's.
    pub ais_id: Option<Mmsi>,
    /// When an EPIRB was installed.
    pub installed: Option<NaiveDate>,
    /// The frequency of an MF/HF radio's test call. It also marks a kind that `Kind` lacks.
    pub khz: Option<f64>,
}

/// A ship's file.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct File {
    #[serde(rename = "format")]
    _format: FormatOne,
    ship: Particulars,
    /// Whether she is a passenger ship, which must carry more than a small cargo ship.
    passenger_ship: Option<bool>,
    equipment: Vec<Item>,
}

fn day<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<NaiveDate>, D::Error> {
    Ok(Option::<Day>::deserialize(deserializer)?.map(|day| day.0))
}

fn tonnage<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<f64>, D::Error> {
    Ok(Option::<WideRanging>::deserialize(deserializer)?.map(|tonnage| tonnage.0))
}

impl Ship {
    /// With whether she is a passenger ship, if her file says.
    pub(crate) fn load(path: &Path) -> Result<(Self, Option<bool>), TextError> {
        Self::read(&crate::text::read(path, crate::text::LARGEST_SETTINGS_BYTES)?, &path.display().to_string())
    }

    pub(crate) fn parse(text: &str, file: &str) -> Result<Self, TextError> {
        Ok(Self::read(text, file)?.0)
    }

    fn read(text: &str, file: &str) -> Result<(Self, Option<bool>), TextError> {
        let File { ship: particulars, equipment, passenger_ship, .. } = yaml::parse(text, file)?;
        let ship = Self { particulars, equipment };
        let problem = match ship.items().iter().find(|(id, _)| id.place() > MOST_OF_A_KIND) {
            Some((id, _)) => format!("equipment: there are more than {MOST_OF_A_KIND} of the kind {}", id.item_kind()),
            None if ship.equipment.is_empty() => "equipment: the list is empty".into(),
            None if ship.particulars.sea_areas.is_empty() => "sea_areas: the list is empty".into(),
            None => return Ok((ship, passenger_ship)),
        };
        Err(TextError::invalid(file, problem))
    }

    /// Her units with their ids, in the order of a survey.
    pub fn items(&self) -> Vec<(ItemId, &Item)> {
        let of_kind = |kind| {
            let units = self.equipment.iter().filter(move |item| item.item_kind() == kind);
            (1..).zip(units).map(move |(number, item)| (ItemId::new(kind, number), item))
        };
        ItemKind::ALL.into_iter().flat_map(of_kind).collect()
    }

    /// The text of her file.
    pub(crate) fn to_yaml(&self, is_passenger_ship: Option<bool>) -> String {
        let line = |indent: &str, fact: Fact| {
            let value = match fact.field {
                "sea_areas" => format!("[{}]", fact.value),
                "gross_tonnage" | "length_m" | "beam_m" | "khz" => fact.value,
                _ => yaml::quoted(&fact.value),
            };
            format!("{indent}{}: {value}\n", fact.field)
        };
        let mut text = "format: 1\nship:\n".to_owned();
        text.extend(self.particulars.facts().into_iter().map(|fact| line("  ", fact)));
        text.extend(is_passenger_ship.map(|is_one| format!("passenger_ship: {is_one}\n")));
        text += "equipment:\n";
        for (id, item) in self.items() {
            text += &format!("  - kind: {}    # {id}\n", item.item_kind());
            text.extend(item.facts().into_iter().map(|fact| line("    ", fact)));
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EXAMPLE: &str = include_str!("../../rigs/ships/example.yaml");

    #[test]
    fn a_ship_survives_her_file() {
        let ship = Ship::parse(&EXAMPLE.replace("name: EXAMPLE", "name: \"A: #b, 'c'\""), "a").unwrap();
        assert_eq!(Ship::parse(&ship.to_yaml(None), "b").unwrap().items(), ship.items());
        assert_eq!(Ship::parse(&ship.to_yaml(Some(true)), "b").unwrap().particulars, ship.particulars);
    }

    #[rstest::rstest]
    #[case("imo: 1234567", "imo: 1234568", "line 7")]
    #[case("call_sign", "callsign", "did you mean \"call_sign\"")]
    #[case("kind: navtex", "kind: navtext", "did you mean \"navtex\"")]
    #[case("[A1, A2, A3]", "[]", "sea_areas")]
    #[case("[A1, A2, A3]", "A1+A5", "write it like A1, A2, A3")]
    #[case(
        "gross_tonnage: 6500",
        "gross_tonnage: 6.500",
        "could mean 6500 or 6.5; which is meant? Write it in that way at line 10"
    )]
    #[case("gross_tonnage: 6500", "gross_tonnage: 6,500", "could mean 6500 or 6.5")]
    #[case("format: 1", "format: one", "\"one\" is not a whole number")]
    fn a_mistake_is_named(#[case] old: &str, #[case] new: &str, #[case] expected: &str) {
        let message = Ship::parse(&EXAMPLE.replace(old, new), "ship.yaml").unwrap_err().to_string();
        assert!(message.starts_with("ship.yaml") && message.contains(expected), "{message}");
    }

    #[rstest::rstest]
    #[case("kind: vhf", "kind: VHF")]
    #[case("kind: mf-hf", "kind: MF/HF")]
    #[case("kind: ais-sart", "kind: AIS SART")]
    #[case("format: 1", "format: \"1\"")]
    #[case("gross_tonnage: 6500", "gross_tonnage: 6 500")]
    #[case("gross_tonnage: 6500", "gross_tonnage: 6.500,0")]
    #[case("[A1, A2, A3]", "A1+A2+A3")]
    #[case("[A1, A2, A3]", "[a1 + a2, A3]")]
    fn a_file_as_people_type_it_reads_like_a_clean_one(#[case] clean: &str, #[case] typed: &str) {
        assert!(EXAMPLE.contains(clean));
        assert_eq!(Ship::parse(&EXAMPLE.replace(clean, typed), "a").unwrap(), Ship::parse(EXAMPLE, "a").unwrap());
    }

    #[test]
    fn a_unit_is_known_by_its_serial_number_when_the_one_before_it_has_gone() {
        let last = Ship::parse(EXAMPLE, "a").unwrap();
        let mut now = last.clone();
        now.equipment.retain(|item| item.serial.as_deref() != Some("V-1001"));
        let gone = Change { what: "VHF radio".into(), was: "Virtual VHF radio, V-1001".into(), now: String::new() };
        assert_eq!(now.changes_since(&last), [gone]);
    }

    #[test]
    fn changes_name_the_unit_and_both_values() {
        let last = Ship::parse(EXAMPLE, "a").unwrap();
        let mut now =
            Ship::parse(&EXAMPLE.replace("V-1002", "V-2000").replace("  flag: United Kingdom\n", ""), "b").unwrap();
        now.equipment.pop();
        let changes: Vec<String> = now
            .changes_since(&last)
            .iter()
            .map(|change| format!("{}|{}|{}", change.what, change.was, change.now))
            .collect();
        assert_eq!(
            changes,
            [
                "Flag|United Kingdom|",
                "VHF radio 2: Serial number|V-1002|V-2000",
                "Reserve supply 2|Example battery, B-1002|"
            ]
        );
    }
}
