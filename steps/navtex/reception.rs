//! What a NAVTEX receiver makes of one message.

use cucumber::{given, then};
use gmdss_rig::bench::{Need, Question, QuestionKind, Stop, Timeline};
use gmdss_rig::protocol::navtex::Copies;
use gmdss_rig::protocol::nmea::Meaning;
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate};
use gmdss_rig::verdict::Verdict;

use super::display::{INTERNATIONAL, Shown, TEXT, ask, compact, conclude, is_as_printed, message, needs, send};

/// An alarm that stands is repeated every 30 s.
const ALARM_S: f64 = 35.0;
const WEAK_LINES: usize = 8;

/// XA00 on 518, 490 and 4209.5 kHz. Where one is not shown, the operator is asked to select that channel first.
#[then("it shows a NAVTEX message whole from each channel")]
fn on_each_channel(stage: &mut Stage) {
    stage.step(needs(stage.rig()), |trial| {
        let broadcast = message('A', 0, TEXT)?;
        for channel in Channel::NAVTEX {
            let mut shown = send(trial, &broadcast, channel)?;
            if !shown.is_shown() && channel != INTERNATIONAL {
                let text = format!("Select {channel} on its second receiver. Is that done, or is it \"not fitted\"?");
                let answer = ask(trial, "navtex-second-receiver", &text)?;
                // A set from before July 2005 may stay in service with one receiver.
                if answer.is_not_fitted() && trial.unit().in_service {
                    trial.remark(format!("The NAVTEX receiver has no {channel}."));
                    continue;
                }
                shown = send(trial, &broadcast, channel)?;
            }
            let is_whole = is_as_printed(trial, &broadcast, &shown)?;
            let fault = if shown.is_shown() { "had errors" } else { "was not shown" };
            let whole = format!("A message on {channel} was shown whole");
            conclude(trial, is_whole, &whole, &format!("A message on {channel} {fault}"));
        }
        Ok(())
    });
}

/// The operator must answer yes, or the scenario ends.
#[given("the bridge expects a NAVTEX alarm")]
fn bridge_is_warned(stage: &mut Stage) {
    let text = "A test message will now sound the search and rescue alarm. Has the bridge been told?";
    let question = Question::new("navtex-bridge-told", text, QuestionKind::YesOrNo);
    stage.may_ask(&question);
    stage.step([], |trial| match trial.bench().ask(question)?.is_yes() {
        true => Ok(()),
        false => Err(Stop::NotRun("the bridge was not told".into())),
    });
}

/// XD00. The alarm must come on the port and stand for 35 s, or else the operator must hear it.
#[then("a search and rescue message raises its alarm")]
fn raises_alarm(stage: &mut Stage) {
    stage.step(needs(stage.rig()), |trial| {
        let shown = send(trial, &message('D', 0, "TEST ONLY. NO ACTION IS NEEDED")?, INTERNATIONAL)?;
        conclude(trial, shown.is_shown(), "Subject D was shown", "Subject D was not shown");
        let (from_s, now_s) = (trial.window_s(), trial.bench().now_s());
        let states = |timeline: &Timeline| -> Vec<bool> {
            let state = |meaning| match meaning {
                Meaning::Alert { text, active } if is_about_rescue(&text) => Some(active),
                _ => None,
            };
            let whole = timeline.sentences(from_s).into_iter().filter(|(_, entry)| entry.damage.is_none());
            whole.filter_map(|(_, entry)| state(entry.meaning)).collect()
        };
        if trial.bench().rig().has_port() {
            trial.bench().wait_for(now_s + ALARM_S, |_| false)?;
        }
        if states(trial.timeline()).last() == Some(&true) {
            trial.find(Verdict::Pass, "Its port reports a search and rescue alarm, which stands");
            trial.remark("The NAVTEX receiver's alarm was raised by a test, and must be reset by hand.");
            return Ok(());
        }
        let text = "Did its alarm sound, and stay on until you reset it?";
        let answer = ask(trial, "navtex-alarm", text)?;
        let verdict = if answer.is_yes() { Verdict::Pass } else { Verdict::Fail };
        trial.attest(verdict, format!("{text} Answer: {}", answer.value), &answer);
        Ok(())
    });
}

