//! Characters and time diversity (ITU-R M.493 sections 1, 3 and 4).
//!
//! ```text
//! DX: 125 125 125 125 125 125  F   F   b1 b2 ... end check end end | expansion ... end check end end
//! RX: 111 110 109 108 107 106 105 104  F  F  ...         end check | 126 126 expansion ...   end check
//! ```
//! Slots alternate DX and RX, so a DX character comes again five slots later. A soft bit is positive for a 1.

use super::call::{Call, UNREADABLE};
use super::field::check_character;
use super::symbol::{ENDS, FORMATS, NONE};
use crate::order::Order;

pub(crate) const CHARACTER_BITS: usize = 10;
pub(super) const FIRST_FORMAT_SLOT: usize = 12;
const MOST_SYMBOLS: usize = 48;
/// A copy whose soft bits agree less than this with the character, as a share of a clean one, is lost in noise.
const LEAST_AGREEMENT: f32 = 0.3;
/// Bits that both copies agree on, and that are this far from every character, are no character at all.
const MOST_MISFIT: f32 = 1.75;
/// A symbol may be changed to satisfy the check only if the change costs less than this many clean bits.
const MOST_REPAIR_COST: f32 = 0.9;
const LEAST_REPAIR_LEAD: f32 = 0.7;
/// The variance of a soft bit is taken to be at least this.
const LEAST_NOISE: f32 = 0.02;
const NEGLIGIBLE_ODDS: f64 = 1e-20;

/// Seven data bits, least significant first, then the count of zeros among them, most significant first.
pub(crate) fn character(symbol: u8) -> [bool; CHARACTER_BITS] {
    let zeros = 7 - (symbol & 0x7F).count_ones();
    std::array::from_fn(|bit| if bit < 7 { symbol >> bit & 1 == 1 } else { zeros >> (9 - bit) & 1 == 1 })
}

/// The twelve slots before the first format symbol.
pub(crate) fn phasing_slots() -> impl Iterator<Item = u8> {
    (0..6).flat_map(|index| [125, 111 - index])
}

fn interleave(symbols: &[u8], lead: [u8; 2]) -> impl Iterator<Item = u8> {
    // Noise can pass for the start of an expansion that then has no characters.
    let end = symbols.get(symbols.len().saturating_sub(2)).copied();
    let dx = symbols.iter().copied().chain(end).chain(end);
    dx.zip(lead.into_iter().chain(symbols.iter().copied())).flat_map(|(dx, rx)| [dx, rx])
}

/// Every character after the dots, in the order sent.
pub(crate) fn slots(call: &Call) -> Vec<u8> {
    let expansion = call.expansion.iter().flat_map(|expansion| interleave(&expansion.0, [NONE; 2]));
    phasing_slots().chain(interleave(&call.symbols, [105, 104])).chain(expansion).collect()
}

/// Every bit of the call, dots first.
pub(crate) fn air_bits(call: &Call, dots: usize) -> Vec<bool> {
    (0..dots).map(|index| index % 2 == 1).chain(slots(call).into_iter().flat_map(character)).collect()
}

/// How many of the two format symbols have a faultless copy among some bits, which start with the phasing.
pub(crate) fn formats_read(bits: &[bool], call: &Call) -> usize {
    let holds = |slot: usize| bits.chunks(CHARACTER_BITS).nth(slot) == Some(&character(call.format())[..]);
    [FIRST_FORMAT_SLOT, FIRST_FORMAT_SLOT + 2].into_iter().filter(|slot| holds(*slot) || holds(slot + 5)).count()
}

fn agreement(soft: &[f32], symbol: u8) -> f32 {
    soft.iter().zip(character(symbol)).map(|(soft, bit)| if bit { *soft } else { -soft }).sum()
}

/// For each bit, its sign in each character.
static SIGNS: std::sync::LazyLock<[[f32; 128]; CHARACTER_BITS]> = std::sync::LazyLock::new(|| {
    std::array::from_fn(|bit| std::array::from_fn(|symbol| if character(symbol as u8)[bit] { 1.0 } else { -1.0 }))
});

/// How well each of the 128 characters fits both copies of one symbol, in clean bits, and how many bits of a copy
/// even the best of them gets wrong.
struct Scores([f32; 128], f32);

/// Halving lets the comparisons run side by side.
fn highest(fits: &[f32; 128]) -> f32 {
    let mut fits = *fits;
    for half in [64, 32, 16, 8, 4, 2, 1] {
        for at in 0..half {
            fits[at] = fits[at].max(fits[at + half]);
        }
    }
    fits[0]
}

fn best_of(fits: &[f32; 128]) -> u8 {
    let most = highest(fits);
    fits.iter().rposition(|fit| *fit == most).unwrap_or(0) as u8
}

impl Scores {
    fn best(&self) -> u8 {
        best_of(&self.0)
    }

    fn of(&self, symbol: u8) -> f32 {
        self.0[usize::from(symbol)]
    }

