//! A radio's DSC receiver. The wanted signal is the DSC source through the attenuator, and the unwanted one the generator.

use cucumber::then;
use gmdss_rig::bench::{InstrumentRole, Need, Stop, Timeline, Traceability, UnitType, instrument_needs};
use gmdss_rig::protocol::Mmsi;
use gmdss_rig::protocol::dsc::{Call, Kind};
use gmdss_rig::protocol::nmea::Meaning;
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::Channel;
use gmdss_rig::verdict::Verdict;
use gmdss_rig::verdict::record::{Figure, Style};

use super::coast_station::{calling_channel, calling_the_radio};
use super::threshold::{Curve, LEAST_SHARE, Point, Test, probe};

/// Any radio takes a call of this level.
const STRONG_DBM: f64 = -60.0;
/// No radio takes one that is this much weaker than the limit on its sensitivity.
const HOPELESS_DB: f64 = 20.0;
const ANSWERING_S: f64 = 30.0;
/// An unwanted signal on the channel that is this much stronger than a call must stop it.
const JAMMING_DB: f64 = 20.0;

/// The coast stations that call one radio. Each call has another sender, as a radio may ignore a repeat.
struct Caller<'a> {
    trial: &'a mut Trial,
    channel: Channel,
    ship: Mmsi,
    first_sender: u32,
    calls: u32,
    patience_s: f64,
    /// It answers on the air, and is deaf until it has.
    answers: bool,
    frequency_doubt: Option<String>,
}

fn has_answered(timeline: &Timeline, from_s: f64, sender: Mmsi) -> bool {
    let mut since = timeline.heard().rev().take_while(|heard| heard.at_s > from_s).filter_map(|heard| heard.call());
    since.any(|call| call.kind() == Kind::TestAck && call.address() == Some(sender))
}

fn has_reported(timeline: &Timeline, from_s: f64, sender: Mmsi) -> bool {
    let intact = timeline.sentences(from_s).into_iter().filter(|(_, entry)| entry.damage.is_none());
    intact.into_iter().any(|(_, entry)| matches!(entry.meaning, Meaning::Call(call) if call.sender == Some(sender)))
}

impl<'a> Caller<'a> {
    /// Learns from one strong call how the radio shows that it has taken one, and how soon.
    fn new(trial: &'a mut Trial, coast: Mmsi, ship: Mmsi) -> Result<Self, Stop> {
        let channel = calling_channel(trial)?;
        trial.bench().set_source_dbm(STRONG_DBM)?;
        let sent = trial.bench().send_call(&Call::test(coast, ship, false), channel)?;
        let (frequency_doubt, deadline_s) = (trial.bench().source_frequency_doubt(), sent.to_s + ANSWERING_S);
        let is_taken = |timeline: &Timeline| {
            has_reported(timeline, sent.from_s, coast) || has_answered(timeline, sent.from_s, coast)
        };
        if !trial.bench().wait_for(deadline_s, is_taken)? {
            let advice = "give the rig its NMEA port, or turn its automatic answers on, and check the cables";
            return Err(Stop::Inconclusive(format!("the radio neither reported nor answered a strong call; {advice}")));
        }
        let reported_s = trial.bench().now_s();
        let answers = trial.bench().wait_for(deadline_s, |timeline| has_answered(timeline, sent.from_s, coast))?;
        let delay_s = if answers { trial.bench().now_s() } else { reported_s } - sent.to_s;
        let first_sender = coast.to_string().parse::<u32>().unwrap_or_default();
        Ok(Self {
            trial,
            channel,
            ship,
            first_sender,
            calls: 0,
            patience_s: 1.5 * delay_s + 1.0,
            answers,
            frequency_doubt,
        })
    }

    fn call(&mut self) -> Result<bool, Stop> {
        self.calls += 1;
        let number = self.first_sender / 10_000 * 10_000 + (self.first_sender + self.calls) % 10_000;
        let sender: Mmsi =
            format!("{number:09}").parse().map_err(|_| Stop::Trouble("there is no identity to call from".into()))?;
        let (sent, answers) =
            (self.trial.bench().transmit(Call::test(sender, self.ship, false), self.channel)?, self.answers);
        let is_over = |timeline: &Timeline| {
            has_answered(timeline, sent.from_s, sender) || !answers && has_reported(timeline, sent.from_s, sender)
        };
        let is_taken = self.trial.bench().wait_for(sent.to_s + self.patience_s, is_over)?;
        Ok(is_taken || has_reported(self.trial.timeline(), sent.from_s, sender))
    }

