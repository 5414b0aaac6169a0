//! Joining the parts of a survey into its record.

use chrono::{Days, Months, NaiveDate, Utc};

use super::questions;
use super::round::Round;
use super::scope::Scope;
use crate::bench::calibration::{Calibrations, VALID_DAYS};
use crate::bench::{Question, QuestionKind, Rig};
use crate::job::{Failure, PROGRAM};
use crate::operator::Answers;
use crate::report::merge;
use crate::ship::{ItemId, Kind, Ship};
use crate::verdict::Verdict;
use crate::verdict::record::{Heading, Run, Scenario};
use crate::verdict::survey::{Due, Instrument, Survey, Surveyed};

/// A kind, the key of a date, so many years after which something falls due, and what that is.
const FALLING_DUE: [(Kind, &str, u32, &str); 6] = [
    (Kind::Epirb, "battery-expiry", 0, "EPIRB battery"),
    (Kind::Epirb, "release-expiry", 0, "hydrostatic release"),
    (Kind::Epirb, "maintained", 5, "shore maintenance"),
    (Kind::AisSart, "battery-expiry", 0, "AIS-SART battery"),
    (Kind::RadarSart, "battery-expiry", 0, "radar SART battery"),
    (Kind::Portable, "battery-expiry", 0, "portable's battery"),
];

pub(super) fn record(round: &Round, given: Option<&Rig>, last: Option<&Ship>, scope: &Scope) -> Result<Run, Failure> {
    let (started, answers) = (Utc::now(), &round.notebook.answers);
    let id = started.format("%Y%m%dT%H%M%SZ-survey").to_string();
    let heading = Heading { id, program: PROGRAM.into(), started, kind: "survey".into(), ..Heading::default() };
    let mut whole = Run::new(heading, given.is_none_or(|rig| rig.simulated || rig.is_virtual()));
    let (mut items, mut remarks) = (Vec::new(), Vec::<(String, Vec<String>)>::new());
    for part in &round.parts {
        let (id, title) = (part.id, part.id.title());
        let mut run = part.run.clone().unwrap_or_else(|| not_surveyed(&whole, round.is_skipped(id)));
        for scenario in &mut run.scenarios {
            scenario.feature.clone_from(&title);
        }
        for remark in std::mem::take(&mut run.remarks) {
            match remarks.iter_mut().find(|(known, _)| *known == remark) {
                Some((_, titles)) => titles.push(title.clone()),
                None => remarks.push((remark, vec![title.clone()])),
            }
        }
        let standard = (id.kind == Kind::Epirb).then(|| part.rig.unit.profile_in_words());
        items.push(Surveyed { id, title, verdict: run.verdict, standard, earlier: part.earlier_tries()? });
        merge::absorb(&mut whole, run, &id.to_string());
    }
    whole.remarks = remarks.iter().map(|(remark, titles)| format!("{}: {remark}", titles.join(", "))).collect();
    whole.conclude();
    let (visit, date) = (questions::visit(), whole.heading.finished.unwrap_or(started).date_naive());
    let survey = Survey {
        ship: round.ship.clone(),
        date,
        place: questions::value(answers, &visit, "place"),
        position: questions::value(answers, &visit, "position"),
        surveyor: questions::value(answers, &visit, "surveyor"),
        is_short: !scope.is_whole(),
        changes: last.map(|last| round.ship.changes_since(last)),
        instruments: given.map(instruments).transpose()?.unwrap_or_default(),
        due: due(&items, answers, date, whole.verdict),
        items,
    };
    whole.heading.lab.tested_by = survey.surveyor.clone().unwrap_or_default();
    whole.heading.survey = heading_facts(&survey);
    Ok(Run { survey: Some(survey), ..whole })
}

fn not_surveyed(whole: &Run, is_skipped: bool) -> Run {
    let reason = if is_skipped { "it was skipped" } else { "it is still to be done" };
    let scenario = Scenario { reason: Some(reason.into()), ..Scenario::new("Not surveyed", &[]) };
    Run { scenarios: vec![scenario], ..Run::new(whole.heading.clone(), false) }
}

