//! Composing the calls that the rig and its virtual radios send.

use super::call::{Call, Distress};
use super::expansion::Expansion;
use super::field::{check_character, encode_position, id_symbols};
use super::symbol::*;
use crate::protocol::{Mmsi, Position};

/// The identity under which the rig plays a coast station, unless the rig file gives another. Country 999 is unassigned.
pub const COAST_STATION: Mmsi = Mmsi(9_990_001);

/// Telephony, and 2045 kHz both ways.
const MF_SPEECH: [u8; 8] = [109, NONE, 2, 4, 50, 2, 4, 50];

impl Call {
    /// Any call, from its format, body and end.
    pub fn compose(format: u8, body: &[u8], end: u8) -> Self {
        let mut symbols = [&[format, format], body, &[end]].concat();
        symbols.push(check_character(&symbols[1..]));
        Self { symbols, expansion: None }
    }

    /// A distress alert. A fix comes with its UTC hour and minute, and adds an expansion.
    pub fn alert(sender: Mmsi, nature: u8, fix: Option<(Position, (u8, u8))>, on_vhf: bool) -> Self {
        let encoded = fix.map(|(position, time)| (encode_position(position), time));
        let (position, (hour, minute)) = encoded.map_or(([99; 5], (88, 88)), |((whole, _), time)| (whole, time));
        let body = [&id_symbols(sender)[..], &[nature], &position, &[hour, minute, if on_vhf { 100 } else { 109 }]];
        let expansion = encoded.map(|((_, fractions), _)| Expansion::of_position(fractions, END));
        Self { expansion, ..Self::compose(DISTRESS, &body.concat(), END) }
    }

    /// The same call without its expansion.
    pub fn unexpanded(&self) -> Self {
        Self { symbols: self.symbols.clone(), expansion: None }
    }

    fn about(&self, sender: Mmsi, telecommand: u8, casualty: Mmsi) -> Self {
        let Distress(information) = self.distress().unwrap_or(Distress([107, 99, 99, 99, 99, 99, 88, 88, 100]));
        let body = [&[DISTRESS], &id_symbols(sender)[..], &[telecommand], &id_symbols(casualty), &information].concat();
        Self { expansion: self.expansion.clone(), ..Self::compose(ALL_SHIPS, &body, END) }
    }

    /// An acknowledgement of this alert. When `sender` is the casualty, that is a self-cancel.
    pub fn acknowledgement(&self, sender: Mmsi, casualty: Mmsi) -> Self {
        self.about(sender, DISTRESS_ACK, casualty)
    }

    /// A relay of this alert to all ships.
    pub fn relay(&self, sender: Mmsi, casualty: Mmsi) -> Self {
        self.about(sender, RELAY, casualty)
    }

    /// The same distress call with another symbol for the communication that is to follow.
    pub fn followed_by(&self, subsequent: u8) -> Self {
        let mut body = self.body().to_vec();
        body.last_mut().into_iter().for_each(|last| *last = subsequent);
        Self { expansion: self.expansion.clone(), ..Self::compose(self.format(), &body, self.end().unwrap_or(END)) }
    }

    fn addressed(&self, sender: Mmsi, casualty: Mmsi, (format, address): (u8, Mmsi), end: u8) -> Self {
        let body = [&id_symbols(address)[..], self.relay(sender, casualty).body()].concat();
        let expansion = self.expansion.as_ref().map(|expansion| expansion.with_end(end));
        Self { expansion, ..Self::compose(format, &body, end) }
    }

    /// A relay of this alert to one ship or to a group, by the casualty itself.
    pub(crate) fn own_relay(&self, casualty: Mmsi, address: Mmsi) -> Self {
        let (format, end) = if address.is_group() { (GROUP, END) } else { (INDIVIDUAL, ACK_WANTED) };
        self.addressed(casualty, casualty, (format, address), end)
    }

