//! The power, digital outputs and serial ports of a labgrid place.
//!
//! labgrid's drivers are Python, so `labgrid.py` works them. It stays running, as starting it takes longer than a press.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use super::{DriverError, SwitchBoard};

const START_UP: Duration = Duration::from_secs(30);
const REPLY: Duration = Duration::from_secs(10);
const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };

pub(super) struct Place {
    name: String,
    helper: Child,
    replies: Receiver<String>,
    /// Requests that were given up, whose replies are still to come.
    unanswered: usize,
    /// The resource of each channel.
    outputs: Vec<String>,
}

impl Place {
    /// It fails unless this user has acquired the place.
    pub fn open(place: &str, outputs: &[String]) -> Result<Self, DriverError> {
        let name = format!("labgrid place {place}");
        let failed = |source| DriverError::Open { device: name.clone(), source };
        if place.is_empty() {
            return Err(failed(io::Error::other("give its name as place, or in LG_PLACE")));
        }
        let mut command = Command::new(PYTHON);
        command.args(["-c", include_str!("labgrid.py"), place]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut helper = command.spawn().map_err(|error| failed(io::Error::other(format!("{PYTHON}: {error}"))))?;
        let ((sender, replies), output) = (mpsc::channel(), helper.stdout.take());
        std::thread::spawn(move || {
            for line in output.into_iter().flat_map(|output| BufReader::new(output).lines().map_while(Result::ok)) {
                let _ = sender.send(line);
            }
        });
        let mut place = Self { name, helper, replies, unanswered: 0, outputs: outputs.into() };
        place.request("open", START_UP).map(|_| place)
    }

    fn lost(&self) -> DriverError {
        DriverError::Lost { device: self.name.clone(), source: io::Error::other("its helper has ended") }
    }

    fn misbehaved(&self, problem: &str) -> DriverError {
        DriverError::Misbehaved { device: self.name.clone(), problem: problem.into() }
    }

    fn request(&mut self, line: &str, patience: Duration) -> Result<String, DriverError> {
        let sent = self.helper.stdin.as_mut().and_then(|input| input.write_all(format!("{line}\n").as_bytes()).ok());
        sent.ok_or_else(|| self.lost())?;
        self.unanswered += 1;
        loop {
            let reply = self.replies.recv_timeout(patience).map_err(|error| match error {
                RecvTimeoutError::Timeout => DriverError::Silent { device: self.name.clone() },
                RecvTimeoutError::Disconnected => self.lost(),
            })?;
            self.unanswered -= 1;
            if self.unanswered == 0 {
                return reply.strip_prefix("error ").map_or(Ok(reply.clone()), |problem| Err(self.misbehaved(problem)));
            }
        }
    }

    /// The host and port at which a serial port is served.
    pub fn serial_address(&mut self, resource: &str) -> Result<String, DriverError> {
        self.request(&format!("serial {resource}"), REPLY)
    }
}

impl SwitchBoard for Place {
    fn set(&mut self, channel: u8, on: bool) -> Result<(), DriverError> {
        let output = usize::from(channel).checked_sub(1).and_then(|at| self.outputs.get(at)).cloned();
        let output = output.ok_or_else(|| self.misbehaved(&format!("it has no channel {channel}")))?;
        let state = self.request(&format!("set {output} {}", u8::from(on)), REPLY)?;
        if state == u8::from(on).to_string() {
            Ok(())
        } else {
            Err(self.misbehaved(&format!("{output} did not change")))
        }
    }

    fn check(&mut self) -> Result<(), DriverError> {
        if matches!(self.helper.try_wait(), Ok(None)) { Ok(()) } else { Err(self.lost()) }
    }
}

impl Drop for Place {
    /// At the end of its input, the helper switches off whatever is on. One that hangs is not waited for.
    fn drop(&mut self) {
        self.helper.stdin = None;
        while self.replies.recv_timeout(REPLY).is_ok() {}
        let _ = self.helper.kill();
        let _ = self.helper.wait();
    }
}
