//! Measuring a DSC call whose bits are known.
//!
//! A VHF bit holds barely one cycle, so each run of equal bits is fitted with its own sinusoid. The phase across a run
//! gives its tone, and the moment at which two runs' phases meet gives the time of the change between them.

use std::f64::consts::TAU;
use std::ops::Range;

use super::demodulate::Found;
use crate::dsp::stats::{Fit, LeastSquares, fit, line};
use crate::dsp::{Capture, Iq, phasor};
use crate::signal::{Estimate, Readings};

/// The share of a bit that is left out at each end of a run, where filters blur the change.
const GUARD_BITS: f64 = 0.15;
/// Above this scatter the phase is not continuous across changes, and says nothing of their times.
const CONTINUOUS_RAD: f64 = 0.7;

/// A signal in which one tone at a time can be measured.
pub(super) trait Tones {
    /// The tone's amplitude and phase over a span, with the phase taken at `origin_s`.
    fn tone(&self, span_s: Range<f64>, hz: f64, origin_s: f64) -> Option<Iq>;
}

/// Audio, or the phase of a VHF carrier.
pub(super) struct RealTones {
    pub values: Vec<f64>,
    pub rate_hz: f64,
    pub start_s: f64,
}

impl RealTones {
    /// The mean, cosine and sine parts over a span.
    fn parts(&self, span_s: Range<f64>, hz: f64, origin_s: f64) -> Option<Fit<3>> {
        let [first, end] =
            [span_s.start, span_s.end].map(|time_s| ((time_s - self.start_s) * self.rate_hz).ceil().max(0.0) as usize);
        let row = |(index, value): (usize, &f64)| {
            let turn = phasor(hz * (self.start_s + (first + index) as f64 / self.rate_hz - origin_s));
            ([1.0, f64::from(turn.re), f64::from(-turn.im)], *value)
        };
        fit(self.values.get(first..end)?.iter().enumerate().map(row))
    }
}

impl Tones for RealTones {
    fn tone(&self, span_s: Range<f64>, hz: f64, origin_s: f64) -> Option<Iq> {
        self.parts(span_s, hz, origin_s).map(|parts| Iq::new(parts.values[1] as f32, parts.values[2] as f32))
    }
}

pub(super) struct ShiftedCarrier<'a>(pub &'a Capture);

impl Tones for ShiftedCarrier<'_> {
    fn tone(&self, span_s: Range<f64>, hz: f64, origin_s: f64) -> Option<Iq> {
        let capture = self.0;
        let turned = |index: usize| {
            capture.samples[index] * phasor((capture.centre_hz - hz) * (capture.time_s(index as f64) - origin_s))
        };
        let span = capture.indices(span_s.start, span_s.end);
        (!span.is_empty()).then(|| span.clone().map(turned).sum::<Iq>() / span.len() as f32)
    }
}

/// A run of equal bits.
struct Run {
    /// 0 for the lower tone.
    tone: usize,
    bits: Range<usize>,
    span_s: Range<f64>,
}

fn runs(found: &Found) -> Vec<Run> {
    let mut next = 0;
    let run = |equal: &[bool]| {
        let bits = next..next + equal.len();
        next = bits.end;
        Run {
            tone: usize::from(!equal[0]),
            span_s: found.time_s(bits.start as f64 + GUARD_BITS)..found.time_s(bits.end as f64 - GUARD_BITS),
            bits,
        }
    };
    let mut runs: Vec<Run> = found.low_tones.chunk_by(|a, b| a == b).map(run).collect();
    // The last may hold the transmitter's fall.
    runs.pop();
    runs
}

/// The frequency of each tone, from how its phase moves between the halves of each longer run.
fn frequencies(signal: &impl Tones, runs: &[Run], rough_hz: [f64; 2]) -> Option<[Estimate; 2]> {
    let [low, high] = [0, 1].map(|tone| {
        let mut estimate = Estimate::exact(rough_hz[tone]);
        for _ in 0..3 {
            let mut problem = LeastSquares::new();
            for run in runs.iter().filter(|run| run.tone == tone && run.bits.len() >= 2) {
                let (middle_s, half_s) =
                    ((run.span_s.start + run.span_s.end) / 2.0, (run.span_s.end - run.span_s.start) / 2.0);
                let halves = [run.span_s.start..middle_s, middle_s..run.span_s.end]
                    .map(|half| signal.tone(half, estimate.value, middle_s));
                if let [Some(early), Some(late)] = halves {
                    problem.add([1.0], f64::from((late * early.conj()).arg()) / (TAU * half_s), half_s.powi(3));
                }
            }
            let error = Estimate::from_fit(&problem.solve()?, 0);
            estimate = error.plus(estimate.value).with_bias(error.value.abs());
        }
        Some(estimate)
    });
    Some([low?, high?])
}

