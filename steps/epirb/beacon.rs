//! Handling a beacon or a SART.

use cucumber::when;
use gmdss_rig::bench::{Instruction, Need, Rig, Role, Stop};
use gmdss_rig::runner::{Stage, Trial};

use super::parameters::Time;
use super::switches::{if_wired, switch_if_wired};

/// How soon after it is switched off a unit must be silent. A burst under way may finish.
const STOPPING_S: f64 = 2.0;

/// Takes an EPIRB out of its bracket, or arms a man-overboard device. Its water contacts stay dry.
#[when("it is armed and kept dry")]
#[when("it is lifted out and kept dry")]
fn lifted(stage: &mut Stage) {
    stage.step([Need::Switch(Role::Release)], |trial| trial.switch(Role::Release, true).map(drop));
}

/// Dries its water contacts.
#[when("it is dried")]
fn dried(stage: &mut Stage) {
    stage.step([Need::Switch(Role::Water)], |trial| trial.switch(Role::Water, false).map(drop));
}

/// Wets its water contacts, wherever it is.
#[when("it is put in water")]
#[when("it is drenched in its bracket")]
fn wetted(stage: &mut Stage) {
    stage.step([Need::Switch(Role::Water)], |trial| trial.switch(Role::Water, true).map(drop));
}

pub fn float_free(trial: &mut Trial) -> Result<(), Stop> {
    trial.switch(Role::Release, true)?;
    trial.switch(Role::Water, true).map(drop)
}

/// Takes it out of its bracket and wets it.
#[when("it floats free")]
fn floats_free(stage: &mut Stage) {
    stage.step([Need::Switch(Role::Release), Need::Switch(Role::Water)], float_free);
}

pub fn by_hand(rig: &Rig) -> Vec<Need> {
    std::iter::once(Need::Switch(Role::Activate)).chain(if_wired(rig, Role::SwitchCover)).collect()
}

pub fn switch_on(trial: &mut Trial) -> Result<(), Stop> {
    switch_if_wired(trial, Role::SwitchCover, true)?;
    trial.switch(Role::Activate, true).map(drop)
}

/// Opens the cover, if the rig has one, and switches the activator on.
#[when("it is switched on by hand")]
fn switched_on(stage: &mut Stage) {
    stage.step(by_hand(stage.rig()), switch_on);
}

/// Switches the activator off. Later checks start 2 s after that.
#[when("it is switched off by hand")]
fn switched_off(stage: &mut Stage) {
    stage.step([Need::Switch(Role::Activate)], |trial| stop(trial, &[Role::Activate]));
}

/// Dries it and stows it. Later checks start 2 s after that.
#[when("it is dried and put back in its bracket")]
fn stowed(stage: &mut Stage) {
    stage.step([Need::Switch(Role::Release), Need::Switch(Role::Water)], |trial| {
        stop(trial, &[Role::Water, Role::Release])
    });
}

pub fn stop(trial: &mut Trial, roles: &[Role]) -> Result<(), Stop> {
    for role in roles {
        trial.switch(*role, false)?;
    }
    trial.open_window(trial.last_action().to_s + STOPPING_S);
    Ok(())
}

/// Starts it by whichever means the rig has: by hand, or else by floating it free.
#[when("it is activated")]
fn activated(stage: &mut Stage) {
    if is_started_by_floating(stage.rig()) { floats_free(stage) } else { switched_on(stage) }
}

/// Undoes "it is activated".
#[when("it is deactivated")]
fn deactivated(stage: &mut Stage) {
    if is_started_by_floating(stage.rig()) { stowed(stage) } else { switched_off(stage) }
}

pub fn is_started_by_floating(rig: &Rig) -> bool {
    let can_float = rig.is_automatic(Role::Water) && rig.is_automatic(Role::Release)
        || rig.has(Role::Water) && !rig.has(Role::Activate);
    can_float && !rig.is_automatic(Role::Activate)
}

/// Opens the cover of the activator.
#[when("the switch cover is opened")]
fn cover_opened(stage: &mut Stage) {
    stage.step([Need::Switch(Role::SwitchCover)], |trial| trial.switch(Role::SwitchCover, true).map(drop));
}

