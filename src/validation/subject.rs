//! One kind of virtual unit on its bench, and the scenarios that apply to it.

use std::rc::Rc;
use std::sync::Arc;

use chrono::{DateTime, NaiveDate, Utc};

use crate::bench::calibration::Calibrations;
use crate::bench::equipment::Equipment;
use crate::bench::safety::Clearance;
use crate::bench::{Bench, ReceiverModel, Resources, Rig};
use crate::job::{Failure, rigs};
use crate::operator::{Answers, Nobody};
use crate::runner::features::{self, Plan, Source};
use crate::runner::observer::Observer;
use crate::runner::selection::Selection;
use crate::runner::session;
use crate::runner::tags::LAB;
use crate::sim::bench::VirtualBench;
use crate::sim::design::Design;
use crate::sim::faults::{FGB, Fault, HF, VHF};
use crate::text::date::Day;
use crate::verdict::Limits;
use crate::verdict::record::{Heading, Run};

/// Which rules a unit was built to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Vintage {
    Current,
    /// A beacon that was installed in 2020, under A.810(19).
    A810,
    /// A radio that follows ITU-R M.493-13.
    Edition13,
}

impl Vintage {
    /// What such a unit may do, and a current one may not.
    pub(super) fn ways(self) -> &'static [Fault] {
        use Fault::*;
        match self {
            Self::Current => &[],
            Self::A810 => &[UnbrokenHomer],
            Self::Edition13 => &[NoPause, HidesPosition, NoCancelAtOff, CancelUnexpanded, OneExpansion],
        }
    }

    /// Such as ", under A.810(19)".
    pub(super) fn in_words(self) -> &'static str {
        match self {
            Self::Current => "",
            Self::A810 => ", under A.810(19)",
            Self::Edition13 => ", under M.493-13",
        }
    }
}

pub(crate) struct Subject {
    /// The built-in rig that has this kind of unit, and instruments if this has any. Its faults are listed under that.
    pub name: &'static str,
    pub rig: Rig,
    pub vintage: Vintage,
    /// Every scenario, whether it applies or not.
    pub plans: Vec<Plan>,
}

impl Subject {
    /// The bench is the file's, but the unit is always the built-in one of its kind, as that is what the models are of.
    pub fn new(mut rig: Rig, sources: &[Source], limits: &Limits) -> Result<Self, Failure> {
        let name = rig.built_in_like();
        rig.unit = rigs::find(name)?.unit;
        Ok(Self { name, vintage: Vintage::Current, plans: features::plan(sources, &rig, limits)?, rig })
    }

    /// The built-in rig that has this kind of unit alone, by which its rules and options are known.
    pub fn unit(&self) -> &'static str {
        self.rig.unit.virtual_rig()
    }

    pub fn built_in(name: &str) -> Result<Self, Failure> {
        Self::new(rigs::find(name)?, &features::built_in(false), &Limits::built_in())
    }

    /// The same bench with a unit that was built to older rules, if its kind has any.
    pub fn older(&self, sources: &[Source], limits: &Limits) -> Result<Option<Self>, Failure> {
        let mut rig = self.rig.clone();
        let (vintage, line) = match self.name {
            FGB => (Vintage::A810, "installed: 2020-01-01"),
            VHF | HF => (Vintage::Edition13, "m493_edition: 13"),
            _ => return Ok(None),
        };
        match vintage {
            Vintage::A810 => rig.unit.installed = NaiveDate::from_ymd_opt(2020, 1, 1).map(Day),
            _ => rig.unit.m493_edition = 13,
        }
        // The text is what a unit's own report keeps, and replays.
        rig.text = rig.text.replacen("  kind:", &format!("  {line}\n  kind:"), 1);
        Ok(Some(Self { name: self.name, vintage, plans: features::plan(sources, &rig, limits)?, rig }))
    }

    /// The scenarios that `run --req` would carry out for exactly this requirement.
    pub fn plans_for(&self, requirement: &str) -> Vec<Plan> {
        let own = self.plans.iter().filter(|plan| plan.requirements.iter().any(|id| id == requirement));
        let own = own.filter(|plan| self.rig.is_a_lab() || !plan.has_tag(LAB));
        let selection = Selection { requirements: vec![requirement.into()], ..Selection::default() };
        selection.choose(own.cloned().collect(), &self.rig).plans
    }
}

struct Unobserved;

impl Observer for Unobserved {
    fn checkpoint(&self, _: &Run) -> Result<(), String> {
        Ok(())
    }
}

/// A subject's bench at one time, with an operator who answers from a file.
pub(crate) struct TestSetup<'a> {
    pub rig: Rig,
    pub answers: &'a Answers,
    pub epoch: DateTime<Utc>,
}

impl<'a> TestSetup<'a> {
    /// With no model, the rig file's own receivers are used.
    pub fn new(subject: &Subject, model: Option<ReceiverModel>, answers: &'a Answers, epoch: DateTime<Utc>) -> Self {
        let mut rig = subject.rig.clone();
        model.into_iter().for_each(|model| rig.set_receiver_model(model));
        Self { rig, answers, epoch }
    }

    pub fn resources(&self) -> Resources {
        Resources::new(Clearance { declared: self.rig.containment, confirmed: true }, true, self.answers.keys())
    }

    pub fn equipment(&self, design: &Design) -> VirtualBench {
        VirtualBench::new(&self.rig, design.clone(), self.answers.clone(), Arc::new(Nobody), self.epoch)
    }

    /// Carries out some scenarios, and writes nothing.
    pub(super) fn run(&self, equipment: impl Equipment + 'static, plans: &[Plan], limits: &Limits) -> Run {
        let bench =
            Bench::new(self.rig.clone(), self.resources(), Calibrations::default(), Box::new(equipment), self.epoch);
        session::run(Ok(bench), plans, limits.clone(), Run::new(Heading::default(), true), Rc::new(Unobserved))
    }
}
