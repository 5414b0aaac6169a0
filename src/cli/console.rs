//! A job's events and its end, as text.

use std::path::Path;
use std::sync::Arc;

use super::print;
use super::say;
use super::terminal::Terminal;
use crate::job::{Event, Front};
use crate::report::coverage::{Covered, MOST_NAMED};
use crate::report::folder;
use crate::verdict::record::Run;

/// This terminal. Steps take long enough to be worth showing only in real time, and then only if it `shows_steps`.
pub(super) fn front(shows_steps: bool) -> Front {
    Front { operator: Arc::new(Terminal::default()), listener: Arc::new(move |event| show(event, shows_steps)) }
}

fn show(event: Event, shows_steps: bool) {
    match event {
        Event::ScenarioStarted { name, takes_real_time: true } if shows_steps => say(&format!("\n{name}")),
        Event::StepStarted { text, takes_real_time: true } if shows_steps => say(&format!("    {text}")),
        Event::ScenarioStarted { .. } | Event::StepStarted { .. } | Event::Planned(_) | Event::Progress(_) => {}
        Event::ScenarioEnded { scenario, bench } => {
            let bench = bench.map_or(String::new(), |name| format!("{name}: "));
            let ids = if scenario.requirements.is_empty() {
                String::new()
            } else {
                format!(" [{}]", scenario.requirements.join(", "))
            };
            let reason = scenario.reason.as_ref().map_or(String::new(), |reason| format!("\n{:14}{reason}", ""));
            print(format!("{:<14}{bench}{}{ids}{reason}", scenario.verdict.to_string(), scenario.name));
        }
        Event::Alarm(notice) => say(&format!("\n{0}\n{notice}\n{0}\n", "!".repeat(78))),
        Event::NoBench(cause) => say(&format!("error: {cause}")),
        Event::PartStarted(title) => say(&format!("\n== {title} ==")),
        Event::Checklist(items) => {
            say("");
            for item in items {
                let waiting = if item.is_skipped { "skipped" } else { "to do" };
                let state = item.verdict.map_or(waiting.into(), |verdict| verdict.to_string());
                say(&format!("  {:<17}{state:<14}{}", item.id.to_string(), item.about));
            }
        }
        Event::Note(text) => say(text),
    }
}

/// Says how a run ended and where its report is.
pub(super) fn summarise(run: &Run, out: &Path) {
    for remark in &run.remarks {
        print(format!("note: {remark}"));
    }
    let flags = [(run.simulated, " (simulated)"), (run.incomplete, " (incomplete)")]
        .into_iter()
        .filter(|flag| flag.0)
        .map(|flag| flag.1)
        .collect::<String>();
    let covered = Covered::by(run);
    let left_out = covered.left_out(MOST_NAMED).map_or(String::new(), |text| format!(" {text}"));
    print(format!(
        "\n{}{flags}. {}.\nThe run {}.{left_out}\nReport: {}",
        run.verdict.to_string().to_uppercase(),
        folder::tally(run),
        covered.headline(),
        out.join("report.html").display()
    ));
    if run.incomplete && !run.sent_real_alert && crate::job::resume::holds_a_run(out) {
        print(format!("To go on: gmdss-rig run --resume {}", out.display()));
    }
}
