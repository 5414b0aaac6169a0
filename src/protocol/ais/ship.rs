//! What a ship sends (ITU-R M.1371). Bits count from 1.
//!
//! ```text
//! 18, 19: 47-56 speed | 57 accuracy | 58-85 longitude | 86-112 latitude | 113-124 course | 125-133 heading | 134-139 second
//! 5:      41-70 IMO | 71-112 call sign | 113-232 name | 233-240 type | 241-270 size | 271-274 fix | 275-294 ETA
//!         295-302 draught | 303-422 destination
//! 19:     144-263 name | 264-271 type | 272-301 size
//! 24:     39-40 part | A: 41-160 name | B: 41-48 type | 91-132 call sign | 133-162 size
//! size:   9 bits to the bow | 9 to the stern | 6 to port | 6 to starboard, in metres from the GNSS antenna
//! ```

use super::{AisMessage, PositionReport, STEPS_PER_DEGREE};
use crate::protocol::{Mmsi, Position};

/// Where a station is, and how it moves. What it does not know is `None`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Motion {
    pub position: Option<Position>,
    /// Whether the position is claimed to be within 10 m.
    pub is_accurate: bool,
    pub speed_knots: Option<f64>,
    pub course_degrees: Option<f64>,
    pub heading_degrees: Option<u16>,
    /// The UTC second of the fix; 60 to 63 say that there is no current one.
    pub time_stamp: u8,
    /// Only class A has a navigational status, and a rate of turn as coded.
    pub status: Option<u8>,
    pub turn_code: Option<i8>,
}

/// The distances from the GNSS antenna to the ship's ends and sides.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Size {
    pub bow_m: u16,
    pub stern_m: u16,
    pub port_m: u16,
    pub starboard_m: u16,
}

impl Size {
    /// The length and the beam.
    pub fn overall_m(self) -> (u16, u16) {
        (self.bow_m + self.stern_m, self.port_m + self.starboard_m)
    }
}

/// A ship's static and voyage data. What a message does not have, or gives as unknown, is `None`.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Particulars {
    pub name: Option<String>,
    pub call_sign: Option<String>,
    pub imo: Option<u32>,
    pub ship_type: Option<u8>,
    pub size: Option<Size>,
    pub draught_m: Option<f64>,
    pub destination: Option<String>,
    /// The month, day, hour and minute, UTC.
    pub arrival: Option<[u8; 4]>,
}

impl AisMessage {
    /// The dynamic data in message 1, 2, 3, 18 or 19.
    pub fn motion(&self) -> Option<Motion> {
        self.motion_so_far().filter(|_| self.0.len() >= 168)
    }

    /// A field, unless the message ends before it does.
    fn whole(&self, first: usize, last: usize) -> Option<u64> {
        (last <= self.0.len()).then(|| self.0.get(first, last))
    }

    /// As much of it as a message holds that may be cut short.
    pub(crate) fn motion_so_far(&self) -> Option<Motion> {
        let is_class_a = matches!(self.kind(), 1..=3);
        if !is_class_a && !matches!(self.kind(), 18 | 19) {
            return None;
        }
        // Class B has the same fields, four bits earlier.
        let shift = if is_class_a { 4 } else { 0 };
        let number = |first: usize, last: usize| self.whole(first + shift, last + shift);
        let degrees =
            |first: usize, last: usize| self.0.get_signed(first + shift, last + shift) as f64 / STEPS_PER_DEGREE;
        Some(Motion {
            position: number(86, 112).and_then(|_| Position::checked(degrees(86, 112), degrees(58, 85))),
            is_accurate: number(57, 57) == Some(1),
            speed_knots: number(47, 56).filter(|tenths| *tenths < 1023).map(|tenths| tenths as f64 / 10.0),
            course_degrees: number(113, 124).filter(|tenths| *tenths < 3600).map(|tenths| tenths as f64 / 10.0),
            heading_degrees: number(125, 133).filter(|degrees| *degrees < 360).map(|degrees| degrees as u16),
            time_stamp: number(134, 139).unwrap_or(60) as u8,
            status: self.whole(39, 42).filter(|_| is_class_a).map(|status| status as u8),
            turn_code: self.whole(43, 50).map(|code| code as i8).filter(|code| is_class_a && *code != i8::MIN),
        })
    }

    /// Whether it is a report from a class B set that listens before it sends, and so reports less often.
    pub fn is_carrier_sense(&self) -> bool {
        self.kind() == 18 && self.0.len() >= 168 && self.0.get(142, 142) == 1
    }

    /// Whether a position report says that its slot is timed directly by UTC. Nothing for any other message.
    pub fn is_timed_by_utc(&self) -> Option<bool> {
        (matches!(self.kind(), 1..=3) && self.0.len() >= 168).then(|| self.0.get(150, 151) == 0)
    }

    /// The static and voyage data in message 5, 19 or 24.
    pub fn particulars(&self) -> Option<Particulars> {
        // Some sets leave off the last few bits.
        let is_whole = matches!(
            (self.kind(), self.0.get(39, 40), self.0.len()),
            (5, _, 420..) | (19, _, 301..) | (24, 0, 160..) | (24, 1, 162..)
        );
        self.particulars_so_far().filter(|_| is_whole)
    }

