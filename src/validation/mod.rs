//! Validating the method (ISO/IEC 17025 clause 7.2.2): random virtual units of known truth, through the ordinary runner.

#[cfg(test)]
mod awkward_units;
mod draw;
pub(crate) mod pages;
mod pool;
mod rate;
pub(crate) mod record;
mod rules;

use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};

pub(crate) use self::draw::Case;
pub(crate) use self::pool::{Pool, Subject};
use self::record::Outcome;
use crate::bench::calibration::Calibrations;
use crate::bench::safety::{Clearance, interrupt};
use crate::bench::{Bench, Resources, Rig};
use crate::operator::{Answers, Nobody};
use crate::runner::session::{self, Observer};
use crate::sim::bench::VirtualBench;
use crate::verdict::Limits;
use crate::verdict::record::{Heading, Run};

struct Unobserved;

impl Observer for Unobserved {
    fn checkpoint(&self, _: &Run) -> Result<(), String> {
        Ok(())
    }
}

impl Case<'_> {
    /// Its bench, with its model of receiver.
    pub fn rig(&self) -> Rig {
        let mut rig = self.subject.rig.clone();
        if let Some(model) = self.model {
            rig.set_receiver_model(model);
        }
        rig
    }

    pub fn resources(&self, answers: &Answers) -> Resources {
        Resources::new(Clearance { declared: self.subject.rig.containment, confirmed: true }, true, answers.keys())
    }

    pub fn equipment(&self, answers: &Answers) -> VirtualBench {
        VirtualBench::new(&self.rig(), self.design.clone(), answers.clone(), Arc::new(Nobody), self.epoch)
    }

    fn run(&self, limits: &Limits, answers: &Answers) -> Run {
        let (resources, equipment) = (self.resources(answers), Box::new(self.equipment(answers)));
        let bench = Bench::new(self.rig(), resources, Calibrations::default(), equipment, self.epoch);
        let (plans, blank) = (self.subject.plans_for(self.requirement), Run::new(Heading::default(), true));
        session::run(Ok(bench), &plans, limits.clone(), blank, Rc::new(Unobserved))
    }
}

pub(crate) struct Campaign {
    pub pool: Pool,
    pub seed: u64,
    pub limits: Limits,
    /// What the operator of a virtual bench answers.
    pub answers: Answers,
}

impl Campaign {
    /// Nothing if the campaign was interrupted.
    fn test(&self, number: usize) -> Option<Outcome> {
        let case = Case::draw(&self.pool, self.seed, number)?;
        let run = case.run(&self.limits, &self.answers);
        (!interrupt::is_requested()).then(|| Outcome::of(&case, &run))
    }

    /// Tests the units from 1 to `units` on every core. `tested` is told of each as it ends, and they are returned in order.
    pub fn run(&self, units: usize, mut tested: impl FnMut(&Outcome)) -> Vec<Outcome> {
        let (next, (sender, receiver)) = (AtomicUsize::new(1), mpsc::channel());
        let mut outcomes: Vec<Outcome> = std::thread::scope(|scope| {
            for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
                let (sender, next) = (sender.clone(), &next);
                scope.spawn(move || {
                    let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                    for outcome in numbers.take_while(|number| *number <= units).map_while(|number| self.test(number)) {
                        let _ = sender.send(outcome);
                    }
                });
            }
            drop(sender);
            receiver.iter().inspect(|outcome| tested(outcome)).collect()
        });
        outcomes.sort_by_key(|outcome| outcome.unit);
        outcomes
    }
}
