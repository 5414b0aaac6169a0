//! A surveyor at the checklist, who chooses what is done next.

use super::act::Act;
use super::form::Form;
use super::interview::{ask, confirms};
use super::last::Last;
use super::listing::HELP;
use super::notebook::Notebook;
use super::overview::{Overview, Screen};
use super::round::{Round, Setting};
use super::scope::Scope;
use crate::bench::{Question, QuestionKind};
use crate::job::{Event, Failure, Front};
use crate::operator::Answer;
use crate::verdict::Stop;

/// The key of the question that is answered with the words of an act.
pub(crate) const NEXT_ITEM: &str = "next-item";

/// What was chosen, or why that cannot be done.
fn choose(overview: &Overview, screen: Option<&dyn Screen>, front: &Front) -> Result<Result<Act, String>, Failure> {
    let text = match overview.next_item() {
        _ if overview.items.is_empty() => "Describe her in the form.".into(),
        Some(id) => {
            format!("Type go for {id}, or skip; any item to do or repeat; help for more; or done to leave the rest:")
        }
        None => "Type done to write the record, an item to repeat, or help for more:".into(),
    };
    screen.inspect(|screen| screen.show(overview.clone()));
    let mut form = None;
    let mut look_for_a_form = || {
        form = screen.and_then(|screen| screen.take_form());
        if form.is_some() { Err(Stop::Abandoned) } else { Ok(()) }
    };
    let question = Question::new(NEXT_ITEM, &text, QuestionKind::Text);
    let said = look_for_a_form().and_then(|()| front.operator.ask(&question, &mut look_for_a_form));
    match form {
        Some(form) => Ok(Ok(Act::Describe(form))),
        None => Ok(Act::of(&said?.ok_or(Stop::Interrupted)?, overview)),
    }
}

/// Waits for the form with which a survey begins.
pub(super) fn have_described(
    notebook: &mut Notebook,
    last: Option<&Last>,
    screen: &dyn Screen,
    Setting { checks, front, .. }: Setting,
) -> Result<(), Failure> {
    loop {
        if let Ok(Act::Describe(mut form)) = choose(&Overview::of_form(notebook, last), Some(screen), front)? {
            for (id, unit) in Form::ids(&form).into_iter().zip(&mut form.units) {
                unit.part = Some(id.to_string());
            }
            notebook.answers = form.written_into(&notebook.answers, &Scope::default(), checks);
            return notebook.save();
        }
    }
}

impl Round<'_> {
    /// Until the surveyor has finished, or something has stopped the survey.
    pub fn lead(&mut self, screen: Option<&dyn Screen>) -> Result<(), Failure> {
        let led = self.follow_acts(screen);
        // A form that was handed in during a test is not lost with a Stop.
        screen.and_then(|screen| screen.take_form()).map_or(Ok(()), |form| self.describe(form))?;
        led
    }

    fn follow_acts(&mut self, screen: Option<&dyn Screen>) -> Result<(), Failure> {
        let (front, mut is_in_view) = (self.setting.front, false);
        while !self.is_stopped() {
            if !std::mem::take(&mut is_in_view) {
                front.tell(Event::Checklist(&self.checklist()));
            }
            let overview = Overview::of(self);
            let mut show = |text: &str| {
                front.tell(Event::Note(text));
                is_in_view = true;
            };
            match choose(&overview, screen, front)? {
                Err(problem) => show(&format!("   That was not done: {problem}")),
                Ok(Act::ShowHelp) => show(HELP),
                Ok(Act::ShowForm) => show(&overview.form_as_text()),
                Ok(Act::ShowAnswers(id)) => show(&overview.answers_as_text(id)),
                Ok(Act::Test(id)) => self.test(id, true)?,
                Ok(Act::Skip(id, answer)) => self.set_skipped(id, answer)?,
                Ok(Act::Answer(Some(id), key, answer)) => drop(self.correct_answer(id, &key, answer)?),
                Ok(Act::Answer(None, key, answer)) => self.confirm_gap(&key, answer)?,
                Ok(Act::Describe(form)) => self.describe(form)?,
                Ok(Act::Finish) if self.finish()? => break,
                Ok(Act::Finish) => {}
            }
        }
        Ok(())
    }

    /// Says whether the surveyor means it.
    fn finish(&mut self) -> Result<bool, Failure> {
        let (front, waiting) = (self.setting.front, self.waiting());
        let text = format!(
            "{} of her {} items {} not done, and will be recorded as skipped. Finish all the same?",
            waiting.len(),
            self.parts.len(),
            if waiting.len() == 1 { "is" } else { "are" }
        );
        if !waiting.is_empty() && !confirms(&text, front)? {
            return Ok(false);
        }
        for gap in
            self.carriage().into_iter().flat_map(|carriage| carriage.gaps).filter(|gap| gap.is_deficiency.is_none())
        {
            let text = format!("{}. Is that a deficiency? If she is exempt, answer no, and note why.", gap.text);
            self.confirm_gap(&gap.key, ask(&Question::new(&gap.key, &text, QuestionKind::YesOrNo), front)?)?;
        }
        for id in waiting {
            self.set_skipped(id, Answer::of("yes"))?;
        }
        self.troubles.clear();
        Ok(true)
    }
}
