//! Cancelling a false DSC alert (ITU Resolution 349 and ITU-R M.493 section 8.6).

use cucumber::{then, when};
use gmdss_rig::bench::{Band, Heard, Need, Role, Stop, Timeline};
use gmdss_rig::protocol::dsc::{Call, Kind};
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::{Channel, Content};
use gmdss_rig::verdict::Verdict;

use super::alert::{EXPANSION_EDITION, until_finished};
use super::listening::{expect, in_window, start_afresh, until_quiet, watched};
use super::message::judge_message;
use super::parameters::Time;
use super::plots;
use super::radio::is_alert;

const KEY_PRESS_S: f64 = 1.0;
const SPEAKING_S: f64 = 5.0;
/// Less than this cannot hold the words.
const SHORTEST_SPEECH_S: f64 = 2.0;
/// How far the mean power of speech may lie below that of a call: a radio's low power, and a sideband's pauses.
const FAINTEST_SPEECH_DB: f64 = 30.0;
const KEYING_SLACK_S: f64 = 2.0;
const CANCEL_DEADLINE_S: f64 = 70.0;
const NO_VOICE: &str = "it may wait for the words on each band, and the rig file has no switch voice";

/// Anything that was meant as a cancel, even with the wrong identity.
fn is_meant_as_cancel(heard: &Heard) -> bool {
    heard.call().is_some_and(|call| matches!(call.kind(), Kind::SelfCancel | Kind::DistressAck))
}

/// The channels on which the scenario has heard something of a kind.
fn channels_with(timeline: &Timeline, is_wanted: fn(&Heard) -> bool) -> Vec<Channel> {
    let mut channels: Vec<Channel> =
        timeline.heard().filter(|heard| is_wanted(heard)).map(|heard| heard.channel).collect();
    channels.sort();
    channels.dedup();
    channels
}

/// Presses the cancel key.
#[when("the alert is cancelled")]
fn cancelled(stage: &mut Stage) {
    stage.step([Need::Press(Role::SelfCancel, KEY_PRESS_S)], |trial| {
        trial.press(Role::SelfCancel, KEY_PRESS_S, "").map(drop)
    });
}

/// An acknowledgement with the radio's own identity twice, which mirrors the alert. Later checks start when it ends.
#[then(expr = "a self-cancel that mirrors the alert is received within {time}")]
fn self_cancel(stage: &mut Stage, time: Time) {
    let channels = Band::Calling.channels(&stage.rig().unit);
    stage.step([Need::Listen(Band::Calling)], |trial| {
        let doubt = cancel_until_on(trial, &channels, time.0)?;
        let cancel =
            trial.doubting(doubt, |trial| expect(trial, &channels, time.0, "self-cancel", is_meant_as_cancel))?;
        until_finished(trial, &cancel)?;
        let cancels: Vec<Heard> = in_window(trial, Band::Dsc).into_iter().filter(is_meant_as_cancel).collect();
        for cancel in &cancels {
            judge_cancel(trial, cancel);
        }
        trial.open_window(cancels.iter().map(Heard::until_s).fold(0.0, f64::max) + 0.2);
        Ok(())
    });
}

/// A radio that cancels one band at a time may begin on any, and wait for the words before it goes on. Returns why a
/// cancel that has not come may still be to come.
fn cancel_until_on(trial: &mut Trial, channels: &[Channel], seconds: f64) -> Result<Option<String>, Stop> {
    let from_s = trial.window_s();
    let has_come = |timeline: &Timeline| timeline.heard_on(channels, from_s).any(is_meant_as_cancel);
    let is_by_key = trial.timeline().was_pressed(Role::SelfCancel);
    for _ in 1..if is_by_key { Band::Dsc.channels(trial.unit()).len() } else { 0 } {
        let deadline_s = trial.last_action().to_s + seconds;
        if trial.bench().wait_for(deadline_s, has_come)? {
            break;
        } else if !trial.bench().can_work(Role::Voice) {
            return Ok(Some(NO_VOICE.into()));
        }
        trial.bench().press(Role::Voice, SPEAKING_S, "")?;
        trial.press(Role::SelfCancel, KEY_PRESS_S, "(on the next band)")?;
    }
    Ok(None)
}

