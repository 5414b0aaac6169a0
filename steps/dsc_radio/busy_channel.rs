//! What a radio does when its channel is in use (ITU-R M.493 Annex 4, 3.1.8).

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need, Role, Stop};
use gmdss_rig::protocol::dsc::{Call, Kind, Sequence};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate};
use gmdss_rig::verdict::Verdict;

use super::alert::receive_attempt;
use super::coast_station::{DISTRESS_CLASS, calling_channel, other_ship, transmit};
use super::listening::{between, expect, start_afresh};
use super::radio::{alert_needs, is_vhf, send_alert};
use super::switches::restart_idle;

/// The time that the source's program is given to get on the air.
const STARTING_S: f64 = 2.0;

/// A test call to another ship, which the radio hears but has no reason to act on.
fn filler(trial: &mut Trial) -> Result<Call, Stop> {
    let rig = trial.bench().rig();
    other_ship(rig, 0).map(|ship| Call::test(rig.coast_station(), ship, false)).ok_or(Stop::Abandoned)
}

/// Keeps the channel busy for at least that long from when it returns. One whole call has gone by then, which shows that
/// the channel was busy even if the radio drowns the next.
fn occupy(trial: &mut Trial, channel: Channel, seconds: f64) -> Result<(), Stop> {
    let call = filler(trial)?;
    let call_s = Sequence::of(vec![call.clone()]).duration_s(is_vhf(trial));
    let count = ((seconds + STARTING_S) / call_s).ceil() + 1.0;
    trial.bench().broadcast(Sequence::of(vec![call; count as usize]), channel, false)?;
    trial.bench().wait(STARTING_S + call_s)?;
    start_afresh(trial);
    Ok(())
}

/// The last of the source's calls since a time, if it was on the air when the radio was worked.
fn last_filler(trial: &Trial, from_s: f64, worked_s: f64) -> Result<Heard, Stop> {
    let heard: Vec<&Heard> = trial.timeline().own_calls().filter(|heard| heard.at_s > from_s).collect();
    let last = heard.last().filter(|_| heard[0].at_s < worked_s);
    last.map(|last| Heard::clone(last))
        .ok_or(Stop::Inconclusive("the DSC source was not heard on the channel in time".into()))
}

fn key(trial: &Trial, name: &str) -> String {
    format!("{}.{name}", if is_vhf(trial) { "dsc-vhf" } else { "dsc-hf" })
}

/// Times an alert on a clear channel, restarts the radio, and times another while the source keeps the channel busy.
#[then("an alert does not wait long for a busy channel")]
fn alert_waits(stage: &mut Stage) {
    stage.step(
        [&DISTRESS_CLASS[..], &alert_needs(stage.rig()), &[Need::Timed(Role::DistressButton), Need::Provocation]]
            .concat(),
        |trial| {
            let (channel, key, call) = (calling_channel(trial)?, key(trial, "busy_wait_s"), filler(trial)?);
            transmit(trial, call)?;
            trial.bench().wait(2.0)?;
            send_alert(trial)?;
            let (first_pressed_s, timing_s) = (trial.window_s(), trial.last_action().timing_s);
            let on_clear = receive_attempt(trial, 90.0)?;
            let usual_s = on_clear.at_s - first_pressed_s;
            restart_idle(trial)?;

            // The cover is opened first, so that the time which a person takes over it does not use up the busy spell.
            super::switches::switch_if_wired(trial, Role::DistressCover, true)?;
            let (busy_from_s, longest_s) = (trial.bench().now_s(), trial.limit(&key)?.high.unwrap_or_default());
            occupy(trial, channel, usual_s + 2.0 * longest_s + 3.0)?;
            send_alert(trial)?;
            let pressed_s = trial.window_s();
            let drowned = Some("the rig's own calls may have drowned it".into());
            let on_busy = trial.doubting(drowned, |trial| receive_attempt(trial, 90.0))?;
            if last_filler(trial, busy_from_s, pressed_s + usual_s)?.until_s()
                < (pressed_s + usual_s + longest_s).min(on_busy.at_s)
            {
                trial.find(Verdict::Inconclusive, "The channel was not kept busy for long enough");
            }
            let between_alerts = between(&on_clear, &on_busy).plus(first_pressed_s - pressed_s);
            let waited = Estimate { timing: between_alerts.timing + 2.0 * timing_s, ..between_alerts };
            // Its first calls may have been lost under the source's, unless that had ended.
            let is_drowned = trial
                .timeline()
                .own_calls()
                .any(|heard| heard.damage().is_some() && (pressed_s..on_busy.at_s).contains(&heard.at_s));
            let doubt = is_drowned.then(|| "an earlier call may have been lost under the rig's own".into());
            trial.doubting(doubt, |trial| trial.judge(Measurand::new(&key, waited, &on_busy))).map(drop)
        },
    );
}

/// Has it send a test call while the source keeps the channel busy. The call must come after the channel clears.
#[then("a test call waits for a clear channel")]
fn test_call_waits(stage: &mut Stage) {
    let needs = [Need::DscSource, Need::Alert, Need::Listen(Band::Calling), Need::Press(Role::TestCall, 1.0)];
    let busy_s = if stage.rig().is_automatic(Role::TestCall) { 12.0 } else { 40.0 };
    stage.step(needs, |trial| {
        let (channel, call) = (calling_channel(trial)?, filler(trial)?);
        transmit(trial, call)?;
        let busy_from_s = trial.bench().now_s();
        occupy(trial, channel, busy_s)?;
        let pressed = trial.press(Role::TestCall, 1.0, "at once")?;
        let is_test = |heard: &Heard| heard.call().is_some_and(|call| call.kind() == Kind::Test);
        let drowned = Some("the rig's own calls may have drowned it".into());
        let sent = trial.doubting(drowned, |trial| expect(trial, &[channel], busy_s + 40.0, "test call", is_test))?;
        trial.bench().wait_for(pressed.from_s + busy_s + 15.0, |_| false)?;
        let last = last_filler(trial, busy_from_s, pressed.from_s)?;
        if last.until_s() < pressed.to_s + 2.0 {
            return Err(Stop::Inconclusive("the channel had cleared by the time that the call was ready".into()));
        }
        let waited = between(&last, &sent).plus(last.at_s - last.until_s());
        trial.judge(Measurand::new(&key(trial, "clear_wait_s"), waited, &sent)).map(drop)
    });
}
