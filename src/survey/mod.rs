//! `survey`: the shipped survey features, run on each piece of a ship's equipment with no containment at all.

#[cfg(test)]
mod cut_off_tests;
mod interview;
mod notebook;
mod part;
mod questions;
mod round;
mod scope;
mod start;
mod summary;
pub(crate) mod units;

use std::path::{Path, PathBuf};

use self::interview::Interview;
use self::notebook::Notebook;
use self::part::Part;
use self::questions::Checks;
pub(crate) use self::round::NEXT_ITEM;
use self::round::Round;
use self::scope::Scope;
pub(crate) use self::start::unfinished_ship;
use self::start::{SHIP, Start};
use self::units::PlacedFault;
use crate::bench::{Question, Rig};
use crate::job::{Event, Failure, Front, rigs};
use crate::report::folder::{self, EVIDENCE, PARTS, PROGRESS};
use crate::ship::{ItemId, Ship};
use crate::sim::design::Design;
use crate::verdict::Verdict;
use crate::verdict::record::Run;

#[derive(Default)]
pub(crate) struct Request {
    pub rig: Option<String>,
    /// A ship's file.
    pub ship: Option<PathBuf>,
    /// The folder of her last survey.
    pub from: Option<PathBuf>,
    pub answers: Option<PathBuf>,
    pub out: Option<PathBuf>,
    /// Only these are done, in this order, whether or not they have been before.
    pub items: Vec<ItemId>,
    pub skipped: Vec<ItemId>,
    pub faults: Vec<PlacedFault>,
    /// The figures and the seed of every virtual unit, in place of the built-in ones.
    pub drawn: Option<Design>,
    /// A finished survey in `out` is taken up again, though no item is named.
    pub reopens: bool,
}

impl Request {
    fn chooses(&self) -> bool {
        !self.items.is_empty()
    }
}

pub(crate) struct Surveyed {
    pub run: Run,
    pub out: PathBuf,
    pub is_unfinished: bool,
}

/// Every question that a survey may ask of a ship with one of everything.
pub(crate) fn questions() -> Result<Vec<Question>, Failure> {
    Ok(Checks::shipped()?.all(1))
}

pub(crate) fn resume_hint(out: &Path) -> String {
    format!("To go on, give the same command again, with --out {}", out.display())
}

pub(crate) fn survey(request: &Request, front: &Front) -> Result<Surveyed, Failure> {
    let given = request.rig.as_deref().map(rigs::find).transpose()?;
    let is_virtual = given.as_ref().is_none_or(Rig::is_virtual);
    if !request.faults.is_empty() && !is_virtual {
        return Err(Failure::Usage("--fault needs the virtual units".into()));
    }
    for fault in &request.faults {
        fault.check()?;
    }
    given.as_ref().map(Rig::check_power).transpose()?;
    let checks = Checks::shipped()?;
    let Start { mut notebook, last, is_resumed, is_settled } = start::start(request, &checks, front)?;
    let out = notebook.out.to_path_buf();
    let with_hint = |failure| match failure {
        Failure::Bench(_) => Failure::Bench(format!("{failure}. {}", resume_hint(&out))),
        other => other,
    };
    introduce(is_virtual, is_resumed, front);
    let scope = if last.is_some() { Scope::default() } else { Scope::of(&notebook.answers) };
    let described = last.as_ref().map(questions::describe).unwrap_or_default();
    let interview = Interview { notebook: &mut notebook, last: described, is_settled, scope: &scope, front };
    let ship = interview.hold().map_err(with_hint)?;
    // A ship's file must give her sea areas.
    if !ship.particulars.sea_areas.is_empty() {
        folder::write(&out.join(EVIDENCE).join(SHIP), ship.to_yaml())?;
    }
    for change in last.iter().flat_map(|last| ship.changes_since(last)) {
        front.tell(Event::Note(&format!("Changed: {} was {:?}, and is {:?}", change.what, change.was, change.now)));
    }
    let parts = parts(&ship, given.as_ref(), request, &scope, &mut notebook, &checks)?;
    let mut round = Round { ship: &ship, parts, notebook, checks: &checks, front };
    go_round(&mut round, request).map_err(with_hint)?;

    let run = summary::record(&round, given.as_ref(), last.as_ref(), &scope)?;
    let is_unfinished = run.verdict == Verdict::Error || !round.waiting().is_empty();
    round.notebook.close()?;
    folder::finish(&round.notebook.out, &run)?;
    if !is_unfinished {
        folder::remove(&out.join(PROGRESS))?;
    }
    Ok(Surveyed { run, out, is_unfinished })
}

fn introduce(is_virtual: bool, is_resumed: bool, front: &Front) {
    front.tell(Event::Note(
        "This survey uses only self-tests, test calls and short keyings. It never asks you to start an alert.",
    ));
    if is_virtual {
        front.tell(Event::Note(
            "The units are virtual. Their ship is EXAMPLE, call sign ZZZZ9, MMSI 235123456, IMO 1234567, 120 by 18 m, at\n\
             49.5, -6.25. Her EPIRB's label reads 1D643 C4800 FFBFF and 974001234, and her AIS-SART's 970004321.",
        ));
    }
    if is_resumed {
        front.tell(Event::Note(
            "Resuming: questions that were answered, and equipment that was finished, are not repeated.",
        ));
    }
}

fn parts(
    ship: &Ship,
    given: Option<&Rig>,
    request: &Request,
    scope: &Scope,
    notebook: &mut Notebook,
    checks: &Checks,
) -> Result<Vec<Part>, Failure> {
    let (items, mut parts) = (ship.items(), Vec::new());
    let named = request.items.iter().chain(&request.skipped).chain(request.faults.iter().flat_map(|fault| &fault.item));
    if let Some(stray) = named.into_iter().find(|named| items.iter().all(|(id, _)| id != *named)) {
        let ids: Vec<String> = items.iter().map(|(id, _)| id.to_string()).collect();
        return Err(Failure::Usage(format!("she has no {stray}; her items are {}", ids.join(", "))));
    }
    for (id, item) in items {
        let base = units::base_rig(given, item)?;
        let position = questions::value(&notebook.answers, &questions::visit(), "position");
        let overrides = units::overrides(&ship.particulars, (id, item), position, scope, &base);
        let (rig, folder) = (overrides.apply(base), notebook.out.join(PARTS).join(id.to_string()));
        let mut design = units::design(id, &rig, &request.faults);
        if let Some(drawn) = &request.drawn {
            (design.figures, design.seed) = (drawn.figures.clone(), drawn.seed);
        }
        let mut part = Part { id, folder, rig, overrides, design, run: None };
        part.resume(notebook, checks)?;
        parts.push(part);
    }
    Ok(parts)
}

fn go_round(round: &mut Round, request: &Request) -> Result<(), Failure> {
    for id in &request.skipped {
        round.skip(*id)?;
    }
    let is_led = round.front.operator.is_present() && request.answers.is_none();
    match (request.chooses(), is_led) {
        (true, _) => round.test_all(&request.items, is_led),
        (false, true) => round.lead(),
        (false, false) => round.test_all(&round.waiting(), false),
    }
}
