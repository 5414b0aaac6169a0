//! Serial ports behind the real `ser2net`, and benches shared through a real labgrid coordinator and exporter.

use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::common::{Desk, PROGRAM, Ran, each, shipped};
use crate::mock::{Running, Served, eventually, free_address};

const FED_AND_HEARD: [&str; 5] = [
    "Given the radio is on and ready",
    "And it is fed the position \"10 20.5 S 030 40.5 W\"",
    "When a distress alert is sent",
    "Then a distress alert is received within 20 seconds",
    "And the alert carries the position and time that were fed",
];

fn quietly(command: &mut Command) -> Running {
    Running::start(command.stdout(Stdio::null()).stderr(Stdio::null()))
}

fn is_up(address: &str) -> bool {
    std::net::TcpStream::connect(address).is_ok()
}

#[test]
#[ignore = "needs ser2net"]
fn relays_and_nmea_work_over_rfc_2217() {
    let served = Served::new("virtual-vhf", "");
    let serve = |key: &str| {
        let (port, address) = (served.setting(key), free_address());
        let accepter = format!("connection: &a#  accepter: telnet(rfc2217),tcp,{}", address.replace(':', ","));
        let connector =
            format!("  connector: serialdev(nouucplock=true),{port},115200n81,local#  options:#    max-connections: 4");
        let server = quietly(Command::new("ser2net").args(["-d", "-n", "-Y", &accepter, "-Y", &connector]));
        eventually(|| is_up(&address));
        served.edit(&format!("{key}{port}"), &format!("{key}\"rfc2217://{address}\""));
        server
    };
    let _servers = ["lcus: { port: ", "serial: { port: "].map(serve);
    served.desk.scenario(&FED_AND_HEARD).run("run --rig served.yaml --contained --features features").exits(0);
}

#[test]
fn a_raw_server_is_not_taken_for_one_that_speaks_rfc_2217() {
    let address = crate::mock::listen(|mut client| std::io::copy(&mut client, &mut std::io::sink()).map(drop));
    let rig = format!(
        "format: 1\nunit: {{ kind: vhf-dsc }}\nboards: {{ a: {{ lcus: {{ port: \"rfc2217://{address}\" }} }} }}\n"
    );
    Desk::new().write("rig.yaml", rig).run("safe --rig rig.yaml").exits(4).says("does not speak RFC 2217");
}

/// Two served radios as the places `one` and `two`.
struct Rack {
    desk: Desk,
    coordinator: String,
    benches: [Served; 2],
    exporter: Option<Running>,
    servers: Vec<Running>,
    /// The rig locks a place by its name, so two racks take turns.
    _turn: MutexGuard<'static, ()>,
}

impl Rack {
    fn start() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let benches = [(); 2].map(|()| Served::new("virtual-vhf", ""));
        let mut rack = Self {
            desk: Desk::new(),
            coordinator: free_address(),
            benches,
            exporter: None,
            servers: Vec::new(),
            _turn,
        };
        rack.desk.write("run-shard.sh", shipped("examples/labgrid/run-shard.sh"));
        std::fs::set_permissions(rack.desk.path("run-shard.sh"), PermissionsExt::from_mode(0o755)).unwrap();
        rack.servers.push(quietly(rack.command("labgrid-coordinator").args(["-l", &rack.coordinator])));
        let exported: String = [0, 1].map(|bench| rack.wire(bench)).concat();
        rack.desk.write("exporter.yaml", exported);
        eventually(|| is_up(&rack.coordinator));
        let words = ["-c", &rack.coordinator, "-n", "rack", "--hostname", "127.0.0.1", "exporter.yaml"];
        rack.exporter = Some(quietly(rack.command("labgrid-exporter").args(words)));
        for place in ["one", "two"] {
            for words in ["create", &format!("add-match rack/{place}/*"), "set-tags unit=vhf"] {
                rack.client(&format!("-p {place} {words}")).exits(0);
            }
        }
        eventually(|| rack.client("resources").out.lines().count() == 8);
        rack
    }

    /// Writes a place's rig file, and returns its part of the exporter's.
    fn wire(&mut self, bench: usize) -> String {
        let (served, place, relays) = (&self.benches[bench], ["one", "two"][bench], free_address());
        let words = ["-c", &shipped("tests/peers/http_relays.py"), &served.setting("lcus: { port: "), &relays];
        self.servers.push(quietly(self.command("python3").args(words)));
        eventually(|| is_up(&relays));
        let rig = shipped("rigs/examples/labgrid.yaml")
            .replace("127.0.0.1:1234", &served.setting("address: "))
            .replace("containment:", "  start_up_s: 3\n  idle_check_s: 2\nsimulated: true\ncontainment:");
        self.desk.write(&format!("rigs/{place}.yaml"), rig);
        let output = |role: &str| {
            let url = format!("http://{relays}/{}", served.channel_of(role));
            format!("{{ cls: HttpDigitalOutput, url: \"{url}\", body_asserted: \"1\", body_deasserted: \"0\" }}")
        };
        // PDUDaemon cannot read an outlet's state.
        let supply = [
            format!("NetworkPowerPort, model: rest, host: \"http://{relays}/{{index}}\""),
            format!("PDUDaemonPort, host: \"{relays}\", pdu: rack"),
        ];
        format!(
            "{place}:\n  supply: {{ cls: {}, index: {} }}\n  \
             cover: {}\n  button: {}\n  nmea: {{ cls: RawSerialPort, port: {} }}\n",
            supply[bench],
            served.channel_of("power"),
            output("distress_cover"),
            output("distress_button"),
            served.setting("serial: { port: ")
        )
    }

    fn command(&self, program: &str) -> Command {
        let ours = std::env::var("GMDSS_RIG_PROGRAM").unwrap_or(PROGRAM.into());
        let path = format!("{}:{}", ours.rsplit_once('/').unwrap().0, std::env::var("PATH").unwrap());
        let mut command = Command::new(program);
        command.current_dir(self.desk.path(".")).env("LG_COORDINATOR", &self.coordinator).env("PATH", path);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn client(&self, words: &str) -> Ran {
        self.command("labgrid-client").args(words.split(' ')).output().unwrap().into()
    }

    fn job(&self, options: &str) -> Running {
        let words = format!("run-shard.sh unit=vhf rigs --contained --features features {options}");
        Running::start(self.command("bash").args(words.split(' ')))
    }

    fn assert_safe_and_free(&self) {
        assert_eq!(self.client("places --acquired").exits(0).out + &self.client("reservations").out, "");
        for lines in self.benches.iter().map(|bench| bench.switches.lines()) {
            let count = |end: &str| lines.iter().filter(|line| line.ends_with(end)).count();
            assert_eq!(count(" on"), count(" off"), "{lines:?}");
        }
    }
}

