//! Shipped scenarios against `simulate`.

use rstest::rstest;

use crate::common::{current_answers, each, shipped};
use crate::mock::{Served, eventually, free_address, socat, start};

#[test]
fn a_beacons_self_test_passes_through_serial_and_rtl_tcp() {
    let served = Served::new("virtual-epirb", "");
    served.desk.run("run --rig served.yaml --contained --req MSC.471-A.5.2.3 --out out").exits(0);
    assert_eq!(
        served.switches.lines(),
        ["power on", "self_test on", "self_test off", "self_test on", "self_test off", "power off"]
    );
    assert_eq!(served.desk.results("out")["simulated"], true);
    served.desk.run("replay out --out again").exits(0);
}

#[test]
fn two_scenarios_share_one_activation_in_real_time() {
    let served = Served::new("virtual-epirb-sgb", "");
    let selection = "--req MSC.471-A.2.3.16 --req T.018-2.3.1.2";
    served.desk.run(&format!("run --rig served.yaml --contained {selection} --out out")).exits(0).says("2 passed");
    let lines = served.switches.lines();
    assert!(
        lines.iter().filter(|line| *line == "activate on").count() == 1 && lines.contains(&"power off".into()),
        "{lines:?}"
    );
    served.desk.run("replay out --out again").exits(0).says("Every verdict is the stored one");
}

/// A bench with only the three relays of the interface's example.
#[rstest]
#[ignore = "slow"]
#[case::slow_good("MSC.514-hold", "", 0)]
#[ignore = "slow"]
#[case::slow_faulty("MSC.514-hold", "--fault short-hold", 1)]
#[case("MSC.514-two-actions", "", 0)]
fn the_distress_button_is_judged_unattended(#[case] id: &str, #[case] fault: &str, #[case] exit: i32) {
    let served = Served::new("virtual-vhf", fault);
    let text = served.desk.read("served.yaml");
    let is_kept = |line: &&str| {
        !["voice:", "test_call:", "self_cancel:", "switch_off:"].iter().any(|role| line.trim().starts_with(role))
    };
    let rig: Vec<&str> = text.lines().take_while(|line| *line != "nmea:").filter(is_kept).collect();
    served.desk.write("three.yaml", rig.join("\n") + "\n  self_cancel: operator\n");
    served.desk.run(&format!("run --rig three.yaml --contained --req {id}")).exits(exit);
    served.desk.run("run --rig three.yaml --contained --req M.493-self-cancel").exits(3).says("no terminal");
}

#[rstest]
fn the_coast_station_is_heard_and_reported(#[values("virtual-vhf", "virtual-mf-hf")] rig: &str) {
    let served = Served::new(rig, "");
    let steps = [
        "Given the radio is on and ready",
        "And it is tuned to its calling channel, if it can be",
        "When another ship's relay is sent to it",
        "Then it reports that relay on its NMEA port within 10 seconds",
        "When the coast station sends it a test call",
        "Then it answers the test call within 10 seconds",
    ];
    served.desk.scenario(&steps).run("run --rig served.yaml --contained --features features --out out").exits(0);
    assert!(served.desk.read("out/evidence/nmea.log").contains("DSE,1,1,A"));
}

/// The whole example ship takes half an hour in real time, so this is the three units that are at fault.
#[test]
#[ignore = "slow"]
fn slow_a_ships_deficiencies_are_found_through_the_real_drivers() {
    let faults = "--fault wrong-name --fault 2-khz-off@portable-2 --fault swapped@ais-sart-2";
    let served = Served::of_text(&shipped("rigs/virtual-ship.yaml").replace("  start_up_s: 3\n", ""), faults);
    served.desk.write("ship.yaml", shipped("rigs/ships/example.yaml")).write("answers.yaml", current_answers("ship"));
    let items = "--item ais --item portable-2 --item ais-sart-2";
    let ran =
        served.desk.run(&format!("survey --rig served.yaml --ship ship.yaml --answers answers.yaml {items}")).exits(1);
    ran.says("Deficiency, AIS: It sends the name as FORMER NAME")
        .says("Deficiency, Portable VHF 2: ")
        .says("Deficiency, AIS-SART 2: It sends 970007654")
        .says("The ship is virtual");
}

