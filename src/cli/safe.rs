//! `safe`

use super::{Exit, print};
use crate::bench::InstrumentRole;
use crate::job::{listen, rigs};

pub(super) fn safe(name: &str) -> Exit {
    let rig = rigs::find(name)?;
    super::catch_signals()?;
    let switches = listen::make_safe(&rig)?;
    for role in rig.switches.keys() {
        print(if switches.is_read_back(*role) {
            format!("{role}: off")
        } else if rig.is_automatic(*role) {
            format!("{role}: off was sent, but the board does not say that it obeyed")
        } else {
            format!("{role}: by hand. {}", rig.unit.instruction(*role, false))
        });
    }
    for name in rig.own_roles() {
        let is_read_back = switches.is_read_back(crate::rig::control::Control::Own(name));
        print(format!("{name}: {}", if is_read_back { "off" } else { "off was sent" }));
    }
    let resting = [
        (InstrumentRole::Generator, "off".to_owned()),
        (InstrumentRole::Chamber, format!("set to {} °C", rig.conditions.room_c)),
        (InstrumentRole::Supply, format!("set to {} V", rig.nominal_v().unwrap_or_default())),
    ];
    for (role, state) in resting.iter().filter(|(role, _)| rig.instrument(*role).is_some()) {
        print(if rig.drives(*role) {
            format!("{role}: {state}")
        } else {
            format!("{role}: by hand. See that it is {state}")
        });
    }
    Ok(0)
}