    fn limit(&self, name: &str) -> Result<(String, f64), Stop> {
        let key = format!(
            "receiver.{name}{}",
            if self.trial.unit().unit_type() == UnitType::VHF_DSC { "" } else { ".mf-hf" }
        );
        let limit = self.trial.limit(&key)?;
        Ok((key.clone(), limit.low.or(limit.high).unwrap_or_default()))
    }

    /// A call that gets round the attenuator would make any radio seem good.
    fn prove_the_attenuator(&mut self) -> Result<(), Stop> {
        let hopeless_dbm = self.limit("sensitivity_dbm")?.1 - HOPELESS_DB;
        let point = probe(&mut Weakening(self), -hopeless_dbm)?;
        if point.is_bad() {
            return Ok(());
        }
        Err(Stop::Trouble(format!(
            "the radio still takes calls with the source set to {} dBm; the source leaks past the attenuator, or that has too little range",
            -point.stress
        )))
    }

    /// Judges a search, and plots it. `sense` turns a stress into the limit's quantity.
    fn judge(
        &mut self,
        curve: &Curve,
        (key, sense): (&str, f64),
        detail: &str,
        mut source: Traceability,
    ) -> Result<(), Stop> {
        self.trial.bench().set_source_dbm(STRONG_DBM)?;
        let has_hung = curve.bad().is_some() && !self.call()?;
        let Some(threshold) = curve.threshold() else {
            self.trial.find(
                Verdict::Inconclusive,
                format!("At no level was the share of calls shown to be good or bad {detail}"),
            );
            return Ok(());
        };
        let doubt = match (curve.good(), curve.bad()) {
            _ if has_hung => Some("the radio then took no strong call either, so the bench may have failed".into()),
            (_, None) => Some("the bench can make the test no harder".into()),
            _ => self.frequency_doubt.clone(),
        };
        match (curve.good(), curve.bad()) {
            (None, _) => source.note = format!("it was no better at any level that was tried; {}", source.note),
            (_, None) => source.note = format!("at least so good; {}", source.note),
            _ => {}
        }
        let measurand = Measurand::of_instrument(key, threshold.scaled(sense), &source).labelled(detail);
        let judged = self.trial.doubting(doubt, |trial| trial.judge(measurand))?;
        if curve.good().is_none() && judged.iter().any(|one| one.verdict == Verdict::Pass) {
            self.trial
                .find(Verdict::Inconclusive, format!("At no level was the share of calls shown to be good {detail}"));
        }
        self.show(curve, key, sense, detail)
    }

    fn show(&mut self, curve: &Curve, key: &str, sense: f64, detail: &str) -> Result<(), Stop> {
        let limit = self.trial.limit(key)?.clone();
        let (title, axis) = (format!("{} {detail}", limit.label), format!("Level ({})", limit.unit));
        let heading = [axis.as_str(), "Calls taken", "95 % interval"].map(String::from).into();
        let rows = curve.0.iter().map(|point| {
            vec![
                format!("{:.2}", sense * point.stress),
                format!("{} of {}", point.rate.count, point.rate.of),
                point.rate.bounds(),
            ]
        });
        self.trial.table(&title, std::iter::once(heading).chain(rows).collect());
        if curve.0.len() > 1 {
            let share = |point: &Point| (sense * point.stress, 100.0 * point.rate.count as f64 / point.rate.of as f64);
            let mut figure = Figure::new(&title, &axis, "Calls taken (%), with 95 % intervals")
                .with(Style::Dots, curve.0.iter().map(share));
            for point in &curve.0 {
                figure = figure.with(
                    Style::Reference,
                    [point.rate.low, point.rate.high].map(|end| (sense * point.stress, 100.0 * end)),
                );
            }
            let level = limit.low.or(limit.high).unwrap_or_default();
            self.trial.figure(figure.with(Style::Limit, [(level, 0.0), (level, 100.0)]).limited([100.0 * LEAST_SHARE]));
        }
        Ok(())
    }

