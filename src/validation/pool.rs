//! What a campaign draws from: the rigs, their measured requirements, and each one's share of the units.

use super::Subject;
use super::expectations::Expectation;
use super::rules::rules_for;
use super::subject::Vintage;
use crate::bench::ReceiverModel;
use crate::dsp::noise::Random;
use crate::runner::selection::id_matches;
use crate::verdict::{Method, requirements};

/// What a requirement gains in weight for each figure that it rules.
const WEIGHT_OF_A_RULE: f64 = 0.1;
/// A beacon's endurance run takes as long as a hundred other units, and so does a requirement that calls up a standard.
const LONG_RUN_WEIGHT: f64 = 0.06;
/// A receiver's test sends hundreds of calls.
const MANY_CALLS_WEIGHT: f64 = 0.25;
const MANY_SCENARIOS: usize = 12;
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// The choice that lies so far, from 0 to 1, through the sum of the weights.
pub(super) fn weighted<T: Copy>(choices: &[(T, f64)], share: f64) -> Option<T> {
    let mut left = share * choices.iter().map(|choice| choice.1).sum::<f64>();
    let is_reached = |choice: &&(T, f64)| {
        left -= choice.1;
        left < 0.0
    };
    choices.iter().find(is_reached).or(choices.last()).map(|choice| choice.0)
}

pub(crate) struct Pool {
    subjects: Vec<Subject>,
    /// Those of the current subjects' faults.
    expectations: Vec<Expectation>,
    /// Each requirement, with the places of the subjects that it applies to.
    requirements: Vec<(&'static str, Vec<usize>)>,
    /// The places of the requirements.
    weights: Vec<(usize, f64)>,
    pub(super) model: Option<ReceiverModel>,
    /// Whether the rig file's own receivers are used where no model is asked for.
    pub(super) keeps_receivers: bool,
    /// Whether some of the units are whole ships.
    pub has_surveys: bool,
}

impl Pool {
    /// `wanted` are ids or prefixes. With none, every measured requirement is in.
    pub fn new(subjects: Vec<Subject>, wanted: &[String], model: Option<ReceiverModel>, keeps_receivers: bool) -> Self {
        let is_wanted = |id: &str| wanted.is_empty() || wanted.iter().any(|wanted| id_matches(wanted, id));
        let (mut chosen, mut weights) = (Vec::new(), Vec::new());
        for requirement in requirements().iter().filter(|one| one.method == Method::Measured && is_wanted(&one.id)) {
            let id = requirement.id.as_str();
            let mut places: Vec<usize> =
                (0..subjects.len()).filter(|at| !subjects[*at].plans_for(id).is_empty()).collect();
            // A lab's bench takes only what no other can, as it has few faults listed.
            let needs_a_lab = places.iter().all(|at| subjects[*at].rig.is_a_lab());
            places.retain(|at| needs_a_lab || !subjects[*at].rig.is_a_lab());
            let Some(first) = places.first().map(|at| &subjects[*at]) else { continue };
            let plans = first.plans_for(id);
            let is_long = plans.len() > MANY_SCENARIOS || plans.iter().any(|plan| plan.has_tag("endurance"));
            let mut rules: Vec<usize> = places.iter().flat_map(|at| rules_for(id, subjects[*at].unit())).collect();
            rules.sort_unstable();
            rules.dedup();
            let weight = match () {
                () if is_long && first.rig.unit.is_beacon() => LONG_RUN_WEIGHT,
                () if plans.iter().any(|plan| plan.has_tag("receiver")) => MANY_CALLS_WEIGHT,
                () => 1.0,
            };
            weights.push((chosen.len(), weight * (1.0 + WEIGHT_OF_A_RULE * rules.len() as f64)));
            chosen.push((id, places));
        }
        let current = subjects.iter().filter(|subject| subject.vintage == Vintage::Current);
        let expectations = current.flat_map(Expectation::all).collect();
        Self { subjects, expectations, requirements: chosen, weights, model, keeps_receivers, has_surveys: false }
    }

    /// The named faults that a subject can have. One that was built to older rules has none.
    pub(super) fn faults_of(&self, subject: &Subject) -> Vec<&Expectation> {
        let is_its = |one: &&Expectation| one.listing.rig == subject.name && subject.vintage == Vintage::Current;
        self.expectations.iter().filter(is_its).collect()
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
