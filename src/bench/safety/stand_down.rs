//! Leaving a radio idle. Cutting its supply is not enough, as some radios resume an alert when power returns.

use crate::bench::{Band, Bench, Heard, Need, Role, Stop, Timeline};
use crate::protocol::dsc::Kind;
use crate::signal::Channel;
use crate::verdict::words;

const KEY_PRESS_S: f64 = 1.0;
/// A radio finishes the call under way, and then cancels band by band.
const CANCELLING_S: f64 = 5.0;
const BAND_S: f64 = 12.0;
/// Longer than the wait for the repeat of an alert.
const REPEAT_S: f64 = 300.0;
/// Long enough for an alert that is sent again as the radio starts.
const RESTART_S: f64 = 30.0;
/// The same for a device that has AIS alone.
const AIS_START_S: f64 = 75.0;

const NOT_IDLE: &str = "THE RADIO IS NOT IDLE: it sent an alert by itself when its power returned. Keep it in its \
    containment, switch it on there, and cancel the alert from its screen.";

/// How a scenario left the radio's alert. The later ones need more proof.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum AlertState {
    #[default]
    NoAlert,
    /// The button was pressed, and nothing was heard.
    Unheard,
    /// It was cancelled or acknowledged.
    Ended,
    /// It was cancelled on one band, and may still be waiting for the others.
    PartlyEnded,
    /// Only cutting the supply stopped it.
    Cut,
}

fn left(bench: &Bench) -> AlertState {
    let kind = |heard: &Heard| heard.call().map(|call| call.kind());
    let is_of_its_alert =
        |heard: &&Heard| heard.call().is_some_and(|call| call.is_call_for_help() || call.kind() == Kind::SelfCancel);
    let last = bench.timeline().heard().rfind(is_of_its_alert);
    let is_located = || bench.timeline().heard().any(|heard| heard.ais().is_some() && heard.is_alert());
    let is_cancelled_on = |channel: &Channel| {
        bench.timeline().heard_on(&[*channel], 0.0).any(|heard| kind(heard) == Some(Kind::SelfCancel))
    };
    let is_cancelled_everywhere = || bench.rig().unit.dsc_channels().iter().all(is_cancelled_on);
    match last {
        None if bench.timeline().was_pressed(Role::DistressButton) => AlertState::Unheard,
        None if is_located() => AlertState::Ended,
        None => AlertState::NoAlert,
        Some(last)
            if bench.has_acknowledged(last) || kind(last) == Some(Kind::SelfCancel) && is_cancelled_everywhere() =>
        {
            AlertState::Ended
        }
        Some(last) if kind(last) == Some(Kind::SelfCancel) => AlertState::PartlyEnded,
        Some(_) => AlertState::Cut,
    }
}

/// Whether the run must see to the radio at all. Without containment nothing may be pressed or powered again.
pub(crate) fn is_due(bench: &Bench) -> bool {
    bench.stands_down() && bench.rig().unit.alerts_as_a_radio()
}

/// Cancels an alert that is still running, if the bench can. The switches must be as the scenario left them.
pub(crate) fn cancel(bench: &mut Bench, is_healthy: bool) -> Result<AlertState, Stop> {
    if is_healthy && left(bench) == AlertState::Cut { press_cancel(bench) } else { Ok(left(bench)) }
}

fn press_cancel(bench: &mut Bench) -> Result<AlertState, Stop> {
    let unit = bench.rig().unit.clone();
    if unit.description().controls.cancels_when_off {
        return switch_off(bench);
    } else if !unit.has_self_cancel || !bench.can_work(Role::SelfCancel) {
        return Ok(left(bench));
    }
    let calling = Band::Calling.channels(&unit);
    bench.watch(&calling)?;
    let pressed = match bench.press(Role::SelfCancel, KEY_PRESS_S, "(to leave it idle)") {
        Err(Stop::NotRun(_)) => return Ok(left(bench)),
        pressed => pressed?,
    };
    bench.wait_for(pressed.to_s + on_every_band_s(bench), |_| false)?;
    Ok(left(bench))
}

