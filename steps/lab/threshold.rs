//! Finding how hard a test can be made before a radio takes fewer than four calls in five.

use gmdss_rig::bench::Stop;
use gmdss_rig::signal::Estimate;
use gmdss_rig::verdict::Rate;

/// The standards allow 1 % of errors. A test call has about 21 characters, so that share of calls then comes whole.
pub const LEAST_SHARE: f64 = 0.8;
/// After so many calls at one level, the exact 95 % interval of the share is looked at.
const LOOKS: [usize; 5] = [3, 10, 20, 40, 60];
const STEPS_DB: [f64; 5] = [2.0, 2.0, 4.0, 8.0, 16.0];
/// The search ends when the threshold is known this closely.
const FINEST_DB: f64 = 2.0;

/// The calls that were taken at one stress, in dB. A higher one is harder.
#[derive(Debug, Clone, Copy)]
pub struct Point {
    pub stress: f64,
    pub rate: Rate,
}

impl Point {
    pub fn is_good(self) -> bool {
        self.rate.low >= LEAST_SHARE
    }

    pub fn is_bad(self) -> bool {
        self.rate.high < LEAST_SHARE
    }
}

/// What a search drives.
pub trait Test {
    /// Comes as near to a stress as the bench can, and gives the one that results.
    fn set(&mut self, stress: f64) -> Result<f64, Stop>;

    /// Sends one call, and says whether the radio took it.
    fn call(&mut self) -> Result<bool, Stop>;
}

/// Sends calls until their share is shown to be good or bad, or no more are worth sending.
pub fn probe(test: &mut impl Test, stress: f64) -> Result<Point, Stop> {
    let (mut point, mut taken) = (Point { stress: test.set(stress)?, rate: Rate::new(0, 0) }, 0);
    for look in LOOKS {
        for _ in point.rate.of..look {
            taken += usize::from(test.call()?);
        }
        point.rate = Rate::new(taken, look);
        if point.is_good() || point.is_bad() {
            break;
        }
    }
    Ok(point)
}

pub struct Curve(pub Vec<Point>);

impl Curve {
    /// The easiest stress at which the radio was shown to be bad.
    pub fn bad(&self) -> Option<f64> {
        self.0.iter().filter(|point| point.is_bad()).map(|point| point.stress).reduce(f64::min)
    }

    /// The hardest at which it was shown to be good, short of that.
    pub fn good(&self) -> Option<f64> {
        let is_short = |stress: &f64| self.bad().is_none_or(|bad| *stress < bad);
        self.0.iter().filter(|point| point.is_good()).map(|point| point.stress).filter(is_short).reduce(f64::max)
    }

    /// Where only one side was found, that side.
    pub fn threshold(&self) -> Option<Estimate> {
        match (self.good(), self.bad()) {
            (Some(good), Some(bad)) => Some(Estimate::new(good.midpoint(bad), 0.0, (bad - good) / 2.0)),
            (good, bad) => good.or(bad).map(Estimate::exact),
        }
    }

    /// Tries a stress, unless the bench gives one that has been tried. Says whether it did.
    fn add(&mut self, test: &mut impl Test, stress: f64) -> Result<bool, Stop> {
        let reached = test.set(stress)?;
        let is_new = self.0.iter().all(|point| (point.stress - reached).abs() > 0.1);
        if is_new {
            self.0.push(probe(test, reached)?);
        }
        Ok(is_new)
    }

    /// Steps away from the first point until `is_found`, or the bench can go no further.
    fn walk(&mut self, test: &mut impl Test, sense: f64, is_found: fn(&Self) -> bool) -> Result<(), Stop> {
        let mut stress = self.0[0].stress;
        for step_db in STEPS_DB {
            stress += sense * step_db;
            if is_found(self) || !self.add(test, stress)? {
                break;
            }
        }
        Ok(())
    }

    /// Starts at the stress that decides a pass. Unless it `wants_margin`, a radio that is good there is tried no further.
    pub fn search(test: &mut impl Test, first: f64, wants_margin: bool) -> Result<Self, Stop> {
        let mut curve = Self(vec![probe(test, first)?]);
        if curve.good().is_some() && !wants_margin {
            return Ok(curve);
        }
        curve.walk(test, 1.0, |curve| curve.bad().is_some())?;
        curve.walk(test, -1.0, |curve| curve.good().is_some())?;
        while let Some((good, bad)) = curve.good().zip(curve.bad()).filter(|(good, bad)| bad - good > FINEST_DB + 0.3) {
            if !curve.add(test, good.midpoint(bad))? {
                break;
            }
        }
        curve.0.sort_by(|a, b| a.stress.total_cmp(&b.stress));
        Ok(curve)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// It takes every call up to its threshold, and none beyond. The bench reaches from −30 to 10.
    struct Sharp {
        threshold: f64,
        stress: f64,
    }

    impl Test for Sharp {
        fn set(&mut self, stress: f64) -> Result<f64, Stop> {
            self.stress = stress.clamp(-30.0, 10.0);
            Ok(self.stress)
        }

        fn call(&mut self) -> Result<bool, Stop> {
            Ok(self.stress <= self.threshold)
        }
    }

    #[rstest::rstest]
    #[case(5.0, Some(4.0), Some(6.0))]
    #[case(-0.5, Some(-2.0), Some(0.0))]
    #[case(-11.0, Some(-12.0), Some(-10.0))]
    #[case::beyond_the_bench(50.0, Some(10.0), None)]
    #[case::never_good(-50.0, None, Some(-30.0))]
    fn the_threshold_is_bracketed(#[case] threshold: f64, #[case] good: Option<f64>, #[case] bad: Option<f64>) {
        let curve = Curve::search(&mut Sharp { threshold, stress: 0.0 }, 0.0, true).unwrap();
        assert_eq!((curve.good(), curve.bad()), (good, bad));
    }
}
