//! A finished survey is changed in a copy, so that its record stands until a new one is finished.

use std::path::Path;

use super::notebook::ANSWERS;
use crate::disk;
use crate::job::Failure;
use crate::operator::Answers;
use crate::report::folder::{self, EVIDENCE, Held, PARTS, PROGRESS, REOPENED};
use crate::report::{ReportError, manifest};

/// Its answers and tries, from its folder.
fn work_in(survey: &Path) -> Result<Vec<String>, ReportError> {
    let mut names = manifest::files(survey)?;
    names.retain(|name| [EVIDENCE, PARTS].iter().any(|top| name.starts_with(&format!("{top}/"))));
    names.sort();
    Ok(names)
}

/// Makes the copy unless it is there. It appears whole or not at all.
pub(super) fn copy_of(survey: &Held) -> Result<Held, Failure> {
    let copy = survey.join(REOPENED);
    if !copy.exists() {
        let partial = disk::partial(&copy);
        for name in work_in(survey)? {
            disk::share(&survey.join(&name), &partial.join(&name)).map_err(ReportError::at(&partial))?;
        }
        disk::rename(&partial, &copy).map_err(ReportError::at(&partial))?;
    }
    Ok(Held::take(&copy)?)
}

/// A survey that was only looked at is finished still.
pub(super) fn drop_if_unchanged(survey: &Held) -> Result<(), Failure> {
    let copy = survey.join(REOPENED);
    let said = |path: &Path| {
        let answers = Answers::load_filed(path).ok()?;
        Some(answers.iter().map(|(key, one)| (key.clone(), one.value.clone(), one.note.clone())).collect::<Vec<_>>())
    };
    let is_answered_alike =
        said(&copy.join(PROGRESS)).is_none_or(|now| Some(now) == said(&survey.join(EVIDENCE).join(ANSWERS)));
    if copy.exists() && is_answered_alike && work_in(&copy)? == work_in(survey)? {
        let partial = disk::partial(&copy);
        disk::rename(&copy, &partial).map_err(ReportError::at(&copy))?;
        folder::remove(&partial)?;
    }
    Ok(())
}

/// The record that stood moves to `earlier`, with all of its evidence.
pub(super) fn replace_by_copy(survey: &Held) -> Result<(), Failure> {
    survey.replace_by_reopened()?;
    Ok(manifest::write(survey)?)
}
