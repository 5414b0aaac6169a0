//! A run of selected scenarios, on one bench or on every virtual one.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::{Failure, Front, Job, Labels, Origin, rigs};
use crate::bench::equipment::Equipment;
use crate::bench::safety::Clearance;
use crate::bench::{Manner, Resources};
use crate::drivers::DriverError;
use crate::operator::Answers;
use crate::order::Order;
use crate::report::folder::{self, Held};
use crate::rig::ReceiverModel;
use crate::rig::UnitType;
use crate::runner::selection::{Selection, has_in_its_title, id_matches};
use crate::runner::{cost, features};
use crate::sim::design::Design;
use crate::sim::faults::{self, Fault};
use crate::text::suggestion;
use crate::verdict::record::Run;
use crate::verdict::{DecisionRule, Limits, requirements};

const FEW_SAMPLES: &str =
    "This demonstration keeps the samples of only one transmission of each signal. A run with --rig keeps more.";

/// In the folder of several benches, while some of theirs may still hold an earlier run.
pub(super) const UNSTARTED: &str = ".gmdss-rig.unstarted";

/// What is to be run.
#[derive(Default)]
pub(crate) struct Request {
    /// Without one, every built-in rig.
    pub rig: Option<String>,
    pub selection: Selection,
    /// Without any, the shipped ones.
    pub features: Vec<PathBuf>,
    pub fault: Option<String>,
    pub receiver: Option<ReceiverModel>,
    pub limits: Option<PathBuf>,
    pub answers: Option<PathBuf>,
    pub decision_rule: Option<DecisionRule>,
    pub house_limits: Option<PathBuf>,
    pub labels: Labels,
    pub stops_at_a_failure: bool,
}

/// One bench's run, checked and ready. Nothing has been opened yet.
pub(crate) struct Prepared {
    pub name: String,
    pub job: Job,
    pub answers: Answers,
    fault: Option<Fault>,
}

/// There is exactly one if the request names a rig.
pub(crate) fn plan(request: &Request) -> Result<Vec<Prepared>, Failure> {
    let has_fault = |rig: &&str| request.fault.as_ref().is_none_or(|fault| faults::find(fault, rig).is_some());
    let mut names: Vec<&str> = request
        .rig
        .as_deref()
        .map_or(UnitType::virtual_rigs().into_iter().filter(has_fault).collect(), |name| vec![name]);
    if names.is_empty() {
        names = UnitType::all_virtual_rigs().into_iter().filter(has_fault).collect();
    }
    if names.is_empty() {
        let (fault, known) =
            (request.fault.clone().unwrap_or_default(), faults::FAULTS.iter().map(|listing| listing.name));
        return Err(Failure::Usage(format!(
            "there is no fault \"{fault}\" (see `gmdss-rig list faults`){}",
            suggestion(&fault, known)
        )));
    }
    let mut prepared: Vec<Prepared> = names.iter().map(|name| prepare(name, request)).collect::<Result<_, _>>()?;
    check_selection(&prepared, request)?;
    for Prepared { job, .. } in &mut prepared {
        let (prepares, is_unattended) = (job.rig.prepare.is_some(), request.selection.unattended.is_some());
        let needs_life = is_unattended || prepares || job.rig.has_console();
        job.setup.resources.manner = Manner { prepares, needs_life, stops_at_a_failure: request.stops_at_a_failure };
        job.is_demonstration = request.rig.is_none()
            && request.fault.is_none()
            && request.features.is_empty()
            && request.selection == Selection::default();
        if job.is_demonstration {
            job.setup.remarks.push(FEW_SAMPLES.into());
        }
    }
    prepared.retain(|one| one.job.chosen.matched && (request.rig.is_some() || !one.job.chosen.plans.is_empty()));
    Ok(prepared)
}

pub(crate) fn prepare(name: &str, request: &Request) -> Result<Prepared, Failure> {
    let sources = match &request.features[..] {
        [] => features::built_in(false),
        folders => folders.iter().map(|folder| features::read(folder)).collect::<Result<Vec<_>, _>>()?.concat(),
    };
    prepare_from(name, request, sources)
}

