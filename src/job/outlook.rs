//! What a job can expect, before anything is opened.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Job;
use crate::bench::safety::Clearance;
use crate::bench::{Need, Resources, Role};
use crate::runner::cost::{self, Cost};

/// How well a hold must be timed where its step names no shorter one: two steps of the search for the shortest hold.
const HOLD_TIMING_S: f64 = 0.2;
/// The same of the moment at which power arrives.
const POWER_TIMING_S: f64 = 0.5;

/// One scenario on one bench.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Prospect {
    pub name: String,
    pub requirements: Vec<String>,
    /// Nothing, if it will not be started.
    pub cost: Cost,
    /// It has questions or tasks that no file of answers settles.
    pub needs_person: bool,
    /// Why it cannot be carried out whole.
    pub obstacles: Vec<String>,
}

impl Job {
    pub fn outlook(&self, resources: &Resources) -> Vec<Prospect> {
        let (rig, mut prospects) = (&self.rig, Vec::new());
        let mut soaked_c = None;
        for (plan, mut cost) in self.chosen.plans.iter().zip(cost::of_run(&self.chosen.plans, rig)) {
            let starts = resources.obstacles(rig, &plan.needs(rig)).is_empty();
            let wanted_c = plan.conditions.temperature_c;
            if starts && plan.uses_the_bench() && std::mem::replace(&mut soaked_c, wanted_c) != wanted_c {
                cost.seconds += rig.conditions.soak_s;
            }
            let mut obstacles = resources.obstacles(rig, &plan.needs_in_full(rig));
            let is_unwitnessed = plan.needs_witness(rig) && !resources.has_person;
            obstacles
                .extend(is_unwitnessed.then(|| "a person must confirm its condition, and there is no terminal".into()));
            prospects.push(Prospect {
                name: plan.name.clone(),
                requirements: plan.requirements.clone(),
                cost: if starts && !is_unwitnessed { cost } else { Cost::default() },
                needs_person: plan.needs_person(rig, resources),
                obstacles,
            });
        }
        prospects
    }

    /// Adds an obstacle to each prospect that times a switch more finely than its measured delay allows.
    pub fn rule_out_slow_switches(&self, prospects: &mut [Prospect], delays_s: &BTreeMap<Role, f64>) {
        let least_hold_s = self.limits.get("dsc.hold_s").and_then(|limit| limit.low).unwrap_or_default();
        let too_slow = |needs: &[Need], need: &Need| {
            let Need::Timed(role) = need else { return None };
            let short_by = |need: &Need| match need {
                Need::Press(pressed, seconds) if pressed == role && *seconds < least_hold_s => {
                    Some(least_hold_s - seconds)
                }
                _ => None,
            };
            let usual_s = if *role == Role::Power { POWER_TIMING_S } else { HOLD_TIMING_S };
            let (allowed_s, delay_s) = (needs.iter().find_map(short_by).unwrap_or(usual_s), *delays_s.get(role)?);
            (delay_s >= allowed_s).then(|| format!("the switch {role} is too slow to be timed, at {delay_s:.2} s"))
        };
        for (plan, prospect) in self.chosen.plans.iter().zip(prospects) {
            let mut steps = plan.steps.iter().map(|(_, step)| &step.needs);
            if let Some(obstacle) = steps.find_map(|needs| needs.iter().find_map(|need| too_slow(needs, need))) {
                prospect.obstacles.push(obstacle);
                prospect.cost = Cost::default();
            }
        }
    }

    /// The outlook with its containment confirmed, and a person there.
    pub fn best_outlook(&self, answered: Vec<String>) -> Vec<Prospect> {
        self.outlook(&Resources::new(Clearance { declared: self.rig.containment, confirmed: true }, true, answered))
    }
}

pub(crate) fn total<'a>(prospects: impl IntoIterator<Item = &'a Prospect>) -> Cost {
    prospects.into_iter().map(|prospect| prospect.cost).sum()
}
