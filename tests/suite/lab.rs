//! The virtual labs: their instruments, their conditions, and whose fault a bad reading is.

use rstest::rstest;
use serde_json::Value;

use crate::common::{Desk, each};
use crate::virtual_rigs::variant;

fn temperatures_c(results: &Value) -> Vec<f64> {
    each(&results["scenarios"]).map(|one| one["conditions"]["temperature_c"].as_f64().unwrap().round()).collect()
}

#[rstest]
#[case(-20.0, "", 0)]
#[case(-20.0, "--fault drifts-when-cold", 1)]
#[case(20.0, "--fault drifts-when-cold", 0)]
fn a_beacons_signal_is_judged_at_the_temperature_asked_for(#[case] c: f64, #[case] fault: &str, #[case] exit: i32) {
    let desk = Desk::new();
    desk.run(&format!("run --rig virtual-epirb-lab --req T.001-signal --temperature {c} --out out {fault}"))
        .exits(exit);
    let results = desk.results("out");
    assert_eq!(temperatures_c(&results), [c]);
    assert!(each(&results["scenarios"][0]["checks"]).all(|check| check["attested"] == false));
    assert!(desk.read("out/report.html").contains("serial 106, calibrated 2026-01-01"));
    desk.run("replay out --out again").exits(exit).says("Every verdict is the stored one");
}

#[rstest]
#[case("virtual-epirb-lab", "@lab", "4 passed")]
#[case("virtual-vhf-lab", "@receiver", "5 passed")]
#[case("virtual-mf-hf-lab", "@req:EN.301-025-co-channel", "1 passed")]
#[case("virtual-mf-hf-lab", "@transmitter", "9 passed")]
#[ignore = "slow"]
fn slow_good_units_pass(#[case] rig: &str, #[case] tags: &str, #[case] tally: &str) {
    let desk = Desk::new();
    desk.run(&format!("run --rig {rig} --tags {tags} --out out")).exits(0).says(tally);
    assert!(each(&desk.results("out")["scenarios"]).all(|scenario| each(&scenario["figures"]).count() > 0));
}

#[test]
fn scenarios_at_one_temperature_share_their_soak() {
    let desk = Desk::new();
    desk.run("run --rig virtual-vhf-lab --tags @transmitter --out out").exits(0);
    let results = desk.results("out");
    let mut visited = temperatures_c(&results);
    visited.dedup();
    assert_eq!((visited, results["remarks"].to_string().matches("was soaked").count()), (vec![20.0, -15.0, 55.0], 2));
}

#[rstest]
#[case::faint("vhf", "--req CFR.80-tx-spurious --fault faint-harmonic", 3, "provisional")]
#[case::hot("vhf", "--req CFR.80-tx-power --fault sags-when-hot", 3, "outside a provisional limit")]
#[case::overloads("vhf", "--req EN.301-025-dynamic-range --fault overloads", 3, "Strongest call")]
#[case::chamber("epirb", "--req T.001-signal --temperature -20 --fault chamber-fails", 4, "outside −22 to −18 °C")]
#[case::leak("vhf", "--req EN.301-025-sensitivity --fault source-leaks", 4, "leaks past the attenuator")]
#[case::generator("vhf", "--req EN.301-025-blocking --fault loose-cables", 4, "check its cable")]
#[case::analyser("epirb", "--req IEC.61097-2-spurious --fault loose-cables", 4, "analyser")]
#[case::sensor("epirb", "--req T.001-2.3.2-power --fault loose-cables", 4, "power_sensor")]
#[case::ammeter("epirb", "--req T.007-battery --fault loose-cables", 4, "in series")]
fn the_right_party_is_blamed(#[case] unit: &str, #[case] options: &str, #[case] exit: i32, #[case] said: &str) {
    Desk::new().run(&format!("run --rig virtual-{unit}-lab {options}")).exits(exit).says(said);
}

