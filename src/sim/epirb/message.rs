//! The bits of a virtual EPIRB's 406 MHz messages.

use crate::protocol::beacon::{BeaconId, FgbMessage, SgbMessage};
use crate::protocol::{Bits, Position};
use crate::sim::Surroundings;
use crate::sim::ais_beacon::Fix;
use crate::sim::faults::Fault;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Purpose {
    #[default]
    Distress,
    SelfTest,
    Cancellation,
}

/// What one burst has to say.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Burst {
    pub purpose: Purpose,
    pub start_s: f64,
    pub active_s: f64,
    /// How many came before it.
    pub number: usize,
    pub fix: Fix,
    pub is_fix_external: bool,
    pub is_by_hand: bool,
}

impl Burst {
    fn position(&self, world: &Surroundings) -> Option<Position> {
        let invented = Some(Position { lat: 0.0, lon: 0.0 })
            .filter(|_| world.has(Fault::InventsPosition) && self.purpose == Purpose::Distress);
        self.fix
            .map(|(position, _)| position.moved(world.figure(0.0, &[(Fault::WrongPosition, 2000.0)]), 0.0))
            .or(invented)
    }

    pub fn first_generation(&self, id: &BeaconId, world: &Surroundings) -> Bits {
        let mut bits = FgbMessage::encode(id, self.position(world), self.purpose == Purpose::SelfTest);
        if let Some(position) = self.position(world).filter(|_| world.has(Fault::TruncatesPosition)) {
            for (degrees, coarse, sign) in [(position.lat, (66, 74), 113), (position.lon, (76, 85), 123)] {
                let arcsec = (degrees.abs() * 3600.0) as u64;
                bits.set(coarse.0, coarse.1, arcsec / 900);
                bits.set(sign, sign + 9, 1 << 9 | (arcsec % 900 / 60) << 4 | (arcsec % 60 / 4));
            }
        }
        bits.set(111, 111, (!self.is_fix_external && !world.has(Fault::ExternalFix)).into());
        bits.set(112, 112, (!world.has(Fault::HomerUndeclared)).into());
        FgbMessage::protect(&mut bits);
        bits.0[95] ^= world.has(Fault::BadCheckBit);
        bits
    }

    pub fn second_generation(&self, id: &BeaconId, world: &Surroundings) -> Bits {
        let age_s = self.fix.map_or(0.0, |(_, fix_s)| self.start_s - fix_s);
        let age_min = (world.figure(age_s, &[(Fault::FrozenFixAge, 0.0)]) / 60.0) as u64;
        let active_h = (self.active_s / 3600.0 + world.figure(0.0, &[(Fault::RoundsHours, 0.5)])) as u64;
        let mut bits = SgbMessage::encode(id, self.position(world).map(|position| (position, age_min)), active_h);
        bits.set(41, 41, (!world.has(Fault::HomerUndeclared)).into());
        bits.set(42, 42, world.has(Fault::WrongRotation).into());
        bits.set(194, 195, (!self.is_by_hand || world.has(Fault::WrongActivation)).into());
        if self.fix.is_some() && world.has(Fault::WrongAltitude) {
            bits.set(176, 185, 50);
        }
        if self.fix.is_none() && world.has(Fault::DeniesGnss) {
            bits.set(44, 44, 1);
            bits.set(67, 67, 1);
        }
        if self.purpose == Purpose::Cancellation {
            bits.set(141, 154, 0);
            bits.set(155, 202, u64::MAX << 2 | 0b10);
        } else if self.number.is_multiple_of(2) && (world.has(Fault::TwoWay) || world.has(Fault::ShortTwoWay)) {
            bits.set(155, 202, (4 << 3 | 1) << 41);
        }
        SgbMessage::protect(&mut bits);
        bits.0[220] ^= world.has(Fault::BadCheckBit);
        bits
    }
}