/// The same with these features, whatever the request says.
pub(crate) fn prepare_from(name: &str, request: &Request, sources: Vec<features::Source>) -> Result<Prepared, Failure> {
    let rig = request.labels.apply(rigs::find_with(name, request.receiver)?);
    rigs::check(&rig, request.selection.conditions)?;
    let (mut limits, text) =
        Limits::load(request.limits.clone().or(rig.limits.as_ref().map(|path| rig.beside(path))).as_deref())?;
    limits.rule = request.decision_rule.unwrap_or(limits.rule);
    if let Some(path) = &request.house_limits {
        limits = limits.with_house(path)?;
    }
    let mut selection = request.selection.clone();
    if let Some(answered) = &mut selection.unattended {
        *answered = rigs::answers(request.answers.as_ref(), &rig)?.unwrap_or_default().keys();
    }
    if let Some(shard) = selection.shard {
        let whole = Job::plan(
            rig.clone(),
            sources.clone(),
            Selection { shard: None, tries: None, ..selection.clone() },
            (limits.clone(), None),
        )?;
        selection.dealt = Some(cost::deal(&whole.costs(), shard));
    }
    let mut job = Job::plan(rig, sources, selection, (limits, text))?;
    job.setup.receiver_model = request.receiver;
    job.setup.labels = request.labels.clone();
    job.setup.remarks.extend(job.warnings.iter().map(|warning| format!("Warning: {warning}")));
    job.setup
        .remarks
        .extend(request.fault.iter().map(|fault| format!("The virtual unit was given the fault \"{fault}\".")));
    Prepared::new(job, Origin { rig: name.into(), answers: request.answers.clone(), fault: request.fault.clone() })
}

/// A mistyped id beside good ones would otherwise go unnoticed, and its requirement untested.
pub(crate) fn check_selection(prepared: &[Prepared], request: &Request) -> Result<(), Failure> {
    let ids: Vec<String> = prepared.iter().flat_map(|one| one.job.chosen.requirements.clone()).collect();
    if let Some(wanted) =
        request.selection.requirements.iter().find(|wanted| !ids.iter().any(|id| id_matches(wanted, id)))
    {
        let is_known = requirements().iter().any(|requirement| id_matches(wanted, &requirement.id));
        let hint =
            if is_known { " for this kind of unit".into() } else { suggestion(wanted, ids.iter().map(String::as_str)) };
        return Err(Failure::Usage(format!("--req {wanted} matches no scenario{hint}")));
    }
    let titles = || {
        prepared.iter().flat_map(|one| {
            one.job
                .chosen
                .plans
                .iter()
                .map(|plan| &plan.name)
                .chain(one.job.chosen.omitted.iter().filter(|one| one.applies).map(|one| &one.name))
        })
    };
    if let Some(part) = request
        .selection
        .titles
        .iter()
        .find(|part| part.trim().is_empty() || !titles().any(|title| has_in_its_title(title, part)))
    {
        return Err(Failure::Usage(format!(
            "--scenario {part:?} matches no scenario{}",
            suggestion(part, titles().map(String::as_str))
        )));
    }
    let has_work = |one: &Prepared| {
        one.job.chosen.matched && (request.selection.shard.is_none() || !one.job.chosen.plans.is_empty())
    };
    match (prepared.iter().any(has_work), prepared.iter().any(|one| one.job.chosen.matched)) {
        (true, _) => Ok(()),
        (false, true) => Err(Failure::Usage(
            "this shard matches no scenario, as the selection has fewer scenarios than shards".into(),
        )),
        (false, false) => {
            let warning = prepared.iter().find_map(|one| one.job.warnings.last());
            let hint = warning.map_or(String::new(), |warning| format!(" ({warning})"));
            Err(Failure::Usage(format!("the selection matches no scenario{hint}")))
        }
    }
}

