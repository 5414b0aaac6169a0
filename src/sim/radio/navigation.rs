//! A virtual radio's position, and what it does as that grows old.

use chrono::{NaiveTime, Timelike};

use crate::protocol::Position;
use crate::protocol::nmea::{compose, gnss};
use crate::sim::Surroundings;
use crate::sim::faults::Fault;
use crate::sim::figures::Figure;

#[derive(Default)]
pub(super) struct Navigation {
    /// The fix, its UTC, and when it came.
    fix: Option<(Position, NaiveTime, f64)>,
    pub is_warning: bool,
}

impl Navigation {
    pub fn take(&mut self, line: &str, world: &Surroundings) {
        if let Some(gnss::Fix { position, utc: Some(time) }) = gnss::read_fixes(line).last() {
            *self = Self { fix: Some((position, time, world.now_s)), is_warning: false };
        }
    }

    fn age_h(&self, world: &Surroundings) -> f64 {
        self.fix.map_or(0.0, |(.., came_s)| (world.now_s - came_s) / 3600.0)
    }

    pub fn run(&mut self, world: &mut Surroundings) {
        if !self.is_warning
            && self.age_h(world) > world.figure(world.own(Figure::WarningH), &[(Fault::NoPositionWarning, 6.0)])
        {
            self.is_warning = true;
            world.lines.push(compose("CVALR,,013,A,V,POSITION NOT UPDATED"));
        }
    }

    /// What an alert carries: the position, with its hour and minute.
    pub fn fix(&self, world: &Surroundings) -> Option<(Position, (u8, u8))> {
        let kept_h = world.figure(
            world.own(Figure::RadioKeptH),
            &[(Fault::KeepsOldPosition, f64::INFINITY), (Fault::DropsPositionEarly, 12.0)],
        );
        let (position, time, _) = self.fix.filter(|_| self.age_h(world) < kept_h)?;
        let late_s = world.figure(0.0, &[(Fault::TimeOfSending, 3600.0 * self.age_h(world))]);
        let time = time + chrono::TimeDelta::seconds(late_s as i64);
        let lat = if world.has(Fault::WrongQuadrant) { position.lat.abs() } else { position.lat };
        let position = Position { lat, ..position }.moved(world.own(Figure::PositionErrorM), 0.0);
        Some((position, (time.hour() as u8, time.minute() as u8)))
    }
}
