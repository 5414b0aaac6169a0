//! The flags of an unattended job, a maker's own limits, and the history of its nights.

use rstest::rstest;

use crate::common::{Desk, each};

const RUN: &str = "run --rig virtual-vhf --req M.493-modulation";

fn limits(entry: &str) -> Desk {
    let desk = Desk::new();
    desk.write("own.yaml", format!("format: 1\nlimits:\n  {entry}\n"));
    desk
}

#[rstest]
#[case::within_both("low: 2095", "", 0, ["pass", "pass"])]
#[case::only_within_the_standard("low: 2105", "", 1, ["pass", "fail"])]
#[case::a_looser_one_excuses_nothing("low: 1000, high: 3000", "--fault tone-error", 1, ["fail", "pass"])]
fn house_limits_stand_beside_the_standards(
    #[case] bounds: &str,
    #[case] fault: &str,
    #[case] exit: i32,
    #[case] verdicts: [&str; 2],
) {
    let desk = limits(&format!("dsc-vhf.tone_b_hz: {{ {bounds}, source: Works }}"));
    desk.run(&format!("{RUN} --house-limits own.yaml {fault} --out out")).exits(exit);
    let results = desk.results("out");
    assert_eq!(each(&results["scenarios"]).map(|one| &one["verdict"]).collect::<Vec<_>>(), verdicts);
    let requirement = each(&results["requirements"]).find(|one| one["id"] == "M.493-modulation").unwrap();
    assert_eq!(requirement["verdict"], verdicts[0]);
    desk.run("replay out --out again").exits(exit).says("Every verdict is the stored one");
}

#[rstest]
fn a_mistyped_key_does_not_become_a_new_limit(#[values("--limits", "--house-limits")] flag: &str) {
    let desk = limits("dsc-vhf.tone_bhz: { low: 2105, source: Works }");
    desk.run(&format!("{RUN} {flag} own.yaml")).exits(2).says("dsc-vhf.tone_b_hz");
}

#[test]
fn a_repeat_gives_the_share_that_failed_and_fail_fast_stops_at_the_first() {
    let (desk, run) = (Desk::new(), format!("{RUN} --fault tone-error --repeat 3 --out out"));
    desk.run(&format!("{run} --firmware 2.0 --serial 007")).exits(1).says("failed 3 of 3 tries (100 %)");
    assert!(desk.read("out/results.json").contains("\"007\"") && desk.read("out/report.html").contains("2.0"));
    desk.run(&format!("{run} --fail-fast")).exits(1);
    assert_eq!(each(&desk.results("out")["scenarios"]).count(), 1);
}

#[test]
fn a_part_of_a_title_selects_and_one_that_matches_nothing_is_refused() {
    let desk = Desk::new();
    desk.run("run --rig virtual-vhf --scenario SOUTH- --out out").exits(0).says("2 passed");
    desk.run("run --rig virtual-vhf --scenario south- --scenario nort-east").exits(2).says("matches no scenario");
}

#[test]
fn the_history_names_the_first_failure_and_what_is_flaky() {
    let desk = Desk::new();
    let night = |number: u32, firmware: &str, fault: &str| {
        desk.run(&format!("{RUN} --firmware {firmware} {fault} --out nights/{number}"))
    };
    night(1, "1.0", "").exits(0);
    desk.run("diff nights").exits(2).says("fewer than two runs");
    night(2, "1.1", "--fault tone-error").exits(1);
    let course = |exit| desk.run("diff nights --json").exits(exit).events()[0]["history"][0].clone();
    let broken = course(1);
    assert!(broken["first_failed"].as_str().unwrap().starts_with("1.1 ") && broken["flaky"] == false, "{broken}");
    night(3, "1.2", "").exits(0);
    assert!(course(0)["flaky"] == false && course(0)["failing_since"].is_null());
    night(4, "1.2", "--fault tone-error").exits(1);
    assert_eq!(course(1)["flaky"], true);
    desk.write("nights/5/results.json", "{").run("diff nights").exits(1).says("left out");
    assert!(desk.read("nights/trends.html").contains("Margin (Hz)"));
}

#[test]
fn the_example_rig_file_is_valid() {
    let desk = Desk::new();
    desk.write("desk.yaml", crate::common::shipped("examples/nightly/desk.yaml"));
    desk.run("run --rig desk.yaml --req NO-such").exits(2).says("NO-such");
}
