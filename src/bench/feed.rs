//! The position that the rig feeds a radio.

use chrono::{DateTime, TimeDelta, Utc};
use serde::{Deserialize, Serialize};

use crate::protocol::Position;
use crate::protocol::nmea::{compose, gnss};

const METRES_PER_S_PER_KNOT: f64 = 1852.0 / 3600.0;

/// What goes to the radio's NMEA input each second.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum Feed {
    #[default]
    Stopped,
    /// RMC, GGA, GLL and ZDA of a ship that was at `origin` at the bench time `from_s`.
    Track { origin: Position, from_s: f64, knots: f64, course_degrees: f64 },
    /// Broken, overlong and nonsensical sentences.
    Corrupt,
}

impl Feed {
    /// Where the ship is at a bench time.
    pub fn position_at(self, time_s: f64) -> Option<Position> {
        let Self::Track { origin, from_s, knots, course_degrees } = self else { return None };
        let (metres, (east, north)) =
            (knots * METRES_PER_S_PER_KNOT * (time_s - from_s), course_degrees.to_radians().sin_cos());
        Some(origin.moved(metres * east, metres * north))
    }

    pub(crate) fn lines(self, time_s: f64, epoch: DateTime<Utc>) -> Vec<String> {
        match (self, self.position_at(time_s)) {
            (Self::Track { knots, course_degrees, .. }, Some(position)) => {
                gnss::fix_sentences(position, utc_at(epoch, time_s), knots, course_degrees)
            }
            (Self::Corrupt, _) => vec![junk(time_s as usize)],
            _ => Vec::new(),
        }
    }
}

pub(crate) fn utc_at(epoch: DateTime<Utc>, time_s: f64) -> DateTime<Utc> {
    epoch + TimeDelta::milliseconds((time_s * 1000.0) as i64)
}

/// None of these is a valid command, so a radio that acts on one is at fault.
fn junk(turn: usize) -> String {
    match turn % 7 {
        0 => "$GPRMC,120000.00,A,5030.0000,N,00115.0000,W,0.0,0.0,010126,,,A*00".into(),
        1 => "$GPGGA,1200".into(),
        2 => compose("GPRMC,996199.00,A,9999.9999,X,99999.9999,Y,-1,999,000000,,,A"),
        3 => compose(&format!("GPGLL{}", ",9".repeat(150))),
        4 => (1..128u8).map(|step| char::from(step.wrapping_mul(37) % 128)).filter(|c| !"\r\n".contains(*c)).collect(),
        5 => "$$$!!!,,,,***".into(),
        _ => "$CDDSC,12,,12,07,00,,,,,S,*FF".into(),
    }
}