fn judge_cancel(trial: &mut Trial, cancel: &Heard) {
    let Some(alert) = trial.timeline().heard().rfind(|heard| is_alert(heard) && heard.at_s < cancel.at_s).cloned()
    else {
        return trial.find(Verdict::Inconclusive, "No alert was heard before the cancel");
    };
    let (sent, own) = (cancel.call(), alert.call().and_then(Call::sender));
    let has_own_identity = sent.is_some_and(|call| call.sender() == own && call.casualty() == own);
    trial.check(
        has_own_identity,
        "The cancel has the radio's own identity twice",
        "The cancel does not have the radio's own identity as both sender and casualty",
    );
    let mirrors = sent.and_then(Call::distress) == alert.call().and_then(Call::distress);
    trial.check(
        mirrors,
        "It mirrors the alert's nature, position and time",
        "Its nature, position or time differ from the alert's",
    );
    if let Some(fractions) =
        alert.call().and_then(Call::position_fractions).filter(|_| trial.unit().m493_edition >= EXPANSION_EDITION)
    {
        let doubt = cancel.reception_doubt().map(|cause| format!("{cause}; {}", cause.advice()));
        trial.doubting(doubt, |trial| {
            let is_same = sent.and_then(Call::position_fractions) == Some(fractions);
            trial.check(is_same, "It has the alert's expansion", "It lacks the alert's expansion");
        });
    }
    judge_message(trial, cancel);
    plots::calls(trial, &[alert, cancel.clone()]);
}

/// A cancel has come on each band that carried the alert. If the key cancels one band at a time, it is pressed again after
/// the words on each. Later checks start when the last cancel ends.
#[then("every band of the alert is cancelled")]
fn every_band(stage: &mut Stage) {
    stage.step([Need::ListenIfAble(Band::Dsc)], |trial| {
        trial.note_unwatched(&Band::Dsc.channels(trial.unit()));
        let alerted = channels_with(trial.timeline(), is_alert);
        let done = |timeline: &Timeline| channels_with(timeline, is_meant_as_cancel).len();
        let is_by_key = trial.timeline().was_pressed(Role::SelfCancel);
        let mut had = 0;
        while is_by_key && (had + 1..alerted.len()).contains(&done(trial.timeline())) {
            had = done(trial.timeline());
            if trial.bench().can_work(Role::Voice) {
                trial.bench().press(Role::Voice, SPEAKING_S, "")?;
            } else if had == 1 {
                trial.set_doubt(Some(NO_VOICE.into()));
            }
            let pressed = trial.bench().press(Role::SelfCancel, KEY_PRESS_S, "(on the next band)")?;
            trial.bench().wait_for(pressed.to_s + CANCEL_DEADLINE_S, |timeline| done(timeline) > had)?;
            until_quiet(trial, &alerted, 2.0, CANCEL_DEADLINE_S)?;
        }
        for channel in alerted {
            let cancel = trial.timeline().heard_on(&[channel], 0.0).find(|heard| is_meant_as_cancel(heard)).cloned();
            match cancel {
                Some(cancel) => {
                    trial.find(Verdict::Pass, format!("A cancel was sent on {channel}"));
                    judge_cancel(trial, &cancel);
                }
                None => missed_cancel(trial, channel, 0.0),
            }
        }
        plots::bands(trial);
        let cancels = trial.timeline().heard().filter(|heard| is_meant_as_cancel(heard));
        trial.open_window(cancels.map(Heard::until_s).fold(trial.window_s() - 0.2, f64::max) + 0.2);
        Ok(())
    });
}

