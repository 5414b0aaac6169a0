//! What is asked about the ship and her labels, and the ship that the answers describe.

use std::str::FromStr;

use serde::Serialize;

use crate::bench::QuestionKind::{Number, PastDate, Text};
use crate::bench::{Question, QuestionKind};
use crate::operator::{Answer, Answers};
use crate::protocol::Mmsi;
use crate::ship::carriage::Need;
use crate::ship::{Fact, ImoNumber, Item, ItemId, ItemKind, MOST_OF_A_KIND, Particulars, SeaArea, Ship, WrittenItem};

pub(super) const SEA_AREAS: &str = "sea-areas";
/// The keys without which nothing could be compared.
pub(super) const REQUIRED: [&str; 2] = ["ship-name", "mmsi"];
pub(super) const PASSENGER_SHIP: &str = "passenger-ship";
/// The name of the field that takes any remark, and a photo.
pub(super) const NOTE: &str = "note";
const SHIP_NOTE: &str = "ship-note";

/// One thing that is entered about the ship or a unit.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Field {
    pub name: &'static str,
    pub label: &'static str,
    #[serde(skip)]
    text: &'static str,
    pub kind: QuestionKind,
    pub is_note: bool,
}

const fn field(name: &'static str, label: &'static str, text: &'static str, kind: QuestionKind) -> Field {
    Field { name, label, text, kind, is_note: false }
}

const PARTICULARS: [Field; 12] = [
    field("ship-name", "Name", "The ship's name?", Text),
    field("call-sign", "Call sign", "Her call sign?", Text),
    field("mmsi", "MMSI", "Her MMSI, from the licence?", QuestionKind::Mmsi),
    field(SEA_AREAS, "Sea areas", "Her sea areas, such as A1, A2, A3?", Text),
    field("imo", "IMO number", "Her IMO number?", Text),
    field("flag", "Flag", "Her flag state?", Text),
    field("port-of-registry", "Port of registry", "Her port of registry?", Text),
    field("gross-tonnage", "Gross tonnage", "Her gross tonnage?", Number),
    field("keel-laid", "Keel laid", "When was her keel laid?", PastDate),
    field("length-m", "Length, m", "Her length overall, in m?", Number),
    field("beam-m", "Beam, m", "Her beam, in m?", Number),
    field(PASSENGER_SHIP, "Passenger ship", "Is she a passenger ship?", QuestionKind::YesOrNo),
];

const VISIT: [Field; 3] = [
    field("place", "Place of the survey", "The port or place of the survey?", Text),
    field(
        "position",
        "Position",
        "Her position, to check her AIS and for a cancellation if one is ever needed?",
        QuestionKind::Position,
    ),
    field("surveyor", "Surveyor", "Your name?", Text),
];

impl Field {
    /// The question for a unit, or else for the ship.
    pub(super) fn of(&self, unit: Option<ItemId>) -> Question {
        match unit {
            Some(id) => {
                Question::new(&format!("{id}-{}", self.name), &format!("{}: {}", id.title(), self.text), self.kind)
            }
            None => Question::new(self.name, self.text, self.kind),
        }
    }
}

pub(super) fn ship_fields() -> Vec<Field> {
    let note = Field { is_note: true, ..field(SHIP_NOTE, "Note", "Any note on the ship?", Text) };
    [&PARTICULARS[..], &VISIT, &[note]].concat()
}

pub(super) fn unit_fields(kind: ItemKind) -> Vec<Field> {
    let of_any = [
        field("model", "Make and model", "its make and model?", Text),
        field("serial", "Serial number", "its serial number?", Text),
        field("location", "Location", "where is it?", Text),
    ];
    let ais_id = |text| field("ais-id", "AIS identity on its label", text, QuestionKind::Mmsi);
    let hex_id =
        field("hex-id", "Hex ID on its label", "the 15- or 23-digit hex ID on its label?", QuestionKind::HexId);
    let of_kind: &[Field] = match kind {
        ItemKind::Plb => &[hex_id],
        ItemKind::Mob => &[ais_id("the identity on its label, which starts with 972?")],
        ItemKind::Epirb => &[
            hex_id,
            field("installed", "Installed", "when was it installed?", PastDate),
            ais_id("the AIS identity on its label, which starts with 974 (skip if it has none)?"),
        ],
        ItemKind::AisSart => &[ais_id("the identity on its label, which starts with 970?")],
        ItemKind::MfHf => &[field(
            "khz",
            "Test call, kHz",
            "on which distress frequency, in kHz, will you send the test call (skip for 2187.5)?",
            Number,
        )],
        _ => &[],
    };
    [&of_any, of_kind, &[Field { is_note: true, ..field(NOTE, "Note", "any note on it?", Text) }]].concat()
}

