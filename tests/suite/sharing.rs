//! Scenarios that share an activation.

use rstest::rstest;
use serde_json::Value;

use crate::common::{Desk, each, shipped};
use crate::virtual_rigs::with_first_receiver_only;

const FEATURES: [&str; 4] = ["imo-msc-471/ais", "imo-msc-471/homer", "imo-msc-471/signal-406", "cospas-sarsat/signal"];

fn activations(desk: &Desk, folder: &str) -> usize {
    desk.read(&format!("{folder}/evidence/switches.log")).matches("activate on").count()
}

fn verdicts(results: &Value) -> Vec<String> {
    let mut all: Vec<String> =
        each(&results["scenarios"]).map(|one| format!("{} {}", one["name"], one["verdict"])).collect();
    all.sort();
    all
}

#[rstest]
#[case::good("")]
#[case::on_406("--fault low-deviation")]
#[case::on_the_homer("--fault no-homer")]
#[case::on_ais("--fault ais-wrong-id")]
#[case::nothing_at_all("--fault dead")]
fn each_has_the_verdict_that_it_would_have_alone(#[case] fault: &str) {
    let desk = Desk::new();
    for name in FEATURES {
        let text = shipped(&format!("features/{name}.feature"));
        desk.write(&format!("shared/{name}.feature"), &text)
            .write(&format!("alone/{name}.feature"), text.replace("@listens", ""));
    }
    let selection =
        "--req MSC.471-A.2.3.14 --req MSC.471-A.2.3.16 --req MSC.471-B.3 --req MSC.471-B.5.4 --req T.001-signal";
    let [shared, alone] = ["shared", "alone"].map(|features| {
        desk.run(&format!("run --rig virtual-epirb {selection} --features {features} --out {features}-out {fault}"));
        desk.results(&format!("{features}-out"))
    });
    assert_eq!((verdicts(&shared), verdicts(&alone).len()), (verdicts(&alone), 5));
    desk.run("replay shared-out --out again").says("Every verdict is the stored one");
    if fault.is_empty() {
        let bench_s =
            |results: &Value| each(&results["scenarios"]).map(|one| one["duration_s"].as_f64().unwrap()).sum::<f64>();
        assert_eq!((activations(&desk, "shared-out"), activations(&desk, "alone-out")), (1, 5));
        assert!(bench_s(&shared) < 2000.0 && bench_s(&alone) > 2600.0, "{} and {}", bench_s(&shared), bench_s(&alone));
    }
}

#[test]
fn with_one_receiver_only_those_on_one_band_share() {
    let desk = Desk::new();
    with_first_receiver_only(&desk, "virtual-epirb", "  second:");
    desk.run("run --rig rig.yaml --req MSC.471-B.3 --req T.001-signal --req MSC.471-A.2.3.14 --out out").exits(0);
    assert_eq!(activations(&desk, "out"), 2);
}

/// Each is tagged as if it only listened.
#[rstest]
#[case::never_starts_it(
    "When the rig waits for 1 second\n    Then a distress burst is received within 2 minutes",
    "fail"
)]
#[case::starts_it_later(
    "When the rig waits for 60 seconds\n    And it is activated\n    Then a distress burst is received within 2 minutes",
    "pass"
)]
#[case::starts_it_otherwise("When it is put in water\n    Then a distress burst is received within 2 minutes", "fail")]
#[case::stops_it(
    "When it is activated\n    Given a distress burst is received within 2 minutes\n    When it is deactivated\n    Then nothing is transmitted on 406 MHz for 2 minutes",
    "pass"
)]
fn one_that_does_more_than_listen_gets_its_own_activation(#[case] steps: &str, #[case] verdict: &str) {
    let listener = |name: &str| {
        format!(
            "  Scenario: {name}\n    When it is activated\n    And 5 distress bursts have been received\n    Then every burst meets its limits\n"
        )
    };
    let head = "@listens\nFeature: Own\n  Background:\n    Given the beacon is armed in its bracket\n";
    let desk = Desk::new();
    desk.write("features/own.feature", format!("{head}{}  Scenario: B\n    {steps}\n{}", listener("A"), listener("C")));
    desk.run("run --rig virtual-epirb --features features --out out");
    assert_eq!(
        verdicts(&desk.results("out")),
        ["\"A\" \"pass\"".into(), format!("\"B\" \"{verdict}\""), "\"C\" \"pass\"".into()]
    );
    assert!(desk.read("out/evidence/switches.log").trim_end().ends_with("every role off"));
}
