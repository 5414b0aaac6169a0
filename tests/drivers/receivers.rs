//! Receivers that go wrong, receivers other than rtl_tcp, and calibration.

use std::io::Read;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use rstest::rstest;

use crate::common::{Desk, each};
use crate::mock::{self, Log, Served};

const RUN: &str = "run --rig served.yaml --contained --features features --out out";
const SILENCE_THEN_A_CALL: [&str; 4] = [
    "Given the radio is on and ready",
    "Then nothing is transmitted on channel 70 for 6 seconds",
    "When it sends a test call",
    "Then a test call is received within 5 seconds",
];

/// Each block is 21 ms. `count` runs from the moment at which the radio is powered.
#[rstest]
#[case::sound(|_, _: &mut Vec<u8>| true, 0, "1 passed")]
#[case::disconnects(|count, _: &mut Vec<u8>| count < 200, 4, "disconnected")]
#[case::stalls(|count, block: &mut Vec<u8>| { if count > 200 { block.clear() } true }, 4, "stalled")]
#[case::drops(|count, block: &mut Vec<u8>| { if (200..206).contains(&count) { block.clear() } true }, 4, "dropped")]
#[case::runs_slow(|_, block: &mut Vec<u8>| { block.truncate(3840); true }, 4, "below its sample rate")]
#[case::runs_fast(|_, block: &mut Vec<u8>| { block.extend_from_within(..160); true }, 4, "faster")]
#[case::lags(|count, _: &mut Vec<u8>| { std::thread::sleep(Duration::from_millis(if count > 100 { 25 } else { 0 })); true }, 4, "lags")]
#[case::goes_flat(|count, block: &mut Vec<u8>| { if (200..300).contains(&count) { block.fill(127) } true }, 4, "stopped changing")]
#[case::clips(|_, block: &mut Vec<u8>| { block.iter_mut().for_each(|byte| *byte = ((f32::from(*byte) - 127.5) * 4.0 + 127.5) as u8); true }, 4, "clipped")]
fn a_receiver_in_trouble_never_passes(
    #[case] tamper: fn(usize, &mut Vec<u8>) -> bool,
    #[case] exit: i32,
    #[case] message: &str,
) {
    let served = Served::new("virtual-vhf", "");
    let (address, switches, count) = (served.setting("address: "), served.switches.clone(), AtomicUsize::new(0));
    let proxy = mock::tampered(address.clone(), move |block| {
        tamper(count.fetch_add(usize::from(!switches.lines().is_empty()), Ordering::Relaxed), block)
    });
    served.edit(&address, &proxy).desk.scenario(&SILENCE_THEN_A_CALL).run(RUN).exits(exit).says(message);
}

#[test]
fn a_receiver_that_hears_only_noise_is_inconclusive() {
    let served = Served::new("virtual-vhf", "");
    served
        .edit(&served.setting("address: "), &mock::rtl_tcp(96e3, None))
        .desk
        .scenario(&SILENCE_THEN_A_CALL)
        .run(RUN)
        .exits(3)
        .says("check the cable");
}

#[test]
fn a_bare_carrier_is_not_silence() {
    let served = Served::new("virtual-vhf", "");
    served
        .edit(&served.setting("address: "), &mock::rtl_tcp(96e3, Some((21_000.0, 0.3))))
        .desk
        .scenario(&SILENCE_THEN_A_CALL[..2])
        .run(RUN)
        .exits(3)
        .says("undecoded energy");
}

