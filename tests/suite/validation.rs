//! `validate`

use rstest::rstest;
use serde_json::Value;

use crate::common::{Desk, each};
use crate::virtual_rigs::variant;

fn record(desk: &Desk, folder: &str) -> Value {
    serde_json::from_str(&desk.read(&format!("{folder}/validation.json"))).unwrap()
}

#[test]
#[ignore = "slow"]
fn slow_a_small_campaign_has_no_wrong_verdict() {
    let desk = Desk::new();
    desk.run("validate --seed 13 --units 60 --out out").exits(0).says("NO WRONG VERDICT (simulated)").says("30 of 60");
    let record = record(&desk, "out");
    let count = |key: &str| record[key].as_u64().unwrap();
    assert_eq!(["units", "false_passes", "false_fails"].map(count), [60, 0, 0]);
    assert!((20..=40).contains(&count("faulty")) && count("inconclusive") <= 9, "{record}");
    assert_eq!(each(&record["receivers"]).count(), 4);
    let failed = each(&record["outcomes"]).filter(|unit| unit["faulty"] == true && unit["verdict"] == "fail");
    assert_eq!(failed.count() as u64, count("detected"));

    let page = desk.read("out/report.html");
    assert!(page.contains("every receiver in this report is a model") && page.contains("<svg"));
    assert!(std::fs::read(desk.path("out/report.pdf")).unwrap().starts_with(b"%PDF"));
}

#[test]
#[ignore = "slow"]
fn slow_the_seed_alone_decides_the_result() {
    let desk = Desk::new();
    for (seed, out) in [(5, "first"), (5, "again"), (6, "other")] {
        desk.run(&format!("validate --rig virtual-vhf --units 16 --seed {seed} --out {out}")).exits(0);
    }
    assert_eq!(desk.read("first/validation.json"), desk.read("again/validation.json"));
    assert_ne!(record(&desk, "first")["outcomes"], record(&desk, "other")["outcomes"]);

    desk.run("validate --rig virtual-vhf --units 1 --seed 6 --out first").exits(0);
    assert_eq!(record(&desk, "first/earlier/1"), record(&desk, "again"));
}

/// The units do not read the limits, so they are as good or as bad as ever.
#[rstest]
#[case::loosened("low: 100, high: 340", "false_passes", "false_fails")]
#[case::tightened("low: 235, high: 245", "false_fails", "false_passes")]
#[ignore = "slow"]
fn slow_a_wrong_limit_shows_and_its_units_can_be_run_again(
    #[case] bound: &str,
    #[case] found: &str,
    #[case] absent: &str,
) {
    let desk = Desk::new();
    desk.write("limits.yaml", format!("format: 1\nlimits:\n  dsc.repeat_s: {{ source: Ours, {bound} }}\n"));
    let options = "--rig virtual-vhf --req M.493-repeat --receiver ideal --limits limits.yaml --seed 3";
    desk.run(&format!("validate {options} --units 24 --out out")).exits(1).says("WRONG VERDICTS");
    let record = record(&desk, "out");
    assert!(record[found].as_u64().unwrap() > 0 && record[absent] == 0, "{record}");

    let wrong = &record["wrong"][0];
    let command = wrong["command"].as_str().unwrap();
    assert!(desk.read("out/report.html").contains(command));
    let again = command.strip_prefix("gmdss-rig ").unwrap();
    desk.run(&format!("{again} --out unit")).exits(1).says(wrong["truth"].as_str().unwrap());
    assert_eq!(desk.results("unit")["verdict"], wrong["verdict"]);
    desk.run("replay unit --out replayed").says("Every verdict is the stored one");
}

fn matrix(desk: &Desk) -> Value {
    serde_json::from_str(&desk.read("out/matrix.json")).unwrap()
}

#[test]
#[ignore = "slow"]
fn slow_a_seeded_slice_of_the_matrix_has_no_surprise() {
    let desk = Desk::new();
    desk.run("validate --matrix --pairs 150 --seed 24 --out out").exits(0).says("NO SURPRISE");
    let pairs = matrix(&desk);
    assert!(each(&pairs).count() == 150 && each(&pairs).all(|pair| pair["expected"] == pair["verdict"]));
    assert!(["pass", "fail"].iter().all(|verdict| each(&pairs).any(|pair| pair["verdict"] == *verdict)));
}

