//! A type approval: many sittings on several samples, under one record to which things are only ever added.
//!
//! The log says what was done, and each sitting is an ordinary run. Everything else is derived from those two.

pub(crate) mod acts;
mod details;
pub(crate) mod grid;
pub(crate) mod issue;
mod lock;
mod log;
pub(crate) mod plan;
pub(crate) mod report;
mod results;
mod schedule;
mod signature;
pub(crate) mod sitting;
#[cfg(test)]
mod tests;
pub(crate) mod verify;

use std::path::{Path, PathBuf};

use self::details::Details;
use self::log::{Began, Event, Log, Modification};
use self::plan::Plan;
use crate::job::Failure;
use crate::report::folder;
use crate::text::{LARGEST_SETTINGS_BYTES, suggestion};

/// It is written last, and shows that the folder holds a campaign.
const MARK: &str = "campaign.json";
const PLAN: &str = "plan.yaml";
const DETAILS: &str = "details.yaml";
const SITTINGS: &str = "sittings";
const FORMAT: u32 = 1;

#[derive(serde::Serialize, serde::Deserialize)]
struct Mark {
    format: u32,
}

pub(crate) struct Campaign {
    pub folder: PathBuf,
    pub plan: Plan,
    details: Details,
    log: Log,
}

pub(crate) fn is_in(folder: &Path) -> bool {
    folder.join(MARK).is_file()
}

/// Makes a campaign from a shipped plan, or from a file.
pub(crate) fn create(folder: &Path, plan: &str) -> Result<Campaign, Failure> {
    let plan = Plan::find(plan)?;
    schedule::check(&plan)?;
    // What a cut-off attempt has left is no obstacle.
    let is_ours = |name: &str| [PLAN, DETAILS, MARK, log::FOLDER].contains(&name.trim_end_matches(".partial"));
    let names: Vec<String> = (folder.read_dir().into_iter().flatten().flatten())
        .map(|one| one.file_name().to_string_lossy().into())
        .collect();
    let is_cut_off =
        folder.join(log::FOLDER).is_dir() && Log::count(folder) <= 1 && names.iter().all(|name| is_ours(name));
    if is_in(folder) {
        return Err(Failure::Usage(format!("{} is a campaign already", folder.display())));
    } else if !names.is_empty() && !is_cut_off {
        return Err(Failure::Usage(format!("{} is not empty; a campaign needs a folder of its own", folder.display())));
    }
    Log::begin(folder, Event::Created { plan: plan.text.clone() })?;
    folder::write(&folder.join(PLAN), &plan.text)?;
    folder::write(&folder.join(DETAILS), Details::template(&plan))?;
    folder::write_json(&folder.join(MARK), &Mark { format: FORMAT })?;
    Campaign::open(folder)
}

impl Campaign {
    pub fn open(folder: &Path) -> Result<Self, Failure> {
        check_format(folder)?;
        let read = |name: &str| {
            let path = folder.join(name);
            crate::text::read(&path, LARGEST_SETTINGS_BYTES).map(|text| (text, path.display().to_string()))
        };
        let ((plan, plan_file), (details, details_file)) = (read(PLAN)?, read(DETAILS)?);
        let plan = Plan::parse(&plan, &plan_file)?;
        let details = Details::parse(&details, &details_file, &plan, folder)?;
        let campaign = Self { folder: folder.into(), plan, details, log: Log::read(folder)? };
        let stray = campaign.sittings().find(|began| campaign.plan.samples.iter().all(|one| one.id != began.sample));
        match stray {
            Some(began) => Err(Failure::Usage(format!(
                "{plan_file}: sample {} has been tested, so it must stay among the samples",
                began.sample
            ))),
            None => Ok(campaign),
        }
    }

    /// The one that was typed, or else the plan's first.
    fn sample(&self, typed: Option<&str>) -> Result<String, Failure> {
        let ids = || self.plan.samples.iter().map(|sample| sample.id.as_str());
        let found = ids().find(|id| typed.is_none_or(|typed| typed.trim().eq_ignore_ascii_case(id)));
        found.map(String::from).ok_or_else(|| {
            let (typed, all) = (typed.unwrap_or_default(), ids().collect::<Vec<_>>().join(", "));
            Failure::Usage(format!("the plan has no sample \"{typed}\", only {all}{}", suggestion(typed, ids())))
        })
    }

    fn sittings(&self) -> impl DoubleEndedIterator<Item = &Began> {
        self.log.events().filter_map(|event| if let Event::Began(began) = event { Some(began) } else { None })
    }

    fn sitting_folder(&self, number: u32) -> PathBuf {
        self.folder.join(SITTINGS).join(number.to_string())
    }

    /// A sample's, in order. The first brought it to state 1.
    fn modifications<'a>(&'a self, sample: &'a str) -> impl DoubleEndedIterator<Item = &'a Modification> {
        self.log.events().filter_map(move |event| match event {
            Event::Modified(modification) if modification.sample == sample => Some(modification),
            _ => None,
        })
    }

    /// As far as any modification or sitting has said.
    fn firmware(&self, sample: &str) -> Option<&str> {
        self.log.events().rev().find_map(|event| match event {
            Event::Modified(modification) if modification.sample == sample => modification.firmware.as_deref(),
            Event::Began(began) if began.sample == sample => Some(&*began.firmware).filter(|text| !text.is_empty()),
            _ => None,
        })
    }
}

fn check_format(folder: &Path) -> Result<(), Failure> {
    let shown = folder.display();
    match folder::load_json::<Mark>(&folder.join(MARK))? {
        Some(Mark { format: FORMAT }) => Ok(()),
        Some(Mark { format }) => {
            Err(Failure::Usage(format!("{shown} has format {format}, and this release reads format {FORMAT}")))
        }
        None => Err(Failure::Usage(format!(
            "{shown} is not a campaign; make one with gmdss-rig campaign new {shown} --plan epirb-fgb"
        ))),
    }
}