    /// An acknowledgement of this relay, in the relay's own format.
    pub fn relay_acknowledgement(&self, sender: Mmsi, casualty: Mmsi, address: Mmsi) -> Self {
        self.addressed(sender, casualty, (if self.is_to_a_group() { GROUP } else { INDIVIDUAL }, address), ACK_GIVEN)
    }

    /// A test call, or its acknowledgement.
    pub fn test(sender: Mmsi, address: Mmsi, is_answer: bool) -> Self {
        let body = [&id_symbols(address)[..], &[SAFETY], &id_symbols(sender), &[TEST], &[NONE; 7]].concat();
        Self::compose(INDIVIDUAL, &body, if is_answer { ACK_GIVEN } else { ACK_WANTED })
    }

    /// A request for a station's position.
    pub fn position_request(sender: Mmsi, address: Mmsi) -> Self {
        let body = [&id_symbols(address)[..], &[SAFETY], &id_symbols(sender), &[POSITION], &[NONE; 7]].concat();
        Self::compose(INDIVIDUAL, &body, ACK_WANTED)
    }

    /// The answer to one, with the hour and minute of the fix.
    pub(crate) fn position_reply(
        sender: Mmsi,
        address: Mmsi,
        (position, (hour, minute)): (Position, (u8, u8)),
    ) -> Self {
        let head = [&id_symbols(address)[..], &[SAFETY], &id_symbols(sender), &[POSITION, NONE]].concat();
        Self::compose(INDIVIDUAL, &[&head[..], &encode_position(position).0, &[NONE, hour, minute]].concat(), ACK_GIVEN)
    }

    /// A call to one station, routine or urgent, that proposes speech on channel 6 or 2045 kHz.
    pub fn individual(sender: Mmsi, address: Mmsi, is_urgent: bool, on_vhf: bool) -> Self {
        let category = if is_urgent { URGENCY } else { ROUTINE };
        let speech = if on_vhf { [100, NONE, 90, 0, 6, NONE, NONE, NONE] } else { MF_SPEECH };
        let body = [&id_symbols(address)[..], &[category], &id_symbols(sender), &speech].concat();
        Self::compose(INDIVIDUAL, &body, ACK_WANTED)
    }

    /// An MF/HF urgency call to the ships in a square of ten degrees about a place.
    pub fn urgency_to_area(sender: Mmsi, middle: Position) -> Self {
        let (north, west) = ((middle.lat + 5.0).round().min(90.0), (middle.lon - 5.0).round().max(-180.0));
        let quadrant = 2 * u8::from(north < 0.0) + u8::from(west < 0.0);
        let (lat, lon) = (north.abs() as u8, west.abs() as u8);
        let area = [quadrant * 10 + lat / 10, lat % 10 * 10 + lon / 100, lon % 100, 10, 10];
        Self::compose(AREA, &[&area[..], &[URGENCY], &id_symbols(sender), &MF_SPEECH].concat(), END)
    }

    /// A relay to one station, for a ship of which nothing is known.
    pub(crate) fn blank_relay(sender: Mmsi, address: Mmsi, on_vhf: bool) -> Self {
        let about = [107, 99, 99, 99, 99, 99, 88, 88, if on_vhf { 100 } else { 109 }];
        let body = [&id_symbols(address)[..], &[DISTRESS], &id_symbols(sender), &[RELAY], &[NONE; 5], &about].concat();
        Self::compose(INDIVIDUAL, &body, ACK_WANTED)
    }

    /// The same call with a wrong error-check character.
    pub fn with_wrong_check(mut self) -> Self {
        if let Some(check) = self.symbols.last_mut() {
            *check ^= 1;
        }
        self
    }

