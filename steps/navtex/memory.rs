//! Which messages a NAVTEX receiver holds back. All but serial 00 need containment, as it remembers them for days.

use std::convert::identity;

use cucumber::then;
use gmdss_rig::bench::{Need, Rig, Stop};
use gmdss_rig::protocol::navtex::{Broadcast, Copies};
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::verdict::Verdict;

use super::display::{INTERNATIONAL, TEXT, conclude, message, needs, numbered, send, send_fresh};

const HOUR_S: f64 = 3600.0;
/// Longer than a message and the wait for it.
const MESSAGE_S: f64 = 120.0;

fn contained(rig: &Rig) -> Vec<Need> {
    [needs(rig), vec![Need::Alert]].concat()
}

/// A message that it has shown with so many errors in a hundred, as it was made.
fn shown_once(trial: &mut Trial, percent: usize) -> Result<Broadcast, Stop> {
    let text = if percent == 0 { TEXT.into() } else { [TEXT; 2].join(" ") };
    let (clean, shown) = send_fresh(trial, 'A', &text, |clean| clean.spoiling(percent, Copies::Both))?;
    if shown.is_shown() {
        return Ok(clean);
    }
    Err(Stop::Inconclusive(format!("it showed none of three new messages with {percent} % of errors")))
}

fn is_shown(trial: &mut Trial, broadcast: &Broadcast) -> Result<bool, Stop> {
    Ok(send(trial, broadcast, INTERNATIONAL)?.is_shown())
}

/// XA00, twice.
#[then("it shows serial 00 every time")]
fn always_shows_00(stage: &mut Stage) {
    stage.step(needs(stage.rig()), |trial| {
        let broadcast = message('A', 0, TEXT)?;
        let is_always = is_shown(trial, &broadcast)? & is_shown(trial, &broadcast)?;
        conclude(trial, is_always, "Serial 00 was shown both times", "Serial 00 was held back");
        Ok(())
    });
}

/// A new serial, twice.
#[then("it shows a numbered message only once")]
fn hides_repeats(stage: &mut Stage) {
    stage.step(contained(stage.rig()), |trial| {
        let broadcast = shown_once(trial, 0)?;
        let is_hidden = !is_shown(trial, &broadcast)?;
        conclude(trial, is_hidden, "The repeat was not shown", "The repeat was shown");
        Ok(())
    });
}

/// A copy with 2 % of errors hides the good one that follows, and one with 10 % does not.
#[then("it remembers only a message that it received well")]
fn remembers_good_copies(stage: &mut Stage) {
    stage.step(contained(stage.rig()), |trial| {
        for (percent, should_show) in [(2, false), (10, true)] {
            let broadcast = shown_once(trial, percent)?;
            let was_shown = is_shown(trial, &broadcast)?;
            let fate = if was_shown { "shown" } else { "not shown" };
            let finding = format!("After a copy with {percent} % of errors, the good one was {fate}");
            conclude(trial, was_shown == should_show, &finding, &finding);
        }
        Ok(())
    });
}

/// Half of its characters are spoilt. The limit of 33 % is provisional, so showing it is only inconclusive.
#[then("it does not show a message that is half mutilated")]
fn drops_garble(stage: &mut Stage) {
    stage.step(contained(stage.rig()), |trial| {
        let broadcast = numbered(trial, 'L', TEXT)?;
        if is_shown(trial, &broadcast.clone().spoiling(50, Copies::Both))? {
            trial.find(
                Verdict::Inconclusive,
                "It showed a message with 50 % of errors; the limit of 33 % is provisional",
            );
        } else if is_shown(trial, &broadcast)? {
            conclude(trial, true, "It showed the good copy, and not the one with 50 % of errors", "");
        } else {
            trial.find(Verdict::Inconclusive, "It did not show the good copy either, and may remember that serial");
        }
        Ok(())
    });
}

/// Has the operator turn every subject off. A, B, D and L must still be shown, and E only once they are on again.
#[then("its warnings cannot be turned off, but its forecasts can")]
fn filters(stage: &mut Stage) {
    stage.step([contained(stage.rig()), vec![Need::Person]].concat(), |trial| {
        trial.bench().have_done("navtex-subjects-off", "Turn off every subject that it lets you")?;
        for subject in ['A', 'B', 'D', 'L'] {
            let (_, shown) = send_fresh(trial, subject, "TEST ONLY", identity)?;
            let (still, off) =
                (format!("Subject {subject} is still shown"), format!("Subject {subject} can be turned off"));
            conclude(trial, shown.is_shown(), &still, &off);
        }
        let forecast = numbered(trial, 'E', "TEST ONLY")?;
        let was_shown = is_shown(trial, &forecast)?;
        trial.bench().have_done("navtex-subjects-on", "Turn its subjects on again, and reset its alarm")?;
        if was_shown || is_shown(trial, &forecast)? {
            conclude(trial, !was_shown, "Subject E can be turned off", "Subject E cannot be turned off");
        } else {
            trial.find(Verdict::Inconclusive, "Subject E was not shown when on either; it may remember that serial");
        }
        Ok(())
    });
}

/// One message is repeated just before 60 hours, and another just after 72.
#[then("it forgets an identity after 60 to 72 hours")]
fn forgets(stage: &mut Stage) {
    stage.step(contained(stage.rig()), |trial| {
        let mut sent = Vec::new();
        for (wait_s, should_show) in [(60.0 * HOUR_S - MESSAGE_S, false), (72.0 * HOUR_S, true)] {
            sent.push((shown_once(trial, 0)?, trial.bench().now_s() + wait_s, should_show));
        }
        for (broadcast, due_s, should_show) in sent {
            trial.bench().wait_for(due_s, |_| false)?;
            let was_shown = is_shown(trial, &broadcast)?;
            let when = if should_show { "after 72 hours" } else { "just before 60 hours" };
            let finding = format!("A repeat {when} was {}", if was_shown { "shown" } else { "not shown" });
            conclude(trial, was_shown == should_show, &finding, &finding);
        }
        Ok(())
    });
}
