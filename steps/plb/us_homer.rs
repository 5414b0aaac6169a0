//! What the USA asks of a PLB's homer: a Morse P, and no pause but for 406 MHz (47 CFR 95.1402, as of 2006).

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Stop};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate, MorseLetter};
use gmdss_rig::verdict::Verdict;

use super::homer_run::{least_burst_period_s, measured};

const P: &str = ".--.";
/// One letter may be spoilt in reception, but not those of so many pauses.
const LEAST_PAUSES: usize = 3;
/// No 406 MHz burst is shorter.
const SHORTEST_BURST_S: f64 = 0.43;
/// A letter that follows a burst has ended by then.
const FOLLOWS_S: f64 = 4.0;
/// The carrier may be off this long before and after a letter.
const REST_S: f64 = 0.45;

fn letters(pulses: &[Heard]) -> Vec<MorseLetter> {
    MorseLetter::all_in(pulses.iter().map(|pulse| &**pulse))
}

/// Each time that the carrier was off, other than in a letter, on the clock of its pulses.
fn gaps(on_s: &[(f64, f64)], letters: &[MorseLetter]) -> Vec<(f64, f64)> {
    let is_in_a_letter = |&(from_s, to_s): &(f64, f64)| {
        letters.iter().any(|letter| from_s > letter.start_s - REST_S && to_s < letter.end_s + REST_S)
    };
    on_s.windows(2).map(|pair| (pair[0].1, pair[1].0)).filter(|gap| !is_in_a_letter(gap)).collect()
}

/// The homer's tone spells P. That it does so after each 406 MHz burst is provisional, as are its pitch and its pace.
#[then("the homer sends the Morse letter P")]
fn sends_p(stage: &mut Stage) {
    stage.step([Need::Listen(Band::Homer)], |trial| {
        let (pulses, run) = measured(trial)?;
        let (letters, end_s) = (letters(&pulses), pulses[pulses.len() - 1].end_s);
        let mut pauses = gaps(&run.on_s, &letters);
        pauses.retain(|(from_s, to_s)| to_s - from_s > SHORTEST_BURST_S && to_s + FOLLOWS_S < end_s);
        let (right, wrong): (Vec<_>, Vec<_>) = letters.iter().partition(|letter| letter.code == P);
        let is_long = end_s - pulses[0].start_s > LEAST_PAUSES as f64 * least_burst_period_s(trial);
        let doubt = match () {
            () if !is_long => Some("the homer was heard for less than three burst periods".into()),
            () if !wrong.is_empty() && wrong.iter().all(|letter| letter.may_be_cut) => {
                Some("the receiver may have cut each letter in two".into())
            }
            () => None,
        };
        let instead = wrong.first().map_or("no Morse letter".into(), |letter| format!("\"{}\", not P", letter.code));
        trial.doubting(doubt, |trial| {
            trial.check(!right.is_empty(), "The homer sends P (.--.)", format!("The homer sends {instead}"));
        });
        for letter in &right {
            trial.judge(Measurand::new("homer.morse_dot_ms", letter.dot_s.scaled(1e3), &pulses[0]))?;
            trial.judge(Measurand::new("homer.morse_tone_hz", letter.tone_hz, &pulses[0]))?;
        }
        let is_followed =
            |(_, to_s): &&(f64, f64)| right.iter().any(|one| (0.0..FOLLOWS_S).contains(&(one.end_s - to_s)));
        if !right.is_empty() {
            let missed = pauses.iter().filter(|pause| !is_followed(pause)).count().max(wrong.len());
            trial.judge(Measurand::of_bench("homer.morse_missed", Estimate::exact(missed as f64)))?;
        }
        let row =
            |letter: &MorseLetter| vec![format!("{:.1} s", letter.start_s - pulses[0].start_s), letter.code.clone()];
        let heading = vec!["From the first pulse".into(), "Dots and dashes".into()];
        trial.table("Morse in the homer", std::iter::once(heading).chain(letters.iter().map(row)).collect());
        Ok(())
    });
}

/// Whether each gap holds a 406 MHz burst. Where that band was not watched, one in each burst period is taken to.
fn are_for_bursts(trial: &Trial, gaps_s: &[(f64, f64)], first: &Heard) -> Vec<bool> {
    let (origin_s, timeline, mut last_s) = (first.at_s - first.start_s, trial.timeline(), f64::NEG_INFINITY);
    let is_for_a_burst = |&(from_s, to_s): &(f64, f64)| {
        let (from_s, to_s) = (origin_s + from_s, origin_s + to_s);
        let is_for_one = match timeline.watcher(Channel::BEACON, from_s - 1.0, to_s) {
            Some(_) => timeline.heard_on(&[Channel::BEACON], from_s - 5.0).any(|burst| {
                let slack_s = burst.alignment_s + first.alignment_s;
                burst.at_s < to_s + slack_s && from_s < burst.until_s() + slack_s
            }),
            None => to_s - from_s > SHORTEST_BURST_S && from_s - last_s > least_burst_period_s(trial) - 2.0,
        };
        last_s = if is_for_one { from_s } else { last_s };
        is_for_one
    };
    gaps_s.iter().map(is_for_a_burst).collect()
}

fn judge_gaps(trial: &mut Trial) -> Result<(), Stop> {
    let (pulses, run) = measured(trial)?;
    let (first, last) = (&pulses[0], &pulses[pulses.len() - 1]);
    let gaps_s = gaps(&run.on_s, &letters(&pulses));
    let edges_s = run.readings.get("longest_off_s").map_or(0.0, |off| off.bias);
    let (mut pause_s, mut break_s) = (0.0_f64, 0.0_f64);
    for ((from_s, to_s), is_for_a_burst) in gaps_s.iter().zip(are_for_bursts(trial, &gaps_s, first)) {
        let longest_s = if is_for_a_burst { &mut pause_s } else { &mut break_s };
        *longest_s = longest_s.max(to_s - from_s);
    }
    // A homer that stops for good leaves no gap between pulses.
    let silent_s = trial.timeline().watched_until_s(Channel::HOMER).unwrap_or_default() - last.until_s();
    if silent_s > FOLLOWS_S {
        break_s = break_s.max(silent_s);
    }
    if last.until_s() - first.at_s < least_burst_period_s(trial) && silent_s <= FOLLOWS_S {
        trial.unmeasured("The homer over a whole burst period");
    }
    if trial.timeline().watcher(Channel::BEACON, first.at_s + FOLLOWS_S, last.at_s).is_none() {
        trial.find(
            Verdict::Pass,
            "406 MHz was not watched, so one pause in each burst period was taken to be for a burst",
        );
    }
    trial.judge(Measurand::new("homer.break_s", Estimate::new(break_s, 0.0, edges_s), first))?;
    trial.judge(Measurand::new("homer.pause_s", Estimate::new(pause_s, 0.0, edges_s), first)).map(drop)
}

/// The carrier is off only for a 406 MHz burst, and between the tones of a Morse letter.
#[then("the homer is unbroken but for 406 MHz")]
fn is_unbroken(stage: &mut Stage) {
    stage.step([Need::Listen(Band::Homer), Need::ListenIfAble(Band::Beacon)], judge_gaps);
}
