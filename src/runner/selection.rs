//! Which scenarios a run carries out.

use cucumber::gherkin::tagexpr::TagOperation;
use cucumber::tag::Ext;
use serde::{Deserialize, Serialize};

use super::features::Plan;
use crate::bench::{Unit, UnitKind};
use crate::verdict::record::Omitted;

pub(crate) const OTHER_SHARD: &str = "it belongs to another shard";
/// The tags that select all that a bench can do.
pub(crate) const EVERYTHING: &str = "@endurance or @aboard or @radiotelephone or @maintenance or not @endurance";
const LONGEST_TAG_EXPRESSION: usize = 1000;
/// Tags that keep a scenario out of the default selection, and why.
const SET_APART: [(&str, &str); 5] = [
    ("radiotelephone", "it belongs to a survey; select it with --tags @radiotelephone, or by its exact id"),
    ("maintenance", "it is a beacon's shore maintenance; select it with --tags @maintenance, or by its exact id"),
    ("endurance", "it takes hours or days; select it with --tags @endurance, or by its exact id"),
    ("aboard", ABOARD),
    ("radiated", "not run: radiated power cannot be measured on a conducted bench"),
];
/// A run of the unit's own requirements is whole without these.
const OF_ANOTHER_JOB: [&str; 3] = ["aboard", "radiotelephone", "maintenance"];
const ABOARD: &str =
    "it is about a ship and her crew, not this unit; select it with --tags @aboard, or by its exact id";

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Selection {
    /// Ids, or prefixes that end at a dot or hyphen.
    pub requirements: Vec<String>,
    pub tags: Option<String>,
    /// Which shard, from 1, and of how many.
    pub shard: Option<(usize, usize)>,
    /// The places of that shard's scenarios among those selected. A stored run that has none took them in turn.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dealt: Option<Vec<usize>>,
    /// The places, among those left, of the scenarios that were finished before a break.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub finished: Vec<usize>,
}

pub(crate) fn parse_tags(expression: &str) -> Result<TagOperation, String> {
    let parsed = Some(expression.trim())
        .filter(|text| text.len() <= LONGEST_TAG_EXPRESSION && text.matches('(').count() <= 8)
        .and_then(|text| text.parse().ok());
    parsed.ok_or(
        "write it like \"@endurance\" or \"@epirb and not @slow\", in at most 1000 characters and 8 brackets".into(),
    )
}

/// Whether the reason for leaving a scenario out is the kind of unit, or the generation of a beacon.
pub(crate) fn is_for_other_units(reason: &str) -> bool {
    reason.contains("another kind") || reason.contains("-generation")
}

pub(crate) fn id_matches(wanted: &str, id: &str) -> bool {
    let (wanted, id) = (wanted.trim().to_lowercase(), id.to_lowercase());
    id.strip_prefix(&wanted)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '-']) || wanted.ends_with(['.', '-']))
}

/// Whether an expression asks for a tag, rather than against it or not at all.
fn names(expression: &TagOperation, tag: &str, positive: bool) -> bool {
    match expression {
        TagOperation::And(a, b) | TagOperation::Or(a, b) => names(a, tag, positive) || names(b, tag, positive),
        TagOperation::Not(inner) => names(inner, tag, !positive),
        TagOperation::Tag(named) => positive && named.trim_start_matches('@') == tag,
    }
}

fn kinds_of(tag: &str) -> &'static [UnitKind] {
    match tag {
        "epirb" => &[UnitKind::Epirb],
        "vhf-dsc" => &[UnitKind::VhfDsc],
        "mf-hf-dsc" => &[UnitKind::MfHfDsc],
        "dsc" => &[UnitKind::VhfDsc, UnitKind::MfHfDsc],
        "ais-sart" => &[UnitKind::AisSart],
        "ais-class-a" => &[UnitKind::AisClassA],
        "navtex" => &[UnitKind::Navtex],
        _ => &[],
    }
}

/// The scenarios of a run, sorted into those to carry out and the rest.
#[derive(Debug, Default)]
pub(crate) struct Chosen {
    pub plans: Vec<Plan>,
    pub omitted: Vec<Omitted>,
    /// Whether the selection matched anything for this kind of unit, even if its profile or the shard then left none.
    pub matched: bool,
    /// Why the unit's profile left out something that was selected.
    pub excluded_because: Option<String>,
}

