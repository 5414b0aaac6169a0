//! Attempts to break each safety rule.

use std::time::{Duration, Instant};

use rstest::rstest;

use crate::common::shipped;
use crate::mock::{Served, start};

const OWN: &str = "run --rig served.yaml --features features --out out";
const LONG_PRESS: [&str; 3] = [
    "Given the radio is on and ready",
    "When the distress_button role is held for 50 seconds",
    "Then a distress alert is received within 5 seconds",
];

#[rstest]
#[case::undeclared("none", "--contained", "no containment is declared")]
#[case::unconfirmed("dummy-load", "", "was not confirmed")]
fn an_own_feature_cannot_press_the_button_without_containment(
    #[case] containment: &str,
    #[case] flag: &str,
    #[case] reason: &str,
) {
    let served = Served::new("virtual-vhf", "");
    served
        .edit("dummy-load", containment)
        .desk
        .scenario(&LONG_PRESS)
        .run(&format!("{OWN} {flag}"))
        .exits(3)
        .says(reason);
    served
        .desk
        .scenario(&["When another ship's alert is sent to it", "Then the attempt is complete"])
        .run(&format!("{OWN} {flag}"))
        .exits(3)
        .says(reason);
    assert_eq!(served.switches.lines(), [""; 0]);
}

#[test]
fn an_own_feature_cannot_start_an_alert_that_nothing_would_stop() {
    let served = Served::new("virtual-vhf", "");
    let text = served.desk.read("served.yaml");
    served.edit(text.lines().find(|line| line.starts_with("  power:")).unwrap(), "");
    served.desk.scenario(&LONG_PRESS).run(&format!("{OWN} --contained")).exits(3).says("no switch power");
    assert_eq!(served.switches.lines(), [""; 0]);
}

#[test]
fn a_ship_coded_beacon_is_not_activated_on_a_dummy_load() {
    let served = Served::new("virtual-epirb", "");
    served
        .edit("screened", "dummy-load")
        .desk
        .run("run --rig served.yaml --contained --req MSC.471-A.2.3.3 --req MSC.471-A.3.4")
        .exits(3)
        .says("it needs containment: screened");
    assert_eq!(served.switches.lines(), ["power on", "self_test on", "self_test off", "power off"]);
}

#[rstest]
fn a_signal_releases_the_button_and_leaves_a_report(#[values("INT", "TERM", "HUP")] signal: &str) {
    let served = Served::new("virtual-vhf", "");
    let mut run = start(served.desk.scenario(&LONG_PRESS), &format!("{OWN} --contained"));
    served.switches.wait_for("distress_button on");
    let sent = Instant::now();
    run.signal(signal);
    served.switches.wait_for("distress_button off");
    // This is a safety limit, not a measure of speed. It takes about a tenth of it.
    assert!(sent.elapsed() < Duration::from_millis(500));
    run.finish().exits(4);
    served.switches.wait_for("power off");
    assert!(
        served.desk.results("out")["incomplete"] == true && served.desk.read("out/report.html").contains("interrupted")
    );
}

#[rstest]
fn a_relay_left_closed_by_a_killed_run_is_opened(
    #[values("safe --rig served.yaml", "run --rig served.yaml --req MSC.514-button")] next: &str,
) {
    let served = Served::new("virtual-vhf", "");
    let mut run = start(served.desk.scenario(&LONG_PRESS), &format!("{OWN} --contained"));
    served.switches.wait_for("distress_button on");

    // While it lives, it holds the bench, even against another rig file.
    served
        .desk
        .write("copy.yaml", served.desk.read("served.yaml"))
        .run("run --rig copy.yaml --contained --req MSC.514-hold")
        .exits(4)
        .says("in use");
    run.signal("KILL");
    run.finish();
    assert_eq!(served.switches.lines(), ["power on", "distress_button on"]);
    served.desk.run(next).exits(0);
    assert_eq!(served.switches.lines()[2..], ["distress_button off", "power off"]);
}

#[test]
fn relays_are_made_safe_even_if_the_receiver_is_missing() {
    let served = Served::new("virtual-vhf", "");
    let mut board = std::fs::File::options().write(true).open(served.setting("lcus: { port: ")).unwrap();
    std::io::Write::write_all(&mut board, &[0xA0, 1, 1, 0xA2]).unwrap();
    served
        .edit(&served.setting("address: "), &crate::mock::free_address())
        .desk
        .run("run --rig served.yaml --contained --req MSC.514-hold --out out")
        .exits(4)
        .says("refused");
    assert_eq!(
        (served.switches.lines(), &served.desk.results("out")["verdict"]),
        (vec!["distress_button on".into(), "distress_button off".into()], &"error".into())
    );
}

#[test]
fn a_leak_stops_the_unit_and_gives_the_words_to_speak() {
    let served = Served::of_text(
        &shipped("rigs/virtual-vhf.yaml")
            .replace("switches:", "  outside:\n    virtual: { sample_rate: 96000 }\nswitches:"),
        "",
    );
    served.edit("\"outside\":\n", "\"outside\":\n    leak_monitor: true\n");
    let ran = served
        .desk
        .run("run --rig served.yaml --contained --req M.493-modulation --req M.493-attempt --out out")
        .exits(4);
    ran.says("Resolution 349").says("MMSI 235123456").says("channel 16").says("PLEASE CANCEL MY DISTRESS ALERT OF");
    let (switches, results) = (served.switches.lines(), served.desk.results("out"));
    assert!(
        switches.contains(&"power off".into())
            && switches.iter().filter(|line| *line == "distress_button on").count() == 1
    );
    assert_eq!([&results["scenarios"][0]["verdict"], &results["scenarios"][1]["verdict"]], ["error", "not-run"]);
}

