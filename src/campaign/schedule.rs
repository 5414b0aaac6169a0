//! The tests that a plan asks of one sample, and the order in which the chamber moves least.

use serde::{Deserialize, Serialize};

use super::plan::{Line, Plan};
use crate::bench::Rig;
use crate::job::{Failure, rigs};
use crate::order::Order;
use crate::runner::selection::{Listed, Selection, id_matches};
use crate::runner::{cost, features};
use crate::text::suggestion;
use crate::verdict::conditions::Conditions;
use crate::verdict::record::Omitted;
use crate::verdict::{Limits, Omission, requirements};

/// The tags that select all that belongs to a unit itself.
const THE_UNITS: &str = "@endurance or @lab or not @lab";

/// One scenario on one sample, under what the plan holds for it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Test {
    pub sample: String,
    pub scenario: Listed,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Planned {
    pub test: Test,
    pub requirements: Vec<String>,
    /// The requirements that call those up.
    pub called_up_by: Vec<String>,
    pub procedure: String,
    /// The plan's conditions, with those of the scenario's own steps.
    pub held: Conditions,
    /// Its temperature changes, or a person applies a condition.
    pub is_stressed: bool,
    pub is_endurance: bool,
    pub keeps_order: bool,
}

impl Planned {
    pub fn ids(&self) -> impl Iterator<Item = &String> {
        self.requirements.iter().chain(&self.called_up_by)
    }

    pub fn answers_to(&self, wanted: &[String]) -> bool {
        wanted.iter().any(|wanted| self.ids().any(|id| id_matches(wanted, id)))
    }
}

pub(super) struct Schedule {
    pub rig: Rig,
    /// In the plan's order.
    pub tests: Vec<Planned>,
    /// Those of its kind of unit that do not apply to it, or that no conducted bench can do.
    pub left_out: Vec<Omitted>,
    scenarios: Vec<features::Plan>,
}

/// Finds the mistakes that show only beside the features.
pub(super) fn check(plan: &Plan) -> Result<(), Failure> {
    let rig = rigs::find(&plan.like)?;
    plan.samples.iter().try_for_each(|sample| Schedule::of(plan, &sample.id, rig.clone()).map(drop))
}

fn has(line: &Line, scenario: &features::Plan) -> bool {
    let own = || scenario.requirements.iter().filter(|id| !scenario.is_called_up_by(id));
    line.requirements.iter().any(|wanted| own().any(|id| id_matches(wanted, id)))
}

impl Schedule {
    pub fn of(plan: &Plan, sample: &str, rig: Rig) -> Result<Self, Failure> {
        let all = features::plan(&features::built_in(false), &rig, &Limits::built_in())?;
        let place = |one: &features::Plan| {
            all.iter().position(|other| (&other.feature, &other.name) == (&one.feature, &one.name))
        };
        let mut chosen = Selection { tags: Some(THE_UNITS.into()), ..Selection::default() }.choose(all.clone(), &rig);
        chosen.plans.order_by_key(place);
        chosen.omitted.retain(|one| !Omission::stored(&one.reason).is_for_other_units());
        let mut schedule = Self { rig, tests: Vec::new(), left_out: chosen.omitted, scenarios: chosen.plans };
        for (at, line) in plan.tests.iter().enumerate().filter(|(_, line)| plan.sample_of(line) == sample) {
            schedule.add(plan, line).map_err(|problem| plan.error_in(at, &problem))?;
        }
        Ok(schedule)
    }

    fn add(&mut self, plan: &Plan, line: &Line) -> Result<(), String> {
        let known =
            self.scenarios.iter().map(|one| &one.requirements).chain(self.left_out.iter().map(|one| &one.requirements));
        let known: Vec<&str> = known.flatten().map(String::as_str).collect();
        if let Some(wanted) = line.requirements.iter().find(|wanted| !known.iter().any(|id| id_matches(wanted, id))) {
            let is_known = requirements().iter().any(|requirement| id_matches(wanted, &requirement.id));
            let hint = if is_known { " for this sort of unit".into() } else { suggestion(wanted, known) };
            return Err(format!("{wanted} matches no scenario{hint}"));
        }
        let is_wanted = |scenario: &&features::Plan| match line.the_rest {
            true => !plan.tests.iter().any(|other| has(other, scenario)),
            false => has(line, scenario),
        };
        let mut scenarios: Vec<&features::Plan> = self.scenarios.iter().filter(is_wanted).collect();
        let named_at = |one: &&features::Plan| {
            line.requirements.iter().position(|wanted| one.requirements.iter().any(|id| id_matches(wanted, id)))
        };
        scenarios.order_by_key(named_at);
        for conditions in line.conditions() {
            for scenario in &scenarios {
                if scenario.clashes_with(conditions) {
                    return Err(format!(
                        "\"{}\" has conditions of its own, and cannot be held at {conditions}",
                        scenario.name
                    ));
                }
                let new = planned(plan.sample_of(line), line, scenario, conditions);
                match self.tests.iter_mut().find(|one| one.test == new.test) {
                    Some(same) if !same.procedure.contains(&new.procedure) => {
                        same.procedure = format!("{}; {}", same.procedure, new.procedure)
                    }
                    Some(_) => {}
                    None => self.tests.push(new),
                }
            }
        }
        Ok(())
    }

    /// All that apply to the sample, in the plan or not.
    pub fn scenarios(&self) -> impl Iterator<Item = &features::Plan> {
        self.scenarios.iter()
    }

    /// With the soaks, and without the time that a person takes.
    pub fn seconds(&self, tests: &[Planned]) -> f64 {
        let listed = tests.iter().map(|one| one.test.scenario.clone()).collect();
        let plans = Selection { listed, ..Selection::default() }.choose(self.scenarios.clone(), &self.rig).plans;
        let mut temperatures: Vec<Option<f64>> = plans.iter().map(|plan| plan.conditions.temperature_c).collect();
        temperatures.dedup();
        let soaks_s = temperatures.iter().flatten().count() as f64 * self.rig.conditions.soak_s;
        soaks_s + cost::of_run(&plans, &self.rig).iter().map(|cost| cost.seconds).sum::<f64>()
    }
}

fn planned(sample: &str, line: &Line, scenario: &features::Plan, conditions: Conditions) -> Planned {
    let (called_up_by, requirements) =
        scenario.requirements.iter().cloned().partition(|id| scenario.is_called_up_by(id));
    // An inspection is the same at any temperature.
    let conditions = if scenario.uses_the_bench() { conditions } else { Conditions::default() };
    let listed = Listed { feature: scenario.feature.clone(), name: scenario.name.clone(), conditions };
    Planned {
        test: Test { sample: sample.into(), scenario: listed },
        requirements,
        called_up_by,
        procedure: line.procedure.clone(),
        held: scenario.conditions.or(conditions),
        is_stressed: scenario.is_stressed(),
        is_endurance: scenario.has_tag("endurance"),
        keeps_order: line.keeps_order,
    }
}

/// The room comes first, then all that is colder on the way down, and all that is hotter on the way up. A test that
/// moves the chamber follows the steady ones at the temperature where it starts.
pub(super) fn sort_for_the_chamber(tests: &mut [Planned], room_c: f64) {
    let key = |one: &Planned| match one.held.temperature_c {
        _ if one.keeps_order => (3, 0.0, false),
        Some(c) if c <= room_c => (1, -c, one.is_stressed),
        Some(c) => (2, c, one.is_stressed),
        None => (0, 0.0, one.is_stressed),
    };
    tests.order_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
}
