//! The ship's AIS on the air, picked out of the harbour by her MMSI.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Stop, Timeline};
use gmdss_rig::protocol::Mmsi;
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate};
use gmdss_rig::verdict::Verdict;

use super::sent::Sent;

/// More than two reports of a moored ship.
const FIRST_MESSAGE_S: f64 = 420.0;
/// More than two of the messages that give her name.
pub const LONGEST_S: f64 = 780.0;
const SLOWEST: (f64, &str) = (180.0, "3-min");
/// Each report is within a tenth of the interval of its nominal time.
const SLOT_CHOICE: f64 = 0.2;

pub fn own_messages(timeline: &Timeline, mmsi: Mmsi) -> Vec<&Heard> {
    timeline.heard().filter(|heard| heard.ais().is_some_and(|message| message.mmsi() == mmsi)).collect()
}

pub fn sent_in(messages: &[&Heard]) -> Sent {
    Sent::in_messages(messages.iter().filter_map(|heard| heard.ais()))
}

/// The interval that a position report calls for, with the name of its limit.
fn nominal_interval(heard: &Heard) -> Option<(f64, &'static str)> {
    let message = heard.ais().filter(|message| message.kind() != 19)?;
    let motion = message.motion()?;
    let knots = motion.speed_knots.unwrap_or(0.0);
    Some(match motion.status {
        Some(1 | 5) if knots <= 3.0 => SLOWEST,
        Some(_) if knots <= 14.0 => (10.0, "10-s"),
        Some(_) if knots <= 23.0 => (6.0, "6-s"),
        Some(_) => (2.0, "2-s"),
        None if knots <= 2.0 => SLOWEST,
        None if knots <= 14.0 || message.is_carrier_sense() => (30.0, "30-s"),
        None if knots <= 23.0 => (15.0, "15-s"),
        None => (5.0, "5-s"),
    })
}

fn is_enough(messages: &[&Heard]) -> bool {
    let reports: Vec<_> = messages.iter().filter_map(|heard| nominal_interval(heard)).collect();
    reports.len() >= if reports.contains(&SLOWEST) { 3 } else { 7 } && sent_in(messages).has_static_data()
}

/// Listens until her name and enough reports have come, for at most 13 minutes. Her particulars and position must be
/// those of the rig file. It measures the reporting interval and the frequency.
#[then("its AIS on the air is the ship's, and in limits")]
fn on_air(stage: &mut Stage) {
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
    let estimate = Estimate::timed(interval_s, SLOT_CHOICE * interval_s / count);
    trial.doubting(doubt, |trial| trial.measure(&format!("ais.report_interval_s.{limit}"), estimate, reports[0]))?;
    Ok(format!("a report every {interval_s:.0} s"))
}

/// The one of her messages on a channel that can be measured best.
pub fn clearest(messages: &[Heard], channel: Channel) -> Option<&Heard> {
    let noise_hz = |heard: &Heard| heard.readings.get("frequency_hz").map_or(f64::INFINITY, |hz| hz.noise);
    messages.iter().filter(|heard| heard.channel == channel).min_by(|a, b| noise_hz(a).total_cmp(&noise_hz(b)))
}

fn judge_frequency(trial: &mut Trial, messages: &[Heard], reports: usize) -> Result<(), Stop> {
    for channel in Channel::AIS {
        let on = format!("on {channel}");
        trial.on_form("5.1", |trial| match clearest(messages, channel) {
            Some(heard) => trial.measure_as("ais.frequency_hz.ship", &on, "frequency_hz", heard),
            None => {
                let doubt = (reports < 6).then(|| "few of her reports were heard".into());
                trial.doubting(doubt, |trial| trial.missed(&[channel], 0.0, &format!("It sent nothing {on}")));
                Ok(format!("nothing {on}"))
            }
        })?;
    }
    Ok(())
}