#[rstest]
#[case::sensor("--req CFR.80-tx-power --tags not@extreme --fault seven-watts")]
#[case::chamber("--req M.493-modulation --temperature 55")]
fn an_overdue_calibration_decides_nothing(#[case] options: &str) {
    let desk = Desk::new();
    variant(&desk, "virtual-vhf-lab", &[("calibrated: 2026", "calibrated: 2019"), ("due: 2099", "due: 2020")]);
    desk.run(&format!("run --rig rig.yaml {options}")).exits(3).says("was due on 2020-12-31");
}

#[rstest]
#[case("virtual-vhf-lab --temperature 71", "caps of -55 and 70 °C")]
#[case("virtual-vhf-lab --temperature NaN", "NaN")]
#[case("virtual-vhf --temperature -20", "has no chamber")]
#[case("virtual-vhf-lab --supply 16.5", "cap of 16 V")]
#[case("virtual-vhf-lab --supply -12", "cap of 16 V")]
fn a_condition_beyond_a_cap_is_refused(#[case] options: &str, #[case] said: &str) {
    Desk::new().run(&format!("run --req M.493-modulation --rig {options}")).exits(2).says(said);
}

#[rstest]
#[case::a_step_beyond_the_cap(("max_c: 70", "max_c: 50"), "--req CFR.80-tx-power", "caps of -55 and 50 °C")]
#[case::a_bare_generator(("    protected_by_db: 27\n", ""), "--req EN.301-025-adjacent", "protected_by_db")]
#[case::uncontained(("containment: dummy-load", "containment: none"), "--req EN.301-025-adjacent", "containment")]
fn what_could_do_harm_is_not_run(#[case] change: (&str, &str), #[case] options: &str, #[case] said: &str) {
    let desk = Desk::new();
    variant(&desk, "virtual-vhf-lab", &[change]);
    desk.run(&format!("run --rig rig.yaml {options} --out out")).exits(3).says(said);
    let journal = desk.read("out/evidence/journal.jsonl");
    assert!(!journal.contains("\"Generate\"") && !journal.contains("\"c\":55"));
}

#[rstest]
#[case("", 0)]
#[case("--fault drifts-when-cold", 1)]
fn a_ramp_is_driven_and_plotted_against_the_signal(#[case] fault: &str, #[case] exit: i32) {
    let desk = Desk::new();
    desk.scenario(&[
        "Given the beacon is armed in its bracket",
        "And the unit is soaked at 0 °C",
        "When it is activated",
        "Then every burst meets its limits through a ramp to -20 °C in 1 hour",
        "And its frequency is stable throughout, for a changing temperature",
    ]);
    desk.run(&format!("run --rig virtual-epirb-lab --features features --out out {fault}")).exits(exit);
    let page = desk.read("out/report.html");
    assert!(page.contains("Carrier frequency against temperature") && page.contains("Temperature of the chamber"));
}

#[test]
fn a_shock_is_driven() {
    let desk = Desk::new();
    desk.run("run --rig virtual-epirb-lab --req T.001-4.2.3 --out out").exits(0);
    let journal = desk.read("out/evidence/journal.jsonl");
    assert!(journal.find("\"c\":-20").unwrap() < journal.find("\"c\":10").unwrap());
}

#[test]
fn a_run_is_resumed_under_its_own_conditions() {
    let desk = Desk::new();
    variant(&desk, "virtual-vhf-lab", &[("    role: power_sensor\n    resource: virtual\n", "")]);
    let selection = "--req M.493-modulation --req CFR.80-tx-power --tags not@extreme";
    desk.run(&format!("run --rig rig.yaml {selection} --temperature -15 --out out")).exits(3).says("power_sensor");
    desk.run("run --resume out --temperature 55").exits(2);
    desk.run("run --resume out --rig virtual-vhf-lab").exits(0);
    assert_eq!(temperatures_c(&desk.results("out")), [-15.0, -15.0]);
}
