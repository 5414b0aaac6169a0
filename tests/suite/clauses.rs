//! A pass proves its whole clause, and a good unit may use the freedom that the clause leaves it.

use rstest::rstest;

use crate::common::{Desk, each};
use crate::virtual_rigs::{listed, variant, with_first_receiver_only, without};

const A810: (&str, &str) = ("  start_up_s", "  installed: 2020-01-01\n  start_up_s");

#[rstest]
#[case("virtual-vhf", None, "exact-hold", "MSC.514-hold")]
#[case("virtual-mf-hf", None, "long-hold", "MSC.514-hold")]
#[case("virtual-vhf", None, "holds-test-calls", "IAMSAR-no-relay")]
#[case("virtual-vhf", Some(("  answers_test_calls: true\n", "")), "answers-off", "M.493-test-call")]
#[case("virtual-vhf", None, "no-dse", "M.493-receive")]
#[case("virtual-vhf", Some(("235123456", "982351234")), "craft-identity", "MSC.514-identity")]
#[case("virtual-vhf", Some(("235123456", "823512345")), "handheld-identity", "MSC.514-identity")]
#[case::dots_after_a_call("virtual-mf-hf", None, "single-by-default", "M.493-modulation")]
#[case("virtual-mf-hf", None, "cancels-band-by-band", "RES.349-3")]
#[case("virtual-epirb", None, "fix-every-300", "MSC.471-A.4.1")]
#[case("virtual-epirb", None, "continuous-homer", "MSC.471-B.4.1")]
#[case("virtual-epirb", None, "continuous-homer", "MSC.471-B.5.3")]
#[case("virtual-epirb", Some(A810), "unbroken-homer", "MSC.471-B.4.1")]
#[case("virtual-epirb", None, "held-test-silent", "MSC.471-A.2.3.8")]
#[case("virtual-epirb-sgb", None, "two-way", "T.018-2.2.1-schedule")]
fn an_unusual_good_unit_passes(
    #[case] rig: &str,
    #[case] change: Option<(&str, &str)>,
    #[case] quirk: &str,
    #[case] id: &str,
) {
    let desk = Desk::new();
    variant(&desk, rig, change.as_slice());
    desk.run(&format!("run --rig rig.yaml --fault {quirk} --req {id}")).exits(0);
}

#[rstest]
#[case::a_fast_drift_is_the_benchs(
    "virtual-epirb",
    None,
    "--fault fast-drift --req MSC.471-A.4.2",
    3,
    "Error of a new fix"
)]
#[case::a_provisional_limit("virtual-ais-sart", None, "--fault ais-weak --req M.1371-emission", 3, "provisional")]
#[case::a_reserved_channel("virtual-epirb", Some(("406.031", "406.034")), "--fault reserved-channel --req T.001-2.3.1", 1, "from an assigned one is 3000 Hz")]
#[case::no_ais_identity("virtual-epirb", Some(("  ais_id: \"974001234\"\n", "")), "--req MSC.471-A.5.2.3", 3, "ais_id")]
fn what_was_not_proved_does_not_pass(
    #[case] rig: &str,
    #[case] change: Option<(&str, &str)>,
    #[case] options: &str,
    #[case] exit: i32,
    #[case] said: &str,
) {
    let desk = Desk::new();
    variant(&desk, rig, change.as_slice());
    desk.run(&format!("run --rig rig.yaml {options}")).exits(exit).says(said);
}

#[rstest]
#[case("exact-hold", 3.0, 0)]
#[case("nearly-long-hold", 2.87, 1)]
fn the_shortest_hold_is_measured(#[case] fault: &str, #[case] true_s: f64, #[case] exit: i32) {
    let desk = Desk::new();
    desk.run(&format!("run --rig virtual-vhf --req MSC.514-hold --fault {fault} --out out")).exits(exit);
    let hold = &desk.results("out")["scenarios"][0]["measurements"][0];
    let [value, uncertainty] = ["value", "uncertainty"].map(|key| hold[key].as_f64().unwrap());
    assert!((value - true_s).abs() <= uncertainty && uncertainty < 0.06, "{hold}");
}