#[test]
fn a_file_of_answers_attests_a_condition_but_no_measurement_is_credited_to_it() {
    let served = Served::new("virtual-epirb", "");
    let ran = served.desk.run("run --rig served.yaml --contained --req MSC.471-A.2.5.1 --out out");
    ran.exits(3).says("only a file of answers says that \"cold-soak\" was applied");
    assert!(each(&served.desk.results("out")["scenarios"]).all(|scenario| scenario["verdict"] == "not-run"));
    assert!(!served.switches.lines().contains(&"water on".into()));
    served.desk.run("replay out --out again").exits(3).says("Every verdict is the stored one");
    served.desk.run("check --rig served.yaml --req MSC.471-A.2.5.1").exits(0).says("Can run with an operator (2)");
    served
        .desk
        .scenario(&[
            "When the operator applies \"drop\": Drop it.",
            "Then the operator confirms \"undamaged-by-drop\": Whole?",
        ])
        .run("run --rig served.yaml --contained --features features")
        .exits(0);
}

#[test]
fn check_starts_nothing_and_says_what_could_run() {
    let served = Served::new("virtual-vhf", "");
    served
        .desk
        .run("check --rig served.yaml")
        .exits(0)
        .says("gets at most -36 dBm")
        .says("Can run unattended")
        .says("Can run with an operator");
    served
        .edit("attenuation_db: 80", "attenuation_db: 20")
        .desk
        .run("check --rig served.yaml")
        .exits(2)
        .says("destroy");
    served.desk.run("run --rig served.yaml --contained").exits(2).says("destroy");
    assert_eq!(served.switches.lines(), [""; 0]);
}

#[test]
fn monitor_prints_what_it_hears() {
    let served = Served::new("virtual-epirb", "");
    let mut monitor = start(&served.desk, "monitor --rig served.yaml --json --signal 406");
    let events = crate::mock::Log::of(monitor.child().stdout.take().unwrap());

    let mut board = std::fs::File::options().write(true).open(served.setting("lcus: { port: ")).unwrap();
    // Power on, and a press of the self-test control.
    let [power, self_test] = ["power", "self_test"].map(|role| served.channel_of(role));
    for (channel, state) in [(power, 1), (self_test, 1), (self_test, 0)] {
        std::io::Write::write_all(&mut board, &[0xA0, channel, state, 0xA0 + channel + state]).unwrap();
        std::thread::sleep(std::time::Duration::from_secs(3));
    }

    eventually(|| events.lines().iter().any(|line| line.contains("\"id\":\"1D643C4800FFBFF\"")));
    served.desk.run("safe --rig served.yaml").exits(0);
    monitor.signal("INT");
    monitor.finish().exits(0);
}

#[test]
#[ignore = "needs socat"]
fn relays_and_nmea_work_behind_a_serial_server_and_over_udp() {
    let served = Served::new("virtual-vhf", "");
    let ([relays, nmea], [relay_port, nmea_port]) =
        ([free_address(), free_address()], ["lcus: { port: ", "serial: { port: "].map(|key| served.setting(key)));
    let bridge = |kind: &str, address: &str, port: &str| {
        socat(
            &served.desk,
            &format!("{kind}-LISTEN:{},bind=127.0.0.1,reuseaddr,fork", address.split(':').nth(1).unwrap()),
            &format!("{port},raw,echo=0"),
        )
    };
    let _bridges =
        [bridge("TCP", &relays, &relay_port), bridge("TCP", &nmea, &nmea_port), bridge("UDP", &nmea, &nmea_port)];
    served.edit(&format!("port: {relay_port}"), &format!("address: \"{relays}\""));
    let steps = [
        "Given the radio is on and ready",
        "And it is fed the position \"10 20.5 S 030 40.5 W\"",
        "When a distress alert is sent",
        "Then a distress alert is received within 20 seconds",
        "And the alert carries the position and time that were fed",
    ];
    let links = [
        format!("serial: {{ port: {nmea_port}, baud: 4800 }}"),
        format!("tcp: {{ address: \"{nmea}\" }}"),
        format!("udp: {{ listen: \"{}\", send: \"{nmea}\" }}", free_address()),
    ];
    std::thread::sleep(std::time::Duration::from_secs(1));
    for pair in links.windows(2) {
        served
            .edit(&pair[0], &pair[1])
            .desk
            .scenario(&steps)
            .run("run --rig served.yaml --contained --features features")
            .exits(0);
    }
}
