//! What only a person can do or see. The report marks all of it as attested.

use chrono::{Months, NaiveDate};
use cucumber::gherkin::Step;
use cucumber::{then, when};
use gmdss_rig::bench::{Moment, Need, Question, QuestionKind, Stop};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::verdict::Verdict;

fn verdict(holds: bool) -> Verdict {
    if holds { Verdict::Pass } else { Verdict::Fail }
}

pub fn confirm(trial: &mut Trial, question: &Question) -> Result<(), Stop> {
    if let Some(answer) = trial.ask(question)? {
        trial.attest(verdict(answer.is_yes()), format!("{} Answer: {}", question.text, answer.value), &answer);
    }
    Ok(())
}

/// A yes-or-no question, after its key in a file of answers. No fails. If nobody can answer, the rest of the scenario
/// still runs, and its verdict is at best not-run.
#[then(expr = "the operator confirms {string}: {}")]
fn confirms(stage: &mut Stage, key: String, text: String) {
    let question = Question::new(&key, &text, QuestionKind::YesOrNo);
    stage.may_ask(&question);
    stage.step([], |trial| confirm(trial, &question));
}

/// The same about something that need not be there. If the answer is "not fitted", the scenario does not apply.
#[then(expr = "the operator confirms {string}, if fitted: {}")]
fn confirms_if_fitted(stage: &mut Stage, key: String, text: String) {
    let question =
        Question::new(&key, &format!("{text} If there is none, answer \"not fitted\"."), QuestionKind::YesOrNo);
    stage.may_ask(&question);
    stage.step([], |trial| {
        match trial.ask(&question)? {
            Some(answer) if answer.is_not_fitted() => {
                return Err(trial.does_not_apply("the operator says that it is not fitted"));
            }
            Some(answer) => trial.attest(verdict(answer.is_yes()), format!("{text} Answer: {}", answer.value), &answer),
            None => {}
        }
        Ok(())
    });
}

/// Has the operator apply a condition, and say when it is done. It needs containment, as the unit could start. On a
/// real bench a file of answers can attest it, but nothing that is measured afterwards then counts.
#[when(expr = "the operator applies {string}: {}")]
fn applies(stage: &mut Stage, key: String, text: String) {
    let question = condition_question(&key, &text);
    stage.may_ask(&question);
    stage.step([Need::Answer(key), Need::Alert], |trial| {
        let from_s = trial.bench().now_s();
        apply(trial, &question, &text)?;
        let to_s = trial.bench().now_s();
        trial.open_window(from_s);
        trial.did(Moment { from_s, to_s, timing_s: 0.0 });
        Ok(())
    });
}

pub fn condition_question(key: &str, text: &str) -> Question {
    Question { follows_treatment: true, ..Question::new(key, &format!("{text} Is that done?"), QuestionKind::YesOrNo) }
}

pub fn apply(trial: &mut Trial, question: &Question, text: &str) -> Result<(), Stop> {
    let answer = trial.ask(question)?.filter(|answer| answer.is_yes());
    let answer = answer.ok_or(Stop::NotRun(format!("the condition was not applied: {text}")))?;
    trial.attest(Verdict::Pass, format!("Applied: {text}"), &answer);
    Ok(())
}

/// Asks for figures, and judges each against a limit. The table has the columns `key`, `figure` and `limit`.
#[then("the operator enters these figures:")]
fn enters(stage: &mut Stage, step: &Step) {
    let rows = step
        .table
        .as_ref()
        .and_then(|table| table.rows.split_first())
        .filter(|(heading, rows)| **heading == ["key", "figure", "limit"] && !rows.is_empty());
    let Some((_, rows)) = rows else { return stage.refuse("it needs a table with the columns key, figure and limit") };
    for row in rows {
        stage.may_ask(&Question::new(&row[0], &row[1], QuestionKind::Number));
        stage.names_limit(&row[2]);
    }
    stage.step(rows.iter().map(|row| Need::Answer(row[0].clone())), |trial| {
        for row in rows {
            enter(trial, &row[0], &row[1], &row[2])?;
        }
        Ok(())
    });
}

/// Asks for one figure by its key, and judges it against a limit.
pub fn enter(trial: &mut Trial, key: &str, label: &str, limit: &str) -> Result<(), Stop> {
    let unit = &trial.limit(limit)?.unit;
    let text = if unit.is_empty() { format!("{label}?") } else { format!("{label}, in {unit}?") };
    if let Some(answer) = trial.ask(&Question::new(key, &text, QuestionKind::Number))? {
        trial.judge(Measurand::entered(limit, label, answer.value.parse().unwrap_or(f64::NAN)))?;
        if answer.note.is_some() || answer.attachment.is_some() {
            trial.attest(Verdict::Pass, format!("{label} was entered"), &answer);
        }
    }
    Ok(())
}

/// Has the operator do something to the unit while the rig listens. No file of answers can stand in for that, and it
/// needs containment. A virtual unit knows it by its key.
#[when(expr = "the operator does {string}: {}")]
fn does(stage: &mut Stage, key: String, text: String) {
    stage.step([gmdss_rig::bench::operator_need(stage.rig(), &key)], |trial| {
        let done = trial.bench().have_done(&key, text.trim_end_matches('.'))?;
        trial.did(done);
        Ok(())
    });
}

/// Asks for a date, and judges it against today with `holds`.
fn date(stage: &mut Stage, question: Question, failure: &str, holds: impl FnOnce(NaiveDate, NaiveDate) -> bool) {
    stage.may_ask(&question);
    stage.step([], |trial| {
        if let Some(mut answer) = trial.ask(&question)? {
            let now_s = trial.bench().now_s();
            let today = trial.utc(now_s).date_naive();
            let is_good = answer.value.parse().is_ok_and(|date| holds(date, today));
            let is_soon = answer.value.parse::<NaiveDate>().is_ok_and(|date| date < today + Months::new(12));
            if is_good && is_soon && question.kind == QuestionKind::Date {
                let warning = format!("It expires on {}, within a year", answer.value);
                answer.note = Some(answer.note.map_or(warning.clone(), |note| format!("{note}. {warning}")));
            }
            trial.attest(
                verdict(is_good),
                format!("{} {}{}", question.text, answer.value, if is_good { "" } else { failure }),
                &answer,
            );
        }
        Ok(())
    });
}

/// An expiry date, which must not have passed.
#[then(expr = "the date {string} has not passed: {}")]
fn not_expired(stage: &mut Stage, key: String, text: String) {
    date(stage, Question::new(&key, &text, QuestionKind::Date), ", which has passed", |date, today| date >= today);
}

/// The date of something done, which must lie within so many years before today.
#[then(expr = "the date {string} is within the last {int} years: {}")]
fn is_recent(stage: &mut Stage, key: String, years: u8, text: String) {
    // A month alone is read as its last day, which may still be to come.
    date(
        stage,
        Question::new(&key, &text, QuestionKind::PastDate),
        &format!(", which is not within the last {years} years"),
        |date, today| date < today + Months::new(1) && date + Months::new(12 * u32::from(years)) >= today,
    );
}
