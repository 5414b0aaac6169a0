//! What a receiver's synthesiser adds to a frequency. No reference removes it, and nothing reports it.

use serde::{Deserialize, Serialize};

/// An R820T's oscillator runs from here to twice this, and is divided down by a power of two, up to 64.
const LOWEST_OSCILLATOR_HZ: f64 = 1770e6;
const INTERMEDIATE_HZ: f64 = 1.8e6;
/// The worst, over every fraction, that librtlsdr before 2.0.2 leaves when it works in whole kilohertz.
const OSCILLATOR_ERROR_HZ: f64 = 2758.0;
/// The step of the RTL2832U's digital mixer.
const MIXER_STEP_HZ: f64 = 6.87;

/// How far a receiver may tune from where it is told to.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum TunerError {
    /// At most so many hertz.
    Within(f64),
    /// As far as an RTL-SDR may, which is further than a HackRF.
    Undeclared,
}

impl Default for TunerError {
    fn default() -> Self {
        Self::Within(0.0)
    }
}

impl TunerError {
    /// Of an RTL-SDR that samples directly.
    pub(crate) const MIXER_ALONE: Self = Self::Within(MIXER_STEP_HZ);

    pub(crate) fn bound_hz(self, frequency_hz: f64) -> f64 {
        match self {
            Self::Within(hz) => hz,
            Self::Undeclared => {
                let divider =
                    (LOWEST_OSCILLATOR_HZ / (frequency_hz + INTERMEDIATE_HZ)).log2().ceil().clamp(1.0, 6.0).exp2();
                OSCILLATOR_ERROR_HZ / divider + MIXER_STEP_HZ
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[rstest::rstest]
    #[case(406.031e6, 351.6)]
    #[case(161.975e6, 179.2)]
    #[case(121.5e6, 179.2)]
    #[case(2187.5e3, 50.0)]
    fn the_bound_follows_the_divider(#[case] frequency_hz: f64, #[case] expected_hz: f64) {
        assert!((super::TunerError::Undeclared.bound_hz(frequency_hz) - expected_hz).abs() < 0.1);
    }
}
