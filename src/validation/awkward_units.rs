//! Units that are easy to misjudge. Each is stated in full, so that it does not depend on the draws of a seed.

use rstest::rstest;

use super::draw::Focus;
use super::{Case, Subject};
use crate::bench::ReceiverModel::{self, CrystalDongle, NoisyShip, TcxoDongle};
use crate::job::rigs;
use crate::operator::Answers;
use crate::sim::design::{Design, Manner};
use crate::sim::faults::{CLASS_A, FGB, Fault, HF, PLB, SGB, VHF};
use crate::sim::figures::Figure;
use crate::verdict::record::Run;
use crate::verdict::{Limits, Verdict};

fn run(requirement: &'static str, name: &'static str, model: ReceiverModel, design: Design) -> Run {
    let (subject, limits) = (&Subject::built_in(name).unwrap(), Limits::built_in());
    let (model, epoch) = (Some(model), chrono::DateTime::from_timestamp(1_800_000_000, 0).unwrap());
    let answers = Answers::parse(rigs::VIRTUAL_ANSWERS, "answers".as_ref()).unwrap();
    Case { number: 1, requirement, subject, model, design, epoch, focus: Focus::Nothing }.run(&limits, &answers)
}

fn unit(figure: Figure, value: f64, manner: Manner) -> Design {
    Design { exception: Some((figure, value)), manner, ..Design::default() }
}

#[rstest]
#[case(40.1, Verdict::Pass)]
#[case(43.1, Verdict::Fail)]
fn ais_power_is_judged_truly_through_a_plain_crystal(#[case] dbm: f64, #[case] expected: Verdict) {
    let run = run("Circ.1252-power", CLASS_A, CrystalDongle, unit(Figure::ShipDbm, dbm, Manner::Always));
    let read_dbm = run.scenarios[0].measurements[0].value;
    assert!(run.verdict == expected && (read_dbm - dbm).abs() < 0.1, "{:?} at {read_dbm}", run.verdict);
}

#[test]
fn the_ais_mask_and_ramps_are_measured_through_a_plain_crystal() {
    let run = run("M.1371-emission", FGB, CrystalDongle, Design::default());
    assert_eq!(run.verdict, Verdict::Pass, "{:?}", run.scenarios[0].reason);
}

/// The sweep's readings leave out each steady tone, so they would all pass.
#[rstest]
#[case(115.0, Verdict::Pass)]
#[case(225.0, Verdict::Inconclusive)]
fn a_homer_that_holds_its_tone_for_longer_than_a_letter_does_not_pass(#[case] dot_ms: f64, #[case] expected: Verdict) {
    let run = run("PLB-homer", PLB, ReceiverModel::Ideal, unit(Figure::MorseDotMs, dot_ms, Manner::Always));
    let is_named = run.scenarios[0].reason.as_ref().is_some_and(|reason| reason.contains("tone was steady"));
    assert_eq!((run.scenarios[0].verdict, is_named), (expected, expected != Verdict::Pass));
}

/// The spur is a burst with no modulation.
#[test]
fn a_beacon_with_a_faint_spur_is_heard() {
    let run = run("T.001-4.5.4-homer", FGB, TcxoDongle, unit(Figure::SpurDbc, -50.0, Manner::Always));
    assert_eq!(run.verdict, Verdict::Pass, "{:?}", run.scenarios[0].reason);
}

/// Any one of the messages may give way to 406 MHz.
#[rstest]
fn one_slow_ramp_in_a_burst_is_found(#[values(0, 1, 2, 3, 4, 5, 6, 7)] first: usize) {
    let design = unit(Figure::AisRampMs, 1.14, Manner::Rarely { one_in: 8, first });
    let run = run("M.1371-emission", SGB, TcxoDongle, design);
    assert!(run.verdict != Verdict::Pass && run.scenarios[0].reason.as_ref().unwrap().contains(" ms"));
}

