//! Harmonics and other spurious emissions, from an analyser's max hold.

use std::ops::Range;

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, InstrumentRole, Need, Spectrum, Stop, UnitType, instrument_needs};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::{Channel, Estimate};
use gmdss_rig::verdict::record::{Figure, Style};

use super::bursts::LISTEN;
use super::listening::{expect, start_afresh};
use super::power::{Transmit, calling_hz, next_burst, test_call, test_call_needs};

const ANALYSER: InstrumentRole = InstrumentRole::Analyser;
/// A carrier that is weaker than this has not come by the path that the rig file gives.
const FAINTEST_CARRIER_DBM: f64 = 20.0;
/// A point that stands less far over the middle of the trace may be the analyser's own noise.
const OVER_THE_NOISE_DB: f64 = 6.0;
/// Those of ITU-R M.1371-5, table 88.
const PROTECTED_HZ: [Range<f64>; 3] = [108e6..137e6, 156e6..161.5e6, 1525e6..1610e6];
const AIS_DEADLINE_S: f64 = 300.0;

/// A max hold, and what in it is wanted.
struct Held {
    spectrum: Spectrum,
    bandwidth_hz: f64,
    carriers_hz: Vec<f64>,
}

impl Held {
    /// Only a transmission that lasts two sweeps is sure to have met every point.
    fn over(
        trial: &mut Trial,
        span_hz: Range<f64>,
        bandwidth_hz: f64,
        carriers_hz: &[f64],
        transmit: Transmit,
    ) -> Result<Self, Stop> {
        let sweep_s = trial.bench().start_sweeps(&span_hz, bandwidth_hz, carriers_hz[0])?;
        let heard = transmit(trial)?;
        let length_s = heard.until_s() - heard.at_s;
        if !(f64::MIN_POSITIVE..=length_s / 2.0).contains(&sweep_s) {
            return Err(Stop::Inconclusive(format!(
                "one sweep of the analyser takes {sweep_s} s, and a transmission of {length_s:.3} s must last two"
            )));
        }
        Ok(Self { spectrum: trial.bench().read_spectrum(&span_hz)?, bandwidth_hz, carriers_hz: carriers_hz.into() })
    }

    /// How far a line shows to either side.
    fn skirt_hz(&self) -> f64 {
        (3.0 * self.spectrum.spacing_hz).max(4.0 * self.bandwidth_hz)
    }

    fn highest(&self, is_wanted: impl Fn(f64) -> bool) -> Option<(f64, f64)> {
        self.spectrum.points.iter().filter(|(hz, _)| is_wanted(*hz)).max_by(|a, b| a.1.total_cmp(&b.1)).copied()
    }

    fn carrier_dbm(&self) -> Result<f64, Stop> {
        let carrier = self.highest(|hz| (hz - self.carriers_hz[0]).abs() <= self.skirt_hz());
        let unseen = "the analyser did not show the unit's carrier; check its cable, and its loss in the rig file";
        carrier.map(|point| point.1).filter(|dbm| *dbm >= FAINTEST_CARRIER_DBM).ok_or(Stop::Trouble(unseen.into()))
    }

    fn is_unwanted(&self, hz: f64) -> bool {
        self.carriers_hz.iter().all(|carrier_hz| (hz - carrier_hz).abs() > self.skirt_hz())
    }

    fn is_harmonic(&self, hz: f64) -> bool {
        let multiple = (hz / self.carriers_hz[0]).round();
        multiple >= 2.0 && (hz - multiple * self.carriers_hz[0]).abs() <= self.skirt_hz()
    }

    fn may_be_noise(&self, dbm: f64) -> bool {
        let near = self.spectrum.points.iter().filter(|point| point.1 > dbm - OVER_THE_NOISE_DB).count();
        self.spectrum.spacing_hz > 0.0 && 2 * near > self.spectrum.points.len()
    }

    /// Judges the highest harmonic and the highest other point, and plots them all. A limit in dBc needs the carrier.
    fn judge(&self, trial: &mut Trial, limit: &str, carrier_dbm: Option<f64>) -> Result<(), Stop> {
        let kinds = [(true, "at a harmonic"), (false, "elsewhere")];
        let (Some(first), Some(last)) = (self.spectrum.points.first(), self.spectrum.points.last()) else {
            return Ok(());
        };
        let (span, mut is_judged) =
            (format!("{} to {} MHz", (first.0 / 1e4).round() / 100.0, (last.0 / 1e4).round() / 100.0), false);
        for (is_harmonic, kind) in kinds {
            let Some((hz, dbm)) = self.highest(|hz| self.is_unwanted(hz) && self.is_harmonic(hz) == is_harmonic) else {
                continue;
            };
            let mut source = trial.bench().traceability(ANALYSER, Some(hz));
            if carrier_dbm.is_some() {
                source = source.clone().and(source);
            }
            let is_noise = self.may_be_noise(dbm);
            source.note =
                format!("{}at {:.2} MHz; {}", if is_noise { "only noise, " } else { "" }, hz / 1e6, source.note);
            let doubt =
                is_noise.then(|| "the analyser's own noise is over the limit; give it less loss, or a notch".into());
            let (level, detail) = (Estimate::exact(dbm - carrier_dbm.unwrap_or_default()), format!("{kind}, {span}"));
            trial.doubting(doubt, |trial| {
                trial.judge(Measurand::of_instrument(limit, level, &source).labelled(&detail))
            })?;
            is_judged = true;
        }
        if !is_judged {
            return Err(Stop::Trouble(
                "every point that was given is one of the unit's own carriers; do the test again".into(),
            ));
        }
        let highest = trial.limit(limit)?.high.map(|high| high + carrier_dbm.unwrap_or_default());
        let points = self.spectrum.points.iter().map(|(hz, dbm)| (hz / 1e6, *dbm));
        let style = if self.spectrum.spacing_hz > 0.0 { Style::Line } else { Style::Dots };
        trial.figure(
            Figure::new(
                &format!("Emissions, {span}; the limit is not for the unit's own carriers"),
                "Frequency (MHz)",
                "Level (dBm)",
            )
            .with(style, points)
            .limited(highest),
        );
        Ok(())
    }
}

