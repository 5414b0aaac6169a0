//! The manual as its reader meets it: every link leads somewhere, and every tutorial runs as it is written.

use std::path::{Path, PathBuf};

use rstest::rstest;

use crate::common::{Desk, shipped};

fn pages_in(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let pages = paths.flat_map(|path| if path.is_dir() { pages_in(&path) } else { vec![path] });
    pages.filter(|path| path.extension().is_some_and(|extension| extension == "html")).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let desk = Desk::new();
    desk.run("manual out").exits(0).says("index.html");
    desk.run("manual out").exits(2).says("exists already");
    let (link, mut broken, mut count) =
        (regex::Regex::new(r#"(?:href|src)="([^":#]*)#?([^":]*)""#).unwrap(), Vec::new(), 0);
    for page in pages_in(&desk.path("out")) {
        for (whole, [file, anchor]) in
            link.captures_iter(&std::fs::read_to_string(&page).unwrap()).map(|found| found.extract())
        {
            let target = std::fs::read(if file.is_empty() { page.clone() } else { page.with_file_name(file) });
            let has_heading = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).contains(&format!("id=\"{anchor}\""));
            if !target.is_ok_and(|bytes| anchor.is_empty() || has_heading(bytes)) {
                broken.push(format!("{}: {whole}", page.display()));
            }
            count += 1;
        }
    }
    assert!(broken.is_empty() && count > 200, "{count} links: {broken:#?}");
}

/// A `console` block has commands after `$`, each with some of what it prints. `...` stands for the rest of a line. A
/// block of a file begins with a comment that names it.
#[rstest]
#[case("lab", "approval/report.pdf")]
#[case("surveyor", "survey/report.pdf")]
#[case("maker", "nightly/trends.html")]
fn a_tutorial_runs_as_written(#[case] reader: &str, #[case] report: &str) {
    let (desk, text) = (Desk::new(), shipped(&format!("docs/tutorial-{reader}.md")));
    for (language, block) in text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()) {
        if language != "console" {
            desk.write(block.lines().next().unwrap().strip_prefix("# ").unwrap(), block);
            continue;
        }
        for (command, shown) in block.split("$ gmdss-rig ").skip(1).map(|part| part.split_once('\n').unwrap()) {
            let mut ran = desk.run(command);
            assert!([0, 1, 3].contains(&ran.exit) && !shown.trim().is_empty(), "{command}: {}", ran.err);
            for line in shown.lines() {
                ran = ran.says(line.trim_end_matches("...").trim());
            }
        }
    }
    assert!(desk.path(report).is_file());
}
