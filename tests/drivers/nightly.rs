//! A maker's desk: a console in place of relays, a script in place of a person, and NMEA 2000.

use std::process::{Command, Stdio};

use rstest::rstest;
use serde_json::Value;

use crate::common::{Desk, Ran, each, program, shipped};
use crate::mock::{Log, Running, Served, free_address};

const RUN: &str = "run --rig served.yaml --contained --unattended --out out";
const LONG_PRESS: [&str; 4] = [
    "Given the radio is on and ready",
    "And the distress button can be reached",
    "When the distress button is held for 8 seconds",
    "Then a distress attempt is received within 1 minute",
];

fn desk(options: &str) -> Served {
    Served::new("virtual-vhf", &format!("--console {options}"))
}

/// The guide's job, on the scenarios that have these words in their titles.
fn night(desk: &Desk, build: &str, titles: &[&str]) -> Ran {
    let _ = std::os::unix::fs::symlink(program(), desk.path("gmdss-rig"));
    let path = format!("{}:{}", desk.path("").display(), std::env::var("PATH").unwrap());
    let mut job = Command::new("sh");
    job.args(["-c", &shipped("examples/nightly/job.sh"), "job", "served.yaml", build]);
    job.args(titles.iter().flat_map(|title| ["--scenario", title]));
    job.current_dir(desk.path("")).env("PATH", path).stdin(Stdio::null()).output().unwrap().into()
}

#[rstest]
fn the_guides_job_passes_with_one_relay_and_no_person(#[values("yacht-devices", "slcan")] gateway: &str) {
    let served = desk(&format!("--nmea2000 {gateway}"));
    let titles = ["alert is reported over NMEA", "position in the south-west", "class D or E", "distinct and covered"];
    night(&served.desk, "1.0", &titles).exits(0).says("3 passed").says("it needs a person").says("power: off");
    assert!(!served.desk.read("nightly/1.0/results.json").contains("has this key"));
    let page = served.desk.read("nightly/1.0/report.html");
    assert!(page.contains("A script answered") && served.desk.read("nightly/1.0/evidence/console.log").contains("OK"));
    served.desk.run("replay nightly/1.0 --out again").exits(0).says("Every verdict is the stored one");
}

#[test]
fn the_guides_script_leaves_no_measured_requirement_to_a_person() {
    let served = desk("--nmea2000");
    let outlook = served.desk.run("check --rig served.yaml").exits(0).out;
    let (unattended, rest) = outlook.split_once("Can run with an operator").unwrap();
    let requirements = served.desk.run("list requirements --json").events().remove(0);
    let measured = each(&requirements)
        .filter(|one| one["method"] == "measured")
        .map(|one| format!("  {} ", one["id"].as_str().unwrap()));
    assert!(measured.clone().filter(|id| unattended.contains(id)).count() > 30, "{outlook}");
    assert_eq!(measured.filter(|id| rest.contains(id) && !unattended.contains(id)).collect::<Vec<_>>(), [""; 0]);
    assert!(rest.contains("a button that is down at power-up"), "{outlook}");
}

#[test]
fn the_junit_file_alone_says_why_a_night_failed() {
    let served = desk("--nmea2000 --fault short-hold");
    night(&served.desk, "1.1", &["must be held for 3 seconds"]).exits(1);
    let junit = served.desk.read("nightly/1.1/junit.xml");
    let body = junit.split("<failure").nth(1).unwrap().split_once('>').unwrap().1;
    assert!(["Shortest hold", "at least 3 s", "key distress down"].iter().all(|text| body.contains(text)), "{junit}");
}

/// The radio would send its alert 3 s after the key went down.
#[rstest]
#[case::hang("hangs", 4, "did not answer")]
#[case::crash("hard-fault", 1, "HardFault at")]
fn firmware_that_stops_with_the_key_down_loses_its_power(#[case] fault: &str, #[case] exit: i32, #[case] why: &str) {
    let served = desk(&format!("--fault {fault}"));
    served.desk.scenario(&LONG_PRESS).run(&format!("{RUN} --features features")).exits(exit).says(why);
    let after: Vec<_> = served.switches.lines().into_iter().skip_while(|line| line != "distress_button on").collect();
    assert_eq!(after[1], "power off", "{after:?}");
    assert!(!served.desk.read("out/results.json").contains("distress-alert"));
}

#[test]
fn a_crash_before_the_first_scenario_fails_the_run() {
    let served = desk("--fault crashes-once");
    served.desk.scenario(&LONG_PRESS).run(&format!("{RUN} --features features")).exits(1).says("HardFault at");
    let results = served.desk.results("out");
    assert_eq!(each(&results["scenarios"]).map(|one| &one["verdict"]).collect::<Vec<_>>(), ["fail", "pass"]);
}

#[test]
fn a_dead_unit_ends_the_run_in_its_first_scenario() {
    let served = desk("--fault dead");
    served.desk.run(RUN).exits(4).says("no sign of life");
    let verdicts: Vec<Value> =
        each(&served.desk.results("out")["scenarios"]).map(|one| one["verdict"].clone()).collect();
    assert!(verdicts.len() > 40 && verdicts[0] == "error" && verdicts[1..].iter().all(|verdict| verdict == "not-run"));
}

