//! What each named fault should do to each requirement. The table is `expectations.csv`.
//!
//! A row gives the requirements that a fault `breaks`, the one that it was made for first, and those that it `hides`:
//! the unit keeps them from being tested, so they are inconclusive. A row with no rig holds on all of the fault's rigs.
//! A row whose name starts with `@` is a group, which other rows can name. What a requirement calls up is not listed,
//! as that follows from the scenarios.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

use super::Subject;
use crate::sim::faults::{FAULTS, Fault, Listing};
use crate::verdict::{Verdict, requirements};

/// With the second fault of a pair the first leaves no trace, though they touch no requirement in common.
const UNDOING: [[Fault; 2]; 11] = [
    [Fault::ShortTwoWay, Fault::WrongRotation],
    [Fault::Remembers00, Fault::ShowsRepeats],
    [Fault::SelfTestNoHomer, Fault::SelfTestRunsOn],
    [Fault::RestlessFix, Fault::SlowFix],
    [Fault::RemembersFix, Fault::HomerRunsOn],
    [Fault::RemembersFix, Fault::AisRunsOn],
    [Fault::RemembersFix, Fault::CancelsAtOff],
    [Fault::ReadsFormatOnce, Fault::NeedsBothCopies],
    [Fault::TakesDamagedAck, Fault::IgnoresAck],
    [Fault::OneExpansion, Fault::SingleByDefault],
    [Fault::DropsPositionEarly, Fault::KeepsOldPosition],
];

#[derive(Deserialize)]
struct Row {
    fault: String,
    rig: String,
    breaks: String,
    hides: String,
}

static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let mut rows = csv::Reader::from_reader(include_str!("expectations.csv").as_bytes());
    rows.deserialize().collect::<Result<_, _>>().expect("a test reads the built-in expectations")
});

fn listed(name: &str, rig: &str, column: fn(&'static Row) -> &'static str) -> Vec<&'static str> {
    let rows = ROWS.iter().filter(|row| row.fault == name && (row.rig.is_empty() || row.rig == rig));
    let expanded = |word: &'static str| match word.starts_with('@') {
        true => listed(word, rig, |row| &row.breaks),
        false => vec![word],
    };
    rows.flat_map(|row| column(row).split_whitespace()).flat_map(expanded).collect()
}

/// The verdict that a unit with one fault should get on each requirement that applies to it.
pub(crate) struct Expectation {
    pub listing: &'static Listing,
    /// All that it breaks, the one that it was made for first.
    pub breaks: Vec<&'static str>,
    pub hides: Vec<&'static str>,
    /// Those of both that do not merely follow from another.
    own: Vec<&'static str>,
}

impl Expectation {
    /// One for each fault of the subject's rig.
    pub fn all(subject: &Subject) -> Vec<Self> {
        let parts = |id: &'static str| {
            let plans = subject.plans_for(id);
            let called_up = plans.iter().filter(|plan| plan.is_called_up_by(id)).flat_map(|plan| &plan.requirements);
            let called_up: Vec<String> = called_up.filter(|other| *other != id).cloned().collect();
            (!plans.is_empty()).then_some((id, called_up))
        };
        let applicable: BTreeMap<&str, Vec<String>> = requirements().iter().filter_map(|one| parts(&one.id)).collect();
        let with_callers = |own: &[&'static str]| {
            let calls_up = |(_, parts): &(&&str, &Vec<String>)| parts.iter().any(|part| own.contains(&part.as_str()));
            let mut all: Vec<&'static str> = Vec::new();
            for id in own.iter().chain(applicable.iter().filter(calls_up).map(|(id, _)| id)) {
                all.extend((applicable.contains_key(id) && !all.contains(id)).then_some(*id));
            }
            all
        };
        let of = |listing: &'static Listing| {
            let own_breaks = listed(listing.name, listing.rig, |row| &row.breaks);
            let own_hides = listed(listing.name, listing.rig, |row| &row.hides);
            let (breaks, mut hides) = (with_callers(&own_breaks), with_callers(&own_hides));
            hides.retain(|id| !breaks.contains(id));
            Self { listing, breaks, hides, own: [own_breaks, own_hides].concat() }
        };
        FAULTS.iter().filter(|listing| listing.rig == subject.name).map(of).collect()
    }

    pub fn verdict(&self, requirement: &str) -> Verdict {
        match (self.breaks.contains(&requirement), self.hides.contains(&requirement)) {
            (true, _) => Verdict::Fail,
            (_, true) => Verdict::Inconclusive,
            _ => Verdict::Pass,
        }
    }

    /// Whether the two faults touch no requirement in common, so that neither can undo the other.
    pub(super) fn is_apart_from(&self, other: &Self) -> bool {
        let both = [self.listing.fault, other.listing.fault];
        !self.own.iter().any(|id| other.own.contains(id))
            && !UNDOING.iter().any(|pair| pair.iter().all(|one| both.contains(one)))
    }
}

/// The faults that the survey of an item should find.
pub(super) fn found_aboard(item: &str) -> Vec<&'static str> {
    listed("@aboard", item, |row| &row.breaks)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rig::UnitType;

    #[test]
    fn every_row_names_what_exists() {
        for row in ROWS.iter().filter(|row| row.fault != "@aboard") {
            let is_its =
                |listing: &Listing| listing.name == row.fault && (row.rig.is_empty() || row.rig == listing.rig);
            assert!(row.fault.starts_with('@') || FAULTS.iter().any(is_its), "{}", row.fault);
            for word in row.breaks.split_whitespace().chain(row.hides.split_whitespace()) {
                let is_group = ROWS.iter().any(|row| row.fault == word && word.starts_with('@'));
                assert!(is_group || requirements().iter().any(|known| known.id == word), "{word}");
            }
        }
    }

    #[rstest::rstest]
    #[case("shows-repeats", false)]
    #[case("never-forgets", true)]
    fn faults_that_undo_each_other_are_not_drawn_together(#[case] second: &str, #[case] is_apart: bool) {
        let all = Expectation::all(&Subject::built_in(crate::sim::faults::NAVTEX).unwrap());
        let named = |name: &str| all.iter().find(|one| one.listing.name == name).unwrap();
        assert_eq!(named("remembers-00").is_apart_from(named(second)), is_apart);
    }

    #[test]
    fn every_fault_breaks_something() {
        for expectation in
            UnitType::all_virtual_rigs().iter().flat_map(|name| Expectation::all(&Subject::built_in(name).unwrap()))
        {
            assert!(!expectation.breaks.is_empty(), "{:?}", expectation.listing);
        }
    }
}