/// Closes the cover of the activator.
#[when("the switch cover is closed")]
fn cover_closed(stage: &mut Stage) {
    stage.step([Need::Switch(Role::SwitchCover)], |trial| trial.switch(Role::SwitchCover, false).map(drop));
}

/// Has a person try a control under its cover, since a relay across the switch would get past a cover with no actuator.
pub fn try_by_hand(stage: &mut Stage) {
    stage.step([gmdss_rig::bench::operator_need(stage.rig(), Instruction::TryWithCoverShut.key())], |trial| {
        trial.bench().instruct(Instruction::TryWithCoverShut).map(|moment| _ = trial.did(moment))
    });
}

/// Switches the activator on, and leaves it so, without opening its cover. With no cover actuator, a person tries it.
#[when("the activator is worked with its cover shut")]
fn worked_under_cover(stage: &mut Stage) {
    if stage.rig().is_automatic(Role::SwitchCover) {
        stage.step([Need::Switch(Role::Activate)], |trial| trial.switch(Role::Activate, true).map(drop));
    } else {
        try_by_hand(stage);
    }
}

/// Gives it back its GNSS signal.
#[when("its GNSS signal is restored")]
fn gnss_restored(stage: &mut Stage) {
    stage.step([Need::Switch(Role::GnssBlocked)], |trial| trial.switch(Role::GnssBlocked, false).map(drop));
}

/// Removes its GNSS signal.
#[when("its GNSS signal is removed")]
fn gnss_removed(stage: &mut Stage) {
    stage.step([Need::Switch(Role::GnssBlocked)], |trial| trial.switch(Role::GnssBlocked, true).map(drop));
}

/// What "it is activated" needs.
pub fn activation_needs(rig: &Rig) -> Vec<Need> {
    if is_started_by_floating(rig) {
        vec![Need::Switch(Role::Release), Need::Switch(Role::Water)]
    } else {
        by_hand(rig)
    }
}

pub fn activate(trial: &mut Trial) -> Result<(), Stop> {
    if is_started_by_floating(trial.bench().rig()) { float_free(trial) } else { switch_on(trial) }
}

pub fn deactivate(trial: &mut Trial) -> Result<(), Stop> {
    let is_afloat = is_started_by_floating(trial.bench().rig());
    stop(trial, if is_afloat { &[Role::Water, Role::Release] } else { &[Role::Activate] })
}

/// Deactivates it, waits, and activates it again. Later checks start from then.
#[when(expr = "it is started again after {time} off")]
fn restarted(stage: &mut Stage, time: Time) {
    stage.step(activation_needs(stage.rig()), |trial| restart(trial, time.0));
}

pub fn restart(trial: &mut Trial, off_s: f64) -> Result<(), Stop> {
    deactivate(trial)?;
    trial.bench().wait(off_s)?;
    super::listening::start_afresh(trial);
    activate(trial)
}

/// Switches its remote activator on, leaving it in its bracket.
#[when("it is started from its remote control")]
fn started_remotely(stage: &mut Stage) {
    stage.step([Need::Switch(Role::RemoteActivate)], |trial| trial.switch(Role::RemoteActivate, true).map(drop));
}

/// Presses and then holds the self-test control, and works whichever means of starting it was not used and is wired.
#[when("its other controls are worked")]
fn other_controls(stage: &mut Stage) {
    const HELD_S: f64 = 30.0;
    stage.step([Need::Press(Role::SelfTest, HELD_S)], |trial| {
        let hold_s = trial.unit().self_test_hold_s;
        for seconds in [hold_s, HELD_S] {
            trial.press(Role::SelfTest, seconds, "")?;
            trial.bench().wait(HELD_S)?;
        }
        for role in [Role::SwitchCover, Role::Activate, Role::Release, Role::Water] {
            if trial.bench().can_work(role) && trial.bench().rig().has(role) {
                trial.switch(role, true)?;
            }
        }
        Ok(())
    });
}
