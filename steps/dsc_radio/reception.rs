//! Whether a radio took a call in, by its NMEA port or else by its display.

use cucumber::{then, when};
use gmdss_rig::bench::{Band, Need, Question, QuestionKind, Role, Stop, Timeline};
use gmdss_rig::protocol::Mmsi;
use gmdss_rig::protocol::dsc::Sequence;
use gmdss_rig::protocol::nmea::{Meaning, ReportedCall};
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::verdict::Verdict;

use super::coast_station::{
    CASUALTY_POSITION, DISTRESS_CLASS, SINKING, broadcast, foreign_alert, foreign_call, is_test_answer, send_on,
};
use super::parameters::Time;
use super::{alert, operator, radio, test_control};

const REPORTING_S: f64 = 10.0;
/// A position in whole minutes is within this of the true one.
const WHOLE_MINUTES_M: f64 = 2620.0;
/// No edition of M.493 gives this format a meaning.
const UNASSIGNED_FORMAT: u8 = 113;

fn reported_calls(timeline: &Timeline, from_s: f64) -> Vec<ReportedCall> {
    let sentences = timeline.sentences(from_s).into_iter().filter(|(_, entry)| entry.damage.is_none());
    sentences.filter_map(|(_, entry)| if let Meaning::Call(call) = entry.meaning { Some(call) } else { None }).collect()
}

/// A DSC sentence gives that call's kind, sender, casualty and nature, and its position to the minute. A DSE, which it need not write, must refine that rightly.
#[then(expr = "it reports that {word} on its NMEA port within {time}")]
fn reports(stage: &mut Stage, kind: String, time: Time) {
    let Some(sent) = foreign_call(stage, &kind) else {
        return stage.refuse("the call must be an alert, a relay or a cancel");
    };
    stage.step([Need::Nmea], |trial| {
        let (from_s, deadline_s) = (trial.window_s(), trial.last_action().to_s + time.0);
        trial
            .bench()
            .wait_for(deadline_s, |timeline| reported_calls(timeline, from_s).iter().any(|call| call.refined))?;
        let Some(report) = reported_calls(trial.timeline(), from_s).into_iter().max_by_key(|call| call.refined) else {
            let advice = if trial.timeline().sentences(0.0).is_empty() {
                "nothing has come from that port, so check its cable"
            } else {
                "no clause asks for one, so set reports_calls: false if the radio writes none"
            };
            trial.find(Verdict::Inconclusive, format!("No DSC sentence came; {advice}"));
            return Ok(());
        };
        if trial.bench().rig().has_nmea2000() && sent.kind() != gmdss_rig::protocol::dsc::Kind::DistressAlert {
            trial.set_doubt(Some(
                "we know how NMEA 2000 reports such a call only from a reverse-engineered database".into(),
            ));
        }
        let name = |mmsi: Option<Mmsi>| mmsi.map_or("nobody".into(), String::from);
        trial.check(
            report.kind == sent.kind(),
            format!("It is reported as a {}", report.kind),
            format!("A {} is reported as a {}", sent.kind(), report.kind),
        );
        for (part, reported, true_one) in
            [("sender", report.sender, sent.sender()), ("casualty", report.casualty, sent.casualty())]
        {
            trial.check(
                reported == true_one,
                format!("The {part} is right"),
                format!("The {part} is reported as {}, not {}", name(reported), name(true_one)),
            );
        }
        trial.check(
            report.nature == Some(SINKING),
            "The nature of distress is right",
            "The nature of distress is wrong or missing",
        );
        let within_m = if report.refined { 1.0 } else { WHOLE_MINUTES_M };
        let is_placed = report.position.is_some_and(|position| position.distance_m(CASUALTY_POSITION) < within_m);
        let by = if report.refined {
            "DSC and DSE together give the position"
        } else {
            "The DSC sentence gives the position, to the minute"
        };
        trial.check(is_placed, by, "The position is wrong or missing");
        Ok(())
    });
}

fn shown() -> Question {
    Question::new("call-shown", "Does the radio show the call that was just sent?", QuestionKind::YesOrNo)
}

fn ignored() -> Question {
    Question::new("call-ignored", "Did the radio give no sign of the call that was just sent?", QuestionKind::YesOrNo)
}

/// Whether the port reported the rig's latest call; nothing if it has reported no call in the scenario.
fn was_reported(trial: &mut Trial) -> Result<Option<bool>, Stop> {
    if !trial.bench().rig().has_nmea() || !trial.unit().reports_calls {
        return Ok(None);
    }
    let (call, sent) = (trial.bench().last_call().cloned(), trial.last_action());
    // Who sent a call with an unassigned format cannot be told, so any report counts.
    let is_it = |report: &ReportedCall| {
        call.as_ref().is_some_and(|call| call.damage().is_some() || report.sender == call.sender())
    };
    let has_come = trial
        .bench()
        .wait_for(sent.to_s + REPORTING_S, |timeline| reported_calls(timeline, sent.from_s).iter().any(is_it))?;
    Ok((has_come || !reported_calls(trial.timeline(), 0.0).is_empty()).then_some(has_come))
}

