//! GMSK with a bandwidth-time product of 0.4.

use std::sync::LazyLock;

use super::{Waveform, ramped};
use crate::dsp::phasor;
use crate::protocol::ais::{AisMessage, hdlc};
use crate::signal::ais::BIT_S;

const BANDWIDTH_TIME: f64 = 0.4;
const STEPS_PER_BIT: usize = 256;
/// One bit's effect on the frequency lasts this many bits, centred on its own.
const PULSE_BITS: usize = 5;
const RAMP_BITS: usize = 6;

/// How one bit adds its quarter turn: the share so far, and its first two derivatives.
static PULSE: LazyLock<Vec<[f64; 3]>> = LazyLock::new(|| {
    let sigma = std::f64::consts::LN_2.sqrt() / (std::f64::consts::TAU * BANDWIDTH_TIME);
    let gaussian = |t: f64| (-0.5 * (t / sigma).powi(2)).exp() / (sigma * std::f64::consts::TAU.sqrt());
    let step = 1.0 / STEPS_PER_BIT as f64;
    let (mut phase, mut frequency) = (0.0, 0.0);
    let point = |index: usize| {
        let t = (index as f64 + 0.5) * step - PULSE_BITS as f64 / 2.0;
        let change = gaussian(t + 0.5) - gaussian(t - 0.5);
        let middle = frequency + change * step / 2.0;
        let here = [phase + middle * step / 2.0, middle, change];
        phase += middle * step;
        frequency += change * step;
        here
    };
    (0..PULSE_BITS * STEPS_PER_BIT).map(point).collect()
});

/// The phase that a run of levels gives.
pub(crate) struct GmskPhase {
    /// ±1, with zeros at both ends.
    levels: Vec<f64>,
    /// The sum of the levels before each.
    sums: Vec<f64>,
    pulse: &'static [[[f64; 3]; STEPS_PER_BIT]],
}

impl GmskPhase {
    pub fn new(levels: &[bool]) -> Self {
        let signs = levels.iter().map(|level| if *level { 1.0 } else { -1.0 });
        let levels: Vec<f64> = [0.0; PULSE_BITS / 2].into_iter().chain(signs).chain([0.0; PULSE_BITS]).collect();
        let sums = levels.iter().scan(0.0, |sum, level| Some(std::mem::replace(sum, *sum + level))).collect();
        Self { levels, sums, pulse: PULSE.as_chunks().0 }
    }

    /// The phase in quarter turns so many bits after the first starts, and its first two derivatives by bit.
    #[inline(always)]
    pub fn at(&self, bits: f64) -> [f64; 3] {
        let steps = (bits.max(0.0) * STEPS_PER_BIT as f64) as usize;
        let (bit, step) = ((steps / STEPS_PER_BIT).min(self.levels.len() - PULSE_BITS), steps % STEPS_PER_BIT);
        let mut total = [self.sums[bit], 0.0, 0.0];
        let (levels, pulse) = (&self.levels[bit..bit + PULSE_BITS], &self.pulse[..PULSE_BITS]);
        for age in 0..PULSE_BITS {
            let (level, parts) = (levels[PULSE_BITS - 1 - age], pulse[age][step]);
            total = [total[0] + level * parts[0], total[1] + level * parts[1], total[2] + level * parts[2]];
        }
        total
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct AisShape {
    pub deviation_hz: f64,
}

impl AisShape {
    pub fn waveform(self, message: &AisMessage) -> Waveform {
        let frame = hdlc::levels(message);
        let padding = |level: Option<&bool>| vec![level.copied().unwrap_or_default(); RAMP_BITS + 2];
        let levels =
            [padding(frame.first().map(|level| !level).as_ref()), frame.clone(), padding(frame.last())].concat();
        let (duration_s, phase) = (levels.len() as f64 * BIT_S, GmskPhase::new(&levels));
        Waveform::new(duration_s, move |time_s| {
            phasor(phase.at(time_s / BIT_S)[0] * self.deviation_hz * BIT_S)
                * ramped(time_s, duration_s, RAMP_BITS as f64 * BIT_S)
        })
    }
}
