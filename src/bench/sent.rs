//! What the rig's own source has sent.

use super::{Heard, Moment};
use crate::protocol::dsc::Sequence;
use crate::signal::Channel;

/// Something that the DSC source was given to send.
pub(super) struct Sent {
    pub moment: Moment,
    pub channel: Channel,
    pub sequence: Sequence,
}

impl Sent {
    /// Whether what a receiver heard was this.
    pub fn explains(&self, heard: &Heard) -> bool {
        let Moment { from_s, to_s, .. } = self.moment;
        match heard.call() {
            Some(call) => {
                self.sequence.calls.iter().any(|sent| call.symbols == sent.symbols) && heard.at_s < to_s + 5.0
            }
            None => heard.at_s > from_s - 1.0 && heard.at_s < to_s - 0.1 && heard.until_s() < to_s + 1.0,
        }
    }
}
