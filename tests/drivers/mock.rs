//! Devices for the rig to connect to.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::common::{Desk, Ran, shipped};

/// Polls until something holds.
#[track_caller]
pub fn eventually(mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !holds() {
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Lines as they came.
#[derive(Clone, Default)]
pub struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    pub fn of(stream: impl Read + Send + 'static) -> Self {
        let log = Self::default();
        let writer = log.clone();
        std::thread::spawn(move || {
            BufReader::new(stream)
                .lines()
                .map_while(Result::ok)
                .for_each(|line| writer.add(line.rsplit("  ").next().unwrap()))
        });
        log
    }

    pub fn add(&self, line: &str) {
        self.0.lock().unwrap().push(line.into());
    }

    pub fn lines(&self) -> Vec<String> {
        self.0.lock().unwrap().clone()
    }

    #[track_caller]
    pub fn wait_for(&self, line: &str) {
        eventually(|| self.lines().iter().any(|seen| seen == line));
    }
}

/// A process that ends with the test.
pub struct Running(Option<Child>);

impl Running {
    pub fn start(command: &mut Command) -> Self {
        Self(Some(command.spawn().unwrap()))
    }

    pub fn child(&mut self) -> &mut Child {
        self.0.as_mut().unwrap()
    }

    pub fn signal(&mut self, name: &str) {
        assert!(
            Command::new("sh")
                .args(["-c", "kill -s $0 $1", name, &self.child().id().to_string()])
                .status()
                .unwrap()
                .success()
        );
    }

    pub fn finish(mut self) -> Ran {
        self.0.take().unwrap().wait_with_output().unwrap().into()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            let _ = (child.kill(), child.wait());
        }
    }
}

pub fn start(desk: &Desk, line: &str) -> Running {
    Running::start(&mut desk.command(&line.split_whitespace().collect::<Vec<_>>()))
}

/// A virtual unit under `simulate`, with its rig file in `served.yaml`.
pub struct Served {
    pub desk: Desk,
    /// Each change of a switch, as the unit saw it.
    pub switches: Log,
    pub process: Running,
}

impl Served {
    pub fn new(rig: &str, options: &str) -> Self {
        Self::of_text(&shipped(&format!("rigs/{rig}.yaml")), options)
    }

    pub fn of_text(rig: &str, options: &str) -> Self {
        // The whole wait of a radio's teardown is tested on the virtual benches, where it takes no time.
        let (desk, rig) = (Desk::new(), rig.replace("  start_up_s", "  idle_check_s: 2\n  start_up_s"));
        let mut process =
            start(desk.write("virtual.yaml", rig), &format!("simulate --rig virtual.yaml --out served.yaml {options}"));
        eventually(|| desk.path("served.yaml").exists());
        Self { switches: Log::of(process.child().stderr.take().unwrap()), desk, process }
    }

    pub fn edit(&self, old: &str, new: &str) -> &Self {
        let text = self.desk.read("served.yaml");
        assert!(text.contains(old), "{text}");
        self.desk.write("served.yaml", text.replacen(old, new, 1));
        self
    }

    pub fn channel_of(&self, role: &str) -> u8 {
        self.setting(&format!("  {role}: {{ board: relays, channel: ")).parse().unwrap()
    }

    /// Works a relay behind the rig's back.
    pub fn work(&self, role: &str, on: bool) {
        let (channel, state) = (self.channel_of(role), u8::from(on));
        let mut board = std::fs::File::options().write(true).open(self.setting("lcus: { port: ")).unwrap();
        board.write_all(&[0xA0, channel, state, 0xA0 + channel + state]).unwrap();
    }

    /// The value after the first occurrence of a key, such as an address or a port.
    pub fn setting(&self, after: &str) -> String {
        self.desk
            .read("served.yaml")
            .split(after)
            .nth(1)
            .unwrap()
            .split([',', ' '])
            .next()
            .unwrap()
            .trim_matches('"')
            .into()
    }
}

/// Serves each client on a free loopback port, and returns the address.
pub fn listen(serve: impl Fn(TcpStream) -> std::io::Result<()> + Send + 'static) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    std::thread::spawn(move || listener.incoming().flatten().for_each(|client| drop(serve(client))));
    address
}

/// An address on which nothing listens.
pub fn free_address() -> String {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string()
}

/// Stands between the rig and an rtl_tcp server. `tamper` may change each block, and ends the link by returning false.
pub fn tampered(server: String, tamper: impl Fn(&mut Vec<u8>) -> bool + Send + 'static) -> String {
    listen(move |mut client| {
        let mut server = TcpStream::connect(&server)?;
        let (mut commands, mut onward) = (client.try_clone()?, server.try_clone()?);
        std::thread::spawn(move || std::io::copy(&mut commands, &mut onward));
        let mut relay = |length: usize| {
            let mut block = vec![0; length];
            server.read_exact(&mut block)?;
            if length == 12 || tamper(&mut block) {
                client.write_all(&block)
            } else {
                Err(std::io::ErrorKind::Other.into())
            }
        };
        let ended = std::iter::once(12).chain(std::iter::repeat(4000)).try_for_each(&mut relay);
        let _ = [&client, &server].map(|stream| stream.shutdown(std::net::Shutdown::Both));
        ended
    })
}

/// Writes `bytes_per_s` of whatever `next` gives, on the clock.
pub fn pace(out: &mut impl Write, bytes_per_s: f64, mut next: impl FnMut() -> Vec<u8>) -> std::io::Result<()> {
    let (started, mut sent) = (Instant::now(), 0);
    loop {
        let block = next();
        sent += block.len();
        std::thread::sleep(Duration::from_secs_f64(sent as f64 / bytes_per_s).saturating_sub(started.elapsed()));
        out.write_all(&block)?;
    }
}

/// An rtl_tcp server that hears noise, and a carrier of that amplitude so far from wherever it is tuned.
pub fn rtl_tcp(rate_hz: f64, carrier: Option<(f64, f64)>) -> String {
    listen(move |mut client| {
        client.write_all(b"RTL0\0\0\0\x05\0\0\0\x1D")?;
        let (mut state, mut index, (offset_hz, amplitude)) = (1u64, 0.0, carrier.unwrap_or_default());
        let mut value = move |part: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            index += 0.5;
            let phase = std::f64::consts::TAU * (offset_hz * (index - 0.5f64).floor() / rate_hz - 0.25 * part as f64);
            (126.0 + 4.0 * (state >> 40) as f64 / 16_777_216.0 + 128.0 * amplitude * phase.cos()) as u8
        };
        pace(&mut client, 2.0 * rate_hz, || (0..4000).map(|at| value(at % 2)).collect())
    })
}

/// socat between two addresses.
pub fn socat(desk: &Desk, from: &str, to: &str) -> Running {
    Running::start(Command::new("socat").args([from, to]).current_dir(desk.path(".")).stderr(Stdio::null()))
}
