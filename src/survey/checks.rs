//! What the survey's scenarios ask about each unit, and whether some answers fit a survey at all.

use super::questions;
use crate::bench::Question;
use crate::job::{Failure, rigs};
use crate::operator::Answers;
use crate::ship::carriage::NEEDS;
use crate::ship::{ItemId, ItemKind, MOST_OF_A_KIND};
use crate::text::TextError;

struct Check {
    kind: ItemKind,
    question: Question,
    /// It is about what happens in a test, such as whether the beacon is back in its bracket.
    is_of_the_moment: bool,
}

pub(super) struct Checks(Vec<Check>);

impl Checks {
    pub fn shipped() -> Result<Self, Failure> {
        let (plans, mut checks) = (rigs::shipped_plans(true)?, Vec::<Check>::new());
        for kind in ItemKind::ALL {
            for plan in plans.iter().filter(|plan| questions::tags(kind).iter().any(|tag| plan.tags.contains(tag))) {
                let is_of_the_moment = plan.steps.iter().any(|(_, step)| step.uses_the_bench());
                for question in plan.steps.iter().flat_map(|(_, step)| &step.questions) {
                    if !checks.iter().any(|known| known.kind == kind && known.question.key == question.key) {
                        checks.push(Check { kind, question: question.clone(), is_of_the_moment });
                    }
                }
            }
        }
        Ok(Self(checks))
    }

    /// Each as a scenario asks it, and as the survey keeps it for this unit.
    pub fn of(&self, id: ItemId) -> impl Iterator<Item = (&Question, Question)> {
        let own = self.0.iter().filter(move |check| check.kind == id.item_kind()).map(|check| &check.question);
        own.map(move |question| (question, Question { key: id.key(&question.key), ..question.clone() }))
    }

    /// Whether an answer to it still holds in another try. `key` is a scenario's.
    pub fn lasts(&self, key: &str) -> bool {
        self.0.iter().any(|check| check.question.key == key && !check.is_of_the_moment)
    }

    /// All that is asked of a unit beside its label.
    pub fn of_a_visit(&self, id: ItemId) -> Vec<Question> {
        [questions::skipped(id)].into_iter().chain(self.of(id).map(|(_, own)| own)).collect()
    }

    /// Every question, for a ship with so many of each kind.
    pub fn all(&self, of_each: u32) -> Vec<Question> {
        let mut all: Vec<Question> = questions::ship_fields().iter().map(|field| field.of(None)).collect();
        for kind in ItemKind::ALL {
            all.extend([questions::count(kind), questions::fitted(kind)]);
            for id in (1..=of_each).map(|number| ItemId::new(kind, number)) {
                all.extend(questions::unit_fields(kind).iter().map(|field| field.of(Some(id))));
                all.extend(self.of_a_visit(id));
            }
        }
        all.extend(NEEDS.iter().map(questions::carriage));
        all
    }

    /// Refuses an answer that no question asks for, or that is not of its question's kind.
    pub fn check_kinds(&self, answers: &Answers) -> Result<(), TextError> {
        let known = self.all(MOST_OF_A_KIND).into_iter().map(|question| (question.key, question.kind));
        let parts = questions::every_id().map(|id| (questions::part_key(id), crate::bench::QuestionKind::Text));
        answers.check(&known.chain(parts).collect::<Vec<_>>())
    }

    /// The same, and one that cannot be right.
    pub fn check(&self, answers: &Answers) -> Result<(), TextError> {
        self.check_kinds(answers)?;
        for question in &self.all(MOST_OF_A_KIND) {
            if let Some(problem) = answers.get(question).and_then(|one| questions::problem(&question.key, &one.value)) {
                return Err(answers.error_at(&question.key, &problem));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_questions_share_a_key() {
        let mut keys: Vec<String> = Checks::shipped().unwrap().all(3).into_iter().map(|one| one.key).collect();
        keys.sort();
        assert_eq!(keys.windows(2).find(|pair| pair[0] == pair[1]), None);
    }

    #[rstest::rstest]
    #[case("epirb-stowed", true)]
    #[case("navtex-shown", true)]
    #[case("epirb-lanyard", false)]
    #[case("feeder-forward-w", false)]
    fn what_is_asked_during_a_test_is_of_that_moment(#[case] key: &str, #[case] expected: bool) {
        assert_eq!(Checks::shipped().unwrap().lasts(key), !expected);
    }
}