/// Lets go of whatever started it, and leaves it its power to cancel with.
fn switch_off(bench: &mut Bench) -> Result<AlertState, Stop> {
    bench.watch(&Band::Calling.channels(&bench.rig().unit))?;
    for role in [Role::Activate, Role::Water, Role::Release] {
        if bench.timeline().was_pressed(role) {
            bench.switch(role, false)?;
        }
    }
    bench.wait_for(bench.now_s() + on_every_band_s(bench), |_| false)?;
    Ok(left(bench))
}

/// The same of a scenario that was broken off, whose button may be down and whose alert may not have been heard yet.
pub(crate) fn cancel_unfinished(bench: &mut Bench) -> Result<AlertState, Stop> {
    if left(bench) == AlertState::Unheard {
        bench.switch(Role::DistressButton, false)?;
        bench.watch(&Band::Calling.channels(&bench.rig().unit))?;
        bench.wait_for(bench.now_s() + on_every_band_s(bench), |timeline| {
            timeline.heard().any(|heard| heard.is_alert())
        })?;
    }
    // An alert may have gone out before any receiver was tuned to it.
    if matches!(left(bench), AlertState::Cut | AlertState::Unheard) { press_cancel(bench) } else { Ok(left(bench)) }
}

/// The time in which the radio can finish a call, and then send one on each of its bands.
fn on_every_band_s(bench: &Bench) -> f64 {
    let unit = &bench.rig().unit;
    if unit.dsc_channels().is_empty() {
        return AIS_START_S;
    }
    CANCELLING_S
        + if unit.dsc_channels() == [Channel::VHF_70] { 0.0 } else { BAND_S * (unit.dsc_channels().len() + 1) as f64 }
}

/// Listens to a radio that was restarted within a scenario.
pub(crate) fn confirm_idle(bench: &mut Bench, restarted_s: f64) -> Result<(), Stop> {
    let has_alerted = |timeline: &Timeline| timeline.heard().any(|heard| heard.at_s > restarted_s && heard.is_alert());
    match bench.wait_for(bench.now_s() + on_every_band_s(bench), has_alerted)? {
        true => Err(Stop::Inconclusive("the radio took up its alert again when it was restarted".into())),
        false => Ok(()),
    }
}

/// What the radio did when it was powered again.
pub(crate) enum Proof {
    /// With a remark for the report.
    Idle(String),
    /// With a remark that says why.
    Unknown(String),
    /// A notice for the user.
    NotIdle(&'static str),
}

/// What a run has still to prove.
#[derive(Default)]
pub(crate) struct IdleCheck {
    unproven: AlertState,
    /// An alert that was cut off has been followed up, and whether the radio had then forgotten it.
    forgets: Option<bool>,
}

const SHOWN_IDLE: &str = "The radio was powered again after its alerts, and was idle";

impl IdleCheck {
    pub fn note(&mut self, left: AlertState) {
        self.unproven = self.unproven.max(left);
    }

    /// The first alert that is cut off is followed up at once, as a radio that resumes it would spoil the next scenario.
    pub fn is_due(&self, is_last: bool) -> bool {
        self.unproven >= AlertState::PartlyEnded && self.forgets.is_none()
            || is_last && self.unproven != AlertState::NoAlert
    }

    /// Powers the radio from the safe state, listens, and makes it safe again. It will `announce` that only if it can.
    pub fn prove(&mut self, bench: &mut Bench, announce: impl FnOnce()) -> Result<Proof, Stop> {
        let unproven = std::mem::take(&mut self.unproven);
        if unproven == AlertState::Unheard || !bench.can_work(Role::Power) {
            return Ok(not_shown("it could not be heard, or its power could not be switched"));
        }
        let is_long = unproven >= AlertState::PartlyEnded && self.forgets != Some(true);
        let seconds = bench.rig().unit.idle_check_s.unwrap_or(if is_long {
            REPEAT_S
        } else {
            RESTART_S.max(on_every_band_s(bench))
        });
        announce();
        let listened = listen(bench, seconds);
        let (made_safe, ended) = (bench.make_safe(), bench.end(matches!(listened, Ok(Proof::Idle(_)))));
        made_safe?;
        if is_long {
            self.forgets = Some(matches!(listened, Ok(Proof::Idle(_))));
        }
        match listened.and_then(|proof| ended.map(|()| proof)) {
            Err(Stop::NotRun(cause) | Stop::Trouble(cause) | Stop::Inconclusive(cause)) => Ok(not_shown(&cause)),
            other => other,
        }
    }

