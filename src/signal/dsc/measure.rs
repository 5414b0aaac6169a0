//! Measuring a DSC call whose bits are known.
//!
//! A VHF bit holds barely one cycle, so each run of equal bits is fitted with its own sinusoid. Where the keying is
//! phase-continuous, the phases of all the runs give the tones and the clock, whatever a filter does within a run.
//! Otherwise the tones come from how the phase moves within each run.

use std::f64::consts::TAU;
use std::ops::Range;

use super::demodulate::Found;
use crate::dsp::series::{unwrapped, wrap};
use crate::dsp::stats::{Fit, LeastSquares, fit_sinusoid, median};
use crate::dsp::wander::{self, robust_deviation};
use crate::dsp::{Capture, Iq, phasor};
use crate::signal::{Cause, Estimate, Readings};

/// The share of a bit that is left out at each end of a run, where filters blur the change.
const GUARD_BITS: f64 = 0.15;
/// Above this scatter the phase is not continuous across changes, and says nothing of their times.
const CONTINUOUS_RAD: f64 = 0.7;
const LEAST_JUMP_RAD: f64 = 0.15;
/// A run whose phase is this far from its neighbours' had something on top of it.
const SPOILT_RAD: f64 = 0.8;
/// What a filter's transient may add to a tone that is measured within runs, as a share of the shift.
const TRANSIENT_SHARE: f64 = 0.005;
/// Our allowance for a filter's delay that differs between the tones, which no residual shows.
const CLOCK_METHOD_SHARE: f64 = 1.5e-6;
/// Our allowance for the channel filter's cut of the outer sidebands, which no residual shows.
const INDEX_METHOD: f64 = 0.003;
/// Our allowance for a tone's leak into the mean phase of a short run, which no residual shows.
const CARRIER_METHOD_HZ: f64 = 0.1;
/// Our allowance for what the fit's terms leave of a filter's transients, which no residual shows.
const TONE_METHOD_SHARE: f64 = 0.0002;
/// A loss of samples slips the clock by up to half a bit, which tilts a fitted line by 1.5 times that.
const SLIP_BITS: f64 = 0.75;

/// A signal in which one tone at a time can be measured.
pub(super) trait Tones {
    /// The tone's amplitude and phase over a span, with the phase taken at `origin_s`.
    fn tone(&self, span_s: Range<f64>, hz: f64, origin_s: f64) -> Option<Iq>;

    /// The frequency of a tone whose phase stands still.
    fn centre_hz(&self) -> f64 {
        0.0
    }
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
        let (first_turns, step_turns) =
            (hz * (self.start_s + first as f64 / self.rate_hz - origin_s), hz / self.rate_hz);
        fit_sinusoid(self.values.get(first..end)?, first_turns, step_turns)
    }
}

impl Tones for RealTones {
    fn tone(&self, span_s: Range<f64>, hz: f64, origin_s: f64) -> Option<Iq> {
        self.parts(span_s, hz, origin_s).map(|parts| Iq::new(parts.values[1] as f32, parts.values[2] as f32))
    }
}

pub(super) struct ShiftedCarrier<'a>(pub &'a Capture);

impl Tones for ShiftedCarrier<'_> {
    fn centre_hz(&self) -> f64 {
        self.0.centre_hz
    }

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
struct ToneRun {
    /// 0 for the lower tone.
    tone: usize,
    bits: Range<usize>,
    span_s: Range<f64>,
}

fn runs(found: &Found) -> Vec<ToneRun> {
    let mut next = 0;
    let run = |equal: &[bool]| {
        let bits = next..next + equal.len();
        next = bits.end;
        ToneRun {
            tone: usize::from(!equal[0]),
            span_s: found.time_s(bits.start as f64 + GUARD_BITS)..found.time_s(bits.end as f64 - GUARD_BITS),
            bits,
        }
    };
    let mut runs: Vec<ToneRun> = found.low_tones.chunk_by(|a, b| a == b).map(run).collect();
    // The last may hold the transmitter's fall.
    runs.pop();
    runs
}

