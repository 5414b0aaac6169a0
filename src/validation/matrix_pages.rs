//! The matrix's record and report.

use super::matrix::Pair;
use crate::report::document::{Block, Cell, Document};
use crate::report::{ReportError, folder, grid};
use crate::verdict::Verdict;

/// The report lists this many surprises. The record has them all.
const MOST_LISTED: usize = 200;
/// As many as a page can show at a size that can be read.
const MOST_ROWS: usize = 64;
const MOST_COLUMNS: usize = 50;

const METHOD: [&str; 3] = [
    "Every unit and every receiver in this report is a model. No real equipment was used.",
    "Each virtual unit is given one named fault, and is tested against each requirement of its rig. A pair is a \
     surprise if its verdict is not the expected one: fail where the fault breaks the requirement, inconclusive where \
     it keeps the requirement from being tested, and pass elsewhere.",
    "Each scenario is first rehearsed with the receivers off. A fault that changes no signal in their view, no line and \
     no answer takes the verdict of the sound unit. Every other fault has the scenario carried out in full.",
];

pub(crate) fn summary(pairs: &[Pair]) -> String {
    let count = |verdict| pairs.iter().filter(|pair| pair.verdict == verdict).count();
    let [fail, inconclusive, pass] = [Verdict::Fail, Verdict::Inconclusive, Verdict::Pass].map(count);
    let surprises = pairs.iter().filter(|pair| pair.is_surprise()).count();
    format!("Pairs: {}. Fail: {fail}. Inconclusive: {inconclusive}. Pass: {pass}. Surprises: {surprises}.", pairs.len())
}

/// Writes the record and its report. What the folder held before is moved aside.
pub(crate) fn write(out: &folder::Held, pairs: &[Pair], is_whole: bool, command: &str) -> Result<(), ReportError> {
    out.shelve()?;
    let record = serde_json::to_vec(pairs).map_err(|error| ReportError::Render(error.to_string()))?;
    folder::write(&out.join(folder::MATRIX), record)?;
    folder::write_pages(out, &compose(pairs, is_whole, command))
}

fn compose(pairs: &[Pair], is_whole: bool, command: &str) -> Document {
    let mut document = Document::new("Every fault against every requirement", "matrix", true);
    let surprises: Vec<&Pair> = pairs.iter().filter(|pair| pair.is_surprise()).collect();
    let (verdict, headline) = match surprises.len() {
        0 if is_whole => (Verdict::Pass, "No surprise".into()),
        0 => (Verdict::Error, "Interrupted, with no surprise so far".into()),
        count => (Verdict::Fail, format!("Surprises: {count}")),
    };
    document.blocks.push(Block::Banner { verdict, headline, detail: summary(pairs) });
    METHOD.into_iter().for_each(|paragraph| document.paragraph(paragraph));
    document.facts([("To repeat it", command.to_owned())]);
    let row = |pair: &&Pair| {
        let fault = Cell::from(pair.fault).with_small(pair.rig);
        let requirement = Cell::from(pair.requirement).with_small(pair.reason.as_deref().unwrap_or_default());
        vec![fault, requirement, pair.expected.into(), pair.verdict.into()]
    };
    let columns = [("Fault", 1.5), ("Requirement", 4.0), ("Expected", 1.1), ("Verdict", 1.1)];
    document.table(&columns, surprises.iter().take(MOST_LISTED).map(row));
    for of_a_rig in pairs.chunk_by(|a, b| a.rig == b.rig) {
        document.heading(2, of_a_rig[0].rig);
        add_grids(&mut document, of_a_rig);
    }
    document
}

fn add_grids(document: &mut Document, pairs: &[Pair]) {
    let names = |of: fn(&Pair) -> &'static str| {
        let mut names = Vec::new();
        for name in pairs.iter().map(of) {
            names.extend((!names.contains(&name)).then_some(name));
        }
        names
    };
    let (faults, requirements) = (names(|pair| pair.fault), names(|pair| pair.requirement));
    let evenly = |count: usize, most: usize| count.div_ceil(count.div_ceil(most));
    for rows in faults.chunks(evenly(faults.len(), MOST_ROWS)) {
        for columns in requirements.chunks(evenly(requirements.len(), MOST_COLUMNS)) {
            let square = |pair: &Pair| {
                let row = rows.iter().position(|name| *name == pair.fault)?;
                let column = columns.iter().position(|id| *id == pair.requirement)?;
                Some((row, column, pair.verdict, pair.is_surprise()))
            };
            let squares: Vec<grid::Square> = pairs.iter().filter_map(square).collect();
            let title = format!("From {} to {}", columns[0], columns[columns.len() - 1]);
            document.plot(&title, grid::draw(rows, columns, &squares));
        }
    }
}
