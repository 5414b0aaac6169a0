//! Throughput, memory and run times of the program itself. It needs GNU time, and direwolf's `atest` for comparison.
//!
//! `cargo bench --bench speed [-- analyze|audio|live|run|endurance]`

#[path = "../tests/common/mod.rs"]
mod common;

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use common::{Desk, PROGRAM, Ran, discriminated, wav};
use gmdss_rig::sim::specimen::Specimen;

const LEVEL_DB_HZ: f64 = 75.0;
const FILE_RATE_HZ: f64 = 1.536e6;
const LIVE_RATE_HZ: f64 = 2.4e6;
/// `analyze` is timed so often, for the median and the range.
const RUNS: usize = 5;
/// Each signal, and the seconds after which it repeats.
const TRAFFIC: [(&str, usize); 6] =
    [("406-fgb", 30), ("406-sgb", 30), ("homer", 10), ("ais", 1), ("dsc-vhf", 10), ("dsc-hf", 60)];

struct Cost {
    cpu_s: f64,
    wall_s: f64,
    peak_mb: f64,
    output: String,
}

impl Cost {
    fn valid_events(&self) -> usize {
        self.output.matches(r#""valid":true"#).count()
    }
}

fn main() {
    let only = std::env::args().nth(1).filter(|argument| !argument.starts_with('-'));
    let parts =
        [("analyze", analyze as fn()), ("audio", audio), ("live", live), ("run", run), ("endurance", endurance)];
    parts.iter().filter(|(name, _)| only.as_ref().is_none_or(|only| only == name)).for_each(|(_, part)| part());
}

fn cost(desk: &Desk, program: &str, line: &str) -> Cost {
    let mut command = Command::new("time");
    command.args(["-f", "%U %S %e %M", program]).args(line.split(' ')).current_dir(desk.path("."));
    let ran = Ran::from(command.output().expect("GNU time is installed")).exits(0);
    let figures: Vec<f64> = ran.err.lines().last().unwrap().split(' ').map(|figure| figure.parse().unwrap()).collect();
    Cost { cpu_s: figures[0] + figures[1], wall_s: figures[2], peak_mb: figures[3] * 1024e-6, output: ran.out }
}

/// One period of a signal in noise.
fn period(signal: &str, rate_hz: f64) -> Specimen {
    let mut specimen = Specimen::new(signal, 1, 0.0).unwrap();
    specimen.rate_hz = rate_hz;
    specimen.duration_s = TRAFFIC.iter().find(|(name, _)| *name == signal).unwrap().1 as f64;
    specimen
}

fn analyze() {
    println!("| Signal | Repeats, s | Million samples per CPU second, 1 min | 10 min | Peak MB, 1 min | 10 min |");
    println!("|---|---|---|---|---|---|");
    for (signal, period_s) in TRAFFIC {
        let (desk, specimen) = (Desk::new(), period(signal, FILE_RATE_HZ));
        let bytes = specimen.raw(LEVEL_DB_HZ, "cu8").unwrap();
        let [short, long] = [60, 600].map(|seconds| {
            let mut file = std::fs::File::create(desk.path("band.cu8")).unwrap();
            (0..seconds / period_s).for_each(|_| file.write_all(&bytes).unwrap());
            let line = format!("analyze band.cu8 --rate {FILE_RATE_HZ} --centre {} --json", specimen.centre_hz);
            let mut costs = [(); RUNS].map(|()| cost(&desk, PROGRAM, &line));
            costs.sort_by(|a, b| a.cpu_s.total_cmp(&b.cpu_s));
            let cost = &costs[RUNS / 2];
            let speed = |cost: &Cost| seconds as f64 * FILE_RATE_HZ / cost.cpu_s / 1e6;
            // A homer's pulses make one event.
            let events = if signal == "homer" { 1 } else { seconds / period_s };
            assert!(costs.iter().all(|cost| cost.valid_events() >= events));
            (format!("{:.0} ({:.0} to {:.0})", speed(cost), speed(&costs[RUNS - 1]), speed(&costs[0])), cost.peak_mb)
        });
        println!("| {signal} | {period_s} | {} | {} | {:.0} | {:.0} |", short.0, long.0, short.1, long.1);
    }
}

fn audio() {
    let frames = (0..600).map(|seed| {
        let mut specimen = Specimen::new("ais", seed, 0.0).unwrap();
        specimen.duration_s = 1.0;
        specimen
    });
    let samples: Vec<u8> = frames.flat_map(|frame| discriminated(frame, 0.0)).flat_map(i16::to_le_bytes).collect();
    let desk = Desk::new();
    desk.write("ais.wav", wav(1, 1, 48_000, 16, b"", &samples));
    let (ours, theirs) =
        (cost(&desk, PROGRAM, "analyze ais.wav --signal ais --json"), cost(&desk, "atest", "-B AIS ais.wav"));
    println!(
        "600 AIS frames in 10 min of audio: gmdss-rig {} in {:.2} CPU s; direwolf {} in {:.2} CPU s",
        ours.valid_events(),
        ours.cpu_s,
        theirs.output.matches("!AIVDM").count(),
        theirs.cpu_s
    );
}

/// Plays an rtl_tcp server in real time, with whichever of the beacon's signals it is tuned to.
fn serve(mut stream: TcpStream, noise: &[u8]) -> std::io::Result<()> {
    const CHUNK_S: f64 = 0.05;
    stream.write_all(b"RTL0\0\0\0\x05\0\0\0\x1d")?;
    let mut command = [0; 5];
    while command[0] != 1 {
        stream.read_exact(&mut command)?;
    }
    let centre_hz = f64::from(u32::from_be_bytes(command[1..].try_into().unwrap()));
    let mut specimens = ["406-fgb", "homer", "ais"].map(|signal| period(signal, LIVE_RATE_HZ)).into_iter();
    let mut specimen = specimens.find(|specimen| (specimen.centre_hz - centre_hz).abs() < 1e6).unwrap();
    specimen.centre_hz = centre_hz;
    let (signal, started, size) = (OnceLock::new(), Instant::now(), (2.0 * CHUNK_S * LIVE_RATE_HZ) as usize);
    std::thread::scope(|scope| {
        scope.spawn(|| signal.set(specimen.raw(LEVEL_DB_HZ, "cu8").unwrap()));
        let waiting = noise.chunks(size).cycle().take_while(|_| signal.get().is_none());
        let playing = std::iter::repeat(()).flat_map(|()| signal.wait().chunks(size));
        waiting.chain(playing).zip(1..).try_for_each(|(chunk, count)| {
            std::thread::sleep(Duration::from_secs_f64(CHUNK_S * f64::from(count)).saturating_sub(started.elapsed()));
            stream.write_all(chunk)
        })
    })
}

fn live() {
    let noise = period("ais", LIVE_RATE_HZ).silenced().raw(LEVEL_DB_HZ, "cu8").unwrap();
    let mut rig = "format: 1\nname: Speed\nunit: { kind: epirb }\ncontainment: none\nreceivers:\n".to_owned();
    for name in ["a", "b", "c"] {
        let (listener, noise) = (TcpListener::bind("127.0.0.1:0").unwrap(), noise.clone());
        let address = listener.local_addr().unwrap();
        rig += &format!("  {name}:\n    rtl_tcp: {{ address: \"{address}\", sample_rate: {LIVE_RATE_HZ} }}\n");
        std::thread::spawn(move || listener.incoming().flatten().for_each(|stream| drop(serve(stream, &noise))));
    }
    let cost = cost(Desk::new().write("rig.yaml", rig), PROGRAM, "monitor --rig rig.yaml --seconds 60 --json");
    assert!(["406-fgb", "homer", "ais"].iter().all(|signal| cost.output.contains(&format!(r#""signal":"{signal}""#))));
    println!("Three live receivers: {:.1} % of a core, {:.0} MB", 100.0 * cost.cpu_s / cost.wall_s, cost.peak_mb);
}

fn timed_run(line: &str) {
    let cost = cost(&Desk::new(), PROGRAM, line);
    println!("gmdss-rig {line}: {:.1} s, {:.1} CPU s, {:.0} MB", cost.wall_s, cost.cpu_s, cost.peak_mb);
}

fn run() {
    timed_run("run");
}

fn endurance() {
    for (rig, id) in [("epirb", "MSC.471-A.2.4"), ("epirb-sgb", "MSC.471-A.2.4"), ("vhf", "M.493-position-age")] {
        timed_run(&format!("run --rig virtual-{rig} --req {id}"));
    }
}
