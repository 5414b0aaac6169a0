//! `survey`: the shipped survey features, run on each piece of a ship's equipment with no containment at all.

mod interview;
mod resume;

use std::path::{Path, PathBuf};

use chrono::{Months, NaiveDate, Utc};

use self::interview::{EQUIPMENT, Interview, opening_questions};
use self::resume::{condemned, was_answered_as, was_surveyed_as, with_notice_as_remark};
use crate::bench::safety::Clearance;
use crate::bench::safety::aboard::Overrides;
use crate::bench::{Question, QuestionKind, Resources, Rig, UnitKind};
use crate::job::{Event, Failure, Front, Job, PROGRAM, rigs};
use crate::operator::Answers;
use crate::report::folder::{EVIDENCE, PARTS, RESULTS};
use crate::report::{folder, merge};
use crate::runner::features;
use crate::runner::selection::Selection;
use crate::sim::faults;
use crate::verdict::record::{Heading, Run};
use crate::verdict::{Limits, Verdict};

/// The answers of a survey that has not ended. While it exists, the survey can be resumed.
const PROGRESS: &str = "answers-so-far.yaml";

pub(crate) struct Request {
    pub rig: Option<String>,
    pub answers: Option<PathBuf>,
    pub out: Option<PathBuf>,
    pub fault: Option<String>,
}

pub(crate) struct Surveyed {
    pub run: Run,
    pub out: PathBuf,
    pub is_unfinished: bool,
}

/// Every question that a survey may ask.
pub(crate) fn questions() -> Result<Vec<Question>, Failure> {
    Ok([opening_questions(), rigs::shipped_questions(true)?].concat())
}

pub(crate) fn resume_hint(out: &Path) -> String {
    format!("To go on, give the same command again, with --out {}", out.display())
}

pub(crate) fn survey(options: &Request, front: &Front) -> Result<Surveyed, Failure> {
    let given = options.rig.as_deref().map(rigs::find).transpose()?;
    if options.fault.is_some() && given.as_ref().is_some_and(|rig| !rig.is_virtual())
        || options.fault.as_ref().is_some_and(|name| faults::RIGS.iter().all(|rig| faults::find(name, rig).is_none()))
    {
        return Err(Failure::Usage("--fault needs the virtual units, and a fault from `gmdss-rig list faults`".into()));
    }
    given.iter().try_for_each(Rig::check_power)?;
    let from_file = options.answers.as_deref().map(Answers::load).transpose()?;
    let known: Vec<_> = questions()?.into_iter().map(|question| (question.key, question.kind)).collect();
    if let Some(answers) = &from_file {
        answers.check(&known)?;
    }
    let out = choose_folder(options.out.clone(), front)?;
    let is_resumed = out.join(PROGRESS).exists();
    let earlier = if is_resumed { Answers::load(&out.join(PROGRESS))? } else { Answers::default() };
    if from_file.is_none() && !is_resumed && !front.operator.is_present() {
        return Err(Failure::Usage(
            "a survey needs a terminal, or --answers; `gmdss-rig list survey-questions` prints a file to fill in"
                .into(),
        ));
    }
    if let Some(answers) = &from_file {
        interview::check_same_ship(answers, &earlier, &out)?;
    }
    if !is_resumed {
        if out.join(RESULTS).exists() {
            front.tell(Event::Note(&format!(
                "The survey that is in {} is moved to its {} folder.",
                out.display(),
                folder::EARLIER
            )));
        }
        folder::prepare(&out)?;
    }
    let is_virtual = given.as_ref().is_none_or(Rig::is_virtual);
    let mut interview = Interview::new(from_file.unwrap_or_default().or(earlier), out.join(PROGRESS));
    introduce(is_virtual, is_resumed, front);
    let parts = interview.ship(front).map_err(|failure| {
        if matches!(failure, Failure::Bench(_)) {
            Failure::Bench(format!("{failure}. {}", resume_hint(&out)))
        } else {
            failure
        }
    })?;

    let started = Utc::now();
    let heading = Heading {
        id: started.format("%Y%m%dT%H%M%SZ-survey").to_string(),
        program: PROGRAM.into(),
        started,
        kind: "survey".into(),
        ..Heading::default()
    };
    let mut whole = Run::new(heading, false);
    let mut profiles = Vec::new();
    for (name, title, overrides) in parts {
        let rig = base_rig(given.as_ref(), &overrides)?;
        profiles.extend(
            (overrides.kind == Some(UnitKind::Epirb)).then(|| overrides.apply(rig.clone()).unit.profile_in_words()),
        );
        let mut part = survey_part(rig, overrides, title, &out.join(PARTS).join(name), &mut interview, options, front)?;
        for scenario in &mut part.scenarios {
            scenario.feature = title.into();
        }
        merge::absorb(&mut whole, part, name);
        if whole.incomplete {
            break;
        }
    }
    let is_unfinished = whole.incomplete || whole.scenarios.iter().any(|scenario| scenario.verdict == Verdict::Error);
    whole.heading.lab.tested_by = interview.text("surveyor").unwrap_or_default();
    whole.heading.survey = facts(
        &interview,
        &profiles,
        started.date_naive(),
        whole.scenarios.iter().all(|scenario| scenario.verdict == Verdict::Pass) && !is_unfinished,
    );
    whole.conclude();
    folder::write(&out.join(EVIDENCE).join("answers.yaml"), interview.answers.to_yaml())?;
    folder::finish(&out, &whole)?;
    if !is_unfinished {
        let _ = std::fs::remove_file(out.join(PROGRESS));
    }
    Ok(Surveyed { run: whole, out, is_unfinished })
}

