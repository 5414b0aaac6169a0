//! The AIS locating signal of an EPIRB or a SART.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Stop};
use gmdss_rig::protocol::ais::STATUS_ACTIVE;
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate};
use gmdss_rig::verdict::Verdict;

use super::ais_burst::AisBurst;
use super::listening::{in_window, look_for};
use super::message::judge_message;
use super::parameters::Time;

const TEXT_DOUBT: &str =
    "some messages gave way to an alert or were not heard, and they may have been those; repeat it";

/// The valid messages since the window opened, other than ships' traffic. If there are none, the scenario ends.
pub fn messages(trial: &mut Trial) -> Result<Vec<Heard>, Stop> {
    let (all, unit) = (in_window(trial, Band::Ais), trial.unit().clone());
    let is_ours =
        |heard: &Heard| heard.ais().is_some_and(|message| message.is_locating_device() || !unit.disowns(heard));
    let messages: Vec<Heard> = all.into_iter().filter(is_ours).collect();
    for heard in &messages {
        trial.note_if_foreign(heard);
    }
    if messages.is_empty() {
        trial.missed(&Channel::AIS, trial.window_s(), "No AIS message came");
        return Err(Stop::Abandoned);
    }
    Ok(messages)
}

/// A valid message from a locating device on AIS 1, and one on AIS 2.
#[then(expr = "AIS messages are heard on both channels within {time}")]
fn on_both_channels(stage: &mut Stage, time: Time) {
    stage.step([Need::Listen(Band::Ais)], |trial| expect_on_both_channels(trial, time.0));
}

pub fn expect_on_both_channels(trial: &mut Trial, seconds: f64) -> Result<(), Stop> {
    for channel in Channel::AIS {
        let is_locating = |heard: &Heard| heard.ais().is_some_and(|message| message.is_locating_device());
        if let Some(heard) = look_for(trial, &[channel], seconds, "AIS message", &is_locating)? {
            trial.note_if_foreign(&heard);
        }
    }
    Ok(())
}

/// Carrier and deviation of every message since the last action, and its bits as sent.
#[then("every AIS message meets its limits")]
fn in_limits(stage: &mut Stage) {
    stage.step([], |trial| {
        for heard in messages(trial)? {
            trial.judge(Measurand::signal(&heard, heard.expected_readings()))?;
            judge_message(trial, &heard);
        }
        if let Some(damaged) = in_window(trial, Band::Ais).iter().find(|heard| heard.damage().is_some()) {
            trial.find(
                Verdict::Inconclusive,
                format!("Not everything on {} could be judged: {}", damaged.channel, damaged.summary()),
            );
        }
        Ok(())
    });
}

/// The sender starts with 974 for an EPIRB, 972 for a man-overboard device or 970 for a SART,
/// and its position reports have the active status.
#[then("its AIS identity and status are those of an active unit")]
fn identity_and_status(stage: &mut Stage) {
    let prefix = stage.rig().unit.locating_prefix().unwrap_or(974);
    stage.step([], |trial| {
        let messages = messages(trial)?;
        for message in messages.iter().filter_map(|heard| heard.ais()) {
            let sender = message.mmsi();
            trial.check(
                sender.number() / 1_000_000 == prefix,
                format!("Its identity is {sender}"),
                format!("Its identity {sender} does not start with {prefix}"),
            );
            trial.check(
                matches!(message.kind(), 1 | 14),
                "It sends only messages 1 and 14",
                format!("It sends message {}", message.kind()),
            );
        }
        let statuses: Vec<u8> = messages.iter().filter_map(|heard| Some(heard.ais()?.report()?.status)).collect();
        let is_active = !statuses.is_empty() && statuses.iter().all(|status| *status == STATUS_ACTIVE);
        trial.check(
            is_active,
            "Its position reports have the active status, 14",
            "Its position reports do not all have the active status, 14",
        );
        Ok(())
    });
}

/// For each burst that has a message 14, whether it lacks a message, which may have been its other one.
fn text_bursts_are_short(messages: &[Heard]) -> Vec<bool> {
    let has_text =
        |burst: &AisBurst| burst.0.iter().any(|heard| heard.ais().is_some_and(|message| message.text().is_some()));
    AisBurst::all_in(messages).filter(has_text).map(AisBurst::is_short).collect()
}

