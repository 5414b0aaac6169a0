//! The short survey, from a file of answers alone, on the virtual units.

use rstest::rstest;

use crate::common::{Desk, current_answers, each, shipped};

const SURVEY: &str = "survey --answers answers.yaml --out out";

fn desk_with(old: &str, new: &str) -> Desk {
    let (desk, answers) = (Desk::new(), current_answers("survey"));
    assert!(answers.contains(old));
    desk.write("answers.yaml", answers.replace(old, new));
    desk
}

fn presses(desk: &Desk, part: &str) -> Vec<String> {
    let log = desk.read(&format!("out/parts/{part}/evidence/switches.log"));
    log.lines()
        .filter(|line| line.ends_with(" on") || line.contains("pressed"))
        .map(|line| line.split(' ').nth(1).unwrap().into())
        .collect()
}

#[test]
fn a_sound_ship_passes_on_tests_alone() {
    let desk = desk_with("", "");
    desk.run(SURVEY).exits(0).says("Record to sign");
    assert_eq!([presses(&desk, "epirb"), presses(&desk, "vhf")], [["power", "self_test"], ["power", "test_call"]]);
    let page = desk.read("out/report.html");
    assert!(
        ["EXAMPLE", "Next EPIRB battery", "2099-12-31", "MSC.471(101)", "Signature", "SIMULATED"]
            .iter()
            .all(|text| page.contains(text))
    );
    desk.run("verify out").exits(0);
    desk.run("replay out --out again").exits(0);
}

#[test]
fn one_receiver_takes_one_self_test_for_each_band() {
    let (desk, rig) = (desk_with("", ""), shipped("rigs/virtual-epirb.yaml"));
    desk.write("rig.yaml", rig.replace(&rig[rig.find("  second:").unwrap()..rig.find("switches:").unwrap()], ""))
        .run(&format!("{SURVEY} --rig rig.yaml"))
        .exits(0);
    assert_eq!(presses(&desk, "epirb"), ["power", "self_test", "self_test", "self_test"]);
    assert!(desk.read("out/parts/epirb/evidence/journal.jsonl").contains("this one is for 121.5 MHz"));
}

#[rstest]
#[case::label("1D643 C4800 FFBFF", "1d643c4802ffbff", 1, "its label says 1D643C4802FFBFF")]
#[case::ship("mmsi: 235 123 456", "mmsi: 235 123 457", 1, "the ship's is 235123457")]
#[case::battery("epirb-battery-expiry: 12/2099", "epirb-battery-expiry: Jan 2020", 1, "2020-01-31, which has passed")]
#[case::unanswered("  epirb-lanyard: yes\n", "", 3, "no answer to \"epirb-lanyard\"")]
#[case::ambiguous(
    "epirb-battery-expiry: 12/2099",
    "epirb-battery-expiry: 01/02/2099",
    2,
    "could be 1 February 2099 or 2 January 2099"
)]
#[case::future("14 Mar 2025", "14 Mar 2152", 2, "is in the future")]
#[case::no_ais_label("974 001 234", "skip", 3, "none was entered from its label")]
#[case::mistyped("epirb-lanyard", "epirb-lanyrd", 2, "did you mean \"epirb-lanyard\"")]
fn what_is_wrong_is_named(#[case] old: &str, #[case] new: &str, #[case] exit: i32, #[case] message: &str) {
    desk_with(old, new).run(SURVEY).exits(exit).says(message);
}

#[rstest]
#[case("self-test-is-live", "IDENTITY 1D643C4800FFBFF, POSITION 49°30.000′N")]
#[case("test-call-is-alert", "THIS IS EXAMPLE, EXAMPLE, EXAMPLE, CALL SIGN ZZZZ9, MMSI 235123456")]
fn a_real_alert_stops_it_and_it_can_then_resume(#[case] fault: &str, #[case] words: &str) {
    let desk = desk_with("", "");
    desk.run(&format!("{SURVEY} --fault {fault}"))
        .exits(4)
        .says("Resolution 349")
        .says(words)
        .says("PLEASE CANCEL MY DISTRESS ALERT OF");
    assert!(!desk.path("out/parts/mf-hf").exists());

    desk.write(
        "other.yaml",
        current_answers("survey").replace("235 123 456", "235 999 999").replace("EXAMPLE", "OTHER"),
    );
    desk.run("survey --answers other.yaml --out out").exits(2).says("another ship's").says("MMSI 235123456");

    // The answers are remembered, nothing is tested twice, and the unit that sent the alert has failed.
    let first = desk.results("out/parts/epirb");
    desk.run("survey --out out").exits(1).says("Resuming");
    assert!(desk.results("out/parts/epirb") == first && desk.path("out/parts/mf-hf").exists());
    assert!(
        each(&desk.results("out")["remarks"]).any(|remark| remark.as_str().unwrap().contains("REAL DISTRESS ALERT"))
    );
}

#[rstest]
#[case("epirb-battery-expiry: 12/2099", "epirb-battery-expiry: Jan 2020", "which has passed")]
#[case("1D643 C4800 FFBFF", "1D643 C4802 FFBFF", "its label says 1D643C4802FFBFF")]
fn a_corrected_answer_is_judged_again_on_resuming(#[case] old: &str, #[case] new: &str, #[case] message: &str) {
    let desk = desk_with("", "");
    desk.run(&format!("{SURVEY} --fault test-call-is-alert")).exits(4);
    desk.write("answers.yaml", current_answers("survey").replace(old, new)).run(SURVEY).exits(1).says(message);
}

#[test]
fn a_carrier_that_is_out_of_limits_is_a_deficiency() {
    desk_with("", "").run(&format!("{SURVEY} --fault off-frequency@epirb")).exits(1).says("Carrier frequency");
}

#[test]
fn with_no_terminal_and_no_answers_it_does_not_wait() {
    Desk::new().run("survey").exits(2).says("--answers");
}
