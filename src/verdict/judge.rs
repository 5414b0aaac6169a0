//! From an estimate to a measurement with a verdict.

use serde::{Deserialize, Serialize};

use super::limits::{DecisionRule, Leans, Limit, Limits};
use super::{Budget, Measurement, TunerError, Verdict};
use crate::protocol::beacon::BeaconMessage;
use crate::signal::{Cause, Caveat, Channel, Content, Estimate, Readings, Transmission};

/// How far out a crystal of unknown quality is taken to be.
const UNKNOWN_CLOCK_PPM: f64 = 100.0;
/// A reference this good is disciplined, and its accuracy also bounds its wander.
const DISCIPLINED_PPM: f64 = 0.01;
/// The channels that C/S T.012 has assigned to first-generation distress beacons.
const ASSIGNED_KHZ: [u32; 6] = [406_025, 406_028, 406_031, 406_037, 406_040, 406_076];

/// What is known of the receiver that took a measurement. Uncertainties are 95 % half-widths.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Instrument {
    pub reference_ppm: Option<f64>,
    pub stability_ppb: Option<f64>,
    /// What a calibration found the receiver to add to a frequency, and the uncertainty that remains in ppm.
    pub tuning_error: Option<(f64, f64)>,
    /// The dBm at the unit's connector that read as full scale, and its uncertainty.
    pub full_scale_dbm: Option<(f64, f64)>,
    /// What its tuner may add, where it is not calibrated.
    #[serde(default)]
    pub tuner: TunerError,
    /// What a calibration found its clock to add to a rate, and the uncertainty that remains, both in ppm.
    #[serde(default)]
    pub rate_error_ppm: Option<(f64, f64)>,
}

impl Instrument {
    /// The true frequency behind a reading, and its uncertainty. Nothing if the receiver's reference is not known.
    pub(crate) fn frequency_hz(&self, read: Estimate) -> Option<(f64, f64)> {
        let own_hz = read.noise.hypot(read.bias);
        match self.tuning_error {
            Some((error_hz, ppm)) => Some((read.value - error_hz, own_hz.hypot(read.value * ppm * 1e-6))),
            None => Some((
                read.value,
                own_hz.hypot(read.value * self.reference_ppm? * 1e-6).hypot(self.tuner.bound_hz(read.value)),
            )),
        }
    }
}

/// A quantity that has a limit, and was not measured.
#[derive(Debug, Clone)]
pub(crate) struct Withheld {
    pub name: String,
    pub label: String,
    pub cause: Cause,
}

impl std::fmt::Display for Withheld {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} was not measured: {}; {}", self.label, self.cause, self.cause.advice())
    }
}

/// What the limits of a transmission depend on, besides itself.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Context {
    pub instrument: Instrument,
    /// A first-generation beacon's channel, which cannot be told from its signal.
    pub beacon_channel_hz: Option<f64>,
    /// Whether the wider frequency limits of a beacon in service apply.
    pub in_service: bool,
}

pub(crate) struct Judge<'a> {
    pub limits: &'a Limits,
    pub context: Context,
}

