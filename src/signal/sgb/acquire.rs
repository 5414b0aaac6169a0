//! Finding the code, time and carrier of a second-generation burst from its preamble.

use super::{CHIP_RATE_HZ, CHIPS_PER_SYMBOL, PREAMBLE_SYMBOLS, spreading};
use crate::dsp::chirp::Chirp;
use crate::dsp::series::smooth;
use crate::dsp::spectrum::{Spectrum, Transform, strongest_tone, transform, vertex};
use crate::dsp::stats::quantile;
use crate::dsp::{Capture, Iq, phasor};
use crate::signal::Segment;
use crate::signal::channel::{WIDEST_DRIFT_HZ_PER_S, WIDEST_RATE_ERROR};

const PREAMBLE_S: f64 = (PREAMBLE_SYMBOLS * CHIPS_PER_SYMBOL) as f64 / CHIP_RATE_HZ;
const CARRIER_REACH_HZ: f64 = 3600.0;
/// Noise reaches this many times its mean in about one search in 10⁶.
const LEAST_PEAK: f64 = 32.0;
/// A strong signal can pass that with the wrong code, so the other codes are tried unless it passes this.
const SURE_PEAK: f64 = 2.5 * LEAST_PEAK;

/// The steps of the carrier from a peak to beyond its first sidelobe.
const LOBE_STEPS: i64 = 6;

pub(super) struct Lock {
    pub start_s: f64,
    /// The moment at which the timing was taken.
    pub anchor_s: f64,
    pub carrier_hz: f64,
    pub self_test: bool,
    pub inverted: bool,
}

impl Lock {
    /// The burst with its carrier taken out, and the right way up.
    pub fn baseband(&self, capture: &Capture, carrier: Chirp) -> Capture {
        let mut part = carrier.removed_from(capture.part(self.start_s - 0.3, self.start_s + 1.3));
        if self.inverted {
            part.samples.iter_mut().for_each(|sample| *sample = sample.conj());
        }
        part
    }
}

/// The level of half-sine chips, so many chips after the first starts.
#[inline]
fn half_sine(chips: &[f32], at: f64) -> f32 {
    let chip = at as usize;
    chips.get(chip).filter(|_| at >= 0.0).map_or(0.0, |level| level * phasor((at - chip as f64) / 2.0).im)
}

/// The preamble as it would be sampled, from `from_s` after its start.
fn replica(self_test: bool, inverted: bool, rate_hz: f64, from_s: f64, count: usize) -> Vec<Iq> {
    let [i, q] = spreading::codes(self_test);
    let sample = |index: usize| {
        let chips = (from_s + index as f64 / rate_hz) * CHIP_RATE_HZ;
        Iq::new(half_sine(i, chips), half_sine(q, chips - 0.5) * if inverted { -1.0 } else { 1.0 })
    };
    (0..count).map(sample).collect()
}

pub(super) fn search(segment: &Segment, narrow: &Capture, from_s: f64) -> Option<Lock> {
    // The burst starts where a second of power begins.
    let block = (0.004 * narrow.rate_hz) as usize;
    let powers: Vec<f32> =
        narrow.between(from_s, narrow.end_s()).chunks(block).map(|run| crate::dsp::mean_power(run) as f32).collect();
    let levels = || smooth(&powers, 30).into_iter().map(f64::from);
    let noise = quantile(levels(), 0.1).min(segment.noise_density * 76_000f64.min(narrow.rate_hz));
    let signal = (quantile(levels(), 0.88) - noise).max(0.03 * noise);
    // A strong burst may start in a fade.
    let least = (signal / 2.0).min((signal / 15.0).max(noise));
    let mut gathered = 0.0;
    let (mut lowest, mut onset) = (0.0, 0);
    for (index, power) in powers.iter().enumerate() {
        gathered += f64::from(*power) - noise - least;
        if gathered < lowest {
            lowest = gathered;
            onset = index + 1;
        } else if gathered > lowest + 40.0 * signal {
            break;
        }
    }
    let onset_s = from_s.max(narrow.start_s) + (onset * block) as f64 / narrow.rate_hz;
    // Long enough for 24 dB of peak over noise, and no longer, as the carrier bins narrow with it.
    let window_s = (250.0 * segment.noise_density / signal).clamp(0.006, 0.05);
    let delays_s: &[f64] = if window_s < 0.01 { &[0.06] } else { &[0.06, 0.15, -0.03, 0.24] };
    delays_s
        .iter()
        .find_map(|delay_s| search_window(&narrow.part(onset_s + delay_s, onset_s + delay_s + window_s)))
        .map(|lock| refine(narrow, lock))
}

