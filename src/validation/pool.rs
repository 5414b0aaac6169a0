//! What a campaign draws from: the rigs, their measured requirements, and each one's share of the units.

use super::draw::{rules_for, weighted};
use crate::bench::{ReceiverModel, Rig};
use crate::dsp::noise::Random;
use crate::runner::features::Plan;
use crate::runner::selection::{Selection, id_matches};
use crate::verdict::{Method, requirements};

/// What a requirement gains in weight for each figure that it rules.
const WEIGHT_OF_A_RULE: f64 = 0.1;
/// A beacon's endurance run takes as long as a hundred other units.
const ENDURANCE_WEIGHT: f64 = 0.06;
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// One kind of unit on its bench.
pub(crate) struct Subject {
    /// The built-in rig that has this kind of unit.
    pub name: &'static str,
    pub rig: Rig,
    /// Every shipped scenario.
    pub plans: Vec<Plan>,
}

impl Subject {
    /// The scenarios that decide a requirement for this unit.
    pub fn plans_for(&self, requirement: &str) -> Vec<Plan> {
        let own = self.plans.iter().filter(|plan| plan.requirements.iter().any(|id| id == requirement));
        let selection = Selection { requirements: vec![requirement.into()], ..Selection::default() };
        selection.choose(own.cloned().collect(), &self.rig.unit).plans
    }
}

pub(crate) struct Pool {
    subjects: Vec<Subject>,
    /// Each requirement, with the places of the subjects that it applies to.
    requirements: Vec<(&'static str, Vec<usize>)>,
    /// The places of the requirements.
    weights: Vec<(usize, f64)>,
    pub(super) model: Option<ReceiverModel>,
    /// Whether the rig file's own receivers are used where no model is asked for.
    pub(super) keeps_receivers: bool,
}

impl Pool {
    /// `wanted` are ids or prefixes. With none, every measured requirement is in.
    pub fn new(subjects: Vec<Subject>, wanted: &[String], model: Option<ReceiverModel>, keeps_receivers: bool) -> Self {
        let is_wanted = |id: &str| wanted.is_empty() || wanted.iter().any(|wanted| id_matches(wanted, id));
        let (mut chosen, mut weights) = (Vec::new(), Vec::new());
        for requirement in requirements().iter().filter(|one| one.method == Method::Measured && is_wanted(&one.id)) {
            let id = requirement.id.as_str();
            let places: Vec<usize> = (0..subjects.len()).filter(|at| !subjects[*at].plans_for(id).is_empty()).collect();
            let Some(first) = places.first().map(|at| &subjects[*at]) else { continue };
            let is_endurance = first.plans_for(id).iter().any(|plan| plan.tags.iter().any(|tag| tag == "endurance"));
            let mut rules: Vec<usize> = places.iter().flat_map(|at| rules_for(id, subjects[*at].name)).collect();
            rules.sort_unstable();
            rules.dedup();
            let weight =
                if is_endurance && first.rig.unit.kind == crate::rig::UnitKind::Epirb { ENDURANCE_WEIGHT } else { 1.0 };
            weights.push((chosen.len(), weight * (1.0 + WEIGHT_OF_A_RULE * rules.len() as f64)));
            chosen.push((id, places));
        }
        Self { subjects, requirements: chosen, weights, model, keeps_receivers }
    }

    pub fn requirements(&self) -> impl Iterator<Item = &'static str> {
        self.requirements.iter().map(|(id, _)| *id)
    }

    /// Successive units step through the requirements by the golden ratio, so that even a few are spread evenly.
    pub(super) fn requirement_of(&self, seed: u64, number: usize) -> Option<(&'static str, Vec<&Subject>)> {
        let share = (Random::new(seed).between(0.0, 1.0) + GOLDEN_RATIO * number as f64).fract();
        let (id, places) = &self.requirements[weighted(&self.weights, share)?];
        Some((id, places.iter().map(|at| &self.subjects[*at]).collect()))
    }
}
