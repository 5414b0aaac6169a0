//! Carrying out a request to an instrument: through its driver, through the supply that is the unit's power, or by hand.

use std::sync::Arc;

use super::{Live, POLL, trouble};
use crate::bench::safety::lane::Action;
use crate::bench::{InstrumentRole, Question, QuestionKind, Role, Stop};
use crate::drivers::instrument::{Reply, Request};
use crate::verdict::words;

/// What a person is told to do, and then asked for.
fn in_words(request: Request, soak_s: f64) -> (Option<String>, &'static [&'static str]) {
    let told = |text: String| (Some(text), &[][..]);
    match request {
        Request::Identify(_) => (None, &[]),
        Request::SetTemperature { c } => {
            told(format!("Bring the chamber to {c} °C, keep it there for {}, and leave it so", words::duration(soak_s)))
        }
        Request::ReadTemperature => (None, &["The chamber's temperature now, in °C?"]),
        Request::SetSupply { volts } => told(format!("Set the unit's supply to {volts} V")),
        Request::ReadSupply => (None, &["The voltage at the unit now, in V?"]),
        Request::Attenuate { db } => told(format!("Set the attenuator to {db} dB")),
        Request::Generate { hz, dbm, tone_hz, deviation_hz } => {
            let modulation = match deviation_hz {
                0.0 => "no modulation".into(),
                _ => format!("FM of {deviation_hz} Hz by a tone of {tone_hz} Hz"),
            };
            told(format!(
                "Set the generator to {} MHz at {dbm} dBm with {modulation}, and switch its output on",
                hz / 1e6
            ))
        }
        Request::StopGenerator => told(GENERATOR_OFF.into()),
        Request::ArmSensor { hz, trigger_dbm } => {
            told(format!("Set the power sensor to take the next burst over {trigger_dbm} dBm at {} MHz", hz / 1e6))
        }
        Request::ReadSensor => (None, &["The burst's power on the sensor, in dBm, with no offset?"]),
        Request::StartSweeps { start_hz, stop_hz, bandwidth_hz, reference_dbm } => {
            let text = format!(
                "Start a new max hold on the analyser from {} to {} MHz, with a peak detector, a bandwidth of {} kHz and a \
                 reference level of {reference_dbm} dBm",
                start_hz / 1e6,
                stop_hz / 1e6,
                bandwidth_hz / 1e3
            );
            (Some(text), &["The time of one sweep, in s?"])
        }
        Request::ReadTrace => (
            None,
            &[
                "The frequency of the highest point of the trace, in MHz?",
                "Its level, in dBm, with no offset?",
                "The frequency of the highest point that is not one of the unit's own carriers, in MHz?",
                "Its level, in dBm, with no offset?",
            ],
        ),
        Request::StartLog { range_a } => {
            told(format!("Start a new average on the ammeter, on its range of {range_a} A"))
        }
        Request::ReadLog => {
            (None, &["The average since then, in A? Afterwards, put the ammeter on its highest range."])
        }
    }
}

const GENERATOR_OFF: &str = "Switch the generator's output off";

impl Live {
    pub(super) fn operate(&mut self, request: Request) -> Result<Reply, Stop> {
        if self.rig.is_by_hand(request.role()) {
            return self.operate_by_hand(request);
        }
        if request.role() == InstrumentRole::Supply && self.rig.supply_board().is_some() {
            let action = match request {
                Request::SetSupply { volts } => Action::SetVolts(volts),
                Request::ReadSupply => Action::MeasureVolts,
                _ => return Ok(Reply::default()),
            };
            return Ok(Reply::of(self.work(Role::Power, action, None)?.measured_v.into_iter().collect()));
        }
        let pending = self.rack.start(request);
        loop {
            match self.rack.answer(&pending, POLL) {
                Some(answer) => return answer.map_err(trouble),
                None => self.pump()?,
            }
        }
    }

    fn operate_by_hand(&mut self, request: Request) -> Result<Reply, Stop> {
        let (instruction, questions) = in_words(request, self.rig.conditions.soak_s);
        if matches!(request, Request::Generate { .. } | Request::SetTemperature { .. } | Request::SetSupply { .. }) {
            self.astir_by_hand.insert(request.role());
        }
        instruction.map(|text| self.instruct(&text)).transpose()?;
        if request == Request::StopGenerator {
            self.astir_by_hand.remove(&request.role());
        }
        let mut values = Vec::new();
        for text in questions {
            let question = Question::new(&request.role().to_string(), text, QuestionKind::Number);
            let answer = Arc::clone(&self.operator).ask(&question, &mut || self.pump())?;
            let value = answer.and_then(|answer| answer.value.parse().ok());
            values.push(value.ok_or_else(|| Stop::NotRun(format!("the {} was not read", request.role())))?);
        }
        Ok(Reply::of(values))
    }

    /// What a person must do to put those of some roles to rest.
    pub(super) fn take_resting_steps(&mut self, roles: &[InstrumentRole]) -> Vec<String> {
        let step = |role: &InstrumentRole| match role {
            InstrumentRole::Generator => GENERATOR_OFF.into(),
            InstrumentRole::Chamber => "Send the chamber to room temperature".into(),
            _ => "Set the unit's supply to its usual voltage".into(),
        };
        roles.iter().filter(|role| self.astir_by_hand.remove(role)).map(step).collect()
    }

    /// It does not wait for a person, as the chamber takes its own time anyway.
    pub(super) fn rest(&mut self) -> Result<(), Stop> {
        let roles = [InstrumentRole::Chamber, InstrumentRole::Supply];
        let (resting, steps) = (self.rack.start_resting(&roles), self.take_resting_steps(&roles));
        if !steps.is_empty() {
            self.operator.urge(&format!("{}.", steps.join(". ")));
        }
        let nominal_v = self.rig.supply_board().and(self.rig.nominal_v());
        let supplied = nominal_v.map_or(Ok(()), |volts| {
            let pending = self.switches.start(Role::Power, Action::SetVolts(volts), None);
            std::iter::repeat_with(|| self.switches.answer(&pending, POLL)).flatten().next().transpose().map(drop)
        });
        self.rack.finish(resting).and(supplied).map_err(|error| Stop::Unsafe(error.to_string()))
    }
}
