//! `list` and `schema`. Without `--json`, the tables are Markdown, and are the pages in `docs/reference/`.

use std::path::Path;

use include_dir::{Dir, include_dir};
use serde::Serialize;
use serde_json::json;

use super::arguments::{Format, Listing};
use super::{Exit, Failure, print};
use crate::bench::Rig;
use crate::job::rigs::{shipped_plans, shipped_questions};
use crate::order::Order;
use crate::rig::UnitType;
use crate::rig::{first_edition, first_submission};
use crate::runner::features::Plan;
use crate::sim::faults::FAULTS;
use crate::validation::Subject;
use crate::validation::expectations::Expectation;
use crate::verdict::{Clause, Limits, requirements, words};

/// Cucumber keeps only a step's pattern, so its description is read from the comment above it.
static STEP_SOURCES: Dir = include_dir!("$CARGO_MANIFEST_DIR/steps");

#[derive(Serialize)]
struct StepEntry {
    subject: String,
    keyword: String,
    phrase: String,
    description: String,
}

#[derive(Serialize)]
pub(super) struct PortEntry {
    pub port: String,
    /// A name that survives unplugging and restarting, where the system has one.
    pub stable: String,
    pub description: String,
}

fn table<const N: usize>(heading: [&str; N], rows: impl IntoIterator<Item = [String; N]>) {
    print(format!("| {} |\n|{}", heading.join(" | "), "---|".repeat(N)));
    for row in rows {
        print(format!("| {} |", row.map(|cell| cell.replace('|', "\\|")).join(" | ")));
    }
}

fn steps() -> Vec<StepEntry> {
    let mut files: Vec<_> = STEP_SOURCES.dirs().flat_map(Dir::files).collect();
    files.order_by_key(|file| file.path());
    let mut entries = Vec::new();
    for file in files {
        let (subject, mut description) =
            (file.path().file_stem().unwrap_or_default().to_string_lossy().replace('_', " "), Vec::new());
        for line in file.contents_utf8().unwrap_or_default().lines() {
            let keyword = ["Given", "When", "Then"]
                .into_iter()
                .find(|keyword| line.starts_with(&format!("#[{}(", keyword.to_lowercase())));
            match (line.strip_prefix("/// "), keyword.zip(line.split('"').nth(1))) {
                (Some(comment), _) => description.push(comment),
                (_, Some((keyword, phrase))) => entries.push(StepEntry {
                    subject: subject.clone(),
                    keyword: keyword.into(),
                    phrase: phrase.into(),
                    description: description.join(" "),
                }),
                _ => description.clear(),
            }
        }
    }
    entries
}

pub(super) fn ports() -> Vec<PortEntry> {
    // The library panics on a Linux system without this folder.
    let can_list = !cfg!(target_os = "linux") || Path::new("/sys/class/tty").exists();
    let entry = |found: serialport::SerialPortInfo| {
        let usb = if let serialport::SerialPortType::UsbPort(usb) = found.port_type { Some(usb) } else { None };
        // Adapters without a serial number, such as the CH340, can be told apart only by where they are plugged in.
        let folders = if usb.as_ref().is_some_and(|usb| usb.serial_number.is_some()) {
            ["by-id", "by-path"]
        } else {
            ["by-path", "by-id"]
        };
        let links = folders
            .into_iter()
            .filter_map(|folder| std::fs::read_dir(Path::new("/dev/serial").join(folder)).ok())
            .flatten()
            .flatten()
            .map(|link| link.path());
        let stable = links
            .into_iter()
            .find(|link| link.canonicalize().is_ok_and(|target| target == Path::new(&found.port_name)));
        let description = usb
            .map(|usb| format!("USB {:04x}:{:04x} {}", usb.vid, usb.pid, usb.product.unwrap_or_default()))
            .unwrap_or_default();
        PortEntry {
            stable: stable.map_or(found.port_name.clone(), |link| link.display().to_string()),
            port: found.port_name,
            description,
        }
    };
    can_list.then(serialport::available_ports).and_then(Result::ok).unwrap_or_default().into_iter().map(entry).collect()
}

fn list_requirements(as_json: bool) -> Result<(), Failure> {
    let plans = shipped_plans(false)?;
    let scenarios = |id: &String| {
        plans.iter().filter(|plan| plan.requirements.contains(id)).map(|plan| plan.name.clone()).collect::<Vec<_>>()
    };
    if as_json {
        print(json!(
            requirements()
                .iter()
                .map(|r| json!({"id": r.id, "method": r.method, "title": r.title, "scenarios": scenarios(&r.id)}))
                .collect::<Vec<_>>()
        ));
    } else {
        let row = |r: &crate::verdict::Requirement| {
            [r.id.clone(), format!("{:?}", r.method).to_lowercase(), r.title.clone(), scenarios(&r.id).join("; ")]
        };
        table(["Id", "Method", "What must hold", "Scenarios"], requirements().iter().map(row));
    }
    Ok(())
}

#[derive(Serialize)]
struct ClauseEntry<'a> {
    document: &'a str,
    clause: &'a str,
    text: &'a str,
    requirements: Vec<&'a str>,
    scenarios: Vec<&'a str>,
    /// Why it has no scenario.
    reason: Option<&'a str>,
    /// What its scenarios leave out.
    not_checked: Option<&'a str>,
    /// The editions, dates or options that all of its scenarios are confined to.
    holds_for: String,
}

fn confinement(tag: &str) -> Option<String> {
    match tag {
        "msc471-only" => Some("beacons installed from 1 July 2022, or the flag's own date".into()),
        "gnss" => Some("beacons with GNSS, of any date".into()),
        _ if let Some(edition) = first_edition(tag) => Some(format!("edition {edition} and later")),
        _ => first_submission(tag).map(|day| format!("models submitted from {day}")),
    }
}

