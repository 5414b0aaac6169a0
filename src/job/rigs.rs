//! Finding a rig, its answers, its fault and the shipped scenarios.

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use super::Failure;
use crate::bench::{InstrumentRole, ReceiverModel, Rig};
use crate::drivers::instrument::Dialect;
use crate::operator::{Answers, Question};
use crate::rig::UnitType;
use crate::runner::features::{self, Plan};
use crate::sim::faults;
use crate::sim::faults::Fault;
use crate::text::suggestion;
use crate::verdict::Limits;
use crate::verdict::conditions::Conditions;

pub(crate) static SHIPPED: Dir = include_dir!("$CARGO_MANIFEST_DIR/rigs");
/// What the operator of a virtual bench answers.
pub(crate) const VIRTUAL_ANSWERS: &str = include_str!("../../rigs/answers/virtual.yaml");

pub(crate) fn is_built_in(name: &str) -> bool {
    UnitType::all_virtual_rigs().contains(&name) || name == faults::SHIP
}

/// A built-in name, or else a file.
pub(crate) fn find(name: &str) -> Result<Rig, Failure> {
    match SHIPPED.get_file(format!("{name}.yaml")).filter(|_| is_built_in(name)).and_then(|file| file.contents_utf8()) {
        Some(text) => Ok(Rig::parse(text, Path::new(name))?),
        None if !Path::new(name).exists() && !name.contains(['.', '/', '\\']) => Err(Failure::Usage(format!(
            "\"{name}\" is neither a file nor a built-in rig ({}){}",
            UnitType::all_virtual_rigs().join(", "),
            suggestion(name, UnitType::all_virtual_rigs())
        ))),
        None => Ok(Rig::load(Path::new(name))?),
    }
}

/// Refuses a bench that cannot be used, or that cannot hold those conditions.
pub(crate) fn check(rig: &Rig, Conditions { temperature_c, supply_v }: Conditions) -> Result<(), Failure> {
    rig.check_power()?;
    rig.instruments.iter().try_for_each(|entry| Dialect::named_by(entry, rig).map(drop))?;
    let lacks = |role| {
        let advice = format!("{} has no {role}; a lab's bench has, such as virtual-epirb-lab", rig.file.display());
        (!rig.drives(role) && !rig.is_by_hand(role)).then_some(advice)
    };
    let objections = [
        temperature_c.and_then(|c| lacks(InstrumentRole::Chamber).or(rig.temperature_objection(c))),
        supply_v.and_then(|volts| lacks(InstrumentRole::Supply).or(rig.supply_objection(volts))),
    ];
    objections.into_iter().flatten().next().map_or(Ok(()), |objection| Err(Failure::Usage(objection)))
}

/// A rig with real drivers, for a command that makes no sense on a virtual one.
pub(crate) fn find_real(name: &str) -> Result<Rig, Failure> {
    let rig = find(name)?;
    if rig.is_virtual() {
        Err(Failure::Usage(format!(
            "{name} has no real devices; `gmdss-rig simulate` serves it, and writes a rig file that has"
        )))
    } else {
        Ok(rig)
    }
}

/// A rig with its virtual receivers given a model, if one is named.
pub(crate) fn find_with(name: &str, model: Option<ReceiverModel>) -> Result<Rig, Failure> {
    let mut rig = find(name)?;
    if let Some(model) = model {
        if !rig.is_virtual() {
            return Err(Failure::Usage("--receiver needs a virtual rig".into()));
        }
        rig.set_receiver_model(model);
    }
    Ok(rig)
}

pub(crate) fn fault(name: Option<&str>, rig: &Rig) -> Result<Option<Fault>, Failure> {
    let Some(name) = name else { return Ok(None) };
    if !rig.is_virtual() {
        return Err(Failure::Usage("--fault needs a virtual rig".into()));
    }
    let (rig_name, own) = (rig.built_in_like(), faults::of(rig));
    let hint = suggestion(name, own.iter().map(|listing| listing.name));
    (own.iter().find(|listing| listing.name == name).map(|listing| listing.fault).or(faults::find(name, rig_name)))
        .map(Some)
        .ok_or(Failure::Usage(format!("{rig_name} has no fault \"{name}\" (see `gmdss-rig list faults`){hint}")))
}

/// The answers that an option or the rig file names; nothing if neither does.
pub(crate) fn answers(option: Option<&PathBuf>, rig: &Rig) -> Result<Option<Answers>, Failure> {
    Ok(option
        .cloned()
        .or(rig.answers.as_ref().map(|path| rig.beside(path)))
        .map(|path| Answers::load(&path))
        .transpose()?)
}

/// The shipped features as scenarios, either the survey's or all the others.
pub(crate) fn shipped_plans(survey: bool) -> Result<Vec<Plan>, Failure> {
    Ok(features::plan(&features::built_in(survey), &find(faults::FGB)?, &Limits::built_in())?)
}

/// Each of their questions, once.
pub(crate) fn shipped_questions(survey: bool) -> Result<Vec<Question>, Failure> {
    let mut questions: Vec<Question> = Vec::new();
    for question in shipped_plans(survey)?.into_iter().flat_map(|plan| plan.steps).flat_map(|(_, step)| step.questions)
    {
        if questions.iter().all(|earlier| earlier.key != question.key) {
            questions.push(question);
        }
    }
    Ok(questions)
}
