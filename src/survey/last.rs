//! Her last survey, which the next one starts from.

use std::path::Path;

use super::notebook::ANSWERS;
use super::questions;
use crate::job::Failure;
use crate::operator::Answers;
use crate::report::folder::{self, EVIDENCE, RESULTS};
use crate::ship::{Change, Ship};
use crate::verdict::Verdict;
use crate::verdict::history::LastSurvey;
use crate::verdict::survey::Due;

/// In the evidence: how she was described then, and what was found.
const DESCRIPTION: &str = "last-survey.yaml";
const FINDINGS: &str = "last-survey.json";

pub(super) struct Last {
    pub ship: Ship,
    pub description: Answers,
    pub survey: LastSurvey,
}

fn findings_in(survey: &Path) -> Result<LastSurvey, Failure> {
    let Some(run) = survey.join(RESULTS).exists().then(|| folder::load(survey)).transpose()? else {
        return Ok(LastSurvey::default());
    };
    let failed = run.scenarios.iter().filter(|scenario| scenario.verdict == Verdict::Fail);
    let history = folder::load_history(survey, &run)?;
    Ok(LastSurvey {
        date: run.survey.as_ref().map(|survey| survey.date),
        due: run.survey.iter().flat_map(|survey| survey.due.clone()).collect(),
        deficiencies: failed
            .map(|one| format!("{}: {}", one.feature, one.reason.as_ref().unwrap_or(&one.name)))
            .collect(),
        put_right: history.put_right().map(|one| format!("{}: {}", one.title, one.reason)).collect(),
    })
}

impl Last {
    fn of(answers: &Answers, survey: LastSurvey) -> Option<Self> {
        let ship = questions::ship(answers)?;
        Some(Self { description: questions::describe(&ship, questions::is_passenger_ship(answers)), ship, survey })
    }

    pub fn surveyed_in(survey: &Path) -> Result<Self, Failure> {
        let path = survey.join(EVIDENCE).join(ANSWERS);
        let answers = path.exists().then(|| Answers::load_filed(&path)).transpose()?.unwrap_or_default();
        let advice = format!("--from needs the folder of a survey, and {} is not one", survey.display());
        Self::of(&answers, findings_in(survey)?).ok_or(Failure::Usage(advice))
    }

    /// Keeps it in the evidence, so that a resumed survey has it too.
    pub fn keep(&self, evidence: &Path) -> Result<(), Failure> {
        folder::write_json(&evidence.join(FINDINGS), &self.survey)?;
        Ok(folder::write(&evidence.join(DESCRIPTION), self.description.to_yaml(evidence))?)
    }

    pub fn kept_in(evidence: &Path) -> Result<Option<Self>, Failure> {
        let path = evidence.join(DESCRIPTION);
        let answers = path.exists().then(|| Answers::load_filed(&path)).transpose()?.unwrap_or_default();
        Ok(Self::of(&answers, folder::load_json(&evidence.join(FINDINGS))?.unwrap_or_default()))
    }

    pub fn warning(&self, ship: &Ship) -> Option<String> {
        let differences = ship.particulars.other_identities(&self.ship.particulars);
        let said: Vec<String> =
            differences.iter().map(|one| format!("{} {}, not {}", one.what, one.was, one.now)).collect();
        (!said.is_empty()).then(|| format!("The last survey may be another ship's. It has: {}.", said.join("; ")))
    }

    /// In her description, and in the dates on her units' labels. `dated` are those that fall due now.
    pub fn changes(&self, ship: &Ship, dated: &[Due]) -> Vec<Change> {
        let mut changes = ship.changes_since(&self.ship);
        for ((id, _), former) in ship.items().into_iter().zip(ship.counterparts(&self.ship)) {
            for now in dated.iter().filter(|due| due.item == Some(id) && former.is_some()) {
                let was = self.survey.due.iter().find(|was| was.item == former && was.what == now.what);
                changes.extend(was.filter(|was| was.date != now.date).map(|was| Change {
                    what: format!("{}: {}, due", id.title(), now.what),
                    was: was.date.to_string(),
                    now: now.date.to_string(),
                }));
            }
        }
        changes
    }
}
