//! Joining the shards of a run into one record.

use std::path::{Path, PathBuf};

use super::ReportError;
use super::folder::{self, Held, PARTS};
use super::headline::stated;
use super::manifest::{self, Fate};
use crate::verdict::Omission;
use crate::verdict::conditions::Conditions;
use crate::verdict::record::{Run, Scenario};

const MERGED: &str = "-merged";

pub(crate) fn is_merged(run: &Run) -> bool {
    run.heading.id.ends_with(MERGED)
}

/// A log that was put beside a shard's report is no part of it, and is not copied.
fn is_as_written(folder: &Path) -> Result<bool, ReportError> {
    Ok(manifest::verify(folder)?.0.iter().all(|(_, fate)| matches!(fate, Fate::AddedBeside | Fate::NeverWritten)))
}

/// Adds a part's scenarios to the whole. `name` is its folder under `parts`.
pub(crate) fn absorb(whole: &mut Run, mut part: Run, name: &str) {
    for attachment in part
        .scenarios
        .iter_mut()
        .flat_map(|scenario| &mut scenario.checks)
        .filter_map(|check| check.attachment.as_mut())
    {
        *attachment = format!("{PARTS}/{name}/{attachment}");
    }
    fn union<T: PartialEq>(all: &mut Vec<T>, more: Vec<T>) {
        for item in more {
            if !all.contains(&item) {
                all.push(item)
            }
        }
    }
    whole.scenarios.append(&mut part.scenarios);
    union(&mut whole.remarks, part.remarks);
    union(&mut whole.limits, part.limits);
    union(&mut whole.heading.equipment, part.heading.equipment);
    whole.simulated |= part.simulated;
    whole.incomplete |= part.incomplete;
    whole.sent_real_alert |= part.sent_real_alert;
    whole.notice = whole.notice.take().or(part.notice);
    whole.heading.started = whole.heading.started.min(part.heading.started);
    whole.heading.finished = whole.heading.finished.max(part.heading.finished);
}

/// What the parts say of one thing. Where they differ, that is each of them once.
fn joined(runs: &[Run], field: fn(&Run) -> &String) -> String {
    let mut all: Vec<&String> = Vec::new();
    for text in runs.iter().map(field) {
        all.extend((!all.contains(&text)).then_some(text));
    }
    if let [only] = all[..] {
        only.clone()
    } else {
        all.into_iter().map(|text| stated(text)).collect::<Vec<_>>().join("; ")
    }
}

/// Names each scenario with its serial number or its conditions, where another part has other ones.
fn told_apart(run: &Run, runs: &[Run]) -> Run {
    let (mut told, heading) = (run.clone(), &run.heading);
    let differs = |field: fn(&Run) -> &String| runs.iter().any(|other| field(other) != field(run));
    for scenario in &mut told.scenarios {
        let (measured, others) = (Conditions::measured_in(scenario), runs.iter().flat_map(|other| &other.scenarios));
        let is_repeated = others.filter(|one| (&one.name, &one.place) == (&scenario.name, &scenario.place)).count() > 1;
        let notes = [
            differs(|run| &run.heading.serial).then(|| format!("serial {}", stated(&heading.serial))),
            (is_repeated && !measured.is_empty()).then(|| measured.to_string()),
            (is_repeated && measured.is_empty() && differs(|run| &run.heading.lab.conditions))
                .then(|| stated(&heading.lab.conditions)),
        ];
        if let Some(notes) = notes.into_iter().flatten().reduce(|all, note| format!("{all}, {note}")) {
            scenario.name = format!("{} ({notes})", scenario.name);
        }
    }
    told
}