/// Most of these pairs take the sound unit's verdict from a rehearsal, and `run` has none.
#[test]
fn the_matrix_agrees_with_run_and_with_the_list_of_faults() {
    let desk = Desk::new();
    desk.run("validate --matrix --rig virtual-ais-sart --out out").exits(0);
    assert!(desk.read("out/report.html").contains("<svg"));
    let (pairs, faults) = (matrix(&desk), crate::virtual_rigs::listed("faults"));
    for fault in each(&faults).filter(|fault| fault["rig"] == "virtual-ais-sart") {
        desk.run(&format!("run --rig virtual-ais-sart --fault {} --out run", fault["name"].as_str().unwrap())).exits(1);
        let results = desk.results("run");
        for pair in each(&pairs).filter(|pair| pair["fault"] == fault["name"]) {
            assert_eq!(crate::virtual_rigs::verdict_of(&results, &pair["requirement"]), &pair["verdict"], "{pair}");
            assert_eq!(
                each(&fault["breaks"]).any(|id| *id == pair["requirement"]),
                pair["verdict"] == "fail",
                "{pair}"
            );
        }
    }
}

#[test]
fn a_loosened_limit_is_a_surprise_in_the_matrix() {
    let desk = Desk::new();
    desk.write("limits.yaml", "format: 1\nlimits:\n  dsc-vhf.tone_b_hz: { source: Ours, high: 2200 }\n");
    let line = "validate --matrix --rig virtual-vhf --fault tone-error --req M.493-modulation --out out";
    desk.run(&format!("{line} --limits limits.yaml")).exits(1).says("with tone-error is pass, and not fail");
    desk.run(line).exits(0);
    assert!(desk.path("out/earlier/1/matrix.json").exists());
}

#[test]
fn a_unit_near_a_limit_is_plotted_but_counted_apart() {
    let desk = Desk::new();
    desk.run("validate --rig virtual-vhf --req MSC.514-hold --receiver ideal --units 60 --seed 1 --out out").exits(0);
    let record = record(&desk, "out");
    let number = |value: &Value| value.as_u64().unwrap();
    let near = each(&record["outcomes"]).filter(|unit| unit["borderline"] == true).count() as u64;
    assert!(
        near > 0 && number(&record["false_pass_rate"]["of"]) + number(&record["false_fail_rate"]["of"]) == 60 - near
    );

    let bins = each(&record["quantities"][0]["bins"]);
    let is_near = |bin: &&Value| ["from", "to"].iter().any(|edge| bin[edge] == 3.0);
    let plotted = bins.filter(is_near).flat_map(|bin| ["pass", "inconclusive", "fail"].map(|key| number(&bin[key])));
    assert_eq!(plotted.sum::<u64>(), near);
}

#[test]
fn a_rig_file_keeps_its_own_receivers() {
    let desk = Desk::new();
    variant(&desk, "virtual-vhf", &[("    reference_ppm: 0.01\n", "")]);
    desk.run("validate --rig rig.yaml --req M.493-modulation --units 8 --seed 2 --out out").exits(0);
    assert!(each(&record(&desk, "out")["outcomes"]).all(|unit| unit["verdict"] != "pass"));
}

#[rstest]
#[case("--units 0", "not in 1..=1000000")]
#[case("--unit 3", "--seed")]
#[case("--req MSC.514-hodl", "did you mean \"MSC.514-hold\"")]
#[case("--req MSC.514-button", "no measured requirement")]
#[case("--rig virtual-vhf --req MSC.471-B.1", "on these rigs")]
#[case("--rig real.yaml", "needs virtual ones")]
#[case("--matrix --rig virtual-vhf --fault no-covr", "did you mean \"no-cover\"")]
#[case("--matrix --units 5", "cannot be used with")]
#[case("--limits absent.yaml", "cannot read absent.yaml")]
#[case("--out real.yaml/below", "real.yaml")]
fn bad_options_are_refused(#[case] options: &str, #[case] message: &str) {
    let desk = Desk::new();
    desk.write("real.yaml", crate::common::shipped("rigs/examples/relay-bench.yaml"));
    desk.run(&format!("validate {options}")).exits(2).says(message);
}
