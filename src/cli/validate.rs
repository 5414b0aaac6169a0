//! `validate`

use std::io::IsTerminal;
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};

use super::console::summarise;
use super::{Exit, Failure, arguments, console, print, terminal};
use crate::job::{Job, PROGRAM, rigs};
use crate::operator::Answers;
use crate::report::ReportError;
use crate::report::folder::Held;
use crate::runner::features;
use crate::runner::selection::{Selection, id_matches};
use crate::sim::faults::{self, RIGS};
use crate::text::suggestion;
use crate::validation::record::{Outcome, Validation};
use crate::validation::{Campaign, Case, Pool, Subject, pages};
use crate::verdict::{Limits, requirements};

/// A log gets this many lines of progress.
const PROGRESS_LINES: usize = 20;

pub(super) fn validate(options: &arguments::Validate) -> Exit {
    let names = options.rig.as_deref().map_or(RIGS.to_vec(), |name| vec![name]);
    let found = names.iter().map(|name| rigs::find(name)).collect::<Result<Vec<_>, _>>()?;
    let of_rig = found.first().and_then(|rig| Some(rig.beside(rig.limits.as_ref()?)));
    let (limits, limits_text) = Limits::load(options.limits.clone().or(of_rig).as_deref())?;
    let subjects = found.into_iter().map(|rig| subject(rig, &limits)).collect::<Result<_, _>>()?;
    let is_file = names.iter().any(|name| !RIGS.contains(name));
    let pool = Pool::new(subjects, &options.requirements, options.receiver, is_file);
    check_selection(&pool, &options.requirements)?;
    // A new seed is short enough to type, and for any reader of JSON to keep whole.
    let seed = options.seed.unwrap_or_else(|| chrono::Utc::now().timestamp_micros().unsigned_abs() % 1_000_000_000);
    let answers = Answers::parse(rigs::VIRTUAL_ANSWERS, Path::new("virtual.yaml"))?;
    let campaign = Campaign { pool, seed, limits, answers };
    let out = Held::given_or_new(options.out.as_deref(), "validation-")?;
    // A folder that cannot be written must not cost an hour's work.
    tempfile::tempfile_in(&*out).map_err(ReportError::at(&out))?;
    super::catch_signals()?;
    match options.unit {
        Some(number) => run_one(&campaign, number as usize, limits_text, &out),
        None => run_all(&campaign, options.units as usize, &command(options, seed), &out),
    }
}

/// The bench is the file's, but the unit is always the built-in one of its kind, as that is what the models are of.
fn subject(mut rig: crate::bench::Rig, limits: &Limits) -> Result<Subject, Failure> {
    if !rig.is_virtual() {
        return Err(Failure::Usage(format!(
            "{} has real devices, and validate needs virtual ones; give it a built-in rig, with --receiver",
            rig.file.display()
        )));
    }
    let name = faults::rig_name(&rig.unit);
    rig.unit = rigs::find(name)?.unit;
    Ok(Subject { name, plans: features::plan(&features::built_in(false), &rig, limits)?, rig })
}

fn check_selection(pool: &Pool, wanted: &[String]) -> Result<(), Failure> {
    let Some(unmatched) = wanted.iter().find(|wanted| !pool.requirements().any(|id| id_matches(wanted, id))) else {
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
fn command(options: &arguments::Validate, seed: u64) -> String {
    let others = [
        ("rig", options.rig.clone()),
        ("receiver", options.receiver.map(|model| model.to_string())),
        ("limits", options.limits.as_ref().map(|path| path.display().to_string())),
    ];
    let selected = options.requirements.iter().map(|id| ("req", Some(id.clone())));
    let flags =
        others.into_iter().chain(selected).filter_map(|(flag, value)| Some(format!(" --{flag} {}", quoted(&value?))));
    format!("gmdss-rig validate{} --seed {seed}", flags.collect::<String>())
}

fn run_all(campaign: &Campaign, units: usize, command: &str, out: &Held) -> Exit {
    terminal::say(&format!("Testing {units} virtual units from seed {}.", campaign.seed));
    let style = ProgressStyle::with_template("[{bar:30}] {pos} of {len}, about {eta} left");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
    let (bar, mut done) = (ProgressBar::new(units as u64).with_style(style), 0usize);
    let outcomes = campaign.run(units, |outcome| {
        done += 1;
        bar.inc(1);
        if outcome.is_wrong() {
            bar.suspend(|| print(format!("{}\n    {command} --unit {}", in_words(outcome), outcome.unit)));
        }
        if !std::io::stderr().is_terminal() && done.is_multiple_of(units.div_ceil(PROGRESS_LINES)) {
            terminal::say(&format!("{done} of {units}"));
        }
    });
    bar.finish_and_clear();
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
fn run_one(campaign: &Campaign, number: usize, limits_text: Option<String>, out: &Held) -> Exit {
    let case =
        Case::draw(&campaign.pool, campaign.seed, number).ok_or(Failure::Usage("there is no such unit".into()))?;
    let selection = Selection { requirements: vec![case.requirement.into()], ..Selection::default() };
    let mut job = Job::plan(case.rig(), features::built_in(false), selection, (campaign.limits.clone(), limits_text))?;
    job.chosen.plans = case.subject.plans_for(case.requirement);
    job.setup.started = case.epoch;
    job.setup.resources = case.resources(&campaign.answers);
    job.setup.calibrations = Default::default();
    job.setup.receiver_model = case.model;
    job.setup.remarks.push(format!("This is unit {number} of seed {}. {}.", campaign.seed, case.truth()));
    let run = job.execute(Ok(Box::new(case.equipment(&campaign.answers))), out, &console::front(false))?;
    summarise(&run, out);
    let outcome = Outcome::of(&case, &run);
    print(in_words(&outcome));
    Ok(if run.incomplete { 4 } else { outcome.is_wrong().into() })
}
