//! What a survey starts from: its folder, the files that were given, and whatever is in the folder already.

use std::path::{Path, PathBuf};

use super::Request;
use super::interview::confirms;
use super::notebook::{ANSWERS, Notebook};
use super::questions::{self, Checks, REQUIRED};
use crate::job::{Event, Failure, Front};
use crate::operator::Answers;
use crate::report::folder::{self, EVIDENCE, Held, PROGRESS, RESULTS};
use crate::ship::Ship;
use crate::text::TextError;

/// Her file, as a survey found her. It is written once the interview is over.
pub(super) const SHIP: &str = "ship.yaml";
/// Her answers at the last survey.
const LAST: &str = "last-survey.yaml";
/// While it is there, the record in the folder is a finished one that has still to be moved aside.
const REOPENED: &str = ".gmdss-rig.reopened";

pub(super) struct Start {
    pub notebook: Notebook,
    pub last: Option<Ship>,
    pub is_resumed: bool,
    /// Her description is whole.
    pub is_settled: bool,
}

/// Nothing is written until every file has been read and found good.
pub(super) fn start(request: &Request, checks: &Checks, front: &Front) -> Result<Start, Failure> {
    let mut given = request.answers.as_deref().map(Answers::load).transpose()?.unwrap_or_default();
    checks.check(&given)?;
    let described = request.ship.as_deref().map(|path| described_in(path, checks)).transpose()?;
    let last = request.from.as_deref().map(ship_surveyed_in).transpose()?;
    let out = choose_folder(request.out.clone(), front)?;
    let (progress, evidence) = (out.join(PROGRESS), out.join(EVIDENCE));
    let is_reopened = !progress.exists() && (request.reopens || request.chooses()) && out.join(RESULTS).exists();
    let kept = if is_reopened { Some(evidence.join(ANSWERS)) } else { Some(progress).filter(|path| path.exists()) };
    let mut earlier = kept.as_deref().map(Answers::load).transpose()?.unwrap_or_default();
    checks.check(&earlier)?;
    if request.answers.is_none() && kept.is_none() && !front.operator.is_present() {
        return Err(Failure::Usage(
            "a survey needs a terminal, or --answers; `gmdss-rig list survey-questions` prints a file to fill in"
                .into(),
        ));
    }
    if let Some(described) = &described {
        check_same_ship(described, &given, "the file of answers", "leave it out of one of them")?;
        questions::forget_ship(&mut given);
        given = described.clone().or(given);
    }
    check_same_ship(&given, &earlier, &format!("the survey in {}", out.display()), "give another --out")?;
    if described.is_some() {
        questions::forget_ship(&mut earlier);
    }
    if kept.is_none() {
        if out.join(RESULTS).exists() {
            let note = format!("The survey that is in {} is moved to its {} folder.", out.display(), folder::EARLIER);
            front.tell(Event::Note(&note));
        }
        out.shelve()?;
    } else if is_reopened {
        folder::write(&out.join(REOPENED), "")?;
    }
    let notebook = Notebook::open(given.or(earlier), out)?;
    if notebook.out.join(REOPENED).exists() {
        notebook.out.shelve_record()?;
        folder::remove(&notebook.out.join(REOPENED))?;
    }
    let last = remember(last, &evidence)?;
    Ok(Start {
        notebook,
        last,
        is_resumed: kept.is_some(),
        is_settled: described.is_some() || evidence.join(SHIP).exists(),
    })
}

/// The answers that a ship's file stands for.
fn described_in(path: &Path, checks: &Checks) -> Result<Answers, Failure> {
    let answers = questions::describe(&Ship::load(path)?);
    let questions = checks.all(crate::ship::MOST_OF_A_KIND);
    let problem = |key: &String| match questions.iter().find(|question| question.key == *key) {
        None => Some("that kind of equipment has no such thing".into()),
        Some(question) => match answers.get(question) {
            Some(answer) => questions::problem(key, &answer.value),
            None => Some(format!("it is not {} that can be right", question.kind.in_words())),
        },
    };
    match answers.keys().iter().find_map(|key| Some(format!("{key}: {}", problem(key)?))) {
        Some(problem) => Err(TextError::invalid(&path.display().to_string(), problem).into()),
        None => Ok(answers),
    }
}

fn ship_surveyed_in(survey: &Path) -> Result<Ship, Failure> {
    let path = survey.join(EVIDENCE).join(ANSWERS);
    let ship = path.exists().then(|| Answers::load_bare(&path)).transpose()?.as_ref().and_then(questions::ship);
    ship.ok_or(Failure::Usage(format!("--from needs the folder of a survey, and {} is not one", survey.display())))
}

/// Keeps the ship of the last survey in the evidence, so that a resumed survey has her too.
fn remember(last: Option<Ship>, evidence: &Path) -> Result<Option<Ship>, Failure> {
    let path = evidence.join(LAST);
    match &last {
        Some(ship) => folder::write(&path, questions::describe(ship).to_yaml(evidence))?,
        None if path.exists() => return Ok(questions::ship(&Answers::load(&path)?)),
        None => {}
    }
    Ok(last)
}

/// One ship's answers and results must not be carried into another's record.
fn check_same_ship(given: &Answers, other: &Answers, whose: &str, advice: &str) -> Result<(), Failure> {
    for question in questions::particulars().iter().filter(|question| REQUIRED.contains(&question.key.as_str())) {
        if let Some((new, old)) =
            given.get(question).zip(other.get(question)).filter(|(new, old)| new.value != old.value)
        {
            return Err(Failure::Usage(format!(
                "{whose} has the {} {}, not {}; {advice}",
                question.key, old.value, new.value
            )));
        }
    }
    Ok(())
}

/// Without `--out`, the latest unfinished survey is offered, as it may be of another ship.
fn choose_folder(out: Option<PathBuf>, front: &Front) -> Result<Held, Failure> {
    let folders = std::fs::read_dir("reports").into_iter().flatten().flatten().map(|entry| entry.path());
    let unfinished = folders.filter(|path| path.join(PROGRESS).exists()).max();
    if let Some(path) = unfinished.filter(|_| out.is_none() && front.operator.is_present()) {
        let ship = unfinished_ship(&path).unwrap_or_default();
        if confirms(&format!("Resume the unfinished survey of {ship} in {}?", path.display()), front)? {
            return Ok(Held::take(&path)?);
        }
    }
    Ok(Held::given_or_new(out.as_deref(), "survey-")?)
}

/// The name of the ship, as far as it is known, if a folder holds an unfinished survey.
pub(crate) fn unfinished_ship(survey: &Path) -> Option<String> {
    let answers = Answers::load_bare(&survey.join(PROGRESS)).ok()?;
    Some(questions::value(&answers, &questions::particulars(), "ship-name").unwrap_or_default())
}
