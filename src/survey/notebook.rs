//! A survey's answers. Each is on the disk, with its photo, before the next is asked.

use std::path::Path;

use crate::job::Failure;
use crate::operator::{Answer, Answers};
use crate::report::ReportError;
use crate::report::folder::{self, EVIDENCE, Held, PROGRESS};

/// The answers of a survey that has ended, and those that a part of it used.
pub(super) const ANSWERS: &str = "answers.yaml";

pub(super) struct Notebook {
    pub answers: Answers,
    /// The survey's folder.
    pub out: Held,
}

impl Notebook {
    /// The answers reach the disk before their photos do, as they are what shows that the folder holds a survey.
    pub fn open(answers: Answers, out: Held) -> Result<Self, Failure> {
        let mut notebook = Self { answers, out };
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
                let copy = kept.join(key).join(source.file_name().unwrap_or_default());
                folder::write(&copy, std::fs::read(&source).map_err(ReportError::at(source))?)?;
                *source = copy;
            }
        }
        self.write(&self.out, PROGRESS)
    }

    /// Files them in the evidence.
    pub fn close(&self) -> Result<(), Failure> {
        self.write(&self.out.join(EVIDENCE), ANSWERS)
    }

    fn write(&self, place: &Path, name: &str) -> Result<(), Failure> {
        Ok(folder::write(&place.join(name), self.answers.to_yaml(place))?)
    }
}
