//! A program that the rig starts, with every process that it starts in turn. None of them outlives its owner.

use std::io::Read;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use self::group::Group;
use super::DriverError;

/// Between asking the processes to end and killing them.
const GRACE: Duration = Duration::from_millis(500);
/// For the last of standard error to come through its pipe.
const DRAINING: Duration = Duration::from_millis(100);
const TAIL_BYTES: usize = 400;

pub(super) struct Running {
    pub child: Child,
    group: Group,
    /// How long it may go on once its input is closed, before it is asked to end.
    pub winding_up: Duration,
    /// The end of what it wrote to standard error. It is not in a file, as the disk may be full.
    tail: Arc<Mutex<Vec<u8>>>,
    reader: JoinHandle<()>,
}

fn wait_until(patience: Duration, mut is_done: impl FnMut() -> bool) {
    let deadline = Instant::now() + patience;
    while !is_done() && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(2));
    }
}

impl Running {
    pub fn start(mut command: Command, winding_up: Duration) -> Result<Self, DriverError> {
        let program = command.get_program().to_string_lossy().into_owned();
        let (mut child, group) = Group::spawn(command.stderr(Stdio::piped()), winding_up)
            .map_err(|source| DriverError::Start { program, source })?;
        let (errors, tail) = (child.stderr.take(), Arc::new(Mutex::new(Vec::new())));
        let kept = Arc::clone(&tail);
        let reader = std::thread::spawn(move || {
            let (Some(mut errors), mut buffer) = (errors, [0; 1024]) else { return };
            while let Ok(count @ 1..) = errors.read(&mut buffer) {
                let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
                kept.extend_from_slice(&buffer[..count]);
                let excess = kept.len().saturating_sub(TAIL_BYTES);
                kept.drain(..excess);
            }
        });
        Ok(Self { child, group, winding_up, tail, reader })
    }

    /// Completes a sentence about its failure.
    pub fn last_words(&self) -> String {
        wait_until(DRAINING, || self.reader.is_finished());
        String::from_utf8_lossy(&self.tail.lock().unwrap_or_else(PoisonError::into_inner))
            .lines()
            .rfind(|line| !line.trim().is_empty())
            .map_or(String::new(), |line| format!(", saying {line:?}"))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let Self { child, group, winding_up, .. } = self;
        child.stdin = None;
        let mut has_ended = || !matches!(child.try_wait(), Ok(None));
        wait_until(*winding_up, &mut has_ended);
        if group.ask_to_end() {
            wait_until(GRACE, || has_ended() && group.is_empty());
        }
        group.kill();
        // It may have left its group. A process that is stuck in a device's driver is not waited for.
        let _ = child.kill();
        wait_until(GRACE, || !matches!(child.try_wait(), Ok(None)));
    }
}

/// Fails unless the system would find the program and let it run.
pub(super) fn find(program: &str) -> Result<(), DriverError> {
    let missing = |_| DriverError::Start { program: program.into(), source: std::io::ErrorKind::NotFound.into() };
    which::which(program).map(drop).map_err(missing)
}

#[cfg(unix)]
mod group {
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};
    use std::time::Duration;

    use rustix::process::{Pid, Signal, kill_process_group, test_kill_process_group};

    /// Its input closes only if the rig is killed outright. It then ends the group as the rig would have.
    const WARDEN: &str =
        r#"trap '' INT TERM HUP; read _; sleep "$1"; kill -s TERM -- "-$0" && sleep 1 && kill -s KILL -- "-$0""#;

    /// A process group.
    pub struct Group {
        id: Pid,
        warden: Option<Child>,
    }

    impl Group {
        pub fn spawn(command: &mut Command, winding_up: Duration) -> io::Result<(Child, Self)> {
            let child = command.process_group(0).spawn()?;
            let mut warden = Command::new("/bin/sh");
            warden.args(["-c", WARDEN, &child.id().to_string(), &winding_up.as_secs().to_string()]);
            warden.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).process_group(0);
            let group = Self { id: Pid::from_child(&child), warden: warden.spawn().ok() };
            Ok((child, group))
        }

        /// Says whether any process was there to be asked.
        pub fn ask_to_end(&self) -> bool {
            kill_process_group(self.id, Signal::TERM).is_ok()
        }

        pub fn is_empty(&self) -> bool {
            test_kill_process_group(self.id).is_err()
        }

        pub fn kill(&mut self) {
            let _ = kill_process_group(self.id, Signal::KILL);
            if let Some(mut warden) = self.warden.take() {
                let _ = (warden.kill(), warden.wait());
            }
        }
    }
}

#[cfg(windows)]
mod group {
    use std::io;
    use std::os::windows::io::AsRawHandle;
    use std::process::{Child, Command};
    use std::time::Duration;

    use win32job::{ExtendedLimitInfo, Job};

    /// A job. Windows kills its processes when its handle closes, as it does if the rig is killed.
    pub struct Group(Option<Job>);

    impl Group {
        pub fn spawn(command: &mut Command, _: Duration) -> io::Result<(Child, Self)> {
            let job = Job::create_with_limit_info(ExtendedLimitInfo::new().limit_kill_on_job_close())?;
            let mut child = command.spawn()?;
            if let Err(error) = job.assign_process(child.as_raw_handle() as isize) {
                let _ = child.kill();
                return Err(error.into());
            }
            Ok((child, Self(Some(job))))
        }

        /// A program with no window cannot be asked, but by closing its input.
        pub fn ask_to_end(&self) -> bool {
            false
        }

        pub fn is_empty(&self) -> bool {
            self.0.is_none()
        }

        pub fn kill(&mut self) {
            self.0 = None;
        }
    }
}
