//! `report`, `verify`, `replay` and `diff`

use std::path::{Path, PathBuf};

use super::console::{self, summarise};
use super::{Exit, print, say};
use crate::campaign::{self, verify::Verified};
use crate::job::render;
use crate::job::replay::{self, Replayed};
use crate::report::folder::{self, Held};
use crate::report::{diff, history, manifest, merge};
use crate::verdict::record::Run;

pub(super) fn report(folders: &[PathBuf], out: Option<PathBuf>) -> Exit {
    if let ([only], None) = (folders, &out) {
        return if campaign::is_in(only) { super::campaign::draft(only) } else { render_again(only) };
    }
    let found: Vec<(String, PathBuf)> =
        folders.iter().map(|path| folder::reports_in(path)).collect::<Result<Vec<_>, _>>()?.concat();
    // Shards of all the virtual benches hold one folder for each, and are merged bench by bench.
    let mut names: Vec<&String> = found.iter().map(|(name, _)| name).collect();
    names.sort();
    names.dedup();
    let (out, mut runs) = (Held::given_or_new(out.as_deref(), "merged-")?, Vec::new());
    let is_by_bench = names.iter().all(|name| !name.is_empty());
    if is_by_bench {
        out.clear_for_benches()?;
    }
    for name in names {
        let own = (!name.is_empty()).then(|| Held::take_for_output(&out.join(name))).transpose()?;
        let run = merge::merge(
            &found.iter().filter(|other| other.0 == *name).map(|other| other.1.clone()).collect::<Vec<_>>(),
            own.as_ref().unwrap_or(&out),
        )?;
        summarise(&run, &out.join(name));
        runs.push((name.clone(), run));
    }
    if is_by_bench {
        folder::write_index(&out, &runs)?;
    }
    Ok(crate::verdict::Verdict::worst(runs.iter().map(|(_, run)| run.verdict)).exit_code())
}

fn render_again(path: &Path) -> Exit {
    // Taking a folder finishes any move that a crash cut short.
    if path.is_dir() {
        Held::take(path)?;
    }
    for (_, path) in folder::reports_in(path)? {
        summarise(&render::again(&Held::take(&path)?, &console::front(false))?, &path);
    }
    Ok(0)
}

fn say_verified(verified: &Verified) -> u8 {
    verified.notes.iter().for_each(print);
    verified.mismatches.iter().for_each(|mismatch| print(format!("MISMATCH: {mismatch}")));
    if verified.mismatches.is_empty() {
        print("All files match.");
    }
    u8::from(!verified.mismatches.is_empty())
}

pub(super) fn verify(path: &Path) -> Exit {
    if campaign::is_in(path) {
        return Ok(say_verified(&campaign::verify::campaign(path)?));
    } else if campaign::verify::is_an_issue(path) {
        return Ok(say_verified(&campaign::verify::one_issue(path)?));
    }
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
        if manifest::lacks_samples(&path)? {
            print("This copy was made without its samples, so those were not checked.");
        }
        exit = exit.max(u8::from(!mismatches.is_empty()));
    }
    Ok(exit)
}

/// Exits as the run did, unless the evidence has changed or a verdict comes out differently.
pub(super) fn replay(path: &Path, out: &Path) -> Exit {
    let (mut verdicts, mut is_mismatch) = (Vec::new(), false);
    for (name, path) in replay::stored_runs(path, out)? {
        let out = out.join(name);
        match replay::replay(&path, &out, &console::front(false))? {
            Replayed::Refused(changed) => {
                for (name, fate) in changed {
                    print(format!("MISMATCH: {} {fate}, so nothing was replayed", path.join(name).display()));
                }
                is_mismatch = true;
            }
            Replayed::Done { run, differing, decoded, as_stored } => {
                summarise(&run, &out);
                print(format!(
                    "Transmissions decoded again from their samples: {decoded}. Taken from the journal, their samples not having been kept: {as_stored}."
                ));
                for scenario in &differing {
                    print(format!("MISMATCH: the verdict of \"{scenario}\" is not the stored one"));
                }
                if differing.is_empty() {
                    print("Every verdict is the stored one.");
                }
                is_mismatch |= !differing.is_empty();
                verdicts.push(run.verdict);
            }
        }
    }
    Ok(if is_mismatch { 1 } else { crate::verdict::Verdict::worst(verdicts).exit_code() })
}

/// One page for each model. It exits by the last two runs of each.
fn diff_within(root: &Path, out: &Path, json: bool) -> Exit {
    let ((mut runs, damaged), mut exit) = (history::runs_under(root), 0);
    damaged.iter().for_each(|error| say(&format!("warning: {error}; that run is left out")));
    if runs.len() < 2 {
        return Err(super::Failure::Usage(format!(
            "{} holds fewer than two runs; give two folders, or one that holds them",
            root.display()
        )));
    }
    let mut pages =
        std::iter::once("trends.html".to_owned()).chain((2..).map(|number: u32| format!("trends-{number}.html")));
    while let Some(latest) = runs.last().cloned() {
        let own: Vec<Run> = runs.extract_if(.., |run| diff::unrelated(run, &latest).is_none()).collect();
        let (courses, page) = (history::courses(&own), out.join(pages.next().unwrap_or_default()));
        let comparison = diff::compare(&own[own.len().saturating_sub(2)], &latest);
        history::write(&page, &own)?;
        exit = exit.max(u8::from(comparison.regression));
        if json {
            let mut object = serde_json::json!(comparison);
            object["history"] = serde_json::json!(courses);
            print(object);
        } else {
            for course in &courses {
                let flaky = if course.flaky { "; it is flaky" } else { "" };
                print(format!(
                    "{}: it first failed in {}, and has failed {} of {} tries{flaky}.",
                    course.scenario, course.first_failed, course.failures, course.tries
                ));
            }
            print(format!("The last two of {} runs:\n{comparison}", own.len()));
        }
        say(&format!("Trends: {}", page.display()));
    }
    Ok(exit)
}

pub(super) fn diff(folders: &[PathBuf], out: Option<PathBuf>, json: bool) -> Exit {
    if let [only] = folders {
        return diff_within(only, out.as_deref().unwrap_or(only), json);
    }
    let reports: Vec<Vec<(String, PathBuf)>> =
        folders.iter().map(|path| folder::reports_in(path)).collect::<Result<_, _>>()?;
    let out = out.or((folders.len() > 2).then(|| folder::unused_name(Path::new("reports"), "trends-")));
    if let [_, .., old, new] = folders {
        say(&format!("Comparing the last two: {} and {}.", old.display(), new.display()));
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
            history::write(&page, &runs)?;
            say(&format!("Trends: {}", page.display()));
        }
    }
    Ok(exit)
}
