//! The table of what each shipped scenario costs a bench.

use serde_json::Value;

use crate::common::{Desk, each, shipped};

const TABLE: &str = "src/runner/costs.csv";
const STARTING_ROLES: [&str; 4] = ["distress_button", "activate", "water", "remote_activate"];

/// How many of the rig's attempts to start the unit were followed by an alert.
fn activations(scenario: &Value) -> usize {
    let mut events: Vec<&Value> = each(&scenario["events"]).collect();
    events.sort_by(|a, b| a["start_s"].as_f64().unwrap().total_cmp(&b["start_s"].as_f64().unwrap()));
    let is_start = |event: &&Value| STARTING_ROLES.iter().any(|role| event["lane"] == *role) && event["label"] != "off";
    let is_alert = |event: &&Value| {
        let label = event["label"].as_str().unwrap();
        event["by_rig"] == false && (label.starts_with("distress") || label.contains("ACTIVE"))
    };
    // A self-test keys the homer once.
    let is_homing = |stretch: &[&Value]| stretch.iter().filter(|event| event["label"] == "homing signal").count() > 10;
    events.split(is_start).filter(|stretch| stretch.iter().any(is_alert) || is_homing(stretch)).count()
}

/// One that shared an activation has, as its duration, only the time that it added to that.
fn alone_s(scenario: &Value) -> f64 {
    let ends_s = each(&scenario["events"]).map(|event| event["end_s"].as_f64().unwrap());
    ends_s.fold(scenario["duration_s"].as_f64().unwrap(), f64::max)
}

/// Each rig's name with its run. With `UPDATE_DOCS=1`, this writes the table.
pub fn assert_current(runs: &[(&str, &Value)]) {
    let row = |rig: &str, one: &Value| {
        let text = |key: &str| one[key].as_str().unwrap().to_owned();
        (rig.to_owned(), text("feature"), text("name"), alone_s(one).round() as u32, activations(one))
    };
    let measured: Vec<_> =
        runs.iter().flat_map(|(rig, run)| each(&run["scenarios"]).map(|one| row(rig, one))).collect();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        let mut writer = csv::Writer::from_path(format!("{}/{TABLE}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        writer.write_record(["rig", "feature", "scenario", "seconds", "activations"]).unwrap();
        for row in &measured {
            writer.serialize(row).unwrap();
        }
    }
    let text = shipped(TABLE);
    let table: Vec<(String, String, String, u32, usize)> =
        csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect();
    assert_eq!(table.len(), measured.len(), "{TABLE} is stale; run UPDATE_DOCS=1 cargo test --test suite cover_every");
    for (listed, found) in table.iter().zip(&measured) {
        // Some scenarios wait for a time of day.
        let is_near = listed.3.abs_diff(found.3) <= 70 + found.3 / 5;
        assert!(is_near && (&listed.2, listed.4) == (&found.2, found.4), "{TABLE} has {listed:?}, not {found:?}");
    }
}

#[test]
fn shards_are_even_in_bench_time_and_say_so_beforehand() {
    let desk = Desk::new();
    let minutes = |shard: usize| -> f64 {
        let said = desk.run(&format!("check --rig virtual-vhf --shard {shard}/3")).exits(0).out;
        said.split("takes about ").nth(1).unwrap().split(" min").next().unwrap().parse().unwrap()
    };
    let all = [1, 2, 3].map(minutes);
    assert!(all.iter().all(|one| (one / all[0] - 1.0).abs() < 0.1), "{all:?}");
    desk.run("run --rig virtual-epirb --req MSC.471-A.3.4").exits(0).says("min of bench time and 1 activation,");
}

/// A class 2 beacon goes from -20 to +55 °C at 5 °C an hour, and a class 1 beacon from -40 °C.
#[rstest::rstest]
#[case::ramp("T.001-4.2.2", 2, 2.0 + 15.0)]
#[case::longer_ramp("T.001-4.2.2", 1, 2.0 + 19.0)]
#[case::two_soaks("MSC.471-A.2.5.1", 2, 4.0)]
#[case::life_in_the_cold("T.001-4.5.1", 2, 2.0 + 48.0)]
fn bench_time_includes_each_soak_and_ramp(#[case] id: &str, #[case] class: u8, #[case] least_h: f64) {
    let desk = Desk::new();
    crate::virtual_rigs::variant(
        &desk,
        "virtual-epirb",
        &[("  kind:", &format!("  temperature_class: {class}\n  kind:"))],
    );
    let said = desk.run(&format!("check --rig rig.yaml --req {id}")).exits(0).out;
    let hours: f64 = said.split("takes about ").nth(1).unwrap().split(" h").next().unwrap().parse().unwrap();
    assert!((least_h..least_h + 1.0).contains(&hours), "{said}");
}
