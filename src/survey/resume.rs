//! What a resumed survey may keep of a part that was tried before.

use std::path::Path;

use crate::bench::Question;
use crate::bench::safety::aboard::Overrides;
use crate::job::{Failure, SETUP};
use crate::operator::Answers;
use crate::report::folder::EVIDENCE;
use crate::verdict::Verdict;
use crate::verdict::record::Run;

/// Whether a finished part was judged against these identities and dates.
pub(super) fn was_surveyed_as(part: &Path, overrides: &Overrides) -> bool {
    let stored = std::fs::read(part.join(EVIDENCE).join(SETUP)).unwrap_or_default();
    serde_json::from_slice::<serde_json::Value>(&stored)
        .is_ok_and(|setup| setup["survey"] == serde_json::json!(overrides))
}

/// Whether every answer on which a finished part was judged still stands.
pub(super) fn was_answered_as(part: &Path, answers: &Answers) -> Result<bool, Failure> {
    let path = part.join(EVIDENCE).join("answers.yaml");
    let used = if path.exists() { Answers::load(&path)? } else { Answers::default() };
    let stands = |question: &Question| {
        used.get(question).zip(answers.get(question)).is_none_or(|(then, now)| then.value == now.value)
    };
    Ok(super::questions()?.iter().all(stands))
}

pub(super) fn with_notice_as_remark(mut run: Run) -> Run {
    let remark =
        run.notice.take().and_then(|notice| Some(format!("An earlier try was stopped. {}", notice.lines().next()?)));
    run.remarks.extend(remark);
    run
}

/// A unit whose test sent a real alert has failed, and another try could send another.
pub(super) fn condemned(run: Run) -> Run {
    let mut run = Run { incomplete: false, sent_real_alert: false, ..with_notice_as_remark(run) };
    for scenario in run.scenarios.iter_mut().filter(|scenario| scenario.verdict == Verdict::Error) {
        scenario.verdict = Verdict::Fail;
        scenario.reason = Some("It sent a real alert during its test, and was not tested again.".into());
    }
    run
}
