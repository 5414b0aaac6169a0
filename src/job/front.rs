//! How a job reaches whoever started it. It reports through events, and asks through the operator.

use std::path::PathBuf;
use std::sync::Arc;

use super::outlook::Prospect;
use crate::operator::{Nobody, Operator};
use crate::report::folder;
use crate::runner::features::Plan;
use crate::runner::observer::Observer;
use crate::ship::ItemId;
use crate::verdict::Verdict;
use crate::verdict::record::{Run, Scenario};

#[derive(Clone, Copy)]
pub(crate) enum Event<'a> {
    /// The scenarios that are about to be carried out, in order.
    Planned(&'a [Prospect]),
    /// The scenario under way, as far as it has got.
    Progress(&'a Scenario),
    /// `takes_real_time` unless the bench is virtual or replayed.
    ScenarioStarted {
        name: &'a str,
        takes_real_time: bool,
    },
    StepStarted {
        text: &'a str,
        takes_real_time: bool,
    },
    /// `bench` is given where several are running.
    ScenarioEnded {
        scenario: &'a Scenario,
        bench: Option<&'a str>,
    },
    /// The run was stopped by something that must be acted on now.
    Alarm(&'a str),
    /// The equipment did not open. The report will say so too.
    NoBench(&'a str),
    /// A part of a longer job begins.
    PartStarted(&'a str),
    /// A ship's equipment, and how far each unit has got.
    Checklist(&'a [Listed]),
    Note(&'a str),
}

#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Listed {
    pub id: ItemId,
    pub title: String,
    /// Its model and where it is.
    pub about: String,
    /// Nothing until it has been tested.
    pub verdict: Option<Verdict>,
    pub is_skipped: bool,
}

#[derive(Clone)]
pub(crate) struct Front {
    pub operator: Arc<dyn Operator>,
    pub listener: Arc<dyn Fn(Event) + Send + Sync>,
}

impl Front {
    /// It shows nothing, and nobody is there.
    pub fn unattended() -> Self {
        Self { operator: Arc::new(Nobody), listener: Arc::new(|_| {}) }
    }

    pub fn tell(&self, event: Event) {
        (self.listener)(event);
    }
}

/// Passes a run's progress to its front, and keeps its record so far on the disk.
pub(super) struct Forwarder {
    pub front: Front,
    pub folder: PathBuf,
    pub bench: Option<String>,
    pub takes_real_time: bool,
}

impl Observer for Forwarder {
    fn scenario_started(&self, plan: &Plan) {
        self.front.tell(Event::ScenarioStarted { name: &plan.name, takes_real_time: self.takes_real_time });
    }

    fn step_started(&self, text: &str) {
        self.front.tell(Event::StepStarted { text, takes_real_time: self.takes_real_time });
    }

    fn scenario_ended(&self, scenario: &Scenario) {
        self.front.tell(Event::ScenarioEnded { scenario, bench: self.bench.as_deref() });
    }

    fn alarm(&self, notice: &str) {
        self.front.tell(Event::Alarm(notice));
    }

    fn checkpoint(&self, run: &Run) -> Result<(), String> {
        if let Some(scenario) = run.scenarios.last() {
            self.front.tell(Event::Progress(scenario));
        }
        folder::write_results(&self.folder, run).map_err(|error| format!("cannot write {error}"))
    }
}