fn missed_cancel(trial: &mut Trial, channel: Channel, from_s: f64) {
    let is_garbled = trial.timeline().heard_on(&[channel], from_s).any(|heard| heard.damage().is_some());
    let doubt = is_garbled.then(|| "something there did not decode".into());
    trial.doubting(doubt, |trial| trial.missed(&[channel], from_s, &format!("No self-cancel came on {channel}")));
}

/// After a cancellation, no alert comes on the calling channel or on any other that is watched and carried one.
#[then(expr = "the alert is not repeated for {time}")]
fn not_repeated(stage: &mut Stage, time: Time) {
    stage.step([Need::ListenIfAble(Band::Dsc)], |trial| {
        if !trial.unit().has_self_cancel && trial.unit().reset_s().is_none() {
            trial.set_doubt(Some(
                "the rig neither cancelled nor reset the radio; set screen_guides_cancel: false".into(),
            ));
        }
        let (alerted, mut channels) = (channels_with(trial.timeline(), is_alert), watched(trial, Band::Dsc));
        channels.retain(|channel| alerted.contains(channel));
        let after_cancel = trial.timeline().heard().skip_while(|heard| !is_meant_as_cancel(heard)).any(is_alert);
        trial.check(
            !after_cancel,
            "No alert came during the cancellation",
            "The alert was repeated during its cancellation",
        );
        start_afresh(trial);
        trial.expect_silence(&channels, time.0, |_| false)
    });
}

/// Follows the unit's text of Resolution 349: any reset, then the DSC cancel and a voice cancel, band by band.
#[when("the alert is cancelled by DSC and by voice")]
fn cancelled_in_full(stage: &mut Stage) {
    let unit = stage.rig().unit.clone();
    let needs = [
        Some(Need::Press(Role::Voice, SPEAKING_S)),
        Some(Need::ListenIfAble(Band::Dsc)),
        unit.has_self_cancel.then_some(Need::Press(Role::SelfCancel, KEY_PRESS_S)),
        unit.reset_s().map(|_| Need::Switch(Role::SwitchOff)),
    ];
    stage.step(needs.into_iter().flatten(), |trial| {
        let (dsc, alerted) = (Band::Dsc.channels(&unit), channels_with(trial.timeline(), is_alert));
        let watched = watched(trial, Band::Dsc);
        let voice: Vec<Channel> = watched.iter().filter_map(|channel| channel.voice_partner()).collect();
        // Bands that were not watched may have carried the alert too.
        let bands = alerted.len() + dsc.len() - watched.len();
        trial.bench().watch(&[&watched[..], &voice].concat())?;
        if let Some(off_s) = unit.reset_s() {
            trial.press(Role::SwitchOff, off_s, &format!("and on again after {off_s} s"))?;
            trial.bench().wait(unit.start_up_s)?;
        }
        for spoken in 0..bands {
            // Some radios send every cancel at once, and others one before each broadcast.
            let is_cancelled = |timeline: &Timeline| {
                channels_with(timeline, is_meant_as_cancel).len() > spoken.min(alerted.len().saturating_sub(1))
            };
            if unit.has_self_cancel && !is_cancelled(trial.timeline()) {
                trial.bench().watch(&[&watched[..], &voice].concat())?;
                let pressed = trial.press(Role::SelfCancel, KEY_PRESS_S, "")?;
                trial.bench().wait_for(pressed.to_s + CANCEL_DEADLINE_S, is_cancelled)?;
            }
            let last = trial.timeline().heard().rfind(|heard| is_meant_as_cancel(heard)).cloned();
            if let Some(last) = last {
                until_finished(trial, &last)?;
            }
            trial.bench().watch(&[&voice[..], &watched].concat())?;
            trial.press(Role::Voice, SPEAKING_S, "")?;
            trial.bench().settle()?;
            until_quiet(trial, &voice, 2.0, 60.0)?;
        }
        Ok(())
    });
}

