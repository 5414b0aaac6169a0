//! The control that starts a unit's own test, and proving the cable with it.

use gmdss_rig::bench::{Need, Rig, Stop};
use gmdss_rig::runner::Trial;
use gmdss_rig::signal::Channel;

pub const DEADLINE_S: f64 = 40.0;

pub fn need(rig: &Rig) -> Need {
    let (role, seconds) = rig.unit.test_control();
    Need::Press(role, seconds)
}

/// Starts the unit's test, telling a person which channels it is for, and opens a new window.
pub fn start(trial: &mut Trial, channels: &[Channel]) -> Result<(), Stop> {
    let Need::Press(role, seconds) = need(trial.bench().rig()) else { return Ok(()) };
    let purpose =
        format!("(this one is for {})", channels.iter().map(Channel::to_string).collect::<Vec<_>>().join(", "));
    let pressed = trial.press(role, seconds, &purpose)?;
    trial.open_window(pressed.from_s);
    Ok(())
}

/// When an expected signal does not come, a test that is heard shows that the bench is not to blame.
pub fn prove_the_cable(trial: &mut Trial, channels: &[Channel]) -> Result<(), Stop> {
    let Need::Press(role, seconds) = need(trial.bench().rig()) else { return Ok(()) };
    let was_just_tried = trial.timeline().was_pressed(role);
    if trial.has_heard_unit_through(channels) || was_just_tried || !trial.bench().can_work(role) {
        return Ok(());
    }
    let pressed = trial.bench().press(role, seconds, "(to check the cable)")?;
    trial
        .bench()
        .wait_for(pressed.to_s + DEADLINE_S, |timeline| {
            timeline.heard_on(channels, pressed.from_s).any(|heard| heard.damage().is_none())
        })
        .map(drop)
}