/// One wide span, and then a narrow one over what the carrier hid in that.
struct Search {
    span_hz: Range<f64>,
    bandwidths_hz: [f64; 2],
    limit: &'static str,
    is_relative: bool,
}

impl Search {
    fn carry_out(self, trial: &mut Trial, carriers_hz: &[f64], transmit: Transmit) -> Result<(), Stop> {
        let wide = Held::over(trial, self.span_hz, self.bandwidths_hz[0], carriers_hz, transmit)?;
        let carrier_dbm = Some(wide.carrier_dbm()?).filter(|_| self.is_relative);
        wide.judge(trial, self.limit, carrier_dbm)?;
        let (middle_hz, reach_hz) = ((carriers_hz[0] / 1e3).round() * 1e3, (1.2 * wide.skirt_hz() / 1e3).ceil() * 1e3);
        let near = Held::over(
            trial,
            middle_hz - reach_hz..middle_hz + reach_hz,
            self.bandwidths_hz[1],
            carriers_hz,
            transmit,
        )?;
        near.carrier_dbm()?;
        near.judge(trial, self.limit, carrier_dbm)
    }
}

fn next_ais_message(trial: &mut Trial) -> Result<Heard, Stop> {
    trial.bench().watch(&Channel::AIS)?;
    let (now_s, unit) = (trial.bench().now_s(), trial.unit().clone());
    start_afresh(trial);
    let is_its = |heard: &Heard| heard.at_s > now_s && heard.ais().is_some() && !unit.disowns(heard);
    expect(trial, &Channel::AIS, AIS_DEADLINE_S, "AIS message", is_its)
}

/// Of an active beacon: from 30 MHz to 2.1 GHz during its bursts, and in three protected bands during its AIS messages.
#[then("the beacon's harmonics and spurious emissions meet their limits")]
fn of_a_beacon(stage: &mut Stage) {
    let has_ais = stage.rig().unit.is_under_msc471();
    let listening = [Some(LISTEN), has_ais.then_some(Need::ListenIfAble(Band::Ais))];
    stage.takes(150.0);
    stage.step(instrument_needs(stage.rig(), ANALYSER).into_iter().chain(listening.into_iter().flatten()), |trial| {
        let own = [Channel::BEACON, Channel::HOMER].into_iter().chain(Channel::AIS.into_iter().filter(|_| has_ais));
        let carriers_hz: Vec<f64> = own.map(|channel| channel.hz.into()).collect();
        let search = Search {
            span_hz: 30e6..2.1e9,
            bandwidths_hz: [1e6, 30e3],
            limit: "emission.spurious_dbc",
            is_relative: true,
        };
        search.carry_out(trial, &carriers_hz, &next_burst)?;
        for band_hz in PROTECTED_HZ.into_iter().filter(|_| has_ais) {
            Held::over(trial, band_hz, 100e3, &carriers_hz, &next_ais_message)?.judge(
                trial,
                "emission.protected_dbm",
                None,
            )?;
        }
        Ok(())
    });
}

/// During test calls: from 1 MHz to 2 GHz, or on MF/HF from 100 kHz to 30 MHz or the tenth harmonic.
#[then("the radio's harmonics and spurious emissions meet their limits")]
fn of_a_radio(stage: &mut Stage) {
    let is_vhf = stage.rig().unit.unit_type() == UnitType::VHF_DSC;
    stage.takes(20.0);
    stage.step([instrument_needs(stage.rig(), ANALYSER), test_call_needs(stage.rig())].concat(), |trial| {
        let carrier_hz = calling_hz(trial);
        let (span_hz, bandwidths_hz, limit) = match is_vhf {
            true => (1e6..2e9, [100e3, 10e3], "emission.spurious_dbm.vhf"),
            false => (100e3..(10.5 * carrier_hz).max(30e6).round(), [10e3, 1e3], "emission.spurious_dbm.mf-hf"),
        };
        Search { span_hz, bandwidths_hz, limit, is_relative: false }.carry_out(trial, &[carrier_hz], &test_call)
    });
}
