//! Once a run must end, nothing more is started, even by a step that ignores the error that it was given.

use crate::bench::Stop;
use crate::bench::equipment::Command;
use crate::drivers::instrument::Request;

#[derive(Default)]
pub(crate) struct Halt {
    /// The gravest stop so far that ends a run.
    stop: Option<Stop>,
    /// Why the run's record can no longer be written.
    record_loss: Option<String>,
    /// A radio is being left idle, which goes on without a record.
    pub is_standing_down: bool,
}

impl Halt {
    pub fn note(&mut self, stop: &Stop) {
        if stop.ends_the_run() && self.stop.as_ref().is_none_or(|earlier| earlier.severity() < stop.severity()) {
            self.stop = Some(stop.clone());
        }
    }

    pub fn lose_record(&mut self, cause: String) {
        self.record_loss.get_or_insert(cause);
    }

    pub fn record_loss(&self) -> Option<&String> {
        self.record_loss.as_ref()
    }

    /// For a bench that only listens, and goes on after an alert.
    pub fn forget_escape(&mut self) {
        self.stop.take_if(|stop| matches!(stop, Stop::Escape(_)));
    }

    /// Fails once the run must end.
    pub fn check(&self) -> Result<(), Stop> {
        let unrecorded = self.record_loss.clone().filter(|_| !self.is_standing_down).map(Stop::Trouble);
        self.stop.clone().or(unrecorded).map_or(Ok(()), Err)
    }

    /// Whatever only switches off is always let through.
    pub fn admit(&self, command: &Command) -> Result<(), Stop> {
        match command {
            Command::Safe | Command::Rest | Command::End { .. } | Command::Switch { on: false, .. } => Ok(()),
            Command::Instrument(Request::StopGenerator) | Command::Own { on: false, .. } => Ok(()),
            _ => self.check(),
        }
    }
}
