//! The spreading codes (C/S T.018 Table 2.2), from the register x²³ + x¹⁸ + 1.

use std::sync::LazyLock;

use super::CHIPS;

/// The chips of I and of Q. Logic 0 is +1.
pub(crate) type Codes = [Vec<f32>; 2];

static NORMAL: LazyLock<Codes> = LazyLock::new(|| [0x00_0001, 0x1A_C1FC].map(chips));
static SELF_TEST: LazyLock<Codes> = LazyLock::new(|| [0x52_C9F0, 0x3C_E928].map(chips));

fn chips(seed: u32) -> Vec<f32> {
    let states = std::iter::successors(Some(seed), |cells| Some(cells >> 1 | ((cells ^ cells >> 18) & 1) << 22));
    states.take(CHIPS).map(|cells| if cells & 1 == 1 { -1.0 } else { 1.0 }).collect()
}

pub(crate) fn codes(self_test: bool) -> &'static Codes {
    if self_test { &SELF_TEST } else { &NORMAL }
}

#[cfg(test)]
mod tests {
    #[rstest::rstest]
    #[case(false, 0, 0x8000_0108_4212_84A1)]
    #[case(false, 1, 0x3F83_58BA_D030_F231)]
    #[case(true, 0, 0x0F93_4A4D_4CF3_028D)]
    #[case(true, 1, 0x1497_3DC7_16CD_E124)]
    fn first_chips_of_table_2_2(#[case] self_test: bool, #[case] arm: usize, #[case] expected: u64) {
        assert_eq!(
            super::codes(self_test)[arm][..64].iter().fold(0, |word, chip| word << 1 | u64::from(*chip < 0.0)),
            expected
        );
    }
}
