//! `survey`

use super::{Exit, arguments, console, print};
use crate::report::folder;
use crate::survey::{self, Request, Surveyed};

pub(super) fn survey(options: &arguments::Survey) -> Exit {
    let request = Request {
        rig: options.rig.clone(),
        answers: options.answers.clone(),
        out: options.out.clone(),
        fault: options.fault.clone(),
    };
    super::catch_signals()?;
    let Surveyed { run, out, is_unfinished } = survey::survey(&request, &console::front(false))?;
    print(format!(
        "\n{}. {}.\nRecord {}: {}",
        run.verdict.to_string().to_uppercase(),
        folder::tally(&run),
        if is_unfinished { "so far" } else { "to sign" },
        out.join("report.pdf").display()
    ));
    if run.sent_real_alert {
        print("Cancel the alert first. That unit will be recorded as failed, and not tested again.");
    }
    if is_unfinished {
        print(survey::resume_hint(&out));
    }
    Ok(run.verdict.exit_code())
}
