//! Every step in the program. One that the program defines itself stands in for a shipped one with the same phrase.

use cucumber::codegen::{StepConstructor, WorldInventory, inventory};
use cucumber::gherkin::{Step, StepType};
use cucumber::step::{AmbiguousMatchError, Collection, Location, WithContext};

use super::stage::{Stage, StepPlan};
use crate::bench::Stop;

pub(crate) struct Steps {
    own: Collection<Stage>,
    shipped: Collection<Stage>,
}

fn is_shipped(location: Location) -> bool {
    let source_folder = crate::ROOT_FILE.trim_end_matches("lib.rs");
    location.path.strip_prefix(source_folder).is_some_and(|path| path.starts_with("../steps"))
}

fn collect(wanted: fn(Location) -> bool) -> Collection<Stage> {
    let mut steps = Collection::new();
    macro_rules! add {
        ($keyword:ident, $kind:ident) => {
            for (location, regex, function) in
                inventory::iter::<<Stage as WorldInventory>::$kind>.into_iter().map(StepConstructor::inner)
            {
                if wanted(location) {
                    steps = steps.$keyword(Some(location), regex(), function);
                }
            }
        };
    }
    add!(given, Given);
    add!(when, When);
    add!(then, Then);
    steps
}

impl Steps {
    pub fn linked() -> Self {
        Self { own: collect(|location| !is_shipped(location)), shipped: collect(is_shipped) }
    }

    fn find_as_written(&self, step: &Step) -> Result<Option<WithContext<'_, Stage>>, AmbiguousMatchError> {
        self.own.find(step)?.map_or_else(|| self.shipped.find(step), |own| Ok(Some(own)))
    }

    pub fn find(&self, step: &Step) -> Result<Option<WithContext<'_, Stage>>, AmbiguousMatchError> {
        let ty = if self.is_precondition(step) { StepType::Then } else { step.ty };
        self.find_as_written(&Step { ty, ..step.clone() })
    }

    /// Calls a step's function, for what it declares and how it ended.
    pub fn call(&self, stage: &mut Stage, step: &Step) -> Result<(StepPlan, Result<(), Stop>), String> {
        let (function, _, _, context) =
            self.find(step).map_err(|_| "it matches more than one step")?.ok_or("it is not a known step")?;
        let (mut plan, result) = stage.call(*function, context)?;
        plan.is_precondition = self.is_precondition(step);
        Ok((plan, result))
    }

    /// Whether it follows Given but is no Given step, and so can only be a check that the scenario depends on.
    pub fn is_precondition(&self, step: &Step) -> bool {
        step.ty == StepType::Given && matches!(self.find_as_written(step), Ok(None))
    }

    /// Whether the program's own step is used in place of a shipped one.
    pub fn is_replaced(&self, step: &Step) -> bool {
        [&self.own, &self.shipped].iter().all(|steps| matches!(steps.find(step), Ok(Some(_))))
    }
}
