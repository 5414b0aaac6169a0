//! Power, and any role by name.

use cucumber::{given, when};
use gmdss_rig::bench::{Bench, Moment, Need, Rig, Role, Stop};
use gmdss_rig::runner::{Stage, Trial};

use super::parameters::{Named, Time};

/// The need for a role that a bench may do without, such as the power of a beacon with its own battery.
pub fn if_wired(rig: &Rig, role: Role) -> Option<Need> {
    rig.has(role).then_some(Need::Switch(role))
}

/// Switches a role if the rig file has it.
pub fn switch_if_wired(trial: &mut Trial, role: Role, on: bool) -> Result<(), Stop> {
    if trial.bench().rig().has(role) { trial.switch(role, on).map(drop) } else { Ok(()) }
}

pub fn start_up(trial: &mut Trial) -> Result<(), Stop> {
    switch_if_wired(trial, Role::Power, true)?;
    let start_up_s = trial.unit().start_up_s;
    trial.bench().wait(start_up_s)
}

pub fn interrupt_supply(trial: &mut Trial, seconds: f64) -> Result<(), Stop> {
    trial.switch(Role::Power, false)?;
    trial.bench().wait(seconds)?;
    start_up(trial)
}

/// Ends a radio's alert, and restarts it. Some radios would resume an alert that had only been cut off.
pub fn restart_idle(trial: &mut Trial) -> Result<(), Stop> {
    trial.restart_idle(|trial| interrupt_supply(trial, 2.0))
}

/// Powers the unit, if the rig has a power switch, and waits for it to start. Every other role is off.
#[given("the beacon is armed in its bracket")]
#[given("the beacon is ready")]
#[given("the device is ready")]
#[given("the radio is on and ready")]
#[given("the SART is ready")]
#[given("the unit is ready")]
fn is_ready(stage: &mut Stage) {
    stage.step(if_wired(stage.rig(), Role::Power), start_up);
}

/// The rig file must say `containment: screened`, as a beacon with a ship's coding is about to be started.
#[given("the bench is screened")]
fn is_screened(stage: &mut Stage) {
    stage.step((!stage.rig().is_screened()).then(|| Need::Missing("containment: screened".into())), |_| Ok(()));
}

/// Switches the power off for that long and on again, and waits for the unit to start.
#[when(expr = "its supply is interrupted for {time}")]
fn supply_interrupted(stage: &mut Stage, time: Time) {
    stage.step([Need::Switch(Role::Power), Need::Provocation], |trial| interrupt_supply(trial, time.0));
}

/// Works a role that the rig file names itself, which counts as starting an alert.
fn work_own(stage: &mut Stage, name: &str, work: impl FnOnce(&mut Bench) -> Result<Moment, Stop>) {
    if stage.rig().own_roles().any(|own| own == name) {
        stage.step([Need::Alert], |trial| work(trial.bench()).map(|moment| _ = trial.did(moment)));
    } else {
        stage.refuse(format!("there is no role {name}, among the rig's own or in the rig file's switches"));
    }
}

/// Switches any role on, even one that only the rig file names.
#[when(expr = "the {role} role is switched on")]
fn role_on(stage: &mut Stage, role: Named) {
    match role {
        Named::Known(role) => stage.step([Need::Switch(role)], |trial| trial.switch(role, true).map(drop)),
        Named::Own(name) => work_own(stage, &name, |bench| bench.switch_own(&name, true)),
    }
}

/// Switches any role off.
#[when(expr = "the {role} role is switched off")]
fn role_off(stage: &mut Stage, role: Named) {
    match role {
        Named::Known(role) => stage.step([Need::Switch(role)], |trial| trial.switch(role, false).map(drop)),
        Named::Own(name) => work_own(stage, &name, |bench| bench.switch_own(&name, false)),
    }
}

/// Holds any role on for that long.
#[when(expr = "the {role} role is held for {time}")]
fn role_held(stage: &mut Stage, role: Named, time: Time) {
    match role {
        Named::Known(role) => stage.step([Need::Press(role, time.0)], |trial| trial.press(role, time.0, "").map(drop)),
        Named::Own(name) => work_own(stage, &name, |bench| bench.press_own(&name, time.0)),
    }
}

/// Lets time pass.
#[when(expr = "the rig waits for {time}")]
fn waits(stage: &mut Stage, time: Time) {
    stage.step([], |trial| trial.bench().wait(time.0));
}
