//! Why a job could not be done.

use crate::drivers::DriverError;
use crate::recording::RecordingError;
use crate::report::ReportError;
use crate::text::TextError;
use crate::verdict::Stop;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Text(#[from] TextError),
    #[error(transparent)]
    Recording(#[from] RecordingError),
    #[error(transparent)]
    Report(#[from] ReportError),
    #[error("{0}{advice}", advice = advice(.0))]
    Driver(#[from] DriverError),
    #[error("{0}")]
    Bench(String),
}

impl Failure {
    /// Whether the bench or the computer is at fault, rather than what the user gave.
    pub fn is_the_benchs(&self) -> bool {
        use std::io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
        match self {
            Self::Driver(_) | Self::Bench(_) => true,
            Self::Report(ReportError::Io { source, .. }) => {
                matches!(source.kind(), StorageFull | QuotaExceeded | FileTooLarge)
            }
            _ => false,
        }
    }
}

fn advice(error: &DriverError) -> &'static str {
    use std::io::ErrorKind::{ConnectionRefused, NotFound, PermissionDenied};
    match error {
        DriverError::Open { source, .. } if source.kind() == ConnectionRefused => ". Is its server running?",
        DriverError::Open { source, .. } if source.kind() == PermissionDenied => ". On Linux, join the dialout group.",
        DriverError::Open { source, .. } if source.kind() == NotFound => {
            ". `gmdss-rig list ports` shows the serial ports."
        }
        DriverError::Start { source, .. } if source.kind() == NotFound => ". Is it installed, and on the PATH?",
        DriverError::Unconfirmed { cause, .. } => advice(cause),
        _ => "",
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Bench(stop.to_string())
    }
}
