//! The operator of a repeat, who need not enter again what has not changed.

use std::sync::Arc;

use crate::operator::{Answer, Answers, Idle, Operator, Question, Sight};
use crate::verdict::Stop;

const KEPT: &str = "Kept from an earlier try";

pub(super) struct Repeating {
    pub operator: Arc<dyn Operator>,
    /// The answers that a skip keeps.
    pub earlier: Answers,
}

impl Operator for Repeating {
    fn ask(&self, question: &Question, idle: Idle) -> Result<Option<Answer>, Stop> {
        let Some(earlier) = self.earlier.get(question) else { return self.operator.ask(question, idle) };
        let text = format!("{} Skip keeps the earlier answer, {}.", question.text, earlier.value);
        let said = self.operator.ask(&Question { text, ..question.clone() }, idle)?.unwrap_or(Answer::skip());
        // A note on a fault must not stand beside the answer that it is gone. The record shows it with the fault.
        if !said.is_skip() && said.value != earlier.value {
            return Ok(Some(said));
        }
        let is_kept = said.is_skip();
        let answer = Answer { value: earlier.value.clone(), ..said }.keeping_remarks_of(&earlier);
        let own = answer.note.as_deref().map(|note| note.trim_end_matches(KEPT).trim_end_matches(". "));
        let notes = own.filter(|note| !note.is_empty()).into_iter().chain(is_kept.then_some(KEPT));
        Ok(Some(Answer { note: notes.map(String::from).reduce(|own, kept| format!("{own}. {kept}")), ..answer }))
    }

    fn is_present(&self) -> bool {
        self.operator.is_present()
    }

    fn instruct(&self, text: &str, idle: Idle) -> Result<(), Stop> {
        self.operator.instruct(text, idle)
    }

    fn urge(&self, text: &str) {
        self.operator.urge(text);
    }

    fn show_wait(&self, now_s: f64, until_s: f64) {
        self.operator.show_wait(now_s, until_s);
    }

    fn hide_wait(&self, is_over: bool) {
        self.operator.hide_wait(is_over);
    }

    fn is_watching(&self) -> bool {
        self.operator.is_watching()
    }

    fn show(&self, sight: Sight) {
        self.operator.show(sight);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::operator::{Nobody, QuestionKind};

    #[rstest::rstest]
    #[case(None, KEPT)]
    #[case(Some(KEPT), KEPT)]
    #[case(Some("Frayed"), "Frayed. Kept from an earlier try")]
    #[case(Some("Frayed. Kept from an earlier try"), "Frayed. Kept from an earlier try")]
    fn a_skip_keeps_the_earlier_answer_and_says_so_once(#[case] note: Option<&str>, #[case] expected: &str) {
        let mut earlier = Answers::default();
        earlier.insert("lanyard", Answer { note: note.map(String::from), ..Answer::of("yes") });
        let question = Question::new("lanyard", "Is it sound?", QuestionKind::YesOrNo);
        let kept = Repeating { operator: Arc::new(Nobody), earlier }.ask(&question, &mut || Ok(())).unwrap().unwrap();
        assert_eq!((kept.value.as_str(), kept.note.as_deref()), ("yes", Some(expected)));
    }
}
