//! What a page may ask of the bench. It names rigs and reports from lists, and never gives a path or a command.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

use super::desk::{Confirmation, Station, Task};
use super::reports;
use crate::bench::Rig;
use crate::job::resume;
use crate::job::run::{self, Prepared};
use crate::job::{Failure, outlook, rigs};
use crate::report::folder;
use crate::runner::cost::Cost;
use crate::runner::selection::{EVERYTHING, Selection};
use crate::signal::Channel;
use crate::sim::faults;
use crate::survey;
use crate::verdict::requirements;

pub(super) const SHIP_UPLOAD: &str = "ship.yaml";

/// A task, with the rig that it is for and that rig's name.
pub(super) type Order = (String, Rig, Task);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Listen {
    rig: Option<String>,
    channel: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RunOrder {
    rig: Option<String>,
    #[serde(default)]
    req: Vec<String>,
    #[serde(default)]
    contained: bool,
    fault: Option<String>,
    /// The name of a report to go on with.
    resume: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Survey {
    ship: Option<ShipFile>,
    /// Names among the reports.
    from: Option<String>,
    resume: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum ShipFile {
    Uploaded,
    Example,
}

/// The file is read afresh each time, so a gain that was just edited takes effect.
pub(super) fn offered(station: &Station, name: Option<&str>) -> Result<(String, Rig), Failure> {
    let names = station.read(|desk| desk.state.rigs.clone());
    let found = names.iter().find(|offered| name.is_none_or(|name| name == *offered));
    let name = found.ok_or_else(|| Failure::Usage(format!("this station offers only {}", names.join(", "))))?;
    let rig = rigs::find(name)?;
    rig.check_power()?;
    Ok((name.clone(), rig))
}

impl Listen {
    pub fn order(self, station: &Station) -> Result<Order, Failure> {
        let (name, rig) = offered(station, self.rig.as_deref())?;
        let find = |wanted: String| {
            let found = Channel::searched().into_iter().find(|channel| channel.to_string() == wanted);
            found.ok_or(Failure::Usage(format!("there is no channel {wanted:?}")))
        };
        let task = Task::Listen { rig: Box::new(rig.clone()), channel: self.channel.map(find).transpose()? };
        Ok((name, rig, task))
    }
}

impl RunOrder {
    /// Where no rig is named, it is the first on offer that has something selected.
    fn prepare(&self, station: &Station, selection: Selection) -> Result<(String, Prepared), Failure> {
        let rig = match &self.rig {
            Some(name) => Some(offered(station, Some(name))?.0),
            None => station.read(|desk| (desk.state.rigs.len() == 1).then(|| desk.state.rigs[0].clone())),
        };
        let request = run::Request { rig, selection, fault: self.fault.clone(), ..run::Request::default() };
        let first = run::plan(&request)?.into_iter().next().ok_or(Failure::Usage("nothing selected applies".into()))?;
        Ok((first.name.clone(), first))
    }

    fn selection(&self) -> Selection {
        Selection { requirements: self.req.clone(), ..Selection::default() }
    }

    pub fn order(self, station: &Station) -> Result<Order, Failure> {
        if let Some(report) = &self.resume {
            let ((name, rig), out) = (offered(station, self.rig.as_deref())?, reports::find(report, &station.reports)?);
            let resumed = Box::new(resume::prepare(folder::Held::take(&out)?, Some(&name), None)?);
            let confirmation = Confirmation::of(&resumed.rest, self.contained, station);
            return Ok((name, rig, Task::Resume { resumed, confirmation, out }));
        }
        let (name, prepared) = self.prepare(station, self.selection())?;
        let (rig, confirmation) = (prepared.job.rig.clone(), Confirmation::of(&prepared, self.contained, station));
        Ok((name, rig, Task::Run { prepared: Box::new(prepared), confirmation }))
    }

    /// Every requirement that the unit has, and what the selected ones would take.
    pub fn outlook(self, station: &Station) -> Result<Value, Failure> {
        let (_, chosen) = self.prepare(station, self.selection())?;
        let (_, all) = self.prepare(station, Selection { tags: Some(EVERYTHING.into()), ..Selection::default() })?;
        let [selected, possible] = [&chosen, &all].map(|one| one.job.best_outlook(one.answers.keys()));
        let usual = self.prepare(station, Selection::default())?.1.job.chosen;
        let left_out = usual.omitted.iter().filter(|one| one.applies).flat_map(|one| &one.requirements);
        let applicable: Vec<&String> = usual.plans.iter().flat_map(|plan| &plan.requirements).chain(left_out).collect();
        let rows = requirements().iter().filter_map(|requirement| {
            let own: Vec<_> = possible.iter().filter(|one| one.requirements.contains(&requirement.id)).collect();
            (!own.is_empty()).then(|| {
                json!({
                    "id": requirement.id,
                    "title": requirement.title,
                    "applies": applicable.contains(&&requirement.id),
                    "cost": own.iter().map(|one| one.cost).sum::<Cost>(),
                    "needs_person": own.iter().any(|one| one.needs_person),
                    "obstacle": own.iter().find_map(|one| one.obstacles.first()).map(|text| super::state::for_a_page(text)),
                })
            })
        });
        let rig = &chosen.job.rig;
        let own_faults = faults::of(rig).into_iter().filter(|_| rig.is_virtual());
        Ok(json!({
            "requirements": rows.collect::<Vec<_>>(),
            "scenarios": selected.len(),
            "blocked": selected.iter().filter(|one| !one.obstacles.is_empty()).count(),
            "cost": outlook::total(&selected).to_string(),
            "containment": rig.containment,
            "is_virtual": rig.is_virtual(),
            "faults": own_faults.map(|fault| (fault.name, fault.description)).collect::<BTreeMap<_, _>>(),
        }))
    }
}

impl Survey {
    pub fn order(self, station: &Station) -> Result<Order, Failure> {
        let names = station.read(|desk| desk.state.rigs.clone());
        let name = if let [only] = &names[..] { only.clone() } else { faults::SHIP.into() };
        let find =
            |report: &Option<String>| report.as_ref().map(|name| reports::find(name, &station.reports)).transpose();
        let ship = match self.ship {
            Some(ShipFile::Uploaded) => Some(station.uploads.path().join(SHIP_UPLOAD)),
            Some(ShipFile::Example) => {
                let path = station.uploads.path().join("example.yaml");
                folder::write(&path, include_str!("../../rigs/ships/example.yaml"))?;
                Some(path)
            }
            None => None,
        };
        let resumed = find(&self.resume)?;
        if resumed.as_ref().is_some_and(|folder| !reports::is_survey(folder)) {
            return Err(Failure::Usage("that report is not a survey".into()));
        }
        let request = survey::Request {
            rig: Some(name.clone()),
            ship,
            from: find(&self.from)?,
            reopens: resumed.is_some(),
            out: Some(resumed.unwrap_or_else(|| folder::unused_name(&station.reports, "survey-"))),
            ..survey::Request::default()
        };
        Ok((name.clone(), rigs::find(&name)?, Task::Survey(Box::new(request))))
    }
}
