//! The bits of a virtual EPIRB's 406 MHz messages.

use crate::protocol::beacon::{BeaconId, FgbMessage, SgbMessage};
use crate::protocol::{Bits, Position};
use crate::sim::Surroundings;
use crate::sim::ais_beacon::Fix;
use crate::sim::design::Occasion;
use crate::sim::faults::Fault;
use crate::sim::figures::Figure;

const FGB_STEP_DEGREES: f64 = 4.0 / 3600.0;
const SGB_STEP_DEGREES: f64 = 1.0 / 32_768.0;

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
    pub fn occasion(&self) -> Occasion {
        Occasion { count: self.number, since_s: self.active_s, band: None }
    }

    /// `step_degrees` is that of the coding.
    fn position(&self, step_degrees: f64, world: &Surroundings) -> Option<Position> {
        let Some((position, fix_s)) = self.fix else {
            let is_invented = world.has(Fault::InventsPosition) && self.purpose == Purpose::Distress;
            return is_invented.then_some(Position { lat: 0.0, lon: 0.0 });
        };
        match world.design.exception_at(Figure::PositionErrorM, self.occasion()) {
            Some(error_m) => coded_with_error(fix_s, error_m, step_degrees, world),
            None => Some(position.moved(world.figure(0.0, &[(Fault::WrongPosition, 2000.0)]), 0.0)),
        }
    }

    pub fn first_generation(&self, id: &BeaconId, world: &Surroundings) -> Bits {
        let position = self.position(FGB_STEP_DEGREES, world);
        let mut bits = FgbMessage::encode(id, position, self.purpose == Purpose::SelfTest);
        if let Some(position) = position.filter(|_| world.has(Fault::TruncatesPosition)) {
            for (degrees, coarse, sign) in [(position.lat, (66, 74), 113), (position.lon, (76, 85), 123)] {
                let arcsec = (degrees.abs() * 3600.0) as u64;
                bits.set(coarse.0, coarse.1, arcsec / 900);
                bits.set(sign, sign + 9, 1 << 9 | (arcsec % 900 / 60) << 4 | (arcsec % 60 / 4));
            }
        }
        bits.set(111, 111, (!self.is_fix_external && !world.has(Fault::ExternalFix)).into());
        bits.set(112, 112, (!world.has(Fault::HomerUndeclared)).into());
        FgbMessage::protect(&mut bits);
        bits.0[95] ^= world.design.shows_at(Fault::BadCheckBit, self.occasion());
        bits
    }

    pub fn second_generation(&self, id: &BeaconId, is_plb: bool, world: &Surroundings) -> Bits {
        let age_s = self.fix.map_or(0.0, |(_, fix_s)| self.start_s - fix_s);
        let age_min = (world.figure(age_s, &[(Fault::FrozenFixAge, 0.0)]) / 60.0) as u64;
        let lead_s = world.figure(world.own(Figure::HoursLeadS), &[(Fault::RoundsHours, 1800.0)]);
        let active_h = ((self.active_s + lead_s) / 3600.0) as u64;
        let position = self.position(SGB_STEP_DEGREES, world);
        let mut bits = SgbMessage::encode(id, position.map(|position| (position, age_min)), active_h);
        bits.set(41, 41, (!world.has(Fault::HomerUndeclared)).into());
        bits.set(42, 42, world.has(Fault::WrongRotation).into());
        bits.set(138, 140, if is_plb { 0b010 } else { 0b001 });
        bits.set(194, 195, (!self.is_by_hand || world.has(Fault::WrongActivation)).into());
        if self.fix.is_some() {
            let altitude_m = world.figure(world.own(Figure::AltitudeM), &[(Fault::WrongAltitude, 400.0)]);
            bits.set(176, 185, ((altitude_m + 400.0) / 16.0).round() as u64);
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
        bits.0[220] ^= world.design.shows_at(Fault::BadCheckBit, self.occasion());
        bits
    }
}

/// A point of the coding that is as near as can be to that far beside the track, so that rounding changes the error no more.
fn coded_with_error(fix_s: f64, error_m: f64, step_degrees: f64, world: &Surroundings) -> Option<Position> {
    // The beacon drifts one step of the coding in about this long.
    let step_s = step_degrees * 72_000.0;
    let candidate = |back: u32| {
        let time_s = fix_s - step_s * f64::from(back) / 8.0;
        let wanted = world.beside_track(time_s, error_m);
        let [lat, lon] = [wanted.lat, wanted.lon].map(|degrees| (degrees / step_degrees).round() * step_degrees);
        (Position { lat, lon }, (Position { lat, lon }.distance_m(world.true_position(time_s)) - error_m).abs())
    };
    (0..12).map(candidate).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(position, _)| position)
}
