//! A radio's distress alert: its signal, contents, attempt and repeats.

use cucumber::gherkin::Step;
use cucumber::then;
use gmdss_rig::bench::{Band, Feed, Heard, Instruction, Need, Role, Stop};
use gmdss_rig::protocol::dsc::{Call, nature_name};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate};
use gmdss_rig::verdict::Verdict;

use super::listening::{between, expect, in_window, name_unwatched, until_quiet};
use super::message::judge_message;
use super::parameters::Time;
use super::radio::{self, is_alert, is_vhf};
use super::{plots, switches};

const CALLS_IN_AN_ATTEMPT: usize = 5;
const UNDESIGNATED: u8 = 107;
/// The first edition of M.493 that is known here to ask for the expansion.
pub const EXPANSION_EDITION: u8 = 16;
/// What one band adds to a multi-frequency attempt, at most.
pub const BAND_S: f64 = 12.0;

/// Waits until the radio has finished a run of calls. A multi-frequency one takes a minute, heard or not.
pub fn until_finished(trial: &mut Trial, first: &Heard) -> Result<(), Stop> {
    let channels = Band::Dsc.channels(trial.unit());
    let unwatched = trial.bench().unwatched(&channels).len();
    trial.bench().wait_for(first.until_s() + BAND_S * unwatched as f64, |_| false)?;
    until_quiet(trial, &channels, if is_vhf(trial) { 2.0 } else { 13.0 }, 120.0)
}

/// Waits for an alert, and then for the end of its attempt.
pub fn receive_attempt(trial: &mut Trial, seconds: f64) -> Result<Heard, Stop> {
    let channels = Band::Dsc.channels(trial.unit());
    let unwatched = trial.bench().unwatched(&channels);
    let watched: Vec<Channel> = channels.into_iter().filter(|channel| !unwatched.contains(channel)).collect();
    let first = expect(trial, &watched, seconds, "distress alert", is_alert)?;
    trial.note_if_foreign(&first);
    until_finished(trial, &first)?;
    Ok(first)
}

/// The alerts since the window opened.
pub fn alerts(trial: &Trial) -> Vec<Heard> {
    in_window(trial, Band::Dsc).into_iter().filter(is_alert).collect()
}

/// A valid alert on the calling channel. It then waits for the attempt to end.
#[then(expr = "a distress alert is received within {time}")]
fn received(stage: &mut Stage, time: Time) {
    stage.step([Need::Listen(Band::Calling)], |trial| receive_attempt(trial, time.0).map(drop));
}

/// The same, watching every DSC channel of the radio that the receivers allow.
#[then(expr = "a distress attempt is received within {time}")]
fn attempt_received(stage: &mut Stage, time: Time) {
    stage.step([Need::ListenIfAble(Band::Dsc)], |trial| receive_attempt(trial, time.0).map(drop));
}

/// Frequency, tones or shift, index, rate and dots of every call since the last action, and its bits as sent.
#[then("every call meets its signal limits")]
fn modulation(stage: &mut Stage) {
    stage.step([], |trial| {
        let calls = in_window(trial, Band::Dsc);
        let failed = trial.judge_each(&calls, |trial, heard| {
            if heard.call().is_none() {
                trial.find(
                    Verdict::Inconclusive,
                    format!("Not everything on {} could be judged: {}", heard.channel, heard.summary()),
                );
                return Ok(());
            }
            trial.judge(Measurand::signal(heard, heard.expected_readings()))?;
            trial.set_doubt(heard.reception_doubt().map(|cause| format!("{cause}; {}", cause.advice())));
            trial.check(
                heard.repaired_bits == 0,
                "Phasing and both copies of each character are right",
                format!("{} bits of a call were wrong", heard.repaired_bits),
            );
            trial.set_doubt(None);
            trial.check(
                !heard.inverted,
                "Y is the lower frequency",
                "The polarity is inverted, by the radio or by a receiver that mirrors the spectrum",
            );
            Ok(())
        })?;
        let usual = calls.iter().find(|heard| heard.call().is_some());
        plots::failed_or(trial, failed.map(|place| &calls[place]), usual, plots::call_signal)
    });
}