    fn attenuator(&mut self) -> Traceability {
        self.trial.bench().traceability(InstrumentRole::Attenuator, None)
    }

    fn judge_sensitivity(&mut self, wants_margin: bool) -> Result<bool, Stop> {
        let ((key, limit_dbm), source) = (self.limit("sensitivity_dbm")?, self.attenuator());
        let curve = Curve::search(&mut Weakening(self), guarded(-limit_dbm, &source), wants_margin)?;
        self.judge(&curve, (&key, -1.0), &format!("on {}", self.channel), source)?;
        Ok(curve.good().is_some_and(|stress| -stress <= limit_dbm))
    }
}

/// The first stress that is tried: beyond the limit by the bench's uncertainty, in the attenuator's whole steps.
fn guarded(limit: f64, source: &Traceability) -> f64 {
    ((limit + source.uncertainty) * 4.0 + 0.5).ceil() / 4.0
}

/// The stress is the call's level, less than nothing.
struct Weakening<'a, 'b>(&'a mut Caller<'b>);

impl Test for Weakening<'_, '_> {
    fn set(&mut self, stress: f64) -> Result<f64, Stop> {
        Ok(-self.0.trial.bench().set_source_dbm(-stress)?)
    }

    fn call(&mut self) -> Result<bool, Stop> {
        self.0.call()
    }
}

/// The stress is the level of a strong call. It counts as taken only if a weak one after it is too.
struct Alternating<'a, 'b> {
    caller: &'a mut Caller<'b>,
    strong_dbm: f64,
    weak_dbm: f64,
}

impl Test for Alternating<'_, '_> {
    fn set(&mut self, stress: f64) -> Result<f64, Stop> {
        self.strong_dbm = self.caller.trial.bench().set_source_dbm(stress)?;
        Ok(self.strong_dbm)
    }

    fn call(&mut self) -> Result<bool, Stop> {
        let mut is_taken = true;
        for dbm in [self.strong_dbm, self.weak_dbm] {
            self.caller.trial.bench().set_source_dbm(dbm)?;
            is_taken &= self.caller.call()?;
        }
        Ok(is_taken)
    }
}

/// The stress is the generator's level, over `origin_dbm`.
struct Interfering<'a, 'b> {
    caller: &'a mut Caller<'b>,
    hz: f64,
    deviation_hz: f64,
    origin_dbm: f64,
}

impl Test for Interfering<'_, '_> {
    fn set(&mut self, stress: f64) -> Result<f64, Stop> {
        let bench = self.caller.trial.bench();
        let dbm = (self.origin_dbm + stress).min(bench.strongest_interference_dbm(self.hz)?);
        bench.interfere(self.hz, dbm, self.deviation_hz).map(|()| dbm - self.origin_dbm)
    }

    fn call(&mut self) -> Result<bool, Stop> {
        self.caller.call()
    }
}

fn receiver_test(
    stage: &mut Stage,
    roles: &[InstrumentRole],
    takes_s: f64,
    body: impl FnOnce(&mut Caller) -> Result<(), Stop>,
) {
    let needs: Vec<Need> = roles.iter().flat_map(|role| instrument_needs(stage.rig(), *role)).collect();
    // A call on MF/HF, with its answer, is five times as long.
    stage.takes(takes_s * if stage.rig().unit.unit_type() == UnitType::VHF_DSC { 1.0 } else { 5.0 });
    calling_the_radio(stage, &needs, |trial, coast, ship| {
        let mut caller = Caller::new(trial, coast, ship)?;
        caller.prove_the_attenuator()?;
        body(&mut caller)
    });
}

/// Finds the weakest level at which it takes four test calls in five, by its own reports or answers.
#[then("its DSC receiver is sensitive enough")]
fn sensitivity(stage: &mut Stage) {
    receiver_test(stage, &[InstrumentRole::Attenuator], 300.0, |caller| caller.judge_sensitivity(true).map(drop));
}

