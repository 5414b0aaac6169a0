//! Where a run reports as it goes.

use super::features::Plan;
use crate::bench::Stop;
use crate::verdict::record::{Run, Scenario};

pub(crate) trait Observer {
    fn scenario_started(&self, _plan: &Plan) {}

    fn step_started(&self, _text: &str) {}

    fn scenario_ended(&self, _scenario: &Scenario) {}

    /// The run was stopped by something that the user must act on now.
    fn alarm(&self, _notice: &str) {}

    /// Keeps the record so far, which is marked incomplete. If it cannot, it says why, and the run ends.
    fn checkpoint(&self, run: &Run) -> Result<(), String>;
}

pub(super) fn notice(stop: &Stop) -> Option<String> {
    match stop {
        Stop::Escape(instructions) => Some(instructions.clone()),
        Stop::Unsafe(cause) => Some(format!(
            "A SWITCH FAILED, OR AN INSTRUMENT: {cause}.\nThe unit, or an instrument, may still be on. Make it safe by hand, then run `gmdss-rig safe`."
        )),
        _ => None,
    }
}
