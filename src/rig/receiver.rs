//! The receivers of a rig file, and what can be told of each from its settings.

use std::ops::RangeInclusive;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::wiring::defaults;
use crate::verdict::TunerError;

/// The RTL2832U refuses any other rate, and goes on at the one that it had.
const RTL_RATES_HZ: [RangeInclusive<f64>; 2] = [225_001.0..=300_000.0, 900_001.0..=3_200_000.0];

defaults! {
    usual_rate: f64 = 240_000.0;
    usual_max_input_dbm: f64 = 10.0;
    usual_latency_s: f64 = 0.05;
    usual_level_uncertainty_db: f64 = 1.0;
    cu8: String = "cu8".into();
}

/// A receiver. It has exactly one of `rtl_tcp`, `program`, `soapysdr` and `virtual`.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ReceiverEntry {
    pub rtl_tcp: Option<RtlTcp>,
    pub program: Option<Program>,
    pub soapysdr: Option<Soapy>,
    #[serde(rename = "virtual")]
    pub simulated: Option<VirtualReceiver>,
    /// How far its clock may be out. Left out, frequencies and rates in ppm are inconclusive.
    pub reference_ppm: Option<f64>,
    /// The most that its tuner adds to a frequency, whatever its reference. The default suits an RTL-SDR or a HackRF.
    pub tuning_error_hz: Option<f64>,
    /// Known carriers that are injected beside the channels during a run.
    pub pilot: Option<Pilot>,
    /// How far a disciplined reference wanders in 15 minutes.
    pub stability_ppb: Option<f64>,
    /// The power at the unit's connector that reads as full scale, at this gain.
    pub full_scale_dbm: Option<f64>,
    #[serde(default = "usual_level_uncertainty_db")]
    pub level_uncertainty_db: f64,
    /// All of the loss between the unit and this receiver.
    pub attenuation_db: Option<f64>,
    /// The input that would damage it.
    #[serde(default = "usual_max_input_dbm")]
    pub max_input_dbm: f64,
    /// The most time from its antenna to the arrival of a block's last sample.
    #[serde(default = "usual_latency_s")]
    pub latency_s: f64,
    /// The lowest and highest frequency that it can tune.
    pub range_mhz: Option<(f64, f64)>,
    /// It listens outside the enclosure, and stops the run if it hears the unit.
    #[serde(default)]
    pub leak_monitor: bool,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct RtlTcp {
    /// Host and port.
    pub address: String,
    #[serde(default = "usual_rate")]
    pub sample_rate: f64,
    #[serde(default)]
    pub gain_db: f64,
    /// Below 24 MHz, sample the Q input directly, as dongles without an up-converter must.
    #[serde(default)]
    pub direct_sampling: bool,
}

/// A program that writes IQ to its standard output. It is started again for each tuning.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Program {
    /// The program and its arguments. `{centre_hz}`, `{centre_mhz}`, `{sample_rate}` and `{gain_db}` are filled in; no
    /// shell is used.
    pub command: Vec<String>,
    pub sample_rate: f64,
    /// cu8, cs8, cs16 or cf32.
    #[serde(default = "cu8")]
    pub format: String,
    #[serde(default)]
    pub gain_db: f64,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Soapy {
    /// SoapySDR's arguments, which must name the driver.
    pub device: String,
    pub sample_rate: f64,
    #[serde(default)]
    pub gain_db: f64,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct VirtualReceiver {
    pub sample_rate: f64,
    #[serde(default)]
    pub model: ReceiverModel,
    /// Below 24 MHz it does without its tuner, as an RTL-SDR can.
    #[serde(default)]
    pub direct_sampling: bool,
}

/// What a virtual receiver does to a signal.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum ReceiverModel {
    /// White noise and a small spike at its centre
    #[default]
    Ideal,
    /// An 8-bit dongle with a compensated crystal: a tuner's step, phase noise, hum, an image and a faint spur
    TcxoDongle,
    /// The same with a plain crystal, 45 ppm out and drifting
    CrystalDongle,
    /// A TCXO dongle on an antenna aboard: fading, clicks, a strong spur and speech on the next channel
    NoisyShip,
}

impl ReceiverModel {
    /// What its maker would claim of its reference.
    pub(crate) fn reference_ppm(self) -> f64 {
        match self {
            Self::Ideal => 0.0,
            Self::TcxoDongle | Self::NoisyShip => 1.0,
            Self::CrystalDongle => 60.0,
        }
    }
}

impl std::fmt::Display for ReceiverModel {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Pilot {
    /// At each tuning, the first that is in view is used.
    pub carriers_hz: Vec<f64>,
    /// How far they may be out.
    pub ppm: f64,
}

impl Program {
    /// It may come after a wrapper, such as `nice` or `ssh`.
    fn is_named(&self, name: &str) -> bool {
        self.command.iter().filter_map(|word| std::path::Path::new(word).file_stem()).any(|stem| stem == name)
    }

    pub fn is_rtl_sdr(&self) -> bool {
        self.is_named("rtl_sdr")
    }

    /// The figure for `{gain_db}`. To `rtl_sdr` a gain of 0 means automatic, and 0.1 the lowest fixed step.
    pub fn gain_argument_db(&self) -> f64 {
        if self.is_rtl_sdr() && self.gain_db.abs() < 0.1 { 0.1 } else { self.gain_db }
    }

