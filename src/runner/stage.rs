//! The world that cucumber hands to each step.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

use cucumber::World;
use cucumber::step::Context;

use super::Trial;
use crate::bench::{Need, Question, Rig, Stop};
use crate::verdict::conditions::Conditions;

thread_local! {
    static IS_PLANNING: Cell<bool> = const { Cell::new(false) };
}

/// What a step's function receives. Each step is called twice: once before the run, only to learn what it needs, and
/// once to be carried out.
///
/// ```
/// use cucumber::when;
/// use gmdss_rig::bench::{Need, Role};
/// use gmdss_rig::runner::Stage;
///
/// #[when("it is splashed")]
/// fn splashed(stage: &mut Stage) {
///     stage.step([Need::Press(Role::Water, 1.0)], |trial| trial.press(Role::Water, 1.0, "").map(drop));
/// }
/// ```
#[derive(World)]
#[world(init = Self::unstaged)]
pub struct Stage {
    rig: Rig,
    trial: Option<Trial>,
    plan: StepPlan,
    result: Option<Result<(), Stop>>,
}

/// What a step declared.
#[derive(Debug, Clone, Default)]
pub(crate) struct StepPlan {
    pub needs: Vec<Need>,
    pub questions: Vec<Question>,
    pub limits: Vec<String>,
    /// How long it takes, if its text does not say.
    pub takes_s: Option<f64>,
    /// It is a check that is written after Given.
    pub is_precondition: bool,
    /// What the bench is brought to before the scenario starts.
    pub conditions: Conditions,
    /// It has the unit's temperature changed in some other way.
    pub changes_temperature: bool,
    refusal: Option<String>,
}

impl StepPlan {
    /// Whether it has a person apply a condition.
    pub fn applies_a_condition(&self) -> bool {
        self.questions.iter().any(|question| question.follows_treatment)
    }

    /// Whether it works or listens to the unit, rather than only asking.
    pub fn uses_the_bench(&self) -> bool {
        !self.applies_a_condition() && self.needs.iter().any(|need| !matches!(need, Need::Answer(_)))
    }
}

impl std::fmt::Debug for Stage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Stage")
    }
}

impl Stage {
    fn unstaged() -> Result<Self, Stop> {
        Err(Stop::NotRun("these steps are run by gmdss-rig, not by cucumber's own runner".into()))
    }

    /// The rig file, from which a step may work out what it needs.
    pub fn rig(&self) -> &Rig {
        &self.rig
    }

    /// Declares what the step needs and what it does. Every step calls this, or [`Self::refuse`], once.
    pub fn step(&mut self, needs: impl IntoIterator<Item = Need>, body: impl FnOnce(&mut Trial) -> Result<(), Stop>) {
        self.plan.needs.extend(needs);
        self.result = Some(self.trial.as_mut().map_or(Ok(()), body));
    }

    /// Declares a question that the step may ask, so that a file of answers can be checked before the run.
    pub fn may_ask(&mut self, question: &Question) {
        self.plan.questions.push(question.clone());
    }

    /// Declares a limit that the feature file names, so that a mistyped one is found before the run.
    pub fn names_limit(&mut self, key: &str) {
        self.plan.limits.push(key.into());
    }

    /// Declares how long the step takes, for the estimate of bench time. Without this, the times in its text are added.
    pub fn takes(&mut self, seconds: f64) {
        self.plan.takes_s = Some(seconds).filter(|seconds| seconds.is_finite() && *seconds >= 0.0);
    }

    /// Declares a temperature at which the unit is soaked before the scenario starts, and which is then held.
    pub fn holds_temperature(&mut self, temperature_c: f64) {
        self.plan.conditions.temperature_c = Some(temperature_c);
    }

    /// Declares a supply that is set before the scenario starts, and then held.
    pub fn holds_supply(&mut self, volts: f64) {
        self.plan.conditions.supply_v = Some(volts);
    }

    /// Declares that the step has the unit's temperature changed, so that a run which holds one leaves it out.
    pub fn changes_temperature(&mut self) {
        self.plan.changes_temperature = true;
    }

    /// Says what is wrong with the way that the step is written.
    pub fn refuse(&mut self, problem: impl ToString) {
        self.plan.refusal = Some(problem.to_string());
    }

    pub(crate) fn new(rig: &Rig, trial: Option<Trial>) -> Self {
        Self { rig: rig.clone(), trial, plan: StepPlan::default(), result: None }
    }

    /// Calls a step's function. An error is a mistake in the feature or in the function, a panic included.
    pub(super) fn call(
        &mut self,
        function: cucumber::Step<Self>,
        context: Context,
    ) -> Result<(StepPlan, Result<(), Stop>), String> {
        quieten_planning_panics();
        IS_PLANNING.set(self.trial.is_none());
        let called = catch_unwind(AssertUnwindSafe(|| futures::executor::block_on(function(self, context))));
        IS_PLANNING.set(false);
        let (plan, result) = (std::mem::take(&mut self.plan), self.result.take());
        called.map_err(|panic| {
            panic
                .downcast_ref::<String>()
                .cloned()
                .or(panic.downcast_ref::<&str>().map(|text| (*text).into()))
                .unwrap_or_default()
        })?;
        plan.refusal.clone().map_or(Ok(()), Err)?;
        Ok((plan, result.ok_or("its function never says what it does")?))
    }

    pub(crate) fn trial(&mut self) -> Option<&mut Trial> {
        self.trial.as_mut()
    }

    pub(crate) fn into_trial(self) -> Option<Trial> {
        self.trial
    }
}

/// Cucumber's macros panic on an argument that does not parse. While planning, that is only a mistake in a feature.
fn quieten_planning_panics() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !IS_PLANNING.get() {
                usual(panic)
            }
        }));
    });
}
