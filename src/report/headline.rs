//! The few words that sum up a run, wherever they are shown.

use super::coverage::{Covered, MOST_NAMED};
use super::document::{Block, Document};
use crate::text::printable;
use crate::verdict::Verdict;
use crate::verdict::record::Run;

pub(super) fn stated(text: &str) -> String {
    if text.is_empty() { "not stated" } else { text }.into()
}

pub(super) fn unit_name(run: &Run) -> String {
    let heading = &run.heading;
    let name = if heading.model.is_empty() { &heading.kind } else { &heading.model };
    if heading.serial.is_empty() { name.clone() } else { format!("{name}, serial {}", heading.serial) }
}

pub(crate) fn tally(run: &Run) -> String {
    use Verdict::*;
    let count = |verdict| run.scenarios.iter().filter(|scenario| scenario.verdict == verdict).count();
    let parts =
        [(Fail, "failed"), (Error, "in error"), (Inconclusive, "inconclusive"), (NotRun, "not run"), (Pass, "passed")];
    let said: Vec<String> = parts
        .iter()
        .filter(|(verdict, _)| count(*verdict) > 0)
        .map(|(verdict, word)| format!("{} {word}", count(*verdict)))
        .collect();
    match run.scenarios.len() {
        0 => "No scenario was carried out".into(),
        total => format!("{total} scenario{}: {}", if total == 1 { "" } else { "s" }, said.join(", ")),
    }
}

/// The verdict, with how much it covers if that is given, and any notice.
pub(super) fn banner(document: &mut Document, run: &Run, covered: Option<&Covered>) {
    let verdict = run.verdict.to_string().to_uppercase();
    let headline = match covered {
        _ if run.incomplete => format!("{verdict}: the run is incomplete"),
        Some(covered) => format!("{verdict}: {}", covered.headline()),
        None => verdict,
    };
    document.blocks.push(Block::Banner { verdict: run.verdict, headline, detail: format!("{}.", tally(run)) });
    document.blocks.extend(run.notice.iter().map(|notice| Block::Notice { text: printable(notice) }));
    if let Some(left_out) = covered.and_then(|covered| covered.left_out(MOST_NAMED)) {
        document.paragraph(&left_out);
    }
}
