//! Every shipped scenario, against good units, faulty ones, and ones that do nothing.

use rstest::rstest;
use serde_json::Value;

use crate::common::{Desk, each};
use crate::virtual_rigs::{listed, variant, verdict_of, with_first_receiver_only};

const RIGS: [&str; 9] = [
    "virtual-epirb",
    "virtual-epirb-sgb",
    "virtual-vhf",
    "virtual-mf-hf",
    "virtual-ais-sart",
    "virtual-ais-class-a",
    "virtual-navtex",
    "virtual-mob",
    "virtual-plb",
];
const EVERYTHING: &str = "@endurance or not @endurance";

fn bytes_in(path: &std::path::Path) -> u64 {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| bytes_in(&entry.unwrap().path())).sum(),
        Err(_) => path.metadata().unwrap().len(),
    }
}

#[test]
fn the_virtual_benches_pass_and_cover_every_requirement_but_those_set_apart() {
    let desk = Desk::new();
    desk.run("run --out all").exits(0).says("Report: all");
    let runs = RIGS.map(|name| desk.results(&format!("all/{name}")));
    let requirements = listed("requirements");
    assert!(runs.iter().all(|run| run["simulated"] == true));
    assert!(runs.iter().all(|run| each(&run["requirements"]).count() == each(&requirements).count()));
    for id in each(&requirements).map(|row| &row["id"]) {
        let is_set_apart = runs.iter().flat_map(|run| each(&run["omitted"])).any(|omitted| {
            let reason = omitted["reason"].as_str().unwrap();
            each(&omitted["requirements"]).any(|own| own == id)
                && ["@endurance", "@aboard", "@radiotelephone", "@maintenance", "@lab"]
                    .iter()
                    .any(|tag| reason.contains(tag))
        });
        assert!(is_set_apart || runs.iter().any(|run| verdict_of(run, id) == "pass"), "{id}");
    }
    crate::costs::assert_current(&RIGS.into_iter().zip(&runs).collect::<Vec<_>>());
    assert!(bytes_in(&desk.path("all")) < 60_000_000);
    desk.run("replay all/virtual-mob --out again").exits(0).says("Every verdict is the stored one");
    assert!(desk.read("all/index.html").contains("virtual-vhf"));

    // The headline owns up to the endurance test, before any table.
    let page = desk.read("all/virtual-epirb/report.html");
    let head = &page[..page.find("<table").unwrap()];
    assert!(
        head.contains("applicable requirements") && head.contains("Left out: MSC.471-B.1 (in part), MSC.471-A.2.4"),
        "{head}"
    );
    assert!(page.find("Tightest margins") < page.find("Contents") && page.contains("Tightest margins"));
    assert!(!page.contains("M.493-alert") && page.matches("<details>").count() > each(&runs[0]["scenarios"]).count());
}

#[rstest]
#[case("--rig virtual-vhf --tags @endurance", "3 passed")]
#[case("--rig virtual-vhf --tags @radiotelephone", "2 passed")]
#[case("--rig virtual-epirb --tags @maintenance", "PASS")]
#[case("--rig virtual-navtex --tags @endurance", "1 passed")]
#[case("--rig virtual-ais-class-a --fault moored --req Circ.1252-plug", "1 passed")]
#[case("--rig virtual-mf-hf --tags @aboard", "9 passed")]
#[case("--rig virtual-epirb-sgb --req T.018-3.3-hours --req T.018-4.5.5.2-fresh", "2 passed")]
#[case("--rig virtual-epirb --req T.001-4.5.4-count --req T.001-4.2.3", "2 passed")]
#[ignore = "slow"]
fn slow_good_units_pass_what_is_set_apart(#[case] options: &str, #[case] tally: &str) {
    Desk::new().run(&format!("run {options}")).exits(0).says(tally);
}

#[test]
fn every_requirement_has_a_scenario_and_every_measured_one_a_fault() {
    let (requirements, faults) = (listed("requirements"), listed("faults"));
    for row in each(&requirements) {
        assert!(each(&row["scenarios"]).count() > 0, "{row}");
        assert!(
            row["method"] != "measured" || each(&faults).any(|fault| each(&fault["breaks"]).any(|id| *id == row["id"])),
            "{row}"
        );
    }
}

