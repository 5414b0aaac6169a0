//! Man-overboard devices and personal locator beacons.

use rstest::rstest;
use serde_json::json;

use crate::common::{Desk, each};
use crate::ship::{SURVEY, aboard, column, record};
use crate::virtual_rigs::{variant, verdict_of, without};

const DEVICES: &str =
    "  - { kind: mob, serial: M-1, ais_id: 972011234 }\n  - { kind: plb, serial: L-1, hex_id: 2DCFF38054FFBFF }\n";
const ANSWERS: &str = "  mob-undamaged: yes
  mob-battery-expiry: 12/2099
  mob-self-test-passed: yes
  mob-class-m: yes
  plb-undamaged: yes
  plb-registered: yes
  plb-battery-expiry: 12/2099
  plb-self-test-passed: yes
";

#[rstest]
#[case("--rig virtual-mob-ais", "9 passed")]
#[case("--rig virtual-plb-sgb --req PLB-coding --req PLB-homer --req PLB-morse", "6 passed")]
#[case("--rig virtual-plb-lab --req T.007-battery", "1 passed")]
fn a_good_variant_passes(#[case] options: &str, #[case] tally: &str) {
    Desk::new().run(&format!("run {options}")).exits(0).says(tally);
}

#[rstest]
#[case::group(Some("023512345"), "pass")]
#[case::open_loop(None, "not-applicable")]
fn a_device_may_call_a_group_or_start_in_open_loop(#[case] called: Option<&str>, #[case] closed_loop: &str) {
    let desk = Desk::new();
    variant(&desk, "virtual-mob", &[("235123456", called.unwrap_or_default())]);
    without(&desk, if called.is_some() { &[] } else { &["closed_loop_mmsi"] });
    desk.run("run --rig rig.yaml --req MOB-closed-loop --req MOB-open-loop --req MOB-acknowledge --out out").exits(0);
    let results = desk.results("out");
    let row = each(&results["requirements"]).find(|row| row["id"] == "MOB-closed-loop").unwrap();
    assert!(row["verdict"] == closed_loop || row["coverage"] == closed_loop, "{row}");
    assert_eq!(verdict_of(&results, &"MOB-acknowledge".into()), "pass");
}

#[test]
fn a_plbs_report_does_not_cite_the_rules_of_an_epirb() {
    let desk = Desk::new();
    desk.run("run --rig virtual-plb --req T.001-signal --req PLB-homer --req PLB-self-test --out out").exits(0);
    for file in ["report.html", "junit.xml", "measurements.csv"] {
        assert!(!desk.read(&format!("out/{file}")).contains("MSC.471"), "{file}");
    }
    assert!(!desk.results("out")["scenarios"].to_string().contains("MSC.471"));
}

#[test]
fn only_the_usa_asks_for_a_morse_letter() {
    let desk = Desk::new();
    variant(&desk, "virtual-plb", &[("  start_up_s", "  flag: Norway\n  start_up_s")]);
    desk.run("run --rig rig.yaml --fault no-morse --req PLB-morse --req PLB-homer --out out").exits(0);
    assert!(desk.read("out/results.json").contains("it is a rule of the USA"));
}

/// The burst is asked for more than a period after the last action.
#[test]
fn a_burst_is_waited_for_from_when_the_rig_listens_afresh() {
    let desk = Desk::new();
    desk.scenario(&[
        "Given the beacon is ready",
        "When it is activated",
        "And the rig listens on 406 MHz for 4 minutes",
        "And the rig listens afresh",
        "And 1 distress bursts have been received",
        "Then its message declares a homer",
    ]);
    desk.run("run --rig virtual-plb --features features").exits(0);
}

#[rstest]
#[case::a_plb_needs_a_screen("virtual-plb", ("screened", "dummy-load"), "PLB-start-stop", "containment: screened")]
#[case::a_device_needs_a_load("virtual-mob", ("dummy-load", "none"), "MOB-start", "containment")]
fn nothing_is_started_without_its_containment(
    #[case] rig: &str,
    #[case] change: (&str, &str),
    #[case] id: &str,
    #[case] said: &str,
) {
    let desk = Desk::new();
    variant(&desk, rig, &[change]);
    desk.run(&format!("run --rig rig.yaml --req {id} --out out")).exits(3).says(said);
    let log = std::fs::read_to_string(desk.path("out/evidence/switches.log")).unwrap_or_default();
    assert!(["activate on", "water on", "release on"].iter().all(|change| !log.contains(change)), "{log}");
}

fn ship_with_devices() -> Desk {
    let desk = aboard(Some(DEVICES));
    desk.write("answers.yaml", desk.read("answers.yaml") + ANSWERS);
    desk
}

#[rstest]
#[case("", 0, ["pass", "pass"])]
#[case("--fault other-identity@mob", 1, ["fail", "pass"])]
#[case("--fault coded-as-epirb@plb", 1, ["pass", "fail"])]
fn a_survey_tries_them_by_self_test_alone(#[case] fault: &str, #[case] exit: i32, #[case] verdicts: [&str; 2]) {
    let desk = ship_with_devices();
    desk.run(&format!("{SURVEY} --rig virtual-ship {fault}")).exits(exit);
    assert_eq!(column(&record(&desk, "out")["items"], "verdict"), json!(verdicts));
    for item in ["mob", "plb"] {
        let log = desk.read(&format!("out/parts/{item}/evidence/switches.log"));
        assert!(["activate", "water", "release "].iter().all(|role| !log.contains(&format!("Z {role}"))), "{log}");
    }
}

#[rstest]
#[case("test-call-is-alert@mob", "PLEASE CANCEL THE MAN OVERBOARD ALERT FROM")]
#[case("self-test-is-live@plb", "PERSONAL BEACON 2DCFF38054FFBFF")]
fn a_false_alert_gets_the_words_for_its_kind(#[case] fault: &str, #[case] words: &str) {
    ship_with_devices().run(&format!("{SURVEY} --rig virtual-ship --fault {fault}")).exits(4).says(words);
}

#[rstest]
#[case("mob", "virtual-mob", "MOB-closed-loop", "wrong-address")]
#[case("plb-fgb", "virtual-plb-lab", "T.007-battery", "thirsty")]
#[case("plb-sgb", "virtual-plb-sgb", "PLB-two-actions", "unguarded-switch")]
fn each_has_a_plan_for_a_campaign(#[case] plan: &str, #[case] rig: &str, #[case] id: &str, #[case] fault: &str) {
    let desk = Desk::new();
    desk.run(&format!("campaign new c --plan {plan}")).exits(0);
    desk.run(&format!("campaign run c --rig {rig} --req {id}")).exits(0);
    desk.run("campaign status c").exits(3);
    desk.run(&format!("campaign run c --rig {rig} --req {id} --again --fault {fault}")).exits(1);
    desk.run("campaign status c").exits(1);
}
