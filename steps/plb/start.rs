//! Seeing that a PLB has started.

use cucumber::when;
use gmdss_rig::bench::{Band, Need};
use gmdss_rig::runner::Stage;

use super::bursts;

/// A second receiver, if there is one, listens on 121.5 MHz from before the start. One that is tuned there later may take
/// an unbroken homer for its own background.
#[when("its first burst has been received, with a receiver ready for its homer")]
fn first_burst(stage: &mut Stage) {
    stage.step([bursts::LISTEN, Need::ListenIfAble(Band::Homer)], |trial| bursts::receive(trial, 1));
}
