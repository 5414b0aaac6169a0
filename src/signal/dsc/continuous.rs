//! Soft bits from a signal whose phase runs on from each bit into the next, as that of most transmitters does.
//!
//! Each bit is then decided together with its neighbours, which is worth about 3 dB. How the phase turns at each change
//! of tone is learnt from the signal, so neither the carrier nor the shift need be known.

use crate::dsp::Iq;
use crate::dsp::stats::median;

/// The neighbours to either side.
const REACH: usize = 2;
const SPAN: usize = 2 * REACH + 1;
/// Noise alone gives about 0.1, and two oscillators that are switched between no more.
const LEAST_COHERENCE: f32 = 0.5;

/// For each tone and the one after it, what undoes the turn of the phase between them.
fn turns(tones: &[[Iq; 2]]) -> Option<[[Iq; 2]; 2]> {
    let stronger = |bit: &[Iq; 2]| usize::from(bit[1].norm_sqr() > bit[0].norm_sqr());
    let (mut sums, mut sizes) = ([[Iq::ZERO; 2]; 2], [[0.0; 2]; 2]);
    for pair in tones.windows(2) {
        let (from, to) = (stronger(&pair[0]), stronger(&pair[1]));
        let product = pair[0][from] * pair[1][to].conj();
        sums[from][to] += product;
        sizes[from][to] += product.norm();
    }
    let is_coherent =
        sums.as_flattened().iter().zip(sizes.as_flattened()).all(|(sum, size)| sum.norm() > LEAST_COHERENCE * size);
    is_coherent.then(|| sums.map(|from| from.map(|sum| sum / sum.norm())))
}

/// `tones` has each bit's two tones, with their phases at its start. The first `sure` of them are known to hold signal.
/// A soft bit is about 1 for the first tone, and −1 for the second.
pub(super) fn soft_bits(tones: &[[Iq; 2]], sure: usize) -> Option<Vec<f32>> {
    let sure = sure.min(tones.len());
    let turns = turns(&tones[..sure])?;
    let soft = |bit: usize| {
        let heard = |place: usize| tones.get((bit + place).wrapping_sub(REACH)).copied().unwrap_or_default();
        let mut strongest = [0.0f32; 2];
        for pattern in 0..1usize << SPAN {
            let tone = |place: usize| pattern >> place & 1;
            let mut sum = heard(SPAN - 1)[tone(SPAN - 1)];
            for place in (0..SPAN - 1).rev() {
                sum = heard(place)[tone(place)] + sum * turns[tone(place)][tone(place + 1)];
            }
            strongest[tone(REACH)] = strongest[tone(REACH)].max(sum.norm_sqr());
        }
        strongest[0].sqrt() - strongest[1].sqrt()
    };
    let softs: Vec<f32> = (0..tones.len()).map(soft).collect();
    let usual = median(softs[..sure].iter().map(|soft| f64::from(soft.abs()))) as f32;
    (usual > 0.0).then(|| softs.iter().map(|soft| soft / usual).collect())
}
