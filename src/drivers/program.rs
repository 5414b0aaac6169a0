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

/// So many line feeds in a row, each after a carriage return, are no accident of the signal.
const LINE_ENDS_FOR_PROOF: u32 = 8;

/// Notices a program on Windows that has left its output in text mode, which puts 0x0D before each 0x0A.
#[derive(Default)]
struct TextModeWatch {
    last_byte: u8,
    line_ends: u32,
    has_seen_bare_line_feed: bool,
}

impl TextModeWatch {
    fn is_shown_by(&mut self, bytes: &[u8]) -> bool {
        if !self.has_seen_bare_line_feed {
            for byte in bytes {
                if *byte == b'\n' {
                    self.line_ends += 1;
                    self.has_seen_bare_line_feed |= self.last_byte != b'\r';
                }
                self.last_byte = *byte;
            }
        }
        !self.has_seen_bare_line_feed && self.line_ends >= LINE_ENDS_FOR_PROOF
    }
}

enum Output {
    Samples(Block),
    Text,
}

pub(super) struct Piped {
    settings: Program,
    /// The blocks go first, so that the program is not stuck on a full pipe when it is asked to end.
    running: Option<(Receiver<Output>, Running)>,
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
                let (mut buffer, mut watch) = (vec![0; 1 << 16], TextModeWatch::default());
                while let Ok(count @ 1..) = output.read(&mut buffer) {
                    let read = match watch.is_shown_by(&buffer[..count]) {
                        true => Output::Text,
                        false => Output::Samples(unpacker.push(&buffer[..count])),
                    };
                    if sender.send(read).is_err() {
                        break;
                    }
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
            Ok(Output::Samples(block)) => Ok(block),
            Ok(Output::Text) => Err(DriverError::Misbehaved {
                device: self.settings.command[0].clone(),
                problem: "it writes its samples in text mode, which spoils them; use rtl_tcp, or another build of it"
                    .into(),
            }),
            Err(RecvTimeoutError::Timeout) => Ok(Block::default()),
            Err(RecvTimeoutError::Disconnected) => Err(DriverError::Misbehaved {
                device: self.settings.command[0].clone(),
                problem: format!("the program ended{}", running.last_words()),
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::phasor;

    #[rstest::rstest]
    fn text_mode_is_told_from_a_loud_signal(#[values(false, true)] is_text: bool, #[values(1, 4096)] piece: usize) {
        let values: Vec<f32> =
            (0..9000).map(|at| phasor(0.1234 * f64::from(at)) * 0.95).flat_map(|iq| [iq.re, iq.im]).collect();
        let written = |byte: u8| if is_text && byte == b'\n' { vec![b'\r', byte] } else { vec![byte] };
        let bytes: Vec<u8> = SampleFormat::CU8.encode(&values).into_iter().flat_map(written).collect();
        let mut watch = TextModeWatch::default();
        assert_eq!(bytes.chunks(piece).any(|piece| watch.is_shown_by(piece)), is_text);
    }
}