fn expect_taken(trial: &mut Trial, what: &str) -> Result<(), Stop> {
    match was_reported(trial)? {
        Some(has_come) => trial.check(
            has_come,
            format!("It reports {what}"),
            format!("It does not report {what}, though it reports other calls"),
        ),
        None => operator::confirm(trial, &shown())?,
    }
    Ok(())
}

/// The radio reports the rig's latest call on its port. If it has reported none in the scenario, the operator is asked.
#[then("it takes that call in")]
fn takes(stage: &mut Stage) {
    stage.may_ask(&shown());
    stage.step([], |trial| expect_taken(trial, "the call"));
}

/// The radio does not report the rig's latest call, though it has reported another. Or else the operator is asked.
#[then("it takes no notice of that call")]
fn takes_no_notice(stage: &mut Stage) {
    stage.may_ask(&ignored());
    stage.step([], |trial| match was_reported(trial)? {
        Some(has_come) => {
            trial.check(!has_come, "It does not report the call", "It reports a call that it should ignore");
            Ok(())
        }
        None => operator::confirm(trial, &ignored()),
    });
}

/// Something shows that the source reaches the radio: an answer to a test call, a sentence, or its display. If nothing
/// does, what the radio then leaves undone proves nothing.
#[then("the call is known to have reached it")]
fn has_reached(stage: &mut Stage) {
    stage.step([], |trial| {
        let has_answered = trial.timeline().heard().any(is_test_answer);
        let mut has_reached = has_answered || was_reported(trial)?.is_some();
        if !has_reached {
            has_reached = match trial.bench().ask(shown()) {
                Err(Stop::NotRun(_)) => false,
                answer => answer?.is_yes(),
            };
        }
        if has_reached {
            trial.find(Verdict::Pass, "The radio has shown that it hears the rig's calls");
        } else {
            trial.find(Verdict::Inconclusive, "Nothing shows that the call reached the radio; turn on its automatic answers, or connect its NMEA port");
        }
        Ok(())
    });
}

/// If the radio has not been heard yet, has it send a test call, or failing that an alert. Only then does its silence count.
#[then("the rig can hear the radio")]
fn is_audible(stage: &mut Stage) {
    stage.step([Need::Listen(Band::Calling)], |trial| {
        let channels = Band::Calling.channels(trial.unit());
        test_control::prove_the_cable(trial, &channels)?;
        let can_alert = [Role::DistressButton, Role::Power].iter().all(|role| trial.bench().can_work(*role));
        if !trial.has_heard_unit_through(&channels) && can_alert {
            radio::send_alert(trial)?;
            alert::receive_attempt(trial, 90.0)?;
        }
        let (verdict, word) = if trial.has_heard_unit_through(&channels) {
            (Verdict::Pass, "")
        } else {
            (Verdict::Inconclusive, "never ")
        };
        trial.find(verdict, format!("The radio was {word}heard"));
        Ok(())
    });
}

/// Sends an alert from yet another ship, `with one format lost`, `with an unassigned format`, `with one copy of some
/// characters lost`, `five times, with one expansion` or `five times, with five expansions`.
#[when(expr = "an alert is sent to it {string}")]
fn odd_alert(stage: &mut Stage, how: String) {
    const WAYS: [&str; 5] = [
        "with one format lost",
        "with an unassigned format",
        "with one copy of some characters lost",
        "five times, with one expansion",
        "five times, with five expansions",
    ];
    let Some(way) = WAYS.iter().position(|way| *way == how) else {
        return stage.refuse(format!("it can be sent {}", WAYS.map(|way| format!("\"{way}\"")).join(", ")));
    };
    let Some(alert) = foreign_alert(stage.rig(), 1 + way, CASUALTY_POSITION) else { return };
    let whole = Sequence::of(vec![alert.clone()]);
    let sequence = match way {
        0 => whole.losing(0),
        1 => Sequence::of(vec![alert.with_format(UNASSIGNED_FORMAT)]),
        2 => whole.losing_first_copy(3).losing_second_copy(6).losing_first_copy(10),
        3 => Sequence::of([vec![alert.unexpanded(); 4], vec![alert]].concat()),
        _ => Sequence::of(vec![alert; 5]),
    };
    stage.step(DISTRESS_CLASS, |trial| broadcast(trial, sequence));
}

/// Sends an alert from a new ship on each of the radio's other bands, and sees that it takes each in.
#[then("it takes in an alert on each of its other bands")]
fn scans(stage: &mut Stage) {
    stage.may_ask(&shown());
    let rig = stage.rig().clone();
    stage.step(DISTRESS_CLASS, |trial| {
        for (number, band) in Band::Dsc.channels(&rig.unit).into_iter().enumerate().skip(1) {
            let Some(alert) = foreign_alert(&rig, number, CASUALTY_POSITION) else { continue };
            send_on(trial, &alert, band)?;
            expect_taken(trial, &format!("an alert on {band}"))?;
        }
        Ok(())
    });
}
