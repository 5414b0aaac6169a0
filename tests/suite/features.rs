//! A user's own feature files.

use rstest::rstest;

use crate::common::{Desk, each};

const RUN: &str = "run --rig virtual-epirb --features features --out out";
const ARMED: &str = "Given the beacon is armed in its bracket";

#[rstest]
#[case::undefined_step("Scenario: S\nThen it glows", "line 3: \"it glows\": it is not a known step")]
#[case::near_miss(
    "Scenario: S\nWhen it is put in watter\nThen it is coded as an EPIRB",
    "did you mean \"it is put in water\""
)]
#[case::wrong_keyword("Scenario: S\nGiven it is put in water\nThen it is coded as an EPIRB", "it is a When step")]
#[case::mistyped_first_step(
    "Scenario: S\nThn it is coded as an EPIRB\nThen a self-test burst meets its limits",
    "line 3: \"Thn it"
)]
#[case::mistyped_later_step("Scenario: S\nWhen it floats free\nThn it is coded as an EPIRB", "line 4")]
#[case::swallowed_scenario(
    "Senario: S\nThen it is coded as an EPIRB\nScenario: T\nThen a self-test burst meets its limits",
    "did you mean \"Scenario:\""
)]
#[case::checks_nothing("Scenario: S\nWhen it floats free", "checks nothing")]
#[case::no_scenario("", "no scenario")]
#[case::no_examples("Scenario Outline: S\nThen it is coded as an EPIRB\nExamples:\n| a |", "without a row")]
#[case::bad_argument("Scenario: S\nThen nothing is transmitted on 406 MHz for 0 seconds", "line 3")]
#[case::bad_role("Scenario: S\nWhen the watter role is switched on\nThen it is coded as an EPIRB", "watter")]
#[case::bad_limit(
    "Scenario: S\nThen the operator enters these figures:\n| key | figure | limit |\n| k | F | entered.drop |",
    "did you mean \"entered.drop_m\""
)]
fn a_mistake_is_refused_before_anything_runs(#[case] body: &str, #[case] message: &str) {
    let desk = Desk::new();
    desk.write("features/own.feature", format!("Feature: F\n{body}\n"))
        .run(RUN)
        .exits(2)
        .says("own.feature")
        .says(message);
    assert!(!desk.path("out").exists());
}

#[test]
fn an_empty_folder_is_refused() {
    Desk::new().write("features/notes.txt", "").run(RUN).exits(2).says("no .feature file");
}

#[rstest]
#[case::silence_alone(&[ARMED, "Then nothing is transmitted on 406 MHz for 1 minute"], "proves nothing")]
#[case::heard_on_another_band(&[ARMED, "Then nothing is transmitted on 121.5 MHz for 1 minute", "When it floats free", "Then a distress burst is received within 2 minutes"], "proves nothing")]
#[case::a_check_with_nothing_to_look_at(&[ARMED, "Then every burst meets its limits"], "found nothing to check")]
fn what_proves_nothing_is_inconclusive(#[case] steps: &[&str], #[case] message: &str) {
    Desk::new().scenario(steps).run(RUN).exits(3).says(message);
}

#[test]
fn backgrounds_rules_outlines_and_tags_work_in_a_windows_file() {
    let feature = "@req:OWN-1\nFeature: Own\n  The prose of a feature is free.\n  Background:\n    Given the beacon is armed in its bracket\n  @wet\n  Rule: Water\n    Background:\n      When it is lifted out and kept dry \n    Scenario Outline: Señal <n>\n      When it is put in water\n      Then a distress burst is received within <n> minutes\n      Examples:\n        | n |\n        | 2 |\n      @long\n      Examples:\n        | n |\n        | 3 |\n";
    let (desk, saved) = (Desk::new(), format!("\u{FEFF}{}", feature.replace('\n', "\r\n")));
    desk.write("features/deep/OWN.FEATURE", saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    desk.run_words(
        &[&RUN.split(' ').collect::<Vec<_>>()[..], &["--req", "OWN", "--tags", "@wet and not @long"]].concat(),
    )
    .exits(0);
    let results = desk.results("out");
    assert_eq!(
        each(&results["scenarios"])
            .map(|scenario| (scenario["name"].as_str().unwrap(), each(&scenario["steps"]).count()))
            .collect::<Vec<_>>(),
        [("Señal 2", 4)]
    );
}

#[test]
fn the_shipped_files_can_be_written_out_and_run() {
    let desk = Desk::new();
    desk.run("init --shipped mine").exits(0);
    desk.run("run --rig mine/rigs/virtual-vhf.yaml --features mine/features --req MSC.514-hold").exits(0);
    desk.run("init --shipped mine").exits(2).says("exists already");
}

#[test]
fn init_writes_a_rig_file_from_piped_answers() {
    let desk = Desk::new();
    desk.write(
        "typed",
        "vhf-dsc\nExample: \"100\"\n12345\n002 320 001\ndummy-load\n127.0.0.1:1\n60\n1\nlcus\nno-such-port\n\n",
    );
    let typed = std::fs::File::open(desk.path("typed")).unwrap();
    crate::common::Ran::from(desk.command(&["init", "bench.yaml"]).stdin(typed).output().unwrap())
        .exits(0)
        .says("nine digits");
    assert!(desk.read("bench.yaml").contains("mmsi: \"002320001\""));
    desk.run("check --rig bench.yaml").exits(4).says("gets at most -16 dBm").says("no-such-port");
}

#[rstest::rstest]
fn init_offers_every_kind(
    #[values("epirb", "vhf-dsc", "mf-hf-dsc", "ais-sart", "ais-class-a", "navtex", "mob", "plb")] kind: &str,
) {
    let desk = Desk::new();
    let typed = std::fs::File::open(desk.write("typed", format!("{kind}\n")).path("typed")).unwrap();
    crate::common::Ran::from(desk.command(&["init", "bench.yaml"]).stdin(typed).output().unwrap()).exits(0);
    assert_eq!(gmdss_rig::bench::Rig::load(&desk.path("bench.yaml")).unwrap().unit.unit_type().to_string(), kind);
}

#[test]
fn a_mistyped_tag_and_a_stray_key_are_warned_of_before_the_run_and_in_its_report() {
    let desk = Desk::new();
    crate::virtual_rigs::variant(&desk, "virtual-vhf", &[("  class: D", "  channel_mhz: 406.031")]);
    desk.write(
        "own.feature",
        "@endurence\nFeature: Own\n  Scenario: Own\n    Then the operator confirms \"lanyard\": Is it?\n",
    );
    let ran = desk.run("run --rig rig.yaml --features own.feature --out out").exits(0);
    for words in ["own.feature:3: @endurence has no effect; did you mean @endurance?", "unit.channel_mhz"] {
        assert!(ran.err.contains(words) && desk.read("out/results.json").contains(words), "{}", ran.err);
    }
}
