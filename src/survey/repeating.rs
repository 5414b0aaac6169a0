//! The operator of a repeat, who need not enter again what has not changed.

use std::sync::Arc;

use crate::operator::{Answer, Answers, Idle, Operator, Question, Sight};
use crate::verdict::Stop;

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
        Ok(Some(match said.is_skip() || said.value == earlier.value {
            true => Answer { value: earlier.value.clone(), ..said }.keeping_remarks_of(&earlier),
            false => said,
        }))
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
