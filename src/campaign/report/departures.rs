//! Where the work did not follow the plan, and what the report says nothing of.

use super::tables::{Sheet, standing, subject};
use super::{Report, distinct};
use crate::campaign::log::Event;
use crate::campaign::plan::Plan;
use crate::campaign::results::{Row, Standing};
use crate::campaign::schedule::{Planned, Schedule};
use crate::job::Failure;
use crate::report::document::Cell;
use crate::verdict::Verdict;

fn name(planned: &Planned) -> String {
    format!("{} ({}) on sample {}", planned.requirements.join(", "), planned.test.scenario.title(), planned.test.sample)
}

impl Report<'_> {
    fn changes_to_the_plan(&self) -> Result<Vec<String>, Failure> {
        let (plan, schedules) = (&self.campaign.plan, &self.results.schedules);
        let Event::Created { plan: text } = &self.campaign.log.entries[0].event else { return Ok(Vec::new()) };
        if *text == plan.text {
            return Ok(Vec::new());
        }
        let (first, mut before) = (Plan::parse(text, "the campaign's first plan")?, Vec::new());
        for sample in &first.samples {
            let place = plan.samples.iter().position(|own| own.id == sample.id).unwrap_or(0);
            before.extend(Schedule::of(&first, &sample.id, schedules[place].rig.clone())?.tests);
        }
        let now: Vec<Planned> = schedules.iter().flat_map(|schedule| schedule.tests.clone()).collect();
        let only_in = |one: &[Planned], other: &[Planned], what: &str| {
            let names: Vec<String> =
                one.iter().filter(|test| other.iter().all(|own| own.test != test.test)).map(name).collect();
            (!names.is_empty()).then(|| format!("{what} the plan after the campaign began: {}.", names.join("; ")))
        };
        Ok([only_in(&before, &now, "Taken out of"), only_in(&now, &before, "Added to")].into_iter().flatten().collect())
    }

    /// Each test of a series that was done before one that it should follow.
    fn breaks_of_order(&self) -> Vec<String> {
        let series: Vec<&Row> =
            self.results.rows.iter().filter(|row| row.is_in_the_plan && row.planned.keeps_order).collect();
        let first_sitting = |row: &Row| row.outcomes.first().map(|one| one.sitting);
        let early = |(place, row): (usize, &&Row)| {
            let own = first_sitting(row)?;
            let is_late = |other: &&&Row| {
                other.planned.test.sample == row.planned.test.sample
                    && first_sitting(other).is_none_or(|sitting| sitting > own)
            };
            let late = series[..place].iter().find(is_late)?;
            Some(format!(
                "{} was done before {}, which the plan puts first.",
                name(&row.planned),
                late.planned.requirements.join(", ")
            ))
        };
        series.iter().enumerate().filter_map(early).collect()
    }

    pub(super) fn deviations(&self) -> Result<Vec<String>, Failure> {
        let mut all = [self.changes_to_the_plan()?, self.breaks_of_order()].concat();
        for row in &self.results.rows {
            for one in row.outcomes.iter().filter(|one| matches!(one.standing, Standing::SetAside { .. })) {
                all.push(format!(
                    "{} had the verdict {} in sitting {}. {}",
                    name(&row.planned),
                    one.record.verdict,
                    one.sitting,
                    standing(one)
                ));
            }
            let verdicts: Vec<Verdict> = row.standing().map(|one| one.record.verdict).collect();
            if verdicts.contains(&Verdict::Pass) && verdicts.contains(&Verdict::Fail) {
                all.push(format!(
                    "{} both failed and passed, with no modification that reopened it. The failure stands.",
                    name(&row.planned)
                ));
            }
        }
        let changed = self.runs().flat_map(|run| &run.limits).filter(|limit| limit.changed && limit.replaces.is_some());
        all.extend(distinct(changed.map(|limit| {
            let (own, ours) = (crate::verdict::words::bounds(limit), limit.replaces.clone().unwrap_or_default());
            format!("The laboratory held {} to {own} ({}), in place of {ours}.", limit.label, limit.source)
        })));
        Ok([all, self.campaign.details.deviations.clone()].concat())
    }

    pub(super) fn not_covered(&self) -> Sheet {
        let results = self.results;
        let mut rows: Vec<Vec<Cell>> = Vec::new();
        let open: Vec<&Row> =
            results.rows.iter().filter(|row| row.counts() && row.verdict() == Verdict::NotRun).collect();
        for group in open.chunk_by(|a, b| subject(a, None) == subject(b, None)) {
            let ids = distinct(group.iter().flat_map(|row| row.planned.requirements.clone())).join(", ");
            rows.push(vec![ids.into(), format!("Still open: {}", subject(group[0], None)).into()]);
        }
        let unplanned = results.schedules[0]
            .scenarios()
            .filter(|one| results.rows.iter().all(|row| !row.counts() || !row.planned.test.scenario.is(one)));
        let ids = distinct(unplanned.filter_map(|one| one.requirements.first().cloned()));
        rows.extend(
            (!ids.is_empty())
                .then(|| vec![ids.join(", ").into(), "The plan leaves out some or all of their tests".into()]),
        );
        let left_out = || results.schedules.iter().flat_map(|schedule| &schedule.left_out).chain(&results.inapplicable);
        for reason in distinct(left_out().map(|one| one.reason.clone())) {
            let ids = distinct(
                left_out().filter(|one| one.reason == reason).filter_map(|one| one.requirements.first().cloned()),
            );
            // What follows a semicolon is advice for the command line.
            let why = reason.split(';').next().unwrap_or_default();
            rows.push(vec![ids.join(", ").into(), format!("Some or all of their tests were left out: {why}").into()]);
        }
        let provisional = distinct(
            self.runs()
                .flat_map(|run| &run.limits)
                .filter(|limit| limit.provisional)
                .map(|limit| format!("{} ({})", limit.label, limit.source)),
        );
        rows.extend((!provisional.is_empty()).then(|| {
            vec![
                provisional.join("; ").into(),
                "These limits are provisional: they were not checked against their documents".into(),
            ]
        }));
        rows.extend(
            self.campaign
                .plan
                .not_covered
                .iter()
                .map(|text| vec![text.as_str().into(), "It is outside this plan".into()]),
        );
        Sheet { columns: vec![("What", 6.0), ("Why", 4.3)], rows }
    }
}
