//! Every named fault against every requirement that the rig measures.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use chrono::DateTime;
use serde::Serialize;

use super::expectations::Expectation;
use super::{Subject, TestSetup, cores};
use crate::bench::ReceiverModel;
use crate::dsp::noise::Random;
use crate::operator::Answers;
use crate::order::Order;
use crate::runner::features::Plan;
use crate::runner::selection::id_matches;
use crate::sim::bench::rehearsal::Recorded;
use crate::sim::design::Design;
use crate::sim::faults::Listing;
use crate::verdict::record::Run;
use crate::verdict::{Limits, Method, Verdict, requirements};

/// Noon on 1 January 2027.
const EPOCH_S: i64 = 1_798_804_800;

/// One fault against one requirement.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Pair {
    pub rig: &'static str,
    pub fault: &'static str,
    pub requirement: &'static str,
    pub expected: Verdict,
    pub verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Pair {
    pub fn is_surprise(&self) -> bool {
        self.verdict != self.expected
    }
}

/// A pair that is still to be tried.
struct Wanted {
    subject: usize,
    listing: &'static Listing,
    requirement: &'static str,
    expected: Verdict,
    /// The places in the feature files of its scenarios.
    scenarios: Rc<[String]>,
}

/// One scenario, and the faults that it is to be run with.
struct Task<'a> {
    subject: &'a Subject,
    plan: Plan,
    faults: Vec<&'static Listing>,
}

/// A verdict, with its reason. Nothing if the scenario turned out not to apply.
type Judged = Option<(Verdict, Option<String>)>;

fn judged(run: Run) -> Judged {
    run.scenarios.into_iter().next().map(|scenario| (scenario.verdict, scenario.reason))
}

pub(crate) struct Matrix<'a> {
    subjects: &'a [Subject],
    wanted: Vec<Wanted>,
    tasks: Vec<Task<'a>>,
}

/// Which pairs are tried. With nothing given, all are.
#[derive(Default)]
pub(crate) struct Slice<'a> {
    /// Ids or prefixes.
    pub requirements: &'a [String],
    pub faults: &'a [String],
    /// So many pairs, drawn from a seed.
    pub drawn: Option<(usize, u64)>,
}

fn pairs_of(place: usize, subject: &Subject, slice: &Slice) -> Vec<Wanted> {
    let mut expectations = Expectation::all(subject);
    expectations.retain(|one| slice.faults.is_empty() || slice.faults.iter().any(|name| name == one.listing.name));
    let is_asked_for =
        |id: &str| slice.requirements.is_empty() || slice.requirements.iter().any(|one| id_matches(one, id));
    let mut wanted = Vec::new();
    for requirement in requirements().iter().filter(|one| is_asked_for(&one.id)) {
        let (id, plans) = (requirement.id.as_str(), subject.plans_for(&requirement.id));
        if !plans.iter().flat_map(|plan| &plan.steps).any(|(_, step)| step.uses_the_bench()) {
            continue;
        }
        // Days in a chamber are spent only on a fault that should fail them, which ends them early.
        let is_for_all = requirement.method == Method::Measured || !plans.iter().any(|plan| plan.has_tag("endurance"));
        let scenarios: Rc<[String]> = plans.into_iter().map(|plan| plan.place).collect();
        for expectation in expectations.iter().filter(|one| is_for_all || one.verdict(id) == Verdict::Fail) {
            let (listing, expected, scenarios) = (expectation.listing, expectation.verdict(id), scenarios.clone());
            wanted.push(Wanted { subject: place, listing, requirement: id, expected, scenarios });
        }
    }
    wanted
}