fn bit_rate(signal: &impl Tones, found: &Found, runs: &[Run], tones_hz: [f64; 2]) -> Estimate {
    let change = |pair: &[Run]| {
        let change_s = found.time_s(pair[1].bits.start as f64);
        let [before, after] =
            [&pair[0], &pair[1]].map(|run| signal.tone(run.span_s.clone(), tones_hz[run.tone], change_s));
        let (jump, rising) = (before? * after?.conj(), pair[1].tone == 1);
        Some((pair[1].bits.start as f64, rising, if rising { jump } else { jump.conj() }))
    };
    let changes: Vec<(f64, bool, Iq)> = runs.windows(2).filter_map(change).collect();
    // A filter's delay adds a constant to each kind of change, which is taken out before the angles are read.
    let typical =
        [false, true].map(|kind| changes.iter().filter(|change| change.1 == kind).map(|change| change.2).sum::<Iq>());
    let rows = changes.iter().map(|(bit, rising, jump)| {
        ([1.0, *bit, f64::from(u8::from(*rising))], f64::from((jump * typical[usize::from(*rising)].conj()).arg()))
    });
    let error_s = match fit(rows).filter(|clock| clock.scatter < CONTINUOUS_RAD) {
        // Each run's error enters two changes, which the fit takes for independent.
        Some(clock) => Estimate::new(clock.values[1], 1.6 * clock.half_widths[1], 0.0)
            .scaled(1.0 / (TAU * (tones_hz[1] - tones_hz[0]))),
        None => Estimate::new(0.0, found.bit_noise_s, 0.0),
    };
    let rate_hz = 1.0 / (found.bit_s + error_s.value);
    Estimate::new(rate_hz, error_s.noise * rate_hz * rate_hz, 1.5e-6 * rate_hz)
}

/// VHF. With `carrier_hz`, the signal is the phase about that frequency; otherwise it is audio.
pub(super) fn subcarrier(
    signal: &mut RealTones,
    found: &Found,
    carrier_hz: Option<f64>,
    readings: &mut Readings,
) -> Option<()> {
    let (runs, mut tones_hz, mut offset_hz) = (runs(found), [1300.0, 2100.0], Estimate::exact(0.0));
    let parts = |signal: &RealTones, tones_hz: [f64; 2]| -> Vec<(&Run, Fit<3>)> {
        runs.iter()
            .filter_map(|run| Some((run, signal.parts(run.span_s.clone(), tones_hz[run.tone], run.span_s.start)?)))
            .collect()
    };
    let mut tones = None;
    for pass in 0..3 {
        if carrier_hz.is_some() {
            let means = parts(signal, tones_hz)
                .iter()
                .map(|(run, parts)| ((run.span_s.start + run.span_s.end) / 2.0, parts.values[0]))
                .collect::<Vec<_>>();
            let slope = Estimate::from_fit(&line(&means, signal.start_s)?, 1);
            signal
                .values
                .iter_mut()
                .enumerate()
                .for_each(|(index, phase)| *phase -= slope.value * index as f64 / signal.rate_hz);
            offset_hz = slope.scaled(1.0 / TAU).plus(offset_hz.value);
        }
        if pass < 2 {
            tones = frequencies(signal, &runs, tones_hz);
            tones_hz = tones?.map(|tone| tone.value);
        }
    }
    readings.add("frequency_hz", carrier_hz.map(|carrier_hz| offset_hz.plus(carrier_hz).with_bias(0.1)));
    for (name, tone) in ["tone_y_hz", "tone_b_hz"].into_iter().zip(tones?) {
        readings.add(name, tone.with_bias(tone.bias + 0.2));
    }
    if carrier_hz.is_some() {
        let fitted = parts(signal, tones_hz);
        let index = |tone: usize| {
            let long_runs = fitted.iter().filter(|(run, _)| run.tone == tone && run.bits.len() >= 2);
            Estimate::mean_of(&long_runs.map(|(_, parts)| parts.values[1].hypot(parts.values[2])).collect::<Vec<_>>())
        };
        // Wrong pre-emphasis gives the tones different indices, so the one further from nominal is reported.
        let (y, b) = (index(0)?, index(1)?);
        let worse = if (y.value - 2.0).abs() > (b.value - 2.0).abs() { y } else { b };
        readings.add("modulation_index", worse.with_bias(0.003));
    }
    readings.add("bit_rate_hz", bit_rate(signal, found, &runs, tones_hz));
    Some(())
}

/// MF/HF. In audio the centre says only how the receiver was tuned.
pub(super) fn shifted_carrier(
    signal: &ShiftedCarrier,
    found: &Found,
    centre_hz: f64,
    is_radio: bool,
    readings: &mut Readings,
) -> Option<()> {
    let runs = runs(found);
    // The first guess may be out by 20 Hz, which only the shorter runs can follow.
    let short: Vec<Run> = self::runs(found).into_iter().filter(|run| run.bits.len() <= 3).collect();
    let rough = frequencies(signal, &short, [centre_hz - 85.0, centre_hz + 85.0])?;
    let [low, high] = frequencies(signal, &runs, rough.map(|tone| tone.value))?;
    let (noise, bias) = (low.noise.hypot(high.noise), low.bias + high.bias + 0.05);
    readings
        .add("frequency_hz", is_radio.then(|| Estimate::new((low.value + high.value) / 2.0, noise / 2.0, bias / 2.0)));
    readings.add("shift_hz", Estimate::new(high.value - low.value, noise, bias));
    readings.add("bit_rate_hz", bit_rate(signal, found, &runs, [low.value, high.value]));
    Some(())
}
