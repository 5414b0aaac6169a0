//! Judging any message as it was sent.

use gmdss_rig::runner::Trial;
use gmdss_rig::signal::{Conformance, Transmission};
use gmdss_rig::verdict::Verdict;

pub fn judge_message(trial: &mut Trial, heard: &Transmission) {
    let Conformance { problems, doubts } = heard.conformance(trial.unit().m493_edition);
    if let Some(doubt) = doubts.first() {
        trial.find(Verdict::Inconclusive, format!("The message could not be judged as sent: {doubt}"));
    }
    if doubts.is_empty() || !problems.is_empty() {
        trial.check(
            problems.is_empty(),
            "The message is well formed as sent",
            format!("The message is malformed: {}", problems.join("; ")),
        );
    }
}
