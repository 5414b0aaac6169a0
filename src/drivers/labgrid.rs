//! The power, digital outputs and serial ports of a labgrid place.
//!
//! labgrid's drivers are Python, so `labgrid.py` works them. It stays running, as starting it takes longer than a press.
//! Any call may hang, and labgrid cannot make two at once, so each output has a helper of its own.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use super::process::Running;
use super::{DriverError, SwitchBoard, press_patience};

const START_UP: Duration = Duration::from_secs(30);
const REPLY: Duration = Duration::from_secs(10);
/// The longest that an output takes over one command, with a new helper.
pub(super) const SLOWEST: Duration = START_UP.saturating_add(REPLY);
const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };
/// The state of an output whose driver cannot read it.
const UNKNOWN: &str = "unknown";

/// At the end of its input, it switches off whatever is on.
pub(super) struct Helper {
    name: String,
    running: Running,
    replies: Receiver<String>,
}

impl Helper {
    /// It fails unless this user has acquired the place.
    pub fn open(place: &str) -> Result<Self, DriverError> {
        let name = format!("labgrid place {place}");
        if place.is_empty() {
            let source = io::Error::other("give its name as place, or in LG_PLACE");
            return Err(DriverError::Open { device: name, source });
        }
        let mut command = Command::new(PYTHON);
        command.args(["-c", include_str!("labgrid.py"), place]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut running = Running::start(command, REPLY)?;
        let ((sender, replies), output) = (mpsc::channel(), running.child.stdout.take());
        std::thread::spawn(move || {
            for line in output.into_iter().flat_map(|output| BufReader::new(output).lines().map_while(Result::ok)) {
                let _ = sender.send(line);
            }
        });
        let mut helper = Self { name, running, replies };
        helper.request("open", START_UP).map(|_| helper)
    }

    fn lost(&self) -> DriverError {
        let source = io::Error::other(format!("its helper has ended{}", self.running.last_words()));
        DriverError::Lost { device: self.name.clone(), source }
    }

    fn misbehaved(&self, problem: &str) -> DriverError {
        DriverError::Misbehaved { device: self.name.clone(), problem: problem.into() }
    }

    /// After [`DriverError::Silent`] it is of no more use.
    fn request(&mut self, line: &str, patience: Duration) -> Result<String, DriverError> {
        let input = self.running.child.stdin.as_mut();
        input.and_then(|input| input.write_all(format!("{line}\n").as_bytes()).ok()).ok_or_else(|| self.lost())?;
        match self.replies.recv_timeout(patience) {
            Ok(reply) => {
                reply.strip_prefix("error ").map_or(Ok(reply.clone()), |problem| Err(self.misbehaved(problem)))
            }
            Err(RecvTimeoutError::Disconnected) => Err(self.lost()),
            Err(RecvTimeoutError::Timeout) => {
                self.running.winding_up = Duration::ZERO;
                Err(DriverError::Silent { device: self.name.clone() })
            }
        }
    }

    /// The host and port at which a serial port is served.
    pub fn serial_address(&mut self, resource: &str) -> Result<String, DriverError> {
        self.request(&format!("serial {resource}"), REPLY)
    }
}

pub(super) struct Outputs {
    place: String,
    /// Nothing after a call that hung, until the next call starts another.
    helper: Option<Helper>,
    /// The resource of each channel.
    resources: Vec<String>,
    is_read_back: bool,
}

impl Outputs {
    pub fn open(place: &str, resources: &[String]) -> Result<Self, DriverError> {
        Ok(Self {
            place: place.into(),
            helper: Some(Helper::open(place)?),
            resources: resources.into(),
            is_read_back: true,
        })
    }

    fn set_within(&mut self, channel: u8, on: bool, patience: Duration) -> Result<(), DriverError> {
        let helper = self.helper.take().map_or_else(|| Helper::open(&self.place), Ok)?;
        let helper = self.helper.insert(helper);
        let resource = usize::from(channel).checked_sub(1).and_then(|at| self.resources.get(at));
        let resource = resource.ok_or_else(|| helper.misbehaved(&format!("it has no channel {channel}")))?;
        match helper.request(&format!("set {resource} {}", u8::from(on)), patience) {
            Ok(state) if state == UNKNOWN || state == u8::from(on).to_string() => {
                self.is_read_back = state != UNKNOWN;
                Ok(())
            }
            Ok(_) => Err(helper.misbehaved(&format!("{resource} did not change"))),
            Err(DriverError::Silent { device }) => {
                self.helper = None;
                Err(DriverError::Silent { device: format!("{resource} of {device}") })
            }
            Err(error) => Err(error),
        }
    }
}

impl SwitchBoard for Outputs {
    fn set(&mut self, channel: u8, on: bool) -> Result<(), DriverError> {
        self.set_within(channel, on, REPLY)
    }

    fn press(&mut self, channel: u8, seconds: f64) -> Result<(), DriverError> {
        self.set_within(channel, true, press_patience(seconds).min(REPLY))
    }

    fn is_read_back(&self) -> bool {
        self.is_read_back
    }

    fn check(&mut self) -> Result<(), DriverError> {
        let Some(helper) = &mut self.helper else { return Ok(()) };
        if matches!(helper.running.child.try_wait(), Ok(None)) { Ok(()) } else { Err(helper.lost()) }
    }
}
