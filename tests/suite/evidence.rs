//! `verify`, `replay`, and what is left after a crash.

use rstest::rstest;

use crate::common::{Desk, each, shipped};

#[rstest]
fn verify_finds_any_changed_byte(
    #[values(
        "results.json",
        "report.pdf",
        "manifest.sha256",
        "evidence/rig.yaml",
        "evidence/samples/000001.sigmf-data"
    )]
    name: &str,
) {
    let desk = Desk::new();
    desk.run("run --rig virtual-vhf --req M.493-alert --out out").exits(0);
    desk.run("verify out").exits(0);
    let original = std::fs::read(desk.path(&format!("out/{name}"))).unwrap();
    for place in [0, 65, original.len() - 1] {
        let mut bytes = original.clone();
        bytes[place] ^= 1;
        desk.write(&format!("out/{name}"), bytes).run("verify out").exits(1).says("MISMATCH");
    }
}

#[test]
fn neither_rendering_nor_replay_hides_a_change() {
    let desk = Desk::new();
    desk.run("run --rig virtual-vhf --req M.493-alert --out out").exits(0);
    assert!(
        desk.read("out/evidence/nmea.log").contains("> $GPRMC")
            && desk.read("out/evidence/switches.log").contains("distress_button pressed")
    );
    std::fs::remove_file(desk.path("out/report.html")).unwrap();
    desk.run("report out").exits(0);
    desk.run("verify out").exits(0);
    std::fs::remove_file(desk.path("out/evidence/samples/000001.sigmf-meta")).unwrap();
    desk.run("report out").exits(0);
    desk.run("verify out").exits(1).says("is missing");
    desk.run("replay out --out again").exits(1).says("nothing was replayed");
}

#[rstest]
#[case("--rig virtual-epirb --req MSC.471-B.4 --req MSC.471-A.2.3.7 --req MSC.471-A.4.2 --req MSC.471-A.3.4", 0)]
#[case("--rig virtual-epirb-sgb --req MSC.471-A.2.3.8 --fault self-test-repeats", 1)]
#[case("--rig virtual-vhf --req RES.349 --req M.493 --fault tone-error", 1)]
fn replay_gives_the_same_record(#[case] options: &str, #[case] exit: i32) {
    let desk = Desk::new();
    desk.run(&format!("run {options} --out out")).exits(exit);
    let replayed = desk.run("replay out --out again").exits(exit).says("Every verdict is the stored one");
    assert!(!replayed.out.contains("from their samples: 0."));
    let [stored, again] = ["out", "again"].map(|folder| desk.results(folder));
    for key in ["verdict", "measurements", "checks"] {
        assert!(
            each(&stored["scenarios"])
                .map(|scenario| &scenario[key])
                .eq(each(&again["scenarios"]).map(|scenario| &scenario[key])),
            "{key}"
        );
    }
}

#[test]
fn replay_judges_the_samples_and_not_the_journal() {
    let desk = Desk::new();
    desk.run("run --rig virtual-vhf --req M.493-modulation --out good").exits(0);
    desk.run("run --rig virtual-vhf --req M.493-modulation --fault tone-error --out bad").exits(1);
    std::fs::remove_file(desk.path("good/manifest.sha256")).unwrap();
    for part in ["data", "meta"].map(|part| format!("evidence/samples/000001.sigmf-{part}")) {
        std::fs::copy(desk.path(&format!("bad/{part}")), desk.path(&format!("good/{part}"))).unwrap();
    }
    desk.run("replay good --out again").exits(1).says("B tone").says("is not the stored one");
}

#[test]
fn a_long_scenario_keeps_a_bounded_sample_and_every_failure() {
    let desk = Desk::new();
    desk.write("rig.yaml", shipped("rigs/virtual-epirb.yaml").replace("evidence_mb: 4", "evidence_mb: 1"));
    desk.scenario(&[
        "Given the beacon is armed in its bracket",
        "When it is activated",
        "Then every burst meets its limits for 15 minutes",
    ]);
    let kept = |options: &str, exit| {
        desk.run(&format!("run --rig rig.yaml --features features --out out {options}")).exits(exit);
        std::fs::read_dir(desk.path("out/evidence/samples")).unwrap().count() / 2
    };
    assert!((1..=4).contains(&kept("", 0)) && kept("--fault slow-edges", 1) >= 18);
    // The folder was used twice, and the first result is still there.
    assert_eq!(desk.results("out/earlier/1")["verdict"], "pass");
}

#[test]
fn a_killed_run_is_rendered_as_incomplete() {
    let desk = Desk::new();
    let mut child =
        desk.command(&["run", "--rig", "virtual-epirb", "--req", "MSC.471-A.2.4", "--out", "out"]).spawn().unwrap();
    while !std::fs::read_to_string(desk.path("out/results.json"))
        .is_ok_and(|text| text.contains("Repetition period\",\"x_label"))
    {
        assert!(child.try_wait().unwrap().is_none(), "it ended without a checkpoint");
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    desk.run("report out").exits(0).says("incomplete");
    let (results, page) = (desk.results("out"), desk.read("out/report.html"));
    assert!(results["verdict"] == "error" && page.contains("the run is incomplete") && page.contains("Burst length"));
    desk.run("replay out --out again").exits(4);
}

#[rstest]
#[case("report.pdf", "run --rig virtual-vhf --req MSC.514-button")]
#[case("evidence/photo.jpg", "run --rig virtual-vhf --req MSC.514-button")]
#[case("results.json", "validate --units 1")]
#[case("index.html", "run --req MSC.514-button")]
#[case("parts/list.txt", "survey --answers answers.yaml")]
fn a_users_own_files_are_not_moved_aside(#[case] name: &str, #[case] command: &str) {
    let desk = Desk::new();
    desk.write("answers.yaml", crate::common::current_answers("survey")).write(&format!("mine/{name}"), "{}");
    desk.run(&format!("{command} --out mine")).exits(2).says("give another --out");
    assert_eq!(
        (desk.read(&format!("mine/{name}")), std::fs::read_dir(desk.path("mine")).unwrap().count()),
        ("{}".into(), 1)
    );
}

#[test]
fn verify_finds_a_file_that_is_added_beside_the_report_but_not_one_that_was_there() {
    let desk = Desk::new();
    desk.write("out/notes.txt", "").run("run --rig virtual-vhf --req MSC.514-button --out out").exits(0);
    desk.write("out/Thumbs.db", "").run("verify out").exits(0);
    desk.write("out/report-final.pdf", "").run("report out").exits(0);
    desk.run("run --resume out").exits(0);
    desk.run("verify out").exits(1).says("report-final.pdf is not in the manifest");
    desk.run("report out --out merged").exits(0);
}

#[rstest]
fn a_killed_survey_says_how_to_go_on(#[values("report out", "run --resume out")] command: &str) {
    let desk = Desk::new();
    desk.write("out/answers-so-far.yaml", crate::common::current_answers("survey"));
    desk.run(command).exits(2).says("gmdss-rig survey --out out");
}
