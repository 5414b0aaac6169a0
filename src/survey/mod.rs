//! `survey`: the shipped survey features, run on each piece of a ship's equipment with no containment at all.

mod act;
mod checks;
mod correcting;
#[cfg(test)]
mod cut_off_tests;
mod form;
mod given;
mod history;
mod interview;
mod last;
mod leading;
#[cfg(test)]
mod leading_tests;
mod listing;
mod notebook;
mod overview;
mod part;
mod questions;
mod reopening;
mod repeating;
mod replacing;
mod round;
mod scope;
mod standing;
mod start;
mod summary;
mod tries;
pub(crate) mod units;

use std::path::{Path, PathBuf};

pub(crate) use self::act::Act;
use self::checks::Checks;
pub(crate) use self::form::{Entries, Form, Unit};
use self::given::Given;
use self::interview::Interview;
use self::last::Last;
pub(crate) use self::leading::NEXT_ITEM;
use self::notebook::Notebook;
pub(crate) use self::overview::{Overview, Screen};
use self::round::{Round, Setting};
use self::scope::Scope;
use self::start::Start;
pub(crate) use self::start::unfinished_ship;
use self::units::PlacedFault;
use crate::bench::{Question, Rig};
use crate::job::{Event, Failure, Front, rigs};
use crate::operator::Answer;
use crate::report::folder::{self, EVIDENCE, HISTORY, Held, PROGRESS};
use crate::ship::{ItemId, ItemKind};
use crate::sim::design::Design;
use crate::verdict::Verdict;
use crate::verdict::history::History;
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
    pub history: History,
    /// The survey's folder.
    pub out: PathBuf,
    /// The folder of this record, which is another while a reopened survey is unfinished.
    pub record: PathBuf,
    pub is_unfinished: bool,
}

/// Every question that a survey may ask of a ship with one of everything.
pub(crate) fn questions() -> Result<Vec<Question>, Failure> {
    Ok(Checks::shipped()?.all(1))
}

pub(crate) fn resume_hint(out: &Path) -> String {
    format!("To go on, give the same command again, with --out {}", out.display())
}

/// With no `screen`, a surveyor is interviewed.
pub(crate) fn survey(request: &Request, front: &Front, screen: Option<&dyn Screen>) -> Result<Surveyed, Failure> {
    let rig = request.rig.as_deref().map(rigs::find).transpose()?;
    if !request.faults.is_empty() && !rig.as_ref().is_none_or(Rig::is_virtual) {
        return Err(Failure::Usage("--fault needs the virtual units".into()));
    }
    request.faults.iter().try_for_each(PlacedFault::check)?;
    rig.as_ref().map(Rig::check_power).transpose()?;
    let checks = Checks::shipped()?;
    let given = Given::read(request, &checks)?;
    let last = request.from.as_deref().map(Last::surveyed_in).transpose()?;
    let setting = Setting { request, rig: rig.as_ref(), given: &given, checks: &checks, front };
    let folder = start::choose_folder(request.out.clone(), front)?;
    let out = folder.to_path_buf();
    let surveyed = match start::reopens(request, &folder, front)? {
        true => work_on_a_copy(&folder, setting, last, screen),
        false => {
            work_in((folder, false), setting, last, screen).and_then(|(surveyed, folder)| close(surveyed, &folder))
        }
    };
    surveyed.map_err(|failure| match failure {
        Failure::Bench(_) if unfinished_ship(&out).is_some() => {
            Failure::Bench(format!("{failure}. {}", resume_hint(&out)))
        }
        other => other,
    })
}

fn work_on_a_copy(
    finished: &Held,
    setting: Setting,
    last: Option<Last>,
    screen: Option<&dyn Screen>,
) -> Result<Surveyed, Failure> {
    let worked = work_in((reopening::copy_of(finished)?, true), setting, last, screen).map(|(surveyed, _)| surveyed);
    let surveyed = Surveyed {
        out: finished.to_path_buf(),
        ..worked.inspect_err(|_| drop(reopening::drop_if_unchanged(finished)))?
    };
    if surveyed.is_unfinished {
        let note = "The record that was finished earlier stands until this one is finished.";
        setting.front.tell(Event::Note(note));
        return Ok(surveyed);
    }
    reopening::replace_by_copy(finished)?;
    close(Surveyed { record: finished.to_path_buf(), ..surveyed }, finished)
}

