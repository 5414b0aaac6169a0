//! `validate`

use std::io::IsTerminal;
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};

use super::console::summarise;
use super::{Exit, Failure, arguments, console, print, say};
use crate::bench::Rig;
use crate::job::{Job, PROGRAM, rigs};
use crate::operator::Answers;
use crate::report::ReportError;
use crate::report::folder::Held;
use crate::rig::UnitType;
use crate::runner::features;
use crate::runner::selection::{Selection, id_matches};
use crate::sim::faults::FAULTS;
use crate::text::suggestion;
use crate::validation::matrix::{Conditions, Matrix, Pair, Slice};
use crate::validation::record::{Outcome, Validation};
use crate::validation::{Campaign, Case, Pool, Subject, matrix_pages, pages};
use crate::verdict::{Limits, requirements};

/// A log gets this many lines of progress.
const PROGRESS_LINES: u64 = 20;

pub(super) fn validate(options: &arguments::Validate) -> Exit {
    let names = options.rig.as_deref().map_or(UnitType::all_virtual_rigs(), |name| vec![name]);
    let found = names.iter().map(|name| virtual_rig(name)).collect::<Result<Vec<_>, _>>()?;
    let of_rig = found.first().and_then(|rig| Some(rig.beside(rig.limits.as_ref()?)));
    let (limits, limits_text) = Limits::load(options.limits.clone().or(of_rig).as_deref())?;
    let sources = options.features.as_deref().map_or(Ok(features::built_in(false)), features::read)?;
    let mut subjects: Vec<Subject> =
        found.into_iter().map(|rig| Subject::new(rig, &sources, &limits)).collect::<Result<_, _>>()?;
    // A new seed is short enough to type, and for any reader of JSON to keep whole.
    let seed = options.seed.unwrap_or_else(|| chrono::Utc::now().timestamp_micros().unsigned_abs() % 1_000_000_000);
    let answers = Answers::parse(rigs::VIRTUAL_ANSWERS, Path::new("virtual.yaml"))?;
    if options.matrix {
        let conditions = Conditions { limits: &limits, answers: &answers, model: options.receiver };
        return run_matrix(options, &subjects, &conditions, seed);
    }
    let older = subjects.iter().map(|subject| subject.older(&sources, &limits)).collect::<Result<Vec<_>, _>>()?;
    subjects.extend(older.into_iter().flatten());
    let is_file = names.iter().any(|name| !UnitType::all_virtual_rigs().contains(name));
    let mut pool = Pool::new(subjects, &options.requirements, options.receiver, is_file);
    // A survey has a rig, a receiver and limits of its own.
    pool.has_surveys = selecting_flags(options).is_empty();
    check_selection(&pool.requirements().collect::<Vec<_>>(), &options.requirements)?;
    let (campaign, out) = (Campaign { pool, seed, limits, answers }, prepare(options, "validation-")?);
    let command = format!("gmdss-rig validate{} --seed {seed}", selecting_flags(options));
    match options.unit {
        Some(number) => run_one(&campaign, number as usize, limits_text, out),
        None => run_all(&campaign, options.units as usize, &command, &out),
    }
}

fn virtual_rig(name: &str) -> Result<Rig, Failure> {
    let rig = rigs::find(name)?;
    if !rig.is_virtual() {
        return Err(Failure::Usage(format!(
            "{} has real devices, and validate needs virtual ones; give it a built-in rig, with --receiver",
            rig.file.display()
        )));
    }
    Ok(rig)
}

fn prepare(options: &arguments::Validate, prefix: &str) -> Result<Held, Failure> {
    let out = Held::given_or_new(options.out.as_deref(), prefix)?;
    // A folder that cannot be written must not cost an hour's work.
    tempfile::tempfile_in(&*out).map_err(ReportError::at(&out))?;
    super::catch_signals()?;
    Ok(out)
}

/// A bar on a terminal, and a line now and then in a log.
struct Progress(ProgressBar);

impl Progress {
    fn new(total: usize) -> Self {
        let style = ProgressStyle::with_template("[{bar:30}] {pos} of {len}, about {eta} left");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        Self(ProgressBar::new(total as u64).with_style(style).with_finish(indicatif::ProgressFinish::AndClear))
    }

    fn advance(&self) {
        self.0.inc(1);
        let (done, total) = (self.0.position(), self.0.length().unwrap_or(1));
        if !std::io::stderr().is_terminal() && done.is_multiple_of(total.div_ceil(PROGRESS_LINES)) {
            say(&format!("{done} of {total}"));
        }
    }
}

fn run_matrix(options: &arguments::Validate, subjects: &[Subject], conditions: &Conditions, seed: u64) -> Exit {
    for (fault, rig) in options.faults.iter().map(|fault| (fault, &subjects[0].rig)) {
        if !FAULTS.iter().any(|one| one.name == fault && subjects.iter().any(|subject| subject.name == one.rig)) {
            rigs::fault(Some(fault), rig)?;
            return Err(Failure::Usage(format!("\"{fault}\" is not a listed fault (see `gmdss-rig list faults`)")));
        }
    }
    let slice = Slice { requirements: &options.requirements, faults: &options.faults, drawn: None };
    check_selection(&Matrix::new(subjects, &slice).requirements(), &options.requirements)?;
    let matrix = Matrix::new(subjects, &Slice { drawn: options.pairs.map(|count| (count as usize, seed)), ..slice });
    if matrix.pair_count() == 0 {
        return Err(Failure::Usage("the selection has no pair of a fault and a requirement".into()));
    }
    let out = prepare(options, "matrix-")?;
    say(&format!("Testing {} pairs of a fault and a requirement, scenario by scenario.", matrix.pair_count()));
    let progress = Progress::new(matrix.task_count());
    let pairs = matrix.run(conditions, || progress.advance());
    drop(progress);
    let drawn = options.pairs.map_or(String::new(), |count| format!(" --pairs {count} --seed {seed}"));
    let command = format!("gmdss-rig validate --matrix{}{drawn}", selecting_flags(options));
    let is_whole = pairs.len() == matrix.pair_count();
    matrix_pages::write(&out, &pairs, is_whole, &command)?;
    for Pair { rig, fault, requirement, expected, verdict, .. } in pairs.iter().filter(|pair| pair.is_surprise()) {
        print(format!("SURPRISE: {requirement} on {rig} with {fault} is {verdict}, and not {expected}."));
    }
    let (word, exit) = match (pairs.iter().any(Pair::is_surprise), is_whole) {
        (true, _) => ("SURPRISES", 1),
        (false, false) => ("INTERRUPTED", 4),
        (false, true) => ("NO SURPRISE", 0),
    };
    let (summary, page) = (matrix_pages::summary(&pairs), out.join("report.html"));
    print(format!("\n{word} (simulated). {summary}\nReport: {}", page.display()));
    Ok(exit)
}

