//! One unit's part of a survey: testing it, and what may be kept of an earlier try.

use std::path::{Path, PathBuf};

use super::notebook::{ANSWERS, Notebook};
use super::questions::Checks;
use crate::bench::safety::Clearance;
use crate::bench::safety::aboard::Overrides;
use crate::bench::{Resources, Rig};
use crate::job::{Event, Failure, Front, Job, Setup};
use crate::operator::Answers;
use crate::report::folder::{self, EARLIER, EVIDENCE, Held, RESULTS, SETUP};
use crate::runner::features;
use crate::runner::selection::Selection;
use crate::ship::ItemId;
use crate::sim::design::Design;
use crate::verdict::record::Run;
use crate::verdict::survey::Try;
use crate::verdict::{Limits, Verdict};

pub(super) struct Part {
    pub id: ItemId,
    pub folder: PathBuf,
    /// With `overrides` applied.
    pub rig: Rig,
    pub overrides: Overrides,
    pub design: Design,
    /// The result that stands.
    pub run: Option<Run>,
}

fn stored(folder: &Path) -> Result<Option<Run>, Failure> {
    Ok(folder.join(RESULTS).exists().then(|| folder::load(folder)).transpose()?)
}

impl Part {
    /// Takes over a stored result, if it was finished and all that it was judged on still stands.
    pub fn resume(&mut self, notebook: &mut Notebook, checks: &Checks) -> Result<(), Failure> {
        if self.folder.exists() {
            folder::seal_if_open(&Held::take(&self.folder)?)?;
        }
        self.run = match stored(&self.folder)? {
            Some(run) if run.sent_real_alert => Some(condemned(run, self.incidents()?)),
            Some(run) if run.verdict != Verdict::Error && self.still_stands(&notebook.answers, checks)? => Some(run),
            _ => None,
        };
        self.recover(notebook, checks)
    }

    /// Whether it sent a real alert during its test, as another try could too.
    pub fn is_condemned(&self) -> Result<bool, Failure> {
        Ok(stored(&self.folder)?.is_some_and(|run| run.sent_real_alert))
    }

    fn used_answers(&self) -> Result<Answers, Failure> {
        let path = self.folder.join(EVIDENCE).join(ANSWERS);
        Ok(if path.exists() { Answers::load(&path)? } else { Answers::default() })
    }

    fn still_stands(&self, answers: &Answers, checks: &Checks) -> Result<bool, Failure> {
        let bytes = std::fs::read(self.folder.join(EVIDENCE).join(SETUP)).unwrap_or_default();
        let Ok(Setup { survey: Some(then), resources, .. }) = serde_json::from_slice(&bytes) else { return Ok(false) };
        let used = self.used_answers()?;
        let answers_stand = checks.of(self.id).all(|(asked, own)| match (used.get(asked), answers.get(&own)) {
            (Some(then), Some(now)) => then.value == now.value,
            (None, Some(_)) => resources.answered.contains(&asked.key),
            (_, None) => true,
        });
        let (tags, details) = (self.overrides.tags.clone(), then.details.clone().or(self.overrides.details.clone()));
        Ok(answers_stand && Overrides { tags, details, ..then } == self.overrides)
    }

    /// Takes over the answers that it got, even if it was then cut short.
    fn recover(&self, notebook: &mut Notebook, checks: &Checks) -> Result<(), Failure> {
        let used = self.used_answers()?;
        for (asked, own) in checks.of(self.id) {
            if let Some(answer) = used.get(asked).filter(|_| notebook.answers.get(&own).is_none()) {
                notebook.enter(&own.key, answer)?;
            }
        }
        Ok(())
    }

    /// Whatever result is in its folder is moved aside first.
    pub fn test(&mut self, notebook: &mut Notebook, checks: &Checks, front: &Front) -> Result<(), Failure> {
        front.tell(Event::PartStarted(&self.id.title()));
        let mut answers = Answers::default();
        for (asked, own) in checks.of(self.id) {
            if let Some(answer) = notebook.answers.get(&own) {
                answers.insert(&asked.key, answer);
            }
        }
        let selection = Selection { tags: Some(self.overrides.tags.clone()), ..Selection::default() };
        let limits = Limits::load(self.rig.limits.as_ref().map(|path| self.rig.beside(path)).as_deref())?;
        let mut job = Job::plan(self.rig.clone(), features::built_in(true), selection, limits)?;
        let has_person = self.rig.is_virtual() || self.rig.stand_in.is_some() || front.operator.is_present();
        job.setup.resources = Resources::new(Clearance::NONE, has_person, answers.keys());
        job.setup.survey = Some(self.overrides.clone());
        // What stopped an earlier try stays on the record.
        job.setup.remarks = self.incidents()?;
        let equipment = job.connect(answers, self.design.clone(), front.operator.clone());
        self.run = Some(job.execute(equipment, &Held::take(&self.folder)?, front)?);
        self.recover(notebook, checks)
    }

    fn shelves(&self) -> impl Iterator<Item = PathBuf> {
        (1..).map(|number: u32| self.folder.join(EARLIER).join(number.to_string())).take_while(|shelf| shelf.exists())
    }

    /// What stopped each try so far.
    fn incidents(&self) -> Result<Vec<String>, Failure> {
        let mut incidents = Vec::new();
        for folder in self.shelves().chain([self.folder.clone()]) {
            let notice = stored(&folder)?.and_then(|run| run.notice).unwrap_or_default();
            incidents.extend(notice.lines().next().map(|line| format!("An earlier try was stopped. {line}")));
        }
        Ok(incidents)
    }

    /// The tries whose results do not stand, oldest first.
    pub fn earlier_tries(&self) -> Result<Vec<Try>, Failure> {
        let replaced = self.shelves().chain(self.run.is_none().then(|| self.folder.clone()));
        let mut tries = Vec::new();
        for folder in replaced {
            tries.extend(stored(&folder)?.map(|run| Try {
                started: run.heading.started,
                verdict: run.verdict,
                reasons: run.scenarios.into_iter().filter_map(|scenario| scenario.reason).collect(),
            }));
        }
        Ok(tries)
    }
}

/// A unit whose test sent a real alert has failed.
fn condemned(run: Run, incidents: Vec<String>) -> Run {
    let mut run = Run { incomplete: false, sent_real_alert: false, notice: None, remarks: incidents, ..run };
    for scenario in run.scenarios.iter_mut().filter(|scenario| scenario.verdict == Verdict::Error) {
        scenario.verdict = Verdict::Fail;
        scenario.reason = Some("It sent a real alert during its test, and was not tested again.".into());
    }
    run.conclude();
    run
}
