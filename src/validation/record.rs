//! The record of a campaign. It is `validation.json`, and the report is a function of it.

use serde::Serialize;

use super::draw::{Case, Focus};
use super::rules::{RULES, Rule};
use super::{Campaign, ShipCase};
use crate::bench::ReceiverModel;
use crate::job::Failure;
use crate::verdict::Rate;
use crate::verdict::record::Run;
use crate::verdict::{DecisionRule, Limit, Verdict};

const FORMAT: u32 = 1;
/// What stands for the requirement where a unit is a whole ship.
const SURVEY: &str = "survey";
/// The bins of a quantity meet at these distances to either side of each limit, in tolerances.
const BIN_EDGES: [f64; 3] = [0.1, 0.3, 1.0];

/// One unit, and what the rig made of it.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Outcome {
    pub unit: usize,
    pub requirement: &'static str,
    pub rig: &'static str,
    pub receiver: String,
    pub truth: String,
    pub faulty: bool,
    /// It is nearer to a limit than a tenth of the tolerance.
    pub borderline: bool,
    pub verdict: Verdict,
    pub reason: Option<String>,
    /// The place of the rule that its figure was drawn for, and that figure.
    #[serde(skip)]
    figure: Option<(usize, f64)>,
}

impl Outcome {
    pub fn of(case: &Case, run: &Run) -> Self {
        let own = run.scenarios.iter().filter(|scenario| scenario.requirements.iter().any(|id| id == case.requirement));
        let worst = own.max_by_key(|scenario| scenario.verdict);
        Self {
            unit: case.number,
            requirement: case.requirement,
            rig: case.subject.name,
            receiver: case.model.map_or("as in the rig file".into(), |model| model.to_string()),
            truth: case.truth(),
            faulty: case.is_faulty(),
            borderline: case.is_borderline(),
            verdict: worst.map_or(Verdict::NotRun, |scenario| scenario.verdict),
            reason: worst.and_then(|scenario| scenario.reason.clone()),
            figure: if let Focus::Figure(at, value) = case.focus { Some((at, value)) } else { None },
        }
    }

    pub fn of_survey(case: &ShipCase, surveyed: Result<Run, Failure>) -> Self {
        let worst = |run: Run| run.scenarios.into_iter().max_by_key(|scenario| scenario.verdict);
        let (verdict, reason) = match surveyed.map(worst) {
            Ok(worst) => worst.map_or((Verdict::NotRun, None), |scenario| (scenario.verdict, scenario.reason)),
            Err(failure) => (Verdict::Error, Some(failure.to_string())),
        };
        Self {
            unit: case.number,
            requirement: SURVEY,
            rig: crate::sim::faults::SHIP,
            receiver: ReceiverModel::NoisyShip.to_string(),
            truth: case
                .fault
                .as_ref()
                .map_or("Nothing is wrong with her".into(), |fault| format!("She has the fault {fault}")),
            faulty: case.fault.is_some(),
            borderline: false,
            verdict,
            reason,
            figure: None,
        }
    }

    fn contradicts_truth(&self) -> bool {
        self.verdict == if self.faulty { Verdict::Pass } else { Verdict::Fail }
    }

    fn is_undecided(&self) -> bool {
        !matches!(self.verdict, Verdict::Pass | Verdict::Fail)
    }

    pub fn is_wrong(&self) -> bool {
        self.contradicts_truth() && !self.borderline
    }

    /// What a wrong verdict is called.
    pub fn error(&self) -> &'static str {
        if self.faulty { "false pass" } else { "false fail" }
    }
}

/// What became of some units. The borderline ones are among `units` and `faulty`, and in the detection rate, but in no
/// other rate.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Tally {
    pub units: usize,
    pub faulty: usize,
    /// The faulty units that failed.
    pub detected: usize,
    pub false_passes: usize,
    pub false_fails: usize,
    /// With any that ended in error or could not be run.
    pub inconclusive: usize,
    pub borderline: usize,
    /// Of the faulty units.
    pub false_pass_rate: Rate,
    /// Of the good ones.
    pub false_fail_rate: Rate,
    pub inconclusive_rate: Rate,
    pub detection_rate: Rate,
}

impl Tally {
    fn of<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> Self {
        let (near, counted): (Vec<&Outcome>, Vec<&Outcome>) = outcomes.into_iter().partition(|one| one.borderline);
        let wrong_among = |faulty: bool| {
            let among = counted.iter().filter(|one| one.faulty == faulty);
            Rate::new(among.clone().filter(|one| one.is_wrong()).count(), among.count())
        };
        let (false_pass_rate, false_fail_rate) = (wrong_among(true), wrong_among(false));
        let inconclusive_rate = Rate::new(counted.iter().filter(|one| one.is_undecided()).count(), counted.len());
        let faulty = near.iter().chain(&counted).filter(|one| one.faulty);
        let detection_rate =
            Rate::new(faulty.clone().filter(|one| one.verdict == Verdict::Fail).count(), faulty.count());
        Self {
            units: near.len() + counted.len(),
            faulty: detection_rate.of,
            detected: detection_rate.count,
            detection_rate,
            false_passes: false_pass_rate.count,
            false_fails: false_fail_rate.count,
            inconclusive: inconclusive_rate.count,
            borderline: near.len(),
            false_pass_rate,
            false_fail_rate,
            inconclusive_rate,
        }
    }
}

/// The tally of one requirement or receiver.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Row {
    pub id: String,
    #[serde(flatten)]
    pub tally: Tally,
}

