//! What a survey starts from: its folder, and whatever is in that already.

use std::path::{Path, PathBuf};

use super::checks::Checks;
use super::given::Given;
use super::interview::confirms;
use super::notebook::{ANSWERS, Notebook, SHIP};
use super::{Request, questions};
use crate::job::{Event, Failure, Front};
use crate::operator::Answers;
use crate::report::folder::{self, EVIDENCE, Held, PARTS, PROGRESS, REOPENED, RESULTS};

pub(super) struct Start {
    pub notebook: Notebook,
    pub is_resumed: bool,
    /// She had been described before, so that the files that were given are corrections.
    pub is_described: bool,
}

/// Without `--out`, the latest unfinished survey is offered, as it may be of another ship.
pub(super) fn choose_folder(out: Option<PathBuf>, front: &Front) -> Result<Held, Failure> {
    let folders = std::fs::read_dir("reports").into_iter().flatten().flatten().map(|entry| entry.path());
    let unfinished = folders.filter(|_| out.is_none()).filter_map(|path| Some((path.clone(), unfinished_ship(&path)?)));
    if let Some((path, ship)) = unfinished.max().filter(|_| front.operator.is_present())
        && confirms(&format!("Resume the unfinished survey of {ship} in {}?", path.display()), front)?
    {
        return Ok(Held::take(&path)?);
    }
    Ok(Held::given_or_new(out.as_deref(), "survey-")?)
}

/// The name of the ship, as far as it is known, if a folder holds a survey that is unfinished or reopened.
pub(crate) fn unfinished_ship(survey: &Path) -> Option<String> {
    let load = |folder: &Path| Answers::load_filed(&folder.join(PROGRESS)).ok();
    let answers = load(survey).or_else(|| load(&survey.join(REOPENED)))?;
    Some(questions::value(&answers, &questions::particulars(), "ship-name").unwrap_or_default())
}

/// Whether the survey is to go on in a copy of a finished one.
pub(super) fn reopens(request: &Request, out: &Held, front: &Front) -> Result<bool, Failure> {
    let is_survey = || folder::load(out).is_ok_and(|run| !run.heading.survey.is_empty());
    if out.join(PROGRESS).exists() {
        Ok(false)
    } else if !is_survey() {
        let missing = Failure::Usage(format!("{} holds no survey that could be reopened", out.display()));
        if request.reopens { Err(missing) } else { Ok(false) }
    } else if request.reopens || request.chooses() || out.join(REOPENED).exists() {
        Ok(true)
    } else {
        let question = format!("{} holds a finished survey. Reopen it? No starts a new one.", out.display());
        Ok(request.answers.is_none() && request.from.is_none() && confirms(&question, front)?)
    }
}

/// `folder` is the survey's own, or else its reopened copy. A file that is not good leaves it as it was.
pub(super) fn start(
    request: &Request,
    given: &Given,
    (folder, is_reopened): (Held, bool),
    checks: &Checks,
    front: &Front,
) -> Result<Start, Failure> {
    let (progress, evidence) = (folder.join(PROGRESS), folder.join(EVIDENCE));
    let kept = Some(progress).filter(|path| path.exists()).or(is_reopened.then(|| evidence.join(ANSWERS)));
    let earlier = kept.as_deref().map(Answers::load_filed).transpose()?.unwrap_or_default();
    checks.check_kinds(&earlier)?;
    if request.answers.is_none() && kept.is_none() && !front.operator.is_present() {
        return Err(Failure::Usage(
            "a survey needs a terminal, or --answers; `gmdss-rig list survey-questions` prints a file to fill in"
                .into(),
        ));
    }
    let laid_over = given.laid_over(earlier.clone());
    check_same_ship(&laid_over, &earlier, request.out.as_deref().unwrap_or(&folder))?;
    if kept.is_none() {
        if folder.join(RESULTS).exists() {
            let (place, shelf) = (folder.display(), folder::EARLIER);
            let note = format!("What is in {place} is moved to its {shelf} folder. To change a survey, give --reopen.");
            front.tell(Event::Note(&note));
        }
        folder.shelve()?;
    }
    let is_described = evidence.join(SHIP).exists() || folder.join(PARTS).exists();
    let notebook = Notebook::open(if is_described { earlier } else { laid_over }, folder)?;
    Ok(Start { notebook, is_resumed: kept.is_some(), is_described })
}

/// One ship's results must not be carried into another's record. One name or number that differs is a correction.
fn check_same_ship(now: &Answers, earlier: &Answers, folder: &Path) -> Result<(), Failure> {
    let both = questions::ship(now).zip(questions::ship(earlier));
    let differences =
        both.map(|(now, earlier)| now.particulars.other_identities(&earlier.particulars)).unwrap_or_default();
    if differences.len() < 2 {
        return Ok(());
    }
    let said: Vec<String> =
        differences.iter().map(|one| format!("{} {}, not {}", one.what, one.was, one.now)).collect();
    Err(Failure::Usage(format!(
        "the survey in {} seems to be another ship's, as it has: {}. Give another --out, or correct one of them at a time",
        folder.display(),
        said.join("; ")
    )))
}
