//! The figures of a beacon's class, and a beacon whose carrier has been made to stick.

use cucumber::then;
use gmdss_rig::bench::{Heard, Need, Question, QuestionKind, Timeline};
use gmdss_rig::runner::{Measurand, Stage};

use super::bursts::{CHANNEL, LISTEN};
use super::listening::somewhere;
use super::operator::enter;

/// Longer than any burst.
const STUCK_S: f64 = 1.5;
/// A signal that runs on is received in pieces, with no more than this between them.
const JOIN_S: f64 = 0.5;
const PROVOKING_S: f64 = 240.0;

/// Asks for the `cold` or `hot` temperature, or the rate of the `ramp`, and judges it by the beacon's `temperature_class`.
#[then(expr = "the operator enters the {word} figure for its class")]
fn class_figure(stage: &mut Stage, which: String) {
    let class = stage.rig().unit.temperature_class;
    let (key, label, limit) = match which.as_str() {
        "cold" | "hot" => (
            format!("class-{which}-temperature"),
            format!("Temperature when {which}"),
            format!("entered.class_{which}_c.{class}"),
        ),
        "ramp" => (
            "ramp-rate".into(),
            "Rate of the ramp".into(),
            format!("entered.ramp_c_per_h{}", if class == 0 { ".class-0" } else { "" }),
        ),
        _ => return stage.refuse("the figure must be cold, hot or ramp"),
    };
    stage.may_ask(&Question::new(&key, &label, QuestionKind::Number));
    stage.step([Need::Answer(key.clone())], |trial| enter(trial, &key, &label, &limit));
}

/// When the first transmission on 406 MHz that is longer than a burst began and ended.
fn stuck_span(timeline: &Timeline, from_s: f64) -> Option<(Heard, f64)> {
    let all: Vec<&Heard> = timeline.heard_on(CHANNEL, from_s).collect();
    let mut spans =
        all.chunk_by(|a, b| b.at_s - a.until_s() < JOIN_S).map(|run| (run[0], run[run.len() - 1].until_s()));
    spans.find(|(first, end_s)| end_s - first.at_s > STUCK_S).map(|(first, end_s)| (first.clone(), end_s))
}

/// Waits for a transmission on 406 MHz that is longer than a burst, and times it.
#[then("the stuck carrier ends in time")]
fn stuck_carrier(stage: &mut Stage) {
    let key =
        if stage.rig().unit.is_second_generation() { "406-sgb.stuck_carrier_s" } else { "406-fgb.stuck_carrier_s" };
    stage.step([LISTEN], |trial| {
        let (from_s, deadline_s) = (trial.window_s(), trial.last_action().to_s + PROVOKING_S);
        let longest_s = trial.limit(key)?.high.unwrap_or_default();
        trial.bench().wait_for(deadline_s, |timeline| stuck_span(timeline, from_s).is_some())?;
        let Some((first, _)) = stuck_span(trial.timeline(), from_s) else {
            return Err(gmdss_rig::bench::Stop::Inconclusive(
                "no transmission was longer than a burst, so the fault may not have been provoked".into(),
            ));
        };
        trial.bench().wait_for(first.at_s + longest_s + 10.0, |_| false)?;
        let length_s = stuck_span(trial.timeline(), from_s).map_or(0.0, |(_, end_s)| end_s - first.at_s);
        // Undecoded energy is timed only by the gate, which is slow to open and to shut.
        trial.judge(Measurand::new(key, somewhere(length_s - JOIN_S, length_s + JOIN_S), &first)).map(drop)
    });
}