pub(super) fn particulars() -> Vec<Question> {
    PARTICULARS.map(|field| field.of(None)).into()
}

pub(super) fn visit() -> Vec<Question> {
    VISIT.map(|field| field.of(None)).into()
}

/// Whether what she lacks is a deficiency.
pub(super) fn carriage(need: &Need) -> Question {
    let text = format!("{}: if she has too few, is that a deficiency (no if she is exempt)?", need.what);
    Question::new(&format!("carriage-{}", need.name), &text, QuestionKind::YesOrNo)
}

/// The key under which the rig keeps the name of a unit's folder, where that is not its id.
pub(super) fn part_key(id: ItemId) -> String {
    format!("{id}-part")
}

pub(super) fn every_id() -> impl Iterator<Item = ItemId> {
    ItemKind::ALL.into_iter().flat_map(|kind| (1..=MOST_OF_A_KIND).map(move |number| ItemId::new(kind, number)))
}

pub(super) fn count(kind: ItemKind) -> Question {
    Question::new(&format!("{kind}-count"), &format!("{}: how many has she?", kind.title()), QuestionKind::Number)
}

pub(super) fn fitted(kind: ItemKind) -> Question {
    let text = format!("{}: is one to be surveyed (in place of a count)?", kind.title());
    Question::new(&format!("{kind}-fitted"), &text, QuestionKind::YesOrNo)
}

pub(super) fn skipped(id: ItemId) -> Question {
    Question::new(&id.key("skipped"), &format!("{}: is it left out this time?", id.title()), QuestionKind::YesOrNo)
}

/// What its label says.
pub(super) fn label(id: ItemId) -> Vec<Question> {
    unit_fields(id.item_kind()).iter().filter(|field| !field.is_note).map(|field| field.of(Some(id))).collect()
}

/// The tags of the scenarios for a kind of equipment.
pub(super) fn tags(kind: ItemKind) -> Vec<String> {
    match kind {
        ItemKind::Vhf | ItemKind::MfHf => vec![format!("{kind}-dsc"), "dsc".into()],
        ItemKind::Ais => vec!["ais-class-a".into()],
        _ => vec![kind.to_string()],
    }
}

/// What is wrong with an answer that is of its question's kind.
pub(super) fn problem(key: &str, value: &str) -> Option<String> {
    let within = |low: f64, high: f64| {
        (!value.parse().is_ok_and(|number| (low..=high).contains(&number)))
            .then(|| format!("it must be from {low} to {high}"))
    };
    match key {
        SEA_AREAS => SeaArea::list(value).err().map(|error| error.to_string()),
        "mmsi" => not_a_ships(value),
        _ if key.ends_with("-ais-id") => {
            let starts = [(ItemKind::Epirb, "974"), (ItemKind::Mob, "972")];
            let start = starts.iter().find(|(kind, _)| key.starts_with(&kind.to_string())).map_or("970", |own| own.1);
            (!value.starts_with(start)).then(|| format!("the AIS identity of such a unit starts with {start}"))
        }
        "imo" => value.parse::<ImoNumber>().err().map(|error| error.to_string()),
        "length-m" | "beam-m" => within(1.0, 1000.0),
        "gross-tonnage" => crate::text::number::parse_wide_ranging(value)
            .map_or_else(|error| Some(error.to_string()), |_| within(0.0, 1e6)),
        _ if key.ends_with("-khz") => within(1600.0, 27_500.0),
        _ if key.ends_with("-count") && value.contains('.') => Some("it must be a whole number".into()),
        _ if key.ends_with("-count") => within(0.0, MOST_OF_A_KIND.into()),
        _ => None,
    }
}

fn not_a_ships(value: &str) -> Option<String> {
    let mmsi: Mmsi = value.parse().ok()?;
    let whose = match mmsi.number() / 1_000_000 {
        _ if mmsi.is_ship() || mmsi.is_craft_or_handheld() => return None,
        974 => ", but the AIS identity of an EPIRB",
        972 => ", but the identity of a man-overboard device",
        970 => ", but the identity of an AIS-SART",
        _ => "",
    };
    Some(format!("{mmsi} is not the MMSI of a ship{whose}; hers is on her licence, and starts with her flag's digits"))
}

pub(super) fn value<T: FromStr>(answers: &Answers, questions: &[Question], key: &str) -> Option<T> {
    answers.get(questions.iter().find(|question| question.key == key)?)?.value.parse().ok()
}

/// How many of a kind she has, if the answers say.
pub(super) fn how_many(answers: &Answers, kind: ItemKind) -> Option<u32> {
    let counted = answers.get(&count(kind)).and_then(|answer| answer.value.parse().ok());
    counted.or(answers.get(&fitted(kind)).map(|answer| u32::from(answer.is_yes())))
}

