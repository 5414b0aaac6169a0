//! A receiver that is the standard output of a program, such as `rtl_sdr`, `hackrf_transfer` or `rx_sdr`.

use std::io::Read;
use std::process::Stdio;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use super::process::Running;
use super::{Block, Device, DriverError, SampleSource, Unpacker, command_line, tuning_values};
use crate::recording::SampleFormat;
use crate::rig::receiver::Program;
use crate::signal::Tuning;

pub(super) struct Piped {
    settings: Program,
    /// The blocks go first, so that the program is not stuck on a full pipe when it is asked to end.
    running: Option<(Receiver<Block>, Running)>,
}

impl Piped {
    pub fn new(settings: &Program) -> Self {
        Self { settings: settings.clone(), running: None }
    }
}

impl SampleSource for Piped {
    fn tune(&mut self, centre_hz: f64) -> Result<Tuning, DriverError> {
        // The old process must let go of the device first.
        self.running = None;
        let Program { command, sample_rate, format, .. } = &self.settings;
        let tuning = Tuning { centre_hz, rate_hz: *sample_rate };
        let mut values = tuning_values(tuning);
        values.push(("{gain_db}", self.settings.gain_argument_db().to_string()));
        let mut command = command_line(command, &values);
        command.stdin(Stdio::null()).stdout(Stdio::piped());
        let mut running = Running::start(command, Duration::ZERO)?;
        let (mut unpacker, (sender, blocks)) =
            (Unpacker::new(format.parse().unwrap_or(SampleFormat::CU8)), sync_channel(64));
        if let Some(mut output) = running.child.stdout.take() {
            // A pipe has no read timeout, so it gets a thread of its own.
            std::thread::spawn(move || {
                let mut buffer = vec![0; 1 << 16];
                while output
                    .read(&mut buffer)
                    .is_ok_and(|count| count > 0 && sender.send(unpacker.push(&buffer[..count])).is_ok())
                {
                }
            });
        }
        self.running = Some((blocks, running));
        Ok(tuning)
    }

    fn device(&self) -> Device {
        let automatic = self.settings.has_automatic_gain();
        let gain = match automatic {
            Some(true) => "automatic",
            Some(false) => "fixed by its command",
            None => "as its command sets it, which must be fixed",
        };
        let caution = "its gain is automatic, so power is not judged and an envelope may be bent; pass -g {gain_db}";
        let cautions = (automatic == Some(true)).then(|| caution.into()).into_iter().collect();
        Device { tuner: "not reported".into(), gain: gain.into(), cautions, lowest_hz: 0.0, direct_below_hz: 0.0 }
    }

    fn read(&mut self) -> Result<Block, DriverError> {
        const PATIENCE: Duration = Duration::from_millis(50);
        let Some((blocks, running)) = &mut self.running else {
            std::thread::sleep(PATIENCE);
            return Ok(Block::default());
        };
        match blocks.recv_timeout(PATIENCE) {
            Ok(block) => Ok(block),
            Err(RecvTimeoutError::Timeout) => Ok(Block::default()),
            Err(RecvTimeoutError::Disconnected) => Err(DriverError::Misbehaved {
                device: self.settings.command[0].clone(),
                problem: format!("the program ended{}", running.last_words()),
            }),
        }
    }
}
