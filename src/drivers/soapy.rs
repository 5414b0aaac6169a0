//! Any receiver that SoapySDR supports.

use soapysdr::Direction::Rx;
use soapysdr::{Device, ErrorCode, RxStream};

use super::{Block, DriverError, SampleSource};
use crate::dsp::Iq;
use crate::recording::Tally;
use crate::rig::receiver;
use crate::signal::Tuning;

const TIMEOUT_US: i64 = 50_000;
/// A driver may round a setting by this share of the sample rate. Beyond it, the setting was refused.
const ROUNDING: f64 = 0.02;

pub(super) struct Soapy {
    name: String,
    device: Device,
    stream: RxStream<Iq>,
    block_length: usize,
    rate_hz: f64,
}

fn failed(name: &str, problem: impl ToString) -> DriverError {
    DriverError::Misbehaved { device: format!("SoapySDR {name}"), problem: problem.to_string() }
}

impl Soapy {
    pub fn open(settings: &receiver::Soapy) -> Result<Self, DriverError> {
        let open = || {
            let device = Device::new(settings.device.as_str())?;
            device.set_sample_rate(Rx, 0, settings.sample_rate)?;
            if device.has_gain_mode(Rx, 0)? {
                device.set_gain_mode(Rx, 0, false)?;
            }
            device.set_gain(Rx, 0, settings.gain_db)?;
            let mut stream = device.rx_stream::<Iq>(&[0])?;
            stream.activate(None)?;
            Ok(Self {
                name: settings.device.clone(),
                rate_hz: device.sample_rate(Rx, 0)?,
                device,
                stream,
                block_length: ((settings.sample_rate / 50.0) as usize).clamp(256, 8192),
            })
        };
        let soapy = open().map_err(|error: soapysdr::Error| failed(&settings.device, error))?;
        if (soapy.rate_hz / settings.sample_rate - 1.0).abs() > ROUNDING {
            let problem = format!("it samples at {} a second when asked for {}", soapy.rate_hz, settings.sample_rate);
            return Err(failed(&settings.device, problem));
        }
        Ok(soapy)
    }
}

impl SampleSource for Soapy {
    fn tune(&mut self, centre_hz: f64) -> Result<Tuning, DriverError> {
        let tuned = self.device.set_frequency(Rx, 0, centre_hz, ()).and_then(|()| self.device.frequency(Rx, 0));
        // Some drivers ignore a frequency that is out of their range.
        match tuned.map_err(|error| failed(&self.name, error))? {
            hz if (hz - centre_hz).abs() < ROUNDING * self.rate_hz => {
                Ok(Tuning { centre_hz: hz, rate_hz: self.rate_hz })
            }
            hz => Err(failed(&self.name, format!("it stays at {hz} Hz when tuned to {centre_hz} Hz"))),
        }
    }

    fn device(&self) -> super::Device {
        let gain = self.device.gain(Rx, 0).map_or("fixed".into(), |db| format!("fixed at {db} dB"));
        super::Device { tuner: self.device.hardware_key().unwrap_or_default(), gain, ..super::Device::default() }
    }

    fn read(&mut self) -> Result<Block, DriverError> {
        let mut samples = vec![Iq::ZERO; self.block_length];
        match self.stream.read(&mut [&mut samples], TIMEOUT_US) {
            Ok(count) => samples.truncate(count),
            Err(error) if error.code == ErrorCode::Timeout => samples.clear(),
            Err(error) => return Err(failed(&self.name, error)),
        }
        let is_clipped = Tally::of(bytemuck::cast_slice(&samples)).is_clipped(samples.len());
        Ok((samples, is_clipped))
    }
}