#[test]
fn only_a_newer_beacon_is_asked_about_night_vision() {
    let desk = Desk::new();
    let asks = |changes: &[(&str, &str)]| {
        variant(&desk, "virtual-epirb", changes);
        desk.run("run --rig rig.yaml --req MSC.471-A.2.3.11 --out out").exits(0);
        desk.results("out")["scenarios"].to_string().contains("night vision")
    };
    assert!(asks(&[]) && !asks(&[A810]));
}

#[rstest]
#[case("virtual-mf-hf", "RES.349-4", "earth-station-cancel")]
#[case("virtual-ais-sart", "IAMSAR-radar-sart", "radar-sart")]
fn a_ships_other_equipment_does_not_count_against_a_unit(#[case] rig: &str, #[case] id: &str, #[case] key: &str) {
    let desk = Desk::new();
    let coverage = |options: &str| {
        desk.run(&format!("run --rig {rig} --out out {options}")).exits(0);
        each(&desk.results("out")["requirements"]).find(|row| row["id"] == id).unwrap()["coverage"].clone()
    };
    assert_eq!(coverage("--req MSC.514-test-mode"), "not-applicable");
    desk.write("answers.yaml", format!("format: 1\nanswers:\n  {key}: not fitted\n"));
    assert_eq!(coverage(&format!("--req MSC.514-test-mode --req {id} --answers answers.yaml")), "not-applicable");
    desk.write("answers.yaml", format!("format: 1\nanswers:\n  {key}: no\n"));
    desk.run(&format!("run --rig {rig} --req {id} --answers answers.yaml")).exits(1);
}

#[rstest]
#[case("MSC.514-hold")]
#[case("MSC.514-two-actions")]
#[case("M.493-self-cancel")]
#[case("MSC.471-A.3.4")]
#[case("MSC.471-A.2.3.8")]
#[case("MSC.471-B.4.1")]
fn the_core_checks_need_one_receiver_nobody_and_under_15_minutes(#[case] id: &str) {
    let desk = Desk::new();
    if id.starts_with("MSC.471") {
        with_first_receiver_only(&desk, "virtual-epirb", "  second:");
    } else {
        variant(&desk, "virtual-vhf", &[]);
    }
    without(&desk, &["nmea", "true_position", "gnss_blocked", "remote_activate", "voice", "test_call", "switch_off"]);
    if id.starts_with("MSC.514") {
        without(&desk, &["self_cancel"]);
    }
    desk.write("nobody.yaml", "format: 1\nanswers: {}\n");
    desk.run(&format!("run --rig rig.yaml --req {id} --answers nobody.yaml --out out")).exits(0);
    let journal = desk.read("out/evidence/journal.jsonl");
    let last: serde_json::Value = serde_json::from_str(journal.lines().last().unwrap()).unwrap();
    assert!(
        last[1]["ended_s"].as_f64().unwrap() < 900.0 && !journal.contains("\"Ask\"") && !journal.contains("\"Task\"")
    );
    assert_eq!(desk.read("out/report.html").contains("121.5 MHz, AIS 1, AIS 2"), id == "MSC.471-A.3.4");
}

#[test]
fn every_clause_has_scenarios_or_a_reason() {
    let clauses = listed("clauses");
    let unchecked: Vec<_> = each(&clauses).filter(|clause| each(&clause["scenarios"]).count() == 0).collect();
    assert!(each(&clauses).count() >= 102 && unchecked.len() <= 20);
    assert!(unchecked.iter().all(|clause| clause["reason"].as_str().is_some_and(|reason| !reason.is_empty())));
    assert!(each(&clauses).all(|clause| ["document", "clause", "text"].iter().all(|key| clause[key].is_string())));
}

#[test]
fn ais_texts_that_went_missing_fail_no_beacon() {
    Desk::new()
        .run("run --rig virtual-epirb --req MSC.471-B.5.4 --fault drops-id-texts")
        .exits(3)
        .says("may have been those");
}
