//! The questions that open a survey: the ship, and what she carries.

use super::notebook::Notebook;
use super::questions::{self, REQUIRED, SEA_AREAS};
use super::scope::Scope;
use crate::bench::{Question, QuestionKind};
use crate::job::{Event, Failure, Front};
use crate::operator::{Answer, Answers};
use crate::ship::{ItemId, Kind, Ship};

/// Asks what is not yet known.
pub(super) struct Interview<'a> {
    pub notebook: &'a mut Notebook,
    /// What was known of her at the last survey.
    pub last: Answers,
    /// Her description is whole, so that what it lacks is not asked for.
    pub is_settled: bool,
    pub scope: &'a Scope,
    pub front: &'a Front,
}

pub(super) fn ask(question: &Question, front: &Front) -> Result<Option<Answer>, Failure> {
    Ok(front.operator.ask(question, &mut || Ok(()))?)
}

pub(super) fn confirms(text: &str, front: &Front) -> Result<bool, Failure> {
    Ok(ask(&Question::new("", text, QuestionKind::YesOrNo), front)?.is_some_and(|answer| answer.is_yes()))
}

impl Interview<'_> {
    pub fn hold(mut self) -> Result<Ship, Failure> {
        let mut particulars = questions::particulars();
        particulars.retain(|question| self.scope.asks(question));
        self.describe("her particulars", &particulars)?;
        if let Some(lacking) = particulars.iter().find(|one| is_required(one) && self.lacks(one)) {
            return Err(Failure::Usage(format!("the answers lack \"{}\": {}", lacking.key, lacking.text)));
        }
        for question in questions::visit() {
            self.put(&question)?;
        }
        let uncounted = |kind: &Kind| questions::how_many(&self.notebook.answers, *kind).is_none();
        let mut counts: Vec<Question> = Kind::ALL.into_iter().filter(uncounted).map(questions::count).collect();
        counts.retain(|question| self.scope.asks(question));
        self.describe("how many she has of each", &counts)?;
        for kind in Kind::ALL {
            for number in 1..=questions::how_many(&self.notebook.answers, kind).unwrap_or(0) {
                let id = ItemId { kind, number };
                self.describe(&id.title(), &questions::label(id))?;
            }
        }
        let advice =
            "no equipment is to be surveyed; give --ship, or answer one of the questions that end in -count or -fitted";
        questions::ship(&self.notebook.answers)
            .filter(|ship| !ship.equipment.is_empty())
            .ok_or(Failure::Usage(advice.into()))
    }

    fn lacks(&self, question: &Question) -> bool {
        self.notebook.answers.get(question).is_none()
    }

    /// Offers what the last survey knew, and asks for it afresh if that has changed.
    fn describe(&mut self, subject: &str, asked: &[Question]) -> Result<(), Failure> {
        if self.is_settled {
            return Ok(());
        }
        let open = asked.iter().filter(|question| self.lacks(question));
        let known: Vec<(&Question, Answer)> =
            open.filter_map(|question| Some((question, self.last.get(question)?))).collect();
        let shown: Vec<String> =
            known.iter().map(|(question, answer)| format!("{} {}", question.key, answer.value)).collect();
        let offer = format!("At the last survey, {subject}: {}. Is that unchanged?", shown.join("; "));
        if !known.is_empty() && (!self.front.operator.is_present() || confirms(&offer, self.front)?) {
            for (question, answer) in known {
                self.notebook.enter(&question.key, answer)?;
            }
            for question in asked.iter().filter(|question| is_required(question)) {
                self.put(question)?;
            }
            return Ok(());
        }
        for question in asked {
            self.put(question)?;
        }
        Ok(())
    }

    fn put(&mut self, question: &Question) -> Result<(), Failure> {
        let last = self.last.get(question);
        let hint = last.as_ref().map_or(String::new(), |last| format!(" It was {}.", last.value));
        let asked = Question { text: format!("{}{hint}", question.text), ..question.clone() };
        while self.front.operator.is_present() && self.lacks(question) {
            match ask(&asked, self.front)? {
                Some(answer) => match questions::problem(&question.key, &answer.value) {
                    Some(problem) => self.front.tell(Event::Note(&format!("   That was not taken: {problem}."))),
                    None => self.notebook.enter(&question.key, answer)?,
                },
                None if is_required(question) => self.front.tell(Event::Note("   The survey cannot do without this.")),
                None => break,
            }
        }
        Ok(())
    }
}

fn is_required(question: &Question) -> bool {
    REQUIRED.contains(&question.key.as_str()) || question.key == SEA_AREAS
}
