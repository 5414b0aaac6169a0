//! How much of what applies to a unit a run covered. A verdict says nothing of the rest.

use crate::verdict::Verdict;
use crate::verdict::record::{Coverage, RequirementRow, Run};

/// A summary names this many of the requirements that were left out. The report's tables have them all.
pub(crate) const MOST_NAMED: usize = 8;

/// The requirements that apply to the unit, by whether every scenario of each was carried out.
pub(crate) struct Covered {
    whole: usize,
    /// The id of each of the others, and whether that is only in part.
    left_out: Vec<String>,
    /// How many built-in requirements the run's features say nothing of.
    without_scenario: usize,
}

impl Covered {
    pub fn by(run: &Run) -> Self {
        let mut covered = Self { whole: 0, left_out: Vec::new(), without_scenario: 0 };
        let mut in_part = Vec::new();
        for row in run.requirements.iter().filter(|row| row.coverage != Coverage::NotApplicable) {
            let (carried_out, not_run) = count_scenarios(run, row);
            if row.scenarios.is_empty() {
                covered.without_scenario += 1;
            } else if carried_out == 0 {
                covered.left_out.push(row.id.clone());
            } else if not_run > 0 || row.coverage == Coverage::Partial {
                in_part.push(format!("{} (in part)", row.id));
            } else {
                covered.whole += 1;
            }
        }
        // These have a verdict that could be taken for the whole, so they are named first.
        covered.left_out.splice(..0, in_part);
        covered
    }

    /// Such as "covers 58 of 61 applicable requirements".
    pub fn headline(&self) -> String {
        let applicable = self.whole + self.left_out.len();
        let plural = if applicable == 1 { "" } else { "s" };
        if self.without_scenario == 0 {
            format!("covers {} of {applicable} applicable requirement{plural}", self.whole)
        } else {
            format!("covers {} of the {applicable} requirement{plural} in its features", self.whole)
        }
    }

    /// A sentence or two that name up to `most` of the requirements that were left out.
    pub fn left_out(&self, most: usize) -> Option<String> {
        let mut sentences = Vec::new();
        if !self.left_out.is_empty() {
            let (named, rest) = self.left_out.split_at(most.min(self.left_out.len()));
            let more = if rest.is_empty() { String::new() } else { format!(", and {} more", rest.len()) };
            sentences.push(format!("Left out: {}{more}.", named.join(", ")));
        }
        if self.without_scenario > 0 {
            let count = self.without_scenario;
            sentences.push(format!("Its features have no scenario for {count} of the built-in requirements."));
        }
        (!sentences.is_empty()).then(|| sentences.join(" "))
    }
}

/// How many of a requirement's selected scenarios were carried out, and how many were not, or ended in error.
fn count_scenarios(run: &Run, row: &RequirementRow) -> (usize, usize) {
    let selected = run.scenarios.iter().filter(|scenario| scenario.requirements.contains(&row.id));
    let not_run =
        selected.clone().filter(|scenario| [Verdict::NotRun, Verdict::Error].contains(&scenario.verdict)).count();
    (selected.count() - not_run, not_run)
}