fn is_about_rescue(text: &str) -> bool {
    let text = text.to_uppercase();
    text.contains("RESCUE") || text.split(|c: char| !c.is_alphabetic()).any(|word| word == "SAR")
}

/// A fifth of the characters lose their first copy, and then their second. Each time the text must be whole.
#[then("it takes each character from whichever copy is good")]
fn uses_both_copies(stage: &mut Stage) {
    stage.step(needs(stage.rig()), |trial| {
        for (copies, which) in [(Copies::First, "first"), (Copies::Second, "second")] {
            let broadcast = message('A', 0, TEXT)?.spoiling(20, copies);
            let shown = send(trial, &broadcast, INTERNATIONAL)?;
            let is_whole = is_as_printed(trial, &broadcast, &shown)?;
            let with = format!("With some {which} copies spoilt, the text was");
            conclude(trial, is_whole, &format!("{with} whole"), &format!("{with} not whole"));
        }
        Ok(())
    });
}

/// Both copies of 2 % of the characters are spoilt.
#[then("it shows an asterisk for each mutilated character, and no other")]
fn marks_mutilations(stage: &mut Stage) {
    stage.step(needs(stage.rig()), |trial| {
        let broadcast = message('A', 0, &[TEXT; 2].join(" "))?.spoiling(2, Copies::Both);
        let shown = send(trial, &broadcast, INTERNATIONAL)?;
        let is_right = is_as_printed(trial, &broadcast, &shown)?;
        conclude(trial, is_right, "Each mutilated character is an asterisk", "The mutilated characters are not marked");
        Ok(())
    });
}

/// Both copies of the subject's letter are spoilt.
#[then("it does not show a message whose identity is mutilated")]
fn drops_bad_identity(stage: &mut Stage) {
    stage.step(needs(stage.rig()), |trial| {
        let shown = send(trial, &message('A', 0, TEXT)?.spoiling_subject(), INTERNATIONAL)?;
        conclude(trial, !shown.is_shown(), "It was not shown", "A message with a mutilated identity was shown");
        Ok(())
    });
}

/// Has the operator turn the source down, and counts the errors in about 350 characters.
#[then("it has few errors at -107 dBm")]
fn is_sensitive(stage: &mut Stage) {
    stage.step([needs(stage.rig()), vec![Need::Person]].concat(), |trial| {
        let broadcast = message('A', 0, &[TEXT; WEAK_LINES].join("\r\n"))?;
        trial.bench().have_done("navtex-weak", "Set the level at its antenna socket to -107 dBm")?;
        match send(trial, &broadcast, INTERNATIONAL)? {
            Shown::Reported(text) => judge_errors(trial, &compact(broadcast.body()), &compact(&text))?,
            Shown::Seen => {
                let most = compact(broadcast.body()).len() / 25;
                let text =
                    format!("Has it {WEAK_LINES} lines \"{TEXT}\", with fewer than {most} wrong characters in all?");
                let is_good = ask(trial, "navtex-text-readable", &text)?.is_yes();
                conclude(trial, is_good, "Under 4 % of the characters were wrong", "4 % or more were wrong");
            }
            Shown::No => conclude(trial, false, "", "The message at -107 dBm was not shown"),
        }
        trial.bench().have_done("navtex-usual", "Set the source back to its usual level").map(drop)
    });
}

/// A character is right if it is among the most that the two texts have in the same order.
fn judge_errors(trial: &mut Trial, sent: &str, shown: &str) -> Result<(), Stop> {
    let mut common = vec![0_u32; shown.len() + 1];
    for wanted in sent.bytes() {
        let mut diagonal = 0;
        for (at, got) in shown.bytes().enumerate() {
            let longest = if got == wanted { diagonal + 1 } else { common[at].max(common[at + 1]) };
            diagonal = std::mem::replace(&mut common[at + 1], longest);
        }
    }
    let errors = sent.len() as f64 - f64::from(common[shown.len()]);
    let count = Estimate::new(errors, 2.0 * (errors + 1.0).sqrt(), 0.0);
    trial.judge(Measurand::of_bench("navtex.error_percent", count.scaled(100.0 / sent.len() as f64))).map(drop)
}