/// A receiver's date is that of its oldest calibration.
fn instruments(rig: &Rig) -> Result<Vec<Instrument>, Failure> {
    let calibrations = Calibrations::load(rig)?.calibrations;
    let receivers = rig.receivers.iter().map(|(name, receiver)| {
        let own = calibrations.iter().filter(|calibration| calibration.receiver == *name);
        let calibrated = own.map(|calibration| calibration.date.date_naive()).min();
        let due = calibrated.map(|date| date + Days::new(VALID_DAYS.unsigned_abs()));
        Instrument { name: format!("Receiver {name}: {}", receiver.describe()), serial: String::new(), calibrated, due }
    });
    let meters = rig.instruments.iter().map(|meter| Instrument {
        name: meter.name.clone(),
        serial: meter.serial.clone(),
        calibrated: meter.calibrated.map(|day| day.0),
        due: meter.due.map(|day| day.0),
    });
    Ok(receivers.chain(meters).collect())
}

fn due(items: &[Surveyed], answers: &Answers, today: NaiveDate, verdict: Verdict) -> Vec<Due> {
    let annual = |what: &str, item| Due { what: what.into(), item, date: today + Months::new(12) };
    let mut due: Vec<Due> = (verdict == Verdict::Pass).then(|| annual("survey", None)).into_iter().collect();
    for Surveyed { id, verdict, .. } in items {
        for (_, key, years, what) in FALLING_DUE.iter().filter(|(kind, ..)| *kind == id.kind) {
            let answer = answers.get(&Question::new(&id.key(key), "", QuestionKind::Date));
            let date = answer.and_then(|answer| answer.value.parse::<NaiveDate>().ok());
            due.extend(date.map(|date| Due {
                what: (*what).into(),
                item: Some(*id),
                date: date + Months::new(12 * years),
            }));
        }
        if id.kind == Kind::Ais && *verdict == Verdict::Pass {
            due.push(annual("AIS test", Some(*id)));
        }
    }
    due
}

/// The same as pairs of texts, which `heading.survey` has always been.
fn heading_facts(survey: &Survey) -> Vec<(String, String)> {
    let listed = |parts: &[(&str, Option<String>)]| {
        parts
            .iter()
            .filter_map(|(name, value)| Some(format!("{name}{}", value.as_ref()?)))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let ship = &survey.ship.particulars;
    let particulars = [
        ("", Some(ship.name.clone())),
        ("call sign ", ship.call_sign.clone()),
        ("MMSI ", Some(ship.mmsi.to_string())),
        ("flag ", ship.flag.clone()),
    ];
    let place = listed(&[("at ", survey.place.clone()), ("", survey.position.clone())]);
    let mut facts =
        vec![("Ship".into(), listed(&particulars)), ("Surveyed".into(), format!("{} {place}", survey.date))];
    for (id, item) in survey.ship.items() {
        let (hex_id, installed) = (item.hex_id.clone().map(String::from), item.installed.map(|date| date.to_string()));
        facts.push((id.title(), listed(&[("", item.model.clone()), ("ID ", hex_id), ("installed ", installed)])));
    }
    facts.extend(
        survey.items.iter().filter_map(|item| Some((format!("{} standard", item.title), item.standard.clone()?))),
    );
    if survey.due.iter().all(|due| due.item.is_some()) {
        facts.push(("Next survey".into(), "once what did not pass is put right".into()));
    }
    facts.extend(survey.due.iter().map(|due| match due.item {
        None => ("Next survey".into(), format!("about {}, within the window of the ship's certificate", due.date)),
        Some(ItemId { number: 1, .. }) => (format!("Next {}", due.what), due.date.to_string()),
        Some(id) => (format!("Next {}, {}", due.what, id.title()), due.date.to_string()),
    }));
    facts
}
