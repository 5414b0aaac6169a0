//! Where the receivers are tuned as a scenario goes on.

use super::features::Plan;
use crate::bench::equipment::Assignment;
use crate::bench::{Band, Rig, Unit, plan, wanted_channels};
use crate::signal::Channel;

/// What to listen on for a step: what the next step that listens needs, then the bands of the checks that follow it.
/// So the receivers are already tuned when a stimulus comes.
pub(super) fn channels_for(plan: &Plan, index: usize, unit: &Unit) -> Vec<Channel> {
    let wanted = |at: usize| {
        let (required, optional) = wanted_channels(unit, &plan.steps[at].1.needs);
        [required, optional].concat()
    };
    let Some(next) = (index..plan.steps.len()).find(|at| !wanted(*at).is_empty()) else { return Vec::new() };
    let checks = (next + 1..plan.steps.len()).take_while(|at| plan.is_check(*at));
    std::iter::once(next).chain(checks).flat_map(wanted).collect()
}

/// Every tuning that some scenarios give a receiver inside the containment, with that receiver's place.
pub(crate) fn tunings(plans: &[Plan], rig: &Rig) -> Vec<(usize, Assignment)> {
    let by_steps = |one: &Plan| (0..one.steps.len()).map(|index| channels_for(one, index, &rig.unit)).collect();
    let in_turn = plan::turns(rig, &Band::Every.channels(&rig.unit));
    let mut found = Vec::new();
    for sequence in plans.iter().map(by_steps).chain([in_turn]) {
        let mut current = Vec::new();
        for wanted in Vec::into_iter(sequence).filter(|wanted| !wanted.is_empty()) {
            current = plan::assign(rig, &current, &wanted);
            for (place, (receiver, assignment)) in rig.receivers.values().zip(&current).enumerate() {
                let tuning =
                    assignment.clone().filter(|_| !receiver.leak_monitor).map(|assignment| (place, assignment));
                found.extend(tuning.filter(|tuning| !found.contains(tuning)));
            }
        }
    }
    found
}
