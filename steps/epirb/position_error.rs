//! How far the position in a burst is from the truth.

use gmdss_rig::bench::{Feed, Heard, Stop};
use gmdss_rig::protocol::Position;
use gmdss_rig::runner::{Measurand, Trial};
use gmdss_rig::signal::{Channel, Estimate};

use super::burst_message::{field, is_distress, is_user_location, position_of};
use super::position::SENTENCE_LATENCY_S;

/// A receiver may go on looking for a better fix for 10 s, and a message is composed a little before its burst.
const FIX_LATENCY_S: f64 = 15.0;

/// The oldest that the position in a burst may be, if the bursts before it were not heard.
const OLDEST_FIX_S: f64 = 990.0;

pub fn error_key(burst: &Heard) -> String {
    format!("{}.position_error_m{}", burst.signal(), if is_user_location(burst) { ".user-location" } else { "" })
}

/// How near the true track came to a position, between a time and a burst.
pub fn error_since(trial: &Trial, position: Position, from_s: f64, burst: &Heard) -> Option<Estimate> {
    let times_s = (0..=(burst.at_s - from_s) as u32).map(|back_s| burst.at_s - f64::from(back_s));
    let truths = times_s.filter_map(|time_s| trial.timeline().true_position(time_s));
    let (error_m, speed) =
        truths.map(|(truth, speed)| (truth.distance_m(position), speed)).min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Estimate::timed(error_m, speed * (SENTENCE_LATENCY_S + burst.alignment_s)))
}

/// Judges each new position since a time against where the beacon was when it can have taken that fix. Says whether
/// the truth was known for all of them.
pub fn judge_if_known(trial: &mut Trial, from_s: f64) -> Result<bool, Stop> {
    let all: Vec<&Heard> =
        trial.timeline().heard_on(&[Channel::BEACON], 0.0).filter(|heard| is_distress(heard)).collect();
    let (mut errors, mut is_known) = (Vec::new(), true);
    for (at, burst) in all.iter().enumerate().filter(|(_, burst)| burst.at_s >= from_s - 0.1) {
        let before = at.checked_sub(1).map(|before| all[before]);
        let Some(position) = position_of(burst).filter(|position| before.and_then(position_of) != Some(*position))
        else {
            continue;
        };
        let followed =
            before.filter(|before| trial.timeline().watcher(burst.channel, before.at_s, burst.at_s).is_some());
        let by_age_s = field(burst, "fix_age_min").map_or(OLDEST_FIX_S, |minutes| 60.0 * (minutes + 1) as f64);
        let since_s = followed.map_or(f64::MIN, |before| before.at_s).max(burst.at_s - by_age_s) - FIX_LATENCY_S;
        match error_since(trial, position, since_s, burst) {
            Some(error) => errors.push((error, Heard::clone(burst))),
            None => is_known = false,
        }
    }
    // What a navigation input is fed need not be the truth.
    if trial.timeline().feed() != Feed::Stopped {
        return Ok(false);
    }
    // The second generation's 30 m holds for 95 % of its fixes.
    errors.sort_by(|a, b| a.0.value.total_cmp(&b.0.value));
    let outliers = if trial.unit().is_second_generation() { errors.len() / 20 } else { 0 };
    for (error, burst) in &errors[..errors.len() - outliers] {
        trial.judge(Measurand::new(&error_key(burst), *error, burst))?;
    }
    Ok(is_known)
}