impl Selection {
    /// Why the options leave a scenario out.
    fn objection(&self, plan: &Plan, expression: Option<&TagOperation>) -> Option<String> {
        let has = |matches: &dyn Fn(&str, &str) -> bool| {
            self.requirements.iter().any(|wanted| plan.requirements.iter().any(|id| matches(wanted, id)))
        };
        let is_named = |tag: &str| {
            expression.is_some_and(|expression| names(expression, tag, true))
                || tag != "radiated" && has(&|wanted, id| wanted.eq_ignore_ascii_case(id) && !plan.is_called_up_by(id))
        };
        let set_apart = SET_APART.iter().find(|(tag, _)| plan.has_tag(tag) && !is_named(tag));
        let is_wanted = (self.requirements.is_empty() || has(&id_matches))
            && expression.is_none_or(|expression| expression.eval(&plan.tags));
        set_apart.map(|(_, reason)| (*reason).into()).or((!is_wanted).then(|| "it was not selected".into()))
    }

    pub fn choose(&self, plans: Vec<Plan>, unit: &Unit) -> Chosen {
        let (expression, mut chosen, mut count) =
            (self.tags.as_deref().and_then(|tags| parse_tags(tags).ok()), Chosen::default(), 0);
        for plan in plans {
            // Kinds add up, inherited or not. Stored runs are replayed by that rule.
            let kinds: Vec<UnitKind> = plan.tags.iter().flat_map(|tag| kinds_of(tag)).copied().collect();
            let other_kind =
                (!kinds.is_empty() && !kinds.contains(&unit.kind)).then(|| "it is for another kind of unit".to_owned());
            let objection = self.objection(&plan, expression.as_ref());
            let by_profile = plan.tags.iter().find_map(|tag| unit.excluded_by(tag));
            let other_generation =
                plan.tags.iter().any(|tag| matches!(tag.as_str(), "fgb" | "sgb") && unit.excluded_by(tag).is_some());
            chosen.matched |= other_kind.is_none() && objection.is_none() && !other_generation;
            if other_kind.is_none() && objection.is_none() && by_profile.is_some() {
                chosen.excluded_because.clone_from(&by_profile);
            }
            let inapplicable = other_kind.or(by_profile);
            count += usize::from(inapplicable.is_none() && objection.is_none());
            let other_shard = self
                .shard
                .filter(|(shard, shards)| match &self.dealt {
                    Some(dealt) => !dealt.contains(&count.wrapping_sub(1)),
                    None => (count + shards - 1) % shards + 1 != *shard,
                })
                .map(|_| OTHER_SHARD.to_owned());
            let applies = inapplicable.is_none()
                && !SET_APART
                    .iter()
                    .any(|(tag, reason)| OF_ANOTHER_JOB.contains(tag) && objection.as_deref() == Some(reason));
            match inapplicable.or(objection).or(other_shard) {
                Some(reason) => chosen.omitted.push(plan.omitted(applies, &reason)),
                None => chosen.plans.push(plan),
            }
        }
        for (place, plan) in std::mem::take(&mut chosen.plans).into_iter().enumerate() {
            if self.finished.contains(&place) {
                chosen.omitted.push(plan.omitted(true, "it was finished before the break"));
            } else {
                chosen.plans.push(plan);
            }
        }
        // A requirement's row gives its first reason, and the profile says more than the kind does.
        chosen.omitted.sort_by_key(|omitted| is_for_other_units(&omitted.reason));
        chosen
    }
}

#[cfg(test)]
mod tests {
    #[rstest::rstest]
    #[case("MSC.471-B", "MSC.471-B.4.1", true)]
    #[case("msc.471", "MSC.471-B.4.1", true)]
    #[case("MSC.471-A.2.3.1", "MSC.471-A.2.3.14", false)]
    #[case("MSC.47", "MSC.471-B.1", false)]
    #[case("M.493-", "M.493-alert", true)]
    #[case("", "M.493-alert", false)]
    fn a_prefix_ends_at_a_dot_or_hyphen(#[case] wanted: &str, #[case] id: &str, #[case] expected: bool) {
        assert_eq!(super::id_matches(wanted, id), expected);
    }
}
