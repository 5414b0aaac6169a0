//! First-generation positions (C/S T.001 A3.3): a coarse grid point in PDF-1 and an offset in PDF-2.
//!
//! ```text
//! coarse: hemisphere | whole steps | fine steps          offset: plus | minutes | seconds / 4
//! ```
//! The offset applies to the magnitude, and the hemisphere comes last.

use super::broken;
use super::fgb_protocol::{Layout, Protocol, is_cancellation};
use crate::protocol::position::signed;
use crate::protocol::{Bits, Position};

const NO_OFFSET_SECONDS: u64 = 0b1111;

/// Where latitude or longitude lies in the frame. Sizes are in arc seconds.
#[derive(Clone, Copy)]
struct Axis {
    hemisphere: usize,
    whole_bits: usize,
    whole_arcsec: u64,
    fine_bits: usize,
    fine_arcsec: u64,
    /// The offset's sign bit and the width of its minutes.
    offset: Option<(usize, usize)>,
}

fn axes(layout: Layout) -> Option<[Axis; 2]> {
    let (whole_bits, whole_arcsec, fine_bits, fine_arcsec, hemispheres, offsets) = match layout {
        Layout::None => return None,
        Layout::User => (7, 3600, 4, 240, [108, 120], [None, None]),
        Layout::Standard => (9, 900, 0, 900, [65, 75], [Some((113, 5)), Some((123, 5))]),
        Layout::National => (7, 3600, 5, 120, [59, 72], [Some((113, 2)), Some((120, 2))]),
        Layout::ReturnLink => (8, 1800, 0, 1800, [67, 76], [Some((115, 4)), Some((124, 4))]),
    };
    Some([0, 1].map(|axis| Axis {
        hemisphere: hemispheres[axis],
        whole_bits: whole_bits + axis,
        whole_arcsec,
        fine_bits,
        fine_arcsec,
        offset: offsets[axis],
    }))
}

impl Axis {
    fn last_whole(self) -> usize {
        self.hemisphere + self.whole_bits
    }

    fn fine(self, bits: &Bits) -> u64 {
        bits.get(self.last_whole() + 1, self.last_whole() + self.fine_bits)
    }

    fn coarse_arcsec(self, bits: &Bits) -> Option<f64> {
        let whole = bits.get(self.hemisphere + 1, self.last_whole());
        let is_default = bits.all(self.hemisphere + 1, self.last_whole(), true);
        (!is_default).then(|| (whole * self.whole_arcsec + self.fine(bits) * self.fine_arcsec) as f64)
    }

    fn offset_arcsec(self, bits: &Bits) -> Option<f64> {
        let (sign, width) = self.offset?;
        let seconds = bits.get(sign + width + 1, sign + width + 4);
        let size = bits.get(sign + 1, sign + width) * 60 + seconds * 4;
        (seconds != NO_OFFSET_SECONDS).then(|| signed(size as f64, !bits.bit(sign)))
    }

    fn write_coarse(self, bits: &mut Bits, negative: bool, whole: u64, fine: u64) {
        bits.set(self.hemisphere, self.hemisphere, negative.into());
        bits.set(self.hemisphere + 1, self.last_whole(), whole);
        bits.set(self.last_whole() + 1, self.last_whole() + self.fine_bits, fine);
    }

    fn write(self, bits: &mut Bits, degrees: Option<f64>) {
        let mut offset = (true, 0, NO_OFFSET_SECONDS);
        self.write_coarse(bits, false, u64::MAX, 0);
        if let Some(degrees) = degrees {
            let arcsec = degrees.abs() * 3600.0;
            let grid = (arcsec / self.fine_arcsec as f64).round() as u64 * self.fine_arcsec;
            self.write_coarse(
                bits,
                degrees < 0.0,
                grid / self.whole_arcsec,
                grid % self.whole_arcsec / self.fine_arcsec,
            );
            let rounded = (arcsec / 4.0).round() as u64 * 4;
            offset = (rounded >= grid, rounded.abs_diff(grid) / 60, rounded.abs_diff(grid) % 60 / 4);
        }
        if let Some((sign, width)) = self.offset {
            bits.set(sign, sign + width + 4, (u64::from(offset.0) << width | offset.1) << 4 | offset.2);
        }
    }
}

fn carries_offsets(bits: &Bits) -> bool {
    let protocol = Protocol::of(bits);
    let other_use = protocol.layout() == Layout::National && !bits.bit(110)
        || protocol == Protocol::EltDt && bits.get(113, 114) == 0;
    bits.len() == 144 && !other_use
}

fn degrees(bits: &Bits, with_offsets: bool) -> Option<[f64; 2]> {
    let [lat, lon] = axes(Protocol::of(bits).layout())?.map(|axis| {
        let offset = axis.offset_arcsec(bits).filter(|_| with_offsets).unwrap_or(0.0);
        Some(signed((axis.coarse_arcsec(bits)? + offset) / 3600.0, bits.bit(axis.hemisphere)))
    });
    Some([lat?, lon?]).filter(|_| !is_cancellation(bits))
}