    /// As much of them as a message holds that may be cut short.
    pub(crate) fn particulars_so_far(&self) -> Option<Particulars> {
        let text = |first: usize, count: usize| {
            let is_ended = (first..).step_by(6).take(count).any(|at| self.whole(at, at + 5) == Some(0));
            let is_whole = is_ended || first + 6 * (count - 1) <= self.0.len();
            Some(self.characters(first, count)).filter(|text| is_whole && !text.is_empty())
        };
        let known = |first, last| self.whole(first, last).filter(|number| *number != 0);
        let ship_type = |first: usize| known(first, first + 7).map(|code| code as u8);
        let size = |first: usize| {
            let metres = |from: usize, width: usize| self.0.get(first + from, first + from + width - 1) as u16;
            let size =
                Size { bow_m: metres(0, 9), stern_m: metres(9, 9), port_m: metres(18, 6), starboard_m: metres(24, 6) };
            known(first, first + 29).map(|_| size)
        };
        let none = Particulars::default();
        Some(match (self.kind(), self.0.get(39, 40)) {
            (5, _) => Particulars {
                name: text(113, 20),
                call_sign: text(71, 7),
                imo: known(41, 70).map(|number| number as u32),
                ship_type: ship_type(233),
                size: size(241),
                draught_m: known(295, 302).map(|tenths| tenths as f64 / 10.0),
                destination: text(303, 20),
                arrival: Some(
                    [(275, 278), (279, 283), (284, 288), (289, 294)].map(|(first, last)| self.0.get(first, last) as u8),
                )
                .filter(|arrival| self.0.len() >= 294 && matches!(arrival, [1..=12, 1..=31, ..24, ..60])),
            },
            (19, _) => Particulars { name: text(144, 20), ship_type: ship_type(264), size: size(272), ..none },
            (24, 0) => Particulars { name: text(41, 20), ..none },
            (24, 1) => Particulars {
                ship_type: ship_type(41),
                call_sign: text(91, 7),
                // A ship's boat gives her mother ship's MMSI there.
                size: size(133).filter(|_| self.mmsi().0 / 10_000_000 != 98),
                ..none
            },
            _ => return None,
        })
    }

    /// Which part of a class B station's static data it is, if it is message 24: 0 for part A, and 1 for part B.
    pub fn static_part(&self) -> Option<u8> {
        (self.kind() == 24 && self.particulars().is_some()).then(|| self.0.get(39, 40) as u8)
    }
}

impl AisMessage {
    /// Message 1 or 3 from a class A station.
    pub(crate) fn with_motion(kind: u8, mmsi: Mmsi, motion: Motion) -> Self {
        let report = PositionReport {
            status: motion.status.unwrap_or(15),
            position: motion.position,
            time_stamp: motion.time_stamp,
            slot_timeout: 3,
        };
        let mut bits = Self::with_report(mmsi, report).0;
        let tenths = |value: Option<f64>, unknown| value.map_or(unknown, |value| (value * 10.0).round() as u64);
        bits.set(1, 6, kind.into());
        bits.set(43, 50, (motion.turn_code.unwrap_or(i8::MIN) as u8).into());
        bits.set(51, 60, tenths(motion.speed_knots, 1023));
        bits.set(61, 61, motion.is_accurate.into());
        bits.set(117, 128, tenths(motion.course_degrees, 3600));
        bits.set(129, 137, motion.heading_degrees.unwrap_or(511).into());
        Self(bits)
    }

    /// Message 18, from a class B station.
    pub(crate) fn with_class_b_motion(mmsi: Mmsi, motion: Motion, is_carrier_sense: bool) -> Self {
        let (class_a, mut bits) = (Self::with_motion(1, mmsi, motion).0, Self::header(18, mmsi, 168));
        for (first, last) in [(51, 100), (101, 143)] {
            bits.set(first - 4, last - 4, class_a.get(first, last));
        }
        bits.set(142, 142, is_carrier_sense.into());
        Self(bits)
    }

    /// The two parts of message 24, from a class B station.
    pub(crate) fn with_class_b_particulars(mmsi: Mmsi, ship: &Particulars) -> [Self; 2] {
        let whole = Self::with_particulars(mmsi, ship).0;
        // Each field's place in message 24, its place in message 5, and its length.
        let part = |number: u64, length: usize, fields: &[(usize, usize, usize)]| {
            let mut bits = Self::header(24, mmsi, length);
            bits.set(39, 40, number);
            for &(to, from, count) in fields {
                bits.set(to, to + count - 1, whole.get(from, from + count - 1));
            }
            Self(bits)
        };
        [part(0, 160, &[(41, 113, 60), (101, 173, 60)]), part(1, 168, &[(41, 233, 8), (91, 71, 42), (133, 241, 30)])]
    }

    /// Message 5.
    pub(crate) fn with_particulars(mmsi: Mmsi, ship: &Particulars) -> Self {
        let mut bits = Self::header(5, mmsi, 424);
        for (first, most, text) in [(71, 7, &ship.call_sign), (113, 20, &ship.name), (303, 20, &ship.destination)] {
            for (byte, at) in text.iter().flat_map(|text| text.bytes()).take(most).zip((first..).step_by(6)) {
                bits.set(at, at + 5, u64::from(byte & 0x3F));
            }
        }
        let (size, [month, day, hour, minute]) =
            (ship.size.unwrap_or_default(), ship.arrival.unwrap_or([0, 0, 24, 60]));
        for (first, last, value) in [
            (41, 70, ship.imo.unwrap_or(0)),
            (233, 240, ship.ship_type.unwrap_or(0).into()),
            (241, 249, size.bow_m.into()),
            (250, 258, size.stern_m.into()),
            (259, 264, size.port_m.into()),
            (265, 270, size.starboard_m.into()),
            (275, 278, month.into()),
            (279, 283, day.into()),
            (284, 288, hour.into()),
            (289, 294, minute.into()),
            (295, 302, (10.0 * ship.draught_m.unwrap_or(0.0)).round() as u32),
        ] {
            bits.set(first, last, value.into());
        }
        Self(bits)
    }
}