#[test]
fn a_programs_output_is_a_receiver() {
    let served = Served::new("virtual-vhf", "");
    let (address, text) = (served.setting("address: "), served.desk.read("served.yaml"));
    // A stand-in for rtl_sdr: it tunes the simulator from its arguments, and copies out the samples.
    let script = "exec 3<>/dev/tcp/${0/://}; word() { printf \"\\\\$1$(printf '\\\\%03o' $(($2>>24&255)) $(($2>>16&255)) $(($2>>8&255)) $(($2&255)))\" >&3; }; word 002 $2; word 001 $1; exec cat <&3";
    let program =
        |words: &[&str]| format!("    program: {{ command: {}, sample_rate: 96000 }}", serde_json::json!(words));
    let driver = text.lines().find(|line| line.contains("rtl_tcp")).unwrap();
    served
        .edit(driver, &program(&["bash", "-c", script, &address, "{centre_hz}", "{sample_rate}"]))
        .desk
        .scenario(&SILENCE_THEN_A_CALL)
        .run(RUN)
        .exits(0);
    served
        .desk
        .write("served.yaml", text.replace(driver, &program(&["sh", "-c", "echo No device found >&2", "{centre_hz}"])))
        .run(RUN)
        .exits(4)
        .says("No device found");
}

#[test]
fn a_server_that_is_not_rtl_tcp_is_named() {
    let address = mock::listen(|mut client| std::io::Write::write_all(&mut client, b"HTTP/1.1 400 Bad Request\r\n"));
    let rig =
        format!("format: 1\nunit: {{ kind: epirb }}\nreceivers:\n  main:\n    rtl_tcp: {{ address: \"{address}\" }}\n");
    Desk::new().write("rig.yaml", rig).run("check --rig rig.yaml").exits(4).says(&address).says("no rtl_tcp header");
}

#[test]
fn a_calibration_is_stored_applied_and_flagged() {
    let served = Served::new("virtual-epirb", "");
    let (desk, address) = (&served.desk, served.setting("address: "));
    served.edit("    reference_ppm: 0.0001\n    full_scale_dbm: 45\n", "");
    let calibrate = |receiver: String| {
        served.edit(&address, &receiver);
        let ran = desk.run("calibrate --rig served.yaml --receiver main --carrier 406.031M --carrier-ppm 0.01 --drift-ppm 0.2 --level-dbm 33");
        served.edit(&receiver, &address);
        ran
    };
    calibrate(mock::rtl_tcp(240e3, None)).exits(4).says("no carrier");
    // The rig tunes to 405.995 MHz, so this receiver reads 150 Hz high. A quarter of full scale is 12.04 dB down.
    calibrate(mock::rtl_tcp(240e3, Some((36_150.0, 0.25)))).exits(0).says("+150.00 Hz").says("45.04 dBm");

    desk.scenario(&["Given the beacon is armed in its bracket", "Then a self-test burst meets its limits"])
        .run(RUN)
        .exits(0);
    let results = desk.results("out");
    let frequency = each(&results["scenarios"][0]["measurements"]).find(|m| m["name"] == "frequency_hz").unwrap();
    assert!(
        (frequency["value"].as_f64().unwrap() - 406_031_056.0).abs() < 1.0
            && (frequency["budget"]["calibration"].as_f64().unwrap() - 81.3).abs() < 0.1,
        "{frequency}"
    );

    let stored = desk.read("served.calibration.json");
    desk.write("served.calibration.json", stored.replace("\"date\": \"20", "\"date\": \"19")).run(RUN).exits(3);
    assert!(desk.read("out/report.html").contains("is stale"));
    desk.write("served.calibration.json", stored);
    served
        .edit("sample_rate: 240000", "sample_rate: 240000, gain_db: 20")
        .desk
        .run("check --rig served.yaml")
        .exits(0)
        .says("is mismatched");
}

/// An rtl_tcp server with that tuner, which logs the commands that it gets. It ignores its first client for a while.
fn logging_server(tuner: u8, ignores_s: f64, log: &Log) -> String {
    let (log, source) = (log.clone(), mock::rtl_tcp(240e3, None));
    mock::listen(move |mut client| {
        std::thread::sleep(std::time::Duration::from_secs_f64(ignores_s));
        let (mut commands, log, mut samples) =
            (client.try_clone()?, log.clone(), std::net::TcpStream::connect(&source)?);
        std::thread::spawn(move || {
            let mut command = [0; 5];
            while commands.read_exact(&mut command).is_ok() {
                log.add(&format!("{} {}", command[0], u32::from_be_bytes(command[1..].try_into().unwrap())));
            }
        });
        let mut header = [0; 12];
        samples.read_exact(&mut header)?;
        header[7] = tuner;
        std::io::copy(&mut header.chain(samples), &mut client).map(drop)
    })
}

