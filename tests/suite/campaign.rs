//! A type approval, on a good day and on a bad one.

use rstest::rstest;
use serde_json::Value;

use crate::common::{Desk, Ran, each, program, shipped};
use crate::virtual_rigs::variant;

const PLAN: &str = "format: 1
title: Small
like: virtual-vhf-lab
samples: [{ id: \"1\" }, { id: \"2\" }]
tests:
  - { procedure: P-1, requirements: [M.493-modulation], temperatures_c: [55, -15, 20] }
  - { procedure: P-2, requirements: [M.493-test-call] }
  - { procedure: P-3, requirements: [M.493-modulation], sample: \"2\" }
";
const RUN: &str = "campaign run c --rig virtual-vhf-lab";
const ISSUE: &str = "campaign issue c --by Signer --key key";

fn begun() -> Desk {
    let desk = Desk::new();
    desk.write("plan.yaml", PLAN).run("campaign new c --plan plan.yaml").exits(0);
    let pair = ssh_key::private::Ed25519Keypair::from_seed(&[7; 32]);
    desk.write("key", ssh_key::PrivateKey::from(pair).to_openssh(ssh_key::LineEnding::LF).unwrap().as_bytes());
    desk
}

fn status(desk: &Desk) -> Value {
    desk.run("campaign status c --json").events().remove(0)
}

/// Each of sample 1 at a temperature, as its verdict, its state and whether it stands.
fn tries(desk: &Desk, temperature_c: f64) -> Vec<String> {
    let status = status(desk);
    let own = each(&status["tests"]).filter(|test| test["temperature_c"] == temperature_c);
    let word = |test: &Value| {
        if test["superseded"] == true {
            " superseded"
        } else if test["set_aside"] == true {
            " aside"
        } else {
            ""
        }
    };
    own.map(|test| format!("{} {}{}", test["verdict"].as_str().unwrap(), test["modification"], word(test))).collect()
}

fn edit(desk: &Desk, name: &str, old: &str, new: &str) {
    let text = desk.read(name);
    assert!(text.contains(old), "{text}");
    desk.write(name, text.replacen(old, new, 1));
}

#[test]
fn a_failure_stands_until_a_modification_and_is_never_erased() {
    let desk = begun();
    desk.run("campaign status c").exits(3).says("of bench time left");
    desk.run(&format!("{RUN} --fault tone-error")).exits(1);
    let journal = desk.read("c/sittings/1/tests/evidence/journal.jsonl");
    assert!(journal.find("\"c\":-15").unwrap() < journal.find("\"c\":55").unwrap());
    desk.run(RUN).exits(1).says("Nothing that was selected is open");
    desk.run(&format!("{RUN} --req M.493-modulation --again")).exits(1);
    assert_eq!(tries(&desk, -15.0), ["fail 0", "pass 0"]);
    desk.run(&format!("{RUN} --req M.493-test-call")).exits(0);

    let modify = "campaign modify c --note <b>Tones</b> --firmware 1.1 --repeat M.493-modulation";
    desk.run(modify).exits(0);
    desk.run(modify).exits(2).says("recorded already");
    assert_eq!(tries(&desk, -15.0), ["fail 0 superseded", "pass 0 superseded", "not-run 1"]);
    desk.run(RUN).exits(0);
    desk.run("campaign status c").exits(3);
    desk.run(&format!("{RUN} --sample 2")).exits(0);
    desk.run("campaign status c").exits(0);
    let page = desk.read("c/report.html");
    assert!(page.contains("Superseded by modification 1") && page.contains("B tone is") && page.contains("DRAFT"));
    assert!(page.contains("&lt;b&gt;Tones") && desk.read("c/tests.csv").contains(",-15"));
    let values = desk.read("c/temperatures.csv");
    assert!(values.lines().any(|line| line.contains("B tone") && line.matches(" ± ").count() == 3), "{values}");
    desk.run("replay c/sittings/3/tests --out again").exits(0).says("Every verdict is the stored one");
    desk.run("run --resume c/sittings/3/tests").exits(2).says("campaign run");
}

#[test]
fn setting_aside_takes_a_name_and_a_reason_and_the_report_prints_them() {
    let desk = begun();
    desk.run(&format!("{RUN} --fault tone-error")).exits(1);
    let aside = ["campaign", "set-aside", "c", "--req", "M.493-modulation", "--temperature", "-15", "--by", "Tester"];
    desk.run_words(&aside).exits(2).says("--reason");
    desk.run_words(&[&aside[..], &["--reason", " "]].concat()).exits(2).says("must not be empty");
    desk.run_words(&[&aside[..], &["--reason", "=Wrong cable"]].concat()).exits(0);
    desk.run(RUN).exits(1);
    assert_eq!([tries(&desk, -15.0), tries(&desk, 55.0)], [vec!["fail 0 aside", "pass 0"], vec!["fail 0"]]);
    assert!(desk.read("c/report.html").contains("Set aside by Tester: =Wrong cable"));
}

#[test]
fn taking_a_failed_test_out_of_the_plan_hides_nothing() {
    let desk = begun();
    desk.run(&format!("{RUN} --fault tone-error")).exits(1);
    edit(&desk, "c/plan.yaml", "[55, -15, 20]", "[0]");
    desk.run(RUN).exits(1);
    let page = desk.read("c/report.html");
    assert!(page.contains("Taken out of the plan") && page.contains("Added to the plan"));
    edit(&desk, "c/sittings/1/tests/results.json", "\"fail\"", "\"pass\"");
    desk.run("campaign status c").exits(2).says("not as its sitting left it");
}

#[test]
fn only_the_sample_that_is_named_is_tested() {
    let desk = begun();
    let run = |sample: &str, changes: &[(&str, &str)]| -> Ran {
        variant(&desk, "virtual-vhf-lab", &[&[("  class: D", "  class: D\n  firmware: \"1.0\"")], changes].concat());
        desk.run(&format!("campaign run c --rig rig.yaml --sample {sample} --req M.493-modulation --again"))
    };
    let (other_mmsi, other_serial) = (("235123456", "235123457"), ("\"0042\"", "\"0043\""));
    run("1", &[]).exits(0);
    run("1", &[other_mmsi]).exits(2).says("sample 1 is 235123456, and the rig file says 235123457");
    run("2", &[other_serial]).exits(2).says("which is sample 1");
    run("1", &[other_serial]).exits(2).says("serial number 0043");
    edit(&desk, "c/details.yaml", "identities: []", "identities: [\"235123457\"]");
    run("1", &[]).exits(2).says("the unit on the bench is 235123456, and sample 1 is 235123457");
    run("2", &[other_serial]).exits(0);
    desk.run("campaign modify c --note Fix --firmware 1.1 --repeat M.493-test-call").exits(0);
    run("1", &[]).exits(2).says("its unit has firmware 1.0, and sample 1 has 1.1");
    desk.run("campaign run c --rig virtual-mf-hf-lab").exits(2).says("the plan is for one like virtual-vhf-lab");
    assert_eq!(each(&status(&desk)["tests"]).filter(|test| test["sitting"].is_u64()).count(), 4);
}

#[test]
fn a_report_is_reviewed_issued_amended_and_verified() {
    let desk = begun();
    desk.run("campaign review c --by Checker").exits(2).says("no result");
    desk.run(&format!("{RUN} --fault tone-error")).exits(1);
    desk.run(ISSUE).exits(2).says("needs a review");
    desk.run("campaign review c --by Checker").exits(0);
    edit(&desk, "c/details.yaml", "report_number: \"\"", "report_number: R-7");
    desk.run(ISSUE).exits(2).says("is void");
    desk.run("campaign review c --by Checker").exits(0);
    desk.run("campaign issue c --by Signer --key plan.yaml").exits(2).says("not an OpenSSH key");
    desk.run(&format!("{ISSUE} --amend Early")).exits(2).says("none to amend");
    desk.run(ISSUE).exits(0).says("Issue 1 is signed");
    desk.run(ISSUE).exits(2).says("--amend");
    let first = desk.read("c/issued/1/report.html");
    assert!(first.contains("R-7, issue 1") && first.contains("tests are still open") && !first.contains("DRAFT"));

    desk.run("campaign modify c --note Tones --repeat M.493-modulation").exits(0);
    desk.run(RUN).exits(0);
    desk.run(&format!("{ISSUE} --amend Fixed")).exits(2).says("is void");
    desk.run("campaign review c --by Checker").exits(0);
    desk.run(&format!("{ISSUE} --amend Fixed")).exits(0);
    desk.run(&format!("{ISSUE} --amend Fixed")).exits(2).says("nothing has changed");
    let second = desk.read("c/issued/2/report.html");
    assert!(second.contains("Issue 1, of") && second.contains("at -15 °C: it was fail, and is now pass"));
    assert_eq!(desk.read("c/issued/1/report.html"), first);

    desk.run("verify c").exits(0).says("Issues: 2");
    desk.run("verify c/issued/2").exits(0).says("SHA256:");
    let last = format!("c/log/{:05}.json", desk.path("c/log").read_dir().unwrap().count());
    let changes = [
        ("c/issued/1/report.html", "fail", "pass"),
        ("c/issued/2/manifest.sha256", "  summary.csv", "  summary.csv\n"),
        ("c/sittings/1/identity/evidence/switches.log", "on", "no"),
        ("c/log/00002.json", "M.493", "M.494"),
        (&last, "\"number\": 2", "\"number\": 1"),
    ];
    for (name, old, new) in changes {
        let whole = desk.read(name);
        edit(&desk, name, old, new);
        desk.run("verify c").exits(1).says("MISMATCH");
        desk.write(name, whole);
    }
    std::fs::remove_file(desk.path(&last)).unwrap();
    desk.run("verify c").exits(1).says("is not in the log");
}

#[test]
fn two_benches_work_at_once_and_a_sample_is_on_one_of_them() {
    let desk = begun();
    let held = std::fs::create_dir(desk.path("c/locks"))
        .and_then(|()| std::fs::File::create(desk.path("c/locks/sample-1")))
        .unwrap();
    held.lock().unwrap();
    desk.run(RUN).exits(2).says("sample 1 is on a bench now");
    desk.run("campaign modify c --note Fix --repeat M.493").exits(2).says("on a bench now");
    held.unlock().unwrap();
    let benches = ["1", "2"].map(|sample| {
        desk.command(&["campaign", "run", "c", "--rig", "virtual-vhf-lab", "--sample", sample]).spawn().unwrap()
    });
    for bench in benches {
        Ran::from(bench.wait_with_output().unwrap()).exits(0);
    }
    desk.run("campaign status c").exits(0);
    desk.run("verify c").exits(0).says("Sittings: 2");
}

#[rstest]
#[case("campaign new c --plan vhf-dsc", "is a campaign already")]
#[case("campaign new . --plan vhf-dsc", "is not empty")]
#[case("campaign new d --plan epirb-fbg", "did you mean \"epirb-fgb\"")]
#[case("campaign status d", "is not a campaign")]
#[case("campaign run c --rig virtual-vhf-lab --sample 3", "only 1, 2")]
#[case("campaign run c --rig virtual-vhf-lab --sample 2 --req M.493-test-call", "the plan has it on sample 1")]
#[case("campaign modify c --note Fix --repeat M.493-modulaton", "did you mean \"M.493-modulation\"")]
fn a_mistyped_command_changes_nothing(#[case] line: &str, #[case] said: &str) {
    let desk = begun();
    desk.run(line).exits(2).says(said);
    assert_eq!((desk.path("c/log").read_dir().unwrap().count(), desk.path("d").exists()), (1, false));
}

#[rstest]
#[case("M.493-test-call", "M.493-test-cal", "entry 2 (\"P-2\"): M.493-test-cal matches no scenario")]
#[case("M.493-test-call", "T.001-signal", "for this sort of unit")]
#[case("sample: \"2\"", "sample: \"3\"", "there is no sample \"3\"")]
#[case("[M.493-modulation], temperatures_c", "[CFR.80-tx-power], temperatures_c", "has conditions of its own")]
#[case("temperatures_c", "temperature_c", "did you mean \"temperatures_c\"")]
#[case("id: \"2\"", "id: \"../2\"", "letters, digits and hyphens")]
fn a_mistake_in_a_plan_is_named(#[case] old: &str, #[case] new: &str, #[case] said: &str) {
    Desk::new().write("plan.yaml", PLAN.replace(old, new)).run("campaign new c --plan plan.yaml").exits(2).says(said);
}

#[rstest]
fn a_shipped_plan_leaves_out_nothing_that_a_bench_can_do(
    #[values("epirb-fgb", "epirb-sgb", "vhf-dsc", "mf-hf-dsc")] plan: &str,
) {
    let desk = Desk::new();
    desk.run(&format!("campaign new c --plan {plan}")).exits(0);
    desk.run("report c").exits(0);
    let left_out = desk.read("c/not-covered.csv");
    let only_the_room = left_out.lines().find(|line| line.contains("The plan leaves out"));
    assert!(only_the_room.is_none() && desk.read("c/report.html").contains("as recalled, and is not"), "{left_out}");
}

#[test]
fn a_merge_keeps_each_parts_serial_conditions_and_tester() {
    let desk = Desk::new();
    for (serial, tester, fault) in [("A1", "First", ""), ("B2", "Second", "--fault tone-error")] {
        let lab = format!("lab: {{ tested_by: {tester}, conditions: Room of {tester} }}\nunit:");
        variant(&desk, "virtual-vhf", &[("\"0042\"", serial), ("unit:", &lab)]);
        desk.run(&format!("run --rig rig.yaml --req M.493-modulation --out {serial} {fault}"));
    }
    desk.run("report A1 B2 --out merged")
        .exits(1)
        .says("serial B2. Tester: Second. Ambient conditions: Room of Second.");
    let results = desk.results("merged");
    let failed = each(&results["scenarios"]).find(|one| one["verdict"] == "fail").unwrap();
    assert!(failed["name"].as_str().unwrap().contains("serial B2") && results["heading"]["serial"] == "A1; B2");
}

/// A line that must not exit with 0 says so in its comment.
#[test]
#[cfg(unix)]
#[ignore = "needs ssh-keygen, sha256sum and Poppler"]
fn the_manuals_walk_through_runs_as_written() {
    let (desk, manual) = (Desk::new(), shipped("docs/campaign.md"));
    std::os::unix::fs::symlink(program(), desk.path("gmdss-rig")).unwrap();
    let shell = |line: &str| {
        let (mut command, path) = (
            std::process::Command::new("sh"),
            format!("{}:{}", desk.path("").display(), std::env::var("PATH").unwrap()),
        );
        Ran::from(
            command
                .args(["-c", line])
                .current_dir(desk.path(""))
                .env("PATH", path)
                .stdin(std::process::Stdio::null())
                .output()
                .unwrap(),
        )
    };
    for line in manual.split("```sh\n").skip(1).flat_map(|block| block.split("```").next().unwrap().lines()) {
        shell(line).exits(line.split("# exits with ").nth(1).map_or(0, |rest| rest[..1].parse().unwrap()));
    }
    let pages = |file: &str| {
        shell(&format!("pdftotext {file} -")).out.split_terminator('\u{c}').map(String::from).collect::<Vec<_>>()
    };
    let (draft, issued) = (pages("c/report.pdf"), pages("c/issued/2/report.pdf"));
    assert!(draft.iter().all(|page| page.contains("DRAFT")) && !issued.iter().any(|page| page.contains("DRAFT")));
    let page_of = |heading: &str| issued.iter().rposition(|page| page.lines().any(|line| line == heading)).unwrap() + 1;
    assert!(page_of("This amendment") <= 5 && page_of("Method and authorisation") <= 60);

    shell("ssh-keygen -q -t ecdsa -N '' -f other && gmdss-rig campaign issue c --by Signer --key other --amend 'Another key'").exits(0);
    shell("gmdss-rig verify c").exits(0).says("Issues: 3");
}