fn holds_for(plans: &[&Plan]) -> String {
    let Some(first) = plans.first() else { return String::new() };
    let shared = first.tags.iter().filter(|tag| plans.iter().all(|plan| plan.has_tag(tag)));
    let confinements: Vec<String> = shared.filter_map(|tag| confinement(tag)).collect();
    if confinements.is_empty() { "every edition and date".into() } else { confinements.join("; ") }
}

fn list_clauses(as_json: bool) -> Result<(), Failure> {
    let (plans, clauses, mut entries) = (shipped_plans(false)?, Clause::all(), Vec::new());
    for clause in &clauses {
        let requirements = clause.requirements();
        let checks = |plan: &&Plan| plan.requirements.iter().any(|id| requirements.contains(&id.as_str()));
        let own: Vec<&Plan> = plans.iter().filter(checks).collect();
        let (scenarios, holds_for) = (own.iter().map(|plan| plan.name.as_str()).collect::<Vec<_>>(), holds_for(&own));
        let gap = clause.gap.as_deref();
        let (reason, not_checked) = if scenarios.is_empty() { (gap, None) } else { (None, gap) };
        let Clause { document, clause, text, .. } = clause;
        entries.push(ClauseEntry { document, clause, text, requirements, scenarios, reason, not_checked, holds_for });
    }
    if as_json {
        print(json!(entries));
        return Ok(());
    }
    let row = |entry: ClauseEntry| {
        let scenarios = entry.reason.map_or(entry.scenarios.join("; "), |reason| format!("**None.** {reason}"));
        let (place, not_checked) =
            (format!("{}, {}", entry.document, entry.clause), entry.not_checked.unwrap_or_default());
        [place, entry.text.into(), entry.holds_for, entry.requirements.join(", "), scenarios, not_checked.into()]
    };
    table(["Clause", "What it asks", "Holds for", "Ids", "Scenarios", "Not checked"], entries.into_iter().map(row));
    Ok(())
}

fn list_faults(as_json: bool) -> Result<(), Failure> {
    let subjects = UnitType::all_virtual_rigs().into_iter().map(Subject::built_in).collect::<Result<Vec<_>, _>>()?;
    let mut all: Vec<Expectation> = subjects.iter().flat_map(Expectation::all).collect();
    all.order_by_key(|one| FAULTS.iter().position(|listing| listing.name == one.listing.name));
    if as_json {
        let entry = |Expectation { listing, breaks, hides, .. }: &Expectation| {
            let (name, rig, description) = (listing.name, listing.rig, listing.description);
            json!({"name": name, "rig": rig, "breaks": breaks, "hides": hides, "description": description})
        };
        print(json!(all.iter().map(entry).collect::<Vec<_>>()));
        return Ok(());
    }
    let row = |same: &[Expectation]| {
        let rigs: Vec<&str> = same.iter().map(|one| one.listing.rig).collect();
        [same[0].listing.name.into(), rigs.join(", "), same[0].listing.description.into(), same[0].breaks.join(", ")]
    };
    let alike = all.chunk_by(|a, b| (a.listing.name, &a.breaks) == (b.listing.name, &b.breaks));
    table(["Fault", "Rigs", "What is wrong", "Fails"], alike.map(row));
    Ok(())
}

pub(super) fn list(what: Listing, as_json: bool) -> Exit {
    let limits = Limits::built_in();
    match (what, as_json) {
        (Listing::Requirements, _) => list_requirements(as_json)?,
        (Listing::Clauses, _) => list_clauses(as_json)?,
        (Listing::Steps, true) => print(json!(steps())),
        (Listing::Steps, false) => table(
            ["Subject", "Step", "Meaning"],
            steps()
                .into_iter()
                .map(|step| [step.subject, format!("`{} {}`", step.keyword, step.phrase), step.description]),
        ),
        (Listing::Faults, _) => list_faults(as_json)?,
        (Listing::Ports, true) => print(json!(ports())),
        (Listing::Ports, false) => table(
            ["Port", "Stable name for a rig file", "Device"],
            ports().into_iter().map(|port| [port.port, port.stable, port.description]),
        ),
        (Listing::Limits, true) => print(json!(limits.all().collect::<Vec<_>>())),
        (Listing::Limits, false) => {
            let row = |limit: &crate::verdict::Limit| {
                [
                    format!("`{}`", limit.key),
                    limit.label.clone(),
                    words::bounds(limit),
                    format!("{}{}", limit.source, if limit.provisional { " (**provisional**)" } else { "" }),
                ]
            };
            table(["Key", "Quantity", "Limit", "Source"], limits.all().map(row));
        }
        (Listing::Questions | Listing::SurveyQuestions, _) => {
            let questions = if matches!(what, Listing::Questions) {
                shipped_questions(false)?
            } else {
                crate::survey::questions()?
            };
            let entries = questions
                .iter()
                .map(|question| format!("  # {} ({})\n  {}:\n", question.text, question.kind.in_words(), question.key));
            if as_json {
                print(json!(questions))
            } else {
                print(format!("format: 1\nanswers:\n{}", entries.collect::<String>().trim_end()))
            }
        }
    }
    Ok(0)
}

pub(super) fn schema(format: Format) -> Exit {
    let schema = match format {
        Format::Rig => schemars::schema_for!(Rig),
        Format::Ship => schemars::schema_for!(crate::ship::File),
        Format::Results => schemars::schema_for!(crate::verdict::record::Run),
    };
    print(format!("{:#}", schema.to_value()));
    Ok(0)
}