#[rstest]
#[case::v3(5, "tuner R820T", true)]
#[case::v4(6, "librtlsdr 2.0.0", false)]
fn a_dongle_is_set_up_in_the_order_that_it_needs(#[case] tuner: u8, #[case] said: &str, #[case] is_direct: bool) {
    let log = Log::default();
    let address = logging_server(tuner, 5.2, &log);
    let rig = format!(
        "format: 1\nunit: {{ kind: mf-hf-dsc, bands_khz: [2187.5] }}\nreceivers:\n  main:\n    rtl_tcp: {{ address: \"{address}\", direct_sampling: true }}\n    reference_ppm: 1\n"
    );
    let ran = Desk::new().write("rig.yaml", rig).run("check --rig rig.yaml").exits(0);
    ran.says(said)
        .says("gain fixed")
        .says("Spurs: none")
        .says("cannot decide  Centre frequency")
        .says("can decide     Bit rate");
    let last = |opcode: &str| log.lines().iter().rposition(|line| line.starts_with(opcode));
    assert!(last("2 ") > last("9 ") && log.lines().contains(&"9 2".into()) == is_direct, "{:?}", log.lines());
}

#[test]
fn a_program_may_take_megahertz() {
    let rig = "format: 1\nunit: { kind: vhf-dsc }\nreceivers:\n  main:\n    program: { command: [sh, -c, 'echo tuned to $0 >&2', '{centre_mhz}'], sample_rate: 240000 }\n";
    Desk::new().write("rig.yaml", rig).run("check --rig rig.yaml").exits(4).says("tuned to 156.486");
}

/// SoapySDR's Red Pitaya module is a plain TCP client, which makes it the one that needs no hardware.
#[test]
#[ignore = "needs a program built with the soapysdr feature, and that module"]
fn soapysdr_is_a_receiver() {
    use gmdss_rig::sim::specimen::Specimen;

    let specimen = || {
        let mut specimen = Specimen::new("dsc-hf", 1, 0.0).unwrap();
        (specimen.centre_hz, specimen.rate_hz) = (4_200_850.0, 50e3);
        specimen
    };
    let (quiet, call) = (specimen().silenced().raw(70.0, "cf32").unwrap(), specimen().raw(70.0, "cf32").unwrap());
    let samples = std::sync::Arc::new([&quiet[..1_200_000], &call, &quiet, &quiet].concat());
    let address = mock::listen(move |mut client| {
        let (mut kind, samples) = ([0; 4], samples.clone());
        client.read_exact(&mut kind)?;
        std::thread::spawn(move || {
            let mut blocks = samples.chunks(8000).cycle();
            if kind[0] == 1 {
                mock::pace(&mut client, 8.0 * 50e3, || blocks.next().unwrap().to_vec())
            } else {
                client.read_to_end(&mut Vec::new()).map(drop)
            }
        });
        Ok(())
    });
    let device = format!("driver=redpitaya,addr={}", address.replace(':', ",port="));
    let rig = format!(
        "format: 1\nunit: {{ kind: mf-hf-dsc, bands_khz: [4207.5] }}\nreceivers:\n  main:\n    soapysdr: {{ device: \"{device}\", sample_rate: 50000 }}\n"
    );
    let (desk, program) =
        (Desk::new(), std::env::var_os("GMDSS_RIG_SOAPYSDR_PROGRAM").unwrap_or(crate::common::program()));
    let mut monitor = std::process::Command::new(program);
    monitor
        .args("monitor --rig rig.yaml --json --seconds 16".split(' '))
        .current_dir(desk.write("rig.yaml", rig).path(""));
    let ran = crate::common::Ran::from(monitor.output().unwrap()).exits(0);
    assert!(specimen().find_in(&ran.events()).is_some(), "{ran:?}");
}
