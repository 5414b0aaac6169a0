//! Judging any message as it was sent.

use gmdss_rig::runner::Trial;
use gmdss_rig::signal::{Conformance, Transmission};
use gmdss_rig::verdict::Verdict;

pub fn judge_message(trial: &mut Trial, heard: &Transmission) {
    judge(trial, heard.conformance(trial.unit().m493_edition));
}

/// The same, but how the beacon was coded is another requirement's to fail.
pub fn judge_but_for_its_coding(trial: &mut Trial, heard: &Transmission) {
    let mut conformance = heard.conformance(trial.unit().m493_edition);
    let of_the_coding = heard.beacon().map(|message| message.id().problems()).unwrap_or_default();
    if conformance.problems.extract_if(.., |problem| of_the_coding.contains(problem)).count() > 0 {
        trial.find(
            Verdict::Inconclusive,
            format!("Its ID is malformed, so code it again: {}", of_the_coding.join("; ")),
        );
    }
    judge(trial, conformance);
}

fn judge(trial: &mut Trial, Conformance { problems, doubts }: Conformance) {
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
