//! A program that was written against format 1's release, with its own copy of that release's steps.
//!
//! With `AS_PROGRAM` set it is that program. Otherwise it runs the release's features and rigs, both through itself
//! and through today's program. The beacons are slow, so it runs them only with `--ignored`.

mod common;
#[allow(deprecated)]
#[path = "stored/format-1/public.rs"]
mod public;
#[allow(deprecated)]
#[path = "stored/format-1/steps/mod.rs"]
mod steps;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use self::common::{Desk, PROGRAM, Ran};

const AS_PROGRAM: &str = "GMDSS_RIG_AS_RELEASED_PROGRAM";
const QUICK_RIGS: [&str; 3] = ["virtual-vhf", "virtual-mf-hf", "virtual-ais-sart"];
const SLOW_RIGS: [&str; 2] = ["virtual-epirb", "virtual-epirb-sgb"];
const REPLACED: &str = "replaced by this program's own";

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/format-1").join(name)
}

fn run(program: &Path, words: &[&str], files: &[(&str, PathBuf)]) -> Ran {
    let (desk, mut command) = (Desk::new(), Command::new(program));
    command.env(AS_PROGRAM, "").current_dir(desk.path("")).args(words).stdin(std::process::Stdio::null());
    for (option, path) in files {
        command.arg(option).arg(path);
    }
    command.output().unwrap().into()
}

fn passes_the_released_features(program: &Path, has_own_steps: bool, rigs: &[&str]) {
    // The survey's features were never for `run`.
    let folders = std::fs::read_dir(stored("features")).unwrap().map(|entry| entry.unwrap().path());
    let features: Vec<_> = folders.filter(|path| !path.ends_with("survey")).map(|path| ("--features", path)).collect();
    for rig in rigs {
        let files = [&features[..], &[("--rig", stored(&format!("rigs/{rig}.yaml")))]].concat();
        let ran = run(program, &["run"], &files).exits(0);
        assert_eq!(ran.out.contains(REPLACED), has_own_steps, "{}", ran.out);
    }
}

fn main() -> ExitCode {
    if std::env::var_os(AS_PROGRAM).is_some() {
        return gmdss_rig::cli::main();
    } else if std::env::args().any(|word| word == "--list") {
        return ExitCode::SUCCESS;
    }
    let rigs = match std::env::args().find(|word| word.ends_with("-ignored")).as_deref() {
        Some("--ignored") => SLOW_RIGS.to_vec(),
        Some(_) => [&QUICK_RIGS[..], &SLOW_RIGS].concat(),
        None => QUICK_RIGS.to_vec(),
    };
    let released = std::env::current_exe().unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| passes_the_released_features(&released, true, &rigs));
        passes_the_released_features(Path::new(PROGRAM), false, &rigs);
    });
    // The shipped features may use steps that its copy lacks.
    run(&released, &["run", "--rig", "virtual-ais-sart"], &[]).exits(0);
    for example in ["lab", "laptop", "relay-bench"] {
        gmdss_rig::bench::Rig::load(&stored(&format!("rigs/examples/{example}.yaml"))).unwrap();
    }
    println!("The released steps, features and rigs still work.");
    ExitCode::SUCCESS
}
