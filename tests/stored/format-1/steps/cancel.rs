//! Cancelling a false DSC alert (ITU Resolution 349 and ITU-R M.493 section 8.6).

use cucumber::{then, when};
use gmdss_rig::bench::{Band, Heard, Need, Role, Stop, Timeline};
use gmdss_rig::protocol::dsc::{Call, Kind};
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::{Channel, Content};
use gmdss_rig::verdict::Verdict;

use super::alert::{is_alert, until_finished};
use super::listening::{expect, in_window, until_quiet};
use super::parameters::Time;
use super::{bursts, plots};

const KEY_PRESS_S: f64 = 1.0;
const SPEAKING_S: f64 = 5.0;
/// Less than this cannot hold the words.
const SHORTEST_SPEECH_S: f64 = 2.0;
const CANCEL_DEADLINE_S: f64 = 70.0;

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
        let cancel = expect(trial, &channels, time.0, "self-cancel", is_meant_as_cancel)?;
        judge_cancel(trial, &cancel);
        until_finished(trial, &cancel)?;
        let cancels: Vec<Heard> = in_window(trial, Band::Dsc).into_iter().filter(is_meant_as_cancel).collect();
        trial.open_window(cancels.iter().map(Heard::until_s).fold(0.0, f64::max) + 0.2);
        Ok(())
    });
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
    bursts::judge_message(trial, cancel);
    plots::calls(trial, &[alert, cancel.clone()]);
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
        let watched: Vec<Channel> =
            dsc.iter().filter(|channel| trial.bench().unwatched(&[**channel]).is_empty()).copied().collect();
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
            None => trial.missed(&[channel], after_s, &format!("No self-cancel came on {channel}")),
        }
    }
    let spoken: Vec<Heard> =
        trial.timeline().heard_on(&[voice], after_s).filter(|heard| heard.damage().is_none()).cloned().collect();
    let seconds: f64 = spoken.iter().map(|heard| heard.end_s - heard.start_s).sum();
    if seconds < SHORTEST_SPEECH_S {
        trial.missed(&[voice], after_s, &format!("No voice followed on {voice}"));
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