/// Slides a short window of the signal along the whole preamble, for every carrier bin and code.
fn search_window(window: &Capture) -> Option<Lock> {
    let span = (PREAMBLE_S * window.rate_hz) as usize;
    let length = span.next_power_of_two();
    let heard = transform(&window.samples, length);
    let bin_hz = window.rate_hz / length as f64;
    let step = (length / (2 * window.samples.len().max(64))).max(1) as i64;
    let steps = (CARRIER_REACH_HZ / bin_hz) as i64 / step;
    let (mut fft, mut product) = (Transform::new(length), vec![Iq::ZERO; length]);
    let mut found: Option<(Lock, f64)> = None;
    for (self_test, inverted) in [(false, false), (true, false), (false, true), (true, true)] {
        let expected = transform(&replica(self_test, inverted, window.rate_hz, 0.0, span), length);
        // The search goes outwards from the middle, and ends once it has passed over a sure peak.
        let mut furthest = steps;
        for index in (1..=2 * steps + 1).map(|turn| if turn % 2 == 0 { turn / 2 } else { -turn / 2 }) {
            if index.abs() > furthest {
                break;
            }
            let shift = index * step;
            let (wrapped, first) = heard.split_at(shift.rem_euclid(length as i64) as usize);
            product[..first.len()].copy_from_slice(first);
            product[first.len()..].copy_from_slice(wrapped);
            product.iter_mut().zip(&expected).for_each(|(heard, expected)| *heard = *heard * expected.conj());
            fft.apply(&mut product);
            let (total, peak) = product[..span]
                .iter()
                .fold((0.0, 0), |(total, peak), lag| (total + lag.norm_sqr(), peak.max(lag.norm_sqr().to_bits())));
            let contrast = f64::from(f32::from_bits(peak)) * span as f64 / f64::from(total);
            if contrast > found.as_ref().map_or(LEAST_PEAK, |(_, contrast)| *contrast) {
                let lag = product.iter().position(|lag| lag.norm_sqr().to_bits() == peak)?;
                let nudge = vertex([lag + length - 1, lag, lag + 1].map(|at| f64::from(product[at % length].norm())));
                let start_s = window.start_s - (lag as f64 + nudge) / window.rate_hz;
                let (anchor_s, carrier_hz) =
                    ((window.start_s + window.end_s()) / 2.0, window.centre_hz + shift as f64 * bin_hz);
                found = Some((Lock { start_s, anchor_s, carrier_hz, self_test, inverted }, contrast));
                if contrast > SURE_PEAK {
                    furthest = steps.min(index.abs() + LOBE_STEPS);
                }
            }
        }
        // The wrong sense of Q can match too, but only through one arm and at a quarter of the power.
        if found.as_ref().is_some_and(|(lock, contrast)| *contrast > SURE_PEAK && arms_agree(window, lock)) {
            break;
        }
    }
    found.map(|(lock, _)| lock)
}

fn stripped(capture: &Capture, lock: &Lock) -> (Capture, Vec<Iq>) {
    let part = capture.part(lock.start_s, lock.start_s + PREAMBLE_S).recentred(lock.carrier_hz);
    let expected =
        replica(lock.self_test, lock.inverted, part.rate_hz, part.start_s - lock.start_s, part.samples.len());
    (part, expected)
}

fn arms_agree(window: &Capture, lock: &Lock) -> bool {
    let (part, expected) = stripped(window, lock);
    let arm = |of: fn(&Iq) -> Iq| {
        part.samples.iter().zip(&expected).map(|(sample, chip)| sample * of(chip).conj()).sum::<Iq>()
    };
    let (i, q) = (arm(|chip| Iq::new(chip.re, 0.0)), arm(|chip| Iq::new(0.0, chip.im)));
    (i * q.conj()).re > 0.2 * (i.norm_sqr() + q.norm_sqr())
}

/// The preamble without its code.
fn bare_carrier(narrow: &Capture, lock: &Lock) -> Capture {
    let (mut part, expected) = stripped(narrow, lock);
    part.samples.iter_mut().zip(&expected).for_each(|(sample, chip)| *sample = *sample * chip.conj());
    part.in_blocks(64)
}

/// Takes the carrier from the whole preamble.
fn refine(narrow: &Capture, lock: Lock) -> Lock {
    let carrier = bare_carrier(narrow, &lock);
    Lock { carrier_hz: lock.carrier_hz + strongest_tone(&carrier.samples, 0.25).0 * carrier.rate_hz, ..lock }
}

pub(super) fn preamble_chirp(narrow: &Capture, lock: &Lock) -> Option<Chirp> {
    Chirp::strongest(&bare_carrier(narrow, lock), WIDEST_DRIFT_HZ_PER_S, 10.0).map(|(chirp, _)| chirp)
}

/// The chip rate as a share of the nominal one, if it is too far out for the search. It needs no code: the square of
/// an offset QPSK signal has a line at the chip rate to each side of twice its carrier.
pub(super) fn chip_speed(burst: &Capture) -> Option<f64> {
    const LEAST_CONTRAST: f64 = 30.0;
    const LEAST_ERROR_HZ: f64 = 4.0;
    let squared =
        Capture { samples: burst.samples.iter().map(|sample| sample * sample).collect(), centre_hz: 0.0, ..*burst };
    let spectrum = Spectrum::of(&squared, squared.start_s, squared.end_s(), 2.0);
    let reach_hz = WIDEST_RATE_ERROR * CHIP_RATE_HZ + 2.0 * CARRIER_REACH_HZ;
    let line_hz = |near_hz: f64| {
        let (hz, power) = spectrum.peak(near_hz - reach_hz, near_hz + reach_hz)?;
        (power > LEAST_CONTRAST * quantile(spectrum.within(hz - 500.0, hz + 500.0).map(|bin| bin.1), 0.5)).then_some(hz)
    };
    let rate_hz = (line_hz(CHIP_RATE_HZ)? - line_hz(-CHIP_RATE_HZ)?) / 2.0;
    ((rate_hz - CHIP_RATE_HZ).abs() > LEAST_ERROR_HZ).then_some(rate_hz / CHIP_RATE_HZ)
}