fn check_selection(selected: &[&str], wanted: &[String]) -> Result<(), Failure> {
    let Some(unmatched) = wanted.iter().find(|wanted| !selected.iter().any(|id| id_matches(wanted, id))) else {
        return Ok(());
    };
    let ids = || requirements().iter().map(|requirement| requirement.id.as_str());
    let hint =
        if ids().any(|id| id_matches(unmatched, id)) { " on these rigs".into() } else { suggestion(unmatched, ids()) };
    Err(Failure::Usage(format!("--req {unmatched} matches no measured requirement{hint}")))
}

/// A word as a POSIX shell must be given it.
fn quoted(word: &str) -> String {
    match word.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_./:@+".contains(letter)) && !word.is_empty() {
        true => word.into(),
        false => format!("'{}'", word.replace('\'', "'\\''")),
    }
}

/// The options that decide the units and their verdicts.
fn selecting_flags(options: &arguments::Validate) -> String {
    let others = [
        ("rig", options.rig.clone()),
        ("receiver", options.receiver.map(|model| model.to_string())),
        ("limits", options.limits.as_ref().map(|path| path.display().to_string())),
        ("features", options.features.as_ref().map(|path| path.display().to_string())),
    ];
    let selected = options.requirements.iter().map(|id| ("req", Some(id.clone())));
    let all = others.into_iter().chain(selected).chain(options.faults.iter().map(|name| ("fault", Some(name.clone()))));
    all.filter_map(|(flag, value)| Some(format!(" --{flag} {}", quoted(&value?)))).collect()
}

fn run_all(campaign: &Campaign, units: usize, command: &str, out: &Held) -> Exit {
    say(&format!("Testing {units} virtual units from seed {}.", campaign.seed));
    let progress = Progress::new(units);
    let outcomes = campaign.run(units, |outcome| {
        if outcome.is_wrong() {
            progress.0.suspend(|| print(format!("{}\n    {command} --unit {}", in_words(outcome), outcome.unit)));
        }
        progress.advance();
    });
    drop(progress);
    let validation = Validation::new(campaign, outcomes, units, PROGRAM, command);
    pages::write(out, &validation)?;
    let (word, exit) = match (validation.wrong.is_empty(), validation.incomplete) {
        (false, _) => ("WRONG VERDICTS", 1),
        (true, true) => ("INTERRUPTED", 4),
        (true, false) => ("NO WRONG VERDICT", 0),
    };
    print(format!("\n{word} (simulated). {}\nReport: {}", validation.summary(), out.join("report.html").display()));
    Ok(exit)
}

fn in_words(outcome: &Outcome) -> String {
    let Outcome { unit, requirement, rig, receiver, truth, .. } = outcome;
    let word = if outcome.is_wrong() { outcome.error().to_uppercase() } else { outcome.verdict.to_string() };
    format!("{word}: unit {unit}, {requirement} on {rig} ({receiver}). {truth}.")
}

/// One unit, with the report and the evidence of an ordinary run.
fn run_one(campaign: &Campaign, number: usize, limits_text: Option<String>, out: Held) -> Exit {
    if let Some(ship) = campaign.ship(number) {
        // The survey locks the folder itself.
        let folder = out.to_path_buf();
        drop(out);
        let outcome = Outcome::of_survey(&ship, Ok(ship.survey(Some(&folder))?));
        print(format!("{}\nRecord: {}", in_words(&outcome), folder.join("report.html").display()));
        return Ok(outcome.is_wrong().into());
    }
    let case =
        Case::draw(&campaign.pool, campaign.seed, number).ok_or(Failure::Usage("there is no such unit".into()))?;
    let selection = Selection { requirements: vec![case.requirement.into()], ..Selection::default() };
    let (setup, out) = (case.setup(&campaign.answers), &out);
    let mut job =
        Job::plan(setup.rig.clone(), features::built_in(false), selection, (campaign.limits.clone(), limits_text))?;
    job.chosen.plans = case.subject.plans_for(case.requirement);
    job.setup.started = case.epoch;
    job.setup.resources = setup.resources();
    job.setup.calibrations = Default::default();
    job.setup.receiver_model = case.model;
    job.setup.remarks.push(format!("This is unit {number} of seed {}. {}.", campaign.seed, case.truth()));
    let run = job.execute(Ok(Box::new(setup.equipment(&case.design))), out, &console::front(false))?;
    summarise(&run, out);
    let outcome = Outcome::of(&case, &run);
    print(in_words(&outcome));
    Ok(if run.incomplete { 4 } else { outcome.is_wrong().into() })
}
