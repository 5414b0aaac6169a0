//! What a run shows as it goes.

use std::path::PathBuf;

use super::print;
use crate::bench::operator::terminal;
use crate::report::folder;
use crate::runner::features::Plan;
use crate::runner::session::Observer;
use crate::verdict::record::{Run, Scenario};

pub(super) struct Console {
    pub folder: PathBuf,
    /// Tells one bench's lines from another's.
    pub prefix: String,
    /// Steps take long enough to be worth showing only in real time.
    pub shows_steps: bool,
    pub shows_results: bool,
}

impl Observer for Console {
    fn scenario_started(&self, plan: &Plan) {
        if self.shows_steps {
            terminal::say(&format!("\n{}", plan.name));
        }
    }

    fn step_started(&self, text: &str) {
        if self.shows_steps {
            terminal::say(&format!("    {text}"));
        }
    }

    fn scenario_ended(&self, scenario: &Scenario) {
        let ids = if scenario.requirements.is_empty() {
            String::new()
        } else {
            format!(" [{}]", scenario.requirements.join(", "))
        };
        let reason = scenario.reason.as_ref().map_or(String::new(), |reason| format!("\n{:14}{reason}", ""));
        if self.shows_results || scenario.reason.is_some() {
            print(format!("{:<14}{}{}{ids}{reason}", scenario.verdict.to_string(), self.prefix, scenario.name));
        }
    }

    fn alarm(&self, notice: &str) {
        terminal::say(&format!("\n{0}\n{notice}\n{0}\n", "!".repeat(78)));
    }

    fn checkpoint(&self, run: &Run) {
        if let Err(error) = folder::write_results(&self.folder, run) {
            tracing::warn!("{error}");
        }
    }
}
