//! A summary is no better than its parts, and each fault is laid at the right door.

use rstest::rstest;

use crate::common::{Desk, each};
use crate::virtual_rigs::{listed, variant, verdict_of, without};

const FGB: &str = "virtual-epirb";
const SGB: &str = "virtual-epirb-sgb";
const AIS: &str = "virtual-ais-class-a";

/// Writes `rig.yaml`: a built-in rig with one more line about its unit.
fn declaring(rig: &str, line: &str) -> Desk {
    let desk = Desk::new();
    variant(&desk, rig, &[("  start_up_s", &format!("  {line}\n  start_up_s"))]);
    desk
}

#[rstest]
#[case(FGB, "self-test-repeats", "Circ.1039")]
#[case(FGB, "ais-wrong-id", "Circ.1039")]
#[case(FGB, "cannot-stop", "Circ.1039")]
#[case(FGB, "invents-position", "MSC.471-B.1")]
#[case(FGB, "truncates-position", "MSC.471-B.1")]
#[case(FGB, "ais-splatters", "MSC.471-B.5.1")]
#[case(FGB, "ais-slow-ramps", "MSC.471-B.5.1")]
#[case(FGB, "no-water-start", "MSC.471-A.2.3.2")]
#[case(FGB, "no-homer", "MSC.471-A.2.3.7")]
#[case(SGB, "no-water-start", "MSC.471-A.2.3.12")]
#[case(SGB, "cancel-off-frequency", "T.018-4.5.7-cancel")]
#[case(AIS, "class-b", "Circ.1252-air")]
#[case("virtual-vhf", "seven-watts", "CFR.80-vhf-power")]
fn a_fault_fails_a_requirement_that_was_not_written_for_it(#[case] rig: &str, #[case] fault: &str, #[case] id: &str) {
    let desk = Desk::new();
    desk.run(&format!("run --rig {rig} --fault {fault} --req {id} --out out")).exits(1);
    assert_eq!(verdict_of(&desk.results("out"), &id.into()), "fail");
}

#[rstest]
#[case::the_coding_is_not_the_seals("no-country", "MSC.471-A.2.3.2")]
#[case::a_precondition("no-water-start", "MSC.471-A.2.3.1")]
fn a_fault_that_only_keeps_a_test_from_being_done_does_not_fail_it(#[case] fault: &str, #[case] id: &str) {
    Desk::new().run(&format!("run --rig {FGB} --fault {fault} --req {id}")).exits(3);
}

#[test]
fn a_check_after_given_is_a_precondition() {
    let (desk, run) = (Desk::new(), "run --rig virtual-epirb --features features --out out --fault low-deviation");
    let steps = |keyword: &str| {
        let check = format!("{keyword} the signal of a self-test burst meets its limits");
        desk.scenario(&["Given the unit is ready", &check, "Then it is coded as an EPIRB"]);
    };
    steps("Then");
    desk.run(run).exits(1);
    steps("Given");
    desk.run(run).exits(3).says("only a precondition");
    assert_eq!(desk.results("out")["scenarios"][0]["steps"][2]["verdict"], "not-run");
}

#[test]
fn what_is_called_up_but_takes_hours_is_named_and_changes_no_exit() {
    let desk = Desk::new();
    desk.run("run --rig virtual-epirb --req MSC.471-B.1 --fault forgets-position --out out").exits(0).says("in part");
    let results = desk.results("out");
    let row = each(&results["requirements"]).find(|row| row["id"] == "MSC.471-B.1").unwrap();
    assert!(row["coverage"] == "partial" && row["scenarios"].to_string().contains("kept for 4 hours"), "{row}");
}

#[test]
fn maintenance_needs_a_true_position() {
    let desk = Desk::new();
    variant(&desk, FGB, &[]);
    without(&desk, &["true_position"]);
    desk.run("run --rig rig.yaml --req Circ.1039 --fault wrong-position").exits(3).says("true_position");
}