/// Message 14 comes on both channels, and one has this text. M.1371-6 may add three characters to it.
#[then(expr = "AIS sends the text {string}")]
fn sends_text(stage: &mut Stage, wanted: String) {
    stage.step([], |trial| {
        let messages = messages(trial)?;
        let short = text_bursts_are_short(&messages);
        let none_is_whole = !short.is_empty() && !short.contains(&false);
        trial.set_doubt(none_is_whole.then(|| TEXT_DOUBT.into()));
        let texts: Vec<(Channel, String)> =
            messages.iter().filter_map(|heard| Some((heard.channel, heard.ais()?.text()?))).collect();
        let is_wanted = |text: &str| {
            text.strip_prefix(&wanted).is_some_and(|rest| rest.is_empty() || rest.len() == 4 && rest.starts_with(' '))
        };
        trial.check(
            texts.iter().any(|(_, text)| is_wanted(text)),
            format!("It sends \"{wanted}\""),
            format!("It never sends \"{wanted}\""),
        );
        for channel in Channel::AIS {
            trial.check(
                texts.iter().any(|(on, _)| *on == channel),
                format!("Message 14 comes on {channel}"),
                format!("No message 14 comes on {channel}"),
            );
        }
        trial.set_doubt(None);
        if let Some((_, test)) = texts.iter().find(|(_, text)| wanted.ends_with("ACTIVE") && text.contains("TEST")) {
            trial.find(Verdict::Fail, format!("While active, it sends \"{test}\""));
        }
        let rows = texts.into_iter().map(|(channel, text)| vec![channel.to_string(), text]);
        trial.table(
            "Texts of message 14, in order",
            std::iter::once(vec!["Channel".into(), "Text".into()]).chain(rows).collect(),
        );
        Ok(())
    });
}

/// Message 14 gives the hex ID of the scenario's 406 MHz bursts, in turn with the other text.
#[then("AIS sends the beacon's hex ID")]
fn sends_id(stage: &mut Stage) {
    stage.step([], |trial| {
        let Some(own) = super::identity::beacon_ids(trial).pop() else { return Ok(()) };
        let messages = messages(trial)?;
        let sent: Vec<_> =
            messages.iter().filter_map(|heard| heard.ais()?.text().and(Some(heard.ais()?.beacon_id()))).collect();
        for id in sent.iter().flatten() {
            trial.check(
                id.matches(&own),
                format!("AIS gives the ID {id}, as on 406 MHz"),
                format!("AIS gives the ID {id}, but 406 MHz gives {own}"),
            );
        }
        let longest_run = sent.chunk_by(|a, b| a.is_some() == b.is_some()).map(<[_]>::len).max().unwrap_or(0);
        let has_id = sent.iter().any(Option::is_some);
        let alternates = has_id && longest_run <= 2;
        // Each burst has one of each kind, so a longer run needs the other kind to have gone missing from all but one of its bursts.
        let short = text_bursts_are_short(&messages);
        let missing = short.iter().filter(|is_short| **is_short).count();
        let needed = if has_id { longest_run.saturating_sub(1) } else { short.len().max(1) };
        trial.set_doubt((missing >= needed).then(|| TEXT_DOUBT.into()));
        trial.check(alternates, "The ID takes turns with the text", "The ID does not take turns with the text");
        Ok(())
    });
}

/// AIS starts after the first 406 MHz burst has ended, and no message overlaps a burst.
#[then("AIS follows the first 406 MHz burst and never overlaps one")]
fn keeps_clear(stage: &mut Stage) {
    stage.step([], |trial| {
        let (messages, bursts) = (messages(trial)?, in_window(trial, Band::Beacon));
        let apart = |seconds: f64, message: &Heard, burst: &Heard| {
            Estimate::timed(seconds, message.alignment_s + burst.alignment_s)
        };
        let Some(first) = bursts.iter().find(|burst| burst.beacon().is_some()) else {
            trial.missed(&[Channel::BEACON], trial.window_s(), "No 406 MHz burst came");
            return Ok(());
        };
        trial.judge(Measurand::new(
            "ais.after_first_burst_s",
            apart(messages[0].at_s - first.until_s(), &messages[0], first),
            first,
        ))?;
        for burst in bursts.iter().filter(|burst| burst.beacon().is_some()) {
            // A message that the burst garbled is the likeliest to have overlapped it.
            for message in in_window(trial, Band::Ais).iter().filter(|message| (message.at_s - burst.at_s).abs() < 70.0)
            {
                let gap = apart((message.at_s - burst.until_s()).max(burst.at_s - message.until_s()), message, burst);
                if message.ais().is_some_and(|ais| ais.is_locating_device()) {
                    trial.judge(Measurand::new("ais.clearance_s", gap, burst))?;
                } else if gap.value < gap.timing {
                    trial.find(
                        Verdict::Inconclusive,
                        "Something on an AIS channel overlapped a 406 MHz burst, but was not decoded as the beacon's",
                    );
                }
            }
        }
        Ok(())
    });
}