/// Copies the shards into `out`, and writes their joint report there. A scenario of a missing shard is not run.
pub(crate) fn merge(folders: &[PathBuf], out: &Held) -> Result<Run, ReportError> {
    let runs: Vec<Run> = folders.iter().map(|path| folder::load(path)).collect::<Result<_, _>>()?;
    let first = runs.first().ok_or(ReportError::Render("there is nothing to merge".into()))?;
    let subject = |run: &Run| {
        let heading = &run.heading;
        [
            ("kind", heading.kind.clone()),
            ("model", heading.model.clone()),
            ("firmware", heading.firmware.clone()),
            ("standard", heading.profile.clone()),
            ("decision rule", format!("{:?}", run.decision_rule)),
        ]
    };
    for (at, (path, run)) in folders.iter().zip(&runs).enumerate() {
        if let Some(((what, own), (_, wanted))) =
            subject(run).into_iter().zip(subject(first)).find(|(own, wanted)| own != wanted)
        {
            return Err(ReportError::Invalid {
                path: path.clone(),
                problem: format!("its {what} is \"{own}\", but that of the first is \"{wanted}\""),
            });
        }
        let objection = match () {
            () if runs[..at].iter().any(|earlier| earlier == run) => "it is given twice",
            () if path.canonicalize().ok() == out.canonicalize().ok() => "the merged report needs a folder of its own",
            () if !is_as_written(path)? => "it does not match its manifest; `gmdss-rig verify` says how",
            () => continue,
        };
        return Err(ReportError::Invalid { path: path.clone(), problem: objection.into() });
    }
    out.shelve()?;
    let mut whole = Run { scenarios: Vec::new(), ..first.clone() };
    whole.heading.shard = None;
    whole.heading.serial = joined(&runs, |run| &run.heading.serial);
    whole.heading.identity = joined(&runs, |run| &run.heading.identity);
    whole.heading.bench = joined(&runs, |run| &run.heading.bench);
    whole.heading.lab.tested_by = joined(&runs, |run| &run.heading.lab.tested_by);
    whole.heading.lab.conditions = joined(&runs, |run| &run.heading.lab.conditions);
    whole.heading.id = format!("{}{MERGED}", first.heading.id);
    // If the copying is cut short, the parts must not be taken for those of a resumed run.
    let mut unfinished = Run { incomplete: true, ..whole.clone() };
    unfinished.conclude();
    folder::write_results(out, &unfinished)?;
    for (number, (path, run)) in (1..).zip(folders.iter().zip(&runs)) {
        let to = out.join(PARTS).join(number.to_string());
        for name in manifest::files(path)?
            .into_iter()
            .chain(path.join(folder::MANIFEST).exists().then(|| folder::MANIFEST.into()))
        {
            let copy = to.join(&name);
            crate::disk::copy(&path.join(&name), &copy).map_err(ReportError::at(&copy))?;
        }
        let (serial, lab) = (stated(&run.heading.serial), &run.heading.lab);
        whole.remarks.push(format!(
            "Part {number} is run {}, on {}, of the unit with serial {serial}. Tester: {}. Ambient conditions: {}.",
            run.heading.id,
            run.heading.bench,
            stated(&lab.tested_by),
            stated(&lab.conditions)
        ));
        // Only the shard that ran a scenario can have learnt that it does not apply.
        for learnt in run.omitted.iter().filter(|omitted| !omitted.applies) {
            if let Some(omitted) =
                whole.omitted.iter_mut().find(|one| (&one.name, &one.place) == (&learnt.name, &learnt.place))
            {
                omitted.clone_from(learnt);
            }
        }
        absorb(&mut whole, told_apart(run, &runs), &number.to_string());
    }
    let all = || runs.iter().flat_map(|run| &run.scenarios);
    whole
        .omitted
        .retain(|omitted| !all().any(|one| one.name == omitted.name && one.requirements == omitted.requirements));
    for lost in whole.omitted.extract_if(.., |omitted| Omission::stored(&omitted.reason) == Omission::OtherShard) {
        whole.scenarios.push(Scenario {
            reason: Some("its shard is not among those merged".into()),
            place: lost.place,
            ..Scenario::new(&lost.name, &lost.requirements)
        });
    }
    whole.conclude();
    folder::finish(out, &whole).map(|()| whole)
}
