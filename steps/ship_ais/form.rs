//! The items of the form that only the surveyor can judge.

use cucumber::gherkin::Step;
use cucumber::then;
use gmdss_rig::bench::{Question, QuestionKind, Stop};
use gmdss_rig::protocol::ais::{ship_type_name, status_name};
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::verdict::Verdict;

use super::air::{own_messages, sent_in};
use super::sent::{NOT_SENT, Sent};

/// A key, what the question is about, and the items with their names.
type Group = (&'static str, &'static str, &'static [(&'static str, &'static str)]);

const GROUPS: [Group; 3] = [
    ("ais-static", "ship type and antenna position", &[("2.5", "type"), ("2.7", "antenna")]),
    (
        "ais-dynamic",
        "course, speed, heading, status and rate of turn",
        &[("3.3", "course"), ("3.4", "speed"), ("3.5", "heading"), ("3.6", "status"), ("3.7", "turn")],
    ),
    ("ais-voyage", "voyage data", &[("4.1", "draught"), ("4.2", "cargo"), ("4.3", "bound for")]),
];

pub fn question(key: &str, text: &str) -> Question {
    Question::new(key, text, QuestionKind::YesOrNo)
}

/// Enters one answer under each of some items.
pub fn attest(trial: &mut Trial, items: &[&str], question: &Question, may_be_absent: bool) -> Result<(), Stop> {
    let lines: Vec<_> = items.iter().map(|item| (*item, None)).collect();
    attest_found(trial, &lines, question, may_be_absent)
}

fn attest_found(
    trial: &mut Trial,
    lines: &[(&str, Option<String>)],
    question: &Question,
    may_be_absent: bool,
) -> Result<(), Stop> {
    let Some(answer) = trial.ask(question)? else { return Ok(()) };
    let verdict =
        if answer.is_yes() || may_be_absent && answer.is_not_fitted() { Verdict::Pass } else { Verdict::Fail };
    for (item, found) in lines {
        trial.on_form(item, |trial| {
            trial.attest(verdict, format!("{} Answer: {}", question.text, answer.value), &answer);
            Ok(format!("{} (attested)", found.as_ref().unwrap_or(&answer.value)))
        })?;
    }
    Ok(())
}

fn found(sent: &Sent, item: &str) -> Option<String> {
    let (ship, motion) = (&sent.ship, sent.motion.unwrap_or_default());
    match item {
        "2.5" | "4.2" => ship.ship_type.map(ship_type_name),
        "2.7" => ship.size.map(|size| format!("{} m from the bow, {} m from the port side", size.bow_m, size.port_m)),
        "3.3" => motion.course_degrees.map(|degrees| format!("{degrees:.1}°")),
        "3.4" => motion.speed_knots.map(|knots| format!("{knots:.1} kn")),
        "3.5" => motion.heading_degrees.map(|degrees| format!("{degrees}°")),
        "3.6" => motion.status.map(|status| status_name(status).into()),
        "3.7" => motion.turn_in_words(),
        "4.1" => ship.draught_m.map(|metres| format!("{metres:.1} m")),
        _ => {
            [ship.destination.clone(), ship.arrival_in_words()].into_iter().flatten().reduce(|a, b| format!("{a}, {b}"))
        }
    }
}

/// Shows the ship type, the dynamic data and the voyage data that were heard, and asks whether each is true.
#[then("the operator confirms the rest of what its AIS sent")]
fn confirms_the_rest(stage: &mut Stage) {
    for (key, about, _) in GROUPS {
        stage.may_ask(&question(key, &format!("Are the {about} that its AIS sends right?")));
    }
    stage.step([], |trial| {
        let messages = trial.unit().mmsi.map(|mmsi| own_messages(trial.timeline(), mmsi)).unwrap_or_default();
        let sent = sent_in(&messages);
        for (key, _, items) in GROUPS.iter().filter(|_| sent.motion.is_some()) {
            let value = |item: &str| found(&sent, item).unwrap_or(NOT_SENT.into());
            let said: Vec<String> = items.iter().map(|(item, name)| format!("{name}: {}", value(item))).collect();
            let lines: Vec<_> = items.iter().map(|(item, _)| (*item, Some(value(item)))).collect();
            attest_found(
                trial,
                &lines,
                &question(key, &format!("It sends {}. Is that right?", said.join("; "))),
                false,
            )?;
        }
        Ok(())
    });
}

/// Yes-or-no questions, in a table with the columns `items`, `key` and `question`. One that offers "not fitted" takes it.
#[then("the operator confirms these items of the form:")]
fn confirms_items(stage: &mut Stage, step: &Step) {
    let table = step.table.as_ref().and_then(|table| table.rows.split_first());
    let Some((_, rows)) = table.filter(|(heading, _)| **heading == ["items", "key", "question"]) else {
        return stage.refuse("it needs a table with the columns items, key and question");
    };
    for row in rows {
        stage.may_ask(&question(&row[1], &row[2]));
    }
    stage.step([], |trial| {
        for row in rows {
            let items: Vec<&str> = row[0].split_whitespace().collect();
            attest(trial, &items, &question(&row[1], &row[2]), row[2].contains("not fitted"))?;
        }
        Ok(())
    });
}
