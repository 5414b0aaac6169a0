//! One unit's part of a survey: testing it, and judging its stored signals again after a correction.

use std::path::PathBuf;
use std::sync::Arc;

use super::checks::Checks;
use super::repeating::Repeating;
use super::standing::Standing;
use super::tries::{Tries, Try};
use crate::bench::safety::Clearance;
use crate::bench::safety::aboard::{ItemDetails, Overrides};
use crate::bench::{Resources, Rig};
use crate::evidence::retrial::Retrial;
use crate::job::{Event, Failure, Front, Job, PROGRAM};
use crate::operator::{Answer, Answers};
use crate::report::folder::{EARLIER, EVIDENCE, Held};
use crate::report::manifest;
use crate::runner::features;
use crate::runner::selection::Selection;
use crate::ship::ItemId;
use crate::sim::design::Design;
use crate::verdict::record::Run;
use crate::verdict::{Limits, Verdict};

pub(super) struct Part {
    pub id: ItemId,
    /// That of its folder.
    pub name: String,
    pub folder: PathBuf,
    /// With `overrides` applied.
    pub rig: Rig,
    pub overrides: Overrides,
    pub design: Design,
    pub tries: Tries,
    /// What the notebook has for its scenarios' questions, which a correction may bring up for the first time.
    pub prepared: Answers,
}

impl Part {
    pub fn standing(&self) -> Standing<'_> {
        Standing::of(&self.tries)
    }

    /// Moves the latest try aside, so that what the next one takes from it stays where it is.
    fn make_way(&mut self) -> Result<Held, Failure> {
        let held = Held::take(&self.folder)?;
        held.shelve()?;
        self.tries = Tries::read(&held)?;
        Ok(held)
    }

    /// `answers` are not asked for.
    pub fn test(&mut self, answers: Answers, checks: &Checks, front: &Front) -> Result<Run, Failure> {
        front.tell(Event::PartStarted(&self.id.title()));
        let selection = Selection { tags: Some(self.overrides.tags.clone()), ..Selection::default() };
        let limits = Limits::load(self.rig.limits.as_ref().map(|path| self.rig.beside(path)).as_deref())?;
        let mut job = Job::plan(self.rig.clone(), features::built_in(true), selection, limits)?;
        let has_person = self.rig.is_virtual() || self.rig.stand_in.is_some() || front.operator.is_present();
        job.setup.resources = Resources::new(Clearance::NONE, has_person, answers.keys());
        job.setup.survey = Some(self.overrides.clone());
        let (held, mut earlier) = (self.make_way()?, Answers::default());
        for (question, _, answer) in self.standing().answers() {
            if let Some(answer) = answer.filter(|_| checks.lasts(&question.key)) {
                earlier.insert(&question.key, answer);
            }
        }
        let operator = Arc::new(Repeating { operator: front.operator.clone(), earlier });
        let run = job.execute(job.connect(answers, self.design.clone(), operator), &held, front)?;
        self.tries = Tries::read(&held)?;
        Ok(run)
    }

    /// What a test would be told of the ship and the unit now, if that is not what it was judged on.
    fn news_for(&self, test: &Try) -> Option<Overrides> {
        let (then, now) = (test.told.as_ref()?, self.overrides.clone());
        let details = then.details.as_ref().zip(now.details.clone());
        let details = details.map(|(then, now)| ItemDetails { unit: then.unit, ..now });
        // She may have sailed since a day on which her position was shown to be right.
        let has_proven_position = test.run.verdict == Verdict::Pass
            && test.run.heading.started.date_naive() < chrono::Utc::now().date_naive();
        let position = if has_proven_position { then.position.clone() } else { now.position.clone() };
        let told = Overrides { tags: then.tags.clone(), details, position, ..now };
        let has_result = test.run.scenarios.iter().any(|one| ![Verdict::Error, Verdict::NotRun].contains(&one.verdict));
        Some(told).filter(|told| told != then && told.kind.is_some() && has_result)
    }

    /// Judges each test again whose ship or label has been corrected since.
    pub fn follow_corrections(&mut self, front: &Front) -> Result<(), Failure> {
        let tests = self.tries.tests().filter(|_| !self.tries.is_condemned());
        let outdated: Vec<usize> = tests.filter(|test| self.news_for(test).is_some()).map(|test| test.test).collect();
        outdated.into_iter().try_for_each(|test| self.judge_again(test, None, front))
    }

    /// Judges the signals of a test again, on what is known now, and with another answer to one of its questions.
    pub fn judge_again(&mut self, number: usize, change: Option<(&str, Answer)>, front: &Front) -> Result<(), Failure> {
        let (before, held) = (self.verdict(), self.make_way()?);
        let Some(test) = self.tries.numbered(number) else { return Ok(()) };
        let (current, evidence) = (self.tries.current(test), test.folder.join(EVIDENCE));
        let (told, mut answers) = (self.news_for(current).or(current.told.clone()), current.answers.clone());
        let mut prepared = self.prepared.clone();
        prepared.retain(|key, _| [test, current].iter().flat_map(|one| &one.asked).all(|(_, asked)| asked.key != key));
        answers = answers.or(prepared);
        if let Some((key, answer)) = change {
            let same = answers.remove(key).filter(|earlier| earlier.value == answer.value);
            answers.insert(key, answer.keeping_remarks_of(&same.unwrap_or_default()));
        }
        let job = Job::restore_amended(&evidence, |setup| {
            setup.program = PROGRAM.into();
            setup.survey = told;
            setup.corrects = Some(number);
            setup.resources.answered.extend(answers.keys());
            setup.remarks = vec![format!(
                "After a correction, it was judged again from what its try in {EARLIER}/{number} had stored."
            )];
        })?;
        let is_intact = manifest::verify_sources(&test.folder)?.iter().all(|(name, _)| !name.starts_with(EVIDENCE));
        let retrial = Retrial::new(is_intact.then_some(&evidence), answers);
        job.execute(Ok(Box::new(retrial)), &held, &Front::unattended())?;
        self.tries = Tries::read(&held)?;
        if let Some(verdict) = self.verdict().filter(|verdict| Some(*verdict) != before) {
            front.tell(Event::Note(&format!("{} was judged again, with no new test: {verdict}.", self.id.title())));
        }
        Ok(())
    }

    /// Nothing until it is done or has failed.
    pub fn verdict(&self) -> Option<Verdict> {
        let decided = |verdict| if verdict == Verdict::Error { Verdict::NotRun } else { verdict };
        let worst = Verdict::worst(self.standing().scenarios.iter().map(|(scenario, _)| decided(scenario.verdict)));
        Some(worst).filter(|worst| *worst == Verdict::Fail || self.tries.is_done())
    }
}
