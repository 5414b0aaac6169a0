//! The tags that the rig acts on, and warnings of those that only look like one.

use std::collections::BTreeMap;

use super::features::{CALLED_UP_BY, Plan, REQUIREMENT};
use crate::bench::{Unit, UnitType};

/// It is set apart only on a bench that has no instruments.
pub(crate) const LAB: &str = "lab";
/// Tags that only a lab's scenarios have, so that asking for one asks for those.
pub(super) const OF_A_LAB: [&str; 3] = ["receiver", "transmitter", "extreme"];

/// A tag that keeps a scenario out of the default selection.
pub(super) struct SetApart {
    pub tag: &'static str,
    pub reason: &'static str,
    /// A run of the unit's own requirements is not whole without it.
    pub is_the_units: bool,
    /// Its exact id selects it too.
    pub runs_by_id: bool,
}

const fn of_another_job(tag: &'static str, reason: &'static str) -> SetApart {
    SetApart { tag, reason, is_the_units: false, runs_by_id: true }
}

pub(super) static SET_APART: [SetApart; 6] = [
    of_another_job(
        "radiotelephone",
        "it belongs to a survey; select it with --tags @radiotelephone, or by its exact id",
    ),
    of_another_job(
        "maintenance",
        "it is a beacon's shore maintenance; select it with --tags @maintenance, or by its exact id",
    ),
    SetApart {
        tag: "endurance",
        reason: "it takes hours or days; select it with --tags @endurance, or by its exact id",
        is_the_units: true,
        runs_by_id: true,
    },
    of_another_job(
        "aboard",
        "it is about a ship and her crew, not this unit; select it with --tags @aboard, or by its exact id",
    ),
    SetApart {
        tag: "radiated",
        reason: "not run: radiated power cannot be measured on a conducted bench",
        is_the_units: true,
        runs_by_id: false,
    },
    SetApart {
        tag: LAB,
        reason: "it needs a lab's instruments, and the rig file has none; --tags @lab says what is missing",
        is_the_units: true,
        runs_by_id: true,
    },
];

/// One that ends in a hyphen or a colon is followed by a value.
fn known() -> impl Iterator<Item = &'static str> {
    let kinds = || UnitType::ALL.iter().map(|kind| kind.description());
    (kinds().flat_map(|kind| kind.tags).copied())
        .chain(kinds().flat_map(|kind| kind.conditions).map(|condition| condition.tag))
        .chain(SET_APART.iter().map(|apart| apart.tag))
        .chain(OF_A_LAB)
        .chain([REQUIREMENT, CALLED_UP_BY, super::sharing::LISTENS])
}

fn takes_a_value(known: &str) -> bool {
    known.ends_with(['-', ':'])
}

fn is_understood(tag: &str, unit: &Unit) -> bool {
    known().any(|known| known == tag && !takes_a_value(known))
        || [REQUIREMENT, CALLED_UP_BY].iter().any(|prefix| tag.strip_prefix(prefix).is_some_and(|id| !id.is_empty()))
        || unit.meets(tag).is_some()
}

/// How many slips of the keyboard lie between a tag and a known one, if they are few for its length.
fn slips(tag: &str, known: &str) -> Option<usize> {
    let typed = tag.to_lowercase();
    let heads = typed.match_indices(['-', ':', '_', '=']).map(|(at, _)| &typed[..=at]).filter(|_| takes_a_value(known));
    let slips = heads.chain([typed.as_str()]).map(|head| strsim::damerau_levenshtein(head, known)).min()?;
    let allowed = match known.len() {
        ..3 => 0,
        3..8 => 1,
        _ => 2,
    };
    (slips <= allowed).then_some(slips)
}

fn warning(tag: &str, unit: &Unit) -> Option<String> {
    if is_understood(tag, unit) {
        return None;
    }
    let near = known().filter_map(|known| Some((slips(tag, known)?, known)));
    let (_, nearest) = near.min()?;
    Some(match takes_a_value(nearest) && tag.starts_with(nearest) {
        true => format!("@{tag} has no effect, as what follows @{nearest} is not of the right form"),
        false => format!("@{tag} has no effect; did you mean @{nearest}?"),
    })
}

/// A user's own tags are free, so only one that is near a known tag gets a warning.
pub(crate) fn warnings(plans: &[Plan], expression: Option<&str>, unit: &Unit) -> Vec<String> {
    let mut first_places: BTreeMap<&str, &str> = BTreeMap::new();
    for plan in plans {
        for tag in &plan.tags {
            first_places.entry(tag).or_insert(&plan.place);
        }
    }
    for tag in expression.unwrap_or_default().split([' ', '(', ')']).filter_map(|word| word.strip_prefix('@')) {
        first_places.entry(tag).or_insert("--tags");
    }
    first_places.into_iter().filter_map(|(tag, place)| Some(format!("{place}: {}", warning(tag, unit)?))).collect()
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;
    use crate::rig::tests::bench_with;

    #[rstest]
    #[case("endurence", "did you mean @endurance?")]
    #[case("Endurance", "did you mean @endurance?")]
    #[case("eprib", "did you mean @epirb?")]
    #[case("vhf_dsc", "did you mean @vhf-dsc?")]
    #[case("rq:MSC.514-hold", "did you mean @req:?")]
    #[case("req-MSC.514-hold", "did you mean @req:?")]
    #[case("editon-14", "did you mean @edition-?")]
    #[case("edition-xiv", "not of the right form")]
    #[case("submitted-from:2021-13-02", "not of the right form")]
    fn a_near_miss_gets_a_warning(#[case] tag: &str, #[case] words: &str) {
        let warning = warning(tag, &bench_with(&[]).unwrap().unit).unwrap();
        assert!(warning.contains(words), "{warning}");
    }

    #[rstest]
    fn a_known_or_an_own_tag_gets_none(
        #[values("endurance", "class-d-e", "edition-14", "req:OWN-1", "slow", "nightly", "rf", "smoke", "jira:17")] tag: &str,
    ) {
        assert_eq!(warning(tag, &bench_with(&[]).unwrap().unit), None);
    }

    #[test]
    fn the_shipped_features_get_none() {
        let (rig, sources) = (bench_with(&[]).unwrap(), crate::runner::features::built_in(false));
        let plans = crate::runner::features::plan(&sources, &rig, &crate::verdict::Limits::built_in()).unwrap();
        assert_eq!(
            warnings(&plans, Some("not @endurence"), &rig.unit),
            ["--tags: @endurence has no effect; did you mean @endurance?"]
        );
    }
}
