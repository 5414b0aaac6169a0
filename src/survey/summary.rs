//! Joining the parts of a survey into its record.

use chrono::{Days, Months, NaiveDate, Utc};

use super::part::Part;
use super::round::Round;
use super::tries::Tries;
use super::{history, questions};
use crate::bench::calibration::{Calibrations, VALID_DAYS};
use crate::bench::{Question, QuestionKind, Rig};
use crate::job::{Failure, PROGRAM};
use crate::order::Order;
use crate::report::merge;
use crate::ship::ItemKind;
use crate::verdict::Verdict;
use crate::verdict::history::Gap;
use crate::verdict::record::{Check, Heading, Run, Scenario};
use crate::verdict::survey::{Due, Instrument, Survey, Surveyed};

/// A kind, the key of a date, so many years after which something falls due, and what that is.
const FALLING_DUE: [(ItemKind, &str, u32, &str); 8] = [
    (ItemKind::Epirb, "battery-expiry", 0, "EPIRB battery"),
    (ItemKind::Epirb, "release-expiry", 0, "hydrostatic release"),
    (ItemKind::Epirb, "maintained", 5, "shore maintenance"),
    (ItemKind::AisSart, "battery-expiry", 0, "AIS-SART battery"),
    (ItemKind::RadarSart, "battery-expiry", 0, "radar SART battery"),
    (ItemKind::Portable, "battery-expiry", 0, "portable's battery"),
    (ItemKind::Mob, "battery-expiry", 0, "man-overboard device's battery"),
    (ItemKind::Plb, "battery-expiry", 0, "PLB battery"),
];

pub(super) fn record(round: &Round) -> Result<Run, Failure> {
    let (started, answers, given) = (Utc::now(), &round.notebook.answers, round.setting.rig);
    let id = started.format("%Y%m%dT%H%M%SZ-survey").to_string();
    let heading = Heading { id, program: PROGRAM.into(), started, kind: "survey".into(), ..Heading::default() };
    let mut whole = Run::new(heading, given.is_none_or(|rig| rig.simulated || rig.is_virtual()));
    let (mut items, mut remarks) = (Vec::new(), Vec::<(String, Vec<String>)>::new());
    let mut remark_on = |title: &String, said: Vec<String>| {
        for remark in said {
            match remarks.iter_mut().find(|(known, _)| *known == remark) {
                Some((_, titles)) => titles.extend((!titles.contains(title)).then(|| title.clone())),
                None => remarks.push((remark, vec![title.clone()])),
            }
        }
    };
    for part in &round.parts {
        let (id, title, mut run) = (part.id, part.id.title(), standing_run(part, round));
        remark_on(&title, [incidents(&part.tries), std::mem::take(&mut run.remarks)].concat());
        let standard = (id.item_kind() == ItemKind::Epirb).then(|| part.rig.unit.profile_in_words());
        let verdict = Verdict::worst(run.scenarios.iter().map(|scenario| scenario.verdict));
        items.push(Surveyed { id, title, verdict, standard, earlier: part.standing().other_tries() });
        merge::absorb(&mut whole, run, &part.name);
    }
    for (name, tries) in &round.removed {
        remark_on(&history::removed_title(name, tries), incidents(tries));
    }
    whole.scenarios.extend(round.carriage().iter().flat_map(|carriage| &carriage.gaps).filter_map(deficiency));
    whole.remarks = remarks.iter().map(|(remark, titles)| format!("{}: {remark}", titles.join(", "))).collect();
    whole.incomplete = !round.troubles.is_empty();
    whole.sent_real_alert = round.troubles.iter().any(|run| run.sent_real_alert);
    whole.notice = round.troubles.iter().find_map(|run| run.notice.clone());
    whole.conclude();
    let (visit, date, dated) = (questions::visit(), round.first_day().unwrap_or(started.date_naive()), dated(round));
    let survey = Survey {
        ship: round.ship.clone(),
        date,
        place: questions::value(answers, &visit, "place"),
        position: questions::value(answers, &visit, "position"),
        surveyor: questions::value(answers, &visit, "surveyor"),
        is_short: !round.scope.is_whole(),
        changes: round.last.as_ref().map(|last| last.changes(&round.ship, &dated)),
        instruments: given.map(instruments).transpose()?.unwrap_or_default(),
        due: due(round, dated, date, whole.verdict),
        items,
    };
    whole.heading.lab.tested_by = survey.surveyor.clone().unwrap_or_default();
    whole.heading.survey = heading_facts(&survey);
    Ok(Run { survey: Some(survey), ..whole })
}

