//! Who may write. Each lock dies with its process.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::time::{Duration, Instant};

use crate::job::Failure;
use crate::report::ReportError;

const FOLDER: &str = "locks";
const POLL: Duration = Duration::from_millis(20);

pub(super) struct Lock(File);

impl Lock {
    /// For the log and the draft, which each bench needs only for a moment.
    pub fn of_the_record(campaign: &Path) -> Result<Self, Failure> {
        let busy = || Failure::Usage(format!("{} is being written by another program; try again", campaign.display()));
        Self::take(campaign, "record", Duration::from_secs(300))?.ok_or_else(busy)
    }

    /// A sample is on one bench at a time.
    pub fn of_sample(campaign: &Path, sample: &str) -> Result<Self, Failure> {
        let busy =
            || Failure::Usage(format!("sample {sample} is on a bench now; wait for that sitting to end, or stop it"));
        Self::take(campaign, &format!("sample-{sample}"), Duration::ZERO)?.ok_or_else(busy)
    }

    fn take(campaign: &Path, name: &str, patience: Duration) -> Result<Option<Self>, ReportError> {
        let (path, deadline) = (campaign.join(FOLDER).join(name), Instant::now() + patience);
        std::fs::create_dir_all(campaign.join(FOLDER)).map_err(ReportError::at(&path))?;
        let file = File::options().write(true).create(true).truncate(false).open(&path);
        let file = file.map_err(ReportError::at(&path))?;
        loop {
            match file.try_lock() {
                Ok(()) => return Ok(Some(Self(file))),
                Err(TryLockError::WouldBlock) if Instant::now() < deadline => std::thread::sleep(POLL),
                Err(TryLockError::WouldBlock) => return Ok(None),
                Err(TryLockError::Error(source)) => return Err(ReportError::at(&path)(source)),
            }
        }
    }
}

impl Drop for Lock {
    /// A program that is just being started shares the open file for a moment, and would keep it locked.
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}
