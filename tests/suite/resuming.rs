//! `run --resume`
#![cfg(unix)]

use rstest::rstest;
use serde_json::json;

use crate::common::{Desk, each};
use crate::virtual_rigs::variant;

/// The first two scenarios are quick, and the third is still going when the run is broken off.
const FEATURE: &str = "@epirb
Feature: Own
  Background:
    Given the beacon is armed in its bracket
  Scenario: First
    When its self-test is started
    Then a self-test burst is received
  Scenario: Second
    Then the operator confirms \"lanyard\": Is it there?
  Scenario: Long
    When it is lifted out and kept dry
    And it is put in water
    And the rig listens on 406 MHz for 3 hours
    Then a distress burst is received within 2 minutes
";

fn break_off(desk: &Desk, signal: &str) {
    variant(desk, "virtual-epirb", &[]);
    desk.write("features/own.feature", FEATURE).write("no.yaml", "format: 1\nanswers: { lanyard: no }\n");
    let words = "run --rig rig.yaml --features features --answers no.yaml --out out";
    let mut child = desk.command(&words.split(' ').collect::<Vec<_>>()).spawn().unwrap();
    while !std::fs::read_to_string(desk.path("out/evidence/switches.log")).is_ok_and(|log| log.contains("water on")) {
        assert!(child.try_wait().unwrap().is_none(), "{:?}", child.wait_with_output());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    std::process::Command::new("sh").args(["-c", "kill -s $0 $1", signal, &child.id().to_string()]).status().unwrap();
    child.wait().unwrap();
    assert_eq!(desk.results("out")["incomplete"], true);
}

#[rstest]
fn what_was_decided_is_kept_and_the_report_shows_the_break(#[values("KILL", "INT")] signal: &str) {
    let desk = Desk::new();
    break_off(&desk, signal);
    let before = desk.results("out");
    std::fs::remove_dir_all(desk.path("features")).unwrap();
    desk.run("run --resume out").exits(1).says("Scenarios left: 1");
    let after = desk.results("out");
    assert_eq!(
        json!(each(&after["scenarios"]).map(|one| &one["verdict"]).collect::<Vec<_>>()),
        json!(["pass", "fail", "pass"])
    );
    assert_eq!((&after["scenarios"][0], &after["incomplete"]), (&before["scenarios"][0], &json!(false)));
    assert!(desk.read("out/report.html").contains("ended during &quot;Long&quot;"));
    desk.run("verify out").exits(0);
    desk.run("replay out/parts/2 --out again").exits(0).says("Every verdict is the stored one");
    desk.run("run --resume out").exits(1).says("Scenarios left: 0");
    assert!(!desk.path("out/parts/3").exists());
}

#[test]
fn another_unit_or_changed_evidence_is_not_resumed() {
    let desk = Desk::new();
    break_off(&desk, "INT");
    desk.write("other.yaml", desk.read("rig.yaml").replace("serial: \"", "serial: \"9"));
    desk.run("run --resume out --rig other.yaml").exits(2).says("is not the one that it tested");
    desk.run("run --resume out --req MSC.471").exits(2).says("cannot be used with");
    desk.write("out/results.json", desk.read("out/results.json").replace("\"fail\"", "\"pass\""));
    desk.run("run --resume out").exits(2).says("does not match its manifest");
    desk.run("run --resume nowhere").exits(2);
}

#[test]
fn a_resume_that_was_killed_as_it_ended_hides_no_failure() {
    let desk = Desk::new();
    break_off(&desk, "KILL");
    desk.run("run --resume out").exits(1);
    for command in ["run --resume out", "report out"] {
        // The top of the folder as it is while the second part runs.
        desk.write("out/results.json", desk.read("out/parts/1/results.json"));
        for name in ["out/manifest.sha256", "out/parts/2/manifest.sha256", "out/parts/2/report.pdf"] {
            std::fs::remove_file(desk.path(name)).unwrap();
        }
        desk.run(command).says("FAIL");
        assert_eq!(desk.results("out")["verdict"], "fail");
        desk.run("verify out").exits(0);
        desk.run("verify out/parts/2").exits(0);
    }
}

#[rstest]
fn a_run_that_was_killed_as_it_was_rendered_gets_its_manifest(
    #[values("run --resume out", "report out")] command: &str,
) {
    let desk = Desk::new();
    desk.run("run --rig virtual-vhf --req MSC.514-button --out out").exits(0);
    std::fs::remove_file(desk.path("out/manifest.sha256")).unwrap();
    std::fs::rename(desk.path("out/report.pdf"), desk.path("out/report.pdf.partial")).unwrap();
    desk.run(command).exits(0);
    desk.run("verify out").exits(0);
}

#[test]
fn a_folder_takes_one_run_at_a_time_and_a_break_loses_no_bench() {
    let desk = Desk::new();
    desk.write("features/own.feature", "Feature: Own\n  Scenario: Long\n    When the rig waits for 100 hours\n    Then the operator confirms \"lanyard\": There?\n");
    let mut first = desk.command(&["run", "--features", "features", "--out", "out"]).spawn().unwrap();
    while !desk.path("out/virtual-epirb/results.json").exists() {
        assert!(first.try_wait().unwrap().is_none(), "{:?}", first.wait_with_output());
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    std::process::Command::new("sh").args(["-c", "kill -s STOP $0", &first.id().to_string()]).status().unwrap();
    let others = ["run --rig virtual-vhf --req MSC.514-button --out out", "run --resume out", "report out"];
    let refused = others.map(|command| desk.run(command));
    first.kill().unwrap();
    first.wait().unwrap();
    refused.into_iter().for_each(|ran| drop(ran.exits(2).says("out is in use")));
    desk.run("run --resume out").exits(0).says("virtual-navtex: 1 scenario");
    desk.run("verify out").exits(0);
}
