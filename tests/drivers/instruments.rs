//! A lab's instruments through the real drivers: those of `simulate`, broken in mid-run, and other people's.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpStream};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rstest::rstest;
use serde_json::Value;

use crate::common::{each, shipped};
use crate::mock::{Log, Running, Served, eventually, free_address, listen, socat, start};

const COLD_AND_LOW: &str = "run --rig served.yaml --contained --temperature -20 --supply 10.8 --out out";
const POWER: [&str; 2] = ["Given the radio is on and ready", "Then its power by sensor meets its normal limits"];

#[derive(Debug, Clone, Copy)]
enum Mishap {
    Unplugged,
    Hangs,
    Rubbish,
}

fn socket(address: &str) -> String {
    format!("TCPIP::{}::SOCKET", address.replace(':', "::"))
}

fn address_of(served: &Served, role: &str) -> String {
    let resource = served.desk.read("served.yaml").split(&format!("role: {role}\n")).nth(1).unwrap().to_owned();
    format!("127.0.0.1:{}", resource.split("::").nth(2).unwrap())
}

/// Puts a link in front of an instrument, which meets with the mishap when the flag is set.
fn with_frail_link(served: &Served, role: &str, mishap: Mishap) -> Arc<AtomicBool> {
    let (instrument, is_broken) = (address_of(served, role), Arc::new(AtomicBool::new(false)));
    let (old, flag) = (socket(&instrument), is_broken.clone());
    let address = listen(move |mut client| {
        let mut server = TcpStream::connect(&instrument)?;
        let (mut commands, mut onward, flag) = (client.try_clone()?, server.try_clone()?, flag.clone());
        client.set_nodelay(true).and(server.set_nodelay(true))?;
        std::thread::spawn(move || std::io::copy(&mut commands, &mut onward).and(onward.shutdown(Shutdown::Both)));
        let mut reply = [0; 4096];
        while let length @ 1.. = server.read(&mut reply)? {
            match flag.load(Ordering::SeqCst).then_some(mishap) {
                None => client.write_all(&reply[..length])?,
                Some(Mishap::Unplugged) => return client.shutdown(Shutdown::Both),
                Some(Mishap::Hangs) => {}
                Some(Mishap::Rubbish) => client.write_all(b"\xFF\x00+1.2.3E#\n")?,
            }
        }
        Ok(())
    });
    served.edit(&old, &socket(&address));
    is_broken
}

/// The last that the unit saw of each thing that was moved.
fn last(served: &Served, thing: &str) -> String {
    served.switches.lines().into_iter().rfind(|line| line.starts_with(thing)).unwrap()
}

fn first_scenario(served: &Served) -> Value {
    served.desk.results("out")["scenarios"][0].clone()
}

#[test]
fn a_radio_is_measured_cold_on_a_low_supply_and_that_replays() {
    let served = Served::new("virtual-vhf-lab", "");
    served.desk.run("check --rig served.yaml").exits(0).says("\"Virtual,SMB100A,104,1\", serial 104");
    served.desk.run(&format!("{COLD_AND_LOW} --req CFR.80-tx-spurious --tags not@extreme")).exits(0);
    let conditions = &first_scenario(&served)["conditions"];
    assert!((conditions["temperature_c"].as_f64().unwrap() + 20.0).abs() < 0.3 && conditions["supply_v"] == 10.8);
    assert_eq!(last(&served, "chamber"), "chamber 20 °C");
    served.desk.run("replay out --out again").exits(0).says("Every verdict is the stored one");
}

#[rstest]
#[case("power_sensor", Mishap::Unplugged)]
#[case("power_sensor", Mishap::Hangs)]
#[case("supply", Mishap::Rubbish)]
fn an_instrument_that_breaks_in_mid_run_is_an_error_and_the_bench_is_made_safe(
    #[case] role: &str,
    #[case] mishap: Mishap,
) {
    let served = Served::new("virtual-vhf-lab", "");
    let is_broken = with_frail_link(&served, role, mishap);
    let run = start(served.desk.scenario(&POWER), &format!("{COLD_AND_LOW} --features features"));
    served.switches.wait_for("test_call on");
    is_broken.store(true, Ordering::SeqCst);
    run.finish().exits(4).says(&format!("the {role} on 127.0.0.1:"));
    let scenario = first_scenario(&served);
    assert!(scenario["verdict"] == "error" && each(&scenario["measurements"]).all(|one| one["verdict"] != "fail"));
    assert_eq!([last(&served, "power"), last(&served, "chamber")], ["power off", "chamber 20 °C"]);
}