/// Every field of each alert since the last action. A position that was fed must be there, with its expansion.
#[then("the alert is well formed")]
fn well_formed(stage: &mut Stage) {
    stage.step([], |trial| {
        let (heard, is_fed) = (in_window(trial, Band::Dsc), trial.timeline().feed() != Feed::Stopped);
        for heard in heard.iter().filter(|heard| heard.content != gmdss_rig::signal::Content::Energy) {
            judge_message(trial, heard);
        }
        let calls: Vec<&Call> = heard.iter().filter(|heard| is_alert(heard)).filter_map(|heard| heard.call()).collect();
        for (call, distress) in calls.iter().filter_map(|call| Some((call, call.distress()?))) {
            trial.check(
                distress.nature() == UNDESIGNATED,
                "The button alone sends \"undesignated\"",
                "The button alone sends another nature than \"undesignated\"",
            );
            if is_fed {
                trial.check(
                    call.position().is_some() && distress.fix_time().is_some(),
                    "It has a position and a time",
                    "It lacks the position or time that the radio was fed",
                );
            }
        }
        judge_expansions(trial);
        if trial.timeline().watched_since_s(Channel::MF_HF[0]).is_some() {
            name_unwatched(trial, Band::Dsc, "the contents of the alert");
        }
        plots::calls(trial, &heard);
        Ok(())
    });
}

/// The last call on each frequency has an expansion: the fifth of five, or each of a multi-frequency attempt.
fn judge_expansions(trial: &mut Trial) {
    let calls = alerts(trial);
    for last in calls.chunk_by(|a, b| a.channel == b.channel).filter_map(<[Heard]>::last) {
        let Some(call) =
            last.call().filter(|call| call.position().is_some() && trial.unit().m493_edition >= EXPANSION_EDITION)
        else {
            continue;
        };
        let is_garbled = trial.timeline().heard_on(&[last.channel], last.at_s).any(|heard| heard.damage().is_some());
        let doubt = (is_garbled || last.reception_doubt().is_some())
            .then(|| "the end of the attempt may have been spoilt in reception".into());
        trial.doubting(doubt, |trial| {
            let channel = last.channel;
            trial.check(
                call.position_fractions().is_some(),
                format!("An expansion refines the position on {channel}"),
                format!("No expansion follows the alert on {channel}"),
            );
        });
    }
}

/// On each of the radio's bands, all of which must be watched, the alert has its expansion.
#[then("the alert has its expansion on every band")]
fn expanded_everywhere(stage: &mut Stage) {
    stage.step([Need::Nmea, Need::ListenIfAble(Band::Dsc)], |trial| {
        trial.note_unwatched(&Band::Dsc.channels(trial.unit()));
        judge_expansions(trial);
        Ok(())
    });
}

/// The alert was heard on each of the radio's bands. A receiver that heard nothing is tried with a test call on its band,
/// if the rig can tune the radio; that ends the alert by cutting the supply.
#[then("the attempt is on every band of the radio")]
fn on_every_band(stage: &mut Stage) {
    stage.step([Need::ListenIfAble(Band::Dsc)], |trial| {
        let (calls, channels, from_s) = (alerts(trial), Band::Dsc.channels(trial.unit()), trial.window_s());
        let unwatched = trial.note_unwatched(&channels);
        let (used, unused): (Vec<Channel>, Vec<Channel>) = channels
            .into_iter()
            .filter(|channel| !unwatched.contains(channel))
            .partition(|channel| calls.iter().any(|heard| heard.channel == *channel));
        for channel in used {
            trial.find(Verdict::Pass, format!("The attempt includes {channel}"));
        }
        if let Some(channel) = unused.iter().find(|channel| !trial.has_heard_unit_through(&[**channel])) {
            prove_band(trial, *channel)?;
        }
        for channel in unused {
            let is_garbled = trial.timeline().heard_on(&[channel], from_s).any(|heard| heard.damage().is_some());
            let doubt = is_garbled.then(|| "something there did not decode".into());
            trial.doubting(doubt, |trial| {
                trial.missed(&[channel], from_s, &format!("The attempt leaves out {channel}"))
            });
        }
        Ok(())
    });
}