impl<'a> Matrix<'a> {
    pub fn new(subjects: &'a [Subject], slice: &Slice) -> Self {
        let mut wanted: Vec<Wanted> =
            subjects.iter().enumerate().flat_map(|(place, subject)| pairs_of(place, subject, slice)).collect();
        if let Some((count, seed)) = slice.drawn {
            let (mut random, mut to_draw, mut left) = (Random::new(seed), count, wanted.len());
            wanted.retain(|_| {
                let is_drawn = random.below(left) < to_draw;
                (to_draw, left) = (to_draw - usize::from(is_drawn), left - 1);
                is_drawn
            });
        }
        let mut tasks = Vec::new();
        for (place, subject) in subjects.iter().enumerate() {
            for plan in &subject.plans {
                let needing = wanted.iter().filter(|one| one.subject == place && one.scenarios.contains(&plan.place));
                let faults: BTreeMap<&str, &Listing> = needing.map(|one| (one.listing.name, one.listing)).collect();
                let faults: Vec<_> = faults.into_values().collect();
                // A long run is shared out, so that no core is left with all of it.
                let most =
                    if plan.has_tag("endurance") { faults.len().div_ceil(2).max(8) } else { faults.len().max(1) };
                tasks.extend(faults.chunks(most).map(|some| Task { subject, plan: plan.clone(), faults: some.into() }));
            }
        }
        tasks.order_by_key(|task| !task.plan.has_tag("endurance"));
        Self { subjects, wanted, tasks }
    }

    pub fn requirements(&self) -> Vec<&'static str> {
        self.wanted.iter().map(|one| one.requirement).collect()
    }

    pub fn pair_count(&self) -> usize {
        self.wanted.len()
    }

    pub fn task_count(&self) -> usize {
        self.tasks.len()
    }

    /// `done` is called after each task. An interrupt leaves out the pairs that were not finished.
    pub fn run(&self, bench: &Conditions, mut done: impl FnMut()) -> Vec<Pair> {
        let tasks = &self.tasks;
        let results = cores::share(tasks.len(), |at| (at, tasks[at].run(bench)), |_| done());
        let mut found = BTreeMap::new();
        for (at, verdicts) in results {
            let Task { subject, plan, faults } = &tasks[at];
            found.extend(faults.iter().map(|one| (subject.name, one.name, plan.place.as_str())).zip(verdicts));
        }
        let pair = |wanted: &Wanted| {
            let (rig, fault) = (self.subjects[wanted.subject].name, wanted.listing.name);
            let parts = wanted.scenarios.iter().map(|place| found.get(&(rig, fault, place.as_str())));
            let worst = parts.collect::<Option<Vec<_>>>()?.into_iter().flatten().max_by_key(|part| part.0);
            let (verdict, reason) = worst.cloned().unwrap_or((Verdict::NotRun, None));
            Some(Pair { rig, fault, requirement: wanted.requirement, expected: wanted.expected, verdict, reason })
        };
        self.wanted.iter().filter_map(pair).collect()
    }
}

/// What every pair is tried under.
pub(crate) struct Conditions<'a> {
    pub limits: &'a Limits,
    pub answers: &'a Answers,
    pub model: Option<ReceiverModel>,
}

impl Task<'_> {
    /// A fault that changes nothing that the bench can learn in this scenario gets the verdict of the sound unit.
    fn run(&self, Conditions { limits, answers, model }: &Conditions) -> Vec<Judged> {
        let epoch = DateTime::from_timestamp(EPOCH_S, 0).unwrap_or_default();
        let (setup, plans) = (TestSetup::new(self.subject, *model, answers, epoch), std::slice::from_ref(&self.plan));
        let unit = |listing: Option<&Listing>| setup.equipment(&Design::shipped(listing.map(|one| one.fault)));
        let in_full = |listing: &&Listing| judged(setup.run(unit(Some(listing)), plans, limits));
        if self.faults.len() < 3 {
            return self.faults.iter().map(in_full).collect();
        }
        let script = Rc::new(RefCell::default());
        let sound = judged(setup.run(Recorded(unit(None), Rc::clone(&script)), plans, limits));
        let script = script.take();
        let digests: Vec<u64> = unit(None).rehearse(&script).collect();
        let is_like_the_sound = |listing: &Listing| unit(Some(listing)).rehearse(&script).eq(digests.iter().copied());
        self.faults.iter().map(|one| if is_like_the_sound(one) { sound.clone() } else { in_full(one) }).collect()
    }
}