/// The first that each breaks is the one that it was made for. The matrix has the rest. The faults are dealt into shares,
/// so that the cores all have work.
#[rstest]
#[ignore = "slow"]
fn slow_each_fault_fails_what_it_was_made_for(#[values(0, 1, 2, 3, 4, 5)] share: usize) {
    let mut wrong = Vec::new();
    for fault in each(&listed("faults")).skip(share).step_by(6) {
        let rig = fault["rig"].as_str().unwrap();
        let (desk, [name, id]) = (Desk::new(), [&fault["name"], &fault["breaks"][0]].map(|one| one.as_str().unwrap()));
        // A PLB has the EPIRB's model, scenarios and faults for those clauses.
        if rig.starts_with("virtual-plb") && !id.starts_with("PLB") {
            continue;
        }
        let ran = desk.run(&format!("run --rig {rig} --fault {name} --req {id} --out out"));
        if ran.exit != 1 || verdict_of(&desk.results("out"), &id.into()) != "fail" {
            wrong.push(format!("{fault}\n{}", ran.out));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn passed(results: &Value) -> Vec<&Value> {
    assert!(each(&results["scenarios"]).count() > 2);
    each(&results["scenarios"]).filter(|scenario| scenario["verdict"] == "pass").collect()
}

/// The answers of an operator who says no, and whose figures and dates are all out of limits.
fn refusals() -> String {
    let refusal = |question: &Value| {
        let value = match question["kind"].as_str().unwrap() {
            "YesOrNo" => "no",
            "Date" => "01/2001",
            _ => "-1000",
        };
        format!("  {}: {value}\n", question["key"].as_str().unwrap())
    };
    format!("format: 1\nanswers:\n{}", each(&listed("questions")).map(refusal).collect::<String>())
}

/// To the rig, a unit that does nothing and a receiver that hears only noise are the same.
#[rstest]
fn nothing_passes_on_noise_and_refusals(
    #[values("virtual-epirb", "virtual-epirb-sgb", "virtual-vhf", "virtual-mf-hf", "virtual-ais-sart")] rig: &str,
) {
    let desk = Desk::new();
    let run = |options: &[&str]| {
        desk.run_words(&[&["run", "--rig", rig, "--fault", "dead", "--tags", EVERYTHING], options].concat())
    };
    desk.write("no.yaml", refusals());
    run(&["--answers", "no.yaml", "--out", "no"]).exits(match rig {
        "virtual-ais-sart" => 3,
        // A step of temperature of −1000 °C is the tester's mistake.
        "virtual-epirb" | "virtual-epirb-sgb" => 4,
        _ => 1,
    });
    assert_eq!(passed(&desk.results("no")), Vec::<&Value>::new());

    // With a willing operator, only what rests on that operator alone may pass or fail.
    run(&["--out", "yes"]).says("check the cable");
    let results = desk.results("yes");
    for scenario in passed(&results) {
        assert!(each(&scenario["checks"]).all(|check| check["attested"] == true), "{scenario}");
        assert!(each(&scenario["events"]).all(|event| event["by_rig"] == true), "{scenario}");
    }
    let findings = each(&results["scenarios"]).flat_map(|one| each(&one["checks"]).chain(each(&one["measurements"])));
    for failure in findings.filter(|finding| finding["verdict"] == "fail") {
        assert_eq!(failure["attested"], true, "{failure}");
    }
}

#[rstest]
fn a_dead_unit_that_needs_no_operator_passes_nothing(
    #[values("virtual-ais-class-a", "virtual-navtex", "virtual-mob", "virtual-mob-ais")] rig: &str,
) {
    let desk = Desk::new();
    desk.run(&format!("run --rig {rig} --fault dead --out out")).exits(3);
    assert!(each(&desk.results("out")["scenarios"]).all(|scenario| scenario["verdict"] == "inconclusive"));
}

#[rstest]
fn a_good_unit_passes_nothing_that_its_operator_denies(#[values("virtual-epirb", "virtual-vhf")] rig: &str) {
    let desk = Desk::new();
    desk.write("no.yaml", refusals()).run(&format!("run --rig {rig} --answers no.yaml --out no")).exits(1);
    let results = desk.results("no");
    assert!(each(&results["requirements"]).all(|row| row["method"] == "measured" || row["verdict"] != "pass"));
    assert!(passed(&results).iter().all(|scenario| each(&scenario["checks"]).all(|check| check["attested"] == false)));
}

#[test]
fn one_receiver_is_retuned_and_runs_all_that_it_can() {
    let desk = Desk::new();
    with_first_receiver_only(&desk, "virtual-epirb", "  second:");
    desk.run("run --rig rig.yaml --req MSC.471-A.2.3.4 --req MSC.471-A.5.2.3 --req MSC.471-B.5 --out out")
        .exits(3)
        .says("cannot watch 406 MHz, AIS 1, AIS 2 at once");
    let results = desk.results("out");
    let not_run: std::collections::BTreeSet<_> = each(&results["scenarios"])
        .filter(|scenario| scenario["verdict"] != "pass")
        .flat_map(|scenario| scenario["requirements"][0].as_str())
        .collect();
    assert_eq!(not_run, ["MSC.471-B.5.2", "MSC.471-B.5.3"].into());
    desk.run("run --rig rig.yaml --req MSC.471-A.2.3.4 --fault homer-runs-on").exits(1);
}

#[test]
fn gaps_in_ais_and_the_homer_are_checked_against_406_mhz() {
    let desk = Desk::new();
    desk.run("run --rig virtual-epirb --req MSC.471-B.5.1 --req MSC.471-B.5.3 --out out").exits(0).says("5 passed");
    let results = desk.results("out");
    assert!(
        each(&results["scenarios"])
            .take(2)
            .all(|scenario| each(&scenario["events"]).any(|event| event["lane"] == "406 MHz"))
    );
}

#[test]
fn too_few_hf_receivers_name_the_bands_and_do_not_pass() {
    let desk = Desk::new();
    with_first_receiver_only(&desk, "virtual-mf-hf", "  mhz-04:");
    for id in ["M.493-attempt", "RES.349-3", "MSC.514-hold"] {
        desk.run(&format!("run --rig rig.yaml --req {id}")).exits(3).says("Not watched").says("4207.5 kHz");
    }
    desk.run("run --rig rig.yaml --req RES.349-2 --req M.493-alert").exits(0);
}

#[test]
fn an_older_installation_is_held_to_a810() {
    let desk = Desk::new();
    variant(&desk, "virtual-epirb", &[("  start_up_s", "  installed: 2022-10-01\n  flag: Spain\n  start_up_s")]);
    desk.run("run --rig rig.yaml --fault no-fix --req MSC.471-A.2.1 --req MSC.471-B.5 --req MSC.471-B.3 --out out")
        .exits(0)
        .says("1 passed");
    assert!(desk.read("out/report.html").contains("installed before 2023-01-01"));
    // A.810(19) wants an unbroken homer, and the virtual one is keyed.
    desk.run("run --rig rig.yaml --req MSC.471-B.4.1").exits(1).says("A.810(19)");
}

#[rstest]
#[case("procedure: wrc-19", "RES.349-1", 0, "1 passed")]
#[case("screen_guides_cancel: false", "RES.349-1", 0, "1 passed")]
#[case("m493_edition: 13", "M.493-cancel-at-off", 3, "edition 13")]
fn the_rig_file_selects_edition_and_procedure(
    #[case] line: &str,
    #[case] id: &str,
    #[case] exit: i32,
    #[case] said: &str,
) {
    let desk = Desk::new();
    variant(&desk, "virtual-vhf", &[("  start_up_s", &format!("  {line}\n  start_up_s"))]);
    desk.run(&format!("run --rig rig.yaml --req {id} --out out")).exits(exit).says(said);
    assert_eq!(desk.read("out/report.html").contains("switch_off: pressed"), exit == 0);
}

#[test]
fn an_undeclared_receiver_leaves_frequency_stability_and_power_open() {
    let desk = Desk::new();
    variant(&desk, "virtual-epirb", &[("    reference_ppm: 0.0001\n", ""), ("    full_scale_dbm: 45\n", "")]);
    desk.run("run --rig rig.yaml --req T.001-signal --fault drifting --out out").exits(3);
    let results = desk.results("out");
    let open: Vec<_> = each(&results["scenarios"][0]["measurements"])
        .filter(|m| m["verdict"] != "pass")
        .map(|m| m["name"].as_str().unwrap())
        .collect();
    assert_eq!(
        open,
        [
            "frequency_hz",
            "power_dbfs",
            "power_before_dbfs",
            "short_term_stability_ppb",
            "drift_ppb_per_min",
            "drift_residual_ppb"
        ]
    );
}

#[test]
fn radiated_power_is_not_run_and_says_why() {
    Desk::new().run("run --rig virtual-epirb-sgb --tags @radiated").exits(3).says("conducted bench");
}

#[test]
fn a_labs_limits_are_applied_and_listed() {
    let desk = Desk::new();
    desk.write(
        "limits.yaml",
        "format: 1\ndecision_rule: simple\nlimits:\n  homer.frequency_hz: { source: House rule 7, high: 500 }\n",
    );
    desk.run("run --rig virtual-epirb --req MSC.471-B.4.2 --limits limits.yaml --out out")
        .exits(1)
        .says("House rule 7");
    let results = desk.results("out");
    assert_eq!((&results["decision_rule"], &results["limits"][0]["changed"]), (&"simple".into(), &true.into()));

    desk.write("loose.yaml", "format: 1\nlimits:\n  dsc-vhf.tone_b_hz: { source: Ours, high: 2200 }\n");
    desk.run("run --rig virtual-vhf --req M.493-modulation --out strict").exits(0);
    desk.run("run --rig virtual-vhf --req M.493-modulation --fault tone-error --limits loose.yaml --out loose")
        .exits(0)
        .says("LOOSENED LIMIT: B tone");
    desk.run("diff strict loose").says("warning: the limit of B tone was 2090 to 2110 Hz");
}

#[rstest]
#[case("--req MSC.47", "matches no scenario")]
#[case("--req MSC.471-B.3 --req MSC.471-B.33", "did you mean")]
#[case("--rig virtual-vhf --req MSC.471-B.3", "for this kind of unit")]
#[case("--tags @nothing", "matches no scenario")]
#[case("--tags (", "--tags")]
#[case("--fault no-covr", "did you mean \"no-cover\"")]
#[case("--rig virtual-vhf --fault no-homer", "has no fault")]
#[case("--rig virtual-epirp", "did you mean \"virtual-epirb\"")]
#[case("--rig absent.yaml", "cannot read absent.yaml")]
#[case("--shard 3/2", "counting from 1")]
fn a_bad_selection_is_refused(#[case] options: &str, #[case] message: &str) {
    Desk::new().run(&format!("run {options}")).exits(2).says(message);
}

#[rstest]
#[case("", 0, "that is there with the unit off too")]
#[case("--fault short-hold", 1, "the unit transmitted")]
fn the_hold_is_judged_through_a_spur_and_clicks(#[case] fault: &str, #[case] exit: i32, #[case] found: &str) {
    let desk = Desk::new();
    desk.run(&format!("run --rig virtual-vhf --receiver noisy-ship --req MSC.514-hold --out out {fault}")).exits(exit);
    assert!(desk.read("out/results.json").contains(found));
    desk.run("replay out --out again").exits(exit).says("Every verdict is the stored one");
}

/// The receiver comes to channel 70 when the carrier is already there, as a spur would be.
#[test]
fn a_units_steady_carrier_is_not_taken_for_a_spur() {
    let desk = Desk::new();
    desk.scenario(&[
        "Given the radio is on and ready",
        "When the rig listens on channel 16 for 1 second",
        "And the rig waits for 1 second",
        "Then nothing is transmitted on channel 70 for 10 seconds",
        "When it sends a test call",
        "Then a test call is received within 5 seconds",
    ]);
    desk.run("run --rig virtual-vhf --features features --out good").exits(0);
    assert!(desk.read("good/report.html").contains("would have been noticed"));
    desk.run("run --rig virtual-vhf --features features --fault idle-carrier")
        .exits(3)
        .says("went when the unit was off");
}

#[rstest]
#[ignore = "slow"]
fn slow_no_receiver_model_fails_a_good_unit(#[values("tcxo-dongle", "crystal-dongle", "noisy-ship")] model: &str) {
    let desk = Desk::new();
    let ids =
        "--req MSC.471-A.2.3.8 --req MSC.471-B.4.2 --req MSC.471-B.5.1 --req M.493-modulation --req M.493-acknowledge";
    desk.run(&format!("run --receiver {model} {ids} --out out")).exits(3).says("calibrate it");
    let results = desk.results("out/virtual-vhf");
    assert_eq!(verdict_of(&results, &"M.493-acknowledge".into()), "pass");
    assert!(results["remarks"].to_string().contains("was corrected"));
}

/// A plain crystal cannot show where the source is, and this radio has sent nothing to compare it with.
#[test]
fn a_measurement_that_rests_on_an_unproven_source_fails_no_radio() {
    let line = "run --rig virtual-vhf --req M.493-A4.3.1.8 --fault talks-over";
    Desk::new().run(line).exits(1);
    Desk::new().run(&format!("{line} --receiver crystal-dongle")).exits(3).says("may not have got");
}
