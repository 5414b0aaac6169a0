//! `report`, `verify`, `replay` and `diff`

use std::path::{Path, PathBuf};

use super::console::Console;
use super::job::{Job, summarise};
use super::{Exit, Failure, print, rigs};
use crate::bench::operator::terminal;
use crate::bench::replay::{Replay, Tally};
use crate::report::folder::{self, EVIDENCE, PARTS, RESULTS};
use crate::report::{ReportError, diff, manifest, merge};
use crate::verdict::record::Run;

pub(super) fn report(folders: &[PathBuf], out: Option<PathBuf>) -> Exit {
    if let ([only], None) = (folders, &out) {
        for (_, path) in folder::reports_in(only)? {
            render_again(&path)?;
        }
        return Ok(0);
    }
    let out = out.unwrap_or_else(|| rigs::new_folder("merged-"));
    let found: Vec<(String, PathBuf)> =
        folders.iter().map(|path| folder::reports_in(path)).collect::<Result<Vec<_>, _>>()?.concat();
    // Shards of all the virtual benches hold one folder for each, and are merged bench by bench.
    let mut names: Vec<&String> = found.iter().map(|(name, _)| name).collect();
    names.sort();
    names.dedup();
    let mut runs = Vec::new();
    for name in names {
        let run = merge::merge(
            &found.iter().filter(|other| other.0 == *name).map(|other| other.1.clone()).collect::<Vec<_>>(),
            &out.join(name),
        )?;
        summarise(&run, &out.join(name));
        runs.push((name.clone(), run));
    }
    if runs.iter().all(|(name, _)| !name.is_empty()) {
        folder::write_index(&out, &runs)?;
    }
    Ok(crate::verdict::Verdict::worst(runs.iter().map(|(_, run)| run.verdict)).exit_code())
}

fn render_again(path: &Path) -> Result<(), Failure> {
    let mut run = folder::load(path)?;
    if !path.join(folder::MANIFEST).exists() {
        // A run that crashed has no manifest yet. Its record stays as it was written.
        if run.requirements.is_empty() {
            run.conclude();
        }
        folder::render(path, &run)?;
    } else {
        if manifest::verify(path)?.0.iter().any(|(name, _)| name == RESULTS) {
            let warning = format!("{RESULTS} has changed since the run, so this report may not be what was measured.");
            terminal::say(&format!("warning: {warning}"));
            run.notice = Some([run.notice.take().unwrap_or_default(), warning].join("\n").trim().into());
        }
        folder::render(path, &run)?;
        manifest::renew_rendered(path)?;
    }
    summarise(&run, path);
    Ok(())
}

pub(super) fn verify(path: &Path) -> Exit {
    let mut exit = 0;
    for (_, path) in folder::reports_in(path)? {
        let (mismatches, count) = manifest::verify(&path)?;
        for (name, fate) in &mismatches {
            print(format!("MISMATCH: {} {fate}", path.join(name).display()));
        }
        if mismatches.is_empty() {
            print(format!(
                "{}: all {count} files match. The manifest's own SHA-256 is {}",
                path.display(),
                manifest::hash(&path.join(folder::MANIFEST))?
            ));
        }
        exit = exit.max(u8::from(!mismatches.is_empty()));
    }
    Ok(exit)
}

/// Exits as the run did, unless the evidence has changed or a verdict comes out differently.
pub(super) fn replay(path: &Path, out: &Path) -> Exit {
    let mut reports = folder::reports_in(path)?;
    if path.join(PARTS).is_dir() {
        reports = folder::reports_in(&path.join(PARTS))?;
    }
    if out.canonicalize().is_ok_and(|out| path.canonicalize().is_ok_and(|path| path == out)) {
        return Err(Failure::Usage("--out must not be the folder that is replayed".into()));
    }
    let (mut verdicts, mut is_mismatch) = (Vec::new(), false);
    for (name, path) in reports {
        let changed: Vec<_> =
            manifest::verify(&path)?.0.into_iter().filter(|(name, _)| name.starts_with(EVIDENCE)).collect();
        for (name, fate) in &changed {
            print(format!("MISMATCH: {} {fate}, so nothing was replayed", path.join(name).display()))
        }
        if changed.is_empty() {
            let (stored, again) = (folder::load(&path)?, replay_one(&path, &out.join(name))?);
            let differing: Vec<_> = diff::compare(&stored, &again)
                .verdicts
                .into_iter()
                .filter(|changed| changed.old.is_some() || !stored.incomplete)
                .collect();
            for changed in &differing {
                print(format!("MISMATCH: the verdict of \"{}\" is not the stored one", changed.scenario))
            }
            if differing.is_empty() {
                print("Every verdict is the stored one.");
            }
            is_mismatch |= !differing.is_empty();
            verdicts.push(again.verdict);
        }
        is_mismatch |= !changed.is_empty();
    }
    Ok(if is_mismatch { 1 } else { crate::verdict::Verdict::worst(verdicts).exit_code() })
}

fn replay_one(path: &Path, out: &Path) -> Result<Run, Failure> {
    let (evidence, tally) = (path.join(EVIDENCE), Tally::default());
    let mut job = Job::restore(&evidence)?;
    job.setup
        .remarks
        .push(format!("This report was derived again from stored evidence by {}, with no bench.", super::job::PROGRAM));
    let replay = Replay::open(&evidence, tally.clone()).map_err(ReportError::at(&evidence))?;
    let run = job.execute(
        Ok(Box::new(replay)),
        Console { folder: out.into(), prefix: String::new(), shows_steps: false, shows_results: true },
    )?;
    summarise(&run, out);
    let (again, as_stored) = tally.get();
    print(format!(
        "Transmissions decoded again from their samples: {again}. Taken from the journal, their samples not having been kept: {as_stored}."
    ));
    Ok(run)
}

pub(super) fn diff(folders: &[PathBuf], out: Option<PathBuf>, json: bool) -> Exit {
    let reports: Vec<Vec<(String, PathBuf)>> =
        folders.iter().map(|path| folder::reports_in(path)).collect::<Result<_, _>>()?;
    let out = out.or((folders.len() > 2).then(|| rigs::new_folder("trends-")));
    if let [_, .., old, new] = folders {
        terminal::say(&format!("Comparing the last two: {} and {}.", old.display(), new.display()));
    }
    let mut exit = 0;
    for (name, _) in reports.iter().rev().nth(1).into_iter().flatten() {
        let runs: Vec<Run> = folders
            .iter()
            .zip(&reports)
            .map(|(path, found)| {
                folder::load(&found.iter().find(|one| one.0 == *name).map_or(path.join(name), |one| one.1.clone()))
            })
            .collect::<Result<_, _>>()?;
        let comparison = diff::compare(&runs[runs.len() - 2], &runs[runs.len() - 1]);
        if json {
            print(serde_json::json!(comparison))
        } else {
            print(format!("{name}{}{comparison}", if name.is_empty() { "" } else { ":\n" }))
        }
        exit = exit.max(u8::from(comparison.regression));
        if let Some(page) = out.as_ref().map(|out| out.join(name).join("trends.html")) {
            diff::write_trends(&page, &runs)?;
            terminal::say(&format!("Trends: {}", page.display()));
        }
    }
    Ok(exit)
}
