//! The record of a run as it grows. What is on the disk is always a whole record of the run so far.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

use super::features::Plan;
use super::observer::Observer;
use crate::order::Order;
use crate::verdict::record::{Omitted, Run, Scenario};
use crate::verdict::{Limits, Verdict, words};

pub(super) struct Ledger {
    run: RefCell<Run>,
    /// Each scenario that has not been entered, as it is listed if the run ends before it.
    waiting: RefCell<Vec<Omitted>>,
    limits: Rc<Limits>,
    observer: Rc<dyn Observer>,
}

/// For each scenario that was tried several times.
fn shares_that_failed(run: &Run) -> Vec<String> {
    let mut tries: Vec<&Scenario> = run.scenarios.iter().filter(|one| one.shared_name() != one.name).collect();
    tries.order_by_key(|one| {
        run.scenarios.iter().position(|first| (first.shared_name(), &first.place) == (one.shared_name(), &one.place))
    });
    let share = |tries: &[&Scenario]| {
        let count = |verdict| tries.iter().filter(|one| one.verdict == verdict).count();
        let (failed, undecided) = (count(Verdict::Fail), tries.len() - count(Verdict::Fail) - count(Verdict::Pass));
        let others =
            if undecided == 0 { String::new() } else { format!(" Tries that neither passed nor failed: {undecided}.") };
        format!(
            "\"{}\" failed {failed} of {} tries ({} %).{others}",
            tries[0].shared_name(),
            tries.len(),
            (100.0 * failed as f64 / tries.len() as f64).round()
        )
    };
    tries.chunk_by(|a, b| (a.shared_name(), &a.place) == (b.shared_name(), &b.place)).map(share).collect()
}

impl Ledger {
    pub fn new(run: Run, plans: &[Plan], limits: Rc<Limits>, observer: Rc<dyn Observer>) -> Self {
        let waiting = plans.iter().map(|plan| plan.omitted(true, "the run ended before it")).collect();
        Self { run: RefCell::new(run), waiting: RefCell::new(waiting), limits, observer }
    }

    pub fn run(&self) -> RefMut<'_, Run> {
        self.run.borrow_mut()
    }

    /// The result of a planned scenario.
    pub fn enter(&self, scenario: Scenario) {
        self.waiting.borrow_mut().retain(|one| (&one.name, &one.place) != (&scenario.name, &scenario.place));
        self.run().scenarios.push(scenario);
    }

    /// A planned scenario has turned out not to apply.
    pub fn omit(&self, omitted: Omitted) {
        self.waiting.borrow_mut().retain(|one| (&one.name, &one.place) != (&omitted.name, &omitted.place));
        self.run().omitted.push(omitted);
    }

    pub fn add_remarks(&self, remarks: impl IntoIterator<Item = String>) {
        let mut run = self.run();
        for remark in remarks {
            if !run.remarks.contains(&remark) {
                run.remarks.push(remark);
            }
        }
    }

    pub fn add_equipment(&self, lines: Vec<String>) {
        let equipment = &mut self.run().heading.equipment;
        for line in lines {
            equipment.extend((!equipment.contains(&line)).then_some(line));
        }
    }

    /// Writes the run as it would stand if it ended now, during that scenario if one is under way.
    pub fn save(&self, unfinished: Option<&Scenario>) -> Result<(), String> {
        let mut run = self.run().clone();
        run.scenarios.extend(unfinished.map(|scenario| Scenario {
            verdict: Verdict::Error,
            reason: Some("the run ended during this scenario".into()),
            ..scenario.clone()
        }));
        let is_later = |one: &&Omitted| unfinished.is_none_or(|now| (&one.name, &one.place) != (&now.name, &now.place));
        run.omitted.extend(self.waiting.borrow().iter().filter(is_later).cloned());
        self.observer.checkpoint(&self.concluded(run, true))
    }

    pub fn close(&self, is_incomplete: bool) -> Run {
        let run = self.run().clone();
        self.concluded(run, is_incomplete)
    }

    fn concluded(&self, run: Run, is_incomplete: bool) -> Run {
        let mut run = Run { incomplete: is_incomplete, ..run };
        let is_applied = |key: &str| {
            run.scenarios.iter().flat_map(|scenario| &scenario.measurements).any(|measurement| measurement.limit == key)
        };
        let is_shown = |limit: &&crate::verdict::Limit| limit.changed || limit.provisional && is_applied(&limit.key);
        run.limits = self.limits.all().filter(is_shown).cloned().collect();
        run.remarks.extend(run.limits.iter().filter_map(words::loosening));
        run.remarks.extend(shares_that_failed(&run));
        run.conclude();
        run
    }
}
