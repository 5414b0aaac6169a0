//! Finding where the signals begin among the bits, in mid-message as well as in phasing.

use std::ops::Range;

use super::bits::Bit;
use crate::protocol::navtex::REPEAT_SLOTS;
use crate::protocol::navtex::code::{BITS, PHASING};

/// A first copy and a second one.
pub(super) const FRAME_BITS: usize = 2 * BITS;
pub(super) const REPEAT_BITS: usize = REPEAT_SLOTS * BITS;
/// The fit is near 1 in lock, and near 0.6 on noise or out of step.
const EVEN_FIT: f32 = 0.78;
/// To gain lock and lose it again takes about eight good signals.
const CHANGE_COST: f32 = 0.8;

/// Frames in step, by the first bit of the first and the end of the last.
pub(super) struct LockedSpan {
    pub bits: Range<usize>,
    pub score: f32,
}

/// How well some signal explains both copies, from −1 to 1, if a first copy starts at this bit.
fn fit(contrasts: &[f32], at: usize) -> f32 {
    let copy =
        |from: usize| -> [f32; BITS] { std::array::from_fn(|bit| contrasts.get(from + bit).copied().unwrap_or(0.0)) };
    let (first, second) = (copy(at), copy(at + REPEAT_BITS));
    let mut both: [f32; BITS] = std::array::from_fn(|bit| first[bit] + second[bit]);
    both.sort_by(f32::total_cmp);
    // The best signal has its three Y where the contrast is lowest.
    let as_text = both[3..].iter().sum::<f32>() - both[..3].iter().sum::<f32>();
    let as_phasing = agreement(&first, PHASING.0) + agreement(&second, PHASING.1);
    as_text.max(as_phasing)
        / first.iter().chain(&second).map(|contrast| contrast.abs()).sum::<f32>().max(f32::MIN_POSITIVE)
}

fn agreement(contrasts: &[f32; BITS], signal: u8) -> f32 {
    contrasts.iter().enumerate().map(|(bit, contrast)| if signal >> bit & 1 == 1 { *contrast } else { -contrast }).sum()
}

/// The likeliest course through being in step at each of the 14 places, and not being in step at all.
pub(super) fn runs(bits: &[Bit]) -> Vec<LockedSpan> {
    const IDLE: usize = FRAME_BITS;
    let contrasts: Vec<f32> = bits.iter().map(|bit| bit.contrast()).collect();
    let gain = |frame: usize, place: usize| match frame * FRAME_BITS + place {
        _ if place == IDLE => 0.0,
        at if at + BITS > bits.len() => -0.01,
        // A lone copy fits too easily to say much.
        at if at + REPEAT_BITS + BITS > bits.len() => 0.1 * (fit(&contrasts, at) - EVEN_FIT),
        at => fit(&contrasts, at) - EVEN_FIT,
    };
    let mut scores = [-CHANGE_COST; FRAME_BITS + 1];
    scores[IDLE] = 0.0;
    let leader =
        |scores: &[f32; FRAME_BITS + 1]| (0..=IDLE).max_by(|a, b| scores[*a].total_cmp(&scores[*b])).unwrap_or(IDLE);
    let mut came_from = Vec::new();
    for frame in 0..bits.len().div_ceil(FRAME_BITS) {
        let (leader, before) = (leader(&scores), scores);
        let from: [usize; FRAME_BITS + 1] =
            std::array::from_fn(|place| if before[leader] - CHANGE_COST > before[place] { leader } else { place });
        for place in 0..=IDLE {
            scores[place] =
                before[from[place]] - if from[place] == place { 0.0 } else { CHANGE_COST } + gain(frame, place);
        }
        came_from.push(from);
    }
    let (mut place, mut course) = (leader(&scores), Vec::new());
    for (frame, from) in came_from.iter().enumerate().rev() {
        course.push((frame, place));
        place = from[place];
    }
    course.reverse();
    let run = |steps: &[(usize, usize)]| {
        let ((first, place), (last, _)) = (*steps.first()?, *steps.last()?);
        let score = steps.iter().map(|(frame, place)| gain(*frame, *place)).sum();
        (place != IDLE && score > 2.0 * CHANGE_COST)
            .then_some(LockedSpan { bits: first * FRAME_BITS + place..(last + 1) * FRAME_BITS + place, score })
    };
    course.chunk_by(|a, b| a.1 == b.1).filter_map(run).collect()
}
