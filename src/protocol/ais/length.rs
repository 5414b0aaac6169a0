//! How long each type of message is (ITU-R M.1371 Annex 8).

use super::AisMessage;

impl AisMessage {
    /// The fewest bits that a message of its type has.
    fn least_bits(&self) -> usize {
        match self.kind() {
            1..=4 | 9 | 11 | 18 | 22 => 168,
            5 => 424,
            6 | 15 => 88,
            7 | 10 | 12 | 13 | 20 => 72,
            8 => 56,
            16 | 27 => 96,
            17 => 80,
            19 => 312,
            21 => 272,
            23 => 160,
            24 if self.0.get(39, 40) == 0 => 160,
            24 => 168,
            26 => 60,
            _ => 40,
        }
    }

    /// In what way it is too short for its type, if it is.
    pub(crate) fn shortfall(&self) -> Option<String> {
        let (kind, bits, least) = (self.kind(), self.0.len(), self.least_bits());
        (bits < least).then(|| {
            format!("it is cut short: message {kind} has {least} bits, but this has {bits}, and the fields after those are missing")
        })
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::super::{Motion, Particulars};
    use super::*;
    use crate::protocol::{Mmsi, Position};

    fn cut(message: AisMessage, bits: usize) -> AisMessage {
        AisMessage(message.0.slice(1, bits))
    }

    #[rstest]
    #[case(168, true, 7)]
    #[case(138, true, 60)]
    #[case(116, true, 60)]
    #[case(115, false, 60)]
    fn a_short_report_gives_the_fields_that_are_whole(
        #[case] bits: usize,
        #[case] is_placed: bool,
        #[case] second: u8,
    ) {
        let position = Some(Position { lat: 10.5, lon: -20.25 });
        let motion = Motion { position, time_stamp: 7, ..Motion::default() };
        let message = cut(AisMessage::with_motion(1, Mmsi(201_000_001), motion), bits);
        let read = message.motion_so_far().unwrap();
        assert_eq!((read.position, read.time_stamp), (position.filter(|_| is_placed), second));
        assert_eq!((message.shortfall().is_some(), message.motion().is_none()), (bits < 168, bits < 168));
    }

    #[rstest]
    #[case(424, true, true)]
    #[case(330, true, false)]
    #[case(180, true, false)]
    #[case(150, false, false)]
    fn half_of_a_name_is_no_name(#[case] bits: usize, #[case] has_name: bool, #[case] has_destination: bool) {
        let (name, destination) = (Some("LONG NAME".into()), Some("SOME HARBOUR".into()));
        let ship = Particulars { name, destination, ..Particulars::default() };
        let read = cut(AisMessage::with_particulars(Mmsi(201_000_001), &ship), bits).particulars_so_far().unwrap();
        assert_eq!(read.name, ship.name.filter(|_| has_name));
        assert_eq!(read.destination, ship.destination.filter(|_| has_destination));
    }
}
