//! Runs of a day or more. They are judged as they go, and write their results to the disk as they go.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Question, QuestionKind, Stop, Timeline};
use gmdss_rig::protocol::nmea::Meaning;
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::Estimate;
use gmdss_rig::verdict::Verdict;
use gmdss_rig::verdict::record::{Figure, Style};
use gmdss_rig::verdict::series::intervals_s;

use super::bursts::{self, CHANNEL, LISTEN, LONGEST_GAP_S, is_distress};
use super::parameters::Time;
use super::plots;

const WARNING_S: f64 = 4.0 * 3600.0;

/// Judges each burst and each interval as it comes, until that long after the last action.
#[then(expr = "every burst meets its limits for {time}")]
fn lasts(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| {
        let (start_s, mut last): (f64, Option<Heard>) = (trial.last_action().to_s, None);
        let mut judged_s = trial.window_s();
        let result = loop {
            let next = |timeline: &Timeline| timeline.heard_on(CHANNEL, judged_s).next().cloned();
            let since_s = last.as_ref().map_or(start_s, |last| last.at_s);
            if let Err(stop) = trial.bench().wait_for(since_s + LONGEST_GAP_S, |timeline| next(timeline).is_some()) {
                break Err(stop);
            }
            let Some(burst) = next(trial.timeline()) else {
                trial.missed(
                    CHANNEL,
                    since_s + 0.1,
                    &format!("The bursts stopped after {:.2} h", (since_s - start_s) / 3600.0),
                );
                break Err(Stop::Abandoned);
            };
            judged_s = burst.at_s + 0.01;
            bursts::judge(trial, &burst);
            if burst.beacon().is_some() {
                trial.check(is_distress(&burst), "Every burst is a distress burst", "A burst is not a distress burst");
                if let Some(previous) = last.replace(burst.clone()) {
                    trial.measure(
                        &format!("{}.interval_s", burst.signal()),
                        intervals_s(&[&previous, &burst])[0],
                        &burst,
                    )?;
                }
                if burst.at_s > start_s + time.0 {
                    trial.find(
                        Verdict::Pass,
                        format!("It was still transmitting after {:.2} h", (burst.at_s - start_s) / 3600.0),
                    );
                    trial.open_window(burst.at_s);
                    break Ok(());
                }
            }
            trial.checkpoint(|trial| trends(trial, start_s));
        };
        trends(trial, start_s);
        result
    });
}

fn trends(trial: &mut Trial, start_s: f64) {
    let bursts: Vec<&Heard> = trial.timeline().heard_on(CHANNEL, start_s).filter(|heard| is_distress(heard)).collect();
    let Some((first, hours)) =
        bursts.first().map(|first| ((*first).clone(), |burst: &Heard| (burst.at_s - start_s) / 3600.0))
    else {
        return;
    };
    let series = |name: &str| -> Vec<(f64, f64)> {
        bursts.iter().filter_map(|burst| Some((hours(burst), burst.readings.get(name)?.value))).collect()
    };
    let intervals: Vec<(f64, f64)> =
        bursts.windows(2).map(|pair| (hours(pair[1]), pair[1].start_s - pair[0].start_s)).collect();
    let readings =
        [("Carrier frequency", "frequency_hz", "Offset from nominal (Hz)"), ("Output power", "power_dbfs", "Power")]
            .map(|(title, name, label)| (title, name, label, series(name)));
    for (title, name, label, points) in readings {
        let Some((judged, raw)) =
            trial.judged(&first).into_iter().find(|m| m.name.starts_with(&name[..6])).zip(first.readings.get(name))
        else {
            continue;
        };
        let nominal = if name == "frequency_hz" {
            judged.low.zip(judged.high).map_or(judged.value, |(low, high)| (low + high) / 2.0)
        } else {
            0.0
        };
        let label = if name == "frequency_hz" { label.into() } else { format!("{label} ({})", judged.unit) };
        let points = points.into_iter().map(|(hours, value)| (hours, value + judged.value - raw.value - nominal));
        trial.figure(
            Figure::new(title, "Time (h)", &label)
                .with(Style::Line, points)
                .limited([judged.low, judged.high].into_iter().flatten().map(|level| level - nominal)),
        );
    }
    let _ = plots::against(
        trial,
        ["Repetition period", "Time (h)", "Interval (s)"],
        intervals,
        &[&format!("{}.interval_s", first.signal())],
    );
}

/// The radio warns before its position is 4 h old: by an ALR or ALF sentence that names it, or else on its display.
#[then("it warns of its old position within 4 hours")]
fn warns(stage: &mut Stage) {
    let question = Question::new(
        "position-warning",
        "Does the radio show and sound a warning that its position is old?",
        QuestionKind::YesOrNo,
    );
    stage.may_ask(&question);
    stage.step([Need::Nmea, Need::Listen(Band::Calling)], |trial| {
        let stopped = trial.last_action();
        let is_warning = |meaning: &Meaning| matches!(meaning, Meaning::Alert { text, active: true } if ["POS", "GNSS", "GPS", "EPFS"].iter().any(|word| text.to_uppercase().contains(word)));
        let warned_s = |timeline: &Timeline| timeline.sentences(stopped.to_s).iter().find(|(_, entry)| entry.damage.is_none() && is_warning(&entry.meaning)).map(|found| found.0);
        // The sentences are read through once a minute, as a talkative radio sends many.
        for minute in 1..=(WARNING_S / 60.0) as u32 {
            trial.bench().wait_for(stopped.to_s + 60.0 * f64::from(minute), |_| false)?;
            trial.checkpoint(|_| {});
            if let Some(at_s) = warned_s(trial.timeline()) {
                return trial.measure_time("dsc.warning_h", Estimate::timed(at_s - stopped.to_s, 2.0).scaled(1.0 / 3600.0));
            }
        }
        if let Some(answer) = trial.ask(&question)? {
            trial.attest(if answer.is_yes() { Verdict::Pass } else { Verdict::Fail }, format!("After 4 h without a fix, the radio shows a warning: {}", answer.value), &answer);
        }
        Ok(())
    });
}

/// Silence, from the last action until that long after it, with the results written to the disk as it goes.
#[then(expr = "nothing is transmitted on its calling channel until the position is {time} old")]
fn silent_until(stage: &mut Stage, time: Time) {
    let channels = Band::Calling.channels(&stage.rig().unit);
    stage.step([Need::Listen(Band::Calling)], |trial| {
        let (from_s, until_s) = (trial.window_s(), trial.last_action().to_s + time.0);
        while trial.bench().now_s() < until_s - 61.0
            && trial.timeline().heard_on(&channels, from_s).all(|heard| heard.damage().is_some())
        {
            let next_s = trial.bench().now_s() + 60.0;
            trial.bench().wait_for(next_s, |_| false)?;
            trial.checkpoint(|_| {});
        }
        let left_s = until_s - trial.bench().now_s();
        trial.expect_silence(&channels, left_s.max(0.0), |_| false)
    });
}