fn introduce(is_virtual: bool, is_resumed: bool, front: &Front) {
    front.tell(Event::Note("This survey uses only self-tests and test calls. It never asks you to start an alert."));
    if front.operator.is_present() {
        front.tell(Event::Note("Type skip to leave a question open. A note may follow an answer after a semicolon, and a photo's path after \" @\".\nCtrl-C stops; what you have entered is kept."));
    }
    if is_virtual {
        front.tell(Event::Note("The units are virtual. Their ship is EXAMPLE, call sign ZZZZ9, MMSI 235123456, and the label of the\nfirst-generation EPIRB reads 1D643 C4800 FFBFF."));
    }
    if is_resumed {
        front.tell(Event::Note(
            "Resuming: questions that were answered, and equipment that was finished, are not repeated.",
        ));
    }
}

/// Without `--out`, the latest unfinished survey is offered, as it may be of another ship.
fn choose_folder(out: Option<PathBuf>, front: &Front) -> Result<PathBuf, Failure> {
    let unfinished = std::fs::read_dir("reports")
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.join(PROGRESS).exists())
        .max();
    if let Some(path) = unfinished.filter(|_| out.is_none() && front.operator.is_present()) {
        let ship = Answers::load(&path.join(PROGRESS))?
            .get(&Question::new("ship-name", "", QuestionKind::Text))
            .map(|answer| answer.value)
            .unwrap_or_default();
        let question = Question::new(
            "",
            &format!("Resume the unfinished survey of {ship} in {}?", path.display()),
            QuestionKind::YesOrNo,
        );
        if front
            .operator
            .ask(&question, &mut || Ok(()))
            .map_err(|stop| Failure::Bench(stop.to_string()))?
            .is_some_and(|answer| answer.is_yes())
        {
            return Ok(path);
        }
    }
    Ok(out.unwrap_or_else(|| rigs::new_folder("survey-")))
}

/// The given rig serves every piece of equipment, unless it is virtual and holds another kind.
fn base_rig(given: Option<&Rig>, overrides: &Overrides) -> Result<Rig, Failure> {
    match (given, overrides.kind) {
        (Some(rig), kind) if !rig.is_virtual() || kind == Some(rig.unit.kind) => Ok(rig.clone()),
        (_, Some(UnitKind::Epirb)) if overrides.hex_id.as_ref().is_some_and(|id| id.is_second_generation()) => {
            rigs::find("virtual-epirb-sgb")
        }
        (_, Some(UnitKind::VhfDsc)) => rigs::find("virtual-vhf"),
        (_, Some(UnitKind::MfHfDsc)) => rigs::find("virtual-mf-hf"),
        (_, Some(UnitKind::AisSart)) => rigs::find("virtual-ais-sart"),
        _ => rigs::find("virtual-epirb"),
    }
}

