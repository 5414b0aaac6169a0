//! The pilot plug, which is only ever read.

use cucumber::then;
use gmdss_rig::bench::{Need, Stop, Timeline};
use gmdss_rig::protocol::ais::AisMessage;
use gmdss_rig::protocol::nmea::{Entry, Meaning, StandingAlert, standing_alerts};
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::verdict::Verdict;

use super::air::LONGEST_S;
use super::form;
use super::sent::{Sent, class_question, compare};

const SOURCE: &str = "Its pilot plug gives";
/// An alarm that stands is repeated every 30 s.
const ALARMS_S: f64 = 35.0;
/// A ship need not have a rate-of-turn indicator.
const NO_TURN_ALARM: u32 = 35;
/// Under bridge alert management each missing sensor has this number, as recalled. Only the title tells them apart.
const MISSING_SENSOR_ALERT: u32 = 3119;

fn entries(timeline: &Timeline) -> Vec<Entry> {
    timeline.sentences(0.0).into_iter().map(|(_, entry)| entry).filter(|entry| entry.damage.is_none()).collect()
}

fn messages<'a>(entries: &'a [Entry], formatter: &'a str) -> impl Iterator<Item = &'a AisMessage> {
    entries
        .iter()
        .filter(move |entry| entry.formatter.as_deref() == Some(formatter))
        .filter_map(|entry| if let Meaning::Ais(message) = &entry.meaning { Some(message) } else { None })
}

/// Reads the `nmea` port until her name has come. Its own reports must be the ship's, other ships' must be there too,
/// and no alarm may stand but that for a missing rate of turn.
#[then("its pilot plug gives the ship's data, and no alarm")]
fn gives_her_data(stage: &mut Stage) {
    stage.may_ask(&class_question());
    stage.step((!stage.rig().has_port()).then(|| Need::Missing("nmea port".into())), judge);
}

/// The same if the rig file has the port. If not, the record says that it was not read.
#[then("its pilot plug, if connected, gives the ship's data, and no alarm")]
fn gives_her_data_if_connected(stage: &mut Stage) {
    let is_connected = stage.rig().has_port();
    let display = form::question("ais-display", "Does its display list other ships, and show no alarm?");
    stage.may_ask(&display);
    stage.step([], |trial| {
        if is_connected {
            return judge(trial);
        }
        trial.remark("The AIS pilot plug was not read, as the rig file has no pilot_plug.");
        form::attest(trial, &["6.1"], &display, false)
    });
}

fn judge(trial: &mut Trial) -> Result<(), Stop> {
    let start_s = trial.timeline().start_s() + trial.unit().start_up_s;
    trial.bench().wait_for(start_s + ALARMS_S, |_| false)?;
    if messages(&entries(trial.timeline()), "VDO").next().is_none() {
        let advice = "check the cable, its polarity, and that the port is at 38400 Bd";
        trial.find(Verdict::Inconclusive, format!("No report of her own came from the pilot plug: {advice}"));
        return Ok(());
    }
    while !Sent::in_messages(messages(&entries(trial.timeline()), "VDO")).has_static_data()
        && trial.bench().now_s() < start_s + LONGEST_S
    {
        trial.bench().wait(5.0)?;
    }
    let entries = entries(trial.timeline());
    let (sent, own) = (Sent::in_messages(messages(&entries, "VDO")), trial.unit().mmsi.map(String::from));
    let mmsi = messages(&entries, "VDO").last().map(|message| message.mmsi().to_string());
    trial.on_form("2.1", |trial| Ok(compare(trial, SOURCE, "MMSI", mmsi, own)))?;
    sent.judge(trial, SOURCE)?;
    if !sent.has_static_data() {
        trial.find(Verdict::Fail, format!("{SOURCE} no name or call sign in 13 minutes"));
    }
    trial.on_form("6.1", |trial| {
        let mut others: Vec<u32> = messages(&entries, "VDM").map(|message| message.mmsi().number()).collect();
        others.sort_unstable();
        others.dedup();
        let verdict = if others.is_empty() { Verdict::Inconclusive } else { Verdict::Pass };
        trial.find(verdict, format!("It receives {} other stations", others.len()));
        Ok(format!("{} other stations received", others.len()))
    })?;
    judge_alarms(trial, &entries);
    Ok(())
}

fn judge_alarms(trial: &mut Trial, entries: &[Entry]) {
    let is_for_turn = |alert: &StandingAlert| match alert.number {
        Some(MISSING_SENSOR_ALERT) => alert.text.split(|c: char| !c.is_alphabetic()).any(|word| word == "ROT"),
        number => number == Some(NO_TURN_ALARM),
    };
    let standing = standing_alerts(entries).into_iter().filter(|alert| !is_for_turn(alert));
    let mut alarms: Vec<String> = standing.map(|alert| alert.text).collect();
    alarms.sort();
    alarms.dedup();
    trial.check(alarms.is_empty(), "No alarm stands", format!("An alarm stands: {}", alarms.join("; ")));
}
