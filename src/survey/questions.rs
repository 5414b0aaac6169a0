//! Every question of a survey, and the ship that the answers describe.

use std::str::FromStr;

use crate::bench::{Question, QuestionKind};
use crate::job::{Failure, rigs};
use crate::operator::{Answer, Answers};
use crate::ship::{Fact, ImoNumber, Item, ItemId, Kind, MOST_OF_A_KIND, Particulars, SeaArea, Ship};
use crate::text::TextError;

pub(super) const SEA_AREAS: &str = "sea-areas";
/// The keys without which nothing could be compared.
pub(super) const REQUIRED: [&str; 2] = ["ship-name", "mmsi"];

fn list(questions: &[(&str, &str, QuestionKind)]) -> Vec<Question> {
    questions.iter().map(|(key, text, kind)| Question::new(key, text, *kind)).collect()
}

pub(super) fn particulars() -> Vec<Question> {
    use QuestionKind::*;
    list(&[
        ("ship-name", "The ship's name?", Text),
        ("call-sign", "Her call sign?", Text),
        ("mmsi", "Her MMSI, from the licence?", Mmsi),
        (SEA_AREAS, "Her sea areas, such as A1, A2, A3?", Text),
        ("imo", "Her IMO number?", Text),
        ("flag", "Her flag state?", Text),
        ("port-of-registry", "Her port of registry?", Text),
        ("gross-tonnage", "Her gross tonnage?", Number),
        ("keel-laid", "When was her keel laid?", PastDate),
        ("length-m", "Her length overall, in m?", Number),
        ("beam-m", "Her beam, in m?", Number),
    ])
}

pub(super) fn visit() -> Vec<Question> {
    use QuestionKind::*;
    list(&[
        ("place", "The port or place of the survey?", Text),
        ("position", "Her position, to check her AIS and for a cancellation if one is ever needed?", Position),
        ("surveyor", "Your name?", Text),
    ])
}

pub(super) fn count(kind: Kind) -> Question {
    Question::new(&format!("{kind}-count"), &format!("{}: how many has she?", kind.title()), QuestionKind::Number)
}

pub(super) fn fitted(kind: Kind) -> Question {
    let text = format!("{}: is one to be surveyed (in place of a count)?", kind.title());
    Question::new(&format!("{kind}-fitted"), &text, QuestionKind::YesOrNo)
}

pub(super) fn skipped(id: ItemId) -> Question {
    Question::new(&id.key("skipped"), &format!("{}: is it left out this time?", id.title()), QuestionKind::YesOrNo)
}

/// What its label says.
pub(super) fn label(id: ItemId) -> Vec<Question> {
    use QuestionKind::*;
    let of_any = [
        ("model", "its make and model?", Text),
        ("serial", "its serial number?", Text),
        ("location", "where is it?", Text),
    ];
    let of_kind: &[_] = match id.kind {
        Kind::Epirb => &[
            ("hex-id", "the 15- or 23-digit hex ID on its label?", HexId),
            ("installed", "when was it installed?", PastDate),
            ("ais-id", "the AIS identity on its label, which starts with 974 (skip if it has none)?", Mmsi),
        ],
        Kind::AisSart => &[("ais-id", "the identity on its label, which starts with 970?", Mmsi)],
        Kind::MfHf => {
            &[("khz", "on which distress frequency, in kHz, will you send the test call (skip for 2187.5)?", Number)]
        }
        _ => &[],
    };
    let own = |(key, text, kind): &(&str, &str, QuestionKind)| {
        Question::new(&format!("{id}-{key}"), &format!("{}: {text}", id.title()), *kind)
    };
    of_any.iter().chain(of_kind).map(own).collect()
}

/// The tags of the scenarios for a kind of equipment.
pub(super) fn tags(kind: Kind) -> Vec<String> {
    match kind {
        Kind::Vhf | Kind::MfHf => vec![format!("{kind}-dsc"), "dsc".into()],
        Kind::Ais => vec!["ais-class-a".into()],
        _ => vec![kind.to_string()],
    }
}

/// What the scenarios may ask about each kind, under the keys that they use.
pub(super) struct Checks(Vec<(Kind, Question)>);

impl Checks {
    pub fn shipped() -> Result<Self, Failure> {
        let (plans, mut checks) = (rigs::shipped_plans(true)?, Vec::<(Kind, Question)>::new());
        for kind in Kind::ALL {
            let own = plans.iter().filter(|plan| tags(kind).iter().any(|tag| plan.tags.contains(tag)));
            for question in own.flat_map(|plan| &plan.steps).flat_map(|(_, step)| &step.questions) {
                if !checks.iter().any(|(other, known)| *other == kind && known.key == question.key) {
                    checks.push((kind, question.clone()));
                }
            }
        }
        Ok(Self(checks))
    }

