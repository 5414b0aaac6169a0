//! `run`

use super::console::{self, summarise};
use super::{Exit, arguments, print};
use crate::job::rigs;
use crate::job::run::{Request, carry_out_all, plan};
use crate::report::coverage::Covered;
use crate::report::folder;
use crate::runner::selection::Selection;
use crate::verdict::Verdict;

pub(super) fn run(options: &arguments::Run) -> Exit {
    let mut prepared = plan(&Request {
        rig: options.rig.clone(),
        selection: Selection {
            requirements: options.requirements.clone(),
            tags: options.tags.clone(),
            shard: options.shard,
        },
        features: options.features.clone(),
        fault: options.fault.clone(),
        receiver: options.receiver,
        limits: options.limits.clone(),
        answers: options.answers.clone(),
        decision_rule: options.decision_rule,
    })?;
    let front = console::front(true);
    super::catch_signals()?;
    let out = options.out.clone().unwrap_or_else(|| rigs::new_folder(""));
    if let Some(one) = prepared.pop_if(|_| options.rig.is_some()) {
        if let Some(reason) = one.job.chosen.excluded_because.as_ref().filter(|_| one.job.chosen.plans.is_empty()) {
            print(format!("Nothing selected applies: {reason}."));
        }
        let run = one.carry_out(&out, options.contained, &front)?;
        summarise(&run, &out);
        return Ok(run.verdict.exit_code());
    }
    let runs = carry_out_all(prepared, &out, &front)?;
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
