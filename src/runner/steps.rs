//! Every step in the program. One that the program defines itself stands in for a shipped one with the same phrase.

use std::sync::LazyLock;

use cucumber::codegen::{Regex, StepConstructor, WorldInventory, inventory};
use cucumber::gherkin::{Step, StepType};
use cucumber::step::{Collection, Location, WithContext};

use super::stage::{Stage, StepPlan};
use crate::bench::Stop;

pub(crate) struct Steps {
    own: Vec<Definition>,
    shipped: Vec<Definition>,
}

/// Cucumber's own search takes each phrase's arguments before it knows whether the phrase fits, which is slow. So it is
/// given only the one that does.
struct Definition {
    ty: StepType,
    phrase: Regex,
    alone: Collection<Stage>,
}

/// More than one definition fits a step.
pub(crate) struct Ambiguous;

type Found<'a> = Result<Option<WithContext<'a, Stage>>, Ambiguous>;

fn is_shipped(location: Location) -> bool {
    let source_folder = crate::ROOT_FILE.trim_end_matches("lib.rs");
    location.path.strip_prefix(source_folder).is_some_and(|path| path.starts_with("../steps"))
}

fn collect(wanted: fn(Location) -> bool) -> Vec<Definition> {
    let mut definitions = Vec::new();
    macro_rules! add {
        ($keyword:ident, $kind:ident) => {
            for (location, regex, function) in
                inventory::iter::<<Stage as WorldInventory>::$kind>.into_iter().map(StepConstructor::inner)
            {
                if wanted(location) {
                    let alone = Collection::new().$keyword(Some(location), regex(), function);
                    definitions.push(Definition { ty: StepType::$kind, phrase: regex(), alone });
                }
            }
        };
    }
    add!(given, Given);
    add!(when, When);
    add!(then, Then);
    definitions
}

fn find_among<'a>(definitions: &'a [Definition], step: &Step) -> Found<'a> {
    let mut fitting = definitions.iter().filter(|one| one.ty == step.ty && one.phrase.is_match(&step.value));
    match (fitting.next(), fitting.next()) {
        (Some(only), None) => only.alone.find(step).map_err(|_| Ambiguous),
        (Some(_), Some(_)) => Err(Ambiguous),
        (None, _) => Ok(None),
    }
}

impl Steps {
    pub fn linked() -> &'static Self {
        static LINKED: LazyLock<Steps> =
            LazyLock::new(|| Steps { own: collect(|location| !is_shipped(location)), shipped: collect(is_shipped) });
        &LINKED
    }

    fn find_as_written(&self, step: &Step) -> Found<'_> {
        find_among(&self.own, step)?.map_or_else(|| find_among(&self.shipped, step), |own| Ok(Some(own)))
    }

    pub fn find(&self, step: &Step) -> Found<'_> {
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
        [&self.own, &self.shipped].iter().all(|steps| matches!(find_among(steps, step), Ok(Some(_))))
    }
}
