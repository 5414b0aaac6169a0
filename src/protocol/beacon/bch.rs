//! The shortened binary BCH codes of both generations.

use crate::protocol::Bits;

/// A code whose generator has the roots α¹ to α^(2·`corrects`) in the field of `field_polynomial`.
pub(crate) struct Bch {
    generator: u64,
    field_polynomial: usize,
    corrects: usize,
}

pub(crate) const BCH_1: Bch = Bch { generator: 0x26_D9E3, field_polynomial: 0x89, corrects: 3 };
pub(crate) const BCH_2: Bch = Bch { generator: 0x1539, field_polynomial: 0x43, corrects: 2 };
pub(crate) const BCH_SGB: Bch = Bch { generator: 0x1_C7EB_85DF_3C97, field_polynomial: 0x11D, corrects: 6 };

impl Bch {
    fn degree(&self) -> usize {
        self.generator.ilog2() as usize
    }

    fn remainder(&self, word: impl Iterator<Item = bool>) -> u64 {
        word.fold(0, |register, bit| {
            let shifted = register << 1 | u64::from(bit);
            if shifted >> self.degree() == 1 { shifted ^ self.generator } else { shifted }
        })
    }

    /// Writes the parity of bits `first` to `last` straight after them.
    pub(crate) fn protect(&self, bits: &mut Bits, first: usize, last: usize) {
        let data = bits.0[first - 1..last].iter().copied();
        let parity = self.remainder(data.chain(std::iter::repeat_n(false, self.degree())));
        bits.set(last + 1, last + self.degree(), parity);
    }

    /// Corrects a codeword in place and counts the changes. A word beyond repair is left as it was.
    pub(crate) fn correct(&self, word: &mut [bool]) -> Option<usize> {
        if self.remainder(word.iter().copied()) == 0 {
            return Some(0);
        }
        let field = Field::new(self.field_polynomial);
        let syndromes: Vec<usize> = (1..=2 * self.corrects)
            .map(|root| word.iter().fold(0, |sum, &bit| field.product(sum, field.power(root)) ^ usize::from(bit)))
            .collect();
        let (locator, errors) = field.error_locator(&syndromes);
        let places: Vec<usize> = (0..word.len())
            .filter(|degree| {
                let x = field.power(field.order() - degree);
                locator.iter().rev().fold(0, |sum, &coefficient| field.product(sum, x) ^ coefficient) == 0
            })
            .map(|degree| word.len() - 1 - degree)
            .collect();
        (errors <= self.corrects && places.len() == errors).then(|| {
            for &place in &places {
                word[place] ^= true;
            }
            errors
        })
    }
}

struct Field {
    powers: Vec<usize>,
    logarithms: Vec<usize>,
}

impl Field {
    fn new(polynomial: usize) -> Self {
        let size = 1 << polynomial.ilog2();
        let times_alpha = |x: &usize| Some(if x * 2 >= size { (x * 2) ^ polynomial } else { x * 2 });
        let powers: Vec<usize> = std::iter::successors(Some(1), times_alpha).take(size - 1).collect();
        let mut logarithms = vec![0; size];
        for (exponent, &element) in powers.iter().enumerate() {
            logarithms[element] = exponent;
        }
        Self { powers, logarithms }
    }

    fn order(&self) -> usize {
        self.powers.len()
    }

    fn power(&self, exponent: usize) -> usize {
        self.powers[exponent % self.order()]
    }

    fn product(&self, a: usize, b: usize) -> usize {
        if a == 0 || b == 0 { 0 } else { self.power(self.logarithms[a] + self.logarithms[b]) }
    }

    /// Berlekamp-Massey: the locator's coefficients, lowest first, and the number of errors that it claims.
    fn error_locator(&self, syndromes: &[usize]) -> (Vec<usize>, usize) {
        let mut locator = vec![0; syndromes.len() + 1];
        locator[0] = 1;
        let (mut previous, mut previous_discrepancy, mut length, mut shift) = (locator.clone(), 1, 0, 1);
        for step in 0..syndromes.len() {
            let discrepancy = (0..=length).fold(0, |sum, i| sum ^ self.product(locator[i], syndromes[step - i]));
            let scale = self.product(discrepancy, self.power(self.order() - self.logarithms[previous_discrepancy]));
            let before = locator.clone();
            for i in shift..locator.len() {
                locator[i] ^= self.product(scale, previous[i - shift]);
            }
            shift += 1;
            if discrepancy != 0 && 2 * length <= step {
                length = step + 1 - length;
                previous = before;
                previous_discrepancy = discrepancy;
                shift = 1;
            }
        }
        (locator, length)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn t001_annex_b2_parity() {
        let mut bits = Bits::from(format!("10010101110000000000010111{}", "0".repeat(12)));
        BCH_2.protect(&mut bits, 1, 26);
        assert_eq!(bits.binary(27, 38), "000101010001");
    }

    proptest! {
            #![proptest_config(crate::protocol::seeded())]
            #[test]
            fn corrects_up_to_its_capacity(which in 0..3usize, data: [u64; 4], places: [usize; 6]) {
                let (code, data_bits) = [(BCH_1, 61), (BCH_2, 26), (BCH_SGB, 202)].into_iter().nth(which).unwrap();
                let mut sent = Bits::default();
    for word in &data { sent.push(*word, 64); }
                code.protect(&mut sent, 1, data_bits);
                let sent = sent.slice(1, data_bits + code.degree()).0;
                let mut word = sent.clone();
    for place in &places[..code.corrects] { word[place % sent.len()] ^= true; }
                let errors = word.iter().zip(&sent).filter(|(a, b)| a != b).count();
                prop_assert_eq!(code.correct(&mut word), Some(errors));
                prop_assert_eq!(word, sent);
            }
        }
}
