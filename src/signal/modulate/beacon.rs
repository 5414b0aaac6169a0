//! The 406 MHz bursts of both generations.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use super::{Waveform, ramped};
use crate::dsp::{Iq, phasor, rotate};
use crate::protocol::Bits;
use crate::signal::sgb::{CHIPS, CHIPS_PER_SYMBOL, PREAMBLE_SYMBOLS, spreading};

/// The amplitude at 90 % of full power.
const AT_90_PERCENT: f64 = 0.948_683;
/// The share of a rounded edge's length that lies between 5 and 95 %.
const ROUNDED_PACE: f64 = 0.712_87;

/// How the phase goes from one level to the other.
#[derive(Debug, Clone, Copy)]
pub(crate) enum EdgeShape {
    Line,
    /// Half a cosine, as a smoothing filter nearly gives.
    Rounded,
}

impl EdgeShape {
    /// How far it has got, so many times its 5 to 95 % time after its middle.
    fn progress(self, rises: f64) -> f64 {
        match self {
            Self::Line => (0.5 + 0.9 * rises).clamp(0.0, 1.0),
            Self::Rounded => 0.5 + 0.5 * f64::from(phasor((ROUNDED_PACE * rises).clamp(-0.5, 0.5) / 2.0).im),
        }
    }

    /// The inverse of that.
    fn rises_at(self, progress: f64) -> f64 {
        match self {
            Self::Line => (progress - 0.5) / 0.9,
            Self::Rounded => (2.0 * progress - 1.0).asin() / (PI * ROUNDED_PACE),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct FgbShape {
    pub edge: EdgeShape,
    pub positive_rad: f64,
    pub negative_rad: f64,
    /// From 5 % to 95 % of the swing.
    pub rise_s: f64,
    pub fall_s: f64,
    /// How much longer a high pulse is than a low one, as a share of their sum. C/S T.001 times each at a tenth of its level.
    pub asymmetry: f64,
    pub bit_rate_hz: f64,
    pub preamble_s: f64,
    pub ramp_s: f64,
}

impl FgbShape {
    /// From the 90 % power point at the start to that at the end.
    pub fn burst_s(&self, bits: usize) -> f64 {
        self.preamble_s + bits as f64 / self.bit_rate_hz + (1.0 - AT_90_PERCENT) * self.ramp_s
    }

    /// How much longer a high half bit must be, between the middles of its edges, as a share of a nominal one.
    fn stretch(&self) -> f64 {
        let (swing_rad, edges) =
            (self.positive_rad - self.negative_rad, (self.rise_s + self.fall_s) * self.bit_rate_hz);
        if swing_rad == 0.0 {
            return 0.0;
        }
        let [high, low] = [self.positive_rad, self.negative_rad]
            .map(|level| edges * self.edge.rises_at((0.1 * level - self.negative_rad) / swing_rad));
        self.asymmetry * (1.0 - high + low) + high + low
    }

    pub fn waveform(self, bits: &Bits) -> Waveform {
        let (data_s, half_s) = (AT_90_PERCENT * self.ramp_s + self.preamble_s, 0.5 / self.bit_rate_hz);
        let stretch = self.stretch();
        let level = |high: bool| if high { self.positive_rad } else { self.negative_rad };
        let levels: Vec<f64> =
            std::iter::once(0.0).chain(bits.0.iter().flat_map(|bit| [level(*bit), level(!bit)])).collect();
        let steady: Vec<Iq> = levels.iter().map(|level| phasor(level / TAU)).collect();
        let duration_s = data_s + bits.len() as f64 / self.bit_rate_hz + self.ramp_s;
        Waveform::new(duration_s, move |time_s| {
            let boundary = (((time_s - data_s) / half_s + 0.5).max(0.0) as usize).min(levels.len() - 2);
            let (before, after) = (levels[boundary], levels[boundary + 1]);
            let (edge_s, early) = if after > before { (self.rise_s, stretch) } else { (self.fall_s, -stretch) };
            let since_s = time_s - data_s - (boundary as f64 - early / 2.0) * half_s;
            // Most samples lie outside every edge and ramp, and need no sums.
            let carrier = if since_s.abs() > edge_s {
                steady[boundary + usize::from(since_s > 0.0)]
            } else {
                phasor((before + (after - before) * self.edge.progress(since_s / edge_s)) / TAU)
            };
            let is_ramping = time_s.min(duration_s - time_s) < self.ramp_s;
            if is_ramping { carrier * ramped(time_s, duration_s, self.ramp_s) } else { carrier }
        })
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct SgbShape {
    pub chip_rate_hz: f64,
    pub q_delay_chips: f64,
    pub q_gain: f32,
    pub ramp_s: f64,
}

impl SgbShape {
    pub fn burst_s(&self) -> f64 {
        (CHIPS as f64 + 0.5) / self.chip_rate_hz - 2.0 * AT_90_PERCENT * self.ramp_s
    }

    pub fn waveform(self, bits: &Bits, self_test: bool) -> Waveform {
        let [i, q] = [0, 1].map(|arm| {
            let is_one = |chip: usize| {
                (chip / CHIPS_PER_SYMBOL)
                    .checked_sub(PREAMBLE_SYMBOLS)
                    .is_some_and(|symbol| bits.bit(2 * symbol + arm + 1))
            };
            spreading::codes(self_test)[arm]
                .iter()
                .enumerate()
                .map(|(chip, level)| if is_one(chip) { -level } else { *level })
                .collect::<Vec<f32>>()
        });
        let duration_s = (CHIPS as f64 + 0.5) / self.chip_rate_hz;
        let render = move |out: &mut [Iq], first_s: f64, step_s: f64| {
            // One sine runs through all chips, so each chip is the size of one of its half cycles.
            let (first, step) = (first_s * self.chip_rate_hz, step_s * self.chip_rate_hz);
            let q_turn = phasor(-self.q_delay_chips / 2.0);
            let level =
                |chips: &[f32], at: f64| chips.get(at as i64 as usize).filter(|_| at >= 0.0).copied().unwrap_or(0.0);
            out.fill(Iq::ONE);
            rotate(out, first / 2.0, step / 2.0);
            for (index, sample) in out.iter_mut().enumerate() {
                let at = first + step * index as f64;
                let q_level = self.q_gain * level(&q, at - self.q_delay_chips);
                *sample = Iq::new(level(&i, at) * sample.im.abs(), q_level * (*sample * q_turn).im.abs());
            }
        };
        Waveform { duration_s, render: Arc::new(render) }.faded(self.ramp_s)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::Tuning;
    use crate::signal::modulate::Emission;

    #[rstest::rstest]
    fn the_asymmetry_is_that_of_the_pulses_at_a_tenth_of_their_levels(
        #[values(EdgeShape::Line, EdgeShape::Rounded)] edge: EdgeShape,
        #[values(-0.05, 0.0, 0.05)] asymmetry: f64,
    ) {
        let (positive_rad, negative_rad) = (1.02, -1.18);
        let (rise_s, fall_s, bit_rate_hz, preamble_s, ramp_s) = (240e-6, 200e-6, 400.0, 0.002, 0.001);
        let shape =
            FgbShape { edge, positive_rad, negative_rad, rise_s, fall_s, asymmetry, bit_rate_hz, preamble_s, ramp_s };
        let mut samples = vec![Iq::ZERO; 60_000];
        let emission = Emission::new(shape.waveform(&Bits(vec![true; 4])), 0.0, 0.0, 1.0);
        emission.add_to(&mut samples, 0.0, Tuning { centre_hz: 0.0, rate_hz: 4e6 });
        // Any 2.5 ms in the middle holds one pulse of each kind.
        let phases = || samples[22_000..32_000].iter().map(|sample| f64::from(sample.arg()));
        let [high, low] =
            [positive_rad, negative_rad].map(|level| phases().filter(|rad| rad / level > 0.1).count() as f64);
        assert!(((high - low) / (high + low) - asymmetry).abs() < 3e-4, "{high} and {low}");
    }
}
