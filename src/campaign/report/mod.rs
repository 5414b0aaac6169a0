//! The one report of a campaign, with the contents that ISO/IEC 17025 clause 7.8 asks for.

mod departures;
mod tables;
mod tests_in_detail;

use std::path::Path;

use self::tables::Sheet;
use super::Campaign;
use super::issue::Stamp;
use super::results::Results;
use crate::job::Failure;
use crate::order::Order;
use crate::report::document::{Block, Cell, Document};
use crate::report::{compose, folder};
use crate::text::printable;
use crate::verdict::Verdict;

const DRAFT: &str = "DRAFT: not issued";
/// More than this many shortfalls are left to the summary table.
const MOST_SHORTFALLS: usize = 6;

/// Writes the draft at the top of the folder, and gives the results that it shows.
pub(crate) fn write_draft(campaign: &mut Campaign) -> Result<Results, Failure> {
    let _lock = campaign.hold_the_record()?;
    let results = campaign.results()?;
    write(campaign, &results, None, &campaign.folder).map(|()| results)
}

pub(super) fn write(campaign: &Campaign, results: &Results, stamp: Option<&Stamp>, out: &Path) -> Result<(), Failure> {
    let report = Report { campaign, results, stamp };
    let standing =
        [Some(report.id()), stamp.is_none().then(|| DRAFT.into()), results.is_simulated().then(|| "simulated".into())];
    let standing = standing.into_iter().flatten().collect::<Vec<_>>().join("; ");
    for (name, sheet) in report.sheets() {
        folder::write(&out.join(format!("{name}.csv")), sheet.csv(&standing)?)?;
    }
    Ok(folder::write_pages(out, &report.document()?)?)
}

struct Report<'a> {
    campaign: &'a Campaign,
    results: &'a Results,
    stamp: Option<&'a Stamp>,
}

/// Each once, in order.
fn distinct(texts: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut all = Vec::new();
    for text in texts.into_iter().filter(|text| !text.is_empty()) {
        all.extend((!all.contains(&text)).then_some(text));
    }
    all
}