#[test]
fn a_chamber_that_is_lost_while_cold_is_named_as_unsafe() {
    let served = Served::new("virtual-vhf-lab", "");
    let is_broken = with_frail_link(&served, "chamber", Mishap::Unplugged);
    let run = start(served.desk.scenario(&POWER), &format!("{COLD_AND_LOW} --features features"));
    served.switches.wait_for("test_call on");
    is_broken.store(true, Ordering::SeqCst);
    run.finish().exits(4).says("may still be on").says("the chamber on 127.0.0.1:");
    assert_eq!((first_scenario(&served)["verdict"].as_str(), &*last(&served, "power")), (Some("error"), "power off"));
}

#[test]
#[ignore = "slow"]
fn slow_a_generator_that_stops_answering_while_it_is_on_is_still_switched_off() {
    let served = Served::new("virtual-vhf-lab", "");
    let is_broken = with_frail_link(&served, "generator", Mishap::Hangs);
    let run = start(&served.desk, "run --rig served.yaml --contained --req EN.301-025-co-channel --out out");
    // Twenty calls come first.
    (1..=5).for_each(|calls| {
        eventually(|| {
            let lines = served.switches.lines();
            lines.contains(&"generator on".into()) || journal_calls(&served) >= 5 * calls
        })
    });
    served.switches.wait_for("generator on");
    is_broken.store(true, Ordering::SeqCst);
    run.finish().exits(4).says("the generator on 127.0.0.1:");
    assert_eq!([last(&served, "generator"), last(&served, "power")], ["generator off", "power off"]);
    assert_eq!(first_scenario(&served)["verdict"], "error");
}

fn journal_calls(served: &Served) -> usize {
    std::fs::read_to_string(served.desk.path("out/evidence/journal.jsonl"))
        .unwrap_or_default()
        .matches("Transmit")
        .count()
}

#[test]
fn safe_brings_back_a_chamber_that_a_killed_run_left_cold() {
    let served = Served::new("virtual-vhf-lab", "");
    let mut run = start(served.desk.scenario(&POWER), &format!("{COLD_AND_LOW} --features features"));
    served.switches.wait_for("chamber -20 °C");
    run.signal("KILL");
    run.finish();
    served.desk.run("safe --rig served.yaml").exits(0).says("generator: off").says("supply: set to 12 V");
    served.switches.wait_for("chamber 20 °C");
}

#[test]
fn a_labs_own_dialect_is_read_from_its_file() {
    let served = Served::new("virtual-vhf-lab", "");
    let dialect = shipped("rigs/dialects/keysight-e36100.yaml");
    served.edit("role: supply\n", "role: supply\n    dialect: own.yaml\n").desk.write("own.yaml", &dialect);
    served.desk.run("check --rig served.yaml").exits(0);
    served.desk.write("own.yaml", dialect.replace("within", "query: \"VOLTAGE?\", within"));
    served.desk.run("check --rig served.yaml").exits(4).says("Undefined header");
    served.desk.write("own.yaml", dialect.replace("within", "whithin"));
    served.desk.run("check --rig served.yaml").exits(2).says("own.yaml").says("did you mean \"within\"");
}

fn peer(part: &str, address: &str, more: &str) -> (Running, Log) {
    let words = ["-c", &shipped("tests/peers/instruments.py"), part, address.split(':').nth(1).unwrap(), more];
    let mut process = Running::start(Command::new("python3").args(words).stdout(Stdio::piped()));
    let log = Log::of(process.child().stdout.take().unwrap());
    (process, log)
}

#[test]
#[ignore = "needs pyvisa-py, pymodbus, instro and socat"]
fn every_transport_meets_a_program_of_other_people() {
    let (served, [core, chamber, supply]) = (Served::new("virtual-vhf-lab", ""), [(); 3].map(|()| free_address()));
    let resource = |role| socket(&address_of(&served, role));
    let peers = [peer("gateway", &core, &resource("power_sensor")), peer("supply", &supply, "")];
    let (_watlow, settings) = peer("watlow", &chamber, "");
    peers.iter().for_each(|(_, log)| log.wait_for("ready"));
    let _serial = socat(&served.desk, "PTY,link=port,raw,echo=0", &format!("TCP:{supply}"));
    eventually(|| TcpStream::connect(&chamber).is_ok() && served.desk.path("port").exists());
    served
        .edit(&resource("power_sensor"), &format!("TCPIP::{}::inst0::INSTR", core.replace(':', ",")))
        .edit(&resource("chamber"), &socket(&chamber))
        .edit(&resource("supply"), &format!("ASRL{}::INSTR", served.desk.path("port").display()))
        .edit("role: supply\n", "role: supply\n    dialect: keysight-e36100\n")
        .edit("    serial: \"107\"\n", "");
    served.desk.scenario(&POWER).run(&format!("{COLD_AND_LOW} --features features")).exits(0);
    let conditions = &first_scenario(&served)["conditions"];
    assert!(conditions["temperature_c"] == -19.5 && (conditions["supply_v"].as_f64().unwrap() - 10.8).abs() < 0.1);
    assert_eq!(settings.lines(), ["20.0", "-20.0", "20.0"]);
}