    /// The same call under another format, with the check character to match.
    pub fn with_format(&self, format: u8) -> Self {
        Self::compose(format, self.body(), self.end().unwrap_or(END))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::protocol::dsc::Kind;

    proptest! {
        #![proptest_config(crate::protocol::seeded())]
        #[test]
        fn a_cancel_mirrors_its_alert(number in 201_000_000..775_000_000u32, lat in -90.0..90.0, lon in -180.0..180.0) {
            let (ship, position) = (Mmsi(number), Position { lat, lon });
            let alert = Call::alert(ship, 109, Some((position, (23, 59))), true);
            let cancel = alert.acknowledgement(ship, ship);
            prop_assert_eq!((alert.kind(), cancel.kind()), (Kind::DistressAlert, Kind::SelfCancel));
            prop_assert_eq!((cancel.casualty(), cancel.distress()), (Some(ship), alert.distress()));
            prop_assert!(cancel.position().unwrap().distance_m(position) < 0.2);
            prop_assert!(alert.problems(true, 16).is_empty() && cancel.problems(true, 16).is_empty());
            prop_assert_eq!(alert.acknowledgement(COAST_STATION, ship).kind(), Kind::DistressAck);
        }

        #[test]
        fn any_body_is_explained(format in prop::sample::select(&FORMATS[..]), body in prop::collection::vec(0..128u8, 0..40)) {
            let call = Call::compose(format, &body, END);
            prop_assert!(call.fields().get("format").is_some());
            prop_assert!(body.len() >= 14 || !call.problems(true, 16).is_empty());
        }
    }

    #[test]
    fn the_calls_that_try_a_radio_are_well_formed() {
        let (ship, place) = (Mmsi(235_123_456), Position { lat: 50.5, lon: -1.25 });
        let area = Call::urgency_to_area(COAST_STATION, place);
        assert_eq!(area.fields().get("area").unwrap(), "from 56°N 006°W, 10° south by 10° east");
        assert_eq!([place, Position { lat: 45.9, ..place }].map(|place| area.is_for_area_with(place)), [true, false]);
        for (call, kind) in [
            (area, Kind::Area),
            (Call::position_request(COAST_STATION, ship), Kind::PositionRequest),
            (Call::position_reply(ship, COAST_STATION, (place, (1, 2))), Kind::PositionReply),
            (Call::individual(COAST_STATION, ship, true, false), Kind::Individual),
            (Call::blank_relay(ship, COAST_STATION, false), Kind::DistressRelay),
        ] {
            assert_eq!((call.kind(), call.problems(false, 16)), (kind, Vec::new()));
        }
    }

    /// The symbols are those of the rows for class M in Tables A1-4.3 and A1-4.4.
    #[rstest::rstest]
    #[case::ship(235_123_456, [120, 120, 23, 51, 23, 45, 60], 117)]
    #[case::group(23_512_345, [114, 114, 2, 35, 12, 34, 50], 127)]
    fn a_closed_loop_has_the_rows_of_its_tables(#[case] address: u32, #[case] head: [u8; 7], #[case] end: u8) {
        let (device, own) = (Mmsi(972_011_234), [97, 20, 11, 23, 40]);
        let relay = Call::alert(device, 110, None, true).followed_by(126).own_relay(device, Mmsi(address));
        let rest = [&[112][..], &own, &[112], &own, &[110, 99, 99, 99, 99, 99, 88, 88, 126, end]].concat();
        assert_eq!(relay.symbols[..relay.symbols.len() - 1], [&head[..], &rest].concat());
        let answer = relay.relay_acknowledgement(Mmsi(235_123_456), device, device);
        assert_eq!(
            (answer.kind(), answer.casualty(), answer.symbols[0]),
            (Kind::DistressRelayAck, Some(device), head[0])
        );
        assert_eq!((relay.problems(true, 16), answer.problems(true, 16)), (vec![], vec![]));
    }

    #[test]
    fn an_automatic_call_gives_its_number() {
        let body = [0, 23, 20, 0, 10, 100, 23, 51, 23, 45, 60, 101, 126, 90, 0, 26, 105, 1, 23, 45];
        let call = Call::compose(AUTOMATIC, &body, ACK_WANTED);
        assert_eq!(call.fields().get("telephone").unwrap(), "12345");
        assert_eq!(call.fields().get("receive").unwrap(), "VHF channel 26");
        assert!(call.problems(true, 16).is_empty());
    }
}
