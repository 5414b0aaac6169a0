//! What a 406 MHz burst's message says.

use gmdss_rig::bench::Heard;
use gmdss_rig::protocol::Position;
use gmdss_rig::protocol::beacon::BeaconMessage;

pub fn is_distress(heard: &Heard) -> bool {
    heard.beacon().is_some_and(|message| {
        message.self_test() == Some(false)
            && !matches!(message, BeaconMessage::Second(second) if second.is_cancellation())
    })
}

pub fn position_of(burst: &Heard) -> Option<Position> {
    burst.beacon()?.position()
}

pub fn has_position(heard: &Heard) -> bool {
    is_distress(heard) && position_of(heard).is_some()
}

/// A number among the fields of a burst's message.
pub fn field(burst: &Heard, name: &str) -> Option<u64> {
    burst.beacon()?.fields().get(name)?.as_u64()
}

pub fn altitude_m(burst: &Heard) -> Option<f64> {
    burst.beacon()?.fields().get("altitude_m")?.as_f64()
}

pub fn is_user_location(burst: &Heard) -> bool {
    matches!(burst.beacon(), Some(BeaconMessage::First(message)) if message.is_user_protocol())
}
