//! Any receiver that SoapySDR supports.

use soapysdr::{Device, Direction::Rx, ErrorCode, RxStream};

use super::{Block, DriverError, SampleSource};
use crate::bench::rig::wiring;
use crate::dsp::Iq;

const TIMEOUT_US: i64 = 50_000;

pub(super) struct Soapy {
    name: String,
    device: Device,
    stream: RxStream<Iq>,
    block_length: usize,
}

fn failed(name: &str, problem: impl ToString) -> DriverError {
    DriverError::Misbehaved { device: format!("SoapySDR {name}"), problem: problem.to_string() }
}

impl Soapy {
    pub fn open(settings: &wiring::Soapy) -> Result<Self, DriverError> {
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
                device,
                stream,
                block_length: ((settings.sample_rate / 50.0) as usize).clamp(256, 8192),
            })
        };
        open().map_err(|error: soapysdr::Error| failed(&settings.device, error))
    }
}

impl SampleSource for Soapy {
    fn tune(&mut self, centre_hz: f64) -> Result<(), DriverError> {
        let tuned = self.device.set_frequency(Rx, 0, centre_hz, ()).and_then(|()| self.device.frequency(Rx, 0));
        // Some drivers ignore a frequency that is out of their range.
        match tuned.map_err(|error| failed(&self.name, error))? {
            hz if (hz - centre_hz).abs() < 1000.0 => Ok(()),
            hz => Err(failed(&self.name, format!("it stays at {hz} Hz when tuned to {centre_hz} Hz"))),
        }
    }

    fn read(&mut self) -> Result<Block, DriverError> {
        let mut samples = vec![Iq::ZERO; self.block_length];
        match self.stream.read(&mut [&mut samples], TIMEOUT_US) {
            Ok(count) => samples.truncate(count),
            Err(error) if error.code == ErrorCode::Timeout => samples.clear(),
            Err(error) => return Err(failed(&self.name, error)),
        }
        let at_full_scale = samples.iter().filter(|sample| sample.re.abs().max(sample.im.abs()) > 0.99).count();
        let is_clipped = at_full_scale > 4 + samples.len() / 200;
        Ok((samples, is_clipped))
    }
}
