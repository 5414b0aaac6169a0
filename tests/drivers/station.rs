//! The station: its interface for scripts, its refusals, and its page in a real browser.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use rstest::rstest;
use serde_json::{Value, json};

use crate::common::{Desk, Ran, each, shipped};
use crate::mock::{Running, Served, eventually, start};

struct Station {
    url: String,
    address: String,
    token: String,
    process: Running,
}

impl Station {
    fn start(desk: &Desk, options: &str) -> Self {
        let mut process = start(desk, &format!("station --listen 127.0.0.1:0 --no-open --json {options}"));
        let mut line = String::new();
        BufReader::new(process.child().stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let first: Value = serde_json::from_str(&line).unwrap();
        let [url, token] = ["url", "token"].map(|key| first[key].as_str().unwrap().to_owned());
        Self { address: url.split('/').nth(2).unwrap().into(), url, token, process }
    }

    /// `{host}` and `{token}` in the head are filled in.
    fn open(&self, head: &str, body: &[u8]) -> TcpStream {
        let head = head.replace("{host}", &self.address).replace("{token}", &self.token).replace('\n', "\r\n");
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        write!(stream, "{head}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n", body.len()).unwrap();
        // A refusal may come before the whole of it has been taken.
        let _ = stream.write_all(body);
        stream
    }

    fn send(&self, head: &str, body: &[u8]) -> (u16, String) {
        let mut reply = Vec::new();
        let _ = self.open(head, body).read_to_end(&mut reply);
        let reply = String::from_utf8_lossy(&reply);
        (reply[9..12].parse().unwrap(), reply.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn call(&self, request: &str, body: &[u8]) -> (u16, String) {
        self.send(&format!("{request} HTTP/1.1\nHost: {{host}}\nAuthorization: Bearer {{token}}"), body)
    }

    #[track_caller]
    fn post(&self, route: &str, body: Value) -> u16 {
        self.call(&format!("POST /api/{route}"), body.to_string().as_bytes()).0
    }

    fn state(&self) -> Value {
        serde_json::from_str(&self.call("GET /api/state", b"").1).unwrap()
    }

    fn outcome(&self) -> Value {
        eventually(|| self.state()["running"] == false);
        self.state()["outcome"].clone()
    }

    /// Has Chromium do one part of a script in `tests/peers`.
    fn browse(&self, desk: &Desk, script: &str, part: &str) -> Running {
        let mut command = std::process::Command::new("python3");
        let script = format!("{}/tests/peers/{script}.py", env!("CARGO_MANIFEST_DIR"));
        command
            .args(["-B", &script, part, &self.url])
            .current_dir(desk.path("."))
            .env("GMDSS_RIG", crate::common::program());
        Running::start(command.stdout(std::process::Stdio::piped()).stderr(std::process::Stdio::piped()))
    }
}

const ROUTES: [&str; 23] = [
    "GET /t/wrong/manual/index.html",
    "GET /t/wrong/campaigns/c/report.html",
    "GET /api/campaigns",
    "POST /api/sittings",
    "GET /",
    "GET /t/wrong/page/main.js",
    "GET /t/wrong/reports/a/report.html",
    "GET /api/state",
    "GET /api/events",
    "GET /api/reports",
    "GET /api/compare?old=a&new=b",
    "GET /api/verify?name=a",
    "GET /api/archive?name=a",
    "POST /api/stop",
    "POST /api/listen",
    "POST /api/runs",
    "POST /api/surveys",
    "POST /api/outlook",
    "POST /api/prompts/1",
    "POST /api/prompts/1/photo",
    "POST /api/ship",
    "POST /api/photos",
    "POST /api/form",
];

#[rstest]
#[case::no_token("Host: {host}", 401)]
#[case::wrong_token("Host: {host}\nAuthorization: Bearer 0{token}", 401)]
#[case::cookie("Host: {host}\nCookie: token={token}", 401)]
#[case::foreign_host("Host: station.example\nAuthorization: Bearer {token}", 403)]
#[case::foreign_origin("Host: {host}\nOrigin: http://127.0.0.1:1\nAuthorization: Bearer {token}", 403)]
#[case::no_origin("Host: {host}\nOrigin: null\nAuthorization: Bearer {token}", 403)]
fn every_route_refuses_a_stranger(#[case] headers: &str, #[case] status: u16) {
    let desk = Desk::new();
    let station = Station::start(&desk, "");
    for route in ROUTES {
        assert_eq!(station.send(&format!("{route} HTTP/1.1\n{headers}"), b"{}").0, status, "{route}");
    }
    assert_eq!(station.state()["status"], "idle");
}

#[test]
fn it_serves_the_manual_and_nothing_beside_it() {
    let desk = Desk::new();
    let station = Station::start(&desk, "");
    assert!(station.call("GET /", b"").1.contains("/manual/index.html"));
    let (status, page) = station.call("GET /t/{token}/manual/docs/survey.html", b"");
    assert!(status == 200 && page.contains(r#"<h2 id="aboard">"#), "{page}");
    assert_eq!(station.call("GET /t/{token}/manual/../Cargo.toml", b"").0, 404);
}

#[test]
fn no_route_takes_a_rig_file_a_path_or_too_much() {
    let desk = Desk::new();
    desk.write("rig.yaml", shipped("rigs/virtual-vhf.yaml"))
        .write("reports/a/report.html", "a")
        .write("outside/results.json", "secret");
    std::os::unix::fs::symlink(desk.path("outside"), desk.path("reports/link")).unwrap();
    let station = Station::start(&desk, "");
    for body in [
        json!({ "rig": "rig.yaml" }),
        json!({ "features": "." }),
        json!({ "resume": "../outside" }),
        json!({ "req": ["X"] }),
    ] {
        assert_eq!(station.post("runs", body.clone()), 400, "{body}");
    }
    assert_eq!(station.post("surveys", json!({ "resume": "link" })), 400);
    assert_eq!(station.call("GET /t/{token}/reports/a/report.html", b""), (200, "a".into()));
    for path in ["../outside/results.json", "%2e%2e/outside/results.json", "link/results.json", "%2fetc/hostname"] {
        assert_eq!(station.call(&format!("GET /t/{{token}}/reports/{path}"), b"").0, 404, "{path}");
    }
    assert_eq!(station.call("POST /api/runs", &[b' '; 65 << 10]).0, 413);
    assert_eq!(station.call("POST /api/prompts/1/photo", b"<script>").0, 400);
}

#[test]
fn a_script_runs_with_no_page_and_a_client_that_never_reads_delays_nothing() {
    let desk = Desk::new();
    let mut station = Station::start(&desk, "");
    let _deaf = station.open("GET /api/events?page=true&token={token} HTTP/1.1\nHost: {host}", b"");
    let events = station.open("GET /api/events?token={token} HTTP/1.1\nHost: {host}", b"");
    assert_eq!(station.post("runs", json!({ "req": ["MSC.514-hold"], "contained": true })), 200);
    let outcome = station.outcome();
    assert_eq!((&outcome["verdict"], &station.state()["bench"]["rig"]), (&json!("pass"), &json!("virtual-vhf")));
    assert!(BufReader::new(events).lines().any(|line| line.unwrap().contains("\"outcome\":{")));
    desk.run(&format!("verify reports/{}", outcome["folder"].as_str().unwrap())).exits(0);
    station.process.signal("TERM");
    station.process.finish().exits(0);
}

#[test]
fn the_guard_binds_it_and_stop_frees_the_button() {
    let served = Served::new("virtual-vhf", "");
    let station = Station::start(&served.desk, "--rig served.yaml");
    let run = |is_contained| station.post("runs", json!({ "req": ["MSC.514-hold"], "contained": is_contained }));
    assert_eq!((run(false), &station.outcome()["verdict"]), (200, &json!("not-run")));
    assert_eq!(served.switches.lines(), [""; 0]);

    assert_eq!((run(true), run(true)), (200, 409));
    eventually(|| station.state()["switches"]["distress_button"] == true);
    assert_eq!(station.post("stop", json!({})), 200);
    let outcome = station.outcome();
    assert!(
        outcome["verdict"] == "error"
            && station.state()["switches"].as_object().unwrap().values().all(|on| on == false)
    );
    served.switches.wait_for("power off");

    // A stop holds only until the next job, which first sees that the radio does not take up an alert.
    assert_eq!(station.post("runs", json!({ "resume": outcome["folder"], "contained": true })), 200);
    eventually(|| station.state()["progress"]["step"].as_str().unwrap().contains("prove that it is idle"));
}

#[test]
fn a_prompt_that_nobody_can_see_holds_no_switch_on() {
    let served = Served::new("virtual-vhf", "");
    let rig = served.desk.read("served.yaml");
    let relay = rig.lines().find(|line| line.starts_with("  test_call:")).unwrap();
    let station = Station::start(&served.edit(relay, "  test_call: operator").desk, "--rig served.yaml");
    let page = station.open("GET /api/events?page=true&token={token} HTTP/1.1\nHost: {host}", b"");
    assert_eq!(station.post("runs", json!({ "req": ["M.493-test-call"], "contained": true })), 200);
    let is_powered = || {
        served.switches.lines().iter().rfind(|line| line.starts_with("power")).is_some_and(|line| line == "power on")
    };
    eventually(|| station.state()["prompt"].is_object() && is_powered());
    drop(page);
    eventually(|| !is_powered());
    eventually(|| each(&station.state()["results"]).any(|one| one["reason"].to_string().contains("no page was open")));
}

#[test]
fn a_missing_device_is_named() {
    let served = Served::new("virtual-vhf", "");
    let station = Station::start(
        &served.edit(&served.setting("address: "), &crate::mock::free_address()).desk,
        "--rig served.yaml",
    );
    assert_eq!(station.post("listen", json!({})), 200);
    eventually(|| station.state()["status"] == "idle");
    let health: Vec<Value> = each(&station.state()["devices"]).map(|device| device["is_well"].clone()).collect();
    assert_eq!(health, [false, true, true]);
}

#[rstest]
#[ignore = "needs Chromium"]
fn a_browser_works_the_virtual_units(
    #[values("run", "order", "campaign", "reports", "photos", "refusals")] part: &str,
) {
    let desk = Desk::new();
    let station = Station::start(&desk, "");
    let browsed: Ran = station.browse(&desk, "station", part).finish();
    browsed.exits(0).says("done");
}

#[rstest]
#[ignore = "needs Chromium"]
fn a_phone_works_a_survey(#[values("repeats", "answers", "corrections", "next_year")] part: &str) {
    let desk = Desk::new();
    Station::start(&desk, "").browse(&desk, "survey", part).finish().exits(0).says("done");
}

#[test]
#[ignore = "needs Chromium"]
fn a_phone_finds_a_fault_through_the_real_drivers_and_sees_it_repaired() {
    let ship = shipped("rigs/virtual-ship.yaml");
    let (faulty, repaired) = (Served::of_text(&ship, "--fault 2-khz-off"), Served::of_text(&ship, ""));
    faulty.desk.write("repaired.yaml", repaired.desk.read("served.yaml"));
    let station = Station::start(&faulty.desk, "--rig served.yaml");
    station.browse(&faulty.desk, "survey", "served").finish().exits(0).says("done");
}

#[test]
#[ignore = "needs Chromium"]
fn a_browsers_stop_cuts_a_press_short() {
    let served = Served::new("virtual-vhf", "");
    let station = Station::start(&served.desk, "--rig served.yaml");
    station.browse(&served.desk, "station", "stop").finish().exits(0).says("done");
    assert!(served.switches.lines().contains(&"distress_button off".into()));
    let folder = station.outcome()["folder"].as_str().unwrap().to_owned();
    let journal = served.desk.read(&format!("reports/{folder}/parts/1/evidence/journal.jsonl"));
    let is_cut =
        |line: &str| line.contains("distress_button") && line.contains("Pulse") && line.contains("Interrupted");
    assert!(journal.lines().any(is_cut), "{journal}");
}

#[test]
#[ignore = "needs Chromium"]
fn a_real_alert_fills_the_screen() {
    let served = Served::of_text(&shipped("rigs/virtual-ship.yaml"), "--fault test-call-is-alert");
    let station = Station::start(&served.desk, "--rig served.yaml");
    station.browse(&served.desk, "station", "alert").finish().exits(0).says("done");
}
