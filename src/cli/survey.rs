//! `survey`

use super::{Exit, arguments, console, print, say, terminal};
use crate::report::folder;
use crate::survey::{self, Request, Surveyed};
use crate::verdict::Verdict;

const HOW_TO_ANSWER: &str = "Type skip to leave a question open. A note may follow an answer or a skip after a semicolon, and a \
                             photo's path after \" @\".\nCtrl-C stops; what you have entered is kept. Any entry can be corrected at the checklist.";

pub(super) fn survey(options: &arguments::Survey) -> Exit {
    let request = Request {
        rig: options.rig.clone(),
        ship: options.ship.clone(),
        from: options.from.clone(),
        answers: options.answers.clone(),
        out: options.out.clone(),
        items: options.items.clone(),
        skipped: options.skipped.clone(),
        faults: options.faults.clone(),
        reopens: options.reopen,
        ..Request::default()
    };
    super::catch_signals()?;
    if terminal::is_attended() {
        say(HOW_TO_ANSWER);
    }
    let Surveyed { run, history, out, record, is_unfinished } = survey::survey(&request, &console::front(false), None)?;
    print("");
    for scenario in run.scenarios.iter().filter(|scenario| scenario.verdict == Verdict::Fail) {
        print(format!("Deficiency, {}: {}", scenario.feature, scenario.reason.as_ref().unwrap_or(&scenario.name)));
    }
    for finding in &history.findings {
        print(format!("Found earlier, {}: {}. {}.", finding.title, finding.reason, finding.fate.in_words()));
    }
    for gap in history.gaps().filter(|gap| gap.is_deficiency.is_none()) {
        print(format!("To be confirmed with the answer {}. {}.", gap.key, gap.text));
    }
    print(format!(
        "{}. {}. {}.\nRecord {}: {}",
        run.verdict.to_string().to_uppercase(),
        folder::tally(&run),
        folder::conclusion(&run, &history),
        if is_unfinished { "so far" } else { "to sign" },
        record.join("report.pdf").display()
    ));
    if run.sent_real_alert {
        print("Cancel the alert first. That unit will be recorded as failed, and not tested again.");
    }
    if is_unfinished {
        print(survey::resume_hint(&out));
    }
    if run.simulated {
        print("The ship is virtual: this is not the record of a real survey.");
    }
    Ok(run.verdict.exit_code())
}