impl Drop for Rack {
    /// Killing the exporter would leave its serial servers running.
    fn drop(&mut self) {
        if let Some(mut exporter) = self.exporter.take() {
            exporter.signal("INT");
            std::thread::sleep(std::time::Duration::from_millis(500));
        }
    }
}

#[test]
#[ignore = "needs labgrid and ser2net"]
fn three_shards_queue_for_two_benches_and_a_cancelled_job_leaves_its_bench_safe() {
    let rack = Rack::start();
    let unheld = rack.command("gmdss-rig").args(["safe", "--rig", "rigs/one.yaml"]).env("LG_PLACE", "one").output();
    Ran::from(unheld.unwrap()).exits(4).says("not acquired");

    let scenario = |name: &str| format!("  Scenario: {name}\n    {}\n", FED_AND_HEARD.join("\n    "));
    rack.desk.write("features/own.feature", format!("Feature: Own\n{}", ["A", "B", "C"].map(scenario).concat()));
    for job in [1, 2, 3].map(|shard| rack.job(&format!("--shard {shard}/3 --out shard-{shard}"))) {
        job.finish().exits(0);
    }
    rack.desk.run("report shard-1 shard-2 shard-3 --out merged").exits(0).says("3 passed");
    assert!(rack.benches.iter().all(|bench| !bench.switches.lines().is_empty()));
    rack.assert_safe_and_free();

    let presses = || {
        rack.benches.iter().flat_map(|bench| bench.switches.lines()).filter(|line| line == "distress_button on").count()
    };
    let before = presses();
    let mut job = rack.job("--out cancelled");
    eventually(|| presses() > before);
    job.signal("TERM");
    job.finish().exits(4);
    assert!(each(&rack.desk.results("cancelled")["scenarios"]).all(|scenario| scenario["verdict"] != "pass"));
    rack.assert_safe_and_free();
}

#[test]
#[ignore = "needs labgrid and ser2net"]
fn an_output_that_lags_or_hangs_is_named_and_holds_up_no_other() {
    let rack = Rack::start();
    let (served, button) = (&rack.benches[0], rack.benches[0].channel_of("distress_button"));
    let rig = |place: &str, words: &str| {
        let mut command = rack.command("gmdss-rig");
        command.args(words.split(' ')).args(["--rig", &format!("rigs/{place}.yaml")]).env("LG_PLACE", place);
        Running::start(&mut command)
    };
    for place in ["one", "two"] {
        rack.client(&format!("-p {place} acquire")).exits(0);
    }
    rig("two", "safe").finish().exits(0).says("power: off was sent").says("distress_button: off\n");

    rack.desk.write("delays", format!("{button} 0.5"));
    let checked = rig("one", "check --req MSC.514-hold").finish().exits(0).says("distress_button takes 1.");
    assert!(checked.out.split("Cannot run").nth(1).unwrap().contains("too slow"));

    rack.desk.write("delays", "").scenario(&[
        "Given the radio is on and ready",
        "When the distress_cover role is switched on",
        "And the distress_button role is held for 50 seconds",
        "Then the attempt is complete",
    ]);
    let mut run = rig("one", "run --contained --features features");
    served.switches.wait_for("distress_button on");
    rack.desk.write("delays", format!("{button} 1000"));
    run.signal("INT");
    run.finish().exits(4).says("not confirmed to be off: distress_button;");
    assert!(["power off", "distress_cover off"].iter().all(|line| served.switches.lines().contains(&(*line).into())));
}
