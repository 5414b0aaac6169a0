//! The ship's AIS on the air, picked out of the harbour by her MMSI.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Stop, Timeline};
use gmdss_rig::protocol::Mmsi;
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate};
use gmdss_rig::verdict::Verdict;

use super::sent::{Sent, class_question};

/// More than two reports of a moored ship.
const FIRST_MESSAGE_S: f64 = 420.0;
/// More than two of the messages that give her name.
pub const LONGEST_S: f64 = 780.0;
const FREQUENCY: (&str, &str) = ("ais.frequency_hz.ship", "frequency_hz");
const SLOWEST: (f64, &str) = (180.0, "3-min");
/// Each report is within a tenth of the interval of its nominal time.
const SLOT_CHOICE: f64 = 0.2;
/// A set that listens before it sends picks its time in a window this long.
const CARRIER_SENSE_WINDOW_S: f64 = 10.0;

pub fn own_messages(timeline: &Timeline, mmsi: Mmsi) -> Vec<&Heard> {
    timeline.heard().filter(|heard| heard.ais().is_some_and(|message| message.mmsi() == mmsi)).collect()
}

pub fn sent_in(messages: &[&Heard]) -> Sent {
    Sent::in_messages(messages.iter().filter_map(|heard| heard.ais()))
}

/// The longest interval that a position report allows, with the name of its limit. A class B set that books its slots
/// may report less often on a busy link, and only the set knows how busy it finds that.
fn nominal_interval(heard: &Heard) -> Option<(f64, &'static str)> {
    let message = heard.ais().filter(|message| message.kind() != 19)?;
    let motion = message.motion()?;
    let knots = motion.speed_knots.unwrap_or(0.0);
    Some(match motion.status {
        Some(1 | 5) if knots <= 3.0 => SLOWEST,
        Some(1 | 5) => (10.0, "10-s"),
        Some(_) if knots <= 14.0 => (10.0, "10-s"),
        Some(_) if knots <= 23.0 => (6.0, "6-s"),
        Some(_) => (2.0, "2-s"),
        None if knots <= 2.0 => SLOWEST,
        None if knots <= 23.0 || message.is_carrier_sense() => (30.0, "30-s"),
        None => (15.0, "15-s"),
    })
}

/// The limit on a class B set's interval while the link is quiet, where that is shorter.
fn quiet_link_limit(heard: &Heard) -> Option<&'static str> {
    let message = heard.ais().filter(|message| message.kind() == 18 && !message.is_carrier_sense())?;
    let knots = message.motion()?.speed_knots.filter(|knots| *knots > 14.0)?;
    Some(if knots <= 23.0 { "15-s" } else { "5-s" })
}

fn is_enough(messages: &[&Heard]) -> bool {
    let reports: Vec<_> = messages.iter().filter_map(|heard| nominal_interval(heard)).collect();
    reports.len() >= if reports.contains(&SLOWEST) { 3 } else { 7 } && sent_in(messages).has_static_data()
}

/// Listens until her name and enough reports have come, for at most 13 minutes. Her particulars and position must be
/// those of the rig file. It measures the reporting interval and the frequency.
#[then("its AIS on the air is the ship's, and in limits")]
fn on_air(stage: &mut Stage) {
    stage.may_ask(&class_question());
    let mmsi = stage.rig().unit.mmsi;
    let needs = [Some(Need::Listen(Band::Ais)), mmsi.is_none().then(|| Need::Missing("mmsi".into()))];
    stage.step(needs.into_iter().flatten(), |trial| mmsi.map_or(Ok(()), |mmsi| judge(trial, mmsi)));
}

fn judge(trial: &mut Trial, mmsi: Mmsi) -> Result<(), Stop> {
    let from_s = trial.bench().now_s();
    if !trial.bench().wait_for(from_s + FIRST_MESSAGE_S, |timeline| !own_messages(timeline, mmsi).is_empty())? {
        let others = trial.timeline().heard().filter(|heard| heard.ais().is_some()).count();
        let advice = "check the cable or antenna, and the MMSI in the set";
        let detail = format!("Nothing came from {mmsi} in 7 minutes, and {others} messages from others: {advice}");
        trial.find(Verdict::Inconclusive, detail);
        return Ok(());
    }
    trial.bench().wait_for(from_s + LONGEST_S, |timeline| is_enough(&own_messages(timeline, mmsi)))?;
    let messages: Vec<Heard> = own_messages(trial.timeline(), mmsi).into_iter().cloned().collect();
    let sent = sent_in(&messages.iter().collect::<Vec<_>>());
    trial.on_form("2.1", |trial| {
        trial.find(Verdict::Pass, format!("It sends her MMSI, {mmsi}"));
        Ok(mmsi.to_string())
    })?;
    sent.judge(trial, "It sends")?;
    let reports: Vec<&Heard> = messages.iter().filter(|heard| nominal_interval(heard).is_some()).collect();
    trial.on_form("5.4", |trial| {
        let interval = judge_interval(trial, &reports)?;
        if !sent.has_static_data() {
            trial.missed(&Channel::AIS, from_s, "Her name and call sign were not sent in 13 minutes");
        }
        Ok(format!("{} messages read; {interval}", messages.len()))
    })?;
    judge_frequency(trial, &messages, reports.len())
}

