//! Rendering a stored record again, and finishing what a crash left undone.

use super::{Event, Failure, Front, Job, resume, stretches};
use crate::report::folder::{self, EVIDENCE, Held, MANIFEST, RESULTS};
use crate::report::manifest;
use crate::verdict::record::Run;

pub(crate) fn again(out: &Held, front: &Front) -> Result<Run, Failure> {
    let first = stretches::folders(out).into_iter().next();
    if let Some(first) = first.as_ref().filter(|_| !stretches::is_run(out) && !stretches::is_merged(out))
        && !is_changed(out)?
        && stretches::are_untouched(out)?
    {
        stretches::derive(&Job::restore(&first.join(EVIDENCE))?, out)?;
    }
    let survey = resume::unfinished_survey(out);
    if !out.join(RESULTS).exists() {
        let advice = survey.clone().or(first.map(|_| format!("To go on: gmdss-rig run --resume {}", out.display())));
        advice
            .map_or(Ok(()), |advice| Err(Failure::Usage(format!("{} has no record yet. {advice}", out.display()))))?;
    }
    let mut run = folder::load(out)?;
    if out.join(MANIFEST).exists() {
        if is_changed(out)? {
            let warning = format!("{RESULTS} has changed since the run, so this report may not be what was measured.");
            front.tell(Event::Note(&format!("warning: {warning}")));
            run.notice = Some([run.notice.take().unwrap_or_default(), warning].join("\n").trim().into());
        }
        folder::render(out, &run)?;
        manifest::renew_rendered(out)?;
    } else if stretches::is_run(out) && run.heading.finished.is_some() {
        folder::seal(out, &run)?;
    } else {
        // A run that crashed has no manifest until it is resumed. Its record stays as it was written.
        if run.requirements.is_empty() {
            run.conclude();
        }
        folder::render(out, &run)?;
    }
    survey.inspect(|advice| front.tell(Event::Note(advice)));
    Ok(run)
}

fn is_changed(out: &Held) -> Result<bool, Failure> {
    Ok(manifest::verify_sources(out)?.iter().any(|(name, _)| name == RESULTS))
}