    fn is_readable(&self) -> bool {
        self.of(self.best()) > LEAST_AGREEMENT * CHARACTER_BITS as f32 && self.1 < MOST_MISFIT
    }
}

/// Soft bits from the first phasing bit on, scaled so that a clean bit is about ±1.
pub(crate) struct SoftCall<'a>(pub &'a [f32]);

impl SoftCall<'_> {
    fn slot(&self, slot: usize) -> &[f32] {
        self.0.get(slot * CHARACTER_BITS..(slot + 1) * CHARACTER_BITS).unwrap_or_default()
    }

    /// How well each character fits the bits of some slots together, and how well any bits could.
    fn fits(&self, slots: impl IntoIterator<Item = usize>) -> ([f32; 128], f32) {
        let mut sum = [0.0; CHARACTER_BITS];
        for slot in slots {
            sum.iter_mut().zip(self.slot(slot)).for_each(|(sum, soft)| *sum += soft);
        }
        let mut fits = [0.0; 128];
        for (soft, signs) in sum.iter().zip(&*SIGNS) {
            fits.iter_mut().zip(signs).for_each(|(fit, sign)| *fit += soft * sign);
        }
        (fits, sum.iter().map(|soft| soft.abs()).sum())
    }

    fn scores(&self, dx_slots: &[usize]) -> Scores {
        let (fits, perfect) = self.fits(dx_slots.iter().flat_map(|&slot| [slot, slot + 5]));
        Scores(fits, (perfect - highest(&fits)) / (4 * dx_slots.len()) as f32)
    }

    /// Whether a sequence ends at this DX slot. The end is sent four times, and a check may look like an end.
    fn ends_at(&self, slot: usize) -> bool {
        let (own, (fits, _)) = (self.scores(&[slot]), self.fits([slot, slot + 4, slot + 5, slot + 6]));
        let (fit, best) = (|symbol: u8| fits[usize::from(symbol)], best_of(&fits));
        let is_plausible = |end: u8| own.of(own.best()) - own.of(end) < 2.0 * MOST_REPAIR_COST;
        own.is_readable()
            && (ENDS.contains(&best) && is_plausible(best)
                || ENDS.contains(&own.best()) && fit(own.best()) > 0.9 * fit(best))
    }

    /// Reads symbols from a DX slot to the check character, after `lead` if the sequence has one.
    fn sequence(&self, first_slot: usize, lead: Option<Scores>) -> Vec<u8> {
        let mut scores: Vec<Scores> = lead.into_iter().collect();
        let available = (first_slot..).step_by(2).take(MOST_SYMBOLS).take_while(|slot| !self.slot(*slot).is_empty());
        for slot in available {
            if self.ends_at(slot) {
                let mut end = self.scores(&[slot]);
                for (score, symbol) in end.0.iter_mut().zip(0..) {
                    let repeats = agreement(self.slot(slot + 4), symbol) + agreement(self.slot(slot + 6), symbol);
                    *score = if ENDS.contains(&symbol) { *score + repeats } else { f32::MIN };
                }
                scores.extend([end, self.scores(&[slot + 2])]);
                return repair(&scores);
            }
            scores.push(self.scores(&[slot]));
        }
        while scores.last().is_some_and(|last| !last.is_readable()) {
            scores.pop();
        }
        scores.iter().map(|score| if score.is_readable() { score.best() } else { UNREADABLE }).collect()
    }

    /// The most likely call.
    pub(crate) fn decode(&self) -> Call {
        let format = self.scores(&[FIRST_FORMAT_SLOT, FIRST_FORMAT_SLOT + 2]);
        let mut symbols = self.sequence(FIRST_FORMAT_SLOT + 4, Some(format));
        symbols.insert(0, symbols.first().copied().unwrap_or(UNREADABLE));
        let next = FIRST_FORMAT_SLOT + 2 * (symbols.len() + 2);
        let specifier = self.scores(&[next]);
        let markers = agreement(self.slot(next + 1), NONE) + agreement(self.slot(next + 3), NONE);
        let expanded = FORMATS.contains(&symbols[0])
            && (100..=106).contains(&specifier.best())
            && markers + specifier.of(specifier.best()) > 0.6 * 4.0 * CHARACTER_BITS as f32;
        Call::from_symbols(symbols, expanded.then(|| self.sequence(next, None)))
    }

    /// The chance that another call was sent whose check holds too, given the noise that these bits show.
    pub(crate) fn doubt(&self, call: &Call) -> f64 {
        let agreed: Vec<f32> =
            self.0.iter().zip(air_bits(call, 0)).map(|(soft, bit)| if bit { *soft } else { -soft }).collect();
        let level = agreed.iter().sum::<f32>() / agreed.len() as f32;
        let noise = agreed.iter().map(|soft| (soft - level).powi(2)).sum::<f32>() / agreed.len() as f32;
        let nats_per_bit = f64::from(level / noise.max(LEAST_NOISE));
        // For each value of the check so far, the odds of all the other symbols that give it, against those of the call.
        let mut odds = [0.0f64; 128];
        for (at, symbol) in call.symbols.iter().enumerate().skip(1).filter(|(_, symbol)| **symbol < 128) {
            let slot = FIRST_FORMAT_SLOT + 2 * at;
            let scores = if at == 1 { self.scores(&[slot - 2, slot]) } else { self.scores(&[slot]) };
            let before = odds;
            for change in 1..128 {
                let own = (nats_per_bit * f64::from(scores.of(symbol ^ change) - scores.of(*symbol))).exp();
                if own > NEGLIGIBLE_ODDS {
                    odds[usize::from(change)] += own;
                    for (check, earlier) in before.iter().enumerate() {
                        odds[check ^ usize::from(change)] += earlier * own;
                    }
                }
            }
        }
        1.0 - 1.0 / (1.0 + odds[0])
    }

    /// How many bits, as sent, differ from those of a faultless transmission of the call.
    pub(crate) fn wrong_bits(&self, call: &Call) -> usize {
        air_bits(call, 0)
            .iter()
            .enumerate()
            .filter(|(at, bit)| self.0.get(*at).is_none_or(|soft| (*soft > 0.0) != **bit))
            .count()
    }
}

