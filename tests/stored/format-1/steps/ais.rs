//! The AIS locating signal of an EPIRB or a SART.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Stop, UnitKind};
use gmdss_rig::protocol::ais::STATUS_ACTIVE;
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate};
use gmdss_rig::verdict::Verdict;

use super::listening::{between, in_window, look_for};
use super::parameters::Time;

const SPACING_S: f64 = 2.0;
const BURST_MESSAGES: usize = 8;
/// A 406 MHz burst this near to an AIS burst can displace its first or last message, or the homer's cycles around it.
const NEAR_S: f64 = 5.0;

/// The valid messages since the window opened, other than ships' traffic. If there are none, the scenario ends.
pub fn messages(trial: &mut Trial) -> Result<Vec<Heard>, Stop> {
    let (all, unit) = (in_window(trial, Band::Ais), trial.unit().clone());
    let is_ours =
        |heard: &Heard| heard.ais().is_some_and(|message| message.is_locating_device() || !unit.disowns(heard));
    let messages: Vec<Heard> = all.into_iter().filter(is_ours).collect();
    messages.iter().for_each(|heard| trial.note_if_foreign(heard));
    if messages.is_empty() {
        trial.missed(&Channel::AIS, trial.window_s(), "No AIS message came");
        return Err(Stop::Abandoned);
    }
    Ok(messages)
}

/// Whether anything was sent on 406 MHz during or near these AIS messages, if that band was watched.
pub fn met_a_beacon_burst(trial: &Trial, messages: &[Heard]) -> Option<bool> {
    let (from_s, to_s) = (messages.first()?.at_s - NEAR_S, messages.last()?.at_s);
    trial.timeline().watcher(Channel::BEACON, from_s, to_s)?;
    Some(trial.timeline().heard_on(&[Channel::BEACON], from_s).any(|heard| heard.at_s < to_s + NEAR_S))
}

/// A valid message from a locating device on AIS 1, and one on AIS 2.
#[then(expr = "AIS messages are heard on both channels within {time}")]
fn on_both_channels(stage: &mut Stage, time: Time) {
    stage.step([Need::Listen(Band::Ais)], |trial| {
        for channel in Channel::AIS {
            let heard = look_for(trial, &[channel], time.0, "AIS message", |heard| {
                heard.ais().is_some_and(|message| message.is_locating_device())
            })?;
            heard.inspect(|heard| trial.note_if_foreign(heard));
        }
        Ok(())
    });
}

