//! Each requirement with its worst cases and plots, and the annexes that have the rest.

use super::tables::{standing, subject, verdict_cell};
use super::{Report, distinct};
use crate::campaign::grid::title_of;
use crate::campaign::results::{Outcome, Row, Standing};
use crate::order::Order;
use crate::report::compose::findings;
use crate::report::document::{Block, Cell, Document};
use crate::report::opening::room;
use crate::report::plot;
use crate::text::printable;
use crate::verdict::record::Figure;
use crate::verdict::{Measurement, Verdict, words};

/// So many keep the body within its 60 pages. The others go to an annex.
const MOST_PLOTS_IN_THE_BODY: usize = 70;
const MOST_PLOTS_OF_A_RESULT: usize = 2;

/// A plot, with its caption.
type Plot<'a> = (String, &'a Figure);

pub(super) fn link(id: &str) -> String {
    format!("#test-{id}")
}

fn worst_measurement(outcome: &Outcome) -> Option<&Measurement> {
    let own = outcome.record.measurements.iter().filter(|one| !one.is_condition());
    // A count has no uncertainty, and often lies on its limit by design.
    let nearness = |one: &Measurement| (one.verdict, one.uncertainty > 0.0, -room(one).unwrap_or(f64::INFINITY));
    own.max_by(|a, b| nearness(a).partial_cmp(&nearness(b)).unwrap_or(std::cmp::Ordering::Equal))
}

fn worst_case(outcome: &Outcome) -> Cell {
    let (record, checks) = (&outcome.record, &outcome.record.checks);
    let attested = if checks.iter().any(|check| check.attested) || record.measurements.iter().any(|one| one.attested) {
        "It rests, in whole or in part, on what the operator attested."
    } else {
        ""
    };
    let (text, source) = match (&record.reason, worst_measurement(outcome)) {
        (Some(reason), _) => (reason.clone(), String::new()),
        (None, Some(one)) => (
            format!("{}: {}; limit {}; margin {}", one.label, words::value(one), words::limit(one), words::margin(one)),
            format!("{}{}.", one.source, if one.provisional { ", provisional" } else { "" }),
        ),
        (None, None) => (checks.last().map(|check| check.detail.clone()).unwrap_or_default(), String::new()),
    };
    Cell::from(text).with_small(&distinct([source, attested.into(), standing(outcome)]).join(" "))
}

/// Those that show the worst case best: first those that share words with its label, or its unit.
fn plots_of<'a>(row: &Row, outcome: &'a Outcome, most: usize) -> Vec<Plot<'a>> {
    let label = worst_measurement(outcome).map(|one| one.label.to_lowercase()).unwrap_or_default();
    let unit = worst_measurement(outcome).and_then(|one| one.unit.split('/').next()).map(|unit| format!("({unit})"));
    let mut figures: Vec<&Figure> = outcome.record.figures.iter().collect();
    figures.order_by_key(|figure| {
        let words = format!("{} {}", figure.title, figure.y_label).to_lowercase();
        let shared = label.split([' ', ',']).filter(|word| word.len() > 3 && words.contains(word)).count();
        std::cmp::Reverse((shared, unit.as_ref().is_some_and(|unit| figure.y_label.contains(unit))))
    });
    let about = format!("{}; {}", subject(row, Some(outcome)), verdict_cell(outcome).text);
    figures.into_iter().take(most).map(|figure| (format!("{} ({about})", figure.title), figure)).collect()
}

/// Those of each result that failed, and then that of the pass which is nearest to a limit.
fn plots<'a>(rows: &[&'a Row]) -> (Vec<Plot<'a>>, Vec<Plot<'a>>) {
    let outcomes = || rows.iter().flat_map(|row| row.outcomes.iter().map(move |one| (*row, one)));
    let is_short = |one: &Outcome| {
        one.record.verdict == Verdict::Fail || one.record.verdict != Verdict::Pass && one.standing == Standing::Stands
    };
    let short =
        outcomes().filter(|(_, one)| is_short(one)).flat_map(|(row, one)| plots_of(row, one, MOST_PLOTS_OF_A_RESULT));
    let passes = outcomes()
        .filter(|(_, one)| one.standing == Standing::Stands && !is_short(one) && !one.record.figures.is_empty());
    let room_of = |one: &Outcome| worst_measurement(one).and_then(room).unwrap_or(f64::INFINITY);
    let tightest = passes.min_by(|a, b| room_of(a.1).total_cmp(&room_of(b.1)));
    (short.collect(), tightest.map(|(row, one)| plots_of(row, one, 1)).unwrap_or_default())
}

