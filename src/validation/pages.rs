//! A campaign's report.

use super::record::{Quantity, Row, Validation};
use crate::report::document::{Block, Cell, Document};
use crate::report::shares::{self, Bar};
use crate::report::{ReportError, folder};
use crate::verdict::Rate;
use crate::verdict::{Verdict, words};

/// The report lists this many wrong verdicts. The record has them all.
const MOST_LISTED: usize = 200;

const MODELS: &str = "Every unit and every receiver in this report is a model. No real equipment was used. It shows \
    that the rig judges these models rightly, and says nothing of faults or receivers that they do not model.";
const METHOD: [&str; 3] = [
    "Each unit is drawn from the seed, with all of its figures and options varied. About half break one rule: by a \
     little or a lot, and always, rarely, late or on one band. A quarter have one or two named faults that are drawn \
     apart from the requirement. Some follow older rules, and some are whole ships. Each is tested by the shipped \
     scenarios of one requirement, through a model of a receiver. Only the ideal one has a reference good enough for every limit.",
    "The truth comes from the unit's own figures and its own statement of each rule, not from the limits that judge it. \
     A breach is never drawn rarer or later than the scenarios of its requirement listen for.",
    "A unit that is nearer to a limit than a tenth of the tolerance is borderline. It is plotted, and counts towards \
     the detection rate, which is the share of faulty units that failed. It is in no other rate. Each rate has its exact 95 % interval (Clopper-Pearson).",
];

/// Writes the record and its report. What the folder held before is moved aside.
pub(crate) fn write(out: &folder::Held, validation: &Validation) -> Result<(), ReportError> {
    out.shelve()?;
    let record = serde_json::to_vec(validation).map_err(|error| ReportError::Render(error.to_string()))?;
    folder::write(&out.join(folder::VALIDATION), record)?;
    folder::write_pages(out, &compose(validation))
}

fn compose(validation: &Validation) -> Document {
    let mut document = Document::new("Validation of the method", &format!("seed {}", validation.seed), true);
    let (verdict, headline) = match validation.wrong.len() {
        0 if validation.incomplete => (Verdict::Error, "Interrupted, with no wrong verdict so far".into()),
        0 => (Verdict::Pass, "No wrong verdict".into()),
        count => (Verdict::Fail, format!("Wrong verdicts: {count}")),
    };
    document.blocks.push(Block::Banner { verdict, headline, detail: validation.summary() });
    document.paragraph(MODELS);
    let tally = &validation.tally;
    let rate = |rate: &Rate| format!("{rate} ({})", rate.bounds());
    let borderline = format!(
        "{}, of which {} inconclusive and {} judged against their truth",
        tally.borderline, validation.borderline_inconclusive, validation.borderline_contradicted
    );
    let untried: Vec<&str> =
        validation.requirements.iter().filter(|row| row.tally.units == 0).map(|row| row.id.as_str()).collect();
    document.facts([
        ("Faulty units failed", rate(&tally.detection_rate)),
        ("Faulty units passed", rate(&tally.false_pass_rate)),
        ("Good units failed", rate(&tally.false_fail_rate)),
        ("Inconclusive", rate(&tally.inconclusive_rate)),
        ("Borderline", borderline),
        ("Requirements with no unit", untried.join(", ")),
        ("Changed limits", validation.limits.iter().map(|limit| limit.key.as_str()).collect::<Vec<_>>().join(", ")),
        ("Program", validation.program.clone()),
        ("To repeat it", validation.command.clone()),
    ]);
    for loosening in validation.limits.iter().filter_map(words::loosening) {
        document.paragraph(&loosening);
    }
    document.heading(2, "Method");
    for paragraph in METHOD {
        document.paragraph(paragraph);
    }
    wrong_verdicts(&mut document, validation);
    rates(&mut document, "Receiver", &validation.receivers);
    rates(&mut document, "Requirement", &validation.requirements);
    if !validation.quantities.is_empty() {
        document.heading(2, "Verdicts against the true value");
        document.paragraph(
            "Each bar shows what became of the units in one span of a quantity, with their number above it. The spans \
             are narrower near a limit, which is dashed.",
        );
    }
    for quantity in &validation.quantities {
        document.plot(quantity.name, plot(quantity));
    }
    document
}

fn wrong_verdicts(document: &mut Document, validation: &Validation) {
    if validation.wrong.is_empty() {
        return;
    }
    document.heading(2, "Wrong verdicts");
    let rows = validation.wrong.iter().take(MOST_LISTED).map(|wrong| {
        let outcome = &wrong.outcome;
        vec![
            Cell::from(outcome.error()).with_small(outcome.requirement),
            Cell::from(outcome.truth.as_str()).with_small(outcome.reason.as_deref().unwrap_or_default()),
            Cell::from(wrong.command.as_str()).with_small(&format!("{}, {}", outcome.rig, outcome.receiver)),
        ]
    });
    document.table(&[("Verdict", 1.0), ("The truth, and what the rig said", 2.5), ("To run it again", 2.5)], rows);
    if validation.wrong.len() > MOST_LISTED {
        document.paragraph(&format!("These are the first {MOST_LISTED}. The rest are in {}.", folder::VALIDATION));
    }
}

fn rates(document: &mut Document, subject: &str, rows: &[Row]) {
    document.heading(2, &format!("By {}", subject.to_lowercase()));
    let cell =
        |rate: &Rate| Cell::from(rate.to_string()).with_small(&if rate.of > 0 { rate.bounds() } else { String::new() });
    let cells = |Row { id, tally }: &Row| {
        vec![
            id.as_str().into(),
            tally.units.to_string().into(),
            cell(&tally.detection_rate),
            cell(&tally.false_pass_rate),
            cell(&tally.false_fail_rate),
            cell(&tally.inconclusive_rate),
            tally.borderline.to_string().into(),
        ]
    };
    let columns = [
        (subject, 2.0),
        ("Units", 0.7),
        ("Detected", 1.4),
        ("False passes", 1.4),
        ("False fails", 1.4),
        ("Inconclusive", 1.4),
        ("Borderline", 1.2),
    ];
    document.table(&columns, rows.iter().filter(|row| row.tally.units > 0).map(cells));
}

fn plot(quantity: &Quantity) -> Option<String> {
    let edges: Vec<f64> =
        quantity.bins.iter().map(|bin| bin.from).chain(quantity.bins.last().map(|bin| bin.to)).collect();
    let is_limit = |edge: f64| quantity.rule.margin(edge).abs() < 1e-6 * quantity.tolerance;
    let label = |edge: f64| {
        let number = quantity.rule.in_words(edge);
        if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.').into() } else { number }
    };
    let edges: Vec<(String, bool)> = edges.into_iter().map(|edge| (label(edge), is_limit(edge))).collect();
    let bars: Vec<Bar> = quantity.bins.iter().map(|bin| [bin.pass, bin.inconclusive, bin.fail]).collect();
    shares::draw(&edges, &bars)
}
