//! What a job can expect, before anything is opened.

use serde::Serialize;

use super::Job;
use crate::bench::safety::Clearance;
use crate::bench::{Need, Resources};
use crate::runner::cost::Cost;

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
        let alone = Resources { has_person: rig.is_virtual(), ..resources.clone() };
        let attended = Resources { has_person: true, ..resources.clone() };
        for (plan, cost) in self.chosen.plans.iter().zip(self.costs()) {
            let mut needs: Vec<Vec<Need>> = plan.steps.iter().map(|(_, step)| step.needs.clone()).collect();
            let starts = resources.obstacles(rig, &needs).is_empty();
            let asked = plan.steps.iter().flat_map(|(_, step)| &step.questions);
            needs.push(asked.map(|question| Need::Answer(question.key.clone())).collect());
            prospects.push(Prospect {
                name: plan.name.clone(),
                requirements: plan.requirements.clone(),
                cost: if starts { cost } else { Cost::default() },
                needs_person: alone.obstacles(rig, &needs) != attended.obstacles(rig, &needs),
                obstacles: resources.obstacles(rig, &needs),
            });
        }
        prospects
    }

    /// The same with its containment confirmed, and a person there.
    pub fn best_outlook(&self, answered: Vec<String>) -> Vec<Prospect> {
        self.outlook(&Resources::new(Clearance { declared: self.rig.containment, confirmed: true }, true, answered))
    }
}

pub(crate) fn total<'a>(prospects: impl IntoIterator<Item = &'a Prospect>) -> Cost {
    prospects.into_iter().map(|prospect| prospect.cost).sum()
}