#[rstest]
#[case::it_has_gnss(FGB, "installed: 2020-01-01", "invents-position", "T.001-4.5.5.1", 1)]
#[case::it_has_none(FGB, "installed: 2020-01-01\n  has_gnss: false", "invents-position", "T.001-4.5.5.1", 3)]
#[case(FGB, "submitted: 2021-12-01", "restless-fix", "T.001-4.5.5.4", 3)]
#[case(FGB, "submitted: 2021-12-02", "restless-fix", "T.001-4.5.5.4", 1)]
#[case(FGB, "submitted: 2009-01-01", "truncates-position", "T.001-A3.3.1", 3)]
#[case("virtual-mf-hf", "m493_edition: 13", "single-by-default", "M.493-attempt", 0)]
#[case("virtual-vhf", "m493_edition: 13", "four-calls", "M.493-attempt", 1)]
#[case("virtual-vhf", "m493_edition: 13", "no-pause", "M.493-A4.3.2.4.3", 3)]
#[case("virtual-vhf", "m493_edition: 13", "hides-position", "M.493-A1.15", 3)]
#[case("virtual-vhf", "m493_edition: 14", "hides-position", "M.493-A1.15", 1)]
#[case(AIS, "class: B", "class-b", "Circ.1252", 0)]
#[case(AIS, "class: B", "carrier-sense", "Circ.1252", 0)]
#[case::only_it_knows_whether_the_link_is_busy(AIS, "class: B", "busy-class-b", "Circ.1252-air", 3)]
#[case::of_class_a(AIS, "class: B", "moored", "Circ.1252-air", 1)]
fn a_unit_is_held_to_the_rules_of_its_date_and_class(
    #[case] rig: &str,
    #[case] line: &str,
    #[case] fault: &str,
    #[case] id: &str,
    #[case] exit: i32,
) {
    declaring(rig, line).run(&format!("run --rig rig.yaml --fault {fault} --req {id}")).exits(exit);
}

#[rstest]
#[case::drop("drop-height: 20", "drop-height: 19", "MSC.471-A.2.3.7", 4)]
#[case::load("vswr: 3", "vswr: 2.9", "T.001-2.3.7", 4)]
#[case::the_units_own_figure("release-bow: 2.9", "release-bow: 4.2", "MSC.471-A.2.6.3", 1)]
fn a_test_that_was_done_wrongly_is_an_error(#[case] old: &str, #[case] new: &str, #[case] id: &str, #[case] exit: i32) {
    let desk = Desk::new();
    desk.write("answers.yaml", crate::common::shipped("rigs/answers/virtual.yaml").replace(old, new));
    let ran = desk.run(&format!("run --rig {FGB} --answers answers.yaml --req {id}")).exits(exit);
    assert_eq!(ran.out.contains("do it again"), exit == 4, "{}", ran.out);
}

#[rstest]
#[case::too_brief("hold_s: 6", "silent-gnss-test", 3)]
#[case::it_may_send_nothing("hold_s: 12", "silent-gnss-test", 0)]
fn a_gnss_self_test_must_have_run(#[case] hold: &str, #[case] quirk: &str, #[case] exit: i32) {
    let desk = Desk::new();
    variant(&desk, FGB, &[("hold_s: 12", hold)]);
    desk.run(&format!("run --rig rig.yaml --req T.001-4.5.4-gnss --fault {quirk}")).exits(exit);
}

#[rstest]
#[case(FGB, "T.001-4.5.4-homer")]
#[case(SGB, "T.018-4.5.4.1")]
fn a_self_test_need_not_sweep_the_homer(#[case] rig: &str, #[case] id: &str) {
    Desk::new().run(&format!("run --rig {rig} --fault unswept-self-test --req {id}")).exits(0);
}

#[rstest]
fn every_document_that_a_scenario_cites_has_its_clauses(
    #[values("MSC.508", "M.540", "M.625", "Circ.1039", "Circ.1040", "Circ.1252", "CFR", "349", "A.694(17)", "M.1371")]
    name: &str,
) {
    assert!(each(&listed("clauses")).any(|clause| clause["document"].as_str().unwrap().contains(name)));
}