impl Judge<'_> {
    /// Every reading of a transmission, but for those that the table lists as unjudged.
    pub fn transmission(&self, heard: &Transmission) -> Vec<Measurement> {
        let mut measurements = self.readings(heard, &heard.readings);
        measurements.extend(self.channel(heard).filter(|channel| channel.verdict != Verdict::Pass));
        // What was measured on bits that may be wrong can fail a unit no more than it can pass one.
        let is_doubted =
            |verdict| verdict == Verdict::Pass || verdict == Verdict::Fail && heard.reception_doubt().is_some();
        for measurement in measurements.iter_mut().filter(|one| heard.damage().is_some() && is_doubted(one.verdict)) {
            measurement.verdict = Verdict::Inconclusive;
            measurement.note = Some(Cause::Damaged.to_string());
        }
        measurements
    }

    /// The same, but an undeclared channel is taken to be the assigned one whose limits the carrier is best inside.
    pub fn on_nearest_channel(&self, heard: &Transmission) -> Vec<Measurement> {
        let is_carrier = |one: &&Measurement| one.name == "frequency_hz";
        let margin = |all: &Vec<Measurement>| all.iter().find(is_carrier).and_then(Measurement::margin);
        let on_channel = |khz: u32| {
            let beacon_channel_hz = self.context.beacon_channel_hz.or(Some(f64::from(khz) * 1000.0));
            Judge { limits: self.limits, context: Context { beacon_channel_hz, ..self.context } }.transmission(heard)
        };
        let better = |best: Vec<Measurement>, next| if margin(&next) > margin(&best) { next } else { best };
        ASSIGNED_KHZ.into_iter().map(on_channel).reduce(better).unwrap_or_default()
    }

    /// Whether the declared channel of a first-generation burst is one for distress beacons.
    pub fn channel(&self, heard: &Transmission) -> Option<Measurement> {
        let declared_hz = self.context.beacon_channel_hz.filter(|_| heard.signal() == "406-fgb")?;
        let error_hz =
            ASSIGNED_KHZ.iter().map(|khz| (f64::from(*khz) * 1000.0 - declared_hz).abs()).fold(f64::MAX, f64::min);
        Some(self.against(self.limits.get("406-fgb.channel_error_hz")?, Estimate::exact(error_hz), None))
    }

    /// Readings that were taken from `heard`, or from a run of its kind.
    pub fn readings(&self, heard: &Transmission, readings: &Readings) -> Vec<Measurement> {
        let judged = |(name, estimate): (&str, Estimate)| {
            let key = format!("{}.{}", heard.signal(), name.replace("_dbfs", "_dbm"));
            let varied = self.variant(heard, name).and_then(|variant| self.limits.get(&format!("{key}.{variant}")));
            let nominal = match (name, &heard.content) {
                ("dots", Content::Dsc(call)) => Some(call.required_dots(heard.signal() == "dsc-vhf") as f64),
                (_, Content::Beacon(BeaconMessage::First(_))) => self.context.beacon_channel_hz,
                _ => Some(f64::from(heard.channel.hz)),
            };
            match varied.or(self.limits.get(&key)) {
                Some(limit) => Some(self.with_caveat(limit, estimate, nominal, readings.caveat(name))),
                None if self.limits.is_unjudged(&key) => None,
                None => Some(Measurement::without_limit(&key, name, estimate.value)),
            }
        };
        readings.iter().filter_map(judged).collect()
    }

    /// The readings that have a limit and were withheld.
    pub fn withheld(&self, heard: &Transmission, readings: &Readings) -> Vec<Withheld> {
        let labelled = |(name, cause): (&str, Cause)| {
            let limit = self.limits.get(&format!("{}.{}", heard.signal(), name.replace("_dbfs", "_dbm")))?;
            Some(Withheld { name: name.into(), label: limit.label.clone(), cause })
        };
        readings.withheld().filter_map(labelled).collect()
    }

    /// What this instrument alone makes of a unit that is in the middle of each limit on a signal that leans on it.
    pub fn best_cases(&self, signal: &str, nominal_hz: f64) -> Vec<Measurement> {
        let is_the_signals =
            |limit: &&Limit| limit.key.strip_prefix(signal).is_some_and(|name| name.rfind('.') == Some(0));
        let best_case = |limit: &Limit| {
            let middle = match (limit.low, limit.high, limit.leans) {
                (_, _, Leans::Nothing | Leans::Clock) => return None,
                (Some(low), Some(high), _) => low.midpoint(high),
                (_, high, Leans::Level) => high? - 20.0,
                _ => 0.0,
            };
            let Instrument { tuning_error, full_scale_dbm, rate_error_ppm, .. } = self.context.instrument;
            let read = match limit.leans {
                Leans::Tuning => middle + nominal_hz + tuning_error.map_or(0.0, |(error_hz, _)| error_hz),
                Leans::Level => middle - full_scale_dbm.map_or(0.0, |(dbm, _)| dbm),
                Leans::Reference => middle * (1.0 + 1e-6 * rate_error_ppm.map_or(0.0, |(ppm, _)| ppm)),
                _ => middle,
            };
            Some(self.against(limit, Estimate::exact(read), Some(nominal_hz)))
        };
        self.limits.all().filter(is_the_signals).filter_map(best_case).collect()
    }

    fn variant(&self, heard: &Transmission, name: &str) -> Option<&'static str> {
        use crate::protocol::beacon::Protocol::{EltDt, Rls};
        match (&heard.content, name) {
            (_, "frequency_hz") if heard.channel == Channel::RADIOTELEPHONE[0] => return Some("channel-6"),
            (_, "frequency_hz") if heard.channel == Channel::RADIOTELEPHONE[1] => return Some("channel-13"),
            (Content::Ais { message, .. }, "frequency_hz") if !message.is_locating_device() => return Some("ship"),
            _ => {}
        }
        let Content::Beacon(BeaconMessage::First(message)) = &heard.content else { return None };
        let channel_khz = self.context.beacon_channel_hz.map(|hz| (hz / 1000.0).round() as u32);
        match (name, channel_khz) {
            ("frequency_hz", Some(406_028)) if self.context.in_service => Some("channel-c-in-service"),
            ("frequency_hz", _) if self.context.in_service => Some("in-service"),
            ("frequency_hz", Some(406_025)) => Some("channel-b"),
            ("burst_ms", _) => (!message.is_long()).then_some("short"),
            ("bit_rate_hz", _) => matches!(message.protocol(), Rls | EltDt).then_some("tight"),
            _ => (message.protocol() == EltDt).then_some("elt-dt"),
        }
    }

    /// `nominal` is what a relative limit is counted from.
    pub fn against(&self, limit: &Limit, estimate: Estimate, nominal: Option<f64>) -> Measurement {
        self.with_caveat(limit, estimate, nominal, None)
    }

    /// The same of a value from an instrument other than a receiver, whose calibration leaves that uncertainty.
    pub fn calibrated(limits: &Limits, limit: &Limit, estimate: Estimate, uncertainty: f64) -> Measurement {
        let instrument = Instrument { full_scale_dbm: Some((0.0, uncertainty)), ..Instrument::default() };
        let judge = Judge { limits, context: Context { instrument, ..Context::default() } };
        judge.against(&Limit { leans: Leans::Level, ..limit.clone() }, estimate, None)
    }

    /// A caveat says what made an interval too wide, and keeps a mere ceiling from failing the unit.
    fn with_caveat(
        &self,
        limit: &Limit,
        estimate: Estimate,
        nominal: Option<f64>,
        caveat: Option<Caveat>,
    ) -> Measurement {
        let excuse = caveat.map(|Caveat { cause, .. }| format!("{cause}; {}", cause.advice()));
        let (value, budget, doubt) = self.corrected(limit.leans, estimate);
        let origin = if limit.relative { nominal } else { Some(0.0) };
        let [low, high] = [limit.low, limit.high].map(|bound| Some(bound? + origin?));
        let uncertainty =
            [budget.noise, budget.method, budget.reference, budget.calibration, budget.timing, budget.tuner]
                .into_iter()
                .fold(0.0, f64::hypot);
        let doubt = doubt.or(origin.is_none().then_some("the beacon's channel is not given"));
        let (verdict, note) = match (doubt, decide(self.limits.rule, limit, (low, high), value, uncertainty)) {
            (Some(doubt), _) => (Verdict::Inconclusive, Some(doubt)),
            (None, Verdict::Fail) if limit.provisional => {
                (Verdict::Inconclusive, Some("it is outside a provisional limit"))
            }
            (None, Verdict::Inconclusive) if budget.tuner.hypot(budget.reference) > 0.9 * uncertainty => (
                Verdict::Inconclusive,
                Some("the receiver's reference and tuner are too uncertain to tell; calibrate it"),
            ),
            (None, Verdict::Inconclusive) => {
                (Verdict::Inconclusive, excuse.as_deref().or(Some("the uncertainty is too large to tell")))
            }
            (None, Verdict::Fail) if caveat.is_some_and(|caveat| caveat.is_ceiling) => {
                (Verdict::Inconclusive, excuse.as_deref())
            }
            (None, verdict) => (verdict, None),
        };
        let mut measurement = Measurement {
            name: limit.key.split('.').nth(1).unwrap_or_default().into(),
            value: if value.is_finite() { value } else { 0.0 },
            uncertainty: if uncertainty.is_finite() { uncertainty } else { f64::MAX },
            low,
            high,
            verdict,
            label: limit.label.clone(),
            unit: limit.unit.clone(),
            limit: limit.key.clone(),
            source: limit.source.clone(),
            provisional: limit.provisional,
            attested: false,
            worst_of: 1,
            budget: if uncertainty.is_finite() { budget } else { Budget::default() },
            note: note.map(String::from),
        };
        if limit.leans == Leans::Level && self.context.instrument.full_scale_dbm.is_none() {
            measurement.name = measurement.name.replace("_dbm", "_dbfs");
            measurement.unit = "dBFS".into();
            measurement.low = None;
            measurement.high = None;
        }
        measurement
    }

    /// The value after calibration, its budget, and why it cannot be judged.
    fn corrected(&self, leans: Leans, estimate: Estimate) -> (f64, Budget, Option<&'static str>) {
        let Instrument { reference_ppm, stability_ppb, tuning_error, full_scale_dbm, tuner, rate_error_ppm } =
            self.context.instrument;
        let (value, budget) = (
            estimate.value,
            Budget { noise: estimate.noise, method: estimate.bias, timing: estimate.timing, ..Budget::default() },
        );
        let scaled =
            |ppm: Option<f64>| Budget { reference: (value * ppm.unwrap_or(UNKNOWN_CLOCK_PPM) * 1e-6).abs(), ..budget };
        let steadiness_ppb =
            stability_ppb.or(reference_ppm.filter(|ppm| *ppm <= DISCIPLINED_PPM).map(|ppm| ppm * 1000.0));
        match (leans, tuning_error, full_scale_dbm) {
            _ if !value.is_finite() => (value, budget, Some("the value could not be computed")),
            (Leans::Nothing, ..) => (value, budget, None),
            (Leans::Clock | Leans::Reference, ..) if let Some((error_ppm, ppm)) = rate_error_ppm => {
                // A clock that makes rates read high makes times read short, and a limit on a time has room for that.
                let (by, ppm) = if leans == Leans::Reference { (error_ppm, ppm) } else { (0.0, ppm + error_ppm.abs()) };
                (value / (1.0 + by * 1e-6), Budget { calibration: (value * ppm * 1e-6).abs(), ..budget }, None)
            }
            (Leans::Clock, ..) => (value, scaled(reference_ppm), None),
            (Leans::Tuning, Some((error_hz, ppm)), _) => {
                (value - error_hz, Budget { calibration: value * ppm * 1e-6, ..budget }, None)
            }
            (Leans::Tuning | Leans::Reference, ..) => (
                value,
                Budget {
                    tuner: if leans == Leans::Tuning { tuner.bound_hz(value) } else { 0.0 },
                    ..scaled(reference_ppm)
                },
                reference_ppm.is_none().then_some("the receiver's reference is not declared"),
            ),
            (Leans::Stability, ..) => {
                let budget = Budget { reference: steadiness_ppb.unwrap_or_default(), ..budget };
                (value, budget, steadiness_ppb.is_none().then_some("the receiver has no disciplined reference"))
            }
            (Leans::Level, _, Some((dbm, calibration))) => (value + dbm, Budget { calibration, ..budget }, None),
            (Leans::Level, _, None) => (value, budget, Some("the receiver's level is not calibrated")),
        }
    }
}