    /// Each as a scenario asks it, and as the survey keeps it for this unit.
    pub fn of(&self, id: ItemId) -> impl Iterator<Item = (&Question, Question)> {
        let own = self.0.iter().filter(move |(kind, _)| *kind == id.kind);
        own.map(move |(_, question)| (question, Question { key: id.key(&question.key), ..question.clone() }))
    }

    /// Every question, for a ship with so many of each kind.
    pub fn all(&self, of_each: u32) -> Vec<Question> {
        let mut questions = [particulars(), visit()].concat();
        for kind in Kind::ALL {
            questions.extend([count(kind), fitted(kind)]);
            for id in (1..=of_each).map(|number| ItemId { kind, number }) {
                questions.extend(label(id).into_iter().chain([skipped(id)]).chain(self.of(id).map(|(_, own)| own)));
            }
        }
        questions
    }

    /// Refuses an answer that no question asks for, or that cannot be right.
    pub fn check(&self, answers: &Answers) -> Result<(), TextError> {
        let questions = self.all(MOST_OF_A_KIND);
        answers.check(&questions.iter().map(|question| (question.key.clone(), question.kind)).collect::<Vec<_>>())?;
        for question in &questions {
            if let Some(problem) = answers.get(question).and_then(|answer| problem(&question.key, &answer.value)) {
                return Err(answers.error_at(&question.key, &problem));
            }
        }
        Ok(())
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

pub(super) fn value<T: FromStr>(answers: &Answers, questions: &[Question], key: &str) -> Option<T> {
    answers.get(questions.iter().find(|question| question.key == key)?)?.value.parse().ok()
}

/// How many of a kind she has, if the answers say.
pub(super) fn how_many(answers: &Answers, kind: Kind) -> Option<u32> {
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
        Item {
            kind: id.kind,
            model: value(given, &asked, &key("model")),
            serial: value(given, &asked, &key("serial")),
            location: value(given, &asked, &key("location")),
            hex_id: value(given, &asked, &key("hex-id")),
            ais_id: value(given, &asked, &key("ais-id")),
            installed: value(given, &asked, &key("installed")),
            khz: value(given, &asked, &key("khz")),
        }
    };
    let ids = |kind| (1..=how_many(answers, kind).unwrap_or(0)).map(move |number| ItemId { kind, number });
    Some(Ship { particulars, equipment: Kind::ALL.into_iter().flat_map(ids).map(item).collect() })
}

/// The answers that describe her.
pub(super) fn describe(ship: &Ship) -> Answers {
    let mut answers = Answers::default();
    let key = |fact: &Fact| if fact.field == "name" { "ship-name".into() } else { fact.field.replace('_', "-") };
    for fact in ship.particulars.facts() {
        answers.insert(&key(&fact), Answer::of(&fact.value));
    }
    for kind in Kind::ALL {
        let units = ship.equipment.iter().filter(|item| item.kind == kind).count();
        answers.insert(&count(kind).key, Answer::of(&units.to_string()));
    }
    for (id, item) in ship.items() {
        for fact in item.facts() {
            answers.insert(&format!("{id}-{}", key(&fact)), Answer::of(&fact.value));
        }
    }
    answers
}

/// Takes out all that describes the ship and her labels.
pub(super) fn forget_ship(answers: &mut Answers) {
    let of_kind = |kind| {
        let labels = (1..=MOST_OF_A_KIND).flat_map(move |number| label(ItemId { kind, number }));
        labels.chain([count(kind), fitted(kind)])
    };
    for question in particulars().into_iter().chain(Kind::ALL.into_iter().flat_map(of_kind)) {
        answers.remove(&question.key);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ship_survives_being_answers() {
        let example = Ship::parse(include_str!("../../rigs/ships/example.yaml"), "ship").unwrap();
        let mut answers = describe(&example);
        Checks::shipped().unwrap().check(&answers).unwrap();
        assert_eq!(ship(&answers), Some(example));
        forget_ship(&mut answers);
        assert_eq!(answers.keys(), [""; 0]);
    }

    #[test]
    fn no_two_questions_share_a_key() {
        let mut keys: Vec<String> = Checks::shipped().unwrap().all(3).into_iter().map(|one| one.key).collect();
        keys.sort();
        assert_eq!(keys.windows(2).find(|pair| pair[0] == pair[1]), None);
    }
}