/// The grid point of a location protocol, even one that is off the globe.
pub(super) fn coarse(bits: &Bits) -> Option<[f64; 2]> {
    degrees(bits, false).filter(|_| !bits.bit(26))
}

fn encoded(bits: &Bits) -> Option<[f64; 2]> {
    degrees(bits, carries_offsets(bits)).filter(|_| !bits.bit(26) || bits.len() == 144)
}

pub(super) fn read(bits: &Bits) -> Option<Position> {
    encoded(bits).and_then(|[lat, lon]| Position::checked(lat, lon))
}

pub(super) fn write_default_coarse(bits: &mut Bits) {
    if let Some(axes) = axes(Protocol::of(bits).layout()).filter(|_| !bits.bit(26)) {
        for axis in &axes {
            axis.write_coarse(bits, false, u64::MAX, 0);
        }
    }
}

/// Fills in the position and the flags of a beacon with its own GNSS receiver and a homer.
pub(super) fn write(bits: &mut Bits, position: Option<Position>) {
    let layout = Protocol::of(bits).layout();
    match layout {
        Layout::Standard | Layout::National => bits.set(107, 112, 0b11_0111),
        Layout::ReturnLink => bits.set(107, 114, 0b1110_0001),
        Layout::User | Layout::None => bits.set(107, 107, 1),
    }
    if let Some([lat, lon]) = axes(layout) {
        lat.write(bits, position.map(|position| position.lat));
        lon.write(bits, position.map(|position| position.lon));
    }
}

pub(super) fn problems(bits: &Bits) -> Vec<String> {
    let (protocol, long) = (Protocol::of(bits), bits.len() == 144);
    let Some(axes) = axes(protocol.layout()).filter(|_| (long || !bits.bit(26)) && !is_cancellation(bits)) else {
        return Vec::new();
    };
    let offsets = axes.map(|axis| axis.offset_arcsec(bits).filter(|_| carries_offsets(bits)));
    let mut defaults = bits.slice(1, 144);
    for axis in &axes {
        axis.write(&mut defaults, None);
    }
    let is_default = |axis: &Axis| {
        let same = |first, last| bits.get(first, last) == defaults.get(first, last);
        let offset = axis.offset.filter(|_| carries_offsets(bits));
        same(axis.hemisphere, axis.last_whole() + axis.fine_bits)
            && offset.is_none_or(|(sign, width)| same(sign, sign + width + 4))
    };
    let fixed_bits_wrong = match protocol.layout() {
        Layout::Standard => bits.get(107, 110) != 0b1101,
        Layout::National => bits.get(107, 109) != 0b110,
        _ => false,
    };
    broken([
        (fixed_bits_wrong, "the fixed bits from bit 107 are wrong"),
        (encoded(bits).is_some() && read(bits).is_none(), "the position is off the globe"),
        (encoded(bits).is_none() && !axes.iter().all(is_default), "the default position pattern is wrong"),
        (axes.iter().any(|axis| axis.fine(bits) * axis.fine_arcsec >= 3600), "the position has 60 minutes or more"),
        (offsets.iter().flatten().any(|offset| offset.abs() >= 31.0 * 60.0), "a position offset is over 30 minutes"),
        (offsets.iter().flatten().any(|o| *o == 0.0 && o.is_sign_negative()), "a zero offset must have a plus sign"),
        (protocol == Protocol::Rls && long && bits.get(109, 110) == 0, "the return link accepts no message type"),
        (protocol == Protocol::StdLocSsas && bits.bit(112), "a ship security beacon may not have a homer"),
    ])
    .collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::protocol::Position;
    use crate::protocol::beacon::FgbMessage;

    proptest! {
        #![proptest_config(crate::protocol::seeded())]
        #[test]
        fn positions_survive_every_layout(lat in -89.0..89.0, lon in -179.0..179.0, which in 0..4usize, fixed: bool) {
            let layouts =
                [("1D643C4800FFBFF", 90.0), ("1D7401F3BF81FE0", 90.0), ("193BFCE031BFDFF", 90.0), ("ADCD00800440401", 5250.0)];
            let (id, step_m) = layouts[which];
            let position = fixed.then_some(Position { lat, lon });
            let message = FgbMessage::received(FgbMessage::encode(&id.parse().unwrap(), position, false));
            prop_assert_eq!(message.id().to_string(), id);
            prop_assert_eq!(message.problems(), Vec::<String>::new());
            prop_assert_eq!(message.position().is_some(), fixed);
            prop_assert!(message.position().zip(position).is_none_or(|(read, sent)| read.distance_m(sent) < step_m));
        }
    }
}
