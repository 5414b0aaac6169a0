//! The questions that open a survey at a terminal: the ship, and what she carries.

use super::notebook::Notebook;
use super::questions::{self, REQUIRED, SEA_AREAS};
use super::scope::Scope;
use crate::bench::{Question, QuestionKind};
use crate::job::{Event, Failure, Front};
use crate::operator::Answer;
use crate::ship::{ItemId, ItemKind};

/// Asks what is not yet known.
pub(super) struct Interview<'a> {
    pub notebook: &'a mut Notebook,
    /// Her description is whole, so that what it lacks is not asked for.
    pub is_settled: bool,
    pub scope: &'a Scope,
    pub front: &'a Front,
}

/// With nobody there, it is skipped.
pub(super) fn ask(question: &Question, front: &Front) -> Result<Answer, Failure> {
    Ok(front.operator.ask(question, &mut || Ok(()))?.unwrap_or(Answer::skip()))
}

pub(super) fn confirms(text: &str, front: &Front) -> Result<bool, Failure> {
    Ok(ask(&Question::new("", text, QuestionKind::YesOrNo), front)?.is_yes())
}

impl Interview<'_> {
    pub fn hold(mut self) -> Result<(), Failure> {
        let mut particulars = questions::particulars();
        particulars.retain(|question| self.scope.asks(question) && (!self.is_settled || is_required(question)));
        self.put_all(&particulars)?;
        if let Some(lacking) = particulars.iter().find(|one| is_required(one) && self.lacks(one)) {
            return Err(Failure::Usage(format!("the answers lack \"{}\": {}", lacking.key, lacking.text)));
        }
        self.put_all(&questions::visit())?;
        if !self.is_settled {
            self.ask_for_equipment()?;
        }
        let advice =
            "no equipment is to be surveyed; give --ship, or answer one of the questions that end in -count or -fitted";
        let has_equipment = questions::ship(&self.notebook.answers).is_some_and(|ship| !ship.equipment.is_empty());
        has_equipment.then_some(()).ok_or(Failure::Usage(advice.into()))
    }

    fn ask_for_equipment(&mut self) -> Result<(), Failure> {
        let uncounted = |kind: &ItemKind| questions::how_many(&self.notebook.answers, *kind).is_none();
        let mut counts: Vec<Question> = ItemKind::ALL.into_iter().filter(uncounted).map(questions::count).collect();
        counts.retain(|question| self.scope.asks(question));
        self.put_all(&counts)?;
        for kind in ItemKind::ALL {
            for number in 1..=questions::how_many(&self.notebook.answers, kind).unwrap_or(0) {
                self.put_all(&questions::label(ItemId::new(kind, number)))?;
            }
        }
        Ok(())
    }

    fn lacks(&self, question: &Question) -> bool {
        self.notebook.answers.get(question).is_none()
    }

    fn put_all(&mut self, questions: &[Question]) -> Result<(), Failure> {
        questions.iter().try_for_each(|question| self.put(question))
    }

    fn put(&mut self, question: &Question) -> Result<(), Failure> {
        while self.front.operator.is_present() && self.lacks(question) {
            let earlier = self.notebook.answers.entry(&question.key).cloned().unwrap_or_default();
            let answer = ask(question, self.front)?.keeping_remarks_of(&earlier);
            let problem = match answer.is_skip() {
                true => is_required(question).then(|| "the survey cannot do without this".into()),
                false => questions::problem(&question.key, &answer.value),
            };
            match problem {
                Some(problem) => self.front.tell(Event::Note(&format!("   That was not taken: {problem}."))),
                None => return self.notebook.enter(&question.key, answer),
            }
        }
        Ok(())
    }
}

fn is_required(question: &Question) -> bool {
    REQUIRED.contains(&question.key.as_str()) || question.key == SEA_AREAS
}
