//! Listening, silence, and waiting for a transmission.

use cucumber::{then, when};
use gmdss_rig::bench::{Band, Heard, Need, Stop, Timeline};
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate};
use gmdss_rig::verdict::Verdict;
use gmdss_rig::verdict::series::intervals_s;

use super::parameters::{Place, Time};
use super::test_control;

/// An AIS burst lasts 14 s, and may take a few to start.
const LAST_BURST_S: f64 = 20.0;

/// Waits for the first transmission in the window that `is_wanted` accepts. If none comes, `what` is recorded as
/// missing and the scenario ends.
pub fn expect(
    trial: &mut Trial,
    channels: &[Channel],
    seconds: f64,
    what: &str,
    is_wanted: impl Fn(&Heard) -> bool,
) -> Result<Heard, Stop> {
    look_for(trial, channels, seconds, what, &is_wanted)?.ok_or(Stop::Abandoned)
}

/// The same, but the scenario may go on.
pub fn look_for(
    trial: &mut Trial,
    channels: &[Channel],
    seconds: f64,
    what: &str,
    is_wanted: &dyn Fn(&Heard) -> bool,
) -> Result<Option<Heard>, Stop> {
    let watched_s = channels
        .iter()
        .filter_map(|channel| trial.timeline().watched_since_s(*channel))
        .fold(trial.window_s(), f64::max);
    let (from_s, deadline_s) =
        (trial.window_s() - trial.last_action().timing_s - 0.1, trial.last_action().to_s.max(watched_s) + seconds);
    let first = |timeline: &Timeline| {
        timeline.heard_on(channels, from_s).find(|heard| heard.at_s <= deadline_s && is_wanted(heard)).cloned()
    };
    trial.bench().wait_for(deadline_s, |timeline| first(timeline).is_some())?;
    let found = first(trial.timeline());
    match &found {
        Some(heard) => trial.find(Verdict::Pass, format!("Heard on {}: {}", heard.channel, heard.summary())),
        None => {
            test_control::prove_the_cable(trial, channels)?;
            let on = channels.iter().map(Channel::to_string).collect::<Vec<_>>().join(" or ");
            trial.missed(channels, from_s, &format!("No {what} came on {on} within {seconds} s"));
        }
    }
    Ok(found)
}

/// From the start of one transmission to that of another: by their samples if one receiver heard both.
pub fn between(earlier: &Heard, later: &Heard) -> Estimate {
    // A receiver's count starts again when it is tuned.
    let is_one_count = ((later.at_s - earlier.at_s) - (later.start_s - earlier.start_s)).abs() < 1.0;
    if earlier.receiver == later.receiver && is_one_count {
        intervals_s(&[earlier, later])[0]
    } else {
        Estimate::timed(later.at_s - earlier.at_s, earlier.alignment_s + later.alignment_s)
    }
}

/// A time that is known only to lie between two others.
pub fn somewhere(from_s: f64, to_s: f64) -> Estimate {
    Estimate::timed(from_s.midpoint(to_s), (to_s - from_s).abs() / 2.0)
}

/// Those of a band's channels that a receiver is watching now.
pub fn watched(trial: &mut Trial, band: Band) -> Vec<Channel> {
    let mut channels = band.channels(trial.unit());
    let unwatched = trial.bench().unwatched(&channels);
    channels.retain(|channel| !unwatched.contains(channel));
    channels
}

/// Says at the head of the report, and among the findings, which of a band's channels a pass says nothing of.
pub fn name_unwatched(trial: &mut Trial, band: Band, of_what: &str) {
    let channels = band.channels(trial.unit());
    let names: Vec<String> = trial.bench().unwatched(&channels).iter().map(Channel::to_string).collect();
    if !names.is_empty() {
        let text = format!("For want of receivers, these were not watched for {of_what}: {}", names.join(", "));
        trial.remark(format!("{text}."));
        trial.find(Verdict::Pass, text);
    }
}

/// Has later checks ignore all that has been heard so far.
pub fn start_afresh(trial: &mut Trial) {
    let now_s = trial.bench().now_s();
    trial.open_window(now_s);
}

/// Has the checks that follow ignore all that has been heard so far.
#[when("the rig listens afresh")]
fn afresh(stage: &mut Stage) {
    stage.step([], |trial| {
        start_afresh(trial);
        Ok(())
    });
}

/// Everything on a band since the window opened.
pub fn in_window(trial: &Trial, band: Band) -> Vec<Heard> {
    trial.timeline().heard_on(&band.channels(trial.unit()), trial.window_s() - 0.1).cloned().collect()
}

/// Waits until nothing has started on the channels for `quiet_s`, or for at most `longest_s`.
pub fn until_quiet(trial: &mut Trial, channels: &[Channel], quiet_s: f64, longest_s: f64) -> Result<(), Stop> {
    let last_end_s = |timeline: &Timeline| timeline.heard_on(channels, 0.0).map(Heard::until_s).fold(0.0, f64::max);
    let give_up_s = trial.bench().now_s() + longest_s;
    loop {
        let end_s = last_end_s(trial.timeline());
        if !trial.bench().wait_for((end_s + quiet_s).min(give_up_s), |timeline| last_end_s(timeline) > end_s)?
            || end_s > give_up_s
        {
            return Ok(());
        }
    }
}

