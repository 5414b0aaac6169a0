//! `run`

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::console::Console;
use super::job::{Job, summarise};
use super::{Exit, Failure, arguments, print, rigs};
use crate::bench::operator::{Answers, terminal};
use crate::bench::rig::Containment;
use crate::bench::{Clearance, Question, QuestionKind, Resources, Rig};
use crate::report::coverage::Covered;
use crate::report::folder;
use crate::runner::features;
use crate::runner::selection::{Selection, id_matches};
use crate::sim::faults::{self, Fault, RIGS};
use crate::text::suggestion;
use crate::verdict::record::Run;
use crate::verdict::{Limits, Verdict, requirements};

struct Prepared {
    name: String,
    job: Job,
    answers: Answers,
    fault: Option<Fault>,
}

pub(super) fn run(options: &arguments::Run) -> Exit {
    let has_fault = |rig: &&str| options.fault.as_ref().is_none_or(|fault| faults::find(fault, rig).is_some());
    let names: Vec<&str> =
        options.rig.as_deref().map_or(RIGS.into_iter().filter(has_fault).collect(), |name| vec![name]);
    if names.is_empty() {
        let (fault, known) =
            (options.fault.clone().unwrap_or_default(), faults::FAULTS.iter().map(|listing| listing.name));
        return Err(Failure::Usage(format!(
            "there is no fault \"{fault}\" (see `gmdss-rig list faults`){}",
            suggestion(&fault, known)
        )));
    }
    let mut prepared: Vec<Prepared> = names.iter().map(|name| prepare(name, options)).collect::<Result<_, _>>()?;
    check_selection(&prepared, options)?;
    prepared.retain(|one| one.job.chosen.matched && (options.rig.is_some() || !one.job.chosen.plans.is_empty()));
    super::catch_signals()?;
    let out = options.out.clone().unwrap_or_else(|| rigs::new_folder(""));
    if let (Some(_), Some(one)) = (&options.rig, prepared.pop_if(|_| options.rig.is_some())) {
        if let Some(reason) = one.job.chosen.excluded_because.as_ref().filter(|_| one.job.chosen.plans.is_empty()) {
            print(format!("Nothing selected applies: {reason}."));
        }
        let run = carry_out(one, &out, options.contained, String::new())?;
        summarise(&run, &out);
        return Ok(run.verdict.exit_code());
    }
    let runs = carry_out_all(prepared, &out)?;
    let verdict = Verdict::worst(runs.iter().map(|(_, run)| run.verdict));
    print("");
    for (name, run) in &runs {
        print(format!(
            "{:<14}{name}: {}; {}",
            run.verdict.to_string(),
            folder::tally(run),
            Covered::by(run).headline()
        ));
    }
    print(format!(
        "\n{} (simulated).\nReport: {}",
        verdict.to_string().to_uppercase(),
        folder::write_index(&out, &runs)?.display()
    ));
    Ok(verdict.exit_code())
}

fn prepare(name: &str, options: &arguments::Run) -> Result<Prepared, Failure> {
    let rig = rigs::find_with(name, options.receiver)?;
    rig.check_power()?;
    let fault = rigs::fault(options.fault.as_deref(), &rig)?;
    let sources = match &options.features[..] {
        [] => features::built_in(false),
        folders => folders.iter().map(|folder| features::read(folder)).collect::<Result<Vec<_>, _>>()?.concat(),
    };
    let (mut limits, text) =
        Limits::load(options.limits.clone().or(rig.limits.as_ref().map(|path| rig.beside(path))).as_deref())?;
    limits.rule = options.decision_rule.unwrap_or(limits.rule);
    let selection =
        Selection { requirements: options.requirements.clone(), tags: options.tags.clone(), shard: options.shard };
    let given = rigs::answers(options.answers.as_ref(), &rig)?;
    let mut job = Job::plan(rig, sources, selection, (limits, text))?;
    if let Some(answers) = &given {
        // A file that was written for the shipped features stays good beside a user's own.
        answers.check(
            &[
                job.questions.clone(),
                super::list::questions(false)?.into_iter().map(|question| (question.key, question.kind)).collect(),
            ]
            .concat(),
        )?;
    }
    let answers = match given {
        None if job.rig.is_virtual() => Answers::parse(rigs::VIRTUAL_ANSWERS, Path::new("virtual.yaml"))?,
        given => given.unwrap_or_default(),
    };
    job.setup.receiver_model = options.receiver;
    job.setup
        .remarks
        .extend(options.fault.iter().map(|fault| format!("The virtual unit was given the fault \"{fault}\".")));
    Ok(Prepared { name: name.into(), job, answers, fault })
}

