//! The programs that the rig starts, and what they start in turn.

use rstest::rstest;

use crate::common::Desk;
use crate::mock::{Served, eventually, start};

const CALL: [&str; 2] = ["When the coast station sends it a test call", "Then the operator confirms \"seen\": Seen?"];

fn with_source(desk: &Desk, kind: &str, command: &str) {
    let source = format!("dsc_source: {{ command: {command}, format: cs8, sample_rate: 48000 }}");
    desk.write(
        "rig.yaml",
        format!("format: 1\nunit: {{ kind: {kind}, mmsi: \"235123456\" }}\n{source}\n{}", receiver()),
    );
}

fn receiver() -> String {
    let address = crate::mock::rtl_tcp(240_000.0, None);
    format!("receivers: {{ main: {{ rtl_tcp: {{ address: \"{address}\", sample_rate: 240000 }} }} }}\n")
}

/// Whether the process whose number is in a file still runs. One that only waits to be collected does not.
fn runs(desk: &Desk, file: &str) -> bool {
    let state = std::process::Command::new("ps").args(["-o", "stat=", "-p", desk.read(file).trim()]).output().unwrap();
    !state.stdout.is_empty() && !state.stdout.contains(&b'Z')
}

#[rstest]
fn a_sources_children_end_with_the_run(#[values("INT", "KILL")] signal: &str) {
    let desk = Desk::new();
    let script = "(trap 'touch asked; exit' TERM; sleep 90 & wait) &\n\
                  trap '' TERM\nsleep 90 &\necho $! > deaf.partial; sleep 0.5; mv deaf.partial deaf\nwait\n";
    with_source(desk.write("send.sh", script).scenario(&CALL), "vhf-dsc", "[sh, send.sh]");
    let mut run = start(&desk, "run --rig rig.yaml --features features");
    eventually(|| desk.path("deaf").exists());
    assert!(runs(&desk, "deaf"));
    run.signal(signal);
    run.finish();
    eventually(|| desk.path("asked").exists() && !runs(&desk, "deaf"));
}

#[test]
fn a_receivers_children_end_with_it() {
    let desk = Desk::new();
    let program = "{ command: [sh, -c, \"sleep 90 & echo $! > child; wait\", \"{centre_hz}\", \"{sample_rate}\"], sample_rate: 240000, format: cu8 }";
    desk.write(
        "rig.yaml",
        format!("format: 1\nunit: {{ kind: vhf-dsc }}\nreceivers: {{ a: {{ program: {program} }} }}\n"),
    );
    desk.run("check --rig rig.yaml").exits(4).says("stalled");
    assert!(!runs(&desk, "child"));
}

#[test]
fn check_finds_a_source_that_is_not_installed_without_starting_one_that_is() {
    let desk = Desk::new();
    with_source(&desk, "vhf-dsc", "[no-such-transmitter]");
    desk.run("check --rig rig.yaml").exits(4).says("cannot start the program no-such-transmitter");
    with_source(&desk, "vhf-dsc", "[touch, started]");
    desk.run("check --rig rig.yaml").exits(0);
    assert!(!desk.path("started").exists());
}

#[rstest]
#[case::fails("echo no device >&2; exit 1", 4)]
#[case::hides_its_failure("echo no device >&2", 3)]
fn a_navtex_receiver_is_not_blamed_for_its_source(#[case] script: &str, #[case] exit: i32) {
    let served = Served::new("virtual-navtex", "");
    let text = served.desk.read("served.yaml");
    let command = text.lines().find(|line| line.contains("--inject")).unwrap();
    served.edit(command, &format!("  command: [sh, -c, \"{script}\"]"));
    served.desk.scenario(&["Given the radio is on and ready", "Then a search and rescue message raises its alarm"]);
    served.desk.run("run --rig served.yaml --contained --features features").exits(exit).says("no device");
}

#[rstest]
#[case::beacon("epirb")]
#[case::sart("ais-sart")]
fn nothing_is_sent_on_another_services_frequency_without_containment(#[case] kind: &str) {
    let desk = Desk::new();
    with_source(desk.scenario(&CALL), kind, "[touch, sent]");
    desk.run("run --rig rig.yaml --features features").exits(3).says("no containment is declared");
    assert!(!desk.path("sent").exists());
}
