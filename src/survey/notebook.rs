//! A survey's answers, and the corrections to them. Each is on the disk, with its photo, before the next is asked.

use std::path::{Path, PathBuf};

use super::questions;
use crate::job::Failure;
use crate::operator::{Answer, Answers};
use crate::report::ReportError;
use crate::report::folder::{self, EVIDENCE, Held, PROGRESS};
use crate::ship::Change;
use crate::verdict::history::Correction;

/// The answers of a survey that has ended, and those that a part of it used.
pub(super) const ANSWERS: &str = "answers.yaml";
/// Her file, as a survey found her. It is written once she has been described.
pub(super) const SHIP: &str = "ship.yaml";
const CORRECTIONS: &str = "corrections.json";

pub(super) struct Notebook {
    pub answers: Answers,
    pub corrections: Vec<Correction>,
    /// The folder in which the survey is worked on.
    pub out: Held,
}

/// Copies a file into a folder of that name, or into the next free one, as a record may show the file that is there.
fn file(source: &Path, kept: &Path, key: &str) -> Result<PathBuf, ReportError> {
    let (bytes, name) =
        (std::fs::read(source).map_err(ReportError::at(source))?, source.file_name().unwrap_or_default());
    let mut places =
        (1..).map(|number| kept.join(if number == 1 { key.into() } else { format!("{key}.{number}") }).join(name));
    let copy = places.find(|copy| std::fs::read(copy).ok().is_none_or(|there| there == bytes)).unwrap_or_default();
    folder::write(&copy, bytes).map(|()| copy)
}

impl Notebook {
    /// The answers reach the disk before their photos do, as they are what shows that the folder holds a survey.
    pub fn open(answers: Answers, out: Held) -> Result<Self, Failure> {
        let corrections = folder::load_json(&out.join(EVIDENCE).join(CORRECTIONS))?.unwrap_or_default();
        let mut notebook = Self { answers, corrections, out };
        notebook.write(&notebook.out, PROGRESS)?;
        notebook.save().map(|()| notebook)
    }

    pub fn enter(&mut self, key: &str, answer: Answer) -> Result<(), Failure> {
        self.answers.insert(key, answer);
        self.save()
    }

    pub fn save(&mut self) -> Result<(), Failure> {
        let kept = self.out.join(EVIDENCE).join("attachments");
        for (key, answer) in self.answers.iter_mut() {
            if let Some(source) = answer.attachment.as_mut().filter(|source| !source.starts_with(&kept)) {
                *source = file(source, &kept, key)?;
            }
        }
        self.write(&self.out, PROGRESS)
    }

    /// They are noted before they are made, so that none can be made and not noted.
    pub fn note(&mut self, changes: Vec<Change>) -> Result<(), Failure> {
        let (at, noted) = (chrono::Utc::now(), self.corrections.len());
        for Change { what, was, now } in changes.into_iter().filter(|change| change.was != change.now) {
            let latest = self.corrections[..noted].iter().rfind(|earlier| earlier.what == what);
            if latest.is_none_or(|latest| (&latest.was, &latest.now) != (&was, &now)) {
                self.corrections.push(Correction { at, what, was, now });
            }
        }
        if self.corrections.len() > noted {
            folder::write_json(&self.out.join(EVIDENCE).join(CORRECTIONS), &self.corrections)?;
        }
        Ok(())
    }

    /// A ship's file must give her sea areas, so a short survey has none.
    pub fn write_ship(&self) -> Result<(), Failure> {
        let Some(ship) = questions::ship(&self.answers).filter(|ship| !ship.particulars.sea_areas.is_empty()) else {
            return Ok(());
        };
        Ok(folder::write(
            &self.out.join(EVIDENCE).join(SHIP),
            ship.to_yaml(questions::is_passenger_ship(&self.answers)),
        )?)
    }

    /// Files them in the evidence.
    pub fn close(&self) -> Result<(), Failure> {
        self.write(&self.out.join(EVIDENCE), ANSWERS)
    }

    fn write(&self, place: &Path, name: &str) -> Result<(), Failure> {
        Ok(folder::write(&place.join(name), self.answers.to_yaml(place))?)
    }
}
