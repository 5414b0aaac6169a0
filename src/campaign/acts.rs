//! What a person enters in the log: a modification, a result that is set aside, and a review.

use chrono::{DateTime, Utc};
use sha2::{Digest, Sha256};

use super::lock::Lock;
use super::log::{Event, Modification, Review, SetAside};
use super::results::{Outcome, Results};
use super::sitting::named;
use super::{Campaign, report, verify};
use crate::job::Failure;
use crate::text::hex;
use crate::verdict::Verdict;

const LONGEST_TEXT: usize = 2000;

/// What was typed for an option, which must say something.
pub(super) fn required(option: &str, typed: &str) -> Result<String, Failure> {
    match typed.trim() {
        "" => Err(Failure::Usage(format!("{option} must not be empty"))),
        text if text.chars().count() > LONGEST_TEXT => {
            Err(Failure::Usage(format!("{option} has more than {LONGEST_TEXT} characters")))
        }
        text => Ok(text.into()),
    }
}

pub(crate) struct Fix<'a> {
    pub sample: Option<&'a str>,
    pub note: &'a str,
    pub by: Option<&'a str>,
    pub firmware: Option<&'a str>,
    pub repeat: &'a [String],
}

/// Which results are to be set aside: those of some requirements that did not pass, or any of one sitting.
pub(crate) struct Discard<'a> {
    pub sample: Option<&'a str>,
    pub requirements: &'a [String],
    pub temperature_c: Option<f64>,
    pub sitting: Option<u32>,
    pub by: &'a str,
    pub reason: &'a str,
}

impl Campaign {
    /// Gives the sample's new state, and the results as they then are.
    pub fn modify(&mut self, fix: &Fix) -> Result<(u32, Results), Failure> {
        let optional = |option, typed: Option<&str>| typed.map(|typed| required(option, typed)).transpose();
        let modification = Modification {
            sample: self.sample(fix.sample)?,
            note: required("--note", fix.note)?,
            by: optional("--by", fix.by)?.unwrap_or_default(),
            firmware: optional("--firmware", fix.firmware)?,
            repeat: fix.repeat.into(),
        };
        let (sample, _held) = (modification.sample.clone(), self.hold_sample(&modification.sample)?);
        named(&self.results()?, &sample, fix.repeat)?;
        let (lock, state) = (self.hold_the_record()?, self.modifications(&sample).count() as u32);
        let is_untried = self.sittings().all(|began| began.sample != sample || began.modification < state);
        if is_untried && self.modifications(&sample).next_back() == Some(&modification) {
            return Err(Failure::Usage(format!(
                "that is modification {state} of sample {sample}, which is recorded already"
            )));
        }
        self.log.add(Event::Modified(modification), &lock)?;
        drop(lock);
        Ok((state + 1, report::write_draft(self)?))
    }

    /// Gives how many were set aside, and the results as they then are.
    pub fn set_aside(&mut self, discard: &Discard) -> Result<(usize, Results), Failure> {
        let (by, reason) = (required("--by", discard.by)?, required("--reason", discard.reason)?);
        let sitting = self.sittings().find(|began| Some(began.number) == discard.sitting);
        let sample = self.sample(discard.sample.or(sitting.map(|began| began.sample.as_str())))?;
        let (_held, all) = (self.hold_sample(&sample)?, self.results()?);
        let is_meant = |one: &&Outcome| {
            discard.sitting.map_or(one.record.verdict != Verdict::Pass, |number| number == one.sitting)
        };
        let results: Vec<_> = (named(&all, &sample, discard.requirements)?.into_iter())
            .filter(|row| discard.temperature_c.is_none_or(|c| row.planned.held.temperature_c == Some(c)))
            .flat_map(|row| row.standing().filter(is_meant).map(|one| (one.sitting, row.planned.test.clone())))
            .collect();
        let count = results.len();
        if count == 0 {
            return Err(Failure::Usage(format!(
                "sample {sample} has no such result that stands, so nothing was set aside"
            )));
        }
        let lock = self.hold_the_record()?;
        self.log.add(Event::SetAside(SetAside { by, reason, results }), &lock)?;
        drop(lock);
        Ok((count, report::write_draft(self)?))
    }

    pub fn review(&mut self, by: &str) -> Result<Results, Failure> {
        let (by, _held) = (required("--by", by)?, self.hold_everything()?);
        if self.results()?.rows.iter().all(|row| row.outcomes.is_empty()) {
            return Err(Failure::Usage("there is no result to review yet".into()));
        }
        let (lock, review) = (self.hold_the_record()?, Review { by, digest: self.digest() });
        if self.valid_review().is_none_or(|(_, earlier)| *earlier != review) {
            self.log.add(Event::Reviewed(review), &lock)?;
        }
        drop(lock);
        report::write_draft(self)
    }

    /// Keeps every sample off the benches, and makes sure that the record is as it was written.
    pub(super) fn hold_everything(&mut self) -> Result<Vec<Lock>, Failure> {
        let ids: Vec<String> = self.plan.samples.iter().map(|sample| sample.id.clone()).collect();
        let locks = ids.iter().map(|id| self.hold_sample(id)).collect::<Result<_, _>>()?;
        drop(self.hold_the_record()?);
        match verify::campaign(&self.folder)?.mismatches.first() {
            Some(mismatch) => Err(Failure::Usage(format!("{mismatch}; `gmdss-rig verify` says more"))),
            None => Ok(locks),
        }
    }

    /// That of all that a report is made from. The log's latest entry covers those before it, and their sittings.
    pub(super) fn digest(&self) -> String {
        let mut entries = self.log.entries.iter();
        let latest = entries.rfind(|entry| !matches!(entry.event, Event::Reviewed(_) | Event::Issued(_)));
        let texts = [latest.map_or("", |entry| &entry.hash), &self.plan.text, &self.details.text].map(str::as_bytes);
        let parts = texts.into_iter().chain(self.details.pictures.values().map(|picture| &picture.bytes[..]));
        hex(&parts.fold(Sha256::new(), |all, part| all.chain_update(Sha256::digest(part))).finalize())
    }

    /// The latest, with its time. It is valid if its digest is still the campaign's.
    pub(super) fn latest_review(&self) -> Option<(DateTime<Utc>, &Review)> {
        self.log.entries.iter().rev().find_map(|entry| match &entry.event {
            Event::Reviewed(review) => Some((entry.time, review)),
            _ => None,
        })
    }

    pub(super) fn valid_review(&self) -> Option<(DateTime<Utc>, &Review)> {
        self.latest_review().filter(|(_, review)| review.digest == self.digest())
    }

    /// How far the review and the issues have got.
    pub fn standing_in_words(&self) -> String {
        let review = match (self.latest_review(), self.valid_review()) {
            (_, Some((time, review))) => format!("Reviewed by {} on {}.", review.by, time.date_naive()),
            (Some((_, review)), None) => {
                format!("The review by {} is void, as the campaign has changed since.", review.by)
            }
            (None, None) => "It has not been reviewed.".into(),
        };
        match self.log.issues().next_back() {
            Some((entry, issue)) => {
                let since = if issue.digest == self.digest() { "" } else { ", and does not have the later changes" };
                format!("{review} Issue {} is dated {}{since}.", issue.number, entry.time.date_naive())
            }
            None => format!("{review} No report has been issued."),
        }
    }
}
