//! What a second-generation beacon's message says of the beacon, and its preamble.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Question, QuestionKind, Stop};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::Estimate;
use gmdss_rig::verdict::Verdict;

use super::beacon;
use super::burst_message::{altitude_m, field, is_distress, position_of};
use super::bursts::{CHANNEL, LISTEN, distress_bursts};
use super::listening::{expect, in_window};

/// The hours since activation, and the age of a fix, are good to this.
const HOURS_TOLERANCE_S: f64 = 600.0;
const AGE_TOLERANCE_S: f64 = 10.0;
const FRESH_FIXES_S: f64 = 1800.0;
const FIRST_FIX_S: f64 = 120.0;
const NO_DILUTION: u64 = 15;

/// The distress bursts since the window opened that have the standard rotating field.
fn standard_bursts(trial: &Trial) -> Vec<Heard> {
    distress_bursts(trial).into_iter().filter(|burst| field(burst, "rotating_field") == Some(0)).collect()
}

/// The drift of the chip rate over the preamble alone. One preamble is too short to show it well, so they are pooled.
#[then("the chip rate is steady in the preamble")]
fn preamble(stage: &mut Stage) {
    stage.step([], |trial| {
        let bursts = distress_bursts(trial);
        let drifts: Vec<Estimate> =
            bursts.iter().filter_map(|burst| burst.readings.get("preamble_chip_drift_hz_per_s")).collect();
        match Estimate::pooled(&drifts).zip(bursts.first()) {
            Some((drift, first)) => {
                drop(trial.judge(Measurand::new("406-sgb.preamble_drift_hz_per_s", drift, first))?)
            }
            None => trial.unmeasured("The drift of the chip rate in the preamble"),
        }
        Ok(())
    });
}

/// The default position since the last action has zeros in both hemisphere flags. Ones would mean that it has no GNSS.
#[then("its message says that it has a GNSS receiver")]
fn has_gnss(stage: &mut Stage) {
    stage.step([], |trial| {
        for burst in in_window(trial, Band::Beacon) {
            if let Some(has_gnss) = burst.beacon().and_then(|message| message.fields().get("has_gnss")?.as_bool()) {
                trial.check(
                    has_gnss,
                    "The hemisphere flags say that it has GNSS",
                    "The hemisphere flags say that it has no GNSS",
                );
            }
        }
        Ok(())
    });
}

/// Each burst gives the whole hours since the last action, to within 10 minutes.
#[then("the hours since activation are right")]
fn hours(stage: &mut Stage) {
    stage.step([], |trial| {
        let started_s = trial.last_action().to_s;
        for burst in standard_bursts(trial) {
            let active_s = burst.at_s - started_s;
            let [least, most] =
                [-HOURS_TOLERANCE_S, HOURS_TOLERANCE_S].map(|by_s| (((active_s + by_s) / 3600.0) as u64).min(63));
            let sent = field(&burst, "elapsed_h").unwrap_or(u64::MAX);
            trial.check(
                (least..=most).contains(&sent),
                format!("It says {sent} h when it should"),
                format!("It says {sent} h when it should say {least}"),
            );
        }
        Ok(())
    });
}

/// No age is given before the first fix. After GNSS is removed, the ages are the whole minutes since one moment, to 10 s.
#[then("the age of the fix is right")]
fn age(stage: &mut Stage) {
    stage.step([], |trial| {
        let removed = trial.last_action();
        let all: Vec<Heard> = trial
            .timeline()
            .heard_on(CHANNEL, 0.0)
            .filter(|burst| field(burst, "rotating_field") == Some(0))
            .cloned()
            .collect();
        // The last fix came before the removal, and no earlier than the burst before it could have had one.
        let fresh_s = all
            .iter()
            .rfind(|burst| burst.at_s < removed.from_s && position_of(burst).is_some())
            .map(|burst| burst.at_s);
        let (mut earliest_s, mut latest_s) = (fresh_s.map_or(f64::MIN, |at_s| at_s - 60.0), removed.to_s);
        for burst in &all {
            let age_min = field(burst, "fix_age_min");
            trial.check(
                age_min.is_some() == position_of(burst).is_some(),
                "An age is given just when there is a fix",
                "The age of the fix does not say whether there is one",
            );
            if let Some(minutes) = age_min.filter(|_| burst.at_s > removed.to_s) {
                latest_s = latest_s.min(burst.at_s - 60.0 * minutes as f64 + AGE_TOLERANCE_S);
                earliest_s = earliest_s.max(burst.at_s - 60.0 * (minutes + 1) as f64 - AGE_TOLERANCE_S);
            }
        }
        if all.last().is_none_or(|last| last.at_s < removed.to_s + 180.0) {
            trial.unmeasured("The age of the fix over 3 minutes");
        }
        trial.check(
            earliest_s <= latest_s,
            "The age counts the minutes since the last fix",
            "The age does not count the minutes since the last fix",
        );
        Ok(())
    });
}

/// Each burst codes its activation as by `hand` or by `water`.
#[then(expr = "its message says that it was started by {word}")]
fn activation(stage: &mut Stage, means: String) {
    let Some(code) = ["hand", "water"].iter().position(|known| *known == means) else {
        return stage.refuse("it must be started by hand or by water");
    };
    stage.step([], |trial| {
        for sent in standard_bursts(trial).iter().filter_map(|burst| field(burst, "activation")) {
            trial.check(
                sent == code as u64,
                format!("A start by {means} is coded {sent:02b}"),
                format!("A start by {means} is coded {sent:02b}, not {code:02b}"),
            );
        }
        Ok(())
    });
}