pub(super) fn decide(
    rule: DecisionRule,
    limit: &Limit,
    bounds: (Option<f64>, Option<f64>),
    value: f64,
    uncertainty: f64,
) -> Verdict {
    // Rounding to the resolution is the same as moving each bound out by half of it.
    let low = bounds.0.map_or(f64::NEG_INFINITY, |low| low - limit.resolution / 2.0);
    let high = bounds.1.map_or(f64::INFINITY, |high| high + limit.resolution / 2.0);
    let guard = match rule {
        DecisionRule::Guarded => uncertainty,
        DecisionRule::Simple if uncertainty <= uncertainty_cap(limit) => 0.0,
        DecisionRule::Simple => return Verdict::Inconclusive,
    };
    if low <= value - guard && value + guard <= high {
        Verdict::Pass
    } else if value + guard < low || high < value - guard {
        Verdict::Fail
    } else {
        Verdict::Inconclusive
    }
}

/// A third of the tolerance to either side, or a twentieth of a one-sided limit.
fn uncertainty_cap(limit: &Limit) -> f64 {
    limit.max_uncertainty.unwrap_or(match (limit.low, limit.high) {
        (Some(low), Some(high)) => (high - low) / 6.0,
        (low, high) => low.or(high).unwrap_or_default().abs() / 20.0,
    })
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::DecisionRule::{Guarded, Simple};
    use super::Verdict::{Fail, Inconclusive, Pass};
    use super::*;

    fn judged(rule: DecisionRule, instrument: Instrument, key: &str, estimate: Estimate) -> Measurement {
        let mut limits = Limits::built_in();
        limits.rule = rule;
        let judge = Judge { limits: &limits, context: Context { instrument, ..Context::default() } };
        judge.against(limits.get(key).unwrap(), estimate, Some(162e6))
    }

    #[rstest]
    #[case(Guarded, "406-fgb.rise_us", 245.0, 5.0, Pass)]
    #[case(Guarded, "406-fgb.rise_us", 246.0, 5.0, Inconclusive)]
    #[case(Guarded, "406-fgb.rise_us", 255.0, 5.0, Inconclusive)]
    #[case(Guarded, "406-fgb.rise_us", 255.1, 5.0, Fail)]
    #[case(Guarded, "406-fgb.rise_us", 55.0, 5.0, Pass)]
    #[case(Guarded, "406-fgb.rise_us", 54.0, 5.0, Inconclusive)]
    #[case(Guarded, "406-fgb.rise_us", 45.0, 5.0, Inconclusive)]
    #[case(Guarded, "406-fgb.rise_us", 44.9, 5.0, Fail)]
    #[case(Guarded, "406-fgb.rise_us", f64::NAN, 0.0, Inconclusive)]
    #[case(Guarded, "406-fgb.rise_us", 100.0, f64::NAN, Inconclusive)]
    #[case(Guarded, "406-fgb.symmetry", f64::NEG_INFINITY, 0.0, Inconclusive)]
    #[case::exactly_half(Guarded, "homer.duty_percent", 50.0, 0.15, Pass)]
    #[case(Guarded, "homer.duty_percent", 49.7, 0.0, Fail)]
    #[case(Guarded, "homer.sweep_high_hz", 1605.0, 0.0, Pass)]
    #[case(Guarded, "homer.sweep_high_hz", 1605.5, 0.0, Fail)]
    #[case::provisional(Guarded, "dsc-hf.shift_hz", 200.0, 1.0, Inconclusive)]
    #[case(Guarded, "ais.deviation_hz", 3000.0, 1.0, Fail)]
    #[case(Guarded, "ais.fall_ms", 0.9, 0.01, Fail)]
    #[case(Guarded, "ais.deviation_hz", 2400.0, 1.0, Pass)]
    #[case(Simple, "406-fgb.rise_us", 249.0, 33.0, Pass)]
    #[case(Simple, "406-fgb.rise_us", 251.0, 33.0, Fail)]
    #[case(Simple, "406-fgb.rise_us", 150.0, 34.0, Inconclusive)]
    #[case(Simple, "406-fgb.power_rise_ms", 4.9, 0.25, Pass)]
    #[case(Simple, "406-fgb.power_rise_ms", 1.0, 0.26, Inconclusive)]
    fn the_decision_rules(
        #[case] rule: DecisionRule,
        #[case] key: &str,
        #[case] value: f64,
        #[case] noise: f64,
        #[case] expected: Verdict,
    ) {
        assert_eq!(judged(rule, Instrument::default(), key, Estimate::new(value, noise, 0.0)).verdict, expected);
    }

    fn with_reference(ppm: f64) -> Instrument {
        Instrument { reference_ppm: Some(ppm), ..Instrument::default() }
    }

    #[rstest]
    #[case::no_reference(Instrument::default(), "ais.frequency_hz", 162e6, Inconclusive, 16_200.0)]
    #[case::no_reference_cannot_fail(Instrument::default(), "dsc-hf.bit_rate_hz", 101.0, Inconclusive, 0.0101)]
    #[case(with_reference(1.0), "ais.frequency_hz", 162e6, Pass, 162.0)]
    #[case(with_reference(4.0), "ais.frequency_hz", 162e6, Inconclusive, 648.0)]
    #[case::calibrated(Instrument { tuning_error: Some((900.0, 2.0)), ..with_reference(30.0) }, "ais.frequency_hz", 162e6 + 900.0, Pass, 324.0018)]
    #[case::tuners_step(Instrument { tuner: TunerError::Undeclared, ..with_reference(0.0) }, "ais.frequency_hz", 162e6 - 400.0, Inconclusive, 179.245)]
    #[case::calibrated_clock(Instrument { rate_error_ppm: Some((-50.0, 1.0)), ..with_reference(60.0) }, "dsc-vhf.bit_rate_hz", 1199.94, Pass, 0.0012)]
    #[case::any_crystal(Instrument::default(), "406-fgb.bit_rate_hz", 400.0, Pass, 0.04)]
    #[case::dongle_never_passes(with_reference(1.0), "406-fgb.drift_ppb_per_min", 0.0, Inconclusive, 0.0)]
    #[case::dongle_never_fails(with_reference(1.0), "406-fgb.drift_ppb_per_min", 1e6, Inconclusive, 0.0)]
    #[case::disciplined(with_reference(1e-4), "406-fgb.drift_ppb_per_min", 0.5, Pass, 0.1)]
    #[case::no_level(with_reference(0.0), "406-fgb.power_dbm", 37.0, Inconclusive, 0.0)]
    #[case::level(Instrument { full_scale_dbm: Some((47.0, 0.5)), ..Instrument::default() }, "406-fgb.power_dbm", -10.0, Pass, 0.5)]
    fn the_receiver_counts(
        #[case] instrument: Instrument,
        #[case] key: &str,
        #[case] value: f64,
        #[case] expected: Verdict,
        #[case] uncertainty: f64,
    ) {
        let measurement = judged(Guarded, instrument, key, Estimate::exact(value));
        assert_eq!(measurement.verdict, expected);
        assert!((measurement.uncertainty - uncertainty).abs() < 1e-6, "{measurement:?}");
    }

    #[test]
    fn the_parts_add_as_squares_and_the_nearest_to_a_limit_is_worst() {
        let rise = |value| {
            judged(
                Guarded,
                Instrument::default(),
                "406-fgb.rise_us",
                Estimate { value, noise: 2.0, bias: 3.0, timing: 6.0 },
            )
        };
        assert!((rise(100.0).uncertainty - 7.0).abs() < 1e-12);
        assert_eq!((rise(100.0).margin(), rise(260.0).margin()), (Some(50.0), Some(-10.0)));
        assert!(
            rise(240.0).is_worse_than(&rise(100.0))
                && !rise(100.0).is_worse_than(&rise(240.0))
                && !rise(99.0).is_worse_than(&rise(99.0))
        );
    }
}
