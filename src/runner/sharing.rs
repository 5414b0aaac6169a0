//! Which scenarios share one activation: those with the tag `@listens`, as far as the receivers can serve them at once.

use super::features::Plan;
use crate::bench::{InstrumentRole, Rig, Unit, plan, wanted_channels};
use crate::order::Order;
use crate::signal::{Channel, Service};

pub(super) const LISTENS: &str = "listens";

/// One scenario's part in a shared activation.
pub(super) struct Share {
    pub own: Vec<Channel>,
    /// Those of this scenario and of the later ones.
    pub all: Vec<Channel>,
    pub is_last: bool,
}

/// The beacon's own band comes first, so that it gets the receiver that it would have alone.
fn channels<'a>(plans: impl IntoIterator<Item = &'a Plan>, unit: &Unit) -> Vec<Channel> {
    let wanted = plans.into_iter().flat_map(|plan| &plan.steps).map(|(_, step)| wanted_channels(unit, &step.needs));
    let mut all: Vec<Channel> = wanted.flat_map(|(required, optional)| [required, optional].concat()).collect();
    all.order_by_key(|channel| (channel.service != Service::Beacon, *channel));
    all.dedup();
    all
}

/// Puts those that are under the same conditions together, where the first of them stands. A homer is never silent, and
/// so costs most to listen to. Its scenarios therefore come first, and the long ones on 406 MHz alone come last.
pub(super) fn gather(plans: &mut Vec<Plan>, unit: &Unit) {
    let (mut waiting, mut gathered) = (std::mem::take(plans), Vec::new());
    while let Some(first) = waiting.iter().position(|plan| plan.has_tag(LISTENS)) {
        gathered.extend(waiting.drain(..first));
        let conditions = waiting[0].conditions;
        let mut group: Vec<Plan> =
            waiting.extract_if(.., |plan| plan.has_tag(LISTENS) && plan.conditions == conditions).collect();
        group.order_by_key(|plan| {
            let own = channels([plan], unit);
            (!own.contains(&Channel::HOMER), own == [Channel::BEACON], own)
        });
        gathered.append(&mut group);
    }
    gathered.append(&mut waiting);
    *plans = gathered;
}

/// How many of the scenarios, from the first, can share its activation. That is at least 1.
pub(super) fn count(plans: &[&Plan], rig: &Rig) -> usize {
    let Some(first) = plans.first() else { return 0 };
    // A person is asked for a condition at each end of a scenario.
    let is_by_hand = first.conditions.temperature_c.is_some() && rig.is_by_hand(InstrumentRole::Chamber)
        || first.conditions.supply_v.is_some() && rig.is_by_hand(InstrumentRole::Supply);
    let fits = |count: &usize| {
        let (last, all) = (plans[count - 1], channels(plans[..*count].iter().copied(), &rig.unit));
        let is_watchable = plan::unwatched(rig, &plan::assign(rig, &[], &all), &all).is_empty();
        last.has_tag(LISTENS) && last.conditions == first.conditions && is_watchable
    };
    if is_by_hand || rig.unit.alerts_as_a_radio() { 1 } else { (1..=plans.len()).take_while(fits).count().max(1) }
}

impl Share {
    /// That of the first of a group.
    pub fn of(group: &[&Plan], unit: &Unit) -> Self {
        let (own, all) = (channels(group.first().copied(), unit), channels(group.iter().copied(), unit));
        Self { own, all, is_last: group.len() <= 1 }
    }
}
