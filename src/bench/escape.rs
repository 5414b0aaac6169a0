//! Noticing that a signal has got out, and what Resolution 349 then asks.

use chrono::{DateTime, Utc};

use super::rig::Containment;
use super::{Clearance, Heard, Rig, Unit};
use crate::protocol::dsc::Kind;
use crate::signal::{Channel, Content, Service, Transmission};

/// Whether a transmission, by itself, must stop the run.
pub(super) fn is_escape(rig: &Rig, clearance: Clearance, heard: &Heard) -> bool {
    let is_valid_and_ours = heard.damage().is_none() && !rig.unit.disowns(heard);
    if is_from_monitor(rig, heard) && clearance.is_contained() {
        return heard.is_alert() || is_valid_and_ours;
    }
    if clearance.is_contained() {
        let ship_coded = heard.beacon().is_some_and(|message| !message.id().is_test_protocol());
        return clearance.declared == Containment::DummyLoad && heard.is_alert() && ship_coded;
    }
    // In the open, a coast station's acknowledgements and relays are ordinary traffic.
    heard.is_alert() && (is_valid_and_ours || heard.call().is_none_or(|call| call.kind() == Kind::DistressAlert))
}

pub(super) fn is_from_monitor(rig: &Rig, heard: &Heard) -> bool {
    rig.receivers.values().nth(heard.receiver).is_some_and(|receiver| receiver.leak_monitor)
}

/// Whether something outside, too weak to decode, rose and fell with a transmission inside.
pub(super) fn is_shadow(outside: &Heard, inside: &Heard) -> bool {
    let slack_s = 0.6 + outside.alignment_s + inside.alignment_s;
    outside.damage().is_some()
        && outside.channel == inside.channel
        && inside.content != Content::Energy
        && (outside.at_s - inside.at_s).abs() < slack_s
        && outside.until_s() > inside.at_s
}

/// What to do about a transmission that got out at `utc`, with the words to speak. `channels` carried it.
pub(crate) fn cancel_instructions(
    unit: &Unit,
    heard: &Transmission,
    channels: &[Channel],
    utc: DateTime<Utc>,
) -> String {
    let identity = (heard.beacon().map(|message| message.id().to_string()))
        .or(heard.call().and_then(|call| call.sender()).map(String::from))
        .or(heard.ais().map(|message| message.mmsi().into()))
        .or(unit.hex_id.clone().map(String::from))
        .or(unit.mmsi.map(String::from))
        .unwrap_or("[identity]".into());
    let ship = unit.ship_name.as_deref().unwrap_or("[ship's name]");
    let call_sign = unit.call_sign.as_deref().unwrap_or("[call sign]");
    let (day, time) = (utc.format("%Y-%m-%d"), utc.format("%H%M"));
    let frequency = |channel: &Channel| match channel.service {
        Service::Ais | Service::DscVhf | Service::VoiceFm => format!("{channel} ({} MHz)", f64::from(channel.hz) / 1e6),
        _ => channel.to_string(),
    };
    let list = |channels: &mut dyn Iterator<Item = Channel>| {
        channels.map(|channel| frequency(&channel)).collect::<Vec<_>>().join(", ")
    };
    let (on_dsc, on_voice) =
        (list(&mut channels.iter().copied()), list(&mut channels.iter().filter_map(|channel| channel.voice_partner())));
    let mut lines = vec![format!(
        "SIGNAL OUTSIDE CONTAINMENT: {} on {on_dsc}, {day} {} UTC.",
        heard.summary(),
        utc.format("%H:%M")
    )];
    if unit.disowns(heard) {
        lines.push("That is not the identity declared for this unit. Unless it came from here, it may be a real distress: do not cancel it, and tell the master or the rescue centre.".into());
    } else if !heard.is_alert() {
        lines.push("What was heard is no alert, but the containment leaks. If the unit has sent an alert in this run, that may have been received too.".into());
    }
    lines.push("To cancel a false alert (ITU Resolution 349):".into());
    if heard.channel.voice_partner().is_some() || matches!(heard.channel.service, Service::DscHf) {
        lines.extend([
            "1. Restore the radio's supply. Follow its screen, or switch it off, wait 10 s and switch it on.".into(),
            format!("2. With the antenna connected, send the DSC self-cancel on {on_dsc}, if the radio has one."),
            format!("3. Say on {on_voice}, and likewise in every other band that carried the alert:"),
            "     ALL STATIONS, ALL STATIONS, ALL STATIONS".into(),
            format!("     THIS IS {ship}, {ship}, {ship}, CALL SIGN {call_sign}, MMSI {identity}"),
            format!("     PLEASE CANCEL MY DISTRESS ALERT OF {time} UTC"),
        ]);
    } else {
        lines.extend([
            "1. Stop the transmission at once: switch the unit off, dry it, and put it in its bracket.".into(),
            "2. Tell the rescue coordination centre, through a coast station or a land earth station:".into(),
            format!(
                "     THIS IS {ship}, CALL SIGN {call_sign}, IDENTITY {identity}, POSITION {}",
                unit.position.as_deref().unwrap_or("[position]")
            ),
            format!("     PLEASE CANCEL MY DISTRESS ALERT OF {day} {time} UTC"),
            "3. If it goes in writing, the master signs it.".into(),
        ]);
    }
    lines.join("\n")
}
