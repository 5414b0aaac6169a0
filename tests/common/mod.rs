//! Running the program as a user would.
#![allow(dead_code, reason = "each test program uses a part of it")]

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_gmdss-rig");

/// An empty folder to work in.
pub struct Desk(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub exit: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Writes `features/own.feature` with one scenario of these steps.
    pub fn scenario(&self, steps: &[&str]) -> &Self {
        self.write("features/own.feature", format!("Feature: Own\n  Scenario: Own\n    {}\n", steps.join("\n    ")))
    }

    pub fn command(&self, words: &[&str]) -> Command {
        let mut command = Command::new(program());
        command
            .args(words)
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// Runs a command line that is split at its spaces.
    pub fn run(&self, line: &str) -> Ran {
        self.run_words(&line.split_whitespace().collect::<Vec<_>>())
    }

    pub fn run_words(&self, words: &[&str]) -> Ran {
        Ran::from(self.command(words).output().unwrap())
    }

    pub fn results(&self, folder: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{folder}/results.json"))).unwrap()
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { exit: output.status.code().unwrap_or(-1), out, err }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, exit: i32) -> Self {
        assert_eq!(self.exit, exit, "\n{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.out.contains(text) || self.err.contains(text), "no {text:?} in\n{}\n{}", self.out, self.err);
        self
    }

    /// Each line of its output, as JSON.
    pub fn events(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// The items of a JSON array.
pub fn each(array: &Value) -> impl Iterator<Item = &Value> + Clone {
    array.as_array().into_iter().flatten()
}

/// A file of the project.
pub fn shipped(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap().replace('\r', "")
}

/// A shipped file of a survey's answers, with the last maintenance brought up to today.
pub fn current_answers(name: &str) -> String {
    shipped(&format!("rigs/answers/{name}.yaml")).replace("2026-06-01", &chrono::Utc::now().date_naive().to_string())
}

/// A file of the outside data.
pub fn data(name: &str) -> PathBuf {
    PathBuf::from(
        std::env::var_os("GMDSS_RIG_DATA").expect("GMDSS_RIG_DATA must name the folder of recordings and vectors"),
    )
    .join(name)
}

/// A WAV file. `tag` is 1 for integers and 3 for floats, and `chunks` come before the samples.
pub fn wav(tag: u16, channels: u16, rate_hz: u32, bits: u16, chunks: &[u8], data: &[u8]) -> Vec<u8> {
    let frame = channels * bits / 8;
    let format = [
        &tag.to_le_bytes()[..],
        &channels.to_le_bytes(),
        &rate_hz.to_le_bytes(),
        &(rate_hz * u32::from(frame)).to_le_bytes(),
        &frame.to_le_bytes(),
        &bits.to_le_bytes(),
    ];
    let body =
        [&b"WAVEfmt \x10\0\0\0"[..], &format.concat(), chunks, b"data", &(data.len() as u32).to_le_bytes(), data]
            .concat();
    [&b"RIFF"[..], &(body.len() as u32).to_le_bytes(), &body].concat()
}

pub fn floats(bytes: &[u8]) -> Vec<f32> {
    bytes.as_chunks().0.iter().map(|four| f32::from_le_bytes(*four)).collect()
}

/// What an FM receiver makes of a specimen, as 16-bit audio at 48 kHz. It is mute below the amplitude `squelch`.
pub fn discriminated(mut specimen: gmdss_rig::sim::specimen::Specimen, squelch: f32) -> Vec<i16> {
    (specimen.centre_hz, specimen.rate_hz) = (specimen.truths[0].value, 48_000.0);
    let values = floats(&specimen.raw(75.0, "cf32").unwrap());
    let turn = |four: &[f32]| (four[3] * four[0] - four[2] * four[1]).atan2(four[2] * four[0] + four[3] * four[1]);
    let audio = |four: &[f32]| if four[0].hypot(four[1]) < squelch { 0 } else { (turn(four) * 10_000.0) as i16 };
    values.windows(4).step_by(2).map(audio).collect()
}

/// The one that was built with the tests, unless `GMDSS_RIG_PROGRAM` names another.
pub fn program() -> std::ffi::OsString {
    std::env::var_os("GMDSS_RIG_PROGRAM").unwrap_or(PROGRAM.into())
}
