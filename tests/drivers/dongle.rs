//! Debian's own `rtl_tcp` and `rtl_sdr`, on a stand-in for the dongle that comes with the outside data.
//!
//! The stand-in takes its tuning from the registers that the real library writes. The units are played here.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use gmdss_rig::sim::specimen::Specimen;
use rstest::rstest;
use serde_json::Value;

use crate::common::{Desk, Ran, data, each};
use crate::mock::{self, Running};

const RUN: &str = "run --rig rig.yaml --contained --out out";
const CHANNEL_HZ: f64 = 406.031e6;
const RATE_HZ: f64 = 240e3;
/// The stand-in reads of a transmission this long before it starts.
const NOTICE_S: f64 = 0.3;

/// What the stand-in hears.
struct Air {
    desk: Desk,
    /// An instant, and its time on the stand-in's clock.
    clock: (Instant, f64),
}

impl Air {
    fn new() -> Arc<Self> {
        let desk = Desk::new();
        let mut compiler = Command::new("cc");
        compiler
            .args(["-O2", "-shared", "-fPIC", "-o"])
            .args([desk.path("dongle.so"), data("trials/dongle.c")])
            .arg("-lm");
        Ran::from(compiler.output().unwrap()).exits(0);
        let told =
            Ran::from(Command::new("python3").args(["-c", "import time; print(time.monotonic())"]).output().unwrap());
        let clock = (Instant::now(), told.out.trim().parse().unwrap());
        desk.write("air", "").write("steady", bytemuck::cast_slice(&[1f32, 0.0, 1.0, 0.0]));
        Arc::new(Self { desk, clock })
    }

    fn emit(&self, in_s: f64, carrier_hz: f64, rate_hz: f64, amplitude: f64, file: &str) {
        let start_s = self.clock.1 + self.clock.0.elapsed().as_secs_f64() + in_s;
        let line = format!("{start_s} {carrier_hz} {rate_hz} {amplitude} {}\n", self.desk.path(file).display());
        std::fs::File::options().append(true).open(self.desk.path("air")).unwrap().write_all(line.as_bytes()).unwrap();
    }

    fn carrier(&self, hz: f64, amplitude: f64, seconds: f64) {
        self.emit(0.0, hz, 1.0 / seconds, amplitude, "steady");
    }

    /// Stores a specimen's signal at baseband, with no noise, at an amplitude of a quarter.
    fn store(&self, file: &str, mut specimen: Specimen) {
        (specimen.centre_hz, specimen.rate_hz) = (specimen.truths[0].value, RATE_HZ);
        self.desk.write(file, specimen.raw(200.0, "cf32").unwrap());
    }

    fn environment(&self, ppm: f64) -> [String; 3] {
        let path = |name| self.desk.path(name).display().to_string();
        [format!("LD_PRELOAD={}", path("dongle.so")), format!("FAKE_AIR={}", path("air")), format!("FAKE_PPM={ppm}")]
    }

    /// The driver's line in a rig file, and the server if there is one.
    fn receiver(&self, program: &str, ppm: f64, rate_hz: f64) -> (String, Option<Running>) {
        if program == "rtl_sdr" {
            let arguments =
                ["rtl_sdr", "-f", "{centre_hz}", "-s", "{sample_rate}", "-g", "{gain_db}", "-"].map(String::from);
            let command = serde_json::json!([&["env".into()][..], &self.environment(ppm), &arguments].concat());
            return (format!("program: {{ command: {command}, sample_rate: {rate_hz} }}"), None);
        }
        let address = mock::free_address();
        let mut server = Command::new("env");
        server.args(self.environment(ppm)).args([
            "rtl_tcp",
            "-a",
            "127.0.0.1",
            "-p",
            address.split(':').nth(1).unwrap(),
        ]);
        let server = Running::start(server.stdout(Stdio::null()).stderr(Stdio::null()));
        mock::eventually(|| std::net::TcpStream::connect(&address).is_ok());
        (format!("rtl_tcp: {{ address: \"{address}\", sample_rate: {rate_hz} }}"), Some(server))
    }
}

/// An LCUS board that tells of each channel that opens, and for how long it was closed.
fn board(released: impl Fn(u8, Duration) + Send + 'static) -> String {
    mock::listen(move |mut client| {
        let (mut frame, mut closed) = ([0; 4], [None; 8]);
        loop {
            client.read_exact(&mut frame)?;
            let since = &mut closed[usize::from(frame[1])];
            if frame[2] == 1 {
                since.get_or_insert(Instant::now());
            } else if let Some(since) = since.take() {
                released(frame[1], since.elapsed());
            }
        }
    })
}

