//! Going on with a run after a crash or a Stop.

use std::path::{Path, PathBuf};

use super::run::{Prepared, UNSTARTED};
use super::{Failure, Front, Job, Origin, rigs, stretches};
use crate::bench::safety::lock::BenchLock;
use crate::bench::safety::{Clearance, stand_down};
use crate::report::folder::{self, EVIDENCE, Held, PROGRESS};
use crate::runner::features::Plan;
use crate::runner::selection::Selection;
use crate::verdict::record::Run;

/// What is left of a run, checked and ready. Its folder is held, but nothing has been moved or opened yet.
pub(crate) struct Resumed {
    pub rest: Prepared,
    /// The whole of it, as it was first planned.
    whole: Job,
    out: Held,
}

/// Whether a folder holds one run, rather than one for each of several benches.
pub(crate) fn holds_a_run(out: &Path) -> bool {
    !stretches::folders(out).is_empty()
}

/// Whether the run in a folder tested the unit of a rig.
pub(crate) fn is_of(out: &Path, rig: &crate::bench::Rig) -> bool {
    let tested = stretches::folders(out)
        .first()
        .and_then(|first| crate::bench::Rig::load(&first.join(EVIDENCE).join("rig.yaml")).ok());
    tested.is_some_and(|tested| tested.unit == rig.unit && tested.is_virtual() == rig.is_virtual())
}

/// How to go on with what a folder holds, if that is a survey which has not ended.
pub(crate) fn unfinished_survey(out: &Path) -> Option<String> {
    (out.join(PROGRESS).exists() || out.join(folder::REOPENED).exists()).then(|| {
        format!(
            "It is a survey that has not ended. To go on, give its command again: gmdss-rig survey --out {}",
            out.display()
        )
    })
}

/// The folder itself, or else that of each bench in it, with its name there.
pub(crate) fn runs_in(out: &Held) -> Result<Vec<(String, PathBuf)>, Failure> {
    if out.join(UNSTARTED).exists() && !holds_a_run(out) {
        return Err(Failure::Usage(format!("{} holds no run, as that was cut off before it began", out.display())));
    }
    // A crash may have left a bench's files half moved.
    for name in crate::rig::UnitType::all_virtual_rigs().iter().filter(|name| out.join(name).is_dir()) {
        Held::take(&out.join(name))?;
    }
    Ok(folder::reports_in(out)?)
}

/// Without `rig` and `answers`, it takes those that the run began with.
pub(crate) fn prepare(out: Held, rig: Option<&str>, answers: Option<&Path>) -> Result<Resumed, Failure> {
    let refusal = |why: &str| Failure::Usage(format!("{} cannot be resumed: {why}", out.display()));
    let Some(first) = stretches::folders(&out).into_iter().next() else {
        let advice = unfinished_survey(&out).map_or(String::new(), |advice| format!(". {advice}"));
        return Err(refusal(&format!("it holds no run{advice}")));
    };
    let (whole, records) = (Job::restore(&first.join(EVIDENCE))?, stretches::records(&out)?);
    if !stretches::are_untouched(&out)? {
        return Err(refusal("it does not match its manifest; `gmdss-rig verify` says how"));
    } else if stretches::is_merged(&out) {
        return Err(refusal("it is merged from shards; resume each of those, and merge them again"));
    } else if !whole.setup.selection.listed.is_empty() {
        return Err(refusal("it is a sitting of a campaign; go on with `gmdss-rig campaign run`"));
    } else if records.iter().any(|(_, run)| run.sent_real_alert) {
        return Err(refusal("its unit sent a real alert"));
    }
    let began = whole.setup.origin.clone();
    let name = rig.map(String::from).or(began.as_ref().map(|origin| origin.rig.clone()));
    let origin = Origin {
        rig: name.ok_or_else(|| refusal("it does not say which rig file it used; give --rig"))?,
        answers: answers.map(PathBuf::from).or(began.as_ref().and_then(|origin| origin.answers.clone())),
        fault: began.and_then(|origin| origin.fault),
    };
    let bench = whole.setup.labels.apply(rigs::find_with(&origin.rig, whole.setup.receiver_model)?);
    rigs::check(&bench, whole.setup.selection.conditions)?;
    let is_done = |plan: &Plan| records.iter().any(|(_, run)| stretches::is_finished(plan, run));
    let finished = (0..).zip(&whole.chosen.plans).filter(|(_, plan)| is_done(plan)).map(|(place, _)| place).collect();
    let selection = Selection { finished, ..whole.setup.selection.clone() };
    let mut job =
        Job::plan(bench, whole.sources.clone(), selection, (whole.limits.clone(), whole.limits_text.clone()))?;
    if job.rig.unit != whole.rig.unit || job.blank_record().simulated != whole.blank_record().simulated {
        return Err(refusal(&format!("the unit in {} is not the one that it tested", origin.rig)));
    }
    job.setup.receiver_model = whole.setup.receiver_model;
    job.setup.labels = whole.setup.labels.clone();
    // Preparing it again could give it another build than the one that has been tested.
    let is_untested = !records.iter().flat_map(|(_, run)| &run.scenarios).any(|scenario| scenario.is_decided());
    let manner = whole.setup.resources.manner;
    job.setup.resources.manner = crate::bench::Manner { prepares: manner.prepares && is_untested, ..manner };
    job.setup.remarks.clone_from(&whole.setup.remarks);
    let is_proof = |run: &Run| run.remarks.iter().any(|remark| stand_down::is_proof_of_idleness(remark));
    let unproven = records.iter().rev().take_while(|(_, run)| run.incomplete || !is_proof(run));
    job.setup.resources.follows_a_break = unproven.into_iter().any(|(_, run)| run.incomplete);
    Ok(Resumed { rest: Prepared::new(job, origin)?, whole, out })
}

impl Resumed {
    pub fn carry_out(self, clearance: Clearance, front: &Front) -> Result<Run, Failure> {
        let Self { rest, whole, out } = self;
        let has_ended = stretches::records(&out)?.last().is_some_and(|(_, run)| !run.incomplete);
        let is_done = has_ended && rest.job.chosen.plans.is_empty();
        if is_done && stretches::is_run(&out) {
            folder::seal_if_open(&out)?;
            return Ok(folder::load(&out)?);
        } else if !is_done {
            // A bench that is in use leaves the folder as it was.
            drop(BenchLock::take(&rest.job.rig)?);
            if stretches::is_run(&out) {
                out.move_to_first_part()?;
            }
            stretches::derive(&whole, &out)?;
            let next = Held::take(&stretches::part(&out, stretches::folders(&out).len() + 1))?;
            rest.carry_out(&next, clearance, front)?;
        }
        stretches::derive(&whole, &out)
    }
}