pub fn listen(trial: &mut Trial, seconds: f64) -> Result<(), Stop> {
    let now_s = trial.bench().now_s();

    trial.bench().wait_for(now_s + seconds, |_| false).map(drop)
}

/// Listens for that long. The checks that follow look at everything since the last action.
#[when(expr = "the rig listens on {band} for {time}")]
fn listens(stage: &mut Stage, band: Place, time: Time) {
    stage.step([Need::Listen(band.0)], |trial| listen(trial, time.0));
}

/// The same on two bands at once, which takes a receiver for each.
#[when(expr = "the rig listens on {band} and {band} for {time}")]
fn listens_on_both(stage: &mut Stage, first: Place, second: Place, time: Time) {
    stage.step([Need::Listen(first.0), Need::Listen(second.0)], |trial| listen(trial, time.0));
}

/// Nothing at all, from the last actions until that long after them. The same receiver must hear the unit on that band
/// elsewhere in the scenario.
#[then(expr = "nothing is transmitted on {band} for {time}")]
fn is_silent(stage: &mut Stage, band: Place, time: Time) {
    let (channels, need) =
        (band.0.channels(&stage.rig().unit), if band.0 == Band::Dsc { Need::ListenIfAble } else { Need::Listen });
    stage.step([need(band.0)], |trial| trial.expect_silence(&channels, time.0, |_| false));
}

/// Runs `check` on as many bands at a time as the receivers can watch.
pub fn on_every_band(
    trial: &mut Trial,
    mut check: impl FnMut(&mut Trial, &[Channel]) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let channels = Band::Every.channels(trial.unit());
    let turns = trial.bench().turns(&channels);
    let left_out: Vec<Channel> = channels.into_iter().filter(|channel| !turns.concat().contains(channel)).collect();
    trial.note_unwatched(&left_out);
    for turn in &turns {
        trial.bench().watch(turn)?;
        check(trial, turn)?;
    }
    Ok(())
}

/// Silence on every band that the unit uses: at once if there are receivers enough, or else one band after another.
/// One last AIS burst is allowed if its text says that the unit is off, as ITU-R M.1371-6 has it.
#[then(expr = "nothing is transmitted on any band for {time}")]
fn is_silent_everywhere(stage: &mut Stage, time: Time) {
    stage.step([Need::ListenIfAble(Band::Every)], |trial| {
        on_every_band(trial, |trial, turn| has_stopped(trial, turn, time.0))
    });
}

/// Silence from a unit that was stopped as the window opened, but for one last AIS burst that says so.
pub fn has_stopped(trial: &mut Trial, channels: &[Channel], seconds: f64) -> Result<(), Stop> {
    let (from_s, unit) = (trial.window_s(), trial.unit().clone());
    let is_last = |heard: &Heard| {
        heard.ais().is_some() && !unit.disowns(heard) && (from_s..from_s + LAST_BURST_S).contains(&heard.until_s())
    };
    trial.expect_silence(channels, seconds, is_last)?;
    let last = trial.timeline().heard_on(channels, from_s - 1.0).filter(|heard| is_last(heard));
    let texts: Vec<String> =
        last.map(|heard| heard.ais().and_then(|message| message.text()).unwrap_or_default()).collect();
    if !texts.is_empty() {
        let says_off = texts.iter().any(|text| text.split(' ').any(|word| word == "OFF"));
        trial.check(says_off, "One last AIS burst says that it is off", "AIS went on, without saying that it is off");
    }
    Ok(())
}

/// A valid transmission on every band that the unit uses, likewise at once or in turn.
#[then(expr = "it is heard on every band within {time}")]
fn is_heard_everywhere(stage: &mut Stage, time: Time) {
    let heard_on = |trial: &mut Trial, channel: &Channel| {
        let unit = trial.unit().clone();
        look_for(trial, &[*channel], time.0, "signal from the unit", &|heard| {
            heard.damage().is_none() && !unit.disowns(heard)
        })
        .map(drop)
    };
    stage.step([Need::ListenIfAble(Band::Every)], |trial| {
        on_every_band(trial, |trial, turn| turn.iter().try_for_each(|channel| heard_on(trial, channel)))
    });
}

/// As silence, but self-tests and test calls are allowed.
#[then(expr = "no alert is transmitted on {band} for {time}")]
fn no_alert(stage: &mut Stage, band: Place, time: Time) {
    let (channels, need) =
        (band.0.channels(&stage.rig().unit), if band.0 == Band::Dsc { Need::ListenIfAble } else { Need::Listen });
    stage.step([need(band.0)], |trial| {
        trial.expect_silence(&channels, time.0, |heard| heard.damage().is_none() && !heard.is_alert())
    });
}
