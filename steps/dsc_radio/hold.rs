//! How long a radio's distress button must be held.

use cucumber::{then, when};
use gmdss_rig::bench::{Band, Heard, Need, Role, Stop, operator_need};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::Content;

use super::alert::{BAND_S, receive_attempt};
use super::listening::{somewhere, watched};
use super::parameters::Time;
use super::radio::FULL_HOLD_S;
use super::radio::is_vhf;

const KEY: &str = "dsc.hold_s";
/// How long an alert is waited for after the holds on either side of the limit, on which the verdict rests.
const PATIENCE_S: f64 = 15.0;
/// How much later than it is told to a relay may open.
const OVERSHOOT_S: f64 = 0.005;

/// The holds to try: 0.1 s apart where radios are to be expected, and further apart beyond.
fn usual_holds_s() -> impl Iterator<Item = f64> {
    let fine = (0..33).map(|step| 2.05 + 0.1 * f64::from(step));
    std::iter::once(1.05).chain(fine).chain([5.75, 6.25, 6.75, 7.25, FULL_HOLD_S])
}

/// Holds that grow until the radio alerts.
struct Staircase {
    from_s: f64,
    /// The longest that the button has surely been held in vain.
    silent_s: f64,
    /// How far the relay's times may be out, at its best so far.
    timing_s: f64,
}

impl Staircase {
    /// Returns the longest that the button may have been held, if the radio answered.
    fn press(&mut self, trial: &mut Trial, seconds: f64, wait_s: f64) -> Result<Option<f64>, Stop> {
        let pressed = trial.press(Role::DistressButton, seconds, "")?;
        trial.open_window(pressed.from_s);
        let (held_s, channels, unit) = (pressed.to_s - pressed.from_s, watched(trial, Band::Dsc), trial.unit().clone());
        let is_call = |heard: &Heard| matches!(heard.content, Content::Dsc(_)) && !unit.disowns(heard);
        let from_s = self.from_s;
        if trial
            .bench()
            .wait_for(pressed.to_s + wait_s, |timeline| timeline.heard_on(&channels, from_s).any(is_call))?
        {
            return Ok(Some(held_s + pressed.timing_s));
        }
        let all = Band::Dsc.channels(&unit);
        trial.expect_silence(&all, 0.0, is_call)?;
        self.silent_s = self.silent_s.max(held_s - pressed.timing_s);
        self.timing_s = self.timing_s.min(pressed.timing_s);
        Ok(None)
    }

    fn climb(&mut self, trial: &mut Trial) -> Result<Option<f64>, Stop> {
        let limit = trial.limit(KEY)?;
        let edge_s = limit.low.unwrap_or_default() - limit.resolution / 2.0;
        let unwatched = Band::Dsc.channels(trial.unit()).len() - watched(trial, Band::Dsc).len();
        let (wait_s, patience_s) = (if is_vhf(trial) { 6.0 } else { BAND_S }, PATIENCE_S + BAND_S * unwatched as f64);
        let (under, over): (Vec<f64>, Vec<f64>) =
            usual_holds_s().filter(|seconds| (seconds - edge_s).abs() > 0.06).partition(|seconds| *seconds < edge_s);
        for seconds in under {
            if let alerted @ Some(_) = self.press(trial, seconds, wait_s)? {
                return Ok(alerted);
            }
        }
        // These two come as near to the limit as the relay can tell apart from it.
        let margin_s = self.timing_s.min(0.1) + OVERSHOOT_S;
        let at_edge = [(edge_s - margin_s, patience_s), (edge_s + margin_s, patience_s)];
        for (seconds, wait_s) in at_edge.into_iter().chain(over.into_iter().map(|seconds| (seconds, wait_s))) {
            if let alerted @ Some(_) = self.press(trial, seconds, wait_s)? {
                return Ok(alerted);
            }
        }
        Ok(None)
    }
}

/// Holds the button for longer and longer until an alert comes. The shortest hold lies between the last two, as the
/// relay timed them. The alert must start within 6 s of its hold, or 12 s on MF/HF, and within 15 s near the limit.
#[then("the shortest hold that sends an alert is long enough")]
fn shortest_hold(stage: &mut Stage) {
    let needs = [
        Need::Press(Role::DistressButton, FULL_HOLD_S),
        Need::Timed(Role::DistressButton),
        Need::ListenIfAble(Band::Dsc),
    ];
    stage.step(needs, |trial| {
        let mut staircase = Staircase { from_s: trial.bench().now_s(), silent_s: 0.0, timing_s: f64::INFINITY };
        let alerted_s = staircase.climb(trial)?;
        trial.open_window(staircase.from_s);
        receive_attempt(trial, 60.0)?;
        let longest_s = alerted_s.unwrap_or(FULL_HOLD_S);
        trial.judge(Measurand::of_bench(KEY, somewhere(staircase.silent_s.min(longest_s), longest_s))).map(drop)
    });
}

/// Cuts the supply, presses the button, restores the supply, and lets go that long afterwards. Relays must work both.
/// A console is silent until the power is on, so in its place the operator holds the button.
#[when(expr = "power arrives with the distress button down, which is let go {time} later")]
fn down_at_power_up(stage: &mut Stage, time: Time) {
    const BY_HAND: [(&str, &str); 2] = [
        ("let-go-of-button", "Let go of the distress button at once"),
        ("hold-button", "Press the distress button, and keep it down"),
    ];
    /// A person needs about so long to read and to let go.
    const REACTION_S: f64 = 1.5;
    let is_by_hand = stage.rig().needs_power_for(Role::DistressButton);
    let timed =
        [Role::DistressButton, Role::Power].into_iter().flat_map(|role| [Need::Switch(role), Need::Timed(role)]);
    let person = BY_HAND.map(|(key, _)| operator_need(stage.rig(), key)).into_iter().filter(|_| is_by_hand);
    stage.step(timed.chain(person), |trial| {
        let button = |trial: &mut Trial, is_down: bool| match BY_HAND[usize::from(is_down)] {
            (key, text) if is_by_hand => trial.bench().have_done(key, text).inspect(|done| _ = trial.did(*done)),
            _ => trial.switch(Role::DistressButton, is_down),
        };
        trial.switch(Role::Power, false)?;
        trial.bench().wait(5.0)?;
        button(trial, true)?;
        let powered = trial.switch(Role::Power, true)?;
        let left_s = powered.from_s + time.0 - trial.bench().now_s() - if is_by_hand { REACTION_S } else { 0.0 };
        trial.bench().wait(left_s.max(0.0))?;
        let released = button(trial, false)?;
        let (held_s, least_s) =
            (released.to_s - powered.from_s + released.timing_s, trial.limit(KEY)?.low.unwrap_or_default());
        if held_s >= least_s.max(time.0 + 0.1) {
            return Err(Stop::Trouble(format!("the button was held for up to {held_s:.2} s, not {} s", time.0)));
        }
        let start_up_s = trial.unit().start_up_s;
        trial.bench().wait(start_up_s)
    });
}
