//! The report's files, `diff`, shards, and stored formats.

use std::path::Path;

use serde_json::Value;

use crate::common::{Desk, each, shipped};

pub const HOSTILE: &str = "=1+1<script>alert(1)</script><b>Señal & Маяк";

/// A failing run of a unit whose name holds markup, a formula and a control character.
pub fn hostile_run(desk: &Desk) {
    let lab = "lab: { name: Laboratorio de Señales, address: \"Мурманск\\u0001\" }\nevidence_mb";
    desk.write(
        "rig.yaml",
        shipped("rigs/virtual-vhf.yaml")
            .replace("Virtual VHF radio", &format!("\"{HOSTILE}\\u0007\""))
            .replace("evidence_mb", lab),
    );
    desk.write("photo.png", b"\x89PNG").write(
        "answers.yaml",
        "format: 1\nanswers:\n  cancel-words: { value: yes, note: <i>heard</i>, attach: photo.png }\n",
    );
    desk.run(
        "run --rig rig.yaml --req M.493-modulation --req RES.349-1 --fault tone-error --answers answers.yaml --out out",
    )
    .exits(1);
}

#[test]
fn a_users_text_stays_text() {
    let desk = Desk::new();
    hostile_run(&desk);
    let [page, junit, table] =
        ["report.html", "junit.xml", "measurements.csv"].map(|name| desk.read(&format!("out/{name}")));
    assert!([&page, &junit].iter().all(|text| text.contains("&lt;script&gt;")
        && !text.contains("<script")
        && !text.contains("<i>")
        && !text.contains('\u{7}')));
    assert!(table.lines().count() > 5 && table.lines().skip(1).all(|line| line.starts_with("\"'=1+1")));
    assert!(junit.contains("tests=\"2\" failures=\"1\"") && junit.contains("<failure message=\"fail: B tone"));
    assert!(
        page.contains("data:audio/wav")
            && page.contains("data:image")
            && desk.path("out/evidence/attachments/cancel-words-photo.png").exists()
    );
}

#[test]
fn a_beacons_report_has_its_plots() {
    let desk = Desk::new();
    desk.run("run --rig virtual-epirb --req T.001-signal --req MSC.471-B.4 --req MSC.471-A.4.2 --out out").exits(0);
    let page = desk.read("out/report.html");
    for title in [
        "Timeline",
        "Phase at",
        "Spectrum",
        "Burst intervals",
        "Frequency drift",
        "Homer keying",
        "Homer sweep",
        "Reported fixes",
        "Error of each",
    ] {
        let figure = page.split(&format!("<figcaption>{title}")).nth(1).unwrap_or_else(|| panic!("no {title}"));
        assert!(figure.split("</figure>").next().unwrap().contains("#145DA0"), "{title} is empty");
    }
}

#[test]
fn diff_finds_a_regression_and_plots_trends() {
    let desk = Desk::new();
    for (version, fault) in [("1.0", ""), ("1.1", ""), ("1.2", "--fault tone-error")] {
        desk.write(
            "rig.yaml",
            shipped("rigs/virtual-vhf.yaml")
                .replace("  start_up_s", &format!("  firmware: \"fw-{version}\"\n  start_up_s")),
        );
        desk.run(&format!("run --rig rig.yaml --req M.493-modulation --req M.493-alert {fault} --out {version}"));
    }
    desk.run("diff 1.0 1.1")
        .exits(0)
        .says("Verdicts changed: 0. Measurements that moved by more than their uncertainty: 0");
    desk.run("diff 1.2 1.1").exits(0).says("fail -> pass");
    desk.run("diff 1.0 1.1 1.2 --out trends").exits(1).says("REGRESSION").says("B tone").says("margin −8");
    assert!(desk.read("trends/trends.html").matches("fw-1.2").count() > 3);
    desk.run("run --rig rig.yaml --req M.493-alert --out less").exits(0);
    desk.run("diff 1.0 less").exits(1).says("pass -> absent");
}