    /// The remark of a run that ended before its radio could be shown to be idle.
    pub fn unfinished(&self) -> Option<String> {
        (self.unproven != AlertState::NoAlert).then(left_unproven)
    }
}

/// The remark of a run that was broken off with its radio in doubt. A record has only these words for that.
pub(crate) fn left_unproven() -> String {
    not_shown_because("the run ended first")
}

pub(crate) fn is_proof_of_idleness(remark: &str) -> bool {
    remark.starts_with(SHOWN_IDLE)
}

fn not_shown_because(cause: &str) -> String {
    format!(
        "The radio was not shown to be idle, as {cause}. Some radios resume an alert when power returns, so switch it \
         on inside its containment, and see that it is idle."
    )
}

fn not_shown(cause: &str) -> Proof {
    Proof::Unknown(not_shown_because(cause))
}

fn listen(bench: &mut Bench, seconds: f64) -> Result<Proof, Stop> {
    let unit = bench.rig().unit.clone();
    let calling = Band::Calling.channels(&unit);
    bench.begin("Proving that the radio is idle", &[vec![Need::Switch(Role::Power)]])?;
    bench.watch(&calling)?;
    let powered = bench.switch(Role::Power, true)?;
    let has_alerted = |timeline: &Timeline| timeline.heard().any(|heard| heard.is_alert());
    if bench.wait_for(powered.to_s + unit.start_up_s + seconds, has_alerted)? {
        cancel(bench, true)?;
        return Ok(Proof::NotIdle(NOT_IDLE));
    }
    if bench.timeline().heard().any(|heard| heard.damage().is_some()) {
        return Ok(not_shown("something that did not decode was heard when it was powered again"));
    }
    Ok(Proof::Idle(format!(
        "{SHOWN_IDLE}: nothing came on {} for {}.",
        Channel::names(&calling),
        words::duration(seconds)
    )))
}

#[cfg(test)]
mod tests {
    use super::AlertState::{self, *};
    use super::{IdleCheck, Proof};
    use crate::bench::scripted::{self, OWN_MMSI, heard, test_call};
    use crate::signal::Content;

    #[rstest::rstest]
    #[case(&[], None, false, false)]
    #[case(&[Ended], None, false, true)]
    #[case(&[Unheard, NoAlert], None, false, true)]
    #[case(&[PartlyEnded], None, true, true)]
    #[case(&[Cut, NoAlert], None, true, true)]
    #[case(&[Cut], Some(true), false, true)]
    fn the_first_cut_alert_is_followed_up_at_once_and_any_other_at_the_end(
        #[case] scenarios: &[AlertState],
        #[case] forgets: Option<bool>,
        #[case] at_once: bool,
        #[case] at_the_end: bool,
    ) {
        let mut idle_check = IdleCheck { forgets, ..IdleCheck::default() };
        for left in scenarios {
            idle_check.note(*left);
        }
        let warns = idle_check.unfinished().is_some_and(|remark| remark.contains("not shown to be idle"));
        assert_eq!((idle_check.is_due(false), idle_check.is_due(true), warns), (at_once, at_the_end, at_the_end));
    }

    #[rstest::rstest]
    #[case::nothing(None, true)]
    #[case::a_call_that_is_no_alert(Some(Content::Dsc(test_call(OWN_MMSI))), true)]
    #[case::energy(Some(Content::Energy), false)]
    #[case::a_damaged_call(Some(Content::Dsc(test_call(OWN_MMSI).with_wrong_check())), false)]
    fn what_does_not_decode_may_be_an_alert(#[case] content: Option<Content>, #[case] is_idle: bool) {
        let mut bench = scripted::bench(Vec::from_iter(content.map(|content| heard(content, 0, -10.0))), None);
        match (IdleCheck { unproven: Cut, forgets: None }).prove(&mut bench, || {}).unwrap() {
            Proof::Idle(_) => assert!(is_idle),
            Proof::Unknown(remark) => assert!(!is_idle && remark.contains("did not decode"), "{remark}"),
            Proof::NotIdle(notice) => panic!("{notice}"),
        }
    }
}
