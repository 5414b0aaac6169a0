//! Validating the method (ISO/IEC 17025 clause 7.2.2): random virtual units of known truth, through the ordinary runner.

#[cfg(test)]
mod awkward_units;
mod cores;
mod draw;
pub(crate) mod expectations;
pub(crate) mod matrix;
pub(crate) mod matrix_pages;
pub(crate) mod pages;
mod pool;
pub(crate) mod record;
mod rules;
mod subject;
mod surveys;

pub(crate) use self::draw::Case;
pub(crate) use self::pool::Pool;
use self::record::Outcome;
pub(crate) use self::subject::{Subject, TestSetup};
pub(crate) use self::surveys::ShipCase;
use crate::operator::Answers;
use crate::verdict::Limits;
use crate::verdict::record::Run;

impl Case<'_> {
    pub fn setup<'a>(&self, answers: &'a Answers) -> TestSetup<'a> {
        TestSetup::new(self.subject, self.model, answers, self.epoch)
    }

    fn run(&self, limits: &Limits, answers: &Answers) -> Run {
        let setup = self.setup(answers);
        setup.run(setup.equipment(&self.design), &self.subject.plans_for(self.requirement), limits)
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
    /// The unit of that number, if it is a whole ship.
    pub fn ship(&self, number: usize) -> Option<ShipCase> {
        self.pool.has_surveys.then(|| ShipCase::draw(self.seed, number)).flatten()
    }

    fn test(&self, number: usize) -> Option<Outcome> {
        if let Some(ship) = self.ship(number) {
            return Some(Outcome::of_survey(&ship, ship.survey(None)));
        }
        let case = Case::draw(&self.pool, self.seed, number)?;
        Some(Outcome::of(&case, &case.run(&self.limits, &self.answers)))
    }

    /// Tests the units from 1 to `units` on every core. `tested` is told of each as it ends, and they are returned in order.
    pub fn run(&self, units: usize, mut tested: impl FnMut(&Outcome)) -> Vec<Outcome> {
        let outcomes =
            cores::share(units, |place| self.test(place + 1), |outcome| outcome.iter().for_each(&mut tested));
        outcomes.into_iter().flatten().collect()
    }
}
