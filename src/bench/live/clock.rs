//! Tying a receiver's sample count to the bench's clock, and noticing when the two part.
//!
//! A block's lag is its arrival less the time that its samples span. Delays come and go, so the least lag is the
//! stream's true origin. Lost samples, a slow rate or a backlog keep the lag above that; a fast rate pulls it below.

/// A lag within this of the least shows that nothing before it was lost.
const TOLERANCE_S: f64 = 0.05;
/// How far apart two crystals may run.
const DRIFT: f64 = 300e-6;
/// For this long the least lag may still fall freely, as the first blocks can come late.
const SETTLING_S: f64 = 3.0;
const FAST_TOLERANCE_S: f64 = 0.1;
/// How long a stream may go without proving itself.
pub(super) const PATIENCE_S: f64 = 3.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct SampleClock {
    rate_hz: f64,
    samples: u64,
    /// The bench time of the first sample.
    pub origin_s: f64,
    /// How much the origin has fallen since settling, beyond what drift explains.
    gained_s: f64,
    pub last_arrival_s: f64,
    /// Nothing before this time was lost.
    pub confirmed_s: f64,
}

impl SampleClock {
    pub fn new(rate_hz: f64, now_s: f64) -> Self {
        Self { rate_hz, samples: 0, origin_s: f64::INFINITY, gained_s: 0.0, last_arrival_s: now_s, confirmed_s: now_s }
    }

    pub fn take(&mut self, count: usize, arrival_s: f64) {
        self.samples += count as u64;
        let (span_s, creep_s) = (self.samples as f64 / self.rate_hz, DRIFT * count as f64 / self.rate_hz);
        let lag_s = arrival_s - span_s;
        let origin_s = lag_s.min(self.origin_s + creep_s);
        if span_s > SETTLING_S {
            self.gained_s = (self.gained_s + self.origin_s - origin_s - creep_s).max(0.0);
        }
        self.origin_s = origin_s;
        self.last_arrival_s = arrival_s;
        if lag_s <= origin_s + TOLERANCE_S {
            self.confirmed_s = arrival_s;
        }
    }

    /// What is wrong with the stream, as far as could be known at `now_s`.
    pub fn fault(&self, now_s: f64) -> Option<String> {
        let behind_s = self.last_arrival_s - self.origin_s - self.samples as f64 / self.rate_hz;
        if self.gained_s > FAST_TOLERANCE_S {
            Some(format!("it sends samples faster than its sample rate of {} a second", self.rate_hz))
        } else if now_s - self.confirmed_s < PATIENCE_S {
            None
        } else if now_s - self.last_arrival_s > 1.5 {
            Some("it has stalled, and sends no samples".into())
        } else {
            Some(format!(
                "it is {behind_s:.2} s short of samples: it dropped some, lags, or runs below its sample rate of {} a second",
                self.rate_hz
            ))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first fault in two minutes of half-second blocks, each of which arrives as `arrival` says.
    fn first_fault(arrival: fn(f64) -> f64) -> Option<String> {
        let mut clock = SampleClock::new(1000.0, 0.0);
        (1..240).find_map(|block| {
            let arrival_s = arrival(f64::from(block) / 2.0);
            clock.fault(arrival_s).or_else(|| {
                clock.take(500, arrival_s);
                clock.fault(arrival_s)
            })
        })
    }

    #[rstest::rstest]
    #[case::steady(|t| t + 0.01, None)]
    #[case::slow_crystal(|t| t * 1.0002, None)]
    #[case::fast_crystal(|t| t * 0.9998, None)]
    #[case::a_hiccup_that_catches_up(|t: f64| if (20.0..22.0).contains(&t) { 22.0 } else { t }, None)]
    #[case::a_late_start(|t: f64| t.max(1.5), None)]
    #[case::dropped(|t| if t > 20.0 { t + 0.07 } else { t }, Some("dropped"))]
    #[case::stalled(|t| if t > 20.0 { t + 5.0 } else { t }, Some("stalled"))]
    #[case::slow_rate(|t| t * 1.04, Some("below its sample rate"))]
    #[case::fast_rate(|t| t * 0.99, Some("faster"))]
    fn a_stream_is_judged_by_its_lag(#[case] arrival: fn(f64) -> f64, #[case] expected: Option<&str>) {
        let fault = first_fault(arrival);
        assert!(
            fault.is_some() == expected.is_some()
                && fault.iter().zip(expected).all(|(fault, word)| fault.contains(word)),
            "{fault:?}"
        );
    }
}