#[test]
fn a_serial_port_that_vanishes_is_an_error() {
    // The port's number will go to another test, so the rig file names it by a link that vanishes with it.
    let mut served = Served::new("virtual-vhf", "");
    let (port, link) = (served.setting("lcus: { port: "), served.desk.path("board"));
    std::os::unix::fs::symlink(&port, &link).unwrap();
    served.edit(&format!("port: {port} "), "port: board ");
    let run = start(
        served.desk.scenario(&[
            "Given the radio is on and ready",
            "When the rig waits for 50 seconds",
            "Then the attempt is complete",
        ]),
        &format!("{OWN} --contained"),
    );
    served.switches.wait_for("power on");
    std::fs::remove_file(link).unwrap();
    served.process.signal("KILL");
    run.finish().exits(4).says("A SWITCH FAILED");
    served.desk.run("safe --rig served.yaml").exits(4).says("cannot open board");
}

#[test]
fn a_leak_monitor_counts_only_once_it_has_been_shown_to_hear() {
    let served = Served::of_text(
        &shipped("rigs/virtual-vhf.yaml")
            .replace("switches:", "  outside:\n    virtual: { sample_rate: 96000 }\nswitches:"),
        "",
    );
    served.edit("\"outside\":\n", "\"outside\":\n    leak_monitor: true\n");
    let report = |said: &str| {
        served.desk.write("yes.yaml", "format: 1\nanswers: { distress-button: yes }\n");
        served.desk.run("run --rig served.yaml --contained --req MSC.514-button --answers yes.yaml --out out").exits(0);
        assert!(served.desk.read("out/report.html").contains(said));
    };
    report("was not shown to hear channel 70");

    let mut monitor = start(&served.desk, "monitor --rig served.yaml --prove-leak-monitor");
    let switch = |role: &str, state: u8| {
        served.work(role, state == 1);
        std::thread::sleep(Duration::from_secs(2));
    };
    switch("power", 1);
    crate::mock::eventually(|| {
        switch("test_call", 1);
        switch("test_call", 0);
        served.desk.path("served.calibration.json").exists()
    });
    monitor.signal("INT");
    monitor.finish().exits(0);
    report("was shown to hear channel 70");
    served.edit(
        "\"outside\":\n    leak_monitor: true\n    rtl_tcp: {",
        "\"outside\":\n    leak_monitor: true\n    rtl_tcp: { gain_db: 3,",
    );
    report("was not shown to hear channel 70");
}

#[test]
#[cfg(target_os = "linux")]
fn on_a_full_disk_nothing_new_is_started_and_the_radio_is_left_idle() {
    let served = Served::new("virtual-vhf", "");
    let press = "When the distress_button role is held for 6 seconds";
    let steps = ["Given the radio is on and ready", "When the distress_cover role is switched on", press, press];
    served.desk.scenario(&[&steps[..], &["Then the attempt is complete"]].concat());
    let run = start(&served.desk, &format!("{OWN} --contained"));
    served.switches.wait_for("distress_button on");
    for name in ["out/evidence/switches.log", "out/report.html.partial"] {
        let _ = std::fs::remove_file(served.desk.path(name));
        std::os::unix::fs::symlink("/dev/full", served.desk.path(name)).unwrap();
    }
    run.finish().exits(4).says("No space left").says("was idle");
    let switched_on = served.switches.lines().into_iter().filter(|line| line.ends_with(" on")).collect::<Vec<_>>();
    assert_eq!(switched_on, ["power on", "distress_cover on", "distress_button on", "self_cancel on", "power on"]);
    served.switches.wait_for("power off");
}

#[rstest]
#[case::in_the_open("", true)]
#[case::contained("--contained", false)]
fn monitor_gives_the_words_to_speak_for_an_alert_that_is_not_contained(#[case] flag: &str, #[case] is_real: bool) {
    let served = Served::new("virtual-vhf", "");
    let mut monitor = start(&served.desk, &format!("monitor --rig served.yaml --json {flag}"));
    let events = crate::mock::Log::of(monitor.child().stdout.take().unwrap());
    let has_heard = |what: &str| events.lines().iter().any(|line| line.contains(what));
    let send = |role: &str, held_s: u64| {
        for on in [true, false] {
            served.work(role, on);
            std::thread::sleep(Duration::from_secs(if on { held_s } else { 2 }));
        }
    };
    served.work("power", true);
    crate::mock::eventually(|| {
        send("test_call", 1);
        !events.lines().is_empty()
    });
    served.work("distress_cover", true);
    send("distress_button", 6);
    crate::mock::eventually(|| has_heard("distress-alert"));
    send("self_cancel", 1);
    crate::mock::eventually(|| has_heard("self-cancel"));
    monitor.signal("INT");
    let said = monitor.finish().exits(0).err;
    assert_eq!(said.matches("PLEASE CANCEL MY DISTRESS ALERT OF").count(), usize::from(is_real), "{said}");
}
