//! Changing what was entered. The record notes it, and the stored signals are judged again.

use super::form::Form;
use super::given::Given;
use super::questions::{self, NOTE, PASSENGER_SHIP};
use super::round::Round;
use crate::job::{Event, Failure};
use crate::operator::{Answer, Answers};
use crate::ship::carriage::NEEDS;
use crate::ship::{Change, ItemId};

fn value(answer: Option<&Answer>) -> String {
    answer.filter(|answer| !answer.is_skip()).map(|answer| answer.value.clone()).unwrap_or_default()
}

impl Round<'_> {
    /// `form` has been checked.
    pub fn describe(&mut self, mut form: Form) -> Result<(), Failure> {
        let was = Form::of(&self.notebook.answers);
        self.assign_folders(&mut form, &was)?;
        if form == was {
            return Ok(());
        }
        let answers = form.written_into(&self.notebook.answers, &self.scope, self.setting.checks);
        if let Some(ship) = questions::ship(&answers).filter(|_| self.first_day().is_some()) {
            let counterparts: Vec<_> = form.units.iter().map(|unit| was.id_of(unit)).collect();
            let mut changes = ship.changes_by(&self.ship, &counterparts);
            let is_beside_her_file =
                |name: &str| name == PASSENGER_SHIP || questions::visit().iter().any(|one| one.key == name);
            for field in questions::ship_fields().iter().filter(|field| is_beside_her_file(field.name)) {
                let [was, now] = [&was, &form].map(|form| value(form.ship.get(field.name)));
                changes.push(Change { what: field.label.into(), was, now });
            }
            self.notebook.note(changes)?;
        }
        self.notebook.answers = answers;
        self.notebook.save()?;
        let warning = |round: &Self| round.last.as_ref().and_then(|last| last.warning(&round.ship));
        let warned = warning(self);
        self.follow_the_notebook()?;
        if let Some(warning) = warning(self).filter(|warning| Some(warning) != warned.as_ref()) {
            self.setting.front.tell(Event::Note(&warning));
        }
        Ok(())
    }

    /// Changes a unit's answer in the try whose result stands. It says whether that try put the question.
    pub fn correct_answer(&mut self, id: ItemId, key: &str, answer: Answer) -> Result<bool, Failure> {
        let Some(place) = self.parts.iter().position(|part| part.id == id) else { return Ok(false) };
        let asked =
            self.parts[place].standing().answers().into_iter().find(|(question, ..)| id.key(&question.key) == key);
        let Some((question, test, earlier)) =
            asked.map(|(question, one, earlier)| (question.clone(), one.test, earlier))
        else {
            return Ok(false);
        };
        let (was, now) = (value(earlier.as_ref()), value(Some(&answer)));
        let is_new = |own: &Answer| answer.note.is_some() && answer.note != own.note || answer.attachment.is_some();
        if was == now && !is_new(&earlier.unwrap_or_default()) || self.parts[place].tries.is_condemned() {
            return Ok(true);
        }
        self.closure().map_or(Ok(()), |closure| Err(Failure::Usage(closure)))?;
        self.notebook.note(vec![Change { what: format!("{}: {}", id.title(), question.text), was, now }])?;
        self.parts[place].judge_again(test, Some((&question.key, answer)), self.setting.front)?;
        self.copy_standing_answers().map(|()| true)
    }

    /// Says whether something that she lacks is a deficiency.
    pub fn confirm_gap(&mut self, key: &str, answer: Answer) -> Result<(), Failure> {
        let earlier = self.notebook.answers.entry(key).cloned().unwrap_or(Answer::skip());
        let need = NEEDS.iter().find(|need| questions::carriage(need).key == key).filter(|_| !earlier.is_skip());
        self.notebook.note(Vec::from_iter(need.map(|need| Change {
            what: format!("{}: is it a deficiency that she has too few?", need.what),
            was: value(Some(&earlier)),
            now: value(Some(&answer)),
        })))?;
        self.notebook.enter(key, answer.keeping_remarks_of(&earlier))
    }

    /// The form as some files would have it. A ship's file may list her units in another order.
    fn form_by(&self, news: &Given, was: &Form) -> Form {
        let wanted = news.laid_over(self.notebook.answers.clone());
        let (mut form, ids) = (Form::of(&wanted), was.ids());
        let counterparts = match questions::ship(&wanted).filter(|_| news.ship.is_some()) {
            Some(ship) => ship.counterparts(&self.ship),
            None => form.ids().into_iter().map(Some).collect(),
        };
        for (unit, former) in form.units.iter_mut().zip(counterparts) {
            let former = ids.iter().zip(&was.units).find(|(id, _)| Some(**id) == former).map(|(_, unit)| unit);
            unit.part = former.and_then(|former| former.part.clone());
            if news.ship.is_some() {
                unit.entries.remove(NOTE);
                unit.entries
                    .extend(former.and_then(|former| former.entries.get(NOTE)).map(|note| (NOTE.into(), note.clone())));
            }
        }
        form
    }

    /// Takes in what has changed in the files. An item that is to be tested takes its answers then.
    pub fn take_in(&mut self, news: &Given) -> Result<(), Failure> {
        let was = Form::of(&self.notebook.answers);
        let form = self.form_by(news, &was);
        if form != was {
            let refusal = |problems: Vec<super::form::Problem>| Failure::Usage(problems[0].text.clone());
            self.describe(form.checked(&was, self.scope.is_whole()).map_err(refusal)?)?;
        }
        for question in NEEDS.iter().map(questions::carriage) {
            news.answers.get(&question).map_or(Ok(()), |answer| self.confirm_gap(&question.key, answer))?;
        }
        let mut others = Answers::default();
        let items: Vec<(ItemId, bool)> = self.parts.iter().map(|part| (part.id, part.tries.is_done())).collect();
        for (id, is_done) in items {
            let is_corrected = is_done && !self.setting.request.items.contains(&id);
            for question in self.setting.checks.of_a_visit(id) {
                let Some(entry) = news.answers.entry(&question.key) else { continue };
                let answer = news.answers.get(&question).filter(|_| is_corrected);
                if !answer.map_or(Ok(false), |answer| self.correct_answer(id, &question.key, answer))? {
                    others.insert(&question.key, entry.clone());
                }
            }
        }
        self.notebook.answers = others.or(std::mem::take(&mut self.notebook.answers));
        self.notebook.save()
    }
}
