//! On the virtual benches: a radio is left idle, and only a test-coded beacon goes live on a dummy load.

use rstest::rstest;

use crate::common::Desk;
use crate::virtual_rigs::{variant, without};

#[rstest]
#[case::cancelled(true, "--fault resumes-alert", 0, "was idle: nothing came on channel 70 for 30 s")]
#[case::cut_off_and_forgotten(false, "", 0, "was idle: nothing came on channel 70 for 5 min")]
#[case::cut_off_and_resumed(false, "--fault resumes-alert", 3, "THE RADIO IS NOT IDLE")]
fn a_radio_is_proved_idle(#[case] can_cancel: bool, #[case] fault: &str, #[case] exit: i32, #[case] said: &str) {
    let desk = Desk::new();
    variant(&desk, "virtual-vhf", &[]);
    without(&desk, if can_cancel { &[] } else { &["self_cancel"] });
    desk.run(&format!("run --rig rig.yaml --req M.493-alert --out out {fault}")).exits(exit).says(said);
    assert!(desk.read("out/report.html").contains(said));
    assert_eq!(desk.read("out/evidence/switches.log").contains("self_cancel pressed"), can_cancel);
}

#[rstest]
#[case::cancelled_everywhere(&[], "M.493-self-cancel", 0, "for 89 s")]
#[case::cancelled_on_some_bands(&[], "M.493-self-cancel --fault band-uncancelled", 1, "for 5 min")]
#[case::cut_off(&["self_cancel"], "MSC.514-identity", 0, "for 5 min")]
fn an_hf_radio_is_listened_to_for_as_long_as_its_alert_could_wait(
    #[case] lacking: &[&str],
    #[case] selection: &str,
    #[case] exit: i32,
    #[case] listened: &str,
) {
    let desk = Desk::new();
    variant(&desk, "virtual-mf-hf", &[]);
    without(&desk, lacking);
    let ran = desk.run(&format!("run --rig rig.yaml --req {selection}"));
    ran.exits(exit).says(&format!("was idle: nothing came on 2187.5 kHz {listened}"));
}

#[test]
fn the_time_to_start_up_is_no_part_of_the_time_that_it_was_idle() {
    let desk = Desk::new();
    variant(&desk, "virtual-vhf", &[]);
    without(&desk, &["start_up_s"]);
    desk.write("rig.yaml", desk.read("rig.yaml").replace("  kind:", "  start_up_s: 20\n  kind:"));
    desk.run("run --rig rig.yaml --req M.493-alert --out out").exits(0).says("for 30 s");
    let log = desk.read("out/evidence/switches.log");
    let last = |change: &str| {
        let time = log.lines().rev().find_map(|line| line.strip_suffix(change)).unwrap();
        chrono::DateTime::parse_from_rfc3339(time).unwrap()
    };
    assert!((50..53).contains(&(last(" every role off") - last(" power on")).num_seconds()), "{log}");
}

#[rstest]
#[case("", 0, "PASS")]
#[case("--fault resumes-alert", 3, "took up its alert again")]
fn a_radio_that_resumes_its_alert_within_a_scenario_is_not_judged(
    #[case] fault: &str,
    #[case] exit: i32,
    #[case] said: &str,
) {
    let desk = Desk::new();
    variant(&desk, "virtual-vhf", &[]);
    without(&desk, &["self_cancel"]);
    desk.run(&format!("run --rig rig.yaml --req IAMSAR-nature {fault}")).exits(exit).says(said);
}

#[test]
fn a_radio_that_was_pressed_and_never_heard_is_not_called_idle() {
    Desk::new().run("run --rig virtual-vhf --req MSC.514-identity --fault dead").exits(3).says("not shown to be idle");
}

#[rstest]
#[case("virtual-vhf", "M.493-test-call")]
#[case("virtual-epirb", "MSC.471-A.3.4")]
fn only_a_radio_that_may_have_alerted_is_powered_again(#[case] rig: &str, #[case] id: &str) {
    let ran = Desk::new().run(&format!("run --rig {rig} --req {id}")).exits(0);
    assert!(!ran.out.contains("idle"), "{}", ran.out);
}

#[rstest]
#[case::test_coded("--fault test-coded", &[], 0, "PASS")]
#[case::ship_coded("", &[], 3, "it needs containment: screened")]
#[case::unheard("--fault dead", &[], 3, "self-test was not heard, so it was not activated")]
#[case::no_self_test("--fault test-coded", &["self_test"], 3, "must first show a test protocol")]
fn a_beacon_on_a_dummy_load_is_started_only_once_it_has_shown_a_test_protocol(
    #[values(
        ("virtual-epirb", ("1D643C", "1D7C3C")),
        ("virtual-epirb-sgb", ("02A138", "02A938"))
    )]
    beacon: (&str, (&str, &str)),
    #[case] fault: &str,
    #[case] lacking: &[&str],
    #[case] exit: i32,
    #[case] said: &str,
) {
    let (desk, (rig, test_label)) = (Desk::new(), beacon);
    variant(&desk, rig, &[("containment: screened", "containment: dummy-load"), test_label]);
    without(&desk, lacking);
    desk.run(&format!("run --rig rig.yaml --req MSC.471-A.3.4 --out out {fault}")).exits(exit).says(said);
    assert_eq!(desk.read("out/evidence/switches.log").contains("water on"), exit == 0);
}
