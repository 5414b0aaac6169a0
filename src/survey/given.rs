//! The files that a survey's command names, and what is new in them since it was last given.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Request;
use super::checks::Checks;
use super::questions;
use crate::job::Failure;
use crate::operator::{Answer, Answers};
use crate::report::folder;
use crate::ship::{MOST_OF_A_KIND, Ship};
use crate::text::TextError;

const TAKEN: &str = "given.json";

#[derive(Default)]
pub(super) struct Given {
    /// The answers that her file stands for.
    pub ship: Option<Answers>,
    pub answers: Answers,
}

/// What the files said when they were last given. A photo is known by its name.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Taken {
    ship: BTreeMap<String, Answer>,
    answers: BTreeMap<String, Answer>,
}

fn outline(answers: &Answers) -> BTreeMap<String, Answer> {
    let named = |answer: &Answer| answer.attachment.as_ref().and_then(|path| path.file_name()).map(Into::into);
    answers.iter().map(|(key, answer)| (key.clone(), Answer { attachment: named(answer), ..answer.clone() })).collect()
}

fn described_in(path: &Path, checks: &Checks) -> Result<Answers, Failure> {
    let (ship, is_passenger_ship) = Ship::load(path)?;
    let (answers, questions) = (questions::describe(&ship, is_passenger_ship), checks.all(MOST_OF_A_KIND));
    let problem = |key: &String| match questions.iter().find(|question| question.key == *key) {
        None => Some("that kind of equipment has no such thing".into()),
        Some(question) => match answers.get(question) {
            Some(answer) => questions::problem(key, &answer.value),
            None => Some(format!("it is not {} that can be right", question.kind.in_words())),
        },
    };
    match answers.keys().iter().find_map(|key| Some(format!("{key}: {}", problem(key)?))) {
        Some(problem) => Err(TextError::invalid(&path.display().to_string(), problem).into()),
        None => Ok(answers),
    }
}

impl Given {
    pub fn read(request: &Request, checks: &Checks) -> Result<Self, Failure> {
        let mut answers = request.answers.as_deref().map(Answers::load).transpose()?.unwrap_or_default();
        checks.check(&answers)?;
        questions::every_id().for_each(|id| drop(answers.remove(&questions::part_key(id))));
        let ship = request.ship.as_deref().map(|path| described_in(path, checks)).transpose()?;
        if let Some(ship) = &ship {
            for question in
                questions::particulars().iter().filter(|one| questions::REQUIRED.contains(&one.key.as_str()))
            {
                if let Some((own, other)) =
                    ship.get(question).zip(answers.get(question)).filter(|(a, b)| a.value != b.value)
                {
                    return Err(Failure::Usage(format!(
                        "the file of answers has the {} {}, not {}; leave it out of one of them",
                        question.key, other.value, own.value
                    )));
                }
            }
            questions::forget_ship(&mut answers);
        }
        Ok(Self { ship, answers })
    }

    /// These in place of what some earlier answers say of the same.
    pub fn laid_over(&self, mut earlier: Answers) -> Answers {
        if self.ship.is_some() {
            questions::forget_ship(&mut earlier);
        }
        self.ship.clone().unwrap_or_default().or(self.answers.clone()).or(earlier)
    }

    /// What has changed in them. The same command, given again, must not undo what the surveyor has corrected since.
    pub fn news(&self, evidence: &Path) -> Result<Self, Failure> {
        let taken: Taken = folder::load_json(&evidence.join(TAKEN))?.unwrap_or_default();
        let (mut answers, now) = (self.answers.clone(), outline(&self.answers));
        answers.retain(|key, _| taken.answers.get(key) != now.get(key));
        Ok(Self { ship: self.ship.clone().filter(|ship| outline(ship) != taken.ship), answers })
    }

    pub fn mark_as_taken(&self, evidence: &Path) -> Result<(), Failure> {
        let mut taken: Taken = folder::load_json(&evidence.join(TAKEN))?.unwrap_or_default();
        taken.answers.extend(outline(&self.answers));
        taken.ship = self.ship.as_ref().map_or(taken.ship, outline);
        if taken.ship.is_empty() && taken.answers.is_empty() {
            return Ok(());
        }
        Ok(folder::write_json(&evidence.join(TAKEN), &taken)?)
    }
}