fn prove_band(trial: &mut Trial, channel: Channel) -> Result<(), Stop> {
    let can_tune = trial.unit().tuning_sentences(channel.hz.into()).is_some()
        && trial.bench().rig().has_nmea()
        && !trial.bench().rig().has_nmea2000();
    if !can_tune || !trial.bench().can_work(Role::TestCall) {
        return Ok(());
    }
    switches::restart_idle(trial)?;
    let channels = [vec![channel], Band::Dsc.channels(trial.unit())].concat();
    trial.bench().watch(&channels)?;
    radio::tune(trial, channel)?;
    let pressed = trial.bench().press(Role::TestCall, 1.0, &format!("on {channel} (to check the cable)"))?;
    let is_heard = |timeline: &gmdss_rig::bench::Timeline| {
        timeline.heard_on(&[channel], pressed.from_s).any(|heard| heard.call().is_some())
    };
    trial.bench().wait_for(pressed.to_s + 2.0 * BAND_S, is_heard).map(drop)
}

/// Five calls without a gap on one frequency, or one call on each of several that include 2187.5 and 8414.5 kHz.
#[then("the attempt is complete")]
fn attempt(stage: &mut Stage) {
    stage.step([], |trial| {
        let (calls, channels) = (alerts(trial), Band::Dsc.channels(trial.unit()));
        let unwatched = trial.note_unwatched(&channels);
        let Some(first) = calls.first() else { return Ok(()) };
        if in_window(trial, Band::Dsc).iter().any(|heard| heard.damage().is_some()) {
            trial.set_doubt(Some("some of what was heard did not decode".into()));
        }
        let is_on_one = calls.iter().all(|heard| heard.channel == first.channel);
        if is_on_one && (calls.len() > 1 || unwatched.is_empty()) {
            trial.check(
                calls.len() == CALLS_IN_AN_ATTEMPT,
                "The attempt has five calls",
                format!("The attempt has {} calls, not five", calls.len()),
            );
            let bit_rate_hz = if is_vhf(trial) { 1200.0 } else { 100.0 };
            for pair in calls.windows(2) {
                {
                    trial
                        .judge(Measurand::new(
                            "dsc.gap_bits",
                            Estimate::new((pair[1].start_s - pair[0].end_s) * bit_rate_hz, 0.0, 0.3),
                            first,
                        ))
                        .map(drop)
                }?;
            }
            let is_early = calls.iter().rev().skip(1).filter_map(|heard| heard.call()).any(Call::has_expansion);
            if trial.unit().m493_edition >= EXPANSION_EDITION {
                trial.check(
                    !is_early,
                    "No expansion comes before the last call",
                    "An expansion comes before the last call",
                );
            }
        } else {
            for required in
                [Channel::MF_HF[0], Channel::MF_HF[3]].into_iter().filter(|channel| !unwatched.contains(channel))
            {
                let was_used = calls.iter().any(|heard| heard.channel == required);
                trial.set_doubt(
                    (!was_used && !trial.has_heard_unit_through(&[required]))
                        .then(|| "that receiver never heard the radio; check its cable".into()),
                );
                trial.check(
                    was_used,
                    format!("The attempt includes {required}"),
                    format!("The attempt leaves out {required}"),
                );
            }
        }
        trial.set_doubt(None);
        let is_alike = calls.iter().all(|heard| {
            heard.call().and_then(Call::distress).map(|d| d.nature())
                == first.call().and_then(Call::distress).map(|d| d.nature())
        });
        trial.check(
            is_alike,
            "Every call has the same nature of distress",
            "The calls differ in their nature of distress",
        );
        plots::bands(trial);
        Ok(())
    });
}

/// Every call of the attempt was on one frequency.
#[then("the attempt is on one frequency")]
fn on_one_frequency(stage: &mut Stage) {
    stage.step([], |trial| {
        let calls = alerts(trial);
        let is_on_one = calls.len() > 1 && calls.iter().all(|heard| heard.channel == calls[0].channel);
        trial.check(is_on_one, "Its calls were on one frequency", "It did not send several calls on one frequency");
        Ok(())
    });
}

