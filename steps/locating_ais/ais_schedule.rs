//! When a locating device's AIS messages come.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Stop};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate};
use gmdss_rig::verdict::Verdict;

use super::ais::messages;
use super::ais_burst::{AisBurst, MESSAGES, SPACING_S, alerting_channel};
use super::listening::{between, in_window};

/// A loss under the first of these does no harm, and one over the second shows in the times at which samples arrive.
const UNNOTICED_LOSS_S: std::ops::Range<f64> = 0.0003..0.05;
const LOSS_DOUBT: &str = "the receiver may have lost samples between these two messages; repeat it";
/// Moving one message makes one interval uneven, or the two around it.
const UNEVEN_BY_ONE_MOVE: std::ops::RangeInclusive<usize> = 1..=2;

/// Bursts of eight messages, 2 s apart on alternate channels, once a minute. A unit may drop one for a 406 MHz
/// burst or a DSC call, which must be heard if a receiver is left for that band.
#[then("AIS keeps its burst schedule")]
fn schedule(stage: &mut Stage) {
    let alerting = alerting_channel(&stage.rig().unit);
    let other = alerting.map_or("another transmitter".into(), |channel| channel.to_string());
    let needs = [Need::Listen(Band::Ais)].into_iter().chain(alerting.map(|_| Need::ListenIfAble(Band::Calling)));
    stage.step(needs, |trial| {
        let messages = messages(trial)?;
        let from_s = trial.timeline().watched_since_s(Channel::AIS[0]).unwrap_or_default();
        let to_s = trial.timeline().watched_until_s(Channel::AIS[0]).unwrap_or_default();
        let bursts: Vec<AisBurst> =
            AisBurst::all_in(&messages).filter(|burst| burst.lies_within(from_s, to_s)).collect();
        let is_garbled = in_window(trial, Band::Ais).iter().any(|heard| heard.damage().is_some());
        if alerting.is_some() && bursts.iter().all(|burst| is_unexplained(trial, *burst)) {
            trial.find(
                Verdict::Inconclusive,
                format!("No burst was whole, and no receiver was left to show that {other} was the cause"),
            );
        }
        trial.set_doubt(is_garbled.then(|| "some of what was on the AIS channels did not decode".into()));
        let losses_are_rare = losses_are_rare(&bursts);
        for burst in &bursts {
            let may_give_way = alerting.is_some() && burst.met_an_alert(trial) != Some(false);
            let may_have_moved = !is_garbled && may_give_way && UNEVEN_BY_ONE_MOVE.contains(&burst.uneven_intervals());
            trial.doubting(may_have_moved.then(|| format!("a message may have been moved for {other}")), |trial| {
                check_count(trial, *burst, may_give_way, &other);
                check_spacing(trial, *burst, losses_are_rare && !is_garbled && !may_have_moved)
            })?;
        }
        if !messages.iter().any(|heard| heard.ais().and_then(|one| one.is_timed_by_utc()) == Some(true)) {
            trial
                .find(Verdict::Inconclusive, "No burst was timed by UTC, so its spacing was not judged; give it a fix");
        }
        check_intervals(trial, &bursts, &messages[0])
    });
}

/// Whether a burst is disturbed, and the alerting channel was not watched to show why.
fn is_unexplained(trial: &Trial, burst: AisBurst) -> bool {
    (burst.is_short() || burst.uneven_intervals() > 0) && burst.met_an_alert(trial).is_none()
}

/// Whether two messages are a little closer than their places in the burst. Lost samples can only shorten a time.
fn is_shortened((earlier, later): (&Heard, &Heard)) -> bool {
    let interval_s = between(earlier, later).value;
    UNNOTICED_LOSS_S.contains(&((interval_s / SPACING_S).round() * SPACING_S - interval_s))
}

/// If half of the intervals are short, that is the unit's timing and no loss.
fn losses_are_rare(bursts: &[AisBurst]) -> bool {
    let pairs = || bursts.iter().flat_map(|burst| burst.pairs());
    2 * pairs().filter(|pair| is_shortened(*pair)).count() < pairs().count()
}

fn check_count(trial: &mut Trial, burst: AisBurst, may_give_way: bool, other: &str) {
    let count = burst.0.len();
    trial.check(
        (MESSAGES - usize::from(may_give_way)..=MESSAGES).contains(&count),
        format!("Each burst has its eight messages, but for any that gave way to {other}"),
        format!("A burst has {count} messages"),
    );
}

fn check_spacing(trial: &mut Trial, burst: AisBurst, suspects_losses: bool) -> Result<(), Stop> {
    // The limit on the spacing binds only a unit that takes its time from UTC, which it cannot without a fix.
    let is_bound = burst.0.iter().all(|heard| heard.ais().and_then(|one| one.is_timed_by_utc()) != Some(false));
    for (earlier, later) in burst.pairs() {
        let interval = between(earlier, later);
        let places = (interval.value / SPACING_S).round().max(1.0);
        let loss = (suspects_losses && is_shortened((earlier, later))).then(|| LOSS_DOUBT.into());
        let spacing = interval.plus((1.0 - places) * SPACING_S);
        if is_bound {
            trial.doubting(loss, |trial| trial.judge(Measurand::new("ais.spacing_s", spacing, earlier)))?;
        }
        let alternates = (earlier.channel == later.channel) == (places % 2.0 == 0.0);
        trial.check(alternates, "The channels alternate", "The channels do not alternate");
    }
    Ok(())
}

fn check_intervals(trial: &mut Trial, bursts: &[AisBurst], heard: &Heard) -> Result<(), Stop> {
    let intervals: Vec<Estimate> = bursts.windows(2).map(|pair| pair[0].until(pair[1], bursts)).collect();
    for interval in &intervals {
        trial.judge(Measurand::new("ais.burst_interval_s", *interval, heard))?;
    }
    if intervals.is_empty() {
        trial.unmeasured("The interval between AIS bursts");
    }
    super::plots::intervals(trial, &intervals, &["ais.burst_interval_s"])
}
