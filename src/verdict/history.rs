//! How a survey came to its result: all that was found on the way, and what became of it.

use chrono::{DateTime, NaiveDate, Utc};
use serde::{Deserialize, Serialize};

use super::Verdict;
use super::record::Run;
use super::survey::Due;
use crate::ship::ItemId;

/// It lies beside the record, whose own types are released and cannot grow. Its fields are only ever added.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct History {
    /// The id of the record that it belongs to. Nothing for a record that was stored without one.
    pub record: Option<String>,
    pub tested: Vec<Tested>,
    pub findings: Vec<Finding>,
    pub corrections: Vec<Correction>,
    /// The notes and photos that no standing check and no finding shows.
    pub notes: Vec<Note>,
    pub carriage: Option<Carriage>,
    pub last_survey: Option<LastSurvey>,
    pub warnings: Vec<String>,
}

/// The days of the tries whose results stand for a unit.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Tested {
    pub item: ItemId,
    pub first: NaiveDate,
    pub last: NaiveDate,
}

/// A check that failed in a try whose result no longer stands.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Finding {
    /// Nothing for a unit that was taken off her list.
    pub item: Option<ItemId>,
    pub title: String,
    pub check: String,
    pub found: DateTime<Utc>,
    pub reason: String,
    pub notes: Vec<String>,
    /// Files in the survey's folder.
    pub photos: Vec<String>,
    pub fate: Fate,
    /// When the try or correction that put it right was made.
    pub put_right: Option<DateTime<Utc>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Fate {
    /// The check has not passed since.
    Open,
    /// It passed in a later test.
    Repaired,
    /// It passed once an entry of the surveyor's was corrected.
    Corrected,
    Removed,
}

/// An entry that was changed after the tests had begun. What was not there, or is there no longer, is empty.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Correction {
    pub at: DateTime<Utc>,
    pub what: String,
    pub was: String,
    pub now: String,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Note {
    /// Nothing for the ship, or for a unit that was taken off her list.
    pub item: Option<ItemId>,
    /// The question, with the answer that it was given with.
    pub about: String,
    pub text: Option<String>,
    pub photo: Option<String>,
}

/// Her equipment, set against her tonnage and sea areas.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Carriage {
    /// What she was taken to be, or why she could not be checked.
    pub basis: String,
    pub gaps: Vec<Gap>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Gap {
    /// That of the question which confirms it.
    pub key: String,
    pub text: String,
    /// Nothing until the surveyor has said.
    pub is_deficiency: Option<bool>,
    pub note: Option<String>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct LastSurvey {
    pub date: Option<NaiveDate>,
    pub due: Vec<Due>,
    pub deficiencies: Vec<String>,
    pub put_right: Vec<String>,
}

impl History {
    /// What a record that was stored without one still shows: each earlier try that failed.
    pub fn implied_by(run: &Run) -> Self {
        let mut findings = Vec::new();
        for item in run.survey.iter().flat_map(|survey| &survey.items) {
            findings.extend(item.earlier.iter().filter(|one| one.verdict == Verdict::Fail).map(|one| Finding {
                item: Some(item.id),
                title: item.title.clone(),
                check: String::new(),
                found: one.started,
                reason: one.reasons.join(". "),
                notes: Vec::new(),
                photos: Vec::new(),
                fate: if item.verdict == Verdict::Pass { Fate::Repaired } else { Fate::Open },
                put_right: None,
            }));
        }
        Self { findings, ..Self::default() }
    }

    pub fn put_right(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.fate != Fate::Open)
    }

    pub fn still_open(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.fate == Fate::Open)
    }

    pub fn gaps(&self) -> impl Iterator<Item = &Gap> {
        self.carriage.iter().flat_map(|carriage| &carriage.gaps)
    }

    pub fn last_day(&self) -> Option<NaiveDate> {
        self.tested.iter().map(|tested| tested.last).max()
    }
}

impl Tested {
    pub fn in_words(self) -> String {
        if self.first == self.last { self.first.to_string() } else { format!("{} to {}", self.first, self.last) }
    }
}

impl Fate {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Open => "It has not passed since",
            Self::Repaired => "It passed when it was tested again",
            Self::Corrected => "It passed once an entry was corrected",
            Self::Removed => "The unit was taken off her list",
        }
    }
}