/// The verdicts on the units whose true value lay in a span.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Bin {
    pub from: f64,
    pub to: f64,
    pub pass: usize,
    pub inconclusive: usize,
    pub fail: usize,
}

/// The verdicts against the true value of one quantity, borderline units included.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Quantity {
    pub name: &'static str,
    pub low: Option<f64>,
    pub high: Option<f64>,
    pub tolerance: f64,
    pub bins: Vec<Bin>,
    #[serde(skip)]
    pub(super) rule: &'static Rule,
}

impl Quantity {
    fn of(place: usize, outcomes: &[Outcome]) -> Option<Self> {
        let rule = &RULES[place];
        let value = |one: &Outcome| one.figure.filter(|figure| figure.0 == place).map(|figure| figure.1);
        let drawn: Vec<(f64, &Outcome)> = outcomes.iter().filter_map(|one| Some((value(one)?, one))).collect();
        let [low, high] = [rule.allowed.start, rule.allowed.end].map(|limit| limit.is_finite().then_some(limit));
        let around = |limit: f64| {
            let offsets = BIN_EDGES.into_iter().flat_map(|edge| [-edge, edge]).chain([0.0]);
            offsets.map(move |offset| limit + offset * rule.tolerance)
        };
        let mut edges: Vec<f64> = low.into_iter().chain(high).flat_map(around).collect();
        edges.retain(|edge| rule.drawn.start < *edge && *edge < rule.drawn.end);
        edges.extend([rule.drawn.start, rule.drawn.end]);
        edges.sort_by(f64::total_cmp);
        edges.dedup_by(|a, b| (*a - *b).abs() < 1e-6 * rule.tolerance);
        let empty = |span: &[f64]| Bin { from: span[0], to: span[1], pass: 0, inconclusive: 0, fail: 0 };
        let mut bins: Vec<Bin> = edges.windows(2).map(empty).collect();
        for (value, outcome) in &drawn {
            // A value at the upper limit itself is allowed, so it goes in the bin below.
            let at = edges[1..edges.len() - 1].partition_point(|edge| edge < value);
            match outcome.verdict {
                Verdict::Pass => bins[at].pass += 1,
                Verdict::Fail => bins[at].fail += 1,
                _ => bins[at].inconclusive += 1,
            }
        }
        (!drawn.is_empty()).then_some(Self { name: rule.name, low, high, tolerance: rule.tolerance, bins, rule })
    }
}

/// A wrong verdict, with the command that runs its unit again.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Wrong {
    #[serde(flatten)]
    pub outcome: Outcome,
    pub command: String,
}

/// It has no time in it, so that the same seed gives the same file.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Validation {
    pub format: u32,
    pub program: String,
    /// The units and the receivers are models.
    pub simulated: bool,
    /// It was stopped before its last unit.
    pub incomplete: bool,
    pub seed: u64,
    /// What runs the whole campaign again.
    pub command: String,
    #[serde(flatten)]
    pub tally: Tally,
    /// How many of the borderline units got a verdict that is against their truth, and how many got none.
    pub borderline_contradicted: usize,
    pub borderline_inconclusive: usize,
    pub decision_rule: DecisionRule,
    /// The limits that a lab changed.
    pub limits: Vec<Limit>,
    pub wrong: Vec<Wrong>,
    pub receivers: Vec<Row>,
    pub requirements: Vec<Row>,
    pub quantities: Vec<Quantity>,
    pub outcomes: Vec<Outcome>,
}

impl Validation {
    /// `command` is the campaign's own, without its number of units.
    pub fn new(campaign: &Campaign, outcomes: Vec<Outcome>, planned: usize, program: &str, command: &str) -> Self {
        let row = |id: &str, of: fn(&Outcome) -> &str| Row {
            id: id.into(),
            tally: Tally::of(outcomes.iter().filter(|one| of(one) == id)),
        };
        let mut receivers: Vec<&str> = outcomes.iter().map(|one| one.receiver.as_str()).collect();
        receivers.sort_unstable();
        receivers.dedup();
        let wrong = |one: &Outcome| Wrong { outcome: one.clone(), command: format!("{command} --unit {}", one.unit) };
        let ids = campaign.pool.requirements().chain(campaign.pool.has_surveys.then_some(SURVEY));
        let near = || outcomes.iter().filter(|one| one.borderline);
        Self {
            format: FORMAT,
            program: program.into(),
            simulated: true,
            incomplete: outcomes.len() < planned,
            seed: campaign.seed,
            command: format!("{command} --units {planned}"),
            tally: Tally::of(&outcomes),
            borderline_contradicted: near().filter(|one| one.contradicts_truth()).count(),
            borderline_inconclusive: near().filter(|one| one.is_undecided()).count(),
            decision_rule: campaign.limits.rule,
            limits: campaign.limits.all().filter(|limit| limit.changed).cloned().collect(),
            wrong: outcomes.iter().filter(|one| one.is_wrong()).map(wrong).collect(),
            receivers: receivers.into_iter().map(|id| row(id, |one| &one.receiver)).collect(),
            requirements: ids.map(|id| row(id, |one| one.requirement)).collect(),
            quantities: (0..RULES.len()).filter_map(|place| Quantity::of(place, &outcomes)).collect(),
            outcomes,
        }
    }

    pub fn summary(&self) -> String {
        let Tally { units, faulty, detected, false_passes, false_fails, inconclusive, borderline, .. } = self.tally;
        format!(
            "Units: {units}, of which {faulty} faulty. Detected: {detected}. False passes: {false_passes}. \
             False fails: {false_fails}. Inconclusive: {inconclusive}. Too near a limit to count: {borderline}."
        )
    }
}
