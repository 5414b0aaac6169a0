//! What comes before the first scenario of a maker's run: preparing the unit, and seeing that it lives.

use super::observer::Observer;
use crate::bench::{Band, Bench, Need, Role, Stop};

/// A unit's own test has been heard by then.
const TEST_S: f64 = 40.0;

pub(super) const DEAD: &str = "the unit gave no sign of life; check its supply, its firmware and the cables";

/// Does something with the unit powered, from the safe state back to the safe state.
fn powered<T>(
    bench: &mut Bench,
    name: &str,
    needs: Vec<Need>,
    work: impl FnOnce(&mut Bench) -> Result<T, Stop>,
) -> Result<T, Stop> {
    let done = bench.begin(name, &[needs]).and_then(|()| {
        if bench.can_work(Role::Power) {
            bench.switch(Role::Power, true)?;
        }
        work(bench)
    });
    let ended = bench.make_safe().and(bench.end(true));
    ended.and(done)
}

pub(super) fn prepare(bench: &mut Bench, observer: &dyn Observer) -> Result<(), Stop> {
    let Some(words) = bench.rig().prepare.clone().filter(|_| bench.manner().prepares) else { return Ok(()) };
    observer.step_started("Preparing the unit");
    match powered(bench, "Preparing the unit", vec![Need::Provocation], Bench::prepare) {
        Ok(()) => bench.remarks.push(format!("The unit was first prepared by `{}`.", words.join(" "))),
        Err(Stop::NotRun(why)) => return Err(Stop::NotRun(format!("the unit was not prepared: {why}"))),
        Err(stop) if !stop.ends_the_run() => {
            return Err(Stop::Trouble(format!("the unit could not be prepared: {stop}")));
        }
        Err(stop) => return Err(stop),
    }
    Ok(())
}

pub(super) enum Life {
    Shown,
    /// The bench has no way to start the unit's own test, or only that test is broken.
    Unknown,
    /// With the line that its console printed.
    Crashed(String),
}

pub(super) fn find_life(bench: &mut Bench, observer: &dyn Observer) -> Result<Life, Stop> {
    let unit = bench.rig().unit.clone();
    let (role, hold_s) = unit.test_control();
    let needs = vec![Need::Press(role, hold_s), Need::ListenIfAble(Band::Every)];
    let can_test = bench.rig().is_automatic(role) && bench.obstacles(std::slice::from_ref(&needs)).is_empty();
    let on_the_console = Role::ALL.into_iter().find(|role| bench.rig().is_on_the_console(*role));
    if !can_test && (on_the_console.is_none() || !bench.obstacles(&[vec![Need::Switch(Role::Power)]]).is_empty()) {
        return Ok(Life::Unknown);
    }
    observer.step_started("Looking for a sign of life");
    let found = powered(bench, "A sign of life", if can_test { needs } else { Vec::new() }, |bench| {
        bench.wait(unit.start_up_s)?;
        on_the_console.map(|role| bench.switch(role, false)).transpose()?;
        if can_test {
            bench
                .watch(&[Band::Calling.channels(&unit), Band::Every.channels(&unit)][usize::from(!unit.is_radio())])?;
            let pressed = bench.press(role, hold_s, "")?;
            return bench.wait_for(pressed.to_s + TEST_S, |timeline| timeline.shows_life()).map(Some);
        }
        Ok(None)
    });
    let crash = bench.timeline().crash().filter(|_| found.as_ref().err().is_none_or(|stop| !stop.ends_the_run()));
    match (found, crash) {
        (_, Some(line)) => Ok(Life::Crashed(line.clone())),
        (Ok(Some(true)), _) => Ok(Life::Shown),
        // A console that has answered shows that the firmware runs, so the scenarios must judge its silent test.
        (Ok(Some(false)), _) if on_the_console.is_none() => Err(Stop::Trouble(DEAD.into())),
        (Ok(_), _) => Ok(Life::Unknown),
        (Err(Stop::Trouble(why)), _) => Err(Stop::Trouble(format!("{DEAD} ({why})"))),
        (Err(stop), _) => Err(stop),
    }
}
