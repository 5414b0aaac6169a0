//! Phase-continuous DSC keying: a subcarrier that phase-modulates on VHF, or a shifted carrier on MF/HF.

use std::f64::consts::TAU;

use super::Waveform;
use crate::dsp::{Iq, phasor};
use crate::protocol::dsc::{Call, Sequence};

#[derive(Debug, Clone, Copy)]
pub(crate) struct DscShape {
    /// The subcarrier's tones on VHF, or the offsets from the carrier on MF/HF.
    pub y_hz: f64,
    pub b_hz: f64,
    pub bit_rate_hz: f64,
    /// The VHF modulation index; none on MF/HF.
    pub index: Option<f64>,
}

impl DscShape {
    pub const VHF: Self = Self { y_hz: 1300.0, b_hz: 2100.0, bit_rate_hz: 1200.0, index: Some(2.0) };
    pub const HF: Self = Self { y_hz: -85.0, b_hz: 85.0, bit_rate_hz: 100.0, index: None };

    /// The length of some bits, and the keyed tone's phase in turns at any time.
    fn keying(self, bits: &[bool]) -> (f64, impl Fn(f64) -> f64 + use<>) {
        let mut turns = 0.0;
        let piece = |bit: bool| {
            let step = if bit { self.y_hz } else { self.b_hz } / self.bit_rate_hz;
            turns += step;
            (turns - step, step)
        };
        let pieces: Vec<(f64, f64)> = bits.iter().copied().map(piece).collect();
        (pieces.len() as f64 / self.bit_rate_hz, move |time_s: f64| {
            let bits = time_s * self.bit_rate_hz;
            let bit = bits as usize;
            pieces.get(bit).map_or(0.0, |(start, step)| start + step * (bits - bit as f64))
        })
    }

    pub fn bits(self, sequence: &Sequence) -> Vec<bool> {
        sequence.air_bits(self.index.is_some())
    }

    pub fn waveform(self, calls: &[Call]) -> Waveform {
        self.keyed(&self.bits(&Sequence::of(calls.into())))
    }

    pub fn keyed(self, bits: &[bool]) -> Waveform {
        let (duration_s, turns) = self.keying(bits);
        match self.index {
            Some(index) => {
                Waveform::new(duration_s, move |time_s| phasor(index / TAU * f64::from(phasor(turns(time_s)).im)))
            }
            None => Waveform::of_turns(duration_s, 1.0 / self.bit_rate_hz, turns),
        }
    }

    /// The audio for a transmitter's microphone or data input, in the real part.
    pub fn audio(self, bits: &[bool]) -> Waveform {
        let (duration_s, turns) = self.keying(bits);
        let centre_hz = if self.index.is_some() { 0.0 } else { 1700.0 };
        Waveform::new(duration_s, move |time_s| Iq::new(phasor(turns(time_s) + centre_hz * time_s).im, 0.0))
    }
}