impl Report<'_> {
    fn runs(&self) -> impl Iterator<Item = &crate::verdict::record::Run> {
        self.results.sittings.iter().flat_map(|sat| &sat.run)
    }

    /// What the lab's details say, or else the rig files.
    fn of_the_lab(&self, field: fn(&crate::verdict::record::Lab) -> &String) -> String {
        let own = field(&self.campaign.details.lab).clone();
        let text = if own.is_empty() {
            distinct(self.runs().map(|run| field(&run.heading.lab).clone())).join("; ")
        } else {
            own
        };
        if text.is_empty() { "not stated".into() } else { text }
    }

    fn id(&self) -> String {
        let created = self.campaign.log.entries[0].time.format("%Y%m%d-%H%M%S").to_string();
        let number =
            Some(self.campaign.details.lab.report_number.clone()).filter(|text| !text.is_empty()).unwrap_or(created);
        match self.stamp {
            Some(stamp) => format!("Report {number}, issue {} of {}", stamp.number, stamp.date),
            None => format!("Report {number}, draft"),
        }
    }

    fn model(&self) -> String {
        distinct(self.runs().map(|run| run.heading.model.clone())).join("; ")
    }

    fn document(&self) -> Result<Document, Failure> {
        let (details, plan) = (&self.campaign.details, &self.campaign.plan);
        let usual = distinct(["Type-approval test report".into(), self.model()]).join(": ");
        let title = if details.wording.title.is_empty() { &usual } else { &details.wording.title };
        let mut document = Document::new(title, &self.id(), self.results.is_simulated());
        document.header = printable(details.header.trim());
        document.mark = self.stamp.is_none().then_some(DRAFT);
        document.logo = details.logo.as_ref().and_then(|path| details.pictures.get(path)).cloned();
        self.opening(&mut document);
        document.blocks.push(Block::Contents);
        self.amendment(&mut document);
        document.heading(2, "Summary");
        document.paragraph("Each cell is the worst of its tests, with those of any clause that the requirement calls up. An empty cell has no test in the plan.");
        self.summary().show(&mut document);
        section(
            &mut document,
            "Values by temperature",
            &self.values_side_by_side(),
            "Nothing has been measured at two temperatures.",
        );
        self.samples(&mut document);
        section(
            &mut document,
            "Modifications",
            &self.modifications(),
            "No sample was modified, so every result is of state 0.",
        );
        section(&mut document, "Instruments", &self.instruments(), "No bench has been used yet.");
        let plots_left_out = self.tests_in_detail(&mut document);
        document.heading(2, "Deviations from the plan");
        paragraphs(&mut document, &self.deviations()?, "There are none.");
        section(
            &mut document,
            "What was not covered",
            &self.not_covered(),
            "Everything that the rig can test was tested.",
        );
        self.closing(&mut document, &plan.basis);
        self.annexes(&mut document, plots_left_out);
        document.paragraph("End of the report.");
        Ok(document)
    }

    fn opening(&self, document: &mut Document) {
        let (verdict, plan) = (self.results.verdict(), &self.campaign.plan);
        let open = self.results.rows.iter().filter(|row| row.is_open()).count();
        let headline = match (verdict, open) {
            (Verdict::NotRun, _) => "INCOMPLETE: tests are still open".into(),
            (_, 0) => verdict.to_string().to_uppercase(),
            _ => format!("{}, and tests are still open", verdict.to_string().to_uppercase()),
        };
        document.blocks.push(Block::Banner { verdict, headline, detail: format!("{}.", self.results.tally()) });
        let notices = distinct(self.runs().filter(|run| run.sent_real_alert).flat_map(|run| run.notice.clone()));
        document.blocks.extend(notices.iter().map(|notice| Block::Notice { text: printable(notice) }));
        let days = self.results.sittings.iter().map(|sat| sat.time.date_naive().to_string());
        let issued = self.stamp.map(|stamp| format!("Issue {}, on {}, by {}", stamp.number, stamp.date, stamp.by));
        let replaces = self.stamp.and_then(|stamp| Some((stamp.number - 1, stamp.amendment.as_ref()?)));
        let review =
            self.campaign.valid_review().map(|(time, review)| format!("{}, on {}", review.by, time.date_naive()));
        document.paired_facts([
            ("Laboratory", self.of_the_lab(|lab| &lab.name)),
            ("Address", self.of_the_lab(|lab| &lab.address)),
            ("Customer", self.of_the_lab(|lab| &lab.customer)),
            ("Item", self.model()),
            ("Received", self.of_the_lab(|lab| &lab.received)),
            ("Tested", distinct(days.clone().min().into_iter().chain(days.max())).join(" to ")),
            ("Standard", distinct(self.runs().map(|run| run.heading.profile.clone())).join("; ")),
            ("Plan", plan.title.clone()),
            ("Reviewed", review.unwrap_or("not yet".into())),
            ("Issued", issued.unwrap_or("not yet: this is a draft".into())),
            (
                "Replaces",
                replaces.map_or(String::new(), |(number, one)| format!("Issue {number}, of {}", one.replaces.0)),
            ),
        ]);
        paragraphs(document, &distinct([self.campaign.details.wording.introduction.clone()]), "");
        for loosening in distinct(self.runs().flat_map(|run| &run.limits).filter_map(crate::verdict::words::loosening))
        {
            document.blocks.push(Block::Notice { text: printable(&loosening) });
        }
        self.shortfalls(document);
    }

    /// What did not pass, and what did not at first.
    fn shortfalls(&self, document: &mut Document) {
        let mut all: Vec<_> =
            self.results.rows.iter().flat_map(|row| row.outcomes.iter().map(move |one| (row, one))).collect();
        let stands = |one: &super::results::Outcome| one.standing == super::results::Standing::Stands;
        all.retain(|(_, one)| {
            one.record.verdict == Verdict::Fail || one.record.verdict != Verdict::Pass && stands(one)
        });
        all.order_by_key(|(_, one)| (!stands(one), one.record.verdict != Verdict::Fail));
        let rows = all.iter().take(MOST_SHORTFALLS).map(|(row, one)| {
            let id = row.planned.requirements.first().cloned().unwrap_or_default();
            let reason: String = one.record.reason.iter().flat_map(|text| text.chars()).take(300).collect();
            vec![
                tables::verdict_cell(one),
                Cell::from(id.as_str()).with_small(&tables::subject(row, Some(one))).linked(tests_in_detail::link(&id)),
                Cell::from(reason).with_small(&tables::standing(one)),
            ]
        });
        document.table(&[("Verdict", 1.8), ("Test", 3.0), ("Why it did not pass", 5.5)], rows);
        if all.len() > MOST_SHORTFALLS {
            document.paragraph(&format!(
                "There are {} more such results. Each stands under its test.",
                all.len() - MOST_SHORTFALLS
            ));
        }
    }

    fn amendment(&self, document: &mut Document) {
        let Some((number, amendment)) =
            self.stamp.and_then(|stamp| Some((stamp.number - 1, stamp.amendment.as_ref()?)))
        else {
            return;
        };
        document.heading(2, "This amendment");
        let (date, manifest) = &amendment.replaces;
        document.facts([
            ("It replaces", format!("Issue {number}, of {date}, whose manifest has the SHA-256 {manifest}")),
            ("Reason", amendment.reason.clone()),
        ]);
        document.table(&[("What changed", 1.0)], amendment.changes.iter().map(|change| vec![change.as_str().into()]));
    }

    fn samples(&self, document: &mut Document) {
        let details = &self.campaign.details;
        document.heading(2, "Samples");
        self.sample_table().show(document);
        for sample in &self.campaign.plan.samples {
            for path in details.of(&sample.id).photos {
                let caption = printable(&format!("Sample {}: {}", sample.id, path.display()));
                document
                    .blocks
                    .extend(details.pictures.get(&path).cloned().map(|picture| Block::Photo { caption, picture }));
            }
        }
    }

    fn closing(&self, document: &mut Document, basis: &str) {
        document.heading(2, "Method and authorisation");
        document.facts([
            ("Plan", format!("{}. {basis}", self.campaign.plan.title)),
            (
                "Method",
                format!(
                    "Conducted tests by {}. Each sitting's own report lists the steps, and keeps the evidence.",
                    distinct(self.runs().map(|run| run.heading.program.clone())).join(" and ")
                ),
            ),
            (
                "Decision rule",
                distinct(self.runs().map(|run| compose::rule_in_words(run.decision_rule).into())).join("\n"),
            ),
            (
                "Place of testing",
                Some(self.of_the_lab(|lab| &lab.location))
                    .filter(|_| {
                        self.runs().any(|run| !run.heading.lab.location.is_empty())
                            || !self.campaign.details.lab.location.is_empty()
                    })
                    .unwrap_or(self.of_the_lab(|lab| &lab.address)),
            ),
            ("Tested by", self.of_the_lab(|lab| &lab.tested_by)),
        ]);
        document.paragraph(compose::DISCLAIMER);
        paragraphs(document, &distinct([self.campaign.details.wording.closing.clone()]), "");
        let reviewer = self.campaign.valid_review().map(|(_, review)| printable(&review.by));
        document.blocks.push(Block::Signatures {
            result: printable(&format!("{}. {}.", self.id(), self.results.tally())),
            roles: vec![
                ("Reviewed by".into(), reviewer.unwrap_or_default()),
                ("Authorised by".into(), self.stamp.map(|stamp| printable(&stamp.by)).unwrap_or_default()),
            ],
        });
    }
}

fn paragraphs(document: &mut Document, texts: &[String], or_else: &str) {
    texts.iter().for_each(|text| document.paragraph(text));
    if texts.is_empty() && !or_else.is_empty() {
        document.paragraph(or_else);
    }
}

fn section(document: &mut Document, title: &str, sheet: &Sheet, or_else: &str) {
    document.heading(2, title);
    if sheet.rows.is_empty() { document.paragraph(or_else) } else { sheet.show(document) }
}