/// Nothing without her name and MMSI.
pub(super) fn ship(answers: &Answers) -> Option<Ship> {
    let (given, asked) = (answers, particulars());
    let areas: Option<String> = value(given, &asked, SEA_AREAS);
    let particulars = Particulars {
        name: value(given, &asked, "ship-name")?,
        call_sign: value(given, &asked, "call-sign"),
        mmsi: value(given, &asked, "mmsi")?,
        imo: value(given, &asked, "imo"),
        flag: value(given, &asked, "flag"),
        port_of_registry: value(given, &asked, "port-of-registry"),
        gross_tonnage: value(given, &asked, "gross-tonnage"),
        keel_laid: value(given, &asked, "keel-laid"),
        length_m: value(given, &asked, "length-m"),
        beam_m: value(given, &asked, "beam-m"),
        sea_areas: areas.and_then(|areas| SeaArea::list(&areas).ok()).unwrap_or_default(),
    };
    let item = |id: ItemId| {
        let (asked, key) = (label(id), |field: &str| format!("{id}-{field}"));
        Item::from(WrittenItem {
            kind: id.item_kind(),
            model: value(given, &asked, &key("model")),
            serial: value(given, &asked, &key("serial")),
            location: value(given, &asked, &key("location")),
            hex_id: value(given, &asked, &key("hex-id")),
            ais_id: value(given, &asked, &key("ais-id")),
            installed: value(given, &asked, &key("installed")),
            khz: value(given, &asked, &key("khz")),
        })
    };
    let ids = |kind| (1..=how_many(answers, kind).unwrap_or(0)).map(move |number| ItemId::new(kind, number));
    Some(Ship { particulars, equipment: ItemKind::ALL.into_iter().flat_map(ids).map(item).collect() })
}

/// The answers that describe her.
pub(super) fn describe(ship: &Ship, is_passenger_ship: Option<bool>) -> Answers {
    let mut answers = Answers::default();
    if let Some(is_one) = is_passenger_ship {
        answers.insert(PASSENGER_SHIP, Answer::of(if is_one { "yes" } else { "no" }));
    }
    let key = |fact: &Fact| if fact.field == "name" { "ship-name".into() } else { fact.field.replace('_', "-") };
    for fact in ship.particulars.facts() {
        answers.insert(&key(&fact), Answer::of(&fact.value));
    }
    for kind in ItemKind::ALL {
        let units = ship.equipment.iter().filter(|item| item.item_kind() == kind).count();
        answers.insert(&count(kind).key, Answer::of(&units.to_string()));
    }
    for (id, item) in ship.items() {
        for fact in item.facts() {
            answers.insert(&format!("{id}-{}", key(&fact)), Answer::of(&fact.value));
        }
    }
    answers
}

/// Takes out all that a ship's file must say of her and her labels.
pub(super) fn forget_ship(answers: &mut Answers) {
    let counts = ItemKind::ALL.into_iter().flat_map(|kind| [count(kind), fitted(kind)]);
    for question in particulars().into_iter().chain(counts).chain(every_id().flat_map(label)) {
        if question.key != PASSENGER_SHIP {
            answers.remove(&question.key);
        }
    }
}

pub(super) fn is_passenger_ship(answers: &Answers) -> Option<bool> {
    answers.get(&Question::new(PASSENGER_SHIP, "", QuestionKind::YesOrNo)).map(|answer| answer.is_yes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ship_survives_being_answers() {
        let example = Ship::parse(include_str!("../../rigs/ships/example.yaml"), "ship").unwrap();
        let mut answers = describe(&example, None);
        super::super::checks::Checks::shipped().unwrap().check(&answers).unwrap();
        assert_eq!(ship(&answers), Some(example));
        forget_ship(&mut answers);
        assert_eq!(answers.keys(), [""; 0]);
    }

    #[rstest::rstest]
    #[case("mmsi", "235123456", None)]
    #[case("mmsi", "974001234", Some("an EPIRB"))]
    #[case("mmsi", "970004321", Some("an AIS-SART"))]
    #[case("mmsi", "002320001", Some("not the MMSI of a ship"))]
    #[case("epirb-2-ais-id", "974001234", None)]
    #[case("epirb-ais-id", "235123456", Some("starts with 974"))]
    #[case("ais-sart-ais-id", "974001234", Some("starts with 970"))]
    fn an_identity_must_be_of_the_right_kind(#[case] key: &str, #[case] value: &str, #[case] said: Option<&str>) {
        let found = problem(key, value);
        assert!(said.map_or(found.is_none(), |said| found.as_ref().is_some_and(|one| one.contains(said))), "{found:?}");
    }
}