/// It has a program for a role of its own, one that flashes the unit, and a limit of its own.
fn makers_own(flash: &str, high_v: f64) -> Served {
    let served = desk("");
    let jig = "  jig: { program: { channels: { 1: { on: [sh, jig, \"on; x\"], off: [sh, jig, off] } } } }";
    let wiring = format!("{jig}\nswitches:\n  backlight: {{ board: jig, channel: 1 }}\n");
    served.edit("switches:\n", &wiring).edit("boards:", "prepare: [sh, flash]\nlimits: limits.yaml\nboards:");
    let limit = format!("desk.supply_v: {{ label: Supply, unit: V, high: {high_v}, source: Works standard }}");
    served.desk.write("jig", "echo \"$1\" >> jig.log").write("flash", flash);
    served.desk.write("limits.yaml", format!("format: 1\nlimits:\n  {limit}\n")).scenario(&[
        "Given the radio is on and ready",
        "When the backlight role is held for 1 second",
        "And the console is sent \"supply\"",
        "Then the console prints \"supply =\" within 2 seconds",
        "And the number after \"supply\" on the console meets the limit \"desk.supply_v\"",
    ]);
    served
}

#[rstest]
#[case::good("touch flashed", 13.0, 0, "1 passed")]
#[case::over_its_own_limit("touch flashed", 11.0, 1, "is 12 V; limit at most 11 V")]
#[case::not_flashed("touch flashed; echo no probe >&2; exit 9", 13.0, 4, "no probe")]
fn a_makers_own_parts_work(#[case] flash: &str, #[case] high_v: f64, #[case] exit: i32, #[case] words: &str) {
    let served = makers_own(flash, high_v);
    served.desk.run(&format!("{RUN} --features features")).exits(exit).says(words);
    let log = served.desk.read("jig.log");
    assert!(served.desk.path("flashed").exists() && log.contains("on; x\n") == (exit < 4) && log.ends_with("off\n"));
}

#[test]
fn with_no_containment_nothing_is_flashed_sent_or_pressed() {
    let served = makers_own("touch flashed", 13.0);
    served.desk.run("run --rig served.yaml --features features --out out").exits(3);
    served.edit("prepare: [sh, flash]\n", "").desk.run("run --rig served.yaml --features features --out out").exits(3);
    let read = |name| std::fs::read_to_string(served.desk.path(name)).unwrap_or_default();
    assert!(!served.desk.path("flashed").exists() && !read("jig.log").contains("on"));
    assert!(!read("out/evidence/console.log").contains("supply"));
}

fn package(words: &[&str]) -> Command {
    let mut command = Command::new("python3");
    command.args(["-c", &shipped("tests/peers/nmea_2000.py")]).args(words).stdout(Stdio::piped());
    command
}

#[test]
#[ignore = "needs nmea2000"]
fn we_read_what_the_nmea2000_package_writes() {
    let desk = Desk::new();
    for form in "CAN_FRAME_ASCII_RAW CANDUMP1 CANDUMP2 CANDUMP3 N2K_ASCII BASIC_STRING PCDIN MXPGN".split(' ') {
        let log = Ran::from(package(&["write", form]).output().unwrap()).exits(0).out;
        let call = desk.write("bus.log", &log).run("decode bus.log --json").exits(0).events().remove(0);
        assert!(call["kind"] == "distress-alert" && call["mmsi"] == "512000953", "{form}: {call}");
        let is_near = |key: &str, degrees: f64| (call["position"][key].as_f64().unwrap() - degrees).abs() < 1e-5;
        assert!(is_near("lat", -41.10148) && is_near("lon", 174.8677), "{form}: {call}");
    }
}

#[test]
#[ignore = "needs nmea2000"]
fn the_nmea2000_package_reads_what_we_write() {
    let (served, own) = (desk("--nmea2000"), free_address());
    let gateway = served.setting("yacht-devices, address: ");
    let port = |address: &str| address.split(':').nth(1).unwrap().to_owned();
    let mut listener = Running::start(&mut package(&["listen", &port(&own), &port(&gateway)]));
    let log = Log::of(listener.child().stdout.take().unwrap());
    log.wait_for("\"ready\"");
    night(&served.edit(&gateway, &own).desk, "1.0", &["alert is reported over NMEA", "in the south-west"]).exits(0);
    let messages: Vec<Value> = log.lines().iter().map(|line| serde_json::from_str(line).unwrap()).collect();
    let has = |from: &str, pgn: u32, holds: &dyn Fn(&Value) -> bool| {
        let own: Vec<&Value> = messages.iter().filter(|one| one["from"] == from && one["pgn"] == pgn).collect();
        assert!(own.iter().any(|one| holds(one)), "{pgn}: {own:#?}");
    };
    let is_south_west = |one: &Value| {
        let is_near = |key: &str, degrees: f64| one[key].as_f64().is_some_and(|value| (value - degrees).abs() < 1e-4);
        is_near("latitude", -17.0 - 9.3007 / 60.0) && is_near("longitude", -179.0 - 58.0471 / 60.0)
    };
    has("rig", 60_928, &|one| one["industryGroup"].as_str().is_some_and(|group| group.starts_with("Marine")));
    has("rig", 129_025, &is_south_west);
    has("rig", 129_029, &|one| is_south_west(one) && one["method"] == "GNSS fix");
    has("radio", 129_808, &|one| one["dscFormat"] == "Distress" && one["dscEosSymbol"] == 127);
}
