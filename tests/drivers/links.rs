//! A radio's own NMEA port, and the rig's DSC source.

use rstest::rstest;

use crate::mock::{Served, start};

const RUN: &str = "run --rig served.yaml --contained --features features --out out";

#[test]
fn a_port_that_comes_with_the_power_is_waited_for() {
    let served = Served::new("virtual-vhf", "");
    let port = served.setting("serial: { port: ");
    served.edit(&format!("port: {port},"), "port: usb-radio,");
    served.desk.run("check --rig served.yaml").exits(0).says("not there with the radio off");
    let steps = [
        "Given the radio is on and ready",
        "And it is fed the position \"10 20.5 S 030 40.5 W\"",
        "When a distress alert is sent",
        "Then a distress alert is received within 20 seconds",
        "And the alert carries the position and time that were fed",
    ];
    let run = start(served.desk.scenario(&steps), RUN);
    served.switches.wait_for("power on");
    // Later than the radio's start-up time, so that the feed has to wait for it.
    std::thread::sleep(std::time::Duration::from_secs(5));
    std::os::unix::fs::symlink(port, served.desk.path("usb-radio")).unwrap();
    run.finish().exits(0);
}

#[test]
fn a_port_that_never_comes_is_an_error() {
    let served = Served::new("virtual-vhf", "");
    served.edit(&format!("port: {},", served.setting("serial: { port: ")), "port: usb-radio,");
    let steps = ["Given the radio is on and ready", "And it is fed a track at 3 knots", "Then the attempt is complete"];
    served.desk.scenario(&steps).run(RUN).exits(4).says("cannot open usb-radio");
}

/// The source is 3 kHz high, and the radio does not hear it there.
#[rstest]
#[case::corrected(true, "", 0, "Hz out on channel 70, and was corrected")]
#[case::corrected_and_the_radio_is_at_fault(true, "--fault no-test-answer", 1, "No test acknowledgement")]
#[case::no_receiver_can_tell(false, "", 3, "DSC source")]
fn a_source_that_is_off_frequency_is_never_the_radios_fault(
    #[case] has_reference: bool,
    #[case] fault: &str,
    #[case] exit: i32,
    #[case] said: &str,
) {
    let served = Served::new("virtual-vhf", fault);
    let shifted = r#"command: ["sh", "-c", "exec \"$0\" $1 $2 $3 $4 $(($5 + 3000))", "#;
    served.edit("command: [", shifted);
    if !has_reference {
        served.edit("    reference_ppm: 0.01\n", "");
    }
    let steps = [
        "Given the radio is on and ready",
        "When the coast station sends it a test call",
        "Then it answers the test call within 5 seconds",
    ];
    served.desk.scenario(&steps).run(RUN).exits(exit).says(said);
}
