//! The unit's own debug port.

use cucumber::{then, when};
use gmdss_rig::bench::{Need, Rig, Stop, Timeline};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::Estimate;
use gmdss_rig::verdict::Verdict;

use super::parameters::Time;

/// A number follows its words within this long.
const READING_S: f64 = 5.0;

fn need(rig: &Rig) -> Option<Need> {
    (!rig.has_console()).then(|| Need::Missing("console".into()))
}

/// Sends one line. It needs containment, as the rig cannot know what the line does.
#[when(expr = "the console is sent {string}")]
fn is_sent(stage: &mut Stage, line: String) {
    stage.step(need(stage.rig()).into_iter().chain([Need::Alert]), |trial| {
        trial.bench().tell_console(&line).map(|moment| _ = trial.did(moment))
    });
}

/// Waits for a line since the last actions in which `find` has something. The echo of what the rig sent is no such line.
fn await_line<T>(
    trial: &mut Trial,
    what: &str,
    seconds: f64,
    find: impl Fn(&str) -> Option<T>,
) -> Result<Option<T>, Stop> {
    let (from_s, deadline_s) = (trial.window_s(), trial.last_action().to_s.max(trial.window_s()) + seconds);
    let first = |timeline: &Timeline| {
        let lines =
            timeline.console(from_s).iter().filter(|(at_s, line)| *at_s <= deadline_s && !timeline.is_echo(line));
        lines.into_iter().find_map(|(_, line)| find(line))
    };
    trial.bench().wait_for(deadline_s, |timeline| first(timeline).is_some())?;
    let found = first(trial.timeline());
    if found.is_none() {
        let is_silent = trial.timeline().console(0.0).is_empty();
        let (verdict, doubt) = if is_silent {
            (Verdict::Inconclusive, ", but it has printed nothing at all; check its cable")
        } else {
            (Verdict::Fail, "")
        };
        trial.find(verdict, format!("The console did not print {what} within {seconds} s{doubt}"));
    }
    Ok(found)
}

/// A line since the last actions has that text in it.
#[then(expr = "the console prints {string} within {time}")]
fn prints(stage: &mut Stage, text: String, time: Time) {
    if text.trim().is_empty() {
        return stage.refuse("the text must not be empty");
    }
    stage.step(need(stage.rig()), |trial| {
        if let Some(line) =
            await_line(trial, &format!("{text:?}"), time.0, |line| line.contains(&text).then(|| line.to_owned()))?
        {
            trial.find(Verdict::Pass, format!("The console printed {line:?}"));
        }
        Ok(())
    });
}

/// The number at the start of a text, after any blanks, colon or equals sign. One that goes on as `0x1F` or `1,5` is none.
fn leading_number(text: &str) -> Option<f64> {
    let text = text.trim_start_matches([' ', '\t', ':', '=']);
    let number =
        |end: usize| Some((text.get(..end)?.parse::<f64>().ok().filter(|number| number.is_finite())?, &text[end..]));
    let (number, rest) = (1..=text.len().min(40)).rev().find_map(number)?;
    let goes_on =
        rest.strip_prefix(['x', 'X', ',', '.']).is_some_and(|more| more.starts_with(|c: char| c.is_ascii_hexdigit()));
    (!goes_on).then_some(number)
}

/// Judges the number that follows some text on a line since the last actions, against a limit of your own or of the rig's.
#[then(expr = "the number after {string} on the console meets the limit {string}")]
fn number_meets(stage: &mut Stage, text: String, key: String) {
    stage.names_limit(&key);
    stage.step(need(stage.rig()), |trial| {
        let number = await_line(trial, &format!("a number after {text:?}"), READING_S, |line| {
            leading_number(line.split_once(&text)?.1)
        })?;
        number.map_or(Ok(()), |number| {
            trial.judge(Measurand::of_bench(&key, Estimate::exact(number)).labelled("as the unit gives it")).map(drop)
        })
    });
}

#[cfg(test)]
mod tests {
    #[rstest::rstest]
    #[case(" = 12.6 V", Some(12.6))]
    #[case(":-3e2dBm", Some(-300.0))]
    #[case(" 7, and more", Some(7.0))]
    #[case(" 0x1F", None)]
    #[case(" 1,5", None)]
    #[case(" nan", None)]
    #[case(" é", None)]
    fn only_a_clear_number_is_read(#[case] text: &str, #[case] expected: Option<f64>) {
        assert_eq!(super::leading_number(text), expected);
    }
}
