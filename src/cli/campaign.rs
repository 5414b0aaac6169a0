//! `campaign`

use std::path::{Path, PathBuf};

use clap::Subcommand;

use super::{Exit, console, print, say};
use crate::bench::safety::Clearance;
use crate::campaign::acts::{Discard, Fix};
use crate::campaign::grid::Status;
use crate::campaign::{self, Campaign, sitting};
use crate::order::Order;
use crate::verdict::{Verdict, words};

const MOST_SHORTFALLS_SHOWN: usize = 20;

#[derive(Subcommand)]
pub(super) enum Command {
    /// Make a campaign's folder from a plan
    New {
        folder: PathBuf,
        /// A plan's file, or a shipped one: epirb-fgb, epirb-sgb, plb-fgb, plb-sgb, vhf-dsc, mf-hf-dsc or mob
        #[arg(long)]
        plan: String,
    },
    /// Do what is still open on the sample that is on the bench
    Run {
        folder: PathBuf,
        /// A rig file, or a built-in one such as virtual-epirb-lab
        #[arg(long)]
        rig: String,
        /// [default: the plan's first]
        #[arg(long, value_name = "ID")]
        sample: Option<String>,
        /// Only the tests of this requirement id, or of a prefix that ends at a dot or hyphen
        #[arg(long = "req", value_name = "ID")]
        requirements: Vec<String>,
        /// Leave the tests that take hours or days for another sitting
        #[arg(long)]
        no_endurance: bool,
        /// Also do those that have been decided. A pass does not clear a failure
        #[arg(long, requires = "requirements")]
        again: bool,
        /// Give the virtual unit this fault
        #[arg(long, value_name = "NAME")]
        fault: Option<String>,
        /// A file of the operator's answers
        #[arg(long, value_name = "FILE")]
        answers: Option<PathBuf>,
        /// Confirm that the unit is contained as the rig file declares
        #[arg(long)]
        contained: bool,
    },
    /// Show the tests by sample and condition, and the bench time that is left
    Status {
        folder: PathBuf,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Record a fix to a sample, and reopen the tests that it bears on
    Modify {
        folder: PathBuf,
        /// [default: the plan's first]
        #[arg(long, value_name = "ID")]
        sample: Option<String>,
        /// What was done, and why
        #[arg(long, value_name = "TEXT")]
        note: String,
        /// Who did it
        #[arg(long, value_name = "NAME")]
        by: Option<String>,
        /// The firmware that it now has
        #[arg(long, value_name = "V")]
        firmware: Option<String>,
        /// The requirement ids whose tests are to be done again
        #[arg(long, value_name = "ID", required = true, num_args = 1..)]
        repeat: Vec<String>,
    },
    /// Set results aside that do not speak of the sample. The report prints the name and the reason
    SetAside {
        folder: PathBuf,
        /// [default: that of the sitting, or else the plan's first]
        #[arg(long, value_name = "ID")]
        sample: Option<String>,
        /// The results of this requirement that did not pass
        #[arg(long = "req", value_name = "ID", required_unless_present = "sitting")]
        requirements: Vec<String>,
        /// Only those at this temperature in °C
        #[arg(long, value_name = "C", allow_hyphen_values = true, value_parser = super::arguments::figure)]
        temperature: Option<f64>,
        /// Only those of this sitting, and its passes too
        #[arg(long, value_name = "N")]
        sitting: Option<u32>,
        #[arg(long, value_name = "NAME")]
        by: String,
        #[arg(long, value_name = "TEXT")]
        reason: String,
    },
    /// Record who has checked the draft. Any later change voids that
    Review {
        folder: PathBuf,
        #[arg(long, value_name = "NAME")]
        by: String,
    },
    /// Number, date and sign the report
    Issue {
        folder: PathBuf,
        /// Who authorises it
        #[arg(long, value_name = "NAME")]
        by: String,
        /// An OpenSSH private key
        #[arg(long, value_name = "FILE")]
        key: PathBuf,
        /// Replace the last issue, for this reason
        #[arg(long, value_name = "REASON")]
        amend: Option<String>,
    },
}

pub(super) fn campaign(command: Command) -> Exit {
    match command {
        Command::New { folder, plan } => {
            let campaign = campaign::create(&folder, &plan)?;
            show_samples(&campaign.status(&campaign.results()?));
            let (shown, like) = (folder.display(), &campaign.plan.like);
            print(format!(
                "The plan is {}. Fill in {} for the report.",
                folder.join("plan.yaml").display(),
                folder.join("details.yaml").display()
            ));
            print(format!("To try it on a virtual unit: gmdss-rig campaign run {shown} --rig {like} --no-endurance"));
            Ok(0)
        }
        Command::Run { folder, rig, sample, requirements, no_endurance, again, fault, answers, contained } => {
            let request = sitting::Request {
                folder,
                rig,
                sample,
                requirements,
                fault,
                answers,
                skips_endurance: no_endurance,
                is_again: again,
            };
            run(&request, contained)
        }
        Command::Status { folder, json } => {
            let campaign = Campaign::open(&folder)?;
            let status = campaign.status(&campaign.results()?);
            if json {
                print(serde_json::json!(status));
            } else {
                show_grid(&status);
                show_shortfalls(&status);
                show_samples(&status);
                show_verdict(&status);
            }
            Ok(status.verdict.exit_code())
        }
        Command::Modify { folder, sample, note, by, firmware, repeat } => {
            let mut campaign = Campaign::open(&folder)?;
            let fix = Fix {
                sample: sample.as_deref(),
                note: &note,
                by: by.as_deref(),
                firmware: firmware.as_deref(),
                repeat: &repeat,
            };
            let (state, results) = campaign.modify(&fix)?;
            print(format!(
                "The sample is now in state {state}. The earlier results of {} are superseded.",
                repeat.join(", ")
            ));
            Ok(conclude(&campaign.status(&results), &folder))
        }
        Command::SetAside { folder, sample, requirements, temperature, sitting, by, reason } => {
            let mut campaign = Campaign::open(&folder)?;
            let discard = Discard {
                sample: sample.as_deref(),
                requirements: &requirements,
                temperature_c: temperature,
                sitting,
                by: &by,
                reason: &reason,
            };
            let (count, results) = campaign.set_aside(&discard)?;
            print(format!("Results that were set aside: {count}."));
            Ok(conclude(&campaign.status(&results), &folder))
        }
        Command::Review { folder, by } => {
            let mut campaign = Campaign::open(&folder)?;
            let results = campaign.review(&by)?;
            Ok(conclude(&campaign.status(&results), &folder))
        }
        Command::Issue { folder, by, key, amend } => {
            let mut campaign = Campaign::open(&folder)?;
            let issued = campaign.issue(&by, &key, amend.as_deref())?;
            show_verdict(&campaign.status(&campaign.results()?));
            print(format!("Issue {} is signed by the key {}.", issued.number, issued.fingerprint));
            print(format!("Report: {}", issued.folder.join("report.pdf").display()));
            Ok(0)
        }
    }
}

/// Writes the draft again, as after a change to the lab's details.
pub(super) fn draft(folder: &Path) -> Exit {
    let mut campaign = Campaign::open(folder)?;
    let results = campaign::report::write_draft(&mut campaign)?;
    Ok(conclude(&campaign.status(&results), folder))
}

fn run(request: &sitting::Request, is_contained: bool) -> Exit {
    let (sitting, front) = (sitting::prepare(request)?, console::front(true));
    super::catch_signals()?;
    let clearance = if sitting.has_work() {
        sitting.tests.job.warnings.iter().for_each(|warning| say(&format!("warning: {warning}")));
        super::run::announce_and_clear(&sitting.tests, is_contained, &front)?
    } else {
        print(format!("Nothing that was selected is open on sample {}.", sitting.sample));
        Clearance::NONE
    };
    let ended = sitting.carry_out(clearance, &front)?;
    ended.run.iter().flat_map(|run| &run.remarks).for_each(|remark| print(format!("note: {remark}")));
    print(format!("\nWhat was selected: {}.", ended.verdict));
    conclude(&ended.campaign.status(&ended.results), &request.folder);
    Ok(ended.verdict.exit_code())
}

/// Gives the exit code of a command that has done its job.
fn conclude(status: &Status, folder: &Path) -> u8 {
    show_shortfalls(status);
    show_samples(status);
    show_verdict(status);
    print(format!("Draft: {}", folder.join("report.html").display()));
    0
}

fn show_grid(status: &Status) {
    let word = |verdict: Option<Verdict>| match verdict {
        Some(Verdict::NotRun) => "open".into(),
        Some(Verdict::Fail) => "FAIL".into(),
        Some(Verdict::Inconclusive) => "unsure".into(),
        other => other.map_or(".".into(), |verdict| verdict.to_string()),
    };
    let width = status.grid.rows.iter().map(|row| row.id.len()).max().unwrap_or(0).max("Condition".len()) + 2;
    let line = |head: &str, cells: Vec<String>| {
        print(
            format!("{head:<width$}{}", cells.iter().map(|cell| format!("{cell:<7} ")).collect::<String>()).trim_end(),
        )
    };
    print(format!("{}\n", status.title));
    line("Sample", status.grid.columns.iter().map(|column| column.sample.clone()).collect());
    line("Condition", status.grid.columns.iter().map(|column| column.condition.clone()).collect());
    status.grid.rows.iter().for_each(|row| line(&row.id, row.cells.iter().copied().map(word).collect()));
    print("");
}

fn show_shortfalls(status: &Status) {
    let mut short: Vec<_> = status.tests.iter().filter(|test| test.stands() && test.reason.is_some()).collect();
    short.order_by_key(|test| std::cmp::Reverse(test.verdict));
    for test in short.iter().take(MOST_SHORTFALLS_SHOWN) {
        print(format!(
            "{:<14}{}\n{:14}{}",
            test.verdict.to_string(),
            test.in_words(),
            "",
            test.reason.as_deref().unwrap_or_default()
        ));
    }
    if short.len() > MOST_SHORTFALLS_SHOWN {
        print(format!("The draft has {} more.", short.len() - MOST_SHORTFALLS_SHOWN));
    }
    if short.iter().any(|test| test.verdict == Verdict::Fail) {
        print("A failure stands until `campaign modify` reopens its test, or `campaign set-aside` gives a reason.");
    }
}

fn show_samples(status: &Status) {
    for sample in &status.samples {
        let firmware = sample.firmware.as_ref().map_or(String::new(), |firmware| format!(", firmware {firmware}"));
        let endurance = match sample.endurance_seconds_left {
            0.0 => String::new(),
            seconds => format!(", of which {} is endurance", words::duration(seconds)),
        };
        let left = match sample.open_tests {
            0 => "no test is open".into(),
            count => format!(
                "{count} open, with about {} of bench time left{endurance}",
                words::duration(sample.seconds_left)
            ),
        };
        print(format!("Sample {} (state {}{firmware}): {left}.", sample.id, sample.modification));
    }
}

fn show_verdict(status: &Status) {
    let simulated = if status.simulated { " (simulated)" } else { "" };
    print(format!(
        "The campaign: {}{simulated}. {}. {}",
        status.verdict.to_string().to_uppercase(),
        status.tally,
        status.standing
    ));
}