/// Runs a self-test of a beacon that is so far off its channel, and gives the measurement of its frequency.
fn beacons_frequency(air: &Arc<Air>, receiver: &str, offset_hz: f64) -> Value {
    let is_self_test = |specimen: &Specimen| specimen.content.1.as_str().unwrap().starts_with("FFFED0");
    air.store("burst", (0..).filter_map(|seed| Specimen::new("406-fgb", seed, 0.0)).find(is_self_test).unwrap());
    let beacon = Arc::clone(air);
    let address = board(move |_, _| beacon.emit(NOTICE_S, CHANNEL_HZ + offset_hz, RATE_HZ, 1.6, "burst"));
    let rig = format!(
        "format: 1\nunit: {{ kind: epirb, channel_mhz: 406.031 }}\ncontainment: screened\nreceivers:\n  main:\n    {receiver}\n\
         boards:\n  relays:\n    lcus: {{ address: \"{address}\" }}\nswitches:\n  self_test: {{ board: relays, channel: 1 }}\n"
    );
    let steps =
        ["When its self-test is started", "Then a self-test burst is received", "And every burst meets its limits"];
    let ran = air.desk.write("rig.yaml", rig).scenario(&steps).run(&format!("{RUN} --features features"));
    let results = air.desk.results("out");
    let measured = each(&results["scenarios"][0]["measurements"]).find(|measured| measured["name"] == "frequency_hz");
    let measured = measured.unwrap_or_else(|| panic!("{ran:?}"));
    let error_hz = measured["value"].as_f64().unwrap() - CHANNEL_HZ - offset_hz;
    assert!(error_hz.abs() <= measured["uncertainty"].as_f64().unwrap(), "{measured}");
    measured["verdict"].clone()
}

#[rstest]
#[ignore = "needs GMDSS_RIG_DATA, rtl-sdr and libusb's headers"]
fn the_tuners_step_gives_no_wrong_verdict_and_calibration_removes_it(#[values("rtl_tcp", "rtl_sdr")] program: &str) {
    let air = Air::new();
    let (driver, _server) = air.receiver(program, 0.0, RATE_HZ);
    let receiver = format!("{driver}\n    reference_ppm: 0.01");
    let verdicts = |offsets_hz: &[f64]| -> Vec<Value> {
        offsets_hz.iter().map(|offset_hz| beacons_frequency(&air, &receiver, *offset_hz)).collect()
    };
    assert_eq!(verdicts(&[300.0, -1100.0, 900.0]), ["pass", "inconclusive", "inconclusive"]);

    const GENERATOR_S: f64 = 40.0;
    let started = Instant::now();
    for hz in [CHANNEL_HZ, 121.5e6, 161.975e6] {
        air.carrier(hz, 0.3, GENERATOR_S);
    }
    let ran = air.desk.run("calibrate --rig rig.yaml --carrier-ppm 0.01").exits(0);
    ran.says("on 406 MHz").says("on 121.5 MHz").says("on AIS 1");
    std::thread::sleep(Duration::from_secs_f64(GENERATOR_S).saturating_sub(started.elapsed()));
    assert_eq!(verdicts(&[-1100.0, 900.0]), ["fail", "pass"]);
}

#[test]
#[ignore = "needs GMDSS_RIG_DATA, rtl-sdr and libusb's headers"]
fn a_pilot_corrects_a_plain_crystal_during_the_run() {
    let air = Air::new();
    let (driver, _server) = air.receiver("rtl_tcp", 30.0, RATE_HZ);
    air.carrier(405.93e6, 0.05, 1000.0);
    let receiver = format!("{driver}\n    pilot: {{ carriers_hz: [405930000], ppm: 0.01 }}");
    assert_eq!([-1100.0, 900.0].map(|offset_hz| beacons_frequency(&air, &receiver, offset_hz)), ["fail", "pass"]);
}

#[rstest]
#[ignore = "needs GMDSS_RIG_DATA, rtl-sdr and libusb's headers"]
fn the_hold_is_judged_through_a_spur_and_clicks(#[values((3.1, 0), (2.4, 1))] radio: (f64, i32)) {
    let air = Air::new();
    let (receiver, _server) = air.receiver("rtl_tcp", 0.0, RATE_HZ);
    air.store("alert", Specimen::new("dsc-vhf", 1, 0.0).unwrap());
    air.desk.write("click", bytemuck::cast_slice(&[0f32, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0]));
    air.carrier(156.5265e6, 0.4 * 10f64.powf(-1.5), 1000.0);
    (0..200).for_each(|click| air.emit(2.0 * f64::from(click), 156.5e6, RATE_HZ, 0.5, "click"));
    let unit = Arc::clone(&air);
    let address = board(move |channel, held| {
        if channel == 2 && held.as_secs_f64() > radio.0 {
            unit.emit(NOTICE_S, 156.525e6, RATE_HZ, 1.6, "alert");
        }
    });
    let rig = format!(
        "format: 1\nunit: {{ kind: vhf-dsc, start_up_s: 1, idle_check_s: 2 }}\ncontainment: screened\nreceivers:\n  main:\n    {receiver}\n\
         boards:\n  relays:\n    lcus: {{ address: \"{address}\" }}\n\
         switches:\n  power: {{ board: relays, channel: 1 }}\n  distress_button: {{ board: relays, channel: 2 }}\n"
    );
    air.desk.write("rig.yaml", rig).run(&format!("{RUN} --req MSC.514-hold")).exits(radio.1);
    assert!(radio.1 == 1 || air.desk.read("out/results.json").contains("with the unit off too"));
}

#[test]
#[ignore = "needs GMDSS_RIG_DATA, rtl-sdr and libusb's headers"]
fn a_rate_that_the_dongle_refuses_is_named() {
    let air = Air::new();
    let (receiver, _server) = air.receiver("rtl_tcp", 0.0, 500e3);
    let rig = format!("format: 1\nunit: {{ kind: vhf-dsc }}\nreceivers:\n  main:\n    {receiver}\n");
    air.desk.write("rig.yaml", rig).run("check --rig rig.yaml").exits(4).says("225 001 to 300 000");
}
