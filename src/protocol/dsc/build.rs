//! Composing the calls that the rig and its virtual radios send.

use super::call::{Call, Distress, check_character};
use super::expansion::Expansion;
use super::field::{encode_position, id_symbols};
use super::symbol::*;
use crate::protocol::{Mmsi, Position};

/// The identity under which the rig plays a coast station, unless the rig file gives another. Country 999 is unassigned.
pub const COAST_STATION: Mmsi = Mmsi(9_990_001);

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

    /// A test call, or its acknowledgement.
    pub fn test(sender: Mmsi, address: Mmsi, is_answer: bool) -> Self {
        let body = [&id_symbols(address)[..], &[SAFETY], &id_symbols(sender), &[TEST], &[NONE; 7]].concat();
        Self::compose(INDIVIDUAL, &body, if is_answer { ACK_GIVEN } else { ACK_WANTED })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::dsc::Kind;
    use proptest::prelude::*;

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
    fn an_automatic_call_gives_its_number() {
        let body = [0, 23, 20, 0, 10, 100, 23, 51, 23, 45, 60, 101, 126, 90, 0, 26, 105, 1, 23, 45];
        let call = Call::compose(AUTOMATIC, &body, ACK_WANTED);
        assert_eq!(call.fields().get("telephone").unwrap(), "12345");
        assert_eq!(call.fields().get("receive").unwrap(), "VHF channel 26");
        assert!(call.problems(true, 16).is_empty());
    }
}