/// The first burst on each channel is sound.
#[test]
fn a_slow_fall_late_in_the_ais_cycle_is_found() {
    let run = run(
        "M.1371-emission",
        FGB,
        ReceiverModel::Ideal,
        unit(Figure::AisRampMs, 0.95, Manner::Late { after_s: 300.0 }),
    );
    assert!(run.verdict == Verdict::Fail && run.scenarios[0].reason.as_ref().unwrap().contains("Power fall"));
}

#[rstest]
#[case("M.493-A1.8.1.2", 23.42, Verdict::Fail)]
#[case("M.493-A1.8.1.2", 23.5, Verdict::Pass)]
#[case("M.493-position-age", 23.58, Verdict::Fail)]
fn a_position_is_kept_for_its_whole_time(#[case] id: &'static str, #[case] hours: f64, #[case] expected: Verdict) {
    assert_eq!(run(id, VHF, ReceiverModel::Ideal, unit(Figure::RadioKeptH, hours, Manner::Always)).verdict, expected);
}

#[test]
fn a_second_burst_in_a_self_test_is_judged_too() {
    let mut design = unit(Figure::FgbCarrierHz, 1500.0, Manner::Rarely { one_in: 2, first: 1 });
    design.figures[Figure::SelfTestBursts as usize] = 2.0;
    let run = run("Circ.1039", FGB, ReceiverModel::Ideal, design);
    assert!(run.scenarios[0].reason.as_ref().unwrap().contains("Carrier frequency"), "{:?}", run.scenarios[0].reason);
}

#[rstest]
#[case::rare(55.7, Manner::Rarely { one_in: 20, first: 7 }, false)]
#[case::late(55.7, Manner::Late { after_s: 150.0 }, false)]
#[case::good(54.0, Manner::Always, true)]
fn a_homers_mean_does_not_hide_pulses_just_outside(#[case] percent: f64, #[case] manner: Manner, #[case] passes: bool) {
    let run = run("MSC.471-B.4.2", FGB, NoisyShip, unit(Figure::AudioDutyPercent, percent, manner));
    let duty = run.scenarios[0].measurements.iter().find(|one| one.name == "audio_duty_percent").unwrap();
    assert_eq!(duty.verdict == Verdict::Pass, passes, "{duty:?}");
}

/// The source is 2350 Hz high, so within 1500 Hz of this radio's carrier, and too far out for the radio to hear.
#[test]
fn a_source_that_is_only_near_the_radios_carrier_fails_no_radio() {
    let run = run("M.493-test-call", VHF, CrystalDongle, unit(Figure::VhfCarrierHz, 1000.0, Manner::Always));
    let reason = run.scenarios[1].reason.as_ref().unwrap();
    assert!(run.verdict == Verdict::Inconclusive && reason.contains("from the radio's own carrier"), "{reason}");
}

#[rstest]
fn a_test_call_must_be_answered_in_30_s(
    #[values(VHF, HF)] rig: &'static str,
    #[values((29.0, Verdict::Pass), (31.0, Verdict::Fail))] case: (f64, Verdict),
) {
    let run = run("M.493-test-call", rig, ReceiverModel::Ideal, unit(Figure::AnswerDelayS, case.0, Manner::Always));
    assert_eq!(run.verdict, case.1, "{:?}", run.scenarios[1].reason);
}

#[test]
fn a_low_carrier_does_not_undo_a_cancellation_that_is_high() {
    let mut design = Design::shipped(Some(Fault::CancelOffFrequency));
    design.figures[Figure::SgbCarrierHz as usize] = -600.0;
    assert_eq!(run("T.018-4.5.7-cancel", SGB, ReceiverModel::Ideal, design).verdict, Verdict::Fail);
}

#[test]
fn a_single_call_does_not_undo_a_missing_expansion() {
    let design = Design { ways: [Fault::OneExpansion, Fault::OneCall].into_iter().collect(), ..Design::default() };
    assert_eq!(run("M.493-alert", HF, ReceiverModel::Ideal, design).verdict, Verdict::Fail);
}