/// In each band of that kind that carried the alert: the self-cancel, and after it speech on the voice frequency.
#[then(expr = "the cancel and the voice were heard in each {word} band of the alert")]
fn in_each_band(stage: &mut Stage, kind: String) {
    let bands = match kind.as_str() {
        "VHF" => &[Channel::VHF_70][..],
        "MF" => &Channel::MF_HF[..1],
        "HF" => &Channel::MF_HF[1..],
        _ => return stage.refuse("the band must be VHF, MF or HF"),
    };
    let own: Vec<Channel> =
        Band::Dsc.channels(&stage.rig().unit).into_iter().filter(|channel| bands.contains(channel)).collect();
    stage.step([], |trial| {
        let alerted = channels_with(trial.timeline(), is_alert);
        for channel in own {
            let voice = channel.voice_partner().unwrap_or(channel);
            match [channel, voice].into_iter().find(|channel| trial.timeline().watched_since_s(*channel).is_none()) {
                Some(unwatched) => {
                    trial.find(Verdict::Inconclusive, format!("Not watched, for want of receivers: {unwatched}"))
                }
                None if alerted.contains(&channel) => band(trial, channel, voice)?,
                None if !trial.has_heard_unit_through(&[channel]) => trial.find(
                    Verdict::Inconclusive,
                    format!("The radio was never heard on {channel}; check the cable, or set bands_khz"),
                ),
                None if trial.timeline().heard_on(&[channel], 0.0).any(|heard| heard.damage().is_some()) => trial.find(
                    Verdict::Inconclusive,
                    format!("Something on {channel} did not decode, and may have been the alert"),
                ),
                None => {}
            }
        }
        plots::bands(trial);
        Ok(())
    });
}

/// Speech has no identity. It is the radio's if it came while the microphone was keyed, at about the level of its calls.
fn is_the_radios(timeline: &Timeline, speech: &Heard) -> bool {
    let level = |heard: &Heard| heard.readings.get("power_dbfs").map(|power| power.value);
    let calls = timeline.heard().filter(|heard| is_alert(heard) && heard.receiver == speech.receiver);
    let least_dbfs = calls.filter_map(level).reduce(f64::min).map(|call_dbfs| call_dbfs - FAINTEST_SPEECH_DB);
    let was_keyed = |(from_s, to_s): &(f64, f64)| *from_s < speech.until_s() && speech.at_s < to_s + KEYING_SLACK_S;
    timeline.presses_s(Role::Voice).iter().any(was_keyed) && level(speech) >= least_dbfs
}

fn band(trial: &mut Trial, channel: Channel, voice: Channel) -> Result<(), Stop> {
    let mut after_s = trial.window_s();
    if trial.unit().has_self_cancel {
        let found = trial.timeline().heard_on(&[channel], after_s).find(|heard| is_meant_as_cancel(heard)).cloned();
        match found {
            Some(cancel) => {
                trial.find(Verdict::Pass, format!("A cancel was sent on {channel}"));
                judge_cancel(trial, &cancel);
                after_s = cancel.at_s;
            }
            None => missed_cancel(trial, channel, after_s),
        }
    }
    let channels = [voice];
    let voices = trial.timeline().heard_on(&channels, after_s).filter(|heard| heard.damage().is_none()).cloned();
    let (spoken, others): (Vec<Heard>, Vec<Heard>) = voices.partition(|heard| is_the_radios(trial.timeline(), heard));
    let seconds: f64 = spoken.iter().map(|heard| heard.end_s - heard.start_s).sum();
    if seconds < SHORTEST_SPEECH_S {
        let doubt =
            (!others.is_empty()).then(|| "there was a voice that was too faint or too late to be the radio's".into());
        trial.doubting(doubt, |trial| trial.missed(&[voice], after_s, &format!("No voice followed on {voice}")));
        return Ok(());
    }
    trial.find(Verdict::Pass, format!("Voice followed on {voice} for {seconds:.1} s"));
    for heard in spoken {
        if let Content::Voice(speech) = &heard.content {
            trial.clip(&format!("Voice on {voice}"), speech);
        }
    }
    Ok(())
}
