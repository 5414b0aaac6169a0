//! Handing a DSC call or a NAVTEX message, as IQ or audio, to a program that transmits it.

use std::io::Write;
use std::process::Stdio;
use std::time::{Duration, Instant};

use super::process::{self, Running};
use super::{DriverError, command_line, tuning_values};
use crate::recording::{SampleFormat, wav};
use crate::rig::wiring::DscSource;
use crate::signal::modulate::{DscShape, Emission};
use crate::signal::{Channel, Service, Tuning};

/// Silence at each end, in which a transmitter starts and its buffers drain.
const PADDING_S: f64 = 0.3;
const AMPLITUDE: f32 = 0.7;
/// How much longer than the call the program may take.
const PATIENCE: Duration = Duration::from_secs(20);

/// A call on its way out.
pub(crate) struct Sending {
    running: Running,
    program: String,
    started: Instant,
    length: Duration,
    /// When the program was seen to have ended well.
    ended_after: Option<Duration>,
    _file: tempfile::NamedTempFile,
}

/// Writes the samples, and returns their centre frequency and length in seconds.
fn write_call(
    out: &mut impl Write,
    source: &DscSource,
    bits: &[bool],
    channel: Channel,
    offset_hz: f64,
) -> std::io::Result<(f64, f64)> {
    let (shape, rate_hz) =
        (if channel.service == Service::DscVhf { DscShape::VHF } else { DscShape::HF }, source.sample_rate);
    let (carrier_hz, is_audio) = (f64::from(channel.hz), source.format == "wav");
    // A transmitter leaks its own centre, which is therefore kept off the channel.
    let below_hz = if is_audio { 0.0 } else { (rate_hz / 8.0).min(carrier_hz * 0.75).round() };
    let tuning = Tuning { centre_hz: carrier_hz - below_hz, rate_hz };
    let emission = Emission::new(
        if is_audio { shape.audio(bits) } else { shape.keyed(bits) },
        PADDING_S,
        carrier_hz + offset_hz,
        AMPLITUDE,
    );
    let (format, count) =
        (source.format.parse().unwrap_or(SampleFormat::CS16), ((emission.end_s + PADDING_S) * rate_hz) as usize);
    if is_audio {
        let audio: Vec<f32> = emission.waveform.sampled(rate_hz).iter().map(|sample| sample.re * AMPLITUDE).collect();
        let silence = vec![0.0; (PADDING_S * rate_hz) as usize];
        out.write_all(&wav::mono(format, rate_hz as u32, &format.encode(&[&silence[..], &audio, &silence].concat())))?;
    }
    for first in (0..count).step_by(1 << 16).filter(|_| !is_audio) {
        let mut block = vec![crate::dsp::Iq::ZERO; (count - first).min(1 << 16)];
        emission.add_to(&mut block, first as f64 / rate_hz, tuning);
        out.write_all(&format.encode(bytemuck::cast_slice(&block)))?;
    }
    Ok((tuning.centre_hz, count as f64 / rate_hz))
}

impl Sending {
    /// A bit is true for the lower tone. `offset_hz` is added to the carrier of IQ. Audio has none.
    pub fn start(source: &DscSource, bits: &[bool], channel: Channel, offset_hz: f64) -> Result<Self, DriverError> {
        let prepare = || {
            let mut file =
                tempfile::Builder::new().prefix("dsc-call-").suffix(&format!(".{}", source.format)).tempfile()?;
            Ok((write_call(&mut file, source, bits, channel, offset_hz)?, file.reopen()?, file))
        };
        let ((centre_hz, length_s), input, file) =
            prepare().map_err(|source| DriverError::Open { device: "a temporary file".into(), source })?;
        let mut values = tuning_values(Tuning { centre_hz, rate_hz: source.sample_rate });
        values.push(("{file}", file.path().display().to_string()));
        let mut command = command_line(&source.command, &values);
        command
            .stdin(if source.command.iter().any(|word| word.contains("{file}")) { Stdio::null() } else { input.into() })
            .stdout(Stdio::null());
        Ok(Self {
            running: Running::start(command, Duration::ZERO)?,
            program: source.command[0].clone(),
            started: Instant::now(),
            length: Duration::from_secs_f64(length_s),
            ended_after: None,
            _file: file,
        })
    }

    /// A script may end while its children still send, so they always get the time that the signal takes.
    pub fn is_done(&mut self) -> Result<bool, DriverError> {
        let elapsed = self.started.elapsed();
        let problem = match self.running.child.try_wait() {
            Ok(Some(status)) if status.success() => {
                self.ended_after.get_or_insert(elapsed);
                return Ok(elapsed >= self.length);
            }
            Ok(None) if elapsed < self.length + PATIENCE => return Ok(false),
            Ok(Some(status)) => format!("it ended with {status}"),
            Ok(None) => "it did not finish".into(),
            Err(error) => error.to_string(),
        };
        Err(DriverError::Misbehaved {
            device: format!("the DSC source {}", self.program),
            problem: problem + &self.running.last_words(),
        })
    }

    /// Why it may have sent nothing, though it reported no error. A script often hides the error of a program in it.
    pub fn doubt(&self) -> Option<String> {
        let (after_s, length_s) = (self.ended_after?.as_secs_f64(), self.length.as_secs_f64());
        (after_s < length_s / 2.0 - PADDING_S).then(|| {
            let words = self.running.last_words();
            format!("the DSC source {} ended after {after_s:.1} s of a signal of {length_s:.1} s{words}", self.program)
        })
    }
}

/// Fails if its program is not there. Nothing is started, since that would transmit.
pub(crate) fn check(source: &DscSource) -> Result<(), DriverError> {
    process::find(&source.command[0])
}
