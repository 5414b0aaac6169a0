//! A virtual radio's watch receiver: which calls it accepts, and what it shows and sounds for them.

use crate::protocol::dsc::{Call, Kind};
use crate::protocol::{Mmsi, Position, nmea};
use crate::signal::{Channel, Content, Transmission};
use crate::sim::Surroundings;
use crate::sim::faults::Fault;

/// On MF/HF the alarm is for casualties this near: 500 nautical miles.
const ALARM_RANGE_M: f64 = 926_000.0;

#[derive(Default)]
pub(super) struct Watch {
    /// Each different call that it holds.
    calls: Vec<Call>,
    /// The band of the alert that it is handling.
    pub handling: Option<Channel>,
    /// Whether a call was taken, and whether it sounded the alarm, since someone last looked.
    has_taken: bool,
    has_sounded: bool,
}

impl Watch {
    /// The call, if the radio takes it for a sound one.
    pub fn accept<'a>(&self, heard: &'a Transmission, world: &Surroundings) -> Option<&'a Call> {
        let Content::Dsc(call) = &heard.content else { return None };
        let is_scanned = self.handling.is_none_or(|band| band == heard.channel || !world.has(Fault::StopsScanning));
        let is_sound = if heard.damage().is_some() {
            call.kind() == Kind::Test && world.has(Fault::AnswersBadCheck)
                || call.kind() == Kind::DistressAck && world.has(Fault::TakesDamagedAck)
        } else {
            let is_read_twice = heard.readings.get("formats_read").is_some_and(|count| count.value == 2.0);
            (is_read_twice || call.address().is_some() || world.has(Fault::ReadsFormatOnce))
                && (heard.repaired_bits == 0 || !world.has(Fault::NeedsBothCopies))
        };
        (is_sound && is_scanned).then_some(call)
    }

    /// Logs and reports a call, and sounds the alarm if that is due. `place` is where the radio takes itself to be.
    pub fn take(
        &mut self,
        call: &Call,
        channel: Channel,
        own: Mmsi,
        place: Option<Position>,
        world: &mut Surroundings,
    ) {
        if call.address().is_some_and(|address| address != own) {
            return;
        }
        let is_new = !self.calls.iter().any(|held| held.unexpanded() == call.unexpanded());
        let is_near = |place: Position| match call.kind() {
            Kind::Area => call.is_for_area_with(place),
            _ => call
                .position()
                .is_none_or(|casualty| casualty.distance_m(place) < ALARM_RANGE_M || casualty.lat.abs() > 70.0),
        };
        self.has_taken = true;
        self.has_sounded |=
            is_new && call.kind() != Kind::Test && (channel == Channel::VHF_70 || place.is_none_or(is_near));
        self.calls.extend(is_new.then(|| call.clone()));
        if call.kind() == Kind::DistressAlert {
            self.handling.get_or_insert(channel);
        }
        let misreported = call
            .sender()
            .filter(|_| call.kind() == Kind::DistressRelay && world.has(Fault::MisreportsRelay))
            .map(|sender| call.relay(sender, sender));
        let lines = nmea::report_call(
            if channel == Channel::VHF_70 { "CV" } else { "CT" },
            misreported.as_ref().unwrap_or(call),
        );
        let count = if world.has(Fault::NoDse) { 1 } else { 2 };
        world.lines.extend(lines.into_iter().take(count));
    }

    pub fn shows(&mut self, key: &str) -> Option<bool> {
        match key {
            "call-shown" => Some(std::mem::take(&mut self.has_taken)),
            "call-ignored" => Some(!std::mem::take(&mut self.has_taken)),
            "shown-as-cancel" => Some(self.calls.last().is_some_and(|call| call.kind() == Kind::SelfCancel)),
            "seven-procedures" => Some(self.calls.len() >= 7),
            _ if key.starts_with("alarm-for-") => Some(std::mem::take(&mut self.has_sounded)),
            _ if key.starts_with("no-alarm-for-") => Some(!std::mem::take(&mut self.has_sounded)),
            _ => None,
        }
    }
}