/// Carrier and deviation of every message since the last action, and its bits as sent.
#[then("every AIS message meets its limits")]
fn in_limits(stage: &mut Stage) {
    stage.step([], |trial| {
        for heard in messages(trial)? {
            trial.measure_signal(&heard, &["frequency_hz", "deviation_hz"]);
            super::bursts::judge_message(trial, &heard);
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

/// The sender starts with 974 for an EPIRB or 970 for a SART, and its position reports have the active status.
#[then("its AIS identity and status are those of an active unit")]
fn identity_and_status(stage: &mut Stage) {
    let prefix = if stage.rig().unit.kind == UnitKind::AisSart { 970 } else { 974 };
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

/// Bursts of eight messages, 2 s apart on alternate channels, once a minute. An EPIRB may drop one for a 406 MHz
/// burst, which must be heard if a receiver is left for that band.
#[then("AIS keeps its burst schedule")]
fn schedule(stage: &mut Stage) {
    let is_epirb = stage.rig().unit.kind == UnitKind::Epirb;
    stage.step(
        [Need::Listen(Band::Ais)].into_iter().chain(is_epirb.then_some(Need::ListenIfAble(Band::Beacon))),
        |trial| {
            let (messages, end_s) =
                (messages(trial)?, trial.timeline().watched_until_s(Channel::AIS[0]).unwrap_or_default());
            let start_s = trial.timeline().watched_since_s(Channel::AIS[0]).unwrap_or_default();
            let is_whole = |burst: &&[Heard]| burst[0].at_s > start_s + 5.0 && burst[0].at_s + 16.0 < end_s;
            let bursts: Vec<&[Heard]> = messages.chunk_by(|a, b| b.at_s - a.at_s < 10.0).filter(is_whole).collect();
            let is_garbled = in_window(trial, Band::Ais).iter().any(|heard| heard.damage().is_some());
            let doubt = is_garbled.then(|| "some of what was on the AIS channels did not decode".to_owned());
            let is_off_grid =
                |pair: &&[Heard]| (0.01..0.99).contains(&((pair[1].at_s - pair[0].at_s) / SPACING_S).fract());
            let moved = |burst: &[Heard]| burst.windows(2).filter(is_off_grid).count();
            let is_unexplained = |burst: &&[Heard]| {
                (burst.len() < BURST_MESSAGES || moved(burst) > 0) && met_a_beacon_burst(trial, burst).is_none()
            };
            if is_epirb && bursts.iter().all(is_unexplained) {
                trial.find(
                    Verdict::Inconclusive,
                    "No burst was whole, and no receiver was left to show that 406 MHz was the cause",
                );
            }
            for burst in &bursts {
                let may_give_way = is_epirb && met_a_beacon_burst(trial, burst) != Some(false);
                let may_have_moved = may_give_way && (1..=2).contains(&moved(burst));
                trial.set_doubt(
                    doubt.clone().or(may_have_moved.then(|| "a message may have been moved for 406 MHz".into())),
                );
                let count = burst.len();
                trial.check(
                    (BURST_MESSAGES - usize::from(may_give_way)..=BURST_MESSAGES).contains(&count),
                    "Each burst has its eight messages, but for any that gave way to 406 MHz",
                    format!("A burst has {count} messages"),
                );
                for pair in burst.windows(2) {
                    let (interval, same_channel) = (between(&pair[0], &pair[1]), pair[0].channel == pair[1].channel);
                    let places = (interval.value / SPACING_S).round().max(1.0);
                    trial.measure("ais.spacing_s", interval.plus((1.0 - places) * SPACING_S), &pair[0])?;
                    trial.check(
                        same_channel == (places % 2.0 == 0.0),
                        "The channels alternate",
                        "The channels do not alternate",
                    );
                }
            }
            trial.set_doubt(doubt);
            // A burst that lacks its first message seems to start late.
            let has_both_ends = |burst: &[Heard]| burst[burst.len() - 1].at_s - burst[0].at_s > 13.0;
            let intervals: Vec<Estimate> = bursts
                .windows(2)
                .filter(|pair| pair.iter().all(|burst| has_both_ends(burst)))
                .map(|pair| between(&pair[0][0], &pair[1][0]))
                .collect();
            intervals
                .iter()
                .try_for_each(|interval| trial.measure("ais.burst_interval_s", *interval, &messages[0]).map(drop))?;
            if intervals.is_empty() {
                trial.unmeasured("The interval between AIS bursts");
            }

            super::plots::intervals(trial, &intervals, &["ais.burst_interval_s"])
        },
    );
}

/// Message 14 comes on both channels, and one has this text. M.1371-6 may add three characters to it.
#[then(expr = "AIS sends the text {string}")]
fn sends_text(stage: &mut Stage, wanted: String) {
    stage.step([], |trial| {
        let texts: Vec<(Channel, String)> =
            messages(trial)?.iter().filter_map(|heard| Some((heard.channel, heard.ais()?.text()?))).collect();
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
        let sent: Vec<_> = messages(trial)?
            .iter()
            .filter_map(|heard| heard.ais()?.text().and(Some(heard.ais()?.beacon_id())))
            .collect();
        for id in sent.iter().flatten() {
            trial.check(
                id.matches(&own),
                format!("AIS gives the ID {id}, as on 406 MHz"),
                format!("AIS gives the ID {id}, but 406 MHz gives {own}"),
            );
        }
        let alternates = sent.iter().any(Option::is_some)
            && sent.chunk_by(|a, b| a.is_some() == b.is_some()).all(|run| run.len() <= 2);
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
        trial.measure(
            "ais.after_first_burst_s",
            apart(messages[0].at_s - first.until_s(), &messages[0], first),
            first,
        )?;
        for burst in bursts.iter().filter(|burst| burst.beacon().is_some()) {
            // A message that the burst garbled is the likeliest to have overlapped it.
            for message in in_window(trial, Band::Ais).iter().filter(|message| (message.at_s - burst.at_s).abs() < 70.0)
            {
                let gap = apart((message.at_s - burst.until_s()).max(burst.at_s - message.until_s()), message, burst);
                if message.ais().is_some_and(|ais| ais.is_locating_device()) {
                    trial.measure("ais.clearance_s", gap, burst)?;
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