/// The fix's status and dilution fit whether there is a fix. A 3D fix has an altitude, within 50 m of the one that the
/// operator enters for 95 % of the time, and no other has one.
#[then("the status, dilution and altitude fit the fix")]
fn fix_details(stage: &mut Stage) {
    let question =
        Question::new("true-altitude", "What altitude does the GNSS source give, in m?", QuestionKind::Number);
    stage.may_ask(&question);
    stage.step([], |trial| {
        let (bursts, mut errors) = (standard_bursts(trial), Vec::new());
        let true_m = trial.ask(&question)?.and_then(|answer| answer.value.parse::<f64>().ok());
        for burst in &bursts {
            let (status, has_fix) = (field(burst, "gnss_status").unwrap_or(0), position_of(burst).is_some());
            let has_dilution = field(burst, "hdop_code") != Some(NO_DILUTION);
            trial.check(
                (status > 0, has_dilution) == (has_fix, has_fix),
                "The status and the dilution say whether there is a fix",
                "The status or the dilution does not say whether there is a fix",
            );
            trial.check(
                altitude_m(burst).is_some() == (status == 2),
                "Only a 3D fix has an altitude",
                "The altitude does not fit the kind of fix",
            );
            errors.extend(altitude_m(burst).zip(true_m).map(|(sent_m, true_m)| (sent_m - true_m).abs()));
        }
        errors.sort_by(f64::total_cmp);
        match errors.get(errors.len().saturating_sub(1 + errors.len() / 20)) {
            Some(error_m) => {
                drop(trial.judge(Measurand::new("406-sgb.altitude_error_m", Estimate::exact(*error_m), &bursts[0]))?)
            }
            None if true_m.is_some() => trial.find(Verdict::Inconclusive, "No burst had a 3D fix"),
            None => {}
        }
        Ok(())
    });
}

/// A plain beacon sends field 0. A return-link one sends field 2 in odd bursts and self-tests, and a two-way one field 4.
/// It takes the bursts of the whole scenario.
#[then("the rotating fields come in order")]
fn rotation(stage: &mut Stage) {
    stage.step([], |trial| {
        let all: Vec<Heard> = trial.timeline().heard_on(CHANNEL, 0.0).cloned().collect();
        let fields: Vec<Option<u64>> = all.iter().map(|burst| field(burst, "rotating_field")).collect();
        if fields.iter().any(|number| matches!(number, None | Some(3))) {
            return Err(Stop::Inconclusive(
                "a burst did not decode, or has a national field, whose order is not known here".into(),
            ));
        }
        let has_return_link = all.iter().any(|burst| field(burst, "rls") == Some(1));
        let own = if fields.contains(&Some(4)) {
            4
        } else if has_return_link {
            2
        } else {
            0
        };
        let mut number = 0;
        for (burst, sent) in all.iter().zip(fields.into_iter().flatten()) {
            number += usize::from(is_distress(burst));
            let due = if !is_distress(burst) || number % 2 == 1 { own } else { 0 };
            trial.check(
                sent == due,
                format!("Field {due} comes when it should"),
                format!("Field {sent} comes in place of field {due}"),
            );
        }
        Ok(())
    });
}

/// Starts it that many times. The first burst after 2 minutes may lack a position in one start of twenty, so one such
/// start is inconclusive and two fail.
#[then(expr = "it has a position after 2 minutes in {int} cold starts")]
fn cold_starts(stage: &mut Stage, starts: u8) {
    if !(2..=7).contains(&starts) {
        return stage.refuse("the rule holds for 2 to 7 starts");
    }
    stage.step(beacon::activation_needs(stage.rig()).into_iter().chain([LISTEN]), |trial| {
        let mut late = 0;
        for start in 0..starts {
            if start == 0 {
                beacon::activate(trial)?
            } else {
                beacon::restart(trial, 10.0)?
            }
            let due_s = trial.last_action().to_s + FIRST_FIX_S;
            let decides = |heard: &Heard| is_distress(heard) && (heard.at_s > due_s || position_of(heard).is_some());
            late += usize::from(
                position_of(&expect(trial, CHANNEL, 2.0 * FIRST_FIX_S, "distress burst", decides)?).is_none(),
            );
        }
        let verdict = [Verdict::Pass, Verdict::Inconclusive].get(late).copied().unwrap_or(Verdict::Fail);
        trial.find(verdict, format!("In {late} of {starts} starts, the first burst after 2 minutes had no position"));
        Ok(())
    });
}

/// From its first fix until 30 minutes after the last action, each burst gives the age of its fix as 0.
#[then("each burst has a fresh fix for 30 minutes")]
fn fresh(stage: &mut Stage) {
    stage.step([Need::TruePosition], |trial| {
        let until_s = trial.last_action().to_s + FRESH_FIXES_S;
        for age_min in standard_bursts(trial)
            .iter()
            .filter(|burst| burst.at_s < until_s)
            .filter_map(|burst| field(burst, "fix_age_min"))
        {
            trial.check(
                age_min == 0,
                "Each fix is fresh",
                "A burst in the first 30 minutes has a fix that is a minute old or more",
            );
        }
        Ok(())
    });
}