    /// Whether the command leaves the gain to the receiver. Nothing if the rig does not know the program.
    pub fn has_automatic_gain(&self) -> Option<bool> {
        let at = self.command.iter().rposition(|word| word.starts_with("-g"));
        let gain = at.and_then(|at| {
            Some(&self.command[at][2..])
                .filter(|rest| !rest.is_empty())
                .or(self.command.get(at + 1).map(String::as_str))
        });
        let is_zero = gain.is_some_and(|gain| gain.parse::<f64>().is_ok_and(|db| db.abs() < 0.1));
        (self.is_rtl_sdr() || self.is_named("rx_sdr")).then_some(gain.is_none() || is_zero && self.is_rtl_sdr())
    }
}

impl ReceiverEntry {
    /// The name, sample rate and gain of each driver that is given.
    pub fn drivers(&self) -> Vec<(String, f64, f64)> {
        let program = |program: &Program| program.command.first().cloned().unwrap_or_default();
        let drivers = [
            self.rtl_tcp
                .as_ref()
                .map(|driver| (format!("rtl_tcp at {}", driver.address), driver.sample_rate, driver.gain_db)),
            self.program
                .as_ref()
                .map(|driver| (format!("output of {}", program(driver)), driver.sample_rate, driver.gain_db)),
            self.soapysdr
                .as_ref()
                .map(|driver| (format!("SoapySDR {}", driver.device), driver.sample_rate, driver.gain_db)),
            self.simulated.as_ref().map(|driver| (format!("virtual ({})", driver.model), driver.sample_rate, 0.0)),
        ];
        drivers.into_iter().flatten().collect()
    }

    pub fn rate_hz(&self) -> f64 {
        self.drivers().first().map_or(0.0, |driver| driver.1)
    }

    pub fn gain_db(&self) -> f64 {
        self.drivers().first().map_or(0.0, |driver| driver.2)
    }

    pub fn model(&self) -> Option<ReceiverModel> {
        self.simulated.as_ref().map(|driver| driver.model)
    }

    /// Holds a virtual receiver's declared figures to what its model can do.
    pub(super) fn keep_to_model(&mut self) {
        let Some(model) = self.model() else { return };
        if model == ReceiverModel::Ideal {
            self.tuning_error_hz.get_or_insert(0.0);
            return;
        }
        self.reference_ppm = self.reference_ppm.map(|ppm| ppm.max(model.reference_ppm()));
        self.stability_ppb = None;
        self.tuning_error_hz = None;
        // Over the air there is no telling the power at the connector.
        self.full_scale_dbm = self.full_scale_dbm.filter(|_| model != ReceiverModel::NoisyShip);
    }

    pub fn tuner_error(&self) -> TunerError {
        self.tuning_error_hz.map_or(TunerError::Undeclared, TunerError::Within)
    }

    pub fn pilots_hz(&self) -> Vec<f64> {
        self.pilot.as_ref().map(|pilot| pilot.carriers_hz.clone()).unwrap_or_default()
    }

    pub fn has_automatic_gain(&self) -> bool {
        self.program.as_ref().and_then(Program::has_automatic_gain) == Some(true)
    }

    /// Why an RTL-SDR would refuse its sample rate. Other servers that speak rtl_tcp take other rates.
    pub fn rate_objection(&self) -> Option<String> {
        let may_be_rtl = self.rtl_tcp.is_some() || self.program.as_ref().is_some_and(Program::is_rtl_sdr);
        (may_be_rtl && !RTL_RATES_HZ.iter().any(|rates| rates.contains(&self.rate_hz()))).then(|| {
            format!(
                "an RTL-SDR takes only 225 001 to 300 000 and 900 001 to 3 200 000 samples a second, not {}; try 240000",
                self.rate_hz()
            )
        })
    }

    pub fn describe(&self) -> String {
        let driver = self.drivers().pop().unwrap_or_default().0;
        let reference =
            self.reference_ppm.map_or("reference not declared".into(), |ppm| format!("reference ±{ppm} ppm"));
        format!(
            "{driver}, {} kS/s, {reference}{}",
            self.rate_hz() / 1000.0,
            if self.leak_monitor { ", leak monitor" } else { "" }
        )
    }
}

#[cfg(test)]
mod tests {
    use super::Program;

    #[rstest::rstest]
    #[case("/usr/bin/rtl_sdr -g {gain_db} -", 0.1, Some(false))]
    #[case("rtl_sdr -g 0 -", 0.1, Some(true))]
    #[case("rtl_sdr -g0 -", 0.1, Some(true))]
    #[case("rtl_sdr -", 0.1, Some(true))]
    #[case("rx_sdr -g 0 -", 0.0, Some(false))]
    #[case("hackrf_transfer -r -", 0.0, None)]
    fn a_gain_of_zero_is_a_fixed_gain(#[case] command: &str, #[case] passed_db: f64, #[case] automatic: Option<bool>) {
        let command = command.split(' ').map(String::from).collect();
        let program = Program { command, sample_rate: 240e3, format: "cu8".into(), gain_db: 0.0 };
        assert_eq!((program.gain_argument_db(), program.has_automatic_gain()), (passed_db, automatic));
    }
}