fn survey_part(
    base: Rig,
    overrides: Overrides,
    title: &str,
    out: &Path,
    interview: &mut Interview,
    options: &Request,
    front: &Front,
) -> Result<Run, Failure> {
    let earlier = out.join(RESULTS).exists().then(|| folder::load(out)).transpose()?;
    match &earlier {
        Some(run) if run.sent_real_alert => {
            return Ok(condemned(run.clone()));
        }
        Some(run)
            if run.verdict != Verdict::Error
                && was_surveyed_as(out, &overrides)
                && was_answered_as(out, &interview.answers)? =>
        {
            return Ok(run.clone());
        }
        _ => {}
    }
    // What stopped an earlier try stays on the record.
    let incidents: Vec<String> = earlier.map(with_notice_as_remark).map(|run| run.remarks).unwrap_or_default();
    interview.recover(&out.join(EVIDENCE).join("answers.yaml"))?;
    front.tell(Event::PartStarted(title));
    let fault = options.fault.as_deref().and_then(|name| faults::find(name, faults::rig_name(&base.unit)));
    let selection = Selection { tags: Some(overrides.tags.clone()), ..Selection::default() };
    let mut job = Job::plan(overrides.apply(base), features::built_in(true), selection, Limits::load(None)?)?;
    let has_person = job.rig.is_virtual() || front.operator.is_present();
    job.setup.resources = Resources::new(Clearance::NONE, has_person, interview.answers.keys());
    job.setup.survey = Some(overrides);
    job.setup.remarks = incidents;
    let equipment = job.connect(interview.answers.clone(), fault, front.operator.clone());
    let run = job.execute(equipment, out, front)?;
    interview.recover(&out.join(EVIDENCE).join("answers.yaml"))?;
    Ok(run)
}

/// The ship, its equipment, and what falls due.
fn facts(interview: &Interview, profiles: &[String], today: NaiveDate, has_passed: bool) -> Vec<(String, String)> {
    let listed = |parts: &[(&str, &str)]| {
        parts
            .iter()
            .filter_map(|(name, key)| Some(format!("{name}{}", interview.text(key)?)))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let date = |key: &str, years: u32| {
        interview
            .text(key)
            .and_then(|text| text.parse::<NaiveDate>().ok())
            .map(|date| (date + Months::new(12 * years)).to_string())
    };
    let mut facts = vec![
        (
            "Ship".to_owned(),
            listed(&[("", "ship-name"), ("call sign ", "call-sign"), ("MMSI ", "mmsi"), ("flag ", "flag")]),
        ),
        ("Surveyed".into(), [today.to_string(), listed(&[("at ", "place"), ("", "position")])].join(" ")),
    ];
    for (name, title, _) in EQUIPMENT.iter().filter(|(name, ..)| interview.is_fitted(name)) {
        let [model, id, installed] = ["model", "hex-id", "installed"].map(|key| format!("{name}-{key}"));
        facts.push(((*title).into(), listed(&[("", &model), ("ID ", &id), ("installed ", &installed)])));
    }
    facts.extend(profiles.iter().map(|profile| ("EPIRB standard".into(), profile.clone())));
    let annual = if has_passed {
        format!("about {}, within the window of the ship's certificate", today + Months::new(12))
    } else {
        "once what did not pass is put right".into()
    };
    let due = [
        ("Next survey", Some(annual)),
        ("Next EPIRB battery", date("epirb-battery-expiry", 0)),
        ("Next hydrostatic release", date("epirb-release-expiry", 0)),
        ("Next shore maintenance", date("epirb-maintained", 5)),
        ("Next AIS-SART battery", date("ais-sart-battery-expiry", 0)),
        ("Next radar SART battery", date("radar-sart-battery-expiry", 0)),
    ];
    facts.extend(due.into_iter().filter_map(|(name, date)| Some((name.into(), date?))));
    facts
}