/// A report that was lost in the traffic leaves a gap of a whole number of intervals.
fn judge_interval(trial: &mut Trial, reports: &[&Heard]) -> Result<String, Stop> {
    let mut gaps_s: Vec<f64> = reports.windows(2).map(|pair| pair[1].at_s - pair[0].at_s).collect();
    gaps_s.sort_by(f64::total_cmp);
    let slowest = reports.iter().filter_map(|heard| nominal_interval(heard)).max_by(|a, b| a.0.total_cmp(&b.0));
    let (Some(usual_s), Some((_, limit))) = (gaps_s.get(gaps_s.len().saturating_sub(1) / 2), slowest) else {
        trial.find(Verdict::Inconclusive, "Too few position reports came for their interval to be measured");
        return Ok("no interval".into());
    };
    let count: f64 = gaps_s.iter().map(|gap_s| (gap_s / usual_s).round()).sum();
    let interval_s = gaps_s.iter().sum::<f64>() / count;
    let doubt = if reports.iter().any(|heard| heard.ais().is_some_and(|message| message.kind() == 2)) {
        Some("a shore station has assigned its rate".into())
    } else {
        let is_one_channel = reports.iter().all(|heard| heard.channel == reports[0].channel);
        (gaps_s.len() < 3 || gaps_s[0] < 0.6 * usual_s || is_one_channel).then(|| "reports may have been lost".into())
    };
    let is_carrier_sense = reports[0].ais().is_some_and(|message| message.is_carrier_sense());
    let choice_s = if is_carrier_sense { CARRIER_SENSE_WINDOW_S } else { SLOT_CHOICE * interval_s };
    let estimate = Estimate::timed(interval_s, choice_s / count);
    trial.doubting(doubt, |trial| {
        trial.judge(Measurand::new(&format!("ais.report_interval_s.{limit}"), estimate, reports[0]))
    })?;
    let quiet_limits: Option<Vec<&str>> = reports.iter().map(|heard| quiet_link_limit(heard)).collect();
    if let Some(limit) =
        quiet_limits.and_then(|limits| limits.into_iter().find(|limit| *limit == "15-s").or(Some("5-s")))
    {
        let doubt = Some("a class B set may report less often on a busy link".into());
        trial.doubting(doubt, |trial| {
            trial.judge(Measurand::new(&format!("ais.report_interval_s.{limit}"), estimate, reports[0]))
        })?;
    }
    Ok(format!("a report every {interval_s:.0} s"))
}

/// Judges a reading of her messages on a channel, and gives it in words. Nothing if there is no such message.
///
/// The clearest message speaks for all that agree with it, as one that was poorly received decides nothing by itself.
pub fn measure_on(
    trial: &mut Trial,
    (limit, name): (&str, &str),
    messages: &[Heard],
    channel: Channel,
) -> Result<Option<String>, Stop> {
    let (own, on) = (messages.iter().filter(|heard| heard.channel == channel), format!("on {channel}"));
    let noise = |heard: &Heard| heard.readings.get(name).map_or(f64::INFINITY, |reading| reading.noise);
    let Some(clearest) = own.clone().min_by(|a, b| noise(a).total_cmp(&noise(b))) else { return Ok(None) };
    let stands_apart = |heard: &&Heard| {
        let both = heard.readings.get(name).zip(clearest.readings.get(name));
        both.is_some_and(|(own, best)| (own.value - best.value).abs() > 2.0 * own.noise.hypot(own.bias))
    };
    for heard in own.filter(stands_apart) {
        trial.judge(Measurand::reading(limit, name, heard).labelled(&on))?;
    }
    let judged = trial.judge(Measurand::reading(limit, name, clearest).labelled(&on))?;
    Ok(Some(judged.first().map_or("not measured".into(), |one| one.in_words())))
}

fn judge_frequency(trial: &mut Trial, messages: &[Heard], reports: usize) -> Result<(), Stop> {
    for channel in Channel::AIS {
        let on = format!("on {channel}");
        trial.on_form("5.1", |trial| match measure_on(trial, FREQUENCY, messages, channel)? {
            Some(found) => Ok(found),
            None => {
                let doubt = (reports < 6).then(|| "few of her reports were heard".into());
                trial.doubting(doubt, |trial| trial.missed(&[channel], 0.0, &format!("It sent nothing {on}")));
                Ok(format!("nothing {on}"))
            }
        })?;
    }
    Ok(())
}