/// The frequency of each tone, from how its phase moves between the halves of each longer run.
fn frequencies(signal: &impl Tones, runs: &[ToneRun], rough_hz: [f64; 2]) -> Option<[Estimate; 2]> {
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

/// The two tones and the bit rate.
struct Keying {
    tones_hz: [Estimate; 2],
    centre_hz: Estimate,
    shift_hz: Estimate,
    bit_rate_hz: Estimate,
    doubt: Option<Cause>,
}

impl Keying {
    fn of(signal: &impl Tones, found: &Found, runs: &[ToneRun], rough: [Estimate; 2]) -> Self {
        let followed = Self::followed(signal, found, runs, rough.map(|tone| tone.value));
        let again =
            followed.and_then(|first| Self::followed(signal, found, runs, first.tones_hz.map(|tone| tone.value)));
        again.unwrap_or_else(|| {
            let bias = TRANSIENT_SHARE * (rough[1].value - rough[0].value);
            let [low, high] = rough.map(|tone| tone.with_bias(tone.bias + bias));
            let (noise, rate_hz) = (low.noise.hypot(high.noise), 1.0 / found.bit_s);
            Self {
                tones_hz: [low, high],
                centre_hz: Estimate::new(low.value + high.value, noise, low.bias + high.bias).scaled(0.5),
                shift_hz: Estimate::new(high.value - low.value, noise, low.bias + high.bias),
                // With no phase to show it, a loss of samples may have moved the clock by any part of a bit.
                bit_rate_hz: Estimate::new(
                    rate_hz,
                    found.bit_noise_s * rate_hz * rate_hz,
                    SLIP_BITS * rate_hz / found.low_tones.len() as f64,
                ),
                doubt: None,
            }
        })
    }

    /// Fits the phase of each run against what continuous keying of the rough tones would give.
    fn followed(signal: &impl Tones, found: &Found, runs: &[ToneRun], rough_hz: [f64; 2]) -> Option<Self> {
        let (mut turns, mut lead_s, mut residues, mut terms) = (0.0, 0.0, Vec::new(), Vec::new());
        let middle_s = found.time_s(found.low_tones.len() as f64 / 2.0);
        for (at, run) in runs.iter().enumerate() {
            let (start_s, length_s) = (found.time_s(run.bits.start as f64), run.bits.len() as f64 * found.bit_s);
            let (sign, time_s) = (2.0 * run.tone as f64 - 1.0, start_s + length_s / 2.0 - middle_s);
            residues.push(signal.tone(run.span_s.clone(), rough_hz[run.tone], start_s)? * phasor(-turns));
            // A filter shifts each tone's phase, and more so in a short run or after one.
            let (short, after_short) = (1.0 / run.bits.len() as f64, f64::from(at > 0 && runs[at - 1].bits.len() == 1));
            terms.push([
                time_s,
                lead_s + sign * length_s / 2.0,
                sign * time_s,
                sign,
                short,
                sign * short,
                sign * after_short,
            ]);
            turns += (rough_hz[run.tone] - signal.centre_hz()) * length_s;
            lead_s += sign * length_s;
        }
        let upwards = |(pair, run): (&[Iq], &ToneRun)| {
            if run.tone == 0 { pair[1] * pair[0].conj() } else { pair[0] * pair[1].conj() }
        };
        let between_tones = residues.windows(2).zip(runs).map(upwards).sum::<Iq>().conj();
        let aligned =
            residues.iter().zip(runs).map(|(one, run)| if run.tone == 1 { one * between_tones } else { *one });
        let wander::Trend { fit, residuals } = wander::trend(terms.into_iter().zip(unwrapped(aligned)))?;
        let steps = || residuals.windows(2).map(|pair| pair[1] - pair[0]);
        let scatter = robust_deviation(steps());
        if scatter > CONTINUOUS_RAD {
            return None;
        }
        // A slip of the clock moves the two tones' phases in opposite ways, so each is looked at alone.
        let jumps = |first: usize| {
            let one_tone: Vec<f64> = residuals.iter().skip(first).step_by(2).copied().collect();
            wander::jump(&one_tone, LEAST_JUMP_RAD).is_some()
        };
        let is_spoilt = steps().any(|step| step.abs() > SPOILT_RAD.max(7.0 * scatter));
        let half_shift_hz = (rough_hz[1] - rough_hz[0]) / 2.0;
        let slow = Estimate::from_fit(&fit, 2).scaled(-1.0 / (TAU * half_shift_hz));
        let centre = Estimate::from_fit(&fit, 0).scaled(1.0 / TAU).plus(rough_hz[0].midpoint(rough_hz[1]));
        let half = Estimate::from_fit(&fit, 1).scaled(1.0 / TAU).plus(half_shift_hz * (1.0 - slow.value));
        let (rate_hz, method_hz) = (1.0 / (found.bit_s * (1.0 + slow.value)), TONE_METHOD_SHARE * half_shift_hz);
        let tone = |sign: f64| Estimate::new(centre.value + sign * half.value, centre.noise + half.noise, method_hz);
        Some(Self {
            tones_hz: [tone(-1.0), tone(1.0)],
            centre_hz: centre.with_bias(method_hz),
            shift_hz: half.with_bias(method_hz).scaled(2.0),
            bit_rate_hz: Estimate::new(1.0, slow.noise, CLOCK_METHOD_SHARE).scaled(rate_hz),
            doubt: if jumps(0) || jumps(1) { Some(Cause::Discontinuity) } else { is_spoilt.then_some(Cause::Spoilt) },
        })
    }
}

/// Takes a carrier's offset out of a phase, and returns it with whether the carrier jumps.
fn remove_carrier(signal: &mut RealTones, runs: &[ToneRun], tones_hz: [f64; 2]) -> Option<(Estimate, bool)> {
    let (mut rows, mut last) = (Vec::new(), None);
    for run in runs {
        let mean_rad = signal.parts(run.span_s.clone(), tones_hz[run.tone], run.span_s.start)?.values[0];
        rows.push(([run.span_s.start.midpoint(run.span_s.end)], mean_rad));
    }
    // A click may have slipped the phase by a whole turn.
    let rough = median(rows.windows(2).map(|pair| (pair[1].1 - pair[0].1) / (pair[1].0[0] - pair[0].0[0])));
    for ([time_s], mean_rad) in &mut rows {
        let expected = last.map_or(*mean_rad, |(last_s, last_rad)| last_rad + rough * (*time_s - last_s));
        *mean_rad = expected + wrap(*mean_rad - expected);
        last = Some((*time_s, *mean_rad));
    }
    let line = wander::trend(rows)?;
    let slope = Estimate::from_fit(&line.fit, 0);
    for (index, phase) in signal.values.iter_mut().enumerate() {
        *phase -= slope.value * index as f64 / signal.rate_hz;
    }
    Some((slope.scaled(1.0 / TAU), wander::jump(&line.residuals, LEAST_JUMP_RAD).is_some()))
}

/// The index of whichever tone is further from nominal, as wrong pre-emphasis makes them differ.
fn modulation_index(signal: &RealTones, found: &Found, runs: &[ToneRun], tones_hz: [f64; 2]) -> Option<Estimate> {
    let index = |tone: usize| {
        let after = |skipped_bits: f64| {
            let long_runs = runs.iter().filter(|run| run.tone == tone && run.bits.len() >= 3);
            let fits = long_runs.filter_map(|run| {
                let span_s = run.span_s.start + skipped_bits * found.bit_s..run.span_s.end - 0.25 * found.bit_s;
                signal.parts(span_s, tones_hz[tone], run.span_s.start)
            });
            Estimate::mean_of_series(&fits.map(|parts| parts.values[1].hypot(parts.values[2])).collect::<Vec<_>>())
        };
        // What waiting for the filters to settle changed is a bound on what waiting longer would.
        let (early, settled) = (after(0.0)?, after(0.7)?);
        Some(settled.with_bias(INDEX_METHOD + (settled.value - early.value).abs()))
    };
    let (y, b) = (index(0)?, index(1)?);
    Some(if (y.value - 2.0).abs() > (b.value - 2.0).abs() { y } else { b })
}

/// VHF. With `carrier_hz`, the signal is the phase about that frequency; otherwise it is audio.
///
/// Returns what, if anything, happened to the call in reception.
pub(super) fn subcarrier(
    signal: &mut RealTones,
    found: &Found,
    carrier_hz: Option<f64>,
    readings: &mut Readings,
) -> Result<(), Cause> {
    let (runs, mut tones_hz, mut carrier) = (runs(found), [1300.0, 2100.0], carrier_hz.map(Estimate::exact));
    let (mut rough, mut has_jump) = ([Estimate::exact(0.0); 2], false);
    for _ in 0..2 {
        if let Some(carrier) = &mut carrier {
            let offset_hz;
            (offset_hz, has_jump) = remove_carrier(signal, &runs, tones_hz).ok_or(Cause::Irregular)?;
            *carrier = offset_hz.plus(carrier.value).with_bias(CARRIER_METHOD_HZ);
        }
        rough = frequencies(signal, &runs, tones_hz).ok_or(Cause::Irregular)?;
        tones_hz = rough.map(|tone| tone.value);
    }
    let keying = Keying::of(signal, found, &runs, rough);
    readings.add("frequency_hz", carrier);
    readings.add("tone_y_hz", keying.tones_hz[0]);
    readings.add("tone_b_hz", keying.tones_hz[1]);
    if carrier.is_some() {
        readings
            .add("modulation_index", modulation_index(signal, found, &runs, keying.tones_hz.map(|tone| tone.value)));
    }
    readings.add("bit_rate_hz", keying.bit_rate_hz);
    has_jump.then_some(Cause::Discontinuity).or(keying.doubt).map_or(Ok(()), Err)
}

/// MF/HF, likewise. In audio the centre says only how the receiver was tuned.
pub(super) fn shifted_carrier(
    signal: &ShiftedCarrier,
    found: &Found,
    centre_hz: f64,
    is_radio: bool,
    readings: &mut Readings,
) -> Result<(), Cause> {
    let runs = runs(found);
    // The first guess may be out by 20 Hz, which only the shorter runs can follow.
    let short: Vec<ToneRun> = self::runs(found).into_iter().filter(|run| run.bits.len() <= 3).collect();
    let guess = frequencies(signal, &short, [centre_hz - 85.0, centre_hz + 85.0]).ok_or(Cause::Irregular)?;
    let rough = frequencies(signal, &runs, guess.map(|tone| tone.value)).ok_or(Cause::Irregular)?;
    let keying = Keying::of(signal, found, &runs, rough);
    readings.add("frequency_hz", is_radio.then_some(keying.centre_hz));
    readings.add("shift_hz", keying.shift_hz);
    readings.add("bit_rate_hz", keying.bit_rate_hz);
    keying.doubt.map_or(Ok(()), Err)
}
