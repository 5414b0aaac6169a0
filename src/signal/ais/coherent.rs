//! Coherent detection of one weak AIS burst.
//!
//! With an index of one half, GMSK is nearly a linear modulation (Laurent). After a matched filter and a quarter turn a
//! bit, it is plain ±1 symbols, and each level is the product of two neighbours.

use super::{BIT_S, Found, best_frame};
use crate::dsp::series::{interpolate, smooth};
use crate::dsp::spectrum::strongest_tone;
use crate::dsp::stats::best;
use crate::dsp::{Capture, Iq, rotate};
use crate::order::Order;

const TIMING_STEPS: usize = 8;
/// The width of the Gaussian that stands for the main Laurent pulse, narrowed to lessen the overlap of symbols.
const PULSE_SIGMA_BITS: f64 = 0.48;
/// What a symbol leaks into the quadrature of its neighbours.
const NEIGHBOUR_LEAK: f32 = 0.48;
/// Only symbols weaker than this share of the mean may be flipped to satisfy the check.
const DOUBTFUL: f32 = 0.35;
const MOST_DOUBTS: usize = 5;

pub(super) fn frame(burst: &Capture) -> Option<Found> {
    let symbols = |filtered: &[Iq], phase: usize| {
        let bit = BIT_S * burst.rate_hz;
        let at = |index: usize| interpolate(filtered, (index as f64 + phase as f64 / TIMING_STEPS as f64) * bit);
        let mut symbols: Vec<Iq> = (0..(filtered.len() as f64 / bit) as usize).map(at).collect();
        rotate(&mut symbols, 0.0, -0.25);
        symbols
    };
    // Squared, the symbols are a tone at twice the carrier's offset, which is strongest at the right timing.
    let tone =
        |symbols: Vec<Iq>| strongest_tone(&symbols.iter().map(|symbol| symbol * symbol).collect::<Vec<_>>(), 0.5);
    let rough = matched(burst);
    let ((twice_offset, _), _) =
        best((0..TIMING_STEPS).step_by(2).map(|phase| tone(symbols(&rough, phase))), |tone| tone.1)?;
    let offset_hz = twice_offset / 2.0 / BIT_S;
    let filtered = matched(&burst.clone().recentred(burst.centre_hz + offset_hz));
    let squared_sum =
        |phase: &usize| f64::from(symbols(&filtered, *phase).iter().map(|symbol| symbol * symbol).sum::<Iq>().norm());
    let (phase, _) = best(0..TIMING_STEPS, squared_sum)?;

    let symbols = symbols(&filtered, phase);
    let first_s = burst.start_s + phase as f64 / TIMING_STEPS as f64 * BIT_S;
    let tries = [40, 12].map(|reach| decide(&track(&symbols, reach), first_s, offset_hz));
    tries.into_iter().flatten().min_by_key(|found| (!found.frame.checks, found.repaired_bits))
}

fn matched(burst: &Capture) -> Vec<Iq> {
    let sigma = PULSE_SIGMA_BITS * BIT_S * burst.rate_hz;
    let reach = (2.5 * sigma) as usize;
    let taps: Vec<f32> =
        (0..=2 * reach).map(|tap| (-0.5 * ((tap as f64 - reach as f64) / sigma).powi(2)).exp() as f32).collect();
    let filtered = burst
        .samples
        .windows(taps.len())
        .map(|window| window.iter().zip(&taps).map(|(sample, tap)| sample * tap).sum());
    std::iter::repeat_n(Iq::ZERO, reach).chain(filtered).collect()
}

/// Soft symbols, against a carrier that is averaged over `reach` symbols to either side.
fn track(symbols: &[Iq], reach: usize) -> Vec<f32> {
    let squares: Vec<Iq> = symbols.iter().map(|symbol| symbol * symbol).collect();
    let phases = crate::dsp::series::unwrapped(smooth(&squares, 2 * reach));
    let mut soft: Vec<f32> =
        symbols.iter().zip(phases).map(|(symbol, phase)| (symbol * Iq::cis(-phase as f32 / 2.0)).re).collect();
    for _ in 0..2 {
        let sign = |at: usize| soft.get(at).map_or(0.0, |soft| soft.signum());
        let expected = |at: usize| Iq::new(sign(at), NEIGHBOUR_LEAK * (sign(at + 1) - sign(at.wrapping_sub(1))));
        let carrier = smooth(
            &symbols.iter().enumerate().map(|(at, symbol)| symbol * expected(at).conj()).collect::<Vec<_>>(),
            reach,
        );
        soft = symbols
            .iter()
            .zip(carrier)
            .map(|(symbol, carrier)| (symbol * carrier.conj()).re / carrier.norm().max(f32::MIN_POSITIVE))
            .collect();
    }
    soft
}

fn decide(soft: &[f32], first_s: f64, offset_hz: f64) -> Option<Found> {
    let read = |flips: &[usize]| {
        let sign = |at: usize| (soft[at] > 0.0) != flips.contains(&at);
        let levels: Vec<bool> = (1..soft.len()).map(|at| sign(at) == sign(at - 1)).collect();
        Some(Found {
            repaired_bits: flips.len(),
            ..Found::new(best_frame(&levels)?, &levels, first_s, BIT_S, offset_hz)
        })
    };
    let as_received = read(&[]);
    if as_received.as_ref().is_some_and(|found| found.frame.checks) {
        return as_received;
    }
    let typical = soft.iter().map(|soft| soft.abs()).sum::<f32>() / soft.len() as f32;
    // The ends of the burst are noise and training, in which nothing needs repair.
    let mut doubts: Vec<usize> =
        (45..soft.len().saturating_sub(22)).filter(|at| soft[*at].abs() < DOUBTFUL * typical).collect();
    doubts.order_by(|a, b| soft[*a].abs().total_cmp(&soft[*b].abs()));
    doubts.truncate(MOST_DOUBTS);
    let singles = doubts.iter().map(|at| vec![*at]);
    let pairs = (0..doubts.len())
        .flat_map(|second| (0..second).map(move |first| (first, second)))
        .map(|(a, b)| vec![doubts[a], doubts[b]]);
    singles.chain(pairs).filter_map(|flips| read(&flips)).find(|found| found.frame.checks).or(as_received)
}
