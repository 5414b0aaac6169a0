//! The campaigns that a page may see and work on. It names them from a list, and never gives a path.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};

use super::desk::{Confirmation, Station, Task};
use super::state::for_a_page;
use super::tasks::{Order, offered};
use crate::campaign::{self, Campaign, sitting};
use crate::job::Failure;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SittingOrder {
    campaign: String,
    rig: Option<String>,
    sample: Option<String>,
    #[serde(default)]
    req: Vec<String>,
    #[serde(default)]
    endurance: bool,
    #[serde(default)]
    contained: bool,
}

/// Those that the station was given, or else those beside it and among its reports. Each has a name of its own.
fn all(station: &Station) -> Vec<(String, PathBuf)> {
    let inside =
        |folder: &Path| folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect::<Vec<_>>();
    let mut folders = station.campaigns.clone();
    if folders.is_empty() {
        folders = [inside(Path::new(".")), inside(&station.reports)].concat();
        folders.retain(|folder| campaign::is_in(folder) && !folder.is_symlink());
        folders.sort();
    }
    let mut named: Vec<(String, PathBuf)> = Vec::new();
    for folder in folders {
        let own =
            std::path::absolute(&folder).ok().and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
        let own = own.unwrap_or("campaign".into());
        let names = std::iter::once(own.clone()).chain((2..).map(|number: u32| format!("{own} ({number})")));
        named.extend(
            names.into_iter().find(|name| named.iter().all(|other| other.0 != *name)).map(|name| (name, folder)),
        );
    }
    named
}

pub(super) fn find(station: &Station, name: &str) -> Result<PathBuf, Failure> {
    let found = all(station).into_iter().find(|(own, _)| own == name);
    found.map(|(_, folder)| folder).ok_or_else(|| Failure::Usage(format!("{name:?} is not among the campaigns")))
}

/// Their names, and how far the chosen one, or else the first, has got.
pub(super) fn view(station: &Station, chosen: Option<&str>) -> Value {
    let all = all(station);
    let names: Vec<&String> = all.iter().map(|(name, _)| name).collect();
    let Some((name, folder)) = all.iter().find(|(name, _)| Some(name.as_str()) == chosen).or(all.first()) else {
        return json!({ "names": names });
    };
    match Campaign::open(folder).and_then(|campaign| Ok((campaign.status(&campaign.results()?), campaign.plan.like))) {
        Ok((status, like)) => {
            json!({ "names": names, "name": name, "status": status, "like": like, "has_draft": folder.join("report.pdf").exists() })
        }
        Err(failure) => json!({ "names": names, "name": name, "problem": for_a_page(&failure.to_string()) }),
    }
}

impl SittingOrder {
    pub fn order(self, station: &Station) -> Result<Order, Failure> {
        let (folder, (name, rig)) = (find(station, &self.campaign)?, offered(station, self.rig.as_deref())?);
        let (sample, requirements, skips_endurance) = (self.sample, self.req, !self.endurance);
        let request =
            sitting::Request { folder, rig: name.clone(), sample, requirements, skips_endurance, ..Default::default() };
        let sitting = Box::new(sitting::prepare(&request)?);
        if !sitting.has_work() {
            return Err(Failure::Usage(format!("nothing that was selected is open on sample {}", sitting.sample)));
        }
        let confirmation = Confirmation::of(&sitting.tests, self.contained, station);
        Ok((name, rig, Task::Sitting { sitting, confirmation }))
    }
}
