//! Which scenarios a run carries out.

use cucumber::gherkin::tagexpr::TagOperation;
use cucumber::tag::Ext;
use serde::{Deserialize, Serialize};

use super::features::Plan;
use super::sharing;
use super::tags::{LAB, OF_A_LAB, SET_APART, SetApart};
use crate::bench::safety::Clearance;
use crate::bench::{InstrumentRole, Resources, Rig, Unit, UnitType};
use crate::order::Order;
use crate::rig::description::Applies;
use crate::verdict::Omission;
use crate::verdict::conditions::Conditions;
use crate::verdict::record::{Omitted, name_of_try};

/// The tags that select all that a bench can do.
pub(crate) const EVERYTHING: &str =
    "@endurance or @lab or @aboard or @radiotelephone or @maintenance or not @endurance";
const LONGEST_TAG_EXPRESSION: usize = 1000;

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
    /// What is held throughout.
    #[serde(default, skip_serializing_if = "Conditions::is_empty")]
    pub conditions: Conditions,
    /// In place of the ids and tags: exactly these, in this order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub listed: Vec<Listed>,
    /// Parts of titles, of which a scenario must have one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub titles: Vec<String>,
    /// How many times each is tried, if more than once.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tries: Option<u32>,
    /// What needs a person is left out. These are the keys that a file answers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unattended: Option<Vec<String>>,
}

/// One scenario, with what is held for it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Listed {
    pub feature: String,
    pub name: String,
    pub conditions: Conditions,
}

impl Listed {
    pub fn is(&self, plan: &Plan) -> bool {
        (&self.feature, &self.name) == (&plan.feature, &plan.title)
    }

    /// Its name in a run's record.
    pub fn title(&self) -> String {
        if self.conditions.is_empty() { self.name.clone() } else { format!("{}, at {}", self.name, self.conditions) }
    }
}

pub(crate) fn parse_tags(expression: &str) -> Result<TagOperation, String> {
    let parsed = Some(expression.trim())
        .filter(|text| text.len() <= LONGEST_TAG_EXPRESSION && text.matches('(').count() <= 8)
        .and_then(|text| text.parse().ok());
    parsed.ok_or(
        "write it like \"@endurance\" or \"@epirb and not @slow\", in at most 1000 characters and 8 brackets".into(),
    )
}

