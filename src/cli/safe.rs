//! `safe`

use super::{Exit, print};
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
            format!("{role}: by hand. {}", role.instruction(false))
        });
    }
    Ok(0)
}
