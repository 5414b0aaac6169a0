//! A user's own program that is run to its end: for a switch, for the operator's part, or to prepare the unit.

use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::process::{self, Running};
use super::{DriverError, SwitchBoard};
use crate::rig::desk::ProgramBoard;

const POLL: Duration = Duration::from_millis(1);
const KEPT_OUTPUT_BYTES: i64 = 16_384;

/// Dropping it ends the program, and all that it has started.
pub(crate) struct Errand {
    name: String,
    running: Running,
    /// A pipe would hold up a program that says much, and one of its children could keep that open.
    output: Option<std::fs::File>,
    deadline: Instant,
}

/// A program with a path is found from the folder, and any other on the PATH.
fn program(words: &[String], folder: &Path) -> std::path::PathBuf {
    let first = Path::new(words.first().map_or("", String::as_str));
    if first.components().count() > 1 { folder.join(first) } else { first.into() }
}

/// Fails unless it could be started.
pub(crate) fn find(words: &[String], folder: &Path) -> Result<(), DriverError> {
    process::find(&program(words, folder).to_string_lossy())
}

impl Errand {
    pub fn start(words: &[String], folder: &Path, timeout_s: f64) -> Result<Self, DriverError> {
        // With a full disk it must still run, as it may be what cuts the power.
        let output = tempfile::tempfile().ok();
        let sink = output.as_ref().and_then(|file| file.try_clone().ok()).map_or_else(Stdio::null, Stdio::from);
        let mut command = Command::new(program(words, folder));
        command.args(words.iter().skip(1)).current_dir(folder).stdin(Stdio::null()).stdout(sink);
        let (name, deadline) =
            (format!("the program `{}`", words.join(" ")), Instant::now() + Duration::from_secs_f64(timeout_s));
        Ok(Self { name, running: Running::start(command, Duration::ZERO)?, output, deadline })
    }

    /// The end of its output, once it has ended well.
    pub fn outcome(&mut self) -> Result<Option<String>, DriverError> {
        let problem = match self.running.child.try_wait() {
            Ok(None) if Instant::now() < self.deadline => return Ok(None),
            Ok(None) => "it did not end in time".into(),
            Ok(Some(status)) if status.success() => return Ok(Some(self.output())),
            Ok(Some(status)) => format!("it ended with {status}"),
            Err(error) => error.to_string(),
        };
        Err(DriverError::Misbehaved { device: self.name.clone(), problem: problem + &self.running.last_words() })
    }

    fn output(&mut self) -> String {
        let mut bytes = Vec::new();
        if let Some(file) = &mut self.output {
            let start = file.seek(std::io::SeekFrom::End(-KEPT_OUTPUT_BYTES)).or_else(|_| file.rewind().map(|()| 0));
            let _ = start.and_then(|_| file.take(KEPT_OUTPUT_BYTES as u64).read_to_end(&mut bytes));
        }
        String::from_utf8_lossy(&bytes).into()
    }
}

impl SwitchBoard for ProgramBoard {
    fn set(&mut self, channel: u8, on: bool) -> Result<(), DriverError> {
        let words =
            self.channels.get(&channel).map_or(&[][..], |commands| if on { &commands.on } else { &commands.off });
        let mut errand = Errand::start(words, &self.folder, self.timeout_s)?;
        while errand.outcome()?.is_none() {
            std::thread::sleep(POLL);
        }
        Ok(())
    }

    fn is_read_back(&self) -> bool {
        false
    }

    fn check(&mut self) -> Result<(), DriverError> {
        Ok(())
    }
}