fn close(surveyed: Surveyed, folder: &Held) -> Result<Surveyed, Failure> {
    if !surveyed.is_unfinished {
        folder::remove(&folder.join(PROGRESS))?;
    }
    Ok(surveyed)
}

/// Does what was asked for, writes the record so far, and gives the folder back.
fn work_in(
    folder: (Held, bool),
    setting: Setting,
    last: Option<Last>,
    screen: Option<&dyn Screen>,
) -> Result<(Surveyed, Held), Failure> {
    let Setting { request, given, checks, front, .. } = setting;
    let Start { mut notebook, is_resumed, is_described } = start::start(request, given, folder, checks, front)?;
    let evidence = notebook.out.join(EVIDENCE);
    last.as_ref().map(|last| last.keep(&evidence)).transpose()?;
    let last = Last::kept_in(&evidence)?;
    introduce(setting.rig.is_none_or(Rig::is_virtual), is_resumed, front);
    let scope = if last.is_some() { Scope::default() } else { Scope::of(&notebook.answers) };
    if !is_described {
        describe(&mut notebook, last.as_ref(), &scope, setting, screen)?;
    }
    let mut round = Round::new(setting, notebook, scope, last)?;
    if is_described {
        round.take_in(&given.news(&evidence)?)?;
    }
    given.mark_as_taken(&evidence)?;
    round.check_named_items()?;
    go_round(&mut round, screen)?;

    let run = summary::record(&round)?;
    let (history, out) = (history::of(&round, &run), round.notebook.out.to_path_buf());
    let is_unfinished = run.verdict == Verdict::Error || !round.waiting().is_empty();
    round.notebook.close()?;
    folder::write_json(&evidence.join(HISTORY), &history)?;
    folder::finish(&round.notebook.out, &run)?;
    Ok((Surveyed { run, history, record: out.clone(), out, is_unfinished }, round.notebook.out))
}

/// She starts as her last survey found her, unless her file is given.
fn describe(
    notebook: &mut Notebook,
    last: Option<&Last>,
    scope: &Scope,
    setting: Setting,
    screen: Option<&dyn Screen>,
) -> Result<(), Failure> {
    let (has_file, front) = (setting.given.ship.is_some(), setting.front);
    if let Some(last) = last {
        let mut known = last.description.clone();
        if has_file {
            questions::forget_ship(&mut known);
        }
        for kind in ItemKind::ALL.into_iter().filter(|kind| questions::how_many(&notebook.answers, *kind).is_some()) {
            known.remove(&questions::count(kind).key);
        }
        notebook.answers = std::mem::take(&mut notebook.answers).or(known);
        notebook.save()?;
    }
    if let Some(screen) = screen {
        return leading::have_described(notebook, last, screen, setting);
    }
    let overview = Overview::of_form(notebook, last);
    let filled = (last.is_some() && !has_file && front.operator.is_present())
        .then(|| format!("{}At the checklist, set, add and remove change any of that.", overview.form_as_text()));
    for text in overview.last_survey_as_text().iter().chain(&filled).chain(&overview.warnings) {
        front.tell(Event::Note(text));
    }
    Interview { notebook, is_settled: has_file || last.is_some(), scope, front }.hold()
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

fn go_round(round: &mut Round, screen: Option<&dyn Screen>) -> Result<(), Failure> {
    let Setting { request, front, .. } = round.setting;
    for change in round.last.iter().flat_map(|last| round.ship.changes_since(&last.ship)).filter(|_| screen.is_none()) {
        front.tell(Event::Note(&format!("Changed: {} was {:?}, and is {:?}", change.what, change.was, change.now)));
    }
    for id in &request.skipped {
        round.set_skipped(*id, Answer::of("yes"))?;
    }
    let is_led = front.operator.is_present() && request.answers.is_none();
    match (request.chooses(), is_led) {
        (true, _) => round.test_all(&request.items, is_led),
        (false, true) => round.lead(screen),
        (false, false) => round.test_all(&round.waiting(), false),
    }
}
