//! Where a virtual EPIRB takes its position from, and which one goes into its 406 MHz message.

use crate::bench::Role;
use crate::sim::Surroundings;
use crate::sim::ais_beacon::Fix;
use crate::sim::faults::Fault;
use crate::sim::figures::Figure;

/// A position that is fed is used for this long.
const INPUT_LASTS_S: f64 = 20.0;
/// Half of the time between first-generation bursts.
const HALF_PERIOD_S: f64 = 25.0;

pub(super) struct Gnss {
    is_second_generation: bool,
    since_s: f64,
    fix: Fix,
    is_external: bool,
    /// The fix in the 406 MHz message, and when it was put there.
    encoded: (Fix, f64),
}

/// What its receiver would find at a time, a few metres from the truth.
pub(super) fn found(time_s: f64, world: &Surroundings) -> Fix {
    let (east_m, north_m) = (3.0 * (time_s / 7.0).sin(), 3.0 * (time_s / 11.0).cos());
    let has_sky = !world.is_on(Role::GnssBlocked) && !world.has(Fault::NoFix);
    has_sky.then(|| (world.true_position(time_s).moved(east_m, north_m), time_s))
}

impl Gnss {
    /// Starts cold, unless it is given the fix of an earlier activation.
    pub fn new(is_second_generation: bool, fix: Fix, world: &Surroundings) -> Self {
        Self { is_second_generation, since_s: world.now_s, fix, is_external: false, encoded: (fix, world.now_s) }
    }

    pub fn fix(&self) -> Fix {
        self.fix
    }

    pub fn is_external(&self) -> bool {
        self.is_external
    }

    /// `fed` is the latest position from the navigation input.
    pub fn renew(&mut self, time_s: f64, fed: Fix, world: &Surroundings) {
        let is_heeded = time_s - self.since_s > world.figure(0.0, &[(Fault::IgnoresInput, 130.0)]);
        if let Some((position, _)) = fed.filter(|(_, came_s)| time_s - came_s < INPUT_LASTS_S && is_heeded) {
            self.fix = Some((position, time_s));
            self.is_external = true;
            return;
        }
        let slow_s = if self.is_second_generation { 180.0 } else { 720.0 };
        let first_s = self.since_s + world.figure(world.own(Figure::FirstFixS), &[(Fault::SlowFirstFix, slow_s)]);
        let period_s =
            world.figure(world.own(Figure::FixPeriodS), &[(Fault::SlowFix, 420.0), (Fault::FixEvery300, 300.0)]);
        let taken_s = if period_s > 0.0 { time_s - (time_s - first_s) % period_s } else { time_s };
        if let Some(fix) = found(taken_s, world).filter(|_| time_s > first_s) {
            self.fix = Some(fix);
            self.is_external = false;
        }
    }

    /// The fix for a burst. The first generation renews it less often, and drops it after four hours.
    pub fn for_burst(&mut self, start_s: f64, world: &Surroundings) -> Fix {
        let usual_s = if self.is_second_generation { 0.0 } else { world.own(Figure::RenewalS) - HALF_PERIOD_S };
        let wait_s = world.figure(usual_s, &[(Fault::RestlessFix, 0.0), (Fault::NeverRenews, f64::INFINITY)]);
        let is_due = self.encoded.0.is_none() || start_s - self.encoded.1 >= wait_s;
        let has_source = self.is_external || !world.is_on(Role::GnssBlocked);
        if is_due && has_source && self.fix != self.encoded.0 {
            self.encoded = (self.fix, start_s);
        }
        let kept_s = 60.0 * world.figure(world.own(Figure::PositionKeptMin), &[(Fault::ForgetsPosition, 30.0)]);
        self.encoded.0.filter(|(_, fix_s)| self.is_second_generation || start_s - fix_s < kept_s)
    }
}