/// The results that stand for a unit, as one run. Its photos are named from the unit's folder.
fn standing_run(part: &Part, round: &Round) -> Run {
    let standing = part.standing();
    let mut run = Run::new(Heading { started: Utc::now(), ..Heading::default() }, false);
    for source in standing.sources() {
        merge::absorb(&mut run, Run { scenarios: Vec::new(), ..source.run.clone() }, "");
    }
    for (scenario, from) in &standing.scenarios {
        let mut scenario = Scenario::clone(scenario);
        for path in scenario.checks.iter_mut().filter_map(|check| check.attachment.as_mut()) {
            path.insert_str(0, &from.place);
        }
        // Once the survey has gone on, what was stopped is only something that was not done.
        if scenario.verdict == Verdict::Error && round.troubles.iter().all(|run| run.heading.id != from.run.heading.id)
        {
            scenario.verdict = Verdict::NotRun;
        }
        run.scenarios.push(scenario);
    }
    if !part.tries.is_done() {
        let reason = if round.is_skipped(part.id) { "it was skipped" } else { "it is still to be done" };
        run.scenarios.push(Scenario { reason: Some(reason.into()), ..Scenario::new("Not surveyed", &[]) });
    }
    run.scenarios.iter_mut().for_each(|scenario| scenario.feature = part.id.title());
    run
}

/// What stopped each try that something stopped.
fn incidents(tries: &Tries) -> Vec<String> {
    let notices = tries.0.iter().filter_map(|one| one.run.notice.as_ref()?.lines().next());
    notices.map(|line| format!("An earlier try was stopped. {line}")).collect()
}

/// What she lacks fails only on the surveyor's word.
fn deficiency(gap: &Gap) -> Option<Scenario> {
    let check = Check {
        detail: gap.text.clone(),
        verdict: Verdict::Fail,
        attested: true,
        note: gap.note.clone(),
        attachment: None,
    };
    (gap.is_deficiency == Some(true)).then(|| Scenario {
        verdict: Verdict::Fail,
        reason: Some(gap.text.clone()),
        feature: "Carriage".into(),
        checks: vec![check],
        ..Scenario::new("What she must carry", &[])
    })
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

/// What falls due by a date on a label.
fn dated(round: &Round) -> Vec<Due> {
    let mut due = Vec::new();
    for id in round.parts.iter().map(|part| part.id) {
        for (_, key, years, what) in FALLING_DUE.iter().filter(|(kind, ..)| *kind == id.item_kind()) {
            let answer = round.notebook.answers.get(&Question::new(&id.key(key), "", QuestionKind::Date));
            let date = answer.and_then(|answer| answer.value.parse::<NaiveDate>().ok());
            due.extend(date.map(|date| Due {
                what: (*what).into(),
                item: Some(id),
                date: date + Months::new(12 * years),
            }));
        }
    }
    due
}

/// Those, with the yearly tests. Each of these counts from the day on which it was begun.
fn due(round: &Round, dated: Vec<Due>, first_day: NaiveDate, verdict: Verdict) -> Vec<Due> {
    let annual = |what: &str, item, day: NaiveDate| Due { what: what.into(), item, date: day + Months::new(12) };
    let mut due: Vec<Due> = (verdict == Verdict::Pass).then(|| annual("survey", None, first_day)).into_iter().collect();
    due.extend(dated);
    for part in
        round.parts.iter().filter(|part| part.id.item_kind() == ItemKind::Ais && part.verdict() == Some(Verdict::Pass))
    {
        due.extend(
            history::tested(part.id, &part.standing()).map(|tested| annual("AIS test", Some(part.id), tested.first)),
        );
    }
    due.order_by_key(|due| due.item);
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
        Some(id) if id.place() == 1 => (format!("Next {}", due.what), due.date.to_string()),
        Some(id) => (format!("Next {}, {}", due.what, id.title()), due.date.to_string()),
    }));
    facts
}