impl Prepared {
    pub(super) fn new(mut job: Job, origin: Origin) -> Result<Self, Failure> {
        let fault = rigs::fault(origin.fault.as_deref(), &job.rig)?;
        let given = rigs::answers(origin.answers.as_ref(), &job.rig)?;
        if let Some(answers) = &given {
            // A file that was written for the shipped features stays good beside a user's own.
            let shipped = rigs::shipped_questions(false)?.into_iter().map(|question| (question.key, question.kind));
            answers.check(&job.questions.iter().cloned().chain(shipped).collect::<Vec<_>>())?;
        }
        let answers = match given {
            None if job.rig.is_virtual() => Answers::parse(rigs::VIRTUAL_ANSWERS, Path::new("virtual.yaml"))?,
            given => given.unwrap_or_default(),
        };
        let absolute = |path: &Path| std::path::absolute(path).unwrap_or(path.into());
        let rig = if rigs::is_built_in(&origin.rig) {
            origin.rig.clone()
        } else {
            absolute(origin.rig.as_ref()).display().to_string()
        };
        job.setup.origin = Some(Origin { rig, answers: origin.answers.as_deref().map(absolute), fault: origin.fault });
        Ok(Self { name: origin.rig, job, answers, fault })
    }

    fn equip(&mut self, clearance: Clearance, front: &Front) {
        let has_person =
            self.job.rig.is_virtual() || front.operator.is_present() && self.job.setup.selection.unattended.is_none();
        let resources = &mut self.job.setup.resources;
        *resources = Resources {
            follows_a_break: resources.follows_a_break,
            manner: resources.manner,
            ..Resources::new(clearance, has_person, self.answers.keys())
        };
    }

    fn connect(&self, front: &Front) -> Result<Box<dyn Equipment>, Failure> {
        self.job.connect(self.answers.clone(), Design::shipped(self.fault), front.operator.clone())
    }

    pub fn carry_out(mut self, out: &Held, clearance: Clearance, front: &Front) -> Result<Run, Failure> {
        self.equip(clearance, front);
        match self.connect(front) {
            // That says nothing of this unit, so it displaces no earlier report.
            Err(busy @ Failure::Driver(DriverError::Busy(_))) => Err(busy),
            equipment => self.job.execute(equipment, out, front),
        }
    }
}

/// The virtual benches, as many at a time as there are cores. Each gets its folder first, so that a break loses none.
pub(crate) fn carry_out_all(prepared: Vec<Prepared>, out: &Held, front: &Front) -> Result<Vec<(String, Run)>, Failure> {
    let folders = prepared.iter().map(|one| Held::take_for_output(&out.join(&one.name)));
    let folders: Vec<Held> = folders.collect::<Result<_, _>>()?;
    out.clear_for_benches()?;
    let mut benches: Vec<(Prepared, Held)> = prepared.into_iter().zip(folders).collect();
    folder::write(&out.join(UNSTARTED), "")?;
    for (one, folder) in &mut benches {
        one.job.bench_name = Some(one.name.clone());
        one.equip(Clearance { declared: one.job.rig.containment, confirmed: true }, front);
        one.job.lay_out(folder)?;
    }
    folder::remove(&out.join(UNSTARTED))?;
    let (waiting, done) = (Mutex::new(benches.into_iter().enumerate()), Mutex::new(Vec::new()));
    let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from).min(UnitType::virtual_rigs().len()) {
            scope.spawn(|| {
                while let Some((place, (one, folder))) = next() {
                    let run = one.job.execute_laid_out(one.connect(front), &folder, front);
                    done.lock().unwrap_or_else(PoisonError::into_inner).push((place, run.map(|run| (one.name, run))));
                }
            });
        }
    });
    let mut done = done.into_inner().unwrap_or_else(PoisonError::into_inner);
    done.order_by_key(|(place, _)| *place);
    done.into_iter().map(|(_, run)| run).collect()
}
