//! A homer's on and off periods, told apart from its interruptions for AIS.

use crate::dsp::stats::median;

/// The homer may pause this long for a 406 MHz burst.
pub(super) const LONGEST_PAUSE_S: f64 = 2.0;
/// A carrier that lasts longer than this is not being keyed.
pub(super) const UNBROKEN_S: f64 = 4.0;
/// A gap shorter than the first is always an interruption. Up to the second it is one if it keeps AIS's time.
const LONGEST_INTERRUPTION_S: f64 = 0.1;
pub(super) const LONGEST_AIS_GAP_S: f64 = 0.5;
const AIS_SPACING_S: f64 = 2.0;
const AIS_BURST_S: f64 = 14.1;

/// An on period, with any short interruptions inside it, and the off period that follows.
#[derive(Debug, Clone)]
pub(super) struct Period {
    pub start_s: f64,
    pub on_s: f64,
    pub carrier_s: f64,
    pub off_s: f64,
    /// When the carrier was on.
    pub pieces_s: Vec<(f64, f64)>,
}

impl Period {
    pub fn end_s(&self) -> f64 {
        self.start_s + self.on_s + self.off_s
    }
}

pub(super) fn periods(on_s: &[(f64, f64)]) -> Vec<Period> {
    let gap = |before: &(f64, f64), after: &(f64, f64)| (before.1, after.0 - before.1);
    let gaps: Vec<(f64, f64)> =
        on_s.windows(2).map(|pair| gap(&pair[0], &pair[1])).filter(|gap| gap.1 >= LONGEST_INTERRUPTION_S).collect();
    let usual_s = median(gaps.iter().map(|gap| gap.1));
    let is_unbroken = on_s.iter().any(|on| on.1 - on.0 > UNBROKEN_S);
    let may_be_ais = |length_s: f64| length_s < LONGEST_AIS_GAP_S && (is_unbroken || (length_s - usual_s).abs() > 0.02);
    let is_interruption = |(at_s, length_s): (f64, f64)| {
        let is_on_grid = |apart_s: f64| {
            let off_grid_s = (apart_s - (apart_s / AIS_SPACING_S).round() * AIS_SPACING_S).abs();
            (1.0..AIS_BURST_S).contains(&apart_s.abs()) && off_grid_s < 0.05
        };
        // The other gap may have run into an off period, and then only one of its ends keeps AIS's time.
        let is_in_step = |&(other_at_s, other_s): &(f64, f64)| {
            let (by_start, by_end) =
                (is_on_grid(other_at_s - at_s), is_on_grid(other_at_s + other_s - at_s - length_s));
            by_start && may_be_ais(other_s) || (by_start || by_end) && !is_unbroken && other_s > usual_s + 0.02
        };
        length_s < LONGEST_INTERRUPTION_S || may_be_ais(length_s) && gaps.iter().any(is_in_step)
    };
    // Near either end, the rest of an AIS burst may have gone unheard. Then the two pieces must fit one usual on period.
    let usual_on_s = median(on_s.iter().map(|on| on.1 - on.0));
    let (first_s, last_s) = (on_s.first().map_or(0.0, |on| on.0), on_s.last().map_or(0.0, |on| on.1));
    let is_lone_interruption = |before: &(f64, f64), after: &(f64, f64)| {
        let is_near_an_end = (before.1 - first_s).min(last_s - after.0) < AIS_BURST_S;
        is_near_an_end && may_be_ais(after.0 - before.1) && after.1 - before.0 < usual_on_s + 0.02
    };
    let groups: Vec<&[(f64, f64)]> = on_s
        .chunk_by(|before, after| is_interruption(gap(before, after)) || is_lone_interruption(before, after))
        .collect();
    let period = |(at, group): (usize, &&[(f64, f64)])| {
        let (start_s, end_s) = (group[0].0, group[group.len() - 1].1);
        Period {
            start_s,
            on_s: end_s - start_s,
            carrier_s: group.iter().map(|on| on.1 - on.0).sum(),
            off_s: groups.get(at + 1).map_or(0.0, |next| next[0].0 - end_s),
            pieces_s: group.to_vec(),
        }
    };
    groups.iter().enumerate().map(period).collect()
}

#[cfg(test)]
mod tests {
    /// Only the last message of an AIS burst was heard, or only its first. In the middle, one gap is no AIS burst.
    #[rstest::rstest]
    #[case(0, 30)]
    #[case(28, 30)]
    #[case(15, 31)]
    fn one_gap_is_an_interruption_only_where_its_burst_may_have_gone_unheard(#[case] split: u8, #[case] count: usize) {
        let pieces = |cycle: u8| {
            let start_s = 2.25 * f64::from(cycle);
            let pieces = if cycle == split { vec![(0.0, 0.96), (1.08, 1.31)] } else { vec![(0.0, 1.31)] };
            pieces.into_iter().map(move |on| (start_s + on.0, start_s + on.1))
        };
        assert_eq!(super::periods(&(0..30).flat_map(pieces).collect::<Vec<_>>()).len(), count);
    }

    /// Listening began during an AIS burst, so only one of its gaps lies wholly within an on period.
    #[test]
    fn a_lone_interruption_is_known_by_the_late_starts_after_it() {
        let on_s = [
            (0.0, 0.19),
            (0.53, 1.5),
            (2.53, 3.75),
            (4.53, 6.0),
            (6.75, 8.25),
            (9.0, 10.5),
            (11.25, 12.75),
            (13.5, 15.0),
        ];
        assert_eq!(super::periods(&on_s)[0].pieces_s, on_s[..2]);
    }
}