fn show(document: &mut Document, plots: &[Plot]) {
    plots.iter().for_each(|(caption, figure)| document.plot(caption, plot::figure(figure, &[])));
}

fn result_rows(row: &Row) -> Vec<Vec<Cell>> {
    let name = &row.planned.test.scenario.name;
    let decided = |one: &Outcome| {
        let when = format!("{}; sitting {}, {}", subject(row, Some(one)), one.sitting, one.time.date_naive());
        vec![Cell::from(name.as_str()).with_small(&when), worst_case(one), verdict_cell(one)]
    };
    let open = (row.counts() && row.verdict() == Verdict::NotRun).then(|| {
        let why = row.obstacle.as_ref().map_or(String::new(), |why| format!(" The last try gave no result: {why}"));
        vec![
            Cell::from(name.as_str()).with_small(&subject(row, None)),
            format!("It is still open.{why}").into(),
            Verdict::NotRun.into(),
        ]
    });
    row.outcomes.iter().map(decided).chain(open).collect()
}

impl<'a> Report<'a> {
    /// Gives the plots for which the body had no room.
    pub(super) fn tests_in_detail(&self, document: &mut Document) -> Vec<Plot<'a>> {
        document.heading(2, "The tests");
        let (results, mut left_out) = (self.results, Vec::new());
        let own =
            |id: &String| results.rows.iter().filter(|row| row.planned.requirements.contains(id)).collect::<Vec<_>>();
        let shortfalls: usize = results.ids().into_iter().map(|id| plots(&own(id)).0.len()).sum();
        let mut room = [MOST_PLOTS_IN_THE_BODY, MOST_PLOTS_IN_THE_BODY.saturating_sub(shortfalls)];
        for id in results.ids() {
            let (rows, verdict) = (own(id), Verdict::worst(results.under(id).map(Row::verdict)));
            let (short, passed) = plots(&rows);
            document.section(verdict <= Verdict::NotRun && short.is_empty(), |document| {
                let text = printable(&format!("{id}: {}", title_of(id)));
                document.blocks.push(Block::Heading {
                    text,
                    level: 3,
                    anchor: link(id)[1..].into(),
                    verdict: Some(verdict),
                });
                let procedures = distinct(rows.iter().map(|row| row.planned.procedure.clone())).join("; ");
                let calls_up = results.under(id).any(|row| row.planned.called_up_by.contains(id));
                let about = [
                    if procedures.is_empty() { procedures } else { format!("Procedure: {procedures}.") },
                    if calls_up {
                        "It also takes the verdict of each clause that it calls up.".into()
                    } else {
                        String::new()
                    },
                ];
                super::paragraphs(document, &distinct([distinct(about).join(" ")]), "");
                document.table(
                    &[("Test", 3.6), ("Worst case", 5.3), ("Verdict", 1.5)],
                    rows.iter().flat_map(|row| result_rows(row)),
                );
                for (mut plots, room) in [short, passed].into_iter().zip(&mut room) {
                    left_out.extend(plots.split_off(plots.len().min(*room)));
                    *room -= plots.len();
                    show(document, &plots);
                }
            });
        }
        left_out
    }

    pub(super) fn annexes(&self, document: &mut Document, plots: Vec<Plot>) {
        document.section(true, |document| {
            super::section(document, "Annex A: Sittings", &self.sitting_table(), "There has been none.")
        });
        document.heading(2, "Annex B: Every finding");
        for row in &self.results.rows {
            for outcome in &row.outcomes {
                document.section(true, |document| {
                    let (ids, name) = (row.planned.requirements.join(", "), &row.planned.test.scenario.name);
                    let about = format!("{}, sitting {}", subject(row, Some(outcome)), outcome.sitting);
                    document.heading(4, &format!("{ids}: {name} ({about}): {}", verdict_cell(outcome).text));
                    findings(document, &outcome.record);
                });
            }
        }
        if !plots.is_empty() {
            document.section(true, |document| {
                document.heading(2, "Annex C: Further plots");
                show(document, &plots);
            });
        }
    }
}