/// Another attempt comes 3.5 to 4.5 minutes after the last one started. The checks that follow look at the new one.
#[then("the attempt is repeated in time")]
fn repeated(stage: &mut Stage) {
    stage.step([Need::ListenIfAble(Band::Dsc)], expect_repeat);
}

/// The same of every repeat for that long, on the calling channel.
#[then(expr = "the attempt goes on being repeated in time for {time}")]
fn repeated_for(stage: &mut Stage, time: Time) {
    stage.step([Need::Listen(Band::Calling)], |trial| {
        let until_s = trial.bench().now_s() + time.0;
        while trial.bench().now_s() < until_s && !alerts(trial).is_empty() {
            expect_repeat(trial)?;
        }
        Ok(())
    });
}

fn expect_repeat(trial: &mut Trial) -> Result<(), Stop> {
    let earlier: Vec<Heard> = trial.timeline().heard().filter(|heard| is_alert(heard)).cloned().collect();
    let last_attempt = earlier.chunk_by(|a, b| b.at_s - a.at_s < 90.0).last().unwrap_or_default();
    let (Some(first), Some(last)) = (last_attempt.first(), last_attempt.last()) else { return Ok(()) };
    trial.open_window(last.until_s() + 0.2);
    let again = receive_attempt(trial, 360.0)?;
    let from_start = between(first, &again);
    // It is not certain whether the wait counts from the start or the end of an attempt, so both are given.
    let (from_end_s, limit) = (again.at_s - last.until_s(), trial.limit("dsc.repeat_s")?.clone());
    let is_within =
        |seconds: f64| limit.low.is_none_or(|low| seconds >= low) && limit.high.is_none_or(|high| seconds <= high);
    trial.table(
        "Time to the repeat",
        vec![
            vec!["From the start".into(), "From the end".into()],
            vec![format!("{:.1} s", from_start.value), format!("{from_end_s:.1} s")],
        ],
    );
    // Bands that were not watched may have made the attempt longer than it seemed.
    let channels = Band::Dsc.channels(trial.unit());
    let unwatched = trial.bench().unwatched(&channels).len();
    let may_be_within = (0..=unwatched).any(|bands| is_within(from_end_s - BAND_S * bands as f64));
    if !is_within(from_start.value) && may_be_within {
        trial.find(Verdict::Inconclusive, "The repeat is in time only if the wait counts from the end of the attempt");
        return Ok(());
    }
    trial.judge(Measurand::new("dsc.repeat_s", from_start, &again)).map(drop)
}

/// Has a person choose each nature in the table's one column, sends it, and restarts the radio before the next.
#[then("it can send each of these natures of distress:")]
fn natures(stage: &mut Stage, step: &Step) {
    let symbol = |row: &Vec<String>| (100..=110).find(|symbol| nature_name(*symbol) == row.first().map(String::as_str));
    let Some(symbols) =
        step.table.as_ref().and_then(|table| table.rows.iter().map(symbol).collect::<Option<Vec<u8>>>())
    else {
        return stage.refuse(format!(
            "it needs a table of natures from: {}",
            (100..=110).filter_map(nature_name).collect::<Vec<_>>().join(", ")
        ));
    };
    let needs = [
        radio::alert_needs(stage.rig()),
        vec![
            gmdss_rig::bench::operator_need(stage.rig(), Instruction::SelectNature(0).key()),
            Need::Switch(Role::Power),
            Need::Listen(Band::Calling),
        ],
    ]
    .concat();
    stage.step(needs, |trial| {
        for symbol in symbols {
            trial.bench().instruct(Instruction::SelectNature(symbol))?;
            radio::send_alert(trial)?;
            receive_attempt(trial, 90.0)?;
            for alert in alerts(trial) {
                let sent = alert.call().and_then(Call::distress).map(|distress| distress.nature());
                let [wanted, heard] =
                    [Some(symbol), sent].map(|symbol| symbol.and_then(nature_name).unwrap_or("an unassigned nature"));
                trial.check(
                    sent == Some(symbol),
                    format!("It sends \"{wanted}\""),
                    format!("\"{wanted}\" was chosen, but it sent \"{heard}\""),
                );
            }
            switches::restart_idle(trial)?;
        }
        Ok(())
    });
}