pub(crate) fn has_in_its_title(title: &str, part: &str) -> bool {
    title.to_lowercase().contains(&part.trim().to_lowercase())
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

/// The scenarios of a run, sorted into those to carry out and the rest.
#[derive(Debug, Default)]
pub(crate) struct Chosen {
    pub plans: Vec<Plan>,
    pub omitted: Vec<Omitted>,
    /// Whether the selection matched anything for this kind of unit, even if its profile or the shard then left none.
    pub matched: bool,
    /// Why the unit's profile left out something that was selected.
    pub excluded_because: Option<Omission>,
    /// The ids of every scenario for this kind of unit, selected or not.
    pub requirements: Vec<String>,
}

/// How the options take a scenario.
#[derive(Clone, Copy)]
enum Choice {
    Wanted,
    Unwanted,
    SetApart(&'static SetApart),
    /// It cannot be done under the conditions that the run holds.
    Clashing,
    NeedsPerson,
}

/// Why a scenario is not for this unit.
fn exclusion(plan: &Plan, unit: &Unit) -> Option<Omission> {
    // Kinds add up, inherited or not. Stored runs are replayed by that rule.
    let kinds: Vec<UnitType> = plan.tags.iter().flat_map(|tag| UnitType::tagged(tag)).collect();
    if !kinds.is_empty() && !kinds.contains(&unit.unit_type()) {
        return Some(Omission::OtherKind);
    }
    let unmet = |tag: &String| match unit.meets(tag)? {
        Applies::Yes => None,
        Applies::No(reason) => Some(Omission::Other(reason)),
        Applies::OnlyToOtherKinds => Some(Omission::OtherKind),
        Applies::OnlyToFirstGeneration => Some(Omission::OnlyFirstGeneration),
        Applies::OnlyToSecondGeneration => Some(Omission::OnlySecondGeneration),
    };
    plan.tags.iter().filter_map(unmet).min_by_key(|omission| !omission.is_for_other_units())
}

impl Selection {
    fn choice(&self, plan: &Plan, expression: Option<&TagOperation>, rig: &Rig) -> Choice {
        let has = |matches: &dyn Fn(&str, &str) -> bool| {
            self.requirements.iter().any(|wanted| plan.requirements.iter().any(|id| matches(wanted, id)))
        };
        let is_named = |apart: &SetApart| {
            let is_asked_for = |tag: &&str| expression.is_some_and(|expression| names(expression, tag, true));
            is_asked_for(&apart.tag)
                || apart.tag == LAB && (rig.is_a_lab() || OF_A_LAB.iter().any(is_asked_for))
                || apart.runs_by_id && has(&|wanted, id| wanted.eq_ignore_ascii_case(id) && !plan.is_called_up_by(id))
        };
        let is_wanted = (self.requirements.is_empty() || has(&id_matches))
            && (self.titles.is_empty() || self.titles.iter().any(|part| has_in_its_title(&plan.name, part)))
            && expression.is_none_or(|expression| expression.eval(&plan.tags));
        let alone = |answered: &Vec<String>| {
            Resources::new(Clearance { declared: rig.containment, confirmed: true }, false, answered.clone())
        };
        let needs_person = || self.unattended.as_ref().is_some_and(|answered| plan.needs_person(rig, &alone(answered)));
        match SET_APART.iter().find(|apart| plan.has_tag(apart.tag) && !is_named(apart)) {
            Some(apart) => Choice::SetApart(apart),
            None if is_wanted && plan.clashes_with(self.conditions) => Choice::Clashing,
            None if is_wanted && needs_person() => Choice::NeedsPerson,
            None if is_wanted => Choice::Wanted,
            None => Choice::Unwanted,
        }
    }

    /// Each try is to show the unit afresh, so none shares an activation.
    fn tries_of(&self, mut plan: Plan) -> Vec<Plan> {
        let Some(of) = self.tries.filter(|of| *of > 1) else { return vec![plan] };
        plan.tags.retain(|tag| tag != sharing::LISTENS);
        (1..=of).map(|number| Plan { name: name_of_try(&plan.name, number, of), ..plan.clone() }).collect()
    }

    /// Whether the scenario at that place, among those selected, is this shard's.
    fn is_dealt(&self, place: usize) -> bool {
        self.shard.is_none_or(|(shard, shards)| match &self.dealt {
            Some(dealt) => dealt.contains(&place),
            None => place % shards + 1 == shard,
        })
    }

    fn choose_listed(&self, plans: &[Plan], unit: &Unit) -> Chosen {
        let pick = |one: &Listed| {
            let plan = plans.iter().find(|plan| one.is(plan))?;
            Some(Plan { name: one.title(), conditions: plan.conditions.or(one.conditions), ..plan.clone() })
        };
        let omit = |plan: &Plan| {
            exclusion(plan, unit).map_or(plan.omitted(true, Omission::NotSelected), |why| plan.omitted(false, why))
        };
        let omitted = plans.iter().filter(|plan| !self.listed.iter().any(|one| one.is(plan))).map(omit).collect();
        let mut plans = self.listed.iter().filter_map(pick).collect();
        sharing::gather(&mut plans, unit);
        self.less_the_finished(Chosen { plans, omitted, matched: true, ..Chosen::default() })
    }

    fn less_the_finished(&self, mut chosen: Chosen) -> Chosen {
        for (place, plan) in std::mem::take(&mut chosen.plans).into_iter().enumerate() {
            if self.finished.contains(&place) {
                chosen.omitted.push(plan.omitted(true, "it was finished before the break"));
            } else {
                chosen.plans.push(plan);
            }
        }
        chosen
    }

    pub fn choose(&self, mut plans: Vec<Plan>, rig: &Rig) -> Chosen {
        if !self.listed.is_empty() {
            return self.choose_listed(&plans, &rig.unit);
        }
        // Scenarios at one temperature share a soak. Room temperature comes first, as the chamber starts there.
        if rig.drives(InstrumentRole::Chamber) || rig.is_by_hand(InstrumentRole::Chamber) {
            let changes = |plan: &Plan| plan.steps.iter().any(|(_, step)| step.changes_temperature);
            let order = |plan: &Plan| plan.conditions.temperature_c.map(|c| (changes(plan), c));
            plans.order_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(std::cmp::Ordering::Equal));
        }
        let unit = &rig.unit;
        sharing::gather(&mut plans, unit);
        let expression = self.tags.as_deref().and_then(|tags| parse_tags(tags).ok());
        let (mut chosen, mut selected, mut for_other_units) = (Chosen::default(), 0, Vec::new());
        for mut plan in plans {
            let (choice, excluded) = (self.choice(&plan, expression.as_ref(), rig), exclusion(&plan, unit));
            let is_wanted = matches!(choice, Choice::Wanted);
            if excluded != Some(Omission::OtherKind) {
                chosen.requirements.extend(plan.requirements.iter().cloned());
                chosen.excluded_because = excluded.clone().filter(|_| is_wanted).or(chosen.excluded_because);
            }
            chosen.matched |= is_wanted && !excluded.as_ref().is_some_and(Omission::is_for_other_units);
            match (excluded, choice) {
                (Some(why), _) if why.is_for_other_units() => for_other_units.push(plan.omitted(false, why)),
                (Some(why), _) => chosen.omitted.push(plan.omitted(false, why)),
                (None, Choice::SetApart(apart)) => chosen.omitted.push(plan.omitted(apart.is_the_units, apart.reason)),
                (None, Choice::Unwanted) => chosen.omitted.push(plan.omitted(true, Omission::NotSelected)),
                (None, Choice::NeedsPerson) => {
                    chosen.omitted.push(plan.omitted(true, Omission::NeedsPerson));
                    (chosen.matched, chosen.excluded_because) = (true, Some(Omission::NeedsPerson));
                }
                (None, Choice::Clashing) => {
                    let why = Omission::Other(format!(
                        "it has conditions of its own, and this run holds {}",
                        self.conditions
                    ));
                    chosen.omitted.push(plan.omitted(true, &why));
                    (chosen.matched, chosen.excluded_because) = (true, Some(why));
                }
                (None, Choice::Wanted) => {
                    if plan.uses_the_bench() {
                        plan.conditions = plan.conditions.or(self.conditions);
                    }
                    match self.is_dealt(selected) {
                        true => chosen.plans.extend(self.tries_of(plan)),
                        false => chosen.omitted.push(plan.omitted(true, Omission::OtherShard)),
                    }
                    selected += 1;
                }
            }
        }
        let mut chosen = self.less_the_finished(chosen);
        // A requirement's row gives its first reason, and the profile says more than the kind does.
        chosen.omitted.append(&mut for_other_units);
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
