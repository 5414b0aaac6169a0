//! What is concluded from hearing nothing.

use rstest::rstest;

use crate::common::Desk;
use crate::virtual_rigs::{variant, without};

const ARMED: &str = "Given the beacon is armed in its bracket";
const FLOATS: &str = "When it floats free";
const BURST: &str = "Then a distress burst is received within 2 minutes";
const SELF_TEST: &str = "When its self-test is started\n    Then a self-test burst is received";
const BRIEFLY: &str = "Then nothing is transmitted on 406 MHz for 30 seconds";
const LONG: &str = "Then nothing is transmitted on 406 MHz for 2 minutes";
const RUN: &str = "run --rig rig.yaml --features features --out out";

#[rstest]
#[case::broken(&[ARMED, FLOATS, LONG], 1, "Silence was expected, but the unit transmitted")]
#[case::ended_in_time(&[ARMED, FLOATS, BRIEFLY, BURST], 0, "Nothing unexpected on 406 MHz for 32 s")]
#[case::weighed(&[ARMED, FLOATS, BRIEFLY, BURST], 0, "dBc) would have been noticed")]
#[case::after_a_burst(&[ARMED, SELF_TEST, "When it is lifted out and kept dry", LONG], 0, "Nothing unexpected on 406 MHz for 2 min")]
#[case::unproven(&[ARMED, LONG], 3, "proves nothing")]
fn silence_counts_only_in_its_window_and_through_a_receiver_that_hears(
    #[case] steps: &[&str],
    #[case] exit: i32,
    #[case] said: &str,
) {
    let desk = Desk::new();
    variant(&desk, "virtual-epirb", &[]);
    desk.scenario(steps).run(RUN).exits(exit);
    assert!(desk.read("out/results.json").contains(said), "{}", desk.read("out/report.html"));
}

#[rstest]
#[case(&[ARMED, FLOATS, LONG], "not provably because of the unit")]
#[case(&[ARMED, FLOATS, BURST], "does not have the identity in the rig file")]
fn another_beacon_neither_passes_nor_fails_the_unit(#[case] steps: &[&str], #[case] said: &str) {
    let desk = Desk::new();
    variant(&desk, "virtual-epirb", &[]);
    desk.scenario(steps).run(&format!("{RUN} --fault wrong-label")).exits(3).says(said);
}

#[rstest]
#[case::a_self_test_shows_that_it_hears(&[], 1, "No distress burst came")]
#[case::it_may_be_deaf(&["self_test"], 3, "never heard through that receiver")]
fn a_missing_burst_is_the_units_fault_only_if_the_receiver_hears(
    #[case] lacking: &[&str],
    #[case] exit: i32,
    #[case] said: &str,
) {
    let desk = Desk::new();
    variant(&desk, "virtual-epirb", &[]);
    without(&desk, lacking);
    desk.scenario(&[ARMED, BURST]).run(RUN).exits(exit).says(said);
}
