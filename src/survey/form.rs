//! The ship and her equipment as a form, which can be changed at any time.

use std::collections::BTreeMap;

use serde::Serialize;

use super::checks::Checks;
use super::questions::{self, Field, REQUIRED, SEA_AREAS};
use super::scope::Scope;
use crate::operator::{Answer, Answers};
use crate::order::Order;
use crate::ship::{ItemId, ItemKind, MOST_OF_A_KIND};

/// By the names of their fields.
pub(crate) type Entries = BTreeMap<String, Answer>;

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Form {
    pub ship: Entries,
    pub units: Vec<Unit>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Unit {
    pub kind: ItemKind,
    /// The name of the folder with its tries, which it keeps when its id changes. Nothing for a new unit.
    pub part: Option<String>,
    pub entries: Entries,
}

/// Why an entry was not taken.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Problem {
    /// The place of its unit in the form. Nothing for the ship.
    pub unit: Option<usize>,
    pub field: String,
    pub text: String,
}

/// Stored answers may have come from anyone, so only a plain name is followed.
pub(super) fn part_of(id: ItemId, answers: &Answers) -> String {
    let is_plain = |name: &&str| {
        name.starts_with(&id.item_kind().to_string())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "-.".contains(c))
    };
    let stored = answers.entry(&questions::part_key(id)).map(|answer| answer.value.as_str());
    stored.filter(is_plain).map_or(id.to_string(), String::from)
}

fn entries(fields: &[Field], unit: Option<ItemId>, answers: &Answers) -> Entries {
    let entry = |field: &Field| {
        let question = field.of(unit);
        let remark = || answers.entry(&question.key).filter(|answer| answer.has_remark()).cloned();
        Some((field.name.to_owned(), answers.get(&question).or_else(remark)?))
    };
    fields.iter().filter_map(entry).collect()
}

/// Puts each entry in its standard spelling, and returns the fields for which that cannot be done.
fn normalise(entries: &mut Entries, fields: &[Field], unit: Option<ItemId>) -> Vec<(String, String)> {
    let mut problems = Vec::new();
    entries.retain(|name, answer| {
        let Some(field) = fields.iter().find(|field| field.name == name) else {
            problems.push((name.clone(), "there is no such field".into()));
            return false;
        };
        if answer.value.trim().is_empty() || answer.is_skip() {
            answer.value = Answer::skip().value;
            return answer.has_remark();
        }
        let checked = |value: String| questions::problem(&field.of(unit).key, &value).map_or(Ok(value), Err);
        match field.kind.normalise(&answer.value).and_then(checked) {
            Ok(value) => answer.value = value,
            Err(problem) => problems.push((name.clone(), format!("{}: {problem}", field.label))),
        }
        true
    });
    problems
}

/// An entry keeps its note and photo when its value is changed. Only a note that is emptied loses them.
fn keep_remarks(entries: &mut Entries, earlier: &Entries, fields: &[Field]) {
    for (field, was) in fields.iter().filter_map(|field| Some((field, earlier.get(field.name)?))) {
        let now = entries.remove(field.name);
        let is_emptied = field.is_note && now.is_none() && !was.is_skip();
        let kept = now.unwrap_or(Answer::skip()).keeping_remarks_of(was);
        if !is_emptied && (!kept.is_skip() || kept.has_remark()) {
            entries.insert(field.name.into(), kept);
        }
    }
}

impl Form {
    pub(super) fn of(answers: &Answers) -> Self {
        let ids =
            |kind| (1..=questions::how_many(answers, kind).unwrap_or(0)).map(move |number| ItemId::new(kind, number));
        let unit = |id: ItemId| Unit {
            kind: id.item_kind(),
            part: Some(part_of(id, answers)),
            entries: entries(&questions::unit_fields(id.item_kind()), Some(id), answers),
        };
        let units = ItemKind::ALL.into_iter().flat_map(ids).map(unit).collect();
        Self { ship: entries(&questions::ship_fields(), None, answers), units }
    }

    /// Those of its units, in their order.
    pub(super) fn ids(&self) -> Vec<ItemId> {
        let id = |(place, unit): (usize, &Unit)| {
            let before = self.units[..place].iter().filter(|other| other.kind == unit.kind).count();
            ItemId::new(unit.kind, before as u32 + 1)
        };
        self.units.iter().enumerate().map(id).collect()
    }