/// It takes calls at the limit on its sensitivity, and goes on doing so when each follows a very strong one.
#[then("its DSC receiver has enough dynamic range")]
fn dynamic_range(stage: &mut Stage) {
    receiver_test(stage, &[InstrumentRole::Attenuator], 300.0, |caller| {
        if !caller.judge_sensitivity(false)? {
            return Ok(());
        }
        let ((key, limit_dbm), weak_dbm, source) =
            (caller.limit("strongest_dbm")?, caller.limit("sensitivity_dbm")?.1, caller.attenuator());
        let mut test = Alternating { caller, strong_dbm: STRONG_DBM, weak_dbm };
        let curve = Curve::search(&mut test, guarded(limit_dbm, &source), true)?;
        caller.judge(&curve, (&key, 1.0), &format!("on {}", caller.channel), source)
    });
}

/// One of the tests with an unwanted signal.
struct Interference {
    limit: &'static str,
    offsets_hz: Vec<f64>,
    is_modulated: bool,
    /// Its limit is over the wanted level, and not in dBm.
    is_ratio: bool,
}

impl Interference {
    fn judge(&self, caller: &mut Caller) -> Result<(), Stop> {
        let (channel_hz, wanted_dbm) = (f64::from(caller.channel.hz), caller.limit("wanted_dbm")?.1);
        let alone = probe(&mut Weakening(caller), -wanted_dbm)?;
        let wanted_dbm = -alone.stress;
        if !alone.is_good() {
            return Err(Stop::Inconclusive(format!(
                "the radio loses calls of {wanted_dbm} dBm even with no unwanted signal"
            )));
        }
        if !probe(&mut Interfering { caller, hz: channel_hz, deviation_hz: 0.0, origin_dbm: wanted_dbm }, JAMMING_DB)?
            .is_bad()
        {
            return Err(Stop::Trouble(
                "the generator does not stop calls even on their own channel; check its cable".into(),
            ));
        }
        let ((key, limit), deviation_hz) = (caller.limit(self.limit)?, if self.is_modulated { 3000.0 } else { 0.0 });
        for (place, offset_hz) in self.offsets_hz.iter().enumerate() {
            let (hz, origin_dbm) = (channel_hz + offset_hz, if self.is_ratio { wanted_dbm } else { 0.0 });
            let source =
                caller.trial.bench().traceability(InstrumentRole::Generator, Some(hz)).and(caller.attenuator());
            caller.trial.bench().set_source_dbm(wanted_dbm)?;
            let curve = Curve::search(
                &mut Interfering { caller, hz, deviation_hz, origin_dbm },
                guarded(limit, &source),
                place == 0,
            )?;
            caller.trial.bench().stop_interfering()?;
            caller.judge(&curve, (&key, 1.0), &format!("at {:+} kHz", offset_hz / 1e3), source)?;
        }
        Ok(())
    }

    /// `offsets_hz` are those on VHF and on MF/HF. Each but 0 is tried to both sides.
    fn declare(stage: &mut Stage, limit: &'static str, offsets_hz: [&[f64]; 2], is_ratio: bool) {
        let is_vhf = stage.rig().unit.unit_type() == UnitType::VHF_DSC;
        let mut offsets_hz: Vec<f64> = offsets_hz[usize::from(!is_vhf)].iter().flat_map(|hz| [*hz, -hz]).collect();
        offsets_hz.dedup();
        let takes_s = 300.0 + 70.0 * offsets_hz.len() as f64;
        let test = Self { limit, offsets_hz, is_modulated: is_vhf && is_ratio, is_ratio };
        receiver_test(stage, &[InstrumentRole::Attenuator, InstrumentRole::Generator], takes_s, |caller| {
            test.judge(caller)
        });
    }
}

/// Against an unwanted signal on its own channel.
#[then("its DSC receiver has enough co-channel rejection")]
fn co_channel(stage: &mut Stage) {
    Interference::declare(stage, "co_channel_db", [&[0.0], &[0.0]], true);
}

/// Against one 25 kHz to either side, or on MF/HF 500 Hz.
#[then("its DSC receiver has enough adjacent-channel selectivity")]
fn adjacent(stage: &mut Stage) {
    Interference::declare(stage, "adjacent_db", [&[25e3], &[500.0]], true);
}

/// Against a plain carrier 1, 2, 5 and 10 MHz to either side, or on MF/HF 3 and 20 kHz.
#[then("its DSC receiver is not blocked")]
fn blocking(stage: &mut Stage) {
    Interference::declare(stage, "blocking_dbm", [&[1e6, 2e6, 5e6, 10e6], &[3e3, 20e3]], false);
}
