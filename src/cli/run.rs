//! `run`

use std::collections::BTreeSet;
use std::path::Path;

use super::console::{self, summarise};
use super::{Exit, Failure, arguments, print, say};
use crate::bench::Resources;
use crate::bench::safety::{Clearance, containment};
use crate::job::run::{Prepared, Request, carry_out_all, plan};
use crate::job::{Front, Labels, outlook, resume};
use crate::operator::DisplayOnly;
use crate::report::coverage::Covered;
use crate::report::folder::{self, Held};
use crate::verdict::record::Run;
use crate::verdict::{Omission, Verdict};

pub(super) fn run(options: &arguments::RunOptions) -> Exit {
    if let Some(out) = &options.resume {
        return go_on(out, options);
    }
    let mut prepared = plan(&Request {
        rig: options.rig.clone(),
        selection: options.selection.clone().into(),
        features: options.selection.features.clone(),
        fault: options.fault.clone(),
        receiver: options.receiver,
        limits: options.limits.clone(),
        answers: options.answers.clone(),
        decision_rule: options.decision_rule,
        house_limits: options.house_limits.clone(),
        labels: Labels { firmware: options.firmware.clone(), serial: options.serial.clone() },
        stops_at_a_failure: options.fail_fast,
    })?;
    let warnings: BTreeSet<&String> = prepared.iter().flat_map(|one| &one.job.warnings).collect();
    warnings.iter().for_each(|warning| say(&format!("warning: {warning}")));
    let mut front = console::front(true);
    if options.selection.unattended {
        front.operator = std::sync::Arc::new(DisplayOnly(front.operator));
    }
    let left_out = prepared.iter().flat_map(|one| &one.job.chosen.omitted);
    for one in left_out.filter(|one| Omission::stored(&one.reason) == Omission::NeedsPerson) {
        print(format!("{:<14}{} [{}]: it needs a person", "left out", one.name, one.requirements.join(", ")));
    }
    super::catch_signals()?;
    let out = Held::given_or_new(options.out.as_deref(), "")?;
    if let Some(one) = prepared.pop_if(|_| options.rig.is_some()) {
        if let Some(reason) = one.job.chosen.excluded_because.as_ref().filter(|_| one.job.chosen.plans.is_empty()) {
            print(format!("Nothing selected applies: {reason}."));
        }
        let clearance = announce_and_clear(&one, options.contained, &front)?;
        let run = one.carry_out(&out, clearance, &front)?;
        summarise(&run, &out);
        return Ok(run.verdict.exit_code());
    }
    let outlook: Vec<_> = prepared.iter().flat_map(|one| one.job.best_outlook(one.answers.keys())).collect();
    say(&format!("On real benches this would take {}.", outlook::total(&outlook)));
    summarise_all(&carry_out_all(prepared, &out, &front)?, &out)
}

/// What it will cost is said before the containment is asked about.
pub(super) fn announce_and_clear(prepared: &Prepared, is_contained: bool, front: &Front) -> Result<Clearance, Failure> {
    let (rig, answered) = (&prepared.job.rig, prepared.answers.keys());
    let best = Clearance {
        declared: rig.containment,
        confirmed: is_contained || rig.is_virtual() || front.operator.is_present(),
    };
    let prospects =
        prepared.job.outlook(&Resources::new(best, rig.is_virtual() || front.operator.is_present(), answered));
    let subject = if rig.is_virtual() { "On a real bench this would take" } else { "This takes" };
    say(&format!("{subject} {}, besides the operator's time.", outlook::total(&prospects)));
    Ok(containment::clear(rig, is_contained, front.operator.as_ref())?)
}

fn go_on(out: &Path, options: &arguments::RunOptions) -> Exit {
    if !out.is_dir() {
        return Err(Failure::Usage(format!("{} cannot be resumed: there is no such folder", out.display())));
    }
    let held = Held::take(out)?;
    let (folders, front) = (resume::runs_in(&held)?, console::front(true));
    if folders.len() > 1 && options.rig.is_some() {
        return Err(Failure::Usage(format!("{} holds several runs, so --rig cannot be theirs", out.display())));
    }
    super::catch_signals()?;
    let finish = |folder: Held| {
        let shown = folder.display().to_string();
        let resumed = resume::prepare(folder, options.rig.as_deref(), options.answers.as_deref())?;
        say(&format!("Resuming {shown}. Scenarios left: {}.", resumed.rest.job.chosen.plans.len()));
        let clearance = announce_and_clear(&resumed.rest, options.contained, &front)?;
        resumed.carry_out(clearance, &front)
    };
    if folders.iter().any(|(name, _)| name.is_empty()) {
        let run = finish(held)?;
        summarise(&run, out);
        return Ok(run.verdict.exit_code());
    }
    let runs = folders.into_iter().map(|(name, folder)| Ok((name, finish(Held::take(&folder)?)?)));
    summarise_all(&runs.collect::<Result<Vec<_>, Failure>>()?, out)
}

fn summarise_all(runs: &[(String, Run)], out: &Path) -> Exit {
    let verdict = Verdict::worst(runs.iter().map(|(_, run)| run.verdict));
    print("");
    for (name, run) in runs {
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
        folder::write_index(out, runs)?.display()
    ));
    Ok(verdict.exit_code())
}