    /// The form that is to follow `earlier`, in standard spellings, or all that is wrong with it.
    pub fn checked(mut self, earlier: &Self, needs_sea_areas: bool) -> Result<Self, Vec<Problem>> {
        let (fields, mut problems) = (questions::ship_fields(), Vec::new());
        let mut add = |unit, (field, text)| problems.push(Problem { unit, field, text });
        normalise(&mut self.ship, &fields, None).into_iter().for_each(|problem| add(None, problem));
        keep_remarks(&mut self.ship, &earlier.ship, &fields);
        let is_needed = |field: &&Field| REQUIRED.contains(&field.name) || needs_sea_areas && field.name == SEA_AREAS;
        for field in
            fields.iter().filter(is_needed).filter(|field| self.ship.get(field.name).is_none_or(Answer::is_skip))
        {
            add(None, (field.name.into(), format!("{}: the survey cannot do without this", field.label)));
        }
        let mut unclaimed: Vec<&Unit> = earlier.units.iter().collect();
        for (place, (id, unit)) in self.ids().into_iter().zip(&mut self.units).enumerate() {
            let fields = questions::unit_fields(id.item_kind());
            for (field, text) in normalise(&mut unit.entries, &fields, Some(id)) {
                add(Some(place), (field, format!("{}, {text}", id.title())));
            }
            match unclaimed.iter().position(|was| was.kind == unit.kind && was.part == unit.part) {
                Some(at) => keep_remarks(&mut unit.entries, &unclaimed.remove(at).entries, &fields),
                None => unit.part = None,
            }
            if id.place() == MOST_OF_A_KIND + 1 {
                add(Some(place), (String::new(), format!("She can have at most {MOST_OF_A_KIND} units of one kind")));
            }
        }
        if self.units.is_empty() {
            add(None, (String::new(), "She has no equipment yet; add a unit".into()));
        }
        self.units.order_by_key(|unit| unit.kind);
        if problems.is_empty() { Ok(self) } else { Err(problems) }
    }

    /// Those answers with this form in place of theirs. What was answered of a unit follows it to its new id.
    pub(super) fn written_into(&self, earlier: &Answers, scope: &Scope, checks: &Checks) -> Answers {
        let (mut answers, was) = (earlier.clone(), Self::of(earlier));
        let mut enter = |key: &str, answer: Option<&Answer>| match answer {
            Some(answer) => answers.insert(key, answer.clone()),
            None => drop(answers.remove(key)),
        };
        questions::ship_fields().iter().for_each(|field| enter(field.name, self.ship.get(field.name)));
        for id in was.ids() {
            let fields = questions::unit_fields(id.item_kind()).into_iter().map(|field| field.of(Some(id)));
            fields.chain(checks.of_a_visit(id)).for_each(|question| enter(&question.key, None));
            enter(&questions::part_key(id), None);
        }
        for (id, unit) in self.ids().into_iter().zip(&self.units) {
            for field in questions::unit_fields(id.item_kind()) {
                enter(&field.of(Some(id)).key, unit.entries.get(field.name));
            }
            let part = unit.part.as_deref().filter(|part| *part != id.to_string());
            enter(&questions::part_key(id), part.map(Answer::of).as_ref());
            if let Some(former) = was.id_of(unit) {
                for (old, new) in checks.of_a_visit(former).iter().zip(checks.of_a_visit(id)) {
                    enter(&new.key, earlier.entry(&old.key));
                }
            }
        }
        for kind in ItemKind::ALL {
            let count = self.units.iter().filter(|unit| unit.kind == kind).count();
            match scope.is_whole() || count > 1 {
                true => enter(&questions::count(kind).key, Some(&Answer::of(&count.to_string()))),
                false => enter(&questions::fitted(kind).key, Some(&Answer::of(["no", "yes"][count]))),
            }
        }
        answers
    }

    pub(super) fn has_part(&self, name: &str) -> bool {
        self.units.iter().any(|unit| unit.part.as_deref() == Some(name))
    }

    /// The id that a unit of another form has in this one.
    pub(super) fn id_of(&self, unit: &Unit) -> Option<ItemId> {
        self.ids().into_iter().zip(&self.units).find(|(_, own)| own.part == unit.part).map(|(id, _)| id)
    }

    /// The entries in which an answer with that key stands, with its field.
    pub(super) fn find(&mut self, key: &str) -> Option<(&mut Entries, Field)> {
        let ids = self.ids();
        let of_ship = (&mut self.ship, None, questions::ship_fields());
        let of_units = ids.into_iter().zip(&mut self.units);
        let of_units = of_units.map(|(id, unit)| (&mut unit.entries, Some(id), questions::unit_fields(id.item_kind())));
        std::iter::once(of_ship).chain(of_units).find_map(|(entries, unit, fields)| {
            Some((entries, fields.into_iter().find(|field| field.of(unit).key == key)?))
        })
    }
}
