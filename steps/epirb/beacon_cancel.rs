//! A second-generation beacon's cancellation of its own alert (C/S T.018 section 4.5.7).

use cucumber::{then, when};
use gmdss_rig::bench::{Heard, Need, Rig, Role, Stop};
use gmdss_rig::protocol::beacon::BeaconMessage;
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::verdict::Verdict;

use super::burst_message::is_distress;
use super::bursts::{self, CHANNEL, LISTEN};
use super::listening::{between, expect, listen};
use super::parameters::Time;

const MESSAGES: usize = 10;
const INTERVAL_S: f64 = 10.0;
/// It can cancel for this long after it is switched off.
const WINDOW_S: f64 = 180.0;

fn is_cancellation(heard: &Heard) -> bool {
    matches!(heard.beacon(), Some(BeaconMessage::Second(message)) if message.is_cancellation())
}

fn need(rig: &Rig) -> Need {
    Need::Press(Role::SelfCancel, rig.unit.cancel_hold_s)
}

fn press(trial: &mut Trial) -> Result<(), Stop> {
    let hold_s = trial.unit().cancel_hold_s;
    let pressed = trial.press(Role::SelfCancel, hold_s, "")?;
    trial.open_window(pressed.from_s);
    Ok(())
}

/// Holds the beacon's cancel control for the rig file's `cancel_hold_s`.
#[when("its cancel control is worked")]
fn worked(stage: &mut Stage) {
    stage.step([need(stage.rig())], press);
}

/// The same, that long after the last action. If the hold may lie to either side of 180 s, the scenario is inconclusive.
#[when(expr = "its cancel control is worked {time} after that")]
fn worked_later(stage: &mut Stage, time: Time) {
    stage.step([need(stage.rig()), LISTEN], |trial| {
        let stopped = trial.last_action();
        trial.bench().wait_for(stopped.to_s + time.0, |_| false)?;
        press(trial)?;
        let (least_s, most_s) = (trial.last_action().from_s - stopped.to_s, trial.last_action().to_s - stopped.from_s);
        if (least_s..most_s).contains(&WINDOW_S) || (least_s < WINDOW_S) != (time.0 < WINDOW_S) {
            return Err(Stop::Inconclusive(format!(
                "the control was worked {least_s:.0} to {most_s:.0} s after it, not {} s",
                time.0
            )));
        }
        Ok(())
    });
}

/// A valid cancellation message.
#[then(expr = "a cancellation is received within {time}")]
fn received(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| expect(trial, CHANNEL, time.0, "cancellation", is_cancellation).map(drop));
}

/// Ten identical cancellations, the first within 5 s of the control and the rest 10 s apart, and no other burst. Each
/// meets the limits of the signal.
#[then(expr = "ten cancellations are sent, and then nothing for {time}")]
fn whole(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| {
        let (first, released) = (expect(trial, CHANNEL, 30.0, "cancellation", is_cancellation)?, trial.last_action());
        // The control has done its work by the end of the hold that its maker gives.
        let hold_s = trial.unit().cancel_hold_s;
        let worked = gmdss_rig::bench::Moment { from_s: (released.from_s + hold_s).min(released.to_s), ..released };
        trial.judge(Measurand::new("406-sgb.first_cancel_s", worked.until(&first), &first))?;
        trial.bench().wait_for(first.at_s + INTERVAL_S * (MESSAGES + 1) as f64, |_| false)?;
        let sent: Vec<Heard> = trial.timeline().heard_on(CHANNEL, first.at_s).cloned().collect();
        if sent.iter().any(|heard| heard.damage().is_some()) {
            trial.set_doubt(Some("something on 406 MHz did not decode".into()));
        }
        let hex = |heard: &Heard| heard.beacon().map(BeaconMessage::hex);
        trial.check(
            sent.len() == MESSAGES,
            "There are ten messages",
            format!("There are {} messages, not ten", sent.len()),
        );
        trial.check(sent.iter().all(|heard| hex(heard) == hex(&first)), "They are identical", "They are not identical");
        for pair in sent.windows(2) {
            trial.judge(Measurand::new("406-sgb.cancel_interval_s", between(&pair[0], &pair[1]), &pair[1]))?;
        }
        trial.set_doubt(None);
        for burst in &sent {
            bursts::judge_signal(trial, burst)?;
        }
        super::plots::message(trial, &first);
        trial.open_window(sent.last().map_or(first.at_s, Heard::until_s) + 0.2);
        trial.expect_silence(CHANNEL, time.0, |_| false)
    });
}

/// From the first distress burst since the last action, and for that long, no cancellation comes.
#[then(expr = "no cancellation follows for {time}")]
fn none_follows(stage: &mut Stage, time: Time) {
    stage.step([LISTEN], |trial| {
        listen(trial, time.0)?;
        let since = trial.timeline().heard_on(CHANNEL, trial.window_s());
        let later: Vec<Heard> = since.skip_while(|heard| !is_distress(heard)).cloned().collect();
        if later.iter().any(|heard| heard.damage().is_some()) {
            trial.find(Verdict::Inconclusive, "Something on 406 MHz did not decode, and may have been a cancellation");
        }
        if !later.is_empty() {
            trial.check(
                !later.iter().any(is_cancellation),
                "The cancellations have ended",
                "Cancellations go on during the new alert",
            );
        }
        Ok(())
    });
}
