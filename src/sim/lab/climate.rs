//! A virtual chamber, and the temperature of the unit in it.

const ROOM_C: f64 = 20.0;
/// A chamber with two zones, which can give a shock.
const FASTEST_C_PER_S: f64 = 1.5;
const UNIT_LAG_S: f64 = 600.0;
/// How a chamber that has failed creeps back to the room's temperature.
const LEAK_LAG_S: f64 = 1800.0;
/// One that is served runs in real time, and nobody wants to wait for that.
const HURRY: f64 = 1000.0;

pub(in crate::sim) struct Climate {
    pub setting_c: f64,
    air_c: f64,
    pub unit_c: f64,
    pub has_failed: bool,
    pub is_hurried: bool,
}

impl Default for Climate {
    fn default() -> Self {
        Self { setting_c: ROOM_C, air_c: ROOM_C, unit_c: ROOM_C, has_failed: false, is_hurried: false }
    }
}

impl Climate {
    pub fn pass(&mut self, seconds: f64) {
        let seconds = seconds * if self.is_hurried { HURRY } else { 1.0 };
        let share = |lag_s: f64| -(-seconds / lag_s).exp_m1();
        self.air_c += match self.has_failed {
            true => (ROOM_C - self.air_c) * share(LEAK_LAG_S),
            false => (self.setting_c - self.air_c).clamp(-FASTEST_C_PER_S * seconds, FASTEST_C_PER_S * seconds),
        };
        self.unit_c += (self.air_c - self.unit_c) * share(UNIT_LAG_S);
    }

    /// Its controller hunts a little.
    pub fn reading_c(&self, now_s: f64) -> f64 {
        (10.0 * self.air_c + 1.4 * (now_s / 47.0).sin()).round() / 10.0
    }

    /// How much warmer than the room the unit is.
    pub fn warmth_c(&self) -> f64 {
        self.unit_c - ROOM_C
    }

    pub fn is_changing(&self) -> bool {
        (self.air_c - self.unit_c).abs() > 0.3
    }
}
