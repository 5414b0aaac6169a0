//! What a scenario costs a bench: its time, and the alerts that it starts.
//!
//! A shipped scenario costs what it does on its virtual bench, as `costs.csv` gives, and the soaks that it names, which
//! take no time there. That is the same whatever the rig file says, so every bench deals the same shards. Any other
//! scenario is guessed at from the times that its steps name or declare.

use std::sync::LazyLock;

use cucumber::gherkin::Step;
use serde::{Deserialize, Serialize};

use super::features::Plan;
use super::stage::StepPlan;
use crate::bench::{Need, Rig};
use crate::order::Order;
use crate::verdict::words;

/// For powering the unit and tuning the receivers.
const OVERHEAD_S: f64 = 15.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub(crate) struct Cost {
    /// Without the time that a person takes.
    pub seconds: f64,
    /// How many times the unit is made to send an alert.
    pub activations: usize,
}

#[derive(Deserialize)]
struct Row {
    rig: String,
    feature: String,
    scenario: String,
    seconds: f64,
    activations: usize,
}

static MEASURED: LazyLock<Vec<Row>> =
    LazyLock::new(|| csv::Reader::from_reader(&include_bytes!("costs.csv")[..]).deserialize().flatten().collect());

impl Cost {
    /// `rig` is the built-in one that has the same sort of unit.
    pub fn of(plan: &Plan, rig: &str) -> Self {
        let is_own = |row: &&Row| row.rig == rig && row.feature == plan.feature && row.scenario == plan.title;
        let Some(row) = MEASURED.iter().find(is_own) else { return Self::guess(plan) };
        let soaks_s: f64 = plan.steps.iter().filter(|(_, step)| step.applies_a_condition()).map(step_seconds).sum();
        Self { seconds: row.seconds + soaks_s, activations: row.activations }
    }

    fn guess(plan: &Plan) -> Self {
        let may_alert = plan.steps.iter().flat_map(|(_, step)| &step.needs).any(Need::may_start_alert);
        let named_s: f64 = plan.steps.iter().map(step_seconds).sum();
        Self { seconds: OVERHEAD_S + named_s, activations: may_alert.into() }
    }
}

/// That of each scenario of a run. One that shares an activation costs only the time that it adds.
pub(crate) fn of_run(plans: &[Plan], rig: &Rig) -> Vec<Cost> {
    let (mut waiting, mut costs) = (&plans.iter().collect::<Vec<_>>()[..], Vec::new());
    while !waiting.is_empty() {
        let (group, later) = waiting.split_at(super::sharing::count(waiting, rig));
        let mut so_far = Cost::default();
        for own in group.iter().map(|plan| Cost::of(plan, rig.unit.virtual_rig())) {
            let activations = own.activations.saturating_sub(so_far.activations);
            let added = Cost { seconds: (own.seconds - so_far.seconds).max(0.0), activations };
            so_far = [so_far, added].into_iter().sum();
            costs.push(added);
        }
        waiting = later;
    }
    costs
}

fn step_seconds((step, plan): &(Step, StepPlan)) -> f64 {
    plan.takes_s.unwrap_or_else(|| named_seconds(&step.value))
}

fn named_seconds(step: &str) -> f64 {
    let words: Vec<&str> = step.split_whitespace().collect();
    let time_s = |pair: &[&str]| {
        let units = [("second", 1.0), ("minute", 60.0), ("hour", 3600.0), ("day", 86_400.0)];
        let (_, unit_s) = units.into_iter().find(|(unit, _)| pair[1].starts_with(unit))?;
        Some(unit_s * pair[0].parse::<f64>().ok().filter(|count| count.is_finite() && *count > 0.0)?)
    };
    words.windows(2).filter_map(time_s).sum()
}

impl std::iter::Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), |sum, cost| Self {
            seconds: sum.seconds + cost.seconds,
            activations: sum.activations + cost.activations,
        })
    }
}

impl std::fmt::Display for Cost {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let plural = if self.activations == 1 { "" } else { "s" };
        write!(
            f,
            "about {} of bench time and {} activation{plural}",
            words::duration(self.seconds.round()),
            self.activations
        )
    }
}

/// The places of one shard's scenarios. Each, from the longest down, goes to the shard that has least so far.
pub(crate) fn deal(costs: &[Cost], (shard, shards): (usize, usize)) -> Vec<usize> {
    let mut places: Vec<usize> = (0..costs.len()).collect();
    places.order_by(|a, b| costs[*b].seconds.total_cmp(&costs[*a].seconds));
    let mut loads_s = vec![0.0_f64; shards.min(costs.len())];
    places.retain(|place| {
        let lightest = (0..loads_s.len()).min_by(|a, b| loads_s[*a].total_cmp(&loads_s[*b])).unwrap_or_default();
        // A mere question takes a moment too, so that no shard is left empty.
        loads_s[lightest] += costs[*place].seconds.max(1.0);
        lightest + 1 == shard
    });
    places.sort_unstable();
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case(&[10.0, 100.0, 30.0, 60.0], 2, &[&[1][..], &[0, 2, 3]])]
    #[case(&[0.0, 0.0], 3, &[&[0][..], &[1], &[]])]
    fn shards_are_even_in_time(#[case] seconds: &[f64], #[case] shards: usize, #[case] expected: &[&[usize]]) {
        let costs: Vec<Cost> = seconds.iter().map(|&seconds| Cost { seconds, activations: 0 }).collect();
        assert_eq!((1..=shards).map(|shard| deal(&costs, (shard, shards))).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn a_guess_adds_the_times_that_a_step_names() {
        assert_eq!(named_seconds("it is held for 2.5 seconds, and stays off for 3 minutes on channel 70"), 182.5);
    }
}