/// A mistyped id beside good ones would otherwise go unnoticed, and its requirement untested.
fn check_selection(prepared: &[Prepared], options: &arguments::Run) -> Result<(), Failure> {
    let all_ids = |one: &Prepared| {
        let omitted = one
            .job
            .chosen
            .omitted
            .iter()
            .filter(|omitted| !omitted.reason.contains("another kind"))
            .flat_map(|omitted| &omitted.requirements);
        one.job.chosen.plans.iter().flat_map(|plan| &plan.requirements).chain(omitted).cloned().collect::<Vec<String>>()
    };
    let ids: Vec<String> = prepared.iter().flat_map(all_ids).collect();
    if let Some(wanted) = options.requirements.iter().find(|wanted| !ids.iter().any(|id| id_matches(wanted, id))) {
        let is_known = requirements().iter().any(|requirement| id_matches(wanted, &requirement.id));
        let hint =
            if is_known { " for this kind of unit".into() } else { suggestion(wanted, ids.iter().map(String::as_str)) };
        return Err(Failure::Usage(format!("--req {wanted} matches no scenario{hint}")));
    }
    let has_work =
        |one: &Prepared| one.job.chosen.matched && (options.shard.is_none() || !one.job.chosen.plans.is_empty());
    match (prepared.iter().any(has_work), prepared.iter().any(|one| one.job.chosen.matched)) {
        (true, _) => Ok(()),
        (false, true) => Err(Failure::Usage(
            "this shard matches no scenario, as the selection has fewer scenarios than shards".into(),
        )),
        (false, false) => Err(Failure::Usage("the selection matches no scenario".into())),
    }
}

fn confirm(rig: &Rig, by_option: bool) -> Result<bool, Failure> {
    if by_option || rig.is_virtual() || rig.containment == Containment::None || !terminal::is_attended() {
        return Ok(by_option || rig.is_virtual());
    }
    let place = if rig.containment == Containment::Screened {
        "shut in a screened enclosure"
    } else {
        "on a dummy load, with every antenna disconnected"
    };
    let question =
        Question::new("", &format!("This run may start real alerts. Is the unit {place}?"), QuestionKind::YesOrNo);
    Ok(terminal::ask(&question, &mut || Ok(()))
        .map_err(|stop| Failure::Bench(stop.to_string()))?
        .is_some_and(|answer| answer.is_yes()))
}

fn carry_out(
    Prepared { mut job, answers, fault, .. }: Prepared,
    out: &Path,
    contained: bool,
    prefix: String,
) -> Result<Run, Failure> {
    let clearance = Clearance { declared: job.rig.containment, confirmed: confirm(&job.rig, contained)? };
    job.setup.resources = Resources::new(clearance, job.rig.is_virtual() || terminal::is_attended(), answers.keys());
    match job.connect(answers, fault, false) {
        // The other run may be writing to this very folder.
        Err(busy @ Failure::Driver(crate::bench::drivers::DriverError::Busy(_))) => Err(busy),
        equipment => job.execute(
            equipment,
            Console { folder: out.into(), prefix, shows_steps: !job.rig.is_virtual(), shows_results: true },
        ),
    }
}

/// The virtual benches, as many at a time as there are cores.
fn carry_out_all(prepared: Vec<Prepared>, out: &Path) -> Result<Vec<(String, Run)>, Failure> {
    let (waiting, done) = (Mutex::new(prepared.into_iter().enumerate()), Mutex::new(Vec::new()));
    let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from).min(RIGS.len()) {
            scope.spawn(|| {
                while let Some((place, one)) = next() {
                    let name = one.name.clone();
                    let run = carry_out(one, &out.join(&name), true, format!("{name}: "));
                    done.lock().unwrap_or_else(PoisonError::into_inner).push((place, run.map(|run| (name, run))));
                }
            });
        }
    });
    let mut done = done.into_inner().unwrap_or_else(PoisonError::into_inner);
    done.sort_by_key(|(place, _)| *place);
    done.into_iter().map(|(_, run)| run).collect()
}