#[test]
fn shards_merge_into_the_whole_and_a_missing_one_does_not_pass() {
    let desk = Desk::new();
    let names = |folder: &str| {
        let mut names: Vec<String> =
            each(&desk.results(folder)["scenarios"]).map(|scenario| scenario["name"].to_string()).collect();
        names.sort();
        names
    };
    desk.run("run --rig virtual-vhf --req MSC.514 --out whole").exits(0);
    (1..=3).for_each(|shard| {
        drop(desk.run(&format!("run --rig virtual-vhf --req MSC.514 --shard {shard}/3 --out {shard}")).exits(0))
    });
    desk.run("report 1 2 3 --out merged").exits(0);
    assert_eq!(names("merged"), names("whole"));
    desk.run("verify merged").exits(0);
    desk.run("replay merged --out again").exits(0);
    desk.run("report 1 3 --out short").exits(3).says("not run");
    desk.run("report 1 1 --out twice").exits(2).says("given twice");
}

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()))
        } else {
            std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

/// `tests/stored/format-1` was written by the first release. It must never be written again.
#[test]
fn format_1_files_still_open_whole() {
    let desk = Desk::new();
    copy_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/format-1"), &desk.path("."));
    desk.run("verify report").exits(0);
    desk.run("replay report --out again").exits(1).says("Every verdict is the stored one");
    desk.run("report report").exits(0);
    let stored = desk.results("report");
    assert_eq!(
        serde_json::from_value::<gmdss_rig::verdict::record::Run>(stored.clone()).unwrap().scenarios.len(),
        each(&stored["scenarios"]).count()
    );
    assert!(desk.read("report/report.html").contains("B tone"));
    assert_eq!(gmdss_rig::bench::Rig::load(&desk.path("rig.yaml")).unwrap().unit.serial, "0042");
}

/// `tests/stored/survey-1` is the first format of a ship's file and of her survey. It must never be written again.
#[test]
fn a_stored_survey_opens_goes_on_and_starts_the_next() {
    let desk = Desk::new();
    copy_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/survey-1"), &desk.path("."));
    desk.run("verify survey").exits(0);
    desk.run("replay survey/parts/mf-hf --out again").exits(0).says("Every verdict is the stored one");
    let exported = |folder: &str| serde_json::from_str::<Value>(&desk.read(&format!("{folder}/survey.json"))).unwrap();
    let stored = exported("survey");
    desk.run("report survey").exits(0);
    assert_eq!(exported("survey"), stored);

    let survey =
        |options: &str| desk.run(&format!("survey --rig virtual-ship --answers answers.yaml --item reserve {options}"));
    survey("--from survey --ship ship.yaml --out next").exits(3);
    assert_eq!((&exported("next")["ship"], &exported("next")["changes"]), (&stored["ship"], &serde_json::json!([])));
    crate::amending::date_tries(&desk.path("survey"), 0);
    survey("--out survey").exits(3).says("7 passed");
}

#[test]
fn the_least_record_of_the_interface_is_rendered() {
    let desk = Desk::new();
    let record = r#"{"format": 1, "verdict": "pass", "simulated": false, "scenarios": [{"name": "Keyed", "requirements": ["MSC.471-B.4.1"], "verdict": "pass", "reason": null,
        "measurements": [{"name": "duty_percent", "value": 53.3, "uncertainty": 0.1, "low": 50.0, "high": null, "verdict": "pass"}]}]}"#;
    desk.write("old/results.json", record).run("report old").exits(0);
    assert!(
        desk.read("old/report.html").contains("53.3 ± 0.1") && desk.read("old/report.html").contains("duty_percent")
    );
    desk.write("new/results.json", record.replace("\"format\": 1", "\"format\": 9"))
        .run("report new")
        .exits(2)
        .says("format 9");
}

#[test]
fn the_pulse_that_failed_is_the_one_plotted_and_a_run_does_not_differ_from_itself() {
    let desk = Desk::new();
    desk.run("run --rig virtual-epirb --req MSC.471-B.4.2 --req Circ.1039 --fault sweep-narrows --out out").exits(1);
    let results = desk.results("out");
    let figures = each(&results["scenarios"]).flat_map(|scenario| each(&scenario["figures"]));
    let failed = figures.into_iter().find(|figure| figure["title"].as_str().unwrap().contains("FAILED")).unwrap();
    let mut tones_hz: Vec<f64> = each(&failed["curves"][0]["points"]).map(|point| point[1].as_f64().unwrap()).collect();
    tones_hz.sort_by(f64::total_cmp);
    assert!(tones_hz[tones_hz.len() * 9 / 10] - tones_hz[tones_hz.len() / 10] < 600.0, "{tones_hz:?}");
    desk.run("diff out out").exits(0).says("moved by more than their uncertainty: 0");
    assert!(desk.read("out/report.html").contains("</summary><div class=\"anchor\" id=\"section-"));
}

#[test]
fn a_beacons_check_says_nothing_of_a_ships_power() {
    assert!(!Desk::new().run("check --rig virtual-epirb").exits(0).out.contains("12.5 W"));
}