/// The best symbols, with one doubtful symbol changed if that satisfies the check.
fn repair(scores: &[Scores]) -> Vec<u8> {
    let mut symbols: Vec<u8> = scores.iter().map(Scores::best).collect();
    let syndrome = check_character(&symbols);
    let cost = |at: usize| (scores[at].of(symbols[at]) - scores[at].of(symbols[at] ^ syndrome)) / 2.0;
    let mut changes: Vec<(f32, usize)> = (0..scores.len()).map(|at| (cost(at), at)).collect();
    changes.order_by(|a, b| a.0.total_cmp(&b.0));
    // A symbol lost altogether would fit any check, and two equally cheap changes leave it open which is right.
    if let [(cheapest, at), (next, _), ..] = changes[..]
        && cheapest < MOST_REPAIR_COST
        && next > cheapest + LEAST_REPAIR_LEAD
    {
        symbols[at] ^= syndrome;
    }
    symbols.iter().zip(scores).map(|(symbol, score)| if score.is_readable() { *symbol } else { UNREADABLE }).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::protocol::{Mmsi, Position};

    fn soft(call: &Call) -> Vec<f32> {
        air_bits(call, 0).iter().map(|bit| if *bit { 1.0 } else { -1.0 }).collect()
    }

    #[rstest::rstest]
    #[case(0, "0000000111")]
    #[case(43, "1101010011")]
    #[case(104, "0001011100")]
    #[case(125, "1011111001")]
    fn characters_of_table_a1_1(#[case] symbol: u8, #[case] bits: &str) {
        assert_eq!(String::from(crate::protocol::Bits(character(symbol).to_vec())), bits);
    }

    #[test]
    fn a_wrong_check_that_was_sent_clearly_is_not_repaired() {
        for wrong in 1..128 {
            let mut call = Call::test(Mmsi(235_123_456), Mmsi(2_320_001), false);
            *call.symbols.last_mut().unwrap() ^= wrong;
            assert_eq!(SoftCall(&soft(&call)).decode(), call);
        }
    }

    #[test]
    fn two_doubtful_symbols_that_could_cancel_in_the_check_leave_a_doubt() {
        let call = Call::test(Mmsi(235_123_456), Mmsi(2_320_001), false);
        let mut bits = soft(&call);
        let mut doubts = Vec::new();
        for at in [4, 9] {
            let [own, other] = [call.symbols[at], call.symbols[at] ^ 1].map(character);
            for bit in (0..CHARACTER_BITS).filter(|bit| own[*bit] != other[*bit]) {
                for slot in [FIRST_FORMAT_SLOT + 2 * at, FIRST_FORMAT_SLOT + 2 * at + 5] {
                    bits[slot * CHARACTER_BITS + bit] = 0.0;
                }
            }
            doubts.push(SoftCall(&bits).doubt(&call));
        }
        assert!(doubts[0] < 1e-9 && (doubts[1] - 0.5).abs() < 0.01, "{doubts:?}");
    }

    proptest! {
        #![proptest_config(crate::protocol::seeded())]
        #[test]
        fn diversity_covers_a_fade(number in 0..999_999_999u32, lat in -90.0..90.0, slot in 12..48usize) {
            let call = Call::alert(Mmsi(number), 107, Some((Position { lat, lon: lat * 2.0 }, (1, 2))), true);
            let mut bits = soft(&call);
            bits[slot * 10..(slot + 4) * 10].fill(0.0);
            prop_assert_eq!(SoftCall(&bits).decode(), call);
        }
    }

    #[test]
    fn an_empty_expansion_has_no_characters() {
        let symbols = vec![120, 120, 127, 7];
        let [plain, expanded] = [None, Some(Vec::new())].map(|more| slots(&Call::from_symbols(symbols.clone(), more)));
        assert_eq!(plain, expanded);
    }
}
